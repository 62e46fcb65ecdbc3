"""Exercises that mark an answer and say what is wrong with it."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from derivations.symbolic.check import Point, ProofError, value_at
from derivations.symbolic.names import plain_name
from derivations.symbolic.typeset import emit, equation, latex, plain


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

    def require(self, answer: Any) -> None:
        """Raise unless the answer is right, as a grader's test does."""
        if fault := "It is not answered." if answer is None else self._fault(answer):
            raise ProofError(fault)

    def verify(self, solution: Any, worked: str = "", name: str = "") -> None:
        """Check the lesson's own solution, and show it folded: `worked` in Markdown, then the result.

        `name` is the LaTeX for the left side of the result.
        """
        if fault := self._fault(solution):
            raise ProofError(f"the solution fails its own exercise: {fault}")
        result = equation(*[name] * bool(name), r",\quad ".join(map(self._typeset, _unwrapped(solution))))
        body = "\n\n".join(
            filter(None, (inspect.cleandoc(worked), result, "✔ This result passes the marking."))
        )
        emit(
            f"<details><summary>Worked solution</summary>\n\n{body}\n\n</details>", check={"kind": "solution"}
        )

    def _typeset(self, item: Any) -> str:
        if isinstance(item, sp.Basic) and not item.is_Float:
            exact = item.free_symbols or item.is_Integer
            return (
                latex(item) if exact else rf"{latex(item)} \approx {self._typeset(float(value_at(item, {})))}"
            )
        return (
            str(int(item))
            if item == round(item) and abs(item) < 10**6
            else latex(f"{float(item):#.{self.digits}g}".removesuffix("."))
        )

    def _values(self, answer: Any) -> np.ndarray:
        with mpmath.workdps(25):
            if self.at:
                return np.array([float(value_at(answer, point)) for point in self.at])
            items = np.array(answer, dtype=object).ravel()
            if any(isinstance(item, str) for item in items):
                raise TypeError("text is not a number")
            return np.array([float(value_at(x, {}) if isinstance(x, sp.Basic) else x) for x in items])

    def _fault(self, answer: Any) -> str:
        allowed, right = list(self.at[0]) if self.at else [], self._values(self.expected)
        wanted = f"a SymPy expression in ${', '.join(map(latex, allowed))}$" if allowed else "numeric"
        items = _unwrapped(answer)
        symbols = {s for item in items for s in getattr(item, "free_symbols", ())}
        if stray := {s for s in symbols if plain_name(s) not in map(plain_name, allowed)}:
            names = ", ".join(sorted(map(latex, stray)))
            return f"The answer should be {wanted}, and yours has ${names}$ in it."
        if len(items) > 1 and (self.at or right.size == 1):
            # Of the roots from `solve`, those of the wrong sign or not real are no rivals.
            items = [item for item in items if self._is_plausible(item, right)] or items
        try:
            if self.at and len(items) != 1:
                raise TypeError(f"it is a list of {len(items)}; choose one entry")
            given = self._values(items[0] if self.at else items)
        except Exception as error:  # whatever a reader's expression raises
            return f"The answer should be {wanted}; yours could not be evaluated ({plain(error)})."
        if given.shape != right.shape:
            return f"The answer has {right.size} number(s), and yours has {given.size}."
        return "" if self._same(given, right) else self._diagnosis(given, right)

    def _is_plausible(self, root: Any, right: np.ndarray) -> bool:
        try:
            return bool(np.all(np.sign(self._values(root)) == np.sign(right)))
        except Exception:
            return False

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
        index = next(i for i in range(len(right)) if not self._same(given[i], right[i]))
        entry = f"Entry {index + 1} of {len(right)}: " if len(right) > 1 and not self.at else ""
        if self.digits > 2 and np.allclose(given, right, rtol=0.01, atol=0):
            return f"{entry}Close: it is within 1 %, and {self.digits} digits are asked for."
        if len(ratios) > 1 and self._same(ratios, ratios[0]):
            return f"It is off by a constant factor, {ratios[0]:.6g}."
        where = (
            ", ".join(f"${latex(symbol)} = {value}$" for symbol, value in self.at[index].items())
            if self.at
            else ""
        )
        if where:
            return f"At {where}, yours gives {given[index]:.6g}, and the answer is {right[index]:.6g}."
        return f"{entry}{given[index]:.6g} is too {'high' if given[index] > right[index] else 'low'}."


def _unwrapped(answer: Any) -> list[Any]:
    """The values in what `solve` or `solveset` returns, in an equation, or in a list."""
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, list | tuple | sp.FiniteSet | sp.Tuple) or np.ndim(answer):
        return [value for item in answer for value in _unwrapped(item)]
    return [answer.rhs if isinstance(answer, sp.Eq) else answer]
