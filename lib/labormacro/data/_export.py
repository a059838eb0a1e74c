"""Saving a table for a paper or a spreadsheet."""

import csv
import io
import math
import re
import unicodedata
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from labormacro._arguments import one_of
from labormacro._display import Tabular
from labormacro._limits import count
from labormacro._progress import working
from labormacro._spreadsheet import as_text

_LATEX = {x: "\\" + x for x in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row, these two would be taken for options of the \\ before it.
    "[": "{[}",
    "*": "{*}",
}


class AlreadyThereError(FileExistsError, ValueError):
    pass


@working("Writing")
def write_table(
    table: pd.DataFrame | pd.Series | Tabular,
    path: str | PathLike[str],
    *,
    decimals: int = 2,
    overwrite: bool = False,
) -> Path:
    r"""Save a table, or any result that shows as one, as ``.tex`` or ``.csv``. Returns the path.

    LaTeX gets a ``tabular`` for ``\input``, rounded to ``decimals``, which needs the package
    ``booktabs``. CSV keeps every digit. Names stay text in both: LaTeX's special characters are
    escaped, and an apostrophe goes before anything that a spreadsheet would run as a formula.
    (The writers in pandas do only part of the first, and none of the second.) A file that holds
    something else is replaced only if ``overwrite`` is true.

    >>> import tempfile
    >>> table = pd.DataFrame({"sd, %": [1.234, -0.5]}, index=["R&D", "log_y"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     print(write_table(table, f"{folder}/facts.tex").read_text())
    \begin{tabular}{lr}
    \toprule
     & sd, \% \\
    \midrule
    R\&D & 1.23 \\
    log\_y & $-$0.50 \\
    \bottomrule
    \end{tabular}
    """
    decimals = count("decimals", decimals, minimum=0)
    file = Path(path).expanduser()
    one_of("The path's ending", file.suffix.lower(), [".csv", ".tex"])
    if not isinstance(table, pd.DataFrame | pd.Series | Tabular):
        raise ValueError(f"table must be a DataFrame or a Series, not a {type(table).__name__}.")
    if not file.parent.is_dir() or file.is_dir():
        raise ValueError(f"path={str(path)!r} must name a file in a folder that exists.")
    frame = table if isinstance(table, pd.DataFrame) else table.to_frame()
    content = _csv(frame) if file.suffix.lower() == ".csv" else _latex(frame, decimals)

    if overwrite and file.exists():
        # Written beside the old file first, so that a full disk cannot destroy it.
        with TemporaryDirectory(dir=file.resolve().parent) as folder:
            draft = Path(folder, file.name)
            draft.write_bytes(content)
            draft.replace(file.resolve())
        return file
    try:
        with file.open("xb") as stream:
            stream.write(content)
    except FileExistsError:
        if file.read_bytes() != content:
            raise AlreadyThereError(
                f"{file} exists and holds something else. Choose another name, or pass "
                "overwrite=True."
            ) from None
    return file


def _rows(frame: pd.DataFrame) -> tuple[list[list[object]], list[list[object]]]:
    """The rows of headings, and the rows of the body with their labels in front."""
    depth = frame.index.nlevels
    head: list[list[object]] = [
        [None] * depth + [str(x) for x in frame.columns.get_level_values(level)]
        for level in range(frame.columns.nlevels)
    ]
    head[-1][:depth] = frame.index.names
    labels = frame.index.to_frame().astype(object).to_numpy()
    cells = frame.astype(object).to_numpy()
    return head, [[*left, *right] for left, right in zip(labels, cells, strict=True)]


def _is_missing(cell: object) -> bool:
    return pd.isna(cell) is True


def _is_number(cell: object) -> bool:
    return isinstance(cell, Real) and not isinstance(cell, bool)


def _csv(frame: pd.DataFrame) -> bytes:
    text = io.StringIO()
    head, body = _rows(frame)
    # Quoted, so that a spreadsheet that splits at semicolons cannot start a cell inside a name.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        ["" if _is_missing(x) else x if _is_number(x) else as_text(str(x)) for x in row]
        for row in head + body
    )
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles accents.


def _latex(frame: pd.DataFrame, decimals: int) -> bytes:
    def line(row: list[object], labels: int) -> str:
        cells = (_latex_cell(x, decimals if i >= labels else None) for i, x in enumerate(row))
        return " & ".join(cells) + r" \\"

    head, body = _rows(frame)
    depth = frame.index.nlevels
    sides = "".join("r" if pd.api.types.is_numeric_dtype(x) else "l" for x in frame.dtypes)
    lines = [
        rf"\begin{{tabular}}{{{'l' * depth}{sides}}}",
        r"\toprule",
        *(line(row, len(row)) for row in head),
        r"\midrule",
        *(line(row, depth) for row in body),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return ("\n".join(lines) + "\n").encode()


def _latex_cell(cell: object, decimals: int | None) -> str:
    if _is_missing(cell):
        return ""
    if decimals is not None and isinstance(cell, Real) and _is_number(cell):
        digits = str(cell) if isinstance(cell, Integral) else f"{float(cell):z.{decimals}f}"
        if math.isinf(cell):
            return "$" + digits.replace("inf", r"\infty") + "$"
        return digits.replace("-", "$-$")
    text = "".join(" " if unicodedata.category(x) == "Cc" else x for x in str(cell))
    text = "".join(_LATEX.get(x, x) for x in " ".join(text.split()))
    return re.sub(r"([-!?`'])(?=[-`'])", r"\1{}", text)  # TeX would join -- into a dash.
