"""Integrals over tau = log(theta), of a curve C(tau) whose server has the whole fading order M = ceil(m).

A Gamma(m) gain is a Gamma(M) gain times a Beta variable exp(-u), so any real m has the curve E[C(tau + u)].
A small outage is the integral of the density up to tau, whose terms are all positive.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from derivations.numeric.quadrature.grids import exact_step, gamma_step, interpolate, reach, running_integral
from derivations.numeric.quadrature.intervals import long_interval
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.refinement import Rule
from derivations.symbolic import kernels
from derivations.symbolic.symbols import M, m, u

#: Maps values of tau to the curve there.
Curve = Callable[[np.ndarray], np.ndarray]
_BATCH = 24


def _beta_rule(m_server: Any, rule: Rule) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights for u."""
    arithmetic = rule.arithmetic
    if m_server.denominator == 1:
        return arithmetic.zeros(1), arithmetic.zeros(1) + 1
    shifts, widths = long_interval(
        rule, (rule.depth + 8) / float(m_server) + 4, even=10, feature=2 / math.ceil(m_server) ** 0.25
    )
    bindings = {u: shifts, m: arithmetic.number(m_server), M: arithmetic.number(math.ceil(m_server))}
    weights = evaluate(kernels.beta_weight(), arithmetic, bindings) * widths
    # The density is singular at u = 0. A node there takes the mass that the others miss.
    return np.concatenate([arithmetic.zeros(1), shifts]), np.concatenate(
        [np.array([1 - weights.sum()]), weights]
    )


def _indices(rule: Rule, step: float, low: float, high: float) -> tuple[int, int]:
    margin = reach(rule) + 1
    return math.floor(low / step) - margin, math.ceil(high / step) + margin + 1


def _until_negligible(
    rule: Rule, curve: Curve, log_thresholds: np.ndarray, shifts: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """A falling curve bounds all that is left of the sum, so the far nodes are never evaluated."""
    size, total = rule.arithmetic.log_size, rule.arithmetic.zeros(len(log_thresholds))
    for start in range(0, len(shifts), _BATCH):
        part = slice(start, start + _BATCH)
        samples = curve((log_thresholds[:, None] + shifts[part]).ravel()).reshape(len(log_thresholds), -1)
        total = total + samples @ weights[part]
        if np.all(size(samples[:, -1] * weights[part.stop :].sum()) < size(total) - rule.nats):
            break
    return total


def for_real_m(
    m_server: Any, rule: Rule, curve: Curve, log_thresholds: np.ndarray, falling: bool
) -> np.ndarray:
    """E[C(tau + u)]. In floats, one table of C serves all the thresholds if that is less work."""
    if m_server.denominator == 1:
        return curve(log_thresholds)
    shifts, weights = _beta_rule(m_server, rule)
    if falling and not rule.arithmetic.fixed_precision:
        return _until_negligible(rule, curve, log_thresholds, shifts, weights)
    points = (log_thresholds[:, None] + shifts).ravel()
    step = exact_step(rule, gamma_step(rule, math.ceil(m_server)))
    first, stop = _indices(rule, step, float(points.min()), float(points.max()))
    if rule.arithmetic.fixed_precision and stop - first < len(points):
        samples = interpolate(rule, curve(rule.arithmetic.grid(first, stop, step)), points / step - first)
    else:
        samples = curve(points)
    return samples.reshape(len(log_thresholds), -1) @ weights


def outage_from_density(
    m_server: Any, rule: Rule, density: Curve, log_thresholds: np.ndarray, lowest: float
) -> np.ndarray:
    """The outage in floats, with relative accuracy. The density below `lowest` is negligible beside it."""
    shifts, weights = _beta_rule(m_server, rule)
    points, order = (log_thresholds[:, None] + shifts).ravel(), math.ceil(m_server)
    # The density grows no faster than exp(M tau), and a polynomial has to follow that.
    step = exact_step(rule, min(gamma_step(rule, order), 0.9 / order))
    first, stop = _indices(rule, step, min(lowest, points.min()), points.max() + reach(rule) * step)
    masses = density(rule.arithmetic.grid(first, stop, step)) * step
    outages = running_integral(rule, masses)
    return interpolate(rule, outages, points / step - first).reshape(len(log_thresholds), -1) @ weights
