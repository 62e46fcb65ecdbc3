"""Seeded property tests over the promised range. The slow ones take a part of it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import derivations
from derivations import (
    BPP,
    HPPP,
    Cylinder,
    Disc,
    Gamma,
    InverseGamma,
    Lanes,
    Line,
    LinkBudget,
    LogNormal,
    Normal,
    Scenario,
    Uniform,
    al_hourani,
    cone,
    cosine_antenna,
    coverage,
    dipole,
    power_pdf,
    serving_power_pdf,
    simulate,
    tr_36777,
)
from derivations.simulation.agreement import SIGMA_LIMIT, deviations

THRESHOLDS = np.arange(-60, 61, 12)


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda value: float(f"{math.exp(value):.3g}"))


def scenarios(most=10**6, highest_m=30, most_q=100, longest=1e4):
    return st.builds(
        Scenario,
        region=st.builds(Line, st.just(1), between(1e-2, longest)),
        process=st.builds(BPP, between(2, most).map(round)) | st.builds(HPPP, between(1e-3, most)),
        alpha=between(0.1, 8),
        q=between(0.3, most_q),
        m=between(1, highest_m).map(round),
    )


@given(scenarios())
def test_coverage_is_a_probability_that_falls_with_the_threshold(scenario):
    curve = coverage(scenario, THRESHOLDS)
    assert curve.min() >= 0 and curve.max() <= 1
    assert np.diff(curve).max() < 1e-12


@given(scenarios(highest_m=5), between(1e-3, 1e5), between(1e-9, 1e9))
def test_the_units_of_length_and_power_do_not_matter(scenario, unit, gamma):
    height = Line(unit, unit).height
    scaled = replace(scenario, region=Line(height, height * scenario.region.half_length), gamma=gamma)
    np.testing.assert_allclose(
        coverage(scaled, THRESHOLDS), coverage(scenario, THRESHOLDS), atol=1e-12, rtol=0
    )


@settings(max_examples=8)
@given(scenarios(most=50, most_q=10), st.sampled_from([power_pdf, serving_power_pdf]))
def test_densities_have_mass_one(scenario, density):
    q, loss = float(scenario.q), float(scenario.alpha) * math.log(math.hypot(1, scenario.region.half_length))
    ends = np.log(
        float(scenario.shadowing_scale)
        / np.array([special.gammainccinv(q, 1e-11), special.gammaincinv(q, 1e-15)])
    )
    step = min(0.3, 0.12 / math.sqrt(q))
    powers = np.exp(np.arange(ends[0] - loss, ends[1], step))
    assert (density(scenario, powers) * powers).sum() * step == pytest.approx(1, abs=1e-9)


@settings(max_examples=8)
@given(scenarios(highest_m=4), between(1e-3, 5))
def test_the_hppp_is_the_poisson_mixture_of_bpps(scenario, mean):
    counts = np.arange(1, 36)
    curves = [coverage(replace(scenario, process=BPP(count)), [-10, 10]) for count in counts]
    mixture = stats.poisson.pmf(counts, mean) @ curves / -math.expm1(-mean)
    np.testing.assert_allclose(
        coverage(replace(scenario, process=HPPP(mean)), [-10, 10]), mixture, atol=1e-12, rtol=0
    )


@given(scenarios(highest_m=4), st.integers(-60, 60))
def test_floats_agree_with_digits(scenario, theta_db):
    value, error = coverage(scenario, theta_db, with_error=True)
    assert error < 1e-12
    assert abs(value - coverage(scenario, theta_db, digits=15)) < 1e-12


def typical_power(scenario, share):
    """About the level that the strongest UAV stays below with this chance, or far out in a tail."""
    q, count = float(scenario.q), max(float(scenario.count), 1)
    gain = math.hypot(1, scenario.region.half_length / (count + 1)) ** -float(scenario.alpha)
    shadowing = float(scenario.shadowing_scale) / special.gammaincinv(q, -math.expm1(math.log(share) / count))
    return float(f"{gain * shadowing:.4g}")


def distance(scenario, share):
    return math.hypot(1, share * scenario.region.half_length)


#: The arguments after the scenario, for the evaluators whose promise is relative, and for the others.
RELATIVE = {
    "power_pdf": lambda s, share: [typical_power(s, share)],
    "power_cdf": lambda s, share: [typical_power(s, share)],
    "serving_power_pdf": lambda s, share: [typical_power(s, share)],
    "serving_power_cdf": lambda s, share: [typical_power(s, share)],
    "two_strongest_pdf": lambda s, share: [2 * typical_power(s, share), typical_power(s, share)],
    "mean_interference": lambda s, share: [typical_power(s, share)],
    "laplace_transform": lambda s, share: [0.01 / typical_power(s, share), typical_power(s, share)],
    "distance_pdf": lambda s, share: [distance(s, share)],
    "path_gain_pdf": lambda s, share: [distance(s, share) ** -float(s.alpha)],
    "serving_distance_pdf": lambda s, share: [distance(s, share)],
    "outage": lambda s, share: [round(-60 * share)],
    "mean_rate": lambda s, share: [],
}
ABSOLUTE = {
    "sir_pdf": lambda s, share: [round(60 - 120 * share)],
    "meta_moment": lambda s, share: [round(20 - 60 * share), 2.5],
    "strongest_not_nearest": lambda s, share: [],
    "sir_quantile": lambda s, share: [share],
}


@pytest.mark.parametrize("name", RELATIVE | ABSOLUTE)
@settings(max_examples=4)
@given(scenarios(highest_m=3, most_q=30, longest=30), between(1e-3, 0.99))
def test_every_evaluator_in_floats_is_within_its_promise_and_its_own_error(name, scenario, share):
    function, arguments = getattr(derivations, name), (RELATIVE | ABSOLUTE)[name](scenario, share)
    scenario = replace(scenario, m=1) if name == "meta_moment" else scenario
    (value, error), precise = (
        function(scenario, *arguments, with_error=True),
        function(scenario, *arguments, digits=15),
    )
    scale = abs(precise) if name in RELATIVE else 1
    if value != precise and scale > 1e-300:
        assert abs(value - precise) <= {"mean_rate": 1e-10, "sir_quantile": 1e-9}.get(name, 1e-12) * scale
        assert abs(value - precise) <= 10 * error + 4e-15 * scale


@given(scenarios(most=300), st.integers(0, 1000))
def test_the_analysis_agrees_with_the_simulation(scenario, seed):
    shares = simulate(scenario, 20_000, seed).coverage(THRESHOLDS)
    assert deviations(coverage(scenario, THRESHOLDS), shares, 20_000).max() < SIGMA_LIMIT


def pairs(values):
    return st.tuples(values, values)


ORDERS = pairs(st.sampled_from([1, 2, 3, 0.7, 2.5]))
LAWS = st.sampled_from([None, LogNormal(3), LogNormal(8), InverseGamma(3), Gamma(2)])
HEIGHTS, LENGTHS = between(60, 250), between(100, 2000)
LEVEL = st.builds(Line, HEIGHTS, LENGTHS) | st.builds(Disc, HEIGHTS, LENGTHS)
LEVEL |= st.builds(Lanes, st.lists(st.tuples(st.integers(-90, 90), HEIGHTS), min_size=2, max_size=3), LENGTHS)
SPREAD = st.builds(Cylinder, HEIGHTS, LENGTHS) | st.builds(Line, st.just(Uniform(50, 130)), LENGTHS)
SPREAD |= st.builds(Disc, st.just(Normal(120, 10)), LENGTHS)


def with_links(regions, laws):
    cities = st.sampled_from(["suburban", "urban", "dense-urban", "high-rise"])
    return st.builds(
        Scenario,
        region=regions,
        process=st.builds(BPP, between(1, 40).map(round)) | st.builds(HPPP, between(0.5, 40)),
        states=st.builds(al_hourani, cities, pairs(between(2, 4)), ORDERS, pairs(laws))
        | st.builds(tr_36777, st.sampled_from(["rma-av", "uma-av", "umi-av"]), ORDERS),
        antenna=st.sampled_from([None, dipole(), cosine_antenna(2), cone(120), cone(90, side_lobe=0.05)]),
        activity=st.sampled_from([1, 0.4]),
        association=st.sampled_from(["max-power", "nearest"]),
        receiver=st.sampled_from([(0, 0), (80, 0), (60, 45)]),
        link=st.sampled_from([None, LinkBudget.thermal(20e6, 7, tx_power_dbm=0)]),
    )


def agrees_with_the_simulator(scenario):
    thresholds, run = np.arange(-20, 21, 8), simulate(scenario, 30_000, workers=1)
    assert (
        deviations(coverage(scenario, thresholds), run.coverage(thresholds), run.trials).max() < SIGMA_LIMIT
    )


@settings(max_examples=25)
@given(with_links(LEVEL, LAWS))
def test_any_links_agree_with_the_simulator(scenario):
    agrees_with_the_simulator(scenario)


@pytest.mark.slow
@settings(max_examples=6)
@given(with_links(SPREAD, LAWS.filter(bool)))
def test_any_links_at_spread_heights_agree_with_the_simulator(scenario):
    agrees_with_the_simulator(scenario)
