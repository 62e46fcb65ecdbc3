"""Show that two expressions are equal, by reducing their difference to zero."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import sympy as sp

from derivations.symbolic.blocks import Namer


class Proof(NamedTuple):
    #: Whether it exchanged the order of two integrals.
    exchanged: bool


def _tidy(expression: sp.Expr) -> sp.Expr:
    return sp.powsimp(sp.expand(expression))


def _bases_factored(expression: sp.Expr) -> sp.Expr:
    """Write equal bases of powers, and equal arguments of functions, in the same way."""
    expression = expression.replace(
        lambda e: e.is_Pow and e.base.is_Add, lambda e: sp.factor(e.base) ** sp.expand(e.exp)
    )
    return expression.replace(
        lambda e: e.is_Function and not e.is_Piecewise, lambda e: e.func(*map(sp.expand, e.args))
    )


def _quotient(left: sp.Expr, right: sp.Expr, thorough: bool) -> sp.Expr:
    ratio = _bases_factored(left) / _bases_factored(right)
    return (
        sp.simplify(sp.powsimp(ratio))
        if thorough
        else sp.powsimp(sp.expand_power_base(sp.factor_terms(ratio)))
    )


def _attempts(left: sp.Expr, right: sp.Expr, thorough: bool) -> Iterator[sp.Expr]:
    yield left - right
    yield _tidy(left - right)
    left, right = _bases_factored(left), _bases_factored(right)
    yield _tidy(left - right)
    if right != 0:
        yield _quotient(left, right, thorough) - 1
    if thorough:
        yield sp.simplify(left - right)
        yield sp.simplify(sp.expand_func(left - right))
        yield sp.simplify(sp.expand((left - right).rewrite(sp.gamma).rewrite(sp.exp)))


def _vanishes(left: sp.Expr, right: sp.Expr, thorough: bool) -> bool:
    return any(attempt == 0 for attempt in _attempts(left, right, thorough))


def _carried_out(expression: sp.Expr) -> sp.Expr:
    """Take derivatives of a given order, and products of equal factors. Integrals are left alone."""

    def derivative(part: sp.Derivative) -> sp.Expr:
        whole = all(order.is_Integer for _, order in part.variable_count)
        return part.expr.diff(*part.variable_count) if whole else part

    expression = expression.replace(lambda e: isinstance(e, sp.Derivative), derivative)
    expression = expression.replace(
        lambda e: isinstance(e, sp.Subs) and not e.expr.has(sp.Derivative),
        lambda e: e.expr.subs(dict(zip(e.variables, e.point, strict=True))),
    )
    return expression.replace(
        lambda e: isinstance(e, sp.Product | sp.Sum) and not e.function.has(*e.variables),
        lambda e: e.doit(deep=False),
    )


def prove(left: sp.Expr, right: sp.Expr, thorough: bool) -> Proof | None:
    """None means not shown. Unless `thorough`, only the quick ways are tried."""
    if left - right == 0:
        return Proof(exchanged=False)
    left, right = _carried_out(left), _carried_out(right)
    vanishes, quotient = partial(_vanishes, thorough=thorough), partial(_quotient, thorough=thorough)
    for split in (False, True) if (left - right).has(sp.Integral, sp.Sum) else (False,):
        name = Namer(vanishes, quotient, split)
        if vanishes(name(left), name(right)):
            return Proof(name.exchanged)
    return None
