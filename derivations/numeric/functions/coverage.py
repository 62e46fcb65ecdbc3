"""The law of the SIR: the coverage P(SIR > theta), the outage 1 - P, and the density -dP/d(theta in dB)."""

import math
from functools import partial
from typing import Any, Literal, overload

import numpy as np

from derivations.model import limits
from derivations.model.scenario import BPP, Scenario, require_scenario
from derivations.model.values import Number, Numbers, read_choice
from derivations.numeric.functions.chances import (
    has_server,
    hears_anyone,
    is_undisturbed,
    rounding_of_silence,
)
from derivations.numeric.link.states import Link
from derivations.numeric.link.units import log_of_db
from derivations.numeric.quadrature.arithmetic import FLOATS
from derivations.numeric.quadrature.refinement import (
    Estimate,
    Goal,
    Result,
    Rule,
    deliver,
    exactly,
    read_digits,
    refine,
)
from derivations.numeric.server.association import Association
from derivations.numeric.server.deconvolution import nearest_without_fading
from derivations.numeric.server.dominant import Dominant
from derivations.numeric.server.integrands import Quantity, SirLaw
from derivations.numeric.server.no_fading import strongest_without_fading
from derivations.numeric.server.policies import associate
from derivations.numeric.server.strongest import Strongest
from derivations.numeric.server.thresholds import Curve, for_real_m, outage_from_density

METHODS = ("exact", "dominant-plus-mean", "dominant")
NO_FADING_TOLERANCE = 1e-8


