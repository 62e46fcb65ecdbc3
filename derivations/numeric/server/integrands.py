"""What is averaged over the server: F(E[k_1(rho)], E[k_2(rho)], ...), with rho = theta p / x_0.

An integrand gives the `factors` k of one interferer of power p. An association averages each over the
interferer, and hands those means to `value`, which is F.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.units import noise_level
from derivations.numeric.quadrature.arithmetic import Arithmetic
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.series import Series, coefficient, leading_sum, taylor
from derivations.numeric.server.count import Count
from derivations.symbolic import kernels
from derivations.symbolic.symbols import b, m, rho

#: The density is that of log SINR.
Quantity = Literal["coverage", "outage", "density"]


class Integrand(ABC):
    #: How many factors there are.
    width = 1
    #: Which factors are probabilities, given in carried form.
    probabilities: tuple[int, ...] = (0,)

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.count = arithmetic, Count(scenario, arithmetic)
        self.noise = noise_level(scenario, arithmetic)
        self.faded = scenario.m != math.inf
        self.constants = {m: arithmetic.number(scenario.m)} if self.faded else {}

    @abstractmethod
    def factors(self, ratio: np.ndarray) -> Series:
        """Functions of one interferer's rho."""

    def means(self, integrals: Series, allowed: np.ndarray) -> Series:
        """From the factors' integrals over the UAVs that do not outrank the server, and their chance."""
        return [
            self.arithmetic.carried_mean(integral, allowed) if index in self.probabilities else integral
            for index, integral in enumerate(integrals)
        ]

    @abstractmethod
    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        """`inverse_power` is theta / x_0. It is given only where there is noise."""


class SirLaw(Integrand):
    """The integrand of Theorems 1 and 2, from the series G'(A(z)) times that of the noise.

    The coverage is the sum of its first M = ceil(m) coefficients, and the density M times the next one.
    """

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, quantity: Quantity) -> None:
        super().__init__(scenario, arithmetic)
        self.quantity, self.terms = quantity, math.ceil(scenario.m)
        self.length = self.terms + (quantity == "density")
        self.width = self.length + (quantity == "outage")
        self.probabilities = (0, self.length)
        self.interferer = kernels.interferer(self.count.poisson)

    def factors(self, ratio: np.ndarray) -> Series:
        series = taylor(
            self.interferer, self.arithmetic, {rho: ratio, **self.constants}, self.length, carried=True
        )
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

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, direction: Any = 1) -> None:
        super().__init__(scenario, arithmetic)
        self.direction, self.noise_direction = direction, direction
        self.factor = kernels.fading_transform(self.faded)

    def factors(self, ratio: np.ndarray) -> Series:
        bindings = {rho: ratio * self.direction, **self.constants}
        return [evaluate(self.arithmetic.carried(self.factor), self.arithmetic, bindings)]

    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        return self.count.slope(means[0]) * self.noise_factor(inverse_power)

    def noise_factor(self, inverse_power: np.ndarray | None) -> Any:
        if inverse_power is None:
            return 1
        ratio = inverse_power * (self.noise * self.noise_direction)
        return evaluate(kernels.steady_transform(), self.arithmetic, {rho: ratio})


class MetaMoment(Transform):
    """For m = 1, a power of the coverage probability given the local mean powers."""

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, order: Fraction) -> None:
        super().__init__(scenario, arithmetic)
        self.factor = kernels.meta_interferer()
        self.constants[b] = self.noise_direction = arithmetic.number(order)
