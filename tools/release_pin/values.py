"""A result as JSON, with its labels and types."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import sympy

from release_pin import interface

Record = dict[str, Any]
TABLE = "to_frame()"
"""A result's table is recorded as if it were one more field."""


def shallow(value: Any) -> Record:
    """The kind of a value and its data, but not the parts that are values in their own right."""
    match value:
        case pd.DataFrame():
            columns = {
                repr(_plain(label)): _entries(value.iloc[:, place])
                for place, label in enumerate(value.columns)
            }
            headings = _plain(value.columns.names)
            index = _index(value.index)
            return {"kind": "DataFrame", "index": index, "headings": headings, "columns": columns}
        case pd.Series():
            index, name = _index(value.index), _plain(value.name)
            return {"kind": "Series", "name": name, "index": index, **_entries(value)}
        case pd.Index():
            return {"kind": "Index", **_index(value)}
        case np.ndarray():
            return {"kind": "array", "shape": list(value.shape), **_entries(value.ravel())}
        case sympy.Basic():  # written out, so that no private function is named
            return {"kind": "SymPy", "value": sympy.srepr(value.doit())}
        case None | bool() | int() | float() | complex() | str() | np.generic() | pd.Period():
            plain = value.item() if isinstance(value, np.generic) else value
            return {"kind": type(plain).__name__, "value": _plain(plain)}
        case list() | tuple():
            return {"kind": "list" if isinstance(value, list) else "tuple", "length": len(value)}
        case Mapping():
            return {"kind": "mapping"}
    return {"kind": type(value).__name__}


def part(value: Any, key: str) -> Any:
    if isinstance(value, list | tuple):
        return value[int(key)]
    if isinstance(value, Mapping):
        return {_key(name): entry for name, entry in value.items()}[key]
    found = value.to_frame() if key == TABLE else getattr(value, key)
    # A field declared as a float may hold the whole number that it was given.
    declared = getattr(value, "__dataclass_fields__", {}).get(key)
    is_float = declared is not None and declared.type in (float, "float")
    return float(found) if is_float and type(found) is int else found


def record(value: Any, note: Callable[[Any, str], None] = lambda owner, member: None) -> Record:
    """``note`` hears of each member of a result that is read."""
    found, parts = shallow(value), {}
    for key in _keys(value):
        try:
            inner = part(value, key)
        except ValueError:  # A property may refuse, as the mean does where there is a unit root.
            continue
        note(value, key.removesuffix("()"))
        parts[key] = record(inner, note)
    return found | ({"parts": parts} if parts else {})


def _keys(value: Any) -> list[str]:
    if isinstance(value, list | tuple):
        return [str(place) for place in range(len(value))]
    if isinstance(value, Mapping):
        return [_key(name) for name in value]
    if type(value).__name__ == "MarkovChain":
        return ["P", "state_values"]
    if isinstance(value, Exception | sympy.Basic) or not type(value).__module__.startswith(
        "labormacro"
    ):
        return []
    members = interface.members(type(value))
    keys = [name for name, entry in members.items() if entry["kind"] in ("field", "property")]
    return keys + [TABLE] * ("to_frame" in members)


def _key(key: Any) -> str:
    return f"{key:.6g}" if isinstance(key, float) else str(key)


def _index(index: pd.Index) -> Record:
    return {"names": _plain(index.names), **_entries(index)}


def _entries(entries: Any) -> Record:
    return {"dtype": str(entries.dtype), "values": _plain(entries.tolist())}


def _plain(entry: Any) -> Any:
    match entry:
        case np.generic():
            return _plain(entry.item())
        case None | bool() | int() | str():
            return entry
        case float():
            return float(f"{entry:.13g}") if math.isfinite(entry) else str(entry)
        case complex():
            return [_plain(entry.real), _plain(entry.imag)]
        case Iterable():
            return [_plain(each) for each in entry]
    return str(entry)
