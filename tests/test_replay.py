import csv
import itertools
import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from derivations import coverage, make_scenario, replay, simulate
from derivations.measurement.comparison import kl_divergence
from derivations.measurement.experiment import matching_models
from derivations.measurement.flight import Flight
from derivations.measurement.legs import find_legs
from derivations.measurement.survey import survey_flight
from derivations.measurement.synthetic import synthetic_flight
from derivations.simulation.agreement import SIGMA_LIMIT, deviations


def flight_along(x, y=0, z=50, power_db=None):
    x, y, z = (np.array(axis, dtype=float) for axis in np.broadcast_arrays(x, y, z))
    levels = -22 * np.log10(np.sqrt(x**2 + y**2 + z**2) + 1) if power_db is None else power_db
    return Flight("test", "synthetic", x, y, z, levels, np.arange(len(x)))


def through(*corners):
    """A track through these corners, with GPS noise."""
    track = np.concatenate([np.linspace(start, end, 400) for start, end in itertools.pairwise(corners)])
    return flight_along(*(track + np.random.default_rng(1).normal(0, 0.2, track.shape)).T)


def write_log(path, flight, heights=False):
    columns = [flight.x, flight.power_db, flight.z][: 2 + heights]
    np.savetxt(
        path,
        np.transpose(columns),
        fmt="%.4f",
        delimiter=",",
        header="position_m,power_dbm" + ",height_m" * heights,
        comments="",
    )
    return path


def test_legs_of_a_whole_flight():
    flight = through(
        (-300, 0, 0),
        (-300, 0, 60),
        (300, 0, 60),
        (300, 100, 60),
        (-300, 100, 60),
        (-300, 100, 60),
        (0, 300, 0),
    )
    flight.y[600] = 500  # one wild fix
    legs = find_legs(flight)
    np.testing.assert_allclose(
        [(leg.across, leg.height) for leg in legs], [(0, 60), (300, 60), (100, 60)], atol=1.5
    )
    assert 285 < legs[0].half_length < 300
    assert survey_flight(flight).corridor.leg == legs[0]
    assert survey_flight(flight, leg=3).corridor.leg == legs[2]
    with pytest.raises(ValueError, match="leg must be a whole number at least 1 and at most 3"):
        survey_flight(flight, leg=4)


def test_passes_back_and_forth_are_separate_legs():
    assert len(find_legs(through(*[(-200, 0, 50), (200, 0, 50)] * 2))) == 3


def test_a_circle_has_no_leg():
    angles = np.linspace(0, 12, 3000)
    with pytest.raises(ValueError, match="no straight, level leg"):
        survey_flight(flight_along(20 * np.cos(angles), 20 * np.sin(angles)))


def test_a_flight_with_pure_path_loss_replays_as_the_model_without_shadowing_or_fading():
    x = np.linspace(-300, 300, 3001)
    result = replay(flight_along(x, power_db=-22 * np.log10(np.hypot(x, 50))), theta_db=[-3, 0], window=2)
    expected = simulate(make_scenario(height=50, half_length=300, q="inf", m="inf"), 10**6).coverage([-3, 0])
    for curve in result.coverage.values():
        np.testing.assert_allclose(curve, expected, atol=0.008)
    assert result.fit.alpha == pytest.approx(2.2, abs=0.001)
    assert any("the model uses 100" in warning for warning in result.survey.warnings)


@pytest.mark.parametrize("change", ["hovering", "slow stretch", "shuffled"])
def test_the_rows_order_and_spacing_add_no_bias(change):
    flight = synthetic_flight(height=50, half_length=100)
    repeats = {
        "hovering": 1 + 20_000 * (np.arange(len(flight)) == flight.power_db.argmax()),
        "slow stretch": 1 + 9 * (flight.x > 40),
    }
    rows = (
        np.repeat(flight.rows, repeats[change])
        if change in repeats
        else np.random.default_rng(1).permutation(len(flight))
    )
    clean, changed = (
        replay(flight, trials=5000),
        replay(flight_along(flight.x[rows], power_db=flight.power_db[rows]), trials=5000),
    )
    for ranking, curve in clean.coverage.items():
        np.testing.assert_allclose(changed.coverage[ranking], curve, atol=0.005)
    assert changed.fit.q == pytest.approx(clean.fit.q, rel=0.01)


