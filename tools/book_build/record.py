"""Compare the numbers in the prose with chapters/numbers.json, which only `make numbers` writes."""

import os
from dataclasses import dataclass

from sphinx.application import Sphinx
from sphinx.util import logging

from book_build.notebooks import built_numbers
from book_build.preview import previewed_page
from labormacro.cli._book import numbers
from labormacro.cli._book.contents import Page

logger = logging.getLogger(__name__)

RENEW = "If you changed the lecture, the library or the data, run `make numbers`."


@dataclass(frozen=True)
class Step:
    line: int
    source: str
    in_prose: bool


def located_steps(page: Page) -> list[Step]:
    """Each cell and each expression in the prose, with the line of the page on which it starts."""
    flat, position, found = page.text.replace("\n", " "), 0, []
    for in_prose, source in numbers.steps(page):
        text = f"{{eval}}`{source}`" if in_prose else source.replace("\n", " ")
        fence = position if in_prose else page.text.index("{code-cell}", position)
        start = flat.index(text, fence)
        found.append(Step(page.text.count("\n", 0, start) + 1, source, in_prose))
        position = start + len(text)
    return found


def differences(page: Page, values: list[str]) -> list[str]:
    """A line for each of ``values`` that is not the recorded one, and for a stale record.

    A run that stopped early has fewer values than the page has expressions.
    """
    expressions = [step for step in located_steps(page) if step.in_prose]
    record = numbers.recorded(page, even_if_stale=True) or []
    place, found = f"chapters/{page.path.name}", []
    if numbers.recorded(page) is None or len(record) != len(expressions):
        found.append(f"{place}: the record was not made from this code.")
    if len(record) == len(expressions):
        found += [
            f"{place}:{step.line}: {step.source} is {new}, but the record has {old}."
            for step, old, new in zip(expressions, record, values, strict=False)
            if old != new
        ]
    return found


def renew_or_mention(app: Sphinx, error: Exception | None) -> None:
    if error or app._warncount or previewed_page():
        return
    built = built_numbers(app)
    if os.environ.get("LABORMACRO_RECORD") == "1":
        numbers.record(built)
    elif pages := [page.name for page in built if numbers.recorded(page) != built[page]]:
        logger.info("chapters/numbers.json differs for %s. %s", ", ".join(pages), RENEW)


def connect(app: Sphinx) -> None:
    app.connect("build-finished", renew_or_mention)
