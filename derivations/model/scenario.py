"""A whole network: region, point process, channel, association and receiver."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from derivations.model import limits
from derivations.model.regions import Line, Region
from derivations.model.values import Number, Readable, read_choice, settle, show

ASSOCIATIONS = ("max-power", "nearest")


@dataclass(frozen=True, repr=False)
class BPP(Readable):
    """Exactly `n` UAVs, placed independently."""

    n: Number = 10

    def __post_init__(self) -> None:
        settle(self, n=limits.COUNT)


@dataclass(frozen=True, repr=False)
class HPPP(Readable):
    """A Poisson number of UAVs, conditioned on at least one.

    Give the `mean` before conditioning, or the `density` per metre of corridor (per square metre of a disc).
    """

    mean: Number = None
    density: Number = None

    def __post_init__(self) -> None:
        if (self.mean is None) == (self.density is None):
            raise ValueError(
                f"HPPP takes one of mean and density; got mean={show(self.mean)},"
                f" density={show(self.density)}"
            )
        if self.density is None:
            settle(self, mean=limits.MEAN_COUNT)
        else:
            settle(self, density=limits.POSITIVE)


@dataclass(frozen=True, repr=False)
class LinkBudget(Readable):
    """What turns the SIR into an SINR: transmit power, noise power and carrier frequency."""

    tx_power_dbm: Number = 30
    noise_dbm: Number = -55
    carrier_hz: Number = 2 * 10**9

    def __post_init__(self) -> None:
        settle(self, tx_power_dbm=limits.LEVEL_DBM, noise_dbm=limits.LEVEL_DBM, carrier_hz=limits.CARRIER_HZ)


@dataclass(frozen=True, repr=False)
class Shadowing(Readable):
    """A shadowing law of your own, in place of the inverse gamma.

    `density` is a SymPy expression in one symbol: a smooth density on (0, oo).
    `draw(rng, shape)` samples it for the simulator, which reads no formula.
    """

    density: Any
    draw: Callable[[np.random.Generator, tuple[int, ...]], np.ndarray] | None = None

    def __post_init__(self) -> None:
        if len(getattr(self.density, "free_symbols", ())) != 1:
            raise ValueError(
                f"density must be a SymPy expression in exactly one symbol; got {show(self.density)}"
            )


@dataclass(frozen=True, repr=False)
class Scenario(Readable):
    """A network. The defaults are the paper's.

    `q` and `gamma` are the shape and scale of the shadowing, and `m` is the Nakagami parameter; `q=inf`
    and `m=inf` switch them off. `receiver` is the (along, across) position on the ground, in metres.

    >>> Scenario() == Scenario(region=Line(height=100, half_length=500), process=BPP(10), alpha="11/5")
    True
    """

    region: Region = field(default_factory=Line)
    process: BPP | HPPP = field(default_factory=BPP)
    alpha: Number = 2.2
    q: Number = 2
    m: Number = 1
    gamma: Number = None
    association: str = "max-power"
    receiver: tuple[Number, Number] = (0, 0)
    link: LinkBudget | None = None
    shadowing: Shadowing | None = None

    def __post_init__(self) -> None:
        self._require("region", Region, "a Line, Disc, Cylinder or other Region")
        self._require("process", BPP | HPPP, "a BPP or an HPPP")
        self._require("link", LinkBudget | None, "a LinkBudget or None")
        self._require("shadowing", Shadowing | None, "a Shadowing or None")
        settle(self, alpha=limits.ALPHA, q=limits.Q, m=limits.M)
        object.__setattr__(self, "association", read_choice("association", self.association, ASSOCIATIONS))
        self._settle_receiver()
        limits.MEAN_COUNT.read("the mean count, density times the region's size,", self.count)
        if self.gamma is not None:
            settle(self, gamma=limits.SCALE)
        elif self.link and self.q <= 1 and not self.shadowing:
            raise ValueError(
                f"gamma must be given with a link budget when q = {show(self.q)}: "
                "the default, q - 1, needs shadowing with a finite mean"
            )

    def _require(self, name: str, kind: Any, wording: str) -> None:
        if not isinstance(getattr(self, name), kind):
            raise ValueError(f"{name} must be {wording}; got {show(getattr(self, name))}")

    def _settle_receiver(self) -> None:
        receiver = limits.FINITE.read_many("receiver", self.receiver)
        if receiver.shape != (2,):
            raise ValueError(f"receiver must be a pair (along, across); got {show(self.receiver)}")
        for offset in receiver:
            limits.OFFSET.read("receiver / height", offset / self.region.nominal_height)
        object.__setattr__(self, "receiver", tuple(receiver))

    @property
    def count(self) -> Any:
        """N for a BPP; for an HPPP, the mean count before conditioning."""
        if isinstance(self.process, BPP):
            return self.process.n
        return self.process.mean or self.process.density * self.region.size

    @property
    def shadowed(self) -> bool:
        """Whether the local mean powers are random, given the positions."""
        return self.shadowing is not None or self.q != math.inf

    @property
    def shadowing_scale(self) -> Fraction:
        """The factor gamma on the shadowing.

        By default it gives unit mean where q > 1, and is 1 elsewhere.
        """
        if self.gamma is not None:
            return self.gamma
        return self.q - 1 if 1 < self.q < math.inf and not self.shadowing else Fraction(1)


def require_scenario(scenario: Any) -> None:
    """Refuse anything but a Scenario."""
    if not isinstance(scenario, Scenario):
        raise ValueError(f"scenario must be a Scenario; got {show(scenario)}")
