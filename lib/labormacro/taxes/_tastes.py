"""Box-Cox preferences, in a form that keeps its digits in any units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import boxcox

from labormacro._arguments import Array, make_fields_plain, number
from labormacro.taxes._budget import Budget


@dataclass(frozen=True, kw_only=True)
class BoxCox:
    r"""Utility of consumption and hours, in which :math:`\kappa` is a random taste for leisure.

    .. math::

        U = V_1 + \kappa V_2 (1 + r V_1), \qquad
        V_1 = \frac{c^{\alpha_1} - 1}{\alpha_1}, \qquad
        V_2 = \frac{(H - n)^{\alpha_2} - 1}{\alpha_2}

    Here :math:`H` is ``max_hours``, and :math:`c` counts only consumption above ``subsistence``.
    When ``r`` is zero, a change of units only shifts the logarithm of :math:`\kappa`.

    >>> from labormacro.taxes import best_hours
    >>> logs = BoxCox(alpha1=0, alpha2=0, max_hours=100)
    >>> float(best_hours(logs, Budget(base=0), wage=7, log_taste=np.log(3)).round(3))  # H / (1 + 3)
    25.0
    """

    alpha1: float
    """At most one. Zero gives the logarithm."""
    alpha2: float
    """Below one."""
    max_hours: float
    """The time available."""
    subsistence: float = 0
    """Consumption must be above this."""
    r: float = 0
    """The interaction of consumption and leisure."""

    def __post_init__(self) -> None:
        make_fields_plain(self)
        number("alpha1", self.alpha1, at_most=1)
        number("alpha2", self.alpha2, below=1)
        number("max_hours", self.max_hours, above=0)
        number("subsistence", self.subsistence)
        number("r", self.r)


class Frontier:
    """The points (A, B) that a budget offers, where utility is ``A + exp(log_kappa - shift) * B``.

    In dollars and hours, the constants in V1 and V2 would swamp their changes. So A and B are
    measured in units of a typical consumption and of the time available, less constants.
    """

    def __init__(self, tastes: BoxCox, budget: Budget, wage: Array) -> None:
        if not isinstance(tastes, BoxCox) or not isinstance(budget, Budget):
            raise ValueError("tastes must be a BoxCox and budget a Budget, in that order.")
        self.tastes, self.budget, self.wage = tastes, budget, wage
        self.spare_at_zero = budget._evaluate(0 * wage)[0] - tastes.subsistence
        self.unit = abs(self.spare_at_zero) + wage * tastes.max_hours / 4 + 1e-300
        self.shift = tastes.alpha1 * np.log(self.unit) - tastes.alpha2 * np.log(tastes.max_hours)

    def is_destitute(self) -> NDArray[np.bool_]:
        """Who cannot rise above subsistence at any hours."""
        earnings = self.wage * self.tastes.max_hours
        most = np.max(
            [self.budget._evaluate(x * earnings)[0] for x in (0, 0.25, 0.5, 0.99)], axis=0
        )
        return np.asarray(most <= self.tastes.subsistence)

    def require_subsistence(self) -> None:
        """Someone who starts below it must work, and has to be able to reach it."""
        if (poor := self.is_destitute()).any():
            rows = np.unique(np.nonzero(np.atleast_1d(poor))[-1])[:10]
            labels = self.budget._labels
            raise ValueError(
                f"Consumption does not rise above subsistence={self.tastes.subsistence:g} in rows "
                f"{(rows if labels is None else labels[rows]).tolist()}, even with long hours. "
                "Raise the budget's base or the wage, or lower subsistence."
            )

    def goods(self, spare: Array) -> Array:
        """A, for consumption above subsistence."""
        power, ratio = self.tastes.alpha1, spare / self.unit
        value = ratio**power / power if power < -0.5 else boxcox(ratio, power)
        return np.where(spare >= 0, value, -np.inf)

    def weights(self, hours: Array) -> tuple[Array, Array]:
        """B is linear in A at given hours: its intercept and its slope."""
        t = self.tastes
        leisure = boxcox(1 - hours / t.max_hours, t.alpha2)
        if not t.r:
            return leisure, np.zeros(())
        scale = self.unit**t.alpha1
        offset = boxcox(self.unit, t.alpha1) - scale * self.goods(self.unit)
        return leisure * (1 + t.r * offset), t.r * scale * (
            leisure + boxcox(t.max_hours, -t.alpha2)
        )

    def point(self, hours: Array) -> tuple[Array, Array]:
        """A and B. A is minus infinity below subsistence."""
        t = self.tastes
        spare = self.budget._evaluate(self.wage * hours)[0] - t.subsistence
        if t.r and (wrong := 1 + t.r * boxcox(spare, t.alpha1) <= 0).any():
            raise ValueError(
                f"With r={t.r:g}, utility rises with hours at a consumption of "
                f"{spare[wrong][0] + t.subsistence:.6g}: 1 + r * V1 must be positive."
            )
        goods, (intercept, slope) = self.goods(spare), self.weights(hours)
        return goods, intercept + (slope * goods if t.r else 0)

    def g(self, hours: Array) -> tuple[Array, Array]:
        """The log taste at which these hours meet the first-order condition, and its slope."""
        t, w = self.tastes, self.wage
        consumption, rate, bend = self.budget._evaluate(w * hours)
        spare, leisure, net = consumption - t.subsistence, t.max_hours - hours, w * (1 - rate)
        log_gain = (t.alpha1 - 1) * np.log(spare) + np.log(net)
        gain_slope = (t.alpha1 - 1) * net / spare - w * bend / (1 - rate)
        value = log_gain + (1 - t.alpha2) * np.log(leisure)
        slope = gain_slope - (1 - t.alpha2) / leisure
        if t.r:
            # -B' / -V2' is 1 + r V1 - r V2 A' / -V2'.
            gain, ratio = np.exp(log_gain), leisure * boxcox(leisure, -t.alpha2)
            factor = 1 + t.r * (boxcox(spare, t.alpha1) - gain * ratio)
            ratio_slope = -ratio / leisure - leisure**-t.alpha2
            slope = slope - t.r * gain * (1 - gain_slope * ratio - ratio_slope) / factor
            value = np.where(factor > 0, value - np.log(factor), np.inf)
        return np.where((net > 0) & (spare >= 0), value, -np.inf), slope

    def grid(self, points: int) -> Array:
        """Hours along a new first axis: densest near zero, and with the kinks."""
        top, shape = self.tastes.max_hours, np.shape(self.unit)
        even = np.r_[np.arange(points) / points, 1 - 0.5 ** np.arange(1, 9) / points] ** 2
        rows = [top * share + np.zeros(shape) for share in even]
        if not self.budget._scale:
            kinks = (start / np.maximum(self.wage, 1e-300) for start in self.budget._starts.T)
            rows += [np.where((h > 0) & (h < top), h, 0) + np.zeros(shape) for h in kinks]
        return np.sort(rows, axis=0)
