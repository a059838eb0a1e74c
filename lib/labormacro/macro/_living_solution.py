"""Histories of the living-standard model, with their trends put back, and their moments."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from labormacro._arguments import Array, Seed, finite_array, generator
from labormacro._display import Tabular
from labormacro._labels import require_time_order
from labormacro._limits import count
from labormacro._progress import progress, working
from labormacro.macro._global import GlobalSolution
from labormacro.timeseries import split_frequencies

_SERIES = ["Y", "C", "I", "N", "Y/N", "r", "A"]
_STATISTICS = ["sd", "corr_y", "corr_a", "autocorr"]
_QUARTERS, _BURN = 201, 200


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MonteCarlo(Tabular):
    """Moments of simulated histories of 201 quarters, split at a cutoff of 32.

    >>> from labormacro.macro import living_standard
    >>> found = living_standard().solve(level=1).monte_carlo(samples=3)
    >>> len(found.samples), float(found.high.loc["Y", "corr_y"].round(6))
    (3, 1.0)
    """

    samples: pd.DataFrame
    """A row for each history. The columns are the frequency, the statistic and the series."""

    @property
    def high(self) -> pd.DataFrame:
        """The average ``sd`` (percent), ``corr_y``, ``corr_a`` and ``autocorr`` of each series."""
        return self._average("high")

    @property
    def lower(self) -> pd.DataFrame:
        """The same, at lower frequencies."""
        return self._average("lower")

    def _average(self, band: str) -> pd.DataFrame:
        means = self.samples[band].mean().to_numpy().reshape(len(_STATISTICS), -1)
        return pd.DataFrame(means.T, _SERIES, _STATISTICS)

    def to_frame(self) -> pd.DataFrame:
        return pd.concat({"high": self.high, "lower": self.lower}, axis=1)

    def _note(self) -> str:
        return f"Averages over {len(self.samples):,} histories of {_QUARTERS} quarters."


class LivingStandardSolution(Tabular):
    """What ``living_standard(...).solve()`` returns.

    Its series are those of :func:`~labormacro.data.growth_accounts`: 100 times the logarithms of
    ``Y``, ``C``, ``I``, ``N``, ``Y/N`` and the Solow residual ``A``, and the net return ``r``,
    here in percent a quarter.

    >>> from labormacro.macro import living_standard
    >>> solution = living_standard(alpha=0.4, growth=1).solve(level=1)
    >>> path = solution.history(trend_growth=0, cycle=[0.01, 0.005])
    >>> path.A.round(6).tolist()  # 100 * (1 - alpha) * cycle
    [0.6, 0.3]
    """

    def __init__(
        self,
        policy: GlobalSolution,
        alpha: float,
        delta: float,
        settled: Callable[[], "LivingStandardSolution"] | None,
    ) -> None:
        self._policy, self._alpha, self._delta, self._settled = policy, alpha, delta, settled
        self._place = policy._declared.names.index

    @property
    def policy(self) -> GlobalSolution:
        """The solution of the model without trends, with its box and its Euler errors."""
        return self._policy

    def monte_carlo(self, *, samples: int = 200, seed: Seed = 0) -> MonteCarlo:
        """The moments of ``samples`` histories, each after 200 quarters that are thrown away.

        A living standard with a unit root starts each history at trend productivity.
        """
        samples, rng = count("samples", samples, minimum=1), generator(seed)
        # Blocks keep the memory that is needed from growing with the number of samples.
        sizes = [len(block) for block in np.array_split(range(samples), (samples + 499) // 500)]
        with working("Simulating"):
            parts = [self._moments(size, rng) for size in progress(sizes, "Simulating histories")]
        columns = pd.MultiIndex.from_product([["high", "lower"], _STATISTICS, _SERIES])
        return MonteCarlo(samples=pd.DataFrame(np.concatenate(parts), columns=columns))

    def history(
        self,
        *,
        trend_growth: ArrayLike,
        cycle: ArrayLike,
        tax: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """The series when log trend growth, the cycle ``z`` and the tax take the given values.

        Each is a number or has a value for each quarter, and comes as a surprise. Capital starts
        at its steady state, for mean growth and the first tax rate.
        """
        policy, given = self._policy, {"trend_growth": trend_growth, "cycle": cycle}
        if (tax is not None) != ("tax" in policy._declared.names):
            raise ValueError("Pass tax= if, and only if, the model was solved with taxes=.")
        given |= {} if tax is None else {"tax": tax}
        paths = [finite_array(name, value) for name, value in given.items()]
        dated = [value.index for value in given.values() if isinstance(value, pd.Series)]
        shapes = {path.shape for path in paths} - {()}
        if [len(s) for s in shapes] != [1] or not all(dated[0].equals(index) for index in dated):
            raise ValueError(
                f"{', '.join(given)} have the shapes {[path.shape for path in paths]}. Give at "
                "least one path, and give all paths the same quarters, in the same order."
            )
        require_time_order("the paths", next(iter(dated), None))
        low, high = policy._space.regimes[[0, -1]]
        if abs(paths[0] - paths[0].clip(low, high)).max() > 1e-9:
            raise ValueError(
                f"trend_growth runs from {paths[0].min():.6g} to {paths[0].max():.6g}, outside the "
                f"chain's {low:.6g} to {high:.6g}. Give the log growth in a quarter, or change "
                "growth and growth_sd."
            )
        start = policy._model.steady[None].copy()
        driven = np.tile(start, (*shapes.pop(), 1, 1))
        for name, path in zip(("g", "z", "tax"), paths, strict=False):
            driven[:, 0, self._place(name)] = path
        if tax is not None:
            start[0, self._place("tax")] = driven[0, 0, self._place("tax")]
            start = policy._run(start, np.tile(start, (1000, 1, 1)))[0][-1]
        with working("Simulating"):
            series = self._series(start, driven)[:, 0]
        return pd.DataFrame(series, next(iter(dated), None), _SERIES)

    def _series(self, start: Array, driven: Array) -> Array:
        path = self._policy._run(start, driven)[0]
        y, c, n, k, g, z = (path[..., self._place(name)] for name in "ycnkgz")
        if (y <= c).any():
            raise RuntimeError(
                f"Investment is negative in {(y <= c).sum()} of {y.size} quarters, so it has no "
                "logarithm. Lower sigma, growth_sd or shock_sd."
            )
        capital = np.r_[start[None, :, self._place("k")], k[:-1]] * np.exp(-g)
        trend, output, hours = g.cumsum(axis=0), np.log(y), np.log(n)
        growing = [output + trend, np.log(c) + trend, np.log(y - c) + trend]
        rest = [hours, growing[0] - hours, self._alpha * y / capital - self._delta]
        return np.stack([100 * x for x in (*growing, *rest, (1 - self._alpha) * (trend + z))], -1)

    @cached_property
    def _for_burn_in(self) -> GlobalSolution:
        return self._policy if self._settled is None else self._settled()._policy

    def _moments(self, samples: int, rng: np.random.Generator) -> Array:
        start = np.tile(self._policy._model.steady, (samples, 1))
        burned = self._for_burn_in._draw(_BURN, samples, rng)[0][-1]
        start[:, [self._place(name) for name in self._for_burn_in._declared.names]] = burned
        series = self._series(start, self._policy._drivers(start, _QUARTERS, rng))
        parts, found = split_frequencies(series.reshape(_QUARTERS, -1)), []
        for part in (parts.high, parts.lower):
            x = part.to_numpy().reshape(-1, samples, len(_SERIES))
            pairs = (x, x[..., :1]), (x, x[..., -1:]), (x[1:], x[:-1])
            found += [x.std(axis=0, ddof=1), *(_correlation(*pair) for pair in pairs)]
        return np.concatenate(found, axis=1)

    def to_frame(self) -> pd.DataFrame:
        return self._policy.to_frame()

    def _note(self) -> str:
        return self._policy._note()


def _correlation(first: Array, second: Array) -> Array:
    first, second = first - first.mean(axis=0), second - second.mean(axis=0)
    spread = np.sqrt((first**2).sum(axis=0) * (second**2).sum(axis=0))
    return np.asarray((first * second).sum(axis=0) / spread)
