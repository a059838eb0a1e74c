"""Survey weights, against repeated rows and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.stats import norm
from statsmodels.base.model import GenericLikelihoodModel

from labormacro import data, lifecycle, taxes
from labormacro.taxes._likelihood import Likelihood
from labormacro.taxes._survey import read_survey

WOMEN = data.mroz().assign(
    works=lambda x: x.hours > 0,
    weight=lambda x: np.random.default_rng(0).integers(4, size=len(x)) * (1 + x.city),
)
REPEATED = WOMEN.loc[WOMEN.index.repeat(WOMEN.weight)]
REGRESSORS = ["educ", "age", "kidslt6"]


def probit(table, **options):
    return lifecycle.fit_probit(table, regressors=REGRESSORS, **options)


def fit(table, **options):
    budget = taxes.Budget(base=1000 * table.nwifeinc)
    formulas = {"hours": "hours ~ age + kidslt6 + exper", "wage": "wage ~ educ + exper"}
    return taxes.fit(table, **formulas, budget=budget, max_hours=8760, **options)


@pytest.mark.parametrize("effects", [[], ["city"]])
def test_the_probit_is_that_of_repeated_rows_clustered_by_interview(effects):
    ours = probit(WOMEN, effects=effects, weights="weight")
    theirs = sm.Probit(REPEATED.works, sm.add_constant(REPEATED[REGRESSORS + effects])).fit(
        disp=False, cov_type="cluster", cov_kwds={"groups": REPEATED.index, "use_correction": False}
    )
    assert_allclose(ours.params, theirs.params[REGRESSORS], rtol=1e-7)
    assert_allclose(ours.se, theirs.bse[REGRESSORS], rtol=1e-5)
    everyone = sm.add_constant(WOMEN[REGRESSORS + effects])
    assert_allclose(ours.index, everyone @ theirs.params, atol=1e-7)
    assert "Weighted by 'weight'" in repr(ours)


def test_a_bootstrap_repeats_the_weighted_probit():
    survey = lifecycle.simulate_survey(households=3000, quarters=8, fixed_cost=200)

    def draws(weight):
        table = survey.assign(weight=weight)
        selection = lifecycle.fit_probit(table, regressors=["husband", "commute"], weights="weight")
        mrs = lifecycle.fit_mrs(table, cells=["market", "quarter"], selection=selection)
        return lifecycle.bootstrap(mrs, draws=3, coverage=0.5).draws

    assert_allclose(draws(1), draws(7))
    assert not np.allclose(draws(1), draws(1 + 9 * survey.kids))


def test_tastes_are_those_of_repeated_rows():
    weighted, repeated = fit(WOMEN, weights="weight"), fit(REPEATED)
    assert (abs(weighted.params - repeated.params) < 1e-4 * weighted.se).all()
    assert weighted.log_likelihood == pytest.approx(repeated.log_likelihood, abs=1e-6)
    assert_allclose(weighted.elasticities(), repeated.elasticities(), rtol=1e-4)
    assert weighted.predict().index.equals(WOMEN.index)


@pytest.mark.parametrize("hours_error", [False, True])
def test_on_a_non_convex_budget_too_a_weight_is_a_repeated_row(hours_error):
    def likelihood(table, weights):
        budget = taxes.Budget(base=1000 * table.nwifeinc, thresholds=[0, 3e3], rates=[0.5, 0.1])
        model = "hours ~ age", "wage ~ educ", budget, 8760, 0, hours_error, weights
        return Likelihood(read_survey(table, *model), exact=True, hours_error=hours_error)

    some = WOMEN.query("weight > 0").iloc[::8]
    rows = some.loc[some.index.repeat(some.weight)]
    point = np.r_[0.5, -2, 0.5, -0.5, 0, 0, 0.1, 22, 0.01, [-1] * hours_error]
    with np.errstate(all="ignore"):
        weighted, repeated = likelihood(some, "weight"), likelihood(rows, None)
        for ours, theirs in zip(weighted(point), repeated(point), strict=True):
            assert_allclose(ours * some.weight.mean(), theirs, rtol=1e-10)
        by_interview = pd.DataFrame(repeated.scores(point)).groupby(rows.index.to_numpy()).sum()
        assert_allclose(weighted.scores(point) * some.weight.mean(), by_interview, atol=1e-9)
        assert_allclose(by_interview.sum(), repeated(point)[1], rtol=1e-10)


class PaperLikelihood(GenericLikelihoodModel):
    """With no tax, written out from the first-order condition, in the parameters that we report."""

    def loglikeobs(self, params):
        (alpha1, alpha2, theta, wage_sd, taste_sd), x = params[:5], REPEATED
        wage = sm.add_constant(x[["educ", "exper"]].to_numpy()) @ params[5:8]
        taste = sm.add_constant(x[["age", "kidslt6", "exper"]].to_numpy()) @ params[8:]
        goods, leisure = 1000 * x.nwifeinc + x.wage.fillna(0) * x.hours, 8760 - x.hours
        level = (alpha1 - 1) * np.log(goods) + (1 - alpha2) * np.log(leisure)
        surprise = np.log(x.wage) - wage
        slope = (1 - alpha1) * x.wage / goods + (1 - alpha2) / leisure
        at_work = norm.logpdf(surprise, scale=wage_sd) + np.log(slope)
        at_work += norm.logpdf(level + np.log(x.wage), taste + theta * surprise, taste_sd)
        at_home = norm.logcdf((taste - level - wage) / np.hypot(taste_sd, (1 - theta) * wage_sd))
        return np.where(x.works, at_work, at_home)


def test_their_standard_errors_are_statsmodels_sandwich_clustered_by_interview():
    ours = fit(WOMEN, weights="weight")
    model, estimates = PaperLikelihood(REPEATED.hours.to_numpy()), ours.params.to_numpy()
    assert model.loglike(estimates) == pytest.approx(ours.log_likelihood)
    scores = pd.DataFrame(model.score_obs(estimates)).groupby(REPEATED.index.to_numpy()).sum()
    bread = np.linalg.inv(model.hessian(estimates))
    assert_allclose(ours.se, np.linalg.norm(scores @ bread, axis=0), rtol=5e-3)
    assert "from a sandwich" in repr(ours)


@pytest.mark.parametrize("estimate", [probit, fit])
def test_a_weight_of_zero_is_a_row_left_out_and_the_scale_does_not_matter(estimate):
    usual = estimate(WOMEN, weights="weight")
    other = estimate(WOMEN.query("weight > 0").eval("weight = 1234.5 * weight"), weights="weight")
    assert_allclose(other.params, usual.params, rtol=1e-5)
    assert_allclose(other.se, usual.se, rtol=1e-4)


@pytest.mark.parametrize("estimate", [probit, fit])
@pytest.mark.parametrize(
    ("weight", "name", "message"),
    [
        (WOMEN.weight.mask(WOMEN.index == 4), "weight", "missing, negative or infinite in row 4"),
        (WOMEN.weight.mask(WOMEN.index == 9, -1), "weight", "negative or infinite in row 9"),
        (0, "weight", "zero in every row"),
        ("heavy", "weight", "'weight' is not numeric"),
        (1, "wieght", "no column 'wieght'"),
        (1, WOMEN.weight, "the name of a column"),
    ],
)
def test_bad_weights_are_named(estimate, weight, name, message):
    with pytest.raises(ValueError, match=message):
        estimate(WOMEN.assign(weight=weight), weights=name)
