"""An evaluator for each lemma, in the paper's units: metres, and powers S d^-alpha without the factor K.

Arguments are numbers or sequences that broadcast together. Floats have a relative error below 1e-12;
`digits` and `with_error` work as in `coverage`.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from derivations.model.scenario import BPP, HPPP, Scenario, require_scenario
from derivations.model.values import Number, Numbers, Range
from derivations.numeric.functions.points import Point, read_points, refine_points, require_power_law
from derivations.numeric.link.pointwise import PowerLaw
from derivations.numeric.quadrature.refinement import Estimate, Goal, Result, Rule, deliver, read_digits
from derivations.symbolic import kernels, paper
from derivations.symbolic.symbols import N, R, lam, m, s, s_0, x, x_0, x_I

_POWER = Range(0, 1e200)
_POSITIVE_POWER = Range(1e-200, 1e200)


def _of_powers(
    name: str,
    scenario: Scenario,
    expression: sp.Expr,
    points: np.ndarray,
    known: Callable[[Point], float | None],
    digits: Number | None,
    with_error: bool,
) -> Any:
    require_power_law(name, scenario)
    if not scenario.shadowed:
        raise ValueError(f"{name} does not combine with q=inf; without shadowing, see path_gain_pdf")
    if scenario.activity != 1 and name in ("laplace_transform", "mean_interference"):
        raise ValueError(f"{name} does not combine with an activity below 1")
    if scenario.m == math.inf and expression.has(m):
        raise ValueError(f"{name} does not combine with m=inf")
    if scenario.association == "nearest" and expression.has(N, lam):
        raise ValueError(f"{name} is about the strongest UAV; it does not combine with association='nearest'")

    # A power N of the CDF multiplies its relative error by N.
    power = math.ceil(scenario.count) if expression.has(N, lam) else 1

    def compute(rule: Rule, chosen: np.ndarray) -> tuple[np.ndarray, Any]:
        law, number = PowerLaw(scenario, rule), rule.arithmetic.number
        # Lemmas 5 and 6 hold R and lambda only as the mean count 2 R lambda, whatever the region.
        fixed = {N: scenario.count, R: Fraction(1, 2), lam: scenario.count, m: scenario.m}
        values = [
            law.statement(expression, {symbol: number(value) for symbol, value in (fixed | point).items()})
            for point in rule.progress.track(list(chosen), "points")
        ]
        results: np.ndarray = np.array(values, dtype=rule.arithmetic.dtype)
        defect = law.defect
        if not rule.arithmetic.fixed_precision:
            return results, defect * number(Fraction(power))
        return results, defect * power + law.rounding(power, np.nan_to_num(np.log(np.abs(results)), neginf=0))

    return deliver(
        refine_points(compute, points, Goal(name, read_digits(digits), relative=True), known), with_error
    )


def _zero_at_zero(point: Point) -> float | None:
    return 0 if 0 in point.values() else None


def _is_poisson(scenario: Scenario) -> bool:
    require_scenario(scenario)
    return isinstance(scenario.process, HPPP)


def power_pdf(
    scenario: Scenario, power: Number | Numbers, *, digits: Number | None = None, with_error: bool = False
) -> Result:
    """The density of one UAV's local mean power: eqs. (7) and (22).

    Parameters
    ----------
    scenario
        The network.
    power
        A local mean power S d^-alpha, with d in metres, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        Per unit of power. Floats have a relative error below 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{power_pdf(Scenario(), 1e-5):.6g}"
    '20427.8'
    """
    require_scenario(scenario)
    points = read_points(power=(x, _POWER, power))
    return _of_powers("power_pdf", scenario, paper.POWER_PDF.lhs, points, _zero_at_zero, digits, with_error)


def power_cdf(
    scenario: Scenario, power: Number | Numbers, *, digits: Number | None = None, with_error: bool = False
) -> Result:
    """The CDF of one UAV's local mean power.

    Parameters
    ----------
    scenario
        The network.
    power
        A local mean power S d^-alpha, with d in metres, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        A probability. Floats have a relative error below 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{power_cdf(Scenario(), 1e-5):.6g}"
    '0.756537'
    """
    require_scenario(scenario)
    points = read_points(power=(x, _POWER, power))
    return _at_most_one(
        _of_powers("power_cdf", scenario, paper.POWER_CDF.rhs, points, _zero_at_zero, digits, True),
        with_error,
    )


def serving_power_pdf(
    scenario: Scenario, power: Number | Numbers, *, digits: Number | None = None, with_error: bool = False
) -> Result:
    """The density of the largest local mean power: Lemma 1 for a BPP, Lemma 5 for an HPPP.

    Parameters
    ----------
    scenario
        The network.
    power
        A local mean power S d^-alpha, with d in metres, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        Per unit of power. Floats have a relative error below 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{serving_power_pdf(Scenario(), 5e-5):.6g}"
    '7733.09'
    """
    lemma = paper.LEMMA_5 if _is_poisson(scenario) else paper.LEMMA_1
    points = read_points(power=(lemma.lhs.args[0], _POWER, power))
    return _of_powers("serving_power_pdf", scenario, lemma.rhs, points, _zero_at_zero, digits, with_error)


def serving_power_cdf(
    scenario: Scenario, power: Number | Numbers, *, digits: Number | None = None, with_error: bool = False
) -> Result:
    """The CDF of the largest local mean power: App. A for a BPP, App. E for an HPPP.

    Parameters
    ----------
    scenario
        The network.
    power
        A local mean power S d^-alpha, with d in metres, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        A probability. Floats have a relative error below 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{serving_power_cdf(Scenario(), 5e-5):.6g}"
    '0.725864'
    """
    lemma = paper.LEMMA_5_CDF if _is_poisson(scenario) else paper.LEMMA_1_CDF
    points = read_points(power=(lemma.lhs.args[0], _POWER, power))
    return _at_most_one(
        _of_powers("serving_power_cdf", scenario, lemma.rhs, points, _zero_at_zero, digits, True), with_error
    )


def laplace_transform(
    scenario: Scenario,
    point: Number | Numbers,
    serving_power: Number | Numbers,
    *,
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """E[exp(-s I)] for the interference I, given the serving power: Lemmas 2 and 6.

    Parameters
    ----------
    scenario
        The network.
    point
        s, per unit of power. It broadcasts with `serving_power`.
    serving_power
        The server's local mean power S d^-alpha, with d in metres, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        Between 0 and 1. Floats have a relative error below 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{laplace_transform(Scenario(), point=1e4, serving_power=5e-5):.6g}"
    '0.582838'
    """
    expression, serving = (
        (kernels.lemma_6_over_powers(), s_0) if _is_poisson(scenario) else (paper.LEMMA_2.rhs, x_0)
    )
    points = read_points(point=(s, _POWER, point), serving_power=(serving, _POSITIVE_POWER, serving_power))

    def known(at: Point) -> float | None:
        return 1 if at[s] == 0 or scenario.process == BPP(1) else None

    return _at_most_one(
        _of_powers("laplace_transform", scenario, expression, points, known, digits, True), with_error
    )


def mean_interference(
    scenario: Scenario,
    second_power: Number | Numbers,
    *,
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """The mean power of all but the two strongest UAVs, given the second largest power: Lemma 3.

    Parameters
    ----------
    scenario
        The network.
    second_power
        The second largest local mean power S d^-alpha, with d in metres, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        In the same unit. Floats have a relative error below 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{mean_interference(Scenario(), 2e-5):.6g}"
    '3.59376e-05'
    """
    expression = kernels.poisson_rest() if _is_poisson(scenario) else paper.LEMMA_3.rhs
    _require_runner_up("mean_interference", scenario)
    points = read_points(second_power=(x_I, _POSITIVE_POWER, second_power))

    def known(_: Point) -> float | None:
        return 0 if scenario.process == BPP(2) else None

    return _of_powers("mean_interference", scenario, expression, points, known, digits, with_error)


def two_strongest_pdf(
    scenario: Scenario,
    serving_power: Number | Numbers,
    second_power: Number | Numbers,
    *,
    digits: Number | None = None,
    with_error: bool = False,
) -> Result:
    """The joint density of the two largest powers: Lemma 4. Under an HPPP its mass is P(two UAVs or more).

    Parameters
    ----------
    scenario
        The network.
    serving_power
        The server's local mean power S d^-alpha, with d in metres, or a sequence of them.
    second_power
        The second largest local mean power, in the same unit, or a sequence of them.
    digits
        Correct significant digits, up to 100, as `mpmath.mpf`. By default the result is in floats.
    with_error
        Whether to return an `Estimate` of the value and its error.

    Returns
    -------
    float or array
        Per unit of power, squared. Floats have a relative error below 1e-12.

    Raises
    ------
    ValueError
        If an argument is out of range, or the combination is not served.
    ConvergenceError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> f"{two_strongest_pdf(Scenario(), 5e-5, 2e-5):.6g}"
    '2.46333e+08'
    """
    expression = kernels.poisson_pair() if _is_poisson(scenario) else paper.LEMMA_4.rhs
    _require_runner_up("two_strongest_pdf", scenario)
    points = read_points(serving_power=(x_0, _POWER, serving_power), second_power=(x_I, _POWER, second_power))

    def known(at: Point) -> float | None:
        return 0 if at[x_I] > at[x_0] else _zero_at_zero(at)

    return _of_powers("two_strongest_pdf", scenario, expression, points, known, digits, with_error)


def _require_runner_up(name: str, scenario: Scenario) -> None:
    if scenario.process == BPP(1):
        raise ValueError(f"{name} needs n of at least 2; got 1")


def _at_most_one(estimate: Estimate, with_error: bool) -> Any:
    value = np.array(estimate.value)
    value[value > 1] = mpmath.mpf(1)
    return deliver(Estimate(value, estimate.error), with_error)