@pytest.mark.parametrize(
    ("x", "y", "warning", "used"),
    [
        (np.r_[-200:-50, 20:201], 0, "the longest 71 m", (-200, 200)),
        (np.r_[30:401], 0, "lies to one side", (30, 400)),
        (np.r_[-100:401], 0, "only ±100 m is used", (-100, 100)),
        (np.r_[-200:201], 70, "passes 70 m to one side", (-200, 200)),
        (np.r_[-200:201:10], 0, "fewer than 5 samples", (-200, 200)),
    ],
)
def test_warnings(x, y, warning, used):
    survey = survey_flight(flight_along(x, y))
    assert any(warning in text for text in survey.warnings)
    assert (survey.corridor.low, survey.corridor.high) == pytest.approx(used)
    assert tuple(map(float, survey.scenario.receiver)) == (-sum(used) / 2, y)


@pytest.mark.parametrize(
    "truth", [{"alpha": 2.2, "q": 2, "gamma": 1, "m": 1}, {"alpha": 3.3, "q": 0.6, "gamma": 40, "m": 2.4}]
)
def test_the_fit_recovers_known_parameters_and_its_intervals_cover_them(truth):
    fits = [
        survey_flight(
            synthetic_flight(height=50, half_length=3000, correlation=25, seed=seed, **truth), window=4
        ).fit
        for seed in range(20)
    ]
    for name, value in truth.items():
        errors = np.log([getattr(fit, name) / value for fit in fits])
        # gamma is the power at 1 m, an extrapolation that magnifies the error of alpha.
        assert abs(errors.mean()) < (3 * errors.std() / np.sqrt(len(fits)) if name == "gamma" else 0.07)
        assert sum(fit.intervals[name][0] < value < fit.intervals[name][1] for fit in fits) >= 16
    assert np.median([fit.likelihood_margin for fit in fits]) > 0


def test_longer_correlation_widens_the_intervals():
    short, long = (
        survey_flight(synthetic_flight(half_length=3000, correlation=metres), window=4).fit
        for metres in (10, 100)
    )
    assert np.ptp(long.intervals["alpha"]) > 2 * np.ptp(short.intervals["alpha"])


@pytest.mark.parametrize("process", ["bpp", "hppp"])
def test_each_ranking_matches_its_own_model_when_the_shadowing_is_well_sampled(process):
    flight = synthetic_flight(height=4000, half_length=12_000, correlation=8, m=2)
    result = replay(flight, process=process, n=4, window=2, trials=50_000)
    assert max(result.largest_gap.values()) < 0.025
    assert np.abs(result.coverage["recorded"] - result.model_coverage["local-mean"]).max() > 0.1
    truth = replace(result.models["nearest"], alpha=2.2, q=2, m=2)
    np.testing.assert_allclose(result.coverage["nearest"], coverage(truth, result.theta_db), atol=0.025)


@given(st.floats(0.3, 100), st.floats(0.5, 30))
def test_the_model_for_recorded_power_takes_any_fitted_shapes(q, m):
    model = matching_models(make_scenario(q=float(f"{q:.4g}"), m=float(f"{m:.4g}"), n=3))["recorded"]
    assert deviations(coverage(model, 2), simulate(model, 20_000).coverage(2), 20_000) < SIGMA_LIMIT


def test_the_kl_divergence_is_over_bins_and_tails():
    assert kl_divergence(np.array([0.5]), np.array([0.25])) == pytest.approx(
        0.5 * np.log(2) + 0.5 * np.log(2 / 3)
    )


def test_the_command_prints_json_and_is_seeded(cli, tmp_path):
    log = write_log(tmp_path / "log.csv", synthetic_flight())
    arguments = (
        "replay",
        log,
        "--height",
        200,
        "--json",
        "--theta-db",
        "-10,-3",
        "--n",
        5,
        "--process",
        "hppp",
        "--trials",
        2000,
    )
    status, first, _ = cli(*arguments, "--seed", 1)
    result = json.loads(first)
    assert status == 0 and result["theta_db"] == [-10, -3]
    assert {name: len(curve) for name, curve in result["coverage"].items()} == {
        "recorded": 2,
        "local-mean": 2,
        "nearest": 2,
    }
    assert {"alpha", "q", "gamma", "m", "intervals", "window_m"} <= set(result["fit"])
    assert first == cli(*arguments, "--seed", 1)[1] != cli(*arguments, "--seed", 2)[1]


