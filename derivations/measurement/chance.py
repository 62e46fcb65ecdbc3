"""The gap that chance alone leaves. Flights are drawn from the fit, with its correlation, and each is then
fitted and replayed as the real one was.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from derivations.measurement.corridor import Corridor
from derivations.measurement.estimates import Channel, Points, fading_length, held
from derivations.measurement.flight import Flight
from derivations.measurement.laws import LAWS, TO_DB
from derivations.measurement.placements import Placements, affordable
from derivations.measurement.ranking import RANKINGS
from derivations.measurement.survey import Survey
from derivations.measurement.synthetic import smooth_normal
from derivations.model.scenario import Scenario
from derivations.progress import Progress

FLIGHTS, _PILOTS = 100, 15
_MOST_SAMPLES, _FEWEST_SAMPLES = 50_000, 50


@dataclass(frozen=True, eq=False)
class Chance:
    """For each ranking, the largest gap on each simulated flight."""

    gaps: dict[str, np.ndarray]
    #: The placements on each flight. Their sampling error, about 1.2 / sqrt(trials), is part of the gaps.
    trials: int
    #: On each flight, how far the law that it was drawn with is behind the likeliest, in nats a point.
    behind: np.ndarray

    def range(self, ranking: str) -> tuple[float, float]:
        """Where nine gaps in ten lie."""
        low, high = np.quantile(self.gaps[ranking], [0.05, 0.95])
        return float(low), float(high)

    def share_as_large(self, ranking: str, gap: float) -> float:
        """The share of the flights whose gap is at least this one."""
        return float((self.gaps[ranking] >= gap).mean())

    def summary(self, observed: dict[str, float]) -> dict[str, Any]:
        return {
            "flights": FLIGHTS,
            "trials": self.trials,
            "range": {name: [round(end, 3) for end in self.range(name)] for name in self.gaps},
            "share_as_large": {name: self.share_as_large(name, observed[name]) for name in self.gaps},
            "behind_likeliest": round(float(np.quantile(self.behind, 0.95)), 3),
        }


class Simulator:
    """Draws synthetic logs on these lines, with one sample for each independent value of the fading."""

    def __init__(
        self, corridors: list[Corridor], channel: Channel, correlation_length: float, rng: np.random.Generator
    ) -> None:
        self._corridors, self._channel, self._rng = corridors, channel, rng
        flown = sum(corridor.leg.length for corridor in corridors)
        self._spacing = max(fading_length(corridors[0]), flown / _MOST_SAMPLES)
        # The integral of exp(-(x / l)^2) is l sqrt(pi).
        self._scale = correlation_length / math.sqrt(math.pi)
        # A short leg understates the spread and the correlation of its shadowing. So move both until
        # simulated legs show as much as this one does.
        for _ in range(2):
            seen = np.median([self._pilot() for _ in range(_PILOTS)], axis=0)
            longer, wider = np.clip([correlation_length, channel.shape] / seen, 2 / 3, 3 / 2)
            shape = held(self._channel.shape * wider, LAWS[channel.shadowing].allowed)
            self._scale, self._channel = self._scale * longer, channel._replace(shape=shape)

    def _pilot(self) -> tuple[float, float]:
        """The correlation length and the shape that one simulated flight shows."""
        points = Points.along(self.flight())
        fitted = points.channel(self._channel.shadowing, None)
        return points.correlation_length(fitted.alpha), fitted.shape

    def flight(self) -> list[Corridor]:
        return list(map(self._flown, self._corridors))

    def _flown(self, model: Corridor) -> Corridor:
        leg, channel, rng = model.leg, self._channel, self._rng
        x = np.linspace(*leg.ends, max(round(leg.length / self._spacing), _FEWEST_SAMPLES))
        normal = smooth_normal(rng, len(x), self._scale / (x[1] - x[0]))
        log_power = LAWS[channel.shadowing].from_normal(channel.shape, normal)
        log_power += np.log(rng.standard_gamma(channel.m, len(x))) - channel.alpha * np.log(
            np.hypot(x, leg.distance)
        )
        flight = Flight(
            "synthetic", "synthetic", x, 0 * x + leg.across, 0 * x + leg.height, log_power * TO_DB, x
        )
        straight = replace(leg, start=0, stop=len(x), direction=(1.0, 0.0))
        return Corridor(flight, straight, model.window, span=(model.low, model.high))


def gaps_by_chance(survey: Survey, placement: Scenario, trials: int, seed: int) -> Chance:
    fit, chosen, rng = survey.fit, survey.corridor, np.random.default_rng([seed, 1])
    others = [corridor for corridor in survey.fitted if corridor.leg != chosen.leg]
    simulator, trials = (
        Simulator([chosen, *others], fit.channel, fit.correlation_length, rng),
        affordable(trials, placement),
    )
    placements, gaps, behind = Placements(simulator.flight()[0], placement, trials, rng), [], []
    for _ in Progress("chance").track(range(FLIGHTS), "flights"):
        corridors = simulator.flight()
        points = Points.along(corridors)
        channel = points.channel(fit.channel.shadowing, fit.fixed_alpha)
        gaps.append(abs(placements.replayed(corridors[0]) - placements.modelled(channel)).max(axis=1))
        likelihoods = points.likelihoods(channel.alpha)
        behind.append(max(likelihoods.values()) - likelihoods[channel.shadowing])
    return Chance(dict(zip(RANKINGS, np.transpose(gaps), strict=True)), trials, np.array(behind))
