"""Predict each long leg from a fit to the others. Only its geometry is taken from the leg itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from derivations.measurement.chance import Simulator
from derivations.measurement.corridor import Corridor
from derivations.measurement.estimates import Channel, Points
from derivations.measurement.laws import LAWS
from derivations.measurement.placements import Placements, affordable
from derivations.measurement.ranking import RANKINGS
from derivations.measurement.survey import Survey
from derivations.model.scenario import Scenario
from derivations.progress import Progress

#: A long leg is at least this share of the longest.
_LONG = 0.5
_MOST_UAVS = 10**6
#: The flights that are simulated under each law's fit, and the most legs that are predicted on each.
CHANCE_FLIGHTS, _CHANCE_LEGS = 19, 25


@dataclass(frozen=True, eq=False)
class Validation:
    #: The long legs' numbers in the list of legs, from 1.
    legs: list[int]
    #: For each law, the channel that predicted each leg.
    channels: dict[str, list[Channel]]
    #: For each law and ranking, the largest gap in coverage on each leg.
    gaps: dict[str, dict[str, np.ndarray]]
    #: The least and the greatest median gap on flights that were simulated under each law's fit. If the law
    #: is right, the real one lies between them nine times in ten.
    by_chance: dict[str, dict[str, tuple[float, float]]]

    @property
    def median_gap(self) -> dict[str, dict[str, float]]:
        """For each law and ranking, the median over the legs."""
        return {law: {name: float(np.median(gaps[name])) for name in gaps} for law, gaps in self.gaps.items()}

    def summary(self) -> dict[str, Any]:
        rounded = {
            law: {name: round(gaps[name], 4) for name in gaps} for law, gaps in self.median_gap.items()
        }
        return {"legs": len(self.legs), "median_gap": rounded}


def _predicted(
    corridors: list[Corridor], placements: dict[int, Placements], law: str, alpha: float | None
) -> tuple[list[Channel], np.ndarray]:
    """For each leg that has placements: the fit to the others, and a row of its gaps."""
    points = Points.along(corridors)
    channels = [points.without(index).channel(law, alpha) for index in placements]
    gaps = [
        abs(networks.replayed(corridors[index]) - networks.modelled(channel)).max(axis=1)
        for (index, networks), channel in zip(placements.items(), channels, strict=True)
    ]
    return channels, np.array(gaps)


def validate_legs(survey: Survey, placement: Scenario, trials: int, seed: int) -> Validation:
    corridors, alpha, rng = survey.whole_legs, survey.fit.fixed_alpha, np.random.default_rng([seed, 2])
    if len(corridors) < 2:
        raise ValueError("validate needs a flight with two well-sampled legs or more, and this one has fewer")
    longest = max(corridor.leg.length for corridor in corridors)
    long = [index for index, corridor in enumerate(corridors) if corridor.leg.length >= _LONG * longest]

    def placed(legs: list[Corridor], chosen: list[int], count: int) -> dict[int, Placements]:
        return {index: Placements(legs[index], placement, count, rng) for index in chosen}

    real = placed(
        corridors, long, affordable(trials, placement, min(_MOST_UAVS, 20 * _MOST_UAVS // len(long)))
    )
    result = Validation([survey.legs.index(corridors[index].leg) + 1 for index in long], {}, {}, {})
    for law in Progress("validate").track(list(LAWS), "laws"):
        result.channels[law], gaps = _predicted(corridors, real, law, alpha)
        result.gaps[law] = dict(zip(RANKINGS, gaps.T, strict=True))
        channel = Points.along(corridors).channel(law, alpha)
        simulator = Simulator(corridors, channel, survey.flight_fit.correlation_length, rng)
        synthetic = placed(simulator.flight(), long[:_CHANCE_LEGS], affordable(trials, placement))
        flights = (simulator.flight() for _ in range(CHANCE_FLIGHTS))
        medians = np.array(
            [np.median(_predicted(legs, synthetic, law, alpha)[1], axis=0) for legs in flights]
        )
        result.by_chance[law] = {
            name: (round(float(column.min()), 3), round(float(column.max()), 3))
            for name, column in zip(RANKINGS, medians.T, strict=True)
        }
    return result
