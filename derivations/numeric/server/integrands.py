"""What is averaged over the server: F(E[k_1(rho)], E[k_2(rho)], ...), with rho = theta p / x_0.

An integrand is for a server in one state. It gives the `factors` k of one interferer of power p in any state.
An association averages each over the interferer, and hands those means to `value`, which is F.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cache
from typing import Any, Literal

import numpy as np
import sympy as sp

from derivations.model.scenario import Scenario
from derivations.numeric.link.states import Link
from derivations.numeric.link.units import noise_level
from derivations.numeric.quadrature.arithmetic import Arithmetic
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.series import Series, coefficient, leading_sum, taylor
from derivations.numeric.server.count import Count
from derivations.symbolic import kernels
from derivations.symbolic.beyond import eta
from derivations.symbolic.symbols import b, m, rho, z

#: The density is that of log SINR.
Quantity = Literal["coverage", "outage", "density"]


@cache
def _thinned(arithmetic: Arithmetic) -> tuple[sp.Expr, sp.Expr]:
    """What the activity does to a carried factor, and by what it multiplies the factor's derivatives."""
    factor = kernels.with_activity()
    return sp.expand(arithmetic.carried(factor.subs(z, arithmetic.restored(z)))), factor.diff(z)


class Integrand(ABC):
    #: How many factors there are.
    width = 1
    #: Which factors are probabilities, given in carried form.
    probabilities: tuple[int, ...] = (0,)
    #: Whether each value needs its own digits, however small it is. A term of a sum does not.
    pointwise = True

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, server: Link) -> None:
        self.arithmetic, self.count, self.server = arithmetic, Count(scenario, arithmetic), server
        self.noise, self.activity = noise_level(scenario, arithmetic), scenario.activity
        self.constants = self.fading(server)

    def fading(self, link: Link) -> dict[sp.Symbol, Any]:
        return {} if link.m == math.inf else {m: self.arithmetic.number(link.m)}

    @abstractmethod
    def factors(self, ratio: np.ndarray, link: Link) -> Series:
        """Functions of one interferer's rho."""

    def if_active(self, series: Series) -> Series:
        """From the series of an interferer that transmits, that of one which may. The constant is carried."""
        if self.activity == 1:
            return series
        bindings = {z: series[0], eta: self.arithmetic.number(self.activity)}
        constant, slope = (evaluate(part, self.arithmetic, bindings) for part in _thinned(self.arithmetic))
        return [constant, *(slope * term for term in series[1:])]

    def means(self, integrals: Series, allowed: np.ndarray, unheard: Any) -> Series:
        """From the factors' integrals over the UAVs that are heard and do not outrank the server.

        `allowed` is the carried chance of not outranking it, which takes in the chance `unheard`.
        """
        return [
            self.arithmetic.carried_mean(integral, allowed, unheard)
            if index in self.probabilities
            else integral
            for index, integral in enumerate(integrals)
        ]

    @abstractmethod
    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        """`inverse_power` is theta / x_0. It is given only where there is noise."""


class SirLaw(Integrand):
    """The integrand of the general theorem, from the series G'(A(z)) times that of the noise.

    The coverage is the sum of its first M = ceil(m) coefficients, and the density M times the next one.
    """

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, server: Link, quantity: Quantity) -> None:
        super().__init__(scenario, arithmetic, server)
        self.quantity, self.terms = quantity, math.ceil(server.m)
        self.length = self.terms + (quantity == "density")
        self.width = self.length + (quantity == "outage")
        self.probabilities = (0, self.length)

    def factors(self, ratio: np.ndarray, link: Link) -> Series:
        if link.m == math.inf:
            kernel, bindings = kernels.noise(self.count.poisson), {rho: ratio, **self.constants}
        else:
            # The kernel is that of equal m. The transform is taken at the server's m theta / x_0.
            scaled = (
                ratio if link.m == self.server.m else ratio * self.arithmetic.number(self.server.m / link.m)
            )
            kernel, bindings = kernels.interferer(self.count.poisson), {rho: scaled, **self.fading(link)}
        series = self.if_active(taylor(kernel, self.arithmetic, bindings, self.length, carried=True))
        # The outage is taken from the rule's own total, so that the rule's error cancels with the terms.
        return [*series, self.arithmetic.zeros(*ratio.shape) + self.arithmetic.carried(1)][: self.width]

    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        total = self.count.slope(means[-1]) if self.quantity == "outage" else None
        noise = None if inverse_power is None else self.noise_series(self.noise * inverse_power)
        return self.reduce(self.count.compose(means[: self.length]), noise, total)

    def noise_series(self, ratio: np.ndarray) -> Series:
        return taylor(
            kernels.noise(self.count.poisson), self.arithmetic, {rho: ratio, **self.constants}, self.length
        )

    def reduce(self, first: Series, second: Series | None, total: Any) -> np.ndarray:
        """The quantity, from the product of two series whose coefficients sum to `total`."""
        if self.quantity == "density":
            return self.terms * (coefficient(first, second, self.terms) if second else first[self.terms])
        covered = leading_sum(first, second, self.terms)
        return covered if self.quantity == "coverage" else total - covered


class Transform(Integrand):
    """The Laplace transform of (interference + noise) / x_0, at `direction` times the threshold."""

    pointwise = False

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, server: Link, direction: Any = 1) -> None:
        super().__init__(scenario, arithmetic, server)
        self.direction, self.noise_direction = direction, direction

    def transmitting(self, ratio: np.ndarray, link: Link) -> np.ndarray:
        """The carried factor of an interferer that transmits."""
        factor = self.arithmetic.carried(kernels.fading_transform(link.m != math.inf))
        return evaluate(factor, self.arithmetic, {rho: ratio * self.direction, **self.fading(link)})

    def factors(self, ratio: np.ndarray, link: Link) -> Series:
        return self.if_active([self.transmitting(ratio, link)])

    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        return self.count.slope(means[0]) * self.noise_factor(inverse_power)

    def noise_factor(self, inverse_power: np.ndarray | None) -> Any:
        if inverse_power is None:
            return 1
        ratio = inverse_power * (self.noise * self.noise_direction)
        return evaluate(kernels.steady_transform(), self.arithmetic, {rho: ratio})


class MetaMoment(Transform):
    """For m = 1, a power of the coverage probability given the local mean powers."""

    pointwise = True

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, server: Link, order: Fraction) -> None:
        super().__init__(scenario, arithmetic, server)
        self.noise_direction = arithmetic.number(order)

    def factors(self, ratio: np.ndarray, link: Link) -> Series:
        factor = self.arithmetic.carried(kernels.meta_interferer(self.activity != 1))
        bindings = {rho: ratio, b: self.noise_direction, eta: self.arithmetic.number(self.activity)}
        return [evaluate(factor, self.arithmetic, bindings)]
