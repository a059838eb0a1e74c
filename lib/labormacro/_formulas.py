"""The way in for a formula's right side: patsy's regressors, less its silent surprises."""

import ast
import re
from typing import Any

import numpy as np
import pandas as pd
import patsy
from patsy.parse_formula import parse_formula

from labormacro._arguments import Array, floats, named_rows
from labormacro._columns import column, require_columns
from labormacro._rank import rounding

_HANDLES_MISSING = re.compile(r"\b(fillna|isna|notna|isnull|notnull|isnan|nan_to_num)\(")


def regressors(formula: str, data: pd.DataFrame) -> tuple[pd.DataFrame, Array]:
    """A column for each regressor, and the rounding that each has from the data."""
    names = list(dict.fromkeys(name.strip() for name in formula.split("+")))
    if all(name in data and _is_plain_number(data[name]) for name in names):
        # A plain sum of columns needs no parser, which would take longer than the fit.
        values = np.column_stack([np.ones(len(data)), *(column(data, name) for name in names)])
        table = pd.DataFrame(values, columns=["Intercept", *names])
        _require_finite(table, data.index)
        return table, rounding(values)

    _require_no_lost_term(parse_formula(formula))
    model = patsy.ModelDesc.from_formula(formula)
    codes = {factor.code for term in model.rhs_termlist for factor in term.factors}
    used = {code: _columns_in(ast.parse(code), data) for code in sorted(codes)}
    require_columns(data, names := sorted(set().union(*used.values())))
    for code in used:
        _require_sound(code, data)
    counts = {name for name in names if np.asarray(data[name].dropna()).dtype.kind in "iu"}
    groups = {name for code in codes for name in used[code] if _is_used_as_groups(name, code)}
    added, combined = _operands(codes, ast.Add, ast.Sub), _operands(codes, ast.BitAnd, ast.BitOr)
    settled = pd.DataFrame(
        {
            name: _settled(data[name], grouping=name in groups, added=name in added)
            for name in names
        },
        range(len(data)),
    ).astype(dict.fromkeys(counts & combined, np.int64))  # & and | take no floats

    def categories(values: Any, *args: Any, **options: Any) -> Any:
        """patsy's ``C``, with groups named 1 and not 1.0 where the data had whole numbers."""
        if getattr(values, "name", None) in counts and values.dtype == float:
            values = values if (values % 1 != 0).any() else values.astype(np.int64)
        return patsy.builtins.C(values, *args, **options)

    scope = patsy.EvalEnvironment([{"np": np, "C": categories}])
    with np.errstate(all="ignore"):
        table = patsy.dmatrix(formula, settled, scope, patsy.NAAction(NA_types=[]), "dataframe")
    _require_finite(table, data.index)

    steps = rounding(table.to_numpy())
    for term, place in table.design_info.term_slices.items():
        sources = settled[sorted({name for factor in term.factors for name in used[factor.code]})]
        sources = np.nan_to_num(sources.select_dtypes(float).to_numpy())
        coarsest = (rounding(sources) / _size(sources).clip(1e-300)).max(initial=0)
        steps[place] = np.maximum(steps[place], coarsest * _size(table.to_numpy()[:, place]))
    return table, steps


def _size(matrix: Array) -> Array:
    return np.asarray(np.sqrt(np.mean(matrix**2, axis=0)))


def _is_plain_number(values: Any) -> bool:
    return isinstance(values, pd.Series) and values.dtype.kind in "iuf"


def _is_used_as_groups(name: str, code: str) -> bool:
    """Alone or inside ``C()``, a category keeps its own order, whose first is the reference."""
    itself = rf"""({re.escape(name)}|Q\(['"]{re.escape(name)}['"]\))"""
    return bool(re.search(rf"^{itself}$|\bC\({itself}[,)]|{itself}\.cat\b", code))


