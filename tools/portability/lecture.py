"""Run a lecture's code in this process, and note each number in its prose and each failure."""

import ast
import re
import traceback
import warnings
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from io import StringIO
from typing import Any

import matplotlib.pyplot as plt
from pandas.io.formats.style import Styler

from book_build.record import Step, located_steps
from labormacro.checks import Verdict
from labormacro.cli._book.contents import Page

MARGIN = 1e-11
"""A number this near to printing differently, in proportion or beside zero, prints by luck."""


@dataclass
class Outcome:
    values: list[str] = field(default_factory=list)
    """Those of the prose, in order."""
    shown: dict[str, str] = field(default_factory=dict)
    """What each cell displays or prints, by its place. Figures and checks are left out."""
    faults: list[str] = field(default_factory=list)


def run(page: Page) -> Outcome:
    """A false claim is noted and the run goes on. Any other error, or a warning, ends it."""
    outcome, file = Outcome(), f"chapters/{page.path.name}"
    names: dict[str, Any] = {"__name__": "__main__", "display": _display}
    plt.switch_backend("agg")
    plt.show = lambda *args, **options: plt.close("all")  # drawing is slow, and no digit needs it
    with warnings.catch_warnings(action="error"):
        try:
            for step in located_steps(page):
                (_evaluate if step.in_prose else _execute)(step, file, names, outcome)
        except Exception as error:
            outcome.faults.append(f"{_describe(error, file, step.line)} The run stopped here.")
    return outcome


def _display(*results: Any) -> None:
    for result in results:
        if isinstance(result, Styler):
            print(result.to_string())
        elif result is not None and not isinstance(result, Verdict):
            print(re.sub(r" at 0x\w+", "", repr(result)))


def _execute(step: Step, file: str, names: dict[str, Any], outcome: Outcome) -> None:
    statements = ast.increment_lineno(ast.parse(step.source), step.line - 1).body
    with redirect_stdout(StringIO()) as output:
        for statement in statements:
            try:
                if statement is statements[-1] and isinstance(statement, ast.Expr):
                    _display(eval(compile(ast.Expression(statement.value), file, "eval"), names))
                else:
                    exec(compile(ast.Module([statement], []), file, "exec"), names)
            except AssertionError as error:
                claim = f" {ast.unparse(statement)}" if isinstance(statement, ast.Assert) else ""
                outcome.faults.append(_describe(error, file, statement.lineno) + claim)
    outcome.shown[f"{file}:{step.line}"] = output.getvalue()


def _evaluate(step: Step, file: str, names: dict[str, Any], outcome: Outcome) -> None:
    def watched(value: Any, style: str) -> Any:
        if isinstance(value, float) and len(texts := neighboring_texts(value, style)) > 1:
            outcome.faults.append(
                f"{file}:{step.line}: {step.source} rounds {float(value)!r}, "
                f"which could print as {' or as '.join(texts)}."
            )
        return value

    tree = ast.parse(step.source.strip(), mode="eval")
    for node in list(ast.walk(tree)):
        if isinstance(node, ast.FormattedValue):
            arguments = [node.value, node.format_spec or ast.Constant("")]
            node.value = ast.Call(ast.Name("_watched", ast.Load()), arguments, [])
    code = compile(ast.fix_missing_locations(tree), "<prose>", "eval")
    value = watched(eval(code, names | {"_watched": watched}), "")
    outcome.values.append(str(value) if isinstance(value, str) else repr(value))


def neighboring_texts(value: float, style: str) -> list[str]:
    """How ``value`` could print, if rounding had moved it."""
    if not style and value == round(value, 6):  # typed or rounded, and printed as it is
        return [str(value)]
    reach = MARGIN * abs(value) + MARGIN / 1000
    return list(dict.fromkeys(format(value + step, style) for step in (-reach, reach)))


def _describe(error: Exception, file: str, line: int) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [line, *(frame.lineno for frame in frames if frame.filename == file)]
    return f"{file}:{lines[-1]}: {type(error).__name__}: {error}".rstrip()
