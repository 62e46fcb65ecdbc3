# %% [markdown]
# # 5. The dominant interferer
#
# **Can we keep only the strongest interferer, and treat the rest roughly?**
#
# **Goals.** Derive the paper's two approximations, do their integral over the fading in closed form,
# and measure how wrong they are.
#
# **Paper:** Lemma 3, Proposition 1 and Corollary 1, eqs. (12) to (17). **Builds on:** lessons
# [3](03_strongest_uav.ipynb) and [4](04_bpp_coverage.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import mpmath
import numpy as np
import sympy as sp

from derivations import BPP, Scenario, coverage, mean_interference
from derivations.notebook import THRESHOLD, Chart, Exercise, at, begin, check, draw_powers, say, show
from derivations.numeric.literal import literal_value
from derivations.symbolic import kernels, paper, printed
from derivations.symbolic.symbols import (
    N,
    Omega,
    f_below,
    f_g,
    f_joint,
    g,
    k,
    m,
    omega,
    p,
    rho,
    theta,
    x_0,
    x_I,
    z,
)

begin("05_dominant_interferer", globals())
scenario, fading_pdf = Scenario(), paper.FADING_PDF.rhs

# %% [markdown]
# ## The idea
#
# The runner-up, with local mean power $x_I$, is the largest single part of the interference. Together
# the other $N - 2$ may be larger, but their sum varies less relative to its mean. **Proposition 1**
# replaces that sum by its mean $\Omega$. **Corollary 1** drops it.

# %%
rng, trials = np.random.default_rng(5), 100_000
means = np.sort(draw_powers(rng, (trials, 10)))[:, ::-1]
received = means * rng.exponential(size=means.shape)

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture
chart = Chart()
panel = chart.panel(
    "Rank by local mean power (1 is the server)", "Mean share of the interference", ylim=(0, 0.4)
)
panel.points(
    "",
    range(2, 11),
    (received[:, 1:] / received[:, 1:].sum(axis=1, keepdims=True)).mean(axis=0),
    markersize=6,
)
chart.show()

# %% [markdown]
# ## The mean of the rest: Lemma 3
#
# Given the two largest powers, the other UAVs are independent and cut off at $x_I$, by the argument
# of lesson 4. Each adds its power times its fading, whose mean we need.

# %%
mean_fading = sp.gammasimp(sp.integrate(g * fading_pdf, (g, 0, sp.oo)))
check.symbolic("the fading has mean 1", mean_fading, 1, show=("E[g]", 1))

mean_of_one = mean_fading * sp.Integral(p * f_below(p, x_I), (p, 0, x_I))
rest = sp.Sum(1, (k, 3, N)).doit() * mean_of_one  # the UAVs of rank 3 to N
check.statement("LEMMA_3", rest)

# %% [markdown]
# Appendix C sums from 2 to $N - 2$, which is one term too few. The lemma itself is printed correctly.

# %%
check.refuted(
    "the appendix's sum does not have N - 2 terms",
    printed.LEMMA_3.rhs / mean_of_one,
    rest / mean_of_one,
    at={N: 10},
)

# %% [markdown]
# ## Proposition 1 and Corollary 1
#
# Let $g_0$ be the server's fading and $g$ the runner-up's. As before, coverage is a condition on
# $g_0$, and its probability is the tail from lesson 1.

# %%
check.assumed("the approximation: the rest of the interference equals its mean, eq. (12)")
g_0 = sp.Symbol("g_0", positive=True)
(needed_gain,) = sp.solve(g_0 * x_0 / (g * x_I + Omega(x_0, x_I)) - theta, g_0)
covered = at(paper.FADING_CCDF, needed_gain)

show(r"P(\mathrm{SIR} > \theta \mid g, x_0, x_I)", covered)

# %% [markdown]
# Average over the two powers, with Lemma 4, and over $g$.


# %%
def averaged(probability):
    return sp.Integral(
        probability * f_joint(x_0, x_I) * f_g(g), (x_I, 0, x_0), (x_0, 0, sp.oo), (g, 0, sp.oo)
    )


check.statement("PROPOSITION_1", averaged(covered))
check.statement("COROLLARY_1", averaged(covered.subs(Omega(x_0, x_I), 0)))

