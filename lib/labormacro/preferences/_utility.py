"""One utility function, written once."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp
from numpy.typing import ArrayLike
from sympy.core.function import AppliedUndef

from labormacro._arguments import Array, listed, nonnegative_array, number, one_of
from labormacro._labels import require_same_labels
from labormacro.checks._domain import Ranges
from labormacro.preferences._curvature import elasticities, first_flaw
from labormacro.preferences._inada import InadaReport, inada_report
from labormacro.preferences._numeric import derivatives, evaluate, rescaled_slopes
from labormacro.preferences._ranges import allowed_value
from labormacro.preferences._symbols import c, n


class Utility:
    """Utility in one period, as a SymPy expression in consumption ``c`` and hours ``n``.

    Parameters
    ----------
    parameters
        A value for every other symbol. Values can change with no new differentiation.
    where
        Open intervals for parameters, beyond their symbols' own assumptions, such as
        ``{alpha: (0, 1)}``.
    endowment
        The time available, so that leisure is ``endowment - n``.

    Examples
    --------
    >>> chi = sp.Symbol("chi", positive=True)
    >>> u = Utility(sp.log(c) - chi * n**3, parameters={chi: 2})
    >>> u.u_n
    -3*chi*n**2
    >>> u.mrs(consumption=[1, 2], hours=0.5)
    array([1.5, 3. ])
    """

    __slots__ = ("_endowment", "_expression", "_parameters", "_where")

    def __init__(
        self,
        expression: Any,
        *,
        parameters: Mapping[sp.Symbol, float] | None = None,
        where: Ranges | None = None,
        endowment: float = 1,
    ) -> None:
        self._where = dict(where or {})
        self._parameters = {
            symbol: allowed_value(symbol, value, self._where)
            for symbol, value in (parameters or {}).items()
        }
        self._expression = _checked(expression, self._parameters)
        self._endowment = number("endowment", endowment, above=0)

    @property
    def expression(self) -> sp.Expr:
        """The formula, with its parameters as symbols."""
        return self._expression

    @property
    def parameters(self) -> dict[sp.Symbol, float]:
        """The parameters' values, ready for ``expression.subs``."""
        return dict(self._parameters)

    @property
    def endowment(self) -> float:
        """The most hours that can be worked."""
        return self._endowment

    @property
    def u_c(self) -> sp.Expr:
        """The formula for the derivative in consumption."""
        return derivatives(self._expression)[1]

    @property
    def u_n(self) -> sp.Expr:
        """The derivative in hours, which is minus the marginal utility of leisure."""
        return derivatives(self._expression)[2]

    def with_parameters(self, **values: float) -> "Utility":
        """A copy with the named parameters changed, as in ``u.with_parameters(chi=3)``."""
        symbols = {symbol.name: symbol for symbol in self._parameters}
        for name in values:
            one_of("parameter", name, symbols)
        changed = self._parameters | {symbols[name]: value for name, value in values.items()}
        return Utility(
            self._expression, parameters=changed, where=self._where, endowment=self._endowment
        )

    def value(self, consumption: ArrayLike, hours: ArrayLike) -> Array:
        """Utility. Here and in the next three methods, arrays broadcast."""
        return self._defined(consumption, hours, 1)[0]  # type: ignore[no-any-return]

    def marginal_consumption(self, consumption: ArrayLike, hours: ArrayLike) -> Array:
        """The marginal utility of consumption."""
        return self._defined(consumption, hours, 2)[1]  # type: ignore[no-any-return]

    def marginal_leisure(self, consumption: ArrayLike, hours: ArrayLike) -> Array:
        """The marginal utility of leisure."""
        return 0 - self._defined(consumption, hours, 3)[2]  # type: ignore[no-any-return]

    def mrs(self, consumption: ArrayLike, hours: ArrayLike) -> Array:
        """The marginal rate of substitution: the consumption that makes up for one more hour."""
        _, u_c, u_n = self._defined(consumption, hours, 3)
        with np.errstate(all="ignore"):
            ratio: Array = 0 - u_n / u_c
        if np.isnan(ratio).any():
            raise ValueError("Both marginal utilities are zero or infinite. Move off the corner.")
        return ratio

    def elasticities(self, *, consumption: float, hours: float) -> pd.DataFrame:
        """Wage elasticities at an interior optimum, where the wage equals :meth:`mrs`.

        The rows hold other income (``marshallian``), utility (``hicksian``) or the marginal
        utility of consumption (``frisch``) fixed. The last are infinite where utility is concave
        but not strictly so.

        >>> Utility(sp.log(c) - n**3).elasticities(consumption=1, hours=0.5).round(2)
                     consumption  leisure  hours
        marshallian         0.47    -0.26   0.26
        hicksian            0.16    -0.42   0.42
        frisch              0.00    -0.50   0.50
        """
        consumption = number("consumption", consumption, above=0)
        hours = number("hours", hours, above=0, below=self._endowment)
        slopes = self._defined(consumption, hours, 6)
        if flaw := self._flaw(consumption, hours, strict=False):
            raise ValueError(
                f"Utility {flaw[1]} at {_point(consumption, hours)}, so it has no elasticities "
                "there. Choose another point or other parameters."
            )
        if first_flaw(slopes, strict=False):
            raise ValueError(
                f"At {_point(consumption, hours)}, a slope of this utility is too near zero for "
                "floating point. Choose a point further from the corner, or less curvature."
            )
        return elasticities(slopes, consumption, hours, self._endowment - hours)

    def inada(self) -> InadaReport:
        """Which corners this utility rules out, at its parameters' values and at all values."""
        goods, work = np.logspace(-3, 6, 10)[:, None], self._endowment * np.linspace(0.1, 0.9, 5)
        _, u_c, u_n = self._evaluate(goods, work, 3)
        for name, slope in {"consumption": u_c, "leisure": -u_n}.items():
            if (slope < 0).any() and not (slope > 0).any():
                raise ValueError(
                    f"Utility is not increasing in {name} at any point tried. Check its signs, "
                    "and remember that n is hours of work, not leisure."
                )
        return inada_report(self._expression, self._parameters, self._where, self._endowment)

    def _evaluate(self, consumption: Array, hours: Array, count: int = 6) -> Array:
        """For solvers: u, u_c, u_n, u_cc, u_cn and u_nn, unchecked, and NaN where undefined."""
        return evaluate(self._expression, self._parameters, consumption, hours, count)

    def _require_well_behaved(self, consumption: ArrayLike, hours: ArrayLike) -> None:
        """For models: refuse a utility that is not increasing and strictly concave here."""
        consumption, hours = np.broadcast_arrays(consumption, hours)
        if flaw := self._flaw(consumption, hours, strict=True):
            index, problem = flaw
            raise ValueError(
                f"Utility {problem} at {_point(consumption.flat[index], hours.flat[index])}. "
                "A model needs it increasing and strictly concave in consumption and leisure: "
                "check its signs, or add curvature, as gamma > 0 does in cobb_douglas."
            )

    def _flaw(self, consumption: Any, hours: Any, *, strict: bool) -> tuple[int, str] | None:
        """:func:`first_flaw`, where a slope that only rounds to zero is no flaw."""
        slopes = self._defined(consumption, hours, 6).reshape(6, -1)
        points = np.column_stack([np.ravel(consumption), np.ravel(hours)])
        if not first_flaw(slopes, strict=strict):
            return None
        vanishing = (abs(slopes[[1, 2, 3, 5]]) < np.finfo(float).tiny).any(axis=0)
        for i in np.flatnonzero(vanishing & points.all(axis=1)):
            with suppress(ZeroDivisionError):
                slopes[:, i] = rescaled_slopes(self._expression, self._parameters, *points[i])
            if flaw := first_flaw(slopes[:, i], strict=strict):
                return int(i), flaw[1]
        return first_flaw(slopes, strict=strict)

    def _defined(self, consumption: ArrayLike, hours: ArrayLike, count: int) -> Array:
        require_same_labels(consumption=consumption, hours=hours)
        goods = nonnegative_array("consumption", consumption)
        work = nonnegative_array("hours", hours)
        if (work > self._endowment).any():
            raise ValueError(
                f"hours={work.max():g} is more than the endowment of time, {self._endowment:g}."
            )
        results = self._evaluate(goods, work, count)
        if (undefined := np.isnan(results).any(axis=0)).any():
            goods, work = np.broadcast_arrays(goods, work)
            raise ValueError(
                f"Utility or its slope is not defined at "
                f"{_point(goods[undefined][0], work[undefined][0])}. Every power and logarithm "
                "in it needs a positive argument: try more consumption or fewer hours."
            )
        return results

    def __repr__(self) -> str:
        values = "".join(f", {symbol}={value:.6g}" for symbol, value in self._parameters.items())
        return f"Utility({self._expression.doit()}{values}, endowment={self._endowment:g})"

    def _repr_latex_(self) -> str:
        values = [f"{sp.latex(s)} = {value:.5g}" for s, value in self._parameters.items()]
        lines = [f"u = {sp.latex(self._expression)}", r",\ ".join(values)]
        return r"$$\begin{gathered}" + r" \\ ".join(filter(None, lines)) + r"\end{gathered}$$"


