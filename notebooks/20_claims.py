# %% [markdown]
# # 20. The paper's claims, tested
#
# **Which conclusions of the paper's Section V survive an exact computation?**
#
# **Goals.** Turn a sentence about a plot into a test that could fail. Tell a claim from the reason
# given for it.
#
# **Paper:** Section V, and the arguments for neglecting noise and for eq. (12).
# **Builds on:** all the lessons before.

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import math

import numpy as np

from derivations import (
    LinkBudget,
    coverage,
    make_scenario,
    mean_interference,
    serving_distance_pdf,
    strongest_not_nearest,
)
from derivations.measurement.comparison import EDGES_DB, kl_divergence
from derivations.notebook import Exercise, begin, draw_powers, say, table

begin("20_claims", globals())
thresholds = np.arange(-20, 21)

# %% [markdown]
# ## The idea
#
# Each claim is tested in the paper's own setting, and **does not hold** if it fails there. Where it
# is worded more broadly than that setting, a second test follows, and failing that makes it **hold
# with a caveat**. Otherwise it **holds**. The verdicts are computed, and the claims are in our words.
# They are verdicts about the model, on the values tried.

# %%
verdicts = []


def verdict(claim, evidence, in_setting, as_worded=True):
    result = "does not hold" if not in_setting else "holds" if as_worded else "holds with a caveat"
    verdicts.append((claim, f"**{result}**"))
    say(f"*{claim}.* **{result.capitalize()}.** {evidence}")


def pc(theta_db=-3, method="exact", **parameters):
    return coverage(make_scenario(**parameters), theta_db, method=method)


def falling(values):
    return bool((np.diff(values, axis=0) < 0).all())


# %% [markdown]
# ## Noise
#
# The paper gives no link budget. We take that of [lesson 13](13_noise.ipynb): 30 dBm at 2 GHz, and the
# thermal noise of 20 MHz with a noise figure of 7 dB, which is −94 dBm.

# %%
thermal = LinkBudget.thermal(bandwidth_hz=20e6, noise_figure_db=7).noise_dbm
cost = (pc(thresholds) - pc(thresholds, noise_dbm=thermal)).max()
verdict(
    "Noise is negligible beside the interference",
    f"At −3 dB it takes the coverage from {pc():.5f} to {pc(noise_dbm=thermal):.5f}, and at no threshold does"
    f" it cost more than {cost:.5f}.",
    cost < 0.001,
)

# %% [markdown]
# ## The number of UAVs, and the approximations (Figure 3)

# %%
counts = [2, 3, 5, 10, 20, 50]
by_count = [pc(thresholds, n=count) for count in counts]
verdict(
    "Fewer UAVs give better coverage",
    "It is so at every threshold, with thermal noise too.",
    falling(by_count),
    falling([pc(thresholds, n=count, noise_dbm=thermal) for count in counts]),
)

errors = {
    method: [
        abs(pc(thresholds, method, n=count) - exact).max()
        for count, exact in zip(counts, by_count, strict=True)
    ]
    for method in ("dominant-plus-mean", "dominant")
}
worst = max(errors["dominant-plus-mean"])
verdict(
    "Proposition 1 is accurate for every N",
    f"It is exact at N = 2, and elsewhere off by up to {worst:.3f}.",
    worst < 0.05,
    worst < 0.01,
)
verdict(
    "Corollary 1 is accurate only for small N",
    f"Its error grows from {errors['dominant'][1]:.2f} at N = 3 to {errors['dominant'][-1]:.2f} at N = 50.",
    falling(errors["dominant"][::-1]),
    errors["dominant"][1] < 0.05,
)

# %%
verdict(
    "m = 1 is the worst fading",
    f"At −3 dB it is the worst whole m. But m = 1/2 gives {pc(m=0.5):.3f} against {pc():.3f}, and at 10 dB"
    " more fading helps.",
    pc() < pc(m=2),
    pc() <= pc(m=0.5),
)

# %% [markdown]
# ## The law of large numbers (eq. 12)
#
# Proposition 1 replaces the $N - 2$ weakest interferers by their mean $\Omega$. The paper's reason is the
# law of large numbers: given the two largest powers, those terms are independent and have one law. If that
# law has taken hold, the ratio of their sum to $\Omega$ is close to 1. We simulate it, each network with its
# own $\Omega$, and ask for a standard deviation below a quarter.


