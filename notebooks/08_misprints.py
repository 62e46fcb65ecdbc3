# %% [markdown]
# # 8. The misprints
#
# **What happens if one types the paper's formulas in as they are printed?**
#
# **Goals.** Recognise each misprint, and see its size. Practise three cheap tests that catch such
# slips: units, total mass and a simulation.
#
# **Paper:** arXiv:2504.18654. **Builds on:** lessons [4](04_bpp_coverage.ipynb) to
# [7](07_poisson_coverage.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import numpy as np
import sympy as sp
from scipy import integrate, stats

from derivations import HPPP, Scenario, coverage, simulate
from derivations.notebook import (
    COVERAGE,
    THRESHOLD,
    Chart,
    Exercise,
    begin,
    check,
    draw_powers,
    say,
    show,
    table,
)
from derivations.numeric.literal import literal_value
from derivations.symbolic import paper, printed
from derivations.symbolic.symbols import R, d, h, mu

begin("08_misprints", globals())
bpp, hppp, trials = Scenario(), Scenario(process=HPPP(mean=10)), 100_000

# %% [markdown]
# ## The idea
#
# The paper's model and method are sound, and its appendices often have the right form. But several
# displayed results differ from what the derivation gives. We lambdify each one both ways. The judge
# is a simulation, which uses no formula.

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture, and a function that lets the simulation judge
thresholds = np.arange(-15, 16, 3)
ratios = 10 ** (thresholds / 10)


def judge(name, corrected, as_printed, shares, count=trials):
    check.simulated(f"{name}, corrected", corrected, shares, count)
    check.below(
        f"{name}, as printed, misses the simulation by more than 0.05",
        0.05,
        np.abs(as_printed - shares).max(),
    )


def both_forms(name):
    for label, module in (("As printed:", printed), ("Corrected:", paper)):
        say(label)
        show(getattr(module, name))


def compare(panel, x, corrected, as_printed, shares, count=trials):
    panel.curve("Corrected", x, corrected)
    panel.curve("As printed", x, as_printed)
    panel.shares("Simulated", x, shares, count)


theorems = {"Theorem 1": ("THEOREM_1", bpp), "Theorem 2": ("THEOREM_2", hppp)}
curves = {
    title: (
        [literal_value(getattr(module, name), case, ratios) for module in (paper, printed)]
        + [simulate(case, trials, seed=8).coverage(thresholds)]
    )
    for title, (name, case) in theorems.items()
}
chart = Chart(2)
for title, three in curves.items():
    compare(chart.panel(THRESHOLD, COVERAGE, title), thresholds, *three)
chart.show()

# %% [markdown]
# ## Theorems 1 and 2: the point $s$
#
# Both theorems multiply by the serving power where they should divide. Here is the first.

# %%
both_forms("THEOREM_1")
for title, three in curves.items():
    judge(title, *three)

# %% [markdown]
# A ratio of powers cannot depend on the unit of power, and $\gamma$ is such a unit. The printed form
# fails that test.

# %%
rows = [
    (
        f"{scale:g}",
        *(literal_value(module.THEOREM_1, Scenario(gamma=scale), 10**-0.3) for module in (paper, printed)),
    )
    for scale in (1, 1e4, 1e5)
]

table([r"$\gamma$", "corrected, at −3 dB", "as printed"], rows, digits=7)
check.close(
    "the corrected theorem does not depend on the unit", [row[1] for row in rows], coverage(bpp, -3), digits=7
)

# %% [markdown]
# ## Lemma 6: the density of the distance
#
# Equation (23) has $\sqrt{d^2 + R^2}$ where Appendix F has $\sqrt{d^2 - h^2}$, and an exponent
# $\alpha_L$ that means $\alpha$. To see this slip alone, we put it into the corrected Theorem 2.

# %%
both_forms("LEMMA_6")

