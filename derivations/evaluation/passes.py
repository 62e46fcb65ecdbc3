"""A statement's value at one resolution, in one arithmetic."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache, partial
from typing import Any

import gmpy2
import mpmath
import sympy as sp
from gmpy2 import mpfr

from derivations.evaluation import landmarks
from derivations.evaluation.compiling import MPFR, Arithmetic, Compiler, Real, staged
from derivations.evaluation.expansion import Lifted, variables_of
from derivations.evaluation.gauss import gauss
from derivations.evaluation.panels import Quadrature, Ray, log_size
from derivations.evaluation.scanning import REACH, Diverges, NotReal, Unsettled
from derivations.evaluation.tables import Pieces
from derivations.progress import Progress

_REMEMBERED = 20_000
_INF = mpfr("inf")


@lru_cache(maxsize=64)
def _offsets(shift: float, dense: bool, bits: int) -> list[Real]:
    return [gmpy2.exp(mpfr(t, bits) / 4 + shift) for t in range(-4 * REACH, 4 * REACH, 1 if dense else 16)]


def _signal_at(signal: Callable[..., list[Real]], arguments: tuple[Real, ...], x: Real) -> Real:
    return mpfr(signal(*arguments, x)[0].real)


def _remember(memory: dict[Any, Any], key: Any, value: Any) -> Any:
    if len(memory) > _REMEMBERED:
        memory.clear()
    return memory.setdefault(key, value)


class Pass:
    """Aims at `digits`. No two levels share a node. Tables are kept from one `value` to the next."""

    def __init__(self, arithmetic: Arithmetic, digits: int, level: int, bits: int) -> None:
        self.arithmetic, self.digits, self.level, self.bits = arithmetic, digits, level, bits
        self.shift = round(2**20 * ((level + 1) * 0.618034 % 1)) / 2**19
        #: The digits now asked of a call, and the number of integrals that are open around it.
        self.wanted, self.depth = digits, 0
        self.progress = Progress("")
        self._compiler, self._integrals = Compiler(arithmetic, self._call), dict[Any, _Integral]()

    @cached_property
    def scout(self) -> "Pass":
        """The rough pass that scans for this one."""
        rough = min(self.digits, 3 + 2 * self.level * (self.level - 1))
        return (
            self
            if self.arithmetic is MPFR and rough == self.digits
            else Pass(MPFR, rough, self.level, self.bits)
        )

    def value(self, expression: sp.Expr, progress: Progress) -> Real:
        self.progress = progress
        with mpmath.workprec(self.bits), gmpy2.context(precision=self.bits, allow_complex=True):
            return self.arithmetic.give(self.compile((), [expression])()[0])

    def compile(self, arguments: Any, results: Any) -> Callable[..., list[Any]]:
        with self.asking(self.digits, 0):
            return self._compiler(arguments, results)

    @contextmanager
    def asking(self, digits: int, depth: int) -> Iterator[None]:
        before, self.wanted, self.depth = (self.wanted, self.depth), digits, depth
        try:
            yield
        finally:
            self.wanted, self.depth = before

    def integral(self, lifted: Any) -> "_Integral":
        if lifted not in self._integrals:
            self._integrals[lifted] = _Integral(lifted, self)
        return self._integrals[lifted]

    def _call(self, lifted: Any) -> Callable[..., Any]:
        take, give = self.arithmetic.take, self.arithmetic.give
        return lambda *arguments: take(self.integral(lifted)(*map(give, arguments)))


class _Integral:
    """A `Lifted` function, compiled for one pass."""

    def __init__(self, lifted: Any, owner: Pass) -> None:
        self.lifted, self.owner, stages = lifted, owner, staged(lifted)
        self.limits = owner.compile(lifted.parameters, [lifted.low, lifted.high])
        self.outer = owner.compile(lifted.parameters, list(stages.outer))
        self.own = owner.compile([lifted.variable], list(stages.own))
        self.mixed = owner.compile([*stages.outer.values(), *stages.own.values()], [stages.mixed])
        # The more a point costs, the fewer an outermost scan takes. A call of one variable is a cheap table.
        costly = [
            call
            for call in lifted.body.atoms(Lifted)
            if any(len(c.args) > 1 for c in call.body.atoms(Lifted))
        ]
        self.step = 32 if costly else 4 if lifted.body.has(Lifted) else 0.5
        self.table: Pieces | None = None
        self.values, self.nodes, self.points = dict[Any, Any](), dict[Any, Any](), dict[Any, Any]()
        self.marks = dict[Any, Any]()

    def __call__(self, *arguments: Real) -> Real:
        owner = self.owner
        if len(arguments) == 1 and (self.table or owner.depth > 1):
            self.table = self.table or Pieces(
                lambda x, digits: self.direct((x,), digits, 1),
                owner.scout.integral(self.lifted).corners(),
                owner.shift,
                landmarks.is_smooth(self.lifted),
            )
            half = owner.digits // 2
            return self.table(
                arguments[0], half if 5 < half >= owner.wanted else max(owner.digits, owner.wanted)
            )
        return self.direct(arguments, owner.wanted, owner.depth if arguments else 0)

    def direct(self, arguments: tuple[Real, ...], digits: int, depth: int) -> Real:
        if self.values.get(arguments, (0,))[0] < digits:
            self.values.pop(arguments, None)
            try:
                _remember(self.values, arguments, (digits, self._integrate(arguments, digits, depth)))
            except Unsettled as failure:
                if not hasattr(failure, "__notes__"):
                    failure.add_note(f"the integral over {self.lifted.label}")
                raise
        return self.values[arguments][1]

    def _integrate(self, arguments: tuple[Real, ...], digits: int, depth: int) -> Real:
        owner, scout = self.owner, self.owner.scout.integral(self.lifted)
        given = [owner.arithmetic.take(argument) for argument in arguments]
        with owner.asking(digits, depth):
            ends, outer = [owner.arithmetic.give(end) for end in self.limits(*given)], self.outer(*given)
        if any(map(gmpy2.is_nan, ends)):
            raise Unsettled("has a limit that is not a real number")
        low, high = sorted(ends)
        if low == high:
            return mpfr(0)
        with owner.scout.asking(owner.scout.digits, depth + 1):
            marks = scout.landmarks(arguments, low, high, dense=not depth)
            kinks = [x for x, signal in marks.items() if signal in landmarks.kinks(self.lifted, not depth)]
            quadrature = Quadrature(
                partial(self._samples, outer, depth + 1),
                partial(scout.size, scout.outer(*arguments)),
                digits,
                owner.shift,
                step=(16 if depth == 1 else 32) if depth else self.step,
                outermost=not depth,
                track=iter
                if depth
                else lambda panels: owner.progress.track(panels, f"over {self.lifted.label}"),
            )
            points = sorted({low, high, *marks, *[mpfr(0)] * (low < 0 < high)})
            total = quadrature.integrate(points, marks, kinks)
        if not (depth or quadrature.found) and landmarks.is_smooth(self.lifted):
            raise Unsettled("is too small to be seen at every point tried")
        return total if ends[0] < ends[1] else -total

    def _samples(
        self, outer: list, depth: int, ray: Ray, low: Real, high: Real, count: int, digits: int
    ) -> list:
        owner, key, mixed = self.owner, (ray, low, high, count, digits), self.mixed
        take, give = owner.arithmetic.take, owner.arithmetic.give
        with owner.asking(min(digits + 1, owner.digits), depth):
            try:
                if key not in self.nodes:
                    places = [ray.at(low + (high - low) * node) for node in gauss(count, owner.bits).nodes]
                    _remember(self.nodes, key, [(self.own(take(x)), slope) for x, slope in places])
                return [give(mixed(*outer, *own)[0]) * slope for own, slope in self.nodes[key]]
            except (ZeroDivisionError, ValueError, TypeError):  # mpmath's ways to say "undefined"
                return [gmpy2.nan()] * count

    def size(self, outer: list, ray: Ray, t: float) -> float:
        """log |integrand dx/dt|. Far out, where it cannot be evaluated, it counts as nothing."""
        try:
            if (point := self.points.get((ray, t))) is None:
                x, slope = ray.at(mpfr(t))
                point = _remember(self.points, (ray, t), (self.own(x), log_size(slope)))
            size = log_size(MPFR.give(self.mixed(*outer, *point[0])[0])) + point[1]
        except Diverges:
            raise
        except NotReal:
            # Next to an end, rounding can step over the edge of a square root's domain.
            if ray.cap is not None or t > log_size(ray.end) - self.owner.bits / 3:
                raise
            return -math.inf
        except (ArithmeticError, ValueError, TypeError):
            return -math.inf
        return size

    @cached_property
    def signals(self) -> dict[sp.Expr, Callable[..., list[Real]]]:
        symbols = [*self.lifted.parameters, self.lifted.variable]
        return {signal: self.owner.compile(symbols, [signal]) for signal in landmarks.signals(self.lifted)}

    @cached_property
    def has_fixed_landmarks(self) -> bool:
        return all(variables_of(signal) == {self.lifted.variable} for signal in self.signals)

    def landmarks(
        self, arguments: tuple[Real, ...], low: Real, high: Real, dense: bool
    ) -> dict[Real, sp.Expr]:
        """The points at which to split the range, each with the signal that it is a root of."""
        if not self.signals:
            return {}
        if self.has_fixed_landmarks:
            if (key := (low, high, dense)) not in self.marks:
                _remember(self.marks, key, self._roots(self.signals, arguments, low, high, dense))
            return self.marks[key]
        return self._roots(self.signals, arguments, low, high, dense)

    def corners(self) -> list[Real]:
        """Where an integral with one parameter is not smooth in it."""
        signals = {s: self.owner.compile(self.lifted.parameters, [s]) for s in landmarks.corners(self.lifted)}
        low = mpfr(0) if self.lifted.parameters[0].is_positive else -_INF
        return sorted(self._roots(signals, (), low, _INF, dense=True)) if signals else []

    def _roots(
        self, signals: dict[sp.Expr, Any], arguments: tuple[Real, ...], low: Real, high: Real, dense: bool
    ) -> dict[Real, sp.Expr]:
        offsets = _offsets(self.owner.shift, dense, self.owner.bits)
        origins = [end for end in {low, high, mpfr(0)} if gmpy2.is_finite(end)]
        samples = [origin + way * offset for origin in origins for way in (1, -1) for offset in offsets]
        count = 500 if dense else 20
        samples += [low + (high - low) * k / count for k in range(1, count)]
        functions = {s: partial(_signal_at, compiled, arguments) for s, compiled in signals.items()}
        return landmarks.roots(functions, [x for x in samples if low < x < high])
