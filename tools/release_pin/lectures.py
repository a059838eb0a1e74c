"""Run a released lecture on today's package, and compare the numbers in its prose."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from release_pin.copies import today

_EXECUTE = "from nbclient.cli import main; main()"


def execute(file: Path) -> Any:
    """Run a notebook in its own folder, and return it with its outputs."""
    today().python("-c", _EXECUTE, "--inplace", "--timeout=900", file, cwd=file.parent)
    return nbformat.read(file, 4)


def prose_numbers(steps: list[tuple[bool, str]], scratch: Path) -> list[tuple[str, str]]:
    """Each expression in the prose, with the text that it puts there."""
    file = scratch / "lecture.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(code) for _, code in steps]), file)
    return [
        (code, re.sub(r"""^(['"])(.*)\1$""", r"\2", cell.outputs[-1].data["text/plain"]))
        for (in_prose, code), cell in zip(steps, execute(file).cells, strict=True)
        if in_prose
    ]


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
