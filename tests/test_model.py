import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

from derivations import (
    BPP,
    HPPP,
    Cylinder,
    Disc,
    Line,
    LinkBudget,
    Normal,
    Scenario,
    Uniform,
    coverage,
    make_scenario,
)


@pytest.mark.parametrize(
    "value",
    [
        2.2,
        "2.2",
        " 11/5 ",
        "22e-1",
        Fraction(11, 5),
        sp.Rational(11, 5),
        Decimal("2.2"),
        np.float64(2.2),
        np.float32(2.2),
    ],
)
def test_every_spelling_of_a_number_is_exact(value):
    assert Scenario(alpha=value).alpha == Fraction(11, 5)


def test_an_mpmath_number_keeps_its_bits():
    assert Scenario(alpha=mpmath.mpf(2.25)).alpha == Fraction(9, 4)


BAD = [
    ("n", 2.5),
    ("n", 0),
    ("n", 10**6 + 1),
    ("n", True),
    ("n", "ten"),
    ("height", -1),
    ("height", math.nan),
    ("height", "1e999999999"),
    ("half_length", 0),
    ("half_length", 0.99),
    ("half_length", 1e6 + 1),
    ("alpha", 0),
    ("alpha", 8.01),
    ("alpha", math.inf),
    ("alpha", "1/0"),
    ("alpha", "__import__('os')"),
    ("q", 0.29),
    ("q", 101),
    ("q", -math.inf),
    ("m", 0.49),
    ("m", 31),
    ("m", 1j),
    ("gamma", 0),
    ("association", "strongest"),
    ("process", "ppp"),
    ("region", "square"),
    ("density", 10**4),
    ("along", [1, 2]),
    ("spread", 5),
    ("radius", 30),
    ("tx_power_dbm", 20),
    ("noise_dbm", math.nan),
]


@pytest.mark.parametrize(("name", "value"), BAD)
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=name):
        make_scenario(**{name: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("theta_db", 60.1),
        ("theta_db", [0, math.nan]),
        ("theta_db", "low"),
        ("digits", 0),
        ("digits", 101),
        ("digits", 2.5),
        ("method", "fast"),
    ],
)
def test_a_bad_argument_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=name):
        coverage(Scenario(), **{name: value})


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: HPPP(), "one of mean and density"),
        (lambda: HPPP(mean=1, density=1), "one of mean and density"),
        (lambda: HPPP(mean=9e-4), "mean"),
        (lambda: Uniform(240, 160), "high"),
        (lambda: Line(Uniform(-1, 100)), "height"),
        (lambda: Normal(100, 0), "std"),
        (lambda: Cylinder(100, 500, 100), "radius"),
        (lambda: Cylinder(Normal(100, 5)), "random height"),
        (lambda: Scenario(process=10), "process"),
        (lambda: Scenario(receiver=(1, 2, 3)), "receiver"),
        (lambda: Scenario(q=0.5, link=LinkBudget()), "gamma"),
        (lambda: make_scenario(hieght=3), "Did you mean 'height'"),
    ],
)
def test_a_bad_part_names_the_cause(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


def test_a_density_is_per_length_or_per_area():
    assert Scenario(process=HPPP(density=0.01)).count == 10
    assert float(Scenario(Disc(50, 100), HPPP(density=1e-3)).count) == pytest.approx(10 * math.pi, rel=1e-15)


def test_the_default_shadowing_has_unit_mean_where_it_can():
    assert [Scenario(q=q).shadowing_scale for q in (5, 0.5, math.inf)] == [4, 1, 1]


def test_a_scenario_prints_as_one_would_type_it():
    assert (
        repr(Scenario(alpha="7/3", q=1.5, m=math.inf))
        == "Scenario(region=Line(height=100, half_length=500), process=BPP(n=10), alpha='7/3', q=1.5,"
        " m='inf',"
        " association='max-power', receiver=(0, 0))"
    )


def test_a_scenario_is_frozen_hashable_and_can_travel():
    scenario = Scenario(Line(Normal(200, 15)), BPP(3), link=LinkBudget())
    assert {scenario: 1}[pickle.loads(pickle.dumps(scenario))] == 1
    with pytest.raises(AttributeError):
        scenario.q = 3
