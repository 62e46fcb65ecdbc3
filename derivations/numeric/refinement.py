"""Error control: evaluate with finer and finer rules until two in a row agree, or raise."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import mpmath
import numpy as np

from derivations.errors import ConvergenceError
from derivations.model import limits
from derivations.model.values import Number
from derivations.numeric.arithmetic import FLOATS, PRECISE, Arithmetic, precision
from derivations.progress import Progress

_LN10 = math.log(10)
_GUARD_BITS = 48
# Beyond this depth (in nats) a tail is judged by the refinement alone.
_DEEPEST = {FLOATS: 600.0, PRECISE: 7000.0}
_BOOSTS = (1, 1.15, 1.5, 2, 2.7, 3.7, 5, 7, 10)


class Estimate(NamedTuple):
    """A value, or an array of them, with an estimate of the absolute error."""

    value: Any
    error: Any


@dataclass(frozen=True)
class Rule:
    """One resolution of every quadrature in an evaluation."""

    arithmetic: Arithmetic
    #: Steps aim at a relative error of exp(-nats).
    nats: float
    #: Tails that hold less than exp(-depth) of probability are cut.
    depth: float
    #: The number of passes before this one.
    level: int
    progress: Progress

    @property
    def boost(self) -> float:
        """Every step is shortened by this factor, so that no two passes share their nodes."""
        return _BOOSTS[self.level]


@dataclass(frozen=True)
class Goal:
    """The accuracy to reach."""

    name: str
    #: Correct significant digits; None asks for floats, to `tolerance`.
    digits: int | None = None
    tolerance: float = 1e-12
    #: Whether a float's tolerance is relative. With digits it always is.
    relative: bool = False
    #: The result is a difference of terms near 1, so the precision has to follow its size.
    cancels: bool = False
    floats_only: bool = False
    precise_only: bool = False


#: Maps a rule and some inputs to their values, and to the rule's defect: how far its total mass is from 1.
Computation = Callable[[Rule, np.ndarray], tuple[np.ndarray, Any]]


def read_digits(digits: Number) -> int | None:
    return None if digits is None else limits.DIGITS.read("digits", digits)


def refine(compute: Computation, inputs: np.ndarray, goal: Goal) -> Estimate:
    """Values and errors in the shape of `inputs`: floats, or mpmath numbers if the goal has digits."""
    run = _Refinement(compute, inputs.ravel(), goal)
    with np.errstate(all="ignore"):
        if goal.digits is None and not goal.precise_only:
            run.climb(FLOATS)
        if not goal.floats_only:
            run.climb(PRECISE)
    if len(run.pending):
        promise = f"{goal.digits} digits" if goal.digits else f"{goal.tolerance:g}"
        raise ConvergenceError(
            f"{goal.name} did not converge to {promise} for {len(run.pending)} of {inputs.size} inputs; "
            f"the last two rules differ by {run.last_gap:.2g}"
        )
    return Estimate(run.values.reshape(inputs.shape), run.errors.reshape(inputs.shape))


def exactly(value: float, shape: tuple[int, ...], digits: int | None) -> Estimate:
    """A value that needs no quadrature."""
    kind: Any = float if digits is None else mpmath.mpf
    return Estimate(*(np.full(shape, kind(v), dtype=float if digits is None else object) for v in (value, 0)))


def deliver(estimate: Estimate, with_error: bool) -> Any:
    """What the caller gets: a scalar for a scalar, and the error only on request."""
    value, error = (part.item() if part.ndim == 0 else part for part in map(np.asarray, estimate))
    return Estimate(value, error) if with_error else value


def to_mpf(value: Any, digits: int) -> mpmath.mpf:
    """An Arb number as an mpmath one, with a few digits to spare whatever mpmath's global precision."""
    mantissa, exponent = value.mid().man_exp()
    return mpmath.ldexp(mpmath.fadd(int(mantissa), 0, dps=digits + 5), int(exponent))


