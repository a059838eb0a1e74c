"""Searching a bumpy likelihood for its peaks. Parameters are arrays in the order of PARAMETERS."""

from typing import NamedTuple

import numpy as np

from labormacro._arguments import Array
from labormacro._progress import progress
from labormacro.timeseries._regimes import PARAMETERS, GrowthProcess

_SAME_HEIGHT = 1e-3  # in the log likelihood
_STEP = 1e-4  # of central differences, in the coordinates of the search


class Peak(NamedTuple):
    height: float
    parameters: Array
    slope: float


def find_peaks(y: Array, bounds: Array, states: int, starts: int) -> list[Peak]:
    """Local maxima, highest first, for data of mean zero and variance one."""
    points = _starting_points(starts)
    # Regimes vanish at sd = 0, where the likelihood is too flat for a climb to arrive.
    constant = np.array([bounds[0], [0, 0], [bounds[2, 0]] * 2, *bounds[3:]])
    peaks = [_highest([_climb(y, point, constant, 1) for point in points[:4]])]
    if states > 1:
        peaks += _peaks_with_regimes(y, points, bounds, states)
    return _distinct(peaks)


def _spread_out(count: int, low: Array, high: Array) -> Array:
    """Multiples of irrational numbers fill a box evenly, here starting from its center.

    ``scipy.stats.qmc`` would do, but is slow to import.
    """
    shares = (0.5 + np.outer(np.arange(count), np.sqrt([11, 2, 3, 7, 5][: len(low)]))) % 1
    return np.asarray(low + shares * (high - low))


def _starting_points(count: int) -> Array:
    low, high = np.array([[-0.2, 0.1, 0.003, 0.3, 0.95], [0.2, 0.7, 0.08, 0.97, 0.95]])
    return _spread_out(count, _to_search(low), _to_search(high))


def _peaks_with_regimes(y: Array, points: Array, bounds: Array, states: int) -> list[Peak]:
    peaks = [_climb(y, point, bounds, states) for point in progress(points, "Climbing")]
    # Peaks differ mostly in their grid of rates, and trying a grid is cheaper than a climb.
    extra = len(points) // 3
    trials = np.tile(_highest(peaks).parameters, (150 * extra, 1))
    trials[:, :2] = _spread_out(len(trials), np.array([-0.6, 0.1]), np.array([0.6, 1.5]))
    promising = sorted(trials, key=lambda trial: -_height(y, trial, states))[:extra]
    return peaks + [_climb(y, _to_search(trial), bounds, states) for trial in promising]


def _highest(peaks: list[Peak]) -> Peak:
    return max(peaks, key=lambda peak: peak.height)


def _distinct(peaks: list[Peak]) -> list[Peak]:
    """Highest first. Of two equally high the earlier stays, so a tie goes to a constant trend."""
    kept: list[Peak] = []
    for peak in peaks:
        if all(abs(peak.height - other.height) > _SAME_HEIGHT for other in kept):
            kept.append(peak)
    return sorted(kept, key=lambda peak: -peak.height)


def _height(y: Array, parameters: Array, states: int) -> float:
    named = dict(zip(PARAMETERS, parameters.tolist(), strict=True))
    return GrowthProcess(**named, states=states)._run(y)[0]


def _climb(y: Array, start: Array, bounds: Array, states: int) -> Peak:
    from scipy.optimize import minimize  # slow to import, and not needed by the rest of the package

    low, high = _to_search(bounds[:, 0]), _to_search(bounds[:, 1])
    free, point = low < high, np.clip(start, low, high)

    def loss(x: Array) -> float:
        point[free] = x
        return -_height(y, _from_search(point), states)

    def gradient(x: Array) -> Array:
        # SciPy's short forward steps magnify rounding until it decides which peak is climbed.
        steps = _STEP * np.eye(len(x))
        up, down = (x + steps).clip(*limits.T), (x - steps).clip(*limits.T)
        rises = [loss(above) - loss(below) for above, below in zip(up, down, strict=True)]
        return np.asarray(rises / (up - down).diagonal())

    limits, options = np.column_stack([low, high])[free], {"ftol": 1e-12, "gtol": 1e-3}
    found = minimize(
        loss, point[free], jac=gradient, method="L-BFGS-B", bounds=limits, options=options
    )
    point[free] = found.x
    # A slope that points out of the range searched is no sign of failure.
    slope = np.abs(np.clip(found.x - found.jac, *limits.T) - found.x).max()
    return Peak(-float(found.fun), _from_search(point), float(slope))


def _to_search(parameters: Array) -> Array:
    """Coordinates in which the likelihood bends about as much in every direction."""
    mean, sd, switch, rho, shock_sd = parameters
    return np.array(
        [10 * mean, 10 * sd, np.log(switch), 3 * np.arctanh(rho), 10 * np.log(shock_sd)]
    )


def _from_search(x: Array) -> Array:
    return np.array([x[0] / 10, x[1] / 10, np.exp(x[2]), np.tanh(x[3] / 3), np.exp(x[4] / 10)])
