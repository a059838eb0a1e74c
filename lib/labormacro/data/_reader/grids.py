"""Text files, workbooks and Stata files, all as rectangles of text."""

import datetime as dt
import io
import re
import struct
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from labormacro._progress import working
from labormacro.data._reader import delimited, files
from labormacro.data._reader.encoding import decode, tidy
from labormacro.data._reader.numbers import Stored
from labormacro.data._reader.words import fold, some

Cells = NDArray[np.object_]
Indices = NDArray[np.intp]

_NOTES = re.compile(r"read ?me|meta ?data|caracteristiques|^((foot)?notes?|contents|codebook)$")
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True, kw_only=True, eq=False)
class Grid:
    """Row ``i`` of ``cells`` is the row that a spreadsheet numbers ``i + 1``."""

    cells: Cells
    lengths: Indices
    separator: str | None = None
    guessed_encoding: str | None = None

    def check_widths(self, headings: Indices, rows: Indices) -> None:
        """Refuse a row that runs past the headings: a separator inside a cell has shifted it."""
        width = self.lengths[headings].max(initial=0)
        longer = rows[(self.cells[rows, width:] != "").any(axis=1)]
        if longer.size:
            raise ValueError(
                f"Row {longer[0] + 1} has {self.lengths[longer[0]]} cells, but the headings "
                f"have {width}. Add the missing heading, or put quotation marks around any "
                f"cell that holds a {self.separator!r}."
            )


Sheet = Callable[[], Grid | pd.DataFrame]


def sheets(path: str | PathLike[str], sheet: str | None, encoding: str | None) -> dict[str, Sheet]:
    """The parts of a file that may hold its data, by name, each to be loaded when it is called."""
    found: dict[str, Sheet] = {}
    for member, raw in files.contents(path).items():
        if files.is_zip(raw) or raw.startswith(_OLD_EXCEL):
            found |= {f"{member}/{name}".lstrip("/"): load for name, load in _workbook(raw)}
        elif _STATA.match(raw):
            found[member] = partial(_stata, raw)
        else:
            found[member] = partial(_text, raw, encoding)
    if sheet is None:
        return {name: x for name, x in found.items() if not _NOTES.search(fold(name))} or found
    chosen = {name: load for name, load in found.items() if fold(name) == fold(str(sheet))}
    if not chosen:
        way = "This file has no sheets." if "" in found else f"Choose from {some(found, 40)}."
        raise ValueError(f"sheet={sheet!r} is not in the file. {way}")
    return chosen


@contextmanager
def naming(path: object) -> Iterator[None]:
    """Start every complaint about a file with its name, and show that it is being read."""
    try:
        with working("Reading"):
            yield
    except ValueError as error:
        if not isinstance(path, str | PathLike):
            raise
        kind = type(error) if isinstance(error, files.NoSuchFileError) else ValueError
        raise kind(f"{Path(path).name}: {error}") from None


def from_frame(table: pd.DataFrame) -> Grid:
    rows = table.astype(object).where(table.notna(), "").to_numpy()
    return _grid([_spelled(x) for x in row] for row in [table.columns, *rows])


def _grid(rows: Iterable[Sequence[str]]) -> Grid:
    flat: list[str] = []
    counts = []
    for row in rows:
        flat += row
        counts.append(len(row))
    lengths = np.array(counts, dtype=np.intp)
    width = int(lengths.max(initial=0))
    if width * len(lengths) > 10 * len(flat) + 10**6:
        raise ValueError(
            f"Row {lengths.argmax() + 1} has {width:,} cells and most rows have far fewer, so "
            "this is not one table. Save the table in a file of its own."
        )
    cells = np.full((len(lengths), width), "", dtype=object)
    cells[np.arange(width) < lengths[:, None]] = np.array(flat, dtype=object)
    return Grid(cells=cells, lengths=lengths)


def _text(raw: bytes, encoding: str | None) -> Grid:
    text, guess = decode(raw, encoding)
    separator, rows = delimited.split(tidy(text))
    del text
    strip = lru_cache(maxsize=2**14)(str.strip)  # so that equal cells share their memory
    grid = _grid([*map(strip, row)] for row in rows)
    return replace(grid, separator=separator, guessed_encoding=guess)


def _workbook(raw: bytes) -> Iterator[tuple[str, Sheet]]:
    def opened(step: Callable[[], Any]) -> Any:
        try:
            return step()
        except (CalamineError, *files.DAMAGE) as error:
            raise ValueError(
                f"It cannot be opened as a workbook ({error}). Download it again, or open it "
                "and save it as CSV."
            ) from None

    def load(name: str) -> Grid:
        rows = opened(lambda: book.get_sheet_by_name(name).to_python(skip_empty_area=False))
        return _grid([*map(_spelled, row)] for row in rows)

    if files.is_zip(raw):
        opened(lambda: _check_extent(raw))
    book = opened(lambda: CalamineWorkbook.from_filelike(io.BytesIO(raw)))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            yield about.name, partial(load, about.name)


def _check_extent(raw: bytes) -> None:
    """A sheet is loaded as a rectangle, so one stray cell far away could use up all memory."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            letters, last_row = set(), 0
            for cell in re.finditer(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name)):
                letters.add(cell[1])
                last_row = max(last_row, int(cell[2]))
            column = max(letters, key=lambda x: (len(x), x), default=b"")
            width = sum((letter - 64) * 26**i for i, letter in enumerate(column[::-1]))
            if width * last_row > files.LIMIT // 4:
                raise ValueError(
                    f"A sheet reaches to cell {column.decode()}{last_row}, which is too far to "
                    "load. Delete the stray cells, or copy the table to a new workbook."
                )


def _stata(raw: bytes) -> pd.DataFrame:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnicodeWarning)  # pandas falls back on Latin-1
            return pd.read_stata(io.BytesIO(raw), convert_categoricals=False, preserve_dtypes=False)
    except (ValueError, struct.error, KeyError, IndexError, OverflowError, StopIteration) as error:
        raise ValueError(
            f"It cannot be opened as a Stata file ({error}). Download it again."
        ) from None


def _spelled(value: object) -> str:
    if isinstance(value, str):
        return tidy(value).strip()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, dt.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)
