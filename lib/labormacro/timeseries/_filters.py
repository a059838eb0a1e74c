"""Splitting series into a trend and a cycle."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_banded

from labormacro._arguments import Array
from labormacro._display import Tabular
from labormacro.timeseries._dates import observations, periods_per_year
from labormacro.timeseries._sample import as_sample, labeled_like

_QUARTERLY_SMOOTHING = 1600


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TrendCycle(Tabular):
    """What :func:`hp_filter` returns: Series for one series, and DataFrames for a table.

    >>> parts = hp_filter([0, 3, 0], smoothing=np.inf)  # the trend is the least-squares line
    >>> parts.trend.round(6).tolist(), parts.cycle.round(6).tolist()
    ([1.0, 1.0, 1.0], [-1.0, 2.0, -1.0])
    """

    trend: pd.Series | pd.DataFrame
    """The smooth part, on the dates of the data."""
    cycle: pd.Series | pd.DataFrame
    """The data minus the trend."""
    smoothing: float
    r"""The :math:`\lambda` that was used."""
    _periods_per_year: float | None = None

    def to_frame(self) -> pd.DataFrame:
        """The standard deviation and the extremes of each cycle."""
        cycle = pd.DataFrame(self.cycle)
        return pd.DataFrame({"sd": cycle.std(), "lowest": cycle.min(), "highest": cycle.max()})

    def _note(self) -> str:
        per_year = self._periods_per_year
        rule = f" (the Ravn-Uhlig rule for {per_year:g} a year)" if per_year else ""
        return (
            f"HP cycle of {observations(self.cycle.index)}, "
            f"with smoothing {self.smoothing:,.10g}{rule}."
        )


def hp_filter(y: Any, smoothing: float | None = None) -> TrendCycle:
    r"""Split a series, or each column of a table, with the Hodrick-Prescott filter.

    The trend :math:`\tau` minimizes

    .. math:: \sum_t (y_t - \tau_t)^2 + \lambda \sum_t (\tau_{t+1} - 2 \tau_t + \tau_{t-1})^2 .

    No logs are taken: pass ``100 * np.log(y)`` for a cycle in percent. statsmodels' ``hpfilter``
    is not used because it takes one series at a time, keeps 1600 for monthly dates, turns one
    missing value into a missing result, and loses its digits as :math:`\lambda` grows.

    Parameters
    ----------
    y
        A row for each date, with no gaps, and at least three rows.
    smoothing
        :math:`\lambda`, from 0 (the trend is the data) to ``np.inf`` (it is a straight line).
        If left out, it is :math:`1600 (f / 4)^4` for dates that come :math:`f` times a year, the
        rule of Ravn and Uhlig (2002): 6.25 for years and 129,600 for months. A year counts as
        52 weeks, 261 weekdays or 365 days.

    Examples
    --------
    >>> hp_filter([0, 7, 0], smoothing=1).trend.round(6).tolist()
    [2.0, 3.0, 2.0]
    >>> months = pd.period_range("2001-01", periods=60, freq="M")
    >>> hp_filter(pd.Series(np.sin(np.arange(60)), months)).smoothing
    129600.0
    """
    sample = as_sample(y, argument="y")
    if len(sample) < 3:
        raise ValueError(
            f"y has too few rows: {len(sample)}. The filter needs 3 or more, one for each date."
        )
    per_year = None
    if smoothing is None:
        per_year = periods_per_year(sample.index)
        if per_year is None:
            raise ValueError(
                "smoothing is not given, and y has no dates to choose it from. Pass smoothing=1600 "
                "for quarters, 129600 for months or 6.25 for years, or give y a PeriodIndex."
            )
        smoothing = _QUARTERLY_SMOOTHING * (per_year / 4) ** 4
    elif isinstance(smoothing, bool) or not isinstance(smoothing, Real) or not smoothing >= 0:
        raise ValueError(
            f"smoothing={smoothing!r} must be one number, 0 or more: it is the penalty on a "
            "bending trend. Quarterly data usually take 1600."
        )

    values = sample.to_numpy()
    cycle = _cycle(values, float(smoothing))
    # The sample is our own copy, and reusing its memory saves time with many series.
    values.flags.writeable = True
    trend = np.subtract(values, cycle, out=values)
    return TrendCycle(
        trend=labeled_like(y, trend, sample.index, sample.columns),
        cycle=labeled_like(y, cycle, sample.index, sample.columns),
        smoothing=float(smoothing),
        _periods_per_year=per_year,
    )


def _cycle(values: Array, smoothing: float) -> Array:
    if smoothing == 0:
        return np.zeros_like(values)
    periods, series = values.shape
    if series > periods:
        # The filter is linear, so it is quicker to solve for its weights and multiply.
        return _cycle(np.eye(periods), smoothing) @ values
    return _cycle_from_bends(np.diff(values, 2, axis=0), smoothing)


def _cycle_from_bends(bends: Array, smoothing: float) -> Array:
    """Solve cycle = K'z and K cycle + z / smoothing = Ky together, K taking second differences.

    Eliminating z gives the usual (I + smoothing K'K) trend = y, but squares the condition number:
    rounding then swamps the I when the smoothing is large, as it is for daily data.
    """
    periods = len(bends) + 2
    # Row 2t holds the cycle at date t, and row 2t + 1 its z, which keeps the matrix banded. The
    # first and the last date have no bend, so their odd rows only say that z = 0.
    z_rows = 2 * np.arange(1, periods - 1) + 1
    # Rescaling z by about the system's smallest singular value balances its two halves.
    scale = max(smoothing**-0.5, periods**-2.0)
    bands = np.zeros((7, 2 * periods))
    bands[3] = scale
    bands[3, z_rows] = 1 / (smoothing * scale)
    for offset, weight in ((-3, 1), (-1, -2), (1, 1)):
        bands[3 - offset, z_rows + offset] = weight
        bands[3 + offset, z_rows] = -weight
    right = np.zeros((2 * periods, bends.shape[1]), order="F")
    right[z_rows] = bends
    return np.array(solve_banded((3, 3), bands, right, overwrite_b=True)[::2])
