"""One constrained household of 20 ages, and then many households of 80."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import root

from benchmarks.timing import median_seconds, report, speedup
from labormacro import data, lifecycle
from labormacro import preferences as pref
from labormacro._arguments import Array

ABILITY, R, GAMMA = data.ability_profile().to_numpy(), 1.05**4 - 1, 2.2
CRRA, CFE = pref.CRRA(chi=0.0810, eta=1.4112), pref.CFE(chi=1, theta=0.5)


def stacked(
    marginal: Callable[[Array], Array], wage: float, euler_power: float, guess: float
) -> Array:
    """The paper's 39 equations and its Levenberg-Marquardt method, with exact bounds."""

    def conditions(x: Array) -> Array:
        n, b = x[:20], np.concatenate([[0], x[20:], [0]])
        c = (1 + R) * b[:-1] + wage * ABILITY * n - b[1:]
        gain = wage * ABILITY * c**-GAMMA - marginal(n)
        return np.concatenate([np.diff(c**euler_power), n - (n + gain).clip(0, 1)])

    with np.errstate(all="ignore"):
        found = root(conditions, np.repeat([guess, 0], [20, 19]), method="lm", tol=1e-12)
    return np.asarray(found.x[:20])


def one_household(form: pref.Leisure, marginal: Callable[[Array], Array], wage: float) -> None:
    u = pref.separable(form, gamma=GAMMA)
    ours = partial(lifecycle.solve, u, ability=ABILITY, wage=wage, r=R, beta=1 / (1 + R))
    hours, name = ours().hours, type(form).__name__
    seconds = median_seconds(ours, runs=2000)
    report(f"{name}: ours, with its checks", seconds)
    for label, power in {"as in the paper": -GAMMA, "Euler in consumption": 1}.items():
        # Rounding can leave the stacked solver stuck on a bound. Time a start that succeeds.
        tries = (partial(stacked, marginal, wage, power, 0.3 + 1e-7 * k) for k in range(30))
        theirs = next(one for one in tries if np.allclose(one(), hours, rtol=1e-7, atol=1e-8))
        baseline = median_seconds(theirs, runs=15)
        report(f"{name}: stacked, {label}", baseline, speedup(baseline, seconds, goal=100))


def many_households(name: str, u: pref.Utility, runs: int) -> None:
    profile = np.interp(np.linspace(0, 19, 80), np.arange(20), ABILITY)
    for households in (1_000, 10_000):
        ability = profile * np.random.default_rng(0).lognormal(0, 0.5, (households, 80))
        task = partial(lifecycle.solve, u, ability=ability, wage=3, r=0.05, beta=0.96)
        tracemalloc.start()
        residual = task().max_residual
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        remark = f"{megabytes:.0f} MB, largest residual {residual:.0e}"
        report(f"{name}: {households:,} households", median_seconds(task, runs), remark)


def run() -> None:
    one_household(CRRA, lambda n: CRRA.chi * (1 - n) ** -CRRA.eta, wage=3)
    one_household(CFE, lambda n: n**2, wage=1.5)
    many_households("CRRA, by formula", pref.separable(CRRA, gamma=GAMMA), runs=5)
    many_households("Cobb-Douglas, by search", pref.cobb_douglas(alpha=0.4, gamma=2), runs=1)
