"""Judge a step: proved, false with a counterexample, or neither."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.symbolic import beyond, paper
from derivations.symbolic.names import respelled
from derivations.symbolic.reduction import prove
from derivations.symbolic.rewriting import unfold
from derivations.symbolic.sampling import Trial, trials
from derivations.symbolic.symbols import P_c, f_r

Rewriting = Callable[[Any], Any]


class Verdict(NamedTuple):
    proved: bool
    #: The counterexample if there is one, else a trial that agreed, if any could be evaluated.
    trial: Trial | None = None
    #: What the proof leans on, or what went wrong, in words.
    remark: str = ""


def statements() -> dict[str, sp.Eq]:
    """Every statement by name, each after those that it builds on."""
    return {k: v for module in (paper, beyond) for k, v in vars(module).items() if isinstance(v, sp.Eq)}


def definitions_before(name: str) -> list[sp.Eq]:
    """What the functions in a statement mean. A statement never counts towards its own proof."""
    known = statements()
    earlier = list(known.values())[: list(known).index(name if hasattr(paper, name) else "LEMMA_1_CDF")]
    latest = {rule.lhs.func: rule for rule in earlier if isinstance(rule.lhs, AppliedUndef)}
    return [rule for function, rule in latest.items() if function not in (known[name].lhs.func, P_c, f_r)]


def definitions_for(*sides: sp.Expr) -> list[sp.Eq]:
    """The paper's definitions: of the Poisson process if the step has its density or its serving power."""
    return definitions_before("THEOREM_2" if sp.Tuple(*sides).has(paper.lam, paper.s_0) else "PROPOSITION_1")


def _unfoldings(
    left: sp.Expr, right: sp.Expr, rules: Sequence[sp.Eq]
) -> Iterator[tuple[Any, Any, list[str]]]:
    """The sides as they are, and then with one function after another written out that only one has."""
    used: list[str] = []
    yield left, right, []

    def stands_out(function: Any) -> bool:
        slopes = [{d for d in side.atoms(sp.Derivative) if d.expr.func == function} for side in (left, right)]
        return left.has(function) != right.has(function) or bool(slopes[0]) != bool(slopes[1])

    while lopsided := [rule for rule in rules if stands_out(rule.lhs.func)]:
        rule = lopsided[-1]
        left, right, used = unfold(left, rule), unfold(right, rule), [*used, rule.lhs.name]
        yield left, right, used


def _search(left: sp.Expr, right: sp.Expr, rules: Sequence[sp.Eq]) -> Trial | None:
    trial = None
    for trial in trials(left, right, rules):
        if trial.differs or (left - right).has(sp.Integral):
            break
    return trial


def _misintegrated(side: sp.Expr, by: Rewriting, rules: Sequence[sp.Eq]) -> Verdict | None:
    """SymPy can return a wrong closed form, so each that `by` finds is held against quadrature."""
    walk = sp.preorder_traversal(side)
    for part in walk:
        if isinstance(part, sp.Integral):
            walk.skip()
            closed = by(part)
            if closed.count(sp.Integral) < part.count(sp.Integral) or any(
                len(inner.limits) < len(part.limits) for inner in closed.atoms(sp.Integral)
            ):
                # `by` may also put values in.
                integral = part.subs({symbol: by(symbol) for symbol in part.free_symbols})
                found = list(trials(integral, closed, rules))
                if wrong := next((trial for trial in found if trial.differs), None):
                    return Verdict(False, wrong, f"SymPy's closed form for {part}, {closed}, is wrong")
                if not found:
                    return Verdict(False, None, f"SymPy's closed form for {part} could not be confirmed")
    return None


def judge(left: sp.Expr, right: sp.Expr, by: Rewriting | None, rules: Sequence[sp.Eq]) -> Verdict:
    """`by` is applied to both sides first. `rules` define the named functions."""
    left = respelled(left, [right, *rules])
    if by:
        for side in (left, right):
            if fault := _misintegrated(side, by, rules):
                return fault
        left, right = by(left), by(right)
    forms, trial = list(_unfoldings(left, right, rules)), None
    for thorough in (False, True):
        for one, other, used in forms:
            if proof := prove(one, other, thorough):
                remarks = [f"with {', '.join(f'`{name}`' for name in used)} written out"] if used else []
                if proof.exchanged:
                    quick = all(len(part.limits) < 3 for part in (left - right).atoms(sp.Integral))
                    if quick and (trial := trial or _search(left, right, rules)) and trial.differs:
                        return Verdict(False, trial, "these integrals may not be exchanged")
                    if quick and not trial and not (left - right).atoms(AppliedUndef):
                        return Verdict(False, None, "it exchanges integrals that could not be evaluated")
                    remarks.append("assuming that the integrals may be exchanged")
                return Verdict(True, trial, "; ".join(remarks))
        # A counterexample is found sooner than `simplify` gives up.
        if not thorough and (trial := _search(left, right, rules)) and trial.differs:
            break
    return Verdict(False, trial)
