"""Growth as a switching trend plus a cycle, and what an observer can infer about the two."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from labormacro._arguments import Array, Seed, generator, make_fields_plain, number
from labormacro._display import Tabular
from labormacro._limits import count, require_room
from labormacro._progress import blocks, progress, working
from labormacro.timeseries._chain import chain_arrays
from labormacro.timeseries._dates import observations
from labormacro.timeseries._sample import as_one_series

PARAMETERS = ("mean", "sd", "switch", "rho", "shock_sd")


@dataclass(frozen=True, kw_only=True)
class GrowthProcess:
    r"""Malin's (2006) process for the growth rate :math:`y_t` of productivity:

    .. math:: y_t = g_t + z_t - z_{t-1}, \qquad z_t = \rho z_{t-1} + \varepsilon_t .

    Trend growth :math:`g_t` follows :func:`growth_chain`. Before the first period, its regime is
    drawn with the chain's normal weights, and :math:`z` from its stationary distribution.
    ``mean``, ``sd`` and ``shock_sd`` have the units of the data, whether logs or percent.

    >>> process = GrowthProcess(mean=0.47, sd=0.22, switch=0.0144, rho=0.88, shock_sd=0.99)
    >>> process.filter(process.simulate(200, seed=0).growth).probabilities.shape
    (200, 13)
    """

    mean: float
    """The mean of trend growth, per period."""
    sd: float
    """The standard deviation of the normal curve that weights the regimes. Zero leaves one."""
    switch: float
    """The probability, each period, of leaving the regime."""
    rho: float
    """The persistence of the cycle."""
    shock_sd: float
    """The standard deviation of the cycle's shock."""
    states: int = 13
    """The number of regimes."""

    def __post_init__(self) -> None:
        make_fields_plain(self)
        number("mean", self.mean)
        number("sd", self.sd, at_least=0)
        number("switch", self.switch, above=0, at_most=1)
        number("rho", self.rho, above=-1, below=1)
        number("shock_sd", self.shock_sd, above=0)
        count("states", self.states, minimum=1)

    @working("Simulating")
    def simulate(self, periods: int, *, seed: Seed = 0) -> pd.DataFrame:
        """A history of ``growth``, and of the ``trend_growth`` and ``cycle`` behind it."""
        periods, rng = count("periods", periods, minimum=1), generator(seed)
        rates, weights, transition = self._chain()
        thresholds = transition.cumsum(axis=1)[:, :-1]
        regimes, cycle = np.empty(periods + 1, np.intp), np.empty(periods + 1)
        regimes[0] = rng.choice(len(rates), p=weights)
        cycle[0] = rng.normal(0, self.shock_sd / np.sqrt(1 - self.rho**2))
        shocks, draws = rng.normal(0, self.shock_sd, periods), rng.random(periods)
        for t in progress(range(periods), "Simulating"):
            regimes[t + 1] = thresholds[regimes[t]].searchsorted(draws[t])
            cycle[t + 1] = self.rho * cycle[t] + shocks[t]
        trend = rates[regimes[1:]]
        return pd.DataFrame(
            {"growth": trend + np.diff(cycle), "trend_growth": trend, "cycle": cycle[1:]}
        )

    @working("Filtering")
    def filter(self, y: Any) -> "Regimes":
        """Beliefs at each date, given the growth rates ``y`` up to it, by Kim's (1994) filter.

        Each period takes a Kalman step for every pair of an old and a new regime, weights the pairs
        by Bayes' rule, and merges those with the same new regime. The merging is an approximation,
        unless there is one regime. statsmodels' switching models have no hidden continuous state,
        and its Kalman filter has no regimes.
        """
        series = as_one_series(y, argument="y").iloc[:, 0]
        log_likelihood, probabilities, cycles = self._run(series.to_numpy(copy=True))
        if not np.isfinite(log_likelihood):
            raise ValueError(
                f"y reaches {series.abs().max():g}, too far out of scale with "
                f"shock_sd={self.shock_sd:g} to have a likelihood. Give both the same units."
            )
        rates, dates = self._chain()[0], series.index
        return Regimes(
            process=self,
            log_likelihood=log_likelihood,
            probabilities=pd.DataFrame(probabilities, dates, pd.Index(rates, name="trend_growth")),
            trend_growth=pd.Series(probabilities @ rates, dates, name="trend_growth"),
            cycle=pd.Series((probabilities * cycles).sum(axis=1), dates, name="cycle"),
        )

    def _chain(self) -> tuple[Array, Array, Array]:
        grid, weights, transition = chain_arrays(self.switch, self.states if self.sd else 1)
        return self.mean + self.sd * grid, weights, transition

    def _run(self, y: Array) -> tuple[float, Array, Array]:
        from labormacro.timeseries._kim import run_filter  # Numba is slow to import

        rates, weights, transition = self._chain()
        require_room(2, len(y), len(rates), states=self.states)
        probabilities, cycles = np.zeros((2, len(y) + 1, len(rates)))
        probabilities[0] = weights
        rho, variance = float(self.rho), float(self.shock_sd) ** 2
        variances, log_likelihood = np.full(len(rates), variance / (1 - rho * rho)), 0.0
        for part in blocks(len(y), 10**7 // transition.size, "Filtering"):
            beliefs = probabilities[part.start :], cycles[part.start :], variances
            log_likelihood += run_filter(y[part], rates, transition, rho, variance, *beliefs)
        return log_likelihood, probabilities[1:], cycles[1:]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Regimes(Tabular):
    """What :meth:`GrowthProcess.filter` returns.

    Given the parameters, the beliefs at a date use no later observation.

    >>> process = GrowthProcess(mean=1, sd=0, switch=0.1, rho=0, shock_sd=1)
    >>> process.filter([3]).cycle.round(6).tolist()  # half the surprise is today's shock
    [1.0]
    """

    process: GrowthProcess
    """The parameters, given or estimated."""
    log_likelihood: float
    """The log density of all the observations, in their own units."""
    probabilities: pd.DataFrame
    """A row for each date, and a column for each regime, labeled with its growth rate."""
    trend_growth: pd.Series
    """The expected growth rate of the trend."""
    cycle: pd.Series
    """The expected cycle."""

    def to_frame(self) -> pd.DataFrame:
        """The parameters."""
        return pd.DataFrame({"value": {name: getattr(self.process, name) for name in PARAMETERS}})

    def _note(self) -> str:
        note = f"{observations(self.cycle.index)}. Log likelihood {self.log_likelihood:.2f}."
        if self.probabilities.shape[1] == 1:
            note += " Trend growth is constant, so switch plays no part."
        return note
