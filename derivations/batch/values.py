"""Parameters as they really arrive: numbers, fractions and lists, typed or as text."""

import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from derivations.model import limits
from derivations.model.flat import MEANINGS
from derivations.model.values import Range, show

LONGEST_LIST = 10**5


def split_list(name: str, value: Any) -> list[Any]:
    """The items of [1, 2], "[1, 2]", "1,2", "1 2", "-10:20:5" (ends included) or a single value."""
    if isinstance(value, list | tuple | range | np.ndarray):
        items = [item for part in value for item in split_list(name, part)]
    elif isinstance(value, str):
        words = [word.strip("'\"") for word in re.split(r"[\s,]+", value.strip().strip("[]()")) if word]
        items = [item for word in words for item in (_steps(name, word) if ":" in word else [word])]
    else:
        items = [value]
    if not items:
        raise ValueError(f"{name} must have at least one value; got {show(value)}")
    return items


def _steps(name: str, text: str) -> list[Fraction]:
    numbers = [limits.FINITE.read(name, part) for part in text.split(":")]
    start, stop, step = (*numbers, Fraction(1))[:3]
    if len(numbers) > 3 or not step or not 0 <= (stop - start) / step < LONGEST_LIST:
        raise ValueError(f"{name} must be start:stop:step, with 1 to {LONGEST_LIST:,} values; got {text!r}")
    return [start + index * step for index in range(math.floor((stop - start) / step) + 1)]


def plain_number(value: Any) -> Any:
    """An int or a float in place of a Fraction, for NumPy, labels and JSON."""
    return (int(value) if value.denominator == 1 else float(value)) if isinstance(value, Fraction) else value


def _number(allowed: Range) -> Callable[[str, Any], Any]:
    return lambda name, value: plain_number(allowed.read(name, value))


def _text(_: str, value: Any) -> str:
    return str(value)


#: How each name is read. The model's own ranges are checked again when the scenario is built.
READERS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(MEANINGS, _number(Range(infinite=True))),
    **dict.fromkeys(("process", "region", "height_law", "association", "output_dir", "trace"), _text),
    "theta_db": _number(limits.THETA_DB),
    "trials": _number(limits.TRIALS),
    "seed": _number(limits.SEED),
    "serving_dbm": _number(limits.LEVEL_DBM),
    "window": _number(limits.POSITIVE),
    "trace_options": lambda _, value: value,
}


def is_unset(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() in ("", "none", "null", "~"))


def read_value(name: str, value: Any, many: bool = False) -> Any:
    """A parameter as plain Python: a list of values if `many`, and None if it is not set."""
    if is_unset(value):
        return None
    reader = READERS[name]
    if name in ("output_dir", "trace", "trace_options"):
        return reader(name, value)
    values = [reader(name, item) for item in split_list(name, value)]
    if len(values) > 1 and not many:
        raise ValueError(f"{name} takes one value here; got {show(value)}")
    return values if many else values[0]
