"""E[g(L)] as the sum of w_i g(L_i), for the log path loss L = alpha log(d / h). All geometry enters here."""

import itertools
import math
from typing import Any

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.distances import distance_law
from derivations.numeric.quadrature.grids import half_line_weights, reach, running_integrals, significant
from derivations.numeric.quadrature.intervals import interval, node_step
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.refinement import Rule
from derivations.symbolic import kernels
from derivations.symbolic.symbols import alpha, d


def log_loss(scenario: Scenario, rule: Rule, distances: np.ndarray) -> np.ndarray:
    """L at distances that are in units of the nominal height."""
    return evaluate(
        kernels.log_loss(), rule.arithmetic, {d: distances, alpha: rule.arithmetic.number(scenario.alpha)}
    )


def negligible(scenario: Scenario, rule: Rule) -> float:
    """The logarithm of a probability so small that no UAV will meet it."""
    return -rule.depth - math.log(float(scenario.count) + 1) - 3


class Losses:
    """Nodes in increasing order, close enough for a function that a grid of `step` in L resolves.

    With `ordered`, they also serve for integrals over the UAVs nearer or farther than a node.
    """

    def __init__(self, scenario: Scenario, rule: Rule, step: float, ordered: bool = False) -> None:
        self.rule, arithmetic = rule, rule.arithmetic
        law = distance_law(scenario, rule)
        fixed_square, first = arithmetic.number(law.fixed_square), law.leg.pieces[0]
        # r = unit sinh(v) makes L nearly linear in v. The last term is for a region that touches the
        # receiver.
        nearest = arithmetic.sqrt(fixed_square + first.low * first.low)
        unit = nearest if nearest > 0 else first.high * arithmetic.exp(arithmetic.number(-rule.nats / 2 - 5))
        feature = min(1.0, step / (float(scenario.alpha) * node_step(rule, partial=True)))
        losses, weights = [], []
        for piece in law.leg.pieces:
            low, high = arithmetic.asinh(piece.low / unit), arithmetic.asinh(piece.high / unit)
            offsets, widths = interval(
                rule, high - low, max(float(high - low) / feature, law.leg.features), ordered
            )
            lengths = unit * arithmetic.sinh(low + offsets)
            masses = piece.density(lengths) * widths * unit * arithmetic.cosh(low + offsets)
            kept = significant(arithmetic.log_size(masses), negligible(scenario, rule))
            if kept.stop:
                losses.append(log_loss(scenario, rule, arithmetic.sqrt(fixed_square + lengths[kept] ** 2)))
                weights.append(masses[kept])
        self.nodes, self.weights = (arithmetic.centre(np.concatenate(parts)) for parts in (losses, weights))
        ends = np.cumsum([0, *map(len, weights)])
        self._pieces = [slice(start, stop) for start, stop in itertools.pairwise(ends)]
        self.lowest, self.highest = float(self.nodes[0]), float(self.nodes[-1])
        self.defect: Any = abs(self.weights.sum() - 1)
        # Seen from afar, a small region's density loses digits in floats. Where all its losses are
        # nearly equal, it hardly matters which of them the stray mass belongs to.
        if arithmetic.fixed_precision and self.defect < 1e-10:
            self.weights = self.weights / self.weights.sum()
            self.defect *= min(1, 10 * (self.highest - self.lowest))

    def __len__(self) -> int:
        return len(self.nodes)

    def farther(self, table: np.ndarray) -> np.ndarray:
        """Integrate each row of a table over the UAVs that are farther than each node (the columns)."""
        return running_integrals(
            self.rule, (table * self.weights)[:, ::-1], [_mirror(p, len(self)) for p in self._pieces]
        )[:, ::-1]

    def nearer(self) -> np.ndarray:
        """The probability that a UAV is nearer than each node."""
        return running_integrals(self.rule, self.weights[None], self._pieces)[0]

    def farther_weights(self, rows: np.ndarray) -> np.ndarray:
        """The matrix that `farther` applies, for some of its nodes."""
        piece = np.searchsorted([p.stop for p in self._pieces], np.arange(len(self)), side="right")
        position = np.arange(len(self)) + 2 * reach(self.rule) * piece
        return half_line_weights(self.rule, position - position[rows, None]) * self.weights


def _mirror(piece: slice, length: int) -> slice:
    return slice(length - piece.stop, length - piece.start)
