"""A leg as a corridor: its samples in order along the line, each standing for the stretch nearest to it."""

import numpy as np

from derivations.measurement.flight import Flight
from derivations.measurement.legs import Leg

# A leg whose shorter side is under this share of its length is used whole, with the receiver off-centre.
_ONE_SIDED = 0.1
# A gap is reported if it is this share of the corridor, and several times the usual spacing.
_GAP = 0.01


class Corridor:
    """Sample i covers edges[i] to edges[i + 1], so hovering and uneven speed give no place extra weight."""

    def __init__(
        self,
        flight: Flight,
        leg: Leg,
        window: float,
        half_length: float | None = None,
        whole: bool = False,
        span: tuple[float, float] | None = None,
    ) -> None:
        self.leg, self.window = leg, window
        self.warnings: list[str] = []
        part, (east, north) = slice(leg.start, leg.stop), leg.direction
        along = leg.along(flight)
        order = np.argsort(along, kind="stable")
        self.along, self.power_db, self.heights = (
            along[order],
            flight.power_db[part][order],
            flight.z[part][order],
        )
        #: The distance from the receiver to the UAV's line of flight, at each sample.
        self.clearance = np.hypot(flight.y[part] * east - flight.x[part] * north, flight.z[part])[order]
        if not leg.length > 0:
            raise ValueError("the UAV does not move in the chosen rows")
        self.edges = self._edges()
        self.low, self.high = span or self._span(half_length, whole)
        self.weights = np.diff(np.clip(self.edges, self.low, self.high)) / (self.high - self.low)
        self.recorded = 10 ** ((self.power_db - self.power_db.max()) / 10)
        self.local_mean = self._local_mean()
        self._warn_of_gaps()

    def _edges(self) -> np.ndarray:
        # Rows that share a position, as between two GPS fixes, share its stretch equally.
        firsts = np.flatnonzero(np.diff(self.along, prepend=-np.inf))
        places = self.along[firsts]
        bounds = np.concatenate([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
        return np.interp(np.arange(len(self.along) + 1), np.append(firsts, len(self.along)), bounds)

    def _span(self, half_length: float | None, whole: bool) -> tuple[float, float]:
        leg, (start, end) = self.leg, self.leg.ends
        if leg.across > 0.25 * leg.height:
            self.warnings.append(
                f"the leg passes {leg.across:.0f} m to one side of the receiver; the model is given that"
                " offset"
            )
        if half_length is not None:
            if whole or half_length > leg.half_length * 1.01:
                raise ValueError(
                    f"half_length must be at most {leg.half_length:.1f} m, the leg's reach to both sides of"
                    f" the receiver, and does not combine with whole_leg; got {half_length:g}"
                )
            return max(-half_length, start), min(half_length, end)
        if leg.half_length < _ONE_SIDED * leg.length:
            self.warnings.append(
                f"the leg lies to one side of the receiver, from {start:.0f} to {end:.0f} m; "
                "all of it is used, and the model's receiver is off-centre"
            )
            return start, end
        if not whole and 2 * leg.half_length < 0.9 * leg.length:
            self.warnings.append(
                f"the leg reaches farther to one side of the receiver, from {start:.0f} to {end:.0f} m; "
                f"only ±{leg.half_length:.0f} m is used, unless you give --whole-leg"
            )
        return (start, end) if whole else (-leg.half_length, leg.half_length)

    def _local_mean(self) -> np.ndarray:
        """The mean linear power over the window about each sample, by distance."""
        low, high = (
            np.clip(self.along + side * self.window / 2, self.edges[0], self.edges[-1]) for side in (-1, 1)
        )
        # Summing towards the strongest stretch from both ends keeps the weak ends free of its rounding error.
        areas = self.recorded * np.diff(self.edges)
        rising = np.concatenate([[0], np.cumsum(areas)])
        falling = np.concatenate([-np.cumsum(areas[::-1])[::-1], [0]])
        sums = [
            np.interp(high, self.edges, total) - np.interp(low, self.edges, total)
            for total in (rising, falling)
        ]
        return np.maximum(
            np.where(self.along < self.along[areas.argmax()], *sums) / (high - low), self.recorded.min()
        )

    def _warn_of_gaps(self) -> None:
        steps = np.diff(np.clip(self.along, self.low, self.high))
        usual = float(np.median(steps[steps > 0]))
        gaps = steps[steps > max(_GAP * (self.high - self.low), 5 * usual)]
        if len(gaps):
            self.warnings.append(
                f"{len(gaps)} gap(s) in the samples, the longest {gaps.max():.0f} m, cover"
                f" {gaps.sum() / (self.high - self.low):.0%} of the corridor; the nearest sample stands in"
                " there"
            )
        if np.count_nonzero(self.weights) * self.window < 5 * (self.high - self.low):
            self.warnings.append(
                f"a window of {self.window:g} m holds fewer than 5 samples, too few to tell fading from"
                " shadowing; see --window"
            )

    def inside(self, flight: Flight) -> np.ndarray:
        """Which of the leg's samples, in flying order, lie in the corridor."""
        along = self.leg.along(flight)
        return (self.low <= along) & (along <= self.high)

    def sample_at(self, positions: np.ndarray) -> np.ndarray:
        """The index of the sample that stands for each position."""
        return np.clip(np.searchsorted(self.edges, positions, side="right") - 1, 0, len(self.along) - 1)

    def evenly(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """So many evenly spaced positions, and their samples."""
        positions = self.low + (np.arange(count) + 0.5) / count * (self.high - self.low)
        return positions, self.sample_at(positions)