# %%
def scatter_of_rest(count, rng):
    means = np.sort(draw_powers(rng, (20_000, count)))
    rest, runner_up = (means * rng.exponential(size=means.shape))[:, :-2].sum(axis=1), means[:, -2]
    grid = np.geomspace(runner_up.min(), runner_up.max(), 200)
    return np.std(rest / np.interp(runner_up, grid, mean_interference(make_scenario(n=count), grid)))


scatter = {count: scatter_of_rest(count, np.random.default_rng(count)) for count in counts[1:]}
misses = dict(zip(counts, errors["dominant-plus-mean"], strict=True))
table(
    ["$N$", "standard deviation of the ratio", "largest error of Proposition 1"],
    [(count, f"{scatter[count]:.2f}", f"{misses[count]:.3f}") for count in scatter],
)
verdict(
    "The rest of the interference settles towards its mean as N grows",
    f"Its scatter falls from {scatter[3]:.0%} of the mean at N = 3 to {scatter[50]:.0%} at N = 50.",
    falling(list(scatter.values())),
)
verdict(
    "That is why eq. (12) is accurate at N = 10",
    f"Eight terms are no large number: they still scatter by {scatter[10]:.0%}. And with a single term, at"
    f" N = 3, the error is little larger: {misses[3]:.3f} against {misses[10]:.3f}.",
    scatter[10] < 0.25,
)

# %% [markdown]
# ## Height and shadowing (Figures 4 and 5)

# %%
heights = [50, 100, 200, 400]
by_height = {
    shape: np.array([pc(process="hppp", height=height, q=shape) for height in heights]) for shape in (2, 5)
}
loss = by_height[2] - by_height[5]
verdict(
    "Coverage falls as the corridor rises",
    f"From {by_height[2][0]:.3f} at 50 m to {by_height[2][-1]:.3f} at 400 m.",
    falling(by_height[2]),
    falling(by_height[5]),
)
verdict(
    "Going from q = 2 to q = 5 costs more coverage at greater heights",
    f"It costs {loss[0]:.3f} at 50 m, and {loss[-1]:.3f} at 400 m.",
    loss.min() > 0 and falling(-loss),
)

# %%
from scipy import special, stats

spread = {shape: 10 / math.log(10) * math.sqrt(special.polygamma(1, shape)) for shape in (2, 5)}
weaker = stats.invgamma(5).mean() / stats.invgamma(2).mean()
verdict(
    "That step makes the shadowing worse",
    f"At a fixed γ it lowers the mean power by {-10 * math.log10(weaker):.1f} dB, which fits the wording."
    f" But by the usual measure, the spread, it is lighter: {spread[5]:.2f} dB against {spread[2]:.2f} dB.",
    weaker < 1,
    spread[5] > spread[2],
)

before, mean_alone, spread_alone = (pc(process="hppp", **step) for step in ({}, {"gamma": weaker}, {"q": 5}))
verdict(
    "The worse shadowing is what costs the coverage",
    f"The lower mean alone takes it from {before:.3f} to {mean_alone:.3f}, since it cancels from the SIR. The"
    f" smaller spread alone takes it to {spread_alone:.3f}. More spread *helps* a receiver that picks the"
    " strongest UAV.",
    mean_alone < before - 1e-9,
)

# %%
lengths = [500, 1000, 2000, 4000]
gaps = np.array(
    [
        [
            pc(process="hppp", height=h, half_length=R) - pc(process="hppp", height=h, half_length=R, q=5)
            for h in (50, 200)
        ]
        for R in lengths
    ]
)
verdict(
    "The effect of q fades in long corridors, and sooner in low ones",
    f"From R = 500 m to 4000 m the gap goes from {gaps[0, 0]:.3f} to {gaps[-1, 0]:.3f} at 50 m, and from"
    f" {gaps[0, 1]:.3f} to {gaps[-1, 1]:.3f} at 200 m.",
    falling(gaps) and (gaps[:, 0] < gaps[:, 1]).all(),
)

# %% [markdown]
# ## Height against length (Figure 6)

