"""Turning a survey into a panel of cohort means, and that into the Euler equation's variables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import boxcox

from labormacro._arguments import Array, floats
from labormacro._columns import numbers, require_columns
from labormacro.lifecycle._estimation import columns
from labormacro.lifecycle._estimation.mrs import MRSFit

VARIABLES = ("rate", "consumption", "leisure", "alpha", "bundle")


@dataclass(frozen=True, kw_only=True, eq=False)
class Panel:
    """Arrays by quarter, cohort and variable. They are zero where a row cannot be used."""

    y: Array
    X: Array
    """The growth of the bundle, a constant, and minus the change in each shifter."""
    Z: Array
    """``X`` without its first column, and then the lags."""
    used: NDArray[np.bool_]


def cohort_means(mrs: MRSFit, shifters: Sequence[str]) -> pd.DataFrame:
    """Means of the rate, the logs and the shifters, with a row for every quarter and cohort."""
    survey, (theta, phi) = mrs._survey, mrs.params[["theta", "phi"]]
    require_columns(survey, ["quarter", "cohort", "rate"])
    quarter = floats(survey.quarter)
    if quarter is None or (quarter % 1 != 0).any():
        raise ValueError("Column 'quarter' must count quarters in whole numbers, such as 0, 1, 2.")
    quarter = quarter.astype(np.int64)
    goods, leisure = numbers(survey, ["consumption", "leisure"]).T
    alpha = mrs.alpha.to_numpy()
    bundle = alpha * boxcox(goods, 1 - phi) + (1 - alpha) * boxcox(leisure, 1 - theta)
    if (bad := ~((bundle > 0) & (alpha > 0))).any():
        raise ValueError(
            f"Utility is undefined for {bad.sum()} households at theta={theta:.3g} and "
            f"phi={phi:.3g}: the bundle must be positive. Measure in dollars and hours."
        )
    rate, *others = numbers(survey, ["rate", *shifters]).T
    if (typical := np.median(abs(rate))) > 0.25:
        raise ValueError(
            f"Column 'rate' is typically {typical:.3g}, which looks like a gross or a percentage "
            "rate. It must be the log of a quarter's gross return: write 1% as 0.01."
        )
    table = np.array([rate, *np.log([goods, leisure, alpha, bundle]), *others]).T

    cells = columns.cell_codes(survey, ["quarter", "cohort"])
    member = np.empty(cells.max() + 1, np.intp)
    member[cells] = np.arange(len(cells))
    seen = pd.MultiIndex.from_arrays(
        [quarter[member], survey.cohort.to_numpy()[member]], names=["quarter", "cohort"]
    )
    means = pd.DataFrame(columns.cell_means(table, cells), seen, [*VARIABLES, *shifters])
    quarters = range(quarter.min(), quarter.max() + 1)
    if len(quarters) > 2 * len(seen.levels[0]):
        raise ValueError(
            f"Column 'quarter' runs from {quarters[0]} to {quarters[-1]} but skips most numbers "
            "between. Number the quarters consecutively."
        )
    return means.reindex(pd.MultiIndex.from_product([quarters, seen.levels[1]], names=seen.names))


def euler_panel(means: pd.DataFrame, phi: float, lags: Mapping[str, Sequence[int]]) -> Panel:
    cube = means.to_numpy().reshape(*means.index.levshape, -1)

    def lagged(lag: int) -> Array:
        moved: Array = np.full_like(cube, np.nan)
        moved[lag:] = cube[: max(len(cube) - lag, 0)]
        return moved

    _, consumption, _, alpha, bundle, *shifters = np.moveaxis(cube - lagged(1), -1, 0)
    y = cube[..., 0] - phi * consumption + alpha
    controls = [np.ones_like(y), *(-change for change in shifters)]
    past = [lagged(lag)[..., VARIABLES.index(name)] for name in lags for lag in lags[name]]
    X, Z = np.stack([bundle, *controls], axis=-1), np.stack([*controls, *past], axis=-1)
    used = ~np.isnan(y + Z.sum(axis=-1))
    if used.sum() <= 2 * Z.shape[-1]:
        raise ValueError(
            f"Only {used.sum()} cohort-quarters have all their lags, too few for {Z.shape[-1]} "
            "instruments. Use fewer or shorter lags, or a longer survey."
        )
    # Log levels are far from zero and barely move, which would make the moments nearly singular.
    Z[..., len(controls) :] -= Z[used, len(controls) :].mean(axis=0)
    y[~used], X[~used], Z[~used] = 0, 0, 0
    return Panel(y=y, X=X, Z=Z, used=used)
