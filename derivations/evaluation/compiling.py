"""Lambdify to mpmath, so that each part of an integrand is evaluated no more often than it changes.

The same code also runs on MPFR numbers, which are ten times as fast. They serve for the scans and for the
finer pass that checks a result, and carry all sums and interpolation.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from types import FunctionType
from typing import Any, NamedTuple, NoReturn

import gmpy2
import mpmath
import sympy as sp
from gmpy2 import mpfr

from derivations.evaluation.expansion import Constant, Lifted, variables_of
from derivations.evaluation.scanning import NotReal

Real = Any
_EXPONENTS = 2**30 - 2**10
_NATIVE = (
    "exp",
    "log",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "atan",
    "asin",
    "acos",
    "sinh",
    "cosh",
    "tanh",
    "erf",
    "erfc",
)
_ARGUMENTS_DIFFER = {
    # SymPy's own translation returns the function without its regularisation.
    "betainc_regularized": partial(mpmath.betainc, regularized=True),
    "Heaviside": lambda x, at_zero=0.5: 1 if x > 0 else at_zero if x == 0 else 0,
}


def _not_real() -> NoReturn:
    raise NotReal("is not a real number")


def to_mpfr(value: Any) -> Real:
    """Any real result of mpmath's."""
    if not isinstance(value, mpmath.mpf):
        value = mpmath.mpmathify(value)
        value = _not_real() if value.imag else value.real
    mantissa, exponent = value.man_exp
    if not mantissa or not -_EXPONENTS < exponent < _EXPONENTS:
        return mpfr(float(value) if not mantissa else 0 if exponent < 0 else "inf")
    size = (
        gmpy2.div_2exp(mpfr(mantissa), -exponent)
        if exponent < 0
        else gmpy2.mul_2exp(mpfr(mantissa), exponent)
    )
    return -size if value < _ZERO else size


_ZERO = mpmath.mpf(0)


def to_mpmath(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [to_mpmath(item) for item in value]
    if not isinstance(value, mpfr):
        return value
    return mpmath.mpf(tuple(map(int, value.as_mantissa_exp())) if gmpy2.is_regular(value) else float(value))


def _through_mpmath(function: Callable[..., Any], *arguments: Any, **options: Any) -> Real:
    try:
        return to_mpfr(function(*to_mpmath(arguments), **options))
    except (ZeroDivisionError, OverflowError, ValueError, mpmath.mp.NoConvergence):
        return gmpy2.nan()


class Arithmetic(NamedTuple):
    """`take` and `give` convert from and to MPFR. `adapt` turns one of mpmath's names into this one's."""

    take: Callable[[Real], Any]
    give: Callable[[Any], Real]
    adapt: Callable[[str, Any], Any]


def _on_mpfr(name: str, thing: Any) -> Any:
    if name in _NATIVE:
        return getattr(gmpy2, name)
    if name == "mpf":
        return mpfr
    if name in ("abs", "max", "min"):
        return thing
    return to_mpfr(+thing) if hasattr(thing, "man") else partial(_through_mpmath, thing)


def _real(value: Any) -> Real:
    if isinstance(value, gmpy2.mpc):
        return _not_real() if gmpy2.is_regular(value.imag) else value.real
    return mpfr(value)


MPMATH = Arithmetic(to_mpmath, to_mpfr, lambda _, thing: thing)
MPFR = Arithmetic(lambda value: value, _real, _on_mpfr)


def _pull(part: Any, wanted: Callable[[sp.Expr], bool], slots: dict[sp.Expr, sp.Symbol]) -> Any:
    """Put a symbol in place of each largest subexpression that is wanted."""
    if part.is_Integer or part == sp.S.Half or part == -sp.S.Half:
        return part
    if isinstance(part, sp.Expr) and wanted(part):
        return slots.setdefault(part, sp.Dummy())
    if part.is_Add or part.is_Mul:
        chosen, rest = sp.sift(part.args, wanted, binary=True)
        return part.func(*(_pull(argument, wanted, slots) for argument in [part.func(*chosen), *rest]))
    # A branch of a Piecewise may be undefined where it does not apply.
    if part.is_Piecewise or not part.args:
        return part
    return part.func(*(_pull(argument, wanted, slots) for argument in part.args))


@lru_cache(maxsize=4096)
def _lambdified(arguments: tuple[sp.Symbol, ...], results: sp.Tuple) -> Any:
    names = [sp.Symbol(f"x{index}_") for index in range(len(arguments))]
    results = results.xreplace(dict(zip(arguments, names, strict=True)))
    shared = not results.has(sp.Piecewise, sp.hyper, sp.meijerg)
    function = sp.lambdify(names, list(results), [_ARGUMENTS_DIFFER, "mpmath"], cse=shared, docstring_limit=0)
    for name in function.__code__.co_names:
        if not (
            name in function.__globals__ or name in function.__builtins__ or name.startswith("integral_")
        ):
            raise ValueError(f"mpmath cannot evaluate {name}")
    return function


class Compiler:
    """Makes functions of an arithmetic. `call` gives the function that stands for a `Lifted` one."""

    def __init__(self, arithmetic: Arithmetic, call: Callable[[Any], Callable[..., Any]]) -> None:
        self._arithmetic, self._call = arithmetic, call

    def __call__(
        self, arguments: Sequence[sp.Symbol], results: Sequence[sp.Expr]
    ) -> Callable[..., list[Any]]:
        """A function that gives the list of results. Its constant parts are evaluated now."""
        slots: dict[sp.Expr, sp.Symbol] = {}
        if arguments:
            results = [_pull(result, lambda part: not variables_of(part), slots) for result in results]
        fixed = dict(zip(slots.values(), self((), list(slots))(), strict=True)) if slots else {}
        body = sp.Tuple(*results)
        for symbol in body.atoms(Constant):
            fixed[symbol] = self._arithmetic.take(mpfr(gmpy2.mpq(symbol.value)))
        function = _lambdified((*fixed, *arguments), body)
        known: Mapping[str, Any] = function.__builtins__ | function.__globals__
        names = {
            name: self._arithmetic.adapt(name, known[name])
            for name in function.__code__.co_names
            if name in known
        }
        names |= {type(call).__name__: self._call(type(call)) for call in body.atoms(Lifted)}
        return partial(FunctionType(function.__code__, names), *fixed.values())


class Stages(NamedTuple):
    """An integrand as `mixed(*outer, *own)`: `outer` is free of the variable, and `own` of the parameters."""

    outer: dict[sp.Expr, sp.Symbol]
    own: dict[sp.Expr, sp.Symbol]
    mixed: sp.Expr


@lru_cache(maxsize=1024)
def staged(integral: Any) -> Stages:
    variable, parameters = integral.variable, set(integral.parameters)
    outer = {parameter: parameter for parameter in integral.parameters}
    own = {variable: variable}
    mixed = _pull(integral.body, lambda part: set() < variables_of(part) <= parameters, outer)
    return Stages(outer, own, _pull(mixed, lambda part: variables_of(part) == {variable}, own))
