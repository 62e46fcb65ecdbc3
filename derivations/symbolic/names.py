"""Match symbols and functions by name, so that a reader's `Symbol("theta")` is the lesson's theta."""

import re
from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef


def plain_name(named: Any) -> str:
    """The name without LaTeX: x_{0}, x_0 and x0 are one symbol."""
    name = re.sub(r"[\\{}_]", "", named.name)
    return "lambda" if name in ("lam", "lamda") else name


def respelled(expression: sp.Basic, models: Iterable[sp.Basic]) -> sp.Basic:
    """The expression in the symbols and functions of the models. The earlier model has the last word."""
    symbols: dict[str, sp.Symbol] = {}
    functions: dict[str, Any] = {}
    for model in reversed(list(models)):
        symbols |= {plain_name(symbol): symbol for symbol in model.free_symbols if not symbol.is_Dummy}
        functions |= {plain_name(call): call.func for call in model.atoms(AppliedUndef)}
    own = [symbol for symbol in expression.free_symbols if not symbol.is_Dummy]
    changes = {symbol: symbols.get(plain_name(symbol), symbol) for symbol in own}
    # Two symbols that the models themselves tell apart stay apart.
    known = set().union(*(model.free_symbols for model in models))
    expression = expression.xreplace({old: new for old, new in changes.items() if old not in known})
    return expression.replace(
        lambda part: isinstance(part, AppliedUndef),
        lambda call: functions.get(plain_name(call), call.func)(*call.args),
    )
