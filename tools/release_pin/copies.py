"""The two copies of the package that can be run: today's, and a release's out of git."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import ZipFile

from release_pin.records import ROOT

_SETTINGS = {
    "COLUMNS": "1000",  # so that no line of the command's help is wrapped
    "NO_COLOR": "1",
    "OMP_NUM_THREADS": "1",
    "PYTHONUTF8": "1",
}
_WHERE = """\
import importlib.metadata, labormacro
print(labormacro.__file__)
print(importlib.metadata.distribution("labormacro").locate_file(""))"""


class MissingCommitError(ValueError):
    """The message says what to fetch."""


@dataclass(frozen=True, kw_only=True)
class Copy:
    source: Path
    """The folder that holds its chapters and coursework."""
    launcher: list[str]
    path: list[Path] = field(default_factory=list)
    """What comes first on Python's path."""

    def command(self, *arguments: str | Path) -> str:
        """Run ``labormacro``, and return what it prints."""
        return self._run([*self.launcher, *arguments], None)

    def python(self, *arguments: str | Path, cwd: Path | None = None) -> str:
        return self._run([sys.executable, *arguments], cwd)

    def require_package_in(self, folder: Path) -> None:
        for place in self.python("-c", _WHERE).splitlines():
            if not Path(place).resolve().is_relative_to(folder.resolve()):
                raise RuntimeError(f"Python found labormacro in {place}, and not in {folder}.")

    def _run(self, arguments: list[str | Path], cwd: Path | None) -> str:
        ours = ("LABORMACRO_", "MPLBACKEND")
        settings = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
        if self.path:
            settings["PYTHONPATH"] = os.pathsep.join(map(str, self.path))
        done = subprocess.run(
            arguments, cwd=cwd, env=settings | _SETTINGS, capture_output=True, encoding="utf-8"
        )
        if done.returncode:
            words = " ".join(map(str, arguments))
            raise RuntimeError(f"This failed: {words}\n{done.stdout[-2000:]}{done.stderr[-4000:]}")
        return done.stdout


def today() -> Copy:
    script = shutil.which("labormacro", path=sysconfig.get_path("scripts"))
    if script is None:
        raise RuntimeError(f"The command labormacro is not installed for {sys.executable}.")
    return Copy(source=ROOT, launcher=[script])


def resolve(commit: str, repository: Path = ROOT) -> str:
    """The commit's full name."""
    fetch = f"git fetch --depth 1 origin {commit}"
    # Git would otherwise answer for any repository that happens to enclose the folder.
    if not (repository / ".git").exists():
        raise MissingCommitError(
            f"The release {commit[:7]} is read from git, and {repository} is not a clone. "
            "Run this there, with the address of the book's repository for ADDRESS:\n\n"
            f"    git init && git remote add origin ADDRESS && {fetch}\n\nThen try again."
        )
    found = _git(repository, "rev-parse", "--verify", "--quiet", f"{commit}^{{commit}}")
    if not found:
        # With a depth, the fetch would make a full clone shallow.
        shallow = _git(repository, "rev-parse", "--is-shallow-repository") == "true"
        raise MissingCommitError(
            f"The release {commit[:7]} is not in this clone. Run this in {repository}:\n\n"
            f"    {fetch if shallow else f'git fetch origin {commit}'}\n\nThen try again."
        )
    return found


def released(commit: str, scratch: Path) -> Copy:
    """Built as a wheel, since ``handouts`` copies the installed metadata into what it writes."""
    archive, source, site = scratch / "source.zip", scratch / "source", scratch / "site"
    export = ["git", "archive", "--format=zip", f"--output={archive}", resolve(commit)]
    subprocess.run(export, cwd=ROOT, check=True)
    shutil.unpack_archive(archive, source)
    today().python("-m", "hatchling", "build", "--target=wheel", "-d", scratch, cwd=source)
    with ZipFile(next(scratch.glob("*.whl"))) as wheel:
        wheel.extractall(site)

    project = tomllib.loads((source / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    module, function = project["scripts"]["labormacro"].split(":")
    start = f"import sys, {module}; sys.exit({module}.{function}())"
    copy = Copy(source=source, launcher=[sys.executable, "-c", start], path=[site, ROOT / "tools"])
    copy.require_package_in(site)
    return copy


def _git(repository: Path, *arguments: str) -> str:
    done = subprocess.run(["git", *arguments], cwd=repository, capture_output=True, text=True)
    return done.stdout.strip()
