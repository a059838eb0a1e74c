"""Estimating a switching trend and a cycle by maximum likelihood."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from labormacro._arguments import number
from labormacro._limits import count
from labormacro._progress import working
from labormacro.timeseries._dates import label
from labormacro.timeseries._regime_search import find_peaks
from labormacro.timeseries._regimes import PARAMETERS, GrowthProcess, Regimes
from labormacro.timeseries._sample import as_one_series

_FEWEST_PERIODS = 20
_LONGEST_FLAT_RUN = 9
_STEEPEST_AT_A_PEAK = 0.05


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RegimeFit(Regimes):
    """What :func:`fit_regimes` returns: :class:`Regimes` at the estimates, and their rivals.

    >>> truth = GrowthProcess(mean=2, sd=0, switch=0.05, rho=0.5, shock_sd=1)
    >>> fit = fit_regimes(truth.simulate(500).growth, states=1)
    >>> fit.peaks[["mean", "sd"]].round(1).to_dict("records")
    [{'mean': 2.0, 'sd': 0.0}]
    """

    peaks: pd.DataFrame
    """The parameters and the ``log_likelihood`` wherever a climb ended, highest first."""
    at_bounds: tuple[str, ...]
    """The parameters whose estimates lie on an edge of the range searched."""

    def _note(self) -> str:
        note, heights = super()._note(), self.peaks.log_likelihood
        if rivals := int((heights.iloc[1:] > heights.iloc[0] - 2).sum()):
            note += f" Other peaks within 2 of it: {rivals} (see .peaks)."
        if self.at_bounds:
            note += f" On an edge of the range searched: {', '.join(self.at_bounds)}."
        return note


@working("Fitting regimes")
def fit_regimes(
    y: Any, *, switch: float | tuple[float, float] = (0.001, 0.1), states: int = 13, starts: int = 9
) -> RegimeFit:
    """Estimate a :class:`GrowthProcess` by maximizing the likelihood from Kim's filter.

    The likelihood often has many peaks, since many grids pass through the few growth rates that a
    sample visits. The search keeps the highest that it reaches, which need not be the highest that
    exists. If regimes add nothing to the likelihood, the estimate of ``sd`` is zero.

    There are no standard errors, because the likelihood is far from quadratic. Look at ``peaks``,
    fit again with ``switch`` held at other values, or fit samples from ``process.simulate``.

    Parameters
    ----------
    y
        Growth rates, not levels, for 20 periods or more. A series that trends, or that stays at
        one value, is refused.
    switch
        The range searched for the switching probability, or one value at which to hold it. By
        default, regimes last ten periods or more on average: shorter ones are a second cycle.
    states
        The number of regimes. With one, trend growth is constant.
    starts
        The number of points from which to climb. For every three, one more climb starts from the
        best of many other grids. Fewer than three can miss the highest peak by a wide margin.

    Examples
    --------
    >>> truth = GrowthProcess(mean=2, sd=1, switch=0.05, rho=0.5, shock_sd=1)
    >>> fit = fit_regimes(truth.simulate(1000, seed=0).growth, starts=2)
    >>> round(fit.process.shock_sd, 1), fit.at_bounds
    (1.0, ())
    """
    states = count("states", states, minimum=1)
    starts = count("starts", starts, minimum=1)
    rarest, commonest = _switch_range(switch)
    series = as_one_series(y, argument="y").iloc[:, 0]
    _check_growth_rates(series)
    center, scale = float(series.mean()), float(series.std())
    standardized = (series.to_numpy() - center) / scale

    # Rows follow PARAMETERS, for data of mean zero and variance one.
    bounds = np.array([[-10, 10], [0, 10], [rarest, commonest], [-0.999, 0.999], [0.001, 10]])
    peaks = find_peaks(standardized, bounds, states, starts)

    best = peaks[0]
    on_edge = np.isclose(best.parameters[:, None], bounds, rtol=1e-6, atol=0).any(axis=1)
    on_edge[1] &= states > 1
    on_edge[2] &= rarest < commonest and best.parameters[1] > 0
    at_bounds = tuple(name for name, flag in zip(PARAMETERS, on_edge, strict=True) if flag)
    if "shock_sd" in at_bounds:
        raise ValueError(
            "The model fits y with almost no noise, so the likelihood keeps rising as shock_sd "
            "falls. Check whether y is a code or a step function, or has an enormous outlier."
        )
    if best.slope > _STEEPEST_AT_A_PEAK:
        raise ValueError(
            f"The search stopped where the log likelihood still has a slope of {best.slope:.2g}. "
            "Look for outliers in y, hold switch at one value, or use more starts."
        )

    table = pd.DataFrame([peak.parameters for peak in peaks], columns=PARAMETERS)
    table[["mean", "sd", "shock_sd"]] *= scale
    table["mean"] += center
    table["switch"] = table["switch"].clip(rarest, commonest)
    process = GrowthProcess(**table.iloc[0].to_dict(), states=states)
    table["log_likelihood"] = [peak.height - len(series) * np.log(scale) for peak in peaks]
    return RegimeFit(**vars(process.filter(series)), peaks=table, at_bounds=at_bounds)


def _switch_range(switch: Any) -> tuple[float, float]:
    ends = list(switch) if np.ndim(switch) else [switch, switch]
    ends = [number("switch", end, above=0, at_most=1) for end in ends]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise ValueError(f"switch={switch!r} must be one probability, or a pair (lowest, highest).")
    return ends[0], ends[1]


def _check_growth_rates(series: pd.Series) -> None:
    """Refuse data that the process cannot have made, since some parameters would still fit best."""
    values, periods = series.to_numpy(), len(series)
    if periods < _FEWEST_PERIODS:
        raise ValueError(
            f"y has {periods} periods, too few to tell a trend from a cycle. "
            f"Give {_FEWEST_PERIODS} or more."
        )
    runs = np.array([len(list(run)) for _, run in groupby(values)])
    counts = series.value_counts()
    problem = ""
    if runs.max() > _LONGEST_FLAT_RUN:
        first = runs[: runs.argmax()].sum()
        problem = (
            f"stays at {values[first]:g} for {runs.max()} periods, from "
            f"{label(series.index[first])} to {label(series.index[first + runs.max() - 1])}"
        )
    elif 2 * counts.iloc[0] >= periods:
        problem = f"equals {counts.index[0]:g} in {counts.iloc[0]} of its {periods} periods"
    if problem:
        raise ValueError(
            f"y {problem}, but the model has a shock of the same variance in every period. "
            "If these values stand for missing data, use a stretch without them."
        )
    with_time = np.corrcoef(values, np.arange(periods))[0, 1]
    with_lag = np.corrcoef(values[1:], values[:-1])[0, 1]
    if abs(with_time) > 0.9 or with_lag > 0.95:
        raise ValueError(
            f"y looks like a level, not a growth rate: its correlation is {with_time:.2f} with "
            f"time and {with_lag:.2f} with its own lag. Pass the changes in its log. If it is a "
            "growth rate, its shifts dwarf its noise, and find_breaks will date them."
        )
