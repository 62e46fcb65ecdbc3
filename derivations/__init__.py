"""Derivations and evaluators for UAV corridor-assisted networks. The names here are the public API."""

from importlib import import_module
from typing import Any

from derivations.model.factors import Normal, Round, Uniform
from derivations.model.flat import make_scenario
from derivations.model.regions import Cylinder, Disc, Lanes, Line, Region
from derivations.model.scenario import BPP, HPPP, LinkBudget, Scenario
from derivations.model.shadowing import Gamma, InverseGamma, LogNormal, Shadowing
from derivations.model.states import State

# Loaded on first use, so that the simulator and the command line start without SymPy.
_LAZY = {
    "model.geometry": ["uav"],
    "model.presets": ["al_hourani", "tr_36777", "dipole", "cosine_antenna", "cone"],
    "numeric.functions.coverage": ["coverage", "outage", "sir_pdf"],
    "numeric.quadrature.refinement": ["Estimate"],
    "errors": ["ConvergenceError"],
    "evaluation.evaluator": ["evaluator"],
    "numeric.functions.lemmas": [
        "power_pdf",
        "power_cdf",
        "serving_power_pdf",
        "serving_power_cdf",
        "two_strongest_pdf",
        "laplace_transform",
        "mean_interference",
    ],
    "numeric.functions.serving": [
        "distance_pdf",
        "path_gain_pdf",
        "serving_distance_pdf",
        "strongest_not_nearest",
    ],
    "numeric.functions.chances": ["serving_state_probabilities"],
    "numeric.functions.metrics": ["mean_rate", "meta_moment", "sir_quantile"],
    "numeric.functions.design": ["NoSolutionError", "best_height", "greatest_height", "largest_n"],
    "simulation.simulate": ["simulate"],
    "measurement.reading": ["read_flight"],
    "measurement.experiment": ["replay"],
    "batch.sweep": ["sweep"],
}
_HOMES = {name: module for module, names in _LAZY.items() for name in names}

__all__ = [
    "BPP",
    "HPPP",
    "Cylinder",
    "Disc",
    "Gamma",
    "InverseGamma",
    "Lanes",
    "Line",
    "LinkBudget",
    "LogNormal",
    "Normal",
    "Region",
    "Round",
    "Scenario",
    "Shadowing",
    "State",
    "Uniform",
    "make_scenario",
]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'derivations' has no attribute {name!r}")
    return getattr(import_module(f"derivations.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
