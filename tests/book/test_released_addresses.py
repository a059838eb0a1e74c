"""Links into a released book still lead to the same place in _build/html."""

import pytest

from release_pin import pages
from release_pin.records import ROOT, pinned

pytestmark = pytest.mark.book

SITE = ROOT / "_build" / "html"
each_release = pytest.mark.parametrize("release", pinned(), ids=lambda release: release.name)


@each_release
def test_every_page_is_built_with_its_anchors(release):
    wanted = {page: entry["anchors"] for page, entry in release.read("pages.json").items()}
    wanted["index"] = []
    lost = [link for page in wanted for link in pages.missing_from_site(SITE, page, wanted[page])]
    assert not lost, "\n".join(lost)


@each_release
def test_every_function_and_class_keeps_its_anchor_in_the_manual(release):
    names = [
        f"labormacro.{name}"
        for name, entry in release.read("interface.json").items()
        if entry["kind"] in ("class", "function")
    ]
    assert pages.missing_from_site(SITE, "chapters/library", names) == []


@each_release
def test_every_notebook_can_be_downloaded(release):
    names = release.read("release.json")["notebooks"]
    assert [name for name in names if not (SITE / "_sources/chapters" / name).is_file()] == []
