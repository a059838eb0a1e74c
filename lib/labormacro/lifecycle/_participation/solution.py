"""The solved model: simulating it, and experimenting on it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from labormacro._arguments import Seed, generator, number, whole_number
from labormacro._display import Tabular
from labormacro._limits import count, require_room
from labormacro._progress import working
from labormacro.lifecycle._participation import setting
from labormacro.lifecycle._participation.audit import Evidence, require_adequate
from labormacro.lifecycle._participation.forward import BLOCK, RECORDED, Rule
from labormacro.lifecycle._participation.grids import Grids
from labormacro.lifecycle._participation.lives import Lives
from labormacro.lifecycle._participation.responses import Responses, responses
from labormacro.lifecycle._participation.threads import side_by_side

if TYPE_CHECKING:
    from labormacro.lifecycle._participation.model import ParticipationModel


def solve(model: ParticipationModel, grids: Grids, threads: int) -> ParticipationSolution:
    types = np.flatnonzero(model.shares).tolist()
    tasks = {maternity: Rule.solved(model, grids, maternity) for maternity in types}
    rules = side_by_side(tasks, len(grids.savings), threads, "Solving backward")
    return ParticipationSolution(model=model, _grids=grids, _rules=rules, _threads=threads)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ParticipationSolution(Tabular):
    """What :meth:`ParticipationModel.solve` returns. It shows its grids.

    >>> from labormacro.lifecycle import ParticipationModel
    >>> model = ParticipationModel.calibrated().with_parameters(working_quarters=8)
    >>> model.solve(savings=30, wages=(7, 5)).to_frame().nodes.tolist()
    [30, 7, 5, 1]
    """

    model: ParticipationModel
    """The model that was solved."""
    _grids: Grids
    _rules: dict[int, Rule]
    _threads: int

    @working("Simulating")
    def simulate(
        self, couples: int = 12_000, *, until: float | None = None, seed: Seed = 0
    ) -> Lives:
        """Follow couples from age 22 to just before the age ``until``, or to the end of life.

        Shocks are normal, and not confined to the grids. A seed gives the same shocks whatever the
        parameters. A ``ValueError`` says that the grids are too narrow if over 2% of quarters are
        lived beyond those for wages or 0.1% beyond that for savings, and too coarse if the mean
        error is above 0.2% in interpolating savings or 1% in the Euler equation.
        """
        quarters = len(self._grids.savings)
        if until is not None:
            last = setting.FIRST_AGE + quarters / 4
            until = number("until", until, above=setting.FIRST_AGE, at_most=last)
            quarters = int(np.ceil(4 * (until - setting.FIRST_AGE)))
        return self._lives(self._rules, couples, _entropy(seed), range(quarters), shock=0)

    @working("Simulating")
    def elasticities(
        self,
        age: int,
        *,
        size: float = 0.05,
        shock: float = 0,
        couples: int = 12_000,
        seed: Seed = 0,
    ) -> Responses:
        """Multiply her wage by ``1 + size`` in the year of ``age``, as she has always known.

        The model is solved again, and the same couples live in both economies. In each of the four
        quarters before that year, everyone's wages get an unexpected, permanent ``shock``, in
        quarterly standard deviations: -1 makes a recession and 1 a boom.
        """
        size, shock = number("size", size, above=-1), number("shock", shock)
        if abs(size) < 1e-4:
            raise ValueError(f"size={size:g} is too small to measure a response. Try 0.05.")
        first = whole_number("age", age, minimum=setting.FIRST_AGE + (2 if shock else 0))
        year = range(4 * (first - setting.FIRST_AGE), 4 * (first + 1 - setting.FIRST_AGE))
        if year.stop > self.model.working_quarters:
            retirement = setting.FIRST_AGE + self.model.working_quarters / 4
            raise ValueError(f"age={age} must be a full year before retirement, at {retirement:g}.")
        entropy = _entropy(seed)
        before = self._lives(self._rules, couples, entropy, year, shock)
        tasks = {m: rule.with_raise(year, size) for m, rule in self._rules.items()}
        raised = side_by_side(tasks, year.stop, self._threads, "Solving with the raise")
        after = self._lives(raised, couples, entropy, year, shock)
        return responses(before.hours, after.hours, before.maternity, size)

    def _lives(
        self, rules: dict[int, Rule], couples: int, entropy: int, quarters: range, shock: float
    ) -> Lives:
        total = count("couples", couples, minimum=1)
        require_room(len(RECORDED), len(quarters), total, couples=total)
        edges = np.rint(total * np.cumsum([0, *self.model.shares])).astype(int)
        counts = np.diff(edges)
        seeds, push = np.random.SeedSequence(entropy).spawn(len(counts)), np.zeros(quarters.stop)
        push[max(quarters.start - 4, 0) : quarters.start] = shock
        types = np.flatnonzero(counts).tolist()
        paths = np.empty((len(RECORDED), len(quarters), total))
        tasks = {
            m: rules[m].simulate(paths[..., edges[m] : edges[m + 1]], seeds[m], quarters, push)
            for m in types
        }
        pauses = quarters.stop * math.ceil(counts.max() / BLOCK)
        found = list(side_by_side(tasks, pauses, self._threads, "Simulating lives").values())
        evidence = Evidence(*np.average(found, axis=0, weights=counts[types]))
        require_adequate(self._grids, evidence, total)
        children = np.array([rules[m].family.children[quarters] for m in types], dtype=np.int8)
        return Lives(
            age=setting.ages(self.model)[quarters],
            maternity=np.repeat(setting.MATERNITY, counts),
            children=children.repeat(counts[types], axis=0),
            euler_error=float(evidence.euler_error),
            _husband_hours=self.model.husband_hours,
            **{name: path.T for name, path in zip(RECORDED, paths, strict=True)},
        )

    def to_frame(self) -> pd.DataFrame:
        grids, last = self._grids, self.model.working_quarters - 1
        nodes = {
            "Savings, dollars": grids.savings[last],
            "Her shock, logs": grids.hers[last],
            "His own shock, logs": grids.own[last],
            "Her skill, logs": grids.log_skill[last],
        }
        rows = [(len(x), x[0], x[-1]) for x in nodes.values()]
        return pd.DataFrame(rows, index=list(nodes), columns=["nodes", "lowest", "highest"])

    def _format(self, number: float) -> str:
        return f"{number:z,.{0 if abs(number) > 100 else 2}f}"

    def _note(self) -> str:
        states = sum(x.log_price.size for rule in self._rules.values() for x in rule.outlooks)
        return f"The grids just before retirement. In all, {states:,} states were solved."


def _entropy(seed: Seed) -> int:
    return int(generator(seed).integers(2**63))
