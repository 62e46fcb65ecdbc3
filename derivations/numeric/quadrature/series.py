"""Taylor coefficients c_k in z, for a function whose logarithmic derivative is n / (d0 + d1 z):

    c_k = c_(k-1) (n - d1 (k - 1)) / (k d0).

A series is a list of arrays.
"""

from collections.abc import Mapping
from functools import cache
from itertools import accumulate
from typing import Any

import sympy as sp

from derivations.numeric.quadrature.arithmetic import Arithmetic
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.symbolic.calculus import growth, z

Series = list[Any]


@cache
def _first(expression: sp.Expr, carrier: Arithmetic | None) -> sp.Expr:
    return carrier.carried(expression.subs(z, 0)) if carrier else expression.subs(z, 0)


def growth_terms(expression: sp.Expr, arithmetic: Arithmetic, bindings: Mapping[sp.Symbol, Any]) -> list[Any]:
    return [evaluate(part, arithmetic, bindings) for part in growth(expression)]


def taylor(
    expression: sp.Expr,
    arithmetic: Arithmetic,
    bindings: Mapping[sp.Symbol, Any],
    terms: int,
    carried: bool = False,
) -> Series:
    """The first coefficients. With `carried`, the constant one is a probability in carried form."""
    first = evaluate(_first(expression, arithmetic if carried else None), arithmetic, bindings)
    if terms == 1:
        return [first]
    # Restoring a carried constant would lose it where it is tiny.
    again = carried and arithmetic.fixed_precision
    series = [evaluate(_first(expression, None), arithmetic, bindings) if again else first]
    top, constant, slope = growth_terms(expression, arithmetic, bindings)
    top, slope = top / constant, slope / constant
    for k in range(1, terms):
        series.append(series[-1] * (top - slope * (k - 1)) / k)
    return [first, *series[1:]]


def coefficient(first: Series, second: Series, k: int) -> Any:
    """The coefficient of z^k in a product."""
    return sum(first[j] * second[k - j] for j in range(k + 1))


def leading_sum(first: Series, second: Series | None, terms: int) -> Any:
    """The sum of the first coefficients of a product."""
    if second is None:
        return sum(first[1:terms], first[0])
    return coefficient(first, list(accumulate(second)), terms - 1)
