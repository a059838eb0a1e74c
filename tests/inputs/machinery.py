"""Calls whose inputs can be varied, and results laid out so that they can be compared."""

import inspect
from copy import copy
from functools import cached_property, partial
from numbers import Number

import numpy as np
import pandas as pd
import sympy as sp
from quantecon import MarkovChain


class Call:
    """A function with its inputs, any of which may be another call."""

    def __init__(self, function, /, **inputs):
        self.function, self.inputs, self.units, self.tolerance = function, inputs, (), 1e-7
        self._usual = []

    def __repr__(self):
        return self.function.__qualname__

    def given(self, **inputs):
        return Call(self.function, **self.inputs | inputs)

    def in_units(self, *groups):
        """Each group names the inputs, or their columns, that share one unit."""
        return self._with(units=groups)

    def within(self, tolerance):
        """For a search, which is only so accurate."""
        return self._with(tolerance=tolerance)

    def _with(self, **attributes):
        changed = copy(self)
        vars(changed).update(attributes)
        return changed

    def calls(self):
        inner = [x for x in self.inputs.values() if isinstance(x, Call)]
        return [self, *(call for x in inner for call in x.calls())]

    def leaves(self):
        """Every input that is data, as (call, name, value)."""
        return [
            (call, *leaf)
            for call in dict.fromkeys(self.calls())
            for name, value in call.inputs.items()
            for leaf in (value.items() if isinstance(value, dict) else [(name, value)])
        ]

    def prepare(self, change):
        """The function with its inputs in place, after ``change(call, name, value)`` to each."""

        def changed(name, value):
            if isinstance(value, Call):
                return value.run(change)
            if isinstance(value, dict):
                new = {key: change(self, key, part) for key, part in value.items()}
                return value if all(new[key] is value[key] for key in value) else new
            return change(self, name, value)

        return partial(self.function, **{x: changed(x, value) for x, value in self.inputs.items()})

    def run(self, change=lambda call, name, value: value):
        if any(change(*leaf) is not leaf[-1] for leaf in self.leaves()):
            return self.prepare(change)()
        if not self._usual:
            self._usual.append(self.prepare(change)())
        return self._usual[0]


def parts(result, path="result", within=()):
    """Every number, array and table that can be read from a result, by its path."""
    if isinstance(result, Number | np.ndarray | pd.Series | pd.DataFrame):
        return {path: result}
    if isinstance(result, dict):
        inner = dict(enumerate(result.values())) | {"keys": list(result)}
    elif isinstance(result, list | tuple):
        inner = dict(enumerate(result))
    elif isinstance(result, MarkovChain):
        inner = {"P": result.P, "state_values": result.state_values}
    elif isinstance(result, sp.Basic):
        return {}
    elif type(result).__module__.startswith("labormacro") and type(result) not in within:
        inner, within = _readable(result), (*within, type(result))
    else:
        return {}
    return {
        key: part
        for name, value in inner.items()
        for key, part in parts(value, f"{path}.{name}", within).items()
    }


def _readable(result):
    kinds = property | cached_property
    names = [name for name, x in inspect.getmembers(type(result)) if isinstance(x, kinds)]
    found = {}
    for name in [*getattr(result, "__dataclass_fields__", ()), *names, "to_frame"]:
        if not name.startswith("_"):
            try:
                found[name] = result.to_frame() if name == "to_frame" else getattr(result, name)
            except (AttributeError, ValueError):  # no table, or no mean with a unit root
                continue
    return found


def numbers(result):
    """Copies of the numeric :func:`parts`, with tables in the order of their rows' labels."""
    found = {}
    for path, part in parts(result).items():
        if isinstance(part, pd.Series | pd.DataFrame):
            part = pd.DataFrame(part).select_dtypes(["number", "bool"])
            part = part.sort_index() if part.index.dtype.kind == "i" else part
            found[path] = part.to_numpy(float, na_value=np.nan, copy=True)
        elif (array := np.array(part)).dtype.kind in "biufc":
            found[path] = array * 1.0
    return found


def agree(found, expected, tolerance):
    """Entry by entry, relative to the largest entry."""
    size = np.max(abs(expected), where=np.isfinite(expected), initial=0)
    return np.isclose(found, expected, rtol=0, atol=tolerance * size + 1e-13, equal_nan=True)


def assert_same(found, expected, tolerance):
    assert found.keys() == expected.keys()
    assert [x for x in found if not agree(found[x], expected[x], tolerance).all()] == []
