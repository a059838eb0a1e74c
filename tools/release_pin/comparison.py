"""How a result differs from its record.

A result may gain fields, keys, columns, and rows that are labeled by names. It may not gain rows
that are labeled by dates or numbers: a longer sample is other data.
"""

from ast import literal_eval
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from release_pin.values import Record, part, shallow


@dataclass(frozen=True, kw_only=True)
class Tolerance:
    rtol: float = 0
    atol: float = 0

    def agree(self, old: Any, new: Any) -> bool:
        if isinstance(old, list) and isinstance(new, list):
            return len(old) == len(new) and all(map(self.agree, old, new))
        if isinstance(old, float) and isinstance(new, float):
            return abs(new - old) <= self.atol + self.rtol * abs(old)
        return type(old) is type(new) and bool(old == new)


def differences(
    old: Record, value: Any, tolerance: Tolerance, path: str = "", free: Collection[str] = ()
) -> Iterator[str]:
    """The fields in ``free``, as in ``Verdict.evidence``, must keep their kind alone."""
    new = shallow(value)
    if old["kind"] not in [new["kind"], *(base.__name__ for base in type(value).__mro__)]:
        yield f"{path}: the type was {old['kind']}, and is {new['kind']}"
    elif "index" in old:
        yield from _in_table(old, new, tolerance, path)
    else:
        yield from _in_entries(old, new, tolerance, path)
        for key, inner in old.get("parts", {}).items():
            try:
                found = part(value, key)
            except (AttributeError, LookupError):
                yield f"{path}.{key} is gone"
                continue
            kept = {"kind": inner["kind"]} if f"{old['kind']}.{key}" in free else inner
            yield from differences(kept, found, tolerance, f"{path}.{key}", free)


def _in_table(old: Record, new: Record, tolerance: Tolerance, path: str) -> Iterator[str]:
    labels, now = old["index"]["values"], new["index"]["values"]
    rows = list(range(len(now)))
    if labels and all(map(_is_name, labels)):
        released = set(map(str, labels))
        rows = [row for row in rows if str(now[row]) in released]
        if lost := released - set(map(str, now)):
            yield f"{path} has lost the rows {sorted(lost)[:5]}"
            return

    def released_rows(column: Record) -> Record:
        return column | {"values": [column["values"][row] for row in rows]}

    index = released_rows(new["index"])
    if changed := list(_in_entries(old["index"], index, tolerance, f"{path}.index")):
        yield from changed
    elif old["kind"] == "Series":
        yield from _in_entries(old, released_rows(new), tolerance, path, labels)
    else:
        yield from _in_entries(old, new, tolerance, path)
        columns = {
            _as_released(name, old["columns"], tolerance): column
            for name, column in new["columns"].items()
        }
        kept = [name for name in columns if name in old["columns"]]
        if kept != list(old["columns"]):
            yield f"{path} had the columns {list(old['columns'])}, and of them has {kept}"
        for name in kept:
            column = released_rows(columns[name])
            yield from _in_entries(
                old["columns"][name], column, tolerance, f"{path}[{name}]", labels
            )


def _in_entries(
    old: Record, new: Record, tolerance: Tolerance, path: str, labels: list[Any] | None = None
) -> Iterator[str]:
    for key in ("name", "names", "headings", "dtype", "shape", "length", "value"):
        if key in old and not tolerance.agree(old[key], new.get(key)):
            yield f"{path}: the {key} was {old[key]!r}, and is {new.get(key)!r}"
    before, after = old.get("values", []), new.get("values", [])
    if "values" in old and len(before) != len(after):
        yield f"{path} had {len(before)} entries, and has {len(after)}"
    elif wrong := [i for i, entry in enumerate(before) if not tolerance.agree(entry, after[i])]:
        first = wrong[0]
        place = labels[first] if labels else first
        yield (
            f"{path} differs in {len(wrong)} of {len(before)} entries: at "
            f"{place} it was {before[first]!r}, and is {after[first]!r}"
        )


def _as_released(label: str, released: Collection[str], tolerance: Tolerance) -> str:
    """A column's label may be an estimate, such as the growth rate of a regime."""
    if label in released:
        return label
    same = (old for old in released if tolerance.agree(literal_eval(old), literal_eval(label)))
    return next(same, label)


def _is_name(label: Any) -> bool:
    if isinstance(label, list):
        return any(map(_is_name, label)) and all(isinstance(level, str) for level in label)
    return isinstance(label, str) and label[:1].isalpha()
