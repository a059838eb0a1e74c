"""Johansen's test for the cointegration rank."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from labormacro._arguments import Array, one_of, whole_number
from labormacro._display import Tabular
from labormacro.timeseries._error_correction import ErrorCorrection, fit_given_relations
from labormacro.timeseries._least_squares import check_estimable, lagged
from labormacro.timeseries._sample import as_sample
from labormacro.timeseries._var import rows_used

# 5% critical values for 1 to 12 common trends, as printed by tools/simulate_trace_test.py.
_RESTRICTED = [9.2, 20.2, 35.1, 54.1, 77.0, 103.8, 134.6, 169.4, 208.2, 250.9, 297.9, 348.8]

_CASES = {
    "unrestricted": (
        "Unrestricted constant, so the series may drift. "
        "Critical values from MacKinnon, Haug and Michelis, as tabulated in statsmodels."
    ),
    "restricted": (
        "Constant restricted to the cointegrating relations, so the series do not drift. "
        "Critical values from 400,000 simulations of the limit distribution."
    ),
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RankTest(Tabular):
    """The result of :func:`johansen`. Each Series runs over the rank under test, zero first.

    >>> steps = np.random.default_rng(0).normal(size=(2, 500))
    >>> walk = np.cumsum(0.5 + steps[0])
    >>> test = johansen({"a": walk, "b": walk + steps[1]}, lags=1)
    >>> (test.trace > test.critical_values).tolist(), test.rank
    ([True, False], 1)
    """

    trace: pd.Series
    """The statistic for "at most this rank" against full rank."""
    critical_values: pd.Series
    """The trace statistic's asymptotic 5% critical values."""
    eigenvalues: pd.Series
    """Squared canonical correlations between changes and lagged levels."""
    data: pd.DataFrame
    """The observations."""
    lags: int
    """The order of the VAR in levels."""
    constant: str
    """The deterministic case."""
    _vectors: Array

    @property
    def rank(self) -> int:
        """The first rank that the trace test does not reject at 5%."""
        return int(np.argmin(np.r_[self.trace > self.critical_values, False]))

    def error_correction(self, *, rank: int) -> ErrorCorrection:
        """The maximum likelihood estimate of the VAR with ``rank`` cointegrating relations."""
        m = self.data.shape[1]
        if (rank := whole_number("rank", rank, minimum=1)) >= m:
            raise ValueError(
                f"rank={rank} leaves no common trend among {m} series. "
                f"Choose 1 to {m - 1}, or use fit_var on the levels."
            )
        sd = self.data.to_numpy().std(axis=0)[:rank, None]  # so that mixed units cost no accuracy
        top, rest = self._vectors[:rank, :rank], self._vectors[rank:, :rank]
        normalized = np.vstack([np.eye(rank), rest @ np.linalg.inv(top * sd) * sd.T])
        return fit_given_relations(self.data, self.lags, normalized)

    def to_frame(self) -> pd.DataFrame:
        """The trace test for each rank."""
        return pd.DataFrame(
            {
                "eigenvalue": self.eigenvalues,
                "trace": self.trace,
                "5% critical value": self.critical_values,
                "rejected": self.trace > self.critical_values,
            }
        )

    def _note(self) -> str:
        return (
            f"The test chooses rank {self.rank} in a VAR({self.lags}). "
            f"{rows_used(self.data.index[self.lags :])} {_CASES[self.constant]}"
        )


def johansen(
    data: Any, *, lags: int, constant: Literal["unrestricted", "restricted"] = "unrestricted"
) -> RankTest:
    r"""Test how many stationary combinations the series have.

    The trace statistic for rank :math:`r` is :math:`-T \sum_{j > r} \log(1 - s_j^2)`, where
    :math:`s_1 \geq s_2 \geq \dots` are the canonical correlations between :math:`\Delta y_t` and
    :math:`y_{t-1}`, given the lagged changes. statsmodels' ``coint_johansen`` is not used because
    it takes :math:`y_t` for :math:`y_{t-1}` when there is one lag, and has no restricted constant.

    Parameters
    ----------
    lags
        The order of the VAR in levels, one more than the number of lagged changes.
    constant
        ``"unrestricted"`` for series that drift, such as log output; ``"restricted"`` for series
        that do not, such as interest rates.

    Examples
    --------
    >>> from labormacro import data
    >>> rates = data.us_quarterly().loc["1954":"2019", ["bond_rate", "bill_rate"]]
    >>> johansen(rates, lags=4, constant="restricted").rank
    1
    """
    lags, sample = whole_number("lags", lags, minimum=1), as_sample(data)
    one_of("constant", constant, _CASES)
    m = sample.shape[1]
    if not 2 <= m <= len(_RESTRICTED):
        raise ValueError(f"data has {m} series, and the test has critical values for 2 to 12.")
    check_estimable(sample, lags)

    levels = sample.to_numpy()
    differences = np.diff(levels, axis=0)
    changes, past_levels = differences[lags - 1 :], levels[lags - 1 : -1]
    controls, ones = lagged(differences, lags - 1), np.ones((len(changes), 1))
    if constant == "restricted":
        past_levels = np.hstack([past_levels, ones])
    else:
        controls = np.hstack([controls, ones])
    basis = np.linalg.qr(controls).Q
    change_basis = np.linalg.qr(changes - basis @ (basis.T @ changes)).Q
    level_basis, triangle = np.linalg.qr(past_levels - basis @ (basis.T @ past_levels))
    directions, correlations, _ = np.linalg.svd(level_basis.T @ change_basis, full_matrices=False)

    ranks = pd.RangeIndex(m, name="rank")
    terms = -len(changes) * np.log1p(-(correlations**2))
    return RankTest(
        trace=pd.Series(np.cumsum(terms[::-1])[::-1], ranks),
        critical_values=pd.Series([_critical_value(m - r, constant) for r in ranks], ranks),
        eigenvalues=pd.Series(correlations**2, ranks),
        data=sample,
        lags=lags,
        constant=constant,
        _vectors=np.linalg.solve(triangle, directions),
    )


def _critical_value(trends: int, constant: str) -> float:
    if constant == "restricted":
        return _RESTRICTED[trends - 1]
    from statsmodels.tsa.coint_tables import c_sjt  # slow to import, and needed only here

    return float(c_sjt(trends, 0)[1])
