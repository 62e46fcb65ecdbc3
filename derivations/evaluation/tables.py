"""A costly function of one variable, interpolated: log |f| against log |x|, on Chebyshev panels.

A panel is built when it is first needed. Where none converges, at a kink or a zero, f itself is called.
Corners that are known beforehand cut the line into pieces, and each piece is stretched to have no ends.
"""

import math
from bisect import bisect
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise
from operator import mul

import gmpy2
from gmpy2 import mpfr

from derivations.evaluation.compiling import Real
from derivations.evaluation.scanning import Unsettled

_WIDTH, _HALVINGS = 2, 4
_SPLIT, _DIRECT = "split", "direct"


@lru_cache(maxsize=64)
def _cosines(degree: int, bits: int) -> list[Real]:
    return [gmpy2.cos(gmpy2.const_pi(bits) * k / degree) for k in range(2 * degree)]


def _coefficients(samples: list[Real]) -> list[Real]:
    degree = len(samples) - 1
    cosines, halved = (
        _cosines(degree, gmpy2.get_context().precision),
        [samples[0] / 2, *samples[1:-1], samples[-1] / 2],
    )
    sums = [
        sum(map(mul, halved, (cosines[j * k % (2 * degree)] for j in range(degree + 1))))
        for k in range(degree + 1)
    ]
    return [total * (2 if 0 < k < degree else 1) / degree for k, total in enumerate(sums)]


class Table:
    """`function(x, digits)` is what is tabulated, and `shift` moves the lattice of panels.

    A `smooth` function has no switch, so one that is 0 at both ends of a panel has underflowed there.
    """

    def __init__(self, function: Callable[[Real, int], Real], shift: float, smooth: bool) -> None:
        self._function, self._shift, self._smooth = function, shift, smooth
        self._panels: dict[tuple[int, int, int], tuple[int, int, list[Real] | str]] = {}

    def __call__(self, x: Real, digits: int) -> Real:
        if not gmpy2.is_regular(x):
            return self._function(x, digits)
        side, position = gmpy2.sign(x), (gmpy2.log(abs(x)) - self._shift) / _WIDTH
        for halvings in range(_HALVINGS + 1):
            index = math.floor(position)
            place = side, halvings, index
            if place not in self._panels or self._panels[place][0] < digits:
                self._panels[place] = digits, *self._build(*place, digits)
            _, sign, series = self._panels[place]
            if isinstance(series, list):
                twice, upper, lower = 4 * (position - index) - 2, 0, 0
                for coefficient in series[:0:-1]:
                    upper, lower = twice * upper - lower + coefficient, upper
                return sign * gmpy2.exp(twice * upper / 2 - lower + series[0])
            if series == _DIRECT:
                break
            position *= 2
        return self._function(x, digits)

    def _build(self, side: int, halvings: int, index: int, digits: int) -> tuple[int, list[Real] | str]:
        def sample(cosine: Real) -> Real:
            try:
                return self._function(
                    side * gmpy2.exp((index + (cosine + 1) / 2) * width + self._shift), digits + 1
                )
            except Unsettled:
                return gmpy2.nan()  # the panel may reach beyond the function's domain

        width, bits, tolerance = _WIDTH / 2**halvings, gmpy2.get_context().precision, mpfr(10) ** -digits
        if self._smooth and not (sample(mpfr(1)) or sample(mpfr(-1))):
            return 0, [mpfr(0)]
        degree = digits // 3 + 3
        values = [sample(cosine) for cosine in _cosines(degree, bits)[: degree + 1]]
        for doublings_left in (2, 1, 0):
            signs = {gmpy2.sign(value) if gmpy2.is_regular(value) else 0 for value in values}
            if not any(values):
                return 0, [mpfr(0)]
            if signs not in ({1}, {-1}):
                return 0, _DIRECT if signs == {0} else _SPLIT
            series = _coefficients([gmpy2.log(abs(value)) for value in values])
            if max(map(abs, series[-2:])) < tolerance:
                while len(series) > 1 and abs(series[-1]) < tolerance / 10:
                    series.pop()
                return signs.pop(), series
            if doublings_left:
                degree *= 2
                between = [sample(cosine) for cosine in _cosines(degree, bits)[1:degree:2]]
                values = [
                    *(value for pair in zip(values, between, strict=False) for value in pair),
                    values[-1],
                ]
        return 0, _SPLIT


class Pieces:
    """A `Table` between each two `corners`, in a variable that runs from 0 to infinity there."""

    def __init__(
        self, function: Callable[[Real, int], Real], corners: list[Real], shift: float, smooth: bool
    ) -> None:
        # With 0 among the corners, a tiny x keeps its digits.
        self._function, self._corners = function, sorted({*corners, mpfr(0)}) if corners else []
        self._ends = list(pairwise([None, *self._corners, None]))
        self._tables = [Table(partial(self._stretched, *ends), shift, smooth) for ends in self._ends]

    def __call__(self, x: Real, digits: int) -> Real:
        if not self._corners:
            return self._tables[0](x, digits)
        if x in self._corners or not gmpy2.is_regular(x):
            return self._function(x, digits)
        index = bisect(self._corners, x)
        low, high = self._ends[index]
        ratio = (1 if low is None else x - low) / (1 if high is None else high - x)
        return self._tables[index](ratio, digits)

    def _stretched(self, low: Real, high: Real, ratio: Real, digits: int) -> Real:
        if high is None:
            return self._function(ratio if low is None else low + ratio, digits)
        return self._function(high - 1 / ratio if low is None else (low + ratio * high) / (1 + ratio), digits)
