"""From a utility's expression to NumPy functions for it and its derivatives."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from labormacro._arguments import Array
from labormacro.preferences._symbols import c, derivative, n


@lru_cache(maxsize=256)
def derivatives(u: sp.Expr) -> tuple[sp.Expr, ...]:
    """u, u_c, u_n, u_cc, u_cn and u_nn."""
    u_c, u_n = derivative(u, c), derivative(u, n)
    return u, u_c, u_n, derivative(u_c, c), derivative(u_c, n), derivative(u_n, n)


@lru_cache(maxsize=256)
def _compiled(u: sp.Expr, symbols: tuple[sp.Symbol, ...], count: int) -> Callable[..., Any]:
    outputs = [*derivatives(u)[:count], *_poles(u)]
    return sp.lambdify((c, n, *symbols), outputs, ["scipy", "numpy"], cse=True)  # type: ignore[no-any-return]


def _poles(u: sp.Expr) -> list[sp.Expr]:
    """What must stay positive though NumPy would not object, as ``c - n**2`` in ``1 / (n**2 - c)``.

    The side of a pole that counts is the one with plenty of consumption and leisure.
    """
    plenty = {c: sp.Integer(10**12), n: sp.Rational(1, 10**12)}
    return [
        power.base * sp.sign(power.base.xreplace(plenty))
        for power in sorted(u.atoms(sp.Pow), key=sp.default_sort_key)
        if power.base.has(c) and not power.base.is_positive and not power.exp.is_nonnegative
    ]


@lru_cache(maxsize=64)
def _in_any_range(u: sp.Expr, values: tuple[tuple[sp.Symbol, float], ...]) -> Callable[..., Any]:
    numbers = {symbol: sp.Float(value) for symbol, value in values}
    slopes = [part.xreplace(numbers).doit() for part in derivatives(u)]
    return sp.lambdify((c, n), slopes, "mpmath", cse=True)  # type: ignore[no-any-return]


def wide_slopes(
    u: sp.Expr, parameters: dict[sp.Symbol, float], consumption: float, hours: float
) -> list[Any]:
    """:func:`derivatives` in mpmath's numbers, which can hold a slope such as ``0.01**500``."""
    function = _in_any_range(u, tuple(parameters.items()))
    return [mpmath.re(x) for x in function(mpmath.mpf(consumption), mpmath.mpf(hours))]


def rescaled_slopes(
    u: sp.Expr, parameters: dict[sp.Symbol, float], consumption: float, hours: float
) -> Array:
    """The same as floats, with their signs and their concavity kept, but sizes near one."""
    slopes = wide_slopes(u, parameters, consumption, hours)
    _, _, _, u_cc, u_cn, u_nn = slopes
    rescaled = [mpmath.sign(slope) for slope in slopes]
    if u_cc * u_nn:
        rescaled[4] = u_cn / mpmath.sqrt(abs(u_cc * u_nn))
    return np.array(rescaled, float)


def evaluate(
    u: sp.Expr, parameters: dict[sp.Symbol, float], consumption: Array, hours: Array, count: int
) -> Array:
    """The first ``count`` of :func:`derivatives`, stacked, with NaN where u is not defined."""
    function = _compiled(u, tuple(parameters), count)
    stacked = np.empty((count, *np.broadcast(consumption, hours).shape))
    with np.errstate(all="ignore"):
        # NumPy floats, which give NaN where Python's would raise or turn complex.
        results = function(consumption, hours, *map(np.float64, parameters.values()))
    for row in range(count):
        stacked[row] = results[row]
    outside = np.isnan(stacked[0])
    for pole in results[count:]:
        outside = outside | (pole < 0)
    return np.where(outside, np.nan, stacked) if np.count_nonzero(outside) else stacked
