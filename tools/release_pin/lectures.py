"""Run a released lecture on today's package, and compare the numbers in its prose."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from release_pin.copies import Copy, today

_EXECUTE = "from nbclient.cli import main; main()"


class Run(NamedTuple):
    numbers: list[tuple[str, str]]
    """Each expression in the prose, with the text that it puts there."""
    errors: dict[str, str]
    """Which step raised what, with the message and the code."""


def execute(file: Path, copy: Copy | None = None, *options: str) -> Any:
    """Run a notebook in its own folder, and return it with its outputs."""
    arguments = ["-c", _EXECUTE, "--inplace", "--timeout=900", *options]
    (copy or today()).python(*arguments, file, cwd=file.parent)
    return nbformat.read(file, 4)


def run(steps: list[tuple[bool, str]], copy: Copy, scratch: Path) -> Run:
    file = scratch / "lecture.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(code) for _, code in steps]), file)
    cells, found = execute(file, copy, "--allow-errors").cells, Run([], {})
    for number, ((in_prose, code), cell) in enumerate(zip(steps, cells, strict=True), 1):
        if error := next((x for x in cell.outputs if x.output_type == "error"), None):
            found.errors[f"Step {number} raises {error.ename}"] = f"{error.evalue}\n{code}"
        if in_prose:
            text = "an error" if error else cell.outputs[-1].data["text/plain"]
            found.numbers.append((code, re.sub(r"""^(['"])(.*)\1$""", r"\2", text)))
    return found


def breaks(
    ours: Run, control: Callable[[], Run], printed: list[str], exceptions: list[dict[str, str]]
) -> list[str]:
    """What goes wrong on today's package, and not in a ``control`` run on the release's own.

    A few released cells depend on the processor's rounding, whichever package they run on.
    """

    def faults(found: Run) -> dict[str, str]:
        return found.errors | dict.fromkeys(changed_numbers(printed, found.numbers, exceptions), "")

    if not (found := faults(ours)):
        return []
    # A listed exception is today's doing, so the control can excuse no fault in one.
    listed = tuple(entry["expression"] for entry in exceptions if "corrected" in entry)
    excused = {fault for fault in faults(control()) if not fault.startswith(listed)}
    return [f"{fault} {detail}".strip() for fault, detail in found.items() if fault not in excused]


def changed_numbers(
    printed: list[str], found: list[tuple[str, str]], exceptions: list[dict[str, str]]
) -> Iterator[str]:
    """An exception lets an expression print any number, or else the text in its ``corrected``."""
    excepted = {entry["expression"]: entry for entry in exceptions}
    for unused in set(excepted) - {code for code, _ in found}:
        yield f"{unused} has an exception, and is not in the lecture"
    for old, (code, new) in zip(printed, found, strict=True):
        if code in excepted and "corrected" not in excepted[code]:
            if not re.fullmatch(r"-?[\d,.]+%?", new):
                yield f"{code} gives {new}, which is not a number"
        elif new != (expected := excepted.get(code, {}).get("corrected", old)):
            yield f"{code} gave {expected}, and gives {new}"
