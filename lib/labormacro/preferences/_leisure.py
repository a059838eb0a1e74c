"""Three forms for the utility of leisure, with one unit of time."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from labormacro._arguments import Array, finite_array, make_fields_plain
from labormacro.preferences import _symbols as s
from labormacro.preferences._numeric import wide_slopes
from labormacro.preferences._symbols import box_cox, c, n
from labormacro.preferences._utility import Utility


@dataclass(frozen=True, kw_only=True)
class Leisure:
    """What :class:`CRRA`, :class:`CFE` and :class:`Ellipse` share: each is ``chi * v(leisure)``.

    >>> CRRA(chi=1, eta=2).frisch(hours=[0.25, 0.5])  # (1 - hours) / (eta * hours)
    array([1.5, 0.5])
    """

    chi: float
    """The weight on leisure, above zero."""

    _term: ClassVar[sp.Expr]
    _curvature: ClassVar[sp.Symbol]

    def __post_init__(self) -> None:
        make_fields_plain(self)
        _ = self._utility  # refuses parameters that are out of range

    @cached_property
    def _utility(self) -> Utility:
        return separable(self, gamma=1)

    def value(self, *, leisure: ArrayLike) -> Array:
        """``chi * v``, for leisure between zero and one."""
        return self._utility.value(1, 1 - _share("leisure", leisure))

    def marginal(self, *, leisure: ArrayLike) -> Array:
        """``chi * v'``, the marginal utility of leisure."""
        return self._utility.marginal_leisure(1, 1 - _share("leisure", leisure))

    def frisch(self, *, hours: ArrayLike) -> Array:
        """The Frisch elasticity of hours, ``-v' / (hours * v'')``, strictly between the corners."""
        work = _share("hours", hours)
        _, _, u_n, _, _, u_nn = self._utility._evaluate(np.ones(()), work)
        with np.errstate(all="ignore"):
            elasticity: Array = np.array(abs(u_n / (work * u_nn)))
        for i in np.flatnonzero((abs(u_n) < np.finfo(float).tiny) & (work > 0) & (work < 1)):
            u = self._utility
            _, _, slope, _, _, bend = wide_slopes(u.expression, u.parameters, 1, work.flat[i])
            elasticity.flat[i] = abs(slope / (work.flat[i] * bend))
        if (corner := np.isnan(elasticity) | (work == 0) | (work == 1)).any():
            raise ValueError(f"hours={work[corner][0]:g} is too near a corner. Move inside (0, 1).")
        return elasticity[()]


@dataclass(frozen=True, kw_only=True)
class CRRA(Leisure):
    """Constant relative risk aversion: ``v = (leisure**(1 - eta) - 1) / (1 - eta)``.

    >>> CRRA(chi=2, eta=1).marginal(leisure=[0.25, 1])
    array([8., 2.])
    """

    eta: float
    """The curvature, zero or more. One gives the logarithm."""

    _term: ClassVar[sp.Expr] = s.chi * box_cox(1 - n, 1 - s.eta)
    _curvature: ClassVar[sp.Symbol] = s.eta


@dataclass(frozen=True, kw_only=True)
class CFE(Leisure):
    """A constant Frisch elasticity: ``v = -hours**(1 + 1/theta) / (1 + 1/theta)``.

    >>> CFE(chi=1, theta=0.5).frisch(hours=[0.2, 0.8])
    array([0.5, 0.5])
    """

    theta: float
    """The Frisch elasticity, above zero."""

    _term: ClassVar[sp.Expr] = -s.chi * n ** (1 + 1 / s.theta) / (1 + 1 / s.theta)
    _curvature: ClassVar[sp.Symbol] = s.theta


@dataclass(frozen=True, kw_only=True)
class Ellipse(Leisure):
    """Evans and Phillips's ellipse, ``v = (1 - hours**mu)**(1/mu)``, which has no corners.

    >>> Ellipse(chi=1, mu=2).value(leisure=[0.4, 1])  # the unit circle, at hours of 0.6 and 0
    array([0.8, 1. ])
    """

    mu: float
    """The curvature, above one."""

    _term: ClassVar[sp.Expr] = s.chi * (1 - n**s.mu) ** (1 / s.mu)
    _curvature: ClassVar[sp.Symbol] = s.mu


def separable_expression(form: type[Leisure]) -> sp.Expr:
    return box_cox(c, 1 - s.gamma) + form._term


def separable(leisure: Leisure, *, gamma: float) -> Utility:
    """The utility ``(c**(1 - gamma) - 1) / (1 - gamma) + chi * v(1 - n)``.

    >>> float(separable(CFE(chi=1, theta=0.5), gamma=2).mrs(consumption=2, hours=0.5))
    1.0
    """
    require_leisure("leisure", leisure)
    curvature = leisure._curvature
    return Utility(
        separable_expression(type(leisure)),
        parameters={
            s.gamma: gamma,
            s.chi: leisure.chi,
            curvature: getattr(leisure, str(curvature)),
        },
        where={s.mu: (1, sp.oo)},
    )


def require_leisure(name: str, value: object) -> None:
    if not isinstance(value, Leisure):
        raise ValueError(f"{name}={value!r} must be a CRRA, CFE or Ellipse, with its parameters.")


def _share(name: str, value: ArrayLike) -> Array:
    share = finite_array(name, value)
    if (outside := (share < 0) | (share > 1)).any():
        raise ValueError(f"{name}={share[outside][0]:g} must be a share of time, from 0 to 1.")
    return share
