"""Exercises that mark an answer and say what is wrong with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from derivations.symbolic.check import Point, ProofError, value_at
from derivations.symbolic.typeset import emit, latex, plain


@dataclass(frozen=True)
class Exercise:
    """`expected` is a number or a list of them; or, with points `at`, an expression or a function of a point.

    `slips` maps a remark to the wrong answer that earns it.
    """

    expected: Any
    hint: str
    at: Sequence[Point] = ()
    digits: int = 6
    slips: Mapping[str, Any] = field(default_factory=dict)

    def check(self, answer: Any) -> None:
        """Mark a reader's answer. It never raises, so a notebook runs through whatever is written."""
        if answer is None or answer is ...:
            wanted = "" if self.at or self.digits > 5 else f" Give {self.digits} significant digits."
            emit(f"*Not answered yet.*{wanted}")
        elif fault := self._fault(answer):
            emit(f"✘ **Not yet.** {fault}\n\n*Hint:* {self.hint}")
        else:
            emit("✔ **Correct.**")

    def verify(self, solution: Any) -> None:
        """Check the lesson's own solution, without giving it away."""
        if fault := self._fault(solution):
            raise ProofError(f"the solution fails its own exercise: {fault}")
        emit("✔ The folded solution passes.", check={"kind": "solution"})

    def _values(self, answer: Any) -> np.ndarray:
        if not self.at:
            if isinstance(answer, str):
                raise TypeError("text is not a number")
            return np.atleast_1d(np.asarray(answer, dtype=float))
        with mpmath.workdps(25):
            return np.array([float(value_at(answer, point)) for point in self.at])

    def _fault(self, answer: Any) -> str:
        allowed = list(self.at[0]) if self.at else []
        wanted = f"a SymPy expression in ${', '.join(map(latex, allowed))}$" if allowed else "numeric"
        if stray := set(getattr(answer, "free_symbols", ())) - set(allowed):
            return (
                f"The answer should be {wanted}, and yours has ${', '.join(sorted(map(latex, stray)))}$"
                " in it."
            )
        try:
            given = self._values(answer)
        except (TypeError, ValueError, NameError, ArithmeticError, sp.SympifyError) as error:
            return f"The answer should be {wanted}; yours could not be evaluated ({plain(error)})."
        right = self._values(self.expected)
        if given.shape != right.shape:
            return f"The answer has {right.size} number(s), and yours has {given.size}."
        return "" if self._same(given, right) else self._diagnosis(given, right)

    def _same(self, one: np.ndarray, other: np.ndarray) -> bool:
        """Within one unit of the last digit asked for, so that a rounded answer passes."""
        with np.errstate(all="ignore"):
            unit = 10.0 ** (np.floor(np.log10(np.abs(other))) + 1 - self.digits)
        return bool(np.all(np.abs(one - other) <= np.nan_to_num(unit, posinf=0)))

    def _diagnosis(self, given: np.ndarray, right: np.ndarray) -> str:
        with np.errstate(all="ignore"):
            slips = {remark: self._values(slip) for remark, slip in self.slips.items()}
            slips |= {"The sign is wrong.": -right, "That is one minus the answer.": 1 - right}
            slips |= {"That is the reciprocal of the answer.": 1 / right}
            ratios = given / right
        for remark, values in slips.items():
            if self._same(given, values):
                return remark
        if self.digits > 2 and np.allclose(given, right, rtol=0.01, atol=0):
            return f"Close: it is within 1 %, and {self.digits} digits are asked for."
        if len(ratios) > 1 and self._same(ratios, ratios[0]):
            return f"It is off by a constant factor, {ratios[0]:.6g}."
        index = next(i for i in range(len(right)) if not self._same(given[i], right[i]))
        where = (
            ", ".join(f"${latex(symbol)} = {value}$" for symbol, value in self.at[index].items())
            if self.at
            else ""
        )
        if where:
            return f"At {where}, yours gives {given[index]:.6g}, and the answer is {right[index]:.6g}."
        return f"{given[index]:.6g} is too {'high' if given[index] > right[index] else 'low'}."