def _settled(values: pd.Series, *, grouping: bool, added: bool) -> Any:
    """Numbers as 64-bit floats. Text stays groups, and so do categories used for ``grouping``.

    Truths that are ``added`` become numbers, since NumPy's True + True is True.
    """
    numbers = floats(values)
    if isinstance(values.dtype, pd.CategoricalDtype) and (grouping or numbers is None):
        return values.array.remove_unused_categories()
    truths = pd.api.types.infer_dtype(np.asarray(values)) == "boolean"
    if truths and not (added or values.hasnans):
        return values.to_numpy(bool)
    return values.array if numbers is None else numbers


def _operands(codes: set[str], *operators: type) -> set[str]:
    """The names that stand beside one of these ``operators``."""
    nodes = [node for code in codes for node in ast.walk(ast.parse(code))]
    pairs = [x for x in nodes if isinstance(x, ast.BinOp) and isinstance(x.op, operators)]
    return {side.id for x in pairs for side in (x.left, x.right) if isinstance(side, ast.Name)}


def _columns_in(tree: ast.AST, data: pd.DataFrame) -> set[str]:
    """By name, or quoted as in ``Q("years of school")``."""
    called = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    found: set[Any] = set()
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(value=quoted)]):
                found.add(quoted)
            case ast.Name(id=name) if node not in called:
                found.add(name)
    return {name for name in found if name in data}


def _require_sound(code: str, data: pd.DataFrame) -> None:
    """Refuse Python's ``^``, and a missing value that would pass for False or for a group."""
    tree = ast.parse(code, mode="eval")
    exposed = _columns_in(tree, data)
    for node in ast.walk(tree):
        match node:
            case ast.BinOp(op=ast.BitXor(), right=ast.Constant()):
                power = code.replace("^", "**").replace(" ", "")
                power = f"I({power})" if node is tree.body else power
                raise ValueError(f"In {code}, ^ is not a power. Write {power}.")
    if _HANDLES_MISSING.search(code):
        return
    if "where(" in code:  # which may set the missing values aside, unless it tests them
        calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args]
        tests = [call.args[0] for call in calls if getattr(call.func, "attr", "") == "where"]
        exposed = {name for test in tests for name in _columns_in(test, data)}
    for name in sorted(exposed):
        if data[name].hasnans:
            raise ValueError(_missing(name, data.index, data[name].isna().to_numpy()))


def _require_no_lost_term(node: Any) -> None:
    """Between terms, ``**``, ``*``, ``:`` and ``-`` are not arithmetic, and may do nothing."""
    for part in node.args:
        _require_no_lost_term(part)
    if len(node.args) != 2 or node.type not in ("**", "*", ":", "-"):
        return
    left, right = (part.origin.relevant_code() for part in node.args)
    if node.type == "**":
        lost = len(_terms(left)) == 1
    elif node.type == "-":
        lost = bool(_terms(right)) and not _terms(right) & _terms(left)
        left = left.split("+")[-1].strip()
    else:
        lost = len(_terms(left)) == 1 and _terms(left) == _terms(right)
    if lost:
        left, right = (
            f"({x})" if re.search("[+:]", x) and x[0] != "(" else x for x in (left, right)
        )
        raise ValueError(
            f"In a formula, {left}{node.type}{right} is only {left}. For arithmetic, write "
            f"I({left}{node.type.replace(':', '*')}{right})."
        )


def _terms(formula: str) -> set[Any]:
    return set(patsy.ModelDesc.from_formula(formula).rhs_termlist) - {patsy.INTERCEPT}


def _require_finite(table: pd.DataFrame, labels: pd.Index) -> None:
    if (bad := ~np.isfinite(table.to_numpy())).any():
        place = bad.any(axis=0).argmax()
        raise ValueError(_missing(table.columns[place], labels, bad[:, place]))


def _missing(name: str, labels: pd.Index, rows: Any) -> str:
    return (
        f"{name!r} is missing in {named_rows(labels, rows)}, or has no finite value there. "
        "Fill it in, or drop those rows."
    )
