"""One use of every public call, for the properties in test_properties.py to vary.

A new function or method needs a line here. Whole numbers stand wherever they can, so that an
input fits the small types too.
"""

import atexit
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp

from labormacro import checks, data, lifecycle, macro, plots, taxes
from labormacro import preferences as pref
from labormacro import timeseries as ts
from labormacro.data._shipped import FOLDER

from .machinery import Call

rng = np.random.default_rng(0)
QUARTERS = pd.period_range("1990Q1", periods=80, freq="Q")
PEOPLE = pd.Index([11, 12, 13, 14])


def column(*values, index=PEOPLE):
    return pd.Series(values, index)


def time_series():
    shocks = pd.DataFrame(rng.normal(0, 9, (80, 3)), QUARTERS, ["a", "b", "c"])
    growth = (shocks + 0.5 * shocks.shift(fill_value=0).to_numpy()[:, ::-1] + 20).round()
    levels = (shocks / 2).add(rng.normal(0.5, 4, 80).cumsum(), axis=0).round()
    y = growth.a + np.repeat([0, 25], 40)
    each, both = [["a"], ["b"], ["a", "b", "c"]], ["a", "b"]
    ar, var = Call(ts.fit_ar, y=y, lags=2), Call(ts.fit_var, data=growth, lags=2)
    given = Call(
        ts.VAR,
        coefficients=pd.DataFrame([[0.5, 0.1], [0.2, 0.3]], both, both),
        covariance=pd.DataFrame([[100, 20], [20, 120]], both, both),
        intercept=column(100, 7, index=both),
        names=both,
    )
    known = Call(ts.AR, coefficients=column(0.5, 0.2, index=[1, 2]), sigma=100, intercept=100)
    recursive = Call(ts.cholesky, model=var, order=["b", "c", "a"])
    long_run = Call(ts.blanchard_quah, model=Call(ts.fit_var, data=growth[both], lags=1))
    signs = Call(ts.sign_restrictions, model=var, signs={"up": {"a": 1, "b": 1}}, tries=100)
    rank = Call(ts.johansen, data=levels, lags=2)
    process = Call(ts.GrowthProcess, mean=30, sd=10, switch=0.05, rho=0.5, shock_sd=12, states=5)
    spreads = ["a", "mean", "sd", "shock_sd"]
    return [
        known.in_units(["sigma", "intercept"]),
        ar.in_units(["a"]),
        Call(ts.AR.autocovariances, self=ar, max_lag=127).in_units(["a"]),
        Call(ts.AR.impulse_response, self=known, horizon=127).in_units(["sigma"]),
        Call(ts.AR.forecast, self=ar, horizon=4, history=y, coverage=0.8).in_units(["a"]),
        Call(ts.AR.simulate, self=ar, periods=127).in_units(["a"]),
        given,
        var.in_units(*each),
        Call(ts.select_lags, data=growth, max_lags=3).in_units(*each),
        Call(ts.VAR.autocovariance, self=var, lag=1).in_units(*each),
        Call(ts.VAR.impulse_response, self=given, horizon=3, impulse=column(1, 2, index=both)),
        Call(ts.VAR.forecast, self=var, horizon=3, history=growth).in_units(*each),
        # One series in other units changes the draws, and test_time_series.py checks their law.
        Call(ts.VAR.simulate, self=var, periods=5).in_units(each[-1]),
        rank.in_units(*each),
        Call(ts.RankTest.error_correction, self=rank, rank=2).in_units(*each),
        Call(
            ts.RankTest.error_correction,
            self=Call(ts.johansen, data=levels, lags=1, constant="restricted"),
            rank=1,
        ).in_units(*each),
        recursive.in_units(*each),
        long_run.in_units(*each),
        Call(ts.Identified.responses, self=long_run, horizon=127).in_units(*each),
        Call(ts.Identified.variance_shares, self=recursive, horizon=4).in_units(*each),
        Call(ts.Identified.bands, self=recursive, horizon=3, draws=127).in_units(*each),
        Call(ts.Identified.bands, self=long_run, horizon=3, draws=50, coverage=0.8).in_units(*each),
        signs.in_units(*each),
        Call(ts.IdentifiedSet.responses, self=signs, horizon=3).in_units(*each),
        Call(ts.IdentifiedSet.variance_shares, self=signs, horizon=3).in_units(*each),
        Call(ts.IdentifiedSet.bands, self=signs, horizon=2, draws=50).in_units(*each),
        Call(ts.hp_filter, y=levels).in_units(*each),
        Call(ts.hp_filter, y=y, smoothing=100).in_units(["a"]),
        Call(ts.split_frequencies, y=levels, cutoff=32, window=12).in_units(*each),
        Call(ts.find_breaks, y=y, breaks=2, min_length=10).in_units(["a"]),
        Call(ts.count_breaks, y=y, max_breaks=2, draws=127).in_units(["a"]),
        Call(ts.growth_chain, mean=100, sd=100, switch=0.1, states=3).in_units(spreads),
        process.in_units(spreads),
        Call(ts.GrowthProcess.simulate, self=process, periods=127).in_units(spreads),
        Call(ts.GrowthProcess.filter, self=process, y=y).in_units(spreads),
        Call(ts.fit_regimes, y=y, states=3, starts=1).in_units(["a"]).within(1e-3),
    ]


