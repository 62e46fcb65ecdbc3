"""Lesson 21 under plain papermill, with the paper's model and with others, and the sampler that it uses."""

import re

import jupytext
import mpmath
import nbformat
import numpy as np
import pytest
from scipy import special, stats

from derivations import HPPP, Scenario, coverage
from derivations.simulation.sampling import sampler

CROWDED = "position = Law(r, 2 * (R - r) / R**2, 0, R)"
RICIAN = "Law(g, 4 * sp.exp(-3 - 4 * g) * sp.besseli(0, sp.sqrt(48 * g)))"


@pytest.fixture
def lesson(root, tool, tmp_path):
    """Run the lesson with a line added to its model: (the finished process, the outputs)."""

    def run(line="", **parameters):
        notebook = jupytext.read(root / "notebooks" / "21_any_model.py")
        (model,) = (cell for cell in notebook.cells if "model" in cell.metadata.get("tags", ()))
        model.source += f"\n{line}"
        nbformat.write(notebook, tmp_path / "in.ipynb")
        options = [word for pair in parameters.items() for word in ("-p", *pair)]
        done = tool("papermill", "in.ipynb", "out.ipynb", "-k", "python3", "-l", "python", *options)
        cells = nbformat.read(tmp_path / "out.ipynb", 4).cells
        return done, [output for cell in cells for output in cell.get("outputs", ())]

    return run


def theorems(done, outputs):
    """The two printed values, from a run whose simulations and solutions passed."""
    assert done.returncode == 0, done.stderr[-2000:]
    kinds = [output.get("metadata", {}).get("check", {}).get("kind") for output in outputs]
    assert kinds.count("simulated") == kinds.count("solution") == 2
    text = "\n".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    return re.findall(r"\*\*Theorem \d\*\* at \S+ dB: `(.*)`", text)


def by_scipy(position=lambda r: 1 / 500, transform=lambda s: 1 / (1 + s), n=10, theta_db=-3):
    """Both theorems for a Rayleigh server, on fixed Gauss grids in the offset and in log powers."""

    def grid(low, high, count):
        nodes, weights = special.roots_legendre(count)
        return low + (high - low) * (nodes + 1) / 2, weights * (high - low) / 2

    (r, dr), (t, dt), (u, du) = grid(0, 500, 60), grid(-19, 8, 300), grid(0, 27, 200)
    gain, shadowing, chance = (r**2 + 100**2) ** -1.1, stats.invgamma(2), position(r) * dr

    def log_density(level):
        ratio = np.exp(level)[..., None] / gain
        return (ratio * shadowing.pdf(ratio)) @ chance

    spared = log_density(t[:, None] - u) @ (transform(10 ** (theta_db / 10) * np.exp(-u)) * du)
    server = n * log_density(t) * dt
    return [server @ spared ** (n - 1), server @ np.exp(n * spared) / np.expm1(n)]


@pytest.mark.slow
def test_the_papers_model_gives_the_fast_paths_digits(lesson):
    found = theorems(*lesson())
    with mpmath.workdps(30):
        for text, scenario in zip(found, (Scenario(), Scenario(process=HPPP(mean=10))), strict=True):
            assert len(text) == len("0.") + 15
            assert abs(mpmath.mpf(text) - coverage(scenario, -3, digits=20)) < 1e-15


@pytest.mark.slow
def test_uavs_crowded_towards_the_middle(lesson):
    found = theorems(*lesson(CROWDED, n=4, theta_db=2.5))
    expected = by_scipy(position=stats.triang(0, scale=500).pdf, n=4, theta_db=2.5)
    assert list(map(float, found)) == pytest.approx(expected, abs=1e-12)


@pytest.mark.slow
def test_rician_interferers(lesson):
    found = theorems(*lesson(f"interferer_fading = {RICIAN}"))
    expected = by_scipy(transform=lambda s: 4 / (4 + s) * np.exp(-3 * s / (4 + s)))
    assert list(map(float, found)) == pytest.approx(expected, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("position = Law(r, 2 / R, 0, R)", "the position has mass 2.0, and not 1"),
        ("del constants[alpha]", "the path gain has symbols with no value in `constants`: ['alpha']"),
        (f"fading = {RICIAN}", "no sum of whole powers times exponentials"),
        ("constants[m] = 1.5", "no sum of whole powers times exponentials"),
    ],
)
def test_what_cannot_be_served_stops_early_with_a_reason(lesson, line, reason):
    done, outputs = lesson(line)
    assert done.returncode != 0
    assert outputs[-1].ename == "ValueError" and reason in outputs[-1].evalue
    assert not any("mathcal{L}" in output.get("data", {}).get("text/markdown", "") for output in outputs)


@pytest.mark.parametrize(
    "law",
    [
        stats.uniform(2, 5),
        stats.arcsine(),
        stats.invgamma(0.5),
        stats.gamma(0.4, scale=1e-20),
        stats.norm(300, 2),
        stats.weibull_max(2),
        stats.rv_histogram(([1, 0, 3], [0, 1, 50, 51]), density=False),
    ],
    ids=["flat", "poles", "heavy tail", "tiny unit", "whole line", "negative", "a gap"],
)
def test_the_sampler_follows_its_density(law):
    draws = sampler(law.pdf, *law.support(), np.random.default_rng(1))(200_000)
    assert stats.kstest(draws, law.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("density", "high", "reason"),
    [
        (lambda x: 2, 1, "mass of 2"),
        (lambda x: 0, 1, "mass of 0"),
        (lambda x: 4 * x - 1, 1, "negative"),
        (lambda x: 1, -1, "upwards"),
    ],
)
def test_the_sampler_refuses_what_is_no_density(density, high, reason):
    with pytest.raises(ValueError, match=reason):
        sampler(density, 0, high, np.random.default_rng(1))
