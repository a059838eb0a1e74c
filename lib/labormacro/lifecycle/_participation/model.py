"""The parameters of the participation model."""

import os
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from labormacro._arguments import finite_array, number, one_of
from labormacro._display import Tabular
from labormacro._labels import require_time_order
from labormacro._limits import count, require_room
from labormacro._progress import working
from labormacro.data._shipped import FOLDER
from labormacro.lifecycle._participation import grids, setting
from labormacro.lifecycle._participation.solution import ParticipationSolution, solve

_POSITIVE, _NOT_NEGATIVE = {"above": 0.0}, {"at_least": 0.0}
_RANGES: dict[str, dict[str, Any]] = {
    **dict.fromkeys(["phi", "theta", "endowment"], _POSITIVE),
    **dict.fromkeys(["wage_ratio", "husband_wage", "husband_hours"], _POSITIVE),
    **dict.fromkeys(["gamma", "fixed_cost", "childcare_price", "min_hours"], _NOT_NEGATIVE),
    **dict.fromkeys(["borrowing", "shares", "childcare"], _NOT_NEGATIVE),
    **{name: {} for name in ["psi", "pi", "wife_trend", "husband_trend", "experience"]},
    # These ranges are wide, and are there to catch a percentage, or a net rate for a gross one.
    "interest": {"above": 0.5, "below": 1.5, "advice": "It is a gross rate: write 1.5% as 1.015."},
    "beta": {"above": 0.25, "below": 1.5, "advice": "It is a year's discount factor, like 0.98."},
    "pension": {"above": 0, "below": 5, "advice": "It is a share: write 70% as 0.7."},
    "shock_sd": {"at_least": 0, "at_most": 1, "advice": "It is in logs: write 6.3% as 0.063."},
    "initial_sd": {"at_least": 0, "at_most": 3, "advice": "It is in logs: write 39% as 0.39."},
    "psi0": {"above": -30, "below": 30},
    "correlation": {"at_least": -1, "at_most": 1},
    "first_births": {"at_least": setting.FIRST_AGE},
}
_LENGTHS: dict[str, int | None] = {
    **dict.fromkeys(["wife_trend", "husband_trend", "shock_sd", "initial_sd", "first_births"], 2),
    **{"shares": 3, "experience": 3, "psi": 4, "pi": 4, "childcare": None},
}


