"""Putting series on the same dates."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from labormacro._arguments import floats, one_of
from labormacro.data._reader.words import some

_HOW = ["mean", "sum", "last"]
_LONGEST_PAUSE = pd.Timedelta(days=7)  # Weekends and holidays leave shorter holes in daily data.


def to_quarters(
    series: pd.Series,
    how: Literal["mean", "sum", "last"] = "mean",
    *,
    incomplete: Literal["missing", "use"] | None = None,
) -> pd.Series:
    """A monthly, weekly or daily series by calendar quarter. A quarterly one is unchanged.

    Take the ``"mean"`` of a rate, an index or a flow at an annual rate, the ``"sum"`` of a monthly
    flow, and the ``"last"`` value of a stock. A quarter is incomplete if it lacks a month, or goes
    for more than a week without a daily or weekly value. That is an error, unless ``incomplete``
    says to leave the quarter ``"missing"`` or to ``"use"`` what it has. A week counts in the
    quarter in which it ends.

    >>> months = pd.Series([1, 2, 6, 4], pd.period_range("2020-01", periods=4, freq="M"))
    >>> to_quarters(months, incomplete="missing").tolist()
    [3.0, nan]
    """
    one_of("how", how, _HOW)
    one_of("incomplete", incomplete, ["missing", "use", None])
    if how == "sum" and incomplete == "use":
        raise ValueError("The sum of part of a quarter is too small. Pass incomplete='missing'.")
    series = _checked("series", series)
    if _days(series) > 92:
        raise ValueError(
            "The series has fewer than four periods a year, so it cannot be split into quarters. "
            "Use data.align with how='mean' to bring the others to its frequency."
        )
    values, complete = _coarser(series, "Q", how)
    partial = values.index[~complete & values.notna()]
    if incomplete is None and len(partial):
        raise ValueError(
            f"Some quarters are incomplete: {some(partial)}. Pass incomplete='missing' to leave "
            "them missing, or incomplete='use' to take what they have."
        )
    return values if incomplete == "use" else values.where(complete)


def align(
    series: Mapping[str, pd.Series],
    *,
    how: Literal["mean", "sum", "last"] | None = None,
    gaps: Literal["longest", "missing"] | None = None,
) -> pd.DataFrame:
    """A table of the named series, from the first to the last period in which all have a value.

    Series of different frequencies need ``how``, as in :func:`to_quarters`. They are then brought
    to the lowest frequency among them, and an incomplete period counts as missing. A period in
    the middle that some series lacks is an error, unless ``gaps`` says to keep the ``"longest"``
    unbroken stretch (the latest, if there are two), or to leave it ``"missing"``.

    >>> output = pd.Series([5, 6, 7], pd.period_range("2020Q1", periods=3, freq="Q"))
    >>> hours = pd.Series(range(7), pd.period_range("2020-02", periods=7, freq="M"))
    >>> align({"output": output, "hours": hours}, how="mean")
            output  hours
    2020Q2     6.0    3.0
    """
    one_of("how", how, [*_HOW, None])
    one_of("gaps", gaps, ["longest", "missing", None])
    if not isinstance(series, Mapping) or not series:
        raise ValueError("series must name each series, as in {'output': y, 'hours': n}.")
    columns = {name: _checked(repr(name), x) for name, x in series.items()}
    frequency = max(columns.values(), key=_days).index.freqstr
    for name, column in columns.items():
        if column.index.freqstr == frequency:
            continue
        held = ", ".join(f"{key!r} is {x.index.freqstr}" for key, x in series.items())
        if frequency not in ("Y-DEC", "Q-DEC", "M") or column.index.freqstr[0] == frequency[0]:
            raise ValueError(f"The periods do not nest: {held}. Use data.to_quarters on each.")
        if how is None:
            raise ValueError(
                f"The frequencies differ: {held}. Pass how='mean', 'sum' or 'last' to bring all "
                f"to {frequency}, or use data.to_quarters on each."
            )
        values, complete = _coarser(column, frequency, how)
        columns[name] = values.where(complete)

    table = pd.DataFrame(columns).sort_index()
    common = table.dropna().index
    if common.empty:
        spans = (
            f"{k!r} {x.first_valid_index()} to {x.last_valid_index()}" for k, x in table.items()
        )
        raise ValueError(f"The series share no complete period: {'; '.join(spans)}.")
    dates = pd.period_range(common[0], common[-1], freq=frequency)
    if frequency == "D" and (table.index.day_of_week < 5).all():
        dates = dates[dates.day_of_week < 5]
    table = table.reindex(dates)
    holes = table.isna().any(axis="columns")
    if gaps == "missing" or not holes.any():
        return table
    if gaps is None:
        name = table.isna().any().idxmax()
        raise ValueError(
            f"{name!r} has no value for {some(dates[table[name].isna()])}. Pass gaps='longest' "
            "to keep the longest unbroken stretch, or gaps='missing' to keep the gaps."
        )
    stretch = holes.cumsum()[~holes]
    return table.loc[stretch.index[stretch == stretch.mode().iloc[-1]]]


def _checked(name: str, series: pd.Series) -> pd.Series:
    if not isinstance(series, pd.Series) or not isinstance(series.index, pd.PeriodIndex):
        raise ValueError(
            f"{name} must be a Series on a PeriodIndex, as data.read_series gives. "
            "Convert dates with .to_period()."
        )
    if series.index.has_duplicates or series.index.hasnans:
        date = series.index[series.index.duplicated() | series.index.isna()][0]
        raise ValueError(f"{name} has a repeated or missing date, {date}. Keep one row a period.")
    if (values := floats(series)) is None or np.isnan(values).all():
        raise ValueError(f"{name} holds no numbers.")
    return pd.Series(values, series.index, name=series.name).sort_index()


def _days(series: pd.Series) -> int:
    first = series.index[0]
    return int(((first + 1).start_time - first.start_time).days)


def _coarser(series: pd.Series, frequency: str, how: str) -> tuple[pd.Series, pd.Series]:
    """The series at a lower frequency, and which of its new periods are complete."""
    dates = series.index.asfreq(frequency, how="end")
    span = pd.period_range(dates[0], dates[-1], freq=frequency, name=dates.name)
    present = series.notna().to_numpy()
    known, groups = series[present], dates[present]
    values = known.groupby(groups).agg(how).reindex(span)
    if (days := _days(series)) >= 28:
        needed = round(_days(values) / days)
        return values, known.groupby(groups).count().reindex(span) == needed
    if how == "sum":
        raise ValueError("how='sum' needs months: periods differ in their days. Use how='mean'.")
    day = known.index.asfreq("D", how="end").to_timestamp().to_series()
    since = day.groupby(groups).diff().fillna(day - groups.start_time)
    until = np.asarray(groups.end_time.normalize() - day.index)
    pauses = pd.DataFrame({"since": since, "until": until}).groupby(groups)
    longest = np.maximum(pauses.since.max(), pauses.until.min()).reindex(span)
    return values, longest <= _LONGEST_PAUSE
