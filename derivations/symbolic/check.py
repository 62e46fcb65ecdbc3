"""The checks of a lesson. Each says how a step is known, and a failed one raises and shows both sides.

symbolic: the difference reduces to zero. numeric: the sides agree to stated digits at stated points.
simulated: within sampling error. assumed: a modelling assumption or a cited theorem.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from derivations.evaluation.evaluator import evaluator
from derivations.model.values import suggestion
from derivations.simulation.agreement import require_agreement
from derivations.symbolic import paper
from derivations.symbolic.names import respelled
from derivations.symbolic.sampling import Trial
from derivations.symbolic.typeset import emit, equation, latex, plain
from derivations.symbolic.verdicts import Verdict, definitions_before, definitions_for, judge, statements

Point = Mapping[sp.Symbol, Any]


class ProofError(AssertionError):
    """A step of a derivation does not hold, or could not be shown to."""

    def _render_traceback_(self) -> list[str]:
        """In a notebook the cell has shown both sides, and a traceback through the checker adds nothing."""
        return [f"{type(self).__name__}: {str(self).splitlines()[0]}"]


class NotShownError(ProofError):
    """A step was neither proved nor refuted. It may well be true."""


def _passed(kind: str, claim: str, detail: str = "", shown: str = "", **record: str) -> None:
    mark = "◇" if kind == "assumed" else "✔"
    emit(f"{mark} **{kind}**{detail}: {claim}.\n\n{shown}".strip(), check={"kind": kind, **record})


def _fail(claim: str, left: Any, right: Any, where: str = "", error: type[ProofError] = ProofError) -> None:
    sides = equation(r"\text{left}", left), equation(r"\text{right}", right)
    verdict = "false" if error is ProofError else "could not be shown"
    emit("\n\n".join([f"{'✘' if error is ProofError else '?'} **{verdict}**: {claim}. {where}", *sides]))
    raise error(f"{verdict}: {claim}.\n{where}\n   left = {left}\n  right = {right}")


def _expression(value: Any) -> sp.Expr:
    """A statement stands for its right side, and a law for its density."""
    value = value.rhs if isinstance(value, sp.Eq) else getattr(value, "density", value)
    return sp.sympify(value, strict=True)


def _counterexample(trial: Trial) -> str:
    given = [_where({s: f"{float(v):g}" for s, v in trial.point.items()})] if trial.point else []
    given += [f"${latex(rule.lhs)} = {latex(rule.rhs)}$" for rule in trial.functions]
    one, other = (f"${latex(mpmath.nstr(value, 5))}$" for value in (trial.left, trial.right))
    return f"{'With ' + ', '.join(given) + ', the' if given else 'The'} values are {one} and {other}."


def _require(claim: str, left: Any, right: Any, verdict: Verdict) -> str:
    """Raise unless the step is proved. Returns what the proof leans on."""
    if verdict.proved:
        return f" ({verdict.remark})" if verdict.remark else ""
    remark = f"{plain(verdict.remark)}. " if verdict.remark else ""
    if verdict.trial and verdict.trial.differs:
        unsure = verdict.remark.startswith("SymPy")  # then it is the method that failed, not the step
        _fail(
            claim,
            left,
            right,
            remark + _counterexample(verdict.trial),
            NotShownError if unsure else ProofError,
        )
    evidence = "The sides agree at the points tried" if verdict.trial else "No point could be evaluated"
    advice = "Take a smaller step, name a rewriting with `by=`, or use `check.numeric`."
    _fail(claim, left, right, f"{remark or evidence + '. '}{advice}", NotShownError)
    return ""


def symbolic(
    claim: str, left: Any, right: Any, by: Callable[[Any], Any] | None = None, show: Sequence[Any] = ()
) -> None:
    """left - right reduces to zero, after `by` is applied to both. `show` replaces the sides on display."""
    left, right = _expression(left), _expression(right)
    detail = _require(claim, left, right, judge(left, right, by, definitions_for(left, right)))
    _passed("symbolic", claim, detail, equation(*(show or ((left,) if left == right else (left, right)))))


def statement(name: str, derived: Any, by: Callable[[Any], Any] | None = None) -> None:
    """What the lesson reached is the right side of the package's statement of this name."""
    if name not in (known := statements()):
        hint = suggestion(name, map(str.lower, known))
        raise ValueError(
            f"there is no statement {name!r}.{hint.upper().replace('DID YOU MEAN', 'Did you mean')}"
        )
    stated, derived = known[name], _expression(derived)
    claim = f"this is the package's statement `{'paper' if hasattr(paper, name) else 'beyond'}.{name}`"
    detail = _require(claim, derived, stated.rhs, judge(derived, stated.rhs, by, definitions_before(name)))
    _passed("symbolic", claim, detail, equation(*stated.args), statement=name)


def value_at(side: Any, point: Point) -> Any:
    """A SymPy expression, or a function of the point's values in order, at mpmath's current precision."""
    exact = {symbol: sp.Rational(str(value)) for symbol, value in point.items()}
    if callable(side) and not isinstance(side, sp.Basic):
        return mpmath.mpmathify(side(*(mpmath.mpf(value.p) / value.q for value in exact.values())))
    number = respelled(_expression(side), list(exact)).subs(exact)
    # An infinite sum that SymPy cannot do is left to mpmath.
    number = number.replace(
        lambda part: isinstance(part, sp.Sum | sp.Product), lambda part: part.doit(deep=False)
    )
    if number.has(sp.Integral, sp.Derivative, sp.Subs) and not number.has(sp.Sum):
        return evaluator(sp.Eq(sp.Dummy(), number, evaluate=False))(digits=max(mpmath.mp.dps - 8, 1))
    return sp.lambdify((), number, "mpmath")() * mpmath.mpf(1)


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
        emit(f"✘ **false**: {error}.")
        raise ProofError(str(error)) from None
    _passed("simulated", claim, f" ({trials:,} trials, within {worst:.1f} standard errors)")


def assumed(claim: str, *sides: Any) -> None:
    """A modelling assumption or a cited theorem: stated, and not proved here."""
    parts = [part for side in sides for part in (side.args if isinstance(side, sp.Eq) else [side])]
    names = [name for name, value in statements().items() if sides and value is sides[0]]
    _passed(
        "assumed",
        claim,
        shown=equation(*parts) if parts else "",
        **({"statement": names[0]} if names else {}),
    )
