"""The build's guards, tried on a book of two notebooks with the real configuration."""

import json
import os
import shutil
import subprocess
import sysconfig

import pytest

from book_build.pages import ROOT

pytestmark = pytest.mark.book

NOTEBOOK = """---
jupytext: {{text_representation: {{extension: .md, format_name: myst}}}}
kernelspec: {{display_name: Python 3, language: python, name: python3}}
---
# A page

```{{code-cell}}
{code}
```
"""
UNSET = {"LABORMACRO_REPOSITORY": "", "LABORMACRO_RECORD": ""}


class Book:
    def __init__(self, root):
        self.root = root
        shutil.copy(ROOT / "_config.yml", root)
        shutil.copytree(ROOT / "tools" / "book_build", root / "tools" / "book_build")
        # Sphinx reads side by side only with more than five pages.
        files = ", ".join(f"file: chapters/{page}" for page in "bcdef")
        self.write("_toc.yml", f"format: jb-book\nroot: chapters/a\nchapters: [{files}]")
        for page in "cdef":
            self.write(f"chapters/{page}.md", "# Prose")
        self.write("chapters/references.bib", "")
        self.write("chapters/a.md", NOTEBOOK.format(code="import tiny\ntiny.number"))
        self.write("chapters/b.md", NOTEBOOK.format(code="1"))
        self.write("lib/tiny.py", "number = 111111")
        self.install("1.0")

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def install(self, version):
        self.write("site/dependency.dist-info/METADATA", f"Name: dependency\nVersion: {version}\n")

    def build(self, **variables):
        path = os.pathsep.join(str(self.root / folder) for folder in ("lib", "site"))
        command = shutil.which("jupyter-book", path=sysconfig.get_path("scripts"))
        result = subprocess.run(
            [command, "build", self.root, "--warningiserror", "--nitpick", "--keep-going"],
            env={**os.environ, "PYTHONPATH": path, **UNSET, **variables},
            capture_output=True,
            text=True,
        )
        self.log = result.stdout + result.stderr
        self.ran = [page for page in "ab" if f"Running chapters/{page}" in self.log]
        return result.returncode == 0


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path)


def test_a_page_runs_again_exactly_when_its_inputs_change(book):
    assert book.build(), book.log
    assert book.ran == ["a", "b"]

    book.write("chapters/b.md", NOTEBOOK.format(code="2"))
    assert book.build() and book.ran == ["b"]

    book.write("lib/tiny.py", "number = 2222222")
    assert book.build()
    assert "2222222" in (book.root / "_build/html/chapters/a.html").read_text(encoding="utf-8")

    book.write("data/new.csv", "1")
    assert book.build() and book.ran == ["a", "b"]

    book.install("2.0")
    assert book.build() and book.ran == ["a", "b"]


@pytest.mark.parametrize(
    "library",
    [
        "import warnings; warnings.warn('the cause', DeprecationWarning); number = 1",
        "import sys; print('the cause', file=sys.stderr); number = 1",
        "raise AssertionError('the cause')",
    ],
    ids=["deprecation", "stderr", "false claim"],
)
def test_trouble_in_a_cell_fails_this_build_and_the_next(book, library):
    book.write("lib/tiny.py", library)
    for _ in range(2):
        assert not book.build()
        assert "the cause" in book.log or "stderr" in book.log


def test_a_broken_link_fails_this_build_and_the_next(book):
    book.write("chapters/b.md", "# A page\n\nSee {ref}`nowhere`.")
    for _ in range(2):
        assert not book.build()
        assert "nowhere" in book.log


def test_the_launch_button_follows_the_address_and_nothing_runs_again(book):
    page = book.root / "_build/html/chapters/b.html"
    assert book.build(), book.log
    assert "mybinder" not in page.read_text(encoding="utf-8")

    assert book.build(LABORMACRO_REPOSITORY="https://github.com/owner/book") and book.ran == []
    launch = "https://mybinder.org/v2/gh/owner/book/HEAD?urlpath=lab/tree/notebooks/b.ipynb"
    assert f'href="{launch}"' in page.read_text(encoding="utf-8")


def test_a_preview_runs_one_page(book):
    book.write("chapters/b.md", NOTEBOOK.format(code="1 / 0"))
    assert book.build(LABORMACRO_PREVIEW="chapters/a"), book.log
    assert book.ran == ["a"]


def test_a_build_changes_no_source_unless_asked_to_record_the_numbers(book):
    def sources():
        files = (file for file in book.root.rglob("*") if file.is_file())
        return {f: f.read_bytes() for f in files if not {"_build", "__pycache__"} & set(f.parts)}

    record = book.root / "chapters/numbers.json"
    bar = "from tqdm import tqdm\nx = sum(tqdm([40, 2]))"  # it would write to stderr
    book.write("chapters/b.md", NOTEBOOK.format(code=bar) + "\nIt is {eval}`x`.\n")
    record.write_text(json.dumps({"b": {"code": "0", "values": ["41"]}}))
    before = sources()
    assert book.build(), book.log
    assert sources() == before and "make numbers" in book.log
    assert "It is 42." in (book.root / "_build/html/_sources/chapters/b.ipynb").read_text()

    assert book.build(LABORMACRO_RECORD="1") and book.ran == []
    assert json.loads(record.read_text())["b"]["values"] == ["42"]
    assert book.build() and "make numbers" not in book.log
