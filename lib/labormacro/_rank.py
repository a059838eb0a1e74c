"""The one check that regressors are independent, and least squares that units do not affect."""

from typing import NamedTuple

import numpy as np

from labormacro._arguments import Array

# A column is redundant if the others explain all but this share of its variation,
_TOLERANCE = 1e-8
# or all but this many times what rounding may have put into it and into them.
_ROUNDINGS = 2


class Dependence(NamedTuple):
    column: int
    partners: list[int]
    """The earlier columns that it is a linear function of. With none, it is constant."""


def rounding(matrix: Array) -> Array:
    """For each column, the typical step between the numbers that it could have held.

    Data that were ever stored in 32 bits keep only seven digits. That shows in the values,
    whatever their type is now: the lower bits of every one are zero.
    """
    sizes = np.sqrt(np.mean(matrix**2, axis=0))
    steps = 2.0**-52 * sizes
    for j, column in enumerate(matrix.T):
        if not (_fits_32_bits(column[:20]) and _fits_32_bits(column)):
            continue
        if abs(column).max() < 2**24 and (column == np.rint(column)).all():
            continue  # counts, years and dummies are exact
        digits, power = np.frexp(column[column != 0])
        bits = (digits * 2**24).astype(np.int64)
        lowest_bit = np.median(np.ldexp(bits & -bits, power - 24))
        if lowest_bit < 1e-3 * column.std():  # and so are halves and quarters
            steps[j] = max(lowest_bit, 2.0**-23 * sizes[j])
    return np.asarray(steps)


def _fits_32_bits(values: Array) -> bool:
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32) == values).all())


def first_dependent(matrix: Array, steps: Array | None = None) -> Dependence | None:
    """The first column that is constant, or a linear function of a constant and earlier columns.

    ``steps`` is the :func:`rounding` of the data, if ``matrix`` was computed from them.
    ``np.linalg.matrix_rank`` would depend on the units, and would not say which column it is.
    """
    rows, columns = matrix.shape
    steps = rounding(matrix) if steps is None else steps
    center = matrix.mean(axis=0)
    centered = matrix - center
    sd = np.sqrt(np.mean(centered**2, axis=0))
    constant = sd <= np.maximum(steps, 1e-13 * abs(center))
    sd[constant] = np.inf
    triangle = np.asarray(np.linalg.qr(centered / (sd * np.sqrt(rows)), mode="r"))
    noise = steps / sd
    for j in range(columns):
        if constant[j]:
            return Dependence(j, [])
        weights = abs(np.linalg.solve(triangle[:j, :j], triangle[:j, j]))
        allowed = _TOLERANCE + _ROUNDINGS * np.linalg.norm([noise[j], *(weights * noise[:j])])
        if j >= rows - 1 or abs(triangle[j, j]) < allowed:
            matters = weights > min(100 * allowed, 0.01) * weights.max(initial=0)
            return Dependence(j, np.flatnonzero(matters).tolist())
    return None


def regress(y: Array, X: Array) -> Array:
    """The least-squares coefficients of ``y`` on independent columns.

    ``np.linalg.lstsq`` would drop a column that is small beside the others, and the normal
    equations would lose twice the digits.
    """
    k = X.shape[1]
    triangle = np.asarray(np.linalg.qr(np.column_stack([X, y]), mode="r"))
    slopes = np.linalg.solve(triangle[:k, :k], triangle[:k, k:])
    return np.asarray(slopes.reshape(k, *y.shape[1:]), float)
