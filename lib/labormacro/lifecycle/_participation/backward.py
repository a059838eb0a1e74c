"""Backward induction for one maternity type."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from labormacro._arguments import Array
from labormacro.lifecycle._participation.envelope import step_back
from labormacro.lifecycle._participation.grids import Grids
from labormacro.lifecycle._participation.setting import Family, ages

if TYPE_CHECKING:
    from labormacro.lifecycle._participation.model import ParticipationModel

# The marginal value of savings after death. Zero would have no inverse and no logarithm.
_WORTHLESS = 1e-100


class Outlook(NamedTuple):
    """All that one quarter's choice needs to know of the future, on its grids.

    Levels of value are not kept: their differences follow from these, and interpolate far better.
    """

    log_price: NDArray[np.float32]  # minus the log of savings' marginal value, by next skill
    root_premium: NDArray[np.float32]  # the square root of a quarter's experience, in dollars
    folds: Array  # below these assets, the Euler equation may have several roots


def solve_family(
    model: ParticipationModel,
    grids: Grids,
    family: Family,
    her_trend: Array,
    future: Array | None = None,
) -> Generator[None, None, tuple[list[Outlook], dict[int, Array]]]:
    """The outlook in each quarter of ``her_trend``, and the future as each working year ends.

    A future is the discounted value of savings and its slope. Given one, the solver starts there
    and not at death, which is all that a change to earlier wages needs. It pauses after each
    quarter, for :func:`threads.side_by_side`.
    """
    beta, interest = model.beta**0.25, model.interest**0.25
    discount = np.array([beta, beta * interest])[:, None, None]
    outlooks, futures, from_death = [], {}, future is None
    if future is None:
        future = np.zeros((2, *grids.income.shape[1:], 1, grids.savings.shape[1]))
        future[1] = _WORTHLESS
    for t in reversed(range(len(her_trend))):
        choices = 2 if t < model.working_quarters else 1
        if from_death and choices == 2 and t % 4 == 3:
            futures[t + 1] = future
        skilled, ahead = future.shape[3] > 1, future[None]
        if skilled:
            ahead = grids.skill_moves[t][:, None, None, None] @ future
        elif t + 1 == model.working_quarters:
            ahead = ahead.repeat(grids.log_skill.shape[1], axis=4)
        now, folds = step_back(
            family.tastes[t],
            choices,
            her_trend[t] + grids.hers[t][:, None] + grids.log_skill[t],
            family.cost[t],
            model.min_hours,
            grids.income[t],
            interest * grids.savings[max(t - 1, 0)],
            grids.savings[t],
            grids.consumption,
            ahead,
        )
        if not (np.isfinite(now.sum()) and ahead[:, 1].min() > 0):
            _refuse(model, grids, t, undefined=not np.isfinite(now[0, ..., 0]).all())
        premium = np.zeros((0, 0, 0, 0))
        if skilled:
            premium = np.maximum(ahead[1, 0] - ahead[0, 0], 0) / ahead[1, 1]
        log_price = -np.log(future[1]).astype(np.float32)
        outlooks.append(Outlook(log_price, np.sqrt(premium, dtype=np.float32), folds))
        if t:
            over_his = grids.own_moves[t - 1] @ now.reshape(*now.shape[:3], -1)
            over_both = (discount * grids.her_moves[t - 1]) @ over_his.reshape(*now.shape[:2], -1)
            future = over_both.reshape(now.shape)
        yield
    return outlooks[::-1], futures


def _refuse(model: ParticipationModel, grids: Grids, t: int, *, undefined: bool) -> None:
    if undefined:
        raise ValueError(
            f"Utility is undefined at age {ages(model)[t]:g} for the poorest couples, whose income "
            f"is {grids.income[t].min():.3g} a quarter: the bundle M is not positive. Its -1 terms "
            f"make units matter, so give husband_wage={model.husband_wage:g} in dollars and "
            f"endowment={model.endowment:g} in hours."
        )
    raise ValueError(
        f"The grids are too coarse: at age {ages(model)[t]:g} the value of savings is not "
        f"increasing. Raise savings={grids.savings.shape[1]} or, with experience, skills."
    )
