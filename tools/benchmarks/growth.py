"""Time and memory at a usual size and at ten times that size."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.timing import in_turns
from labormacro import data, lifecycle, macro, taxes
from labormacro import preferences as pref
from labormacro import timeseries as ts

Task = Callable[[], object]


class Case(NamedTuple):
    label: str
    size: int
    prepare: Callable[[int], Task]


def noise(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).normal(size=shape)


def var(periods: int) -> ts.VARFit:
    return ts.fit_var(noise(periods, 3), lags=4)


def signs(tries: int) -> ts.IdentifiedSet:
    return ts.sign_restrictions(var(200), {"up": {"y1": 1, "y2": 1}}, tries=tries)


def fit(people: int) -> Task:
    women = data.mroz().sample(people, replace=True, random_state=0)
    formulas = {"hours": "hours ~ age + kidslt6 + exper", "wage": "wage ~ educ + exper"}
    budget = taxes.Budget(base=1000 * women.nwifeinc)
    return lambda: taxes.fit(
        women, hours=formulas["hours"], wage=formulas["wage"], budget=budget, max_hours=8760
    )


def selected_mrs(survey: pd.DataFrame) -> lifecycle.MRSFit:
    probit = lifecycle.fit_probit(survey, regressors=["husband", "commute"], effects=["year"])
    return lifecycle.fit_mrs(survey, cells=["market", "year"], selection=probit)


def cases() -> Iterator[Case]:
    yield Case("count_breaks, periods", 200, lambda n: partial(ts.count_breaks, noise(n)))
    yield Case("count_breaks, draws", 999, lambda n: partial(ts.count_breaks, noise(200), draws=n))
    yield Case("bands, periods", 200, lambda n: partial(ts.cholesky(var(n)).bands, 20))
    yield Case("bands, draws", 1000, lambda n: partial(ts.cholesky(var(200)).bands, 20, draws=n))
    yield Case("sign_restrictions, tries", 10_000, lambda n: partial(signs, n))
    yield Case("their responses, tries", 10_000, lambda n: partial(signs(n).responses, 20))
    yield Case("their bands, tries", 10_000, lambda n: partial(signs(n).bands, 20, draws=100))
    yield Case("hp_filter, periods", 10_000, lambda n: partial(ts.hp_filter, noise(n), 1600))

    couples = lifecycle.ParticipationModel.calibrated().solve(threads=1)
    yield Case("lives, couples", 12_000, lambda n: partial(couples.simulate, n))
    yield Case(
        "probit and MRS, households",
        27_500,
        lambda n: partial(selected_mrs, lifecycle.simulate_survey(households=n, fixed_cost=200)),
    )
    yield Case("taxes.fit, people", 10_000, fit)
    tastes, budget = taxes.BoxCox(alpha1=0, alpha2=-1, max_hours=100), taxes.Budget(base=40)
    yield Case(
        "best_hours, people",
        10_000,
        lambda n: partial(taxes.best_hours, tastes, budget, wage=5, log_taste=4 + noise(n)),
    )
    utility = pref.log_power(chi=3, theta=1)
    rbc = macro.rbc(utility, alpha=0.36, beta=0.99, delta=0.025, rho=0.95, shock_sd=0.01)
    yield Case("RBC at order 2, periods", 10_000, lambda n: partial(rbc.solve(order=2).simulate, n))


def peak_megabytes(task: Task) -> float:
    """What NumPy and Python allocate during the call, its result included."""
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def run() -> None:
    for case in cases():
        tasks = {"usual": case.prepare(case.size), "large": case.prepare(10 * case.size)}
        tasks["usual"]()  # compiles
        small, large = map(peak_megabytes, tasks.values())
        quick, slow = in_turns(tasks, turns=3, runs=1).values()
        print(
            f"  {case.label:<28} {case.size:>7,} {quick:7.3f} s {small:6.0f} MB   ten times: "
            f"{slow:7.3f} s {large:6.0f} MB   {slow / quick:5.1f}x"
        )
