import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from derivations import HPPP, Scenario, coverage, make_scenario, simulate
from derivations.simulation import simulate as module
from derivations.simulation.agreement import require_agreement
from derivations.simulation.networks import draw_counts


@pytest.mark.parametrize("process", ["bpp", "hppp"])
def test_the_seed_decides_and_the_workers_do_not(process):
    scenario = make_scenario(process=process)
    one, three, other = (
        simulate(scenario, 600_000, seed, workers=workers).sir_db
        for seed, workers in ((1, 1), (1, 3), (2, 1))
    )
    assert np.array_equal(one, three)
    assert not np.array_equal(one, other)


def test_a_long_run_is_streamed_in_bounded_memory(monkeypatch):
    expected = simulate(make_scenario(n=2), 4 * 10**6).coverage([-3, 3])
    monkeypatch.setattr(module, "KEPT_TRIALS", 1000)
    tracemalloc.start()
    run = simulate(make_scenario(n=2), 4 * 10**6, workers=1)
    shares, peak = run.coverage([-3, 3]), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(shares, expected)
    assert peak < 30e6
    with pytest.raises(ValueError, match="kept only"):
        _ = run.sir_db


def test_intervals_are_wilsons_and_cover():
    run = simulate(Scenario(), 1000)
    theirs = stats.binomtest(round(run.coverage(-3) * 1000), 1000).proportion_ci(method="wilson")
    assert run.interval(-3) == pytest.approx(tuple(theirs))
    assert run.interval(40)[0] == 0 < run.interval(40)[1]
    exact = coverage(Scenario())
    intervals = (simulate(Scenario(), 500, seed).interval() for seed in range(300))
    assert 270 <= sum(low < exact < high for low, high in intervals) <= 297


@pytest.mark.parametrize("mean", [0.001, 2, 500])
def test_counts_are_poisson_given_at_least_one(mean):
    counts = draw_counts(HPPP(mean), mean, np.random.default_rng(1), 10**6)
    assert counts.min() >= 1
    assert abs(counts.mean() - mean / -math.expm1(-mean)) < 5 * counts.std() / 1000


def test_a_lone_uav_has_an_infinite_sir():
    assert np.isposinf(simulate(make_scenario(n=1), 100).sir_db).all()


def test_the_agreement_check_can_fail():
    assert require_agreement("fine", 0.5, 0.501, 10**5) < 1
    for exact, share in ((0.5, 0.51), (0, 1e-5), (math.nan, 0.5)):
        with pytest.raises(AssertionError, match="standard errors apart"):
            require_agreement("wrong", exact, share, 10**5)


@pytest.mark.parametrize("name", ["trials", "seed", "workers"])
def test_bad_arguments_are_refused_by_name(name):
    with pytest.raises(ValueError, match=name):
        simulate(Scenario(), **{name: -1})
