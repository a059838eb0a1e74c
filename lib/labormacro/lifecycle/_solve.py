"""The household's problem: its inputs, its solution and the checks on both."""

from contextlib import nullcontext
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from labormacro._arguments import Array, finite_array, nonnegative_array, number
from labormacro._compile import compiled
from labormacro._labels import require_same_labels, require_time_order
from labormacro._limits import require_room
from labormacro._progress import blocks, working
from labormacro.lifecycle import _audit
from labormacro.lifecycle._closed_form import closed_form, solve_closed_form
from labormacro.lifecycle._general import solve_general, typical_choice
from labormacro.lifecycle._results import Choice, Plan
from labormacro.preferences import Utility

_TOLERANCE = 1e-10
# Households are solved in blocks of about this many ages in all, to fit the processor's cache.
_BLOCK = 16_000


def solve(
    utility: Utility,
    *,
    ability: ArrayLike,
    wage: ArrayLike,
    r: float,
    beta: float,
    income: ArrayLike = 0,
) -> Plan:
    """The plan that maximizes the sum of ``beta**(s - 1) * u(c[s], n[s])`` over ages ``s``.

    The budget is ``c[s] + b[s + 1] = (1 + r) * b[s] + wage * ability[s] * n[s] + income[s]``.
    The household borrows freely, starts and ends with no assets, and works between zero hours
    and its endowment.

    ``ability``, ``wage`` and ``income`` broadcast, with ages along the last axis. For many
    households, give any of them a row for each, as in ``wage=[[1], [2], [3]]``. ``r`` is the net
    interest rate for one period.

    Utilities from ``separable``, ``log_power`` and ``crra_power`` use formulas for hours, in code
    that is compiled on first use. Any other is solved numerically, and must be increasing and
    strictly concave at the plan.

    >>> from labormacro import preferences as pref
    >>> u = pref.separable(pref.CRRA(chi=1, eta=1), gamma=1)
    >>> plan = solve(u, ability=[1, 2, 0.5], wage=1, r=0, beta=1)
    >>> plan.hours.round(3), plan.assets.round(3)
    (array([0.4, 0.7, 0. ]), array([ 0. , -0.2,  0.6,  0. ]))
    """
    inputs = {
        "ability": nonnegative_array("ability", ability),
        "wage": nonnegative_array("wage", wage),
        "income": finite_array("income", income),
    }
    shape = _common_shape(inputs, "Ages run along the last axis, and each household has a row.")
    require_time_order("the ages", require_same_labels(ability=ability, wage=wage, income=income))
    if not shape:
        raise ValueError(f"ability={ability!r} must be a list with one value for each age.")
    wages, other = np.empty(shape), np.empty(shape)
    wages[...], other[...] = inputs["ability"] * inputs["wage"], inputs["income"]
    r = number("r", r, above=-1, advice="It is a net rate: write 4% as 0.04.")
    beta = number("beta", beta, above=0, at_most=2, advice="It is a factor, such as 0.96.")
    return _solve(utility, wages, other, r, beta)


def one_period(utility: Utility, *, wage: ArrayLike, income: ArrayLike = 0) -> Choice:
    """The choice that maximizes ``u(c, n)`` when ``c = wage * n + income``. Arrays broadcast.

    >>> from labormacro import preferences as pref
    >>> u = pref.separable(pref.CRRA(chi=1, eta=1), gamma=1)
    >>> one_period(u, wage=[1, 4], income=2).hours.round(3)
    array([0.  , 0.25])
    """
    inputs = {"wage": nonnegative_array("wage", wage), "income": finite_array("income", income)}
    shape = _common_shape(inputs, "Give one value of each, or one for each household.")
    require_same_labels(wage=wage, income=income)
    wages, other = (np.broadcast_to(x, shape)[..., None].copy() for x in inputs.values())
    fields = vars(_solve(utility, wages, other, r=0.0, beta=1.0))
    arrays = {name: x for name, x in fields.items() if name not in ("assets", "residuals")}
    shaped = {name: x.reshape(shape)[()] for name, x in arrays.items()}
    return Choice(**shaped, residuals=fields["residuals"])


def _common_shape(inputs: dict[str, Array], advice: str) -> tuple[int, ...]:
    try:
        together = np.broadcast(*inputs.values())
    except ValueError:
        together = None
    if together is not None and together.size:
        require_room(8, together.size, **{" * ".join(inputs): together.shape})
        return together.shape
    shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in inputs.items())
    raise ValueError(f"The inputs are empty or do not fit together: {shapes}. {advice}")


