"""Integrals over the UAVs that rank after a given one, where several strands may hold the same rank.

Each strand is cut where its rank passes an end of another, since the integral has a kink there. On the given
UAV's own strand the integral starts at a node. On another it starts between nodes, and is interpolated.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from derivations.numeric.link.losses import Losses, Run
from derivations.numeric.link.strands import Strand
from derivations.numeric.quadrature.arithmetic import Arithmetic
from derivations.numeric.quadrature.crossings import rounding, solve
from derivations.numeric.quadrature.grids import cell_weights, half_line_weights, reach
from derivations.numeric.quadrature.refinement import Rule

_EDGE = np.array([0, 1e-12, 1e-9, 1e-6, 1e-3, 0.25])
_PROBES = np.concatenate([_EDGE, [0.5], 1 - _EDGE[::-1]])


def _ranks(arithmetic: Arithmetic, strand: Strand, shares: np.ndarray) -> np.ndarray:
    return strand.rank(strand.inside(arithmetic, strand.at(shares)))


def _rising(ranks: np.ndarray) -> np.ndarray:
    """Next to a null, rounding spoils the order. It is restored from the middle outwards."""
    middle = len(ranks) // 2
    return np.concatenate(
        [np.minimum.accumulate(ranks[middle::-1])[:0:-1], np.maximum.accumulate(ranks[middle:])]
    )


def _apart(arithmetic: Arithmetic, lower: Any, higher: Any) -> Any:
    return arithmetic.centre(higher - lower - (abs(lower) + abs(higher)) * rounding(arithmetic, 2**10)) > 0


def _upwards(arithmetic: Arithmetic, strand: Strand, by_loss: bool) -> tuple[Strand, np.ndarray | None]:
    """The strand with its rank rising, and some of its ranks. A strand that nobody is heard on has none."""
    shares = arithmetic.array(_PROBES)
    if by_loss:
        middle = strand.spots(strand.at(shares[len(_EDGE) :][:1]), 1)
        if not (middle.heard & (middle.densities != 0)).any():
            return strand, None
    ranks = _ranks(arithmetic, strand, shares)
    early, late = ranks[len(_EDGE) - 1], ranks[len(_EDGE) + 1]
    if by_loss and early == late and abs(strand.stop - strand.start) > 1e-4:
        raise ValueError(
            "a state without shadowing has the same gain over a stretch of the region, so no UAV there is the"
            " strongest; give it some shadowing, or use association='nearest'"
        )
    if early > late:
        strand, ranks = replace(strand, start=strand.stop, stop=strand.start), ranks[::-1]
    return strand, _rising(ranks)


def aligned(arithmetic: Arithmetic, states: list[list[Strand]], by_loss: bool) -> list[list[Strand]]:
    """Each state's strands, turned to rise and cut at the ranks of all the ends."""
    turned = [[_upwards(arithmetic, strand, by_loss) for strand in strands] for strands in states]
    ends = np.array([r[side] for pairs in turned for _, r in pairs if r is not None for side in (0, -1)])

    def cut(strand: Strand, ranks: np.ndarray | None) -> list[Strand]:
        if ranks is None:
            return [strand]
        targets = ends[_apart(arithmetic, ranks[0], ends) & _apart(arithmetic, ends, ranks[-1])]
        if not len(targets):
            return [strand]
        shares, after = arithmetic.array(_PROBES), np.searchsorted(ranks, targets)
        found = solve(
            arithmetic,
            lambda x, which: _ranks(arithmetic, strand, x) - targets[which],
            shares[after - 1],
            shares[after],
        )
        return strand.split(arithmetic, arithmetic.centre(strand.at(found)))

    return [[piece for pair in pairs for piece in cut(*pair)] for pairs in turned]


class Ranking:
    """The order of the rows of several states, whose strands are `aligned`."""

    def __init__(self, rule: Rule, states: list[Losses]) -> None:
        self.rule, self.arithmetic = rule, rule.arithmetic
        self._ranks = {
            id(run): _rising(_ranks(self.arithmetic, run.strand, run.unit.nodes[run.first :][: run.length]))
            for losses in states
            for run in losses.runs
        }

    def after(self, server: Losses, other: Losses) -> np.ndarray:
        """For each row of the server, the share of each of the other state's rows that ranks after it."""
        return np.concatenate([self._after_on(server, run) for run in other.runs], axis=1)

    def _overlap(self, one: Run, other: Run) -> bool:
        first, second = self._ranks[id(one)], self._ranks[id(other)]
        return bool(_apart(self.arithmetic, max(first[0], second[0]), min(first[-1], second[-1])))

    def _after_on(self, server: Losses, run: Run) -> np.ndarray:
        others, columns = self._ranks[id(run)], np.arange(run.length)
        ranks = np.concatenate([self._ranks[id(own)] for own in server.runs])
        cells = np.searchsorted(others, ranks)
        for own in server.runs:
            if own is run or not self._overlap(own, run):
                # Neighbours share an end, where rounding must not decide the order.
                cells[own.rows] = run.length * (ranks[own.rows][own.length // 2] > others[run.length // 2])
        block = self.arithmetic.array([0, 1])[(columns >= cells[:, None]).astype(int)]
        if any(own is run for own in server.runs):
            block[run.rows] = half_line_weights(self.rule, columns - columns[:, None])
        if len(rows := np.flatnonzero((cells > 0) & (cells < run.length))):
            shares = self._between(run, ranks[rows], cells[rows] - 1)
            near = cells[rows, None] - 1 + np.arange(shares.shape[1]) - shares.shape[1] // 2
            inside = (near >= 0) & (near < run.length)
            block[np.broadcast_to(rows[:, None], near.shape)[inside], near[inside]] = shares[inside]
        return block

    def _between(self, run: Run, targets: np.ndarray, before: np.ndarray) -> np.ndarray:
        """The shares of the nodes around each target, which lies just past the node `before`."""
        arithmetic, width = self.arithmetic, reach(self.rule)
        nodes, zeros = (before + run.first).astype(arithmetic.dtype), arithmetic.zeros(len(targets))

        def excess(fractions: np.ndarray, which: np.ndarray) -> np.ndarray:
            return _ranks(arithmetic, run.strand, run.unit.at(nodes[which] + fractions)) - targets[which]

        fractions = solve(arithmetic, excess, zeros, zeros + 1, abs(targets) * rounding(arithmetic))
        weights = cell_weights(self.rule, fractions)
        from_nodes = np.arange(-2 * width, 2 * width + 1) - np.arange(1 - width, width + 1)[:, None]
        return arithmetic.matmul(weights, half_line_weights(self.rule, from_nodes))
