"""Malin's model, in which utility depends on consumption relative to a living standard."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy as sp

from labormacro._arguments import finite_array, make_fields_plain, number
from labormacro._progress import working
from labormacro.macro._declaration import t, variables
from labormacro.macro._living_solution import LivingStandardSolution
from labormacro.macro._model import Model
from labormacro.timeseries import growth_chain

c, k, n, y, m, q, x = variables("c k n y m q x", positive=True)
z, g, e, tax = variables("z g e tax")
alpha, beta, delta, eta, nu, b, rho, mu, habit, response, curvature = _SYMBOLS = sp.symbols(
    "alpha beta delta eta nu b rho mu habit response curvature", real=True
)
_SHOCK_SD = sp.Symbol("shock_sd", real=True)


@dataclass(frozen=True, kw_only=True)
class LivingStandard:
    """What :func:`living_standard` returns. It has each of that function's arguments as a field.

    >>> model = living_standard(growth=1, growth_sd=0.001)
    >>> model.growth_sd, model.chain.state_values[[0, -1]].round(6).tolist()
    (0.001, [-0.003, 0.003])
    """

    sigma: float
    beta: float
    eta: float
    nu: float
    b: float
    habit: float
    response: float
    alpha: float
    delta: float
    growth: float
    growth_sd: float
    switch: float
    rho: float
    shock_sd: float

    def __post_init__(self) -> None:
        make_fields_plain(self)
        if self.sigma != math.inf:
            number("sigma", self.sigma, above=0)
        for name in ("beta", "alpha"):
            number(name, getattr(self, name), above=0, below=1)
        for name in ("eta", "habit", "delta"):
            number(name, getattr(self, name), at_least=0, at_most=1)
        for name in ("nu", "growth_sd", "response"):
            number(name, getattr(self, name), at_least=0)
        for name in ("b", "shock_sd"):
            number(name, getattr(self, name), above=0)
        number("growth (a gross rate, such as 1.0047)", self.growth, above=0.5, below=1.5)
        number("switch", self.switch, above=0, at_most=1)
        number("rho", self.rho, above=-1, below=1)
        if self.eta == 1 and self.sigma != math.inf:
            raise ValueError(
                f"eta=1 makes the bundle a logarithm, of either sign: sigma={self.sigma} "
                "cannot curve it. Pass sigma=math.inf."
            )
        if self.nu + self.eta == 0:
            raise ValueError("With nu and eta both zero, nothing determines hours. Raise either.")
        if self.beta >= self.growth:
            raise ValueError(
                f"There is no balanced growth path with a positive return: beta={self.beta} must "
                f"be below growth={self.growth}."
            )
        slowest = self.growth * math.exp(-3 * self.growth_sd)
        if slowest + self.delta - 1 <= 0:
            raise ValueError(
                "There is no balanced growth path with positive investment: trend growth can fall "
                f"to {slowest:.4f}, and capital shrinks only by delta={self.delta}. Raise growth "
                "or delta, or lower growth_sd, which is a fraction: 0.22 percent is 0.0022."
            )

    @property
    def chain(self) -> Any:
        """The chain of log trend growth, from :func:`~labormacro.timeseries.growth_chain`."""
        return growth_chain(mean=math.log(self.growth), sd=self.growth_sd, switch=self.switch)

    @cached_property
    def model(self) -> Model:
        """The conditions with trending variables divided by trend productivity, and no tax."""
        return self._declare(None)

    @working("Solving")
    def solve(
        self,
        *,
        level: int = 3,
        box: Mapping[str, tuple[float, float]] | None = None,
        taxes: tuple[float, float] | None = None,
    ) -> LivingStandardSolution:
        """The global solution. ``level`` and ``box`` are as in :meth:`Model.solve_globally`.

        ``taxes`` is a range for a labor tax, which is handed back as a lump sum and is always
        expected to stay at its current rate.
        """
        edges, model, neighbor = {}, self.model, None
        if taxes is not None:
            rates = finite_array("taxes", taxes)
            if rates.shape != (2,) or not rates[0] < rates[1] < 1:
                raise ValueError(f"taxes={taxes!r} must be two rates below one, low then high.")
            model = self._declare(float(rates.mean()))
        if self._drifts:
            neighbor = replace(self, response=1)
        if self._drifts or taxes is not None:
            edges = self._wide_box(model, taxes)
        policy = model.solve_globally(level=level, box={**edges, **(box or {})})
        settled = None if neighbor is None else partial(neighbor.solve, level=2, taxes=taxes)
        return LivingStandardSolution(policy, self.alpha, self.delta, settled)

    @property
    def _drifts(self) -> bool:
        """Whether the living standard wanders away from trend productivity for good."""
        return self.response != 1 and self.growth_sd > 0 and self.eta < 1 and self.habit < 1

    def _wide_box(self, model: Model, taxes: tuple[float, float] | None) -> dict[str, Any]:
        """A unit root has no variance to go by, so add its reach to the box without it."""
        plain = replace(self, response=1).model
        reach = plain.solve().moments().sd
        edges: dict[str, Any] = {}
        extra = 0.0
        if self._drifts:
            # Trend growth could stay at its highest for a whole sample of 201 quarters.
            drift = abs(self.response - 1) * 3 * self.growth_sd * 201
            edges["x"] = np.exp([-drift, drift])
            extra += drift * (1 - self.eta) / (self.nu + self.eta)
        if taxes is not None:
            edges["tax"] = taxes
            extra += math.log((1 - taxes[0]) / (1 - taxes[1])) / (self.nu + self.eta) / 2
        for name in ("k", "c") if self.habit else ("k",):
            width = 6 * reach[name] / plain.steady_state[name] + extra
            edges[name] = model.steady_state[name] * np.exp([-width, width])
        return edges

    def _declare(self, steady_tax: float | None) -> Model:
        equal = partial(sp.Eq, evaluate=False)
        capital = k[t - 1] * sp.exp(-g[t])
        standard = x[t] ** (1 - habit) if self._drifts else sp.S.One
        if self.habit:
            standard *= (c[t - 1] * sp.exp(-g[t])) ** habit
        marginal = c[t] ** -eta * standard ** (eta - 1)
        if self.sigma != math.inf:
            bundle = (c[t] / standard) ** (1 - eta) / (1 - eta) - b * n[t] ** (1 + nu) / (1 + nu)
            marginal *= bundle**-curvature
        wage = (1 - alpha) * y[t] / n[t] * (1 if steady_tax is None else 1 - tax[t])
        conditions = {
            "cycle": equal(z[t], rho * z[t - 1] + e[t]),
            "output": equal(y[t], capital**alpha * (sp.exp(z[t]) * n[t]) ** (1 - alpha)),
            "resources": equal(c[t] + k[t], y[t] + (1 - delta) * capital),
            "labor": equal(b * n[t] ** nu * c[t] ** eta * standard ** (1 - eta), wage),
            "marginal utility": equal(m[t], marginal),
            # One forward-looking variable, in place of three, makes the solver's system small.
            "payoff": equal(q[t], m[t] * sp.exp(-g[t]) * (alpha * y[t] / capital + 1 - delta)),
            "euler": equal(m[t], beta * q[t + 1]),
        }
        if self._drifts:
            drift = (response - 1) * (g[t] - mu)
            conditions["standard"] = equal(sp.log(x[t]), sp.log(x[t - 1]) + drift)
        if steady_tax is not None:
            conditions["tax"] = equal(tax[t], tax[t - 1])
        values = asdict(self) | {"mu": math.log(self.growth), "curvature": 1 / self.sigma}
        used = sp.Tuple(*conditions.values()).free_symbols | {_SHOCK_SD}
        return Model(
            conditions=conditions,
            parameters={s: values[s.name] for s in (*_SYMBOLS, _SHOCK_SD) if s in used},
            shocks={e: _SHOCK_SD},
            chain={g: self.chain},
            guess=self._steady_state(steady_tax),
        )

    def _steady_state(self, steady_tax: float | None) -> dict[str, float]:
        a, curve = self.alpha, self.eta
        capital = (a / (self.growth / self.beta - 1 + self.delta)) ** (1 / (1 - a))  # per hour
        output = capital**a
        goods = output - (self.growth - 1 + self.delta) * capital
        power = curve + (1 - curve) * self.habit
        wage = (1 - (steady_tax or 0)) * (1 - a) * output
        price = self.b * goods**power * self.growth ** (curve - power)
        hours = (wage / price) ** (1 / (self.nu + power))
        standard = (goods * hours / self.growth) ** self.habit
        marginal = (goods * hours) ** -curve * standard ** (curve - 1)
        if self.sigma != math.inf:
            bundle = (goods * hours / standard) ** (1 - curve) / (1 - curve)
            bundle -= self.b * hours ** (1 + self.nu) / (1 + self.nu)
            if bundle <= 0:
                raise ValueError(
                    "There is no balanced growth path: the bundle of goods less effort would be "
                    f"{bundle:.3g}, and sigma={self.sigma} needs it positive. Raise nu or eta."
                )
            marginal *= bundle ** (-1 / self.sigma)
        levels = {"c": goods * hours, "k": capital * hours * self.growth, "y": output * hours}
        levels |= {"n": hours, "m": marginal, "q": marginal / self.beta, "g": math.log(self.growth)}
        return levels if steady_tax is None else levels | {"tax": steady_tax}


def living_standard(
    *,
    sigma: float = 1,
    beta: float = 0.987,
    eta: float = 0.33,
    nu: float = 1.5,
    b: float = 20,
    habit: float = 0,
    response: float = 1,
    alpha: float = 0.333,
    delta: float = 0.015,
    growth: float = 1.0047,
    growth_sd: float = 0.0022,
    switch: float = 0.0144,
    rho: float = 0.88,
    shock_sd: float = 0.0099,
) -> LivingStandard:
    """Malin's growth model with a living standard ``X``. The defaults are his Table 6.

    Utility is ``M**(1 - 1/sigma) / (1 - 1/sigma)``, where
    ``M = (C/X)**(1 - eta) / (1 - eta) - b * N**(1 + nu) / (1 + nu)``. Technology is a trend times
    ``exp(z)``, with ``z`` an AR(1) given by ``rho`` and ``shock_sd``. The textbook model has
    ``eta=1``, ``sigma=math.inf`` and ``growth_sd=0``.

    Parameters
    ----------
    habit
        The weight in ``log X`` on last quarter's consumption: the paper's phi_1. The rest is on
        the trend.
    response
        How far that trend part follows a departure of trend growth from its mean: the paper's
        lambda. Any value but one gives hours a unit root.
    growth, growth_sd, switch
        The gross mean growth in a quarter, the standard deviation of its logarithm, and the
        probability that it changes.

    Examples
    --------
    With ``eta=1`` and full depreciation, ``b * n**(1 + nu) = (1 - alpha) / (1 - alpha * beta)``.

    >>> model = living_standard(eta=1, sigma=np.inf, delta=1, alpha=0.5, beta=0.75, nu=1, b=3.2)
    >>> float(model.model.steady_state.n.round(6))
    0.5
    """
    return LivingStandard(**locals())
