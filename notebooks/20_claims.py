# %% [markdown]
# # 20. The paper's claims, tested
#
# **Which conclusions of the paper's Section V survive an exact computation?**
#
# **Goals.** Turn a sentence about a plot into a test that could fail. Tell a claim from the reason
# given for it.
#
# **Paper:** Section V. **Builds on:** all the lessons before.

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import math

import numpy as np

from derivations import coverage, make_scenario, serving_distance_pdf, strongest_not_nearest
from derivations.measurement.comparison import EDGES_DB, kl_divergence
from derivations.notebook import Exercise, begin, say, table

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
# ## The number of UAVs, and the approximations (Figure 3)

# %%
counts = [2, 3, 5, 10, 20, 50]
by_count = [pc(thresholds, n=count) for count in counts]
verdict(
    "Fewer UAVs give better coverage",
    "It is so at every threshold, as long as noise is neglected (lesson 13).",
    falling(by_count),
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
from scipy.special import polygamma

spread = {shape: 10 / math.log(10) * math.sqrt(polygamma(1, shape)) for shape in (2, 5)}
verdict(
    "That step makes the shadowing worse",
    f"The spread goes from {spread[2]:.2f} dB to {spread[5]:.2f} dB. Heavier shadowing *helps* a receiver"
    " that picks the strongest UAV.",
    spread[5] > spread[2],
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
noisy = [pc(height=50, half_length=R, noise_dbm=-70) for R in (250, 500, 2000, 8000)]
verdict(
    "Long, low corridors cover best",
    f"From R = 2 km to 8 km the coverage goes from {plain[2]:.3f} to {plain[3]:.3f}. With noise of −70 dBm it"
    f" goes from {noisy[2]:.3f} to {noisy[3]:.3f}.",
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

# %%
narrow, equal = (
    pc(EDGES_DB, height=200, height_law="normal", spread=std) for std in (10, round(40 / math.sqrt(3), 3))
)
kl = {
    name: kl_divergence(curve, fixed)
    for name, curve in {"uniform": uniform, "narrow": narrow, "equal": equal}.items()
}
verdict(
    "A normal height acts like a fixed one",
    "With a standard deviation of 10 m, our choice, the curves differ by at most"
    f" {abs(narrow - fixed).max():.4f}.",
    abs(narrow - fixed).max() < 0.01,
)
verdict(
    "The normal height has the smaller KL divergence, and so is the better model",
    f"It has {kl['narrow']:.1e} against the uniform's {kl['uniform']:.1e}, but {kl['equal']:.1e} at the same"
    " standard deviation. The divergence measures the spread, not the shape.",
    kl["narrow"] < kl["uniform"],
    kl["equal"] < kl["uniform"],
)

# %% [markdown]
# ## The verdicts

# %%
table(["claim", "verdict"], verdicts)

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.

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
# It raises it: shadowing helps only a receiver that can choose.
warm_up.verify(np.sign(pc(association="nearest", q=5) - pc(association="nearest")))

# %% [markdown]
# **Exercise 2 (practice).** In the setting of Figure 7, from which $N$ on does the disc beat the
# corridor at 0 dB?

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify(next(count for count in range(2, 60) if lead(n=count)[thresholds == 0] < 0))

# %% [markdown]
# **Exercise 3 (extension).** The change in coverage from a random height grows as a power of its
# standard deviation. Which power? Argue it first, and then test it.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
# The first-order term has mean zero, so the variance leads, whatever the shape of the law.
extension.verify(2)
