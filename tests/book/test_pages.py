"""What a reader sees in _build/html."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

from book_build.pages import ROOT
from book_build.record import RENEW, differences
from labormacro.cli._book.contents import read_contents

pytestmark = pytest.mark.book

PAGES = [f"chapters/{name}" for name in read_contents(ROOT)]
LECTURES = [f"chapters/{name}" for name, page in read_contents(ROOT).items() if page.number]
SITE = ROOT / "_build" / "html"


def read(page):
    return BeautifulSoup((SITE / f"{page}.html").read_text(encoding="utf-8"), "html.parser")


@pytest.mark.parametrize("page", PAGES)
def test_everything_that_a_page_loads_is_in_the_site(page):
    loaded = [tag.get("src") or tag["href"] for tag in read(page).select("[src], link[href]")]
    assert loaded
    for address in map(urlsplit, loaded):
        if address.scheme != "data":
            assert not address.netloc
            assert (SITE / "chapters" / unquote(address.path)).exists()


@cache
def anchors(file):
    return set(re.findall(r' id="([^"]+)"', file.read_text(encoding="utf-8")))


@pytest.mark.parametrize("page", PAGES)
def test_every_link_within_the_site_leads_somewhere(page):
    here = SITE / f"{page}.html"
    for address in (urlsplit(link["href"]) for link in read(page).select("a[href]")):
        if not address.scheme:
            file = (here.parent / unquote(address.path)).resolve() if address.path else here
            assert file.is_file(), address
            assert not address.fragment or unquote(address.fragment) in anchors(file), address


@pytest.mark.parametrize("page", PAGES)
def test_the_prose_shows_no_raw_markup_or_python(page):
    article = read(page).article
    for part in article.select("pre, code, .math"):
        part.decompose()
    raw = (
        r"\{(eval|eq|ref|numref|cite)|np\.(float|int)|\$|\bnan\b|NaN|\?\?|(?<![\d.])-0\.0*(?![\d.])"
    )
    assert [match[0] for match in re.finditer(raw, article.text)] == []
    assert [span.text for span in article.select("span.output") if span.text[0] == "'"] == []


@pytest.mark.parametrize("page", read_contents(ROOT).values(), ids=lambda page: page.name)
def test_the_numbers_in_the_prose_are_the_recorded_ones(page):
    shown = [span.text for span in read(f"chapters/{page.name}").article.select("span.output")]
    assert len(shown) == page.text.count("{eval}`")
    if found := differences(page, shown):
        pytest.fail("\n".join([*found, RENEW]), pytrace=False)


@pytest.mark.parametrize("page", PAGES)
def test_no_page_names_the_folder_that_built_it(page):
    assert str(ROOT) not in str(read(page))


@pytest.mark.parametrize("page", PAGES)
def test_every_figure_has_a_caption_and_alt_text(page):
    for image in read(page).article.find_all("img"):
        assert len(image["alt"].split()) >= 6, image["alt"]
        assert image.find_parent("figure").figcaption.text.strip()


@pytest.mark.parametrize("page", LECTURES)
def test_every_exercise_has_a_folded_solution_that_passes_its_check(page):
    article = read(page).article
    solutions = article.select("div.solution")
    assert len(article.select("div.exercise")) == len(solutions) >= 3
    assert all("dropdown" in solution["class"] for solution in solutions)
    blank = article.text.count("No answer yet")
    assert sum("✓ Correct" in solution.text for solution in solutions) == blank >= 2


def test_the_site_defines_no_macro_that_a_notebook_would_lack():
    assert not any('"macros"' in str(read(page)) for page in LECTURES)
