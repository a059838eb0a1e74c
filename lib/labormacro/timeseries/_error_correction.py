"""A cointegrated VAR, and its split into permanent and transitory parts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from labormacro._arguments import Array
from labormacro.timeseries import _dynamics
from labormacro.timeseries._least_squares import error_covariance, lagged
from labormacro.timeseries._var import VAR, rows_used


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ErrorCorrection(VAR):
    r"""A :class:`VAR` in levels with exact unit roots, from :meth:`RankTest.error_correction`.

    .. math::

        \Delta y_t = b_0 - \alpha\beta' y_{t-1} + \sum_{j=1}^{p-1} G_j \Delta y_{t-j} + u_t

    Note the minus sign: statsmodels and R report :math:`-\alpha`. The covariance is the maximum
    likelihood estimate, with no correction for degrees of freedom. statsmodels' ``VECM`` gives the
    same estimates, but not the permanent and transitory parts.

    >>> from labormacro.timeseries import johansen
    >>> steps = np.random.default_rng(0).normal(size=(2, 500))
    >>> walk = np.cumsum(0.5 + steps[0])
    >>> model = johansen({"a": walk, "b": walk + steps[1]}, lags=1).error_correction(rank=1)
    >>> model.beta[1].round(2).to_dict()  # a - b is stationary
    {'a': 1.0, 'b': -1.0}
    """

    alpha: pd.DataFrame
    """How fast each variable (row) moves against each relation (column)."""
    alpha_se: pd.DataFrame
    """The standard errors of ``alpha``."""
    beta: pd.DataFrame
    """The cointegrating vectors as columns, with an identity matrix on top."""
    data: pd.DataFrame
    """The observations."""
    residuals: pd.DataFrame
    """The estimated forecast errors."""

    @property
    def long_run(self) -> pd.DataFrame:
        """The permanent effect on each variable (row) of a unit error in each (column)."""
        m, names, sd = len(self.names), list(self.names), self._error_sd()
        return pd.DataFrame(self._projection()[:m, :m] * sd[:, None] / sd, names, names)

    @property
    def transitory(self) -> pd.DataFrame:
        """The part of each observation that is expected to die out. Its expected value is zero."""
        m, projection, sd = len(self.names), self._projection(), self._error_sd()
        identity = np.eye(len(projection))
        companion = _dynamics.companion(self._standardized())
        push = (identity - projection)[:, :m] @ (self.intercept / sd)
        center = np.linalg.solve(identity - companion + projection, push)
        values = self.data.to_numpy() / sd
        states = np.hstack([values[self.lags - 1 :], lagged(values, self.lags - 1)])
        part = sd * (states @ (identity - projection)[:m].T - center[:m])
        return pd.DataFrame(part, self.data.index[self.lags - 1 :], self.data.columns)

    @property
    def permanent(self) -> pd.DataFrame:
        """Each observation's long-run forecast, less the drift still to come."""
        return self.data.iloc[self.lags - 1 :] - self.transitory

    def to_frame(self) -> pd.DataFrame:
        """The cointegrating vectors, the adjustment speeds and their standard errors."""
        parts = {"beta": self.beta, "alpha": self.alpha, "se of alpha": self.alpha_se}
        table = pd.concat(parts, axis="columns")
        return table.droplevel(1, axis="columns") if self.beta.shape[1] == 1 else table

    def _note(self) -> str:
        return (
            f"Error correction form of a VAR({self.lags}), with -alpha beta' on the lagged levels. "
            f"{rows_used(self.residuals.index)}"
        )

    def _standardized(self) -> Array:
        """The coefficients, with each variable in units of its own error."""
        return _dynamics.in_basis(self.coefficients, np.diag(self._error_sd()))

    def _projection(self) -> Array:
        """The limit of the companion matrix's powers, in those units."""
        trends = len(self.names) - self.beta.shape[1]
        by_distance_from_one = sorted(self.roots, key=lambda root: abs(root - 1))
        largest = max(by_distance_from_one[trends:], key=abs)
        if abs(largest) >= _dynamics.STABLE_BELOW:
            raise ValueError(
                f"Besides its unit roots the model has the root {_dynamics.root_text(largest)}, "
                "so it has no long run. Try another rank, or difference the series."
            )
        # The unit root's right and left eigenvectors, built from what alpha and beta leave out.
        sd, coefficients = self._error_sd()[:, None], self._standardized()
        right = np.tile(_complement(self.beta.to_numpy() * sd), (self.lags, 1))
        later_lags = [coefficients[j:].sum(axis=0) for j in range(1, self.lags)]
        left = _complement(self.alpha.to_numpy() / sd).T @ np.hstack([np.eye(len(sd)), *later_lags])
        return np.asarray(right @ np.linalg.solve(left @ right, left))


def _complement(columns: Array) -> Array:
    """What is orthogonal to all ``columns``, however different their lengths."""
    return np.asarray(np.linalg.qr(columns, mode="complete").Q[:, columns.shape[1] :])


def fit_given_relations(sample: pd.DataFrame, lags: int, vectors: Array) -> ErrorCorrection:
    """Least squares for all but ``vectors``, whose extra last row, if any, holds the constants."""
    levels, m, rank = sample.to_numpy(), sample.shape[1], vectors.shape[1]
    differences = np.diff(levels, axis=0)
    changes, restricted = differences[lags - 1 :], len(vectors) > m
    beta, offsets = vectors[:m], vectors[m] if restricted else np.zeros(rank)
    free_constant = np.ones((len(changes), 0 if restricted else 1))
    gaps = levels[lags - 1 : -1] @ beta + offsets
    basis, triangle = np.linalg.qr(np.hstack([-gaps, lagged(differences, lags - 1), free_constant]))
    inverse = np.linalg.inv(triangle)
    estimates = inverse @ (basis.T @ changes)
    residuals = changes - basis @ (basis.T @ changes)
    covariance = error_covariance(residuals, len(residuals), sample.columns)

    alpha = estimates[:rank].T
    short_run = estimates[rank : rank + m * (lags - 1)].reshape(lags - 1, m, m).swapaxes(1, 2)
    # In levels, B_j = G_j - G_{j-1}, with G_0 = alpha beta' - I and G_p = 0.
    padded = np.stack([alpha @ beta.T - np.eye(m), *short_run, np.zeros((m, m))])
    alpha_se = np.sqrt(np.outer(covariance.diagonal(), np.sum(inverse[:rank] ** 2, axis=1)))
    relations = pd.RangeIndex(1, rank + 1, name="relation")
    return ErrorCorrection(
        coefficients=np.diff(padded, axis=0),
        intercept=-alpha @ offsets if restricted else estimates[-1],
        covariance=covariance,
        names=tuple(sample.columns),
        alpha=pd.DataFrame(alpha, sample.columns, relations),
        alpha_se=pd.DataFrame(alpha_se, sample.columns, relations),
        beta=pd.DataFrame(beta, sample.columns, relations),
        data=sample,
        residuals=pd.DataFrame(residuals, sample.index[lags:], sample.columns),
    )
