"""E[F] over the server, for any way of choosing it: the sum over UAVs of P(it serves) times F there."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.losses import Losses
from derivations.numeric.quadrature.grids import significant
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.count import Count
from derivations.numeric.server.integrands import Integrand


class Association(ABC):
    #: How far the rule's total probability is from 1.
    defect: Any
    losses: Losses
    #: The range of log power that holds all but a negligible probability.
    span: float
    #: But for a negligible chance, the server's log power is above `weakest`, and no interferer's exceeds it
    #: by more than `lead`.
    weakest: float
    lead: float = 0

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        self.scenario, self.rule, self.step = scenario, rule, step
        self.arithmetic, self.count = rule.arithmetic, Count(scenario, rule.arithmetic)

    @abstractmethod
    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        """The integrand's mean at each threshold."""

    def _serving_rows(self, masses: np.ndarray, outranked: np.ndarray) -> slice:
        """The nodes at which a UAV has any chance to serve. Their total chance is the check of the mass."""
        serving = masses * self.count.slope(outranked)
        self.defect = self.losses.defect + abs(masses.sum() - 1) + abs(serving.sum() - 1)
        return significant(self.arithmetic.log_size(serving), -self.rule.depth - 6)
