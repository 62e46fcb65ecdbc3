"""Decide that two expressions are equal, by reducing their difference to zero."""

from collections.abc import Callable, Iterator

import sympy as sp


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


def _attempts(left: sp.Expr, right: sp.Expr) -> Iterator[sp.Expr]:
    yield left - right
    yield _tidy(left - right)
    left, right = _bases_factored(left), _bases_factored(right)
    yield _tidy(left - right)
    if right != 0:
        yield sp.simplify(sp.powsimp(left / right)) - 1
    yield sp.simplify(left - right)
    yield sp.simplify(sp.expand_func(left - right))


def _vanishes(left: sp.Expr, right: sp.Expr) -> bool:
    return any(attempt == 0 for attempt in _attempts(left, right))


class _Opaque:
    """Names unevaluated integrals and sums, giving one name to those whose limits and bodies are equal.

    Without this SymPy would try to evaluate them, which is slow and can be wrong.
    """

    def __init__(self) -> None:
        self.seen: list[tuple[sp.Expr, sp.Expr, sp.Expr]] = []

    def __call__(self, part: sp.Expr) -> sp.Expr:
        factor, body = sp.factor_terms(part.function).as_independent(*part.variables, as_Add=False)
        for other, other_body, name in self.seen:
            if type(other) is type(part) and self._same_limits(part, other):
                ratio = (
                    sp.S.One
                    if body == other_body
                    else sp.simplify(_bases_factored(body) / _bases_factored(other_body))
                )
                if not ratio.has(*part.variables):
                    return factor * ratio * name
                if _vanishes(body, other_body):
                    return factor * name
        free = sorted(part.func(body, *part.limits).free_symbols, key=str)
        name = sp.Function(f"opaque_{len(self.seen)}")(*free) if free else sp.Dummy()
        self.seen.append((part, body, name))
        return factor * name

    @staticmethod
    def _same_limits(one: sp.Expr, other: sp.Expr) -> bool:
        ends = [[end for limit in part.limits for end in limit] for part in (one, other)]
        return len(ends[0]) == len(ends[1]) and all(
            a == b or _vanishes(a, b) for a, b in zip(*ends, strict=True)
        )


def reduces_to_zero(left: sp.Expr, right: sp.Expr, by: Callable[[sp.Expr], sp.Expr] | None = None) -> bool:
    """Whether left - right is shown to be zero, after applying `by` to each side. False means not shown."""
    if by:
        left, right = by(left), by(right)
    opaque = _Opaque()
    left, right = (
        side.replace(lambda e: isinstance(e, sp.Integral | sp.Sum), opaque) for side in (left, right)
    )
    return _vanishes(left, right)
