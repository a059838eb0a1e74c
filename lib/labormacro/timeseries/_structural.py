"""Identification schemes that pick out a single impact matrix."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from labormacro._arguments import Array, Seed, listed
from labormacro._display import Tabular
from labormacro._progress import working
from labormacro.timeseries import _bootstrap, _dynamics
from labormacro.timeseries._bootstrap import Bands, Errors
from labormacro.timeseries._responses import Names, Request, Statistic, positions
from labormacro.timeseries._var import VAR


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Identified(Tabular):
    r"""A VAR whose errors are :math:`u_t = A\varepsilon_t`, with uncorrelated unit shocks.

    Tables are indexed as ``table[shock][variable][horizon]``. List growth rates under
    ``cumulate`` to get the results for their levels.

    >>> shocks = cholesky(VAR(coefficients=np.zeros((2, 2)), covariance=[[4, 2], [2, 10]]))
    >>> float(shocks.variance_shares(1)["y1"]["y2"][1].round(6))  # 1**2 / (1**2 + 3**2)
    0.1
    """

    model: VAR
    """The VAR that was identified."""
    impact: pd.DataFrame
    """The matrix :math:`A`, with a row per variable and a column per shock."""
    _scheme: str
    _identify: Callable[[Array, Array], Array]
    _needs_stationarity: bool = False

    @property
    def shocks(self) -> pd.DataFrame:
        """The shocks :math:`A^{-1} u_t` at each date of the fitted sample."""
        residuals = getattr(self.model, "residuals", None)
        if residuals is None:
            raise ValueError("This VAR was not fitted to data, so it has no history of shocks.")
        sd = self.model._error_sd()
        values = np.linalg.solve(self.impact / sd[:, None], (residuals / sd).T).T
        return pd.DataFrame(values, residuals.index, self.impact.columns)

    def responses(self, horizon: int, *, cumulate: Names = ()) -> pd.DataFrame:
        """Responses to shocks of one standard deviation, from impact (0) to ``horizon``."""
        return self._estimate(self._request("responses", horizon, cumulate))

    def variance_shares(self, horizon: int, *, cumulate: Names = ()) -> pd.DataFrame:
        """Each shock's share of the forecast error variance, 1 to ``horizon`` periods ahead."""
        return self._estimate(self._request("variance_shares", horizon, cumulate))

    @working("Bootstrapping")
    def bands(
        self,
        horizon: int,
        *,
        statistic: Statistic = "responses",
        cumulate: Names = (),
        coverage: float = 0.9,
        draws: int = 1000,
        errors: Errors = "resampled",
        seed: Seed = 0,
    ) -> Bands:
        """Bootstrap bands for ``"responses"`` or ``"variance_shares"``.

        Each sample starts from the observed first rows, is driven by ``"resampled"`` residuals
        or ``"normal"`` errors, and is then fitted and identified afresh. Under a long-run
        restriction, samples whose fit is not stationary are discarded and counted. statsmodels'
        ``errband_mc`` is not used because it fits one sample at a time, and returns Cholesky
        bands whatever the identification.
        """
        request = self._request(statistic, horizon, cumulate)
        draws, coverage = _bootstrap.checked_draws(draws, coverage, request)
        parts = []
        for coefficients, covariances in _bootstrap.refit(self.model, draws, errors, seed):
            if self._needs_stationarity:
                roots = np.linalg.eigvals(_dynamics.companion(coefficients))
                keep = np.abs(roots).max(axis=1) < _dynamics.STABLE_BELOW
                coefficients, covariances = coefficients[keep], covariances[keep]
            if len(coefficients):
                paths = request.paths(coefficients, self._identify(coefficients, covariances))
                parts.append(request.measure(paths, complete=paths))
        kept = sum(map(len, parts))
        reason = "the fitted VAR has no long run, so difference the persistent series"
        _bootstrap.require_enough(kept, draws, coverage, reason)
        tails = [(1 - coverage) / 2, (1 + coverage) / 2]
        lower, upper = _bootstrap.quantile(np.concatenate(parts), tails)
        return Bands(
            lower=request.table(lower),
            upper=request.table(upper),
            coverage=coverage,
            draws=kept,
            discarded=draws - kept,
        )

    def to_frame(self) -> pd.DataFrame:
        """The impact matrix."""
        return self.impact

    def _note(self) -> str:
        return f"Impact of a shock of one standard deviation (columns), by {self._scheme}."

    def _request(self, statistic: Statistic, horizon: int, cumulate: Names) -> Request:
        return Request(statistic, horizon, cumulate, self.model.names, list(self.impact.columns))

    @working("Tracing responses")
    def _estimate(self, request: Request) -> pd.DataFrame:
        paths = request.paths(self.model.coefficients, self.impact.to_numpy())
        return request.table(request.measure(paths, complete=paths))


