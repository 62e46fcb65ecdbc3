"""Points that a scan could miss, read off an integrand's form: its switches, and the peaks of a mixture."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import gmpy2
import sympy as sp

from derivations.evaluation.compiling import Real
from derivations.evaluation.expansion import Lifted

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


@lru_cache(maxsize=1024)
def signals(integral: Any) -> list[sp.Expr]:
    """Expressions that change sign where the integral should be split, the simplest first."""
    body, variable = integral.body, integral.variable
    for jumps in body.atoms(sp.floor, sp.ceiling, sp.frac, sp.Mod):
        if jumps.has(variable):
            raise ValueError(f"the evaluator cannot integrate {jumps.func} over {integral.label}")
    found = [call.args[0] for call in body.atoms(*_SWITCHES_AT_ZERO)]
    found += [relation.lhs - relation.rhs for relation in body.atoms(sp.core.relational.Relational)]
    found += [
        a - b for call in body.atoms(sp.Min, sp.Max) for i, a in enumerate(call.args) for b in call.args[:i]
    ]
    # Two switches close together lie on either side of a turning point.
    found += [switch.diff(variable) for switch in found if switch.is_polynomial(variable)]
    terms = [term for total in body.atoms(sp.Add) for term in total.args if _is_bump(term, variable)]
    found += [_log_slope(term, variable) for term in terms]
    # Far from its peak, a narrow bell underflows even in MPFR.
    bells = (call.args[0] for call in body.atoms(sp.exp) if call.args[0].is_polynomial(variable))
    found += [exponent.diff(variable) for exponent in bells]
    changing = {
        s
        for s in found
        if sp.numer(sp.together(s)).has(variable)
        and s.is_positive is None
        and s.as_independent(variable, as_Add=False)[1] != variable
    }
    return sorted(changing, key=lambda signal: (sp.count_ops(signal), sp.default_sort_key(signal)))


def is_smooth(integral: Any) -> bool:
    """Whether there is no switch in the integrand, or in any integral inside it."""
    switches = integral.body.has(sp.Piecewise, sp.Min, sp.Max, *_SWITCHES_AT_ZERO)
    return not switches and all(map(is_smooth, integral.body.atoms(Lifted)))


def roots(functions: Sequence[Callable[[Real], Real]], samples: list[Real]) -> list[Real]:
    """Where the functions change sign, between samples or on either side of an earlier root."""
    found: list[Real] = []
    for function in functions:
        signs = [(x, gmpy2.sign(y)) for x in sorted({*samples, *found}) if gmpy2.is_regular(y := function(x))]
        for (low, before), (high, after) in pairwise(signs):
            if before != after:
                while low < (middle := (low + high) / 2) < high and abs(high - low) > 1e-300:
                    low, high = (middle, high) if function(middle) * before > 0 else (low, middle)
                found.append(high)
    return sorted(set(found))
