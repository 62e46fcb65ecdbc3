"""Two arithmetics behind one interface: NumPy floats, and Arb numbers of any precision in NumPy arrays.

The evaluators are written once, against `Arithmetic`.
"""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from operator import methodcaller
from typing import Any

import flint
import numpy as np
from flint import arb, arb_poly
from numpy.lib.stride_tricks import sliding_window_view

# Arb's precision is global to the process, so threads take turns.
_PRECISION_LOCK = threading.RLock()
# Elements in a block of a Toeplitz matrix: small enough to stay in cache.
_BLOCK = 2**17


class Arithmetic(ABC):
    """Numbers, elementwise functions and convolution."""

    #: Floats carry a probability near 1 as its difference from 1, which keeps A^N accurate for large N.
    shift: int
    #: How many array elements to work on at once.
    batch: int
    dtype: type
    functions: dict[str, Any]

    def __getattr__(self, name: str) -> Any:
        if name not in type(self).functions:
            raise AttributeError(name)
        return type(self).functions[name]

    @abstractmethod
    def number(self, value: Fraction | float) -> Any:
        """An exact value, rounded to this arithmetic."""

    @abstractmethod
    def convolve(self, signal: np.ndarray, kernels: np.ndarray, start: int, stop: int) -> np.ndarray:
        """Entries start to stop of the convolution of one signal with each row of `kernels`."""

    @abstractmethod
    def convolve_pair(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The full convolution of two vectors."""

    @abstractmethod
    def log_size(self, values: Any) -> np.ndarray:
        """log |value| as floats, whatever the exponent."""

    @abstractmethod
    def probability(self, shifted: np.ndarray) -> np.ndarray:
        """Keep a probability (less `shift`) above zero, where quadrature noise has pushed it below."""

    def array(self, values: Any) -> np.ndarray:
        """Exact values of any shape, rounded to this arithmetic."""
        values = np.asarray(values)
        return np.array([self.number(v) for v in values.ravel().tolist()], self.dtype).reshape(values.shape)

    def zeros(self, *shape: int) -> np.ndarray:
        return np.full(shape, self.number(0), dtype=self.dtype)

    def grid(self, first: int, stop: int, step: float) -> np.ndarray:
        """The multiples first, ..., stop - 1 of a step."""
        return np.arange(first, stop).astype(self.dtype) * self.number(step)


def _special(name: str) -> Callable[..., Any]:
    def call(value: Any) -> Any:
        if np.ndim(value) == 0 and hasattr(math, name) and not np.iscomplexobj(value):
            return getattr(math, name)(value)
        import scipy.special  # slow to import, and the paper's own case never needs it

        return getattr(scipy.special, name)(value)

    return call


def _log1p(value: Any) -> Any:
    # NumPy's complex log1p loses the digits that log1p exists to keep.
    return _special("log1p")(value) if np.iscomplexobj(value) else np.log1p(value)


_ELEMENTARY = ("exp", "expm1", "log", "sin", "cos", "sinh", "cosh", "tanh")


class Floats(Arithmetic):
    """Double precision."""

    shift, batch, dtype = 1, 2**19, float
    functions = {  # noqa: RUF012
        **{name: getattr(np, name) for name in _ELEMENTARY},
        **{name: _special(name) for name in ("gamma", "erf", "erfc")},
        "log1p": _log1p,
        "loggamma": np.vectorize(math.lgamma, otypes=[float]),
        "asinh": np.arcsinh,
        "atan": np.arctan,
        "Abs": np.abs,
        # Rounding can step over the edge of these two domains.
        "sqrt": lambda value: np.sqrt(np.maximum(value, 0)),
        "asin": lambda value: np.arcsin(np.minimum(value, 1)),
        "ratio": lambda top, bottom: top / bottom,
        "constant_pi": lambda: math.pi,
        "centre": lambda value: value,
    }

    def number(self, value: Fraction | float) -> Any:
        return np.float64(value)

    def convolve(self, signal: np.ndarray, kernels: np.ndarray, start: int, stop: int) -> np.ndarray:
        # A matrix product, not an FFT, whose absolute rounding error would drown the tails.
        width = kernels.shape[-1]
        windows = sliding_window_view(padded(signal, start - width + 1, stop), width)
        reverse = np.ascontiguousarray(kernels[:, ::-1])
        rows = max(32, _BLOCK // width)
        blocks = []
        for row in range(0, stop - start, rows):
            first = start + row - width + 1
            live = slice(max(0, -first - rows), max(0, len(signal) - first))
            blocks.append(reverse[:, live] @ np.ascontiguousarray(windows[row : row + rows, live]).T)
        return np.concatenate(blocks, axis=1)

    def convolve_pair(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.convolve(first, second)

    def log_size(self, values: Any) -> np.ndarray:
        return np.log(np.abs(values))

    def probability(self, shifted: np.ndarray) -> np.ndarray:
        return shifted if np.iscomplexobj(shifted) else np.maximum(shifted, 2.0**-53 - 1)


# By name, because python-flint's unbound methods crash on anything that is not an Arb number.
_centre: Any = np.frompyfunc(methodcaller("mid"), 1, 1)


def _elementwise(function: Callable[[arb], Any]) -> Callable[[Any], Any]:
    # Arb's error balls are dropped: refinement judges the error, and a wide ball would turn into nan.
    apply = np.frompyfunc(function, 1, 1)
    return lambda values: apply(_centre(values if isinstance(values, np.ndarray) else arb(values)))


def _log_size(value: arb) -> float:
    if not value.is_finite():
        return math.nan
    mantissa, exponent = value.man_exp()
    if not mantissa or exponent < -(10**300):
        return -math.inf
    return math.log(abs(int(mantissa))) + int(exponent) * math.log(2)


class Precise(Arithmetic):
    """Arb's floating-point numbers, at the precision set by `precision`."""

    shift, batch, dtype = 0, 2**17, object
    functions = {  # noqa: RUF012
        **{
            name: _elementwise(getattr(arb, name))
            for name in (*_ELEMENTARY, "gamma", "erf", "erfc", "log1p", "asinh", "atan")
        },
        "loggamma": _elementwise(arb.lgamma),
        "Abs": _elementwise(abs),
        "sqrt": _elementwise(lambda value: arb(0) if value < 0 else value.sqrt()),
        "asin": _elementwise(lambda value: arb.pi() / 2 if value > 1 else value.asin()),
        "ratio": lambda top, bottom: arb(top) / bottom,
        "constant_pi": arb.pi,
        "centre": _centre,
    }

    def number(self, value: Fraction | float) -> Any:
        return (arb(value.numerator) / value.denominator).mid() if isinstance(value, Fraction) else arb(value)

    def convolve(self, signal: np.ndarray, kernels: np.ndarray, start: int, stop: int) -> np.ndarray:
        # Arb multiplies polynomials fast, and keeps each coefficient's relative accuracy.
        polynomial = self._polynomial(signal[: max(stop, 0)])
        result = self.zeros(len(kernels), stop - start)
        for row, kernel in zip(result, kernels, strict=True):
            product = (
                (polynomial * self._polynomial(kernel)).truncate(stop).right_shift(max(start, 0)).coeffs()
            )
            row[max(-start, 0) :][: len(product)] = _objects(product)
        return self.centre(result)

    def convolve_pair(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return self.convolve(first, second[None], 0, len(first) + len(second) - 1)[0]

    def _polynomial(self, values: np.ndarray) -> arb_poly:
        return arb_poly(self.centre(values).tolist())

    def log_size(self, values: Any) -> np.ndarray:
        return np.asarray(_elementwise(_log_size)(values), dtype=float)

    def probability(self, shifted: np.ndarray) -> np.ndarray:
        return np.abs(shifted) + arb(2) ** -(10**6)


def _objects(items: list[arb]) -> np.ndarray:
    # np.array would probe each item for being a sequence, which costs more than the arithmetic.
    return np.fromiter(items, dtype=object, count=len(items))


def padded(values: np.ndarray, start: int, stop: int) -> np.ndarray:
    """values[start:stop] for floats, with zeros where that runs over either end."""
    result = np.zeros(stop - start, dtype=values.dtype)
    inside = values[max(start, 0) : max(stop, 0)]
    result[max(-start, 0) :][: len(inside)] = inside
    return result


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at this precision, and put back the one found."""
    with _PRECISION_LOCK, flint.ctx.workprec(bits):
        yield


FLOATS, PRECISE = Floats(), Precise()
