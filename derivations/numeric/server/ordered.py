"""The position decides who serves: the nearest UAV, or without shadowing the strongest. With L the server's
log loss, y its log shadowing and xi = y - L - log(theta),

    E[F] = E over the position and y of F(A),    A = E[k(exp(y' - L' - xi)); the other UAV ranks after it].

One table over (position, xi) serves all thresholds. It is summed along the lines L + xi = v into g(v), and
then E[F] is the integral of g(v) f_y(v + log(theta)) dv. Without shadowing that is g(-log(theta)).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.link.losses import Losses, Mixture, negligible
from derivations.numeric.link.powers import shadowing_masses
from derivations.numeric.link.ranking import Ranking
from derivations.numeric.link.states import Link
from derivations.numeric.quadrature.grids import interpolate, reach
from derivations.numeric.quadrature.refinement import Rule
from derivations.numeric.server.association import Association
from derivations.numeric.server.integrands import Integrand

_FEW_THRESHOLDS, _FEW_NODES = 3, 2000


class OnGrid(NamedTuple):
    """Samples at (first + i) * step, along the last axis."""

    first: int
    samples: np.ndarray


class Servers:
    """The rows of one state at which a UAV may serve."""

    def __init__(self, losses: Losses, ranking: Ranking, mixture: Mixture) -> None:
        self.losses, self.arithmetic = losses, losses.rule.arithmetic
        self.after = {other.link.index: ranking.after(losses, other) for other in mixture.states}
        self.masses, self.rows, self.stride = losses.by_row(losses.weights), np.arange(losses.count), 1
        pairs = [(after, after.other.by_row(after.other.weights)[:, None]) for after in self.after.values()]
        #: The chance that one other UAV does not outrank the server, in carried form.
        self.allowed = self.arithmetic.carried_from(
            lambda: sum(after.times(masses) for after, masses in pairs) + mixture.unheard,
            lambda: sum(after.complement_times(masses) for after, masses in pairs),
        )[:, 0]

    def keep(self, rows: np.ndarray, stride: int) -> None:
        self.rows, self.stride = rows, stride
        self.masses, self.allowed = stride * self.masses[rows], self.allowed[rows]
        self.lowest, self.highest = (ends[rows] for ends in self.losses.row_ranges())


class Ordered(Association):
    def __init__(self, scenario: Scenario, rule: Rule, step: float, mixture: Mixture) -> None:
        super().__init__(scenario, rule, step, mixture)
        ranking = Ranking(rule, mixture.states)
        self.servers = {losses.link.index: Servers(losses, ranking, mixture) for losses in mixture.states}
        self._choose_rows()
        self.shadowing = {
            link.index: OnGrid(*shadowing_masses(scenario, rule, step, link)) for link in self.links
        }
        self.defect += sum(abs(masses.sum() - 1) for _, masses in self.shadowing.values())
        self._grids: dict[int, OnGrid] = {}
        self._farther: dict[tuple[int, int], np.ndarray] = {}
        self._measure()

    def _choose_rows(self) -> None:
        """The integral over the server does not stop at a node, so every other node is often enough."""
        rule, servers = self.rule, self.servers
        chances = {index: one.masses * self.count.slope(one.allowed) for index, one in servers.items()}
        for stride in (2, 1):
            heard = sum(stride * one.masses[::stride].sum() for one in servers.values())
            self._check_mass(heard, {index: stride * rows[::stride].sum() for index, rows in chances.items()})
            if float(self.defect) < max(math.exp(-rule.nats), 1e-14 * self.arithmetic.fixed_precision):
                break
        for index, one in servers.items():
            matter = ~(self.arithmetic.log_size(chances[index][::stride]) <= -rule.depth - 6)
            one.keep(one.rows[::stride][matter], stride)

    def _measure(self) -> None:
        #: The range of the log shadowing, over all states.
        self.faintest = min(first for first, _ in self.shadowing.values()) * self.step
        self.brightest = max(first + len(masses) for first, masses in self.shadowing.values()) * self.step
        spread, mixture = self.brightest - self.faintest, self.mixture
        farthest = max(one.highest.max(initial=mixture.lowest) for one in self.servers.values())
        self.span, self.weakest = mixture.highest - mixture.lowest + spread, self.faintest - farthest
        if self.scenario.association == "nearest":
            self.lead = spread + (0 if self.scenario.is_power_law else farthest - mixture.lowest)

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        if not len(self.servers[integrand.server.index].rows):
            return self.arithmetic.zeros(len(log_thresholds))
        if integrand.server.shadowing:
            return self._over_own_shadowing(integrand, log_thresholds)
        # Interpolation cannot follow a tiny result to all its digits.
        few = len(log_thresholds) <= _FEW_THRESHOLDS or (
            integrand.pointwise and not self.arithmetic.fixed_precision
        )
        states = self.mixture.states
        affordable = all(len(losses.runs) < 3 for losses in states) or sum(map(len, states)) < _FEW_NODES
        if few and affordable and all(losses.is_plain for losses in states):
            return self._one_by_one(integrand, log_thresholds)
        margin, levels = 2 * (reach(self.rule) + 1) * self.step, log_thresholds.astype(float)
        first, gathered = self.gather(integrand, -levels.max() - margin, margin - levels.min())
        return interpolate(self.rule, gathered, -log_thresholds / self.arithmetic.number(self.step) - first)

    def _over_own_shadowing(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        law, drop = integrand.server.shadowing, -negligible(self.scenario, self.rule)
        assert law
        low, high, levels = law.edge(-1, drop), law.edge(+1, drop), log_thresholds.astype(float)
        first, gathered = self.gather(integrand, low - levels.max(), high - levels.min())
        grid = self.arithmetic.grid(first, first + len(gathered), self.step)
        starts, stops = (np.searchsorted(grid.astype(float), end - levels) for end in (low, high))
        means = [
            law.density(self.arithmetic, grid[start:stop] + level) @ gathered[start:stop]
            for level, start, stop in zip(log_thresholds, starts, stops, strict=True)
        ]
        return np.array(means) * self.arithmetic.number(self.step)

    def gather(self, integrand: Integrand, low: float, high: float) -> OnGrid:
        """g(v), which is complete from `low` to `high`."""
        arithmetic, servers = self.arithmetic, self.servers[integrand.server.index]
        offset, own = self._on_grid(integrand.server)
        own, width = own[servers.rows] * servers.stride, own.shape[1]
        first_xi = math.floor((low - servers.highest.max()) / self.step)
        count_xi = math.ceil((high - servers.lowest.min()) / self.step) + 1 - first_xi
        interferers = [self._interferers(integrand, link, first_xi, count_xi) for link in self.links]
        gathered = arithmetic.zeros(count_xi + width - 1)
        at_once = max(
            4 * width // arithmetic.rows_at_once(16), arithmetic.batch // (4 * len(own) * integrand.width)
        )
        for part in self.rule.progress.chunks(count_xi, at_once, "powers"):
            xi = arithmetic.grid(first_xi + part.start, first_xi + part.stop, self.step)
            # Only some servers reach the wanted v from these xi.
            rows = (servers.highest >= low - float(xi[-1]) - self.step) & (
                servers.lowest <= high - float(xi[0])
            )
            if not rows.any():
                continue
            by_state = [
                self._convolved(factors, farther[rows], part.start, len(xi))
                for factors, farther in interferers
            ]
            integrals = [sum(others, first) for first, *others in zip(*by_state, strict=True)]
            means = integrand.means(integrals, servers.allowed[rows, None], self.mixture.unheard)
            table = integrand.value(means, None if integrand.noise is None else arithmetic.exp(-xi))
            gathered[part.start : part.stop + width - 1] += arithmetic.convolve_rows(table, own[rows])
        return OnGrid(first_xi + offset, gathered)

    def _convolved(
        self, factors: np.ndarray, farther: np.ndarray, start: int, count: int
    ) -> list[np.ndarray]:
        last = farther.shape[1] - 1
        return [
            self.arithmetic.convolve(row[start:][: count + last], farther, last, last + count)
            for row in factors
        ]

    def _on_grid(self, link: Link) -> OnGrid:
        """Each row's mass, shared out to the grid of L."""
        if link.index not in self._grids:
            self._grids[link.index] = OnGrid(*self.servers[link.index].losses.on_grid(by_row=True))
        return self._grids[link.index]

    def _interferers(self, integrand: Integrand, link: Link, first_xi: int, count_xi: int) -> tuple[Any, Any]:
        """For interferers in one state: each factor's mean over their shadowing, on the grid of L' + xi.

        And for each server, the masses of those that rank after it, reversed for a convolution.
        """
        arithmetic, (offset, masses), key = (
            self.arithmetic,
            self._on_grid(link),
            (integrand.server.index, link.index),
        )
        if key not in self._farther:
            servers = self.servers[integrand.server.index]
            self._farther[key] = (
                servers.after[link.index].only(servers.rows).times(masses)[servers.rows, ::-1]
            )
        first, shadowing = self.shadowing[link.index]
        start, length, last = first_xi + offset - first, count_xi + masses.shape[1] - 1, len(shadowing) - 1
        factors = integrand.factors(
            arithmetic.exp(-arithmetic.grid(start - last, start + length, self.step)), link
        )
        return arithmetic.convolve(shadowing, np.array(factors), last, last + length), self._farther[key]

    def _one_by_one(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, servers = self.arithmetic, self.servers[integrand.server.index]
        thresholds, own = arithmetic.exp(log_thresholds), servers.losses
        inverse = arithmetic.exp(own.by_row(own.nodes)[servers.rows])
        after = {index: shares.written_out()[servers.rows] for index, shares in servers.after.items()}
        total: Any = 0
        at_once = min(64, arithmetic.batch // (max(map(len, self.mixture.states)) * integrand.width))
        for part in self.rule.progress.chunks(len(inverse), at_once, "distances"):
            sums: Any = 0
            for other in self.mixture.states:
                shares = after[other.link.index][part][:, other.rows]
                columns = (shares != 0).any(axis=0)
                weights = shares[:, columns] * other.weights[columns]
                ratios = inverse[part, None] * arithmetic.exp(-other.nodes[columns])
                sums = sums + np.array(
                    [
                        [(k * weights).sum(axis=1) for k in integrand.factors(ratios * x, other.link)]
                        for x in thresholds
                    ]
                )
            means = integrand.means(list(sums.swapaxes(0, 1)), servers.allowed[part], self.mixture.unheard)
            scaled = None if integrand.noise is None else thresholds[:, None] * inverse[part]
            total = total + integrand.value(means, scaled) @ servers.masses[part]
        return total
