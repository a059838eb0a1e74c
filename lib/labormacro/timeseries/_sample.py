"""Turning a user's array, Series or DataFrame into a clean table of observations."""

from typing import Any

import numpy as np
import pandas as pd

from labormacro._arguments import Array, floats, listed
from labormacro.timeseries._dates import check_dates, label


def as_sample(data: Any, *, argument: str = "data") -> pd.DataFrame:
    """A copy of ``data`` with named columns of finite floats and evenly spaced rows."""
    table = _as_table(data, argument)
    if table.empty:
        raise ValueError(f"{argument} has no observations. Check the dates and columns selected.")
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"Two series are named {repeated!r}. Drop or rename one.")
    table = table.set_axis(_as_dates(table.index, argument))
    check_dates(table.index)
    values = table.to_numpy()
    # Clean numbers skip the pass over each column, which is slow for a thousand series.
    if values.dtype.kind in "iuf" and np.isfinite(values).all():
        return pd.DataFrame(values.astype(float), table.index, table.columns, copy=False)
    return pd.DataFrame({name: _as_floats(name, series) for name, series in table.items()})


def as_one_series(data: Any, *, argument: str) -> pd.DataFrame:
    sample = as_sample(data, argument=argument)
    if sample.shape[1] != 1:
        raise ValueError(
            f"{argument} holds the series {listed(sample.columns)}. Pick one, or use a VAR."
        )
    return sample


def labeled_like(
    data: Any, values: Array, dates: pd.Index, names: pd.Index
) -> pd.Series | pd.DataFrame:
    """``values`` as a Series if ``data`` was one series, and otherwise as a DataFrame."""
    table = pd.DataFrame(values, dates, names, copy=False)
    return table.iloc[:, 0] if np.ndim(data) == 1 else table


def default_names(count: int) -> list[str]:
    return ["y"] if count == 1 else [f"y{i + 1}" for i in range(count)]


def _as_table(data: Any, argument: str) -> pd.DataFrame:
    if isinstance(data, pd.Series):
        return data.to_frame("y" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame | dict):
        table = pd.DataFrame(data)
        if isinstance(table.columns, pd.MultiIndex):
            raise ValueError(f"{argument} has two levels of column names. Give each series one.")
        return table
    if np.ndim(data) not in (1, 2):
        raise ValueError(
            f"{argument} has shape {np.shape(data)}. Give a row per date and a column per series."
        )
    table = pd.DataFrame(data, copy=False)
    return table.set_axis(default_names(table.shape[1]), axis="columns")


def _as_dates(index: pd.Index, argument: str) -> pd.Index:
    if isinstance(index, pd.CategoricalIndex) or index.dtype == object:
        index = pd.Index(index.tolist(), name=index.name, tupleize_cols=False)
    if index.dtype.kind in "iuf" and not isinstance(index, pd.RangeIndex):
        return index.astype(float if index.dtype.kind == "f" or index.hasnans else np.int64)
    if index.inferred_type in ("date", "datetime"):
        if len(zones := {str(getattr(date, "tzinfo", None)) for date in index}) > 1:
            raise ValueError(
                f"The index of {argument} mixes the time zones {listed(sorted(zones))}. "
                "Convert all its dates to one."
            )
        return pd.DatetimeIndex(index)
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex | pd.RangeIndex):
        return index
    kinds = {(type(date), getattr(date, "freqstr", None)): date for date in index[::-1]}
    if len(kinds) > 1:
        raise ValueError(
            f"The index of {argument} mixes kinds of date: {listed([*kinds.values()][::-1])}. "
            "Give each part the same kind before joining them, for quarters with "
            '.to_period("Q") on timestamps.'
        )
    raise ValueError(
        f"The index of {argument} starts with {index[0]!r}, which is not a date or a number. "
        'Convert it first, for quarters with pd.PeriodIndex(index, freq="Q").'
    )


def _as_floats(name: Any, series: pd.Series) -> pd.Series:
    if series.dtype.kind in "Mmc" or isinstance(series.dtype, pd.PeriodDtype):
        raise ValueError(
            f"The series {name!r} holds {series.dtype} values, not real numbers. "
            "If they are the dates, move them to the index with .set_index()."
        )
    if (values := floats(series)) is None:
        values = floats(pd.to_numeric(series.astype(object), errors="coerce"))
    numbers = pd.Series(values, series.index, float)
    bad = ~np.isfinite(numbers.to_numpy())
    if not bad.any():
        return numbers
    row = int(bad.argmax())
    value, date = series.iloc[row], label(series.index[row])
    place = f"row {date}" if isinstance(series.index, pd.RangeIndex) else date
    problem = "is missing" if pd.isna(value) else f"has the value '{value}'"
    others = f" (and {bad.sum() - 1} more rows have no finite number)" if bad.sum() > 1 else ""
    raise ValueError(
        f"The series {name!r} {problem} at {place}{others}. Choose dates on which every series "
        "has a finite number; .dropna() trims missing values from the ends."
    )
