"""Replay a flight, fit the channel, and hold each ranking against the model that matches it."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from os import PathLike
from typing import Any

import numpy as np

from derivations.measurement.comparison import EDGES_DB, kl_divergence
from derivations.measurement.corridor import Corridor
from derivations.measurement.fitting import Fit, fit_channel
from derivations.measurement.flight import Flight
from derivations.measurement.legs import Leg, best_leg, find_legs, leg_between
from derivations.measurement.ranking import RANKINGS, Trials, run_trials
from derivations.measurement.reading import read_flight
from derivations.measurement.rows import FEWEST_SAMPLES
from derivations.measurement.synthetic import synthetic_flight
from derivations.model import limits
from derivations.model.flat import make_scenario
from derivations.model.regions import Line
from derivations.model.scenario import Scenario, Shadowing
from derivations.model.values import Number, Range, show
from derivations.simulation.simulate import count_above

#: One leg seldom settles the exponent, so a fitted one is held to the usual values.
_FITTED_ALPHA = Range(1.5, 6)

NO_SENSE = "this fit makes no physical sense"
DEFAULT_THETA_DB = tuple(range(-10, 21))


@dataclass(frozen=True, eq=False)
class Survey:
    """A flight's legs, the corridor on the chosen one, and the channel fitted there."""

    flight: Flight
    legs: list[Leg]
    corridor: Corridor
    fit: Fit
    #: The fitted corridor and channel, with each parameter held within the evaluators' range.
    scenario: Scenario
    warnings: list[str]


@dataclass(frozen=True, eq=False, repr=False)
class Replay:
    """The experiment's result. Each dict has the keys "recorded", "local-mean" and "nearest"."""

    survey: Survey
    seed: int
    trials: Trials
    theta_db: np.ndarray
    coverage: dict[str, np.ndarray]
    #: The scenario that matches each ranking, and its exact coverage.
    models: dict[str, Scenario]
    model_coverage: dict[str, np.ndarray]
    #: The same two curves on `EDGES_DB`, and how far apart they are.
    binned: dict[str, tuple[np.ndarray, np.ndarray]]
    largest_gap: dict[str, float]
    kl_divergence: dict[str, float]

    @property
    def fit(self) -> Fit:
        return self.survey.fit

    def __repr__(self) -> str:
        return f"<replay of {self.survey.flight!r}>"

    def summary(self) -> dict[str, Any]:
        """Everything as plain data: what `uav-corridor replay --json` prints."""
        survey, flight, model = self.survey, self.survey.flight, self.models["local-mean"]
        return {
            "theta_db": self.theta_db.tolist(),
            "coverage": {name: curve.tolist() for name, curve in self.coverage.items()},
            "fit": self.fit.summary(),
            "model": {name: curve.round(8).tolist() for name, curve in self.model_coverage.items()},
            "largest_gap": {name: round(value, 4) for name, value in self.largest_gap.items()},
            "kl_divergence": {name: round(value, 4) for name, value in self.kl_divergence.items()},
            "run": {
                "process": type(model.process).__name__.lower(),
                "n": float(model.count),
                "trials": len(self.trials.sir_db["recorded"]),
                "seed": self.seed,
            },
            "source": {
                "name": flight.name,
                "kind": flight.kind,
                "samples": len(flight),
                "dropped": flight.dropped,
                "notes": list(flight.notes),
            },
            "legs": [leg.summary() for leg in survey.legs],
            "leg": (
                survey.corridor.leg.summary()
                | {"used_m": [round(survey.corridor.low, 1), round(survey.corridor.high, 1)]}
            ),
            "warnings": survey.warnings,
        }


def _choose_leg(flight: Flight, legs: list[Leg], leg: Number, rows: Any) -> Leg:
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


def _decimal(value: float, digits: int = 4) -> Fraction:
    return Fraction(f"{value:.{digits}g}")


def _nonsense(fit: Fit) -> list[str]:
    """A warning if no radio channel could give this fit. A wide interval alone is ignorance, not nonsense."""
    low, high = fit.intervals["alpha"]
    faults = {
        f"the power does not fall with distance (alpha {fit.alpha:.3g})": fit.alpha < 0 and high < 1,
        f"the power changes far too fast with distance (alpha {fit.alpha:.3g})": low > 8
        or abs(fit.alpha) > 30,
        f"the shadowing spreads over {fit.log_normal[1]:.0f} dB": fit.log_normal[1] > 20,
        f"the fading is far deeper than Rayleigh (m {fit.m:.2g})": fit.intervals["m"][1] < 0.3,
    }
    if not (found := [fault for fault, present in faults.items() if present]):
        return []
    return [
        f"{NO_SENSE}: {', and '.join(found)}. Likely causes: a wrong --receiver, a wrong column or unit,"
        " a minus sign left off, several transmitters or placeholders, or an antenna's null overhead"
    ]


