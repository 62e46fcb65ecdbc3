"""Measure the speed targets side by side, and print them as a Markdown table. Run it on an idle machine."""

import itertools
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from fractions import Fraction

os.environ["UAV_CORRIDOR_PROGRESS"] = "0"

import baselines
import numpy as np

from derivations import coverage, make_scenario, simulate
from derivations.model.scenario import Scenario
from derivations.plotting.explorer import Explorer

THRESHOLDS = np.arange(-20, 21)
NETWORKS = 10**7
_serial = itertools.count(1)

PEAK_MEMORY = f"""
import resource, sys
from derivations import Scenario, simulate
simulate(Scenario(), {NETWORKS}).coverage(-3)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def unseen(**parameters: object) -> Scenario:
    """The paper's defaults, nudged so that no cache can answer."""
    nudge = 1 + Fraction(next(_serial), 10**5)
    extent = "radius" if parameters.get("region") == "disc" else "half_length"
    return make_scenario(**{extent: 500 * nudge}, alpha=Fraction(11, 5) * nudge, q=2 * nudge, **parameters)


SLOW_CORNERS = {
    "100 digits at the defaults": lambda: coverage(unseen(), digits=100),
    "100 digits with q = 0.3": lambda: coverage(make_scenario(q=0.3), digits=100),
    "30 digits with m = 1.5": lambda: coverage(unseen(m=1.5), digits=30),
    "30 digits with the nearest UAV": lambda: coverage(unseen(association="nearest"), digits=30),
    "30 digits of Proposition 1": lambda: coverage(unseen(), digits=30, method="dominant-plus-mean"),
    "30 digits of the cylinder": lambda: coverage(unseen(region="cylinder"), digits=30),
    "41 thresholds without fading": lambda: coverage(unseen(m="inf"), THRESHOLDS),
}


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def row(work: str, ours: float, yardstick: str, theirs: float, ratio: float, target: str, met: bool) -> bool:
    def timed(value: float) -> str:
        return f"{value * 1000:.3g} ms" if value < 1 else f"{value:.3g} s"

    size = f"{ratio:,.0f}" if ratio > 100 else f"{ratio:.2g}"
    print(
        f"| {work} | {timed(ours)} | {yardstick}: {timed(theirs)} | {size} | {target} |"
        f" {'met' if met else 'MISSED'} |",
        flush=True,
    )
    return met


def faster(work: str, ours: float, yardstick: str, theirs: float, factor: float) -> bool:
    return row(
        work,
        ours,
        yardstick,
        theirs,
        theirs / ours,
        f"{factor:,g} times as fast, or more",
        theirs / ours >= factor,
    )


def within(work: str, ours: float, yardstick: str, theirs: float, factor: float) -> bool:
    return row(
        work,
        ours,
        yardstick,
        theirs,
        ours / theirs,
        f"{factor:.2g} times as long, or less",
        ours / theirs <= factor,
    )


def command(*arguments: str) -> str:
    return subprocess.run(arguments, check=True, capture_output=True, text=True).stdout


def main() -> int:
    # First, since a child process starts out with its parent's peak.
    megabytes = float(command(sys.executable, "-c", PEAK_MEMORY))
    # Imports and lambdify are paid once a process, and are reported apart.
    first_call = seconds(lambda: coverage(unseen(), THRESHOLDS))
    coverage(unseen(), -3, digits=10)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | time | against | ratio | target | |\n|:--|--:|:--|--:|:--|:--|")

    found: list[float] = []
    baseline_curve = seconds(
        lambda: found.extend(baselines.nested_quad(float(theta)) for theta in THRESHOLDS)
    )
    baseline = seconds(lambda: baselines.nested_quad(-3), 3)
    curve = seconds(lambda: coverage(unseen(), THRESHOLDS), 21)
    thirty = seconds(lambda: coverage(unseen(), -3, digits=30), 9)
    further = (seconds(lambda: coverage(unseen(), THRESHOLDS, digits=30), 3) - thirty) / (len(THRESHOLDS) - 1)
    met = [
        faster("41 thresholds in floats", curve, "baseline's 41 values", baseline_curve, 3000),
        within("one value at 30 digits", thirty, "baseline's one value", baseline, 1),
        within("each further threshold at 30 digits", further, "the first", thirty, 1 / 3),
        within(
            "one value at 50 digits",
            seconds(lambda: coverage(unseen(), -3, digits=50), 5),
            "30 digits",
            thirty,
            5,
        ),
        within(
            "N = 10^4, 41 thresholds in floats",
            seconds(lambda: coverage(unseen(n=10**4), THRESHOLDS), 21),
            "N = 10",
            curve,
            3,
        ),
        within(
            "N = 10^4 at 30 digits",
            seconds(lambda: coverage(unseen(n=10**4), -3, digits=30), 5),
            "N = 10",
            thirty,
            3,
        ),
    ]
    extensions = {
        "disc": {"region": "disc"},
        "uniform height": {"height_law": "uniform", "spread": 20},
        "normal height": {"height_law": "normal", "spread": 15},
        "cylinder": {"region": "cylinder"},
        "receiver off centre": {"along": 300, "across": 80},
        "noise": {"noise_dbm": -55},
        "nearest UAV": {"association": "nearest"},
        "nearest, cylinder, off centre, noise, HPPP": {
            "association": "nearest",
            "region": "cylinder",
            "along": 300,
            "across": 80,
            "noise_dbm": -55,
            "process": "hppp",
        },
    }
    for name, parameters in extensions.items():
        ours = seconds(lambda parameters=parameters: coverage(unseen(**parameters), THRESHOLDS), 3)
        met.append(within(f"41 thresholds: {name}", ours, "baseline's one value", baseline, 1))

    plain = seconds(lambda: baselines.plain_monte_carlo(NETWORKS, -3, seed=1))
    shares = {}
    for name, workers in (("all cores", None), ("one core", 1)):
        ours = seconds(
            lambda workers=workers: shares.update(
                {workers: simulate(Scenario(), NETWORKS, workers=workers).coverage(-3)}
            ),
            3,
        )
        met.append(faster(f"10^7 networks, {name}", ours, "plain NumPy", plain, 2))

    literal, timed, needed = baselines.literal_lambdify_seconds(-3, cap_seconds=10)
    print(
        f"\n- The simulation peaks at {megabytes:.0f} MB (target: 500), and the number of workers"
        f" {'changes nothing' if shares[1] == shares[None] else 'CHANGES THE RESULT'}."
    )
    print(
        f"- The literal `lambdify` would take {literal:,.0f} s for one value, extrapolated from {timed} of"
        f" {needed} outer nodes."
    )
    print(
        f"- The baseline is within {np.abs(found - coverage(Scenario(), THRESHOLDS)).max():.0e} of `coverage`"
        " on the 41 thresholds."
    )
    for name, work in SLOW_CORNERS.items():
        print(f"- {name}: {seconds(work):.1f} s.", flush=True)
    explorer, counts = Explorer(), itertools.count(11)
    redraw = seconds(lambda: setattr(explorer.sliders["n"], "value", next(counts)), 21)
    print(f"- A slider of the explorer redraws in {1000 * redraw:.0f} ms.")
    print(f"- The first call in a process takes {first_call:.2f} s, for lambdifying the kernels.")
    return 0 if all(met) and megabytes < 500 and shares[1] == shares[None] else 1


if __name__ == "__main__":
    sys.exit(main())