@overload
def coverage(
    scenario: Scenario,
    theta_db: Numbers,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: Literal[False] = False,
) -> np.ndarray: ...
@overload
def coverage(
    scenario: Scenario,
    theta_db: Number = -3,
    *,
    method: str = "exact",
    digits: None = None,
    with_error: Literal[False] = False,
) -> float: ...
@overload
def coverage(
    scenario: Scenario,
    theta_db: Number | Numbers = -3,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: bool = False,
) -> Result: ...
def coverage(
    scenario: Scenario,
    theta_db: Number | Numbers = -3,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """P(SIR > theta), or P(SINR > theta) with a link budget.

    Parameters
    ----------
    scenario
        The network.
    theta_db
        The threshold in dB, from -60 to 60: a number, or a sequence or table of them.
    method
        "exact", or for the paper's approximations "dominant-plus-mean" (Proposition 1) or "dominant"
        (Corollary 1).
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        In the shape of `theta_db`. Floats are within 1e-12, or 1e-8 without fading.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> import mpmath
    >>> round(coverage(Scenario(), theta_db=-3), 11)
    0.50966713359
    >>> mpmath.nstr(coverage(Scenario(), theta_db=-3, digits=30), 30)
    '0.50966713358984408957541096754'
    """
    return _evaluate("coverage", scenario, theta_db, method, digits, with_error)


@overload
def outage(
    scenario: Scenario,
    theta_db: Numbers,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: Literal[False] = False,
) -> np.ndarray: ...
@overload
def outage(
    scenario: Scenario,
    theta_db: Number = -3,
    *,
    method: str = "exact",
    digits: None = None,
    with_error: Literal[False] = False,
) -> float: ...
@overload
def outage(
    scenario: Scenario,
    theta_db: Number | Numbers = -3,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: bool = False,
) -> Result: ...
def outage(
    scenario: Scenario,
    theta_db: Number | Numbers = -3,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """1 - `coverage`, with relative accuracy however small it is.

    Parameters
    ----------
    scenario
        The network.
    theta_db
        The threshold in dB, from -60 to 60: a number, or a sequence or table of them.
    method
        "exact", or for the paper's approximations "dominant-plus-mean" (Proposition 1) or "dominant"
        (Corollary 1).
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        Floats have a relative error below 1e-12. Without fading they are within 1e-8.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{outage(Scenario(process=BPP(2), m=5), theta_db=-40):.5e}"
    '1.00533e-19'
    """
    return _evaluate("outage", scenario, theta_db, method, digits, with_error)


@overload
def sir_pdf(
    scenario: Scenario,
    theta_db: Numbers,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: Literal[False] = False,
) -> np.ndarray: ...
@overload
def sir_pdf(
    scenario: Scenario,
    theta_db: Number,
    *,
    method: str = "exact",
    digits: None = None,
    with_error: Literal[False] = False,
) -> float: ...
@overload
def sir_pdf(
    scenario: Scenario,
    theta_db: Number | Numbers,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: bool = False,
) -> Result: ...
def sir_pdf(
    scenario: Scenario,
    theta_db: Number | Numbers,
    *,
    method: str = "exact",
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """The density of the SIR in dB. Its mass leaves out an infinite SIR, and hearing nobody.

    Parameters
    ----------
    scenario
        The network.
    theta_db
        The threshold in dB, from -60 to 60: a number, or a sequence or table of them.
    method
        "exact", or for the paper's approximations "dominant-plus-mean" (Proposition 1) or "dominant"
        (Corollary 1).
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        Per dB. Floats are within 1e-12, or 1e-8 without fading.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> round(sir_pdf(Scenario(), theta_db=0), 6)
    0.061858
    """
    return _evaluate("density", scenario, theta_db, method, digits, with_error)


def _evaluate(
    quantity: Quantity,
    scenario: Scenario,
    theta_db: Any,
    method: str,
    digits: Number | None,
    with_error: bool,
) -> Any:
    require_scenario(scenario)
    thresholds = limits.THETA_DB.read_many("theta_db", theta_db)
    estimate = sir_law(
        quantity, scenario, thresholds, read_choice("method", method, METHODS), read_digits(digits)
    )
    return deliver(estimate, with_error)


def refuse_combinations(scenario: Scenario, method: str, digits: int | None) -> None:
    """Name what cannot be served together."""
    if method != "exact":
        clashes = {
            "association='nearest'": scenario.association == "nearest",
            "q=inf": not scenario.shadowed,
            "m=inf": scenario.unfaded,
            "more than one state": len(scenario.link_states) > 1,
            "an activity below 1": scenario.activity != 1,
        }
        for name, present in clashes.items():
            if present:
                raise ValueError(f"method={method!r} does not combine with {name}; use method='exact'")
    if not scenario.unfaded:
        return
    if not scenario.shadowed:
        without = "a state without shadowing" if scenario.states else "q=inf"
        raise ValueError(
            f"m=inf does not combine with {without} in the law of the SIR; simulate it, or keep one finite"
        )
    if any(state.m != math.inf for state in scenario.link_states):
        raise ValueError(
            "m=inf in one state does not combine with a finite m in another in the law of the SIR; simulate"
            " it,"
            " or take m=30"
        )
    if digits is not None:
        raise ValueError(
            f"digits does not combine with m=inf, which is served in floats to {NO_FADING_TOLERANCE:g}"
        )


def sir_law(
    quantity: Quantity, scenario: Scenario, theta_db: np.ndarray, method: str, digits: int | None
) -> Estimate:
    """The quantity at exact thresholds, whose range is not checked here."""
    if is_undisturbed(scenario) or not hears_anyone(scenario):
        if quantity == "density":
            return exactly(0, theta_db.shape, digits)
        return has_server(scenario, quantity == "coverage", theta_db.shape, digits)
    refuse_combinations(scenario, method, digits)
    if scenario.unfaded:
        goal = Goal(quantity, tolerance=NO_FADING_TOLERANCE, floats_only=True)
        value, error = refine(partial(_unfaded, quantity, scenario), theta_db, goal)
    elif quantity == "outage" and digits is None:
        value, error = _float_outage(scenario, theta_db, method)
    else:
        goal = Goal(quantity, digits, relative=quantity == "outage", cancels=quantity == "outage")
        value, error = refine(partial(_faded, quantity, scenario, method), theta_db, goal)
    highest = math.inf if quantity == "density" else 1
    if digits is None:
        return Estimate(np.clip(value, 0, highest), error)
    value[value > highest] = exactly(1, (), digits).value
    return Estimate(value, error)


def _float_outage(scenario: Scenario, theta_db: np.ndarray, method: str) -> Estimate:
    """Subtract where that is accurate, which is far cheaper."""
    covered, error = sir_law("coverage", scenario, theta_db, method, None)
    value = np.array(1 - covered)
    small = error > 1e-13 * value
    goal = Goal("outage", relative=True, cancels=True, smallest=max(value.min(initial=1), 1e-16))
    value[small], error[small] = refine(partial(_faded, "outage", scenario, method), theta_db[small], goal)
    return Estimate(value, error)


def _curve(association: Association, law: SirLaw, method: str) -> Curve:
    if method == "exact" or association.scenario.process == BPP(1):
        return partial(association.expect, law)
    assert isinstance(association, Strongest)
    return Dominant(association, law, with_mean=method == "dominant-plus-mean").expect


def _lowest_sir(association: Association, law: SirLaw, log_threshold: float) -> float:
    """A log SIR below which lies a negligible part of the outage at this threshold."""
    steadiest = float(law.server.m / min(link.m for link in association.links))
    crowd = association.lead + math.log((association.scenario.count + 1) * steadiest)
    worst_isr = max(crowd, math.log(law.noise) - association.weakest) if law.noise else crowd
    # From there on the density falls as exp(M tau). Above it, the chance of such an ISR falls too.
    fading = (association.rule.nats + 5) / law.terms + 2
    return min(log_threshold - fading, association.lead - worst_isr - fading, -worst_isr - 3)


def _faded(
    quantity: Quantity, scenario: Scenario, method: str, rule: Rule, theta_db: np.ndarray
) -> tuple[np.ndarray, Any]:
    arithmetic, association = rule.arithmetic, associate(scenario, rule)
    log_thresholds = log_of_db(arithmetic, arithmetic.array(theta_db))
    # Arb can afford to subtract the coverage from 1. Floats cannot.
    integrate = quantity == "outage" and arithmetic.fixed_precision

    def of_server(link: Link) -> np.ndarray:
        law = SirLaw(scenario, arithmetic, link, "density" if integrate else quantity)
        curve = _curve(association, law, method)
        if integrate:
            lowest = _lowest_sir(association, law, log_thresholds.min())
            return outage_from_density(link.m, rule, curve, log_thresholds, lowest)
        return for_real_m(link.m, rule, curve, log_thresholds, falling=quantity == "coverage")

    results, defect = association.over_states(of_server), association.defect
    if quantity == "outage" and association.nobody:
        results = results + association.nobody
        defect = defect + rounding_of_silence(association.count, association.mixture) / results
    # A density per unit of log SIR becomes one per dB.
    return (results * log_of_db(arithmetic, 1) if quantity == "density" else results), defect


def _unfaded(
    quantity: Quantity, scenario: Scenario, rule: Rule, theta_db: np.ndarray
) -> tuple[np.ndarray, Any]:
    ratios = 10 ** (-FLOATS.array(theta_db) / 10)
    invert = nearest_without_fading if scenario.association == "nearest" else strongest_without_fading
    values, defect = invert(scenario, rule, ratios, quantity == "density")
    return {"coverage": values, "outage": 1 - values, "density": values * log_of_db(FLOATS, 1)}[
        quantity
    ], defect