def preferences():
    leisure, weight = Call(pref.CRRA, chi=100, eta=2), ["chi"]
    effort = {"chi": 100, "theta": 0.5}
    own = Call(pref.Utility, expression=sp.log(pref.c) - pref.n**2, endowment=100)
    point = {"consumption": column(100, 90, 80, 70), "hours": column(20, 30, 40, 50)}
    shares = column(0.25, 0.5, 0.6, 0.7)
    return [
        own,
        Call(pref.Utility.with_parameters, self=Call(pref.log_power, **effort), chi=3),
        *(
            Call(getattr(pref.Utility, name), self=own, **point).in_units(["consumption"])
            for name in ("value", "marginal_consumption", "marginal_leisure", "mrs")
        ),
        Call(pref.Utility.elasticities, self=own, consumption=100, hours=50).in_units(
            ["consumption"]
        ),
        Call(pref.Utility.inada, self=own),
        Call(pref.separable, leisure=leisure, gamma=2),
        Call(pref.CFE, **effort),
        Call(pref.Ellipse, chi=100, mu=2),
        Call(pref.Leisure.value, self=leisure, leisure=shares).in_units(weight),
        Call(pref.Leisure.marginal, self=leisure, leisure=shares).in_units(weight),
        Call(pref.Leisure.frisch, self=leisure, hours=shares).in_units(weight),
        Call(pref.fit_ellipse, target=leisure, points=127).in_units(weight).within(1e-5),
        Call(pref.fit_crra, target=Call(pref.CFE, **effort), points=50)
        .in_units(weight)
        .within(1e-5),
        Call(pref.match_ellipse, target=leisure, hours=0.3).in_units(weight),
        *(Call(f, **effort, gamma=2) for f in (pref.crra_power, pref.constant_frisch, pref.ghh)),
        Call(pref.cobb_douglas, alpha=0.4, gamma=2),
        Call(pref.nonseparable, phi=0.4, theta=0.8, gamma=2, alpha=0.3, endowment=100),
    ]


def households():
    formula = Call(pref.log_power, chi=3, theta=0.5)
    searched = Call(pref.Utility, expression=sp.log(pref.c) + 2 * sp.log(1 - pref.n))
    money = {"wage": column(100, 90, 80, 70), "income": column(5, 60, 0, 20)}
    ages = {"ability": column(2, 3, 4, 0), "income": column(5, 60, 0, 20)}
    short = Call(
        lifecycle.ParticipationModel,
        psi0=4.5,
        fixed_cost=100,
        childcare_price=100,
        wage_ratio=0.7,
        working_quarters=6,
        retired_quarters=2,
        childcare=column(1, 1, 0.5, index=[0, 1, 2]),
    )
    grids = {"savings": 40, "wages": (9, 7)}
    solution = Call(lifecycle.ParticipationModel.solve, self=short, **grids)
    long = Call(lifecycle.ParticipationModel.calibrated).run().solve(savings=30)
    return [
        *(
            call.in_units(["wage", "income"])
            for u in (formula, searched)
            for call in (
                Call(lifecycle.one_period, utility=u, **money),
                Call(lifecycle.solve, utility=u, **ages, wage=100, r=0.1, beta=0.9),
            )
        ),
        short,
        Call(lifecycle.ParticipationModel.calibrated),
        Call(lifecycle.ParticipationModel.with_parameters, self=short, retired_quarters=127),
        solution,
        Call(lifecycle.ParticipationSolution.simulate, self=solution, couples=127, until=23),
        Call(lifecycle.ParticipationSolution.elasticities, self=solution, age=22, couples=1500),
        Call(lifecycle.Lives.moments, self=long.simulate(60)),
    ]


