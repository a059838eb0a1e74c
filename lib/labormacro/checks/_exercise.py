"""Exercises that a student can check."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from labormacro._labels import in_order
from labormacro.checks._domain import Ranges, exact
from labormacro.checks._numbers import close
from labormacro.checks._symbolic import identity
from labormacro.checks._verdict import CheckError, Verdict


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Exercise:
    """The right answer to an exercise, against which :meth:`check` tests a student's.

    >>> exercise = Exercise(expected=lambda x: x * x, cases=[(2,), (3,)], hint="Not 2x.")
    >>> exercise.check(lambda x: x**2)
    ✓ Correct (2 cases tried)
    >>> exercise.check(...)
    No answer yet (replace the dots, then run the cell again)
    """

    expected: Any
    """A number, an array, a SymPy expression, or a function."""
    hint: str
    """The likely mistake, shown with a wrong answer."""
    cases: Sequence[tuple[Any, ...]] = ()
    """For a function, the arguments on which to try it."""
    rtol: float = 1e-6
    """The relative tolerance for numbers."""
    where: Ranges | None = None
    """For an expression, the ranges of its symbols, as in :func:`identity`."""

    def __post_init__(self) -> None:
        if self._is_function and not self.cases:
            raise ValueError("expected is a function but cases is empty. List arguments to try.")

    @property
    def _is_function(self) -> bool:
        return callable(self.expected) and not isinstance(self.expected, sp.Basic)

    def check(self, answer: Any) -> Verdict:
        """Confirm a right answer, or raise :class:`CheckError` with the hint.

        An answer that is still ``...``, or a function that returns nothing, is reported as blank
        and raises nothing, so that a lecture runs to its end before its exercises are done.
        """
        if _is_blank(answer):
            return _BLANK
        if not self._is_function:
            verdict = self._compare(answer, self.expected, "That is not the answer.")
            return Verdict(claim="Correct", method=verdict.method, evidence="it matches")
        if not callable(answer):
            raise CheckError("Pass the function itself, without calling it: check(my_function).")
        # Copies, so that a function that alters its arguments cannot alter the exercise.
        results = [answer(*deepcopy(case)) for case in self.cases]
        if all(_is_blank(result) for result in results):
            return _BLANK
        for case, result in zip(self.cases, results, strict=True):
            arguments = ", ".join(_brief(argument) for argument in case)
            problem = f"For the arguments ({arguments}), the result {_brief(result)} is not right."
            self._compare(result, self.expected(*deepcopy(case)), problem)
        return Verdict(claim="Correct", method="numeric", evidence=f"{len(self.cases)} cases tried")

    def _compare(self, answer: Any, expected: Any, problem: str) -> Verdict:
        try:
            if isinstance(expected, sp.Basic | sp.MatrixBase):
                return identity(_in_symbols_of(expected, answer), expected, where=self.where)
            for labels in getattr(expected, "axes", []):
                answer = in_order(answer, labels)
            if np.shape(answer) == np.shape(expected):
                return close(np.asarray(answer), expected, rtol=self.rtol)
            problem += f" Its shape is {np.shape(answer)}, not {np.shape(expected)}."
        except (CheckError, ValueError):
            pass  # Their messages would give the answer away.
        raise CheckError(f"{problem} Hint: {self.hint}")


_BLANK = Verdict(
    claim="No answer yet", method="unanswered", evidence="replace the dots, then run the cell again"
)


def _in_symbols_of(expected: Any, answer: Any) -> Any:
    """A student's own ``Symbol("w")`` means the exercise's ``w``, whatever its assumptions."""
    ours, formula = (
        {symbol.name: symbol for symbol in expected.free_symbols},
        exact("answer", answer),
    )
    return formula.xreplace({s: ours.get(s.name, s) for s in formula.free_symbols})


def _is_blank(answer: Any) -> bool:
    return answer is None or answer is Ellipsis


def _brief(value: Any) -> str:
    text = " ".join(str(value).split())
    return text if len(text) <= 60 else f"{text[:57]}..."
