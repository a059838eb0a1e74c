"""Bootstrapping the whole chain, from the probit to the Euler equation."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from labormacro._arguments import Seed, fraction, generator
from labormacro._display import Tabular
from labormacro._labels import by_label
from labormacro._limits import count
from labormacro._progress import progress, working
from labormacro.lifecycle._estimation.cohorts import cohort_means, euler_panel
from labormacro.lifecycle._estimation.columns import Codes, cell_codes
from labormacro.lifecycle._estimation.euler import EulerFit
from labormacro.lifecycle._estimation.gmm import products, two_stage
from labormacro.lifecycle._estimation.mrs import MRSFit, fit_mrs
from labormacro.lifecycle._estimation.probit import fit_probit
from labormacro.lifecycle._estimation.residual_draws import ResidualDraws

Draw = Callable[[np.random.Generator], list[float]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Bootstrap(Tabular):
    """What :func:`bootstrap` returns. ``to_frame`` gives standard errors and percentile limits.

    >>> from labormacro.lifecycle import simulate_survey
    >>> no_noise = simulate_survey(households=500, taste_sd=0, everyone_works=True)
    >>> fit = fit_mrs(no_noise, cells=["market"], tastes=["kids"])
    >>> bootstrap(fit, draws=9, coverage=0.8).to_frame().round(6)
           estimate   se  lower  upper
    theta      0.87  0.0   0.87   0.87
    phi        0.43  0.0   0.43   0.43
    """

    params: pd.Series
    """The estimates of ``theta`` and ``phi``, and of ``gamma`` for an Euler equation."""
    draws: pd.DataFrame
    """The same estimates from each artificial survey."""
    coverage: float
    """The probability that the intervals aim to hold."""
    _weight: float | None  # on the covariances across cohorts and quarters

    def to_frame(self) -> pd.DataFrame:
        tail = (1 - self.coverage) / 2
        # On average, the k-th of B draws has k / (B + 1) of the probability below it.
        lower, upper = np.quantile(self.draws, [tail, 1 - tail], axis=0, method="weibull")
        table = {"estimate": self.params, "se": self.draws.std(), "lower": lower, "upper": upper}
        return pd.DataFrame(table)

    def _note(self) -> str:
        note = f"{100 * self.coverage:g}% percentile intervals from {len(self.draws):,} draws."
        if self._weight is None:
            return note
        return f"{note} Covariances across cohorts and quarters have the weight {self._weight:.2f}."


@working("Bootstrapping")
def bootstrap(
    fit: MRSFit | EulerFit, *, draws: int = 199, coverage: float = 0.95, seed: Seed = 0
) -> Bootstrap:
    """Resample households, and estimate again, as in Attanasio and coauthors' Appendix B.

    Each draw repeats any probit, and the MRS. For an Euler equation, households are drawn within
    their quarter and cohort, and their new means give new instruments ``Z``. The equation's two
    sides are then rebuilt as ``Z @ Pi + v``, where ``Pi`` comes from regressing them on the
    original instruments and ``v`` is redrawn from that regression's residuals. SciPy's
    ``bootstrap`` can neither draw within cells nor rebuild an equation.

    A bootstrap measures noise, and not bias: an interval around a biased estimate seldom holds the
    truth. ``tools/measure_estimation.py`` counts how often these do.

    >>> from labormacro.lifecycle import simulate_survey
    >>> simulated = simulate_survey(households=5000, quarters=16, everyone_works=True)
    >>> table = bootstrap(fit_mrs(simulated, cells=["market", "quarter"]), draws=39).to_frame()
    >>> bool(table.lower.theta < 0.87 < table.upper.theta)
    True
    """
    if not isinstance(fit, MRSFit | EulerFit):
        raise ValueError(f"fit must come from fit_mrs or fit_euler, not be a {type(fit).__name__}.")
    coverage, rng = fraction("coverage", coverage), generator(seed)
    draws = count("draws", draws, minimum=int(np.ceil(2 / (1 - coverage) - 1 - 1e-9)))
    if isinstance(fit, MRSFit):
        params, weight, draw = fit.params[["theta", "phi"]], None, _mrs_draw(fit)
    else:
        params = pd.concat([fit._mrs.params[["theta", "phi"]], fit.params[["gamma"]]])
        draw, weight = _euler_draw(fit)
    rows = []
    for done in progress(range(draws), "Bootstrapping"):
        try:
            rows.append(draw(rng))
        except ValueError as error:
            raise ValueError(
                f"Draw {done + 1} could not be fitted, so the survey is too small to bootstrap "
                f"this model. {error}"
            ) from error
    table = pd.DataFrame(rows, columns=params.index)
    return Bootstrap(params=params, draws=table, coverage=coverage, _weight=weight)


def _refit(mrs: MRSFit, rows: Codes) -> MRSFit:
    survey, probit = mrs._survey.take(rows).reset_index(drop=True), mrs._selection
    if probit is not None:
        probit = fit_probit(
            survey,
            outcome=probit._outcome,
            regressors=list(probit.params.index),
            effects=probit._effects,
            weights=probit._weights,
        )
    return fit_mrs(
        survey, cells=mrs._cells, tastes=mrs._tastes, selection=probit, method=mrs._method
    )


def _mrs_draw(fit: MRSFit) -> Draw:
    rows = by_label(fit._survey.index)
    return lambda rng: list(_refit(fit, rng.choice(rows, len(rows))).params[["theta", "phi"]])


def _euler_draw(fit: EulerFit) -> tuple[Draw, float]:
    panel, shifters = fit._panel, list(fit.params.index[2:])
    sides = np.stack([panel.y, panel.X[..., 0]], axis=-1)
    reduced_form = np.linalg.solve(products(panel.Z, panel.Z), products(panel.Z, sides))
    residuals = ResidualDraws(sides - panel.Z @ reduced_form, panel.used)

    rows = by_label(fit._mrs._survey.index)
    cells = cell_codes(fit._mrs._survey, ["quarter", "cohort"])[rows]
    by_cell, sizes = rows[cells.argsort(kind="stable")], np.bincount(cells)
    starts = np.cumsum(sizes) - sizes

    def draw(rng: np.random.Generator) -> list[float]:
        mrs = _refit(fit._mrs, by_cell[starts[cells] + rng.integers(sizes[cells])])
        new = euler_panel(cohort_means(mrs, shifters), mrs.params.phi, fit._lags)
        rebuilt = new.Z @ reduced_form + residuals.draw(rng)
        X = np.concatenate([rebuilt[..., 1:], new.X[..., 1:]], axis=-1)
        estimate, _ = two_stage(replace(new, y=rebuilt[..., 0], X=X))
        return [mrs.params.theta, mrs.params.phi, estimate[0]]

    return draw, residuals.weight
