"""Move the inputs of each search by about as much as another machine's rounding would."""

import inspect
import pkgutil
from collections import Counter
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.optimize

from labormacro.data._shipped import FOLDER

SIZE = 1e-14

SCIPY_SEARCHES = (
    "bisect brent brenth brentq fixed_point fminbound fsolve least_squares minimize "
    "minimize_scalar newton ridder root root_scalar toms748"
)
"""Each takes its function first."""

LIBRARY_SEARCHES = {
    "lifecycle": "solve one_period fit_euler fit_mrs fit_probit",
    "lifecycle:ParticipationModel": "__init__",
    "macro": "rbc living_standard",
    "macro:Model": "__init__ with_parameters solve_globally",
    "macro:LivingStandard": "solve",
    "preferences": "fit_crra fit_ellipse match_ellipse",
    "taxes": "best_hours fit hours_distribution participation reform",
    "timeseries": "count_breaks find_breaks fit_regimes",
}


class Nudge:
    """Multiplies each real number by a factor within ``SIZE`` of one.

    As with rounding, the factor depends on the number (and here on the seed) and not on the order
    of the calls, so equal numbers stay equal. Whole numbers are exact on any machine, and stay.
    """

    def __init__(self, seed: int) -> None:
        self._salt = np.random.SeedSequence(seed).generate_state(1, np.uint64)
        self.calls: Counter[str] = Counter()

    def __call__(self, value: Any) -> Any:
        if isinstance(value, float):
            return type(value)(self._array(np.array([value]))[0])
        if isinstance(value, np.ndarray) and value.dtype == np.float64:
            return self._array(value.ravel()).reshape(value.shape)
        if isinstance(value, pd.Series) and value.dtype == np.float64:
            return pd.Series(self(value.to_numpy()), index=value.index, name=value.name)
        if isinstance(value, pd.DataFrame):
            table = value.copy()
            for position in np.flatnonzero(table.dtypes == np.float64):
                table.isetitem(position, self(table.iloc[:, position].to_numpy()))
            return table
        if type(value) in (list, tuple):
            return type(value)(map(self, value))
        if type(value) is dict:
            return {key: self(entry) for key, entry in value.items()}
        return value

    def _array(self, x: np.ndarray) -> np.ndarray:
        bits = x.view(np.uint64) ^ self._salt
        for _ in range(2):  # multiplying and shifting spreads each bit over the others
            bits = (bits ^ bits >> 31) * 0x9E3779B97F4A7C15
        with np.errstate(all="ignore"):
            return np.where(x == np.rint(x), x, x * (1 + SIZE * (bits / 2.0**63 - 1)))

    def install(self) -> None:
        """Replace the searches and the data's reader, for the rest of this process."""
        pd.read_csv = self._reader(pd.read_csv)
        for name in SCIPY_SEARCHES.split():
            setattr(scipy.optimize, name, self._scipy_search(getattr(scipy.optimize, name)))
        for path, names in LIBRARY_SEARCHES.items():
            owner = pkgutil.resolve_name(f"labormacro.{path}")
            for name in names.split():
                setattr(owner, name, self._library_search(getattr(owner, name)))

    def _reader(self, read: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(read)
        def nudged(file: Any, *args: Any, **options: Any) -> Any:
            table = read(file, *args, **options)
            # The subfolder of published numbers holds no input to a search.
            if not isinstance(file, str | Path) or Path(file).parent != FOLDER:
                return table
            self.calls["data sets"] += 1
            return self(table)

        return nudged

    def _scipy_search(self, search: Callable[..., Any]) -> Callable[..., Any]:
        signature = inspect.signature(search)
        first = next(iter(signature.parameters))

        @wraps(search)
        def nudged(*args: Any, **options: Any) -> Any:
            self.calls["SciPy's searches"] += 1
            call = signature.bind(*args, **options)
            given, function = call.arguments, call.arguments[first]
            given[first] = lambda *point, **named: self(function(*point, **named))
            given.update(
                {key: self(given[key]) for key in ("x0", "a", "b", "bracket") & given.keys()}
            )
            return search(*call.args, **call.kwargs)

        return nudged

    def _library_search(self, search: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(search)
        def nudged(*args: Any, **options: Any) -> Any:
            self.calls["the library's searches"] += 1
            return search(*self(args), **self(options))

        return nudged
