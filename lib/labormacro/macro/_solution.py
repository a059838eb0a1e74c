"""What every solution can do: simulate, and measure its own errors."""

from abc import abstractmethod
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from labormacro._arguments import Array, Seed, generator, number, one_of
from labormacro._display import Tabular
from labormacro._limits import count, require_room
from labormacro._progress import progress, working
from labormacro.macro._declaration import Declaration


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibrated:
    """A declaration, with values for its parameters and its steady state."""

    declared: Declaration
    values: Array
    sds: Array
    steady: Array
    chain: tuple[int, Array, Array] | None
    """The position of a variable that follows a Markov chain, its values and its transitions."""


def quadrature(sds: Array, nodes: int) -> tuple[Array, Array]:
    """Shocks and their weights: Gauss-Hermite, or two points a shock if there are many."""
    active = np.flatnonzero(sds)
    if len(active) > 3:
        draws = np.sqrt(len(active)) * np.r_[np.eye(len(active)), -np.eye(len(active))]
        weights = np.ones(len(draws))
    else:
        points, masses = np.polynomial.hermite_e.hermegauss(nodes)
        index = np.array(list(product(range(nodes), repeat=len(active))), dtype=int)
        draws, weights = points[index], masses[index].prod(axis=1)
    shocks = np.zeros((len(draws), len(sds)))
    shocks[:, active] = draws * sds[active]
    return shocks, weights / weights.sum()


def stacked(entries: list[Any], shape: tuple[int, ...]) -> Array:
    """A compiled function's results along a new last axis."""
    return np.stack([np.broadcast_to(entry, shape) for entry in entries], axis=-1, dtype=float)


class Solution(Tabular):
    """What :class:`Perturbation` and :class:`GlobalSolution` share."""

    def __init__(self, model: Calibrated) -> None:
        self._model, self._declared = model, model.declared

    @abstractmethod
    def _draw(self, periods: int, samples: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """The variables and the reports from the steady state on, by period and sample."""

    @abstractmethod
    def _respond(self, shocks: Array) -> Array:
        """The reports from the steady state on, given the shocks by period and sample."""

    @abstractmethod
    def _one_step(self, past: Array, rng: np.random.Generator) -> tuple[Array, Array, Array, Array]:
        """Today's variables and shocks, tomorrow's possible variables, and their probabilities."""

    def impulse_response(
        self, horizon: int, *, shock: str | None = None, size: float = 1
    ) -> pd.DataFrame:
        """The change in each report after ``size`` standard deviations of ``shock`` at date 0.

        The economy starts at the steady state. ``shock`` can be left out if there is only one.
        """
        names = [str(name) for name in self._declared.shocks]
        shock = names[0] if shock is None and len(names) == 1 else shock and str(shock)
        one_of("shock", shock, names)
        which = names.index(str(shock))
        horizon = count("horizon", horizon, minimum=0)
        self._require_room(2 * horizon, horizon=horizon)
        shocks = np.zeros((horizon + 1, 2, len(names)))
        shocks[0, 0, which] = number("size", size) * self._model.sds[which]
        with working("Tracing responses"):
            paths = self._respond(shocks)
        index = pd.RangeIndex(len(paths), name="horizon")
        return pd.DataFrame(paths[:, 0] - paths[:, 1], index, list(self._declared.report))

    def simulate(
        self, periods: int, *, samples: int | None = None, burn: int = 500, seed: Seed = 0
    ) -> pd.DataFrame:
        """The reported series, after ``burn`` periods that start from the steady state.

        With ``samples``, each series is itself a table with a column for each sample.
        """
        periods, burn = count("periods", periods, minimum=1), count("burn", burn, minimum=0)
        paths = 1 if samples is None else count("samples", samples, minimum=1)
        self._require_room((burn + periods) * paths, periods=periods, burn=burn, samples=paths)
        with working("Simulating"):
            reports = self._draw(burn + periods, paths, generator(seed))[1][burn:]
        names, index = list(self._declared.report), pd.RangeIndex(periods, name="period")
        if samples is None:
            return pd.DataFrame(reports[:, 0], index=index, columns=names)
        columns = pd.MultiIndex.from_product([names, range(paths)], names=["series", "sample"])
        return pd.DataFrame(reports.transpose(0, 2, 1).reshape(periods, -1), index, columns)

    def euler_errors(self, periods: int = 10_000, *, seed: Seed = 0) -> pd.DataFrame:
        """The ``mean`` and ``max`` error in each condition, along one simulated path.

        An error is the gap between the expected values of the two sides, as a share of the
        larger, or of half their steady state if that is more. Where the steady state is zero, it is
        the gap itself.
        """
        periods, rng = count("periods", periods, minimum=1), generator(seed)
        self._require_room(periods, periods=periods)
        with working("Simulating"):
            past = self._draw(periods, 1, rng)[0][:, 0]
            blocks = np.array_split(past, len(past) // 2000 + 1)
            errors = np.concatenate(
                [self._errors(block, rng) for block in progress(blocks, "Measuring errors")]
            )
        names = list(self._declared.conditions)
        if not (finite := np.isfinite(errors).all(axis=0)).all():
            raise RuntimeError(
                f"The condition {names[finite.argmin()]!r} has no value at some simulated points: "
                "the solution leaves its domain. Try smaller shocks."
            )
        return pd.DataFrame({"mean": errors.mean(axis=0), "max": errors.max(axis=0)}, names)

    def _require_room(self, dates: int, **counts: int) -> None:
        require_room(dates, self._declared.n + len(self._declared.report), **counts)

    def _errors(self, past: Array, rng: np.random.Generator) -> Array:
        declared, values, rows = self._declared, self._model.values, 2 * self._declared.n
        with np.errstate(all="ignore"):
            now, shocks, following, weights = self._one_step(past, rng)
            point = [*np.moveaxis(following, -1, 0), *np.c_[now, past, shocks].T[:, :, None]]
            sides = stacked(declared.sides(point, values)[:rows], following.shape[:2])
            expected = (weights[..., None] * sides).sum(axis=1)
            left, right = expected[:, ::2], expected[:, 1::2]
            at_rest = np.array(declared.sides(declared.at_rest(self._model.steady), values)[:rows])
            typical = abs(at_rest[::2])
            size = np.fmax(np.fmax(abs(left), abs(right)), typical / 2)
            is_zero = typical <= 1e-6 * abs(left).max(axis=0)
            return np.asarray(abs(left - right) / np.where(is_zero, 1, size))
