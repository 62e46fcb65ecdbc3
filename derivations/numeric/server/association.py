"""E[F] over the server, for any way of choosing it: the sum over UAVs of P(it serves) times F there."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.losses import Mixture
from derivations.numeric.link.states import Link
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.count import Count
from derivations.numeric.server.integrands import Integrand


class Association(ABC):
    #: How far the rule's total probability is from 1.
    defect: Any
    #: For each state that can be heard, by its index: the chance that the server is in it.
    serving: dict[int, Any]
    #: The range of log power that holds all but a negligible probability.
    span: float
    #: But for a negligible chance, the server's log power is above `weakest`, and no interferer's exceeds it
    #: by more than `lead`.
    weakest: float
    lead: float = 0

    def __init__(self, scenario: Scenario, rule: Rule, step: float, mixture: Mixture) -> None:
        self.scenario, self.rule, self.step, self.mixture = scenario, rule, step, mixture
        self.arithmetic, self.count = rule.arithmetic, Count(scenario, rule.arithmetic)
        self.links = [losses.link for losses in mixture.states]
        #: The chance that the receiver hears nobody.
        self.nobody = self.count.none_of(mixture.heard, mixture.unheard)

    @abstractmethod
    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        """At each threshold, the integrand's mean over the networks whose server is in its state."""

    def over_states(self, of_server: Callable[[Link], Any]) -> Any:
        """The sum over the server's state."""
        first, *others = map(of_server, self.links)
        return sum(others, first)

    def _check_mass(self, heard: Any, serving: dict[int, Any]) -> None:
        """One UAV is heard or not, and the receiver has a server or hears nobody."""
        self.serving = serving
        totals = heard + self.mixture.unheard, sum(serving.values()) + self.nobody
        self.defect = self.mixture.defect + sum(abs(total - 1) for total in totals)
