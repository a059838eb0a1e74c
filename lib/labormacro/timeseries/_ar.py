"""Autoregressions: the one-variable case of a VAR, with scalars in place of matrices."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from labormacro._arguments import Array, Seed, finite_array, make_fields_plain
from labormacro._display import Tabular
from labormacro._labels import in_order, require_time_order
from labormacro._limits import count
from labormacro._progress import progress, working
from labormacro.timeseries._sample import as_one_series
from labormacro.timeseries._var import VAR, fit_var, rows_used


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AR(Tabular):
    r"""The process :math:`y_t = \phi_0 + \phi_1 y_{t-1} + \dots + \phi_p y_{t-p} + \varepsilon_t`.

    QuantEcon's ``ARMA`` is not used because its autocovariances are approximate and its impulse
    response ignores :math:`\sigma`.

    >>> AR(coefficients=[0.5], sigma=2).impulse_response(2).tolist()
    [2.0, 1.0, 0.5]
    """

    coefficients: Any
    """:math:`\\phi_1, \\dots, \\phi_p`, with the signs that they have in the equation above."""
    sigma: float = 1.0
    """The standard deviation of :math:`\\varepsilon_t`."""
    intercept: float = 0.0
    """The constant :math:`\\phi_0`, which is not the mean."""

    def __post_init__(self) -> None:
        make_fields_plain(self)
        require_time_order("coefficients", given := self.coefficients)
        given = in_order(given, _terms(len(given))[1:]) if isinstance(given, pd.Series) else given
        coefficients = np.atleast_1d(finite_array("coefficients", given))
        if coefficients.ndim != 1 or coefficients.size == 0:
            raise ValueError(f"coefficients={self.coefficients!r} must be one number per lag.")
        if finite_array("sigma", self.sigma).ndim or self.sigma <= 0:
            raise ValueError(f"sigma={self.sigma!r} must be a positive number.")
        if finite_array("intercept", self.intercept).ndim:
            raise ValueError(f"intercept={self.intercept!r} must be one number.")
        object.__setattr__(self, "coefficients", coefficients)

    @cached_property
    def _var(self) -> VAR:
        return VAR(
            coefficients=self.coefficients[:, None, None],
            covariance=[[self.sigma**2]],
            intercept=[self.intercept],
        )

    @property
    def lags(self) -> int:
        """The order :math:`p`."""
        return self._var.lags

    @property
    def companion(self) -> Array:
        """The companion matrix :math:`B`."""
        return self._var.companion

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The eigenvalues of :math:`B`, largest first."""
        return self._var.roots

    @property
    def is_stationary(self) -> bool:
        """Whether all roots lie inside the unit circle."""
        return self._var.is_stationary

    @property
    def mean(self) -> float:
        r"""The stationary mean, :math:`\phi_0 / (1 - \phi_1 - \dots - \phi_p)`."""
        return float(self._var.mean.iloc[0])

    @working("Autocovariances")
    def autocovariances(self, max_lag: int) -> pd.Series:
        """The autocovariances at lags 0 to ``max_lag``; the first is the variance."""
        column, companion, values = self._var._state_covariance()[:, 0], self.companion, []
        for _ in progress(range(count("max_lag", max_lag, minimum=0) + 1), "Autocovariances"):
            values.append(column[0])
            column = companion @ column
        return pd.Series(values, name="autocovariance").rename_axis("lag")

    def impulse_response(self, horizon: int) -> pd.Series:
        """The path from period 0 to ``horizon`` after a shock of one standard deviation."""
        return self._var.impulse_response(horizon, impulse=[self.sigma])["y"].rename("response")

    def forecast(self, horizon: int, *, history: Any = None, coverage: float = 0.9) -> pd.DataFrame:
        """Forecasts for 1 to ``horizon`` periods after ``history`` (by default, the fitted data).

        The columns are ``mean``, ``se``, ``lower`` and ``upper``. The intervals assume normal
        shocks and treat the coefficients as known.
        """
        history = getattr(self, "data", None) if history is None else history
        if history is not None:
            history = as_one_series(history, argument="history").iloc[:, 0]
        table = self._var.forecast(horizon, history=history, coverage=coverage)
        return table.droplevel(1, axis="columns")

    def simulate(self, periods: int, *, seed: Seed = 0) -> pd.Series:
        """A path with normal shocks, from the stationary distribution, or else from zero."""
        return self._var.simulate(periods, seed=seed)["y"]

    def to_frame(self) -> pd.DataFrame:
        """The intercept and the coefficients."""
        values = [self.intercept, *self.coefficients]
        return pd.DataFrame({"coefficient": values}, index=_terms(self.lags))

    def _note(self) -> str:
        return (
            f"AR({self.lags}) with sigma = {self.sigma:.3g}; "
            f"the largest root has modulus {abs(self.roots[0]):.3f}."
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ARFit(AR):
    """An :class:`AR` estimated by :func:`fit_ar`.

    >>> fit = fit_ar([0, 0, 1, 1, 0, 0, 1, 1, 0], lags=1)  # either value is followed by both
    >>> round(fit.intercept, 6), round(fit.sigma, 6), len(fit.residuals)
    (0.5, 0.5, 8)
    """

    data: pd.Series
    """The observations, the first ``lags`` included."""
    residuals: pd.Series
    """The estimated shocks."""
    se: pd.Series
    """The standard errors of the intercept and of each lag."""

    def to_frame(self) -> pd.DataFrame:
        """The estimates and their standard errors."""
        return super().to_frame().assign(se=self.se)

    def _note(self) -> str:
        return f"{super()._note()} {rows_used(self.residuals.index)}"


def fit_ar(y: Any, *, lags: int) -> ARFit:
    r"""Fit an autoregression with a constant by least squares.

    The estimates minimize :math:`\sum_t (y_t - \phi_0 - \phi_1 y_{t-1} - \dots -
    \phi_p y_{t-p})^2`. The shock's variance is that sum over the rows used, as in R's ``ar.ols``
    and statsmodels' ``AutoReg``. This is :func:`fit_var` for one series, with its checks on dates.

    >>> y = AR(coefficients=[1.2, -0.5]).simulate(10_000, seed=0)
    >>> fit_ar(y, lags=2).coefficients.round(1)
    array([ 1.2, -0.5])
    """
    fit = fit_var(as_one_series(y, argument="y"), lags=lags)
    residuals = fit.residuals.iloc[:, 0]
    sigma = float(np.sqrt(np.mean(residuals**2)))
    errors = fit.se.iloc[:, 0] * sigma / np.sqrt(fit.covariance.item())
    return ARFit(
        coefficients=fit.coefficients.ravel(),
        sigma=sigma,
        intercept=fit.intercept.item(),
        data=fit.data.iloc[:, 0],
        residuals=residuals,
        se=errors.set_axis(_terms(lags)),
    )


def _terms(lags: int) -> list[str]:
    return ["intercept", *(f"lag {j + 1}" for j in range(lags))]
