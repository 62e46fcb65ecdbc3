"""f(t) = E[f_y(t + L)], the density of one UAV's log power t = y - L, tabulated on a uniform grid."""

import math
from functools import cached_property

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.losses import Losses, negligible
from derivations.numeric.link.shadowing import log_shadowing
from derivations.numeric.quadrature.grids import half_line_weights, reach, significant, stencils
from derivations.numeric.quadrature.refinement import Rule

_STRIDE = 32


def shadowing_masses(scenario: Scenario, rule: Rule, step: float) -> tuple[int, np.ndarray]:
    """The first grid index, and the density of the log shadowing times the step, from there on."""
    law, drop = log_shadowing(scenario), -negligible(scenario, rule)
    first, last = math.floor(law.edge(-1, drop) / step), math.ceil(law.edge(+1, drop) / step)
    return first, law.density(
        rule.arithmetic, rule.arithmetic.grid(first, last + 1, step)
    ) * rule.arithmetic.number(step)


class PowerTable:
    """`masses[i]` is f(t) times the step, at t = (first + i) * step, in units of gamma h^-alpha.

    t is log shadowing minus log loss. Spreading the loss nodes onto the grid, by interpolation, turns
    that mixture into one convolution.
    """

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        self.rule, self.step, arithmetic = rule, step, rule.arithmetic
        self._negligible = negligible(scenario, rule)
        self.losses = losses = Losses(scenario, rule, step)
        width = reach(rule)
        lowest = math.floor(losses.lowest / step) - width - 1
        spread = arithmetic.zeros(math.ceil(losses.highest / step) + width + 2 - lowest)
        for part in rule.progress.chunks(len(losses), arithmetic.batch // (2 * width), "path gain"):
            first, weights = stencils(rule, losses.nodes[part] / arithmetic.number(step))
            np.add.at(
                spread, first[:, None] - lowest + np.arange(2 * width), weights * losses.weights[part, None]
            )
        first_shadowing, shadowing = shadowing_masses(scenario, rule, step)
        masses = arithmetic.convolve_rows(shadowing[None], spread[None, ::-1])
        kept = significant(arithmetic.log_size(masses), self._negligible - 3)
        self.masses = masses[kept]
        self.first = first_shadowing - (lowest + len(spread) - 1) + kept.start

    def __len__(self) -> int:
        return len(self.masses)

    def log_powers(self, rows: slice) -> np.ndarray:
        return self.rule.arithmetic.grid(self.first + rows.start, self.first + rows.stop, self.step)

    @cached_property
    def ratios(self) -> np.ndarray:
        """p / x_0 at each offset that `below` and `above` use: from a little over 1, downwards."""
        return self.rule.arithmetic.exp(-self.rule.arithmetic.grid(-reach(self.rule), len(self), self.step))

    @cached_property
    def half_line(self) -> np.ndarray:
        return half_line_weights(self.rule, np.arange(-reach(self.rule), len(self)))

    def below(self, factors: np.ndarray, rows: slice) -> np.ndarray:
        """For each factor on `ratios`, its integral against f over the powers below each row's."""
        width, arithmetic = reach(self.rule), self.rule.arithmetic
        weighted = factors.copy()
        weighted[:, : 2 * width] *= self.half_line[: 2 * width]
        if not arithmetic.fixed_precision:
            # Arb is slow on a wide range of sizes, so drop the tails that cannot matter.
            for factor in weighted:
                last = significant(arithmetic.log_size(factor[::_STRIDE]), self._negligible - 10).stop
                factor[(last or len(factor)) * _STRIDE :] = arithmetic.number(0)
        return arithmetic.convolve(self.masses, weighted, rows.start + width, rows.stop + width)

    def above(self, factors: np.ndarray) -> np.ndarray:
        """For each factor on `ratios`, its integral against f over the powers above each row's."""
        width = reach(self.rule)
        flipped = self.rule.arithmetic.convolve(
            self.masses[::-1], factors * self.half_line, width, len(self) + width
        )
        return flipped[:, ::-1]

    @cached_property
    def cdf(self) -> np.ndarray:
        """F(t), in carried form."""
        ones = self.rule.arithmetic.zeros(1, len(self.ratios)) + 1
        return self.rule.arithmetic.carried_from(
            lambda: self.below(ones, slice(0, len(self)))[0], lambda: self.above(ones)[0]
        )
