"""The participation model's solver, against answers that were found without it."""

import inspect
import itertools
from unittest import mock

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.special import expit

from labormacro import lifecycle
from labormacro import preferences as pref

H = 1250
CERTAIN = lifecycle.ParticipationModel(
    psi0=4.5,
    fixed_cost=0,
    childcare_price=0,
    wage_ratio=0.7,
    psi=(0, 0, 0, 0),
    shock_sd=(0, 0),
    initial_sd=(0, 0),
    shares=(1, 0, 0),
    min_hours=0,
)


def utility(model, c, hours, shifters=(0, 0, 0, 0)):
    """The paper's utility, written afresh."""
    alpha = expit(-model.psi0 - np.dot(model.psi, shifters))
    with np.errstate(invalid="ignore"):
        goods = (c ** (1 - model.phi) - 1) / (1 - model.phi)
        rest = ((H - hours) ** (1 - model.theta) - 1) / (1 - model.theta)
        u = ((alpha * goods + (1 - alpha) * rest) ** (1 - model.gamma) - 1) / (1 - model.gamma)
    return np.where(c > 0, np.exp(np.dot(model.pi, shifters)) * u, -np.inf)


def indirect(model, wage, cost, shifters=(0, 0, 0, 0)):
    """Utility at home and at work as functions of net spending, by trying every hour."""
    spending = np.arange(-25_000, 50_001, 40.0)
    hours = np.arange(model.min_hours, 1_200, 4.0)[:, None]
    at_work = utility(model, spending - cost + wage * hours, hours, shifters).max(axis=0)
    tables = utility(model, spending, 0, shifters), at_work
    return [lambda x, u=u: np.interp(x, spending, np.maximum(u, -1e3)) for u in tables]


@pytest.mark.parametrize(
    ("phi", "theta", "gamma", "psi0"),
    [(0.43, 0.87, 2.64, 4.5), (1, 1, 1, 0.1), (0.8, 0.5, 0, -1.6)],
)
def test_without_frictions_it_is_the_life_cycle_model(phi, theta, gamma, psi0):
    curvatures = {"phi": phi, "theta": theta, "gamma": gamma}
    model = CERTAIN.with_parameters(**curvatures, psi0=psi0, borrowing=1e9)
    lives = model.solve(savings=800, max_savings=1e6).simulate(1)
    u = pref.nonseparable(**curvatures, alpha=expit(-psi0), endowment=H)
    plan = lifecycle.solve(
        u,
        ability=lives.wage[0],
        wage=1,
        income=lives.husband_income[0],
        r=1.015**0.25 - 1,
        beta=0.98**0.25,
    )
    assert lives.assets.min() < -10_000 and 0 < np.mean(plan.hours[:160] > 0) < 1
    np.testing.assert_allclose(lives.consumption[0], plan.consumption, rtol=1e-3)
    np.testing.assert_allclose(lives.hours[0], plan.hours, atol=1)


def best_of_all_careers(model, lives):
    """Try every sequence of work and home, and every path of savings on a grid of 50 dollars."""
    beta, interest = model.beta**0.25, model.interest**0.25
    savings, quarters = np.arange(0, 20_001, 50.0), len(lives.age)
    children = lives.children[0]
    shifters = np.column_stack([np.log(2 + children.sum(1)), children])
    costs = model.fixed_cost + model.childcare_price * children[:, 0]
    trend = lives.wage[0] if model.experience is None else np.full(quarters, lives.wage[0, 0])
    eta0, eta1, delta = model.experience or (0, 0, 0)

    def search(t, skill, value):
        """``value`` is the best utility so far, for each level of savings."""
        if t == quarters:
            return value[0], ()
        options = indirect(model, trend[t] * skill, costs[t], shifters[t])
        spending = interest * savings[:, None] + lives.husband_income[0, t] - savings
        found = []
        for works in range(2 if t < model.working_quarters else 1):
            after = (value[:, None] + beta**t * options[works](spending)).max(axis=0)
            total, career = search(
                t + 1, skill * np.exp([-delta, eta0 + eta1 * skill][works]), after
            )
            found.append((total, (bool(works), *career)))
        return max(found)

    return search(0, 1, np.where(savings == 0, 0, -np.inf))


