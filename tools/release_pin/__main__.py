"""Record a release, or the correction of one of its results.

PYTHONPATH=tools .venv/bin/python -m release_pin record e4347a5
PYTHONPATH=tools .venv/bin/python -m release_pin correct e4347a5 CALL "What was wrong."
"""

import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path
from tempfile import TemporaryDirectory

from release_pin import command, copies, marks, pages
from release_pin.calls import Program
from release_pin.records import FOLDER, Release, pinned


def record(commit: str, scratch: Path) -> None:
    commit = copies.resolve(commit)
    release = Release(FOLDER / commit[:7])
    for file in ("calls.toml", "exceptions.toml"):
        if not (release.folder / file).is_file():
            raise ValueError(f"{release.folder / file} is missing. Copy the last release's.")
    copy = copies.released(commit, scratch)
    copy.python("-m", "release_pin.calls", release.folder, scratch)
    release.write("command.json", command.describe(copy))
    release.write("pages.json", pages.describe(copy.source))
    marks.record(copy, release, scratch)
    copy.command("notebooks", scratch / "notebooks")
    release.write(
        "release.json",
        {
            "commit": commit,
            "notebooks": sorted(file.name for file in scratch.glob("notebooks/*.ipynb")),
            "problem sets": sorted(
                file.stem for file in copy.source.glob("coursework/*.md") if file.stem != "README"
            ),
        },
    )
    if not (release.folder / "corrections.json").exists():
        release.write("corrections.json", {})
    print(f"Recorded {release.folder}.")


def correct(name: str, call: str, reason: str, scratch: Path) -> None:
    releases = {release.name: release for release in pinned()}
    if name not in releases:
        raise ValueError(f"{name} is not pinned. Choose from {', '.join(releases)}.")
    release = releases[name]
    program, results = Program(release, scratch), release.read("results.json")
    if call not in results:
        raise ValueError(f"{call} is not a call in {release.folder / 'calls.toml'}.")
    if not reason.strip():
        raise ValueError("The reason is empty. Say what was wrong with the released result.")
    changes = program.differences(call, results[call])
    if not changes:
        raise ValueError(f"{call} gives what the release gave, so there is nothing to correct.")
    entry = {"reason": reason, "changes": changes, "result": program.record(call)}
    release.write("corrections.json", release.read("corrections.json") | {call: entry})
    print("Recorded as corrected:", *changes, sep="\n")


def main() -> None:
    parser = ArgumentParser(
        prog="release_pin", description=__doc__, formatter_class=RawDescriptionHelpFormatter
    )
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("record").add_argument("commit")
    correction = actions.add_parser("correct")
    for argument in ("release", "call", "reason"):
        correction.add_argument(argument)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        try:
            if options.action == "record":
                record(options.commit, Path(scratch))
            else:
                correct(options.release, options.call, options.reason, Path(scratch))
        except ValueError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