class _Refinement:
    def __init__(self, compute: Computation, inputs: np.ndarray, goal: Goal) -> None:
        self.compute, self.inputs, self.goal = compute, inputs, goal
        self.values, self.errors = exactly(0, inputs.shape, goal.digits)
        self.pending = np.arange(len(inputs))
        self.relative = goal.relative or goal.digits is not None
        # The gap between two rules is only an estimate, so it has to beat the promise by a margin.
        self.log_tolerance = -(goal.digits + 2) * _LN10 if goal.digits else math.log(goal.tolerance / 4)
        self.progress = Progress(goal.name)
        self.last_gap = math.nan

    def climb(self, arithmetic: Arithmetic) -> None:
        """Settle what can be settled in this arithmetic."""
        if not len(self.pending):
            return
        nats = max(2 - self.log_tolerance, 16)
        extra = self._scout(arithmetic) if self.relative and arithmetic is PRECISE else 0.0
        previous, best_gap = None, math.inf
        for level in range(5 if arithmetic is FLOATS and self.goal.cancels else len(_BOOSTS)):
            self.progress.label = f"{self.goal.name}, pass {level + 1}"
            rule = Rule(arithmetic, nats + 2 * level, nats + 2 * level + extra, level, self.progress)
            with self._precision(rule):
                values, defect = self.compute(rule, self.inputs[self.pending])
                needed = self._depth_for(arithmetic, values, extra)
                if previous is not None:
                    gaps = self._settle(rule, values, previous, defect, trusted=needed <= extra + 3)
                    values = values[gaps > self.log_tolerance]
                    if not len(self.pending):
                        return
                    # Rounding does not yield to a finer rule.
                    if arithmetic is FLOATS and best_gap - 1 < gaps.max() < -19 and not self.goal.floats_only:
                        return
                    best_gap = min(best_gap, gaps.max())
            previous, extra = values, max(extra, needed)

    def _settle(
        self, rule: Rule, values: np.ndarray, previous: np.ndarray, defect: Any, trusted: bool
    ) -> Any:
        arithmetic = rule.arithmetic
        scale = np.abs(values) if self.relative else 1
        floor = 2.0**-50 if arithmetic is FLOATS else arithmetic.exp(arithmetic.number(-rule.nats - 3))
        errors = np.abs(values - previous) + (abs(defect) + floor) * scale
        gaps = arithmetic.log_size(errors) - (arithmetic.log_size(values) if self.relative else 0)
        if arithmetic is FLOATS and not self.goal.cancels:
            gaps[errors < 1e-305] = -math.inf  # underflow is as near as a float gets
        gaps[np.isnan(gaps) | (not trusted)] = math.inf
        self.last_gap = math.exp(min(gaps.max(), 700))
        done = gaps <= self.log_tolerance
        for index, value, error in zip(self.pending[done], values[done], errors[done], strict=True):
            self.values[index], self.errors[index] = self._export(value), self._export(error)
        self.pending = self.pending[~done]
        return gaps

    def _export(self, value: Any) -> Any:
        return float(value) if self.goal.digits is None else to_mpf(value, self.goal.digits)

    def _scout(self, arithmetic: Arithmetic) -> float:
        """How much deeper a tiny result needs the tails to go, found with a cheap rule."""
        extra = 0.0
        while True:
            rule = Rule(arithmetic, 10, 14 + extra, 0, self.progress)
            with self._precision(rule):
                needed = self._depth_for(arithmetic, self.compute(rule, self.inputs[self.pending])[0], extra)
            if needed <= extra + 7:
                return needed
            extra = needed

    def _depth_for(self, arithmetic: Arithmetic, values: np.ndarray, extra: float) -> float:
        if not self.relative:
            return 0.0
        sizes = arithmetic.log_size(values)
        smallest = -float(np.nanmin(sizes, initial=0))
        # Cut tails can make a result look far smaller than it is, so go down by stages.
        return min(smallest, _DEEPEST[arithmetic], math.inf if arithmetic is FLOATS else 2 * extra + 60)

    def _precision(self, rule: Rule) -> Any:
        if rule.arithmetic is FLOATS:
            return nullcontext()
        nats = rule.depth if self.goal.cancels else rule.nats + 10 * (rule.boost - 1)
        return precision(math.ceil(nats / math.log(2)) + _GUARD_BITS)
