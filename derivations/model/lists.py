"""Lists of values as they really arrive: typed, as text, or as start:stop:step."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from derivations.model import limits
from derivations.model.values import as_array, show

LONGEST_LIST = 10**5


def split_list(name: str, value: Any) -> list[Any]:
    """The items of [1, 2], "[1, 2]", "1,2", "1 2", "-10:20:5" (ends included) or a single value."""
    if isinstance(value, list | tuple):
        items = [item for part in value for item in split_list(name, part)]
    elif isinstance(value, Iterable) and not isinstance(value, str):
        items = split_list(name, list(as_array(name, value).flat))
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
