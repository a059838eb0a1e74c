"""How results show themselves, and how they hand out their tables and arrays."""

from abc import ABC, abstractmethod
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

# A larger array is too slow to copy on every use, as in a loop over its rows.
_MOST_COPIED = 250_000


def _lent(value: Any) -> Any:
    """A copy, which pandas makes only when it is written to; or a read-only view."""
    if isinstance(value, np.ndarray):
        if value.flags.writeable and value.size <= _MOST_COPIED:
            return value.copy(order="K")
        view = value.view()
        view.flags.writeable = False
        return view
    if isinstance(value, (pd.Series, pd.DataFrame, pd.Index)):
        return value.copy(deep=False)
    return value.copy() if isinstance(value, (dict, list)) else value


class Tabular(ABC):
    """A result that displays as a table with a line of explanation under it.

    Nothing that is done to a table or an array taken from its public fields can change it.
    """

    if not TYPE_CHECKING:  # or mypy would accept any attribute

        def __getattribute__(self, name: str) -> Any:
            value = super().__getattribute__(name)
            return _lent(value) if name[0] != "_" and name in vars(self) else value

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The table that a notebook shows, unrounded."""

    @abstractmethod
    def _note(self) -> str:
        """What the table holds, and how accurate it is."""

    def _format(self, number: float) -> str:
        return f"{number:.3f}" if number == 0 or 1e-3 <= abs(number) < 1e6 else f"{number:.2e}"

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(float_format=self._format, border=0, max_rows=60)
        note = escape(self._note())
        classes = f"labormacro-result labormacro-{type(self).__name__.lower()} tex2jax_ignore"
        return f'<div class="{classes}">{table}<p>{note}</p></div>'

    def __repr__(self) -> str:
        table = self.to_frame().to_string(float_format=self._format, max_rows=60)
        return f"{table}\n{self._note()}"
