"""What holds of every public call: units, types and the order of rows do not matter, results
cannot be changed from outside, and an absurd size is refused.
"""

import importlib
import inspect
import re
from contextlib import suppress
from copy import deepcopy
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from book_build.pages import ROOT
from labormacro._limits import LIMITS, MOST_NUMBERS

from .calls import CALLS
from .machinery import agree, assert_same, numbers, parts

# Hypothesis tries the simplest value first, so this is one random example beside those written out.
briefly = settings(max_examples=2, phases=[Phase.explicit, Phase.generate])
seeds = st.integers(0, 2**32 - 1)


def those(condition):
    return pytest.mark.parametrize("call", [call for call in CALLS if condition(call)], ids=repr)


def is_labeled(value):
    return isinstance(value, pd.Series | pd.DataFrame)


def test_every_public_call_is_tried():
    tried = {
        getattr(inner.function, "__func__", inner.function)
        for call in CALLS
        for inner in call.calls()
    }
    manual = (ROOT / "chapters/library.md").read_text(encoding="utf-8")
    results = {*re.findall(r"autoclass:: (\w+)\(\)", manual), "Slider", "Verdict", "Comparison"}
    results |= {"Description", "HoursDistribution", "LaborSupplyFit", "Reform"}
    missing = set()
    for file in (ROOT / "lib/labormacro").glob("[!_]*/__init__.py"):
        package = importlib.import_module(f"labormacro.{file.parent.name}")
        for name in getattr(package, "__all__", []):
            value = getattr(package, name)
            if inspect.isclass(value) and not issubclass(value, Exception):
                methods = inspect.getmembers(value, lambda x: inspect.isroutine(x) and callable(x))
                missing |= {getattr(f, "__func__", f) for x, f in methods if x[0] != "_"}
                missing |= set() if name in results else {value}
            elif inspect.isfunction(value):
                missing.add(value)
    names = {f.__qualname__ for f in missing - tried if f.__name__ != "to_frame"}
    assert names == {"use_style"}  # which takes nothing and returns nothing


@cache
def rescaled(call, group, factor):
    def change(_, name, value):
        if isinstance(value, pd.DataFrame) and name not in group:
            columns = {x: value[x] * factor for x in group if x in value}
            return value.assign(**columns) if columns else value
        named = name in group or (isinstance(value, pd.Series) and value.name in group)
        return np.multiply(value, factor) if named and not isinstance(value, str) else value

    return numbers(call.run(change))


@those(lambda call: call.units)
@briefly
@given(st.floats(-9, 12), seeds)
@example(-9, 0)
@example(12, 0)
def test_other_units_only_rescale_the_result(call, power, seed):
    """Doubling is exact in binary, and shows how each number moves: as a power, or as a log."""
    groups = call.units if power in (-9, 12) else [call.units[seed % len(call.units)]]
    for group in map(tuple, groups):
        usual, doubled = numbers(call.run()), rescaled(call, group, 2.0)
        found = rescaled(call, group, 10.0**power)
        assert found.keys() == usual.keys()
        for path, x in usual.items():
            with np.errstate(all="ignore"):
                order = np.nan_to_num(np.log2(abs(doubled[path] / x)), posinf=0, neginf=0).round()
                as_power = agree(found[path] / 10 ** (power * order), x, call.tolerance)
                shifted = x + (doubled[path] - x) * power / np.log10(2)
                as_log = agree(found[path], shifted, call.tolerance)
            # What is zero but for rounding shows no order.
            noise = agree(x, 0 * x, 0) | (abs(x) <= 1e-12 * np.nanmax(abs(x), initial=0))
            assert (as_power | as_log | noise).all(), (group, path)


def recast(value, dtype):
    """``value`` in that type wherever it fits, and the very same numbers in 64 bits."""
    if isinstance(value, pd.DataFrame):
        pairs = {name: recast(column, dtype) for name, column in value.items()}
        return tuple(pd.DataFrame({x: pair[i] for x, pair in pairs.items()}) for i in (0, 1))
    if isinstance(value, tuple | list) and value and not isinstance(value[0], str):
        return tuple(map(type(value), zip(*(recast(x, dtype) for x in value), strict=True)))
    if isinstance(value, pd.Series) and value.dtype.kind in "iuf":
        if dtype.lower().startswith(("int", "uint")):
            ends = np.iinfo(dtype.lower())
            whole = (value.dropna() % 1 == 0).all() and (dtype[0].isupper() or not value.hasnans)
            if not (whole and ends.min <= value.min() and value.max() <= ends.max):
                dtype = "Float64" if dtype[0].isupper() else "float64"
        narrow = value.astype(dtype)
        return narrow, narrow.astype("Float64").astype(float)
    if type(value) is float and dtype.lower() == "float32":
        return np.float32(value), float(np.float32(value))
    if type(value) is int:
        return (np.int8 if abs(value) < 128 else np.int16)(value), value
    return value, value


