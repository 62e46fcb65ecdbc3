"""The paper's moves, each a small function that works on any law. The lessons justify them one by one.

>>> x, y = sp.symbols("x y", positive=True)
>>> change_variable(Law(x, 1, 0, 1), y, x**2).density
1/(2*sqrt(y))
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from derivations.symbolic.typeset import latex


@dataclass(frozen=True)
class Law:
    """A random `variable` with this `density` between `low` and `high`. `cdf` may name its CDF."""

    variable: sp.Symbol
    density: sp.Expr
    low: sp.Expr = sp.S.Zero
    high: sp.Expr = sp.oo
    cdf: Callable[[sp.Expr], sp.Expr] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.variable, sp.Symbol):
            raise ValueError(f"a law's variable must be a SymPy symbol; got {self.variable!r}")
        for name in ("density", "low", "high"):
            object.__setattr__(self, name, sp.sympify(getattr(self, name), strict=True))

    def at(self, value: sp.Expr) -> sp.Expr:
        """The density at a value inside the range."""
        return self.density.subs(self.variable, value)

    def chance_below(self, level: sp.Expr) -> sp.Expr:
        """P(variable < level), for a level inside the range."""
        if self.cdf:
            return self.cdf(level)
        dummy = sp.Symbol(f"{self.variable.name}'", **self.variable.assumptions0)
        return sp.Integral(self.at(dummy), (dummy, self.low, level))

    def of(self, variable: sp.Symbol) -> "Law":
        """The same law, for another variable."""
        return replace(self, variable=variable, density=self.at(variable))

    def _repr_latex_(self) -> str:
        return f"$${latex(self)}$$"


def average(expression: sp.Expr, *laws: Law) -> sp.Expr:
    """The mean over these variables, the first innermost. A law may depend on the variables after it."""
    weight = sp.Mul(*(law.density for law in laws))
    return sp.Integral(expression * weight, *((law.variable, law.low, law.high) for law in laws))


def change_variable(law: Law, new: sp.Symbol, formula: sp.Expr) -> Law:
    """The law of new = formula(variable), for a formula that only rises or only falls."""
    old = law.variable
    slope = sp.factor(formula.diff(old))
    if not (slope.is_nonnegative or slope.is_nonpositive) or slope == 0:
        raise ValueError(f"SymPy cannot tell that {formula} only rises or only falls with {old}")
    try:
        roots = sp.solve(new - formula, old)
    except NotImplementedError:
        roots = []
    inverse = next((root for root in roots if sp.simplify(root.subs(new, formula) - old) == 0), None)
    if inverse is None:
        raise ValueError(f"SymPy cannot solve {new} = {formula} for {old}; `product` needs no inverse")
    way = 1 if slope.is_nonnegative else -1
    ends = [
        sp.limit(formula, old, end) if end == 0 or end.is_infinite else formula.subs(old, end)
        for end in (law.low, law.high)
    ]
    return Law(new, way * law.at(inverse) * inverse.diff(new), *ends[::way])


def product(law: Law, other: Law, new: sp.Symbol, factor: sp.Expr | None = None) -> Law:
    """The law of new = factor * other, for independent variables and a positive factor.

    `factor` is the first variable, or any function of it.
    """
    factor = law.variable if factor is None else factor
    if not other.low.is_nonnegative:
        raise ValueError(f"{other.variable} must be positive; its range starts at {other.low}")
    inside = sp.And(
        new / factor > other.low if other.low != 0 else True,
        new / factor < other.high if other.high != sp.oo else True,
    )
    return Law(new, average(sp.Piecewise((other.at(new / factor) / factor, inside), (0, True)), law))


def largest(law: Law, count: Any, *levels: sp.Expr) -> sp.Expr:
    """The joint density of the largest independent draws from a law, at these falling levels.

    With one level it is the density of the largest. `count` is the number of draws, or a `Lambda` for the
    generating function of a random number.
    """
    z = sp.Dummy("z", positive=True)
    generating = count(z) if isinstance(count, sp.Lambda) else z**count
    for _ in levels:
        generating = sp.factor(sp.powsimp(generating.diff(z)))
    return generating.subs(z, law.chance_below(levels[-1])) * sp.Mul(*map(law.at, levels))


def below(law: Law, level: sp.Expr) -> Law:
    """The law of the variable, given that it is below a level inside its range."""
    return Law(law.variable, law.density / law.chance_below(level), law.low, level)


def pgfl(factor: sp.Expr, mean_count: sp.Expr, *laws: Law) -> sp.Expr:
    """The mean of the product of `factor` over a Poisson number of independent points with these laws."""
    return sp.exp(-mean_count * average(1 - factor, *laws))


def through_transform(expression: sp.Expr, variable: sp.Symbol, transform: sp.Expr, s: sp.Symbol) -> sp.Expr:
    """The mean of an expression over a variable I that is known by its transform E[exp(-s I)].

    The expression must be a sum of terms c I^k exp(-a I). The mean of each is c (-1)^k times the k-th
    derivative of the transform at s = a.
    """
    if isinstance(expression, sp.Sum):
        return sp.Sum(through_transform(expression.function, variable, transform, s), *expression.limits)
    means = []
    for term in sp.Add.make_args(sp.expand(expression, log=False)):
        # The logarithmic derivative of such a term is k / I - a.
        slope = sp.expand(sp.simplify(variable * term.diff(variable) / term))
        order, point = slope.subs(variable, 0), -slope.diff(variable)
        if point.has(variable) or not order.is_integer or order.is_negative:
            raise ValueError(
                f"{term} is not a whole power of {variable} times an exponential of it, so its mean does not"
                " follow from the derivatives of the transform"
            )
        size = sp.powsimp(sp.simplify(term / (variable**order * sp.exp(-point * variable))))
        at_point = (
            sp.Subs(sp.Derivative(transform, (s, order)), s, point)
            if order != 0
            else transform.subs(s, point)
        )
        means.append(_signed(size, order) * at_point)
    return sp.Add(*means)


def _signed(size: sp.Expr, order: sp.Expr) -> sp.Expr:
    """(-1)^k times the size, with the sign inside a k-th power if there is one."""
    for part in sp.Mul.make_args(size):
        if part.is_Pow and part.exp == order:
            return size / part * (-part.base) ** order
    return (-1) ** order * size
