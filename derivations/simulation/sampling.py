"""Draws from a density that is given as a plain numeric function.

The range is stretched onto the whole line, so that a pole at an end, a heavy tail and a tiny unit all become
ordinary bumps. The part that holds the mass is cut into narrow cells. A draw picks a cell by its mass, and
then a point in it. Jumps and gaps need no care.
"""

from collections.abc import Callable

import numpy as np
from scipy.stats.sampling import DiscreteGuideTable

_CELLS, _REACH = 2**18, 150.0
#: The mass that may be left out of each tail, and how far the cells' total may be from 1.
_TAIL, _TOLERANCE = 1e-12, 1e-3


def _point(t: np.ndarray, low: float, high: float) -> np.ndarray:
    """An increasing map of the line onto the range."""
    if np.isfinite(low) and np.isfinite(high):
        inset = (high - low) / (1 + np.exp(abs(t)))
        return np.where(t < 0, low + inset, high - inset)
    if np.isfinite(low):
        return low + np.exp(t)
    return high - np.exp(-t) if np.isfinite(high) else np.sinh(t)


def sampler(
    density: Callable[[np.ndarray], np.ndarray], low: float, high: float, rng: np.random.Generator
) -> Callable[[int], np.ndarray]:
    """A function that gives so many independent draws from the density between `low` and `high`.

    >>> draw = sampler(lambda x: 2 * x, 0, 1, np.random.default_rng(1))
    >>> print(draw(100_000).mean().round(2))
    0.67
    """
    if not low < high:
        raise ValueError(f"a range must run upwards; got {low:g} to {high:g}")
    start, stop = -_REACH, _REACH
    for _ in range(2):  # find the mass, and then spend all the cells on it
        edges, width = np.linspace(start, stop, _CELLS + 1, retstep=True)
        middles = _point(edges[:-1] + width / 2, low, high)
        with np.errstate(all="ignore"):
            masses = density(middles) * np.diff(_point(edges, low, high))
        # Far out in a tail, a formula may overflow. The total shows whether anything was lost.
        masses = np.where(np.isfinite(masses), masses, 0)
        if masses.min() < -_TAIL:
            raise ValueError(f"the density is negative at {middles[masses.argmin()]:.6g}")
        running = np.cumsum(masses := np.maximum(masses, 0))
        first, last = np.searchsorted(running, running[-1] * np.array([_TAIL, 1 - _TAIL]))
        start, stop = edges[first] - width, edges[last + 1] + width
    if not abs(running[-1] - 1) < _TOLERANCE:
        raise ValueError(f"the sampler finds a mass of {running[-1]:.6g} under the density, and not 1")
    cells = DiscreteGuideTable(masses, random_state=rng)
    return lambda size: _point(edges[cells.rvs(size)] + width * rng.random(size), low, high)
