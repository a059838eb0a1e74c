"""Making one utility of leisure imitate another."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads scipy.optimize only when a fit needs it

from labormacro._arguments import Array, finite_array, number
from labormacro._display import Tabular
from labormacro._limits import count
from labormacro._progress import progress, working
from labormacro.preferences._leisure import CRRA, Ellipse, Leisure, require_leisure

# The logarithms of eta, or of mu - 1, that a fit scans before it refines the best.
_SCAN = np.linspace(np.log(1e-6), np.log(1e3), 61)
_POOR = 0.25


@dataclass(frozen=True, kw_only=True, repr=False)
class _Fit(Tabular, Leisure):
    sse: float
    """The sum of squared gaps in marginal utility."""
    relative_error: float
    """The root mean square of the gaps, as a share of that of the target's marginal utility."""
    largest_error: float
    """The largest gap, as a share of the target's marginal utility at that point."""
    support: tuple[float, float]
    """The range of leisure that was fitted."""

    def to_frame(self) -> pd.DataFrame:
        names = ["chi", str(self._curvature), "sse", "relative_error", "largest_error"]
        return pd.DataFrame({name: getattr(self, name) for name in names}, index=["fit"])

    def _format(self, number: float) -> str:
        return f"{number:.4f}" if 1e-3 <= abs(number) < 1e4 else f"{number:.2e}"

    def _note(self) -> str:
        low, high = self.support
        return (
            f"{'A poor fit' if self.relative_error > _POOR else 'Fitted'} on leisure from {low:g} "
            f"to {high:g}: the typical gap is {self.relative_error:.0%} of marginal utility."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class EllipseFit(_Fit, Ellipse):
    """An :class:`Ellipse` with the errors of its fit. Above 25%, its display calls the fit poor.

    >>> fit = fit_ellipse(Ellipse(chi=2, mu=3))
    >>> round(fit.chi, 4), round(fit.mu, 4), round(fit.relative_error, 4)
    (2.0, 3.0, 0.0)
    """


@dataclass(frozen=True, kw_only=True, repr=False)
class CRRAFit(_Fit, CRRA):
    """A :class:`CRRA` with the same measures of error as an :class:`EllipseFit`.

    >>> fit_crra(CRRA(chi=2, eta=1)).marginal(leisure=[0.25, 0.5]).round(4)  # 2 / leisure
    array([8., 4.])
    """


def fit_ellipse(
    target: Leisure, *, support: tuple[float, float] = (0.15, 0.95), points: int = 1000
) -> EllipseFit:
    r"""The ellipse whose marginal utility is nearest to the target's, by least squares.

    It minimizes :math:`\sum_i (\chi v'(\ell_i) - \text{target}'(\ell_i))^2` over ``points``
    equally spaced values of leisure, from one end of ``support`` to the other. The result depends
    on the support, and does not match the target's elasticity. The example is in Evans and
    Phillips's Table 1.

    >>> from labormacro.preferences import CFE
    >>> fit = fit_ellipse(CFE(chi=1, theta=0.5), support=(0.15, 0.95))
    >>> round(fit.chi, 4), round(fit.mu, 4), round(fit.sse, 4)
    (0.5223, 2.2926, 0.6356)
    """
    excess, found = _least_squares(lambda x: Ellipse(chi=1, mu=1 + x), target, support, points)
    return EllipseFit(mu=1 + excess, **found)


def fit_crra(
    target: Leisure, *, support: tuple[float, float] = (0.15, 0.95), points: int = 1000
) -> CRRAFit:
    """Like :func:`fit_ellipse`, for the CRRA form.

    >>> fit = fit_crra(CRRA(chi=2, eta=3))
    >>> round(fit.chi, 4), round(fit.eta, 4)
    (2.0, 3.0)
    """
    eta, found = _least_squares(lambda x: CRRA(chi=1, eta=x), target, support, points)
    return CRRAFit(eta=eta, **found)


def match_ellipse(target: Leisure, *, hours: float) -> Ellipse:
    r"""The ellipse with the target's marginal utility and Frisch elasticity at these ``hours``.

    Its ``mu`` solves :math:`(1 - n^\mu) / (\mu - 1) = \text{Frisch}`, and ``chi`` sets the level.

    >>> match_ellipse(CRRA(chi=1, eta=2), hours=0.25).frisch(hours=0.25).round(10)
    np.float64(1.5)
    """
    require_leisure("target", target)
    hours = number("hours", hours, above=0, below=1)
    frisch = float(target.frisch(hours=hours))
    if not np.isfinite(frisch):
        raise ValueError(f"target={target!r} is linear, and no ellipse is. Give it curvature.")
    mu = scipy.optimize.brentq(
        lambda mu: 1 - hours**mu - frisch * (mu - 1), 1, 1 + 2 / frisch, xtol=1e-15
    )
    chi = target.marginal(leisure=1 - hours) / Ellipse(chi=1, mu=mu).marginal(leisure=1 - hours)
    return Ellipse(chi=float(chi), mu=mu)


@working("Fitting")
def _least_squares(
    form: Callable[[float], Leisure], target: Leisure, support: tuple[float, float], points: int
) -> tuple[float, dict[str, Any]]:
    require_leisure("target", target)
    ends = finite_array("support", support)
    if ends.shape != (2,) or not 0 < ends[0] < ends[1] < 1:
        raise ValueError(
            f"support={support!r} must be two values of leisure, low then high, strictly between "
            "0 and 1: at the corners, marginal utility can be infinite."
        )
    leisure = np.linspace(ends[0], ends[1], count("points", points, minimum=3))
    wanted = target.marginal(leisure=leisure)
    scale = wanted.max()

    def best_weight(log_curvature: float) -> tuple[float, Array]:
        # chi enters linearly, so a regression gives it. Scaling keeps the squares in range.
        shape = form(float(np.exp(log_curvature))).marginal(leisure=leisure)
        unit = shape / shape.max()
        weight = unit @ (wanted / scale) / (unit @ unit)
        return weight * scale / shape.max(), weight * unit - wanted / scale

    def misfit(log_curvature: float) -> float:
        return float(np.nan_to_num(np.sum(best_weight(log_curvature)[1] ** 2), nan=np.inf))

    with np.errstate(all="ignore"):
        scanned = np.array([misfit(x) for x in progress(_SCAN, "Scanning")])
        best = int(scanned.argmin())
        if best in (0, len(_SCAN) - 1) or np.isinf(scanned[best + 1]):
            raise ValueError(
                f"target={target!r} is too flat or too steep on support={support!r}: the best "
                "curvature is at the edge of its range. Change the target's curvature."
            )
        bounds = _SCAN[best - 1], _SCAN[best + 1]
        x = scipy.optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-12}).x
        chi, gaps = best_weight(x)
        return float(np.exp(x)), {
            "chi": float(chi),
            "sse": float(scale**2 * gaps @ gaps),
            "relative_error": float(np.linalg.norm(gaps) / np.linalg.norm(wanted / scale)),
            "largest_error": float(np.nanmax(abs(gaps) * scale / wanted)),
            "support": (float(ends[0]), float(ends[1])),
        }
