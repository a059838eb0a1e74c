"""Identification by sign restrictions, which leaves a set of impact matrices."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from labormacro._arguments import Array, Seed, generator, one_of
from labormacro._display import Tabular
from labormacro._limits import count, require_room
from labormacro._progress import blocks, working
from labormacro.timeseries import _bootstrap, _dynamics
from labormacro.timeseries._bootstrap import Bands, Errors
from labormacro.timeseries._responses import Names, Request, Statistic, positions
from labormacro.timeseries._structural import require_var
from labormacro.timeseries._var import VAR

_FEWEST_ACCEPTED = 20
# Rotations are handled in blocks of about this many numbers, to fit the processor's cache.
_BLOCK = 200_000


class _Restriction(NamedTuple):
    shock: int
    variable: int
    sign: int


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class IdentifiedSet(Tabular):
    """The rotations that :func:`sign_restrictions` accepted.

    The data cannot choose among them. Their extremes trace the identified set from the inside,
    more closely the more there are; their median also reflects the uniform draw.

    >>> market = VAR(coefficients=np.zeros((2, 2)), covariance=np.eye(2), names=["price", "sales"])
    >>> found = sign_restrictions(market, {"demand": {"price": +1, "sales": +1}})
    >>> found.to_frame().loc["demand", "price"].round(1).to_dict()  # a quarter of the unit circle
    {'min': 0.0, 'median': 0.7, 'max': 1.0}
    """

    model: VAR
    """The VAR that was identified."""
    impacts: Array
    """The accepted impulse vectors, shaped (accepted, variables, shocks)."""
    _rotations: Array
    _restrictions: list[_Restriction]
    _window: Request

    @property
    def tries(self) -> int:
        """The number of rotations drawn."""
        return len(self._rotations)

    @property
    def accepted(self) -> int:
        """The number that met every restriction."""
        return len(self.impacts)

    def responses(self, horizon: int, *, cumulate: Names = ()) -> pd.DataFrame:
        """The ``["min"]``, ``["median"]`` and ``["max"]`` of :meth:`Identified.responses`."""
        return self._summary(self._request("responses", horizon, cumulate))

    def variance_shares(self, horizon: int, *, cumulate: Names = ()) -> pd.DataFrame:
        """The ``["min"]``, ``["median"]`` and ``["max"]`` of :meth:`Identified.variance_shares`."""
        return self._summary(self._request("variance_shares", horizon, cumulate))

    @working("Bootstrapping")
    def bands(
        self,
        horizon: int,
        *,
        statistic: Statistic = "responses",
        cumulate: Names = (),
        coverage: float = 0.9,
        draws: int = 1000,
        errors: Errors = "resampled",
        seed: Seed = 0,
    ) -> Bands:
        """Bootstrap bands around the whole set, with the arguments of :meth:`Identified.bands`.

        The same rotations are tried on each sample. The lower edge is a low percentile of the
        set's minimum, and the upper edge a high percentile of its maximum. Samples in which no
        rotation passes are discarded and counted.
        """
        request = self._request(statistic, horizon, cumulate)
        draws, coverage = _bootstrap.checked_draws(draws, coverage, request)
        require_room(draws, self.model.coefficients.size, draws=draws)
        samples = [
            sample
            for block in _bootstrap.refit(self.model, draws, errors, seed)
            for sample in zip(*block, strict=True)
        ]
        ends = []
        for block in blocks(draws, _BLOCK * 20 // self._rotations.size, "Trying the rotations"):
            coefficients, covariances = map(np.array, zip(*samples[block], strict=True))
            factors = _bootstrap.cholesky_factors(covariances)
            windows = self._window.paths(coefficients, factors)
            for window, paths in zip(windows, request.paths(coefficients, factors), strict=True):
                if len(kept := _accept(window, self._rotations, self._restrictions)):
                    ends.append(_extremes(request, paths, kept))
        reason = "no rotation meets the signs, so raise tries or relax them"
        _bootstrap.require_enough(len(ends), draws, coverage, reason)
        minima, maxima = zip(*ends, strict=True)
        return Bands(
            lower=request.table(np.quantile(minima, (1 - coverage) / 2, axis=0)),
            upper=request.table(np.quantile(maxima, (1 + coverage) / 2, axis=0)),
            coverage=coverage,
            draws=len(ends),
            discarded=draws - len(ends),
        )

    def to_frame(self) -> pd.DataFrame:
        """The range and the median of the impact responses."""
        impact = self.responses(0)
        return pd.DataFrame({key: impact[key].iloc[0] for key in ("min", "median", "max")})

    def _note(self) -> str:
        return f"Impact responses over the {self.accepted:,} of {self.tries:,} rotations accepted."

    def _request(self, statistic: Statistic, horizon: int, cumulate: Names) -> Request:
        return Request(statistic, horizon, cumulate, self.model.names, self._window.shocks)

    @working("Tracing responses")
    def _summary(self, request: Request) -> pd.DataFrame:
        factor = self.model._cholesky()
        paths = request.paths(self.model.coefficients, factor)
        rotations = _dynamics.triangular_inverse(factor) @ self.impacts
        require_room(self.accepted, request.size, horizon=request.horizon, tries=self.tries)
        values = request.measure(_rotate(paths, rotations), complete=paths)
        parts = zip(("min", "median", "max"), _bootstrap.quantile(values, [0, 0.5, 1]), strict=True)
        return pd.concat({key: request.table(part) for key, part in parts}, axis="columns")


@working("Drawing rotations")
def sign_restrictions(
    model: VAR,
    signs: Mapping[Hashable, Mapping[Hashable, int]],
    *,
    through: int = 0,
    cumulate: Names = (),
    tries: int = 10_000,
    seed: Seed = 0,
) -> IdentifiedSet:
    r"""Draw rotations uniformly, and keep those whose responses have the given signs.

    Each candidate is :math:`A = PQ`, where :math:`PP' = \Sigma` and :math:`Q` is orthogonal.
    A shock whose responses all have the opposite signs is kept with its sign reversed. If fewer
    than 20 rotations pass, the error names the restriction that removes the largest share.

    Parameters
    ----------
    signs
        For each shock to identify, ``+1`` or ``-1`` for each variable that it restricts.
    through
        The signs must hold from impact (0) through this horizon.
    cumulate
        Growth rates whose levels the signs refer to.

    Examples
    --------
    >>> market = VAR(coefficients=np.zeros((2, 2)), covariance=np.eye(2), names=["price", "sales"])
    >>> found = sign_restrictions(market, {"supply": {"price": -1, "sales": +1}})
    >>> round(found.accepted / found.tries, 1)
    0.5
    """
    from scipy.stats import ortho_group  # slow to import, and needed only here

    names = require_var(model).names
    restrictions = _parse(signs, model)
    through = count("through", through, minimum=0)
    tries = count("tries", tries, minimum=_FEWEST_ACCEPTED)
    window = Request("responses", through, cumulate, names, list(signs))
    m, rng = len(names), generator(seed)
    require_room(tries, m, len(signs), tries=tries)
    rotations = np.empty((tries, m, len(signs)))
    for block in blocks(tries, _BLOCK // m**2, "Drawing rotations"):
        drawn = ortho_group.rvs(m, block.stop - block.start, rng).reshape(-1, m, m)
        rotations[block] = drawn[..., : len(signs)]
    factor = model._cholesky()
    paths = window.paths(model.coefficients, factor)
    kept = _accept(paths, rotations, restrictions)
    if len(kept) < _FEWEST_ACCEPTED:
        raise ValueError(_diagnosis(paths, rotations, restrictions, window))
    return IdentifiedSet(
        model=model,
        impacts=factor @ kept,
        _rotations=rotations,
        _restrictions=restrictions,
        _window=window,
    )


def _parse(signs: Mapping[Hashable, Mapping[Hashable, int]], model: VAR) -> list[_Restriction]:
    patterns = list(signs.values()) if isinstance(signs, Mapping) else []
    nested = all(isinstance(pattern, Mapping) and pattern for pattern in patterns)
    if not (nested and 1 <= len(patterns) <= len(model.names)):
        raise ValueError(
            f"signs={signs!r} must name 1 to {len(model.names)} shocks, each with its signs, "
            f"as in {{'demand': {{{model.names[0]!r}: +1}}}}."
        )
    restrictions = []
    for column, (shock, pattern) in enumerate(signs.items()):
        for variable, sign in pattern.items():
            one_of(f"signs[{shock!r}][{variable!r}]", sign, (1, -1))
            row = positions("signs", [variable], model.names)[0]
            restrictions.append(_Restriction(column, row, int(sign)))
    return restrictions


def _rotate(paths: Array, rotations: Array) -> Array:
    """``paths @ rotation`` for every rotation, as one matrix product."""
    return np.moveaxis(np.tensordot(paths, rotations, axes=(2, 1)), 2, 0)


def _extremes(request: Request, paths: Array, rotations: Array) -> tuple[Array, Array]:
    """The least and the greatest value of the statistic over ``rotations``."""
    lowest, highest = [], []
    for block in blocks(len(rotations), _BLOCK // paths[..., 0].size, "Rotating"):
        values = request.measure(_rotate(paths, rotations[block]), complete=paths)
        lowest.append(values.min(axis=0))
        highest.append(values.max(axis=0))
    return np.min(lowest, axis=0), np.max(highest, axis=0)


def _accept(paths: Array, rotations: Array, restrictions: list[_Restriction]) -> Array:
    """The rotations that pass, with each shock turned the right way up."""
    size = _BLOCK // (len(paths) * max(len(restrictions), 1) + rotations[0].size)
    parts = blocks(len(rotations), size, "Trying the rotations")
    return np.concatenate([_accept_block(paths, rotations[part], restrictions) for part in parts])


def _accept_block(paths: Array, rotations: Array, restrictions: list[_Restriction]) -> Array:
    for shock in range(rotations.shape[2]):
        rows = [r.sign * paths[:, r.variable] for r in restrictions if r.shock == shock]
        if rows:
            signed = np.vstack(rows) @ rotations[:, :, shock].T
            upright: NDArray[np.bool_] = signed.min(axis=0) > 0
            keep = upright | (signed.max(axis=0) < 0)
            rotations = rotations[keep]
            rotations[~upright[keep], :, shock] *= -1
    return rotations


def _diagnosis(
    paths: Array, rotations: Array, restrictions: list[_Restriction], window: Request
) -> str:
    left = np.array(
        [len(_accept(paths, rotations, restrictions[:n])) for n in range(len(restrictions) + 1)]
    )
    worst = int(np.argmin(left[1:] / np.maximum(left[:-1], 1)))
    shock, variable, sign = restrictions[worst]
    return (
        f"Only {left[-1]} of tries={len(rotations):,} rotations were accepted, and "
        f"{_FEWEST_ACCEPTED} are needed. The restriction that {window.shocks[shock]!r} "
        f"{'raises' if sign > 0 else 'lowers'} {window.variables[variable]!r} through horizon "
        f"{window.horizon} leaves {left[worst + 1]:,} of the {left[worst]:,} that meet those "
        "before it. Relax it, or raise tries."
    )
