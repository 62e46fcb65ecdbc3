"""The places at each distance. With d^2 = fixed^2 + r^2, a section gives them with densities per unit r.

At a fixed height, one r is one place. Where the heights are spread, it is an arc: the height is r sin(phi),
the level leg is r cos(phi), and the density on the arc is r f(r cos(phi), r sin(phi)). The integral over phi
is split wherever the region has an edge or a formula has a switch.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from itertools import permutations, product
from typing import Any

import numpy as np

from derivations.model.factors import Normal, Round, Uniform
from derivations.model.regions import Region
from derivations.model.sample import height_range
from derivations.model.scenario import Scenario
from derivations.numeric.link.distances import Leg, distance_law, legs_of
from derivations.numeric.link.states import Link, Place, is_radial, switches
from derivations.numeric.quadrature.crossings import sign_changes
from derivations.numeric.quadrature.intervals import UnitRule
from derivations.numeric.quadrature.refinement import Rule

#: Maps values of r to values that change sign where the integrand over r is not smooth.
Switch = Callable[[np.ndarray], np.ndarray]
_ARC_SCAN = 48


class Section(ABC):
    #: Whether each r is one place.
    is_thin = False

    def __init__(self, scenario: Scenario, part: Region, rule: Rule, link: Link) -> None:
        self.rule, self.arithmetic, self.link = rule, rule.arithmetic, link
        self.fixed_square, self.leg = distance_law(scenario, part, rule)
        self.switches = sorted({s for formula in link.formulas for s in switches(formula)}, key=str)

    def distance(self, lengths: np.ndarray) -> np.ndarray:
        return self.arithmetic.sqrt(self.arithmetic.number(self.fixed_square) + lengths * lengths)

    @abstractmethod
    def place(self, lengths: np.ndarray) -> Place:
        """One place at each r."""

    @abstractmethod
    def spots(self, piece: int, lengths: np.ndarray, finer: float) -> tuple[Place, np.ndarray]:
        """A row of places for each r in one piece of the leg, and their densities."""

    @abstractmethod
    def cuts(self) -> list[list[Switch]]:
        """Rounds of switches. Each round is smooth between the crossings of the earlier ones."""


class _Points(Section):
    """One place at each r: the height is fixed, or alone is random, or only the distance matters."""

    is_thin = True

    def __init__(
        self, scenario: Scenario, part: Region, rule: Rule, link: Link, height: Fraction | None
    ) -> None:
        super().__init__(scenario, part, rule, link)
        self.height = height

    def place(self, lengths: np.ndarray) -> Place:
        number, sqrt, distance = self.arithmetic.number, self.arithmetic.sqrt, self.distance(lengths)
        if is_radial(*self.link.formulas):
            return Place(distance)
        if self.height is None:
            return Place(distance, sqrt(number(self.fixed_square)), lengths)
        return Place(
            distance, sqrt(number(self.fixed_square - self.height**2) + lengths**2), number(self.height)
        )

    def spots(self, piece: int, lengths: np.ndarray, finer: float) -> tuple[Place, np.ndarray]:
        return self.place(lengths[:, None]), self.leg.pieces[piece].density(lengths)[:, None]

    def cuts(self) -> list[list[Switch]]:
        return [[lambda r, s=s: self.link.value(s, self.arithmetic, self.place(r)) for s in self.switches]]  # type: ignore[misc]


class _Arcs(Section):
    #: How much detail the density has along an arc.
    features: float = 0

    @abstractmethod
    def edges(self, lengths: np.ndarray) -> list[np.ndarray]:
        """The angles at which the density is not smooth, with the lowest first and the highest last."""

    @abstractmethod
    def density(self, level: np.ndarray, height: np.ndarray) -> np.ndarray:
        """The joint density of the level leg and the height."""

    def place(self, lengths: np.ndarray) -> Place:
        return Place(self.distance(lengths))

    def _on_arc(self, lengths: np.ndarray, angles: np.ndarray) -> Place:
        level, height = lengths * self.arithmetic.cos(angles), lengths * self.arithmetic.sin(angles)
        return Place(np.broadcast_to(self.distance(lengths), level.shape), self.distance(level), height)

    def _clipped_edges(self, lengths: np.ndarray) -> list[np.ndarray]:
        low, *inner, high = self.edges(lengths)
        return [self.arithmetic.Min(self.arithmetic.Max(angle, low), high) for angle in (low, *inner, high)]

    @cached_property
    def _functions(self) -> list[Callable[[np.ndarray, np.ndarray], np.ndarray]]:
        """The switches that change sign in the region, as functions of (r, phi).

        The gain's slope is one, since the loss is singular at its nulls.
        """
        functions: list[Any] = [partial(self._value, switch) for switch in self.switches]
        shares = self.arithmetic.array(np.linspace(1e-6, 1 - 1e-6, _ARC_SCAN) ** 2)
        lengths = np.concatenate([low + (high - low) * shares for low, high, _ in self.leg.pieces])
        scans = self._scans(self._clipped_edges(lengths))
        candidates = functions if is_radial(self.link.gain) else [*functions, self._gain_slope]
        return [
            f for f in candidates if ((values := f(lengths[:, None], scans)) > 0).any() and (values < 0).any()
        ]

    def _scans(self, edges: list[np.ndarray]) -> np.ndarray:
        shares = self.arithmetic.array(np.linspace(0, 1, _ARC_SCAN))
        return edges[0][:, None] + (edges[-1] - edges[0])[:, None] * shares

    def _value(self, formula: Any, lengths: np.ndarray, angles: np.ndarray) -> np.ndarray:
        return self.link.value(formula, self.arithmetic, self._on_arc(lengths, angles))

    def _gain_slope(self, lengths: np.ndarray, angles: np.ndarray) -> np.ndarray:
        # Straight overhead a formula may be 0 / 0.
        inside = self.arithmetic.Min(self.arithmetic.Max(angles, 1e-3), math.pi / 2 - 1e-3)
        return slope(self.arithmetic, partial(self._value, self.link.gain, lengths), inside)

    def _roots(self, function: Any, lengths: np.ndarray, edges: list[np.ndarray]) -> np.ndarray:
        """A row of the function's crossings on each arc, filled up with nan."""
        angles, rows = sign_changes(
            self.arithmetic, lambda x, rows: function(lengths[rows], x), self._scans(edges)
        )
        order = np.arange(len(rows)) - np.searchsorted(rows, rows)
        table = self.arithmetic.zeros(len(lengths), order.max(initial=-1) + 1) + math.nan
        table[rows, order] = angles
        return table

    def spots(self, piece: int, lengths: np.ndarray, finer: float) -> tuple[Place, np.ndarray]:
        arithmetic, edges = self.arithmetic, self._clipped_edges(lengths)
        roots = [column for f in self._functions for column in self._roots(f, lengths, edges).T]
        ends = np.sort(np.stack([*edges, *(arithmetic.where(x > 0, x, edges[0]) for x in roots)], axis=1))
        low, widths, lengths = ends[:, :-1], arithmetic.centre(np.diff(ends)), lengths[:, None]
        middles = low + widths / 2
        inside = (widths > 0) & (self._density_on_arc(lengths, middles) > 0)
        low, widths = (part[:, inside.any(axis=0)] for part in (low, arithmetic.where(inside, widths, 0)))
        unit = UnitRule(self.rule, self.features, finer=finer)
        angles = (low[:, :, None] + widths[:, :, None] * unit.nodes).reshape(len(lengths), -1)
        weights = (widths[:, :, None] * unit.weights).reshape(len(lengths), -1)
        return self._on_arc(lengths, angles), self._density_on_arc(lengths, angles) * weights

    def _density_on_arc(self, lengths: np.ndarray, angles: np.ndarray) -> np.ndarray:
        level, height = lengths * self.arithmetic.cos(angles), lengths * self.arithmetic.sin(angles)
        return self.arithmetic.centre(lengths * self.density(abs(level), height))

    def cuts(self) -> list[list[Switch]]:
        def on_edges(function: Any, lengths: np.ndarray) -> np.ndarray:
            return function(lengths[:, None], np.stack(self._clipped_edges(lengths), axis=1))

        def on_roots(function: Any, other: Any, lengths: np.ndarray) -> np.ndarray:
            return function(lengths[:, None], self._roots(other, lengths, self._clipped_edges(lengths)))

        functions = self._functions
        return [
            [partial(on_edges, f) for f in functions],
            [partial(on_roots, *pair) for pair in permutations(functions, 2)],
        ]