corrected, _, shares = curves["Theorem 2"]
with_slip = literal_value(paper.THEOREM_2, hppp, ratios, using=(printed.LEMMA_6,))
judge("Lemma 6", corrected, with_slip, shares)
say(
    f"At −3 dB the coverage is {with_slip[thresholds == -3][0]:.4f} with the slip, and"
    f" {corrected[thresholds == -3][0]:.4f} without."
)

# %% [markdown]
# ## Lemma 5 and Appendix E
#
# Step (b) of the appendix has the exponent $1 - F$ for $F - 1$. In eq. (21), a stray subscript 1
# makes the divisor the chance of exactly one UAV; the lemma's text and the appendix have the right
# one. Its $F$ also has its argument in the subscript. We take a mean count of 2, where the slips are
# still small enough to draw.

# %%
both_forms("LEMMA_5_CDF")
both_forms("LEMMA_5")

# %%
rng, sparse = np.random.default_rng(8), Scenario(process=HPPP(mean=2))
counts = rng.poisson(2, trials)
powers = draw_powers(rng, (trials, counts.max()))
largest = np.where(np.arange(counts.max()) < counts[:, None], powers, 0).max(axis=1)[counts > 0]

levels = 10 ** (np.arange(-78, -29.9, 0.25) / 10)
shares = (largest < levels[::16, None]).mean(axis=1)
cdfs = [literal_value(module.LEMMA_5_CDF, sparse, levels[::16]) for module in (paper, printed)]
densities = [literal_value(module.LEMMA_5, sparse, levels) for module in (paper, printed)]
integrated = [
    integrate.cumulative_simpson(values * levels, x=np.log(levels), initial=0)[::16] for values in densities
]

# %%
chart = Chart(2)
for title, pair in (("Appendix E, step (b)", cdfs), ("Eq. (21), integrated", integrated)):
    compare(
        chart.panel("Largest local mean power (dB)", "CDF", title),
        10 * np.log10(levels[::16]),
        *pair,
        shares,
        len(largest),
    )
    judge(title, *pair, shares, len(largest))
chart.show()

# %% [markdown]
# ## Appendix C: the number of terms
#
# The proof of Lemma 3 sums from 2 to $N - 2$, which is $N - 3$ terms for $N - 2$ UAVs. The lemma
# itself has the right factor. We compare the two in networks whose runner-up lies near one level.

# %%
ranked = np.sort(draw_powers(rng, (4 * trials, 10)))
rest = ranked[np.abs(ranked[:, -2] / 1.5e-5 - 1) < 0.02, :-2].sum(axis=1)
right, short = (literal_value(module.LEMMA_3, bpp, 1, 1.5e-5) for module in (paper, printed))

table(
    ["$N - 2$ terms", "$N - 3$ terms", "simulated", "standard error"],
    [(right, short, rest.mean(), stats.sem(rest))],
    digits=3,
)
check.below(
    "the simulation sides with N - 2, within five standard errors",
    abs(rest.mean() - right),
    [5 * stats.sem(rest), abs(rest.mean() - short)],
)

# %% [markdown]
# ## Statements in the text
#
# Three can be checked with a line of arithmetic. [Lesson 20](20_claims.ipynb) takes up the
# conclusions that rest on them.

# %%
spreads = [np.std(10 * np.log10(rng.gamma(shape, 1, trials))) for shape in (2, 5)]
mean_drop_db = 10 * np.log10(stats.invgamma(2).mean() / stats.invgamma(5).mean())
on_line = np.abs(rng.uniform(-250, 250, trials))
on_disc = np.hypot(*rng.uniform(-250, 250, (2, trials)))
overhead = [(on_line < 50).mean(), (on_disc[on_disc < 250] < 50).mean()]

