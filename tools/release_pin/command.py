"""The subcommands, arguments and flags of ``labormacro``, as its help gives them."""

import os
import re
import sys
from collections.abc import Iterator
from typing import Any

from release_pin.copies import Copy

Commands = dict[str, dict[str, Any]]


def describe(copy: Copy) -> Commands:
    top = copy.command("--help")
    choices = re.search(r"\{([\w,-]+)\}", top)
    names = choices[1].split(",") if choices else []
    return {"labormacro": read_help(top)} | {
        f"labormacro {name}": read_help(copy.command(name, "--help")) for name in names
    }


def read_help(text: str) -> dict[str, Any]:
    usage, _, rest = text.partition("\n\n")
    required = re.sub(r"\[[^][]*(\[[^][]*\][^][]*)*\]", "", usage).split()
    arguments: Commands = {}
    flags: Commands = {}
    for spelling, meaning in re.findall(r"^  (\S+(?: \S+)*)(.*(?:\n {6,}.*)*)", rest, re.MULTILINE):
        if re.fullmatch(r"\w+", spelling):
            arguments[spelling] = {"required": spelling in required}
        default = re.search(r"\(default: ([^)]*)\)", meaning)
        for flag, value in re.findall(r"(?:^|, )(--?[\w-]+)( \S)?", spelling):
            flags[flag] = {"required": flag in required, "takes a value": bool(value)}
            if default:
                flags[flag]["default"] = _on_any_machine(flag, default[1])
    return {"arguments": arguments, "flags": flags}


def _on_any_machine(flag: str, default: str) -> str:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return (
        "one for each core, up to 4"
        if (flag, default) == ("--jobs", str(min(cores, 4)))
        else default
    )


def breaks(then: Commands, now: Commands) -> list[str]:
    found = []
    for name, old in then.items():
        changes = _changes(old, now[name]) if name in now else ["it is gone"]
        found += [f"{name}: {change}" for change in changes]
    return found


def _changes(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    released = list(old["arguments"])
    if list(new["arguments"])[: len(released)] != released:
        yield f"the arguments were {released}, and are {list(new['arguments'])}"
    before = old["arguments"] | old["flags"]
    for name, entry in (new["arguments"] | new["flags"]).items():
        if entry["required"] and not before.get(name, {}).get("required"):
            yield f"{name} is now required"
    for flag, entry in old["flags"].items():
        if flag not in new["flags"]:
            yield f"{flag} is gone"
            continue
        for key in ("takes a value", "default"):
            if key in entry and entry[key] != (found := new["flags"][flag].get(key)):
                yield f"for {flag}, '{key}' was {entry[key]}, and is {found}"