def slope(arithmetic: Any, function: Callable[[np.ndarray], np.ndarray], points: np.ndarray) -> np.ndarray:
    """A central difference, which is 0 where it would be rounding."""
    step = arithmetic.number(2) ** -(arithmetic.bits // 3)
    before, after = function(points - step), function(points + step)
    change = arithmetic.centre(after - before)
    return arithmetic.where(abs(change) > abs(after) * step**3 * 2**6, change, 0)


def _leg_density(rule: Rule, leg: Leg, lengths: np.ndarray) -> np.ndarray:
    total, lengths = rule.arithmetic.zeros(*lengths.shape), rule.arithmetic.centre(lengths)
    for piece in leg.pieces:
        inside = (lengths >= piece.low) & (lengths <= piece.high)
        total[inside] = piece.density(lengths[inside])
    return total


class _RandomHeight(_Arcs):
    """A height that is independent of the level position."""

    def __init__(self, scenario: Scenario, part: Region, rule: Rule, link: Link) -> None:
        super().__init__(scenario, part, rule, link)
        self.level, self.upright = legs_of(scenario, part, rule)
        self.features = max(self.level.features, self.upright.features)

    def edges(self, lengths: np.ndarray) -> list[np.ndarray]:
        arithmetic = self.arithmetic
        level = [arithmetic.acos(end / lengths) for end in self.level.ends[::-1]]
        upright = [arithmetic.asin(end / lengths) for end in self.upright.ends]
        low, high = arithmetic.Max(level[0], upright[0]), arithmetic.Min(level[-1], upright[-1])
        return [low, *level[1:-1], *upright[1:-1], high]

    def density(self, level: np.ndarray, height: np.ndarray) -> np.ndarray:
        return _leg_density(self.rule, self.level, level) * _leg_density(self.rule, self.upright, height)


class _Tube(_Arcs):
    """A cylinder. At each height it is a rectangle, in which the level leg sweeps an angle."""

    def __init__(self, scenario: Scenario, part: Region, rule: Rule, link: Link) -> None:
        super().__init__(scenario, part, rule, link)
        (length, (along,)), (circle, (across, _)) = part.seen_from(scenario.receiver)
        if not isinstance(length, Uniform) or not isinstance(circle, Round):
            raise ValueError("states or an antenna need an upright Round to be drawn out along a Uniform")
        given = (
            length.low - along,
            length.high - along,
            circle.centre[0] - across,
            circle.centre[1],
            circle.radius,
        )
        self.rear, self.front, self.across, self.up, self.radius = (
            self.arithmetic.number(value / link.unit) for value in given
        )

    def edges(self, lengths: np.ndarray) -> list[np.ndarray]:
        arithmetic, heights, angles = self.arithmetic, [], []
        offset = arithmetic.sqrt(self.across**2 + self.up**2)
        bearing = arithmetic.atan2(self.up, self.across)
        for along in (0, self.rear, self.front):
            # The sphere of radius r cuts the cross-section there in a circle, which meets the tube's wall.
            radius = arithmetic.sqrt(lengths**2 - along**2) + arithmetic.number(2) ** -arithmetic.bits
            turn = arithmetic.acos((radius**2 + offset**2 - self.radius**2) / (2 * radius * offset))
            heights += [radius * arithmetic.sin(bearing + side * turn) for side in (-1, 1)]
            angles.append(arithmetic.acos(abs(along) / lengths))
        low, *inner, high = (
            arithmetic.asin(abs(height) / lengths)
            for height in (self.up - self.radius, *heights, self.up + self.radius)
        )
        return [low, *inner, *angles, high]

    def density(self, level: np.ndarray, height: np.ndarray) -> np.ndarray:
        arithmetic, angle = self.arithmetic, 0 * level
        half_width = arithmetic.sqrt((self.radius + self.up - height) * (self.radius - self.up + height))
        for (front, x), (far, side) in product(((-1, self.rear), (1, self.front)), ((-1, -1), (1, 1))):
            # The arc inside the rectangle from the receiver to this corner, counted with its sign
            y = arithmetic.centre(self.across + side * half_width)
            arc = arithmetic.Max(arithmetic.asin(abs(y) / level) - arithmetic.acos(abs(x) / level), 0)
            angle = angle + arithmetic.where((y > 0) == (front * far * x > 0), arc, -arc)
        return level * angle / ((self.front - self.rear) * arithmetic.constant_pi() * self.radius**2)


def section_of(scenario: Scenario, part: Region, rule: Rule, link: Link) -> Section:
    """The simplest section that serves this state's formulas."""
    *level, (upright, _) = part.seen_from(scenario.receiver)
    if is_radial(*link.formulas):
        return _Points(scenario, part, rule, link, None)
    if height_range(part)[0] < 0:
        raise ValueError("states or an antenna need a region that lies above the ground")
    if isinstance(upright, Fraction):
        return _Points(scenario, part, rule, link, upright / link.unit)
    if isinstance(upright, Round):
        return _Tube(scenario, part, rule, link)
    if any(isinstance(factor, Uniform | Normal | Round) for factor, _ in level):
        return _RandomHeight(scenario, part, rule, link)
    return _Points(scenario, part, rule, link, None)
