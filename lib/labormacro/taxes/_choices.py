"""What given people choose."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from labormacro._arguments import Array, finite_array, nonnegative_array, number
from labormacro._labels import require_same_labels
from labormacro._limits import require_room
from labormacro._progress import blocks, working
from labormacro.taxes._budget import Budget
from labormacro.taxes._tastes import BoxCox, Frontier

_GOLDEN = (np.sqrt(5) - 1) / 2


def logarithms(name: str, value: ArrayLike) -> Array:
    logs = finite_array(name, value)
    if (abs(logs) > 700).any():
        raise ValueError(f"{name}={abs(logs).max():g} is too large. Give the logarithm of kappa.")
    return logs


def people(
    tastes: BoxCox, budgets: dict[str, Budget], wage: ArrayLike, **log_taste: ArrayLike
) -> tuple[Array, Array]:
    """Wages and log tastes, checked against the ``budgets`` and broadcast over all of them."""
    ((name, taste),) = log_taste.items()
    wages, logs = nonnegative_array("wage", wage), logarithms(name, taste)
    try:
        shape = np.broadcast(wages, logs).shape
    except ValueError:
        raise ValueError(
            f"The inputs do not fit together: wage has shape {wages.shape}, {name} has shape "
            f"{logs.shape}."
        ) from None
    labels = {key: getattr(budget, "_labels", None) for key, budget in budgets.items()}
    require_same_labels(**labels, wage=wage, **log_taste)
    require_room(10, *shape, **{f"wage * {name}": shape})
    for budget in budgets.values():
        (frontier := Frontier(tastes, budget, np.broadcast_to(wages, shape))).require_subsistence()
        shape = np.shape(frontier.unit)
    return np.broadcast_to(wages, shape), np.broadcast_to(logs, shape)


def maximize(function: Callable[[Array], Array], grid: Array) -> tuple[Array, Array]:
    """Each person's best hours and their value: the best grid point, then a search beside it.

    SciPy's elementwise search would blur the kinks and the zero, on which people bunch.
    """

    def value(hours: Array) -> Array:
        found = function(hours)
        return np.where(np.isnan(found), -np.inf, found)

    values = value(grid)
    best, most = np.take_along_axis(grid, values.argmax(axis=0)[None], 0)[0], values.max(axis=0)
    low = np.where(grid < best, grid, 0).max(axis=0)
    high = np.where(grid > best, grid, grid[-1]).min(axis=0)
    for _ in range(34):
        inner = np.array([high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)])
        first, second = value(inner)
        low, high = np.where(first < second, [inner[0], high], [low, inner[1]])
    refined = (low + high) / 2
    # A gain within rounding must not move anyone off zero or off a kink.
    better = ((found := value(refined)) > most) & ~np.isclose(found, most, rtol=1e-14, atol=1e-14)
    return np.where(better, refined, best), np.maximum(found, most)


def in_blocks(budget: Budget, *columns: Array) -> Iterator[tuple[Budget, list[Array]]]:
    """The flattened columns, a thousand rows at a time, each with its budget."""
    shape, size = np.broadcast(budget._base, *columns).shape, budget._base.size
    owner = np.broadcast_to(np.arange(size).reshape(budget._base.shape), shape)
    for rows in blocks(owner.size, 1000, "Choosing hours"):
        parts = [np.broadcast_to(column, shape).flat[rows] for column in columns]
        yield budget._for(owner.flat[rows], size), parts


def choose(frontier: Frontier, log_taste: Array) -> tuple[Array, Array]:
    """The best hours, and their utility in the frontier's units."""
    kappa = np.exp(log_taste - frontier.shift)

    def utility(hours: Array) -> Array:
        goods, leisure = frontier.point(hours)
        return np.asarray(goods + kappa * leisure)

    return maximize(utility, frontier.grid(200))


@working("Choosing hours")
def best_hours(tastes: BoxCox, budget: Budget, *, wage: ArrayLike, log_taste: ArrayLike) -> Array:
    r"""The hours that maximize utility, for each wage and ``log(kappa)``. Arrays broadcast.

    With logarithms and no tax, they are :math:`n = (H - \kappa y / w) / (1 + \kappa)`, or zero.

    >>> tastes = BoxCox(alpha1=0, alpha2=0, max_hours=100)
    >>> best_hours(tastes, Budget(base=40), wage=[0.1, 1], log_taste=0).round(3)
    array([ 0., 30.])
    """
    wages, logs = people(tastes, {"budget": budget}, wage, log_taste=log_taste)
    with np.errstate(all="ignore"):
        parts = [
            choose(Frontier(tastes, b, w), k)[0] for b, (w, k) in in_blocks(budget, wages, logs)
        ]
    return np.concatenate(parts).reshape(wages.shape)[()]


def entry_cutoff(frontier: Frontier) -> Array:
    """The log taste below which a person works: the steepest chord from zero hours."""
    zero = np.zeros_like(frontier.unit)
    start = frontier.point(zero)

    def chord(hours: Array) -> Array:
        goods, leisure = frontier.point(hours)
        slope = np.where(leisure < start[1], (goods - start[0]) / (start[1] - leisure), np.inf)
        apart = (goods > start[0]) & (hours > 1e-5 * frontier.tastes.max_hours)
        return np.where(apart, np.log(slope), -np.inf)

    best = maximize(chord, frontier.grid(200))[1] + frontier.shift
    # Someone who starts below subsistence works, even at a wage that cannot lift her above it.
    return np.where(frontier.spare_at_zero < 0, np.inf, np.maximum(best, frontier.g(zero)[0]))


@working("Choosing hours")
def participation(
    tastes: BoxCox,
    budget: Budget,
    *,
    wage: ArrayLike,
    taste_mean: ArrayLike,
    taste_sd: float,
    wage_sd: float = 0,
    correlation: float = 0,
) -> Array:
    """The probability of working, when log tastes and log wages are jointly normal.

    At a given wage it is :math:`F(G(0))`, in the terms of :func:`hours_distribution`.
    ``wage`` is the median, and ``wage_sd`` the standard deviation of its logarithm. The paper's
    three formulas are the cases of a given wage, of wages drawn independently, and of a
    ``correlation`` with the taste for leisure. Unlike them, this is also right when the best
    first job is not a small one. It integrates over wages at 40 Gauss-Hermite points.

    >>> tastes = BoxCox(alpha1=0, alpha2=0, max_hours=100)
    >>> float(participation(tastes, Budget(base=100), wage=1, taste_mean=0, taste_sd=1).round(6))
    0.5
    """
    wages, means = people(tastes, {"budget": budget}, wage, taste_mean=taste_mean)
    sd, spread = number("taste_sd", taste_sd, above=0), number("wage_sd", wage_sd, at_least=0)
    rho = number("correlation", correlation, above=-1, below=1) * (spread > 0)
    nodes, weights = np.polynomial.hermite_e.hermegauss(40 if spread else 1)
    nodes = nodes.reshape(-1, *[1] * wages.ndim)
    columns = wages * np.exp(spread * nodes), means + rho * sd * nodes
    with np.errstate(all="ignore"):
        gaps = [
            entry_cutoff(Frontier(tastes, b, w)) - m for b, (w, m) in in_blocks(budget, *columns)
        ]
    shares = ndtr(np.concatenate(gaps) / (sd * np.sqrt(1 - rho**2))).reshape(len(weights), -1)
    return (weights @ shares / weights.sum()).reshape(wages.shape)[()]  # type: ignore[no-any-return]
