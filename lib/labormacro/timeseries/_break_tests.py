"""Testing how many times a series' mean has shifted."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz

from labormacro._arguments import Array, Seed, fraction, generator, whole_number
from labormacro._display import Tabular
from labormacro._limits import count, require_room
from labormacro._progress import blocks, working
from labormacro.timeseries._breaks import (
    BLOCK,
    Rows,
    best_edges,
    checked_series,
    regime_means,
    running_sums,
)

_BURN_IN = 100


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BreakCount(Tabular):
    """What :func:`count_breaks` returns. Both tables have a row for each number of breaks.

    >>> y = np.random.default_rng(0).normal(size=60) + np.repeat([0, 10], 30)
    >>> test = count_breaks(y, max_breaks=1, lags=0, draws=99)
    >>> test.breaks, float(test.sup_f.p_value[1])  # no sample of noise comes near the data
    (1, 0.01)
    """

    breaks: int
    """The number chosen, by adding breaks for as long as ``sequential`` finds them significant."""
    sup_f: pd.DataFrame
    """The ``statistic``, ``critical`` value and ``p_value`` for that many breaks against none."""
    sequential: pd.DataFrame
    """The same against one break fewer. The statistic is 0 if no regime has room for another."""
    significance: float
    """The chance of a false rejection that each critical value allows."""
    draws: int
    """The number of bootstrap samples. No p-value can be below ``1 / (draws + 1)``."""
    lags: int
    """The order of the autoregression that gave the bootstrap its noise."""

    def to_frame(self) -> pd.DataFrame:
        """The two tests side by side."""
        tests = {"against none": self.sup_f, "against one fewer": self.sequential}
        return pd.concat(tests, axis="columns")

    def _note(self) -> str:
        capped = ", the most that was tried" if self.breaks == len(self.sequential) else ""
        return (
            f"Breaks chosen at the {100 * self.significance:g}% level: {self.breaks}{capped}. "
            f"Critical values from {self.draws} bootstrap samples with AR({self.lags}) noise."
        )


@working("Bootstrapping")
def count_breaks(
    y: Any,
    *,
    max_breaks: int = 3,
    min_length: int | None = None,
    significance: float = 0.05,
    lags: int = 1,
    draws: int = 999,
    seed: Seed = 0,
) -> BreakCount:
    r"""Bai and Perron's (1998) tests for the number of shifts in the mean of ``y``.

    With :math:`S_m` the least sum of squared residuals that :math:`m` breaks can leave,

    .. math:: \sup F(m) = \frac{(S_0 - S_m) / m}{S_m / (T - m - 1)}

    tests :math:`m` breaks against none. The sequential test keeps the best :math:`m - 1` dates, and
    is the F statistic of the best date that can be added to them.

    Critical values come from a bootstrap in place of Bai and Perron's tables. Each sample adds
    noise to the means fitted under the null hypothesis, and has its breaks dated afresh. The noise
    follows an autoregression fitted to the residuals, with its shocks drawn from that fit's own.
    Its variance is taken to be the same in all regimes. In 2,000 samples of 200 periods, the 5%
    test found a break in 5.0% with white noise, and in 5.1% and 5.4% with AR(1) noise of
    persistence 0.5 and 0.8. It found a second break in 5.4% of samples that had one. It rejects
    far too seldom when ``y`` is the change in a stationary series, which no short AR can mimic.

    Parameters
    ----------
    y, min_length
        As in :func:`find_breaks`.
    max_breaks
        The most breaks to test for.
    significance
        The chance of a false rejection.
    lags
        The order of the autoregression. With too few lags, persistent noise passes for breaks.
    draws, seed
        The number of bootstrap samples, and the seed of their random numbers.

    Examples
    --------
    >>> noise = np.random.default_rng(1).normal(size=120)
    >>> count_breaks(noise).breaks, count_breaks(noise + 2 * (np.arange(120) > 70)).breaks
    (0, 1)
    """
    max_breaks = whole_number("max_breaks", max_breaks, minimum=1)
    significance = fraction("significance", significance)
    lags = whole_number("lags", lags, minimum=0)
    draws, rng = count("draws", draws, minimum=1), generator(seed)
    # The data are rejected if fewer than this many samples have a statistic as large.
    tail = int(significance * (draws + 1) + 1e-9)
    if tail < 5:
        raise ValueError(
            f"draws={draws} is too few for significance={significance:g}: the critical value would "
            f"rest on under five samples. Use {int(np.ceil(5 / significance)) - 1} or more."
        )
    series, min_length = checked_series(y, "max_breaks", max_breaks, min_length)
    if len(series) < (needed := 5 * (max_breaks + lags + 1)):
        raise ValueError(
            f"y has {len(series)} periods, too few to bootstrap max_breaks={max_breaks} with "
            f"lags={lags}. Lower one of them, or give {needed} periods or more."
        )
    require_room(4, draws, _BURN_IN + len(series), draws=draws)

    values = series.to_numpy() - series.mean()
    observed = values[None]
    splits = best_edges(observed, max_breaks, min_length)
    means = [regime_means(values, edges[0]) for edges in splits]
    for m, fitted in enumerate(means):
        if (values - fitted).std() < 1e-6 * values.std():
            raise ValueError(
                f"y is a step function with no noise, so there is nothing to test. "
                f"find_breaks(y, breaks={m}) gives its dates."
            )

    def judged(statistic: Array, simulated: Array) -> dict[str, float]:
        return {
            "statistic": statistic[0],
            "critical": np.sort(simulated)[-tail],
            "p_value": (1 + (simulated >= statistic).sum()) / (draws + 1),
        }

    unbroken = _noise_like(values, lags, draws, rng)
    unbroken_splits = best_edges(unbroken, max_breaks, min_length)
    sup_f, sequential, one_more = {}, {}, partial(_one_more, min_length=min_length)
    for m in range(1, max_breaks + 1):
        sup_f[m] = judged(
            _sup_f(observed, splits[m]), _in_blocks(_sup_f, unbroken, unbroken_splits[m])
        )
        if m == 1:
            sequential[m] = sup_f[m]
            continue
        samples = means[m - 1] + _noise_like(values - means[m - 1], lags, draws, rng)
        edges = best_edges(samples, m - 1, min_length)[-1]
        sequential[m] = judged(
            one_more(observed, splits[m - 1]), _in_blocks(one_more, samples, edges)
        )

    significant = [test["statistic"] > test["critical"] for test in sequential.values()]
    return BreakCount(
        breaks=[*significant, False].index(False),
        sup_f=pd.DataFrame(sup_f).T.rename_axis("breaks"),
        sequential=pd.DataFrame(sequential).T.rename_axis("breaks"),
        significance=significance,
        draws=draws,
        lags=lags,
    )


def _in_blocks(statistic: Callable[[Array, Rows], Array], samples: Array, edges: Rows) -> Array:
    size = BLOCK // samples.shape[1]
    return np.concatenate(
        [statistic(samples[rows], edges[rows]) for rows in blocks(len(samples), size, "Testing")]
    )


def _noise_like(residuals: Array, lags: int, draws: int, rng: np.random.Generator) -> Array:
    periods = len(residuals)
    if not lags:
        return _resampled(residuals, (draws, periods), rng)
    # Yule-Walker estimates, unlike least squares, are always stable.
    moments = np.array([residuals[k:] @ residuals[: periods - k] for k in range(lags + 1)])
    phi = solve_toeplitz(moments[:-1], moments[1:])
    shocks = np.convolve(residuals, np.r_[1, -phi], mode="valid")
    noise = _resampled(shocks - shocks.mean(), (_BURN_IN + periods, draws), rng)
    for t in range(lags, len(noise)):
        noise[t] += phi[::-1] @ noise[t - lags : t]
    return noise[_BURN_IN:].T


def _resampled(values: Array, shape: tuple[int, int], rng: np.random.Generator) -> Array:
    drawn = np.empty(shape)
    for rows in blocks(len(drawn), 1_000_000 // shape[1], "Drawing noise"):
        drawn[rows] = rng.choice(values, drawn[rows].shape)
    return drawn


def _explained(sums: Array, starts: Rows, ends: Rows) -> Array:
    totals = np.take_along_axis(sums, ends, axis=1) - np.take_along_axis(sums, starts, axis=1)
    return np.asarray(totals**2 / np.maximum(ends - starts, 1))


def _rss(samples: Array, edges: Rows) -> Array:
    explained = _explained(running_sums(samples), edges[:, :-1], edges[:, 1:]).sum(axis=1)
    return np.asarray(samples.var(axis=1) * samples.shape[1] - explained)


def _f(gain: Array, rss: Array, freedom: int) -> Array:
    """A resample of a few distinct values may fit exactly, which counts against rejecting."""
    return np.asarray(np.divide(gain * freedom, rss, out=np.full_like(rss, np.inf), where=rss > 0))


def _sup_f(samples: Array, edges: Rows) -> Array:
    periods, breaks = samples.shape[1], edges.shape[1] - 2
    rss = _rss(samples, edges)
    return _f((samples.var(axis=1) * periods - rss) / breaks, rss, periods - breaks - 1)


def _one_more(samples: Array, edges: Rows, min_length: int) -> Array:
    """The F statistic of the best break that can be added to ``edges``."""
    sums, periods = running_sums(samples), samples.shape[1]
    cuts = np.broadcast_to(np.arange(periods), samples.shape)
    regime = (cuts[:, :, None] >= edges[:, None, 1:]).sum(axis=2)
    starts, ends = (np.take_along_axis(edges, regime + side, axis=1) for side in (0, 1))
    halves = _explained(sums, starts, cuts) + _explained(sums, cuts, ends)
    has_room = np.minimum(cuts - starts, ends - cuts) >= min_length
    gain = np.where(has_room, halves - _explained(sums, starts, ends), 0).max(axis=1)
    return _f(gain, _rss(samples, edges) - gain, periods - edges.shape[1])