# %%
per_metre = pc() - pc(height=110), pc() - pc(half_length=490)
doubled = pc() - pc(height=200), pc() - pc(half_length=250)
verdict(
    "Raising the corridor hurts faster than shortening it",
    f"Ten metres cost {per_metre[0]:.4f} against {per_metre[1]:.4f}. But only R/h matters: doubling h costs"
    f" {doubled[0]:.4f}, and halving R costs {doubled[1]:.4f}.",
    per_metre[0] > per_metre[1],
    doubled[0] > doubled[1] + 1e-9,
)

# %%
plain = [pc(height=50, half_length=R) for R in (250, 500, 2000, 8000)]
noisy = [pc(height=50, half_length=R, noise_dbm=thermal) for R in (250, 500, 2000, 8000)]
verdict(
    "Long, low corridors cover best",
    f"At 50 m, from R = 250 m to 8 km, the coverage rises from {plain[0]:.3f} to {plain[3]:.3f}, or to"
    f" {noisy[3]:.3f} with thermal noise. Noise wins only in still longer ones: ten UAVs at R = 32 km"
    f" would give {pc(height=50, half_length=32_000, noise_dbm=thermal):.3f}.",
    falling(plain[::-1]),
    falling(noisy[::-1]),
)

rng = np.random.default_rng(20)
offsets, shadowing = rng.uniform(-500, 500, (100_000, 10)), 1 / rng.gamma(2, 1, (100_000, 10))
rest = [np.sort(shadowing * np.hypot(offsets, height) ** -2.2)[:, :-1].mean() for height in (50, 200)]
verdict(
    "One reason is that a low height weakens the interferers",
    f"Their simulated mean power is {10 * math.log10(rest[0] / rest[1]):.1f} dB *greater* at 50 m than at 200"
    " m. The server gains still more.",
    rest[0] < rest[1],
)

# %% [markdown]
# These verdicts are about a model in which flying low blocks no link. With a line of sight that depends on
# the elevation, the best height is no longer the lowest: see [lesson 23](23_line_of_sight.ipynb).

# %% [markdown]
# ## Corridor against disc (Figure 7)


# %%
def lead(**parameters):
    return pc(thresholds, height=50, half_length=250, **parameters) - pc(
        thresholds, region="disc", height=50, radius=250, **parameters
    )


verdict(
    "The corridor covers better than the disc",
    f"It leads by up to {lead().max():.3f}. With N = 50 it trails, by up to {-lead(n=50).min():.3f}.",
    lead().min() > 0,
    lead(n=50).min() > 0,
)

overhead = {"corridor": 50 / 250, "disc": (50 / 250) ** 2}
verdict(
    "The reason is that the disc has more UAVs overhead",
    f"Within 50 m it has {overhead['disc']:.0%} of them, and the corridor {overhead['corridor']:.0%}.",
    overhead["disc"] > overhead["corridor"],
)

# %% [markdown]
# ## The experiment (Figures 8 and 9)
#
# We cannot test whether the Prague measurements match the model, or that their heights are normal: we
# have not found the data in public. We can test what the model says of the experiment's setting,
# $h = R = 200$ m.

# %%
from derivations.measurement.experiment import matching_models

prague = {"height": 200, "half_length": 200}
losses = {
    process: (
        pc(thresholds, process=process, **prague)
        - pc(thresholds, process=process, association="nearest", **prague)
    )
    for process in ("bpp", "hppp")
}
verdict(
    "Assuming the nearest UAV underestimates the coverage",
    f"By up to {losses['bpp'].max():.2f}.",
    losses["bpp"].min() > 0,
    losses["hppp"].min() > 0,
)
verdict(
    "That gap is smaller under the HPPP",
    f"It is {losses['hppp'].max():.3f} against {losses['bpp'].max():.3f}: hardly.",
    losses["hppp"].max() < losses["bpp"].max(),
    losses["hppp"].max() < 0.9 * losses["bpp"].max(),
)

# %%
disagreement = [strongest_not_nearest(make_scenario(q=shape, **prague)) for shape in (2, 20, 100, math.inf)]
verdict(
    "Without shadowing the two policies are the same",
    "They disagree in {:.0%} of networks at q = 2, {:.0%} at 20, {:.0%} at 100 and {:.0%} in the limit.".format(
        *disagreement
    ),
    falling(disagreement) and disagreement[-1] == 0,
)

