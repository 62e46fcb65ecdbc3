# %% [markdown]
# # 4. Coverage with $N$ UAVs
#
# **How likely is the signal-to-interference ratio to clear a threshold?**
#
# **Goals.** Derive the Laplace transform of the interference, and see why it is the right tool. Prove
# Theorem 1, which the paper states without proof, for symbolic $N$ and $m$.
#
# **Paper:** Lemma 2 and Theorem 1, eqs. (9) to (11). **Builds on:** lessons [1](01_channel.ipynb) and
# [3](03_strongest_uav.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import mpmath
import numpy as np
import sympy as sp

from derivations import BPP, Scenario, coverage, laplace_transform, simulate
from derivations.notebook import (
    COVERAGE,
    THRESHOLD,
    Chart,
    Exercise,
    at,
    begin,
    check,
    draw_powers,
    say,
    show,
)
from derivations.numeric.literal import literal_value
from derivations.symbolic import paper, printed
from derivations.symbolic.symbols import (
    L_I,
    F_Pr,
    N,
    R,
    alpha,
    f_below,
    f_Pr,
    f_Pr0,
    g,
    gamma,
    h,
    k,
    m,
    p,
    q,
    r,
    rho,
    s,
    theta,
    x_0,
)

begin("04_bpp_coverage", globals())
scenario = Scenario()

# %% [markdown]
# ## The idea
#
# A fixed number of independent, uniform positions is a *binomial point process* (BPP). The strongest
# UAV serves, with local mean power $x_0$ and fading $g$. All the others add up to the interference
# $I$, and
#
# $$\mathrm{SIR} = \frac{g\,x_0}{I}, \qquad \mathcal{P}_c(\theta) = P(\mathrm{SIR} > \theta).$$
#
# The law of the sum $I$ is hard to find, and we shall not need it. For $m = 1$ the fading is
# exponential, so given $I$, the chance of coverage is $e^{-sI}$ for a certain $s$. Its mean is the
# *Laplace transform* of $I$, and the transform of a sum of independent terms is a plain product.

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture
rng = np.random.default_rng(4)
means = np.sort(draw_powers(rng, (300, 10)))
received = means * rng.exponential(size=means.shape)
signal_db, interference_db = 10 * np.log10(received[:, -1]), 10 * np.log10(received[:, :-1].sum(axis=1))
covered = signal_db - interference_db > -3
chart = Chart(height=3)
panel = chart.panel("Interference I (dB)", "Signal g x₀ (dB)")
panel.points("Covered", interference_db[covered], signal_db[covered])
panel.points("In outage", interference_db[~covered], signal_db[~covered], marker="x")
panel.curve("SIR = −3 dB", [-50, -34], [-53, -37], color="black", linestyle="-")
chart.show()

# %% [markdown]
# ## The interferers, given the server
#
# Knowing that the largest power is $x_0$ tells us one thing about each other UAV: it is weaker. Its
# CDF is cut off at $x_0$ and scaled up.

# %%
cut_cdf = F_Pr(p) / F_Pr(x_0)
cut_pdf = cut_cdf.diff(p).subs(F_Pr(p).diff(p), f_Pr(p))

check.statement("INTERFERER_PDF", cut_pdf)

# %% [markdown]
# Are the interferers still independent? The joint density of "some UAV lies at $x_0$, and the others
# at $p_1, \dots, p_{N-1}$ below it" is $N f_{Pr}(x_0) \prod_i f_{Pr}(p_i)$. Conditioning divides that
# by Lemma 1. They are independent if what multiplies the product is one factor $1 / F_{Pr}(x_0)$ for
# each of them.

# %%
multiplier = N * f_Pr(x_0) / paper.LEMMA_1.rhs

check.symbolic(
    "the conditional density is a product of N - 1 cut densities",
    multiplier,
    (cut_pdf / f_Pr(p)) ** (N - 1),
    show=(r"\frac{N f_{Pr}(x_0)}{f_{Pr_0}(x_0)}", multiplier),
)

# %% [markdown]
# ## The Laplace transform: Lemma 2
#
# One interferer contributes $e^{-s g p}$. Average it over its fading, and then over its power.