@pytest.mark.parametrize(
    "changes",
    [
        {"fixed_cost": 2500, "wage_ratio": 1.05},
        {"fixed_cost": 1500, "wage_ratio": 0.9, "pension": 0.4},
        {"fixed_cost": 300, "childcare_price": 3000, "shares": (0, 1, 0)},
        {"fixed_cost": 900, "wage_ratio": 0.85, "experience": (0.3, -0.1, 0.1)},
    ],
)
def test_a_short_life_is_the_best_of_all_careers(changes):
    model = CERTAIN.with_parameters(
        working_quarters=3,
        retired_quarters=1,
        min_hours=5,
        first_births=(22.5, 28),
        psi=(-0.234, 0.138, 0.023, 0),
        pi=(0, 0.05, 0, 0),
    ).with_parameters(**changes)
    lives = model.solve(savings=400, skills=24, max_savings=40_000).simulate(1)
    best, career = best_of_all_careers(model, lives)
    assert tuple(lives.hours[0] > 0) == career and any(career)
    children = lives.children[0]
    shifters = np.column_stack([np.log(2 + children.sum(1)), children])
    flows = [
        utility(model, *x) for x in zip(lives.consumption[0], lives.hours[0], shifters, strict=True)
    ]
    np.testing.assert_allclose(lives.utility[0], flows, rtol=1e-9)
    dollar = utility(model, np.array(8001.0), 0) - utility(model, np.array(8000.0), 0)
    assert abs(model.beta ** (np.arange(4) / 4) @ flows - best) < 0.25 * dollar


def test_under_risk_the_first_choice_is_that_of_brute_force():
    """Two quarters and a pension, with large correlated shocks, integrated by quadrature."""
    model = CERTAIN.with_parameters(
        working_quarters=2,
        retired_quarters=1,
        fixed_cost=400,
        pension=0.5,
        min_hours=5,
        shock_sd=(0.3, 0.4),
        initial_sd=(0.3, 0.2),
        correlation=0.6,
    )
    lives = model.solve(savings=120, wages=(61, 41), max_savings=40_000).simulate(8)
    calm = model.with_parameters(shock_sd=(0, 0), initial_sd=(0, 0)).solve().simulate(1)
    growth = np.array(
        [calm.wage[0, 1] / calm.wage[0, 0], np.divide(*calm.husband_income[0, 1::-1])]
    )
    beta, interest, savings = 0.98**0.25, 1.015**0.25, np.arange(0, 8_001, 40.0)
    draws, chances = np.polynomial.hermite_e.hermegauss(9)
    chances /= chances.sum()
    assert 0 < np.mean(lives.hours[:4, 0] > 0) < 1
    for row in range(4):
        wage, income, expected = lives.wage[row, 0], lives.husband_income[row, 0], 0
        for hers, her_chance in zip(draws, chances, strict=True):
            options = indirect(model, wage * growth[0] * np.exp(0.15 * hers - 0.15**2 / 2), 400)
            for own, own_chance in zip(draws, chances, strict=True):
                later = income * growth[1] * np.exp(0.2 * (0.6 * hers + 0.8 * own) - 0.2**2 / 2)
                spending = interest * savings[:, None] + later - savings
                last = beta * utility(model, interest * savings + later / 2, 0)
                value = np.maximum(*(u(spending) for u in options)) + last
                expected += her_chance * own_chance * value.max(axis=1)
        values = np.array(
            [u(income - savings) + beta * expected for u in indirect(model, wage, 400)]
        )
        works, saved = np.unravel_index(values.argmax(), values.shape)
        assert (lives.hours[row, 0] > 0) == works
        assert lives.assets[row, 1] / interest == pytest.approx(savings[saved], abs=40)


def test_the_envelope_picks_the_best_of_several_roots():
    """Across wages, lumpy work gives savings that jump, and each must beat the other careers."""
    model = CERTAIN.with_parameters(
        working_quarters=2, retired_quarters=0, fixed_cost=2500, min_hours=5, initial_sd=(0.2, 0)
    ).with_parameters(wage_ratio=1.15, correlation=0, husband_trend=(0, 0), wife_trend=(0, 0))
    solution = model.with_parameters(husband_wage=15).solve(
        savings=200, wages=(401, 2), max_savings=30_000
    )
    assert np.isfinite(solution._rules[0].outlooks[0].folds).any()
    lives, beta, interest = solution.simulate(30), 0.98**0.25, 1.015**0.25
    savings, careers = np.arange(0, 6_000, 10.0), set()
    for wage, income, flows in zip(
        lives.wage[:, 0], lives.husband_income[:, 0], lives.utility, strict=True
    ):
        options = indirect(model, wage, 2500)
        values = {
            (first, second): np.max(
                options[first](income - savings)
                + beta * options[second](income + interest * savings)
            )
            for first, second in itertools.product((0, 1), repeat=2)
        }
        careers.add(max(values, key=values.get))
        assert flows @ [1, beta] == pytest.approx(max(values.values()), abs=1e-7)  # under a dollar
    assert careers == {(0, 0), (1, 0), (1, 1)}


