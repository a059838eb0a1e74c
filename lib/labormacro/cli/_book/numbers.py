"""The computed numbers in a page's prose.

A plain notebook cannot evaluate an expression inside a sentence, and running every lecture takes
minutes. So ``make numbers`` records the values in ``chapters/numbers.json``, beside a digest of the
code that gave them. A page whose code has changed since then is run again.
"""

import hashlib
import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbformat.v4 import new_code_cell, new_notebook

from labormacro.cli._book.contents import Page

_EVAL = re.compile(r"\{eval\}`([^`]+)`")


def steps(page: Page) -> list[tuple[bool, str]]:
    """The page's code in the order that it runs, with True for each expression in the prose."""
    found = []
    for cell in page.cells:
        if cell.cell_type == "code":
            found.append((False, cell.source))
        else:
            found += [(True, code.replace("\n", " ")) for code in _EVAL.findall(cell.source)]
    return found


def recorded(page: Page, *, even_if_stale: bool = False) -> list[str] | None:
    if not any(in_prose for in_prose, _ in steps(page)):
        return []
    entry = _read(_file(page)).get(page.name, {})
    return entry.get("values") if even_if_stale or entry.get("code") == _digest(page) else None


def record(values: dict[Page, list[str]]) -> None:
    entries = {
        page.name: {"code": _digest(page), "values": numbers}
        for page, numbers in values.items()
        if numbers
    }
    if entries and entries != _read(file := _file(next(iter(values)))):
        text = json.dumps(entries, indent=1, ensure_ascii=False)
        file.write_text(f"{text}\n", encoding="utf-8", newline="\n")


def computed(page: Page) -> list[str]:
    from nbclient import execute
    from nbclient.exceptions import CellExecutionError

    code = steps(page)
    notebook = new_notebook(cells=[new_code_cell(source) for _, source in code])
    with TemporaryDirectory() as folder:
        try:
            execute(notebook, cwd=folder)
        except CellExecutionError as error:
            raise ValueError(f"{page.path.name} does not run: {error}") from error
    return [
        re.sub(r"""^(['"])(.*)\1$""", r"\2", cell.outputs[-1].data["text/plain"])
        for (in_prose, _), cell in zip(code, notebook.cells, strict=True)
        if in_prose
    ]


def _digest(page: Page) -> str:
    return hashlib.sha256(json.dumps(steps(page)).encode()).hexdigest()[:16]


def _file(page: Page) -> Path:
    return page.path.with_name("numbers.json")


def _read(file: Path) -> dict[str, Any]:
    return json.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}
