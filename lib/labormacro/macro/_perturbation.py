"""A solution that is accurate near the steady state."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from labormacro._arguments import Array, number
from labormacro._progress import blocks
from labormacro.macro import _moments
from labormacro.macro._expansion import expand
from labormacro.macro._solution import Calibrated, Solution, quadrature


class Perturbation(Solution):
    """Decision rules to first or second order, from :meth:`Model.solve`.

    Second-order paths are pruned: the quadratic terms act on the first-order path only, so that
    a stable model cannot explode.

    >>> from labormacro.macro import Model, t, variables
    >>> z, e = variables("z e")
    >>> model = Model(conditions={"AR(1)": z[t] - 0.6 * z[t - 1] - e[t]}, shocks={e: 0.8})
    >>> model.solve().moments().loc["z", ["sd", "autocorr"]].round(6).tolist()
    [1.0, 0.6]
    """

    def __init__(self, model: Calibrated, order: int) -> None:
        super().__init__(model)
        self._order = order
        self._rule = expand(model.declared, model.steady, model.values, model.sds, order)

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The linear model's finite roots, smallest first."""
        return self._rule.roots.copy()

    @property
    def rules(self) -> pd.DataFrame:
        """The derivatives of each variable and report with respect to the states and shocks.

        A column such as ``"k"`` is for last period's k, in levels, and ``"k,e"`` is a cross
        derivative. At second order, the rule is the Taylor series plus half of ``"risk"``.
        """
        declared, rule = self._declared, self._rule
        inputs = [*(declared.names[i] for i in declared.states), *map(str, declared.shocks)]
        columns = {"steady_state": rule.level, **dict(zip(inputs, rule.slopes.T, strict=True))}
        if self._order == 2:
            for i, j in zip(*np.triu_indices(len(inputs)), strict=True):
                columns[f"{inputs[i]},{inputs[j]}"] = rule.curvature[:, i, j]
            columns["risk"] = rule.risk
        table = pd.DataFrame(columns, index=[*declared.names, *declared.report])
        return table[~table.index.duplicated(keep="last")]

    def moments(self, *, smoothing: float | None = None) -> pd.DataFrame:
        """Each report's exact ``mean``, ``sd``, correlation with the first, and ``autocorr``.

        The correlation's column is ``corr_y`` if the first report is ``y`` or ``log_y``. Only the
        mean has second-order terms. With ``smoothing``, the rest are those of the HP cycle in an
        infinite sample. A series that does not vary has ``NaN`` for its correlations.
        """
        states, sds, n = self._declared.states, self._model.sds, self._declared.n
        rule = self._rule.with_states_in_units(states)
        covariance = _moments.input_covariance(rule, states, sds)
        if smoothing is None:
            now, before = _moments.autocovariances(rule, states, covariance)
        else:
            smoothing = number("smoothing", smoothing, above=0)
            now, before = _moments.filtered_autocovariances(rule, states, sds, smoothing)
        sd = np.sqrt(abs(now.diagonal()[n:]))
        shocked = sds.max(initial=0) * rule.units[n:].clip(max=1)
        varies = sd > 1e-12 * np.maximum(abs(rule.level[n:]), shocked)
        scale, names = np.where(varies, sd, np.nan), list(self._declared.report)
        return pd.DataFrame(
            {
                "mean": _moments.mean(rule, states, covariance)[n:],
                "sd": sd * varies,
                f"corr_{names[0].removeprefix('log_')}": now[n, n:] / (scale[0] * scale),
                "autocorr": before.diagonal()[n:] / scale**2,
            },
            index=names,
        )

    def _quadratic(self, inputs: Array) -> Array:
        pairs = (inputs[..., :, None] * inputs[..., None, :]).reshape(*inputs.shape[:-1], -1)
        curvature = self._rule.curvature
        return np.asarray((pairs @ curvature.reshape(len(curvature), -1).T + self._rule.risk) / 2)

    def _paths(self, shocks: Array) -> Array:
        rule, states = self._rule, self._declared.states
        s, (periods, samples, _) = len(states), shocks.shape
        transition = rule.slopes[states, :s].T

        def lagged_states(start: Array, forcing: Array) -> tuple[Array, Array]:
            """Each period's, and those that follow the last."""
            path = np.concatenate([start[None], forcing])
            for period in range(len(forcing)):
                path[period + 1] += path[period] @ transition
            return path[:-1], path[-1]

        paths = np.empty((periods, samples, len(rule.level)))
        first_order, second_order = np.zeros((2, samples, s))
        for dates in blocks(periods, 20_000 // samples, "Simulating"):
            past, first_order = lagged_states(
                first_order, shocks[dates] @ rule.slopes[states, s:].T
            )
            inputs = np.concatenate([past, shocks[dates]], -1)
            paths[dates] = rule.level + inputs @ rule.slopes.T
            if self._order == 2:
                quadratic = self._quadratic(inputs)
                past, second_order = lagged_states(second_order, quadratic[..., states])
                paths[dates] += quadratic + past @ rule.slopes[:, :s].T
        return paths

    def _respond(self, shocks: Array) -> Array:
        return self._paths(shocks)[..., self._declared.n :]

    def _draw(self, periods: int, samples: int, rng: np.random.Generator) -> tuple[Array, Array]:
        sds = self._model.sds
        paths = self._paths(sds * rng.standard_normal((periods, samples, len(sds))))
        return paths[..., : self._declared.n], paths[..., self._declared.n :]

    def _apply(self, past: Array, shocks: Array) -> Array:
        rule, states = self._rule, self._declared.states
        inputs = np.concatenate([past[..., states] - rule.level[states], shocks], axis=-1)
        values = rule.level + inputs @ rule.slopes.T + self._quadratic(inputs)
        return np.asarray(values[..., : self._declared.n])

    def _one_step(self, past: Array, rng: np.random.Generator) -> tuple[Array, Array, Array, Array]:
        sds = self._model.sds
        shocks = sds * rng.standard_normal((len(past), len(sds)))
        now, (nodes, weights) = self._apply(past, shocks), quadrature(sds, 7)
        repeated = np.repeat(now[:, None], len(nodes), axis=1)
        return now, shocks, self._apply(repeated, np.tile(nodes, (len(now), 1, 1))), weights

    def to_frame(self) -> pd.DataFrame:
        return self.rules.loc[list(self._declared.report)]

    def _format(self, number: float) -> str:
        return super()._format(0.0 if abs(number) < 1e-12 else number)

    def _note(self) -> str:
        moduli = ", ".join(f"{abs(root):.3f}" for root in self._rule.roots)
        return (
            f"Derivatives to order {self._order}, in last period's states and today's shocks. "
            f"The roots have moduli {moduli}."
        )
