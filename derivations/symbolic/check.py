"""The checks of a lesson. Each says how a step is known, and a failed one raises and shows both sides.

symbolic: the difference reduces to zero. numeric: the sides agree to stated digits at stated points.
simulated: within sampling error. assumed: a modelling assumption or a cited theorem.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from derivations.simulation.agreement import require_agreement
from derivations.symbolic import beyond, paper
from derivations.symbolic.reduction import reduces_to_zero
from derivations.symbolic.typeset import emit, equation, latex

Point = Mapping[sp.Symbol, Any]


class ProofError(AssertionError):
    """A step of a derivation does not hold."""


def _passed(kind: str, claim: str, detail: str = "", shown: str = "", **record: str) -> None:
    mark = "◇" if kind == "assumed" else "✔"
    emit(f"{mark} **{kind}**{detail}: {claim}.\n\n{shown}".strip(), check={"kind": kind, **record})


def _fail(claim: str, left: Any, right: Any, where: str = "") -> None:
    sides = equation(r"\text{left}", left), equation(r"\text{right}", right)
    emit("\n\n".join([f"✘ **failed**: {claim}. {where}", *sides]))
    raise ProofError(f"{claim}: the two sides differ. {where}\n   left = {left}\n  right = {right}")


def _expression(value: Any) -> sp.Expr:
    return sp.sympify(value, strict=True)


def symbolic(
    claim: str, left: Any, right: Any, by: Callable[[Any], Any] | None = None, show: Sequence[Any] = ()
) -> None:
    """left - right reduces to zero, after `by` is applied to both. `show` replaces the sides on display."""
    left, right = _expression(left), _expression(right)
    if not reduces_to_zero(left, right, by):
        _fail(claim, left, right)
    _passed("symbolic", claim, shown=equation(*(show or ((left,) if left == right else (left, right)))))


def statement(name: str, derived: Any, by: Callable[[Any], Any] | None = None) -> None:
    """What the lesson reached is the right side of the package's statement of this name."""
    module = paper if hasattr(paper, name) else beyond
    stated = getattr(module, name)
    claim = f"this is the package's statement `{module.__name__.rpartition('.')[2]}.{name}`"
    if not reduces_to_zero(_expression(derived), stated.rhs, by):
        _fail(claim, derived, stated.rhs)
    _passed("symbolic", claim, shown=equation(*stated.args), statement=name)


def value_at(side: Any, point: Point) -> Any:
    """A SymPy expression, or a function of the point's values in order, at mpmath's current precision."""
    exact = {symbol: sp.Rational(str(value)) for symbol, value in point.items()}
    if callable(side) and not isinstance(side, sp.Basic):
        return mpmath.mpmathify(side(*(mpmath.mpf(value.p) / value.q for value in exact.values())))
    return sp.lambdify((), _expression(side).subs(exact), "mpmath")() * mpmath.mpf(1)


def _where(point: Point) -> str:
    return (
        "$" + r",\ ".join(f"{latex(symbol)} = {latex(str(value))}" for symbol, value in point.items()) + "$"
    )


def _agree(left: Any, right: Any, digits: float) -> bool:
    return bool(abs(left - right) <= mpmath.mpf(10) ** -digits * max(abs(left), abs(right)) < mpmath.inf)


def numeric(
    claim: str, left: Any, right: Any, at: Sequence[Point], digits: int = 30, show: Sequence[Any] = ()
) -> None:
    """The sides agree to so many significant digits at each of several points."""
    if not at:
        raise ValueError("at must hold at least one point")
    with mpmath.workdps(digits + 10):
        for point in at:
            one, other = value_at(left, point), value_at(right, point)
            if not _agree(one, other, digits):
                _fail(
                    claim,
                    mpmath.nstr(one, digits + 2),
                    mpmath.nstr(other, digits + 2),
                    f"At {_where(point)}.",
                )
    sides = show or [side for side in (left, right) if isinstance(side, sp.Basic)]
    _passed(
        "numeric", claim, f" ({digits} digits, {len(at)} points)", equation(*sides) if len(sides) > 1 else ""
    )


def close(claim: str, left: Any, right: Any, digits: int) -> None:
    """Two computed numbers, or arrays, agree to so many significant digits."""
    pairs = list(np.broadcast(np.asarray(left, dtype=object), np.asarray(right, dtype=object)))
    with mpmath.workdps(digits + 10):
        for one, other in ([mpmath.mpmathify(value) for value in pair] for pair in pairs):
            if not _agree(one, other, digits):
                _fail(claim, mpmath.nstr(one, digits + 2), mpmath.nstr(other, digits + 2))
        value = f"Both give `{mpmath.nstr(one, digits)}`." if len(pairs) == 1 else ""
    count = f", {len(pairs)} values" if len(pairs) > 1 else ""
    _passed("numeric", claim, f" ({digits} digits{count})", value)


def below(claim: str, left: Any, right: Any) -> None:
    """Computed numbers satisfy left < right, elementwise."""
    if not np.all(np.asarray(left) < np.asarray(right)):
        _fail(claim, str(left), str(right), "The left side should be the smaller.")
    _passed("numeric", claim)


def refuted(claim: str, left: Any, right: Any, at: Point) -> None:
    """The sides differ at a point: a counterexample, which a failed simplification is not."""
    with mpmath.workdps(30):
        one, other = value_at(left, at), value_at(right, at)
        if not abs(one - other) > 1e-10 * max(abs(one), abs(other)):
            raise ProofError(f"{claim}: the two sides were expected to differ, and are {one} and {other}")
        values = " against ".join(f"${latex(mpmath.nstr(value, 5))}$" for value in (one, other))
    _passed("counterexample", claim, shown=f"At {_where(at)}: {values}.")


def simulated(claim: str, exact: Any, observed: Any, trials: int) -> None:
    """Simulated shares are within sampling error of exact probabilities."""
    try:
        worst = require_agreement(claim, exact, observed, trials)
    except AssertionError as error:
        raise ProofError(str(error)) from None
    _passed("simulated", claim, f" ({trials:,} trials, within {worst:.1f} standard errors)")


def assumed(claim: str, *sides: Any) -> None:
    """A modelling assumption or a cited theorem: stated, and not proved here."""
    parts = [part for side in sides for part in (side.args if isinstance(side, sp.Eq) else [side])]
    names = [
        name
        for module in (paper, beyond)
        for name, value in vars(module).items()
        if sides and value is sides[0]
    ]
    _passed(
        "assumed",
        claim,
        shown=equation(*parts) if parts else "",
        **({"statement": names[0]} if names else {}),
    )
