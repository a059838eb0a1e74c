"""A solution that is accurate throughout a box of states."""

import warnings

import numpy as np
import pandas as pd

from labormacro._arguments import Array, listed
from labormacro._progress import blocks, progress
from labormacro.macro._chebyshev import Basis
from labormacro.macro._solution import Solution, quadrature, stacked
from labormacro.macro._states import StateSpace


class GlobalSolution(Solution):
    """Chebyshev polynomials for each variable and regime, from :meth:`Model.solve_globally`.

    A path that leaves :attr:`box` raises a ``RuntimeWarning``, since the polynomials are then
    extrapolated.

    >>> from labormacro.macro import Model, t, variables
    >>> p, z, e = variables("p z e")
    >>> conditions = {"price": p[t] - z[t] - p[t + 1] / 2, "dividend": z[t] - z[t - 1] / 2 - e[t]}
    >>> solution = Model(conditions=conditions, shocks={e: 0.75}).solve_globally(level=1)
    >>> solution.impulse_response(2).p.round(6).tolist()  # p = z / (1 - 1/4)
    [1.0, 0.5, 0.25]
    """

    def __init__(self, space: StateSpace, basis: Basis, box: Array, coefficients: Array) -> None:
        super().__init__(space.model)
        self._space, self._basis, self._box, self._coefficients = space, basis, box, coefficients

    @property
    def box(self) -> pd.DataFrame:
        """The ``low`` and ``high`` level of each continuous state."""
        levels = self._space.levels(self._box, self._space.members)
        return pd.DataFrame(levels.T, self._space.names, ["low", "high"])

    @property
    def nodes(self) -> pd.DataFrame:
        """The states at which the conditions were made to hold, in each regime."""
        measured = self._box[0] + (self._basis.nodes + 1) / 2 * (self._box[1] - self._box[0])
        levels = self._space.levels(measured, self._space.members)
        return pd.DataFrame(levels, columns=self._space.names)

    def _scaled(self, past: Array, now: Array) -> Array:
        low, high = self._box
        return np.asarray(2 * (self._space.state(past, now) - low) / (high - low) - 1)

    def _in_every_regime(self, past: Array, now: Array) -> Array:
        table = self._coefficients.reshape(len(self._coefficients), -1)
        values = self._basis(self._scaled(past, now)) @ table
        return values.reshape(*values.shape[:-1], *self._coefficients.shape[1:])

    def _decide(self, past: Array, driven: Array) -> Array:
        """``driven``, with the endogenous variables filled in."""
        space, values, rows = (
            self._space,
            self._in_every_regime(past, driven),
            np.arange(len(driven)),
        )
        position = self._regime(driven)
        below, above = (f(position).astype(int) for f in (np.floor, np.ceil))
        share = (position - below)[:, None]
        now = driven.copy()
        measured = (1 - share) * values[rows, below] + share * values[rows, above]
        now[:, space.endogenous] = space.levels(measured, space.endogenous)
        return now

    def _regime(self, now: Array) -> Array:
        """The chain's place among its values, which may be between two."""
        if (chain := self._space.chain) is None:
            return np.zeros(len(now))
        regimes = self._space.regimes
        return np.interp(now[:, chain], regimes, np.arange(len(regimes)))

    def _next_drivers(self, past: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        space = self._space
        shocks = space.sds * rng.standard_normal((len(past), len(space.sds)))
        driven = space.drive(past, shocks)
        if space.chain is not None:
            totals = space.transition.cumsum(axis=1)[self._regime(past).round().astype(int), :-1]
            driven[:, space.chain] = space.regimes[
                (rng.random((len(past), 1)) > totals).sum(axis=1)
            ]
        return driven, shocks

    def _drivers(self, start: Array, periods: int, rng: np.random.Generator) -> Array:
        path, now = np.empty((periods, *start.shape)), start
        for period in progress(range(periods), "Drawing shocks"):
            path[period] = now = self._next_drivers(now, rng)[0]
        return path

    def _run(self, start: Array, driven: Array) -> tuple[Array, Array]:
        """The variables and the reports, by period and sample."""
        path = np.concatenate([start[None], driven])
        with np.errstate(all="ignore"):
            for period in progress(range(len(driven)), "Simulating"):
                for rows in blocks(len(start), 20_000, "Simulating"):
                    path[period + 1, rows] = self._decide(path[period, rows], driven[period, rows])
            past, now = path[:-1], path[1:]
            self._warn_if_outside(past, now)
            point = [*np.moveaxis(now, -1, 0)] * 2 + [*np.moveaxis(past, -1, 0)]
            point += [np.nan] * len(self._model.sds)
            reports = stacked(self._declared.reported(point, self._model.values), now.shape[:2])
        if not (finite := np.isfinite(reports).all(axis=(0, 1))).all():
            raise RuntimeError(
                f"{list(self._declared.report)[finite.argmin()]!r} has no value in some periods. "
                "Look for the logarithm of something negative, a shock in a report, or a path far "
                "outside the box."
            )
        return now, reports

    def _warn_if_outside(self, past: Array, now: Array) -> None:
        space = self._space
        names, outside = list(space.names), ~(abs(self._scaled(past, now)) <= 1 + 1e-9)
        if space.chain is not None:
            names.append(self._declared.names[space.chain])
            value = now[..., space.chain, None]
            beyond = abs(value - value.clip(space.regimes[0], space.regimes[-1])) > 1e-9
            outside = np.concatenate([outside, beyond], axis=-1)
        if count := outside.any(axis=-1).sum():
            which = [names[i] for i in np.flatnonzero(outside.any(axis=(0, 1)))]
            warnings.warn(
                f"{listed(which)} left the solution's box in {count} of {outside[..., 0].size} "
                "periods, where it may be inaccurate. Solve again with a wider box= or chain.",
                RuntimeWarning,
                stacklevel=5,
            )

    def _respond(self, shocks: Array) -> Array:
        path = [np.tile(self._model.steady, (shocks.shape[1], 1))]
        for row in progress(shocks, "Tracing responses"):
            path.append(self._space.drive(path[-1], row))
        return self._run(path[0], np.array(path[1:]))[1]

    def _draw(self, periods: int, samples: int, rng: np.random.Generator) -> tuple[Array, Array]:
        start = np.tile(self._model.steady, (samples, 1))
        return self._run(start, self._drivers(start, periods, rng))

    def _one_step(self, past: Array, rng: np.random.Generator) -> tuple[Array, Array, Array, Array]:
        space = self._space
        driven, shocks = self._next_drivers(past, rng)
        now, (nodes, masses) = self._decide(past, driven), quadrature(space.sds, 7)
        ahead = space.drive(now[:, None], nodes)
        following = np.repeat(ahead[:, :, None], len(space.regimes), axis=2)
        values = self._in_every_regime(now[:, None], ahead)
        following[..., space.endogenous] = space.levels(values, space.endogenous)
        if space.chain is not None:
            following[..., space.chain] = space.regimes
            shocks[:, -1] = now[:, space.chain] - space.drive(past, shocks)[:, space.chain]
        chances = masses[:, None] * space.transition[self._regime(now).round().astype(int), None]
        return (
            now,
            shocks,
            following.reshape(len(now), -1, now.shape[1]),
            chances.reshape(len(now), -1),
        )

    def to_frame(self) -> pd.DataFrame:
        return self.box

    def _note(self) -> str:
        polynomials, regimes, _ = self._coefficients.shape
        each = f" in each of {regimes} regimes" if regimes > 1 else ""
        return f"The box of states. Each variable is a sum of {polynomials} polynomials{each}."