check.below("a larger q has the smaller spread", spreads[1], spreads[0])
check.below("at a fixed γ, it also has the smaller mean", 0, mean_drop_db)
check.below("the disc has fewer UAVs overhead", overhead[1], overhead[0])
table(
    ["where", "the paper says", "we find"],
    [
        (
            "Sec. II-B, V-A",
            "a larger $q$ is heavier shadowing",
            f"lighter by its spread: {spreads[0]:.1f} dB at $q = 2$, and {spreads[1]:.1f} dB at $q = 5$;"
            rf" but at a fixed $\gamma$, the mean power is {mean_drop_db:.1f} dB lower",
        ),
        (
            "Sec. V-A, Fig. 7",
            "the disc puts more UAVs overhead",
            f"fewer: {overhead[1]:.0%} against {overhead[0]:.0%} within 50 m",
        ),
        (
            "Sec. V-B",
            "258 samples a wavelength",
            f"{0.15 * 10_000 / 6.2:.0f}, from its 10 kHz, 6.2 m/s and 15 cm",
        ),
    ],
)

# %% [markdown]
# The first is a matter of reading. If heavier shadowing means a weaker signal, the paper's wording fits.
# But that loss is a change of unit, like $\gamma$ above, and leaves the SIR as it is. What moves the
# curves of Figures 4 and 5 is the smaller spread.

# %% [markdown]
# ## Notation and wording
#
# These change no number.
#
# | where | printed | meant |
# |:--|:--|:--|
# | Proposition 1, Corollary 1 | $h$ for both the height and the fading gain | two symbols; we write $g$ for the gain |
# | Theorems 1 and 2 | no condition on $m$ | a whole $m$; [lesson 14](14_any_fading.ipynb) lifts that |
# | Lemma 3 | conditioned on $Pr_0$ | the mean depends on $Pr_I$ alone |
# | Lemma 4 | no domain | $x_I < x_0$ |
# | Lemma 6 | $\Omega$, which was a mean in Lemma 3 | a region |
# | Lemma 6's proof | $s_0$ makes the server's place and shadowing known | it fixes only their product |
# | Lemma 6's proof | the interferers are an HPPP of the same density | outside the exclusion zone, which it then removes |
# | Sec. IV-A | $N - 1$ interferers | under the HPPP their number is random |
# | Appendix D | $\mathbb{P}[\cdot]$ around an incomplete gamma function | that function is already the probability |
# | Appendix E | the event $\mathcal{A}_{L(-R,R),n}$ as a factor in the sum | its probability |
# | Appendix E, last line | $\mathcal{A}_{R_L,1}$ and $\lambda$ | $\mathcal{A}_{L(-R,R)}$ and $\lambda_{UAV}$ |
# | Appendices B and F | unmatched brackets; $\mathrm{d}S_y$ | $\mathrm{d}s_y$ |
# | Sec. V-A | $a = 2.2$ | $\alpha = 2.2$ |

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking is folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
import mpmath

warm_up = Exercise(
    lambda mean: (
        mpmath.quad(lambda level: mean * mpmath.exp(mean * (level - 1)), [0, 1]) / (mean * mpmath.exp(-mean))
    ),
    at=[{mu: 2}, {mu: 10}],
    hint="The corrected density has mass 1, and the two differ only in the divisor.",
)
practice = Exercise(
    lambda height, reach: (
        mpmath.quad(
            lambda length: length / mpmath.hypot(length, reach), [height, mpmath.hypot(height, reach)]
        )
        / reach
    ),
    at=[{h: 100, R: 500}, {h: 30, R: 40}],
    hint="Integrate $d / (R\\sqrt{d^2 + R^2})$ over $d$, from $h$ to `paper.FARTHEST`.",
)
extension = Exercise(
    np.interp(
        coverage(bpp, -3),
        *np.array(
            [
                (literal_value(printed.THEOREM_1, Scenario(gamma=scale), 10**-0.3), scale)
                for scale in np.geomspace(1e5, 1e4, 13)
            ]
        ).T,
    ),
    hint=(
        "The printed and the right $s$ agree where $x_0 = 1$. Try `gamma` between 1e4 and 1e5, with"
        " `scipy.optimize.brentq`."
    ),
    digits=2,
)

