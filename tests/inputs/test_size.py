"""Large calls: refused if absurd, and otherwise lean, visible and easy to stop."""

import io
import sys
import threading
import tracemalloc

import nbclient
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from labormacro import _progress, lifecycle, macro, plots, taxes
from labormacro import preferences as pref
from labormacro import timeseries as ts
from labormacro.lifecycle._participation import forward

VAR = ts.fit_var(np.random.default_rng(0).normal(size=(100, 3)), lags=1)
LOGS = pref.log_power(chi=3, theta=1)
ROW, COLUMN = np.ones(100_000), np.ones((100_000, 1))


@pytest.fixture(scope="module")
def couples():
    return lifecycle.ParticipationModel.calibrated().solve(savings=30)


def economy():
    return macro.rbc(LOGS, alpha=0.36, beta=0.99, delta=0.025, rho=0.9, shock_sd=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: ts.cholesky(VAR).bands(10**5, draws=10**5), "draws=100000 with horizon=100000"),
        (lambda _: ts.count_breaks(np.arange(2000) % 7, draws=10**6), "draws=1000000"),
        (lambda _: economy().solve().simulate(10**6, samples=10**4), "periods=.*samples=10000"),
        (lambda _: economy().solve().simulate(9, samples=10**6), "burn=500 with samples"),
        (lambda _: lifecycle.one_period(LOGS, wage=ROW, income=COLUMN), r"wage \* income="),
        (
            lambda _: taxes.best_hours(
                taxes.BoxCox(alpha1=0, alpha2=0, max_hours=9),
                taxes.Budget(base=1),
                wage=ROW,
                log_taste=COLUMN,
            ),
            r"wage \* log_taste=",
        ),
        (lambda x: x.simulate(10**6), "couples=1000000"),
        (lambda x: x.model.solve(savings=5000, wages=(200, 200)), "savings=5000 with wages"),
    ],
)
def test_counts_that_are_too_much_together_are_refused(couples, call, message):
    with pytest.raises(ValueError, match=f"{message}.* above the limit"):
        call(couples)


def test_a_slider_does_not_list_endless_values():
    with pytest.raises(ValueError, match="values has 1000000000000 entries"):
        plots.slider(print, range(10**12), label="Size", alt="Nothing.")


def test_lives_take_little_more_memory_than_they_fill(couples):
    couples.simulate(60, until=23)  # compiles
    tracemalloc.start()
    lives = couples.simulate(2000, until=42)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * len(forward.RECORDED) * lives.hours.nbytes


def test_a_small_result_is_copied_and_a_large_one_is_read_only():
    small, large = (lifecycle.one_period(LOGS, wage=np.ones(n)) for n in (250_000, 250_001))
    hours = small.hours
    hours *= 100
    assert hours[0] == 100 * small.hours[0]
    with pytest.raises(ValueError, match="read-only"):
        large.hours[0] = 1


def test_an_interrupt_leaves_no_thread_at_work(couples, monkeypatch):
    quarters = []

    def interrupting(steps, label):
        yield from steps[:5]
        raise KeyboardInterrupt

    def record(self, t, *others, usual=forward.Rule._record):
        quarters.append(t)
        return usual(self, t, *others)

    monkeypatch.setattr("labormacro.lifecycle._participation.threads.progress", interrupting)
    monkeypatch.setattr(forward.Rule, "_record", record)
    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        couples.simulate(100)
    assert max(quarters) == 4 and threading.active_count() == before


def test_a_step_in_the_background_returns_or_raises_as_it_would_have():
    with np.errstate(divide="ignore"):
        assert _progress.in_background(lambda: np.ones(1) / 0) == np.inf
    with pytest.raises(np.linalg.LinAlgError):
        _progress.in_background(lambda: np.linalg.inv(np.zeros((2, 2))))


class Screen(io.StringIO):
    """Standard error, which says when a bar has reached the half."""

    def __init__(self, *, terminal):
        super().__init__()
        self.isatty, self.halfway = lambda: terminal, threading.Event()

    def write(self, text):
        if "50%" in text:
            self.halfway.set()
        return super().write(text)


def shown(monkeypatch, *, terminal, wait):
    monkeypatch.setattr(_progress, "_PATIENCE", 0)
    monkeypatch.setattr(sys, "stderr", screen := Screen(terminal=terminal))
    with pytest.raises(KeyboardInterrupt), _progress.working("Outer"), _progress.working("Inner"):
        for step in _progress.progress(range(4), "Counting"):
            for _ in _progress.progress(range(9), "Detail"):
                if step == 2:
                    screen.halfway.wait(wait)
                    raise KeyboardInterrupt
    return screen.getvalue()


def test_a_terminal_gets_one_bar_which_is_wiped_at_the_end(monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    before, text = threading.active_count(), shown(monkeypatch, terminal=True, wait=60)
    assert "Counting:  50%" in text and "Detail" not in text and "\n" not in text
    assert text.split("\r")[-2].isspace() and threading.active_count() == before


@pytest.mark.parametrize(("terminal", "disabled"), [(False, ""), (True, "1")])
def test_a_log_file_or_a_build_gets_none(monkeypatch, terminal, disabled):
    monkeypatch.setenv("TQDM_DISABLE", disabled)
    assert shown(monkeypatch, terminal=terminal, wait=0.5) == ""


def test_a_notebook_gets_the_bar_in_the_cell_that_is_running(monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    cells = [
        "from labormacro import _progress, timeseries as ts; path = ts.AR(coefficients=0.5)",
        "_progress._PATIENCE = 0; path.simulate(50_000);",
    ]
    notebook = nbclient.execute(new_notebook(cells=list(map(new_code_cell, cells))))
    assert not notebook.cells[0].outputs
    assert "Simulating" in "".join(output.text for output in notebook.cells[1].outputs)
