"""Simulating the couples of one maternity type, and measuring how well they optimize."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from labormacro._arguments import Array
from labormacro.lifecycle._participation import choice, setting
from labormacro.lifecycle._participation.audit import Evidence
from labormacro.lifecycle._participation.backward import Outlook, solve_family
from labormacro.lifecycle._participation.grids import Grids

if TYPE_CHECKING:
    from labormacro.lifecycle._participation.model import ParticipationModel

RECORDED = ("consumption", "hours", "assets", "wage", "husband_income", "utility")
BLOCK = 20_000  # couples who choose at once
_AUDITED = 50  # couples whose errors are measured, once a year
_NO_SKILL = np.zeros(1)
# Three-point Gauss-Hermite quadrature for each of two independent shocks
_DRAWS = np.sqrt(3) * np.array(np.meshgrid([-1.0, 0, 1], [-1.0, 0, 1])).reshape(2, 9)
_CHANCES = np.outer([1, 4, 1], [1, 4, 1]).ravel() / 36


@dataclass(frozen=True)
class Rule:
    """How one maternity type behaves."""

    model: ParticipationModel
    grids: Grids
    family: setting.Family
    her_trend: Array
    outlooks: list[Outlook]
    futures: dict[int, Array]

    @classmethod
    def solved(
        cls, model: ParticipationModel, grids: Grids, maternity: int
    ) -> Generator[None, None, Rule]:
        known = model, grids, setting.family(model, maternity), setting.log_wage_trends(model)[0]
        return cls(*known, *(yield from solve_family(*known)))

    def with_raise(self, year: range, size: float) -> Generator[None, None, Rule]:
        """The rule up to the end of ``year``, for couples who foresee a raise in it."""
        her_trend = self.her_trend[: year.stop].copy()
        her_trend[year] += np.log1p(size)
        known = self.model, self.grids, self.family, her_trend
        return Rule(*known, *(yield from solve_family(*known, self.futures[year.stop])))

    @cached_property
    def _his_trend(self) -> Array:
        return setting.log_wage_trends(self.model)[1] + np.log(setting.paid_hours(self.model))

    def simulate(
        self, paths: Array, seed: np.random.SeedSequence, quarters: range, push: Array
    ) -> Generator[None, None, Evidence]:
        """Record ``quarters`` in ``paths``, which runs by RECORDED, quarter and couple.

        ``push`` is added to each quarter's shocks, in their own sd. It pauses after each block.
        """
        model, grids, rng = self.model, self.grids, np.random.default_rng(seed)
        couples = paths.shape[-1]
        shocks = self._correlated(model.initial_sd, rng.standard_normal((2, couples)))
        assets, log_skill = np.zeros((2, couples))
        blocks = [slice(first, first + BLOCK) for first in range(0, couples, BLOCK)]
        guesses = [np.tile(self._his_trend[0] + shocks[1, rows], (2, 1)) for rows in blocks]
        errors, off_wages, off_savings = [], 0, 0
        for t in range(quarters.stop):
            if t:
                shocks = shocks + self._innovations(t, rng.standard_normal((2, couples)), push[t])
            for rows, guess in zip(blocks, guesses, strict=True):
                state, chosen = self.choose(
                    t, assets[rows], shocks[:, rows], log_skill[rows], guess
                )
                hours, savings = chosen[:2]
                record = self._record(t, state, chosen)
                if t in quarters:
                    paths[:, t - quarters.start, rows] = record
                outside = _outside(grids.hers[t], state[3]) | _outside(grids.own[t], state[4])
                off_wages += int(np.count_nonzero(outside))
                off_savings += int(np.count_nonzero(savings > grids.savings[t, -1]))
                assets[rows] = model.interest**0.25 * savings
                log_skill[rows] = np.where(hours > 0, state[7], state[6])
                if rows.start == 0 and t % 4 == 0 and t + 1 < quarters.stop:
                    few = (
                        x[..., :_AUDITED] for x in (state, chosen, assets, shocks, log_skill, guess)
                    )
                    errors.append(self._errors(t, *few))
                yield
        lived = couples * quarters.stop
        return Evidence(
            off_wages / lived, off_savings / lived, *np.mean(errors or [[0, 0]], axis=0)
        )

    def _record(self, t: int, state: Array, chosen: Array) -> tuple[Array, ...]:
        """What is RECORDED of one quarter."""
        (assets, his_income, log_wage), (hours, savings, _, utility) = state[:3], chosen
        if not np.isfinite(utility).all():
            raise ValueError(
                f"The grids are too narrow: at age {setting.ages(self.model)[t]:g} a couple is "
                "poorer than any on them, and cannot afford a positive bundle M. Raise the "
                f"counts in wages, or lower borrowing={self.model.borrowing:g}."
            )
        wage = np.exp(log_wage)
        spent = assets + his_income - savings - (hours > 0) * self.family.cost[t]
        return spent + wage * hours, hours, assets, wage, his_income, utility

    def _errors(self, t: int, state: Array, chosen: Array, *next_state: Array) -> list[float]:
        """The mean errors in the Euler equation and in interpolating savings."""
        _, savings, marginal, _ = chosen
        gap = self._expected_marginal(t + 1, *next_state) / marginal - 1
        at_limit = savings == self.grids.savings[t, 0]
        euler = np.abs(np.where(at_limit, np.maximum(gap, 0), gap))
        return [euler.mean(), (self._bend(t, savings, state) * ~at_limit).mean()]

    def _correlated(self, sd: tuple[float, ...], draws: Array) -> Array:
        rho = self.model.correlation
        return np.array(
            [sd[0] * draws[0], sd[1] * (rho * draws[0] + np.sqrt(1 - rho**2) * draws[1])]
        )

    def _innovations(self, t: int, draws: Array, push: float) -> Array:
        sd = np.divide(self.model.shock_sd, 2) * (t < self.model.working_quarters)
        return np.asarray(self._correlated(tuple(sd), draws) + (push * sd - sd**2 / 2)[:, None])

    def choose(
        self, t: int, assets: Array, shocks: Array, log_skill: Array, guess: Array
    ) -> tuple[Array, Array]:
        """The ``state`` that :func:`choice.choose` takes, and what it returns."""
        model, grids, outlook = self.model, self.grids, self.outlooks[t]
        state = np.empty((8, len(assets)))
        state[0], state[1] = assets, np.exp(self._his_trend[t] + shocks[1])
        working_age = t < model.working_quarters
        state[2] = self.her_trend[t] + shocks[0] + log_skill if working_age else -np.inf
        state[3], state[4], state[5] = shocks[0], shocks[1] - grids.loading * shocks[0], log_skill
        state[6:] = [setting.next_log_skill(model, log_skill, works) for works in (False, True)]
        nodes = (
            grids.savings[t],
            grids.hers[t],
            grids.own[t],
            grids.log_skill[t] if working_age else _NO_SKILL,
            grids.log_skill[t + 1] if t + 1 < model.working_quarters else _NO_SKILL,
        )
        tastes, cost = self.family.tastes[t], self.family.cost[t]
        return state, choice.choose(tastes, cost, model.min_hours, *outlook, nodes, state, guess)

    def _expected_marginal(
        self, t: int, assets: Array, shocks: Array, log_skill: Array, guess: Array
    ) -> Array:
        """The right side of the Euler equation, under normal shocks and not the solver's chain."""
        moved = (shocks[:, :, None] + self._innovations(t, _DRAWS, 0)[:, None]).reshape(2, -1)
        copies = len(_CHANCES)
        assets, log_skill, guess = (x.repeat(copies, -1) for x in (assets, log_skill, guess))
        marginal = self.choose(t, assets, moved, log_skill, guess)[1][2].reshape(-1, copies)
        return np.asarray((self.model.beta * self.model.interest) ** 0.25 * marginal @ _CHANCES)

    def _bend(self, t: int, savings: Array, state: Array) -> Array:
        """The relative error of a straight line across each couple's cell of the savings grid.

        It is a quarter of the error that dropping the cell's upper node would cause there.
        """
        grids, log_price = self.grids, self.outlooks[t].log_price
        nodes = grids.savings[t]
        i, j = (
            abs(x[t, :, None] - y).argmin(0)
            for x, y in [(grids.hers, state[3]), (grids.own, state[4])]
        )
        n = np.searchsorted(nodes, savings).clip(1, len(nodes) - 2)
        low, middle, high = (np.exp(log_price[i, j, -1, n + d], dtype=float) for d in (-1, 0, 1))
        line = low + (high - low) * (nodes[n] - nodes[n - 1]) / (nodes[n + 1] - nodes[n - 1])
        return np.asarray(abs(line / middle - 1) / 4)


def _outside(nodes: Array, x: Array) -> NDArray[np.bool_]:
    return np.asarray((x < nodes[0] - 1e-6) | (x > nodes[-1] + 1e-6))
