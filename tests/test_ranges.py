"""Ordinary input away from the defaults: containers, wide ranges, regions and shadowing laws of one's own."""

import math
from dataclasses import dataclass

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import integrate, special

from derivations import (
    BPP,
    HPPP,
    Line,
    Normal,
    NoSolutionError,
    Region,
    Scenario,
    Shadowing,
    Uniform,
    coverage,
    distance_pdf,
    largest_n,
    make_scenario,
    outage,
    read_flight,
    serving_power_cdf,
    simulate,
    sir_pdf,
    sweep,
)
from derivations.simulation.agreement import require_agreement

x = sp.Symbol("x", positive=True)
THRESHOLDS = [-12, -3, 0, 6]


def assert_simulated(scenario, trials=200_000):
    shares = simulate(scenario, trials).coverage(THRESHOLDS)
    require_agreement(repr(scenario), coverage(scenario, THRESHOLDS), shares, trials)


@pytest.mark.parametrize(
    "container",
    [
        lambda: pd.DataFrame([[-3, 6]]),
        lambda: pd.Series([-3.0, 6], index=[5, 1]),
        lambda: (level for level in (-3, 6)),
        lambda: np.array([[-3], [6]], dtype=np.float32),
        lambda: range(-3, 7, 9),
    ],
)
def test_thresholds_come_from_any_container(container):
    expected = coverage(Scenario(), [-3, 6]).tolist()
    assert coverage(Scenario(), container()).ravel().tolist() == expected
    assert [row["coverage"] for row in sweep(theta_db=container())] == expected


def test_a_mapping_of_thresholds_is_refused():
    with pytest.raises(ValueError, match="theta_db must be a number or a sequence"):
        coverage(Scenario(), {0: -3})


@pytest.mark.parametrize("end", [40, 60])
def test_the_rounding_of_arange_is_forgiven(end):
    curve = coverage(Scenario(), np.arange(-end, end + 0.1, 0.1)[: 20 * end + 1])
    assert curve[-1] == pytest.approx(coverage(Scenario(), end), abs=1e-12)


def test_a_sweep_takes_scenarios():
    cases = [Scenario(), Scenario(shadowing=Shadowing(sp.exp(-x)))]
    assert [row["coverage"] for row in sweep(cases, 0)] == [coverage(case, 0) for case in cases]
    with pytest.raises(ValueError, match="n does not combine with a scenario"):
        sweep(Scenario(), n=3)


def test_a_receiver_may_be_spelled_as_on_the_command_line(tmp_path):
    (log := tmp_path / "log.csv").write_text(
        "x,y,z,power_dbm\n" + "".join(f"{i},2,50,-{60 + i % 7}\n" for i in range(99))
    )
    assert repr(vars(read_flight(log, receiver="10,-2,1.5"))) == repr(
        vars(read_flight(log, receiver=(10, -2, 1.5)))
    )


WIDE = [
    ({"alpha": 0.001, "q": 5}, -60),
    ({"alpha": 0.8, "association": "nearest", "m": 2}, 0),
    ({"alpha": 0.5, "q": math.inf, "region": "disc"}, -10),
    ({"alpha": 8, "half_length": 5000, "n": 3}, 60),
    ({"n": 10**6, "m": 2}, -20),
    ({"n": 10**6, "process": "hppp", "q": 30, "alpha": 8}, -40),
    ({"n": 10**6, "association": "nearest"}, -60),
]


@pytest.mark.parametrize(("parameters", "theta_db"), WIDE)
def test_the_ends_of_the_ranges(parameters, theta_db):
    scenario = make_scenario(**parameters)
    precise = outage(scenario, theta_db, digits=14)
    assert outage(scenario, theta_db) == pytest.approx(float(precise), rel=1e-12, abs=0)
    assert coverage(scenario, theta_db) == pytest.approx(float(1 - precise), abs=1e-12)


@pytest.mark.parametrize("parameters", [{"alpha": 0.6}, {"alpha": 8, "association": "nearest"}])
def test_the_simulator_agrees_at_the_ends_of_alpha(parameters):
    assert_simulated(make_scenario(**parameters))


def test_the_simulator_counts_past_a_short_integer():
    assert_simulated(make_scenario(n=70_000, q=0.7), trials=300)


def test_a_lemma_keeps_its_digits_and_its_error_for_large_n():
    scenario = Scenario(process=BPP(300), q=30, alpha=4)
    value, error = serving_power_cdf(scenario, 1.84e-8, with_error=True)
    assert abs(value - serving_power_cdf(scenario, 1.84e-8, digits=20)) <= error + 2e-16 < 1e-12


