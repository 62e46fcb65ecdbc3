"""What the evaluators are measured against. These are yardsticks, so they retype the model on purpose."""

import math
import time
from collections.abc import Callable
from functools import partial

import mpmath
import numpy as np
import sympy as sp
from scipy.integrate import quad

from derivations.symbolic import paper
from derivations.symbolic.rewriting import at, unfold
from derivations.symbolic.symbols import N, R, alpha, gamma, h, m, q, x_0


def nested_quad(
    theta_db: float, n: int = 10, aspect: float = 5.0, exponent: float = 2.2, shape: float = 2.0
) -> float:
    """Theorem 1 for m = 1 as three nested scipy quad calls, with default tolerances and no units."""
    theta, scale = 10 ** (theta_db / 10), 1 / (math.gamma(shape) * aspect)

    def density(power: float) -> float:
        def given_offset(offset: float) -> float:
            inverse = (1 + offset * offset) ** (-exponent / 2) / power
            return inverse**shape * math.exp(-inverse)

        return scale * quad(given_offset, 0, aspect)[0] / power

    def serving(power: float) -> float:
        below = quad(lambda p: density(p) / (1 + theta * p / power), 0, power)[0]
        return n * density(power) * below ** (n - 1)

    return quad(serving, 0, math.inf)[0]


def urban_nested_quad(theta_db: float, spreads_db: tuple[float, float] | None, n: int = 10) -> float:
    """The general theorem for the urban corridor with m = (3, 1), as nested scipy quad calls."""
    theta, orders, excess = 10 ** (theta_db / 10), (3, 1), (math.log(10) / 10, 2 * math.log(10))

    def chance(state: int, offset: float) -> float:
        clear = 1 / (1 + 9.61 * math.exp(-0.16 * (math.degrees(math.atan2(1, offset)) - 9.61)))
        return (1 - clear if state else clear) / 5

    def level(state: int, offset: float) -> float:
        return -excess[state] - math.log(1 + offset * offset)

    def mean(state: int, function: Callable[[float], float], below: float) -> float:
        """The integral of a function of the log power, over the UAVs in this state that are below a level."""
        if spreads_db is None:
            start = min(math.sqrt(max(math.exp(-below - excess[state]) - 1, 0)), 5)
            return quad(lambda x: chance(state, x) * function(level(state, x)), start, 5)[0]
        spread = spreads_db[state] * math.log(10) / 10

        def density(t: float) -> float:
            total = quad(
                lambda x: chance(state, x) * math.exp(-(((t - level(state, x)) / spread) ** 2) / 2), 0, 5
            )
            return total[0] / (spread * math.sqrt(2 * math.pi))

        return quad(lambda t: density(t) * function(t), -22, min(below, 9))[0]

    def coefficient(k: int, server: int, own: float) -> float:
        def factor(m: int, t: float) -> float:
            ratio = theta * math.exp(t - own) * orders[server] / m
            return math.comb(m + k - 1, k) * ratio**k / (1 + ratio) ** (m + k)

        return sum(mean(state, partial(factor, orders[state]), own) for state in (0, 1))

    def covered(server: int, own: float) -> float:
        series = np.polynomial.polynomial.polypow(
            [coefficient(k, server, own) for k in range(orders[server])], n - 1
        )
        return n * series[: orders[server]].sum()

    return sum(mean(server, partial(covered, server), 30) for server in (0, 1))


def plain_monte_carlo(trials: int, theta_db: float, seed: int, n: int = 10, chunk: int = 10**6) -> float:
    """The paper's default network in straightforward NumPy."""
    rng, covered = np.random.default_rng(seed), 0
    for _ in range(trials // chunk):
        offsets = rng.uniform(-500, 500, (chunk, n))
        means = (offsets**2 + 100**2) ** -1.1 / rng.gamma(2, 1, (chunk, n))
        received = means * rng.exponential(1, (chunk, n))
        signal = received[np.arange(chunk), means.argmax(axis=1)]
        covered += np.count_nonzero(signal > 10 ** (theta_db / 10) * (received.sum(axis=1) - signal))
    return covered / trials


def literal_lambdify_seconds(theta_db: float, cap_seconds: float) -> tuple[float, int, int]:
    """Theorem 1 lambdified whole to mpmath: (extrapolated seconds, outer nodes timed, outer nodes needed)."""
    threshold = sp.Float(10 ** (theta_db / 10))
    integrand = at(paper.LEMMA_2, threshold / x_0, x_0) * paper.LEMMA_1.rhs
    definitions = paper.INTERFERER_PDF, paper.POWER_PDF, paper.PATH_GAIN_PDF, paper.SHADOWING_PDF
    # F cancels between Lemmas 1 and 2; leaving it in would add a level of nesting.
    integrand = integrand.replace(paper.F_Pr, lambda _: 1)
    written_out = unfold(integrand, *definitions).replace(paper.F_Pr, lambda _: 1)
    values = {N: 10, m: 1, q: 2, gamma: 1, h: 1, R: 5, alpha: sp.Rational(11, 5)}
    function = sp.lambdify(x_0, written_out.subs(values), "mpmath")
    nodes: list[mpmath.mpf] = []
    # The number of outer nodes, from a cheap integrand of the same shape.
    mpmath.quad(lambda x: nodes.append(x) or mpmath.exp(-1 / x) / x**3, [0, mpmath.inf])
    start, timed = time.perf_counter(), 0
    for node in nodes:
        function(node)
        timed += 1
        if time.perf_counter() - start > cap_seconds:
            break
    return (time.perf_counter() - start) / timed * len(nodes), timed, len(nodes)
