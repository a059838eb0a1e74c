"""Making a model's conditions hold at every node of a grid, by Newton's method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import call
from typing import Any

import numpy as np

from labormacro._arguments import Array
from labormacro._progress import in_background
from labormacro.macro._chebyshev import Basis
from labormacro.macro._solution import quadrature
from labormacro.macro._states import StateSpace

TOLERANCE = 1e-11
# With more points than this, one step can keep Ctrl-C waiting for seconds.
_QUICK_POINTS = 1000


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """The conditions at each node, and what their derivatives need."""

    residuals: Array
    point: list[Array]
    onward: Array
    weights: Array


class Collocation:
    """The unknowns are the endogenous variables, measured, at each regime and node.

    Arrays run over those points, then over tomorrow's shocks, and then over tomorrow's regimes.
    """

    def __init__(self, space: StateSpace, basis: Basis, box: Array) -> None:
        self.space, self.basis, self.model = space, basis, space.model
        self.center, self.radius = box.mean(axis=0), (box[1] - box[0]) / 2
        self.to_coefficients = np.linalg.inv(basis(basis.nodes))
        declared, regimes, nodes = self.model.declared, len(space.regimes), len(basis.nodes)
        states = space.levels(self.center + self.radius * basis.nodes, space.members)
        states = np.tile(states, (regimes, 1))

        self.past = np.tile(self.model.steady, (len(states), 1))
        self.now = self.past.copy()
        self.past[:, space.lagged], self.now[:, space.current] = np.split(
            states, [len(space.lagged)], 1
        )
        if space.chain is not None:
            self.now[:, space.chain] = np.repeat(space.regimes, nodes)
        shocks, masses = quadrature(space.sds, 5)
        self.driven = space.drive(self.now[:, None], shocks)
        self.chances = masses[:, None] * np.repeat(space.transition, nodes, axis=0)[:, None]
        self.forward = [j for j, i in enumerate(space.endogenous) if i in declared.forward]

        # Residuals in the units of the variables that move them most.
        slopes = declared.jacobian(declared.at_rest(self.model.steady), self.model.values)
        unit = np.tile(np.where(declared.positive, self.model.steady, 1), 3)
        self.scale = (abs(slopes[space.rows, : 3 * declared.n]) * unit).max(axis=1)

    def _by_regime(self, values: Array) -> Array:
        """The forward-looking variables, with a row for each node."""
        table = values[:, self.forward].reshape(len(self.space.regimes), len(self.basis.nodes), -1)
        return table.transpose(1, 0, 2).reshape(len(self.basis.nodes), -1)

    def _tomorrow(self, weights: Array, values: Array) -> Array:
        result = weights.reshape(-1, weights.shape[-1]) @ self._by_regime(values)
        return result.reshape(*self.chances.shape, len(self.forward))

    def _expected(self, entry: Array) -> Array:
        entry = np.asarray(entry)
        if entry.shape[1:] in ((), (1, 1)):
            return np.broadcast_to(entry.ravel(), len(self.chances))
        return np.asarray((self.chances * entry).sum(axis=(1, 2)))

    def evaluate(self, values: Array, later: Array) -> Evaluation:
        """With ``values`` chosen today, and the rule that interpolates ``later`` from tomorrow."""
        space, declared = self.space, self.model.declared
        now = self.now.copy()
        now[:, space.endogenous] = space.levels(values, space.endogenous)
        onward = (space.state(now[:, None], self.driven) - self.center) / self.radius
        weights = self.basis(onward) @ self.to_coefficients

        ahead = [self.driven[:, :, i, None] for i in range(declared.n)]
        if space.chain is not None:
            ahead[space.chain] = space.regimes[None, None]
        forward = [space.endogenous[j] for j in self.forward]
        tomorrow = space.levels(self._tomorrow(weights, later), forward)
        for j, i in enumerate(forward):
            ahead[i] = tomorrow[..., j]
        point = [*ahead, *np.c_[now, self.past].T[:, :, None, None], *np.zeros(len(space.sds))]
        sides = declared.sides(point, self.model.values)
        gaps = [self._expected(sides[2 * row] - sides[2 * row + 1]) for row in space.rows]
        residuals = np.column_stack(gaps) / self.scale
        return Evaluation(residuals=residuals, point=point, onward=onward, weights=weights)

    def slopes(self, found: Evaluation, later: Array) -> tuple[Array, dict[tuple[int, int], Array]]:
        """Each point's Jacobian in its own values; and, weighted, in tomorrow's variables."""
        space, declared = self.space, self.model.declared
        size = len(space.endogenous)
        own, onward = np.zeros((len(self.chances), size, size)), {}
        places, function = declared.first
        for (row, slot), entry in zip(
            places, function(found.point, self.model.values), strict=True
        ):
            date, i = divmod(slot, declared.n)
            if row in space.rows and date < 2 and i in space.endogenous:
                r, j = space.rows.index(row), space.endogenous.index(i)
                slope = entry * (found.point[slot] if declared.positive[i] else 1) / self.scale[r]
                if date == 1:
                    own[:, r, j] += self._expected(slope)
                else:
                    onward[r, self.forward.index(j)] = self.chances * slope
        for dimension, i in enumerate(space.lagged):
            if i in space.endogenous:
                gradient = self.basis(found.onward, dimension) @ self.to_coefficients
                moved = self._tomorrow(gradient, later) / self.radius[dimension]
                for (r, j), slope in onward.items():
                    own[:, r, space.endogenous.index(i)] += (slope * moved[..., j]).sum(axis=(1, 2))
        return own, onward

    def newton_step(self, found: Evaluation, values: Array) -> Array:
        """Only the forward-looking variables link the points, so solve for those first."""
        own, onward = self.slopes(found, values)
        inverse, points, count = np.linalg.inv(own), len(values), len(self.forward)
        links = {
            key: (slope.transpose(0, 2, 1) @ found.weights).reshape(points, points)
            for key, slope in onward.items()
        }
        system = np.eye(count * points).reshape(count, points, count, points)
        for (r, j), link in links.items():
            system[:, :, j] += inverse[:, self.forward, r].T[:, :, None] * link
        alone = np.einsum("qij,qj->iq", inverse[:, self.forward], found.residuals)
        moves = np.linalg.solve(system.reshape(count * points, count * points), -alone.ravel())
        total = found.residuals.copy()
        for (r, j), link in links.items():
            total[:, r] += link @ moves[j * points : (j + 1) * points]
        return np.asarray(-np.einsum("qij,qj->qi", inverse, total))

    def solve(self, values: Array) -> tuple[Array, Array]:
        """The best values found, and the residuals that they leave."""
        run: Callable[[Any], Any] = in_background if len(values) > _QUICK_POINTS else call
        found = run(partial(self.evaluate, values, values))
        for _ in range(25):
            if not TOLERANCE < abs(found.residuals).max() < np.inf:
                break
            try:
                step = run(partial(self.newton_step, found, values))
            except np.linalg.LinAlgError:
                break
            for length in 0.5 ** np.arange(7):
                trial = run(partial(self.evaluate, values + length * step, values + length * step))
                if np.linalg.norm(trial.residuals) < np.linalg.norm(found.residuals):
                    break
            else:
                break
            values, found = values + length * step, trial
        return values, found.residuals

    def coefficients(self, values: Array) -> Array:
        """By polynomial, regime and variable."""
        table = values.reshape(len(self.space.regimes), len(self.basis.nodes), -1)
        return np.asarray((self.to_coefficients @ table).transpose(1, 0, 2))