@pytest.mark.parametrize("across", [Normal(100, 100), Normal(0, 20), Normal(-40, 30)])
@pytest.mark.parametrize("offset", [0, 25])
def test_only_a_height_is_cut_off(across, offset):
    @dataclass(frozen=True)
    class Drifting(Region):
        height: float = 100
        size: float = 1000

        def factors(self):
            return Uniform(-500, 500), across, 100

    scenario, (mean, std) = Scenario(Drifting(), receiver=(0, offset)), map(float, (across.mean, across.std))
    assert_simulated(scenario)

    def on_circle(angle):
        return math.exp(-((120 * math.sin(angle) + offset - mean) ** 2) / (2 * std**2))

    expected = math.hypot(120, 100) * integrate.quad(on_circle, -math.pi, math.pi, epsabs=0)[0] / 1000 / std
    assert distance_pdf(scenario, math.hypot(120, 100)) == pytest.approx(
        expected / math.sqrt(2 * math.pi), rel=1e-9
    )


def test_a_height_needs_a_positive_mean():
    with pytest.raises(ValueError, match="mean of a normal height"):
        Line(Normal(0, 20), 500)


def test_the_simulator_makes_no_ties():
    assert simulate(Scenario(Line(100, 1), BPP(2), q=math.inf, m=math.inf), 10**5).coverage(0) == 1
    tiny = make_scenario(half_length=1, n=5, association="nearest")
    assert len(np.unique(simulate(tiny, 1000).serving_distance)) > 995


def test_a_mean_count_below_one_can_meet_a_target():
    found = largest_n(Scenario(process=HPPP(10)), 0.99)
    assert 0 < found.value < 1 and coverage(Scenario(process=HPPP(found.value))) == pytest.approx(
        0.99, abs=1e-12
    )
    with pytest.raises(NoSolutionError, match=r"at n = 0\.001"):
        largest_n(Scenario(process=HPPP(10)), 0.9999999)


@pytest.mark.parametrize("parameters", [{"n": 2, "q": 1}, {"n": 2, "q": 7.5}])
def test_the_nearest_uav_without_fading_against_a_closed_form(parameters):
    """Two UAVs at one distance: the SIR is a ratio of two gamma variables."""
    pair = make_scenario(**parameters, half_length=1, alpha=1e-6, m=math.inf, association="nearest")
    q, ratios = parameters["q"], 10 ** (np.array([-30, -3, 0, 10]) / 10)
    np.testing.assert_allclose(
        coverage(pair, [-30, -3, 0, 10]), special.betainc(q, q, 1 / (1 + ratios)), atol=1e-8, rtol=0
    )
    density = ratios**q / (1 + ratios) ** (2 * q) / special.beta(q, q) * math.log(10) / 10
    np.testing.assert_allclose(sir_pdf(pair, [-30, -3, 0, 10]), density, atol=1e-8, rtol=0)


def log_normal(centre, width):
    return sp.exp(-((sp.log(x) - centre) ** 2) / (2 * width**2)) / (x * width * sp.sqrt(2 * sp.pi))


LAWS = {
    "two peaks": Shadowing(
        0.6 * log_normal(0, sp.S.Half) + 0.4 * log_normal(-9, sp.Rational(1, 4)),
        lambda rng, shape: np.where(
            rng.random(shape) < 0.6, rng.lognormal(0, 0.5, shape), rng.lognormal(-9, 0.25, shape)
        ),
    ),
    "seven digits": Shadowing(
        0.3989423 * sp.exp(-(sp.log(x) ** 2) / 2) / x, lambda rng, shape: rng.lognormal(0, 1, shape)
    ),
    "the K law": Shadowing(
        2 * sp.besselk(0, 2 * sp.sqrt(x)), lambda rng, shape: rng.exponential(size=(2, *shape)).prod(axis=0)
    ),
    "a K law of another order": Shadowing(
        2 * x ** sp.Rational(5, 4) * sp.besselk(0.5, 2 * sp.sqrt(x)) / sp.gamma(sp.Rational(5, 2)),
        lambda rng, shape: rng.gamma(2, 1, shape) * rng.gamma(2.5, 1, shape),
    ),
}


@pytest.mark.parametrize("name", LAWS)
def test_shadowing_laws_of_ones_own(name):
    scenario = Scenario(shadowing=LAWS[name])
    assert_simulated(scenario)
    assert coverage(scenario) == pytest.approx(float(coverage(scenario, digits=18)), abs=1e-12)


def test_a_rounded_constant_is_scaled_away():
    rounded, exact = (
        coverage(Scenario(shadowing=law), digits=25)
        for law in (LAWS["seven digits"], Shadowing(log_normal(0, 1)))
    )
    assert mpmath.nstr(rounded, 24) == mpmath.nstr(exact, 24)


@pytest.mark.parametrize(
    "density", [sp.exp(-abs(sp.log(x))) / (2 * x), sp.Min(1, x**-2) / 2, sp.Piecewise((1, x < 1), (0, True))]
)
def test_a_kink_is_refused_as_a_kink(density):
    with pytest.raises(ValueError, match="has a kink or a step"):
        coverage(Scenario(shadowing=Shadowing(density)))