def surveys():
    survey = lifecycle.simulate_survey(households=3000, quarters=12, fixed_cost=200)
    survey = survey.assign(
        quarter=survey.quarter + 116,
        age=rng.integers(25, 60, len(survey)),
        weight=rng.integers(100, size=len(survey)),
    )
    probit = Call(lifecycle.fit_probit, survey=survey, regressors=["husband", "commute", "age"])
    cells = {"cells": ["market", "quarter"], "tastes": ["kids", "age"]}
    mrs = Call(lifecycle.fit_mrs, survey=survey, **cells)
    euler = Call(lifecycle.fit_euler, mrs=mrs, instruments={"rate": [1, 2]}, shifters=["age"])
    return [
        Call(lifecycle.simulate_survey, households=127, quarters=127),
        probit.in_units(["age"], ["husband"]),
        probit.given(effects=["market"], weights="weight").in_units(["age"], ["weight"]),
        mrs.in_units(["age"], ["kids"]),
        mrs.given(selection=probit).in_units(["age"], ["husband"]).within(1e-6),
        euler.in_units(["age"]),
        Call(lifecycle.bootstrap, fit=mrs, draws=3, coverage=0.5).in_units(["age"], ["wage"]),
        Call(lifecycle.bootstrap, fit=euler, draws=3, coverage=0.5).in_units(["age"]),
    ]


def economies():
    utility = Call(pref.log_power, chi=3, theta=1)
    technology = {"alpha": 0.5, "beta": 0.99, "delta": 0.025, "rho": 0.9, "shock_sd": 0.01}
    rbc = Call(macro.rbc, utility=utility, **technology, productivity=2)
    local = Call(macro.Model.solve, self=rbc, order=2)
    everywhere = Call(macro.Model.solve_globally, self=rbc, level=2)
    (z, e), t, level = macro.variables("z e"), macro.t, ["productivity"]
    malin = Call(macro.living_standard, b=100, nu=2, sigma=1)
    solved = Call(macro.LivingStandard.solve, self=malin, level=1)
    path = {"trend_growth": column(0.004, 0.005, 0.006, 0.004), "cycle": column(0, 0.01, 0.02, 0)}
    return [
        Call(macro.variables, names="k"),
        Call(macro.Model, conditions={"law": z[t] - z[t - 1] / 2 - e[t]}, shocks={e: 1}),
        rbc.in_units(level),
        Call(macro.Model.with_parameters, self=rbc.given(hours=0.3), beta=0.98),
        local,
        Call(macro.Perturbation.moments, self=local).in_units(level),
        Call(macro.Perturbation.moments, self=local, smoothing=100).in_units(level),
        *(
            call.in_units(level)
            for solution in (local, everywhere)
            for call in (
                Call(macro.Perturbation.impulse_response, self=solution, horizon=127, size=1),
                Call(macro.Perturbation.simulate, self=solution, periods=100, samples=2, burn=100),
            )
        ),
        Call(macro.Perturbation.euler_errors, self=local, periods=127),
        everywhere.in_units(level),
        malin,
        Call(macro.LivingStandard, **vars(macro.living_standard())),
        solved,
        Call(macro.LivingStandardSolution.monte_carlo, self=solved, samples=2),
        Call(macro.LivingStandardSolution.history, self=solved, **path),
    ]


def fit_with_own_budget(survey, **options):
    return taxes.fit(survey, budget=taxes.Budget(base=survey.income), **options)


