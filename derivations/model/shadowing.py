"""Laws of the shadowing S, the random factor in a link's local mean power."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from derivations.model import limits
from derivations.model.values import Number, Readable, settle, show


@dataclass(frozen=True, repr=False)
class InverseGamma(Readable):
    """The paper's shadowing, of shape `q`. The scale `gamma` defaults to q - 1, or to 1 if q <= 1."""

    q: Number = 2
    gamma: Number = None

    def __post_init__(self) -> None:
        settle(self, q=limits.Q)
        if self.gamma is not None:
            settle(self, gamma=limits.SCALE)

    @property
    def scale(self) -> Fraction:
        """`gamma`, or its default."""
        return self.gamma or (self.q - 1 if 1 < self.q < math.inf else Fraction(1))


@dataclass(frozen=True, repr=False)
class LogNormal(Readable):
    """Shadowing that is normal in dB, with median 1. `std_db` may be an expression in `uav.height`."""

    std_db: Any

    def __post_init__(self) -> None:
        if hasattr(self.std_db, "free_symbols") and not self.std_db.is_Number:
            from derivations.model.geometry import read_expression, uav

            object.__setattr__(self, "std_db", read_expression("std_db", self.std_db, [uav.height]))
        else:
            settle(self, std_db=limits.STD_DB)

    @property
    def varies(self) -> bool:
        """Whether the spread is an expression."""
        return not isinstance(self.std_db, Fraction)


@dataclass(frozen=True, repr=False)
class Gamma(Readable):
    """Gamma shadowing with mean 1. A larger `shape` is lighter shadowing."""

    shape: Number

    def __post_init__(self) -> None:
        settle(self, shape=limits.SHAPE)


@dataclass(frozen=True, repr=False)
class Shadowing(Readable):
    """A shadowing law of your own.

    `density` is a SymPy expression in one symbol: a smooth density on (0, oo).
    `draw(rng, shape)` samples it for the simulator, which reads no formula.
    """

    density: Any
    draw: Callable[[np.random.Generator, tuple[int, ...]], np.ndarray] | None = None

    def __post_init__(self) -> None:
        if len(getattr(self.density, "free_symbols", ())) != 1:
            raise ValueError(
                f"density must be a SymPy expression in exactly one symbol; got {show(self.density)}"
            )


ShadowingLaw: TypeAlias = InverseGamma | LogNormal | Gamma | Shadowing
SHADOWING_LAWS = "an InverseGamma, LogNormal, Gamma or Shadowing, or None"
