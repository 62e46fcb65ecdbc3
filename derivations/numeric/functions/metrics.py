"""Other metrics: the theta of a given outage, E[log(1 + SIR)] as the integral of (1 - M_g(s)) L_ISR(s) / s,
and E[P^b] for the coverage P given the local mean powers.
"""

import itertools
import math
from fractions import Fraction
from typing import Any, Literal, overload

import numpy as np

from derivations.model import limits
from derivations.model.scenario import Scenario, require_scenario
from derivations.model.values import Number, Numbers, Range, read_choice, show
from derivations.numeric.functions.chances import (
    extreme_chances,
    has_server,
    hears_anyone,
    is_undisturbed,
    undisturbed,
)
from derivations.numeric.functions.coverage import sir_law
from derivations.numeric.link.states import Link
from derivations.numeric.link.units import log_of_db, noise_level
from derivations.numeric.quadrature.lambdified import evaluate
from derivations.numeric.quadrature.refinement import (
    ConvergenceError,
    Estimate,
    Goal,
    Result,
    Rule,
    deliver,
    exactly,
    read_digits,
    refine,
)
from derivations.numeric.quadrature.roots import exact_parts, polish
from derivations.numeric.quadrature.series import Series
from derivations.numeric.server.integrands import MetaMoment, Quantity, Transform
from derivations.numeric.server.policies import associate
from derivations.symbolic import kernels
from derivations.symbolic.symbols import rho

_QUANTILE_SEARCH_DB = (0, 10, 20, 40, 80, 160, 320)