# %%
over_fading = sp.integrate(sp.exp(-s * g * p) * paper.FADING_PDF.rhs, (g, 0, sp.oo))
check.symbolic(
    "the average over the fading is the MGF at s p", over_fading, at(paper.FADING_MGF, s * p), by=sp.factor
)

one_interferer = sp.Integral(at(paper.FADING_MGF, s * p) * f_below(p, x_0), (p, 0, x_0))

# %% [markdown]
# The mean of a product of independent factors is the product of their means.

# %%
transform = sp.Product(one_interferer, (k, 1, N - 1)).doit(deep=False)

check.statement("LEMMA_2", transform)

# %% [markdown]
# ## Theorem 1
#
# **Step 1.** Fix $x_0$ and $I$. Coverage is then a condition on the serving UAV's fading alone.

# %%
interference = sp.Symbol("I", positive=True)
(needed_gain,) = sp.solve(g * x_0 / interference - theta, g)

show(r"\mathrm{SIR} > \theta \iff g > " + sp.latex(needed_gain))

# %% [markdown]
# **Step 2.** By lesson 1, for a whole $m$ that has the probability $\sum_{k < m} y^k e^{-y} / k!$
# with $y = m$ times the needed gain. Here $y$ is a multiple of $I$. That multiple is the point $s$ at
# which we shall need the transform.

# %%
y = m * needed_gain
term = y**k * sp.exp(-y) / sp.factorial(k)
point = y.diff(interference)

show("s", point)

# %% [markdown]
# **Step 3.** Each term holds $I^k e^{-sI}$, which is $(-1)^k$ times the $k$-th derivative of
# $e^{-sI}$ in $s$. By induction:

# %%
kth_derivative = (-interference) ** k * sp.exp(-s * interference)

check.symbolic(
    "the case k = 0", kth_derivative.subs(k, 0), sp.exp(-s * interference), show=("(-I)^0 e^{-Is}", "e^{-Is}")
)
check.symbolic("one more derivative takes k to k + 1", kth_derivative.diff(s), kth_derivative.subs(k, k + 1))

# %%
factor = (-point) ** k / sp.factorial(k)

check.symbolic("so each term is a multiple of that derivative", term, factor * kth_derivative.subs(s, point))

# %% [markdown]
# **Step 4.** Average over $I$. The mean of $e^{-sI}$ is $\mathcal{L}_I$, so the mean of its
# derivative is the derivative of $\mathcal{L}_I$. Then average over $x_0$, with Lemma 1.

# %%
check.assumed("mean and derivative commute, by dominated convergence: $I^k e^{-sI}$ is bounded for $s > 0$")
given_server = sp.Sum(factor * sp.Subs(sp.Derivative(L_I(s, x_0), (s, k)), s, point), (k, 0, m - 1))

check.statement("THEOREM_1", sp.Integral(given_server * f_Pr0(x_0), (x_0, 0, sp.oo)))

# %% [markdown]
# The paper prints $s = m\theta x_0$. That cannot be right: $sI$ is an exponent, so $s$ has to be the
# reciprocal of a power. [Lesson 8](08_misprints.ipynb) shows what it does to the numbers.

# %%
(as_printed,) = printed.THEOREM_1.atoms(sp.Subs)

check.refuted(
    "the printed point is not the derived one",
    as_printed.point[0],
    point,
    at={m: 1, theta: "1/2", x_0: "1e-5"},
)

# %% [markdown]
# ## From formula to number
#
# Lemma 2 first. Its integrals are all of one kind: a function of $p$, against $f_{Pr}(p)$, which is
# an average over the offset $r$. We lambdify that integrand, and let mpmath integrate over $r$ and
# $\ln p$.

# %%
defaults = {h: 100, R: 500, alpha: sp.Rational("2.2"), q: 2, gamma: 1, m: 1}
gain = (r**2 + h**2) ** (-alpha / 2)
integrand = at(paper.FADING_MGF, s * p) * p * at(paper.SHADOWING_PDF, p / gain) / (gain * R)
integrand_at = sp.lambdify((r, p, s), integrand.subs(defaults), "mpmath")


def weaker_than(power, at_s):
    log_powers = mpmath.linspace(mpmath.log(power) - 8, mpmath.log(power), 4)
    return mpmath.quad(
        lambda offset, log_p: integrand_at(offset, mpmath.exp(log_p), at_s),
        [0, 150, 500],
        log_powers,
        method="gauss-legendre",
    )


