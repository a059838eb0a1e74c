"""The way in for labeled inputs: rows are never paired by position against their labels."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def require_same_labels(**inputs: Any) -> pd.Index | None:
    """The labels along the last axis, which all ``inputs`` that broadcast together must share.

    Each is a Series, a DataFrame, an Index, or something without labels. They are refused, and
    not aligned, because a bare array among the inputs or the results would follow only one order.
    """
    first: dict[int, tuple[str, pd.Index]] = {}
    for name, value in inputs.items():
        for position, labels in enumerate(reversed(_axes(value))):
            if len(labels) > 1:
                other, others = first.setdefault(position, (name, labels))
                if not (labels.equals(others) or _are_unrelated(labels, others)):
                    require_equal(name, labels, other, others)
    return first[0][1] if 0 in first else None


def require_time_order(name: str, value: Any) -> None:
    """Where the last axis runs over ages or dates, its numbers or dates must rise."""
    for labels in _axes(value)[-1:]:
        ordered = labels.dtype.kind in "iufM" or isinstance(labels, pd.PeriodIndex)
        if ordered and not labels.is_monotonic_increasing:
            raise ValueError(
                f"The labels of {name} are out of order, starting {_start(labels)}. Use "
                ".sort_index(), or .to_numpy() if the values are in the order that you mean."
            )


def in_order(value: Any, names: Sequence[Hashable]) -> Any:
    """``value``, with each axis that is labeled with these ``names`` put in their order."""
    for axis, labels in enumerate(_axes(value)):
        if len(labels) == len(names) and labels.is_unique and set(labels) == set(names):
            value = value.take(labels.get_indexer(list(names)), axis=axis)
    return value


def by_label(labels: pd.Index) -> NDArray[np.intp]:
    """The rows in the order of their labels, so that a seed picks the same ones in any order."""
    return np.argsort(pd.factorize(labels, sort=True)[0], kind="stable")


def _axes(value: Any) -> list[pd.Index]:
    if isinstance(value, (pd.Series, pd.DataFrame)):
        return list(value.axes)
    return [value] if isinstance(value, pd.Index) else []


def _are_unrelated(labels: pd.Index, others: pd.Index) -> bool:
    """Like "rate1" beside "threshold1", or ages beside 0, 1, 2: they say nothing of the pairs."""
    if labels.inferred_type == others.inferred_type == "string":
        return not labels.isin(others).any()
    numbered = any(x.equals(pd.RangeIndex(len(x))) for x in (labels, others))
    return numbered and labels.is_monotonic_increasing and others.is_monotonic_increasing


def require_equal(name: str, labels: pd.Index, other: str, others: pd.Index) -> None:
    # Unequal lengths are left to the check of shapes, which says more.
    if len(labels) != len(others) or labels.equals(others) or list(labels) == list(others):
        return
    fault = "the same labels in another order" if set(labels) == set(others) else "other labels"
    row = int(np.argmax([mine != theirs for mine, theirs in zip(labels, others, strict=True)]))
    raise ValueError(
        f"{name} and {other} have {fault}: one has {labels[row]} where the other has "
        f"{others[row]}. Build both from the same rows in one order, or use .to_numpy() to pair "
        "them by position."
    )


def _start(labels: pd.Index) -> str:
    return ", ".join(map(str, labels[:4]))
