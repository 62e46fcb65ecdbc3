"""Proposition 1 and Corollary 1: the double integral over x_I < x_0 of G''(F(x_I)) f(x_I) f(x_0) times the
first m coefficients of (1 + rho (1 - z))^-m exp(-m rho omega (1 - z)), with rho = theta x_I / x_0.
"""

import math
from typing import Any

import numpy as np

from derivations.numeric.quadrature.grids import reach, significant
from derivations.numeric.quadrature.series import taylor
from derivations.numeric.server.integrands import SirLaw
from derivations.numeric.server.strongest import Strongest
from derivations.symbolic import kernels
from derivations.symbolic.symbols import omega, rho


class Dominant:
    """A double sum over the runner-up's power (rows) and the serving power above it."""

    def __init__(self, strongest: Strongest, law: SirLaw, with_mean: bool) -> None:
        self.table = table = strongest.table
        self.rule, self.law = strongest.rule, law
        self.arithmetic = arithmetic = strongest.arithmetic
        count, everything = strongest.count, slice(0, len(table))
        self.weights = table.masses * count.at(kernels.pair_weight(count.poisson), table.cdf)
        self.inverse = arithmetic.exp(-table.log_powers(everything))
        self.steady = with_mean or law.noise is not None
        # Noise is one more steady term, so Corollary 1 with noise has the form of Proposition 1.
        self.interferer, self.rest = kernels.dominant_factors(self.steady)
        #: The steady part of the interference, over the runner-up's power.
        self.omega = arithmetic.zeros(len(table))
        if with_mean:
            weight = count.at(kernels.rest_weight(count.poisson), table.cdf)
            self.omega = np.abs(weight * table.below(table.ratios[None], everything)[0])
        if law.noise is not None:
            self.omega = self.omega + law.noise * self.inverse

    def expect(self, log_thresholds: np.ndarray) -> np.ndarray:
        arithmetic, results = self.arithmetic, []
        at_once = arithmetic.rows_at_once(2**14 // len(self.table))
        for part in self.rule.progress.chunks(len(log_thresholds), at_once, "thresholds"):
            thresholds = arithmetic.exp(log_thresholds[part, None])
            ratios = thresholds * self.table.ratios
            series = taylor(self.interferer, arithmetic, {rho: ratios, **self.law.constants}, self.law.length)
            if self.steady:
                paired = self._by_rows(ratios, series, float(log_thresholds[part].astype(float).max()))
            else:
                paired = self.table.above(self.law.reduce(series, None, 1)) @ self.weights
            results.append(paired + self._lone(thresholds))
        return np.concatenate(results)

    def _lone(self, thresholds: np.ndarray) -> Any:
        """A UAV that is heard alone has no runner-up; only noise can fail it."""
        law = self.law
        alone, mixture = [1] + [0] * law.length, self.table.mixture
        lone = law.count.lone(mixture.heard, mixture.unheard)
        if law.noise is None:
            return lone * mixture.heard * law.reduce(alone, None, 1)
        noise = law.noise_series(thresholds * self.inverse * law.noise)
        return lone * (law.reduce(alone, noise, 1) @ self.table.masses)

    def _by_rows(self, ratios: np.ndarray, series: list[np.ndarray], log_threshold: float) -> np.ndarray:
        arithmetic, table, law = self.arithmetic, self.table, self.law
        width, floor = reach(self.rule), -self.rule.depth - 8
        masses = np.concatenate([arithmetic.zeros(width), table.masses, arithmetic.zeros(width + 1)])
        tails = np.cumsum(masses[::-1])[::-1]
        log_tails, log_weights = arithmetic.log_size(tails), arithmetic.log_size(self.weights)
        # Far above the runner-up, the chance to fail is below (rho m (2 + omega))^M / (M - 1)!.
        log_bounds = arithmetic.log_size(self.omega + 2) + log_threshold + math.log(law.terms)
        offsets = np.arange(-width, len(table)) * table.step
        certain = law.reduce([1] + [0] * law.length, None, 1)
        rows = significant(log_weights + log_tails[: len(table)], floor)
        total: Any = 0
        for row in self.rule.progress.track(range(rows.start, rows.stop), "runner-up"):
            count = len(table) + width - row
            failing = np.minimum(law.terms * (log_bounds[row] - offsets[:count]) - math.lgamma(law.terms), 0)
            stop = significant(log_weights[row] + log_tails[row : row + count] + failing, floor).stop
            stop = min(max(stop, 2 * width), count)
            bindings = {rho: ratios[:, :stop], omega: self.omega[row], **law.constants}
            rest = taylor(self.rest, arithmetic, bindings, law.length)
            inner = law.reduce([term[:, :stop] for term in series], rest, 1)
            inner = inner @ (masses[row : row + stop] * table.half_line[:stop]) + certain * tails[row + stop]
            total = total + inner * self.weights[row]
        return total