def survey_flight(
    source: Flight | str | PathLike[str],
    *,
    window: Number = 10,
    leg: Number = None,
    rows: Any = None,
    half_length: Number = None,
    whole_leg: bool = False,
    seed: Number = 1,
    **reading: Any,
) -> Survey:
    """Choose a leg and fit the channel on it."""
    metres, seed = float(limits.LENGTH.read("window", window)), limits.SEED.read("seed", seed)
    reach = None if half_length is None else float(limits.LENGTH.read("half_length", half_length))
    if isinstance(source, Flight) and reading:
        raise ValueError(f"{next(iter(reading))} applies to reading a file, and this flight is already read")
    flight = source if isinstance(source, Flight) else read_flight(source, **reading)
    legs = find_legs(flight)
    corridor = Corridor(flight, _choose_leg(flight, legs, leg, rows), metres, reach, whole_leg)
    fit = fit_channel(corridor, seed)
    warnings = [*_nonsense(fit), *corridor.warnings]
    channel: dict[str, Any] = {}
    if rows is not None and np.ptp(corridor.clearance) > 0.5 * corridor.leg.distance:
        warnings.append("the chosen rows are not one straight, level leg; the listed legs are")
    if fit.correlation_length * 10 > corridor.high - corridor.low:
        warnings.append(
            "the leg holds fewer than 10 independent values of the shadowing, so the intervals are rough"
        )
    for name, allowed in (("alpha", _FITTED_ALPHA), ("q", limits.Q), ("m", limits.M)):
        value = getattr(fit, name)
        held = float(np.clip(value, allowed.low, allowed.high))
        channel[name] = _decimal(held)
        if held != value:
            warnings.append(
                f"the fitted {name}, {value:.3g}, is outside the evaluators' range; the model uses {held:g}"
            )
    low, high = corridor.low, corridor.high
    region = Line(_decimal(fit.height[0], 5), _decimal((high - low) / 2, 5))
    receiver = round(-(low + high) / 2, 2), round(corridor.leg.across, 2)
    return Survey(flight, legs, corridor, fit, Scenario(region, receiver=receiver, **channel), warnings)


def matching_models(scenario: Scenario) -> dict[str, Scenario]:
    """The model for each ranking. Ranking by recorded power makes the fading part of the shadowing."""
    import sympy as sp

    from derivations.symbolic import beyond, symbols

    q, m = float(scenario.q), float(scenario.m)
    # Long floats, since SymPy would spell m^m out in integers for a fraction.
    shapes = {symbols.q: scenario.q, symbols.m: scenario.m}
    density = beyond.COMPOSITE_PDF.rhs.xreplace(
        {symbol: sp.Float(sp.Rational(value), 30) for symbol, value in shapes.items()}
    )
    composite = Shadowing(density, lambda rng, shape: rng.gamma(m, 1 / m, shape) / rng.gamma(q, 1, shape))
    models = (
        replace(scenario, shadowing=composite, m=math.inf),
        scenario,
        replace(scenario, association="nearest"),
    )
    return dict(zip(RANKINGS, models, strict=True))


def replay(
    source: Flight | Survey | str | PathLike[str],
    *,
    theta_db: Any = DEFAULT_THETA_DB,
    n: Number = 10,
    process: str = "bpp",
    trials: Number = 10**5,
    seed: Number = 1,
    **options: Any,
) -> Replay:
    """Run the paper's experiment on a log. `options` are `read_flight`'s, and these:

    `window`: metres over which the local mean is taken (10). `leg`: a number from the list of legs, or
    `rows`: the first and last data row. `half_length`: less than the leg's, or `whole_leg`: both sides in
    full.
    """
    from derivations.numeric.functions.coverage import coverage

    thresholds = limits.THETA_DB.read_many("theta_db", theta_db).astype(float).ravel()
    count, seed = Range(1, 10**7, whole=True).read("trials", trials), limits.SEED.read("seed", seed)
    placement = make_scenario(n=n, process=process)
    survey = source if isinstance(source, Survey) else survey_flight(source, seed=seed, **options)
    outcome = run_trials(survey.corridor, placement.process, float(placement.count), count, seed)
    models = matching_models(replace(survey.scenario, process=placement.process))
    grid = np.union1d(thresholds, EDGES_DB)
    asked, edges = np.searchsorted(grid, thresholds), np.searchsorted(grid, EDGES_DB)
    seen = {name: count_above(sir, grid) / count for name, sir in outcome.sir_db.items()}
    exact = {name: coverage(model, grid) for name, model in models.items()}
    binned = {name: (seen[name][edges], exact[name][edges]) for name in RANKINGS}
    return Replay(
        survey,
        seed,
        outcome,
        thresholds,
        coverage={name: curve[asked] for name, curve in seen.items()},
        models=models,
        model_coverage={name: curve[asked] for name, curve in exact.items()},
        binned=binned,
        largest_gap={name: float(np.abs(one - other).max()) for name, (one, other) in binned.items()},
        kl_divergence={name: kl_divergence(*curves) for name, curves in binned.items()},
    )


def synthetic_survey(seed: int, window: float = 3, **model: Any) -> Survey:
    """The fit to a whole synthetic flight, by default in the corridor of the paper's experiment."""
    model = {"height": 200, "half_length": 200, "spread": 5} | model
    make_scenario(**model, height_law="normal")  # refuses a bad value by name
    flight = synthetic_flight(**model, seed=seed)
    return survey_flight(flight, rows=(0, len(flight)), seed=seed, window=window)
