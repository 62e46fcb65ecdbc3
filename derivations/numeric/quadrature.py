"""Trapezoid rules, which converge geometrically on smooth integrands, and their end corrections."""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_poly

from derivations.numeric.arithmetic import FLOATS
from derivations.numeric.refinement import Rule


def reach(rule: Rule) -> int:
    """How many nodes an interpolation or an end correction takes on each side."""
    return 4 * math.ceil(rule.nats * 0.8 / 4)


@lru_cache(maxsize=64)
def end_correction(width: int) -> tuple[Fraction, ...]:
    """The exact weights of `half_line_weights` at the offsets 1 - width to width."""
    nodes = range(1 - width, width + 1)
    product = math.prod((fmpz_poly([-node, 1]) for node in nodes), start=fmpz_poly([1]))
    common = math.lcm(*range(1, 2 * width + 1))
    moments = [common // power for power in range(1, 2 * width + 1)]
    areas = []
    for node in nodes:
        basis = product // fmpz_poly([-node, 1])
        area = sum(coefficient * moment for coefficient, moment in zip(basis.coeffs(), moments, strict=True))
        areas.append(Fraction(int(area), common * int(basis(node))))
    return tuple(accumulate(areas))


@lru_cache(maxsize=64)
def _float_half_line_weights(width: int) -> np.ndarray:
    return FLOATS.array(end_correction(width))


def half_line_weights(rule: Rule, offsets: np.ndarray) -> np.ndarray:
    """Weights, per unit step, for an integral from node 0 upwards, at integer offsets from that node.

    They integrate the polynomial through the nearest nodes, cell by cell. So they are 0 far below the
    limit, 1/2 on it and 1 far above, and the integrand must continue smoothly past the limit.
    """
    width, arithmetic = reach(rule), rule.arithmetic
    rising = (
        _float_half_line_weights(width) if arithmetic is FLOATS else arithmetic.array(end_correction(width))
    )
    return np.concatenate([arithmetic.zeros(1), rising])[np.clip(offsets + width, 0, 2 * width)]


class Stencils(NamedTuple):
    """Interpolation from a grid: point i is weights[i] times the samples from index first[i] on."""

    first: np.ndarray
    weights: np.ndarray


def stencils(rule: Rule, positions: np.ndarray, width: int | None = None) -> Stencils:
    """Barycentric Lagrange weights for positions that are measured in grid steps."""
    width, arithmetic = width or reach(rule), rule.arithmetic
    cell = np.floor(positions.astype(float)).astype(int)
    middle = math.comb(2 * width - 1, width)
    signed = arithmetic.array(
        [Fraction((-1) ** j * math.comb(2 * width - 1, j), middle) for j in range(2 * width)]
    )
    within = arithmetic.centre(positions - cell.astype(arithmetic.dtype))
    # A point on a node would divide by zero; move it by less than the rule can see.
    nudge = arithmetic.exp(arithmetic.number(-rule.nats - 20.0))
    within = np.where(
        within == 0, nudge, np.where(within == 1, 1 - max(nudge, 2.0**-53 * arithmetic.shift), within)
    )
    weights = signed / (within[:, None] - arithmetic.grid(1 - width, width + 1, 1))
    return Stencils(cell + 1 - width, weights * (1 / weights.sum(axis=1))[:, None])


def interpolate_shifts(rule: Rule, samples: np.ndarray, shifts: Stencils, count: int) -> np.ndarray:
    """Row i holds `count` consecutive samples, read from the fractional index of point i onwards."""
    arithmetic, width = rule.arithmetic, shifts.weights.shape[1]
    # Floats take neighbouring points together, as one banded matrix product.
    at_once, blocks = 64 if arithmetic.shift else 1, []
    for start in range(0, len(shifts.first), at_once):
        first, weights = (part[start : start + at_once] for part in shifts)
        span = int(np.ptp(first)) + width
        band = arithmetic.zeros(len(first), span)
        band[np.arange(len(first))[:, None], (first - first.min())[:, None] + np.arange(width)] = weights
        window = samples[first.min() :][: count + span - 1]
        blocks.append(arithmetic.convolve(window, band[:, ::-1], span - 1, span - 1 + count))
    return np.concatenate(blocks)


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


def long_interval(rule: Rule, length: float, even: float) -> tuple[np.ndarray, np.ndarray]:
    """Like `interval`, for an integrand that only decays beyond `even`: there the spacing grows."""
    arithmetic, span = rule.arithmetic, even * math.asinh(length / even)
    nodes, weights = interval(rule, arithmetic.number(span), features=span / 1.2)
    scale = arithmetic.number(even)
    return scale * arithmetic.sinh(nodes / scale), weights * arithmetic.cosh(nodes / scale)
