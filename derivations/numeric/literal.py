"""Lambdify a statement of the paper as it stands, nested integrals and all, in physical units.

This is slow, has no error control and is good to about six digits near the paper's defaults. It uses
none of the evaluators' transformations, so it can check them, and it can evaluate a misprint.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.special
import sympy as sp

from derivations.model.regions import Line
from derivations.model.scenario import HPPP, Scenario
from derivations.symbolic import paper
from derivations.symbolic.rewriting import unfold
from derivations.symbolic.symbols import N, R, alpha, g, gamma, h, lam, m, q, s_y

_MODULES = [{"uppergamma": lambda a, x: scipy.special.gammaincc(a, x) * scipy.special.gamma(a)}, "scipy"]


def literal_value(
    statement: sp.Eq, scenario: Scenario, *arguments: Any, using: tuple[sp.Eq, ...] = (), nodes: int = 72
) -> Any:
    """A statement's right side at these arguments. `using` overrides lemmas that it names.

    >>> round(float(literal_value(paper.THEOREM_1, Scenario(), 10**-0.3)), 5)
    0.50967
    """
    region = scenario.region
    plain = Scenario(
        Line(region.nominal_height, region.size / 2),
        scenario.process,
        scenario.alpha,
        scenario.q,
        scenario.m,
        scenario.gamma,
    )
    if scenario != plain or not scenario.shadowed or scenario.m != int(min(scenario.m, 30)):
        raise ValueError("the paper's statements cover only its own corridor, with a finite q and a whole m")
    lemmas = (
        (paper.LEMMA_5, paper.LEMMA_6)
        if isinstance(scenario.process, HPPP)
        else (paper.LEMMA_1, paper.LEMMA_2)
    )
    definitions = (
        *lemmas,
        paper.LEMMA_3,
        paper.LEMMA_4,
        paper.INTERFERER_PDF,
        paper.POWER_CDF,
        paper.POWER_PDF,
        paper.PATH_GAIN_PDF,
        paper.SHADOWING_PDF,
        paper.FADING_PDF,
        *using,
    )
    expression = _written_out(
        statement.rhs, tuple({rule.lhs.func: rule for rule in definitions}.values()), int(scenario.m)
    )
    exact = {
        h: region.nominal_height,
        R: region.size / 2,
        alpha: scenario.alpha,
        q: scenario.q,
        m: scenario.m,
        gamma: scenario.shadowing_scale,
        N: scenario.count,
        lam: scenario.count / region.size,
    }
    values = {symbol: float(value) for symbol, value in exact.items()}
    # Ranges that hold all but 1e-8 of each variable stand in for 0 and infinity.
    shadowing = values[gamma] / scipy.special.gammainccinv(values[q], np.array([1e-9, 1 - 1e-9]))
    gains = np.array([np.hypot(values[h], values[R]), values[h]]) ** -values[alpha]
    fading = scipy.special.gammaincinv(values[m], np.array([1e-8, 1 - 1e-9])) / values[m]
    rule = _Nested({s_y: shadowing, g: fading}, shadowing * gains, nodes)
    with np.errstate(all="ignore"):
        points = np.broadcast(*(np.asarray(argument, dtype=float) for argument in arguments))
        results = [
            rule.value(expression, values | dict(zip(statement.lhs.args, point, strict=True)))
            for point in points
        ]
    return np.reshape(results, points.shape)[()]


@lru_cache(maxsize=32)
def _written_out(expression: sp.Expr, definitions: tuple[sp.Eq, ...], order: int) -> sp.Expr:
    expression = expression.subs(m, order).replace(
        sp.Sum, lambda term, limits: sum(term.subs(limits[0], k) for k in range(limits[1], limits[2] + 1))
    )

    def differentiate(inner: sp.Expr, variables: sp.Tuple, point: sp.Tuple) -> sp.Expr:
        base, counts = (inner.expr, inner.variable_count) if isinstance(inner, sp.Derivative) else (inner, ())
        body = unfold(base, *definitions)
        for variable, count in counts:
            for _ in range(count):
                body = body.diff(variable)
        return body.xreplace(dict(zip(variables, point, strict=True)))

    return unfold(expression.replace(sp.Subs, differentiate), *definitions)


@lru_cache(maxsize=256)
def _layer(expression: sp.Expr) -> tuple[list[sp.Expr], Any]:
    """The outermost integrals and the symbols beside them, and a function of them."""
    integrals = {}
    walk = sp.preorder_traversal(expression)
    for part in walk:
        if isinstance(part, sp.Integral):
            integrals[part] = sp.Dummy()
            walk.skip()
    outer = expression.xreplace(integrals)
    symbols = sorted(outer.free_symbols - set(integrals.values()), key=str)
    return [*integrals, *symbols], sp.lambdify([*integrals.values(), *symbols], outer, _MODULES, dummify=True)


class _Nested:
    """Gives each integral one more array axis: a Gauss rule in the logarithm of its variable."""

    def __init__(self, windows: Mapping[sp.Symbol, np.ndarray], power_window: np.ndarray, nodes: int) -> None:
        self.windows, self.power_window = windows, power_window
        points, weights = np.polynomial.legendre.leggauss(nodes)
        self.plain = (points + 1) / 2, weights / 2
        # A cosine spacing takes the inverse square root out of the ends of a finite range.
        points, weights = np.polynomial.legendre.leggauss(nodes // 2)
        angles = np.pi * (points + 1) / 2
        self.cosine = (1 - np.cos(angles)) / 2, np.pi / 4 * weights * np.sin(angles)

    def value(self, expression: sp.Expr, values: Mapping[sp.Symbol, Any]) -> Any:
        parts, function = _layer(expression)
        return function(
            *(self._integral(p, values) if isinstance(p, sp.Integral) else values[p] for p in parts)
        )

    def _integral(self, integral: sp.Integral, values: Mapping[sp.Symbol, Any]) -> Any:
        *inner, (variable, start, end) = integral.limits
        window = self.windows.get(variable, self.power_window)
        high = np.asarray(window[1] if end == sp.oo else self.value(end, values))[..., None]
        low = (
            np.minimum(window[0], high / 2)
            if start == 0
            else np.asarray(self.value(start, values))[..., None]
        )
        fractions, weights = self.plain if start == 0 else self.cosine
        points = low * (high / low) ** fractions
        deeper = {symbol: np.asarray(value)[..., None] for symbol, value in values.items()} | {
            variable: points
        }
        body = sp.Integral(integral.function, *inner) if inner else integral.function
        return (self.value(body, deeper) * points * np.log(high / low) * weights).sum(axis=-1)
