"""A model: its conditions, its parameters and its steady state."""

from collections.abc import Callable, Mapping
from copy import copy
from typing import Any, Literal

import numpy as np
import pandas as pd
import sympy as sp

from labormacro._arguments import number, one_of
from labormacro._progress import working
from labormacro.macro._chains import read_chain, stand_in
from labormacro.macro._declaration import Declaration, Named, declare, t
from labormacro.macro._global import GlobalSolution
from labormacro.macro._global_solver import solve_globally
from labormacro.macro._perturbation import Perturbation
from labormacro.macro._solution import Calibrated
from labormacro.macro._steady import steady_state
from labormacro.preferences._ranges import allowed_value

Guess = Mapping[Any, float]


class Model:
    """An economy, given by its equilibrium conditions. Its steady state is found at once.

    Dynare solves such models too, but needs MATLAB or Octave.

    Parameters
    ----------
    conditions
        One named ``sympy.Eq`` for each variable. A variable is dated when it is chosen, so
        production uses ``k[t - 1]``. A condition that involves ``t + 1`` holds in expectation.
    parameters
        A value for each symbol.
    shocks
        The standard deviation of each independent normal shock: a number, or a parameter.
    chain
        One variable that follows a QuantEcon ``MarkovChain``, as in ``{g: chain}``, in place of a
        condition. Perturbation uses the AR(1) with the same mean, variance and autocorrelation.
    guess
        Rough steady-state values, by variable or by name; or a function that returns them from a
        dictionary of the parameters by name. The default is 1 if a variable is positive, else 0.
    targets
        For a parameter to be calibrated, the condition that it must bring about in the steady
        state, as in ``{chi: Eq(n[t], 1/3)}``. Its value in ``parameters`` is a first guess.
    report
        The named series that results show, such as ``{"log_y": log(y[t])}``. By default, the
        variables.

    Examples
    --------
    >>> from labormacro.macro import variables
    >>> (c, k), (z, e) = variables("c k", positive=True), variables("z e")
    >>> beta = sp.Symbol("beta")
    >>> y = sp.exp(z[t]) * sp.sqrt(k[t - 1])
    >>> growth = Model(
    ...     conditions={
    ...         "resources": sp.Eq(c[t] + k[t], y),
    ...         "euler": sp.Eq(1 / c[t], beta * (y.diff(k[t - 1]) / c[t]).subs(t, t + 1)),
    ...         "technology": sp.Eq(z[t], 0.9 * z[t - 1] + e[t]),
    ...     },
    ...     parameters={beta: 0.8},
    ...     shocks={e: 0.01},
    ... )
    >>> growth.solve().rules.loc["k"].round(3).to_dict()
    {'steady_state': 0.16, 'k': 0.5, 'z': 0.144, 'e': 0.16}
    """

    def __init__(
        self,
        *,
        conditions: Mapping[str, Any],
        parameters: Mapping[sp.Symbol, float] | None = None,
        shocks: Mapping[sp.IndexedBase, Any] | None = None,
        chain: Mapping[sp.IndexedBase, Any] | None = None,
        guess: Guess | Callable[[dict[str, float]], Guess] | None = None,
        targets: Mapping[sp.Symbol, Any] | None = None,
        report: Mapping[str, Any] | None = None,
    ) -> None:
        parameters, shocks, targets = dict(parameters or {}), dict(shocks or {}), targets or {}
        values = {symbol: allowed_value(symbol, value, {}) for symbol, value in parameters.items()}
        for symbol in targets:
            one_of("target", symbol, values)
        for shock, sd in shocks.items():
            if not isinstance(shock, sp.IndexedBase):
                raise ValueError(f"shocks has the key {shock!r}. Use the undated variable itself.")
            if not isinstance(sd, sp.Expr):
                shocks[shock] = sp.Float(number(f"shocks[{shock}]", sd, at_least=0), 17)
        named = _items("conditions", conditions)
        self._chain, self._fixed = None, set()
        for variable, process in (chain or {}).items():
            if self._chain:
                raise ValueError("chain has several variables. Combine them into one chain.")
            self._chain = str(variable), *read_chain(variable, process)
            law, shock, constants = stand_in(variable, *self._chain[1:])
            self._fixed = set(map(str, constants))
            named, shocks, values = (
                (*named, (f"{variable} chain", law)),
                shocks | shock,
                values | constants,
            )
        self._free = [list(values).index(symbol) for symbol in targets]
        self._guess = guess if callable(guess) else dict(guess or {})
        self._declared: Declaration = declare(
            named,
            _items("report", report or {}),
            tuple((f"target for {symbol}", target) for symbol, target in targets.items()),
            tuple(shocks.items()),
            tuple(values),
        )
        self._calibrate(values)

    def _calibrate(self, parameters: dict[sp.Symbol, float]) -> None:
        declared, named = self._declared, {s.name: value for s, value in parameters.items()}
        start = dict(zip(declared.names, declared.positive.astype(float), strict=True))
        free = [str(declared.parameters[i]) for i in self._free]
        for key, value in (
            self._guess(dict(named)) if callable(self._guess) else self._guess
        ).items():
            one_of("guess", str(key), [*start, *free])
            (named if str(key) in free else start)[str(key)] = number(f"guess[{key}]", value)
        steady, values = steady_state(
            declared, np.array(list(start.values())), np.array(list(named.values())), self._free
        )
        sds = declared.shock_sds(declared.at_rest(steady), values)
        for shock, sd in zip(declared.shocks, sds, strict=True):
            number(f"The standard deviation of {shock}", sd, at_least=0)
        chain = self._chain and (declared.names.index(self._chain[0]), *self._chain[1:])
        self._calibrated = Calibrated(
            declared=declared, values=values, sds=np.array(sds, float), steady=steady, chain=chain
        )

    @property
    def conditions(self) -> dict[str, sp.Equality]:
        """The conditions by name."""
        sides = self._declared.conditions
        return {name: sp.Eq(*pair, evaluate=False) for name, pair in sides.items()}

    @property
    def parameters(self) -> pd.Series:
        """The parameters by name, after calibration."""
        return pd.Series(
            self._calibrated.values, list(map(str, self._declared.parameters)), copy=True
        )

    @property
    def steady_state(self) -> pd.Series:
        """The values at which the variables stay if there are no shocks."""
        return pd.Series(self._calibrated.steady, self._declared.names, copy=True)

    def with_parameters(self, **values: float) -> "Model":
        """A copy with the named parameters changed, and those with targets calibrated again."""
        symbols = {symbol.name: symbol for symbol in self._declared.parameters}
        changed = dict(zip(symbols.values(), self._calibrated.values.tolist(), strict=True))
        for name, value in values.items():
            one_of("parameter", name, [key for key in symbols if key not in self._fixed])
            if list(symbols).index(name) in self._free:
                raise ValueError(f"{name} is set by its target. To choose it, drop the target.")
            changed[symbols[name]] = allowed_value(symbols[name], value, {})
        model = copy(self)
        model._calibrate(changed)
        return model

    def solve(self, *, order: int = 1) -> Perturbation:
        """The decision rules, as a Taylor series of ``order`` 1 or 2 around the steady state."""
        one_of("order", order, (1, 2))
        return Perturbation(self._calibrated, int(order))

    @working("Solving")
    def solve_globally(
        self,
        *,
        level: int = 3,
        grid: Literal["smolyak", "tensor"] = "smolyak",
        box: Mapping[Any, tuple[float, float]] | None = None,
    ) -> GlobalSolution:
        """Decision rules that meet the conditions exactly at the nodes of a grid.

        The state is last period's value of each lagged variable, and today's value of each that
        follows a process of its own. Expectations use five Gauss-Hermite points for a shock.

        Parameters
        ----------
        level
            A state alone gets polynomials up to the degree ``2**level``. A ``"tensor"`` grid has
            all their products, and a ``"smolyak"`` grid only those of low degree.
        box
            The lowest and highest level of some states, such as ``{"k": (5, 15)}``. The default
            is six standard deviations either side of the steady state.
        """
        one_of("grid", grid, ("smolyak", "tensor"))
        one_of("level", level, range(1, 6))
        return solve_globally(self._calibrated, int(level), grid, box or {})

    def __repr__(self) -> str:
        conditions = self._declared.conditions.items()
        return "\n".join(f"{name}: {left} = {right}" for name, (left, right) in conditions)

    def _repr_latex_(self) -> str:
        def side(part: sp.Expr) -> str:
            looks_ahead = any(x.indices == (t + 1,) for x in part.atoms(sp.Indexed))
            return (
                rf"\mathbb{{E}}_t\left[{sp.latex(part)}\right]" if looks_ahead else sp.latex(part)
            )

        rows = (
            f"{side(left)} &= {side(right)}" for left, right in self._declared.conditions.values()
        )
        return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"


def _items(name: str, value: Mapping[str, Any]) -> Named:
    if not isinstance(value, Mapping):
        raise ValueError(f"{name} must be a dictionary that gives each entry a name.")
    for key, part in value.items():
        if not isinstance(part, sp.Basic | bool):
            raise ValueError(f"{name}[{key!r}] is {part!r}. It must be written in SymPy.")
    return tuple((str(key), part) for key, part in value.items())
