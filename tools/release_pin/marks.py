"""A small class that a release graded, kept as the instructor's folder would be."""

import csv
import shutil
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from release_pin.copies import Copy
from release_pin.records import Release

TYPED = {
    "right": {"q3_why": "4.5", "comment": "Très bien, but say why."},
    "blank": {"q1_pay": "1"},  # over an automatic mark
}
"""What the instructor typed into the gradebook, by student."""

Rows = dict[str, dict[str, str]]


def hand_in(handouts: Path, name: str, submissions: Path) -> None:
    submissions.mkdir()
    for student, kind in {"right": "solutions", "blank": "student"}.items():
        shutil.copy(handouts / kind / f"{name}.ipynb", submissions / f"{student}.ipynb")


def grade(copy: Copy, autograder: Path, folder: Path) -> Rows:
    copy.command("grade", autograder, folder / "submissions", folder / "marks", "--jobs=2")
    return read_gradebook(folder)


def read_gradebook(folder: Path) -> Rows:
    with (folder / "marks" / "gradebook.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def changed_cells(then: Rows, now: Rows) -> list[str]:
    return [
        f"{student}, {column}: {old!r} has become {new!r}"
        for student, row in then.items()
        for column, old in row.items()
        if (new := now.get(student, {}).get(column)) != old
    ]


def record(copy: Copy, release: Release, scratch: Path) -> None:
    """Keep the folder with marks just typed in, and the gradebook that the release makes of it."""
    handouts, folder = scratch / "handouts", scratch / "class"
    copy.command("handouts", copy.source / "tests/coursework/tiny.md", handouts, "--seed=5")
    folder.mkdir()
    autograder = Path(shutil.copy(handouts / "autograders" / "tiny.zip", folder))
    hand_in(handouts, "tiny", folder / "submissions")
    rows = grade(copy, autograder, folder)
    with (folder / "marks" / "gradebook.csv").open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(rows["right"]))
        writer.writeheader()
        writer.writerows(row | TYPED[student] for student, row in rows.items())
    # An archive, since git would change the gradebook's line ends.
    with ZipFile(release.folder / "class.zip", "w") as archive:
        for path in sorted(path for path in folder.rglob("*") if path.is_file()):
            undated = ZipInfo(path.relative_to(folder).as_posix())
            archive.writestr(undated, path.read_bytes(), ZIP_DEFLATED)
    release.write("gradebook.json", {"typed": TYPED, "rows": grade(copy, autograder, folder)})
