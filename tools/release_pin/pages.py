"""A book's pages: their addresses, the anchors in them, and their code."""

import re
from pathlib import Path
from typing import Any

import jupytext
import yaml
from docutils.nodes import make_id

_ANCHORS = {
    "{}": r"^\(([^)\s]+)\)=$|^:(?:label|name): *(\S+)$|^ {4}name: *([\w-]+)$",
    "equation-{}": r"\$\$ *\(([^)\s]+)\)$",
}


def contents(source: Path) -> dict[str, bool]:
    """Each page's address, with True for a lecture."""
    listed = yaml.safe_load((source / "_toc.yml").read_text(encoding="utf-8"))
    pages = {listed["root"]: False}
    for part in listed["parts"]:
        for chapter in part["chapters"]:
            pages[chapter["file"]] = bool(part.get("numbered"))
            pages |= {section["file"]: False for section in chapter.get("sections", [])}
    return pages


def describe(source: Path) -> dict[str, dict[str, Any]]:
    return {
        page: {"lecture": lecture, "anchors": anchors(_text(source, page))}
        for page, lecture in contents(source).items()
    }


def anchors(text: str) -> list[str]:
    """The ids that Sphinx gives to labeled sections, equations, figures and exercises."""
    return [
        make_id(form.format(found[found.lastindex or 0]))
        for form, pattern in _ANCHORS.items()
        for found in re.finditer(pattern, text, re.MULTILINE)
    ]


def missing_from_site(site: Path, page: str, wanted: list[str]) -> list[str]:
    file = site / f"{page}.html"
    if not file.is_file():
        return [f"{page}.html"]
    ids = set(re.findall(r' id="([^"]+)"', file.read_text(encoding="utf-8")))
    return [f"{page}.html#{anchor}" for anchor in wanted if anchor not in ids]


def steps(source: Path, page: str) -> list[tuple[bool, str]]:
    """A page's code in the order that it runs, with True for each expression in the prose."""
    found = []
    for cell in jupytext.reads(_text(source, page), fmt="md:myst").cells:
        if cell.cell_type == "code":
            found.append((False, cell.source))
        else:
            expressions = re.findall(r"\{eval\}`([^`]+)`", cell.source)
            found += [(True, code.replace("\n", " ")) for code in expressions]
    return found


def _text(source: Path, page: str) -> str:
    return (source / f"{page}.md").read_text(encoding="utf-8")
