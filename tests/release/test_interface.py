"""The released names, flags and addresses are all still there."""

import re
from importlib import import_module

from release_pin import command, interface, pages
from release_pin.records import ROOT


def test_the_public_interface_has_only_grown(release):
    then = release.read("interface.json")
    prefixes = {name.partition(".")[0] for name in then}
    modules = {prefix: import_module(f"labormacro.{prefix}") for prefix in prefixes}
    now = interface.describe(interface.exported(modules))
    assert interface.breaks(then, now, release.read("calls.toml")["returned_only"]) == []


def test_the_command_takes_the_released_arguments(release, today):
    assert command.breaks(release.read("command.json"), command.describe(today)) == []


def test_the_released_pages_are_in_the_contents(release):
    now = [page for page in pages.contents(ROOT) if (ROOT / f"{page}.md").is_file()]
    assert set(release.read("pages.json")) - set(now) == set()


def test_the_notebooks_keep_their_names(release, today, tmp_path):
    # With a reader's file under every name, the command lists its notebooks and runs no lecture.
    for page in pages.contents(ROOT):
        (tmp_path / f"{page.rpartition('/')[2]}.ipynb").write_text("mine")
    listed = re.findall(r"\w+\.ipynb", today.command("notebooks", tmp_path))
    assert set(release.read("release.json")["notebooks"]) - set(listed) == set()
    assert {file.read_text() for file in tmp_path.glob("*.ipynb")} == {"mine"}
