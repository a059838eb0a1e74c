"""Checking that rows are evenly spaced in time, and measuring and extending their dates."""

import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

_Labels = Callable[[np.ndarray], pd.Index]

_YEAR, _MONTH = r"[12]\d{3}", "(0[1-9]|1[0-2])"
_QUARTERS = 'pd.PeriodIndex(text.str[:4] + "Q" + text.str[-1], freq="Q")'
_MONTHS = 'pd.PeriodIndex(text.str[:4] + "-" + text.str[-2:], freq="M")'
# By their digits to three decimals: what they are, their own decimals, and the way to dates.
_CODES = {
    rf"{_YEAR}[1-4]\.000": ("a year and a quarter, like 19904", 0, _QUARTERS),
    rf"{_YEAR}0[1-4]\.000": ("a year and a quarter, like 199004", 0, _QUARTERS),
    rf"{_YEAR}\.[1-4]00": ("a year and a quarter, like 1990.4", 1, _QUARTERS),
    rf"{_YEAR}{_MONTH}\.000": ("a year and a month, like 199012", 0, _MONTHS),
    rf"{_YEAR}\.{_MONTH}0": ("a year and a month, like 1990.12", 2, _MONTHS),
    rf"{_YEAR}{_MONTH}[0-3]\d\.000": ("a day, like 19901231", 0, "pd.to_datetime(text)"),
}


def check_dates(index: pd.Index) -> None:
    """Raise unless ``index`` runs forward in even steps."""
    if index.hasnans:
        raise ValueError(f"Row {index.isna().argmax()} has no date. Drop it or give it one.")
    if index.has_duplicates:
        repeated = label(index[index.duplicated()][0])
        raise ValueError(f"The date {repeated} appears twice. Keep one row for each date.")
    if not index.is_monotonic_increasing:
        row = int(np.argmax(index[1:] < index[:-1]))
        raise ValueError(
            f"The dates are out of order: {label(index[row + 1])} follows {label(index[row])}. "
            "Use .sort_index() first."
        )
    if len(index) < 3 or _frequency(index) is not None:
        return
    ticks, labels = _clock(index)
    steps = np.diff(ticks)
    # The slack lets through fractional years that were rounded, such as 1990.083.
    gaps = np.flatnonzero(steps > steps.min() * (1.25 if steps.dtype.kind == "f" else 1))
    if gaps.size:
        _refuse_codes(index)
        row = gaps[0]
        missing = labels(ticks[row : row + 1] + steps.min())[0]
        raise ValueError(
            f"There is a gap in the dates: {label(missing)} is missing between "
            f"{label(index[row])} and {label(index[row + 1])}. "
            "Fill the gap, or use the rows on one side of it."
        )


def future_dates(index: pd.Index, horizon: int) -> pd.Index:
    """The ``horizon`` dates that follow an evenly spaced ``index``."""
    _refuse_miscast_numbers(index)
    if (frequency := _frequency(index)) is not None:
        return pd.date_range(index[-1], periods=horizon + 1, freq=frequency, name=index.name)[1:]
    if isinstance(index, pd.DatetimeIndex) and len(index) < 2:
        raise ValueError(f"One date, {label(index[0])}, shows no frequency. Give earlier rows too.")
    ticks, labels = _clock(index)
    steps = np.diff(ticks)
    step = 1 if not steps.size else steps.mean() if steps.dtype.kind == "f" else steps[0]
    return labels(ticks[-1] + step * np.arange(1, horizon + 1)).rename(index.name)


def periods_per_year(index: pd.Index) -> float | None:
    """How often evenly spaced rows come, or None if they are numbered and not dated."""
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return None
    _refuse_miscast_numbers(index)
    months = 12 * np.diff(index.year) + np.diff(index.month)
    if months.min() == months.max() > 0:
        return float(12 / months[0])
    stamps = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index.tz_localize(None)
    days = np.diff(stamps.to_numpy()) / np.timedelta64(1, "D")
    if days.min() == 1 and days.max() == 3:
        return 261  # Weekdays: their average spacing would depend on the first and the last.
    per_year = float(365.25 / days.mean())
    return round(per_year) if per_year > 12 else per_year


def label(date: Any) -> str:
    is_midnight = isinstance(date, pd.Timestamp) and date == date.normalize()
    return str(date.date() if is_midnight else date)


def observations(index: pd.Index) -> str:
    return f"{len(index)} observations, {label(index[0])} to {label(index[-1])}"


def _refuse_codes(index: pd.Index) -> None:
    """Numbers such as 199012 jump at the end of each year, though no date is missing."""
    if index.dtype.kind not in "iuf":
        return
    for digits, (meaning, decimals, conversion) in _CODES.items():
        if all(re.fullmatch(digits, f"{round(x, 3):.3f}") for x in index.tolist()):
            raise ValueError(
                f"The index holds codes for {meaning}, which do not rise in even steps. Convert "
                f'them to dates: with text = index.map("{{:.{decimals}f}}".format), use '
                f"{conversion}."
            )


def _refuse_miscast_numbers(index: pd.Index) -> None:
    """pandas takes plain numbers for nanoseconds since 1970."""
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex) or len(index) < 2:
        return
    if all((date.year, date.day_of_year) == (1970, 1) for date in (index[0], index[-1])):
        raise ValueError(
            f"The dates run only from {index[0]} to {index[-1]}, as when pd.to_datetime is given "
            'plain numbers. For years, use pd.PeriodIndex(years.astype(str), freq="Y").'
        )


def _frequency(index: pd.Index) -> Any:
    if not isinstance(index, pd.DatetimeIndex):
        return None
    with warnings.catch_warnings():
        # pandas is changing the type of the result, and either type serves.
        warnings.filterwarnings("ignore", "A future version of pandas will return a BaseOffset")
        return index.freq or index.inferred_freq


def _clock(index: pd.Index) -> tuple[np.ndarray, _Labels]:
    """Each row's time as a number, and the way from such numbers back to dates."""
    if isinstance(index, pd.DatetimeIndex):
        return _timestamp_clock(index)
    if not isinstance(index, pd.PeriodIndex):
        return index.to_numpy(), pd.Index
    if index.freqstr == "D" and len(index) > 5 and (index.day_of_week < 5).all():
        origin = np.datetime64("1970-01-01")
        return (
            np.busday_count(origin, index.to_timestamp().to_numpy("datetime64[D]")),
            lambda ticks: pd.PeriodIndex(np.busday_offset(origin, ticks), freq="D"),
        )
    return index.asi8, lambda ticks: pd.PeriodIndex.from_ordinals(ticks, freq=index.freq)


def _timestamp_clock(index: pd.DatetimeIndex) -> tuple[np.ndarray, _Labels]:
    # Months differ in length, so count them rather than the days between the stamps.
    naive = index.tz_localize(None)
    unit = next((u for u in ("M", "D") if naive.to_period(u).is_unique), "us")
    periods = naive.to_period(unit)
    ticks, labels = _clock(periods)
    if unit == "M" and naive[-1].day > 25:
        shift = pd.offsets.MonthEnd(0)
    else:
        shift = naive[-1] - periods[-1].start_time
    return ticks, lambda later: (labels(later).to_timestamp() + shift).tz_localize(index.tz)