def _solve(utility: Utility, wages: Array, income: Array, r: float, beta: float) -> Plan:
    if not isinstance(utility, Utility):
        raise ValueError(
            f"utility={utility!r} must be a Utility, such as pref.separable(leisure, gamma=2)."
        )
    *households, ages = wages.shape
    wages, income = wages.reshape(-1, ages), income.reshape(-1, ages)
    paths, assets = np.empty((5, *wages.shape)), np.zeros((len(wages), ages + 1))
    lifetime, errors = np.empty(len(wages)), np.zeros((3, len(wages)))
    formula, rows, top = closed_form(utility), max(1, _BLOCK // ages), utility.endowment

    # A formula on one block is over sooner than a progress bar could be set up.
    quick = formula and len(wages) <= rows
    with np.errstate(all="ignore"), nullcontext() if quick else working("Solving"):
        prices, tilt, wealth, poorest, most = _present_values(wages, income, r, beta, top)
        if most <= 0:
            who = f"Household {poorest}" if len(wages) > 1 else "The household"
            raise ValueError(
                f"{who} cannot afford to consume: full-time work and other income are together "
                f"worth {most:.6g}. Raise wage, ability or income."
            )
        for block in blocks(len(wages), rows, "Solving households"):
            first = block.start
            problem = wages[block], wealth[block], prices, tilt
            consumption, hours, log_multiplier = (
                solve_closed_form(formula, *problem)
                if formula
                else solve_general(utility, *problem)
            )
            paths[0, block], paths[1, block] = consumption, hours
            slopes = utility._evaluate(consumption, _audit.hours_around(hours, top), 3)
            setting, results = (
                (wages, income, tilt, r, beta, top),
                (paths, assets, lifetime, errors),
            )
            if not _audit.complete(slopes, log_multiplier, first, setting, results) < _TOLERANCE:
                _explain_failure(utility, *problem[:3], paths[:2, block], errors[:, block], first)
            if not formula:
                _audit.require_concave_at(utility, consumption, hours)
                pay = paths[2, block] * wages[block]
                _audit.require_no_better_hours(utility, consumption, hours, pay)

    paths = paths.reshape(5, *households, ages)
    euler_error, labor_error, budget_error = errors.max(axis=1).tolist()
    return Plan(
        consumption=paths[0],
        hours=paths[1],
        budget_multiplier=paths[2],
        zero_hours_multiplier=paths[3],
        full_hours_multiplier=paths[4],
        assets=assets.reshape(*households, ages + 1),
        utility=lifetime.reshape(households)[()],
        residuals={"consumption": euler_error, "hours": labor_error, "budget": budget_error},
    )


@compiled
def _present_values(
    wages: Array, income: Array, r: float, beta: float, top: float
) -> tuple[Array, Array, Array, int, float]:
    """Each age's price and log marginal utility, relative to the first; the value of each
    household's other income; and the household that can afford least, with that amount.
    """
    households, ages = wages.shape
    prices, tilt, wealth = np.empty(ages), np.empty(ages), np.zeros(households)
    for s in range(ages):
        prices[s], tilt[s] = (1 + r) ** -float(s), -np.log(beta * (1 + r)) * s
    poorest, least = 0, np.inf
    for h in range(households):
        pay = 0.0
        for s in range(ages):
            wealth[h] += prices[s] * income[h, s]
            pay += prices[s] * wages[h, s]
        if pay * top + wealth[h] < least:
            poorest, least = h, pay * top + wealth[h]
    return prices, tilt, wealth, poorest, least


def _explain_failure(
    utility: Utility,
    wages: Array,
    wealth: Array,
    prices: Array,
    plans: Array,
    errors: Array,
    offset: int,
) -> NoReturn:
    """Blame the utility if it is at fault on the household's budget, and otherwise the solver."""
    worst = np.nan_to_num(errors, nan=np.inf).max(axis=0).argmax(keepdims=True)
    consumption, hours, _ = typical_choice(utility, wages[worst], wealth[worst], prices)
    if consumption[0] > 0:
        utility._require_well_behaved(consumption, hours)
        everywhere = np.linspace(0.02, 0.98, 49) * utility.endowment
        defined = ~np.isnan(utility._evaluate(consumption, everywhere, 1)[0])
        utility._require_well_behaved(consumption, everywhere[defined])
    goods, work = plans[:, worst[0]]
    further = np.minimum(work + 1e-8 * utility.endowment, utility.endowment)
    if (
        edge := np.isnan(utility._evaluate(goods * (1 - 1e-8), further, 1)[0]) & (goods >= 0)
    ).any():
        raise ValueError(
            f"The plan of household {offset + worst[0]} runs into the edge of the utility's "
            f"domain: it is not defined beyond consumption={goods[edge][0]:.6g}, "
            f"hours={work[edge][0]:.6g}. Change its parameters, the wage or income."
        )
    euler, labor, budget = errors[:, worst[0]]
    raise RuntimeError(
        f"No plan was found for household {offset + worst[0]}: the relative errors are {euler:.1e} "
        f"for consumption, {labor:.1e} for hours and {budget:.1e} for the budget, against a "
        f"tolerance of {_TOLERANCE:g}. The plan may be beyond floating point: "
        "try fewer ages, beta * (1 + r) nearer to one, or other units."
    )
