"""Estimating the curvature across periods from the Euler equations of cohorts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from labormacro._arguments import listed, one_of, whole_number
from labormacro._columns import numbers
from labormacro._display import Tabular
from labormacro._rank import rounding
from labormacro.lifecycle._estimation import columns
from labormacro.lifecycle._estimation.cohorts import VARIABLES, Panel, cohort_means, euler_panel
from labormacro.lifecycle._estimation.gmm import hansen_j, moment_covariance, two_stage
from labormacro.lifecycle._estimation.mrs import MRSFit


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EulerFit(Tabular):
    """What :func:`fit_euler` returns.

    >>> from labormacro.lifecycle import fit_mrs, simulate_survey
    >>> simulated = simulate_survey(households=5000, quarters=16, everyone_works=True)
    >>> fit = fit_euler(fit_mrs(simulated, cells=["market", "quarter"]), instruments={"rate": [1]})
    >>> list(fit.params.index), fit.j
    (['gamma', 'constant'], None)
    """

    params: pd.Series
    """``gamma``, the constant, and ``pi`` for each shifter."""
    se: pd.Series
    """Standard errors that take ``theta`` and ``phi`` as known."""
    j: float | None
    """Hansen's statistic, or None with a single lag as instrument, which leaves nothing to test."""
    p_value: float | None
    """The chance of a larger ``j``, by the chi-squared distribution."""
    _mrs: MRSFit
    _lags: dict[str, list[int]]
    _panel: Panel

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.params, "se": self.se})

    def _note(self) -> str:
        note = f"Two-stage least squares on {self._panel.used.sum():,} cohort-quarters."
        if self.j is None:
            return note
        spare = sum(map(len, self._lags.values())) - 1
        return f"{note} J is {self.j:.1f} with {spare} degrees of freedom (p = {self.p_value:.3f})."


def fit_euler(
    mrs: MRSFit, *, instruments: Mapping[str, Sequence[int]], shifters: Sequence[str] = ()
) -> EulerFit:
    """Estimate ``rate - phi * dlog(c) + dlog(alpha) = constant + gamma * dlog(M) - pi @ dz + u``.

    Each ``d`` is the change in a cohort's mean from one quarter to the next, and ``z`` holds the
    ``shifters``. ``phi``, ``alpha`` and the bundle ``M`` come from ``mrs``. Its survey also needs
    the columns ``cohort``, ``quarter`` (a count) and ``rate``, the log of the gross real return
    since the quarter before. Cohorts may enter and leave.

    ``instruments`` gives lags of ``"rate"``, and of the mean logs of ``"consumption"``,
    ``"leisure"``, ``"alpha"`` and ``"bundle"``. The estimate is two-stage least squares. Its
    standard errors and Hansen's J let ``u`` be correlated across cohorts in one quarter, and with
    its own last value, but take its variance as constant.

    >>> from labormacro.lifecycle import fit_mrs, simulate_survey
    >>> simulated = simulate_survey(everyone_works=True)
    >>> mrs = fit_mrs(simulated, cells=["market", "quarter"], tastes=["kids"])
    >>> fit = fit_euler(mrs, instruments={"rate": [1]}, shifters=["kids"])
    >>> bool(abs(fit.params.gamma - 2.64) < 2 * fit.se.gamma)
    True
    """
    if not isinstance(mrs, MRSFit):
        raise ValueError(f"mrs must be the result of fit_mrs, not a {type(mrs).__name__}.")
    lags, shifters = _checked_lags(instruments), columns.column_names("shifters", shifters)
    if taken := {"gamma", "constant", *VARIABLES} & set(shifters):
        raise ValueError(f"shifters has {listed(sorted(taken))}, a name that the equation uses.")
    means = cohort_means(mrs, shifters)
    panel = euler_panel(means, mrs.params.phi, lags)
    past = [f"{name}, lag {lag}" for name in lags for lag in lags[name]]
    # A difference of means has the rounding of their levels, which must not pass for data.
    steps = 1e-12 * means.abs().mean()
    steps[["rate", *shifters]] += rounding(numbers(mrs._survey, ["rate", *shifters]))
    columns.require_independent(
        panel.Z[panel.used, 1:],
        [*shifters, *past],
        "as an instrument, in cohort means",
        steps[[*shifters, *(name for name in lags for _ in lags[name])]].to_numpy(),
    )

    estimate, mapping = two_stage(panel)
    variances = (mapping @ moment_covariance(panel, estimate) @ mapping.T).diagonal()
    j = hansen_j(panel) if len(past) > 1 else None
    names = ["gamma", "constant", *shifters]
    return EulerFit(
        params=pd.Series(estimate, names),
        se=pd.Series(np.sqrt(variances), names),
        j=j,
        p_value=None if j is None else float(chdtrc(len(past) - 1, j)),
        _mrs=mrs,
        _lags=lags,
        _panel=panel,
    )


def _checked_lags(instruments: Mapping[str, Sequence[int]]) -> dict[str, list[int]]:
    lists = isinstance(instruments, Mapping) and all(np.ndim(x) == 1 for x in instruments.values())
    if not lists or not any(map(len, instruments.values())):
        raise ValueError(
            f"instruments={instruments!r} must give a list of lags for at least one variable, "
            'as in {"rate": [1, 2]}.'
        )
    for name in instruments:
        one_of("instrument", name, VARIABLES)
    return {
        name: [whole_number(f"the lag of {name}", lag, minimum=1) for lag in lags]
        for name, lags in instruments.items()
    }
