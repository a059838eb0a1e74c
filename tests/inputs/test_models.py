"""Models at legal extremes, which solve, and under the wrong convention, which is refused."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from labormacro import lifecycle, macro
from labormacro import preferences as pref

TECHNOLOGY = {"alpha": 0.36, "beta": 0.99, "delta": 0.025, "rho": 0.95, "shock_sd": 0.01}


@pytest.mark.parametrize(
    ("change", "convention"),
    [
        ({"interest": 0.015}, "gross rate"),
        ({"interest": 1.5}, "gross rate"),
        ({"beta": 98}, "discount factor"),
        ({"beta": 0.02}, "discount factor"),
        ({"pension": 70}, "share"),
        ({"shock_sd": (6.3, 7.7)}, "in logs"),
    ],
)
def test_another_convention_is_refused_with_ours(change, convention):
    with pytest.raises(ValueError, match=f"{next(iter(change))}=.*{convention}"):
        lifecycle.ParticipationModel.calibrated().with_parameters(**change)


@pytest.mark.parametrize(("theta", "hours"), [(0.01, 1 / 3), (0.003, 1 / 3), (0.02, 0.01)])
def test_a_weight_of_any_size_is_calibrated(theta, hours):
    model = macro.rbc(pref.log_power(chi=1, theta=theta), hours=hours, **TECHNOLOGY)
    consumed = 1 - 0.025 * 0.36 / (1 / 0.99 - 1 + 0.025)  # of output
    chi = 0.64 / consumed / ((1 + 1 / theta) * hours ** (1 + 1 / theta))
    assert model.steady_state.n == pytest.approx(hours, rel=1e-10)
    assert model.parameters.chi == pytest.approx(chi, rel=1e-8)
    assert 0 < model.solve().moments().sd.n < 0.01 * theta


@pytest.mark.parametrize("productivity", [1e-9, 1e12])
def test_so_is_one_that_offsets_the_units(productivity):
    utility = pref.crra_power(chi=1, theta=1, gamma=3)
    usual, other = (
        macro.rbc(utility, hours=1 / 3, productivity=x, **TECHNOLOGY).solve().moments().sd
        for x in (1, productivity)
    )
    assert_allclose(other, usual, rtol=1e-7)


@pytest.mark.parametrize("theta", [0.01, 0.002])
def test_a_slope_that_rounds_to_zero_is_no_flaw(theta):
    utility = pref.constant_frisch(chi=3, theta=theta, gamma=2)
    plan = lifecycle.solve(utility, ability=[1, 0], wage=1, r=0, beta=1)

    def loss(hours):
        # Consumption is in proportion to the square root of the factor on 1 / c.
        return (2 + 3 * hours ** (1 + 1 / theta)) ** 2 / hours

    best = minimize_scalar(loss, bounds=(0.5, 1), options={"xatol": 1e-12}).x
    assert_allclose(plan.hours, [best, 0], atol=1e-7)


@pytest.mark.parametrize("size", [1e-9, 1e12])
def test_the_moments_of_levels_are_in_the_models_units(size):
    k, (z, e), t = macro.variables("k", positive=True), macro.variables("z e"), macro.t
    growth = sp.Eq(k[t], size * sp.exp(z[t]) * sp.sqrt(k[t - 1]))
    conditions = {"growth": growth, "shock": z[t] - e[t]}
    model = macro.Model(conditions=conditions, shocks={e: 0.01}, guess={k: size**2})
    found = model.solve().moments().loc["k"]
    assert_allclose([found.sd / size**2, found["autocorr"]], [0.01 / np.sqrt(0.75), 0.5])


def test_a_slope_that_is_zero_is_still_one():
    with pytest.raises(ValueError, match="not increasing in leisure"):
        lifecycle.one_period(pref.Utility(-1 / pref.c), wage=1)


def test_a_frisch_elasticity_outlasts_the_slopes_that_give_it():
    assert_allclose(pref.CFE(chi=1, theta=0.002).frisch(hours=[0.1, 0.23, 0.9]), 0.002)


def test_elasticities_beyond_floating_point_say_so():
    with pytest.raises(ValueError, match="too near zero for floating point"):
        pref.log_power(chi=1, theta=0.01).elasticities(consumption=1, hours=1e-4)


def test_lives_do_not_depend_on_the_size_of_the_blocks(monkeypatch):
    solution = lifecycle.ParticipationModel.calibrated().with_parameters(working_quarters=8).solve()
    whole = solution.simulate(700)
    monkeypatch.setattr("labormacro.lifecycle._participation.forward.BLOCK", 100)
    monkeypatch.setattr("labormacro.lifecycle._participation.solution.BLOCK", 100)
    in_blocks = solution.simulate(700)
    assert np.array_equal(in_blocks.consumption, whole.consumption)
    assert in_blocks.euler_error == whole.euler_error
