"""Choosing a box and a first guess, and growing the box if the guess is not good enough."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from labormacro._arguments import Array
from labormacro.macro._chebyshev import Basis
from labormacro.macro._collocation import TOLERANCE, Collocation
from labormacro.macro._expansion import Expansion, expand
from labormacro.macro._global import GlobalSolution
from labormacro.macro._solution import Calibrated
from labormacro.macro._states import StateSpace

_BOX_IN_SDS = 6
_MOST_UNKNOWNS = 8000

# From the variables yesterday and the driving processes today, to all variables today.
Rule = Callable[[Array, Array], Array]


def solve_globally(
    model: Calibrated, level: int, grid: str, box: Mapping[Any, Any]
) -> GlobalSolution:
    space = StateSpace(model)
    # A tensor grid can be too large even to list.
    nodes = (2**level + 1) ** len(space.members)
    if grid == "smolyak" or nodes <= _MOST_UNKNOWNS:
        basis = Basis(len(space.members), level, grid)
        nodes = len(basis.nodes)
    if nodes * len(space.regimes) * max(len(model.declared.forward), 1) > _MOST_UNKNOWNS:
        raise ValueError(
            f"level={level} gives {nodes} nodes in each of {len(space.regimes)} "
            "regimes, too many to hold in memory. Lower the level."
        )
    linear = expand(model.declared, model.steady, model.values, model.sds, order=1)
    edges = space.box(box, _BOX_IN_SDS * state_sds(space, linear))
    rule = linear_rule(space, linear)

    # Each solution is the first guess for a box nearer to the one that was asked for.
    center = space.measure(model.steady[space.members], space.members).clip(*edges)
    reached, share = 0.0, 1.0
    while True:
        smaller = center + share * (edges - center)
        problem = Collocation(space, basis, smaller)
        with np.errstate(all="ignore"):
            values, residuals = problem.solve(first_values(problem, rule))
        errors = np.nan_to_num(abs(residuals), nan=np.inf, posinf=np.inf).max(axis=0)
        if errors.max() <= TOLERANCE:
            solution = GlobalSolution(space, basis, smaller, problem.coefficients(values))
            if share == 1:
                return solution
            rule, reached, share = solution._decide, share, min(1, share + 1.5 * (share - reached))
        elif share - reached > 0.1:
            share = (reached + share) / 2
        else:
            name = list(model.declared.conditions)[space.rows[errors.argmax()]]
            state = f"is off by {errors.max():.1e}" if errors.max() < np.inf else "has no value"
            raise RuntimeError(
                f"The global solution did not converge: the condition {name!r} {state} at some "
                f"node. It solved on {reached:.0%} of the box's width. Narrow box=, or lower "
                "level=."
            )


def first_values(problem: Collocation, rule: Rule) -> Array:
    endogenous = problem.space.endogenous
    return problem.space.measure(rule(problem.past, problem.now)[:, endogenous], endogenous)


def _units(space: StateSpace) -> Array:
    return np.where(space.model.declared.positive, space.model.steady, 1)


def state_sds(space: StateSpace, linear: Expansion) -> Array:
    """Under the linear rule, by doubling the horizon; NaN for a state that never settles."""
    states, sds = space.model.declared.states, space.model.sds
    s = len(states)
    transition, impact = linear.slopes[states, :s], linear.slopes[states, s:] * sds
    covariance, variances = impact @ impact.T, []
    loading, direct = linear.slopes[space.members, :s], linear.slopes[space.members, s:] * sds
    for _ in range(17):
        variances.append(((loading @ covariance) * loading).sum(axis=1) + (direct**2).sum(axis=1))
        covariance = covariance + transition @ covariance @ transition.T
        transition = transition @ transition
    settled = np.where(variances[-1] <= 1.01 * variances[-2], abs(variances[-1]), np.nan)
    return np.asarray(np.sqrt(settled) / _units(space)[space.members])


def linear_rule(space: StateSpace, linear: Expansion) -> Rule:
    """The first-order rule in logarithms, in terms of today's driving processes."""
    model, unit = space.model, _units(space)
    states, everything = model.declared.states, list(range(model.declared.n))
    slopes = linear.slopes[everything] * np.r_[unit[states], np.ones(len(model.sds))]
    slopes /= unit[:, None]
    # Express the slopes through the state, of which the rule's inputs are a longer form.
    inputs = np.eye(slopes.shape[1])[[states.index(i) for i in space.lagged]]
    through = slopes @ np.linalg.pinv(np.r_[inputs, slopes[space.processes]])
    rest = space.measure(model.steady, everything)

    def rule(past: Array, now: Array) -> Array:
        before, today = (space.measure(x, everything) - rest for x in (past, now))
        moved = np.c_[before[:, space.lagged], today[:, space.processes]] @ through.T
        return space.levels(rest + moved, everything)

    return rule
