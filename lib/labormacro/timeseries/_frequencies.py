"""Splitting series into fast movements, slow swings and a straight line."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz
from scipy.ndimage import correlate1d

from labormacro._arguments import Array, number, whole_number
from labormacro._display import Tabular
from labormacro.timeseries._dates import observations
from labormacro.timeseries._sample import as_sample, labeled_like


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Frequencies(Tabular):
    """What :func:`split_frequencies` returns: Series for one series, and DataFrames for a table.

    The three parts add up to the data, on all dates but the first and the last ``window``.

    >>> parts = split_frequencies([3, 1, 4, 1, 5], cutoff=4, window=1)
    >>> (parts.high + parts.lower + parts.trend).round(6).tolist()
    [1.0, 4.0, 1.0]
    """

    high: pd.Series | pd.DataFrame
    """The data minus their moving average, that is, waves shorter than ``cutoff``."""
    lower: pd.Series | pd.DataFrame
    """The moving average minus the line, that is, longer waves."""
    trend: pd.Series | pd.DataFrame
    """The least-squares line, fitted to all dates."""
    cutoff: float
    """The length, in periods, of the wave that divides high from lower frequencies."""
    window: int
    """The number of leads, and of lags, in the moving average."""

    def to_frame(self) -> pd.DataFrame:
        """The standard deviations of the two moving parts, and the slope of the line."""
        high, lower, trend = map(pd.DataFrame, (self.high, self.lower, self.trend))
        return pd.DataFrame(
            {
                "high sd": high.std(),
                "lower sd": lower.std(),
                "trend per period": trend.diff().mean(),
            }
        )

    def _note(self) -> str:
        return (
            f"{observations(self.high.index)}, split at "
            f"{self.cutoff:g} periods with {self.window} leads and lags."
        )


def split_frequencies(y: Any, cutoff: float = 32, window: int = 12) -> Frequencies:
    r"""Split a series, or each column of a table, into high and lower frequencies and a line.

    The moving average of Baxter and King (1999) keeps waves longer than ``cutoff``. With
    :math:`\bar\omega = 2\pi / \text{cutoff}` and :math:`J` = ``window``, it is

    .. math:: \tau_t = \sum_{j=-J}^{J} \left(\frac{\sin j\bar\omega}{j\pi} + \theta\right) y_{t-j},

    where the fraction is :math:`\bar\omega / \pi` at :math:`j = 0`, and :math:`\theta` makes the
    weights sum to one. As in Malin (2006), the high frequencies are :math:`y - \tau`, and the lower
    ones are :math:`\tau` less the least-squares line through :math:`y`.

    No logs are taken: pass ``100 * np.log(y)`` for percentages. statsmodels' ``bkfilter(y, 2,
    cutoff, window)`` gives the same high frequencies. It is not used because it is slow to import,
    and would save only a few lines: it neither checks the data nor fits the line.

    Parameters
    ----------
    y
        A row for each date, with no gaps, and more than ``2 * window`` rows.
    cutoff
        The length of a wave in periods, above 2. The default suits quarters: use 8 for years and
        96 for months.
    window
        The number of periods lost at each end. The split is sharper with more, and needs about
        three eighths of ``cutoff``: 3 for years and 36 for months.

    Examples
    --------
    >>> parts = split_frequencies([0, 0, 5, 0, 0], cutoff=4, window=1)
    >>> parts.trend.round(6).to_dict()
    {1: 1.0, 2: 1.0, 3: 1.0}
    >>> (parts.high + parts.lower).round(6).tolist()
    [-1.0, 4.0, -1.0]
    """
    advice = "It is the length of a wave in periods: eight years are 32 quarters."
    cutoff = number("cutoff", cutoff, above=2, advice=advice)
    window = whole_number("window", window, minimum=1)
    sample = as_sample(y, argument="y")
    periods = len(sample)
    if periods <= 2 * window:
        raise ValueError(
            f"y has too few rows: {periods}. With window={window} the filter drops {window} at "
            f"each end, so it needs {2 * window + 1} or more. Give a row for each date, and use a "
            "longer sample or a smaller window."
        )

    values, kept = sample.to_numpy(), slice(window, -window)
    smooth = _moving_average(values, _low_pass_weights(cutoff, window))
    # A constant and a centered clock are orthogonal, so each has its own simple regression.
    regressors = np.column_stack([np.ones(periods), np.arange(periods) - (periods - 1) / 2])
    line = regressors[kept] @ ((regressors / (regressors**2).sum(axis=0)).T @ values)

    high = values[kept] - smooth
    lower = np.subtract(smooth, line, out=smooth)
    return Frequencies(
        high=labeled_like(y, high, sample.index[kept], sample.columns),
        lower=labeled_like(y, lower, sample.index[kept], sample.columns),
        trend=labeled_like(y, line, sample.index[kept], sample.columns),
        cutoff=cutoff,
        window=window,
    )


def _low_pass_weights(cutoff: float, window: int) -> Array:
    ideal = 2 / cutoff * np.sinc(2 / cutoff * np.arange(-window, window + 1))
    return np.asarray(ideal + (1 - ideal.sum()) / len(ideal))


def _moving_average(values: Array, weights: Array) -> Array:
    """The average around each date that has a full window."""
    periods, series = values.shape
    lost = len(weights) - 1
    if series > periods:
        # With many short series, one matrix product is quicker than a pass along each.
        first_row = np.pad(weights, (0, periods - len(weights)))
        first_column = np.pad(weights[:1], (0, periods - len(weights)))
        return np.asarray(toeplitz(first_column, first_row) @ values)
    return np.asarray(correlate1d(values, weights, axis=0)[lost // 2 : -(lost // 2)])