far = [
    serving_distance_pdf(make_scenario(process="hppp", association=policy, **prague), 260)
    for policy in ("max-power", "nearest")
]
verdict(
    "The serving distance and the nearest distance have very different laws",
    f"At 260 m their densities differ by a factor of {far[0] / far[1]:.0f}.",
    far[0] > 10 * far[1],
)

# %%
mismatch = {}
for order in (1, 30):
    models = matching_models(make_scenario(m=order, **prague))
    mismatch[order] = abs(
        coverage(models["recorded"], thresholds) - coverage(models["local-mean"], thresholds)
    ).max()
verdict(
    "Ranking the logged powers tests the policy of eq. (4)",
    f"It does if little fading is left in the log: at m = 30 the two differ by {mismatch[30]:.2f}. The paper"
    " does not say that the fading was averaged out, and with m = 1 left in, they differ by"
    f" {mismatch[1]:.2f}.",
    mismatch[30] < 0.05,
    mismatch[1] < 0.05,
)

samples = 0.15 * 10_000 / 6.2
verdict(
    "The log has 258 samples a wavelength",
    f"Its 10 kHz, 6.2 m/s and 15 cm give {samples:.0f}. Nothing depends on it.",
    round(samples) == 258,
)

# %% [markdown]
# ## Random heights (Figures 10 and 12)

# %%
fixed = pc(EDGES_DB, height=200)
uniform, error = coverage(
    make_scenario(height=200, height_law="uniform", spread=40), EDGES_DB, with_error=True
)
verdict(
    "A random height is next to impossible to analyse",
    "It takes one more integral (lesson 11); this curve's estimated error is below 1e-12.",
    error.max() > 1e-12,
)
verdict(
    "A height uniform on 160 to 240 m acts like a fixed one",
    f"The curves differ by at most {abs(uniform - fixed).max():.4f}.",
    abs(uniform - fixed).max() < 0.01,
)

# %% [markdown]
# The paper does not state the spread of its normal height. We take a standard deviation of 5 m, as in our
# Figures 11 and 12. Nor does it say between which laws its four KL divergences are taken. Ours compare the
# SIR at a random height with that at the fixed one, in 2 dB bins, so only a rough comparison is possible.

# %%
narrow = pc(EDGES_DB, height=200, height_law="normal", spread=5)
verdict(
    "A normal height acts like a fixed one",
    f"The curves differ by at most {abs(narrow - fixed).max():.4f}.",
    abs(narrow - fixed).max() < 0.01,
)

# %%
laws = {
    "uniform on 160 to 240 m": ("uniform", 40, {"bpp": "1.34e-04", "hppp": "7e-06"}),
    "normal (ours: 5 m)": ("normal", 5, {"bpp": "8.6e-06", "hppp": "4.2e-06"}),
    "normal, with the uniform's 23.1 m": ("normal", round(40 / math.sqrt(3), 3), {}),
}
kl, rows = {}, []
for process in ("bpp", "hppp"):
    level = pc(EDGES_DB, process=process, height=200)
    kl[process] = []
    for name, (law, width, quoted) in laws.items():
        curve = pc(EDGES_DB, process=process, height=200, height_law=law, spread=width)
        kl[process].append(kl_divergence(curve, level))
        rows.append((process.upper(), name, quoted.get(process, "none"), f"{kl[process][-1]:.1e}"))

table(["process", "height", "the paper's KL divergence", "ours"], rows)
kl_uniform, kl_narrow, kl_equal = np.transpose(list(kl.values()))
verdict(
    "The normal height has the smaller KL divergence, and so is the better model",
    "Ours is smaller at 5 m, but not at the uniform's standard deviation: it measures the spread, not the"
    f" shape. The paper's two uniform values differ by a factor of {1.34e-4 / 7e-6:.0f}, and ours by"
    f" {kl_uniform[0] / kl_uniform[1]:.1f}.",
    (kl_narrow < kl_uniform).all(),
    (kl_equal < kl_uniform).all(),
)

# %% [markdown]
# ## The verdicts

# %%
table(["claim", "verdict"], verdicts)

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking is folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
from derivations import simulate

