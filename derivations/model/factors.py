"""Independent coordinates, of which every region is a product."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from derivations.model import limits
from derivations.model.values import Number, Readable, settle, show


@dataclass(frozen=True, repr=False)
class Uniform(Readable):
    """A coordinate that is uniform between `low` and `high` metres."""

    low: Number
    high: Number

    def __post_init__(self) -> None:
        settle(self, low=limits.FINITE, high=limits.FINITE)
        if self.low >= self.high:
            raise ValueError(f"high must be above low; got low={show(self.low)}, high={show(self.high)}")

    @property
    def mean(self) -> Fraction:
        return (self.low + self.high) / 2


@dataclass(frozen=True, repr=False)
class Normal(Readable):
    """A normal coordinate in metres. A height is then cut off at the ground."""

    mean: Number
    std: Number

    def __post_init__(self) -> None:
        settle(self, mean=limits.FINITE, std=limits.LENGTH)


class NormalHeight(Normal):
    """What `Region.seen_from` makes of a `Normal` on the vertical axis."""

    def __post_init__(self) -> None:
        limits.LENGTH.read("the mean of a normal height", self.mean)


@dataclass(frozen=True, repr=False)
class Round(Readable):
    """Two coordinates that are together uniform on a filled circle."""

    radius: Number
    centre: tuple[Number, Number] = (0, 0)

    def __post_init__(self) -> None:
        settle(self, radius=limits.LENGTH)
        object.__setattr__(self, "centre", tuple(limits.FINITE.read("centre", c) for c in self.centre))


#: A plain number is a fixed coordinate.
Factor: TypeAlias = Uniform | Normal | Round | Fraction | int
