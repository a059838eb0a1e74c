"""Climbing the likelihood."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labormacro._arguments import Array, number, one_of
from labormacro._rank import regress
from labormacro.taxes._likelihood import Likelihood
from labormacro.taxes._workers import Exactly


@dataclass(frozen=True, kw_only=True, eq=False)
class Maximum:
    parameters: Array
    value: float
    converged: bool
    basis: Array
    """The directions in which the search ran."""


def _regress(x: Array, y: Array) -> tuple[Array, float]:
    coefficients = regress(y, x)
    return coefficients, float(np.log(np.std(y - x @ coefficients)))


def doubtful_workers(likelihood: Likelihood) -> Exactly | None:
    """The workers, if some must be kept out of gaps."""
    workers = likelihood.workers
    return workers if isinstance(workers, Exactly) and workers.doubtful.size else None


def first_guess(likelihood: Likelihood, given: Mapping[str, float]) -> Array:
    """Regressions on the workers, at exponents curved enough to leave none of them in a gap."""
    start = {"alpha1": 0.5, "alpha2": -1.0, "theta": 0.5}
    for name, value in dict(given).items():
        one_of("start", name, start)
        start[name] = number(f"start[{name}]", value, below=np.inf if name == "theta" else 1)
    alpha = np.array([start["alpha1"], start["alpha2"]])
    workers = doubtful_workers(likelihood)
    for _ in range(12):
        if workers is None or workers.slack(alpha)[0].min() > 0:
            break
        alpha = 1 - 1.3 * (1 - alpha)
    works, (spare, leisure) = likelihood.works, likelihood.workers.own
    gamma, log_sd1 = _regress(likelihood.x1[works], likelihood.log_wage)
    g = (alpha - 1) @ [spare, -leisure] + likelihood.log_wage
    surprise = likelihood.log_wage - likelihood.x1[works] @ gamma
    b, log_sd3 = _regress(likelihood.x2[works], g - start["theta"] * surprise)
    error = [np.log(0.3)] * likelihood.hours_error
    return np.hstack([alpha, start["theta"], log_sd1, log_sd3 + 0.5, gamma, b, error])


def _basis(likelihood: Likelihood) -> Array:
    """Whiten the regressors, and let the taste coefficients offset what an exponent does to g."""
    basis, works = np.eye(len(likelihood.names)), likelihood.works
    for block, x in (likelihood.gamma, likelihood.x1), (likelihood.b, likelihood.x2):
        basis[block, block] = np.linalg.inv(np.linalg.qr(x / np.sqrt(len(x)), mode="r"))
    for column, effect in enumerate(np.array(likelihood.workers.own) * [[1], [-1]]):
        basis[likelihood.b, column], log_sd = _regress(likelihood.x2[works], effect)
        basis[:, column] /= np.exp(log_sd)
    return basis


def climb(likelihood: Likelihood, start: Array) -> Maximum:
    from scipy.optimize import minimize  # slow to load, and needed nowhere else

    basis, people = _basis(likelihood), len(likelihood.works)

    def loss(step: Array) -> tuple[float, Array]:
        value, slopes = likelihood(start + basis @ step)
        if not math.isfinite(value + slopes.sum()):
            return 1e10, np.zeros(len(step))
        return -value / people, -slopes @ basis / people

    origin, workers = np.zeros(len(start)), doubtful_workers(likelihood)
    if workers is None:
        # A search over a grid leaves small kinks, so ask only for a fraction of a standard error.
        enough = 0.1 / np.sqrt(people) if likelihood.uses_grid else 1e-4
        options = {"gtol": enough / (30 if likelihood.uses_grid else 1000), "maxiter": 400}
        found = minimize(loss, origin, jac=True, method="BFGS", options=options)
        converged = found.fun < 1e10 and abs(found.jac).max() < enough
    else:

        @lru_cache(maxsize=1)
        def slack(alpha: tuple[float, ...]) -> tuple[Array, Array]:
            return workers.slack(np.array(alpha))

        constraint = {
            "type": "ineq",
            "fun": lambda step: slack(tuple(start[:2] + basis[:2] @ step))[0],
            "jac": lambda step: slack(tuple(start[:2] + basis[:2] @ step))[1].T @ basis[:2],
        }
        options = {"ftol": 1e-10, "maxiter": 150}
        found = minimize(
            loss, origin, jac=True, method="SLSQP", constraints=constraint, options=options
        )
        converged = bool(found.success) and found.fun < 1e10
    parameters = start + basis @ found.x
    return Maximum(
        parameters=parameters, value=-found.fun * people, converged=converged, basis=basis
    )


def information(likelihood: Likelihood, top: Maximum) -> Array:
    """Minus the Hessian in the directions of the search, by differences of the gradient."""
    size = 1e-2 if likelihood.uses_grid else 1e-5
    rows = [
        likelihood(top.parameters - size * step)[1] - likelihood(top.parameters + size * step)[1]
        for step in top.basis.T
    ]
    matrix = np.array(rows) @ top.basis / (2 * size)
    return np.asarray((matrix + matrix.T) / 2)