@pytest.mark.parametrize(("experience", "gap"), [(False, 0.01), (True, 0.03)])
def test_doubling_every_grid_changes_little(experience, gap):
    """With experience, a wife near the margin can tip into another career, so the gap is wider."""
    model = lifecycle.ParticipationModel.calibrated(experience=experience)
    model = model.with_parameters(shares=(0, 1, 0))
    if experience:  # a whole life on four doubled grids is left to the benchmark
        model = model.with_parameters(working_quarters=60, retired_quarters=12)
    solutions = model.solve(), model.solve(savings=80, wages=(29, 17), skills=12)
    coarse, fine = (solution.simulate(1_000, until=37) for solution in solutions)
    assert np.mean((coarse.hours > 0) != (fine.hours > 0)) < gap
    assert np.mean(abs(coarse.consumption / fine.consumption - 1)) < 0.01
    assert coarse.hours.mean() == pytest.approx(fine.hours.mean(), rel=gap)
    coarse, fine = (x.elasticities(26, couples=1_000) for x in solutions)
    assert (abs(coarse.value.All - fine.value.All) < 2 * coarse.se.All).all()


@given(
    phi=st.floats(0.3, 1.5),
    theta=st.floats(0.5, 2),
    gamma=st.floats(0, 4),
    fixed_cost=st.floats(0, 1500),
    borrowing=st.sampled_from([0, 2000]),
    experience=st.sampled_from([None, (0.03, -0.018, 0.014)]),
    seed=st.integers(0, 1000),
)
@example(
    phi=1.5,
    theta=0.5,
    gamma=4,
    fixed_cost=1500,
    borrowing=2000,
    experience=(0.03, -0.018, 0.014),
    seed=0,
)
def test_every_life_obeys_the_budget_and_the_labor_condition(seed, **drawn):
    """These hold on any grid, even one that the audit of saving rightly calls too coarse.

    With elastic hours and a large fixed cost, as in the example, to satisfy it takes some 30 times
    as many nodes. It has tests of its own, and is off here.
    """
    psi0 = np.log(12) + drawn["theta"] * np.log(800) - drawn["phi"] * np.log(10_000)
    model = lifecycle.ParticipationModel(
        **drawn,
        psi0=psi0,
        childcare_price=200,
        wage_ratio=0.7,
        working_quarters=10,
        retired_quarters=2,
        shares=(0, 1, 0),
    )
    solution = model.solve(savings=60, max_savings=200_000)
    with mock.patch.object(inspect.getmodule(solution), "require_adequate"):
        lives = solution.simulate(60, seed=seed)
    c, hours, wage, children = lives.consumption, lives.hours, lives.wage, lives.children
    cost = model.fixed_cost + 200 * (lives.age >= 23)
    saved = lives.assets + lives.husband_income + wage * hours - cost * (hours > 0) - c
    np.testing.assert_allclose(1.015**0.25 * saved[:, :-1], lives.assets[:, 1:], atol=1e-6)
    np.testing.assert_allclose(saved[:, -1], 0, atol=1e-6)
    assert saved.min() >= -model.borrowing - 1e-6 and (c > 0).all() and not hours[:, 10:].any()

    log_odds = psi0 - 0.234 * np.log(2 + children.sum(2)) + children @ [0.138, 0.023, -0.001]
    mrs = np.exp(log_odds) * c**model.phi / (H - hours) ** model.theta
    np.testing.assert_allclose(mrs[hours > 5], wage[hours > 5], rtol=1e-3)
    assert (mrs[hours == 5] >= 0.999 * wage[hours == 5]).all()
    assert not ((hours > 0) & (hours < 5)).any()
