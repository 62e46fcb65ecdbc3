"""Seeded Monte Carlo in blocks, with confidence intervals."""

import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from statistics import NormalDist
from typing import Any, overload

import numpy as np

from derivations.model import limits
from derivations.model.scenario import Scenario, require_scenario
from derivations.model.values import Number, Numbers
from derivations.progress import Progress
from derivations.simulation.networks import Outcomes, draw_networks

# Runs up to this size are kept (120 MB in single precision). Longer ones are drawn again for each question.
KEPT_TRIALS = 10**7


def wilson_interval(successes: Any, trials: int, confidence: float) -> tuple[Any, Any]:
    """Wilson's interval for a proportion. Unlike the usual one, it has width at 0 and at 1."""
    square = NormalDist().inv_cdf((1 + confidence) / 2) ** 2
    centre = (successes + square / 2) / (trials + square)
    half = np.sqrt(square * (successes * (1 - successes / trials) + square / 4)) / (trials + square)
    return (
        np.where(successes == 0, 0.0, centre - half)[()],
        np.where(successes == trials, 1.0, centre + half)[()],
    )


def count_above(samples: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
    """How many samples exceed each threshold, compared in the samples' own precision."""
    return len(samples) - np.searchsorted(np.sort(samples), thresholds.astype(samples.dtype), side="right")


class Simulation:
    """Simulated networks. Each block has its own random stream, so the number of workers changes nothing."""

    def __init__(self, scenario: Scenario, trials: int, seed: int, workers: int) -> None:
        self.scenario, self.trials, self.seed, self._workers = scenario, trials, seed, workers
        self._block = int(min(2**18, max(2**22 // scenario.count, 256)))
        self._kept = list(self._draw()) if trials <= KEPT_TRIALS else None

    def __repr__(self) -> str:
        return f"<{self.trials:,} simulated networks, seed {self.seed}>"

    def _one_block(self, start: int) -> Outcomes:
        stream = np.random.SeedSequence(self.seed, spawn_key=(start // self._block,))
        rng = np.random.Generator(np.random.SFC64(stream))
        return draw_networks(self.scenario, rng, min(self._block, self.trials - start))

    def _draw(self) -> Iterator[Outcomes]:
        waiting: deque[Future[Outcomes]] = deque()
        with ThreadPoolExecutor(self._workers) as pool:
            for start in Progress("simulate").track(range(0, self.trials, self._block), "blocks"):
                waiting.append(pool.submit(self._one_block, start))
                if len(waiting) > self._workers:
                    yield waiting.popleft().result()
            yield from (future.result() for future in waiting)

    def _samples(self, name: str, kind: type = float) -> np.ndarray:
        if self._kept is None:
            raise ValueError(f"{name} is kept only for trials up to {KEPT_TRIALS:,}; got {self.trials:,}")
        return np.concatenate([getattr(block, name) for block in self._kept]).astype(kind)

    @property
    def sir_db(self) -> np.ndarray:
        """The SIR (or SINR) of each network in dB. It is inf if undisturbed, and -inf if nobody is heard."""
        return self._samples("sir_db")

    @property
    def serving_distance(self) -> np.ndarray:
        """The distance to the serving UAV in each network, in metres. It is nan if nobody is heard."""
        return self._samples("serving_distance")

    @property
    def serving_state(self) -> np.ndarray:
        """The index of the serving UAV's state in each network. It is -1 if nobody is heard."""
        return self._samples("serving_state", int)

    @property
    def nearest_distance(self) -> np.ndarray:
        """The distance to the nearest UAV in each network, in metres."""
        return self._samples("nearest_distance")

    def _covered(self, theta_db: Any) -> np.ndarray:
        thresholds = limits.THETA_DB.read_many("theta_db", theta_db)
        covered = np.zeros(thresholds.shape, dtype=np.int64)
        for block in self._kept or self._draw():
            covered += count_above(block.sir_db, thresholds)
        return covered

    @overload
    def coverage(self, theta_db: Numbers) -> np.ndarray: ...
    @overload
    def coverage(self, theta_db: Number = -3) -> float: ...
    def coverage(self, theta_db: Number | Numbers = -3) -> float | np.ndarray:
        """The share of networks whose SIR is above the threshold: a float, or an array for a sequence."""
        share = self._covered(theta_db) / self.trials
        return float(share) if share.ndim == 0 else share

    def interval(
        self, theta_db: Number | Numbers = -3, confidence: Number = 0.95
    ) -> tuple[float, float] | tuple[np.ndarray, np.ndarray]:
        """The (low, high) ends of Wilson's confidence interval for `coverage`."""
        level = float(limits.PROBABILITY.read("confidence", confidence))
        low, high = wilson_interval(self._covered(theta_db), self.trials, level)
        return (float(low), float(high)) if np.ndim(low) == 0 else (low, high)


def simulate(
    scenario: Scenario, trials: Number = 10**5, seed: Number = 1, *, workers: Number | None = None
) -> Simulation:
    """Simulate networks from the model alone, with no derived formula.

    Parameters
    ----------
    scenario
        The network.
    trials
        The number of networks, up to 10^12.
    seed
        A whole number. The result depends on it, and not on the workers.
    workers
        The number of threads; by default one a core, up to 8.

    Returns
    -------
    Simulation
        It has `coverage(theta_db)` and `interval(theta_db, confidence)`; and up to 10^7 trials the arrays
        `sir_db`, `serving_state`, and `serving_distance` and `nearest_distance` in metres.

    Raises
    ------
    ValueError
        If an argument is out of range, or a `Shadowing` has no `draw`.

    Examples
    --------
    >>> low, high = simulate(Scenario(), trials=10**5, seed=1).interval(theta_db=-3, confidence=0.999)
    >>> low < 0.50967 < high
    True
    """
    require_scenario(scenario)
    threads = min(os.cpu_count() or 1, 8) if workers is None else limits.WORKERS.read("workers", workers)
    return Simulation(scenario, limits.TRIALS.read("trials", trials), limits.SEED.read("seed", seed), threads)
