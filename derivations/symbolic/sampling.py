"""Try two expressions at a few points. A difference there is a counterexample; agreement is only evidence."""

import random
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.errors import ConvergenceError
from derivations.evaluation.evaluator import evaluator
from derivations.symbolic import beyond, kernels, paper
from derivations.symbolic.names import plain_name
from derivations.symbolic.symbols import Eq, F_Pr, alpha, f_l, f_Pr, f_S, gamma, m, q, x

# Values in the order that the model needs: h < d < sqrt(h^2 + R^2), p < x_I < x_0, and so on.
_TYPICAL = {"h": 0.9, "R": 2.1, "d": 1.5, "w": 0.45, "alpha": 2.2, "q": 2.6, "x0": 1.7, "s0": 1.7, "xI": 0.9}
_TYPICAL |= {"p": 0.4, "a": 1.1, "e": 0.7, "r": 0.8, "N": 4, "M": 4, "m": 2, "k": 1, "n": 2}
_SIMPLE_POWER = Eq(f_Pr(x), 2 * x / (1 + x) ** 3), Eq(F_Pr(x), x**2 / (1 + x) ** 2)


class Trial(NamedTuple):
    """Both sides at a point, with these functions standing in for arbitrary ones."""

    point: dict[sp.Symbol, sp.Expr]
    functions: list[sp.Eq]
    left: Any
    right: Any
    differs: bool


def _stand_ins(sides: sp.Tuple, definitions: Sequence[sp.Eq]) -> list[sp.Eq]:
    calls = {call.func: call for part in (sides, *definitions) for call in part.atoms(AppliedUndef)}
    # The theorems hold for any law of the power, and a simple one is far quicker than the paper's.
    simple = list(_SIMPLE_POWER) if not sides.has(f_l, f_S, alpha, q, gamma) else []
    if simple and paper.LEMMA_6 in definitions:
        simple.append(Eq(paper.LEMMA_6.lhs, kernels.lemma_6_over_powers()))
    if beyond.m_state in calls:
        simple.append(Eq(beyond.m_state(x), x))  # it counts terms, so it must be whole
    defined = {equation.lhs.func for equation in (*definitions, *simple)}
    for index, function in enumerate(sorted(calls.keys() - defined, key=str), start=2):
        arguments = sp.symbols(f"t1:{len(calls[function].args) + 1}")
        exponent = sum(argument**2 / (index + place) for place, argument in enumerate(arguments))
        simple.append(Eq(function(*arguments), sp.exp(-exponent)))
    return simple


def _reached(sides: sp.Tuple, equations: Sequence[sp.Eq]) -> list[sp.Eq]:
    """The equations that the sides depend on. Of two for one function, the later holds."""
    waiting, reached = {equation.lhs.func: equation for equation in equations}, list[sp.Eq]()
    while named := [f for f in waiting if sp.Tuple(sides, *(equation.rhs for equation in reached)).has(f)]:
        reached += map(waiting.pop, named)
    return reached


def _value(symbol: sp.Symbol, attempt: int, whole: bool) -> sp.Expr:
    generator = random.Random(f"{symbol.name} {attempt}")
    typical = _TYPICAL.get(plain_name(symbol))
    if whole:
        return sp.Integer(int(typical or generator.randint(2, 4)) + attempt % 2)
    size = sp.Rational(
        round(100 * (typical or generator.uniform(0.2, 0.8)) * generator.uniform(0.92, 1.08)), 100
    )
    return -size if symbol.is_nonpositive or (attempt == 1 and not symbol.is_nonnegative) else size


def trials(left: sp.Expr, right: sp.Expr, definitions: Sequence[sp.Eq] = ()) -> Iterator[Trial]:
    """The trials that could be evaluated. They are seeded, so a step always gets the same verdict."""
    sides = sp.Tuple(left, right)
    stand_ins = _stand_ins(sides, definitions)
    using = _reached(sides, [*definitions, *stand_ins])
    everything = sp.Tuple(sides, *(equation.rhs for equation in using))
    symbols = sides.free_symbols.union(*(e.rhs.free_symbols - e.lhs.free_symbols for e in using))
    counts = sp.Tuple(*(part.limits for part in everything.atoms(sp.Sum, sp.Product))).free_symbols
    integrals = sum(len(part.limits) for part in everything.atoms(sp.Integral))
    digits = 15 if not integrals else 8 if integrals == 1 else 3
    # A whole m makes the incomplete gamma function elementary, and nested integrals affordable.
    counts |= {m} if integrals > 1 else set()
    for attempt in range(2 if integrals else 4):
        point = {s: _value(s, attempt, bool(s.is_integer) or s in counts) for s in sorted(symbols, key=str)}
        try:
            one, other = (evaluator(Eq(sp.Dummy(), side), using, point)(digits=digits) for side in sides)
        except (ConvergenceError, ValueError, TypeError):
            continue
        differs = abs(one - other) > 3 * 10**-digits * max(abs(one), abs(other))
        yield Trial(point, [equation for equation in stand_ins if equation in using], one, other, differs)
