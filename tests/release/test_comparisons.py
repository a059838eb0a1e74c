"""Each comparison with a release passes an addition, and fails a removal or a change."""

import dataclasses
import json
import subprocess
from argparse import ArgumentParser
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from labormacro import timeseries as ts
from release_pin import command, copies, interface, lectures, marks, pages, values
from release_pin.comparison import Tolerance, differences

PACKAGE = """
@dataclass(kw_only=True)
class Base:
    size: int = 1

@dataclass(kw_only=True)
class Fit(Base):
    se: float
    @property
    def mean(self): ...
    def forecast(self, horizon, history=None, *, coverage=0.9): ...

class NoFitError(ValueError): ...

def fit(y): ...

__all__ = ["Base", "Fit", "NoFitError", "fit"]
"""


def described(source):
    names = {"dataclass": dataclasses.dataclass, "__name__": __name__}
    exec(source, names)
    return interface.describe(interface.exported({"m": SimpleNamespace(**names)}))


def breaks(old, new, **options):
    assert old in PACKAGE
    return interface.breaks(described(PACKAGE), described(PACKAGE.replace(old, new)), **options)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (', "fit"]', "]", "m.fit is gone"),
        ("def mean", "def average", "m.Fit.mean is gone"),
        ("se: float", "sd: float = 0", "m.Fit.se is gone"),
        ("    @property\n", "", "m.Fit.mean was a property, and is a method"),
        ("Fit(Base)", "Fit", "m.Fit is no longer a m.Base"),
        ("(ValueError)", "(RuntimeError)", "m.NoFitError is no longer a ValueError"),
        ("fit(y)", "fit(x)", "m.fit: y is gone"),
        ("fit(y)", "fit(y, lags)", "m.fit: lags is new and has no default"),
        ("fit(y)", "fit(*, y)", "m.fit: y was POSITIONAL_OR_KEYWORD, and is KEYWORD_ONLY"),
        ("horizon, history", "horizon, seed=0, history", "m.Fit.forecast: history has moved"),
        ("=0.9", "=0.95", "m.Fit.forecast: the default of coverage was 0.9, and is 0.95"),
        ("=0.9", "", "m.Fit.forecast: the default of coverage was 0.9, and is gone"),
        ("int = 1", "int = 2", "m.Base: the default of size was 1, and is 2"),
    ],
)
def test_a_broken_interface_is_named(old, new, said):
    assert said in breaks(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("__all__ = [", "more = 1\n__all__ = ['more', "),
        ("fit(y)", "fit(y=None, lags=1, *, weights=None)"),
        ("*, coverage", "coverage"),
        ("se: float", "se: float\n    p_value: float = 0"),
    ],
)
def test_an_interface_may_grow(old, new):
    assert breaks(old, new) == []


def test_only_a_result_may_gain_a_required_field():
    change = "se: float", "se: float\n    p_value: float"
    assert breaks(*change) == ["m.Fit: p_value is new and has no default"]
    assert breaks(*change, returned_only=["m.Fit"]) == []


def changes(old, new, **tolerance):
    stored = json.loads(json.dumps(values.record(old)))
    return " ".join(differences(stored, new, Tolerance(**tolerance), "x"))


DATED = pd.DataFrame(
    {"a": [1.0, np.nan], "b": [3, 4]}, pd.period_range("2001Q1", "2001Q2", freq="Q")
)
NAMED = pd.Series({"alpha": 0.3, "beta": 0.99})


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (DATED, DATED.assign(b=[3, 5]), "at 2001Q2 it was 4, and is 5"),
        (DATED, DATED.fillna(0), "it was 'nan', and is 0.0"),
        (DATED, DATED.assign(a=np.nan), "it was 1.0, and is 'nan'"),
        (DATED, DATED.astype(float), "the dtype was 'int64'"),
        (DATED, DATED[["a"]], "had the columns"),
        (DATED, DATED[["b", "a"]], "had the columns"),
        (DATED, DATED.shift(freq="Q"), "x.index differs"),
        (DATED, DATED.rename_axis("quarter"), "the names was"),
        (DATED[:1], DATED, "x.index had 1 entries, and has 2"),
        (NAMED, NAMED[:1], "has lost the rows ['beta']"),
        (NAMED, NAMED[::-1], "x.index differs"),
        (NAMED, NAMED.rename("other"), "the name was None"),
        (NAMED, NAMED.to_numpy(), "the type was Series, and is array"),
        (np.ones((2, 3)), np.ones((3, 2)), "the shape was [2, 3]"),
        (np.array([1j]), np.array([-1j]), "differs in 1 of 1"),
        ((1, 2), (1, 2, 3), "the length was 2"),
        ({"a": 1}, {"b": 1}, "x.a is gone"),
        (sp.Symbol("c"), sp.Symbol("c", positive=True), "the value was"),
        (ValueError(), None, "the type was ValueError, and is NoneType"),
        (ts.AR(coefficients=[0.5]), ts.AR(coefficients=[0.5], sigma=2), "x.sigma: the value was"),
    ],
)
def test_a_changed_result_is_named(old, new, said):
    assert changes(old, old) == ""
    assert said in changes(old, new)


