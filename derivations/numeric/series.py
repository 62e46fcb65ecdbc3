"""Taylor coefficients in z by recurrence, in place of numerical derivatives. A series is a list of arrays."""

from collections.abc import Mapping
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np
import sympy as sp

from derivations.model.scenario import HPPP, Scenario
from derivations.numeric.arithmetic import Arithmetic
from derivations.numeric.lambdified import evaluate
from derivations.symbolic import kernels
from derivations.symbolic.symbols import z

Series = list[Any]


@cache
def _at_zero(expression: sp.Expr, less: int = 0) -> sp.Expr:
    return expression.subs(z, 0) - less


@cache
def _shifted(expression: sp.Expr, shift: int, order: int = 0) -> sp.Expr:
    for _ in range(order):
        expression = sp.powsimp(expression.diff(z))
    return expression.subs(z, z + shift)


def _growth(expression: sp.Expr, arithmetic: Arithmetic, values: Mapping[sp.Symbol, Any]) -> list[Any]:
    return [evaluate(part, arithmetic, values) for part in kernels.growth(expression)]


def taylor(
    expression: sp.Expr, arithmetic: Arithmetic, values: Mapping[sp.Symbol, Any], terms: int, shift: int = 0
) -> Series:
    """The first coefficients of a kernel, with `shift` taken off the constant one."""
    series = [evaluate(_at_zero(expression), arithmetic, values)] if terms > 1 or not shift else [None]
    if terms > 1:
        top, constant, slope = _growth(expression, arithmetic, values)
        top, slope = top / constant, slope / constant
        for k in range(1, terms):
            series.append(series[-1] * (top - slope * (k - 1)) / k)
    if shift:
        series[0] = evaluate(_at_zero(expression, shift), arithmetic, values)
    return series


def coefficient(first: Series, second: Series, k: int) -> Any:
    """The coefficient of z^k in a product."""
    return sum(first[j] * second[k - j] for j in range(k + 1))


def leading_sum(first: Series, second: Series | None, terms: int) -> Any:
    """The sum of the first coefficients of a product."""
    if second is None:
        return sum(first[1:terms], first[0])
    return coefficient(first, list(accumulate(second)), terms - 1)


class Count:
    """The count enters once: through its generating function G."""

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.size = arithmetic, scenario.count
        self.poisson = isinstance(scenario.process, HPPP)
        self.values = {kernels.count_symbol(self.poisson): arithmetic.number(scenario.count)}
        self._slope = kernels.count_slope(self.poisson)

    def at(self, expression: sp.Expr, shifted: np.ndarray, order: int = 0) -> np.ndarray:
        """A function of z, or a derivative of it, at probabilities given less the arithmetic's shift."""
        point = self.arithmetic.probability(shifted)
        value = evaluate(
            _shifted(expression, self.arithmetic.shift, order), self.arithmetic, {z: point, **self.values}
        )
        return np.broadcast_to(value, point.shape)

    def slope(self, shifted: np.ndarray, order: int = 0) -> np.ndarray:
        """G', or a further derivative of it."""
        return self.at(self._slope, shifted, order)

    def lone(self) -> Any:
        """G'(0): the probability of exactly one UAV."""
        return evaluate(self._slope, self.arithmetic, {z: self.arithmetic.number(0), **self.values})

    def compose(self, inner: Series) -> Series:
        """The series G'(A(z)), where A's constant term is given less the shift."""
        outer = [self.slope(inner[0])]
        if len(inner) == 1:
            return outer
        inner = [self.arithmetic.probability(inner[0]) + self.arithmetic.shift, *inner[1:]]
        if not self.poisson and self.size < len(inner):
            return self._small_power(inner)
        top, constant, slope = _growth(self._slope, self.arithmetic, self.values)
        scale = 1 / (constant + slope * inner[0])
        for k in range(1, len(inner)):
            terms = (inner[j] * outer[k - j] * ((top * j - slope * (k - j)) / k) for j in range(1, k + 1))
            outer.append(sum(terms) * scale)
        return outer

    def _small_power(self, inner: Series) -> Series:
        """For small N the recurrence subtracts, so multiply out instead, by repeated squaring."""
        one = self.arithmetic.zeros(*inner[0].shape) + 1
        result, exponent = None, int(self.size) - 1
        while exponent:
            if exponent % 2:
                result = [coefficient(result, inner, k) for k in range(len(inner))] if result else inner
            if exponent := exponent // 2:
                inner = [coefficient(inner, inner, k) for k in range(len(inner))]
        scale = self.slope(one - self.arithmetic.shift)
        return [scale * term for term in result or [one, *[0 * one] * (len(inner) - 1)]]
