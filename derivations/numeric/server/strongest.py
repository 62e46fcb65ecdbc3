"""The strongest UAV serves: the integral of f_s(t) F(A(t)) dt, with A(t) the sum over states s' of the
integral over u > 0 of k_s'(theta exp(-u)) f_s'(t - u). On one uniform grid, A is a sum of convolutions."""

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.losses import Mixture
from derivations.numeric.link.powers import PowerTable
from derivations.numeric.quadrature.grids import significant
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.association import Association
from derivations.numeric.server.integrands import Integrand


class Strongest(Association):
    """The paper's policy, with shadowing in every state: the largest local mean power serves."""

    def __init__(self, scenario: Scenario, rule: Rule, step: float, mixture: Mixture) -> None:
        super().__init__(scenario, rule, step, mixture)
        self.table = table = PowerTable(scenario, rule, step, mixture)
        serves = self.count.slope(table.cdf)
        self._check_mass(
            table.masses.sum(), {index: masses @ serves for index, masses in table.by_state.items()}
        )
        self.rows = significant(self.arithmetic.log_size(table.masses * serves), -rule.depth - 6)
        self.span, self.weakest = len(table) * step, (table.first + self.rows.start) * step

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, table, rows = self.arithmetic, self.table, self.rows
        inverse = None if integrand.noise is None else arithmetic.exp(-table.log_powers(rows))
        at_once = arithmetic.rows_at_once(2**17 // (len(table) * integrand.width))
        results = []
        for part in self.rule.progress.chunks(len(log_thresholds), at_once, "thresholds"):
            thresholds = arithmetic.exp(log_thresholds[part, None])
            ratios = thresholds * table.ratios
            integrals = self.over_states(
                lambda link: table.below(np.concatenate(integrand.factors(ratios, link)), rows, link)  # noqa: B023
            )
            means = integrand.means(
                np.split(integrals, integrand.width), table.cdf[rows], self.mixture.unheard
            )
            values = integrand.value(means, None if inverse is None else thresholds * inverse)
            results.append(values @ table.by_state[integrand.server.index][rows])
        return np.concatenate(results)
