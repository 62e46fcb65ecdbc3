"""Integrals over the UAVs that rank after a given one, where several strands may hold the same rank.

Each strand is cut where its rank passes an end of another, since the integral has a kink there. On the given
UAV's own strand the integral starts at a node. On another it starts between nodes, and is interpolated.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from derivations.numeric.link.losses import Losses, Run
from derivations.numeric.link.strands import Strand
from derivations.numeric.quadrature.arithmetic import Arithmetic
from derivations.numeric.quadrature.crossings import rounding, solve
from derivations.numeric.quadrature.grids import cell_weights, half_line_weights, reach
from derivations.numeric.quadrature.refinement import Rule

_TILE_ROWS = 96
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


class Tile(NamedTuple):
    """For some rows, the shares of a run's nodes from `start` on. Earlier ones are 0, and later ones 1."""

    rows: np.ndarray
    start: int
    shares: np.ndarray


@dataclass(frozen=True)
class After:
    """A matrix: for each row of a server, the share of each row of another state that ranks after it."""

    server: Losses
    other: Losses
    #: For each run of the server and of the other: 1 if all of it ranks after, -1 if all before, else 0.
    sides: np.ndarray
    #: For each run of the other, the rows with which it overlaps.
    tiles: list[list[Tile]]

    def only(self, rows: np.ndarray) -> "After":
        """The same on these rows. The others are spared, and are no longer right."""
        chosen = [[(tile, np.isin(tile.rows, rows)) for tile in tiles] for tiles in self.tiles]
        return replace(
            self,
            tiles=[[Tile(t.rows[k], t.start, t.shares[k]) for t, k in pairs if k.any()] for pairs in chosen],
        )

    def times(self, table: np.ndarray) -> np.ndarray:
        return self._product(table, after=True)

    def complement_times(self, table: np.ndarray) -> np.ndarray:
        """The same for the shares that rank before."""
        return self._product(table, after=False)

    def _product(self, table: np.ndarray, after: bool) -> np.ndarray:
        arithmetic, parts = self.server.rule.arithmetic, [table[run.rows] for run in self.other.runs]
        whole = arithmetic.array([0, 1])[(self.sides == (1 if after else -1)).astype(int)]
        by_run = arithmetic.matmul(whole, np.array([part.sum(axis=0) for part in parts]))
        result = np.repeat(by_run, [run.length for run in self.server.runs], axis=0)
        for part, tiles in zip(parts, self.tiles, strict=True):
            # The sums of the first so many nodes, counted from the far end if `after`
            sums = np.cumsum(np.concatenate([0 * part[:1], part[::-1] if after else part]), axis=0)
            for rows, start, shares in tiles:
                stop = start + shares.shape[1]
                near = arithmetic.matmul(shares if after else 1 - shares, part[start:stop])
                result[rows] += near + sums[len(part) - stop if after else start]
        return result

    def written_out(self) -> np.ndarray:
        lengths = [[run.length for run in losses.runs] for losses in (self.server, self.other)]
        levels = self.server.rule.arithmetic.array([0, 1])
        matrix = levels[(self.sides == 1).astype(int)].repeat(lengths[0], axis=0).repeat(lengths[1], axis=1)
        for run, tiles in zip(self.other.runs, self.tiles, strict=True):
            for rows, start, shares in tiles:
                matrix[rows, run.rows.start + start : run.rows.stop] = levels[1]
                matrix[rows, run.rows.start + start : run.rows.start + start + shares.shape[1]] = shares
        return matrix


class Ranking:
    """The order of the rows of several states, whose strands are `aligned`."""

    def __init__(self, rule: Rule, states: list[Losses]) -> None:
        self.rule, self.arithmetic = rule, rule.arithmetic
        self._ranks = {
            id(run): _rising(_ranks(self.arithmetic, run.strand, run.unit.nodes[run.first :][: run.length]))
            for losses in states
            for run in losses.runs
        }

    def after(self, server: Losses, other: Losses) -> After:
        mine, theirs = (self._landmarks(losses) for losses in (server, other))
        # Neighbours share an end, where rounding must not decide the order.
        overlap = _apart(
            self.arithmetic, np.maximum.outer(mine[0], theirs[0]), np.minimum.outer(mine[2], theirs[2])
        )
        if server is other:
            np.fill_diagonal(overlap, True)
        sides = np.where(overlap, 0, np.where(np.less.outer(mine[1], theirs[1]), 1, -1))
        tiles = [
            self._tiles(list(compress(server.runs, met)), run)
            for met, run in zip(overlap.T, other.runs, strict=True)
        ]
        return After(server, other, sides, tiles)

    def _landmarks(self, losses: Losses) -> np.ndarray:
        """The first, the middle and the last rank of each run."""
        return np.transpose([self._ranks[id(run)][[0, run.length // 2, -1]] for run in losses.runs])

    def _tiles(self, overlapping: list[Run], run: Run) -> list[Tile]:
        width, others = 2 * reach(self.rule), [own for own in overlapping if own is not run]
        tiles: list[Tile] = []
        if len(others) < len(overlapping):
            shares = np.tile(half_line_weights(self.rule, np.arange(-width, width + 1)), (run.length, 1))
            tiles += self._tiled(np.arange(run.rows.start, run.rows.stop), np.arange(run.length), shares, run)
        if others:
            rows = np.concatenate([np.arange(own.rows.start, own.rows.stop) for own in others])
            ranks = np.concatenate([self._ranks[id(own)] for own in others])
            before = np.searchsorted(self._ranks[id(run)], ranks) - 1
            between = (before >= 0) & (before < run.length - 1)
            # A rank that lies outside the run has all of it to one side.
            shares = np.tile(
                self.arithmetic.array(np.clip(np.arange(-width, width + 1), 0, 1)), (len(rows), 1)
            )
            if between.any():
                shares[between] = self._between(run, ranks[between], before[between])
            order = np.argsort(before, kind="stable")
            tiles += self._tiled(rows[order], before[order], shares[order], run)
        return tiles

    def _tiled(self, rows: np.ndarray, centres: np.ndarray, shares: np.ndarray, run: Run) -> Iterator[Tile]:
        """From each row's shares of the nodes about its centre. The centres rise."""
        half, levels = shares.shape[1] // 2, self.arithmetic.array([0, 1])
        for part in (slice(first, first + _TILE_ROWS) for first in range(0, len(rows), _TILE_ROWS)):
            start, stop = max(centres[part][0] - half, 0), min(centres[part][-1] + half + 1, run.length)
            offsets = np.arange(start, stop) - centres[part, None] + half
            padded = np.concatenate([shares[part], np.tile(levels[::-1], (len(offsets), 1))], axis=1)
            yield Tile(
                rows[part], start, np.take_along_axis(padded, np.clip(offsets, -1, 2 * half + 1), axis=1)
            )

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
