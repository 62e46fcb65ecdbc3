"""The density of the log shadowing, y = log(S / gamma), and the grid that resolves it."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from derivations.model.scenario import Scenario
from derivations.model.values import as_fraction
from derivations.numeric.arithmetic import FLOATS, Arithmetic
from derivations.numeric.lambdified import evaluate
from derivations.numeric.refinement import Rule
from derivations.symbolic import kernels
from derivations.symbolic.symbols import q, y

_OUTWARD = 0.1 * 1.03 ** np.arange(480)


class LogShadowing:
    """A smooth density with one peak, known only through its lambdified logarithm."""

    def __init__(self, expression: sp.Expr, constants: tuple[tuple[sp.Symbol, Any], ...]) -> None:
        self._expression, self._constants = expression, constants
        self.mode, width = 0.0, 200.0
        for _ in range(4):
            points = self.mode + np.linspace(-width, width, 101)
            self.mode, width = float(points[np.argmax(self._height(points))]), width / 50
        left, self._peak, right = self._height(self.mode + np.array([-1e-3, 0, 1e-3]))
        #: The curvature at the peak. For the inverse gamma it is q.
        self.sharpness = float(2 * self._peak - left - right) * 1e6
        if not 1e-3 < self.sharpness < 1e5:
            raise ValueError("the shadowing density must be smooth on (0, oo), with one peak of finite width")

    def _height(self, points: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            heights = self.log_density(FLOATS, points) + np.zeros_like(points)
        return np.where(np.isnan(heights), -np.inf, heights)

    def log_density(self, arithmetic: Arithmetic, points: np.ndarray) -> np.ndarray:
        constants = {symbol: arithmetic.number(value) for symbol, value in self._constants}
        return evaluate(self._expression, arithmetic, {y: points, **constants})

    def density(self, arithmetic: Arithmetic, points: np.ndarray) -> np.ndarray:
        return arithmetic.exp(self.log_density(arithmetic, points))

    def edge(self, direction: int, drop: float) -> float:
        """Where the density has fallen by exp(-drop), going down (-1) or up (+1) from the peak."""
        points = self.mode + direction * _OUTWARD / math.sqrt(self.sharpness)
        fallen = self._height(points) < self._peak - drop
        if not fallen.any():
            raise ValueError("the shadowing density has too heavy a tail to integrate")
        return float(points[np.argmax(fallen)])

    def reach_down(self, start: float, drop: float) -> float:
        """How far below `start` the density holds all but exp(-drop) of its mass below `start`."""
        if start >= self.mode:
            return start - self.edge(-1, drop)
        distances = 1e-12 * 1.1 ** np.arange(400)
        fallen = self._height(start - distances) < self._height(np.array([start]))[0] - drop
        return float(distances[np.argmax(fallen)])

    def tail_slope(self, count: float) -> float:
        """How fast the log density falls where the strongest of so many UAVs lies."""
        point = self.edge(+1, math.log(count + 1))
        near, far = self._height(np.array([point, point + 1e-3]))
        return float(near - far) * 1e3

    def mass(self) -> float:
        points = np.linspace(self.edge(-1, 30), self.edge(+1, 30), 20001)
        return float(np.exp(self._height(points)).sum() * (points[1] - points[0]))


def _exact(number: sp.Number) -> Fraction | None:
    """As everywhere, a Python float means the decimal that it prints as."""
    return as_fraction(float(number) if number.is_Float and number == sp.Float(float(number)) else number)


@lru_cache(maxsize=16)
def _custom(density: sp.Expr) -> LogShadowing:
    expression, constants = kernels.log_density(density)
    law = LogShadowing(expression, tuple((symbol, _exact(number)) for symbol, number in constants.items()))
    if not abs(law.mass() - 1) < 1e-6:
        raise ValueError(f"the shadowing density must have mass 1 on (0, oo); its mass is {law.mass():.6g}")
    return law


_inverse_gamma = lru_cache(maxsize=16)(LogShadowing)


def log_shadowing(scenario: Scenario) -> LogShadowing:
    if scenario.shadowing:
        return _custom(scenario.shadowing.density)
    return _inverse_gamma(kernels.log_shadowing(), ((q, scenario.q),))


def grid_step(scenario: Scenario, rule: Rule) -> float:
    """A step in log power that should meet the rule. It is a first guess: refinement has the last word."""
    law = log_shadowing(scenario) if scenario.shadowed else None
    fading = float(scenario.m) if scenario.m != math.inf else 1.0
    shape = (law.sharpness if law else 1.0) + fading / 2
    # The frequency at which |Gamma(shape + i w) / Gamma(shape)|, the spectrum of a log-gamma law, has died.
    frequency = rule.nats
    for _ in range(6):
        angle = math.atan(frequency / shape)
        decay = frequency * angle - shape / 2 * math.log1p((frequency / shape) ** 2)
        frequency += (rule.nats - decay) / angle
    step = math.pi / (1.15 * frequency)
    if law:
        # The largest of many powers is sharper than one power.
        step = min(step, 8 / (law.tail_slope(float(scenario.count)) * rule.nats))
    if rule.depth > rule.nats + 15:
        # A tiny result comes from a steep tail, which has to be followed in relative terms.
        step = min(step, 0.9 / (shape + fading / 2))
    # Few bits make every multiple of the step exact.
    return float(np.float32(step / rule.boost))
