"""The compiled loop that adds a break to every stretch of a sample. Importing it imports Numba.

Trying every start of the last regime for every end would take a time that grows with the square of
the sample. But if that regime starts at k and has the mean m, the sum of squares explained is

    before[k] + 2 m (sums[end] - sums[k]) - m**2 (end - k),

and the gap between two starts is a parabola in m that does not depend on the end. A start that is
beaten at every m can therefore be forgotten. In noise, only a handful are ever left.
"""

import math

import numpy as np
from numpy.typing import NDArray

from labormacro._arguments import Array
from labormacro._compile import compiled
from labormacro._progress import blocks

Rows = NDArray[np.intp]


def add_a_break(sums: Array, before: Array, min_length: int) -> tuple[Array, Rows]:
    """For each sample and end, the most explained with one more break, and where that falls."""
    explained, last_start = np.full_like(before, -np.inf), np.zeros(before.shape, np.intp)
    ends = sums.shape[1]
    starts, means = np.empty(ends, np.intp), np.empty((ends, 4))
    slack = 1e-12 * (np.diff(sums) ** 2).sum(axis=1)  # so that rounding drops no tie
    for row in range(len(sums)):
        problem, alive = (sums[row], before[row], min_length, slack[row]), 0
        for part in blocks(ends, 20_000_000 // ends, "Dating breaks"):
            results = explained[row], last_start[row]
            alive = _extend(*problem, part.start, part.stop, starts, means, alive, *results)
    return explained, last_start


@compiled
def _extend(
    sums: Array,
    before: Array,
    min_length: int,
    slack: float,
    first: int,
    stop: int,
    starts: Rows,
    means: Array,
    alive: int,
    explained: Array,
    last_start: Rows,
) -> int:
    """Fill in the ends from ``first`` to ``stop``, and return how many ``starts`` are still alive.

    A row of ``means`` holds two ranges of m: where no later start beats this one, and where some
    earlier start does.
    """
    for end in range(max(first, min_length), stop):
        new = end - min_length
        if before[new] == -math.inf:
            continue
        kept, beaten_from, beaten_to = 0, math.inf, -math.inf
        for i in range(alive):
            length, rise = new - starts[i], sums[new] - sums[starts[i]]
            # The old start's lead over the new one is largest at the mean of the periods between.
            center, lead = rise / length, before[starts[i]] + rise**2 / length - before[new]
            if lead > slack:
                reach = math.sqrt((lead - slack) / length)
                overlaps = center - reach < beaten_to and beaten_from < center + reach
                if overlaps or beaten_from > beaten_to:
                    beaten_from = min(beaten_from, center - reach)
                    beaten_to = max(beaten_to, center + reach)
            if lead >= -slack:
                reach = math.sqrt((lead + slack) / length)
                low, high = max(means[i, 0], center - reach), min(means[i, 1], center + reach)
                if low <= high and not (means[i, 2] < low and high < means[i, 3]):
                    starts[kept], means[kept, 0], means[kept, 1] = starts[i], low, high
                    means[kept, 2], means[kept, 3] = means[i, 2], means[i, 3]
                    kept += 1
        starts[kept], means[kept, 0], means[kept, 1] = new, -math.inf, math.inf
        means[kept, 2], means[kept, 3], alive = beaten_from, beaten_to, kept + 1

        for i in range(alive):
            total = before[starts[i]] + (sums[end] - sums[starts[i]]) ** 2 / (end - starts[i])
            if total > explained[end]:
                explained[end], last_start[end] = total, starts[i]
    return alive
