"""A survey's logs and cells, and averages within the cells."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from labormacro._arguments import Array, named_rows
from labormacro._columns import numbers, require_columns
from labormacro._rank import first_dependent

Codes = NDArray[np.intp]


def column_names(argument: str, names: str | Sequence[str]) -> list[str]:
    chosen = [names] if isinstance(names, str) else list(names)
    if len(set(chosen)) < len(chosen):
        raise ValueError(f"{argument}={names!r} names a column twice. Give each once.")
    return chosen


def logs(survey: pd.DataFrame, name: str, *, gaps: bool = False) -> Array:
    values = numbers(survey, [name], gaps=gaps)[:, 0]
    if (bad := values <= 0).any():
        advice = "Mark non-workers with NaN." if gaps else "Drop or mend those rows."
        raise ValueError(
            f"Column {name!r} is zero or negative in {bad.sum()} rows, so it has no log. {advice}"
        )
    return np.log(values)


def cell_codes(survey: pd.DataFrame, names: Sequence[str]) -> Codes:
    """A number from zero up for each combination of the columns' values that occurs."""
    require_columns(survey, names)
    codes = np.zeros(len(survey), np.intp)
    for name in names:
        own, values = pd.factorize(survey[name], sort=True)
        if (own < 0).any():
            rows = named_rows(survey.index, own < 0)
            raise ValueError(
                f"Column {name!r} is missing in {(own < 0).sum()} rows: {rows}. Drop them."
            )
        codes = renumbered(codes * len(values) + own)
    return codes


def renumbered(codes: Codes) -> Codes:
    """The same cells in the same order, with no number skipped."""
    if len(codes) and codes.max() < 4 * len(codes):  # counting is quicker than sorting
        return np.asarray((np.bincount(codes) > 0).cumsum()[codes] - 1, np.intp)
    return np.unique(codes, return_inverse=True)[1]


def cell_means(matrix: Array, cells: Codes, weights: Array | None = None) -> Array:
    """A row for each cell."""
    weights = np.ones(len(cells)) if weights is None else weights
    totals = np.bincount(cells, weights)
    sums = np.array([np.bincount(cells, weights * column) for column in matrix.T])
    return (sums.reshape(-1, len(totals)) / totals).T


def require_independent(
    matrix: Array, names: Sequence[str], where: str, steps: Array | None = None
) -> None:
    """Name the first column that is a combination of a constant and those before it."""
    if found := first_dependent(matrix, steps):
        partners = ", ".join(repr(names[i]) for i in found.partners)
        fault = f"is a linear function of {partners}" if partners else "does not vary"
        raise ValueError(
            f"{names[found.column]!r} is redundant: {where}, it {fault}, to within rounding. "
            "Leave it out."
        )