warm_up = Exercise(
    np.sign(
        simulate(make_scenario(association="nearest", q=5)).coverage(-3)
        - simulate(make_scenario(association="nearest")).coverage(-3)
    ),
    hint='Compare `pc(association="nearest", q=...)` for 2 and 5.',
)
practice = Exercise(
    next(
        count
        for count in range(2, 60)
        if pc(0, n=count, height=50, half_length=250) < pc(0, n=count, region="disc", height=50, radius=250)
    ),
    hint="`lead(n=...)[thresholds == 0]` is the corridor's lead at 0 dB.",
)
extension = Exercise(
    np.log2(
        (pc(height=200, height_law="normal", spread=8) - pc(height=200))
        / (pc(height=200, height_law="normal", spread=4) - pc(height=200))
    ),
    hint="Expand the law of the power about the mean height. What is the mean of the first-order term?",
    digits=2,
)

# %% [markdown]
# **Exercise 1 (warm-up).** For a receiver that picks the *nearest* UAV, does going from $q = 2$ to
# $q = 5$ raise (1) or lower (-1) the coverage at −3 dB?

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
heavy, light = pc(association="nearest"), pc(association="nearest", q=5)

warm_up.verify(
    np.sign(light - heavy),
    worked=rf"""
    Shadowing helps the paper's receiver because it can choose: it takes whichever UAV the shadowing has
    favoured. A receiver that takes the nearest UAV has no such choice. Its server draws one shadowing value,
    while the interference adds up nine, and one lucky interferer is enough to drown the signal.

    So less spread should help it. Lesson 12's formula agrees: the coverage at −3 dB **rises**, from
    {heavy:.3f} at $q = 2$ to {light:.3f} at $q = 5$. With the strongest UAV it falls, from {pc():.3f} to
    {pc(q=5):.3f}.
    """,
    name=r"\text{direction}",
)

# %% [markdown]
# **Exercise 2 (practice).** In the setting of Figure 7, from which $N$ on does the disc beat the
# corridor at 0 dB?

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)


# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
def lead_at_0_db(count):
    return lead(n=count)[thresholds == 0][0]


turn = next(count for count in range(2, 60) if lead_at_0_db(count) < 0)

practice.verify(
    turn,
    worked=rf"""
    Figure 7 has $h = 50$ m and $R = 250$ m. Evaluate Theorem 1 at 0 dB for the corridor and for the disc,
    subtract, and raise $N$ until the sign changes:

    | $N$ | corridor minus disc |
    |:--|:--|
    | 10 | ${lead_at_0_db(10):+.5f}$ |
    | {turn - 1} | ${lead_at_0_db(turn - 1):+.5f}$ |
    | {turn} | ${lead_at_0_db(turn):+.5f}$ |
    | 50 | ${lead_at_0_db(50):+.5f}$ |

    The corridor has a fifth of its UAVs within 50 m of the middle, and the disc one in 25. With few UAVs,
    that gives the corridor a near server. With many, it also gives it near interferers.
    """,
    name=r"N",
)

# %% [markdown]
# **Exercise 3 (extension).** The change in coverage from a random height grows as a power of its
# standard deviation. Which power? Argue it first, and then test it.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
small, large = (
    pc(height=200, height_law="uniform", spread=half_width) - pc(height=200) for half_width in (5, 10)
)

extension.verify(
    np.log2(large / small),
    worked=rf"""
    **The argument.** Give a UAV the height $h + \varepsilon$, where $\varepsilon$ has mean 0 and standard
    deviation $\sigma$. Expand the density of its power in $\varepsilon$, and average:

    $$E\left[f(x; h + \varepsilon)\right] = f(x; h) + E[\varepsilon]\,\frac{{\partial f}}{{\partial h}} +
    \frac{{\sigma^2}}{{2}}\,\frac{{\partial^2 f}}{{\partial h^2}} + \dots$$

    The first-order term vanishes, since the UAV is too high as much as it is too low. The coverage depends
    smoothly on that density, so it changes in proportion to $\sigma^2$, whatever the shape of the law.

    **The test.** A height uniform within 5 m of 200 m changes the coverage at −3 dB by {small:.6f}, and one
    within 10 m by {large:.6f}. Twice the spread gives {large / small:.2f} times the change, and the power is
    the logarithm of that to base 2.
    """,
    name=r"\text{power}",
)
