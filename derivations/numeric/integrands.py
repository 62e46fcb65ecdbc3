"""What is averaged over the serving UAV, for each metric.

An integrand gives `kernels` of rho = theta p / x_0, for one interferer of power p. An association
averages each over the interferer, and hands the means to `value` with theta / x_0.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.arithmetic import Arithmetic
from derivations.numeric.lambdified import evaluate
from derivations.numeric.refinement import Rule
from derivations.numeric.series import Count, Series, coefficient, leading_sum, taylor
from derivations.symbolic import kernels
from derivations.symbolic.symbols import P_n, P_t, b, c, f_c, m, rho

SPEED_OF_LIGHT = 299_792_458

#: The density is that of log SINR.
Quantity = Literal["coverage", "outage", "density"]


def from_db(arithmetic: Arithmetic, level: Any) -> Any:
    """The natural logarithm of a level in dB."""
    return level * (arithmetic.log(arithmetic.number(10)) / 10)


def log_power_unit(scenario: Scenario, arithmetic: Arithmetic) -> Any:
    """The logarithm of gamma h^-alpha, the evaluators' unit of power."""
    number, log = arithmetic.number, arithmetic.log
    return log(number(scenario.shadowing_scale)) - number(scenario.alpha) * log(
        number(scenario.region.nominal_height)
    )


def noise_level(scenario: Scenario, arithmetic: Arithmetic) -> Any:
    """The noise in the evaluators' unit of power, or None without a link budget."""
    if scenario.link is None:
        return None
    number, link = arithmetic.number, scenario.link
    levels = {P_t: link.tx_power_dbm, P_n: link.noise_dbm}
    values = {symbol: arithmetic.exp(from_db(arithmetic, number(level))) for symbol, level in levels.items()}
    values |= {c: number(SPEED_OF_LIGHT), f_c: number(link.carrier_hz)}
    return evaluate(kernels.noise_level(), arithmetic, values) / arithmetic.exp(
        log_power_unit(scenario, arithmetic)
    )


class Integrand(ABC):
    #: How many kernels there are.
    width = 1
    #: Which kernels are probabilities, given less the arithmetic's shift.
    shifted: tuple[int, ...] = (0,)

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.count = arithmetic, Count(scenario, arithmetic)
        self.noise = noise_level(scenario, arithmetic)
        self.faded = scenario.m != math.inf
        self.values = {m: arithmetic.number(scenario.m)} if self.faded else {}

    @abstractmethod
    def kernels(self, ratio: np.ndarray) -> Series:
        """Functions of one interferer's rho."""

    def completed(self, means: Series, allowed: np.ndarray) -> Series:
        """Make up for the shift, given the (shifted) chance that a UAV does not outrank the server."""
        return [
            mean + allowed if self.arithmetic.shift and i in self.shifted else mean
            for i, mean in enumerate(means)
        ]

    @abstractmethod
    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        """`inverse_power` is theta / x_0. It is given only where there is noise."""


class Theorem(Integrand):
    """Theorems 1 and 2: the first ceil(m) Taylor coefficients of G'(A(z)), times the noise's series."""

    def __init__(self, scenario: Scenario, rule: Rule, quantity: Quantity) -> None:
        super().__init__(scenario, rule.arithmetic)
        self.quantity, self.terms = quantity, math.ceil(scenario.m)
        self.length = self.terms + (quantity == "density")
        # Arb can afford to subtract. Floats sum a small outage from the coefficients that follow.
        if quantity == "outage" and rule.arithmetic.shift:
            self.length += (16 + self.terms) * (rule.level + 2) // 2
        self._rounding = (-1) ** rule.level * 2.0**-52
        self.width = self.length + (quantity == "outage")
        self.shifted = (0, self.length)

    def kernels(self, ratio: np.ndarray) -> Series:
        values = {rho: ratio, **self.values}
        series = taylor(
            kernels.interferer(self.count.poisson),
            self.arithmetic,
            values,
            self.length,
            self.arithmetic.shift,
        )
        # The outage is taken from the rule's own total, so that the rule's error cancels with the terms.
        return [*series, self.arithmetic.zeros(*ratio.shape) + (1 - self.arithmetic.shift)][: self.width]

    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        total = self.count.slope(means[-1]) if self.quantity == "outage" else None
        noise = None if inverse_power is None else self.noise_series(self.noise * inverse_power)
        return self.reduce(self.count.compose(means[: self.length]), noise, total)

    def noise_series(self, ratio: np.ndarray) -> Series:
        return taylor(
            kernels.noise(self.count.poisson), self.arithmetic, {rho: ratio, **self.values}, self.length
        )

    def reduce(self, first: Series, second: Series | None, total: Any) -> np.ndarray:
        """The quantity, from the product of two series whose coefficients sum to `total`."""
        if self.quantity == "density":
            return self.terms * (coefficient(first, second, self.terms) if second else first[self.terms])
        covered = leading_sum(first, second, self.terms)
        if self.quantity == "coverage":
            return covered
        if self.length == self.terms:
            return total - covered
        later = (
            first[self.terms :]
            if second is None
            else [coefficient(first, second, k) for k in range(self.terms, self.length)]
        )
        tail, rest = sum(later), total - covered
        # Where that sum falls short, subtract. Its rounding is added, with alternating sign, for
        # refinement to see.
        return np.where(np.abs(tail - rest) <= 2e-14 * (total + 1), tail, rest + self._rounding * total)


class Transform(Integrand):
    """The Laplace transform of (interference + noise) / x_0, at `direction` times the threshold."""

    def __init__(self, scenario: Scenario, arithmetic: Arithmetic, direction: Any = 1) -> None:
        super().__init__(scenario, arithmetic)
        self.direction, self.noise_direction = direction, direction
        self.factor = kernels.fading_transform(self.faded)

    def kernels(self, ratio: np.ndarray) -> Series:
        values = {rho: ratio * self.direction, **self.values}
        return [evaluate(self.factor - self.arithmetic.shift, self.arithmetic, values)]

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
        self.values[b] = self.noise_direction = arithmetic.number(order)
