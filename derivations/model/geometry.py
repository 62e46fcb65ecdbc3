"""The symbols for a UAV as the receiver sees it, and readers' expressions in them."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from derivations.model.values import as_fraction, show


class Uav(NamedTuple):
    """The type of `uav`, which holds SymPy symbols for a UAV as the receiver sees it.

    Attributes
    ----------
    distance
        In metres.
    ground
        The horizontal part of the distance, in metres.
    height
        In metres.
    elevation
        The angle above the horizon, in radians.

    Examples
    --------
    >>> sp.sin(uav.elevation) ** 2 / uav.distance**2
    sin(elevation)**2/distance**2
    """

    distance: sp.Symbol
    ground: sp.Symbol
    height: sp.Symbol
    elevation: sp.Symbol


uav = Uav(*sp.symbols("distance ground height elevation", positive=True))


def read_expression(name: str, value: Any, allowed: Sequence[sp.Symbol] = uav) -> sp.Expr:
    """A number or a SymPy expression in the allowed symbols. Text is never parsed as a formula."""
    if not isinstance(value, sp.Expr):
        if (number := as_fraction(value)) is None:
            raise ValueError(f"{name} must be a number or a SymPy expression; got {show(value)}")
        return sp.Rational(number.numerator, number.denominator)
    known = ", ".join(f"uav.{symbol}" for symbol in allowed)
    if stray := sorted(map(str, value.free_symbols - set(allowed))):
        raise ValueError(f"{name} holds the unknown symbol {stray[0]!r}; it may hold only {known}")
    if stray := sorted(str(call.func) for call in value.atoms(sp.core.function.AppliedUndef)):
        raise ValueError(f"{name} holds the undefined function {stray[0]!r}; write it out in {known}")
    return value


@lru_cache(maxsize=128)
def _function(expression: sp.Expr) -> Callable[..., Any]:
    # SciPy is slow to import, and only special functions need it.
    special = any(".special." in type(call).__module__ for call in expression.atoms(sp.Function))
    return sp.lambdify(uav, expression, ["scipy", "numpy"] if special else "numpy", docstring_limit=0)


def values_at(expression: sp.Expr, ground: np.ndarray, height: np.ndarray) -> np.ndarray:
    """The expression in floats, for UAVs at these ground distances and heights. It is nan where not real."""
    with np.errstate(all="ignore"):
        try:
            values = _function(expression)(
                np.hypot(ground, height), ground, height, np.arctan2(height, ground)
            )
        except (NameError, NotImplementedError) as error:
            raise ValueError(f"cannot evaluate {show(expression)}: {str(error).splitlines()[0]}") from None
    if np.iscomplexobj(values):
        values = np.where(np.imag(values) == 0, np.real(values), np.nan)
    return np.broadcast_to(np.asarray(values, dtype=float), ground.shape)
