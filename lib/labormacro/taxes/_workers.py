"""Workers' terms in the likelihood, given their wages.

Each takes the exponents, the mean of each worker's log taste, and its standard deviation.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from labormacro._arguments import Array, named_rows
from labormacro.taxes._chords import Point, chord, chord_slopes
from labormacro.taxes._hull import hull_edges
from labormacro.taxes._survey import Survey
from labormacro.taxes._tastes import BoxCox, Frontier

LOG_ROOT_2PI = np.log(2 * np.pi) / 2
# Earnings within this share of a threshold count as on it.
_ON_A_KINK = 1e-6


class Terms(NamedTuple):
    """Each worker's log likelihood, and its derivatives. Those in the exponents have two rows."""

    value: Array
    by_alpha: Array
    by_mean: Array
    by_log_sd: Array
    by_log_error: Array


def normal(z: Array) -> Array:
    return np.asarray(np.exp(-(z**2) / 2 - LOG_ROOT_2PI))


class Workers:
    """Their own points, and a grid of the other points on their budgets."""

    def __init__(self, survey: Survey, points: int) -> None:
        self.survey, self.count = survey, len(survey.hours)
        # Hours recorded with error can exceed the time available.
        over = survey.hours >= survey.max_hours
        self.own = self.point(np.where(over, 0.9 * survey.max_hours, survey.hours))
        self._points = points

    def point(self, hours: Array) -> Point:
        s = self.survey
        spare = s.budget._evaluate(s.wage * hours)[0] - s.subsistence
        return np.log(np.where(spare > 0, spare, np.nan)), np.log(s.max_hours - hours)

    def grid(self) -> Array:
        shape = BoxCox(alpha1=0, alpha2=0, max_hours=self.survey.max_hours)
        return Frontier(shape, self.survey.budget, self.survey.wage).grid(self._points)


