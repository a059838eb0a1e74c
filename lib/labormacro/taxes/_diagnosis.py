"""Saying why a survey cannot be fitted.

Where a diverging search stops is a matter of rounding, so each cause is read from the data.
"""

import numpy as np

from labormacro._arguments import named_rows
from labormacro.taxes._likelihood import Likelihood
from labormacro.taxes._maximum import Maximum, doubtful_workers
from labormacro.taxes._workers import Exactly

_REMEDIES = "Smooth the budget, or allow for error in hours with hours_error=True."
# An exponent or a theta beyond this in size is no estimate, but a search that has run away.
_FURTHEST = 100


def require_possible_hours(problem: Likelihood) -> None:
    """Before any search, refuse hours that no tastes would explain."""
    if not isinstance(workers := problem.workers, Exactly):
        return
    _require_bunching(workers)
    stuck = workers.on_inward_kink.copy()
    if workers.doubtful.size:
        stuck[workers.doubtful] |= workers.slack(np.full(2, -1.0 * _FURTHEST))[0] < 0
    if stuck.any():
        raise ValueError(
            f"The hours in {named_rows(workers.survey.labels, stuck)} lie in gaps that nobody "
            f"would choose, at or beside a kink where the tax rate falls. {_REMEDIES}"
        )


def _require_bunching(workers: Exactly) -> None:
    """With nobody on the kinks, the likelihood can only conclude that nobody responds to pay."""
    budget = workers.survey.budget
    if budget._scale or workers.on_kink.any():
        return
    earnings = (workers.survey.wage * workers.survey.hours)[:, None]
    near = ((budget._jumps > 0) & (abs(budget._starts / earnings - 1) < 0.2)).any(axis=1)
    if near.sum() >= 30:
        raise ValueError(
            f"Hours do not bunch: {near.sum()} workers earn within 20% of a kink at which the rate "
            f"rises ({named_rows(workers.survey.labels, near)}), and none is on one. {_REMEDIES}"
        )


def require_sensible(problem: Likelihood, top: Maximum) -> None:
    """After the search, refuse anything but a maximum at which utility is concave."""
    estimates = problem.report(top.parameters).to_dict()
    runaway = not top.converged or abs(top.parameters[:3]).max() > _FURTHEST
    concave = estimates["alpha1"] <= 1 and estimates["alpha2"] < 1
    # Such amounts can be real, so they are blamed only once the fit has failed.
    if (runaway or not concave) and (doubt := problem.survey.odd_money()):
        raise ValueError(f"The fit fails, and the units look mixed. {doubt}")
    if problem.hours_error and estimates["hours_sd"] < 0.02:
        raise ValueError("The error in hours is too small to measure. Pass hours_error=False.")
    if runaway:
        raise ValueError(
            f"The likelihood has no maximum that we can find. {_narrowest_gaps(problem)}The model "
            "may be too weakly identified: use a regressor that moves wages strongly and not "
            "tastes, and keep the non-workers."
        )
    if not concave:
        reached = ", ".join(
            f"{name}={estimates[name]:.4g}" for name in ("alpha1", "alpha2", "theta")
        )
        raise ValueError(
            f"The estimates break concavity: {reached}, where the exponents must be below one, so "
            "the likelihood does not describe a best choice in any row. Change the regressors."
        )


def _narrowest_gaps(problem: Likelihood) -> str:
    """The workers who are the last to leave the gaps, as tastes grow more curved."""
    if workers := doubtful_workers(problem):
        for exponent in -50.0, -20.0, -10.0, -5.0, -2.0:
            if (stuck := workers.slack(np.full(2, exponent))[0] < 0).any():
                rows = named_rows(workers.survey.labels, workers.doubtful[stuck])
                return (
                    f"The hours in {rows} lie in gaps that nobody would choose, even with both "
                    f"exponents at {exponent:g}. {_REMEDIES} "
                )
    return ""
