"""A seeded random sample of the scenarios that people ask about. Run alone, it lists the slowest."""

import math
import random
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from derivations import coverage, make_scenario, outage

THRESHOLDS = np.arange(-20, 21, 2)
SIZE = 120


def _parameters(rng: random.Random) -> dict[str, Any]:
    def between(low: float, high: float) -> float:
        return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")

    extent, region = 100 * between(1, 50), rng.choice(["line", "disc", "cylinder"])
    chosen = {
        "process": rng.choice(["bpp", "hppp"]),
        "n": round(between(2, 100)),
        "region": region,
        "radius" if region == "disc" else "half_length": extent,
        "alpha": between(2, 4),
        "q": math.inf if rng.random() < 0.15 else between(1.1, 10),
        "m": rng.choices([between(0.5, 10), round(between(1, 10)), math.inf], [45, 40, 15])[0],
        "association": rng.choice(["max-power", "nearest"]),
    }
    if region != "cylinder" and rng.random() < 0.4:
        chosen |= {"height_law": rng.choice(["uniform", "normal"]), "spread": between(5, 30)}
    if rng.random() < 0.4:
        chosen |= {"along": round(rng.uniform(0, extent)), "across": round(rng.uniform(0, 200))}
    return chosen | ({"noise_dbm": -94} if rng.random() < 0.25 else {})


def sample(size: int = SIZE, seed: int = 1) -> Iterator[tuple[Callable[..., Any], dict[str, Any]]]:
    """Pairs of a function and flat parameters. No fading with no shadowing is not served, and left out."""
    rng = random.Random(seed)
    while size:
        chosen, function = _parameters(rng), rng.choice([coverage, outage])
        if not chosen["q"] == chosen["m"] == math.inf:
            size -= 1
            yield function, chosen


def timed(size: int = SIZE, seed: int = 1) -> list[tuple[float, str]]:
    """The seconds that each curve takes, and its call, the quickest first."""
    times = []
    for function, chosen in sample(size, seed):
        start = time.perf_counter()
        function(make_scenario(**chosen), THRESHOLDS)
        times.append((time.perf_counter() - start, f"{function.__name__} {chosen}"))
    return sorted(times)


if __name__ == "__main__":
    for seconds, call in timed(*map(int, sys.argv[1:]))[-10:]:
        print(f"{seconds:.2f} s: {call}")
