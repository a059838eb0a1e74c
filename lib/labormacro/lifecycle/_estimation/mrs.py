"""Estimating the curvatures within a period from the marginal rate of substitution."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.linalg import eigvalsh

from labormacro._arguments import Array, one_of
from labormacro._columns import numbers
from labormacro._display import Tabular
from labormacro._progress import working
from labormacro._rank import regress, rounding
from labormacro.lifecycle._estimation import columns
from labormacro.lifecycle._estimation.probit import ProbitFit

Method = Literal["ols", "2sls", "fuller"]
_TITLES = {"ols": "Least squares", "2sls": "Two-stage least squares", "fuller": "Fuller's method"}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MRSFit(Tabular):
    """What :func:`fit_mrs` returns.

    Its standard errors come from :func:`bootstrap`, since the usual formula allows neither for many
    instruments nor for estimated selection terms.

    >>> from labormacro.lifecycle import simulate_survey
    >>> no_noise = simulate_survey(households=500, taste_sd=0, everyone_works=True)
    >>> fit_mrs(no_noise, cells=["market"], tastes=["kids"]).params.round(6).to_dict()
    {'theta': 0.87, 'phi': 0.43, 'constant': 4.69, 'kids': 0.138}
    """

    params: pd.Series
    """``theta``, ``phi``, the constant and the rest of ``psi``, and any selection terms'."""
    alpha: pd.Series
    """Each household's weight on consumption. A worker's follows from her MRS. A non-worker's
    comes from the least ``chi`` that would keep her home at the wage that ``z`` predicts, plus
    one shift that makes ``chi`` average zero over everyone, as in the paper's footnote 18."""
    _survey: pd.DataFrame
    _tastes: list[str]
    _cells: list[str]
    _selection: ProbitFit | None
    _method: Method

    def to_frame(self) -> pd.DataFrame:
        return self.params.to_frame("estimate")

    def _note(self) -> str:
        workers = self._survey[self._survey.wage.notna()]
        cells = columns.cell_codes(workers, self._cells).max() + 1
        return (
            f"{_TITLES[self._method]}, on {len(workers):,} workers among {len(self._survey):,} "
            f"households, in {cells:,} cells."
        )