class Exactly(Workers):
    """Hours are recorded without error: a density between the kinks, and a mass on them."""

    def __init__(self, survey: Survey, *, check_globally: bool) -> None:
        super().__init__(survey, 120)
        wage, hours, budget = survey.wage, survey.hours, survey.budget
        before, after = (
            budget._evaluate(wage * hours * (1 + x))[1] for x in (-_ON_A_KINK, _ON_A_KINK)
        )
        _, rate, bend = budget._evaluate(wage * hours)
        self.on_kink = (after > before + 1e-12) & (not budget._scale)
        self.on_inward_kink = (after < before - 1e-12) & (not budget._scale) & check_globally
        rate = np.where(self.on_kink, before, rate)
        if (unpaid := rate >= 1).any():
            raise ValueError(
                f"The last hour pays nothing in {named_rows(survey.labels, unpaid)}, so nobody "
                "would choose those hours. Allow for error in hours with hours_error=True."
            )
        net = wage * (1 - rate)
        self.log_net, self.log_net_after = np.log(net), np.log(wage * np.maximum(1 - after, 0))
        self.steepness = np.array([net / np.exp(self.own[0]), 1 / (survey.max_hours - hours)])
        self._slopes = np.array([self.own[0], -self.own[1]])
        self.bend = wage * bend / (1 - rate)

        self.doubtful = np.zeros(0, dtype=int)
        if check_globally and (budget._jumps < 0).any():
            grid = self.grid()
            rates = budget._evaluate(wage * grid * (1 + 1e-12))[1]
            self.doubtful = np.flatnonzero((np.diff(rates, axis=0) < -1e-9).any(axis=0))
            self.distance = (grid - hours)[:, self.doubtful] / survey.max_hours
            mine, other = ([x[..., self.doubtful] for x in p] for p in (self.own, self.point(grid)))
            pairs = [
                np.where(self.distance > 0, [a + 0 * b, b], [b, a + 0 * b])
                for a, b in zip(mine, other, strict=True)
            ]
            self.fewer, self.more = (pairs[0][0], pairs[1][0]), (pairs[0][1], pairs[1][1])
            self.usable = (abs(self.distance) > 1e-4) & ~np.isnan(other[0])

    def g(self, alpha: Array) -> tuple[Array, Array]:
        """Just below each worker's hours, and its derivatives in the exponents."""
        return (alpha - 1) @ self._slopes + self.log_net, self._slopes

    def _chords_at(self, steps: Array, alpha: Array) -> Array:
        ends = [tuple(x[steps, np.arange(len(steps))] for x in p) for p in (self.fewer, self.more)]
        return chord_slopes(ends[0], ends[1], alpha)

    def slack(self, alpha: Array) -> tuple[Array, Array]:
        """For workers on non-convex budgets: positive if no other hours are better; its slopes.

        Dividing by the distance keeps hours next to one's own from looking like a tie.
        """
        level, slopes = (x[..., self.doubtful] for x in self.g(alpha))
        after = level + (self.log_net_after - self.log_net)[self.doubtful]
        levels = chord(self.fewer, self.more, alpha)
        # On a kink, a range of tastes will do, and terms() narrows it.
        taste = np.where(self.on_kink[self.doubtful] & (self.distance < 0), after, level)
        margins = np.where(self.usable, (taste - levels) / self.distance, np.inf)
        steps = np.nan_to_num(margins, nan=np.inf).argmin(axis=0)
        columns = np.arange(len(steps))
        change = (slopes - self._chords_at(steps, alpha)) / self.distance[steps, columns]
        return margins[steps, columns].clip(-1e3, 1e3), np.nan_to_num(change)

    def terms(self, alpha: Array, mean: Array, sd: float, error: float) -> Terms:
        level, slopes = self.g(alpha)
        z, jacobian = (level - mean) / sd, (1 - alpha) @ self.steepness + self.bend
        value = np.log(abs(jacobian) / sd) - z**2 / 2 - LOG_ROOT_2PI
        by_alpha, by_mean, by_sd = -z / sd * slopes - self.steepness / jacobian, z / sd, z**2 - 1
        if (at := self.on_kink).any():
            ends = np.array([level + self.log_net_after - self.log_net, level])
            end_slopes = np.array([slopes, slopes])
            self._narrow(ends, end_slopes, alpha)
            z = ((ends - mean) / sd)[:, at].clip(-37, 37)
            flip = np.where(z.sum(axis=0) > 0, -1, 1)  # subtract in the thinner tail
            mass = np.maximum(flip * (ndtr(flip * z[1]) - ndtr(flip * z[0])), 1e-300)
            heights = normal(z) * [[-1], [1]] / mass
            value[at], by_mean[at] = np.log(mass), -heights.sum(axis=0) / sd
            by_alpha[:, at] = (heights[:, None] * end_slopes[..., at]).sum(axis=0) / sd
            by_sd[at] = -(heights * z).sum(axis=0)
        return Terms(value, by_alpha, by_mean, by_sd, np.zeros(self.count))

    def _narrow(self, ends: Array, slopes: Array, alpha: Array) -> None:
        """Some of the tastes that suit a kink may prefer hours that are far from it."""
        if not self.on_kink[self.doubtful].any():
            return
        levels = chord(self.fewer, self.more, alpha)
        for end, sign in enumerate((1, -1)):
            rivals = np.where(self.usable & (sign * self.distance > 0), sign * levels, -np.inf)
            binds = rivals.max(axis=0) > sign * ends[end, self.doubtful]
            ends[end, self.doubtful[binds]] = sign * rivals.max(axis=0)[binds]
            slopes[end][:, self.doubtful[binds]] = self._chords_at(rivals.argmax(axis=0), alpha)[
                :, binds
            ]


class WithError(Workers):
    """Recorded hours are true hours times a lognormal error, so any hours can be seen."""

    def __init__(self, survey: Survey) -> None:
        super().__init__(survey, 160)
        grid = self.grid()
        self.others = self.point(grid)
        self.mistake = np.log(survey.hours / np.maximum(grid[1:], 1e-9 * survey.max_hours))

    def terms(self, alpha: Array, mean: Array, sd: float, error: float) -> Terms:
        relative = [x - own for x, own in zip(self.others, self.own, strict=True)]
        goods, leisure = (
            np.expm1(a * x) / a if a else x for a, x in zip(alpha, relative, strict=True)
        )
        left, right = hull_edges(goods, leisure)
        fewer, more = (
            (np.take_along_axis(self.others[0], i, 0), np.take_along_axis(self.others[1], i, 0))
            for i in (left, right)
        )
        level = np.where(right < 0, -np.inf, np.where(left < 0, np.inf, chord(fewer, more, alpha)))
        z = np.nan_to_num((level - mean) / sd).clip(-37, 37)

        # Those below a step's level work beyond it, so each step adds the change in the density.
        u = self.mistake / error
        density = normal(u) / (error * self.survey.hours)
        shares = -np.diff(ndtr(z), axis=0, append=0)
        total = np.maximum((shares * density).sum(axis=0), 1e-300)
        pull = normal(z) * np.diff(density, axis=0, prepend=0) / total
        return Terms(
            np.log(total),
            (pull * chord_slopes(fewer, more, alpha)).sum(axis=1) / sd,
            -pull.sum(axis=0) / sd,
            -(pull * z).sum(axis=0),
            (shares * density * (u**2 - 1)).sum(axis=0) / total,
        )