def tax_schedules():
    money = ["base", "wage", "thresholds", "maximum", "start", "earnings", "scale", "income"]
    budget = Call(taxes.Budget, base=column(40, 90, 10, 120), thresholds=[0, 100], rates=[0, 0.4])
    credit = {"maximum": column(20, 0, 100, 30), "start": 100, "withdrawal": 0.5}
    with_credit = Call(taxes.Budget.with_credit, self=budget, **credit)
    # With the logarithm of consumption, the taste for leisure has no unit of money.
    tastes = Call(taxes.BoxCox, alpha1=0, alpha2=-1, max_hours=100)
    wages, normal = column(3, 5, 2, 9), {"taste_mean": 4, "taste_sd": 1}
    people = {"tastes": tastes, "wage": wages, "log_taste": column(4, 5, 3, 4)}
    one = Call(taxes.Budget, base=50, thresholds=[0, 100, 200], rates=[0, 0.6, 0.1])
    spread = Call(taxes.hours_distribution, tastes=tastes, budget=one, wage=5, **normal)

    age, educ, exper, weight = rng.integers([20, 8, 0, 0], [60, 18, 25, 5], (120, 4)).T
    errors, income = rng.normal(0, 0.2, (2, 120)), rng.integers(20, 127, 120)
    wage = np.exp(0.15 * educ + 0.02 * exper - 2 + errors[0])
    log_taste = 4.2 + 0.01 * age + errors[1]
    hours = taxes.best_hours(
        tastes.run(), taxes.Budget(base=income), wage=wage, log_taste=log_taste
    )
    women = pd.DataFrame({"age": age, "educ": educ, "exper": exper, "weight": weight})
    women = women.assign(income=income, wage=wage, hours=hours)
    # A category that stands alone in a formula is a set of groups, so each term is arithmetic.
    model = {
        "hours": "hours ~ I(age)",
        "wage": "wage ~ I(educ) + I(exper) + I(exper**2)",
        "max_hours": 100,
    }
    fit = Call(taxes.fit, data=women, budget=Call(taxes.Budget, base=women.income), **model)
    weighted = Call(fit_with_own_budget, survey=women, weights="weight", **model)
    other = Call(taxes.Budget, base=women.income + 10, rates=[0.2])
    return [
        budget.in_units(money),
        Call(
            taxes.Budget,
            base=column(40, 90, 10, 120),
            thresholds=pd.DataFrame({0: 0, 1: column(10, 20, 30, 40)}),
            rates=pd.DataFrame({0: column(0.1, 0.2, 0.3, 0.4), 1: 0.5}),
        ),
        with_credit.in_units(money),
        Call(taxes.Budget.smoothed, self=budget, scale=100).in_units(money),
        *(
            Call(method, self=with_credit, earnings=column(120, 0, 90, 127)).in_units(money)
            for method in (taxes.Budget.consumption, taxes.Budget.marginal_rate)
        ),
        Call(taxes.us_1975, other_income=column(9000, 0, 3e4, 100), children=column(1, 0, 2, 3)),
        tastes,
        Call(taxes.best_hours, budget=with_credit, **people).in_units(money).within(1e-6),
        Call(taxes.reform, before=budget, after=with_credit, **people).in_units(money).within(1e-6),
        Call(taxes.participation, tastes=tastes, budget=budget, wage=wages, wage_sd=0.3, **normal)
        .in_units(money)
        .within(1e-6),
        spread.in_units(money).within(1e-6),
        *(
            Call(getattr(taxes.HoursDistribution, name), self=spread, hours=column(0, 10, 70, 90))
            .in_units(money)
            .within(1e-6)
            for name in ("cutoff", "cdf", "density")
        ),
        fit.in_units(["age"], ["exper"], ["educ"]).within(1e-4),
        weighted.in_units(["age"]).within(1e-4),
        Call(taxes.LaborSupplyFit.predict, self=fit, budget=other).in_units(money).within(1e-4),
        Call(taxes.LaborSupplyFit.elasticities, self=weighted)
        .in_units(money, ["weight"])
        .within(1e-4),
        Call(taxes.LaborSupplyFit.draw, self=fit, draws=2).in_units(["age"]).within(1e-4),
    ]


def tables_and_checks():
    atexit.register(shutil.rmtree, folder := tempfile.mkdtemp())
    months = pd.Series(rng.integers(60, 127, 12), pd.period_range("1990-01", periods=12, freq="M"))
    x, rows = sp.Symbol("x", positive=True), data.published("evans_phillips", "1")
    printed = rows.pivot(index="row", columns="column", values="printed").astype(float)
    exercise = Call(checks.Exercise, expected=column(100, 2, 3, 4), hint="Count again.")
    return [
        *map(Call, (data.us_quarterly, data.ability_profile, data.mroz, data.eitc, data.published)),
        Call(data.describe, name="mroz"),
        Call(data.growth_accounts, start=1960, end=1970),
        Call(data.to_quarters, series=months.rename("jobs"), how="sum").in_units(["jobs"]),
        Call(data.align, series={"jobs": months, "y": months[2:]}).in_units(["jobs"]),
        Call(data.read_series, path=FOLDER / "us_quarterly.csv", series="bill_rate"),
        Call(data.read_table, path=FOLDER / "eitc.csv"),
        Call(data.write_table, table=months, path=Path(folder, "jobs.tex"), overwrite=True),
        Call(checks.close, actual=column(100, -100, 3, 4), expected=column(100, -100, 3, 4)),
        Call(checks.side_by_side, rows={"gap": (100, -100)}, source="book", atol=200),
        Call(checks.scorecard, source="evans_phillips", table="1", ours=printed),
        Call(checks.identity, left=(x + 1) ** 2, right=x**2 + 2 * x + 1),
        Call(checks.limit, expression=1 / x, variable=x, to=sp.oo, equals=0),
        Call(checks.sign, expression=x + 1, expected="positive"),
        Call(checks.Exercise.check, self=exercise, answer=column(100, 2, 3, 4)),
        Call(
            plots.slider,
            draw=lambda size: plt.figure(figsize=(size, size)),
            values=[1, 2],
            label="Inches",
            alt="Blank.",
        ),
    ]


SUBJECTS = time_series, preferences, households, surveys, economies, tax_schedules
CALLS = [call for subject in (*SUBJECTS, tables_and_checks) for call in subject()]
