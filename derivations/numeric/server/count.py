"""G'(A(z)) as a series in z, where G is the generating function of the number of UAVs.

G(z) = z^N for a BPP, and (exp(mu z) - 1) / (exp(mu) - 1) for an HPPP with at least one UAV.
"""

from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from derivations.model.scenario import HPPP, Scenario
from derivations.numeric.quadrature.arithmetic import Arithmetic
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.series import Series, coefficient, growth_terms
from derivations.symbolic import kernels
from derivations.symbolic.symbols import z


@cache
def _of_carried(expression: sp.Expr, arithmetic: Arithmetic, order: int) -> sp.Expr:
    for _ in range(order):
        expression = sp.powsimp(expression.diff(z))
    return expression.subs(z, arithmetic.restored(z))


class Count:
    """The count enters once: through its generating function G."""

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.size = arithmetic, scenario.count
        self.poisson = isinstance(scenario.process, HPPP)
        self.constants = {kernels.count_symbol(self.poisson): arithmetic.number(scenario.count)}
        self._slope = kernels.count_slope(self.poisson)

    def at(self, expression: sp.Expr, carried: np.ndarray, order: int = 0) -> np.ndarray:
        """A function of z, or a derivative of it, at carried probabilities."""
        point = self.arithmetic.above_zero(carried)
        value = evaluate(
            _of_carried(expression, self.arithmetic, order), self.arithmetic, {z: point, **self.constants}
        )
        return np.broadcast_to(value, point.shape)

    def slope(self, carried: np.ndarray, order: int = 0) -> np.ndarray:
        """G', or a further derivative of it."""
        return self.at(self._slope, carried, order)

    def _at_rest(self, expression: sp.Expr, chance: Any, rest: Any) -> Any:
        """A function of z at the probability `rest`, which is 1 - `chance`."""
        if not rest or (self.arithmetic.fixed_precision and rest < 0.5):
            return evaluate(
                expression, self.arithmetic, {z: self.arithmetic.number(0) + rest, **self.constants}
            )
        return self.at(expression, np.array([self.arithmetic.carried_from(lambda: rest, lambda: chance)]))[0]

    def none_of(self, chance: Any, rest: Any) -> Any:
        """G(rest): that no UAV has a property which each has with this chance, and lacks with `rest`."""
        return (
            self._at_rest(kernels.count_function(self.poisson), chance, rest)
            if rest
            else self.arithmetic.number(0)
        )

    def lone(self, heard: Any, unheard: Any) -> Any:
        """G'(unheard). Times the chance `heard`, it is that of hearing exactly one UAV."""
        return self._at_rest(self._slope, heard, unheard)

    def compose(self, inner: Series) -> Series:
        """The series G'(A(z)), where A's constant term is carried."""
        outer = [self.slope(inner[0])]
        if len(inner) == 1:
            return outer
        inner = [self.arithmetic.restored(self.arithmetic.above_zero(inner[0])), *inner[1:]]
        if not self.poisson and self.size < len(inner):
            return self._small_power(inner)
        top, constant, slope = growth_terms(self._slope, self.arithmetic, self.constants)
        inner_rows, outer_rows = np.array(inner), self.arithmetic.zeros(len(inner), *inner[0].shape)
        outer_rows[0], scale = outer[0], 1 / (constant + slope * inner[0])
        for k in range(1, len(inner)):
            factors = np.array([(top * j - slope * (k - j)) / k for j in range(1, k + 1)])
            terms = inner_rows[1 : k + 1] * outer_rows[k - 1 :: -1]
            outer_rows[k] = np.tensordot(factors, terms, 1) * scale
        return list(outer_rows)

    def _small_power(self, inner: Series) -> Series:
        """For small N the recurrence subtracts, so multiply out instead, by repeated squaring."""
        one = self.arithmetic.zeros(*inner[0].shape) + 1
        result, exponent = None, int(self.size) - 1
        while exponent:
            if exponent % 2:
                result = [coefficient(result, inner, k) for k in range(len(inner))] if result else inner
            if exponent := exponent // 2:
                inner = [coefficient(inner, inner, k) for k in range(len(inner))]
        scale = self.slope(self.arithmetic.carried(one))
        return [scale * term for term in result or [one, *[0 * one] * (len(inner) - 1)]]
