"""A simulated panel of couples, and the statistics that the paper reports from one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from labormacro._arguments import Array
from labormacro._display import Tabular
from labormacro._progress import progress, working
from labormacro.lifecycle._participation.setting import MATERNITY, SURVEYED

Rows = NDArray[np.intp]
_BATCHES = 20


def with_errors(statistics: Callable[[Rows], dict[str, float]], couples: Rows) -> pd.DataFrame:
    """Statistics of all the couples, with standard errors from independent batches of them."""
    batches = pd.DataFrame(
        [statistics(couples[b::_BATCHES]) for b in progress(range(_BATCHES), "Measuring errors")]
    )
    return pd.DataFrame({"value": pd.Series(statistics(couples)), "se": batches.sem()})


def mean(x: NDArray[Any]) -> float:
    return float(x.mean()) if x.size else np.nan


def percentile(x: NDArray[Any], percent: float) -> float:
    return float(np.percentile(x, percent)) if x.size else np.nan


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Lives(Tabular):
    """Simulated couples: each array has a row for a couple and a column for a quarter.

    It shows itself as averages by age.

    >>> from labormacro.lifecycle import ParticipationModel
    >>> model = ParticipationModel.calibrated().with_parameters(working_quarters=8)
    >>> lives = model.solve().simulate(100, until=23)
    >>> lives.age.tolist(), float(lives.assets[:, 0].max())  # all start with nothing
    ([22.0, 22.25, 22.5, 22.75], 0.0)
    """

    age: Array
    """The age in each column, in years."""
    maternity: NDArray[np.str_]
    """Each row's type, ``"Childless"``, ``"Young mother"`` or ``"Older mother"``."""
    consumption: Array
    """Dollars a quarter."""
    hours: Array
    """Her hours, which are zero if she stays home."""
    assets: Array
    """Dollars at the start of the quarter, interest included."""
    wage: Array
    """The wage that she is offered, whether or not she takes it; zero in retirement."""
    husband_income: Array
    """His earnings, and later the pension."""
    utility: Array
    """The quarter's utility, with the level of :func:`~labormacro.preferences.nonseparable`."""
    children: NDArray[np.int8]
    """How many are aged 0-2, 3-15 and 16-17, along a third axis."""
    euler_error: float
    """The mean absolute relative error in the Euler equation, under normal shocks."""
    _husband_hours: float

    def to_frame(self) -> pd.DataFrame:
        works = self.hours > 0
        columns = {
            "participation": works.mean(0),
            "hours": self.hours.mean(0),
            "wage": self.wage.sum(0, where=works) / len(works),
            "consumption": self.consumption.mean(0),
            "assets": self.assets.mean(0),
        }
        table = pd.DataFrame(columns).groupby(pd.Index(self.age.astype(int), name="age")).mean()
        table[["hours", "wage"]] = table[["hours", "wage"]].div(table.participation, axis=0)
        return table

    def _note(self) -> str:
        return (
            f"Averages of {len(self.hours):,} simulated couples; hours and the wage are those of "
            f"wives who work. The mean Euler error is {self.euler_error:.0e}."
        )

    @working("Measuring")
    def moments(self) -> pd.DataFrame:
        """The statistics of the paper's Tables 5, 6, 13 and 14, with simulation errors.

        They cover ages 25 to 52, and wages and hours are those of workers. A mother has a child
        under 3, unless the row says otherwise. Wage growth is in logs, over three quarters. A spell
        is an unbroken time at home, cut off at those ages, and depreciation is the change in the
        log wage across completed spells, per year. A statistic of nobody is left out.
        """
        surveyed = (SURVEYED[0] <= self.age) & (self.age < SURVEYED[1])
        if not self.wage[:, surveyed].all() or surveyed.sum() < 4 * (SURVEYED[1] - SURVEYED[0]):
            raise ValueError(
                f"The moments need working lives from age {SURVEYED[0]} to {SURVEYED[1]}. Give "
                f"until={SURVEYED[1]} or more, and enough working_quarters to reach that age."
            )
        span = slice(surveyed.argmax(), surveyed.argmax() + surveyed.sum())
        table = with_errors(lambda rows: self._moments(rows, span), np.arange(len(self.hours)))
        return table.dropna(subset="value")

    def _moments(self, rows: Rows, span: slice) -> dict[str, float]:
        hours, wage, children = (x[rows, span] for x in (self.hours, self.wage, self.children))
        childless, young, older = (self.maternity[rows, None] == name for name in MATERNITY)
        works, log_wage, infant = hours > 0, np.log(wage), children[..., 0] > 0
        growth, both = log_wage[:, 3:] - log_wage[:, :-3], works[:, 3:] & works[:, :-3]
        under_40 = self.age[span][3:] < 40
        his_wage = self.husband_income[rows, span].mean() / self._husband_hours

        edges = np.diff(works.astype(np.int8), prepend=1, append=1)
        (who, left), (_, back) = np.nonzero(edges < 0), np.nonzero(edges > 0)
        years, seen = (back - left) / 4, (left > 0) & (back < works.shape[1])
        change = log_wage[who[seen], back[seen]] - log_wage[who[seen], left[seen] - 1]
        at_school = (children[..., 1] + children[..., 2] > 0) & ~infant
        worked, paid = hours[works], wage[works]
        return {
            "Participation": mean(works),
            "Participation, mothers": mean(works[infant]),
            "Wage ratio": mean(paid) / his_wage,
            "Hours": mean(worked),
            "Wage growth, under 40": mean(growth[both & under_40]),
            "Wage growth, over 40": mean(growth[both & ~under_40]),
            "Wage depreciation": mean(change) / mean(years[seen]),
            "Participation, young mothers": mean(works[infant & young]),
            "Participation, older mothers": mean(works[infant & older]),
            "Participation, children 3-17": mean(works[at_school]),
            "Participation, childless": mean(works[childless[:, 0]]),
            **{f"Hours, {p}th percentile": percentile(worked, p) for p in (10, 25, 50, 75, 90)},
            "Median spell at home, years": percentile(years, 50),
            **{f"Wage, {p}th percentile": percentile(paid, p) for p in (10, 50, 90)},
        }