def outcome(call, change):
    try:
        return numbers(call.run(change))
    except ValueError as refusal:
        return str(refusal)[:25]


@those(lambda call: any(recast(leaf[-1], "float32")[0] is not leaf[-1] for leaf in call.leaves()))
def test_other_types_give_the_float64_answer(call):
    labeled = any(is_labeled(leaf[-1]) for leaf in call.leaves())
    others = ["int8", "uint16", "Int8", "category", "object"]
    for dtype in ["float32", *others * labeled]:
        narrow = outcome(call, lambda _, name, value, dtype=dtype: recast(value, dtype)[0])
        if dtype.lower() == "float32":
            wide = outcome(call, lambda _, name, value, dtype=dtype: recast(value, dtype)[1])
        else:
            wide = numbers(call.run())
        if isinstance(wide, str):
            assert narrow == wide
        else:
            assert not isinstance(narrow, str), (dtype, narrow)
            assert_same(narrow, wide, 1e-12)


@those(lambda call: any(is_labeled(leaf[-1]) for leaf in call.leaves()))
@briefly
@given(seeds)
def test_shuffled_rows_are_aligned_or_refused(call, seed):
    usual, rng = numbers(call.run()), np.random.default_rng(seed)
    labeled = [leaf for leaf in call.leaves() if is_labeled(leaf[-1])]
    for owner, name, table in labeled:
        order = rng.permutation(len(table))
        order = order[::-1] if order[0] < order[-1] else order

        def change(*leaf, target=(owner, name), order=order):
            return leaf[-1].take(order) if leaf[:2] == target else leaf[-1]

        try:
            found = numbers(call.run(change))
        except (ValueError, AssertionError) as refusal:
            assert re.search("order|labels differ", str(refusal)), name
            continue
        for path, x in usual.items():
            # A bare array follows the rows, if there is only one order to follow.
            follows = len(labeled) == 1 and x.shape[-1:] == order.shape
            shuffled = x[..., order] if follows else x
            first_row = path.endswith("to_frame") and "Budget" in repr(call)
            same = (agree(found[path], y, call.tolerance).all() for y in (x, shuffled))
            assert any(same) or first_row, (name, path)


def spoil(value):
    """Overwrite it in place, unless it is read-only."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        with suppress(ValueError):
            value[...] = 77
    elif isinstance(value, pd.Series) and value.dtype.kind in "iuf":
        value.iloc[:] = 77
    elif isinstance(value, pd.DataFrame):
        for place, dtype in enumerate(value.dtypes):
            if dtype.kind in "iuf":
                value.iloc[:, place] = 77


@those(lambda call: parts(call.run()))
def test_changing_a_result_or_an_input_changes_no_later_result(call):
    inputs = []

    def copied(_, name, value):
        inputs.append(deepcopy(value) if is_labeled(value) or type(value) is list else value)
        return inputs[-1]

    again = call.prepare(copied)
    result = again()
    expected = numbers(result)
    for part in parts(result).values():
        spoil(part)
    assert_same(numbers(again()), expected, 0)
    if type(result).__module__.startswith("labormacro"):
        assert_same(numbers(result), expected, 0)
        fresh = again()
        for value in inputs:
            spoil(value)
        assert_same(numbers(fresh), expected, 0)


def counts(call):
    """The arguments that take a whole number, other than a seed, a date or a name."""
    arguments = inspect.signature(call.function).parameters.items()
    wholes = {int, int | None, tuple[int, int], "int", "int | None"}
    return [name for name, argument in arguments if argument.annotation in wholes]


@those(counts)
def test_an_absurd_count_is_refused_by_name(call):
    for name in counts(call):
        for size in {10**9, 10**30, LIMITS.get(name, 10**9) + 1}:
            with pytest.raises(ValueError, match=name):
                call.given(**{name: (size, size) if name == "wages" else size}).run()


def test_the_manual_states_each_limit():
    manual = (ROOT / "chapters/library.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`.*`) \| ([\d,]+) \|$", manual, re.MULTILINE)
    stated = {x: int(most.replace(",", "")) for xs, most in rows for x in re.findall(r"\w+", xs)}
    assert stated == LIMITS and f"{MOST_NUMBERS:,}" in manual