with mpmath.workdps(22):
    ours = (weaker_than(mpmath.mpf("3e-5"), 10**4) / weaker_than(mpmath.mpf("3e-5"), 0)) ** 9
check.close(
    "Lemma 2 against `laplace_transform`",
    ours,
    laplace_transform(scenario, 10**4, "3e-5", digits=20),
    digits=20,
)

# %% [markdown]
# Theorem 1 has one more integral around that, which is too much for this approach. `literal_value`
# lambdifies the statement as it stands onto a coarse grid, and `coverage` takes the faster route of
# [lesson 9](09_theorem_to_number.ipynb). They agree.

# %%
for order in (1, 3):
    case = Scenario(m=order)
    check.close(
        f"Theorem 1 at -3 dB, for m = {order}",
        literal_value(paper.THEOREM_1, case, 10**-0.3),
        coverage(case, -3),
        digits=7,
    )

say(f"At the paper's defaults, to 40 digits: `{mpmath.nstr(coverage(scenario, -3, digits=40), 40)}`.")

# %%
thresholds, trials = np.arange(-15, 16), 100_000
chart = Chart()
panel = chart.panel(THRESHOLD, COVERAGE)
for count, order in ((3, 1), (10, 1), (10, 3)):
    case, label = Scenario(process=BPP(count), m=order), f"N = {count}, m = {order}"
    exact, shares = (
        coverage(case, thresholds),
        simulate(case, trials, seed=count + order).coverage(thresholds),
    )
    panel.curve(label, thresholds, exact)
    panel.shares(label, thresholds[::2], shares[::2], trials)
    check.simulated(label, exact, shares, trials)
chart.show()

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
warm_up = Exercise(
    literal_value(paper.THEOREM_1, Scenario(process=BPP(5)), 1),
    hint="Build a `Scenario` with `process=BPP(5)`. Thresholds are given in dB.",
    digits=4,
    slips={"That is the value at 1 dB. A ratio of 1 is 0 dB.": coverage(Scenario(process=BPP(5)), 1)},
)
practice = Exercise(
    lambda level, count: (
        mpmath.quad(
            lambda total: mpmath.exp(-level * total) * total ** (count - 2) * mpmath.exp(-total),
            [0, 10, mpmath.inf],
        )
        / mpmath.gamma(count - 1)
    ),
    at=[{theta: "1/2", N: 10}, {theta: 3, N: 2}],
    hint="In Lemma 2 every interferer now has $p = x_0$, and $s = \\theta / x_0$.",
    slips={"The serving UAV does not interfere with itself.": (1 + theta) ** -N},
)
extension = Exercise(
    lambda ratio: mpmath.betainc(2, 2, 0, 1 / (1 + ratio), regularized=True),
    at=[{rho: "1/2"}, {rho: 4}],
    hint="The transform is $(1 + sp/2)^{-2}$. Theorem 1 now has the terms $k = 0$ and $k = 1$.",
    slips={"That is the term k = 0 alone.": (1 + rho) ** -2},
)

# %% [markdown]
# **Exercise 1 (warm-up).** With five UAVs and the other defaults, what is the probability that the
# signal is stronger than the interference? Give four digits.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(coverage(Scenario(process=BPP(5)), theta_db=0))

# %% [markdown]
# **Exercise 2 (practice).** Suppose that all $N$ local mean powers are equal, and $m = 1$. Find the
# coverage in terms of `theta` and `N`. No network does worse: why?

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
# An interferer can be no stronger than the server, and here each is that strong.
practice.verify(at(paper.FADING_MGF, point * x_0).subs(m, 1) ** (N - 1))

# %% [markdown]
# **Exercise 3 (extension).** Take $m = 2$, and one interferer of known power $p$. Find the coverage
# in terms of `rho`, which stands for $\theta p / x_0$.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
single = at(paper.FADING_MGF, s * p)
two_terms = sum(factor.subs(k, order) * single.diff(s, order).subs(s, point) for order in (0, 1))
extension.verify(sp.simplify(two_terms.subs(m, 2).subs(p, rho * x_0 / theta)))
