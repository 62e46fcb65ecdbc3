"""Write a statement out: names replaced, sums expanded, derivatives taken, and each integral made a call.

What remains is elementary, apart from calls of `Lifted` functions. Equal integrals become one function,
whatever their variables were called, so they share their tables.
"""

import itertools
from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.model.values import exact_value

MOST_TERMS = 10**4
Scope = Mapping[Hashable, sp.Expr]
_numbers = itertools.count()


class Constant(sp.Symbol):
    """A positive fraction that SymPy leaves alone: it would expand 260000**1.234 in enormous integers."""

    @property
    def value(self) -> Fraction:
        return Fraction(self.name)


def constant(value: Fraction) -> sp.Expr:
    if value.denominator <= 2:
        return sp.Rational(value)
    return Constant(str(abs(value)), positive=True) * (1 if value > 0 else -1)


def variables_of(expression: sp.Basic) -> set[sp.Symbol]:
    return {symbol for symbol in expression.free_symbols if not isinstance(symbol, Constant)}


def key(symbol: sp.Symbol) -> Hashable:
    """Symbols are matched by name, whatever their assumptions."""
    return symbol if symbol.is_Dummy else symbol.name


class Lifted(sp.Function):
    """The integral of `body` over `variable` from `low` to `high`, as a function of `parameters`."""

    body: sp.Expr
    variable: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    parameters: tuple[sp.Symbol, ...]
    #: What the reader called the variable, for messages.
    label: str
    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        """Leibniz's rule."""
        parameter, variable = self.parameters[argindex - 1], self.variable
        conditions = (pair.cond for piece in self.body.atoms(sp.Piecewise) for pair in piece.args)
        if any(condition.has(parameter) and condition.has(variable) for condition in conditions):
            raise ValueError(
                f"a derivative moves a switch of the Piecewise inside the integral over {self.label};"
                " write the switch as a limit of the integral"
            )
        slope = lift(self.body.diff(parameter), variable, self.low, self.high, self.label)
        for end, sign in ((self.high, 1), (self.low, -1)):
            if end.has(parameter):
                slope += sign * self.body.xreplace({variable: end}) * end.diff(parameter)
        return slope.xreplace(dict(zip(self.parameters, self.args, strict=True)))


def nesting(expression: sp.Expr) -> int:
    """How deep the integrals in an expression go."""
    return max((1 + nesting(call.body) for call in expression.atoms(Lifted)), default=0)


def has_special_functions(expression: sp.Expr) -> bool:
    calls = expression.atoms(sp.Function)
    return any(
        has_special_functions(c.body) if isinstance(c, Lifted) else "special" in c.__module__ for c in calls
    )


@cache
def _function(body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, parameters: tuple) -> Any:
    parts = {"body": body, "variable": variable, "low": low, "high": high, "parameters": parameters}
    return type(f"integral_{next(_numbers)}", (Lifted,), parts)


def _like(value: sp.Expr, name: str, kind: type = sp.Dummy) -> sp.Symbol:
    return kind(name, positive=True) if value.is_nonnegative else kind(name, real=True)


def lift(body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, label: str) -> sp.Expr:
    """An integral, as what does not depend on its variable times a call."""
    if body == 0 or low == high:
        return sp.S.Zero
    factor, body = sp.expand_power_base(body).as_independent(variable, as_Add=False)
    free = sorted(variables_of(sp.Tuple(body, low, high)) - {variable}, key=sp.default_sort_key)
    names = {symbol: _like(symbol, f"a{index}", sp.Symbol) for index, symbol in enumerate(free)}
    parameters = tuple(names.values())
    names[variable] = _like(variable, "v", sp.Symbol)
    function = _function(*sp.Tuple(body, variable, low, high).xreplace(names), parameters)
    function.label = label
    return factor * function(*free)


