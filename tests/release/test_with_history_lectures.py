"""The lectures and notebooks, as released, on today's package."""

import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import PurePath

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from release_pin import lectures, pages
from release_pin.records import pinned

pytestmark = pytest.mark.release

LECTURES = [
    (release, page)
    for release in pinned()
    for page, entry in release.read("pages.json").items()
    if entry["lecture"]
]
NOTEBOOKS = [
    (release, name) for release in pinned() for name in release.read("release.json")["notebooks"]
]


def named(cases):
    return [pytest.param(*case, id=f"{case[0].name}-{PurePath(case[1]).stem}") for case in cases]


@pytest.fixture(scope="module")
def runs(request, released, today, tmp_path_factory):
    """The lectures that were selected, started two at a time."""
    chosen = [item.callspec.params for item in request.session.items if "runs" in item.fixturenames]
    code = {
        (each["release"], each["page"]): pages.steps(released(each["release"]).source, each["page"])
        for each in chosen
    }
    pool = ThreadPoolExecutor(2)
    yield {
        key: pool.submit(lectures.run, steps, today, tmp_path_factory.mktemp("lecture"))
        for key, steps in code.items()
    }
    pool.shutdown(cancel_futures=True)


@pytest.mark.parametrize(("release", "page"), named(LECTURES))
def test_a_lecture_runs_and_prints_the_released_numbers(release, page, released, runs, tmp_path):
    name, file = PurePath(page).name, released(release).source / "chapters/numbers.json"
    printed = json.loads(file.read_text(encoding="utf-8")).get(name, {"values": []})["values"]
    listed = release.read("exceptions.toml").get("number", [])
    exceptions = [entry for entry in listed if entry["lecture"] == name]
    assert all(entry["reason"].strip() for entry in exceptions)
    own = released(release)
    control = partial(lectures.run, pages.steps(own.source, page), own, tmp_path)
    changes = lectures.breaks(runs[release, page].result(), control, printed, exceptions)
    assert not changes, "\n".join(changes)


def test_only_a_fault_that_the_release_has_too_is_excused(release, released, today, tmp_path):
    steps = [
        (False, "assert 0.1 + 0.2 == 0.3"),
        (False, "import labormacro; assert labormacro.__file__.count('/lib/labormacro/') == 0"),
        (True, "1 + 1"),
    ]
    ours = lectures.run(steps, today, tmp_path)
    control = partial(lectures.run, steps, released(release), tmp_path)
    assert len(ours.errors) == 2
    (fault,) = lectures.breaks(ours, control, ["3"], [])
    assert fault.startswith("Step 2 raises AssertionError")


@pytest.fixture(scope="module")
def written(released, tmp_path_factory):
    @cache
    def written(release):
        folder = tmp_path_factory.mktemp("notebooks")
        released(release).command("notebooks", folder)
        return folder

    return written


def without_title(code):
    """A folded cell's first comment is rewritten in a notebook."""
    return "\n".join(line for line in code.splitlines() if not line.startswith("# ")).strip()


@pytest.mark.parametrize(("release", "name"), named(NOTEBOOKS))
def test_a_notebook_that_the_release_wrote_runs(release, name, released, written, tmp_path):
    """Of a lecture, which the test above has run, only the notebook's own cells are run again."""
    notebook, page = nbformat.read(written(release) / name, 4), f"chapters/{PurePath(name).stem}"
    nbformat.validate(notebook)
    if (release, page) in LECTURES:
        shared = {without_title(code) for _, code in pages.steps(released(release).source, page)}
        notebook.cells = [
            cell for cell in notebook.cells if without_title(cell.source) not in shared
        ]
    nbformat.write(notebook, tmp_path / name)
    cells = [cell for cell in lectures.execute(tmp_path / name).cells if cell.cell_type == "code"]
    assert cells and all(cell.execution_count for cell in cells)


def test_todays_command_renews_an_old_notebook_and_keeps_an_edited_one(
    release, written, today, tmp_path
):
    # The other names are taken, so that the command has no lecture to run for its numbers.
    for page in pages.contents(today.source):
        (tmp_path / f"{PurePath(page).name}.ipynb").write_text("mine")
    shutil.copy(written(release) / "primer.ipynb", tmp_path)
    os.utime(tmp_path / "primer.ipynb", (0, 0))
    edited = tmp_path / "rbc_model.ipynb"
    notebook = nbformat.read(written(release) / edited.name, 4)
    notebook.cells.append(new_code_cell("mine = 1"))
    nbformat.write(notebook, edited)
    mine = edited.read_bytes()

    today.command("notebooks", tmp_path)
    assert edited.read_bytes() == mine
    assert (tmp_path / "primer.ipynb").stat().st_mtime > 0
    nbformat.validate(nbformat.read(tmp_path / "primer.ipynb", 4))
