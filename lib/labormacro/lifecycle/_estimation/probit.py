"""Who works, and what that says about a worker's unseen error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import erfcx, ndtri

from labormacro._arguments import Array
from labormacro._columns import numbers, survey_weights
from labormacro._display import Tabular
from labormacro._progress import working
from labormacro._rank import rounding
from labormacro.lifecycle._estimation import columns


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ProbitFit(Tabular):
    """What :func:`fit_probit` returns.

    >>> survey = pd.DataFrame({"city": [0, 0, 1, 1], "works": [0, 1, 0, 1]})
    >>> fit_probit(survey, regressors=["city"]).terms.e1.round(3).tolist()  # sqrt(2 / pi) at s = 0
    [0.798, 0.798]
    """

    params: pd.Series
    """The coefficients of the regressors."""
    se: pd.Series
    """Their standard errors."""
    index: pd.Series
    """Each household's ``s``. It is infinite in a cell where everyone, or no one, works."""
    terms: pd.DataFrame
    """For each worker, how far working moves the first three moments of her error ``v``.
    With the inverse Mills ratio ``m``, they are ``m``, ``-s * m`` and ``(2 + s**2) * m``."""
    _outcome: str
    _effects: list[str]
    _weights: str | None

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.params, "se": self.se})

    def _note(self) -> str:
        each = " and ".join(self._effects)
        constants = f"a constant for each {each}" if each else "a constant"
        certain = np.isinf(self.index).sum()
        apart = f" In the cells of {certain:,} of them, all choose alike." if certain else ""
        weighted = f" Weighted by {self._weights!r}, with sandwich standard errors."
        return (
            f"Probit with {constants}: {len(self.terms):,} of {len(self.index):,} households "
            f"work.{apart}{'' if self._weights is None else weighted}"
        )


@working("Fitting")
def fit_probit(
    survey: pd.DataFrame,
    *,
    outcome: str = "works",
    regressors: Sequence[str],
    effects: Sequence[str] = (),
    weights: str | None = None,
) -> ProbitFit:
    """The probit in which a woman works if ``s + v > 0``, where ``v`` is standard normal.

    Her index ``s`` is linear in the ``regressors``, with a constant for each combination of the
    columns in ``effects``. statsmodels gives the same estimates, but needs a dummy for each
    combination and a second for each fit, which is too slow for a bootstrap.

    ``weights`` names a column of survey weights: how many people each row stands for. The estimates
    are those from repeating each row that often. The standard errors are a sandwich, which counts
    a row as one interview whatever its weight, so the scale of the weights does not matter.

    >>> survey = pd.DataFrame({"city": [0, 0, 1, 1, 1, 1], "works": [0, 1, 0, 1, 1, 1]})
    >>> fit = fit_probit(survey, regressors=["city"])
    >>> fit.params.round(3).to_dict()  # from the normal's median to its upper quartile
    {'city': 0.674}
    """
    regressors = columns.column_names("regressors", regressors)
    effects = columns.column_names("effects", effects)
    if not regressors:
        raise ValueError("regressors is empty. Name a column that affects who works.")
    table = numbers(survey, [outcome, *regressors])
    works = table[:, 0] == 1
    if not (works | (table[:, 0] == 0)).all():
        raise ValueError(f"outcome={outcome!r} must be a column of 0 and 1, or False and True.")
    cells = columns.cell_codes(survey, effects)
    people = survey_weights(survey, weights)
    people /= people.mean()
    at_work, at_home = (np.bincount(cells, people * group)[cells] > 0 for group in (works, ~works))
    mixed = at_work & at_home
    if not mixed.any():
        raise ValueError(
            f"outcome={outcome!r} never varies{' within a cell' if effects else ''}, so there is "
            "nothing to explain. If everyone works, there is no selection to correct."
        )

    index = np.where(works, np.inf, -np.inf)
    X, cells = table[mixed, 1:], columns.renumbered(cells[mixed])
    index[mixed], slopes, by_curvature, sandwich = _maximize(
        works[mixed], X, cells, people[mixed], regressors
    )
    se = by_curvature if weights is None else sandwich
    s = index[works].clip(max=40)  # beyond this the terms are zero
    m = _mills(s)
    terms = {"e1": m, "e2": -s * m, "e3": (2 + s**2) * m}
    return ProbitFit(
        params=pd.Series(slopes, regressors),
        se=pd.Series(se, regressors),
        index=pd.Series(index, survey.index),
        terms=pd.DataFrame(terms, survey.index[works]),
        _outcome=outcome,
        _effects=effects,
        _weights=weights,
    )


def _mills(s: Array) -> Array:
    ratio: Array = np.sqrt(2 / np.pi) / erfcx(-s / np.sqrt(2))
    return ratio


def _maximize(
    works: Array, X: Array, cells: columns.Codes, people: Array, names: list[str]
) -> tuple[Array, Array, Array, Array]:
    """The index, the slopes, and their standard errors from the Hessian and from the sandwich.

    Each step of Newton's method is a weighted regression, from which cell means are swept out.
    """
    counted = people > 0
    steps = rounding(X[counted])
    first_in_cell = np.flatnonzero(counted)[np.unique(cells[counted], return_index=True)[1]]
    X = X - X[first_in_cell[cells]]  # exactly zero for a column that is constant within cells
    columns.require_independent(X[counted], names, "net of the constants", steps)
    # Orthonormal regressors keep their digits in the moments, whatever their units and likeness.
    to_slopes = np.linalg.inv(np.linalg.qr(X[counted], mode="r"))
    X, sign, slopes = X @ to_slopes, 2.0 * works - 1, np.zeros(len(names))
    index = ndtri(np.bincount(cells, people * works) / np.bincount(cells, people))[cells]
    for _ in range(30):
        m = _mills(sign * index)
        curvature = (m * (m + sign * index)).clip(1e-300)
        weights = people * curvature
        table = np.vstack([sign * m / curvature, X.T]).T
        within = table - columns.cell_means(table, cells, weights)[cells]
        moments = within.T @ (weights[:, None] * within)
        inverse = np.linalg.pinv(moments[1:, 1:], rcond=0, hermitian=True)
        step = inverse @ moments[1:, 0]
        change = table[:, 0] - within[:, 0] + within[:, 1:] @ step
        index, slopes = index + change, slopes + step
        if abs(change[counted]).max() < 1e-6 and curvature[counted].max() > 1e-6:
            scores = (people * sign * m)[:, None] * within[:, 1:]
            return (
                index,
                to_slopes @ slopes,
                np.sqrt((to_slopes @ inverse @ to_slopes.T).diagonal()),
                np.linalg.norm(scores @ inverse @ to_slopes.T, axis=0),
            )
    raise ValueError(
        f"The probit has no maximum: the regressors, {', '.join(names)}, tell some households' "
        "choices with certainty. Leave out the regressor that does, or use larger cells."
    )
