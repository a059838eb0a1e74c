"""The log likelihood of hours and wages, with its gradient."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import log_ndtr, logsumexp

from labormacro._arguments import Array
from labormacro.taxes._chords import chord, chord_slopes, log_gap
from labormacro.taxes._survey import Survey
from labormacro.taxes._workers import LOG_ROOT_2PI, Exactly, WithError

_SHAPE = ["alpha1", "alpha2", "theta", "wage_sd", "taste_sd"]
_AtZero = tuple[Array, Array]
"""g at zero hours, less the log wage; and its derivatives in the exponents."""


class _Group(NamedTuple):
    """Some people's log likelihoods, and their derivatives, with a column for each person."""

    value: Array
    by_shape: Array
    """In the first five parameters, and in the log of the error in hours."""
    by_wage: Array
    """In the mean of the log wage."""
    by_taste: Array


class Likelihood:
    """Its parameters are the exponents, theta, the logs of the two standard deviations (and of the
    error's, last), and the coefficients for wages and then for tastes.

    Each person counts by her weight, scaled to average one.
    """

    def __init__(self, survey: Survey, *, exact: bool, hours_error: bool) -> None:
        self.survey, self.exact, self.hours_error = survey, exact, hours_error
        self.works, self.weights = survey.hours > 0, survey.weights / survey.weights.mean()
        working = survey.rows(self.works)
        self.workers = WithError(working) if hours_error else Exactly(working, check_globally=exact)
        self.log_wage = np.log(working.wage)
        self.x1, self.x2 = survey.wage_terms.to_numpy(), survey.taste_terms.to_numpy()
        self.gamma = slice(5, 5 + self.x1.shape[1])
        self.b = slice(self.gamma.stop, self.gamma.stop + self.x2.shape[1])
        self.names = [*_SHAPE, *(f"wage: {x}" for x in survey.wage_terms)]
        self.names += [*(f"taste: {x}" for x in survey.taste_terms), *["hours_sd"] * hours_error]
        self.logged = np.isin(self.names, ["wage_sd", "taste_sd", "hours_sd"])

        self.idle = np.flatnonzero(~self.works)
        budget = survey.budget._for(self.idle, len(self.works))
        base, rate, _ = budget._evaluate(np.zeros(len(self.idle)))
        self.origin = np.array(
            [np.log(base - survey.subsistence), np.log(survey.max_hours) + 0 * base]
        )
        # The first hour decides participation unless the budget rises above its tangent there.
        self.tempted = np.zeros(len(self.idle), dtype=bool)
        if exact and (budget._jumps < 0).any():
            most = survey.max_hours * working.wage.max()
            earnings = np.geomspace(1e-5 * most, most, 200)[:, None] + 0 * base
            earnings = np.r_[earnings, budget._starts.T.clip(1e-5 * most, most)]
            consumption = budget._evaluate(earnings)[0]
            self.tempted = (consumption - base > (1 - rate + 1e-9) * earnings).any(axis=0)
            self.earnings = earnings[:, None, self.tempted]
            self.log_spare = np.log(np.maximum(consumption - survey.subsistence, 0))[
                :, None, self.tempted
            ]
        # Set apart once, since picking the rows would take longer than a step of the search.
        slopes, log_kept = self.origin * [[1], [-1]], np.log(np.maximum(1 - rate, 1e-300))
        self._working = np.flatnonzero(self.works)
        self._non_workers = [
            (function, self.idle[group], slopes[:, group], log_kept[group])
            for function, group in [(_first_hour, ~self.tempted), (self._best_job, self.tempted)]
            if group.any()
        ]

    @property
    def uses_grid(self) -> bool:
        return self.hours_error or bool(self.tempted.any())

    def report(self, parameters: Array) -> pd.Series:
        return pd.Series(
            np.where(self.logged, np.exp(parameters * self.logged), parameters), self.names
        )

    def __call__(self, parameters: Array) -> tuple[float, Array]:
        value, by_shape = 0.0, np.zeros(6)
        by_wage, by_taste = np.empty((2, len(self.works)))
        for rows, group in self._groups(parameters):
            weights = self.weights[rows]
            value, by_shape = value + group.value @ weights, by_shape + group.by_shape @ weights
            by_wage[rows], by_taste[rows] = group.by_wage * weights, group.by_taste * weights
        parts = by_shape[:5], by_wage @ self.x1, by_taste @ self.x2, by_shape[5:]
        return float(value), np.concatenate(parts)[: len(parameters)]

    def scores(self, parameters: Array) -> Array:
        """A row for each person: her part of the gradient."""
        scores = np.empty((len(self.works), self.b.stop + 1))
        for rows, group in self._groups(parameters):
            scores[rows, :5], scores[rows, -1] = group.by_shape[:5].T, group.by_shape[5]
            scores[rows, self.gamma] = group.by_wage[:, None] * self.x1[rows]
            scores[rows, self.b] = group.by_taste[:, None] * self.x2[rows]
        return np.asarray(self.weights[:, None] * scores[:, : len(parameters)])

    def _groups(self, parameters: Array) -> Iterator[tuple[NDArray[np.intp], _Group]]:
        """The workers, and then each kind of non-worker, with their rows."""
        alpha, theta, (sd1, sd3) = parameters[:2], parameters[2], np.exp(parameters[3:5])
        works = self._working
        wage_mean, taste_mean = self.x1 @ parameters[self.gamma], self.x2 @ parameters[self.b]

        surprise = self.log_wage - wage_mean[works]
        error = np.exp(parameters[-1]) if self.hours_error else 0
        terms = self.workers.terms(alpha, taste_mean[works] + theta * surprise, sd3, error)
        square = (surprise / sd1) ** 2
        value = terms.value - (parameters[3] + LOG_ROOT_2PI) - square / 2
        by_theta, by_wage = terms.by_mean * surprise, surprise / sd1**2 - theta * terms.by_mean
        by_shape = [*terms.by_alpha, by_theta, square - 1, terms.by_log_sd, terms.by_log_error]
        yield works, _Group(value, np.array(by_shape), by_wage, terms.by_mean)

        for function, rows, slopes, log_kept in self._non_workers:
            at_zero = (alpha - 1) @ slopes + log_kept, slopes
            yield rows, function(alpha, theta, sd1, sd3, wage_mean[rows], taste_mean[rows], at_zero)

    def _best_job(
        self,
        alpha: Array,
        theta: float,
        sd1: float,
        sd3: float,
        wage: Array,
        taste: Array,
        at_zero: _AtZero,
    ) -> _Group:
        """Averaged over the unseen wage, by Gauss-Hermite quadrature."""
        nodes, weights = np.polynomial.hermite_e.hermegauss(16)
        surprise, top = sd1 * nodes[:, None], self.survey.max_hours
        origin = (self.origin[0, self.tempted], self.origin[1, self.tempted])
        hours = self.earnings * np.exp(-wage - surprise)
        levels = chord(origin, (self.log_spare, np.log(top - hours)), alpha)
        best = np.where(np.isnan(levels), -np.inf, levels).argmax(axis=0)[None]
        hours, spare = (
            np.take_along_axis(x + 0 * hours, best, 0)[0] for x in (hours, self.log_spare)
        )
        job = spare, np.log(top - hours)

        first, first_slopes = at_zero
        first, far = first + wage + surprise, chord(origin, job, alpha)
        jumps = far > first
        z = (taste + theta * surprise - np.where(jumps, far, first)) / sd3
        slopes = np.where(jumps, chord_slopes(origin, job, alpha), first_slopes[:, None])
        of_wage = hours * np.exp((alpha[1] - 1) * job[1] - log_gap(job[1], origin[1], alpha[1]))
        of_wage = np.where(jumps, of_wage, 1)

        log_weights = np.log(weights / weights.sum())[:, None]
        value = logsumexp(log_weights + log_ndtr(z), axis=0)
        pull = np.exp(log_weights - z**2 / 2 - LOG_ROOT_2PI - value) / sd3
        moves = *-slopes, surprise, (theta - of_wage) * surprise, -z * sd3, 0
        by_shape = np.array([(pull * move).sum(axis=0) for move in moves])
        return _Group(value, by_shape, -(pull * of_wage).sum(axis=0), pull.sum(axis=0))


def _first_hour(
    alpha: Array, theta: float, sd1: float, sd3: float, wage: Array, taste: Array, at_zero: _AtZero
) -> _Group:
    level, slopes = at_zero
    from_wage = (1 - theta) * sd1
    sd = np.hypot(sd3, from_wage)
    z = (taste - level - wage) / sd
    value = log_ndtr(z)
    pull = np.exp(-0.5 * z * z - LOG_ROOT_2PI - value) / sd
    through_sd = np.outer([from_wage * sd1, -(from_wage**2), -(sd3**2), 0], pull * z / sd)
    return _Group(value, np.concatenate([-slopes * pull, through_sd]), -pull, pull)
