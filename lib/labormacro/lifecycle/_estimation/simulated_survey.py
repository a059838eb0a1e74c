"""Simulated repeated cross-sections, on which an estimator can be held against the truth."""

import numpy as np
import pandas as pd

from labormacro._arguments import Array, Seed, generator, number
from labormacro._limits import count
from labormacro._progress import blocks, working

# Attanasio, Levell, Low and Sánchez-Marcos (2015), Tables 2 and 3.
PHI, THETA, GAMMA, ENDOWMENT = 0.43, 0.87, 2.64, 1250.0
PSI_KIDS, PI_KIDS = 0.138, 0.353
# Levels that put consumption, hours and wages roughly at the means of their Table 1.
_TASTE, _LOG_WAGE, _LOG_LAMBDA, _RATE = 4.69, 2.6, -15.45, 0.004
_COHORTS, _MARKETS = 9, 16


@working("Simulating")
def simulate_survey(
    *,
    households: int = 27_500,
    quarters: int = 96,
    taste_sd: float = 0.25,
    everyone_works: bool = False,
    fixed_cost: float = 0,
    seed: Seed = 0,
) -> pd.DataFrame:
    """A simulated survey that sees each household once, in one of 9 cohorts and 16 labor markets.

    Utility is ``exp(0.353 * kids)`` times ``nonseparable(phi=0.43, theta=0.87, gamma=2.64)``, with
    1,250 hours a quarter and ``log((1 - alpha) / alpha) = 4.69 + 0.138 * kids + chi``. The taste
    ``chi`` is normal with standard deviation ``taste_sd``, and independent of all else.

    No dynamic program is solved. In each cohort the mean of ``log(lambda)``, the log marginal
    utility of wealth, follows the Euler equation: it changes by a constant, less the interest
    ``rate``, plus news. Markets have wage and wealth shocks of their own, and higher log earnings
    of the ``husband`` lower ``lambda``. Each household then maximizes ``u - lambda * spending``,
    net of the wife's pay. Working costs ``fixed_cost * commute**2`` dollars a quarter, where
    ``commute`` is uniform from 0 to 2. With ``everyone_works`` there is no limit on leisure, and so
    no selection.

    The other columns are ``quarter``, ``year``, ``cohort``, ``market``, ``works``, ``wage``
    (missing unless she works), ``leisure`` and ``consumption``. Two more hold what no real survey
    shows: ``true_chi`` and ``true_log_lambda``.

    >>> survey = simulate_survey(households=1000, seed=0)
    >>> bool(survey.wage.count() == survey.works.sum() < len(survey))
    True
    """
    households = count("households", households, minimum=1)
    quarters = count("quarters", quarters, minimum=1)
    taste_sd = number("taste_sd", taste_sd, at_least=0, at_most=1)
    fixed_cost = number("fixed_cost", fixed_cost, at_least=0)
    if everyone_works and fixed_cost:
        raise ValueError(f"fixed_cost={fixed_cost:g} would stop some from working. Leave it at 0.")
    rng = generator(seed)

    rate = _RATE + _persistent(rng, (quarters, 1), 0.9, 0.006)
    news = rng.normal(0, 0.005, (quarters, 1)) + rng.normal(0, 0.005, (quarters, _COHORTS))
    cohort_lambda = np.cumsum(_RATE - rate + news, axis=0)
    market_lambda = np.cumsum(rng.normal(0, 0.02, (quarters, _MARKETS)), axis=0)
    cohort_wage = _persistent(rng, (quarters, _COHORTS), 0.9, 0.05)
    market_wage = _persistent(rng, (quarters, _MARKETS), 0.95, 0.1)
    market_wage += _persistent(rng, (quarters, 1), 0.9, 0.03)

    quarter, cohort, market = (
        rng.integers(kinds, size=households) for kinds in (quarters, _COHORTS, _MARKETS)
    )
    since_peak = quarter / quarters - (cohort + 0.5) / _COHORTS  # each cohort's births peak in turn
    kids = (rng.random(households) < 0.4 * np.exp(-25 * since_peak**2)).astype(int)
    husband, commute = rng.normal(0, 0.45, households), rng.uniform(0, 2, households)
    chi = rng.normal(0, taste_sd, households)
    log_wage = rng.normal(_LOG_WAGE, 0.3, households)
    log_wage += cohort_wage[quarter, cohort] + market_wage[quarter, market]
    log_lambda = rng.normal(_LOG_LAMBDA, 0.15, households) - 0.3 * husband
    log_lambda += cohort_lambda[quarter, cohort] + market_lambda[quarter, market]

    wage, taste = np.exp(log_wage), _TASTE + PSI_KIDS * kids + chi
    problem, limit = (log_lambda - PI_KIDS * kids, log_wage, taste), np.log(ENDOWMENT)
    consumption, leisure, value = _demands(*problem, -np.inf, np.inf if everyone_works else limit)
    works = np.full(households, True) if everyone_works else leisure < np.exp(limit)
    if fixed_cost:
        at_home, _, home_value = _demands(*problem, limit, limit)
        works &= value - home_value > fixed_cost * commute**2
        consumption = np.where(works, consumption, at_home)

    return pd.DataFrame(
        {
            "quarter": quarter,
            "year": quarter // 4,
            "cohort": cohort,
            "market": market,
            "rate": rate[quarter, 0],
            "kids": kids,
            "husband": husband,
            "commute": commute,
            "works": works,
            "wage": np.where(works, wage, np.nan),
            "leisure": np.where(works, leisure, ENDOWMENT),
            "consumption": consumption,
            "true_chi": chi,
            "true_log_lambda": log_lambda,
        },
        copy=False,
    )