@dataclass(frozen=True, kw_only=True, repr=False)
class ParticipationModel(Tabular):
    """Couples who save, and choose whether and how much the wife works, under wage risk.

    The model is that of Attanasio, Levell, Low and Sánchez-Marcos (2015). From age 22, with no
    assets, a couple maximizes the expected, discounted sum of ``exp(pi @ z) * u(c, hours)`` over
    quarters. Here ``u`` is :func:`~labormacro.preferences.nonseparable`, with ``alpha = 1 / (1 +
    exp(psi0 + psi @ z))``, and ``z`` holds the log of family size and the numbers of children aged
    0-2, 3-15 and 16-17. The budget is ::

        assets' = R * (assets + his income + works * (wage * hours - cost) - c)

    Each log wage is a trend plus a random walk. Units are 2011 dollars and hours a quarter. The
    defaults are the paper's where it prints them, and :meth:`calibrated` supplies the first four.

    >>> model = ParticipationModel.calibrated().with_parameters(working_quarters=8)
    >>> lives = model.solve().simulate(100)
    >>> lives.hours.shape, float(lives.hours[:, 8:].max())
    ((100, 48), 0.0)
    """

    psi0: float
    """The constant in the taste for leisure."""
    fixed_cost: float
    """The cost of working in a quarter."""
    childcare_price: float
    """The further cost of working, for each unit of :attr:`childcare`."""
    wage_ratio: float
    """Her wage trend over his, extended back to age 0; with :attr:`experience`, at age 22."""
    phi: float = 0.43
    """The curvature in consumption."""
    theta: float = 0.87
    """The curvature in leisure."""
    gamma: float = 2.64
    """The curvature in their bundle."""
    endowment: float = 1250
    """Her hours of leisure if she stays home."""
    psi: tuple[float, ...] = (-0.234, 0.138, 0.023, -0.001)
    """How the family shifts the taste for leisure."""
    pi: tuple[float, ...] = (0, 0, 0, 0)
    """How the family shifts the weight on a quarter's utility. The paper estimates ``(-0.004,
    0.353, -0.175, 0)``, none significant, and does not list them among this model's inputs."""
    beta: float = 0.98
    """The discount factor for a year."""
    interest: float = 1.015
    """The gross interest rate for a year."""
    borrowing: float = 0
    """The most that a couple may owe. It is cut to what 90% of the grids' lowest income repays."""
    husband_wage: float = 20.6
    """His mean wage at ages 25 to 52."""
    husband_hours: float = 520
    """His hours, which he does not choose."""
    pension: float = 0.7
    """Income in retirement, as a share of his last earnings."""
    wife_trend: tuple[float, ...] = (0.052, -0.0004)
    """The coefficients of her log wage on age and its square."""
    husband_trend: tuple[float, ...] = (0.05991, -0.0006)
    """The same for his."""
    shock_sd: tuple[float, ...] = (0.063, 0.077)
    """The standard deviations of a year's permanent shocks to her log wage and to his."""
    initial_sd: tuple[float, ...] = (0.387, 0.447)
    """The standard deviations of the two log wages at age 22."""
    correlation: float = 0.25
    """The correlation between her shocks and his, and between their first wages."""
    shares: tuple[float, ...] = (0.15, 0.51, 0.34)
    """The shares of childless women, young mothers and older mothers."""
    first_births: tuple[float, ...] = (23, 28)
    """The mothers' ages at the first birth. A second follows two years later."""
    childcare: tuple[float, ...] = (1, 1, 1.098, 1.098, 1.028, 0.958, 0.888, 0.818)
    """The units needed in each year of the older child's life. The paper does not print them."""
    experience: tuple[float, ...] | None = None
    """``(eta0, eta1, delta)``, to replace :attr:`wife_trend` by a skill ``k`` that starts at one.
    Its log rises by ``eta0 + eta1 * k`` in a quarter of work, and otherwise falls by ``delta``."""
    min_hours: float = 5
    """The fewest hours that count as work."""
    working_quarters: int = 160
    """The length of working life."""
    retired_quarters: int = 40
    """The length of retirement."""

    def __post_init__(self) -> None:
        for name, bounds in _RANGES.items():
            value = getattr(self, name)
            if name not in _LENGTHS:
                value = number(name, value, **bounds)
            elif value is not None or name != "experience":
                value = tuple(number(name, x, **bounds) for x in _row(name, value, _LENGTHS[name]))
            object.__setattr__(self, name, value)
        for name, fewest in ("working_quarters", 1), ("retired_quarters", 0):
            object.__setattr__(self, name, count(name, getattr(self, name), minimum=fewest))
        number("min_hours", self.min_hours, below=self.endowment)
        if abs(sum(self.shares) - 1) > 1e-9:
            raise ValueError(f"shares={self.shares} must add up to one.")
        if self.experience is not None:
            eta0, eta1, delta = self.experience
            if not (0 < eta0 + eta1 <= eta0 < 1 and 0 <= delta < 1):
                raise ValueError(
                    f"experience={self.experience} must make skill rise with work, ever more "
                    "slowly, and never rise at home: 0 <= -eta1 < eta0 < 1 and 0 <= delta < 1."
                )
            if self.min_hours == 0:
                raise ValueError("min_hours=0 gives experience for no work. Make it positive.")

    @classmethod
    def calibrated(cls, *, experience: bool = False) -> Self:
        """The model as ``tools/calibrate_participation.py`` fitted it to the paper's targets.

        ``data.describe("participation_calibration")`` gives the method.
        """
        one_of("experience", experience, [False, True])
        stored = pd.read_csv(FOLDER / "participation_calibration.csv", index_col="model")
        values = stored.loc["experience" if experience else "baseline"].to_dict()
        return cls(**values, experience=(0.03, -0.018, 0.014) if experience else None)

    def with_parameters(self, **changes: Any) -> Self:
        """A copy with some parameters changed. Nothing is calibrated again."""
        for name in changes:
            one_of("parameter", name, [field.name for field in fields(self)])
        return replace(self, **changes)

    @working("Solving")
    def solve(
        self,
        *,
        savings: int = 40,
        wages: tuple[int, int] = (15, 9),
        skills: int = 6,
        max_savings: float = 5e6,
        threads: int | None = None,
    ) -> ParticipationSolution:
        """Solve backward, by endogenous grids with an upper envelope.

        ``savings``, ``wages`` (hers and his) and ``skills`` count the nodes of each grid. Those
        for savings are spaced cubically up to ``max_savings``. Each maternity type has a thread,
        up to ``threads`` or the number of cores; the results do not depend on it.
        """
        _row("wages", wages, 2)
        hers, own = (count("wages", nodes, minimum=2) for nodes in wages)
        savings, skills = count("savings", savings, minimum=4), count("skills", skills, minimum=4)
        threads = count("threads", (os.cpu_count() or 1) if threads is None else threads, minimum=1)
        quarters = self.working_quarters + self.retired_quarters
        states = savings * hers * own * (skills if self.experience else 1)
        sizes = {"savings": savings, "wages": (hers, own), "skills": skills}
        require_room(quarters, 4 * states + hers**2 + own**2 + 2 * skills**2, **sizes)
        top = number("max_savings", max_savings, above=0)
        return solve(self, grids.build(self, savings, (hers, own), skills, top), threads)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"value": pd.Series(vars(self), dtype=object)})

    def _format(self, number: float) -> str:
        return f"{number:g}"

    def _note(self) -> str:
        return "Amounts are dollars and hours a quarter; beta, interest and shock_sd are annual."


def _row(name: str, value: Any, length: int | None) -> list[float]:
    require_time_order(name, value)
    array = finite_array(name, value)
    if np.ndim(array) != 1 or length not in (None, len(array)):
        raise ValueError(f"{name}={value!r} must be a list of {length or 'some'} numbers.")
    return list(array.tolist())
