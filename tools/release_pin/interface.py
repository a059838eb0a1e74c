"""The public names, and the changes to them that would break a program.

Griffe finds such changes from the source. This reads the running package, so that it also sees
names that are forwarded lazily, and needs no copy of the release.
"""

import dataclasses
import inspect
import pkgutil
from collections.abc import Collection, Iterator
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any

Interface = dict[str, dict[str, Any]]
"""An entry for each dotted name, as in ``timeseries.AR.forecast``."""

_OPERATORS = {"__bool__", "__call__", "__contains__", "__getitem__", "__iter__", "__len__"}
_BY_POSITION = {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}
# Whatever could be done with the first of a pair can be done with the second.
_WIDENINGS = {
    ("property", "field"),
    ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD"),
    ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"),
}


def public_modules() -> dict[str, ModuleType]:
    found = pkgutil.iter_modules(import_module("labormacro").__path__)
    names = sorted(module.name for module in found if not module.name.startswith("_"))
    return {name: import_module(f"labormacro.{name}") for name in names}


def exported(modules: dict[str, ModuleType]) -> dict[str, Any]:
    return {
        f"{prefix}.{name}": getattr(module, name)
        for prefix, module in modules.items()
        for name in getattr(module, "__all__", ())
    }


def describe(names: dict[str, Any]) -> Interface:
    found: Interface = {}
    for name, value in names.items():
        if inspect.isclass(value):
            bases = [other for other, base in names.items() if base in value.__mro__[1:]]
            bases += [base.__name__ for base in value.__mro__[:-1] if base.__module__ == "builtins"]
            found[name] = {"kind": "class", "bases": bases}
            if not issubclass(value, BaseException):
                found[name]["parameters"] = _parameters(value)
                found |= {f"{name}.{key}": entry for key, entry in members(value).items()}
        elif inspect.isroutine(value):
            found[name] = {"kind": "function", "parameters": _parameters(value)}
        else:
            found[name] = {"kind": "constant"}
    return found


def members(cls: type) -> Interface:
    found: Interface = {}
    for name in dir(cls):
        if name.startswith("_") and name not in _OPERATORS:
            continue
        member = inspect.getattr_static(cls, name)
        if isinstance(member, classmethod | staticmethod):
            found[name] = {"kind": "class method", "parameters": _parameters(getattr(cls, name))}
        elif inspect.isroutine(member) and not isinstance(member, cached_property):
            _, *rest = _parameters(getattr(cls, name)).items()
            found[name] = {"kind": "method", "parameters": dict(rest)}
        else:
            found[name] = {"kind": "property"}
    if dataclasses.is_dataclass(cls):
        fields = [field.name for field in dataclasses.fields(cls)]
        found |= {name: {"kind": "field"} for name in fields if not name.startswith("_")}
    return found


def _parameters(function: Any) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    fields = getattr(function, "__dataclass_fields__", {})
    for name, parameter in inspect.signature(function).parameters.items():
        found[name], default = {"kind": parameter.kind.name}, parameter.default
        if name in fields and fields[name].default_factory is not dataclasses.MISSING:
            default = fields[name].default_factory()
        if default is not parameter.empty:
            found[name]["default"] = default if type(default) in (int, float) else repr(default)
    return found


def breaks(then: Interface, now: Interface, returned_only: Collection[str] = ()) -> list[str]:
    """Programs read the classes in ``returned_only``, and do not call their constructors."""
    found = []
    for name, old in then.items():
        new = now.get(name)
        if new is None:
            found.append(f"{name} is gone")
        elif not _serves_as(new["kind"], old["kind"]):
            found.append(f"{name} was a {old['kind']}, and is a {new['kind']}")
        else:
            lost = [base for base in old.get("bases", []) if base not in new["bases"]]
            found += [f"{name} is no longer a {base}" for base in lost]
            if "parameters" in old and name not in returned_only:
                changes = _changed_parameters(old["parameters"], new.get("parameters", {}))
                found += [f"{name}: {change}" for change in changes]
    return found


def _changed_parameters(then: Interface, now: Interface) -> Iterator[str]:
    for name, old in then.items():
        new = now.get(name)
        if new is None:
            yield f"{name} is gone"
        elif not _serves_as(new["kind"], old["kind"]):
            yield f"{name} was {old['kind']}, and is {new['kind']}"
        elif old["kind"] in _BY_POSITION and list(then).index(name) != list(now).index(name):
            yield f"{name} has moved"
        elif "default" in old and old["default"] != new.get("default"):
            yield f"the default of {name} was {old['default']}, and is {new.get('default', 'gone')}"
    for name, new in now.items():
        if name not in then and "default" not in new and not new["kind"].startswith("VAR_"):
            yield f"{name} is new and has no default"


def _serves_as(new: str, old: str) -> bool:
    return new == old or (old, new) in _WIDENINGS