# %% [markdown]
# ## The integral over the fading, in closed form
#
# The paper leaves three integrals. One of them can be done. Write $\rho = \theta x_I / x_0$ and
# $\Omega = \omega x_I$. For Corollary 1 we need $E[\bar F_g(\rho g)]$. Its derivative in $\rho$ is a
# plain gamma integral.

# %%
scaled = (
    covered.subs(Omega(x_0, x_I), omega * x_I)
    .subs(x_I, rho * x_0 / theta)
    .replace(sp.uppergamma, lambda a, b: sp.uppergamma(a, sp.factor(b)))
)
slope = sp.integrate(
    sp.powsimp(sp.expand_power_base(scaled.subs(omega, 0).diff(rho) * fading_pdf)), (g, 0, sp.oo)
)

show(r"\frac{\partial}{\partial \rho} E\left[\bar F_g(\rho g)\right]", sp.powsimp(sp.factor(slope)))

# %% [markdown]
# For any real $m$, that is the derivative of an incomplete beta function,
# $B_{(0,x)}(m, m) = \int_0^x t^{m-1} (1 - t)^{m-1}\,\mathrm{d}t$, suitably scaled. At $\rho = 0$ both
# are 1.

# %%
complete = sp.gamma(m) ** 2 / sp.gamma(2 * m)
closed_form = sp.betainc(m, m, 0, 1 / (1 + rho)) / complete

check.symbolic(
    "the derivatives agree",
    closed_form.diff(rho),
    slope,
    by=lambda side: sp.gammasimp(
        sp.factor(side.replace(sp.Pow, lambda base, power: sp.factor(base) ** power))
    ),
    show=(sp.Derivative(closed_form, rho), sp.powsimp(sp.factor(slope))),
)
check.assumed(
    "Euler's beta integral: $B_{(0,1)}(m, m) = \\Gamma(m)^2 / \\Gamma(2m)$, so the closed form is 1 at $\\rho"
    " = 0$"
)
show(r"E\left[\bar F_g(\rho g)\right]", closed_form)

# %% [markdown]
# With the mean of the rest, and a whole $m$, the tail is the sum over $k < m$ of $y^k e^{-y} / k!$,
# with $y = m\rho(g + \omega)$. Those terms are the Taylor coefficients of $e^{-y(1 - z)}$ in $z$. So
# average that one exponential, and read off the coefficients afterwards.

# %%
y = scaled.atoms(sp.uppergamma).pop().args[1]
check.symbolic(
    "the terms are Taylor coefficients",
    sp.Sum(z**k * y**k * sp.exp(-y) / sp.factorial(k), (k, 0, sp.oo)).doit(),
    sp.exp(-y * (1 - z)),
    show=(r"\sum_{k=0}^\infty z^k \frac{y^k e^{-y}}{k!}", "e^{-y(1 - z)}"),
)

gap = sp.Symbol("gap", positive=True)  # 1 - z
series = sp.integrate(sp.exp(-y * gap) * fading_pdf, (g, 0, sp.oo))
packaged = sp.Mul(*kernels.dominant_factors(with_mean=True))
check.symbolic(
    "the average is the package's kernel",
    series,
    packaged.subs(z, 1 - gap),
    by=sp.factor,
    show=(r"E\left[e^{-y(1 - z)}\right]", packaged),
)

# %% [markdown]
# ## From formula to number
#
# We lambdify both closed forms, and hold them against quadrature over the fading.

# %%
integrand_at = sp.lambdify((g, rho, omega, m), scaled * fading_pdf, "mpmath")


def by_quadrature(ratio, steady, order):
    return mpmath.quad(lambda gain: integrand_at(gain, ratio, steady, order), [0, 0.1, 1, 4, 20, 100])


three_terms = sum(packaged.diff(z, order).subs(z, 0) / sp.factorial(order) for order in range(3))
beta_points = [{rho: "1/100", omega: 0, m: 1}, {rho: 1, omega: 0, m: 2}, {rho: 5, omega: 0, m: "5/2"}]
series_points = [{rho: "1/100", omega: 4, m: 3}, {rho: "1/2", omega: 1, m: 3}, {rho: 3, omega: "1/10", m: 3}]
check.numeric("Corollary 1's incomplete beta function", closed_form, by_quadrature, at=beta_points)
check.numeric("Proposition 1's sum of coefficients", three_terms, by_quadrature, at=series_points)

