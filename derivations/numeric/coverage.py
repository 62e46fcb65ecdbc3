"""The law of the SIR: coverage, outage and density."""

import math
from functools import partial
from typing import Any

import numpy as np

from derivations.model import limits
from derivations.model.scenario import BPP, Scenario, require_scenario
from derivations.model.values import Number, read_choice
from derivations.numeric.arithmetic import FLOATS
from derivations.numeric.associations import Strongest, associate
from derivations.numeric.dominant import Dominant
from derivations.numeric.integrands import Quantity, Theorem, from_db
from derivations.numeric.no_fading import without_fading
from derivations.numeric.real_m import mix_over_beta
from derivations.numeric.refinement import Estimate, Goal, Rule, deliver, exactly, read_digits, refine

METHODS = ("exact", "dominant-plus-mean", "dominant")
NO_FADING_TOLERANCE = 1e-8


def coverage(
    scenario: Scenario,
    theta_db: Any = -3,
    *,
    method: str = "exact",
    digits: Number = None,
    with_error: bool = False,
) -> Any:
    """P(SIR > theta), or P(SINR > theta) with a link budget, for one threshold in dB or a sequence of them.

    `method` is "exact" (Theorems 1 and 2), "dominant-plus-mean" (Proposition 1) or "dominant" (Corollary 1).
    The result is a float within 1e-12, or an mpmath number with `digits` correct significant digits.
    `with_error` returns an `Estimate(value, error)`. A result that does not converge raises.

    >>> import mpmath
    >>> round(coverage(Scenario(), theta_db=-3), 11)
    0.50966713359
    >>> mpmath.nstr(coverage(Scenario(), theta_db=-3, digits=30), 30)
    '0.50966713358984408957541096754'
    """
    return _evaluate("coverage", scenario, theta_db, method, digits, with_error)


def outage(
    scenario: Scenario,
    theta_db: Any = -3,
    *,
    method: str = "exact",
    digits: Number = None,
    with_error: bool = False,
) -> Any:
    """1 - `coverage`, with relative accuracy however small it is.

    >>> strong_fading_margin = Scenario(process=BPP(2), m=5)
    >>> f"{outage(strong_fading_margin, -40):.5e}", 1 - coverage(strong_fading_margin, -40) < 1e-12
    ('1.00533e-19', True)
    """
    return _evaluate("outage", scenario, theta_db, method, digits, with_error)


def sir_pdf(
    scenario: Scenario,
    theta_db: Any,
    *,
    method: str = "exact",
    digits: Number = None,
    with_error: bool = False,
) -> Any:
    """The density of the SIR in dB, per dB. Without noise, its mass leaves out a lone UAV's infinite SIR."""
    return _evaluate("density", scenario, theta_db, method, digits, with_error)


def _evaluate(
    quantity: Quantity, scenario: Scenario, theta_db: Any, method: str, digits: Number, with_error: bool
) -> Any:
    require_scenario(scenario)
    thresholds = limits.THETA_DB.read_many("theta_db", theta_db)
    estimate = sir_law(
        quantity, scenario, thresholds, read_choice("method", method, METHODS), read_digits(digits)
    )
    return deliver(estimate, with_error)


def is_lone(scenario: Scenario) -> bool:
    return scenario.process == BPP(1)


def refuse_combinations(scenario: Scenario, method: str, digits: int | None) -> None:
    """Name what cannot be served together."""
    unfaded = scenario.m == math.inf
    if method != "exact":
        clashes = {
            "association='nearest'": scenario.association == "nearest",
            "q=inf": not scenario.shadowed,
            "m=inf": unfaded,
        }
        for name, present in clashes.items():
            if present:
                raise ValueError(f"method={method!r} does not combine with {name}; use method='exact'")
    if unfaded and not scenario.shadowed:
        raise ValueError(
            "m=inf does not combine with q=inf in the law of the SIR; simulate it, or keep one finite"
        )
    if unfaded and digits is not None:
        raise ValueError(
            f"digits does not combine with m=inf, which is served in floats to {NO_FADING_TOLERANCE:g}"
        )


def sir_law(
    quantity: Quantity, scenario: Scenario, theta_db: np.ndarray, method: str, digits: int | None
) -> Estimate:
    """The quantity at exact thresholds, whose range is not checked here."""
    if is_lone(scenario) and scenario.link is None:
        return exactly(quantity == "coverage", theta_db.shape, digits)
    refuse_combinations(scenario, method, digits)
    if scenario.m == math.inf:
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
    goal = Goal("outage", relative=True, cancels=True)
    value[small], error[small] = refine(partial(_faded, "outage", scenario, method), theta_db[small], goal)
    return Estimate(value, error)


def _faded(
    quantity: Quantity, scenario: Scenario, method: str, rule: Rule, theta_db: np.ndarray
) -> tuple[np.ndarray, Any]:
    arithmetic = rule.arithmetic
    association, theorem = associate(scenario, rule), Theorem(scenario, rule, quantity)
    whole = partial(association.expect, theorem)
    if method != "exact" and not is_lone(scenario):
        assert isinstance(association, Strongest)
        whole = partial(Dominant(association, theorem, method == "dominant-plus-mean").expect)
    values = mix_over_beta(scenario, rule, whole, from_db(arithmetic, arithmetic.array(theta_db)))
    return (from_db(arithmetic, values) if quantity == "density" else values), association.defect


def _unfaded(
    quantity: Quantity, scenario: Scenario, rule: Rule, theta_db: np.ndarray
) -> tuple[np.ndarray, Any]:
    ratios = 10 ** (-FLOATS.array(theta_db) / 10)
    values, defect = without_fading(scenario, rule, ratios, quantity == "density")
    return {"coverage": values, "outage": 1 - values, "density": from_db(FLOATS, values)}[quantity], defect
