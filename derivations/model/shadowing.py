"""Laws of the shadowing S, the random factor in a link's local mean power."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from derivations.model import limits
from derivations.model.values import Exact, Number, Readable, settle, show

if TYPE_CHECKING:
    from sympy import Expr


@dataclass(frozen=True, repr=False)
class InverseGamma(Readable):
    """The paper's shadowing.

    Parameters
    ----------
    q
        The shape: 0.3 to 100, or inf for none.
    gamma
        The scale. The default, q - 1, gives mean 1; where q <= 1 it is 1.

    Raises
    ------
    ValueError
        If a value is out of range.

    Examples
    --------
    >>> from derivations import Scenario, coverage
    >>> round(coverage(Scenario(shadowing=InverseGamma(2))), 4)
    0.5097
    """

    q: Exact = 2
    gamma: Fraction | None = None

    if TYPE_CHECKING:

        def __init__(self, q: Number = ..., gamma: Number | None = ...) -> None: ...

    def __post_init__(self) -> None:
        settle(self, q=limits.Q)
        if self.gamma is not None:
            settle(self, gamma=limits.SCALE)

    @property
    def scale(self) -> Fraction:
        """`gamma`, or its default."""
        return self.gamma or (Fraction(self.q) - 1 if 1 < self.q < math.inf else Fraction(1))


@dataclass(frozen=True, repr=False)
class LogNormal(Readable):
    """Shadowing that is normal in dB, with median 1.

    Parameters
    ----------
    std_db
        The standard deviation, from 0.1 to 30 dB: a number, or an expression in `uav.height`.

    Raises
    ------
    ValueError
        If a value is out of range.

    Examples
    --------
    >>> from derivations import Scenario, coverage
    >>> round(coverage(Scenario(shadowing=LogNormal(6))), 4)
    0.5927
    """

    std_db: "Fraction | Expr"

    if TYPE_CHECKING:

        def __init__(self, std_db: "Number | Expr") -> None: ...

    def __post_init__(self) -> None:
        if not getattr(self.std_db, "is_Number", True):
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
    """Gamma shadowing with mean 1.

    Parameters
    ----------
    shape
        From 0.3 to 100. A larger one is lighter shadowing.

    Raises
    ------
    ValueError
        If a value is out of range.

    Examples
    --------
    >>> from derivations import Scenario, coverage
    >>> round(coverage(Scenario(shadowing=Gamma(2))), 4)
    0.4825
    """

    shape: Fraction

    if TYPE_CHECKING:

        def __init__(self, shape: Number) -> None: ...

    def __post_init__(self) -> None:
        settle(self, shape=limits.SHAPE)


@dataclass(frozen=True, repr=False)
class Shadowing(Readable):
    """A shadowing law of your own.

    Parameters
    ----------
    density
        A SymPy expression in one symbol: a smooth density on (0, oo) of a factor on the power.
    draw
        `draw(rng, shape)` samples it for the simulator, which reads no formula.

    Raises
    ------
    ValueError
        Unless the density has just one symbol. Its mass and smoothness are checked when it is used.

    Examples
    --------
    >>> import sympy as sp
    >>> x = sp.Symbol("x")
    >>> from derivations import Scenario, coverage
    >>> round(coverage(Scenario(shadowing=Shadowing(4 * x * sp.exp(-2 * x)))), 4)
    0.4825
    """

    density: "Expr"
    draw: Callable[[np.random.Generator, tuple[int, ...]], np.ndarray] | None = None

    def __post_init__(self) -> None:
        if len(getattr(self.density, "free_symbols", ())) != 1:
            raise ValueError(
                f"density must be a SymPy expression in exactly one symbol; got {show(self.density)}"
            )


@dataclass(frozen=True, repr=False)
class Faded(Readable):
    """A shadowing law times a Nakagami gain: the law by which a receiver ranks recorded powers."""

    law: "ShadowingLaw"
    m: Exact

    if TYPE_CHECKING:

        def __init__(self, law: "ShadowingLaw", m: Number) -> None: ...

    def __post_init__(self) -> None:
        settle(self, m=limits.SHAPE)


ShadowingLaw: TypeAlias = InverseGamma | LogNormal | Gamma | Shadowing | Faded
SHADOWING_LAWS = "an InverseGamma, LogNormal, Gamma or Shadowing, or None"
