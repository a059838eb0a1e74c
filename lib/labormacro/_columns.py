"""The way in for a survey's columns: numbers and weights."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from labormacro._arguments import Array, floats, listed, named_rows


def require_columns(survey: pd.DataFrame, names: Sequence[str]) -> None:
    if not isinstance(survey, pd.DataFrame) or survey.empty:
        raise ValueError("survey must be a DataFrame with a row for each household.")
    if absent := [name for name in names if name not in survey]:
        raise ValueError(
            f"The survey has no column {listed(absent)}. Its columns are {listed(survey.columns)}."
        )
    if not survey.columns.is_unique:
        repeated = survey.columns[survey.columns.duplicated()].intersection(names)
        if len(repeated):
            raise ValueError(f"Two columns are named {repeated[0]!r}. Drop or rename one.")


def column(survey: pd.DataFrame, name: str) -> Array:
    """A copy in 64-bit floats, with NaN for what is missing."""
    require_columns(survey, [name])
    if (values := floats(survey[name])) is None:
        raise ValueError(
            f"Column {name!r} is not numeric. Try pandas.to_numeric on it, or pandas.get_dummies "
            "if it names groups."
        )
    return values


def numbers(survey: pd.DataFrame, names: Sequence[str], *, gaps: bool = False) -> Array:
    """The columns as a matrix. With ``gaps``, missing values may stay."""
    require_columns(survey, names)
    matrix = np.empty((len(survey), len(names)), order="F")
    for j, name in enumerate(names):
        matrix[:, j] = column(survey, name)
        if (bad := np.isinf(matrix[:, j]) if gaps else ~np.isfinite(matrix[:, j])).any():
            raise ValueError(
                f"Column {name!r} is missing or infinite in {bad.sum()} rows, the first labeled "
                f"{survey.index[bad][0]}. Drop or mend those rows."
            )
    return matrix


def survey_weights(survey: pd.DataFrame, name: str | None) -> Array:
    """How many people each row stands for; one each, if no column is named."""
    if name is None:
        return np.ones(len(survey))
    if not isinstance(name, str):
        raise ValueError(
            f"weights must be the name of a column, not a {type(name).__name__}. Add the weights "
            'to the table, and pass weights="weight".'
        )
    weights = column(survey, name)
    if (bad := ~((weights >= 0) & (weights < np.inf))).any():
        raise ValueError(
            f"weights={name!r} is missing, negative or infinite in "
            f"{named_rows(survey.index, bad)}. Mend those rows; a weight of zero leaves one out."
        )
    if not weights.any():
        raise ValueError(f"weights={name!r} is zero in every row, which leaves nobody.")
    return weights