def cholesky(model: VAR, *, order: Sequence[Hashable] | None = None) -> Identified:
    r"""Identify shocks recursively: on impact, none moves a variable that comes before its own.

    ``order`` lists the variables from slowest to fastest, and defaults to the VAR's order. In that
    order, :math:`A` is the lower triangular matrix with :math:`AA' = \Sigma`. Each shock takes the
    name of its variable, and raises it on impact.

    >>> model = VAR(coefficients=np.zeros((2, 2)), covariance=[[4, 2], [2, 10]])
    >>> cholesky(model).impact
         y1   y2
    y1  2.0  0.0
    y2  1.0  3.0
    """
    names = require_var(model).names
    rows = positions("order", names if order is None else order, names)
    if sorted(rows) != list(range(len(names))):
        raise ValueError(f"order={order!r} must list each of {listed(names)} once.")
    identify, shocks = partial(_recursive, rows), [names[row] for row in rows]
    return Identified(
        model=model,
        impact=pd.DataFrame(identify(model.coefficients, model.covariance), list(names), shocks),
        _scheme=f"Cholesky in the order {', '.join(map(str, shocks))}",
        _identify=identify,
    )


def blanchard_quah(model: VAR) -> Identified:
    r"""Identify a permanent and a transitory shock in a stationary VAR of two variables.

    The first variable is a growth rate. The transitory shock leaves its level unchanged in the
    long run, so :math:`(I - B_1 - \dots - B_p)^{-1} A` is lower triangular. The permanent shock
    raises that level in the long run, and the transitory shock raises it on impact. statsmodels'
    ``SVAR`` restricts only the impact.

    >>> model = VAR(coefficients=[[0.5, -0.2], [0.0, 0.8]], covariance=np.eye(2))
    >>> level = blanchard_quah(model).responses(200, cumulate="y1")
    >>> bool(abs(level["transitory"]["y1"][200]) < 1e-12)
    True
    """
    names = require_var(model).names
    if len(names) != 2:
        raise ValueError(
            f"model has the variables {listed(names)}. Blanchard-Quah needs two: "
            "a growth rate, then a stationary variable."
        )
    model._require_stationary("a finite long-run response")
    impact = _long_run(model.coefficients, model.covariance)
    return Identified(
        model=model,
        impact=pd.DataFrame(impact, list(names), ["permanent", "transitory"]),
        _scheme="the Blanchard-Quah long-run restriction",
        _identify=_long_run,
        _needs_stationarity=True,
    )


def require_var(model: object) -> VAR:
    if not isinstance(model, VAR):
        raise ValueError(f"model is a {type(model).__name__}. Pass a VAR, such as fit_var returns.")
    return model


def _recursive(rows: list[int], coefficients: Array, covariances: Array) -> Array:
    factors = _bootstrap.cholesky_factors(covariances[..., rows, :][..., rows])
    return factors[..., np.argsort(rows), :]


def _long_run(coefficients: Array, covariances: Array) -> Array:
    factors = _bootstrap.cholesky_factors(covariances)
    # The first row of inverse(gap) @ factors, by Cramer's rule, which is as accurate in any units.
    gap = np.eye(2) - coefficients.sum(axis=-3)
    determinant = gap[..., :1, 0] * gap[..., 1:, 1] - gap[..., :1, 1] * gap[..., 1:, 0]
    level = gap[..., 1:, 1] * factors[..., 0, :] - gap[..., :1, 1] * factors[..., 1, :]
    level = level / determinant
    # Rotate so that all of the long-run effect on the level falls to the first shock.
    permanent = level / np.linalg.norm(level, axis=-1, keepdims=True)
    transitory = permanent[..., ::-1] * [-1, 1]
    impact = factors @ np.stack([permanent, transitory], axis=-1)
    impact[..., 1] *= np.where(impact[..., :1, 1] < 0, -1, 1)
    return np.asarray(impact)
