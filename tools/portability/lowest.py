"""`make test-lowest`: run the tests with each dependency at its floor, on the oldest Python."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from book_build.pages import ROOT

PYTHON = "3.11"
EXTRAS = ("book", "lab", "course", "dev")
FOLDER = ROOT / "_build" / "lowest"


def requirements(file: Path = ROOT / "pyproject.toml") -> list[Requirement]:
    project = tomllib.loads(file.read_text(encoding="utf-8"))["project"]
    extras = [line for extra in EXTRAS for line in project["optional-dependencies"][extra]]
    return [Requirement(line) for line in project["dependencies"] + extras]


def floor(requirement: Requirement) -> Version | None:
    bounds = [bound for bound in requirement.specifier if bound.operator in (">=", "==")]
    return max((Version(bound.version) for bound in bounds), default=None)


def untested_floors(wanted: list[Requirement], installed: dict[str, str]) -> list[str]:
    """The resolver passes over a floor that another package forbids, and says nothing."""
    versions = {canonicalize_name(name): Version(text) for name, text in installed.items()}
    return [
        f"{requirement} resolves to {version}. Make that its floor in pyproject.toml."
        for requirement in wanted
        if (version := versions[canonicalize_name(requirement.name)]) != floor(requirement)
    ]


def _uv(*arguments: str | Path) -> str:
    command = [sys.executable, "-m", "uv", *arguments]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"uv could not prepare {FOLDER.relative_to(ROOT)} with Python {PYTHON}.")
    return done.stdout


def main(pytest_arguments: list[str]) -> int:
    python = FOLDER / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    project = f".[{','.join(EXTRAS)}]"
    print(f"Installing the lowest versions into {FOLDER.relative_to(ROOT)}.", flush=True)
    _uv("venv", "--quiet", "--clear", "--python", PYTHON, FOLDER)
    _uv("pip", "install", "-q", "--python", python, "--resolution", "lowest-direct", "-e", project)
    listed = json.loads(_uv("pip", "list", "--quiet", "--python", python, "--format", "json"))
    installed = {package["name"]: package["version"] for package in listed}
    if faults := untested_floors(requirements(), installed):
        sys.exit("\n".join(faults))
    variables = {
        "PATH": os.pathsep.join([str(python.parent), os.environ["PATH"]]),
        "NUMBA_CACHE_DIR": str(FOLDER / "numba"),  # or two versions of Numba would share one
    }
    command = [str(python), "-m", "pytest", "-p", "no:cacheprovider", *pytest_arguments]
    return subprocess.run(command, cwd=ROOT, env=os.environ | variables).returncode


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
