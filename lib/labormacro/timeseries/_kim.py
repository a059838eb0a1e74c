"""The compiled loop of Kim's filter. Importing this module imports Numba."""

import math

import numpy as np

from labormacro._arguments import Array
from labormacro._compile import compiled


@compiled
def run_filter(
    y: Array,
    rates: Array,
    transition: Array,
    rho: float,
    shock_variance: float,
    probabilities: Array,
    cycles: Array,
    variances: Array,
) -> float:
    """The log likelihood. Fills in the regimes' ``probabilities`` and the ``cycles`` in each.

    Row 0 of both holds the beliefs before the first observation, and ``rates`` are evenly spaced.
    The cycle's ``variances`` start as those before it too, and end as those after the last.
    The state is (z, its lag), but the lag forecasts nothing, so one mean and one variance per
    regime carry all that matters.

    The caller allocates and the loops are plain, because array expressions are slow to compile.
    """
    states = len(rates)
    step = rates[1] - rates[0] if states > 1 else 0.0
    updated, log_scales = np.empty(states), np.empty(states)
    # Entry [i, j] is for regime i in the last period and regime j in this one.
    weights, means = np.empty((states, states)), np.empty((states, states))

    log_likelihood = 0.0
    for t in range(len(y)):
        largest = -math.inf
        for i in range(states):
            spread = (1 - rho) * (1 - rho) * variances[i] + shock_variance
            gain = (shock_variance - rho * (1 - rho) * variances[i]) / spread
            updated[i] = variances[i] * shock_variance / spread
            signal, nearest = y[t] + (1 - rho) * cycles[t, i], 0
            for j in range(states):
                means[i, j] = rho * cycles[t, i] + gain * (signal - rates[j])
                nearest += signal - rates[j] > step / 2 and j < states - 1
            surprise = signal - rates[nearest]
            log_prior = math.log(probabilities[t, i] / math.sqrt(2 * math.pi * spread))
            log_scales[i] = log_prior - surprise * surprise / (2 * spread)
            if log_scales[i] > largest:
                largest = log_scales[i]

            # On an even grid, ratios of successive normal densities fall geometrically. Walking
            # outward from the nearest rate thus saves most of the exponentials.
            weights[i, nearest], fall = 1.0, math.exp(-step * step / spread)
            for side in (-1, 1):
                ratio, j = math.exp(step * (side * surprise - step / 2) / spread), nearest + side
                while 0 <= j < states:
                    weights[i, j] = weights[i, j - side] * ratio
                    ratio, j = ratio * fall, j + side

        # Weights are relative to the largest, so an outlier cannot round them all to zero.
        for i in range(states):
            scale = math.exp(log_scales[i] - largest)
            for j in range(states):
                weights[i, j] *= scale * transition[i, j]

        total = 0.0
        for j in range(states):
            mass, mean, variance = 0.0, 0.0, 0.0
            for i in range(states):
                mass += weights[i, j]
                mean += weights[i, j] * means[i, j]
            if mass > 0:
                mean /= mass
                for i in range(states):
                    gap = means[i, j] - mean
                    variance += weights[i, j] * (updated[i] + gap * gap)
                variances[j] = variance / mass
            probabilities[t + 1, j], cycles[t + 1, j] = mass, mean
            total += mass
        for j in range(states):
            probabilities[t + 1, j] /= total
        log_likelihood += largest + math.log(total)
    return log_likelihood
