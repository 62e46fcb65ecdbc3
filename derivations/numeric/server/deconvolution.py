"""m = inf, nearest UAV. Lend the server a Gamma(M) gain G, and take it out again in the spectrum:

    E[SIR^(i w)] = E[(G SIR)^(i w)] / E[G^(i w)].

The server's own shadowing is a factor of the numerator. With G sharper than the shadowing, that factor
dies before the divisor does, so the division is stable.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.states import Link, links_of
from derivations.numeric.quadrature.arithmetic import FLOATS
from derivations.numeric.quadrature.grids import exact_step, gamma_step
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.integrands import SirLaw
from derivations.numeric.server.ordered import Ordered
from derivations.numeric.server.policies import associate
from derivations.symbolic import kernels
from derivations.symbolic.symbols import y

# Below this, the spectrum of G is rounding.
_FAINTEST = 1e-12


def _spectrum(first: int, masses: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """The sum of masses[j] exp(i phase (first + j))."""
    return np.polynomial.polynomial.polyval(np.exp(1j * phases), masses) * np.exp(1j * phases * first)


def nearest_without_fading(
    scenario: Scenario, rule: Rule, ratios: np.ndarray, density: bool
) -> tuple[np.ndarray, Any]:
    """The coverage, or the density of log SINR, at thresholds 1 / ratios; and the rule's defect."""
    sharpness = max(link.narrowest.sharpness for link in links_of(scenario) if link.narrowest)
    order = math.ceil(sharpness) + 1 + rule.level
    nearest = associate(scenario, rule, exact_step(rule, gamma_step(rule, order)))
    assert isinstance(nearest, Ordered)
    return nearest.over_states(lambda link: _of_server(nearest, link, order, ratios, density)), nearest.defect


def _of_server(nearest: Ordered, link: Link, order: int, ratios: np.ndarray, density: bool) -> np.ndarray:
    scenario, rule, step, mixture = nearest.scenario, nearest.rule, nearest.step, nearest.mixture
    servers = nearest.servers[link.index]
    if not len(servers.rows):
        return 0 * ratios
    # The density of log(G SIR): only the server fades, so each interferer is a steady power.
    law = SirLaw(scenario, FLOATS, replace(link, m=Fraction(order)), "density")

    # v is log((interference + noise) / (G * the server's path gain)).
    shadowing = np.array([nearest.faintest, nearest.brightest])
    served = servers.lowest.min(), servers.highest.max()
    noise = [math.log(law.noise) + loss for loss in served] if law.noise else []
    low = min([shadowing[0] - mixture.highest + served[0], *noise]) - math.log1p(2 * rule.nats / order) - 1
    crowd = shadowing[0] + nearest.lead + math.log(scenario.count + 1)
    high = max([crowd, *noise]) + rule.nats / order + 2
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
    spectrum = _spectrum(*nearest.shadowing[link.index], phases) * _spectrum(first, gathered * step, -phases)
    spectrum *= lent.conj() / (np.abs(lent) ** 2 + _FAINTEST**2)

    waves = spectrum * np.exp(-1j * phases / step * levels[:, None])
    if density:
        return 2 / period * waves.real.sum(axis=1)
    # Gil-Pelaez's inversion. What the density lacks of the server's chance is an infinite SIR.
    return (
        nearest.serving[link.index] - gathered.sum() * step / 2 + (waves.imag / halves).sum(axis=1) / math.pi
    )
