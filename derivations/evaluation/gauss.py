"""Gauss-Legendre rules of any precision, with an estimate of their error from the samples themselves."""

from functools import lru_cache
from operator import mul
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from derivations.evaluation.compiling import Real


class Rule(NamedTuple):
    """Nodes and weights on (0, 1). `modes` give two middle Legendre coefficients, and the last two."""

    nodes: list[Real]
    weights: list[Real]
    modes: list[list[Real]]

    def apply(self, samples: list[Real]) -> tuple[Real, Real, Real]:
        """The integral, that of the absolute value, and the error."""
        terms = list(map(mul, self.weights, samples))
        a, b, c, d = (abs(sum(map(mul, mode, terms))) for mode in self.modes)
        sizes, middle, last = list(map(abs, terms)), max(a, b), max(c, d)
        mass = sum(sizes)
        # If one or two nodes hold it all, small coefficients are an accident of aliasing.
        if 2.5 * max(sizes) >= mass:
            return sum(terms), mass, mass / 5
        # n nodes first miss the coefficient 2 n, so carry the decay on from n.
        return sum(terms), mass, last * max((last / middle) ** 2, last / mass / 30) if last < middle else last


def _legendre(count: int, x: Real) -> list[Real]:
    values = [mpfr(1), x]
    for n in range(1, count):
        values.append(((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1))
    return values


@lru_cache(maxsize=512)
def gauss(count: int, bits: int) -> Rule:
    nodes, weights, tables = [], [], []
    with gmpy2.context(precision=bits + 20):
        for x in map(mpfr, np.polynomial.legendre.leggauss(count)[0].tolist()):
            for _ in range((bits // 40).bit_length() + 2):
                values = _legendre(count, x)
                slope = count * (x * values[count] - values[count - 1]) / (x * x - 1)
                x -= values[count] / slope
            nodes.append((x + 1) / 2)
            weights.append(1 / ((1 - x * x) * slope**2))
            tables.append(values)
        orders = (count - 1) // 2 - 1, (count - 1) // 2, count - 2, count - 1
        return Rule(
            nodes, weights, [[row[n] * gmpy2.sqrt(mpfr(2 * n + 1)) for row in tables] for n in orders]
        )