class Expansion:
    """`definitions` maps a function's name to its equation, and `constants` a symbol's key to its value."""

    def __init__(self, definitions: Mapping[str, sp.Eq], constants: Scope) -> None:
        self._definitions, self._constants = definitions, constants
        self._open: list[Hashable] = []

    def __call__(self, part: Any, scope: Scope) -> Any:
        if isinstance(part, Constant):
            return part
        if part.is_Symbol:
            return scope[key(part)] if key(part) in scope else self._named(part)
        if part.is_Float or part.is_Rational:
            return constant(exact_value(part))
        if isinstance(part, AppliedUndef):
            return self._call(part, scope)
        if isinstance(part, sp.Integral):
            return self._integral(part.function, part.limits, scope)
        if isinstance(part, sp.Sum | sp.Product):
            return self._series(part, part.limits, scope)
        if isinstance(part, sp.Subs):
            return self._bound(part.expr, part.variables, [self(end, scope) for end in part.point], scope)
        if isinstance(part, sp.Derivative):
            return self._derivative(part, scope)
        if part is sp.I or isinstance(part, sp.Limit):
            raise ValueError(f"the evaluator takes real expressions without limits; this one has {part}")
        return part.func(*(self(argument, scope) for argument in part.args)) if part.args else part

    def _inside(self, name: Hashable, body: sp.Expr, scope: Scope, bound: Any = (), at: Any = ()) -> sp.Expr:
        if name in self._open:
            raise ValueError(f"{name} is defined in terms of itself")
        self._open.append(name)
        try:
            return self._bound(body, bound, at, scope)
        finally:
            self._open.pop()

    def _named(self, symbol: sp.Symbol) -> sp.Expr:
        if key(symbol) not in self._constants:
            raise ValueError(f"the symbol {symbol} has no value; give it one in `values`")
        value = self._inside(key(symbol), self._constants[key(symbol)], {})
        require_assumptions(symbol, value)
        return value

    def _call(self, call: AppliedUndef, scope: Scope) -> sp.Expr:
        if (definition := self._definitions.get(call.name)) is None:
            raise ValueError(f"the function {call.name} is not defined; give its equation in `using`")
        if len(call.args) != len(definition.lhs.args):
            raise ValueError(f"{call} does not have the arguments of its definition, {definition.lhs}")
        values = [self(argument, scope) for argument in call.args]
        return self._inside(f"{call.name}()", definition.rhs, {}, definition.lhs.args, values)

    def _bound(self, body: sp.Expr, symbols: Any, values: Any, scope: Scope) -> sp.Expr:
        """The body at these values. One that varies goes in last, so that f(x / w) is still a call of f."""
        stand_ins = [_like(value, "x") if variables_of(value) else value for value in values]
        result = self(body, {**scope, **dict(zip(map(key, symbols), stand_ins, strict=True))})
        return result.xreplace({s: v for s, v in zip(stand_ins, values, strict=True) if s != v})

    def _integral(self, body: sp.Expr, limits: Any, scope: Scope) -> sp.Expr:
        if not limits:
            return self(body, scope)
        *inner, (symbol, *ends) = limits
        if len(ends) != 2:
            raise ValueError(f"the integral over {symbol} needs both of its limits")
        low, high = (self(end, scope) for end in ends)
        positive = low.is_extended_nonnegative and high.is_extended_nonnegative
        variable = sp.Dummy("v", positive=True) if positive else sp.Dummy("v", real=True)
        return lift(
            self._integral(body, inner, {**scope, key(symbol): variable}), variable, low, high, symbol.name
        )

    def _whole(self, part: sp.Expr, scope: Scope, what: str) -> int:
        value = _exactly(self(part, scope))
        if not value.is_Integer:
            raise ValueError(f"{what} must be a finite whole number; {part} is {value}")
        return int(value)

    def _series(self, series: sp.Sum | sp.Product, limits: Any, scope: Scope) -> sp.Expr:
        if not limits:
            return self(series.function, scope)
        *inner, (index, *ends) = limits
        first, last = (self._whole(end, scope, f"a limit of the index {index}") for end in ends)
        if abs(last - first) > MOST_TERMS:
            raise ValueError(f"the index {index} takes more than {MOST_TERMS:,} values")
        # SymPy's convention: with its limits reversed, a sum is minus that over the values between them.
        sign, values = (1, range(first, last + 1)) if last >= first else (-1, range(last + 1, first))
        terms = [self._series(series, inner, {**scope, key(index): sp.Integer(value)}) for value in values]
        return sign * sp.Add(*terms) if isinstance(series, sp.Sum) else sp.Mul(*terms) ** sign

    def _derivative(self, derivative: sp.Derivative, scope: Scope) -> sp.Expr:
        if not all(symbol.is_Symbol for symbol, _ in derivative.variable_count):
            raise ValueError(f"{derivative} must be taken with respect to symbols")
        points = {key(symbol): self(symbol, scope) for symbol, _ in derivative.variable_count}
        free = {
            name: _like(point, "x") if point != 0 else sp.Dummy(real=True) for name, point in points.items()
        }
        result = self(derivative.expr, {**scope, **free})
        for symbol, order in derivative.variable_count:
            for _ in range(self._whole(order, scope, "the order of a derivative")):
                result = result.diff(free[key(symbol)])
        return result.xreplace({free[name]: point for name, point in points.items()})


def _exactly(value: sp.Expr) -> sp.Expr:
    return value.xreplace({symbol: sp.Rational(symbol.value) for symbol in value.atoms(Constant)})


def require_assumptions(symbol: sp.Symbol, value: sp.Expr) -> None:
    """SymPy has simplified the statement under the symbol's assumptions, so a value must meet them."""
    if symbol.is_nonnegative and value.is_negative:
        raise ValueError(f"{symbol} is declared to be positive; got {_exactly(value)}")
    if symbol.is_integer and _exactly(value).is_integer is False:
        raise ValueError(f"{symbol} is declared to be a whole number; got {_exactly(value)}")
