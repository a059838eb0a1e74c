"""The jobs of `make test-portable`: which there are, and what each finds."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from book_build import kernel
from book_build.pages import ROOT
from book_build.record import differences
from labormacro.cli._book.contents import Page, is_notebook, read_contents
from portability import processor

PARTS = {
    "tests": "the tests on another processor",
    "processor": "the lectures on another processor",
    "nudges": "the lectures with nudged inputs",
}


@dataclass(frozen=True)
class Job:
    part: str
    path: Path


@dataclass(frozen=True)
class Result:
    faults: list[str]
    summary: str = ""
    numbers: int = 0
    shown: dict[str, str] = field(default_factory=dict)
    nudged: dict[str, int] = field(default_factory=dict)


def choose(only: list[str], root: Path) -> list[Job]:
    """Parts and lectures each narrow the choice. Naming a lecture leaves out the tests."""
    contents = read_contents(root).values()
    pages = {page.name: page.path for page in contents if is_notebook(page.text)}
    if unknown := [name for name in only if name not in PARTS | pages]:
        raise ValueError(
            f"There is no part or lecture called {unknown[0]!r}. "
            f"The parts are {', '.join(PARTS)}. The lectures are {', '.join(pages)}."
        )
    named = [path for name, path in pages.items() if name in only]
    parts = [part for part in PARTS if part in only] or [*PARTS][bool(named) :]
    # The longest go first, so that the last to finish is a short one.
    lectures = sorted(named or pages.values(), key=lambda path: -path.stat().st_size)
    return [Job(part, path) for part in parts for path in ([root] if part == "tests" else lectures)]


def run(job: Job, seed: int) -> Result:
    with TemporaryDirectory() as folder:
        report = Path(folder, "outcome.json")
        finished = subprocess.run(
            [sys.executable, "-m", "portability.child", job.part, job.path, report, str(seed)],
            cwd=job.path if job.part == "tests" else folder,
            env=_environment(job),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        if finished.returncode:
            return Result([f"{finished.stdout}The process ended with {finished.returncode}."])
        if job.part == "tests":
            return Result([], finished.stdout.splitlines()[-1])
        outcome = json.loads(report.read_text())
    values = outcome["values"]
    faults = differences(Page(job.path), values) + outcome["faults"]
    return Result(
        faults, f"{len(values)} numbers", len(values), outcome["shown"], outcome["nudged"]
    )


def _environment(job: Job) -> dict[str, str]:
    variables = {} if job.part == "tests" else dict(kernel.VARIABLES)
    if job.part != "nudges":
        variables |= processor.variables(ROOT / "_build" / "portability" / "numba")
    return os.environ | variables | {"PYTHONPATH": str(ROOT / "tools"), "PYTHONUTF8": "1"}
