"""The real business cycle model."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from scipy.special import expit

from labormacro import preferences as pref
from labormacro._arguments import Array, number
from labormacro.macro._declaration import t, variables
from labormacro.macro._errors import NoSteadyStateError
from labormacro.macro._model import Model
from labormacro.preferences._numeric import evaluate

c, k, n, w, y, r = variables("c k n w y r", positive=True)
z, e = variables("z e")
_PARAMETERS = sp.symbols("alpha beta delta rho shock_sd productivity", real=True)
_HOURS = sp.Symbol("hours", positive=True)
_TAKEN = {*map(str, (*_PARAMETERS, _HOURS, c, k, n, w, y, r, z, e, t))}


def rbc(
    utility: pref.Utility,
    *,
    alpha: float,
    beta: float,
    delta: float,
    rho: float,
    shock_sd: float,
    productivity: float = 1,
    hours: float | None = None,
) -> Model:
    """An economy with output ``productivity * k[t-1]**alpha * (exp(z[t]) * n[t])**(1 - alpha)``.

    Capital ``k`` is dated at the end of the period and depreciates at the rate ``delta``. ``z`` is
    an AR(1) with the coefficient ``rho`` and the shock ``e``. ``r`` is the rental rate, before
    depreciation. The reports are ``log_y``, ``log_c``, ``log_i``, ``log_k``, ``log_w``, ``r``,
    ``z`` and ``n``.

    Given ``hours``, the utility's parameter ``chi``, or else ``alpha``, is calibrated so that the
    household works that much in the steady state. The utility's parameters join the model's; one
    whose name is taken gets the prefix ``utility_``.

    >>> from labormacro import preferences as pref
    >>> u = pref.log_power(chi=1, theta=1)
    >>> model = rbc(u, alpha=0.36, beta=0.8, delta=0.1, rho=0.95, shock_sd=0.01, hours=0.3)
    >>> model.steady_state[["n", "r"]].round(6).to_dict()  # r = 1 / beta - 1 + delta
    {'n': 0.3, 'r': 0.35}
    """
    if not isinstance(utility, pref.Utility):
        raise ValueError(f"utility={utility!r} must be a Utility, as from pref.separable.")
    renamed = {
        s: sp.Symbol(f"utility_{s}", **s.assumptions0) if s.name in _TAKEN else s
        for s in utility.parameters
    }
    given = (alpha, beta, delta, rho, shock_sd, productivity)
    parameters = dict(zip(_PARAMETERS, given, strict=True))
    parameters |= {renamed[s]: value for s, value in utility.parameters.items()}
    names, targets, weight = {s.name: renamed[s].name for s in renamed}, {}, None
    if hours is not None:
        weight = "alpha" if "alpha" in names and "chi" not in names else "chi"
        if weight not in names:
            raise ValueError(
                f"hours={hours!r} needs a parameter to calibrate, and the utility has none named "
                "'chi'. Give its weight on leisure that name, with parameters={chi: 1}."
            )
        parameters[_HOURS] = hours
        targets = {next(renamed[s] for s in renamed if s.name == weight): sp.Eq(n[t], _HOURS)}

    def dated(slope: sp.Expr, date: sp.Expr) -> sp.Expr:
        return slope.xreplace({pref.c: c[date], pref.n: n[date], **renamed})

    share, patience, wear, persistence, sd, level = _PARAMETERS
    u_c, u_n = utility.u_c, utility.u_n
    equal = partial(sp.Eq, evaluate=False)
    return Model(
        conditions={
            "technology": equal(z[t], persistence * z[t - 1] + e[t]),
            "output": equal(y[t], level * k[t - 1] ** share * (sp.exp(z[t]) * n[t]) ** (1 - share)),
            "rental rate": equal(r[t], share * y[t] / k[t - 1]),
            "wage": equal(w[t], (1 - share) * y[t] / n[t]),
            "resources": equal(c[t] + k[t], y[t] + (1 - wear) * k[t - 1]),
            "euler": equal(dated(u_c, t), patience * (1 + r[t + 1] - wear) * dated(u_c, t + 1)),
            "labor": equal(w[t] * dated(u_c, t), -dated(u_n, t)),
        },
        parameters=parameters,
        shocks={e: sd},
        guess=partial(_steady_state, utility, names, weight),
        targets=targets,
        report={
            "log_y": sp.log(y[t]),
            "log_c": sp.log(c[t]),
            "log_i": sp.log(k[t] - (1 - wear) * k[t - 1]),
            "log_k": sp.log(k[t]),
            "log_w": sp.log(w[t]),
            **{str(x): x[t] for x in (r, z, n)},
        },
    )


def _steady_state(
    utility: pref.Utility, names: dict[str, str], weight: str | None, p: dict[str, float]
) -> dict[str, float]:
    """Prices and ratios have formulas, which leaves one root: hours, or the weight."""
    alpha = number("alpha", p["alpha"], above=0, below=1)
    beta = number("beta", p["beta"], above=0, below=1)
    delta = number("delta", p["delta"], above=0, at_most=1)
    level = number("productivity", p["productivity"], above=0)
    number("shock_sd", p["shock_sd"], at_least=0)
    rental = 1 / beta - 1 + delta
    capital = (alpha * level / rental) ** (1 / (1 - alpha))  # these four are per hour
    output = level * capital**alpha
    wage, goods = (1 - alpha) * output, output - delta * capital
    if any(p[names[s.name]] != value for s, value in utility.parameters.items()):
        utility = utility.with_parameters(**{own: p[name] for own, name in names.items()})

    def gap(values: dict[sp.Symbol, Any], hours: Array) -> Array:
        _, u_c, u_n = evaluate(utility.expression, values, goods * hours, hours, 3)
        with np.errstate(all="ignore"):
            return np.asarray(np.log(-u_n / (wage * u_c)))

    calibrated = {}
    if weight is None:
        half = np.array(utility.endowment / 2)
        if not np.isnan(utility._evaluate(goods * half, half, 1)) and np.isnan(
            gap(utility.parameters, half)
        ):
            utility._require_well_behaved(goods * half, half)  # says which sign is wrong
        odds = _root(
            lambda x: gap(utility.parameters, utility.endowment * expit(x.clip(max=36))), "hours"
        )
        hours = float(utility.endowment * expit(odds))
    else:
        hours = number("hours", p["hours"], above=0, below=utility.endowment)
        is_share = any(str(s) == weight and high == 1 for s, (_, high) in utility._where.items())
        value = expit if is_share else np.exp

        def gap_at(x: Array) -> Array:
            values = {s: value(x) if s.name == weight else v for s, v in utility.parameters.items()}
            return gap(values, np.full_like(x, hours))

        calibrated[names[weight]] = best = float(value(_root(gap_at, weight)))
        utility = utility.with_parameters(**{weight: best})
    utility._require_well_behaved(goods * hours, hours)
    scaled = {"c": goods * hours, "k": capital * hours, "y": output * hours}
    return {**scaled, "n": hours, "w": wage, "r": rental, **calibrated}


def _root(gap: Callable[[Array], Array], unknown: str) -> float:
    """Scan ever more finely, since the gap may be defined on only part of the line."""
    # A weight can lie anywhere in floating point: it offsets a power of hours, or the units.
    far = np.geomspace(36, 700, 300)[1:]
    grid = np.r_[-far[::-1], np.linspace(-36, 36, 721), far]
    for _ in range(3):
        gaps = gap(grid)
        crossings = np.flatnonzero(np.sign(gaps[:-1]) * np.sign(gaps[1:]) <= 0)
        # Far out, an infinite gap is an overflow, and its sign cannot be trusted.
        near, finite = abs(grid[crossings]) <= 36, np.isfinite(gaps)
        crossings = np.r_[crossings[near], crossings[finite[crossings] & finite[crossings + 1]]]
        if not crossings.size:
            undefined = "is not defined, not positive, or beyond floating point"
            side = "is below the wage" if (gaps < 0).any() else "is above the wage"
            problem = side if np.isfinite(gaps).any() else undefined
            raise NoSteadyStateError(
                f"No steady state: the condition 'labor' cannot hold, since the marginal rate of "
                f"substitution {problem} at every value of {unknown} tried. Change the weight on "
                "leisure, calibrate it with hours=, or fit productivity to the utility's units."
            )
        (low, high), (before, after) = (x[crossings[0] : crossings[0] + 2] for x in (grid, gaps))
        grid = np.linspace(low, high, 481)
    return float(low + (high - low) * before / (before - after))
