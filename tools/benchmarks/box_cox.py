"""The Box-Cox likelihood, fitted to the Mroz data."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import log_ndtr

from benchmarks.timing import in_turns, report, speedup
from labormacro import data, taxes
from labormacro._arguments import Array

WAGE, TASTE = ["educ", "exper", "expersq"], ["age", "kidslt6", "kidsge6", "exper", "expersq"]


def ours(women: pd.DataFrame) -> float:
    formulas = {"hours": f"hours ~ {'+'.join(TASTE)}", "wage": f"wage ~ {'+'.join(WAGE)}"}
    budget = taxes.Budget(base=1000 * women.nwifeinc)
    found = taxes.fit(
        women, hours=formulas["hours"], wage=formulas["wage"], budget=budget, max_hours=8760
    )
    return found.log_likelihood


def numerical(women: pd.DataFrame) -> float:
    """The same likelihood, rescaled and standardized, under BFGS with finite differences."""
    x1, x2 = (
        np.c_[np.ones(len(women)), (women[x] - women[x].mean()) / women[x].std()]
        for x in (WAGE, TASTE)
    )
    works, income = (women.hours > 0).to_numpy(), 1000 * women.nwifeinc.to_numpy()
    h, w = women.hours.to_numpy()[works], women.wage.to_numpy()[works]
    c, log_w = w * h + income[works], np.log(w)
    log_c, log_l, log_c0 = np.log(c / 2e4), np.log(1 - h / 8760), np.log(income[~works] / 2e4)
    on_c, on_l = w / c, 1 / (8760 - h)

    def loss(p: Array) -> float:
        a1, a2, theta, sd1, sd3 = *p[:3], *np.exp(p[3:5])
        wage, taste = x1 @ p[5:9], x2 @ p[9:]
        e1 = log_w - wage[works]
        e3 = (a1 - 1) * log_c + (1 - a2) * log_l + log_w - taste[works] - theta * e1
        slope = abs((1 - a1) * on_c + (1 - a2) * on_l)
        total = np.sum(
            np.log(slope / (2 * np.pi * sd1 * sd3)) - ((e1 / sd1) ** 2 + (e3 / sd3) ** 2) / 2
        )
        z = taste[~works] - wage[~works] - (a1 - 1) * log_c0
        return float(-(total + log_ndtr(z / np.hypot(sd3, (1 - theta) * sd1)).sum()) / len(works))

    start = np.r_[
        0.5, -1, 0.5, 0, 0, np.linalg.lstsq(x1[works], log_w)[0], log_w.mean(), np.zeros(5)
    ]
    return float(-minimize(loss, start, method="BFGS").fun * len(works))


def run() -> None:
    women = data.mroz()
    np.testing.assert_allclose(numerical(women), ours(women), atol=1e-3)
    tasks = {f.__name__: partial(f, women) for f in (numerical, ours)}
    baseline, seconds = in_turns(tasks, turns=10, runs=3).values()
    report("numerical derivatives", baseline)
    report("ours, formulas and checks included", seconds, speedup(baseline, seconds, goal=5))
