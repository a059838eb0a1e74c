"""`make test-portable` on a small book, in which each kind of fault is planted."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from book_build.pages import ROOT
from book_build.record import differences
from labormacro.cli._book import numbers
from labormacro.cli._book.contents import Page
from portability import jobs, lecture, processor
from portability.__main__ import main
from portability.nudges import Nudge

HEADER = """---
jupytext: {text_representation: {extension: .md, format_name: myst}}
kernelspec: {display_name: Python 3, language: python, name: python3}
---
"""


@pytest.fixture
def write(tmp_path):
    """Makes a book of one page, whose code starts on line 6."""

    def write(code, *expressions, recorded=()):
        (tmp_path / "_toc.yml").write_text("root: chapters/page\nchapters: []")
        page = Page(tmp_path / "chapters/page.md")
        page.path.parent.mkdir(exist_ok=True)
        prose = "".join(f"It is {{eval}}`{expression}`.\n" for expression in expressions)
        page.path.write_text(f"{HEADER}```{{code-cell}}\n{code}\n```\n{prose}")
        numbers.record({page: list(recorded)})
        return page

    return write


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(lecture.plt, "show", lecture.plt.show)  # so that it is put back
    return lecture.run


def test_a_difference_names_the_page_the_expression_and_both_values(write):
    page = write("x = 1", "x", "2 * x", recorded=["1", "3"])
    assert differences(page, ["1", "3"]) == []
    assert differences(page, ["1", "2"]) == [
        "chapters/page.md:9: 2 * x is 2, but the record has 3."
    ]


def test_a_stale_record_is_a_difference_and_is_still_compared(write):
    write("x = 1", "x", recorded=["1"])
    stale, moved = differences(write("x = 2", "x"), ["2"])
    assert "not made from this code" in stale and "x is 2, but the record has 1" in moved
    assert differences(write("x = 1", "x", "x"), ["1", "1"]) == [stale]


def test_a_false_claim_is_named_and_the_run_goes_on(write, run):
    outcome = run(write("x = 1\nassert x > 2\nx = 3\n[x]", "x", 'f"{x / 7:.2f}"'))
    assert outcome.faults == ["chapters/page.md:7: AssertionError: assert x > 2"]
    assert outcome.values == ["3", "0.43"] and outcome.shown == {"chapters/page.md:6": "[3]\n"}


@pytest.mark.parametrize("code", ["1 / 0", "import warnings; warnings.warn('old')"])
def test_an_error_or_a_warning_stops_the_run(write, run, code):
    outcome = run(write(f"x = 1\n{code}", "x"))
    (fault,) = outcome.faults
    assert fault.startswith("chapters/page.md:7:") and "stopped" in fault and not outcome.values


@pytest.mark.parametrize(
    ("expression", "by_luck"),
    [
        ('f"{1.25:.1f}"', True),
        ('f"{0.345:.0%}"', True),
        ('f"{1e-17:.2f}"', True),
        ('f"{3e-16:.0e}"', True),
        ("0.1 + 0.2", True),
        ('f"{1.25:.2f}"', False),
        ('f"{1.2501:.1f}"', False),
        ('f"{-1e-17:z.2f}"', False),
        ("0.88", False),
    ],
)
def test_digits_that_print_by_luck_are_found(write, run, expression, by_luck):
    assert len(run(write("pass", expression)).faults) == by_luck


@given(st.lists(st.floats(-1e9, 1e9), min_size=1), st.integers(0, 1000))
def test_a_nudge_is_tiny_and_depends_on_the_number_alone(values, seed):
    nudged = Nudge(seed)(np.array(values))
    np.testing.assert_allclose(nudged, values, rtol=1.03e-14, atol=1e-320)
    assert Nudge(seed)(values[::-1]) == nudged[::-1].tolist()


def test_nudges_go_both_ways_and_spare_whole_numbers_and_labels():
    table = pd.DataFrame({"x": np.arange(1000) + 0.5, "whole": 3.0, "count": 2, "name": "a"})
    first, second = Nudge(0)(table), Nudge(1)(table)
    pd.testing.assert_frame_equal(
        first.drop(columns="x"), table.drop(columns="x"), check_exact=True
    )
    change = (first.x / table.x - 1) / 1e-14
    assert abs(change.mean()) < 0.1 and change.std() == pytest.approx(3**-0.5, rel=0.1)
    assert (first.x != second.x).mean() > 0.9


FRAGILE = """\
import numpy as np
from scipy.optimize import minimize, root
from labormacro import data, lifecycle, preferences
ability = data.ability_profile()
typed = np.loadtxt(data._shipped.FOLDER / "ability_profile.csv", delimiter=",", skiprows=1)[:, 1]
in_data = bool(abs(ability / typed - 1).max() > 2e-15)
start = np.arange(9) + 0.1
in_start = bool((minimize(lambda x: 0, start).x != start).any())
in_value = bool((root(lambda x: start, np.zeros(9)).fun != start).any())
u = preferences.log_power(chi=1, theta=1)
plan = lifecycle.solve(u, ability=np.ones(9), wage=start[:, None], r=0, beta=1)
in_solver = bool(np.ptp(plan.consumption[:, 0] / plan.hours[:, 0] / start) > 3e-15)
in_data"""


def test_each_kind_of_input_is_nudged_and_each_moved_number_is_named(write, tmp_path, capsys):
    flags = ["in_data", "in_start", "in_value", "in_solver"]
    write(FRAGILE, *flags, recorded=["False"] * 4)
    assert main(["page"], tmp_path) == 1
    report = capsys.readouterr().out
    assert "lectures on another processor: ok" in report and "1 passed, 1 failed" in report
    for flag in flags:
        assert f"{flag} is True, but the record has False" in report
    assert "say that they vary:\n  chapters/page.md:6\n" in report


@pytest.mark.parametrize(("claim", "status"), [("True", 0), ("False", 1)])
def test_the_run_fails_if_a_test_does(write, tmp_path, capsys, claim, status):
    write("pass")
    (tmp_path / "test_it.py").write_text(f"def test_it():\n    assert {claim}\n")
    assert main(["tests"], tmp_path) == status
    assert ("test_it.py::test_it" in capsys.readouterr().out) == status


def test_a_process_that_is_not_another_machine_says_so(tmp_path):
    variables = processor.variables(tmp_path)
    assert not any(name.startswith("OPENBLAS") for name in variables)
    ordinary = {name: value for name, value in os.environ.items() if name not in variables}
    done = subprocess.run(
        [sys.executable, "-c", "from portability import processor; processor.take_effect()"],
        env=ordinary | {"PYTHONPATH": str(ROOT / "tools")},
        capture_output=True,
        text=True,
    )
    assert done.returncode and "Numba compiles for" in done.stderr
    assert ("NumPy still" in done.stderr) == bool(variables["NPY_DISABLE_CPU_FEATURES"])


def test_parts_and_lectures_narrow_the_choice():
    def chosen(*only):
        return [(job.part, job.path.stem) for job in jobs.choose(list(only), ROOT)]

    assert chosen("rbc_model") == [("processor", "rbc_model"), ("nudges", "rbc_model")]
    assert chosen("rbc_model", "nudges") == [("nudges", "rbc_model")]
    assert chosen() == chosen("tests") + chosen("processor") + chosen("nudges")
    with pytest.raises(ValueError, match=r"'rbc'.*nudges.*rbc_model"):
        chosen("rbc")
