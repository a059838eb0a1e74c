"""Refitting a VAR to many simulated samples at once."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from labormacro._arguments import Array, Seed, fraction, generator, one_of
from labormacro._display import Tabular
from labormacro._limits import count, require_room
from labormacro._progress import blocks
from labormacro.timeseries import _dynamics
from labormacro.timeseries._responses import Request
from labormacro.timeseries._var import VAR, VARFit

Errors = Literal["resampled", "normal"]

# Numbers held at once per batch of samples: small enough for the processor's cache.
_BATCH_SIZE = 400_000
# A period costs about as much for this many samples as for one, so long ones are run together.
_SIDE_BY_SIDE = 256


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Bands(Tabular):
    """Bootstrap percentile bands. They hold at each horizon singly, not for a whole path.

    Least squares understates persistence, and percentile bands inherit that bias: with roots
    near one they cover less often than ``coverage`` says.

    >>> from labormacro.timeseries import cholesky, fit_var
    >>> noise = np.random.default_rng(0).normal(size=500)
    >>> bands = cholesky(fit_var(noise, lags=1)).bands(0, draws=200)
    >>> width = bands.upper["y"]["y"][0] - bands.lower["y"]["y"][0]
    >>> float(width.round(1))  # for a standard deviation of 1, it is 2 * 1.645 / sqrt(2 * 500)
    0.1
    """

    lower: pd.DataFrame
    """The lower edge, indexed as ``lower[shock][variable][horizon]``."""
    upper: pd.DataFrame
    """The upper edge."""
    coverage: float
    """The nominal coverage."""
    draws: int
    """The number of bootstrap samples behind the bands."""
    discarded: int
    """The further samples in which the identification had no solution."""

    def to_frame(self) -> pd.DataFrame:
        """Both edges, side by side."""
        return pd.concat({"lower": self.lower, "upper": self.upper}, axis="columns")

    def _note(self) -> str:
        return (
            f"{100 * self.coverage:g}% bands from {self.draws} bootstrap samples; "
            f"{self.discarded} more were discarded."
        )


def fewest_draws(coverage: float) -> int:
    """At least 50, and enough to put two in each tail."""
    return max(50, math.ceil(round(4 / (1 - coverage), 6)))


def require_enough(kept: int, draws: int, coverage: float, reason: str) -> None:
    if kept < max(draws / 2, fewest_draws(coverage)):
        raise ValueError(
            f"Only {kept} of draws={draws} bootstrap samples are usable: in the rest, {reason}. "
            "Bands need half of the samples, and two in each tail."
        )


def checked_draws(draws: int, coverage: float, request: Request) -> tuple[int, float]:
    draws, coverage = count("draws", draws, minimum=1), fraction("coverage", coverage)
    if draws < fewest_draws(coverage):
        raise ValueError(
            f"draws={draws} is too few to place the edges of a {100 * coverage:g}% band. "
            f"Use at least {fewest_draws(coverage)}; 1,000 is usual."
        )
    require_room(draws, request.size, draws=draws, horizon=request.horizon)
    return draws, coverage


def refit(fit: VAR, draws: int, errors: Errors, seed: Seed) -> Iterator[tuple[Array, Array]]:
    """Coefficients and covariances estimated on ``draws`` samples from ``fit``, block by block."""
    if not isinstance(fit, VARFit):
        raise ValueError(
            f"Bands repeat the estimation of fit_var, and this model is a {type(fit).__name__}. "
            "Identify the result of fit_var instead."
        )
    one_of("errors", errors, ("resampled", "normal"))
    rng, (rows, m) = generator(seed), fit.residuals.shape
    degrees_of_freedom = rows - m * fit.lags - 1
    # In the variables whose errors are uncorrelated, series that are much alike lose no digits.
    root = fit._cholesky()
    inverse = _dynamics.triangular_inverse(root)
    coefficients, intercept = _dynamics.in_basis(fit.coefficients, root), inverse @ fit.intercept
    start = fit.data.to_numpy()[: fit.lags] @ inverse.T
    # Residuals are smaller than the errors that they estimate.
    pool = fit.residuals.to_numpy() @ inverse.T * np.sqrt(rows / degrees_of_freedom)

    def shocks(samples: int) -> Array:
        if errors == "normal":
            return rng.standard_normal((rows, m, samples))
        picked: Array = pool.take(rng.integers(rows, size=(rows, samples)), axis=0)
        return picked.swapaxes(1, 2)

    batch = max(1, _BATCH_SIZE // (rows * m * (fit.lags + 1)))
    together = batch * max(1, min(_SIDE_BY_SIDE // batch, 40))
    for block in blocks(draws, together, "Bootstrapping"):
        firsts = range(0, size := block.stop - block.start, batch)
        drawn = np.concatenate([shocks(min(batch, size - first)) for first in firsts], axis=2)
        paths = _dynamics.run_forward(coefficients, intercept, start, drawn)
        parts = [least_squares(paths[..., first : first + batch], fit.lags) for first in firsts]
        slopes, squares = (np.concatenate(part) for part in zip(*parts, strict=True))
        yield root @ slopes @ inverse, root @ squares @ root.T / degrees_of_freedom


def quantile(samples: Array, shares: list[float]) -> Array:
    """Along the first axis, a few columns at a time to stay within the processor's cache."""
    table = samples.reshape(len(samples), -1)
    parts = [
        np.quantile(np.ascontiguousarray(table[:, columns].T), shares, axis=1)
        for columns in blocks(table.shape[1], _BATCH_SIZE // len(table), "Sorting")
    ]
    return np.asarray(np.hstack(parts).reshape(len(shares), *samples.shape[1:]))


def least_squares(paths: Array, lags: int) -> tuple[Array, Array]:
    """Coefficients and residual cross products; ``paths`` is (periods, variables, samples)."""
    periods, m, samples = paths.shape
    series = np.ascontiguousarray((paths - paths.mean(axis=0)).transpose(2, 1, 0))
    # Each row is one variable at one lag, oldest first; the last m rows are the current values.
    windows = sliding_window_view(series, periods - lags, axis=2).swapaxes(1, 2)
    stacked = windows.reshape(samples, (lags + 1) * m, periods - lags)
    means = stacked.mean(axis=2, keepdims=True)
    moments = stacked @ stacked.mT - (periods - lags) * (means @ means.mT)
    past, cross, now = moments[:, :-m, :-m], moments[:, :-m, -m:], moments[:, -m:, -m:]
    slopes = np.linalg.solve(past, cross)
    return slopes.reshape(samples, lags, m, m)[:, ::-1].swapaxes(2, 3), now - cross.mT @ slopes


def cholesky_factors(covariances: Array) -> Array:
    try:
        return np.asarray(np.linalg.cholesky(covariances), dtype=float)
    except np.linalg.LinAlgError:
        raise ValueError(
            "A bootstrap sample was fitted without error, because the sample is too short for "
            "its lags, the fitted VAR is explosive, or the series are nearly collinear. Use fewer "
            "lags or series, or look at .roots."
        ) from None
