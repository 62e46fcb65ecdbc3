"""The strongest UAV serves: the integral of f(t) F(A(t)) dt, with A(t) the integral over u > 0 of
k(theta exp(-u)) f(t - u). On one uniform grid, A is a convolution."""

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.powers import PowerTable
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.association import Association
from derivations.numeric.server.integrands import Integrand


class Strongest(Association):
    """The paper's policy: the largest local mean power serves, and the rest lie below it."""

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        super().__init__(scenario, rule, step)
        self.table = PowerTable(scenario, rule, step)
        self.losses, self.span = self.table.losses, len(self.table) * step
        self.rows = self._serving_rows(self.table.masses, self.table.cdf)
        self.weakest = (self.table.first + self.rows.start) * step

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, table, rows = self.arithmetic, self.table, self.rows
        inverse = None if integrand.noise is None else arithmetic.exp(-table.log_powers(rows))
        at_once = arithmetic.rows_at_once(2**17 // (len(table) * integrand.width))
        results = []
        for part in self.rule.progress.chunks(len(log_thresholds), at_once, "thresholds"):
            thresholds = arithmetic.exp(log_thresholds[part, None])
            factors = np.concatenate(integrand.factors(thresholds * table.ratios))
            means = integrand.means(np.split(table.below(factors, rows), integrand.width), table.cdf[rows])
            results.append(
                integrand.value(means, None if inverse is None else thresholds * inverse) @ table.masses[rows]
            )
        return np.concatenate(results)
