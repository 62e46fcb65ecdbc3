"""The nearest UAV serves. With L its log path loss, y its log shadowing and xi = y - L - log(theta),

    E[F] = E over L and y of F(A(L, xi)),    A(L, xi) = E[k(exp(y' - L' - xi)); L' > L].

One table over (L, xi) serves all thresholds. It is summed along the lines L + xi = v into g(v), and then
E[F] is the integral of g(v) f_y(v + log(theta)) dv.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.losses import Losses, negligible
from derivations.numeric.link.powers import shadowing_masses
from derivations.numeric.link.shadowing import log_shadowing
from derivations.numeric.quadrature.grids import Stencils, band, interpolate, reach, stencils
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.association import Association
from derivations.numeric.server.integrands import Integrand

_FEW_THRESHOLDS = 3


class Gathered(NamedTuple):
    """g(v) at v = (first + i) * step."""

    first: int
    samples: np.ndarray


class _ByDistance(Association):
    #: The masses of y on the grid, from the index `first_shadowing` on.
    shadowing: np.ndarray
    first_shadowing: int

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        super().__init__(scenario, rule, step)
        self.losses = losses = Losses(scenario, rule, step, ordered=True)
        everyone = self.arithmetic.zeros(1, len(losses)) + 1
        self.beyond = self.arithmetic.carried_from(lambda: losses.farther(everyone)[0], losses.nearer)
        # The integral over the server does not stop at a node, so every other node is often enough for it.
        for stride in (2, 1):
            serving = self._serving_rows(stride * losses.weights[::stride], self.beyond[::stride])
            if float(self.defect) < max(math.exp(-rule.nats), 1e-14 * self.arithmetic.fixed_precision):
                break
        self.rows = np.arange(len(losses))[::stride][serving]
        self.masses, self.served = stride * losses.weights[self.rows], losses.nodes[self.rows].astype(float)
        self.span, self.weakest = losses.highest - losses.lowest, -self.served[-1]

    def gather(self, integrand: Integrand, low: float, high: float) -> Gathered:
        """g(v), which is complete from `low` to `high`."""
        arithmetic, (offset, farther, own) = self.arithmetic, self._on_grid()
        first_xi, width = math.floor((low - self.served[-1]) / self.step), farther.shape[1]
        count_xi = math.ceil((high - self.served[0]) / self.step) + 1 - first_xi
        over_shadowing = self._over_shadowing(integrand, first_xi + offset, count_xi + width - 1)
        gathered = arithmetic.zeros(count_xi + width - 1)
        at_once = max(
            4 * width // arithmetic.rows_at_once(16), arithmetic.batch // (4 * len(own) * integrand.width)
        )
        for part in self.rule.progress.chunks(count_xi, at_once, "powers"):
            xi = arithmetic.grid(first_xi + part.start, first_xi + part.stop, self.step)
            # Only some servers reach the wanted v from these xi.
            rows = slice(
                *np.searchsorted(self.served, (low - float(xi[-1]) - self.step, high - float(xi[0])))
            )
            window = slice(part.start, part.stop + width - 1)
            integrals = [
                arithmetic.convolve(row[window], farther[rows], width - 1, width - 1 + len(xi))
                for row in over_shadowing
            ]
            means = integrand.means(integrals, self.beyond[self.rows[rows], None])
            table = integrand.value(means, None if integrand.noise is None else arithmetic.exp(-xi))
            gathered[window] += arithmetic.convolve_rows(table, own[rows])
        return Gathered(first_xi + offset, gathered)

    def _on_grid(self) -> tuple[int, np.ndarray, np.ndarray]:
        """Masses shared out to the grid of L, from the index that is returned first.

        For each server: those of the UAVs beyond it, reversed for a convolution; and its own.
        """
        first, weights = stencils(self.rule, self.losses.nodes / self.arithmetic.number(self.step))
        shares = band(self.arithmetic, Stencils(first, weights))
        farther = self.losses.farther(shares.T).T[self.rows, ::-1]
        return int(first.min()), farther, shares[self.rows] * self.masses[:, None]

    def _over_shadowing(self, integrand: Integrand, first: int, length: int) -> np.ndarray:
        """Each factor's mean over an interferer's shadowing, on the grid of L' + xi."""
        arithmetic, start, size = self.arithmetic, first - self.first_shadowing, len(self.shadowing)
        ratios = arithmetic.exp(-arithmetic.grid(start - size + 1, start + length, self.step))
        return arithmetic.convolve(
            self.shadowing, np.array(integrand.factors(ratios)), size - 1, size - 1 + length
        )


class Nearest(_ByDistance):
    """The nearest UAV serves, whatever the shadowing."""

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        super().__init__(scenario, rule, step)
        self.first_shadowing, self.shadowing = shadowing_masses(scenario, rule, step)
        self.lead = len(self.shadowing) * step
        self.span, self.weakest = self.span + self.lead, self.weakest + self.first_shadowing * step
        self.defect += abs(self.shadowing.sum() - 1)

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        law, drop = log_shadowing(self.scenario), -negligible(self.scenario, self.rule)
        low, high, levels = law.edge(-1, drop), law.edge(+1, drop), log_thresholds.astype(float)
        first, gathered = self.gather(integrand, low - levels.max(), high - levels.min())
        grid = self.arithmetic.grid(first, first + len(gathered), self.step)
        starts, stops = (np.searchsorted(grid.astype(float), end - levels) for end in (low, high))
        means = [
            law.density(self.arithmetic, grid[start:stop] + level) @ gathered[start:stop]
            for level, start, stop in zip(log_thresholds, starts, stops, strict=True)
        ]
        return np.array(means) * self.arithmetic.number(self.step)


class Unshadowed(_ByDistance):
    """Without shadowing the strongest UAV is the nearest, y is 0, and so E[F] = g(-log(theta))."""

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        super().__init__(scenario, rule, step)
        self.first_shadowing, self.shadowing = 0, self.arithmetic.zeros(1) + 1

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        # Interpolation cannot follow a tiny result to all its digits.
        if len(log_thresholds) <= _FEW_THRESHOLDS or not self.arithmetic.fixed_precision:
            return self._one_by_one(integrand, log_thresholds)
        margin = 2 * (reach(self.rule) + 1) * self.step
        first, gathered = self.gather(
            integrand, -log_thresholds.max() - margin, margin - log_thresholds.min()
        )
        return interpolate(self.rule, gathered, -log_thresholds / self.step - first)

    def _one_by_one(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, losses = self.arithmetic, self.losses
        thresholds, inverse = arithmetic.exp(log_thresholds), arithmetic.exp(losses.nodes)
        total: Any = 0
        at_once = min(64, arithmetic.batch // (len(losses) * integrand.width))
        for part in self.rule.progress.chunks(len(self.rows), at_once, "distances"):
            rows = self.rows[part]
            columns = slice(max(rows[0] - reach(self.rule), 0), None)
            weights, ratios = losses.farther_weights(rows)[:, columns], inverse[rows, None] / inverse[columns]
            sums = [
                [(k * weights).sum(axis=1) for k in integrand.factors(ratios * value)] for value in thresholds
            ]
            means = integrand.means([np.array(parts) for parts in zip(*sums, strict=True)], self.beyond[rows])
            scaled = None if integrand.noise is None else thresholds[:, None] * inverse[rows]
            total = total + integrand.value(means, scaled) @ self.masses[part]
        return total
