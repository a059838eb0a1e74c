"""The algebra of a VAR on bare arrays.

Coefficients have shape (..., lags, variables, variables). Leading axes run over bootstrap
samples, so that one call serves them all.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from labormacro._arguments import Array
from labormacro._progress import progress

# Computed unit roots land within rounding error of the circle, on either side.
STABLE_BELOW = 1 - 1e-9


def lags_side_by_side(coefficients: Array) -> Array:
    """[B_1 B_2 ... B_p], the top block row of the companion matrix."""
    *samples, lags, m, _ = coefficients.shape
    return coefficients.swapaxes(-3, -2).reshape(*samples, m, lags * m)


def companion(coefficients: Array) -> Array:
    *samples, lags, m, _ = coefficients.shape
    matrix = np.tile(np.eye(lags * m, k=-m), (*samples, 1, 1))
    matrix[..., :m, :] = lags_side_by_side(coefficients)
    return matrix


def roots(coefficients: Array) -> NDArray[np.complex128]:
    """Eigenvalues of the companion matrix, largest modulus first."""
    values = np.linalg.eigvals(companion(coefficients))
    values = values if values.imag.any() else values.real
    return np.asarray(values[np.lexsort((-values.imag, -np.abs(values)))])


def in_basis(coefficients: Array, basis: Array) -> Array:
    """The coefficients of the variables x in y = basis @ x, for a lower triangular ``basis``."""
    return np.asarray(triangular_inverse(basis) @ coefficients @ basis)


def triangular_inverse(lower: Array) -> Array:
    """By substitution, which unlike ``np.linalg.inv`` is as accurate in any units."""
    return np.asarray(solve_triangular(lower, np.eye(len(lower)), lower=True))


def root_text(root: complex) -> str:
    if root.imag == 0:
        return f"{root.real:.6g}"
    return f"{root.real:.4g}{root.imag:+.4g}i (modulus {abs(root):.6g})"


def responses(coefficients: Array, impact: Array, horizon: int) -> Array:
    """Responses to each column of ``impact``, shaped (..., horizon + 1, variables, shocks)."""
    *samples, lags, m, _ = coefficients.shape
    shocks = impact.shape[-1]
    oldest_first = lags_side_by_side(coefficients[..., ::-1, :, :])
    path = np.zeros((*samples, (lags + horizon) * m, shocks))
    path[..., (lags - 1) * m : lags * m, :] = impact
    with np.errstate(over="ignore", invalid="ignore"):
        for now in progress(range(lags * m, (lags + horizon) * m, m), "Tracing responses"):
            path[..., now : now + m, :] = oldest_first @ path[..., now - lags * m : now, :]
    return finite(path[..., (lags - 1) * m :, :].reshape(*samples, horizon + 1, m, shocks))


def run_forward(coefficients: Array, intercept: Array, start: Array, errors: Array) -> Array:
    """Paths from the ``start`` rows, which are included.

    ``errors`` and the result are shaped (periods, variables, samples): with the samples last,
    each period is one matrix product.
    """
    lags, m = start.shape
    periods, _, samples = errors.shape
    oldest_first = lags_side_by_side(coefficients[::-1])
    path = np.empty((lags + periods, m, samples))
    path[:lags] = start[..., None]
    np.add(errors, intercept[:, None], out=path[lags:])
    with np.errstate(over="ignore", invalid="ignore"):
        for t in progress(range(periods), "Simulating"):
            path[lags + t] += oldest_first @ path[t : t + lags].reshape(lags * m, samples)
    return finite(path)


def finite(path: Array) -> Array:
    # The bound leaves room to square the values for a variance.
    if not -1e150 < path.min() <= path.max() < 1e150:
        raise ValueError(
            "The path overflows because a root lies outside the unit circle. "
            "Look at .roots, and ask for fewer periods."
        )
    return path
