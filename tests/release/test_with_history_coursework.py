"""Handouts and autograders that the release's own command wrote, used with today's package."""

import json
import re
import shutil
from dataclasses import replace
from functools import cache
from zipfile import ZipFile

import pytest

from release_pin import lectures, marks
from release_pin.records import pinned

pytestmark = pytest.mark.release

SETS = [
    pytest.param(release, name, id=f"{release.name}-{name}")
    for release in pinned()
    for name in release.read("release.json")["problem sets"]
]
QUICKEST = "ellipse"


@pytest.fixture(scope="module")
def handouts(released, tmp_path_factory):
    @cache
    def handouts(release):
        copy, folder = released(release), tmp_path_factory.mktemp("handouts")
        copy.command("handouts", copy.source / "coursework", folder, "--seed=48151")
        return folder

    return handouts


def points(autograder):
    with ZipFile(autograder) as archive:
        questions = json.loads(archive.read("labormacro.json"))["questions"]
    return {each["name"]: each["points"] for each in questions if not each["written"]}


@pytest.mark.parametrize(("release", "name"), SETS)
def test_a_solution_gets_full_marks_and_a_blank_none(release, name, handouts, today, tmp_path):
    autograder = handouts(release) / "autograders" / f"{name}.zip"
    marks.hand_in(handouts(release), name, tmp_path / "submissions")
    rows, full = marks.grade(today, autograder, tmp_path), points(autograder)
    assert full and {question: float(rows["right"][question]) for question in full} == full
    assert rows["blank"]["total"] == "0" and rows["blank"]["out_of"] == "100"
    assert rows["right"]["reason"] == rows["blank"]["reason"] == ""


def test_a_student_who_has_upgraded_passes_the_handouts_own_checks(release, handouts, tmp_path):
    file = tmp_path / "mine.ipynb"
    shutil.copy(handouts(release) / "solutions" / f"{QUICKEST}.ipynb", file)
    said = [
        cell.outputs[-1].data["text/plain"]
        for cell in lectures.execute(file).cells
        if cell.source.startswith("grader.check(")
    ]
    assert said and all("All test cases passed" in text for text in said)


@pytest.mark.parametrize("package", ["installed", "carried"])
def test_otter_alone_gives_full_marks(release, package, handouts, today, tmp_path):
    """``otter run`` uses the installed package. Gradescope installs the autograder's own wheel."""
    autograder, copy = handouts(release) / "autograders" / f"{QUICKEST}.zip", today
    if package == "carried":
        shutil.unpack_archive(autograder, tmp_path / "source")
        (wheel,) = tmp_path.glob("source/files/*.whl")
        assert wheel.read_bytes() == (handouts(release) / "student" / wheel.name).read_bytes()
        site = tmp_path / "site"
        today.python("-m", "pip", "install", "--no-index", "--no-deps", "--target", site, wheel)
        copy = replace(today, path=[site])
        copy.require_package_in(site)
    solution = handouts(release) / "solutions" / f"{QUICKEST}.ipynb"
    said = copy.python("-m", "otter", "run", "-a", autograder, solution, cwd=tmp_path)
    assert float(re.search(r"Total Score: ([\d.]+)", said)[1]) == sum(points(autograder).values())
