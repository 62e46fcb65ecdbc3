"""The public `evaluator`: a value in mpmath is returned once a finer pass in MPFR agrees with it."""

import threading
from collections.abc import Iterable, Mapping
from typing import Any

import gmpy2
import mpmath
import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.errors import ConvergenceError
from derivations.evaluation.compiling import MPFR, MPMATH, Arithmetic, to_mpmath
from derivations.evaluation.expansion import (
    Expansion,
    constant,
    has_special_functions,
    key,
    nesting,
    require_assumptions,
)
from derivations.evaluation.passes import Pass
from derivations.evaluation.scanning import Diverges, Unsettled
from derivations.model.limits import DIGITS
from derivations.model.values import Number, as_fraction, is_infinite, show
from derivations.progress import Progress

#: The digits that each level aims at, beyond those promised.
_GUARDS = (1, 2, 6, 16, 36)
#: Precision against cancellation, where it costs little: with no integral, or none inside another.
_SPARE_BITS = {0: 1000, 1: 250}
# mpmath's precision is global to the process, so threads take turns.
_PRECISION_LOCK = threading.RLock()


def _value(name: Any, given: Any) -> sp.Expr:
    if isinstance(given, sp.Expr):
        return given
    if (exact := as_fraction(given)) is not None:
        return constant(exact)
    if is_infinite(str(given).removeprefix("-")):
        return -sp.oo if str(given).startswith("-") else sp.oo
    raise ValueError(f"{name} must be a number or a SymPy expression; got {show(given)}")


def _definition(what: str, equation: Any) -> sp.Eq:
    left = equation.lhs if isinstance(equation, sp.Eq) else None
    is_call = isinstance(left, AppliedUndef) and all(argument.is_Symbol for argument in left.args)
    if left is None or not (left.is_Symbol or is_call) or len(set(left.args)) < len(left.args):
        raise ValueError(f"{what} must be of the form Eq(F(x, ...), expression); got {show(equation)}")
    return equation


class Evaluator:
    """A statement as a function. Call it with the arguments of its left side, and `digits=`."""

    def __init__(self, statement: sp.Eq, expand: Expansion) -> None:
        self.statement, self._expand = statement, expand
        self._passes: dict[tuple[Any, ...], Pass] = {}

    def __repr__(self) -> str:
        return f"<evaluator of {self.statement.lhs}>"

    def __call__(self, *arguments: Any, digits: Number = 15) -> Any:
        symbols, digits = self.statement.lhs.args, DIGITS.read("digits", digits)
        if len(arguments) != len(symbols):
            raise ValueError(f"{self.statement.lhs} takes {len(symbols)} argument(s); got {len(arguments)}")
        grids = np.broadcast_arrays(*(np.array(argument, dtype=object) for argument in arguments))
        results = np.empty(grids[0].shape if grids else (), dtype=object)
        for index in np.ndindex(results.shape):
            values = {
                s: self._expand(_value(s, grid[index]), {}) for s, grid in zip(symbols, grids, strict=True)
            }
            for symbol, value in values.items():
                require_assumptions(symbol, value)
            expression = self._expand(self.statement.rhs, {key(s): value for s, value in values.items()})
            with _PRECISION_LOCK:
                results[index] = self._settled(expression, digits)
        return results[()]

    def _pass(self, arithmetic: Arithmetic, digits: int, level: int, spare: int) -> Pass:
        aim = digits + _GUARDS[level]
        # Twice the digits resolve an inverse square root at an end. More are for stronger singularities.
        bits = round(3.33 * aim * (2.2 + level * (level - 1))) + 30 + spare * 2**level
        return self._passes.setdefault((arithmetic, aim, level, bits), Pass(arithmetic, aim, level, bits))

    def _settled(self, expression: sp.Expr, digits: int) -> mpmath.mpf:
        name, depth = self.statement.lhs, nesting(expression)
        spare = 0 if depth and has_special_functions(expression) else _SPARE_BITS.get(depth, 0)
        if expression.has(sp.nan, sp.zoo) or expression.is_infinite:
            raise ConvergenceError(f"{name} is not a finite number here")
        progress, reason = Progress(""), ""
        for level in range(len(_GUARDS) - 1):
            try:
                progress.label = f"{name}, check {level + 1}"
                finer = self._pass(MPFR, digits, level + 1, spare).value(expression, progress)
                if not gmpy2.is_finite(finer):
                    raise Unsettled("is not a finite real number")
                progress.label = f"{name}, value {level + 1}"
                value = self._pass(MPMATH, digits, level, spare).value(expression, progress)
            except (Unsettled, ZeroDivisionError) as failure:
                verb = "diverges, or dies away too slowly, " if isinstance(failure, Diverges) else ""
                reason = f"{getattr(failure, '__notes__', ['it'])[0]} {verb}{failure}"
                continue
            # A zero may be a cancellation that more precision undoes.
            if abs(value - finer) <= abs(finer) / (3 * 10**digits) and (finer or level == len(_GUARDS) - 2):
                with mpmath.workdps(digits + 5):
                    return to_mpmath(value)
            reason = (
                f"the last two resolutions give {float(value):.6g} and differ by {float(value - finer):.2g}"
            )
        raise ConvergenceError(f"{name} did not converge to {digits} digits: {reason}")


def evaluator(
    statement: sp.Eq, using: Iterable[sp.Eq] = (), values: Mapping[sp.Symbol | str, Any] | None = None
) -> Evaluator:
    """Turn a SymPy statement into a function that gives the digits asked for, or raises.

    Parameters
    ----------
    statement
        `Eq(F(x, ...), expression)`. The expression may hold nested integrals with variable limits, finite
        sums and products, derivatives at a point, `Piecewise`, and the special functions of mpmath.
    using
        Equations of the same form for the functions that it names. Of two for one function, the later holds.
    values
        The constants, in any consistent units. Symbols are matched by name, and 2.2 means 11/5.

    Returns
    -------
    Evaluator
        A function `F(x, ..., digits=15)` that returns an `mpmath.mpf`, or an array of them for sequences.

    Raises
    ------
    ValueError
        If a symbol or a function is not defined, or a construct is not served.
    ConvergenceError
        From the function, if an integral diverges or two resolutions never agree.

    Examples
    --------
    >>> x, t, F = sp.Symbol("x"), sp.Symbol("t"), sp.Function("F")
    >>> arc = evaluator(sp.Eq(F(x), sp.Integral(2 / sp.sqrt(x**2 - t**2), (t, 0, x))))
    >>> mpmath.nstr(arc(1e-9, digits=30), 30)
    '3.14159265358979323846264338328'
    """
    equations = [
        _definition("each item of using", e) for e in ([using] if isinstance(using, sp.Basic) else using)
    ]
    constants = {key(equation.lhs): equation.rhs for equation in equations if equation.lhs.is_Symbol}
    for name, given in (values or {}).items():
        if not isinstance(name, str | sp.Symbol):
            raise ValueError(f"the keys of values must be symbols or their names; got {show(name)}")
        constants[name if isinstance(name, str) else key(name)] = _value(name, given)
    functions = {equation.lhs.name: equation for equation in equations if not equation.lhs.is_Symbol}
    return Evaluator(_definition("statement", statement), Expansion(functions, constants))
