"""Averages over the serving UAV, for each way of choosing it. Any integrand works with any of them."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from derivations.model.scenario import Scenario
from derivations.numeric.integrands import Integrand
from derivations.numeric.losses import Losses, negligible, significant
from derivations.numeric.powers import PowerTable, shadowing_masses
from derivations.numeric.quadrature import Stencils, interpolate_shifts, reach, stencils
from derivations.numeric.refinement import Rule
from derivations.numeric.series import Count
from derivations.numeric.shadowing import grid_step, log_shadowing


class Association(ABC):
    #: How far the rule's total probability is from 1.
    defect: Any
    losses: Losses
    #: The range of log power that holds all but a negligible probability.
    span: float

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


class Strongest(Association):
    """The paper's policy: the largest local mean power serves, and the rest lie below it."""

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        super().__init__(scenario, rule, step)
        self.table = PowerTable(scenario, rule, step)
        self.losses, self.span = self.table.losses, len(self.table) * step
        self.rows = self._serving_rows(self.table.masses, self.table.cdf)

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, table, rows = self.arithmetic, self.table, self.rows
        inverse = None if integrand.noise is None else arithmetic.exp(-table.log_powers(rows))
        at_once = arithmetic.shift * arithmetic.batch // (len(table) * integrand.width)
        results = []
        for part in self.rule.progress.chunks(len(log_thresholds), at_once, "thresholds"):
            thresholds = arithmetic.exp(log_thresholds[part, None])
            kernels = np.concatenate(integrand.kernels(thresholds * table.ratios))
            means = integrand.completed(
                np.split(table.below(kernels, rows), integrand.width), table.cdf[rows]
            )
            results.append(
                integrand.value(means, None if inverse is None else thresholds * inverse) @ table.masses[rows]
            )
        return np.concatenate(results)


class ByDistance(Association):
    """The nearest UAV serves, and the rest lie beyond it."""

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        super().__init__(scenario, rule, step)
        self.losses = Losses(scenario, rule, step, ordered=True)
        self.span = self.losses.highest - self.losses.lowest
        everyone = self.arithmetic.zeros(1, len(self.losses)) + 1
        self.beyond = -self.losses.nearer() if self.arithmetic.shift else self.losses.farther(everyone)[0]
        self.rows = self._serving_rows(self.losses.weights, self.beyond)


class Unshadowed(ByDistance):
    """Without shadowing the strongest UAV is the nearest, and its distance fixes its power."""

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, losses = self.arithmetic, self.losses
        thresholds, inverse = arithmetic.exp(log_thresholds), arithmetic.exp(losses.values)
        total: Any = 0
        at_once = min(64, arithmetic.batch // (len(losses) * integrand.width))
        for part in self.rule.progress.chunks(self.rows.stop - self.rows.start, at_once, "distances"):
            rows = slice(self.rows.start + part.start, self.rows.start + part.stop)
            columns = slice(max(rows.start - reach(self.rule), 0), None)
            weights, ratios = losses.farther_weights(rows)[:, columns], inverse[rows, None] / inverse[columns]
            sums = [
                [(k * weights).sum(axis=1) for k in integrand.kernels(ratios * value)] for value in thresholds
            ]
            means = integrand.completed(
                [np.array(parts) for parts in zip(*sums, strict=True)], self.beyond[rows]
            )
            scaled = None if integrand.noise is None else thresholds[:, None] * inverse[rows]
            total = total + integrand.value(means, scaled) @ losses.weights[rows]
        return total


class Nearest(ByDistance):
    """The nearest UAV serves, whatever the shadowing.

    The threshold and the serving power matter only through xi = log(x_0 / theta), so one table over
    (distance, xi) serves all thresholds.
    """

    def __init__(self, scenario: Scenario, rule: Rule, step: float) -> None:
        super().__init__(scenario, rule, step)
        self.first_shadowing, self.shadowing = shadowing_masses(scenario, rule, step)
        self.shifts = stencils(rule, self.losses.values / self.arithmetic.number(step))
        self.span += len(self.shadowing) * step
        self.defect += abs(self.shadowing.sum() - 1)

    def expect(self, integrand: Integrand, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, step = self.arithmetic, self.step
        law, drop = log_shadowing(self.scenario), -negligible(self.scenario, self.rule)
        low, high = law.edge(-1, drop), law.edge(+1, drop)
        levels, served = log_thresholds.astype(float), self.losses.values[self.rows].astype(float)
        first_xi = math.floor((low - served[-1] - levels.max()) / step)
        count_xi = math.ceil((high - served[0] - levels.min()) / step) + 1 - first_xi
        nearest = int(self.shifts.first.min())
        shifts = Stencils(self.shifts.first - nearest, self.shifts.weights)
        length = count_xi + int(shifts.first.max()) + shifts.weights.shape[1]

        # Each kernel's mean over the shadowing, on the grid of L + xi.
        start, size = first_xi + nearest - self.first_shadowing, len(self.shadowing)
        ratios = arithmetic.exp(-arithmetic.grid(start - size + 1, start + length, step))
        shadowed = arithmetic.convolve(
            self.shadowing, np.array(integrand.kernels(ratios)), size - 1, size - 1 + length
        )

        # The integrand, gathered on the same grid, where the serving UAV's shadowing is L + xi + log(theta).
        gathered = np.zeros(length, dtype=shadowed.dtype)
        at_once = max(4 * reach(self.rule), 4 * arithmetic.batch // (len(self.losses) * integrand.width))
        for part in self.rule.progress.chunks(count_xi, at_once, "powers"):
            # Only some servers can have these powers.
            least, most = (
                low - levels.max() - (first_xi + part.stop) * step,
                high - levels.min() - (first_xi + part.start) * step,
            )
            rows = slice(*(self.rows.start + np.searchsorted(served, (least, most))))
            tables = (
                interpolate_shifts(self.rule, row[part.start :], shifts, part.stop - part.start)
                for row in shadowed
            )
            means = integrand.completed(
                [self.losses.farther(table.T)[:, rows] for table in tables], self.beyond[rows]
            )
            xi = arithmetic.grid(first_xi + part.start, first_xi + part.stop, step)[:, None]
            values = integrand.value(means, None if integrand.noise is None else arithmetic.exp(-xi))
            stencil_masses = shifts.weights[rows] * self.losses.weights[rows, None]
            for first, masses, column in zip(shifts.first[rows], stencil_masses, values.T, strict=True):
                spread = arithmetic.convolve_pair(column, masses)
                gathered[first + part.start :][: len(spread)] += spread

        grid = arithmetic.grid(first_xi + nearest, first_xi + nearest + length, step)
        points, results = grid.astype(float), []
        for level, rounded in zip(log_thresholds, levels, strict=True):
            live = slice(*np.searchsorted(points + rounded, (low, high)))
            results.append(
                law.density(arithmetic, grid[live] + level) @ gathered[live] * arithmetic.number(step)
            )
        return np.array(results)


def associate(scenario: Scenario, rule: Rule, step: float | None = None) -> Association:
    """The scenario's association, tabulated at this rule."""
    kind = (
        Unshadowed if not scenario.shadowed else Nearest if scenario.association == "nearest" else Strongest
    )
    return kind(scenario, rule, step or grid_step(scenario, rule))
