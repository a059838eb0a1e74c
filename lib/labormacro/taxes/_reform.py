"""The same people, before and after a change of budget."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import boxcox, inv_boxcox

from labormacro._arguments import Array
from labormacro._display import Tabular
from labormacro._progress import working
from labormacro.taxes._budget import Budget
from labormacro.taxes._choices import choose, in_blocks, maximize, people
from labormacro.taxes._tastes import BoxCox, Frontier


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Reform(Tabular):
    """What :func:`reform` returns. It shows the averages of its fields.

    >>> logs = BoxCox(alpha1=0, alpha2=0, max_hours=100)
    >>> found = reform(logs, Budget(base=0), Budget(base=0, rates=[0.2]), wage=1, log_taste=0)
    >>> float(found.hours_after.round(3)), float(found.revenue.round(3))  # H / 2, at any flat rate
    (50.0, 10.0)
    """

    hours_before: Array
    """Each person's hours under the old budget."""
    hours_after: Array
    """And under the new one."""
    revenue: Array
    """The rise in taxes, net of benefits, that each pays."""
    mechanical_revenue: Array
    """The same, had nobody changed their hours."""
    compensating_variation: Array
    """The lump sum that would make each as well off as before. It is positive for a loser."""

    def to_frame(self) -> pd.DataFrame:
        before, after = self.hours_before, self.hours_after
        rows = {
            "participation, before": before > 0,
            "participation, after": after > 0,
            "hours, before": before,
            "hours, after": after,
            "revenue, at the old hours": self.mechanical_revenue,
            "revenue": self.revenue,
            "compensating variation": self.compensating_variation,
        }
        return pd.DataFrame(
            {"average": {name: np.mean(np.asarray(x, float)) for name, x in rows.items()}}
        )

    def _note(self) -> str:
        return f"Over {np.size(self.hours_before):,} people, non-workers included."


@working("Choosing hours")
def reform(
    tastes: BoxCox,
    before: Budget,
    after: Budget,
    *,
    wage: ArrayLike,
    log_taste: ArrayLike,
) -> Reform:
    r"""Let each person choose hours under both budgets, with the same taste. Arrays broadcast.

    Revenue is the change in earnings less consumption, so a change in the budget's base counts
    as a transfer. The compensating variation solves

    .. math:: \max_n U(c_\text{after}(n) + \text{CV}, n) = \max_n U(c_\text{before}(n), n) .

    >>> tastes = BoxCox(alpha1=0.5, alpha2=-1, max_hours=100)
    >>> lump_sum = reform(tastes, Budget(base=40), Budget(base=30), wage=1, log_taste=6)
    >>> float(lump_sum.compensating_variation.round(6))
    10.0
    """
    wages, logs = people(tastes, {"before": before, "after": after}, wage, log_taste=log_taste)
    if tastes.r < 0:
        weight = boxcox(tastes.max_hours, tastes.alpha2)
        if weight > 0 and logs.max() + np.log(-tastes.r * weight) >= 0:
            raise ValueError(
                f"With r={tastes.r:g} and log_taste={logs.max():g}, utility falls with "
                "consumption: 1 + r * kappa * V2 must be positive. Raise r."
            )
    blocks = zip(in_blocks(before, wages, logs), in_blocks(after, wages), strict=True)
    with np.errstate(all="ignore"):
        parts = [
            _compare(Frontier(tastes, first, w), Frontier(tastes, second, v), k)
            for (first, (w, k)), (second, (v,)) in blocks
        ]
    results: list[Array] = list(np.concatenate(parts, axis=1).reshape(5, *wages.shape))
    return Reform(**dict(zip(Reform.__dataclass_fields__, results, strict=True)))


def _compare(old: Frontier, new: Frontier, log_taste: Array) -> Array:
    (first, level), second = choose(old, log_taste), choose(new, log_taste)[0]
    kappa, tastes = np.exp(log_taste - old.shift), old.tastes

    def surplus(hours: Array) -> Array:
        """What the new budget gives at these hours, beyond what the old utility would need."""
        intercept, slope = old.weights(hours)
        needed, power = (level - kappa * intercept) / (1 + kappa * slope), tastes.alpha1
        ratio = (power * needed) ** (1 / power) if power < -0.5 else inv_boxcox(needed, power)
        ratio = np.where(1 + power * needed > 0, ratio, 0) if power > 0 else ratio
        ratio = np.where((needed < 0) | (power >= -0.5), ratio, np.inf)
        spare = new.budget._evaluate(new.wage * hours)[0] - tastes.subsistence
        return np.where(1 + kappa * slope > 0, spare - old.unit * ratio, -np.inf)

    def paid(frontier: Frontier, hours: Array) -> Array:
        return frontier.wage * hours - frontier.budget._evaluate(frontier.wage * hours)[0]

    revenues = (paid(new, hours) - paid(old, first) for hours in (second, first))
    return np.array([first, second, *revenues, -maximize(surplus, new.grid(200))[1]])
