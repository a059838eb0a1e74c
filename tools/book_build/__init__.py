"""The book's Sphinx extension."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from book_build import freshness, kernel, notebooks, parallel, preview, print_layout, record, theme


def setup(app: Sphinx) -> ExtensionMetadata:
    for part in (freshness, kernel, notebooks, parallel, preview, print_layout, record, theme):
        part.connect(app)
    return {"parallel_read_safe": True}