def test_the_command_writes_figures_named_after_the_file(cli, tmp_path):
    log = write_log(tmp_path / "=my $flight$ <1>.csv", synthetic_flight(spread=3), heights=True)
    status, report, _ = cli("replay", log, "--trials", 2000, "--output-dir", tmp_path / "out")
    assert status == 0 and "largest gap" in report
    figures = "track_and_fit", "fig08_replay_bpp", "fig09_replay_hppp", "fig11_heights", "fig12_height_laws"
    expected = {f"my_flight_1_{name}.{kind}" for name in figures for kind in ("png", "pdf", "csv")}
    assert {path.name for path in (tmp_path / "out").iterdir()} == expected | {"my_flight_1_replay.json"}
    with (tmp_path / "out" / "my_flight_1_fig08_replay_bpp.csv").open(encoding="utf-8") as file:
        assert {row["source"] for row in csv.DictReader(file)} == {"measured", "analysis", "simulation"}


@pytest.mark.slow
def test_the_notebooks_take_a_trace(tool, tmp_path):
    write_log(tmp_path / "log.csv", synthetic_flight(spread=3), heights=True)
    with (tmp_path / "log.csv").open("a") as file:
        file.write("End of log\n")
    done = tool(
        "uav-corridor",
        "figures",
        "8,9,11,12",
        "--trace",
        "log.csv",
        "--trace-options",
        "{window: 4}",
        "--trials",
        "2000",
    )
    assert done.returncode == 0, done.stderr
    record = json.loads((tmp_path / "output" / "run.json").read_text())["figures"]
    assert sorted(record) == [
        "log_fig08_replay_bpp",
        "log_fig09_replay_hppp",
        "log_fig11_heights",
        "log_fig12_height_laws",
    ]
    assert "4 m window" in record["log_fig08_replay_bpp"]["caption"]
    assert "1 row(s) dropped" in record["log_fig11_heights"]["caption"]
    assert not any("synthetic" in entry["caption"] for entry in record.values())


def test_a_missing_file_is_an_error_and_no_traceback(cli):
    status, _, error = cli("replay", "absent.csv", "--height", 50)
    assert status == 2 and "absent.csv" in error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "rows", "half_length", "distance", "recorded", "nearest"),
    [
        ("aerpaw_lte_110m.mat", "1637-3235", 322, 122, 0.636, 0.133),
        ("aerpaw_afar_328_loc1.mat", "919-2536", 120, 25.5, 0.886, 0.163),
    ],
)
@pytest.mark.parametrize("leg", ["found", "listed"])
def test_the_documented_commands_on_the_real_flights(
    cli, root, tmp_path, leg, file, rows, half_length, distance, recorded, nearest
):
    """The expected values come from an independent replay of those rows."""
    path = Path(os.environ.get("UAV_CORRIDOR_TRACES", "")) / file
    if not path.is_file():
        pytest.skip(
            f"{file} is not shipped; docs/real-flights.md says where to get it, and UAV_CORRIDOR_TRACES where"
            " it is"
        )
    lines = (root / "docs" / "real-flights.md").read_text().replace("\\\n", "").splitlines()
    flags = next(line for line in lines if line.startswith(f"uav-corridor replay {file}")).split()[3:-3]
    extra = (
        ["--rows", rows] if leg == "listed" else ["--validate", "--output-dir", tmp_path] * ("lte" in file)
    )
    result = json.loads(cli("replay", path, *flags, *extra, "--json", "--theta-db", -3)[1])
    assert result["coverage"]["recorded"] == pytest.approx([recorded], abs=0.01)
    assert result["coverage"]["nearest"] == pytest.approx([nearest], abs=0.01)
    assert (result["leg"]["half_length_m"], result["leg"]["distance_m"]) == pytest.approx(
        (half_length, distance), rel=0.02
    )
    assert len(list(tmp_path.glob("*.png"))) == 6 * ("--validate" in extra)
    if "--validate" in extra:
        assert (
            result["validation"]["legs"] == 11
            and result["validation"]["median_gap"]["gamma"]["recorded"] < 0.12
        )