def _point(consumption: Any, hours: Any) -> str:
    return f"consumption={consumption:.6g}, hours={hours:.6g}"


def _checked(expression: Any, parameters: dict[sp.Symbol, float]) -> sp.Expr:
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise ValueError(
            f"expression={expression!r} must be a SymPy expression in preferences.c and "
            "preferences.n, such as sympy.log(pref.c) - pref.n**2."
        )
    if expression.has(sp.IndexedBase):
        raise ValueError(
            f"expression={expression} uses a model's dated variables. Write a utility in "
            "preferences.c and preferences.n."
        )
    # A user's own Symbol("c") is ours, whatever its assumptions.
    known = {symbol.name: symbol for symbol in (*parameters, c, n)}
    if len(known) < len(parameters) + 2:
        raise ValueError(f"parameters={parameters} must have distinct names, other than c and n.")
    expression = expression.xreplace({s: known.get(s.name, s) for s in expression.free_symbols})
    if stray := expression.free_symbols - set(known.values()) | expression.atoms(AppliedUndef):
        raise ValueError(
            f"The utility has {listed(sorted(map(str, stray)))}, with no value. Write it in "
            "consumption c and hours n, and give other symbols in parameters={symbol: value}."
        )
    if not expression.has(c, n):
        raise ValueError(f"expression={expression} has neither consumption c nor hours n in it.")
    if any(part.has(sp.DiracDelta, sp.Derivative) for part in derivatives(expression)):
        raise ValueError(f"expression={expression} has a kink. Give one with two derivatives.")
    for power in expression.atoms(sp.Pow):
        constant_divisor = power.exp.is_negative and not power.base.has(c, n)
        if constant_divisor and sp.sympify(power.base.xreplace(parameters)).is_zero:
            raise ValueError(
                f"The utility divides by {power.base}, which is zero. Where a power becomes "
                "a logarithm, write the logarithm with sympy.log."
            )
    return expression
