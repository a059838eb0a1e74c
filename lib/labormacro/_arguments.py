"""The way in for numbers and arrays: whatever their type, they leave as checked 64-bit floats."""

import math
from collections.abc import Collection
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Seed = int | np.random.Generator


def whole_number(name: str, value: object, *, minimum: int) -> int:
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{name}={value!r} must be a whole number, {minimum} or more.")
    return int(value)


def number(
    name: str,
    value: object,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
    advice: str = "",
) -> float:
    value = plain(value)
    real = isinstance(value, (float, Real)) and not isinstance(value, bool)  # Real alone is slow
    x = float(value) if real else math.nan
    if above < x < below and at_least <= x <= at_most:
        return x
    bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    limits = " and ".join(f"{word} {end:g}" for word, end in bounds.items() if math.isfinite(end))
    shown = x if real else value
    raise ValueError(
        f"{name}={shown!r} must be one finite number{limits and ', '}{limits}. {advice}".strip()
    )


def fraction(name: str, value: object) -> float:
    value = plain(value)
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name}={value!r} must lie between 0 and 1: write 90% as 0.9.")
    return float(value)


def one_of(name: str, value: object, options: Collection[object]) -> None:
    if value not in list(options):
        raise ValueError(f"{name}={value!r} is not known. Choose from {listed(options)}.")


def plain(value: Any) -> Any:
    """One NumPy number as a Python number, since an int8 would overflow and a float32 round."""
    if isinstance(value, np.generic | np.ndarray) and not value.ndim and value.dtype.kind in "biuf":
        return value.item()
    return float(value) if isinstance(value, Decimal) else value


def make_fields_plain(frozen: Any) -> None:
    """Apply :func:`plain` to each field of a dataclass."""
    for name, value in vars(frozen).items():
        object.__setattr__(frozen, name, plain(value))


def floats(value: Any) -> Array | None:
    """A copy in 64-bit floats with NaN for what is missing, or None if it is not real numbers."""
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(np.ma.getmaskarray(value), np.array(None), value.data)
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":  # as from nullable columns
            array = np.where(pd.isna(array), np.nan, array)
            if any(isinstance(entry, str | bytes) for entry in array.flat):
                return None
        return array.astype(float) if array.dtype.kind in "biufO" else None
    except (TypeError, ValueError):
        return None


def finite_array(name: str, value: ArrayLike) -> Array:
    """A read-only copy, so that a cell run out of order cannot alter a model."""
    if (array := floats(value)) is None:
        raise ValueError(f"{name}={value!r} must be real numbers, in rows of one length.")
    if np.count_nonzero(np.isfinite(array)) < array.size:  # quicker than .all() on a few numbers
        shown = f"={value!r}" if array.size <= 10 and not hasattr(value, "axes") else ""
        place = f" in {rows_of(value, ~np.isfinite(array))}" if array.ndim else ""
        raise ValueError(
            f"{name}{shown} has a missing or infinite entry{place}. Give finite numbers."
        )
    array.flags.writeable = False
    return array


def nonnegative_array(name: str, value: ArrayLike) -> Array:
    array = finite_array(name, value)
    if np.count_nonzero(array < 0):
        place = [int(i) for i in np.unravel_index(array.argmin(), array.shape)]
        if isinstance(value, pd.Series | pd.DataFrame):
            place = [axis.tolist()[i] for axis, i in zip(value.axes, place, strict=True)]
        raise ValueError(
            f"{name}{place or ''}={array.min():g} is negative. It must be zero or more."
        )
    return array


def generator(seed: Seed) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.default_rng(whole_number("seed", seed, minimum=0))


def listed(items: Collection[object]) -> str:
    return ", ".join(repr(item) for item in items)


def named_rows(labels: pd.Index, which: Any) -> str:
    found = labels[which].tolist()
    shown = listed([str(x) if isinstance(x, pd.Period | pd.Timestamp) else x for x in found[:10]])
    more = f" and {len(found) - 10} more" if len(found) > 10 else ""
    return f"row{'s' if len(found) > 1 else ''} {shown}{more}"


def rows_of(value: Any, marked: NDArray[np.bool_]) -> str:
    """The rows of ``value`` with a marked entry, by their labels if they have any."""
    labeled = isinstance(value, pd.Series | pd.DataFrame)
    labels = value.index if labeled else pd.RangeIndex(len(marked))
    return named_rows(labels, marked.reshape(len(marked), -1).any(axis=1))
