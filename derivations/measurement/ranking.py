"""The paper's experiment: place UAVs at random on the flown corridor, and read their powers from the log."""

from typing import NamedTuple

import numpy as np

from derivations.measurement.corridor import Corridor
from derivations.model.scenario import BPP, HPPP
from derivations.progress import Progress
from derivations.simulation.networks import draw_counts

#: Who serves: the largest recorded power (the paper), the largest local mean (the model), or the nearest.
RANKINGS = ("recorded", "local-mean", "nearest")
_BLOCK_UAVS = 2**19


class Trials(NamedTuple):
    """For each ranking, one entry a trial."""

    sir_db: dict[str, np.ndarray]
    serving_distance: dict[str, np.ndarray]


def run_trials(corridor: Corridor, process: BPP | HPPP, mean: float, trials: int, seed: int) -> Trials:
    rng = np.random.default_rng(seed)
    counts = draw_counts(process, mean, rng, trials)
    result = Trials(*({ranking: np.empty(trials, np.float32) for ranking in RANKINGS} for _ in range(2)))
    blocks = []
    for count in np.unique(counts).tolist():
        members = np.flatnonzero(counts == count)
        blocks += [
            (count, chosen) for chosen in np.array_split(members, -(-len(members) * count // _BLOCK_UAVS))
        ]
    for count, chosen in Progress("replay").track(blocks, "blocks"):
        positions = rng.uniform(corridor.low, corridor.high, (len(chosen), count))
        samples, trial = corridor.sample_at(positions), np.arange(len(chosen))
        powers, distances = corridor.recorded[samples], np.hypot(positions, corridor.leg.distance)
        for ranking, merit in zip(RANKINGS, (powers, corridor.local_mean[samples], -distances), strict=True):
            serving = merit.argmax(axis=1)
            interference = np.where(np.arange(count) == serving[:, None], 0, powers).sum(axis=1)
            with np.errstate(divide="ignore"):
                result.sir_db[ranking][chosen] = 10 * np.log10(powers[trial, serving] / interference)
            result.serving_distance[ranking][chosen] = distances[trial, serving]
    return result
