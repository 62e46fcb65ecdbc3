"""Any real m: a Gamma(m) gain is a Gamma(ceil m) gain times a Beta variable, which divides the threshold."""

import math
from collections.abc import Callable

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.lambdified import evaluate
from derivations.numeric.quadrature import long_interval
from derivations.numeric.refinement import Rule
from derivations.symbolic import kernels
from derivations.symbolic.symbols import M, m, u


def mix_over_beta(
    scenario: Scenario, rule: Rule, whole: Callable[[np.ndarray], np.ndarray], log_thresholds: np.ndarray
) -> np.ndarray:
    """Average `whole`, the result with ceil(m) terms, over the thresholds theta / beta."""
    if scenario.m.denominator == 1:
        return whole(log_thresholds)
    arithmetic = rule.arithmetic
    shifts, widths = long_interval(rule, (rule.depth + 8) / float(scenario.m) + 4, even=10)
    values = {u: shifts, m: arithmetic.number(scenario.m), M: arithmetic.number(math.ceil(scenario.m))}
    weights = evaluate(kernels.beta_weight(), arithmetic, values) * widths
    # The density is singular at beta = 1. A node there takes the mass that the others miss.
    shifts = np.concatenate([arithmetic.zeros(1), shifts])
    weights = np.concatenate([np.array([1 - weights.sum()]), weights])
    results = whole((log_thresholds[:, None] + shifts).ravel())
    return results.reshape(len(log_thresholds), -1) @ weights