# %% [markdown]
# **Exercise 1 (warm-up).** What is the total mass of the printed eq. (21)? Answer in terms of `mu`,
# the mean count.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
printed_mass = sp.simplify((1 - sp.exp(-mu)) / (mu * sp.exp(-mu)))

warm_up.verify(
    printed_mass,
    worked=rf"""
    No integral is needed. The corrected density has mass 1, and divides by the chance of at least one UAV,
    $1 - e^{{-\mu}}$. The printed one has the same numerator, and divides by the chance of exactly one,
    $\mu e^{{-\mu}}$. So its mass is the ratio of the divisors,

    $$\frac{{1 - e^{{-\mu}}}}{{\mu e^{{-\mu}}}}.$$

    For $\mu = 2$ that is {float(printed_mass.subs(mu, 2)):.2f}, the level that the printed curve approaches
    in the right panel above. For $\mu = 10$ it is {float(printed_mass.subs(mu, 10)):.0f}.
    """,
    name=r"\text{mass}",
)

# %% [markdown]
# **Exercise 2 (practice).** Equation (23) as printed amounts to a "density" of the distance,
# $d / (R\sqrt{d^2 + R^2})$. Find its mass, in terms of `h` and `R`.

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
distance_mass = sp.together(sp.integrate(d / (R * sp.sqrt(d**2 + R**2)), (d, h, paper.FARTHEST)))

practice.verify(
    distance_mass,
    worked=rf"""
    The distance runs from $h$, overhead, to $\sqrt{{R^2 + h^2}}$, at the corridor's end. The numerator $d$
    is half the derivative of what stands under the root, so

    $$\int \frac{{d}}{{R \sqrt{{d^2 + R^2}}}}\,\mathrm{{d}}d = \frac{{\sqrt{{d^2 + R^2}}}}{{R}}.$$

    Take the difference between the two ends. At the defaults it is
    {float(distance_mass.subs({h: 100, R: 500})):.3f}, and not 1. The printed lemma thus loses more than half
    of the interferers, and the nearest most of all, which is why its coverage is too high.
    """,
    name=r"\text{mass}",
)

# %% [markdown]
# **Exercise 3 (extension).** A wrong formula can pass a test by luck. Find, to two digits, the
# `gamma` at which the printed Theorem 1 gives the right coverage at −3 dB.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
from scipy.optimize import brentq


def printed_coverage(scale, theta_db):
    return literal_value(printed.THEOREM_1, Scenario(gamma=scale), 10 ** (theta_db / 10))


lucky = brentq(lambda scale: printed_coverage(scale, -3) - coverage(bpp, -3), 1e4, 1e5, rtol=1e-4)
typical = np.median(ranked[:, -1])

extension.verify(
    lucky,
    worked=rf"""
    The printed $s = m\theta x_0$ and the right $s = m\theta / x_0$ agree where $x_0 = 1$. Every power is
    proportional to $\gamma$, so a large enough $\gamma$ brings the typical serving power to 1. In our
    simulated networks the median of $x_0$ is {typical:.6f} at $\gamma = 1$, which suggests a $\gamma$ near
    {round(1 / typical, -3):,.0f}.

    The table of units above brackets the answer: the printed coverage is {printed_coverage(1e4, -3):.3f} at
    $\gamma = 10^4$ and {printed_coverage(1e5, -3):.3f} at $10^5$, and the right one is
    {coverage(bpp, -3):.3f}. A root search between the two finds the crossing.

    The luck holds at one threshold. At 6 dB, with that same $\gamma$, the printed theorem gives
    {printed_coverage(lucky, 6):.3f}, and the right one {coverage(bpp, 6):.3f}. So test a formula at several
    points.
    """,
    name=r"\gamma",
)
