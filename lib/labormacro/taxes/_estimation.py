"""Estimating tastes from a survey."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from labormacro._arguments import one_of
from labormacro._progress import working
from labormacro.taxes._budget import Budget
from labormacro.taxes._diagnosis import require_possible_hours, require_sensible
from labormacro.taxes._fitted import LaborSupplyFit
from labormacro.taxes._likelihood import Likelihood
from labormacro.taxes._maximum import climb, first_guess
from labormacro.taxes._survey import read_survey


@working("Fitting")
def fit(
    data: pd.DataFrame,
    *,
    hours: str,
    wage: str,
    budget: Budget,
    max_hours: float,
    subsistence: float = 0,
    likelihood: Literal["exact", "printed"] = "exact",
    hours_error: bool = False,
    start: Mapping[str, float] | None = None,
    weights: str | None = None,
) -> LaborSupplyFit:
    r"""Estimate :class:`BoxCox` tastes with ``r=0``, and a wage equation, by maximum likelihood.

    The log wage and the log taste for leisure are linear in their regressors, with normal errors.
    The taste's error is ``theta`` times the wage's, plus an independent part:

    .. math::

        \log w = X_1 b_1 + \varepsilon_1, \qquad
        \log \kappa = X_2 b_2 + \theta \varepsilon_1 + \varepsilon_3 .

    Parameters
    ----------
    hours, wage
        Formulas such as ``"hours ~ age + kids"`` and ``"wage ~ educ"``: the column, in levels,
        and the regressors for the log taste or the log wage. Some regressor must move wages and
        not tastes. The wage of someone who does not work is never used. Arithmetic goes
        inside ``I()``, as in ``I(age**2)``. Text, categories and ``C(kids)`` give a dummy for each
        group.
    budget
        One for each row of ``data``, or one for all.
    likelihood
        ``"printed"`` is that of Statistics Norway's Discussion Paper 857 with its inequalities
        corrected. It uses first-order conditions alone, and is biased on non-convex budgets.
        ``"exact"`` compares each person's hours with a grid of others.
    hours_error
        Whether workers' recorded hours have a lognormal error, whose ``hours_sd`` is estimated.
    start
        First guesses for any of ``alpha1``, ``alpha2`` and ``theta``.
    weights
        A column of survey weights: how many people each row stands for. The estimates, the log
        likelihood and the elasticities are those from repeating each row that often. The standard
        errors count a row as one interview whatever its weight, so they ignore the weights' scale.

    Examples
    --------
    >>> from labormacro import data
    >>> women = data.mroz()
    >>> result = fit(
    ...     women,
    ...     hours="hours ~ age + kidslt6 + kidsge6 + exper + expersq",
    ...     wage="wage ~ educ + exper + expersq",
    ...     budget=Budget(base=1000 * women.nwifeinc),
    ...     max_hours=8760,
    ... )
    >>> round(result.log_likelihood, 2), round(result.tastes.alpha1, 3)
    (-4241.11, 0.696)
    """
    one_of("likelihood", likelihood, ("exact", "printed"))
    if hours_error and likelihood == "printed":
        raise ValueError("hours_error=True needs likelihood='exact'.")
    noisy = bool(hours_error)
    survey = read_survey(data, hours, wage, budget, max_hours, subsistence, noisy, weights)
    counted = survey if survey.weights.all() else survey.rows(survey.weights > 0)
    with np.errstate(all="ignore"):
        problem = Likelihood(counted, exact=likelihood == "exact", hours_error=noisy)
        require_possible_hours(problem)
        top = climb(problem, first_guess(problem, {} if start is None else start))
        require_sensible(problem, top)
    return LaborSupplyFit(problem, top, survey)
