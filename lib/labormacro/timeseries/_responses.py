"""Responses and variance shares of identified shocks, as arrays and as labeled tables."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from labormacro._arguments import Array, listed, one_of
from labormacro._limits import count, require_room
from labormacro.timeseries import _dynamics

Statistic = Literal["responses", "variance_shares"]
Names = Hashable | Sequence[Hashable]


def positions(argument: str, chosen: Names, names: Sequence[Hashable]) -> list[int]:
    """Where each of ``chosen``, one name or several, stands among ``names``."""
    several = list(chosen) if pd.api.types.is_list_like(chosen) else [chosen]  # type: ignore[arg-type]
    for name in several:
        if name not in names:
            raise ValueError(
                f"{argument} names {name!r}, which is not in the VAR. Choose from {listed(names)}."
            )
    return [names.index(name) for name in several]


@dataclass(frozen=True)
class Request:
    """A statistic that a user has asked for."""

    statistic: Statistic
    horizon: int
    cumulate: Names
    variables: Sequence[Hashable]
    shocks: Sequence[Hashable]

    def __post_init__(self) -> None:
        one_of("statistic", self.statistic, ("responses", "variance_shares"))
        object.__setattr__(self, "horizon", count("horizon", self.horizon, minimum=self._first))
        require_room(self.size, horizon=self.horizon)
        positions("cumulate", self.cumulate, self.variables)

    @property
    def _first(self) -> int:
        # The one-period forecast error is the impact response, so shares count from one.
        return 0 if self.statistic == "responses" else 1

    @property
    def size(self) -> int:
        """The numbers in one sample's responses to every shock."""
        return (self.horizon + 1) * len(self.variables) ** 2

    def paths(self, coefficients: Array, impact: Array) -> Array:
        """Responses to ``impact``, summed over time for the variables to cumulate."""
        paths = _dynamics.responses(coefficients, impact, self.horizon - self._first)
        rows = positions("cumulate", self.cumulate, self.variables)
        paths[..., rows, :] = paths[..., rows, :].cumsum(axis=-3)
        return paths

    def measure(self, paths: Array, *, complete: Array) -> Array:
        """The statistic for ``paths``, given the paths of a ``complete`` set of shocks."""
        if self.statistic == "responses":
            return paths
        total = np.sum(complete**2, axis=-1, keepdims=True).cumsum(axis=-3)
        return np.asarray(np.cumsum(paths**2, axis=-3) / total)

    def table(self, values: Array) -> pd.DataFrame:
        """Label an array shaped (horizons, variables, shocks)."""
        return pd.DataFrame(
            values.swapaxes(1, 2).reshape(len(values), -1),
            index=pd.RangeIndex(self._first, self.horizon + 1, name="horizon"),
            columns=pd.MultiIndex.from_product(
                [self.shocks, self.variables], names=["shock", "variable"]
            ),
        )
