"""The laws of shadowing that a fit may use. Each has one shape, and is handled as a law of y = log(S)."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import special

from derivations.model import limits
from derivations.model.shadowing import Gamma, InverseGamma, LogNormal
from derivations.model.values import Range

TO_DB = 10 / math.log(10)
# Data with no spread at all would give an infinite shape.
_LARGEST_SHAPE = 1e6


def gamma_shape(log_gap: np.ndarray) -> np.ndarray:
    """The likeliest shape of a gamma law, from log(mean) - mean(log)."""
    gap = np.maximum(log_gap, 1 / (2 * _LARGEST_SHAPE))
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(4):
        shape = shape - (np.log(shape) - special.digamma(shape) - gap) / (
            1 / shape - special.polygamma(1, shape)
        )
    return shape


class Law(ABC):
    #: What the shape is called, and the values that the evaluators take.
    parameter: str
    allowed: Range
    model: Callable[[Fraction], InverseGamma | LogNormal | Gamma]

    @abstractmethod
    def statistic(self, centred: np.ndarray) -> np.ndarray:
        """The function of y, about its mean, whose mean settles the shape."""

    @abstractmethod
    def shape(self, mean: np.ndarray) -> np.ndarray:
        """The likeliest shape, from the mean of the statistic."""

    @abstractmethod
    def log_density(self, shape: float, centred: np.ndarray) -> np.ndarray:
        """That of y about its mean."""

    @abstractmethod
    def from_normal(self, shape: float, normal: np.ndarray) -> np.ndarray:
        """The values of y, up to a constant, that have the same ranks as these standard normal ones."""

    @abstractmethod
    def draw(self, shape: float, rng: np.random.Generator, size: tuple[int, ...]) -> np.ndarray:
        """Independent values of S, up to a constant factor."""


class _Gamma(Law):
    parameter, allowed, model = "shape", limits.SHAPE, Gamma
    #: The power of S that is a gamma variable.
    sign = 1

    def statistic(self, centred: np.ndarray) -> np.ndarray:
        return np.exp(self.sign * centred)

    def shape(self, mean: np.ndarray) -> np.ndarray:
        return gamma_shape(np.log(mean))

    def log_density(self, shape: float, centred: np.ndarray) -> np.ndarray:
        from derivations.numeric.quadrature.arithmetic import FLOATS
        from derivations.numeric.quadrature.lambdified import evaluate
        from derivations.symbolic import kernels, symbols

        values = {symbols.y: -self.sign * centred - special.digamma(shape), symbols.q: shape}
        return evaluate(kernels.log_shadowing(), FLOATS, values)

    def from_normal(self, shape: float, normal: np.ndarray) -> np.ndarray:
        levels = np.linspace(-6, 6, 241)
        return self.sign * np.interp(normal, levels, np.log(special.gammaincinv(shape, special.ndtr(levels))))

    def draw(self, shape: float, rng: np.random.Generator, size: tuple[int, ...]) -> np.ndarray:
        return rng.standard_gamma(shape, size) ** self.sign


class _InverseGamma(_Gamma):
    parameter, allowed, sign = "q", limits.Q, -1
    model: Any = InverseGamma


class _LogNormal(Law):
    parameter, allowed, model = "std_db", limits.STD_DB, LogNormal

    def statistic(self, centred: np.ndarray) -> np.ndarray:
        return centred**2

    def shape(self, mean: np.ndarray) -> np.ndarray:
        return np.sqrt(np.maximum(mean, 1 / _LARGEST_SHAPE)) * TO_DB

    def log_density(self, shape: float, centred: np.ndarray) -> np.ndarray:
        spread = shape / TO_DB
        return -((centred / spread) ** 2) / 2 - math.log(spread * math.sqrt(2 * math.pi))

    def from_normal(self, shape: float, normal: np.ndarray) -> np.ndarray:
        return normal * (shape / TO_DB)

    def draw(self, shape: float, rng: np.random.Generator, size: tuple[int, ...]) -> np.ndarray:
        return np.exp(self.from_normal(shape, rng.standard_normal(size)))


LAWS: dict[str, Law] = {"inverse-gamma": _InverseGamma(), "log-normal": _LogNormal(), "gamma": _Gamma()}
