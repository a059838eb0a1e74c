"""An estimated model: its standard errors and its predictions."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from labormacro._arguments import Array, Seed, generator, named_rows, one_of
from labormacro._display import Tabular
from labormacro._labels import by_label
from labormacro._limits import count, require_room
from labormacro._progress import blocks, progress, working
from labormacro.taxes._budget import Budget
from labormacro.taxes._choices import entry_cutoff, in_blocks
from labormacro.taxes._hull import ironed
from labormacro.taxes._likelihood import Likelihood
from labormacro.taxes._maximum import Maximum, climb, doubtful_workers, information
from labormacro.taxes._survey import Survey, require_own_budget
from labormacro.taxes._tastes import BoxCox, Frontier

_SUBSAMPLES = 40


class LaborSupplyFit(Tabular):
    """What :func:`fit` returns.

    >>> from labormacro import data, taxes
    >>> women = data.mroz()
    >>> found = taxes.fit(
    ...     women,
    ...     hours="hours ~ age + kidslt6 + kidsge6 + exper + expersq",
    ...     wage="wage ~ educ + exper + expersq",
    ...     budget=Budget(base=1000 * women.nwifeinc),
    ...     max_hours=8760,
    ... )
    >>> each = found.predict()
    >>> len(each), round(float(each.working.mean()), 1)  # in the data, 428 of 753 work
    (753, 0.6)
    """

    def __init__(self, problem: Likelihood, top: Maximum, survey: Survey | None = None) -> None:
        # The likelihood leaves out any rows of weight zero, for which we still predict.
        self._problem, self._top, self._survey = problem, top, survey or problem.survey
        self._wage_mean = self._survey.wage_terms.to_numpy() @ top.parameters[problem.gamma]
        self._taste_mean = self._survey.taste_terms.to_numpy() @ top.parameters[problem.b]

    @property
    def params(self) -> pd.Series:
        """The estimates. ``taste_sd`` is that of the part that is independent of the wage."""
        return self._problem.report(self._top.parameters)

    @property
    def log_likelihood(self) -> float:
        """Of hours and of the logarithm of the wage. A row counts as often as its weight."""
        return float(self._top.value * self._problem.survey.weights.mean())

    @property
    def tastes(self) -> BoxCox:
        """The estimated preferences."""
        (alpha1, alpha2), s = self._top.parameters[:2].tolist(), self._survey
        return BoxCox(
            alpha1=alpha1, alpha2=alpha2, max_hours=s.max_hours, subsistence=s.subsistence
        )

    @property
    def se(self) -> pd.Series:
        """The standard errors, from the Hessian unless gaps make possible hours depend on the fit.

        They then come from refitting 40 quarter samples on first use, which assumes the usual rate
        of convergence. With weights, the Hessian goes into a sandwich with each person's score.
        """
        return self._errors * np.where(self._problem.logged, self.params, 1)

    @cached_property
    def _errors(self) -> pd.Series:
        problem, top = self._problem, self._top
        with np.errstate(all="ignore"), working("Finding standard errors"):
            if doubtful_workers(problem):
                return pd.Series(self._subsample(), problem.names)
            curvatures, directions = np.linalg.eigh(information(problem, top))
            scores = None if self._survey.weights_name is None else problem.scores(top.parameters)
        if not curvatures[0] > 1e-9 * curvatures[-1]:
            raise ValueError(
                f"The model is not identified: the likelihood is flat in a direction that moves "
                f"{problem.names[abs(directions[:, 0]).argmax()]!r}. Change the regressors."
            )
        root = top.basis @ directions / np.sqrt(curvatures)  # of the inverse of minus the Hessian
        spread = root.T if scores is None else scores @ root @ root.T
        return pd.Series(np.linalg.norm(spread, axis=0), problem.names)

    def _subsample(self) -> Array:
        survey, rng, found = self._problem.survey, generator(0), []
        people = by_label(survey.labels)
        for _ in progress(range(_SUBSAMPLES), "Fitting subsamples"):
            rows = rng.choice(people, len(people) // 4, replace=False)
            part = Likelihood(survey.rows(rows), exact=True, hours_error=False)
            try:
                top = climb(part, self._top.parameters)
            except np.linalg.LinAlgError:
                continue
            found += [top.parameters] * top.converged
        if len(found) < 0.8 * _SUBSAMPLES:
            raise RuntimeError(
                f"Only {len(found)} of {_SUBSAMPLES} subsamples could be fitted, so there are no "
                "standard errors. The estimates are in .params."
            )
        # A quarter drawn without replacement has three times the full sample's variance around it.
        return np.asarray(
            np.sqrt(np.mean((np.array(found) - self._top.parameters) ** 2, axis=0) / 3)
        )

    def to_frame(self) -> pd.DataFrame:
        """Each estimate with its standard error, z statistic, p value and 95% interval."""
        estimate, se = self.params, self.se
        reach = ndtri(0.975) * se
        columns = {"estimate": estimate, "se": se, "z": estimate / se}
        columns["p"] = (2 * ndtr(-abs(estimate / se))).round(3)
        return pd.DataFrame(columns | {"lower": estimate - reach, "upper": estimate + reach})

    @working("Drawing")
    def draw(
        self, draws: int, *, wages: Literal["market", "independent"] = "market", seed: Seed = 0
    ) -> dict[str, Array]:
        """A ``wage`` and a ``log_taste`` for each draw (rows) and each person, for :func:`reform`.

        ``"market"`` wages are correlated with tastes as estimated. ``"independent"`` ones have the
        same distribution, and give pure labor supply. People are in the survey's order, and so
        must be the budgets that these arrays meet.
        """
        one_of("wages", wages, ("market", "independent"))
        draws, rng = count("draws", draws, minimum=1), generator(seed)
        people = by_label(self._survey.labels)
        require_room(5, draws, len(people), draws=draws)
        first, second, third = normals = np.empty((3, draws, len(people)))
        for part in normals:
            for rows in blocks(draws, 10**6 // len(people), "Drawing"):
                part[rows, people] = rng.standard_normal(part[rows].shape)
        p = self.params
        return {
            "wage": np.exp(self._wage_mean + p.wage_sd * (first if wages == "market" else second)),
            "log_taste": self._taste_mean + p.theta * p.wage_sd * first + p.taste_sd * third,
        }

    @working("Predicting")
    def predict(self, budget: Budget | None = None) -> pd.DataFrame:
        """Each person's chance of ``working`` and expected ``hours``, averaged over wages.

        ``budget`` is for the survey's rows, in their order, or one for all.
        """
        budget = self._survey.budget if budget is None else budget
        require_own_budget(budget, self._survey.labels)
        return self._predict(budget, 0)

    @working("Predicting")
    def elasticities(self) -> pd.DataFrame:
        """Of participation and of mean hours, zeros included, with tastes held fixed.

        The rows are for everyone's ``wage``, and for everyone's ``income`` at zero hours.
        """
        budget, weights, step, rows = self._survey.budget, self._survey.weights, 0.02, {}
        for name, (wage, income) in {"wage": (step, 0), "income": (0, step)}.items():
            up, down = (
                self._predict(
                    budget._changed(base=budget._base * np.exp(sign * income)), sign * wage
                )
                for sign in (1, -1)
            )
            rows[name] = np.log(weights @ up / (weights @ down)) / (2 * step)
        return pd.DataFrame(rows).T

    def _predict(self, budget: Budget, log_raise: float) -> pd.DataFrame:
        (nodes, weights), p = np.polynomial.hermite_e.hermegauss(8), self.params
        surprise = p.wage_sd * nodes[:, None]
        wage = np.exp(self._wage_mean + surprise + log_raise)
        parts = []
        with np.errstate(all="ignore"):
            for own, (w, mean) in in_blocks(budget, wage, self._taste_mean + p.theta * surprise):
                parts.append(_supply(Frontier(self.tastes, own, w), mean, p.taste_sd))
        table = weights @ np.concatenate(parts, axis=1).reshape(3, len(nodes), -1) / weights.sum()
        if (poor := table[2] > 0.01).any():
            raise ValueError(
                f"At wages that they may well be offered, those in "
                f"{named_rows(self._survey.labels, poor)} cannot rise above subsistence="
                f"{self._survey.subsistence:g}, even with long hours. Raise the budget's base."
            )
        return pd.DataFrame(table[:2].T, self._survey.labels, ["working", "hours"])

    def _note(self) -> str:
        problem, name = self._problem, self._survey.weights_name
        curvature = "the Hessian" if name is None else "a sandwich"
        weighted = "" if name is None else f" Rows are weighted by {name!r}."
        return (
            f"{len(problem.works):,} people, of whom {problem.works.sum():,} work and have a wage. "
            f"The {'exact' if problem.exact else 'printed'} log likelihood is "
            f"{self.log_likelihood:.2f}. Standard errors are from "
            f"{'subsampling' if doubtful_workers(problem) else curvature}.{weighted} "
            f"{problem.survey.odd_money()}"
        ).strip()


def _supply(frontier: Frontier, taste_mean: Array, taste_sd: float) -> list[Any]:
    """At given wages: the chance of working, expected hours, and who cannot reach subsistence."""
    hours = frontier.grid(120)
    beyond = ndtr((ironed(frontier, hours)[0] - taste_mean) / taste_sd)
    step = (hours[1:] > 0).argmax(axis=0)[None]
    works = np.take_along_axis(beyond, step, 0)[0]
    # With next to nothing at zero hours, the grid's first step is too coarse to decide who works.
    first_pay = frontier.wage * np.take_along_axis(hours[1:], step, 0)[0]
    if (needy := frontier.spare_at_zero < 10 * first_pay).any():
        theirs = Frontier(
            frontier.tastes, frontier.budget._for(needy, len(needy)), frontier.wage[needy]
        )
        works[needy] = ndtr((entry_cutoff(theirs) - taste_mean[needy]) / taste_sd)
    destitute = frontier.is_destitute()
    expected = np.where(destitute, hours[-1], (beyond * np.diff(hours, axis=0)).sum(axis=0))
    return [works, expected, destitute]