@working("Fitting")
def fit_mrs(
    survey: pd.DataFrame,
    *,
    cells: Sequence[str],
    tastes: Sequence[str] = (),
    selection: ProbitFit | None = None,
    method: Method = "fuller",
) -> MRSFit:
    """Estimate ``log(wage) = psi @ z - theta * log(leisure) + phi * log(consumption) + chi``.

    The survey needs those three columns, with ``wage`` missing for non-workers. ``z`` is a
    constant and the columns in ``tastes``. The instruments are ``z`` and a dummy for each
    combination of the columns in ``cells``. A probit fitted to the same survey, given as
    ``selection``, adds its three terms to the regressors and the instruments.

    Let ``A`` hold the moments of the three logs net of ``z``, and ``W`` those net of all the
    instruments. The estimate is a regression computed from ``A - kappa * W``. For ``"ols"``,
    ``kappa`` is 0, and for ``"2sls"`` it is 1. For ``"fuller"`` it is the least root of
    ``det(A - kappa * W) = 0``, less ``1 / (workers - instruments)``. linearmodels gives the same
    estimates, but needs a column for each cell, where subtracting cell means is enough.

    >>> from labormacro.lifecycle import simulate_survey
    >>> simulated = simulate_survey(everyone_works=True)
    >>> fit = fit_mrs(simulated, cells=["market", "quarter"], tastes=["kids"])
    >>> fit.params[["theta", "phi"]].round(1).to_dict()
    {'theta': 0.9, 'phi': 0.4}
    """
    one_of("method", method, _TITLES)
    cells, tastes = columns.column_names("cells", cells), columns.column_names("tastes", tastes)
    log_w = columns.logs(survey, "wage", gaps=True)
    log_l, log_c = columns.logs(survey, "leisure"), columns.logs(survey, "consumption")
    works = ~np.isnan(log_w)
    z = np.column_stack([np.ones(len(survey)), numbers(survey, tastes)])
    terms = _terms(selection, survey, works)
    names = ["constant", *tastes, *terms.columns]
    if len({"theta", "phi", *names}) < len(names) + 2:
        raise ValueError(f"tastes={tastes!r} has the name of another coefficient. Rename it.")
    cell = columns.renumbered(columns.cell_codes(survey, cells)[works])
    count = len(np.bincount(cell))
    if count < 3 or len(cell) < count + len(names) + 2:
        raise ValueError(
            f"cells={cells!r} puts {len(cell)} workers in {count} cells. Two slopes need at least "
            "3 cells, and the cells need several workers each."
        )

    Y = np.array([log_w[works], log_l[works], log_c[works]]).T
    X = np.column_stack([z[works], terms])
    # The rounding in a log is that in its level, as a share.
    levels = numbers(survey, ["leisure", "consumption"])[works]
    steps = np.r_[rounding(X[:, 1:]), rounding(levels) / levels.mean(axis=0)]
    regressors = [*names[1:], "leisure", "consumption"]
    columns.require_independent(np.c_[X[:, 1:], Y[:, 1:]], regressors, "among workers", steps)
    basis, triangle = np.linalg.qr(X)
    slopes = _k_class(Y, basis, cell, method)
    theta, phi = -slopes[0], slopes[1]
    others = np.linalg.solve(triangle, basis.T @ (Y[:, 0] - Y[:, 1:] @ slopes))

    predicted_wage = z @ regress(Y[:, 0], z[works])
    taste = np.where(works, log_w, predicted_wage) + theta * log_l - phi * log_c
    if not works.all():
        taste[~works] -= (taste - z @ others[: z.shape[1]]).sum() / (~works).sum()
    return MRSFit(
        params=pd.Series([theta, phi, *others], ["theta", "phi", *names]),
        alpha=pd.Series(np.exp(-np.logaddexp(0, taste)), survey.index),
        _survey=survey.copy(deep=False),
        _tastes=tastes,
        _cells=cells,
        _selection=selection,
        _method=method,
    )


def _terms(selection: ProbitFit | None, survey: pd.DataFrame, works: Array) -> pd.DataFrame:
    if selection is None:
        return pd.DataFrame(index=survey.index[works])
    if not isinstance(selection, ProbitFit):
        raise ValueError(f"selection={selection!r} must be the result of fit_probit, or None.")
    if not selection.terms.index.equals(survey.index[works]):
        if set(selection.terms.index) == set(survey.index[works]):
            raise ValueError(
                "selection was fitted to these workers in another order. Fit the probit to this "
                "survey as it is now."
            )
        raise ValueError(
            f"The {len(selection.terms)} workers in selection are not the {works.sum()} rows with "
            "a wage. Fit the probit to this survey, with a wage for all workers and no others."
        )
    return selection.terms


def _k_class(Y: Array, X: Array, cell: columns.Codes, method: Method) -> Array:
    """The slopes of the first column of ``Y`` on the other two, given orthonormal controls."""
    net = Y - X @ (X.T @ Y)
    table = np.column_stack([net, X])
    table -= columns.cell_means(table, cell)[cell]
    moments = table.T @ table
    # Controls that are constant within cells are now zero, and are not counted again.
    sizes, directions = np.linalg.eigh(moments[3:, 3:])
    kept = sizes > 1e-12
    explained = moments[:3, 3:] @ directions[:, kept] / np.sqrt(sizes[kept])
    total, within = net.T @ net, moments[:3, :3] - explained @ explained.T
    instruments = cell.max() + 1 + kept.sum()
    if instruments < X.shape[1] + 2:
        raise ValueError(
            "The columns in tastes account for the cells, so no instruments are left. "
            "Use finer cells, or fewer columns in tastes."
        )

    kappa = 0.0 if method == "ols" else 1.0
    exact_fit = np.linalg.eigvalsh(within)[0] < 1e-12 * within.trace()  # any kappa would do
    if method == "fuller" and not exact_fit:
        kappa = float(eigvalsh(total, within)[0] - 1 / (len(Y) - instruments))
    left = total - kappa * within
    return np.asarray(np.linalg.solve(left[1:, 1:], left[1:, 0]), float)
