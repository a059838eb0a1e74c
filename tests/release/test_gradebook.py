"""A folder that the release graded, with marks typed into its gradebook, opens whole."""

import shutil

import pytest

from release_pin import marks


@pytest.fixture
def folder(release, tmp_path):
    shutil.unpack_archive(release.folder / "class.zip", tmp_path)
    return tmp_path


def test_typed_marks_survive_and_are_added_up(release, today, folder):
    recorded, before = release.read("gradebook.json"), marks.read_gradebook(folder)
    rows = marks.grade(today, folder / "tiny.zip", folder)
    assert marks.changed_cells(recorded["typed"], rows) == []
    assert marks.changed_cells(recorded["rows"], rows) == []
    assert float(rows["right"]["total"]) == float(before["right"]["total"]) + 4.5
    (feedback,) = folder.glob("marks/feedback/right*")
    assert recorded["typed"]["right"]["comment"] in feedback.read_text(encoding="utf-8")


@pytest.mark.release
def test_late_work_joins_the_gradebook(release, today, folder):
    shutil.copy(folder / "submissions/right.ipynb", folder / "submissions/late.ipynb")
    rows = marks.grade(today, folder / "tiny.zip", folder)
    assert marks.changed_cells(release.read("gradebook.json")["rows"], rows) == []
    assert rows["late"]["total"] == rows["right"]["automatic"] != "0"


@pytest.mark.release
def test_typed_marks_survive_when_only_the_gradebook_was_kept(release, today, folder):
    (folder / "marks").rename(folder / "old")
    (folder / "marks").mkdir()
    shutil.copy(folder / "old/gradebook.csv", folder / "marks")
    before = marks.read_gradebook(folder)
    rows = marks.grade(today, folder / "tiny.zip", folder)
    assert marks.changed_cells(release.read("gradebook.json")["typed"], rows) == []
    assert rows["right"]["automatic"] == before["right"]["automatic"]
