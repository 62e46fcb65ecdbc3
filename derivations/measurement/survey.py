"""Choose a leg of a flight, and fit the channel on it and on the whole flight."""

from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import numpy as np

from derivations.measurement.corridor import Corridor
from derivations.measurement.fitting import Fit, fit_channel
from derivations.measurement.flight import Flight
from derivations.measurement.laws import LAWS
from derivations.measurement.legs import Leg, best_leg, find_legs, is_well_sampled, leg_between
from derivations.measurement.reading import read_flight
from derivations.measurement.rows import FEWEST_SAMPLES
from derivations.measurement.synthetic import synthetic_flight
from derivations.model import limits
from derivations.model.flat import make_scenario
from derivations.model.scenario import Scenario
from derivations.model.values import Number, Range, read_choice, show

NO_SENSE = "this fit makes no physical sense"


@dataclass(frozen=True, eq=False)
class Survey:
    """A flight's legs, the corridor on the chosen one, and the fitted channel."""

    flight: Flight
    legs: list[Leg]
    corridor: Corridor
    #: The fit in use, which is one of the next two, and the corridors that it rests on.
    fit: Fit
    leg_fit: Fit
    flight_fit: Fit
    fitted: list[Corridor]
    #: Each well-sampled leg, in full.
    whole_legs: list[Corridor]
    warnings: list[str]

    @property
    def scenario(self) -> Scenario:
        """The fitted channel in the chosen corridor."""
        return self.fit.scenario

    @property
    def truth(self) -> Scenario | None:
        """For a synthetic flight, the channel that it was drawn from, in the same corridor."""
        truth = self.flight.truth
        return replace(self.scenario, shadowing=None, **truth) if truth else None


def _choose_leg(flight: Flight, legs: list[Leg], leg: Number | None, rows: Any) -> Leg:
    if rows is None:
        default = best_leg(legs)
        return default if leg is None else legs[Range(1, len(legs), whole=True).read("leg", leg) - 1]
    ends = Range(0, whole=True).read_many(
        "rows", rows.replace(":", "-").replace(",", "-").split("-") if isinstance(rows, str) else rows
    )
    if leg is not None or ends.shape != (2,):
        raise ValueError(f"rows must be FIRST-LAST, and does not combine with leg; got {show(rows)}")
    start, stop = (int(index) for index in np.searchsorted(flight.rows, [float(ends[0]), float(ends[1] + 1)]))
    if stop - start < FEWEST_SAMPLES:
        raise ValueError(
            f"rows {ends[0]}-{ends[1]} hold {max(stop - start, 0)} usable samples; the file's rows are"
            f" 0-{flight.rows[-1]}"
        )
    return leg_between(flight, start, stop)


def _nonsense(fit: Fit) -> list[str]:
    """A warning if no radio channel could give this fit. A wide interval alone is ignorance, not nonsense."""
    alpha, (low, high) = fit.free["alpha"], fit.intervals["alpha"]
    faults = {
        f"the power does not fall with distance (alpha {alpha:.3g})": alpha < 0 and high < 1,
        f"the power changes far too fast with distance (alpha {alpha:.3g})": low > 8 or abs(alpha) > 30,
        f"the shadowing spreads over {fit.log_normal[1]:.0f} dB": fit.log_normal[1] > 20,
        f"the fading is far deeper than Rayleigh (m {fit.free['m']:.2g})": fit.intervals["m"][1] < 0.3,
    }
    if not (found := [fault for fault, present in faults.items() if present]):
        return []
    return [
        f"{NO_SENSE}: {', and '.join(found)}. Likely causes: a wrong --receiver, a wrong column or unit,"
        " a minus sign left off, several transmitters or placeholders, or an antenna's null overhead"
    ]


def _doubts(fit: Fit, fitted: list[Corridor], has_other_legs: bool) -> list[str]:
    """What the data leave open, and what had to be held at a limit."""
    source, doubts = "leg" if fit.legs == 1 else "flight", []
    if not fit.alpha_settled and fit.fixed_alpha is None:
        low, high = fit.intervals["alpha"]
        doubts.append(
            f"this {source} cannot settle alpha, which may be anywhere from {low:.2g} to {high:.2g}; fix it"
            f" with"
            f" --alpha{', or try --fit flight' * (has_other_legs and fit.legs == 1)}"
        )
    if fit.correlation_length * 10 > sum(corridor.high - corridor.low for corridor in fitted):
        doubts.append(
            f"the {source} holds fewer than 10 independent values of the shadowing, so the intervals are"
            f" rough"
        )
    for name, used in fit.held.items():
        doubts.append(
            f"the likeliest {name}, {fit.free[name]:.3g}, is outside the fit's range; the model uses {used:g}"
        )
    return doubts


def survey_flight(
    source: Flight | str | PathLike[str],
    *,
    window: Number = 10,
    leg: Number | None = None,
    rows: Any = None,
    half_length: Number | None = None,
    whole_leg: bool = False,
    fit: str = "leg",
    shadowing: str = "inverse-gamma",
    alpha: Number | None = None,
    seed: Number = 1,
    **reading: Any,
) -> Survey:
    """Choose a leg, and fit the channel."""
    metres, seed = float(limits.LENGTH.read("window", window)), limits.SEED.read("seed", seed)
    reach = None if half_length is None else float(limits.LENGTH.read("half_length", half_length))
    on_leg, law = (
        read_choice("fit", fit, ("leg", "flight")) == "leg",
        read_choice("shadowing", shadowing, list(LAWS)),
    )
    exponent = None if alpha is None else float(limits.ALPHA.read("alpha", alpha))
    if isinstance(source, Flight) and reading:
        raise ValueError(f"{next(iter(reading))} applies to reading a file, and this flight is already read")
    flight = source if isinstance(source, Flight) else read_flight(source, **reading)
    legs = find_legs(flight)
    corridor = Corridor(flight, _choose_leg(flight, legs, leg, rows), metres, reach, whole_leg)
    leg_fit = flight_fit = fit_channel([corridor], corridor, law, exponent, seed)
    usable, whole_legs = list(filter(is_well_sampled, legs)), [corridor]
    if len(usable) > 1:
        whole_legs = [Corridor(flight, one, metres, whole=True) for one in usable]
        flight_fit = fit_channel(whole_legs, corridor, law, exponent, seed)
    used, fitted = (leg_fit, [corridor]) if on_leg else (flight_fit, whole_legs)
    warnings = [*_nonsense(used), *corridor.warnings]
    if rows is not None and np.ptp(corridor.clearance) > 0.5 * corridor.leg.distance:
        warnings.append("the chosen rows are not one straight, level leg; the listed legs are")
    warnings += _doubts(used, fitted, len(whole_legs) > 1)
    return Survey(flight, legs, corridor, used, leg_fit, flight_fit, fitted, whole_legs, warnings)


def synthetic_survey(seed: int, window: float = 3, **model: Any) -> Survey:
    """The fit to a whole synthetic flight, by default in the corridor of the paper's experiment."""
    model = {"height": 200, "half_length": 200, "spread": 5} | model
    make_scenario(**model, height_law="normal")  # refuses a bad value by name
    flight = synthetic_flight(**model, seed=seed)
    return survey_flight(flight, rows=(0, len(flight)), seed=seed, window=window)
