"""Points that a scan could miss, read off an integrand's form: its switches, and the peaks of a mixture."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any

import gmpy2
import sympy as sp

from derivations.evaluation.compiling import Real
from derivations.evaluation.expansion import Lifted, variables_of

_SWITCHES_AT_ZERO = (sp.Abs, sp.sign, sp.Heaviside)


def _is_bump(term: sp.Expr, variable: sp.Symbol) -> bool:
    decays = [
        *term.atoms(sp.exp, sp.sech),
        *(power for power in term.atoms(sp.Pow) if not power.exp.is_positive),
    ]
    return any(part.has(variable) for part in decays) and not term.has(
        Lifted, sp.Piecewise, *_SWITCHES_AT_ZERO
    )


def _log_slope(term: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    return sp.Add(*(factor.diff(variable) / factor for factor in sp.Mul.make_args(term)))


def _changing(found: Iterable[sp.Expr], variable: sp.Symbol) -> list[sp.Expr]:
    changing = {
        s
        for s in found
        if sp.numer(sp.together(s)).has(variable)
        and s.is_positive is None
        and s.as_independent(variable, as_Add=False)[1] != variable
    }
    return sorted(changing, key=lambda signal: (sp.count_ops(signal), sp.default_sort_key(signal)))


def _branches(integral: Any) -> list[sp.Expr]:
    """Expressions that change sign where a `Piecewise`, `Min` or `Max` takes another branch."""
    body = integral.body
    found = [relation.lhs - relation.rhs for relation in body.atoms(sp.core.relational.Relational)]
    return found + [a - b for call in body.atoms(sp.Min, sp.Max) for a, b in combinations(call.args, 2)]


def _inherited(integral: Any) -> list[sp.Expr]:
    """The same for the corners of the integrals inside this one."""
    return [
        corner.xreplace(dict(zip(call.parameters, call.args, strict=True)))
        for call in integral.body.atoms(Lifted)
        for corner in corners(call.func)
    ]


@lru_cache(maxsize=1024)
def corners(integral: Any) -> list[sp.Expr]:
    """Expressions in the parameters that change sign where the integral has a corner.

    That is where a switch of its integrand passes an end of the range, or 0, where a symmetric one is born.
    """
    ends = [integral.low, integral.high, *[sp.S.Zero] * bool(integral.low.is_extended_negative)]
    found = {
        switch.xreplace({integral.variable: end})
        for switch in _branches(integral) + _inherited(integral)
        for end in ends
        if not end.is_infinite
    }
    usable = (s for s in found if variables_of(s) and not s.has(Lifted, sp.nan, sp.zoo, sp.oo, -sp.oo))
    return sorted(usable, key=sp.default_sort_key)


@lru_cache(maxsize=1024)
def kinks(integral: Any, outermost: bool) -> list[sp.Expr]:
    """The signals whose roots are like the ends of a range, and need no search for a peak beside them."""
    return _changing(_inherited(integral) + ([] if outermost else _branches(integral)), integral.variable)


@lru_cache(maxsize=1024)
def signals(integral: Any) -> list[sp.Expr]:
    """Expressions that change sign where the integral should be split, the simplest first."""
    body, variable = integral.body, integral.variable
    for jumps in body.atoms(sp.floor, sp.ceiling, sp.frac, sp.Mod):
        if jumps.has(variable):
            raise ValueError(f"the evaluator cannot integrate {jumps.func} over {integral.label}")
    found = [call.args[0] for call in body.atoms(*_SWITCHES_AT_ZERO)]
    found += _branches(integral) + _inherited(integral)
    # Two switches close together lie on either side of a turning point.
    found += [switch.diff(variable) for switch in found if switch.is_polynomial(variable)]
    terms = [term for total in body.atoms(sp.Add) for term in total.args if _is_bump(term, variable)]
    found += [_log_slope(term, variable) for term in terms]
    # Far from its peak, a narrow bell underflows even in MPFR.
    bells = (call.args[0] for call in body.atoms(sp.exp) if call.args[0].is_polynomial(variable))
    found += [exponent.diff(variable) for exponent in bells]
    return _changing(found, variable)


def is_smooth(integral: Any) -> bool:
    """Whether there is no switch in the integrand, or in any integral inside it."""
    switches = integral.body.has(sp.Piecewise, sp.Min, sp.Max, *_SWITCHES_AT_ZERO)
    return not switches and all(map(is_smooth, integral.body.atoms(Lifted)))


def roots(functions: Mapping[sp.Expr, Callable[[Real], Real]], samples: list[Real]) -> dict[Real, sp.Expr]:
    """Where each signal changes sign, between samples or on either side of an earlier root."""
    found: dict[Real, sp.Expr] = {}
    for signal, function in functions.items():
        values = [(x, y) for x in sorted({*samples, *found}) if gmpy2.is_regular(y := function(x))]
        for (low, before), (high, after) in pairwise(values):
            if (before > 0) != (after > 0):
                found[_root(function, low, high, before, after)] = signal
    return found


def _root(function: Callable[[Real], Real], low: Real, high: Real, before: Real, after: Real) -> Real:
    """The first number past the change of sign. Ridders' method closes in, and halving finishes."""
    while low < (middle := (low + high) / 2) < high and high - low > 1e-300:
        there = function(middle)
        guess = middle + (middle - low) * there * gmpy2.sign(before) / gmpy2.hypot(
            there, gmpy2.sqrt(abs(before * after))
        )
        # A guess on the root itself would leave the other end where it is.
        guess = min(max(guess, gmpy2.next_above(low)), gmpy2.next_below(high))
        for x in (middle, guess):
            if low < x < high:
                y = there if x is middle else function(x)
                if y * before > 0:
                    low, before = x, y
                elif y == 0:
                    return x
                else:
                    high, after = x, y
    return high