def _persistent(rng: np.random.Generator, shape: tuple[int, int], rho: float, sd: float) -> Array:
    """Stationary AR(1) series, one in each column."""
    series = rng.normal(0, sd, shape)
    for t in range(1, len(series)):
        series[t] = rho * series[t - 1] + np.sqrt(1 - rho**2) * series[t]
    return series


def _demands(
    log_lambda: Array, log_wage: Array, taste: Array, least: float, most: float
) -> tuple[Array, Array, Array]:
    """Consumption, leisure with its log between two bounds, and their net value in dollars."""
    parts = [
        _search(log_lambda[rows], log_wage[rows], taste[rows], least, most)
        for rows in blocks(len(taste), 50_000, "Solving households")
    ]
    consumption, leisure, value = np.concatenate(parts, axis=1)
    return consumption, leisure, value


def _search(
    log_lambda: Array, log_wage: Array, taste: Array, least: float, most: float
) -> tuple[Array, Array, Array]:
    alpha = 1 / (1 + np.exp(taste))
    target, log_c = log_lambda - np.log(alpha), np.full(len(taste), 9.0)
    for _ in range(50):
        wanted = (taste + PHI * log_c - log_wage) / THETA
        log_l = wanted.clip(least, most)
        goods, rest = alpha * np.exp((1 - PHI) * log_c), (1 - alpha) * np.exp((1 - THETA) * log_l)
        bundle = (goods - alpha) / (1 - PHI) + (rest - 1 + alpha) / (1 - THETA)
        slope = PHI + GAMMA * (goods + (log_l == wanted) * rest * PHI / THETA) / bundle
        step = (GAMMA * np.log(bundle) + PHI * log_c + target) / slope
        if abs(step).max() < 1e-11:
            consumption, leisure = np.exp(log_c), np.exp(log_l)
            utility = bundle ** (1 - GAMMA) / (1 - GAMMA) / np.exp(log_lambda)
            return consumption, leisure, utility - consumption - np.exp(log_wage) * leisure
        log_c -= step
    raise RuntimeError(
        f"The demands did not converge: log consumption is off by {abs(step).max():.1e}. "
        "Try fewer quarters, over which wealth drifts less far."
    )
