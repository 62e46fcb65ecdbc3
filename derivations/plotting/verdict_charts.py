"""The figure of `uav-corridor replay --validate`, with its caption."""

import numpy as np

from derivations.measurement.experiment import Replay
from derivations.measurement.validation import CHANCE_FLIGHTS
from derivations.plotting.chart import Chart
from derivations.plotting.flight_charts import RANKED_BY, banner


def validation_chart(result: Replay) -> tuple[Chart, str]:
    """For each ranking and law: each unseen leg's gap, their median, and the median by chance."""
    if (found := result.validation) is None:
        raise ValueError("this replay has no validation to draw; give it validate=True")
    flight, laws = result.survey.flight, list(found.gaps)
    chart = Chart(3, height=2.8, banner=f"{banner(flight)}. Each leg predicted from the others")
    highest = max(gaps.max() for by_ranking in found.gaps.values() for gaps in by_ranking.values())
    places, aside = np.arange(len(laws)), np.linspace(-0.2, 0.2, len(found.legs)) * (len(found.legs) > 1)
    for ranking, title in RANKED_BY.items():
        panel = chart.panel("Shadowing", "Largest gap in coverage", title, ylim=(0, max(1.08 * highest, 0.3)))
        low, high = np.transpose([found.by_chance[law][ranking] for law in laws])
        panel.ranges("Median by chance", places, low, high, width=0.7)
        gaps = np.ravel([found.gaps[law][ranking] for law in laws])
        panel.points(
            "One leg", np.add.outer(places, aside).ravel(), gaps, flight.kind, marker="o", markersize=3
        )
        medians = [found.median_gap[law][ranking] for law in laws]
        panel.points("Median", places, medians, flight.kind, color="black", marker="_", markersize=24)
        panel.axes.set_xticks(places, [law.replace("-", "-\n") for law in laws])
    recorded = ", ".join(f"{found.median_gap[law]['recorded']:.3f} ({law})" for law in laws)
    return chart, (
        f"Each of {len(found.legs)} long leg(s), replayed in full against a fit to the other legs. Ranked"
        f" by recorded power, the median gaps are {recorded}. Bars span the medians on {CHANCE_FLIGHTS}"
        " flights simulated under each law's fit."
    )
