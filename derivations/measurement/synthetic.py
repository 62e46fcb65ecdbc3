"""A seeded flight drawn from the model, for where no measurements are at hand.

It is always labelled synthetic.
"""

import math
from collections.abc import Sequence

import numpy as np

from derivations.measurement.flight import Flight

_WAVELENGTH = 0.15
_HEIGHT_CORRELATION = 8.0


def smooth_normal(rng: np.random.Generator, count: int, length_in_steps: float) -> np.ndarray:
    """A unit Gaussian process whose correlation is exp(-(distance / length)^2)."""
    size = 2 ** math.ceil(math.log2(count + 5 * length_in_steps))
    gain = np.exp(-((math.pi * np.fft.fftfreq(size) * length_in_steps) ** 2) / 2)
    gain /= np.sqrt(np.mean(gain**2))
    return np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) * gain[: size // 2 + 1], size)[:count]


def synthetic_flight(
    *,
    height: float = 200,
    half_length: float = 200,
    alpha: float = 2.2,
    q: float = 2,
    m: float = 1,
    gamma: float = 1,
    spread: float = 0,
    correlation: float = 8,
    across: Sequence[float] = (0,),
    seed: int = 1,
) -> Flight:
    """Straight passes at these distances to the side, sampled every half wavelength for independent fading.

    The shadowing is inverse gamma at each point, correlated over about `correlation` metres, and independent
    between passes. The height wanders normally about its mean with standard deviation `spread`.
    """
    from scipy.special import gammaincinv, ndtr  # slow to import

    rng, step = np.random.default_rng(seed), max(_WAVELENGTH / 2, half_length / 10**6)
    along, passes = np.linspace(-half_length, half_length, round(2 * half_length / step) + 1), []
    for index, offset in enumerate(across):
        x = along[:: (-1) ** index]
        shadowing = (
            gamma / gammaincinv(q, ndtr(smooth_normal(rng, len(x), correlation / step)))
            if q < math.inf
            else gamma
        )
        z = height + spread * smooth_normal(rng, len(x), _HEIGHT_CORRELATION / step)
        if z.min() <= 0:
            raise ValueError(
                f"spread must keep the flight above the ground; got {spread:g} at a height of {height:g}"
            )
        fading = rng.gamma(m, 1 / m, len(x)) if m < math.inf else 1
        power = shadowing * fading * np.hypot(np.hypot(x, offset), z) ** -alpha
        passes.append((x, np.full(len(x), offset), z, 10 * np.log10(power)))
    x, y, z, power_db = np.concatenate(passes, axis=1)
    truth = {"alpha": alpha, "q": q, "m": m}
    return Flight("synthetic", "synthetic", x, y, z, power_db, np.arange(len(x)), "dB", truth=truth)
