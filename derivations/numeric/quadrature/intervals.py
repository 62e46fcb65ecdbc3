"""The integral over (0, length) of g, as the sum of w_i g(x_i).

These are trapezoid rules after a change of variable that flattens the ends, so they converge geometrically.
"""

import math
from typing import Any

import numpy as np

from derivations.numeric.quadrature.refinement import Rule


def node_step(rule: Rule, partial: bool) -> float:
    """The step of `interval`. Integrals that stop at a node (`partial`) need twice as many nodes."""
    return (4.0 if partial else 7.5) / (rule.nats * rule.boost)


def interval(
    rule: Rule, length: Any, features: float = 0, partial: bool = False, delay: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Increasing nodes in (0, length) and their weights, for an integrand with so many features in a row.

    The nodes are evenly spaced in the middle and crowd double-exponentially at the ends, where the
    integrand may be singular. With no features this is the tanh-sinh rule. For a singularity just
    outside, `delay` keeps the crowding geometric until within exp(-delay) of the ends.
    """
    arithmetic = rule.arithmetic
    step, flat = node_step(rule, partial), max(features, 1.0) / 2
    half = math.ceil((flat + delay + math.log(rule.nats + 12 * rule.boost)) / step)
    v, middle = arithmetic.grid(-half, half + 1, step), arithmetic.number(flat)
    rise, fall = arithmetic.exp(v - middle - delay), arithmetic.exp(-v - middle - delay)
    stretched, speed = v + rise - fall, 1 + rise + fall

    def softplus(x: np.ndarray) -> np.ndarray:
        size = np.abs(x)
        return (x + size) / 2 + arithmetic.log1p(arithmetic.exp(-size))

    gap = -arithmetic.expm1(-2 * middle)
    upper = softplus(stretched - middle)
    # softplus(s + c) - softplus(s - c), and its derivative, written without subtraction of near equals
    nodes = softplus(stretched + middle + arithmetic.log(gap) - upper)
    slope = gap * arithmetic.exp(-upper - upper[::-1])
    scale = length / (2 * middle)
    return nodes * scale, slope * speed * (scale * arithmetic.number(step))


def long_interval(rule: Rule, length: float, even: float, feature: float) -> tuple[np.ndarray, np.ndarray]:
    """Like `interval`, for an integrand that only decays beyond `even`: there the spacing grows."""
    arithmetic, span = rule.arithmetic, even * math.asinh(length / even)
    nodes, weights = interval(rule, arithmetic.number(span), features=span / feature)
    scale = arithmetic.number(even)
    return scale * arithmetic.sinh(nodes / scale), weights * arithmetic.cosh(nodes / scale)
