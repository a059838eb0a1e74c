"""Each search, with its inputs moved by 1e-14 as another processor's rounding would move them.

It must give the same answer, to its own accuracy, or the same diagnosis, word for word.
"""

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from labormacro import data, lifecycle, macro, taxes
from labormacro import preferences as pref
from labormacro import timeseries as ts

WOMEN = data.mroz()
PRODUCTIVITY = data.growth_accounts().A.diff().dropna()
TASTES = taxes.BoxCox(alpha1=0.5, alpha2=-1, max_hours=5000)
TRAP = {"thresholds": [0, 3000], "rates": [0.7, 0]}
X, T = macro.variables("x"), macro.t


def mroz(nudge, wage=1, regressors="age + kidslt6 + exper", rows=slice(None)):
    women = WOMEN.iloc[rows]
    return taxes.fit(
        women.assign(wage=nudge(wage * women.wage)),
        hours=f"hours ~ {regressors}",
        wage="wage ~ educ + exper",
        budget=taxes.Budget(base=nudge(1000 * women.nwifeinc)),
        max_hours=8760,
    ).params


def trapped(nudge, earnings=None):
    x, z, e1, e3, income = np.random.default_rng(0).standard_normal((5, 200))
    wage, budget = np.exp(1.6 + 0.3 * (z + e1)), taxes.Budget(base=np.exp(9 + 0.4 * income), **TRAP)
    hours = taxes.best_hours(TASTES, budget, wage=wage, log_taste=13.3 + 0.3 * x + 0.5 * e3)
    if earnings:
        wage[7], hours[7] = 5, earnings / 5
    sample = pd.DataFrame({"x": x, "z": z, "wage": nudge(wage), "hours": hours})
    model = {"hours": "hours ~ x", "wage": "wage ~ z", "max_hours": 5000}
    return taxes.fit(sample, budget=budget, **model).params


def probit(nudge, regressors):
    women = WOMEN.assign(works=WOMEN.hours > 0, paid=nudge(WOMEN.wage.fillna(0)))
    return lifecycle.fit_probit(women.assign(age=nudge(WOMEN.age)), regressors=regressors).params


def household(nudge, utility):
    ability = nudge(data.ability_profile())
    return lifecycle.solve(utility, ability=ability, wage=1, r=nudge(0.17), beta=0.85).hours


def economy(nudge, utility, **more):
    technology = {"alpha": 0.36, "beta": 0.99, "delta": 0.025, "rho": 0.9, "shock_sd": 0.01}
    return macro.rbc(utility, **{name: nudge(x) for name, x in technology.items()}, **more)


def steady_state(nudge, level):
    a = sp.Symbol("a")
    conditions = {"law": X[T] ** 2 + X[T - 1] - a}
    return macro.Model(conditions=conditions, parameters={a: nudge(level)}).steady_state


def couples(nudge):
    model = lifecycle.ParticipationModel.calibrated()
    changes = {"psi0": nudge(model.psi0), "working_quarters": 8, "retired_quarters": 4}
    return model.with_parameters(**changes).solve().simulate(200).hours


def reform(nudge):
    before, people = taxes.Budget(base=9000), {"log_taste": np.linspace(12, 15, 20)}
    after = taxes.Budget(base=nudge(9000), **TRAP)
    return taxes.reform(TASTES, before, after, wage=nudge(5), **people).to_frame()


ANSWERS = {
    "fit": (mroz, 1e-5),
    "fit with gaps": (trapped, 1e-3),
    "probit": (lambda nudge: probit(nudge, ["age", "educ"]), 1e-9),
    "regimes": (
        lambda nudge: ts.fit_regimes(nudge(PRODUCTIVITY), states=5, starts=3).to_frame(),
        1e-3,
    ),
    "breaks": (lambda nudge: ts.count_breaks(nudge(PRODUCTIVITY), draws=99).to_frame(), 1e-9),
    "ellipse": (lambda nudge: pref.fit_ellipse(pref.CFE(chi=1, theta=nudge(0.5))).mu, 1e-6),
    "crra": (lambda nudge: pref.fit_crra(pref.CFE(chi=1, theta=nudge(0.5))).eta, 1e-6),
    "match": (lambda nudge: pref.match_ellipse(pref.CRRA(chi=1, eta=2), hours=nudge(0.3)).mu, 1e-9),
    "formula": (lambda nudge: household(nudge, pref.log_power(chi=3, theta=0.5)), 1e-9),
    "household": (lambda nudge: household(nudge, pref.cobb_douglas(alpha=0.4, gamma=2)), 1e-9),
    "rbc": (
        lambda nudge: economy(nudge, pref.log_power(chi=3, theta=1), hours=0.3).parameters,
        1e-9,
    ),
    "global": (
        lambda nudge: (
            economy(nudge, pref.log_power(chi=3, theta=1)).solve_globally(level=2).simulate(3)
        ),
        1e-8,
    ),
    "steady state": (lambda nudge: steady_state(nudge, 3), 1e-9),
    "participation": (couples, 1e-5),
    "reform": (reform, 1e-6),
}
DIAGNOSES = {
    "on a kink": (lambda nudge: trapped(nudge, 3000), "row 7 lie in gaps"),
    "beside a kink": (lambda nudge: trapped(nudge, 3010), "row 7 lie in gaps"),
    "near a kink": (lambda nudge: trapped(nudge, 3100), "row 7 lie in gaps"),
    "cents": (lambda nudge: mroz(nudge, wage=100), "units look mixed"),
    "separation": (lambda nudge: probit(nudge, ["age", "paid"]), "with certainty"),
    "no steady state": (lambda nudge: steady_state(nudge, -3), "No steady state"),
    "no hours": (
        lambda nudge: economy(nudge, pref.log_power(chi=0.01, theta=1)),
        "No steady state",
    ),
}


def nudges(count):
    yield lambda x: x
    rng = np.random.default_rng(0)
    for _ in range(count):
        yield lambda x: x * (1 + 1e-14 * rng.standard_normal(np.shape(x)))


@pytest.mark.parametrize("name", ANSWERS)
def test_the_answer_does_not_move(name):
    search, accuracy = ANSWERS[name]
    usual, *others = map(search, nudges(2))
    for other in others:
        assert_allclose(other, usual, rtol=accuracy, atol=accuracy)


def test_rounding_sends_nobody_to_work():
    for nudge in nudges(5):
        budget = taxes.Budget(base=nudge(np.full(500, 9000.0)))
        just_at_home = np.log(5 * 5000**2 / 9000**0.5) + np.geomspace(1e-7, 1e-2, 500)
        assert not taxes.best_hours(TASTES, budget, wage=5, log_taste=just_at_home).any()


@pytest.mark.parametrize("name", DIAGNOSES)
def test_the_diagnosis_does_not_move(name):
    (search, cause), messages = DIAGNOSES[name], set()
    for nudge in nudges(1 if name == "near a kink" else 8):  # where the search runs to its limit
        with pytest.raises(ValueError, match=cause) as refusal:
            search(nudge)
        messages.add(str(refusal.value))
    assert len(messages) == 1
