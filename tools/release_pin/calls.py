"""Run the calls in a release's calls.toml, on whichever copy of the package is imported."""

import ast
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from release_pin import interface, values
from release_pin.comparison import Tolerance, differences
from release_pin.records import Release


class Program(dict[str, Any]):
    """Each input and result by name. It is computed on first use, so any call can run alone."""

    def __init__(self, release: Release, scratch: Path) -> None:
        listed = release.read("calls.toml")
        super().__init__(scratch=scratch, _called=self._called)
        exec(listed["setup"], self)
        self.free: dict[str, str] = listed["free"]
        self.groups = {name: group for group in listed["group"] for name in group["calls"]}
        self.code = listed["inputs"] | {
            name: group["calls"][name] for name, group in self.groups.items()
        }
        if len(self.code) < len(listed["inputs"]) + sum(len(g["calls"]) for g in listed["group"]):
            raise ValueError(f"A name is used twice in {release.folder / 'calls.toml'}.")
        self.used: set[str] = set()
        """The public names that recorded calls have tried directly."""
        self._public = interface.exported(interface.public_modules())

    def __missing__(self, name: str) -> Any:
        tree = ast.parse(self.code[name].strip(), mode="eval")
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and name in self.groups:
                node.func = ast.Call(ast.Name("_called", ast.Load()), [node.func], [])
        self[name] = eval(compile(ast.fix_missing_locations(tree), f"<{name}>", "eval"), self)
        return self[name]

    def record(self, name: str) -> values.Record:
        self._note(self[name])
        return values.record(self[name], self._note)

    def differences(self, name: str, record: values.Record) -> list[str]:
        group = self.groups[name]
        tolerance = Tolerance(rtol=group["rtol"], atol=group["atol"])
        return list(differences(record, self[name], tolerance, name, self.free))

    def _called(self, function: Callable[..., Any]) -> Callable[..., Any]:
        if inspect.ismethod(function):
            self._note(function.__self__, function.__name__)
        else:
            self._note(function)
        return function

    def _note(self, owner: Any, member: str | None = None) -> None:
        for name, public in self._public.items():
            is_instance = inspect.isclass(public) and isinstance(owner, public)
            if owner is public or (is_instance and (member or isinstance(owner, Exception))):
                self.used.add(f"{name}.{member}" if member else name)


def record_all(release: Release, scratch: Path) -> None:
    program = Program(release, scratch)
    release.write("results.json", {name: program.record(name) for name in program.groups})
    public = interface.describe(interface.exported(interface.public_modules()))
    release.write("interface.json", public)
    release.write("untried.json", sorted(set(public) - program.used))


if __name__ == "__main__":
    record_all(Release(Path(sys.argv[1])), Path(sys.argv[2]))
