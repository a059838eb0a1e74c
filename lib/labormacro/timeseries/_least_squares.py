"""Regressing series on their own lags."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from labormacro._arguments import Array, listed, whole_number
from labormacro._progress import progress, working
from labormacro._rank import first_dependent, rounding
from labormacro.timeseries._sample import as_sample


class Regression(NamedTuple):
    coefficients: Array
    intercept: Array
    residuals: Array
    degrees_of_freedom: int
    unit_errors: Array
    """Standard errors of the intercept and the slopes, for residuals of variance one."""


def lagged(values: Array, lags: int) -> Array:
    """Rows [y_{t-1}, ..., y_{t-lags}] for each t that has them all."""
    columns = [values[lags - j : len(values) - j] for j in range(1, lags + 1)]
    return np.hstack(columns) if columns else values[:, :0]


def check_estimable(sample: pd.DataFrame, lags: int, *, argument: str = "lags") -> None:
    """Raise, naming the series, if a VAR in ``sample`` would have no unique or no noisy fit."""
    rows, m = sample.shape
    needed = lags + (m * lags + 1) + m
    if rows < needed:
        raise ValueError(
            f"Too few observations: {argument}={lags} with {m} series needs at least {needed} "
            f"rows, and there are {rows}. Use fewer lags or a longer sample."
        )
    values = sample.to_numpy()
    columns = np.hstack([values[lags:], lagged(values, lags)])
    names = [
        repr(name) if lag == 0 else f"lag {lag} of {name!r}"
        for lag in range(lags + 1)
        for name in sample.columns
    ]
    found = first_dependent(columns, np.tile(rounding(values), lags + 1))
    if found and not found.partners:
        raise ValueError(f"The series {names[found.column]} is constant in the sample. Drop it.")
    if found:
        raise ValueError(
            f"The series are collinear: to within rounding, {names[found.column]} is a linear "
            f"function of {', '.join(names[i] for i in found.partners)}. Drop a series that "
            "repeats the others, or that is a trend or a cycle with no noise."
        )


def error_covariance(residuals: Array, divisor: int, names: pd.Index) -> Array:
    """Products lose twice the digits, so series that can be regressed may still be too alike."""
    covariance = residuals.T @ residuals / divisor
    sd = np.sqrt(covariance.diagonal())
    sizes, directions = np.linalg.eigh(covariance / np.outer(sd, sd))
    if sizes[0] < 1e-14:
        raise ValueError(
            f"The series are collinear: {listed(names[abs(directions[:, 0]) > 1e-4])} have "
            "forecast errors that cancel to seven digits. Drop one of them."
        )
    return covariance


def regress_on_lags(sample: pd.DataFrame, lags: int) -> Regression:
    check_estimable(sample, lags)
    values, m = sample.to_numpy(), sample.shape[1]
    now, past = values[lags:], lagged(values, lags)
    # Centering and scaling make the answer independent of the units of the data.
    center, scale = past.mean(axis=0), past.std(axis=0)
    basis, triangle = np.linalg.qr((past - center) / scale)
    inverse = np.linalg.inv(triangle) / scale[:, None]
    slopes = inverse @ (basis.T @ (now - now.mean(axis=0)))
    intercept_variance = 1 / len(now) + np.sum((center @ inverse) ** 2)
    return Regression(
        coefficients=slopes.reshape(lags, m, m).swapaxes(1, 2),
        intercept=now.mean(axis=0) - center @ slopes,
        residuals=now - now.mean(axis=0) - (past - center) @ slopes,
        degrees_of_freedom=len(now) - m * lags - 1,
        unit_errors=np.sqrt(np.r_[intercept_variance, np.sum(inverse**2, axis=1)]),
    )


@working("Fitting")
def select_lags(data: Any, *, max_lags: int) -> pd.DataFrame:
    r"""Akaike's and the Bayesian information criterion for 1 to ``max_lags`` lags.

    Each is :math:`\log\det\hat\Sigma + \kappa\, m(mp + 1)/T` for :math:`m` series and :math:`p`
    lags, with :math:`\kappa = 2` for ``aic`` and :math:`\log T` for ``bic``. All orders are
    fitted to the same :math:`T` rows, and :math:`\hat\Sigma` divides by :math:`T`. Smaller is
    better. statsmodels' ``VAR.select_order`` gives the same numbers but refuses a single series.

    >>> from labormacro import timeseries as ts
    >>> y = ts.AR(coefficients=[1.2, -0.5]).simulate(500, seed=0)
    >>> int(select_lags(y, max_lags=6)["bic"].idxmin())
    2
    """
    max_lags = whole_number("max_lags", max_lags, minimum=1)
    sample = as_sample(data)
    check_estimable(sample, max_lags, argument="max_lags")
    rows, m = len(sample) - max_lags, sample.shape[1]
    criteria = {}
    for lags in progress(range(1, max_lags + 1), "Fitting each order"):
        residuals = regress_on_lags(sample.iloc[max_lags - lags :], lags).residuals
        misfit = np.linalg.slogdet(residuals.T @ residuals / rows).logabsdet
        size = m * (m * lags + 1) / rows
        criteria[lags] = {"aic": misfit + 2 * size, "bic": misfit + np.log(rows) * size}
    return pd.DataFrame.from_dict(criteria, orient="index").rename_axis("lags")
