"""Which association a scenario has, and the nodes that it needs."""

from dataclasses import replace

import numpy as np
import sympy as sp

from derivations.model.scenario import Scenario
from derivations.numeric.link.losses import Losses, Mixture
from derivations.numeric.link.powers import power_masses
from derivations.numeric.link.ranking import aligned
from derivations.numeric.link.states import Link, grid_step, links_of
from derivations.numeric.link.strands import Spots, Strand, strands_of
from derivations.numeric.quadrature.grids import interpolate, reach
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.association import Association
from derivations.numeric.server.ordered import Ordered
from derivations.numeric.server.strongest import Strongest


def associate(scenario: Scenario, rule: Rule, longest_step: float = np.inf) -> Association:
    """The scenario's association, tabulated at this rule. Some state must be heard."""
    links = links_of(scenario)
    step = min(grid_step(scenario, rule, links), longest_step)
    if scenario.association == "max-power" and scenario.shadowed:
        return Strongest(scenario, rule, step, unordered(scenario, rule, step, links))
    # Under a power law without shadowing, the strongest UAV is the nearest.
    if scenario.association == "nearest" or scenario.is_power_law:
        strands = aligned(
            rule.arithmetic, [strands_of(scenario, rule, link) for link in links], by_loss=False
        )
        states = [
            Losses(scenario, rule, step, *pair, ordered=True) for pair in zip(links, strands, strict=True)
        ]
    else:
        states = _by_power(scenario, rule, step, links)
    return Ordered(scenario, rule, step, Mixture(rule, states))


def unordered(scenario: Scenario, rule: Rule, step: float, links: list[Link]) -> Mixture:
    return Mixture(
        rule, [Losses(scenario, rule, step, link, strands_of(scenario, rule, link)) for link in links]
    )


def _by_power(scenario: Scenario, rule: Rule, step: float, links: list[Link]) -> list[Losses]:
    """Ranked by power. A state with shadowing becomes one without, on a strand whose variable is L = -t."""
    plain, strands, unheard = [], [], []
    for link in links:
        if link.narrowest is None:
            plain.append(link)
            strands.append(strands_of(scenario, rule, link, by_distance=False))
            unheard.append(0)
        else:
            losses = Losses(scenario, rule, step, link, strands_of(scenario, rule, link))
            plain.append(
                replace(
                    link, probability=sp.S.One, gain=sp.S.One, shadowing=None, std_db=None, narrowest=None
                )
            )
            strands.append([_power_strand(scenario, losses)] if len(losses) else [])
            unheard.append(losses.unheard)
    pairs = zip(plain, aligned(rule.arithmetic, strands, by_loss=True), strict=True)
    states = [Losses(scenario, rule, step, *pair, ordered=True) for pair in pairs]
    for losses, chance in zip(states, unheard, strict=True):
        losses.unheard += chance
    return states


def _power_strand(scenario: Scenario, losses: Losses) -> Strand:
    rule, arithmetic, (first, masses) = losses.rule, losses.rule.arithmetic, power_masses(scenario, losses)
    step, margin = arithmetic.number(losses.step), arithmetic.zeros(reach(rule) + 1)
    densities = np.concatenate([margin, masses / step, margin])

    def spots(v: np.ndarray, _: float) -> Spots:
        values = interpolate(rule, densities, -v / step - (first - len(margin)))
        return Spots(values[:, None], 1, v[:, None], np.ones((len(v), 1), dtype=bool))

    return Strand(-(first + len(masses) - 1) * step, -first * step, spots, arithmetic.centre)