def test_a_result_may_grow():
    assert changes(DATED[["b"]], DATED) == ""
    assert changes(NAMED[1:], NAMED) == ""
    assert changes({"a": 1}, {"a": 1, "b": 2}) == ""


def test_a_label_that_is_an_estimate_has_the_tolerance_too():
    old = pd.DataFrame({0.5: [1.0]})
    assert changes(old, pd.DataFrame({0.5001: [1.0]}), rtol=1e-3) == ""
    assert "had the columns" in changes(old, pd.DataFrame({0.51: [1.0]}), rtol=1e-3)


@given(st.lists(st.floats(1e-6, 1e6), min_size=1, max_size=9), st.data())
def test_any_one_number_beyond_the_tolerance_fails(numbers, data):
    old, place = np.array(numbers), data.draw(st.integers(0, len(numbers) - 1))
    nudge = old * (np.arange(len(old)) == place) * data.draw(st.sampled_from([-1e-9, 1e-9]))
    assert changes(old, old + nudge / 2, rtol=1e-9) == ""
    assert f"at {place} it was" in changes(old, old + 2 * nudge, rtol=1e-9)


def helped(arguments=("autograder", "folder"), flag="--timeout", default=60, **options):
    parser = ArgumentParser(prog="grade")
    for name in arguments:
        parser.add_argument(name, help="a path")
    parser.add_argument(flag, help=f"seconds (default: {default})", **options)
    return {"grade": command.read_help(parser.format_help())}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"flag": "--seconds"}, "--timeout is gone"),
        ({"default": 30}, "'default' was 60, and is 30"),
        ({"required": True}, "--timeout is now required"),
        ({"action": "store_true"}, "'takes a value' was True"),
        ({"arguments": ["folder", "autograder"]}, "the arguments were"),
        ({"arguments": ["autograder", "folder", "roster"]}, "roster is now required"),
    ],
)
def test_a_changed_command_is_named(change, said):
    assert said in " ".join(command.breaks(helped(), helped(**change)))


def test_a_command_may_be_added_and_not_removed():
    assert command.breaks(helped(), helped() | {"more": helped()["grade"]}) == []
    assert command.breaks(helped(), {}) == ["grade: it is gone"]


def test_a_lost_page_or_anchor_is_named(tmp_path):
    wanted = pages.anchors("(the_part)=\n## Part\n\n$$\nx\n$$ (euler)\n")
    (tmp_path / "page.html").write_text('<section id="the-part">')
    assert pages.missing_from_site(tmp_path, "page", wanted) == ["page.html#equation-euler"]
    assert pages.missing_from_site(tmp_path, "other", wanted) == ["other.html"]


@pytest.mark.parametrize(
    ("now", "exceptions", "said"),
    [
        ("0.71", [], []),
        ("0.72", [], ["x gave 0.71, and gives 0.72"]),
        ("0.72", [{"expression": "x"}], []),
        ("nan", [{"expression": "x"}], ["x gives nan, which is not a number"]),
        ("0.72", [{"expression": "x", "corrected": "0.72"}], []),
        ("0.71", [{"expression": "x", "corrected": "0.72"}], ["x gave 0.72, and gives 0.71"]),
        ("0.71", [{"expression": "y"}], ["y has an exception, and is not in the lecture"]),
    ],
)
def test_a_number_in_the_prose_changes_only_by_an_exception(now, exceptions, said):
    assert list(lectures.changed_numbers(["0.71"], [("x", now)], exceptions)) == said


def test_a_lost_mark_is_named():
    then = {"a": {"q1": "4.5"}}
    assert marks.changed_cells(then, {"a": {"q1": "4.5", "more": ""}, "b": {}}) == []
    assert marks.changed_cells(then, {"a": {"q1": ""}}) == ["a, q1: '4.5' has become ''"]
    assert marks.changed_cells(then, {}) == ["a, q1: '4.5' has become None"]


def test_the_wrong_copy_of_the_package_is_noticed(today, tmp_path):
    with pytest.raises(RuntimeError, match="found labormacro in"):
        today.require_package_in(tmp_path)


@pytest.mark.parametrize("clone", ["shallow", "no git"])
def test_following_the_advice_fetches_a_missing_commit(clone, tmp_path):
    def shell(line, folder):
        return subprocess.check_output(line, shell=True, cwd=folder, text=True).strip()

    origin, mine = tmp_path / "origin", tmp_path / "mine"
    commit = "git -c user.name=t -c user.email=t -c commit.gpgsign=false commit -q --allow-empty -m"
    shell("git init -q origin", tmp_path)
    old = shell(f"{commit} old && git rev-parse HEAD && {commit} new", origin)
    start = f"git clone -q --depth 1 {origin.as_uri()} mine" if clone == "shallow" else "mkdir mine"
    shell(start, tmp_path)
    with pytest.raises(copies.MissingCommitError, match="git fetch --depth 1") as error:
        copies.resolve(old, mine)
    (advice,) = [line for line in str(error.value).splitlines() if "git fetch" in line]
    shell(advice.replace("ADDRESS", origin.as_uri()), mine)
    assert copies.resolve(old, mine) == old