# %% [markdown]
# The evaluators use those kernels. They agree with the statements lambdified as they stand. Corollary
# 1 also agrees with a simulation in which only the runner-up interferes.

# %%
methods = {"dominant-plus-mean": paper.PROPOSITION_1, "dominant": paper.COROLLARY_1}
for method, statement in methods.items():
    check.close(
        f'`method="{method}"` at -3 dB',
        coverage(scenario, -3, method=method),
        literal_value(statement, scenario, 10**-0.3, nodes=48),
        digits=6,
    )
check.close(
    "Lemma 3 against `mean_interference`",
    mean_interference(scenario, 2e-5),
    literal_value(paper.LEMMA_3, scenario, 1, 2e-5),
    digits=8,
)

two_only = (received[:, 0] > 10**-0.3 * received[:, 1]).mean()
check.simulated(
    "Corollary 1 is exact if only the runner-up interferes",
    coverage(scenario, -3, method="dominant"),
    two_only,
    trials,
)

# %% [markdown]
# ## How good are they?
#
# With two UAVs there is no rest, and nothing is approximated.

# %%
pair = Scenario(process=BPP(2))

check.close(
    "at N = 2, Proposition 1 is Theorem 1",
    coverage(pair, -3, method="dominant-plus-mean", digits=20),
    coverage(pair, -3, digits=20),
    digits=20,
)

# %%
thresholds, worst = np.arange(-20, 26), dict.fromkeys(methods, 0)
chart = Chart(2)
for method, title in zip(methods, ("Proposition 1", "Corollary 1"), strict=True):
    panel = chart.panel(THRESHOLD, "Approximation minus Theorem 1", title)
    for count in (3, 5, 10, 50):
        case = Scenario(process=BPP(count))
        error = coverage(case, thresholds, method=method) - coverage(case, thresholds)
        panel.curve(f"N = {count}", thresholds, error)
        worst[method] = max(worst[method], abs(error).max())
chart.show()
say(
    f"Here Proposition 1 is too low by up to {worst['dominant-plus-mean']:.3f}, and Corollary 1 too high by"
    f" up to {worst['dominant']:.2f}."
)

# %% [markdown]
# The package serves both methods for a Poisson number of UAVs too;
# [lesson 7](07_poisson_coverage.ipynb) derives what changes.

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
warm_up = Exercise(
    lambda ratio: by_quadrature(ratio, 0, 1),
    at=[{rho: "1/2"}, {rho: 3}],
    hint="For $m = 1$ only the first Taylor coefficient is needed.",
)
practice = Exercise(
    lambda ratio, steady: by_quadrature(ratio, steady, 2),
    at=[{rho: "1/2", omega: 1}, {rho: 2, omega: "1/5"}],
    hint="Add the value of `packaged` at $z = 0$ and its derivative there.",
    slips={"That is the first coefficient alone.": packaged.subs({z: 0, m: 2})},
)
extension = Exercise(
    lambda value: (
        mpmath.quad(lambda gain: mpmath.exp(-value * gain) * mpmath.exp(-gain), [0, mpmath.inf])
        - mpmath.exp(-value)
    ),
    at=[{rho: "1/2"}, {rho: 3}],
    hint="With its fading, the third UAV's factor is the MGF. Replaced by its mean, it is an exponential.",
)

# %% [markdown]
# **Exercise 1 (warm-up).** For $m = 1$, write Corollary 1's closed form as a simple function of
# `rho`.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(packaged.subs({m: 1, omega: 0, z: 0}))

# %% [markdown]
# **Exercise 2 (practice).** Write Proposition 1's closed form for $m = 2$, in terms of `rho` and
# `omega`.

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify((packaged + packaged.diff(z)).subs({m: 2, z: 0}))

# %% [markdown]
# **Exercise 3 (extension).** Why is Proposition 1 too *low* for $m = 1$? Take a third UAV with
# $\theta p / x_0$ equal to `rho`. Find its exact factor in the coverage, minus the factor that it has
# once its fading is replaced by the mean. Convince yourself that this is positive.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
# It is positive by Jensen's inequality: the exponential is convex.
extension.verify(at(paper.FADING_MGF, rho).subs(m, 1) - sp.exp(-rho * mean_fading))
