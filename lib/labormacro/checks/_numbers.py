"""Comparing numbers within a stated tolerance."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from labormacro._arguments import finite_array, floats
from labormacro.checks._verdict import CheckError, Verdict


def close(
    actual: ArrayLike,
    expected: ArrayLike,
    *,
    atol: float = 1e-9,
    rtol: float = 0.0,
    name: str = "The two agree",
) -> Verdict:
    """Verify that ``abs(actual - expected) <= atol + rtol * abs(expected)`` in every entry.

    The shapes must match, unless ``expected`` is one number. Two pandas objects must carry the
    same labels. A missing or infinite value, or an empty array, always fails.

    >>> close([0.3333, 0.5], [1 / 3, 1 / 2], atol=1e-4, name="Shares match")
    ✓ Shares match (largest gap 3.3e-05, tolerance 0.0001)
    """
    for label, tolerance in (("atol", atol), ("rtol", rtol)):
        if finite_array(label, tolerance) < 0:
            raise ValueError(f"{label}={tolerance!r} is negative. Give a tolerance of 0 or more.")
    ours, theirs = _numbers("actual", actual), _numbers("expected", expected)
    failed = f"Check failed: {name}."
    if theirs.shape not in (ours.shape, ()):
        raise CheckError(f"{failed} The shapes are {ours.shape} and {theirs.shape}.")
    if ours.size == 0:
        raise CheckError(f"{failed} There is nothing to compare.")
    for mine, other in zip(
        getattr(actual, "axes", []), getattr(expected, "axes", []), strict=False
    ):
        if not mine.equals(other):
            raise CheckError(f"{failed} The labels differ: {list(mine)} and {list(other)}.")
    theirs = np.broadcast_to(theirs, ours.shape)
    finite = np.isfinite(ours) & np.isfinite(theirs)
    gaps = np.abs(np.where(finite, ours, 0) - np.where(finite, theirs, 0))
    excess = np.where(finite, gaps - atol - rtol * np.abs(np.where(finite, theirs, 0)), np.inf)
    allowed = f"tolerance {atol:g}" + (f" plus {rtol:g} of the expected value" if rtol else "")
    if excess.max() > 0:
        worst = np.unravel_index(excess.argmax(), ours.shape)
        raise CheckError(
            f"{failed} Got {ours[worst]:.12g}{_place(actual, worst)}, "
            f"expected {theirs[worst]:.12g} ({allowed})."
        )
    return Verdict(
        claim=name, method="numeric", evidence=f"largest gap {gaps.max():.2g}, {allowed}"
    )


def side_by_side(
    rows: Mapping[str, tuple[float, float]], *, source: str, atol: float
) -> pd.DataFrame:
    """A table of our numbers beside a source's, after verifying each pair with :func:`close`.

    ``rows`` maps a label to the pair ``(ours, theirs)``.

    >>> side_by_side({"pi": (22 / 7, 3.14)}, source="textbook", atol=0.005)
            ours  textbook    gap
    pi  3.142857      3.14  0.003
    """
    table = pd.DataFrame.from_dict(dict(rows), orient="index", columns=["ours", source])
    ours, theirs = table.iloc[:, 0], table.iloc[:, 1]
    close(ours, theirs, atol=atol, name=f"our numbers match {source}")
    return table.assign(
        gap=[f"{gap:.1g}" for gap in (ours.astype(float) - theirs.astype(float)).abs()]
    )


def _numbers(name: str, value: ArrayLike) -> np.ndarray:
    if (real := floats(value)) is not None and value is not None:
        return real
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "SU":
            array = array.astype(complex)
            return array if array.imag.any() else array.real
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name}={value!r} must be a number or an array of numbers.")


def _place(actual: Any, position: tuple[Any, ...]) -> str:
    labels = [int(i) for i in position]
    if isinstance(actual, pd.Series | pd.DataFrame):
        labels = [axis[i] for axis, i in zip(actual.axes, position, strict=True)]
    return f" at [{', '.join(map(str, labels))}]" if labels else ""
