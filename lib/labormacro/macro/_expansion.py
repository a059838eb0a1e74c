"""The Taylor coefficients of a model's decision rules."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import schur

from labormacro._arguments import Array
from labormacro.macro._declaration import Declaration
from labormacro.macro._qz import stable_solution


@dataclass(frozen=True, kw_only=True)
class Expansion:
    """``level + slopes u + (curvature(u, u) + risk) / 2``, for variables and then for reports.

    ``u`` holds the last period's states, as deviations from the steady state, and then the shocks.
    """

    level: Array
    slopes: Array
    curvature: Array
    risk: Array
    roots: NDArray[np.complex128]
    units: Array
    """A typical size for each variable, and how far such changes would move each report."""

    def with_states_in_units(self, states: list[int]) -> "Expansion":
        """The same reports, from states that are all of one size, whatever the model's units."""
        rows, inputs = np.ones(len(self.level)), np.ones(self.slopes.shape[1])
        rows[states] = inputs[: len(states)] = self.units[states]
        return replace(
            self,
            level=self.level / rows,
            slopes=self.slopes * inputs / rows[:, None],
            curvature=self.curvature * np.outer(inputs, inputs) / rows[:, None, None],
            risk=self.risk / rows,
            units=self.units / rows,
        )


def expand(declared: Declaration, x: Array, values: Array, sds: Array, order: int) -> Expansion:
    n, states = declared.n, declared.states
    s, m = len(states), len(states) + len(sds)
    point = declared.at_rest(x)
    with np.errstate(all="ignore"):
        level = np.r_[x, declared.reported(point, values)]
        jacobian = declared.jacobian(point, values)
    _require_finite(declared, np.c_[jacobian, level])

    # Balance rows and columns, so that the model's units do not affect the accuracy.
    unit = np.where(declared.positive, x, np.maximum(abs(x), 1))
    size = (abs(jacobian[:n, : 3 * n]) * np.tile(unit, 3)).max(axis=1, keepdims=True)
    size[size == 0] = 1
    lead, now, lag, impact = np.split(jacobian[:n] / size, [n, 2 * n, 3 * n], axis=1)
    balanced, roots = stable_solution(declared, lead * unit, now * unit, (lag * unit)[:, states])
    on_states = unit[:, None] * balanced / unit[states]

    # The effect of today's variables on the conditions, tomorrow's response included.
    today = now.copy()
    today[:, states] += lead @ on_states
    inverse = np.linalg.inv(today)
    slopes = np.c_[on_states, -inverse @ impact]

    # How the whole point moves with u.
    moves = np.zeros((len(point), m))
    moves[:n], moves[n : 2 * n] = on_states @ slopes[states], slopes
    moves[2 * n + np.array(states, dtype=int), :s], moves[3 * n :, s:] = np.eye(s), np.eye(m - s)
    through = jacobian[n:, n : 2 * n]
    curvature, risk = np.zeros((len(level), m, m)), np.zeros(len(level))

    if order == 2:
        surprise = np.zeros((len(point), m - s))
        surprise[:n] = slopes[:, s:] * sds
        direct, spread = _second_derivatives(declared, point, values, moves, surprise)
        direct[:n] = -np.tensordot(inverse / size.T, direct[:n], axes=1)
        feedback, onward = inverse @ lead, slopes[states]
        among_states = _sylvester(feedback, onward[:, :s], direct[:n, :s, :s])
        curvature[:n] = direct[:n] - np.tensordot(feedback, onward.T @ among_states @ onward, 1)
        curvature[n:] = direct[n:] + np.tensordot(through, curvature[:n], axes=1)
        expected = np.einsum("ijj,j->i", curvature[:n, s:, s:], sds**2)
        risk[:n] = -np.linalg.solve(today + lead, lead @ expected + spread[:n] / size[:, 0])
        risk[n:] = through @ risk[:n]

    slopes = np.r_[slopes, jacobian[n:] @ moves]
    units = np.r_[unit, abs(jacobian[n:]) @ np.r_[np.tile(unit, 3), np.ones(len(sds))]]
    return Expansion(
        level=level, slopes=slopes, curvature=curvature, risk=risk, roots=roots, units=units
    )


def _second_derivatives(
    declared: Declaration, point: Array, values: Array, moves: Array, surprise: Array
) -> tuple[Array, Array]:
    """Each row's Hessian applied to ``moves``, and its trace along tomorrow's ``surprise``."""
    places, function = declared.second
    row, i, j = np.array(places, dtype=int).reshape(-1, 3).T
    membership = np.arange(declared.n + len(declared.report))[:, None] == row
    with np.errstate(all="ignore"):
        entries = np.array(function(point, values), dtype=float) * np.where(i == j, 0.5, 1)
    weights = np.where(membership, entries, 0)
    _require_finite(declared, weights)
    half = np.tensordot(weights, moves[i, :, None] * moves[j, None, :], axes=1)
    return half + half.transpose(0, 2, 1), 2 * weights @ (surprise[i] * surprise[j]).sum(axis=1)


def _sylvester(feedback: Array, transition: Array, right: Array) -> Array:
    """The X with ``X + feedback X (transition ⊗ transition) = right``, one column at a time.

    SciPy's ``solve_sylvester`` would need the inverse of one of the two, and both can be singular.
    """
    if not right.size:
        return right
    triangle, basis = schur(transition, output="complex")
    product = np.kron(triangle, triangle)
    columns = (basis.T @ right @ basis).reshape(len(right), -1)
    identity = np.eye(len(right))
    for k in range(len(product)):
        known = feedback @ (columns[:, :k] @ product[:k, k])
        columns[:, k] = np.linalg.solve(identity + product[k, k] * feedback, columns[:, k] - known)
    return np.asarray((basis.conj() @ columns.reshape(right.shape) @ basis.conj().T).real)


def _require_finite(declared: Declaration, rows: Array) -> None:
    if not (finite := np.isfinite(rows).all(axis=1)).all():
        name = [*declared.conditions, *declared.report][finite.argmin()]
        raise ValueError(
            f"{name!r} or its derivative has no finite value at the steady state. Look for the "
            "logarithm or a root of something that is zero or negative there."
        )
