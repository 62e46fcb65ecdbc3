"""m = inf, nearest UAV. Lend the server a Gamma(M) gain G, and take it out again in the spectrum:

    E[SIR^(i w)] = E[(G SIR)^(i w)] / E[G^(i w)].

The server's own shadowing is a factor of the numerator. With G sharper than the shadowing, that factor
dies before the divisor does, so the division is stable.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.shadowing import grid_step, log_shadowing
from derivations.numeric.quadrature.arithmetic import FLOATS
from derivations.numeric.quadrature.grids import exact_step, gamma_step
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.integrands import SirLaw
from derivations.numeric.server.nearest import Nearest
from derivations.symbolic import kernels
from derivations.symbolic.symbols import m, y

# Below this, the spectrum of G is rounding.
_FAINTEST = 1e-12


class _LentFading(SirLaw):
    """The density of log(G SIR): only the server fades, so each interferer is a steady power."""

    def __init__(self, scenario: Scenario, order: int) -> None:
        super().__init__(replace(scenario, m=1), FLOATS, "density")
        self.terms, self.length, self.width = order, order + 1, order + 1
        self.constants, self.probabilities = {m: FLOATS.number(order)}, (0,)
        self.interferer = kernels.noise(self.count.poisson)


def _spectrum(first: int, masses: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The sum of masses[j] exp(i phase (first + j))."""
    return np.polynomial.polynomial.polyval(np.exp(1j * phases), masses) * np.exp(1j * phases * first)


def nearest_without_fading(
    scenario: Scenario, rule: Rule, ratios: np.ndarray, density: bool
) -> tuple[np.ndarray, Any]:
    """The coverage, or the density of log SINR, at thresholds 1 / ratios; and the rule's defect."""
    order = math.ceil(log_shadowing(scenario).sharpness) + 1 + rule.level
    step = min(grid_step(scenario, rule), exact_step(rule, gamma_step(rule, order)))
    nearest, law = Nearest(scenario, rule, step), _LentFading(scenario, order)

    # v is log((interference + noise) / (G * the server's path gain)).
    shadowing = np.array([0, len(nearest.shadowing)]) * step + nearest.first_shadowing * step
    noise = [math.log(law.noise) + loss for loss in nearest.served[[0, -1]]] if law.noise else []
    faintest = [shadowing[0] - nearest.losses.highest + nearest.losses.lowest, *noise]
    low = min(faintest) - math.log1p(2 * rule.nats / order) - 1
    high = max([shadowing[1] + math.log(scenario.count + 1), *noise]) + rule.nats / order + 2
    first, gathered = nearest.gather(law, low, high)

    levels = -np.log(ratios)
    period = 2 * (max(abs(low), abs(high)) + np.abs(shadowing).max() + np.abs(levels).max())
    halves = np.arange(period / step / 2) + 0.5
    phases = 2 * math.pi * step / period * halves
    start = -math.ceil((40 / order + 3) / step)
    gains = np.exp(
        evaluate(kernels.log_fading(), FLOATS, {y: FLOATS.grid(start, -start, step), **law.constants})
    )
    lent = _spectrum(start, gains * step, phases)
    spectrum = _spectrum(nearest.first_shadowing, nearest.shadowing, phases) * _spectrum(
        first, gathered * step, -phases
    )
    spectrum *= lent.conj() / (np.abs(lent) ** 2 + _FAINTEST**2)

    waves = spectrum * np.exp(-1j * phases / step * levels[:, None])
    if density:
        return 2 / period * waves.real.sum(axis=1), nearest.defect
    # Gil-Pelaez's inversion. What the density lacks of mass 1 is a lone UAV's infinite SIR.
    return 1 - gathered.sum() * step / 2 + (waves.imag / halves).sum(axis=1) / math.pi, nearest.defect
