"""Uniform and gamma variables in single precision, drawn faster than NumPy's own."""

import math

import numpy as np


def uniform(rng: np.random.Generator, shape: tuple[int, ...], precision: type = np.float32) -> np.ndarray:
    """Uniform on (0, 1]. Two from each 64-bit draw is twice as fast as `rng.random`, and finer near 0."""
    size = math.prod(shape)
    halves = rng.integers(2**64, size=(size + 1) // 2, dtype=np.uint64).view(np.int32)[:size]
    halves &= 2**31 - 1
    halves |= 1
    values: np.ndarray = halves.astype(precision).reshape(shape)
    values *= 2.0**-31
    return values


def gamma(rng: np.random.Generator, shape_parameter: float, shape: tuple[int, ...]) -> np.ndarray:
    """Of scale 1."""
    if shape_parameter in (1, 2, 3, 4):
        # A few exponentials, as the logarithm of one product, beat the general sampler.
        product = uniform(rng, shape)
        for _ in range(int(shape_parameter) - 1):
            product *= uniform(rng, shape)
        values = np.negative(np.log(product, out=product), out=product)
    else:
        values = rng.standard_gamma(shape_parameter, shape, np.float32)
    return np.maximum(values, 1e-37, out=values)
