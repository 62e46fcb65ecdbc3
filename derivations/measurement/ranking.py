"""The paper's experiment: place UAVs at random on the flown corridor, and read their powers from the log."""

from collections.abc import Iterator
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


def served(
    powers: np.ndarray, local_means: np.ndarray, distances: np.ndarray
) -> Iterator[tuple[str, tuple[np.ndarray, np.ndarray]]]:
    """For each ranking, the SIR in dB and the server's column, in networks that are rows of UAVs."""
    for ranking, merit in zip(RANKINGS, (powers, local_means, -distances), strict=True):
        serving, others = merit.argmax(axis=1), powers.copy()
        signal, others[np.arange(len(powers)), serving] = powers[np.arange(len(powers)), serving], 0
        with np.errstate(divide="ignore"):
            sir_db = 10 * np.log10(signal / others.sum(axis=1))
        yield ranking, (sir_db, serving)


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
        samples, distances = corridor.sample_at(positions), np.hypot(positions, corridor.leg.distance)
        for ranking, (sir_db, serving) in served(
            corridor.recorded[samples], corridor.local_mean[samples], distances
        ):
            result.sir_db[ranking][chosen] = sir_db
            result.serving_distance[ranking][chosen] = distances[np.arange(len(chosen)), serving]
    return result
