"""Vector autoregressions: given, or fitted to data."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import solve_discrete_lyapunov

from labormacro._arguments import (
    Array,
    Seed,
    finite_array,
    fraction,
    generator,
    listed,
    whole_number,
)
from labormacro._display import Tabular
from labormacro._labels import in_order
from labormacro._limits import count, require_room
from labormacro._progress import blocks, working
from labormacro.timeseries import _dynamics
from labormacro.timeseries._dates import future_dates, observations
from labormacro.timeseries._least_squares import error_covariance, regress_on_lags
from labormacro.timeseries._sample import as_sample, default_names


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class VAR(Tabular):
    r"""The process :math:`y_t = b_0 + B_1 y_{t-1} + \dots + B_p y_{t-p} + u_t`.

    >>> process = VAR(coefficients=[[0.5, 0.2], [0.0, 0.8]], covariance=np.eye(2))
    >>> process.roots
    array([0.8, 0.5])
    """

    coefficients: Any
    """The matrices :math:`B_1, \\dots, B_p`, or one matrix for a VAR(1). Rows are equations."""
    covariance: Any
    """:math:`\\Sigma`, the covariance matrix of :math:`u_t`."""
    intercept: Any = None
    """The vector :math:`b_0`; zero unless given."""
    names: Sequence[Hashable] = ()
    """The variables' names."""

    def __post_init__(self) -> None:
        given = _lined_up(self.coefficients, self.covariance, self.intercept, tuple(self.names))
        coefficients = finite_array("coefficients", given[0])
        shape = coefficients.shape
        if len(shape) not in (2, 3) or shape[-1] != shape[-2] or 0 in shape:
            raise ValueError(f"coefficients has shape {shape}. Give one square matrix per lag.")
        m = shape[-1]
        intercept = np.zeros(m) if self.intercept is None else given[2]
        clean: dict[str, Any] = {
            "coefficients": coefficients.reshape(-1, m, m),
            "covariance": _covariance(given[1], m),
            "intercept": _vector("intercept", intercept, m),
            "names": tuple(self.names) or tuple(default_names(m)),
        }
        if not len(clean["names"]) == len(set(clean["names"])) == m:
            raise ValueError(f"names={self.names!r} must be {m} different names, one per variable.")
        for field, value in clean.items():
            object.__setattr__(self, field, value)

    @property
    def lags(self) -> int:
        """The order :math:`p`."""
        return len(self.coefficients)

    @property
    def companion(self) -> Array:
        """The matrix :math:`B` that stacks the process into a VAR(1)."""
        return _dynamics.companion(self.coefficients)

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The eigenvalues of :math:`B`, largest first; statsmodels reports their reciprocals."""
        return _dynamics.roots(self.coefficients)

    @property
    def is_stationary(self) -> bool:
        """Whether all roots lie inside the unit circle."""
        return bool(abs(self.roots[0]) < _dynamics.STABLE_BELOW)

    @property
    def mean(self) -> pd.Series:
        r"""The stationary mean, :math:`(I - B_1 - \dots - B_p)^{-1} b_0`."""
        self._require_stationary("a mean")
        gap, sd = np.eye(len(self.names)) - self.coefficients.sum(axis=0), self._error_sd()
        mean = sd * np.linalg.solve(gap * sd / sd[:, None], self.intercept / sd)
        return pd.Series(mean, index=list(self.names))

    def autocovariance(self, lag: int = 0) -> pd.DataFrame:
        """The covariance of :math:`y_t` (rows) with :math:`y_{t-\\text{lag}}` (columns)."""
        power = np.linalg.matrix_power(self.companion, count("lag", lag, minimum=0))
        m, names = len(self.names), list(self.names)
        return pd.DataFrame((power @ self._state_covariance())[:m, :m], names, names)

    @working("Tracing responses")
    def impulse_response(self, horizon: int, *, impulse: ArrayLike) -> pd.DataFrame:
        """The path from period 0 to ``horizon`` after the forecast error ``impulse``."""
        horizon = count("horizon", horizon, minimum=0)
        require_room(horizon, len(self.names), horizon=horizon)
        if isinstance(impulse, pd.Series):
            impulse = self._in_order(impulse.to_frame().T, "impulse").iloc[0]
        impact = _vector("impulse", impulse, len(self.names))[:, None]
        path = _dynamics.responses(self.coefficients, impact, horizon)[..., 0]
        return pd.DataFrame(path, columns=list(self.names)).rename_axis("horizon")

    @working("Forecasting")
    def forecast(self, horizon: int, *, history: Any = None, coverage: float = 0.9) -> pd.DataFrame:
        """Forecasts for 1 to ``horizon`` periods after ``history`` (by default, the fitted data).

        The result's ``["mean"]``, ``["se"]``, ``["lower"]`` and ``["upper"]`` each have a column
        per variable. The intervals assume normal errors and treat the coefficients as known.
        """
        horizon = count("horizon", horizon, minimum=1)
        require_room(horizon, self.covariance.size, horizon=horizon)
        width = NormalDist().inv_cdf((1 + fraction("coverage", coverage)) / 2)
        past = self._history(history)
        no_errors = np.zeros((horizon, len(self.names), 1))
        start = past.to_numpy()[-self.lags :]
        path = _dynamics.run_forward(self.coefficients, self.intercept, start, no_errors)
        mean = path[self.lags :, :, 0]
        weights = _dynamics.responses(self.coefficients, self._cholesky(), horizon - 1)
        se = np.sqrt(np.cumsum(np.sum(weights**2, axis=2), axis=0))
        parts = {"mean": mean, "se": se, "lower": mean - width * se, "upper": mean + width * se}
        dates = future_dates(past.index, horizon)
        return pd.concat(
            {key: pd.DataFrame(part, dates, list(self.names)) for key, part in parts.items()},
            axis="columns",
        )

    @working("Simulating")
    def simulate(self, periods: int, *, seed: Seed = 0) -> pd.DataFrame:
        """A path with normal errors, from the stationary distribution, or else from zero."""
        periods, rng, m = count("periods", periods, minimum=1), generator(seed), len(self.names)
        require_room(periods, m, periods=periods)
        start = np.zeros((self.lags, m))
        if self.is_stationary:
            state = _square_root(self._state_covariance()) @ rng.standard_normal(start.size)
            start = self.mean.to_numpy() + state.reshape(self.lags, m)[::-1]
        errors, root = np.empty((periods, m, 1)), self._cholesky()
        for dates in blocks(periods, 100_000, "Drawing shocks"):
            errors[dates] = root @ rng.standard_normal(errors[dates].shape)
        path = _dynamics.run_forward(self.coefficients, self.intercept, start, errors)
        return pd.DataFrame(path[self.lags :, :, 0], columns=list(self.names))

    def to_frame(self) -> pd.DataFrame:
        """The intercept and coefficients, with a column for each equation."""
        slopes = _dynamics.lags_side_by_side(self.coefficients).T
        rows = [f"{name}, lag {j + 1}" for j in range(self.lags) for name in self.names]
        table = np.vstack([self.intercept, slopes])
        return pd.DataFrame(table, ["intercept", *rows], list(self.names))

    def _note(self) -> str:
        return f"VAR({self.lags}); the largest root has modulus {abs(self.roots[0]):.3f}."

    def _cholesky(self) -> Array:
        return np.asarray(np.linalg.cholesky(self.covariance), dtype=float)

    def _error_sd(self) -> Array:
        """Each variable's own unit. Calculating in these, mixed units cost no accuracy."""
        return np.asarray(np.sqrt(self.covariance.diagonal()))

    def _require_stationary(self, wanted: str) -> None:
        if not self.is_stationary:
            raise ValueError(
                f"The process has the root {_dynamics.root_text(self.roots[0])}, and only has "
                f"{wanted} if all roots lie inside the unit circle. "
                "Difference the series, or change the coefficients."
            )

    def _state_covariance(self) -> Array:
        self._require_stationary("a stationary variance")
        # With uncorrelated errors of variance one, neither units nor likeness cost accuracy.
        m, basis = len(self.names), self._cholesky()
        companion = _dynamics.companion(_dynamics.in_basis(self.coefficients, basis))
        errors = np.pad(np.eye(m), (0, len(companion) - m))
        back = np.kron(np.eye(self.lags), basis)
        return np.asarray(back @ solve_discrete_lyapunov(companion, errors) @ back.T)

    def _history(self, history: Any) -> pd.DataFrame:
        history = getattr(self, "data", None) if history is None else history
        if history is None:
            raise ValueError("history is needed: give the observations to forecast from.")
        past = as_sample(history, argument="history")
        if isinstance(history, pd.DataFrame | dict):
            past = self._in_order(past, "history")
        if past.shape[1] != len(self.names) or len(past) < self.lags:
            raise ValueError(
                f"history has shape {past.shape}. Give {len(self.names)} series and at least "
                f"{self.lags} rows, oldest first."
            )
        return past

    def _in_order(self, table: pd.DataFrame, argument: str) -> pd.DataFrame:
        if not set(self.names) <= set(table.columns):
            raise ValueError(
                f"{argument} has the series {listed(table.columns)}, but the VAR's are "
                f"{listed(self.names)}. Rename them, or pass an array in the VAR's order."
            )
        return table[list(self.names)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class VARFit(VAR):
    """A :class:`VAR` estimated by :func:`fit_var`.

    >>> fit = fit_var(np.random.default_rng(0).normal(size=(100, 2)), lags=3)
    >>> fit.residuals.shape, fit.se.shape  # three rows are lost; a constant and 3 x 2 slopes
    ((97, 2), (7, 2))
    """

    data: pd.DataFrame
    """The observations, the first ``lags`` included."""
    residuals: pd.DataFrame
    """The estimated forecast errors."""
    se: pd.DataFrame
    """The standard errors, laid out as ``to_frame()``."""

    def _note(self) -> str:
        return f"{super()._note()} {rows_used(self.residuals.index)}"


@working("Fitting")
def fit_var(data: Any, *, lags: int) -> VARFit:
    r"""Fit a VAR with a constant by least squares.

    With :math:`T` rows used, :math:`m` series and :math:`p` lags, the covariance is
    :math:`\sum_t \hat u_t \hat u_t' / (T - mp - 1)`. The estimates are those of statsmodels'
    ``VAR``, which is not used because it refuses a single series, and passes over gaps in the dates
    and collinear series.

    >>> truth = VAR(coefficients=[[0.5, 0.2], [0.0, 0.8]], covariance=np.eye(2))
    >>> fit_var(truth.simulate(10_000, seed=0), lags=1).roots.round(1)
    array([0.8, 0.5])
    """
    lags, sample = whole_number("lags", lags, minimum=1), as_sample(data)
    fit = regress_on_lags(sample, lags)
    process = VAR(
        coefficients=fit.coefficients,
        intercept=fit.intercept,
        covariance=error_covariance(fit.residuals, fit.degrees_of_freedom, sample.columns),
        names=tuple(sample.columns),
    )
    errors = np.outer(fit.unit_errors, process._error_sd())
    return VARFit(
        **vars(process),
        data=sample,
        residuals=pd.DataFrame(fit.residuals, sample.index[lags:], sample.columns),
        se=pd.DataFrame(errors, process.to_frame().index, sample.columns),
    )


def rows_used(index: pd.Index) -> str:
    return f"Fitted to {observations(index)}."


def _lined_up(
    coefficients: Any, covariance: Any, intercept: Any, names: Sequence[Hashable]
) -> list[Any]:
    """Labeled parts in the order of ``names``, or else in that of the first part with labels."""
    several = isinstance(coefficients, list | tuple) and any(
        isinstance(matrix, pd.DataFrame) for matrix in coefficients
    )
    parts = [*(coefficients if several else [coefficients]), covariance, intercept]
    labels = [axis for part in parts for axis in getattr(part, "axes", [])[::-1]]
    # Rows that are only numbered are in the order of their numbers.
    orders = [sorted(x) if set(x) == set(range(len(x))) else list(x) for x in labels]
    for order in [*orders[::-1], names]:
        parts = [in_order(part, order) for part in parts]
    return [parts[:-2] if several else parts[0], *parts[-2:]]


def _square_root(covariance: Array) -> Array:
    """A matrix F with F F' = ``covariance``, accurate in every variable's own units.

    Eigenvectors give such a matrix, but leave only rounding error in a variable that is tiny
    beside another. Those of the correlations do not. Any rotation of F serves as well, and we take
    the one nearest to the first matrix, so that a seed draws what NumPy's ``eigh`` method does.
    """
    sd = np.sqrt(covariance.diagonal())[:, None]
    (sizes, vectors), (shares, patterns) = map(np.linalg.eigh, (covariance, covariance / sd / sd.T))
    usual, accurate = vectors * np.sqrt(abs(sizes)) / sd, patterns * np.sqrt(abs(shares))
    left, _, right = np.linalg.svd(accurate.T @ usual)
    return np.asarray(sd * accurate @ left @ right)


def _vector(name: str, value: ArrayLike, m: int) -> Array:
    vector = finite_array(name, value)
    if vector.shape != (m,):
        raise ValueError(f"{name}={value!r} must have {m} entries, one per variable.")
    return vector


def _covariance(value: ArrayLike, m: int) -> Array:
    matrix = finite_array("covariance", value)
    if matrix.shape == (m, m) and (matrix.diagonal() > 0).all():
        correlation = matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
        symmetric = np.allclose(correlation, correlation.T, rtol=0, atol=1e-10)
        if symmetric and np.linalg.eigvalsh(correlation)[0] > 1e-15:
            return matrix
    raise ValueError(
        f"covariance={matrix.tolist()} must be a symmetric, positive definite {m} by {m} matrix."
    )
