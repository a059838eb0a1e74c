"""Dating shifts in a series' mean by least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from labormacro._arguments import Array, whole_number
from labormacro._display import Tabular
from labormacro._limits import require_room
from labormacro._progress import blocks, working
from labormacro.timeseries._dates import label
from labormacro.timeseries._sample import as_one_series

Rows = NDArray[np.intp]
# Samples are searched in blocks of about this many periods in all, to fit the processor's cache.
BLOCK = 60_000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Breaks(Tabular):
    """What :func:`find_breaks` returns.

    >>> found = find_breaks([0, 2, 7, 9])
    >>> found.fitted.tolist(), found.rss
    ([1.0, 1.0, 8.0, 8.0], 4.0)
    """

    dates: pd.Index
    """The last period of each regime but the final one. Rows of an array count from zero."""
    fitted: pd.Series
    """At each date, the mean of its regime."""
    rss: float
    """The sum of squared gaps between the data and ``fitted``."""
    min_length: int
    """The fewest periods that a regime was allowed."""

    def to_frame(self) -> pd.DataFrame:
        """Each regime's first and last date, length and mean."""
        index = self.fitted.index
        edges = np.r_[0, index.get_indexer(self.dates) + 1, len(index)]
        columns = {
            "first": index[edges[:-1]],
            "last": index[edges[1:] - 1],
            "periods": np.diff(edges),
            "mean": self.fitted.to_numpy()[edges[:-1]],
        }
        return pd.DataFrame(columns, pd.RangeIndex(1, len(edges), name="regime"))

    def _note(self) -> str:
        return (
            f"The best split into regimes of {self.min_length} periods or more. "
            f"Sum of squared residuals {self.rss:.6g}."
        )


@working("Dating breaks")
def find_breaks(y: Any, *, breaks: int = 1, min_length: int | None = None) -> Breaks:
    r"""The dates at which the mean of ``y`` shifts, as estimated by Bai and Perron (1998).

    They minimize :math:`\sum_t (y_t - \bar y_{j(t)})^2`, where :math:`\bar y_{j(t)}` is the mean of
    the regime that holds :math:`t`. Dynamic programming finds the global minimum, in a time that
    grows little faster than the sample, unless ``y`` trends. For breaks in a trend, pass the growth
    rate. Some dates fit best even in pure noise: :func:`count_breaks` tests whether they mean
    anything.

    statsmodels cannot date breaks. ``ruptures`` can, one series at a time, but the test needs the
    same search on a thousand series at once.

    Parameters
    ----------
    y
        One series, with no gaps.
    breaks
        The number of shifts, which is one less than the number of regimes.
    min_length
        The fewest periods in a regime; by default 15% of the sample, and at least 2.

    Examples
    --------
    >>> found = find_breaks([1, 2, 1, 7, 8, 9, 4, 4], breaks=2, min_length=2)
    >>> found.dates.tolist(), found.to_frame()["mean"].round(2).tolist()
    ([2, 5], [1.33, 8.0, 4.0])
    """
    breaks = whole_number("breaks", breaks, minimum=0)
    series, min_length = checked_series(y, "breaks", breaks, min_length)
    values = series.to_numpy()
    edges = best_edges(values[None], breaks, min_length)[-1][0]
    fitted = regime_means(values, edges)
    return Breaks(
        dates=series.index[edges[1:-1] - 1],
        fitted=pd.Series(fitted, series.index, name=series.name),
        rss=float(((values - fitted) ** 2).sum()),
        min_length=min_length,
    )


def checked_series(y: Any, name: str, breaks: int, min_length: int | None) -> tuple[pd.Series, int]:
    """The series and the shortest regime, once it is clear that ``breaks`` can be placed."""
    series = as_one_series(y, argument="y").iloc[:, 0]
    periods = len(series)
    if min_length is None:
        min_length = max(2, 15 * periods // 100)
    min_length = whole_number("min_length", min_length, minimum=1)
    if (needed := (breaks + 1) * min_length) > periods:
        raise ValueError(
            f"{name}={breaks} with min_length={min_length} needs {needed} periods, and y has "
            f"{periods}. Ask for fewer breaks or allow shorter regimes."
        )
    require_room(2, breaks + 1, periods, **{name: breaks})
    if breaks and series.min() == series.max():
        raise ValueError(
            f"y equals {series.iloc[0]:g} from {label(series.index[0])} to "
            f"{label(series.index[-1])}, so it has no break to find. Check the series selected."
        )
    return series, min_length


def running_sums(samples: Array) -> Array:
    """Sums of each row's first 0, 1, 2, ... values, centered so that no digits are lost."""
    centered = np.ascontiguousarray(samples - samples.mean(axis=1, keepdims=True))
    return np.pad(centered.cumsum(axis=1), ((0, 0), (1, 0)))


def best_edges(samples: Array, breaks: int, min_length: int) -> list[Rows]:
    """For 0 to ``breaks`` breaks, where each row's regimes start, followed by the row's length.

    A regime's mean explains (its sum)² / (its length) of the sum of squares, so the split with the
    smallest residuals is the one that explains most.
    """
    parts = [
        _search(samples[rows], breaks, min_length)
        for rows in blocks(len(samples), BLOCK // samples.shape[1], "Dating breaks")
    ]
    return [np.concatenate(edges) for edges in zip(*parts, strict=True)]


def _search(samples: Array, breaks: int, min_length: int) -> list[Rows]:
    count, periods = samples.shape
    sums, rows = running_sums(samples), np.arange(count)
    # explained[row, end] is the most that the breaks so far explain of the first `end` periods.
    explained = np.full((count, periods + 1), -np.inf)
    explained[:, min_length:] = sums[:, min_length:] ** 2 / np.arange(min_length, periods + 1)
    last_start = np.zeros((breaks + 1, count, periods + 1), dtype=np.intp)
    for m in range(1, breaks):
        from labormacro.timeseries._pruning import add_a_break  # Numba is slow to import

        explained, last_start[m] = add_a_break(sums, explained, min_length)
    if breaks:  # The last is added to the whole sample only.
        starts = np.arange(periods - min_length + 1)
        last_regime = (sums[:, -1:] - sums[:, starts]) ** 2 / (periods - starts)
        last_start[breaks, :, -1] = (explained[:, starts] + last_regime).argmax(axis=1)

    splits = []
    for m in range(breaks + 1):
        edges = np.full((count, m + 2), periods, dtype=np.intp)
        for regime in range(m, -1, -1):
            edges[:, regime] = last_start[regime, rows, edges[:, regime + 1]]
        splits.append(edges)
    return splits


def regime_means(values: Array, edges: Rows) -> Array:
    lengths = np.diff(edges)
    return np.repeat(np.add.reduceat(values, edges[:-1]) / lengths, lengths)
