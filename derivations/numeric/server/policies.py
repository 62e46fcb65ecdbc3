"""Which association a scenario has."""

from derivations.model.scenario import Scenario
from derivations.numeric.link.shadowing import grid_step
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.association import Association
from derivations.numeric.server.nearest import Nearest, Unshadowed
from derivations.numeric.server.strongest import Strongest


def associate(scenario: Scenario, rule: Rule) -> Association:
    """The scenario's association, tabulated at this rule."""
    kind = (
        Unshadowed if not scenario.shadowed else Nearest if scenario.association == "nearest" else Strongest
    )
    return kind(scenario, rule, grid_step(scenario, rule))