@overload
def meta_moment(
    scenario: Scenario,
    theta_db: Numbers,
    order: Number = 2,
    *,
    digits: Number | None = None,
    with_error: Literal[False] = False,
) -> np.ndarray: ...
@overload
def meta_moment(
    scenario: Scenario,
    theta_db: Number = -3,
    order: Number = 2,
    *,
    digits: None = None,
    with_error: Literal[False] = False,
) -> float: ...
@overload
def meta_moment(
    scenario: Scenario,
    theta_db: Number | Numbers = -3,
    order: Number = 2,
    *,
    digits: Number | None = None,
    with_error: bool = False,
) -> Result: ...
def meta_moment(
    scenario: Scenario,
    theta_db: Number | Numbers = -3,
    order: Number = 2,
    *,
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """E[P^order], where P is the coverage given the places, the states and the shadowing. Needs m = 1.

    Parameters
    ----------
    scenario
        The network.
    theta_db
        The threshold in dB, from -60 to 60: a number, or a sequence or table of them.
    order
        Above 0, and up to 30.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        Floats are within 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> round(meta_moment(Scenario(), theta_db=-3, order=2), 6)
    0.292959
    """
    require_scenario(scenario)
    thresholds, digits = limits.THETA_DB.read_many("theta_db", theta_db), read_digits(digits)
    order = Range(0, 30, open_low=True).read("order", order)
    for state in scenario.link_states:
        if state.m != 1:
            raise ValueError(f"meta_moment does not combine with m={show(state.m)}; it needs m=1")
    if is_undisturbed(scenario) or not hears_anyone(scenario):
        return deliver(has_server(scenario, True, thresholds.shape, digits), with_error)

    def compute(rule: Rule, chosen: np.ndarray) -> tuple[np.ndarray, Any]:
        arithmetic, association = rule.arithmetic, associate(scenario, rule)
        levels = log_of_db(arithmetic, arithmetic.array(chosen))
        moments = association.over_states(
            lambda link: association.expect(MetaMoment(scenario, arithmetic, link, order), levels)
        )
        return np.clip(moments, 0, 1) if arithmetic.fixed_precision else moments, association.defect

    return deliver(refine(compute, thresholds, Goal("meta_moment", digits)), with_error)


class _Disturbed(Transform):
    """The transform of the ISR, over the networks in which some interferer is heard."""

    width, probabilities = 2, (0, 1)

    def factors(self, ratio: np.ndarray, link: Link) -> Series:
        never = self.arithmetic.zeros(*ratio.shape) + self.arithmetic.carried(0)
        return [*super().factors(ratio, link), *self.if_active([never])]

    def value(self, means: Series, inverse_power: np.ndarray | None) -> np.ndarray:
        return self.count.slope(means[0]) - self.count.slope(means[1])


@overload
def mean_rate(
    scenario: Scenario, *, unit: str = "nats", digits: None = None, with_error: Literal[False] = False
) -> float: ...
@overload
def mean_rate(
    scenario: Scenario, *, unit: str = "nats", digits: Number | None = None, with_error: bool = False
) -> Result: ...
def mean_rate(
    scenario: Scenario, *, unit: str = "nats", digits: Number | None = None, with_error: bool = False
) -> Result:
    """The mean rate, E[log(1 + SINR)].

    Without noise, a server that nobody disturbs has an infinite SIR. The mean is then taken over the other
    networks, and for N = 1 it is inf.

    Parameters
    ----------
    scenario
        The network.
    unit
        "nats" or "bits".
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float
        In that unit per second per hertz, with a relative error below 1e-10.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> round(mean_rate(Scenario(), unit="bits"), 6)
    0.848398
    """
    require_scenario(scenario)
    digits, in_bits = read_digits(digits), read_choice("unit", unit, ("nats", "bits")) == "bits"
    if not (heard := hears_anyone(scenario)) or is_undisturbed(scenario):
        return deliver(exactly(math.inf if heard else 0, (), digits), with_error)

    def compute(rule: Rule, _: np.ndarray) -> tuple[np.ndarray, Any]:
        arithmetic, association = rule.arithmetic, associate(scenario, rule)
        mixture, level = association.mixture, noise_level(scenario, arithmetic)
        noise = abs(math.log(float(level)) + mixture.lowest) if scenario.link else 0
        # Nodes in log s are even as far as the transform has features, and then spread out.
        even = 8 + mixture.highest - mixture.lowest + noise + math.log(scenario.count + 1)
        step = float(np.float32(7 / (rule.nats * rule.boost)))
        ends = (
            -rule.depth - 5,
            association.span + noise + (rule.depth + 5) / min(1, *(link.m for link in association.links)),
        )
        first, last = (round(even * math.asinh(end / even) / step) for end in ends)
        scale = arithmetic.number(even)
        stretched = arithmetic.grid(first, last + 1, step) / scale
        log_points = scale * arithmetic.sinh(stretched)
        widths = arithmetic.cosh(stretched) * arithmetic.number(step)
        infinite = (
            0 if scenario.link else undisturbed(scenario, association.count, mixture.heard, mixture.unheard)
        )

        def of_server(link: Link) -> Any:
            transform = (_Disturbed if infinite else Transform)(scenario, arithmetic, link)
            bindings = {rho: arithmetic.exp(log_points), **transform.constants}
            weights = evaluate(kernels.rate_weight(link.m != math.inf), arithmetic, bindings)
            return association.expect(transform, log_points) @ (weights * widths)

        rate = association.over_states(of_server) / (1 - infinite)
        return (
            np.array([rate / arithmetic.log(arithmetic.number(2)) if in_bits else rate]),
            association.defect,
        )

    return deliver(refine(compute, np.zeros(()), Goal("mean_rate", digits, 1e-10, relative=True)), with_error)


@overload
def sir_quantile(
    scenario: Scenario,
    probability: Numbers,
    *,
    digits: Number | None = None,
    with_error: Literal[False] = False,
) -> np.ndarray: ...
@overload
def sir_quantile(
    scenario: Scenario, probability: Number, *, digits: None = None, with_error: Literal[False] = False
) -> float: ...
@overload
def sir_quantile(
    scenario: Scenario,
    probability: Number | Numbers,
    *,
    digits: Number | None = None,
    with_error: bool = False,
) -> Result: ...
def sir_quantile(
    scenario: Scenario,
    probability: Number | Numbers,
    *,
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """The threshold whose outage is `probability`.

    Parameters
    ----------
    scenario
        The network.
    probability
        Between 0 and 1: a number, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        In dB, within 1e-9, or 1e-5 without fading. It is -inf if hearing nobody is as likely as that, and
        inf where only an infinite SIR is left.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> round(sir_quantile(Scenario(), 0.05), 4)
    -14.9716
    """
    require_scenario(scenario)
    levels, digits = limits.PROBABILITY.read_many("probability", probability), read_digits(digits)
    value, error = exactly(math.inf, levels.shape, digits)
    nobody, infinite = extreme_chances(scenario)
    for index, level in np.ndenumerate(levels):
        if level <= nobody:
            value[index] = -value[index]
        elif 1 - level > infinite:
            value[index], error[index] = _quantile(scenario, level, digits)
    return deliver(Estimate(value, error), with_error)


def _quantile(scenario: Scenario, level: Fraction, digits: int | None) -> Estimate:
    from scipy.optimize import brentq  # slow to import

    quantity: Quantity = "outage" if level < Fraction(1, 1000) else "coverage"
    target, sign = (level, 1) if quantity == "outage" else (1 - level, -1)
    # Floats hold a coverage only to 1e-12, which is too little for the far upper tail.
    rough_digits = 6 if quantity == "coverage" and target < 1e-6 and not scenario.unfaded else None

    def residual(theta_db: Fraction, wanted: int | None) -> tuple[Fraction, Fraction]:
        value, error = exact_parts(
            sir_law(quantity, scenario, np.array(theta_db, dtype=object), "exact", wanted)
        )
        return sign * (value - target), error

    def rough(theta_db: float) -> float:
        return float(residual(Fraction(theta_db), rough_digits)[0] / target)

    direction = 1 if rough(0) < 0 else -1
    for near, far in itertools.pairwise(_QUANTILE_SEARCH_DB):
        if direction * rough(direction * far) >= 0:
            root = brentq(rough, direction * near, direction * far, xtol=1e-7 if scenario.unfaded else 1e-11)
            break
    else:
        raise ConvergenceError(f"the quantile at probability {show(level)} lies beyond {direction * far} dB")
    if digits is None:
        # The root is pinned if the residual changes sign, by more than its error, across the promised
        # distance.
        margin = Fraction(1, 10**5 if scenario.unfaded else 10**9)
        (low, low_error), (high, high_error) = (
            residual(Fraction(root) + shift, None) for shift in (-margin, margin)
        )
        if low < -low_error and high > high_error:
            return Estimate(root, float(margin))
        if scenario.unfaded:
            raise ConvergenceError(
                f"with m=inf, the quantile at probability {show(level)} is too far out to resolve"
            )
    return polish("sir_quantile", residual, root, digits)
