"""Give each page that is a notebook a download, and a launch button if there is a repository."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from labormacro.cli._book.contents import Page, read_contents
from labormacro.cli._book.notebook import to_notebook
from labormacro.cli._notebooks import sealed
from labormacro.cli._origin import find_repository

BINDER_FOLDER = "notebooks"
"""Where postBuild writes them."""


def collect_numbers(app: Sphinx, doctree: nodes.document) -> None:
    app.env.metadata[app.env.docname]["numbers"] = [
        node.astext() for node in doctree.findall(nodes.inline) if "output" in node["classes"]
    ]


def offer_download(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if _is_notebook(app, page):
        context["ipynb_source"] = f"{page}.ipynb"


def offer_launch(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    repository = app.config.book_repository
    if repository and _is_notebook(app, page):
        button = {
            "type": "link",
            "url": repository.binder(f"{BINDER_FOLDER}/{Path(page).name}.ipynb"),
            "text": "Run",
            "tooltip": "Run this page on Binder",
            "icon": "fas fa-rocket",
            "label": "launch-button",
        }
        context["header_buttons"].insert(0, button)


def built_numbers(app: Sphinx) -> dict[Page, list[str]]:
    pages = read_contents(Path(app.srcdir))
    return {
        pages[Path(name).name]: app.env.metadata[name]["numbers"]
        for name in sorted(app.env.found_docs)
        if _is_notebook(app, name)
    }


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or app._warncount or app.builder.name != "html":
        return
    pages = read_contents(Path(app.srcdir))
    for page, values in built_numbers(app).items():
        notebook = to_notebook(
            page, pages, values, repository=app.config.book_repository, alone=True
        )
        file = Path(app.outdir, "_sources", page.path.relative_to(app.srcdir))
        file.with_suffix(".ipynb").write_bytes(sealed(notebook))


def _is_notebook(app: Sphinx, page: str) -> bool:
    return "kernelspec" in app.env.metadata.get(page, {})


def connect(app: Sphinx) -> None:
    # As a setting of the HTML builder, a new address rewrites the pages without running them.
    app.add_config_value("book_repository", find_repository(Path(app.srcdir)), "html")
    app.connect("doctree-read", collect_numbers)
    app.connect("html-page-context", offer_download, priority=400)
    app.connect("html-page-context", offer_launch, priority=900)
    app.connect("build-finished", write_downloads)
