# %% [markdown]
# # 7. Coverage with a Poisson number of UAVs
#
# **What is the coverage when the number of UAVs is random?**
#
# **Goals.** Derive the probability generating functional (PGFL) instead of quoting it. Find out what
# the interferers look like once the server is known. Prove Lemma 6 and Theorem 2.
#
# **Paper:** Lemma 6 and Theorem 2, eqs. (23) to (25), and Appendix F. **Builds on:** lessons
# [4](04_bpp_coverage.ipynb) and [6](06_poisson_strongest.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import mpmath
import numpy as np
import sympy as sp

from derivations import BPP, HPPP, Scenario, coverage, laplace_transform, simulate
from derivations.notebook import COVERAGE, THRESHOLD, Chart, Exercise, at, begin, check, say, show, unfold
from derivations.numeric.literal import literal_value
from derivations.symbolic import kernels, paper, printed
from derivations.symbolic.symbols import (
    L_I,
    F_Pr,
    R,
    alpha,
    d,
    f_Pr0,
    f_S,
    g,
    gamma,
    h,
    k,
    lam,
    m,
    mu,
    n,
    q,
    r,
    s,
    s_0,
    s_y,
    theta,
    z,
)

begin("07_poisson_coverage", globals())
scenario = Scenario(process=HPPP(mean=10))

# %% [markdown]
# ## The idea
#
# Draw each UAV as a point in the plane of distance and shadowing. The curve $S d^{-\alpha} = s_0$
# passes through the serving UAV, and no point lies above it. Below it, we shall find, the points are
# as Poisson as they ever were.

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture
rng = np.random.default_rng(7)
distances = np.hypot(rng.uniform(-500, 500, 25), 100)
shadowing_db = -10 * np.log10(rng.gamma(2, 1, 25))
power_db = shadowing_db - 22 * np.log10(distances)
grid = np.linspace(100, 510, 100)
chart = Chart()
panel = chart.panel("Distance d (m)", "Shadowing S (dB)", xlim=(95, 510), ylim=(-10, 20))
panel.points("Interferer", distances, shadowing_db)
panel.points(
    "Server",
    distances[power_db.argmax()],
    shadowing_db[power_db.argmax()],
    markersize=7,
    markerfacecolor="#D55E00",
)
panel.curve("Equal power", grid, power_db.max() + 22 * np.log10(grid), color="black", linestyle="-")
panel.zone("Exclusion zone", grid, power_db.max() + 22 * np.log10(grid), 20)
chart.show()

# %% [markdown]
# ## The PGFL
#
# A Laplace transform is the mean of a product with one factor $v$ for each point. Given $n$ points,
# they are independent, so that mean is $\bar v^{\,n}$, where $\bar v$ is the mean for one point. What
# remains is a Poisson series.

# %%
v_mean, mean_count = sp.symbols(r"\bar{v} \Lambda", positive=True)


def poisson(count, mean):
    return sp.exp(-mean) * mean**count / sp.factorial(count)


series = sp.Sum(poisson(n, mean_count) * v_mean**n, (n, 0, sp.oo))
pgfl = sp.exp(-mean_count * (1 - v_mean))
check.symbolic("the PGFL of a Poisson number of points with mean Λ", series.doit(), pgfl, show=(series, pgfl))

# %% [markdown]
# Since $\Lambda(1 - \bar v)$ is the integral of $1 - v$ against the density of points, this is the
# textbook formula.
#
# ## The interferers, given the server
#
# How many interferers are there, given that the largest power is $s_0$? By Bayes' rule: the chance of
# $k + 1$ UAVs, times Lemma 1 for that many, over Lemma 5.

# %%
with_k_others = (
    poisson(k + 1, mu) / (1 - poisson(0, mu)) * paper.LEMMA_1.rhs.subs({paper.N: k + 1, paper.x_0: s_0})
)
posterior = with_k_others / paper.LEMMA_5.rhs.subs(lam, mu / (2 * R))

check.symbolic(
    "their number is Poisson, with mean μ F",
    posterior,
    poisson(k, mu * F_Pr(s_0)),
    by=sp.combsimp,
    show=(r"P(k \mid s_0)", poisson(k, mu * F_Pr(s_0))),
)

# %% [markdown]
# By lesson 4, each of them is a UAV conditioned to lie below $s_0$. So they form a Poisson process
# *restricted to the allowed region, below the curve*. The paper appeals to Slivnyak's theorem and
# then removes the exclusion zone; this calculation justifies that.
#
# ## Lemma 6
#
# Here $v$ is the fading's MGF at $s\,S d^{-\alpha}$. The mean of $1 - v$ for one interferer is an
# integral over the allowed region, divided by that region's probability, $F_{Pr}(s_0)$.

# %%
(edge,) = sp.solve(s_y * paper.PATH_GAIN.rhs - s_0, s_y)
v = at(paper.FADING_MGF, s * s_y * paper.PATH_GAIN.rhs)
over_allowed = sp.Integral(
    (1 - v) * paper.DISTANCE_PDF.rhs * f_S(s_y), (s_y, 0, edge), (d, h, paper.FARTHEST)
)

show(r"1 - \bar v", over_allowed / F_Pr(s_0))

# %% [markdown]
# In the PGFL, with $\Lambda = 2R\lambda F_{Pr}(s_0)$, that divisor cancels.

# %%
transform = pgfl.subs({mean_count: 2 * R * lam * F_Pr(s_0), v_mean: 1 - over_allowed / F_Pr(s_0)})

check.statement("LEMMA_6", transform)

# %% [markdown]
# Equation (23) prints $\sqrt{d^2 + R^2}$ in the denominator, where Appendix F has the right
# $\sqrt{d^2 - h^2}$.

# %%
(as_printed,), (stated,) = printed.LEMMA_6.atoms(sp.Integral), paper.LEMMA_6.atoms(sp.Integral)

check.refuted(
    "the ratio of the printed integrand to the right one is not 1",
    as_printed.function / stated.function,
    1,
    at={d: 200, h: 100, R: 500},
)

# %% [markdown]
# ## Theorem 2
#
# The proof of Theorem 1 never used the law of $I$, so it carries over. The needed gain fixes the
# point $s$, and each term of the fading's tail is a multiple of a derivative of $e^{-sI}$.

# %%
interference = sp.Symbol("I", positive=True)
y = m * sp.solve(g * s_0 / interference - theta, g)[0]
point = y.diff(interference)
factor = (-point) ** k / sp.factorial(k)
kth_derivative = (-interference) ** k * sp.exp(-s * interference)

check.symbolic("term k of the tail", poisson(k, y), factor * kth_derivative.subs(s, point))
check.assumed("mean and derivative commute, as in lesson 4")

# %%
given_server = sp.Sum(factor * sp.Subs(sp.Derivative(L_I(s, s_0), (s, k)), s, point), (k, 0, m - 1))
check.statement("THEOREM_2", sp.Integral(given_server * f_Pr0(s_0), (s_0, 0, sp.oo)))

(misprint,) = printed.THEOREM_2.atoms(sp.Subs)
check.refuted(
    "the printed point is not the derived one", misprint.point[0], point, at={m: 1, theta: "1/2", s_0: "1e-5"}
)

# %% [markdown]
# A lone UAV has $I = 0$ and an infinite SIR. The theorem counts it as covered, so the curve never
# falls below the chance of a lone UAV.
#
# ## The dominant interferer, once more
#
# Lemma 4 and Lemma 3 hold a factor that depends on the count. Averaged over a Poisson count, they
# give what the package uses for `method="dominant"` and `"dominant-plus-mean"`. Here
# $z = F_{Pr}(x_I)$, and $k$ counts the UAVs below the runner-up.

# %%
pair_weight = poisson(k + 2, mu) / (1 - poisson(0, mu)) * (k + 2) * (k + 1) * z**k
total = sp.Sum(sp.combsimp(pair_weight), (k, 0, sp.oo)).doit()

check.symbolic(
    "Lemma 4's factor becomes G''",
    total,
    kernels.pair_weight(poisson=True),
    show=("G''(z)", kernels.pair_weight(poisson=True)),
)
check.symbolic(
    "the rest are Poisson, so Lemma 3's N - 2 becomes their mean, μ z",
    pair_weight / total,
    poisson(k, z * kernels.rest_weight(poisson=True)),
    by=sp.combsimp,
    show=(r"P(k \mid x_0, x_I)", poisson(k, mu * z)),
)

# %% [markdown]
# ## From formula to number
#
# We lambdify the integrand of Lemma 6. Changing from $d$ to the offset $r$ removes its pole, and
# $\ln S$ suits the shadowing's range.

# %%
defaults = {h: 100, alpha: sp.Rational("2.2"), q: 2, gamma: 1, m: 1, s: 10**4, s_0: sp.Rational("3e-5")}
distance, drop = sp.sqrt(r**2 + h**2), sp.Symbol("u", positive=True)
integrand = unfold(stated.function * s_y, paper.SHADOWING_PDF).subs(s_y, edge * sp.exp(-drop)).subs(
    d, distance
) * distance.diff(r)
integrand_at = sp.lambdify((r, drop), integrand.subs(defaults), "mpmath")

with mpmath.workdps(22):
    ours = mpmath.exp(
        -mpmath.mpf(2) / 100 * mpmath.quad(integrand_at, [0, 150, 500], [0, 2, 5, 8], method="gauss-legendre")
    )
check.close(
    "Lemma 6 against `laplace_transform`",
    ours,
    laplace_transform(scenario, 10**4, "3e-5", digits=20),
    digits=20,
)

# %% [markdown]
# Theorem 2 has two independent witnesses: the statement lambdified as it stands, and the mixture of
# BPPs that defines the HPPP.

# %%
value = coverage(scenario, -3, digits=40)
mixture = sum(
    float(poisson(count, 10)) * coverage(Scenario(process=BPP(count)), -3) for count in range(1, 50)
) / (1 - np.exp(-10))

check.close("Theorem 2 as it stands", literal_value(paper.THEOREM_2, scenario, 10**-0.3), value, digits=7)
check.close("the Poisson mixture of Theorem 1", mixture, value, digits=12)
say(f"At the paper's defaults, to 40 digits: `{mpmath.nstr(value, 40)}`.")

# %%
thresholds, trials = np.arange(-15, 31), 100_000
chart = Chart()
panel = chart.panel(THRESHOLD, COVERAGE)
for mean in (2, 10):
    case, label = Scenario(process=HPPP(mean=mean)), f"Mean count {mean}"
    exact, shares = coverage(case, thresholds), simulate(case, trials, seed=mean).coverage(thresholds)
    panel.curve(label, thresholds, exact)
    panel.shares(label, thresholds[::3], shares[::3], trials)
    check.simulated(label, exact, shares, trials)
panel.mark("Chance of a lone UAV, at mean 2", y=float(poisson(1, 2) / (1 - poisson(0, 2))))
chart.show()

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
warm_up = Exercise(
    lambda mean, share: mpmath.nsum(
        lambda count: mpmath.exp(-mean) * (mean * (1 - share)) ** count / mpmath.factorial(count),
        [0, mpmath.inf],
    ),
    at=[{mu: 2, z: "1/4"}, {mu: 10, z: "1/10"}],
    hint="Take $v = 0$ inside the stretch and $v = 1$ outside it. Then $\\bar v = 1 - z$.",
)
practice = Exercise(
    lambda mean, level: (
        mpmath.fsum(
            mean**count / mpmath.factorial(count) * (1 + level) ** (1 - count) for count in range(1, 90)
        )
        / mpmath.expm1(mean)
    ),
    at=[{mu: 2, theta: "1/2"}, {mu: 10, theta: 1}],
    hint="With $n$ UAVs the coverage is $(1 + \\theta)^{1 - n}$. Average that over $n \\ge 1$.",
)
extension = Exercise(
    lambda mean, level: mpmath.nsum(
        lambda count: (
            mpmath.exp(-mean) * mean**count / mpmath.factorial(count) * (0.5 + 0.5 / (1 + level)) ** count
        ),
        [0, mpmath.inf],
    ),
    at=[{mean_count: 2, theta: "1/2"}, {mean_count: 9, theta: 1}],
    hint="A silent interferer has $v = 1$. Find $\\bar v$, and use `pgfl`.",
    slips={"That is the value with every interferer active.": sp.exp(-mean_count * theta / (1 + theta))},
)

# %% [markdown]
# **Exercise 1 (warm-up).** Use the PGFL to find the chance that a stretch holding the share `z` of
# the corridor is empty, when the whole has mean count `mu`.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(pgfl.subs({mean_count: mu, v_mean: 1 - z}))

# %% [markdown]
# **Exercise 2 (practice).** Suppose that all local mean powers are equal, and $m = 1$. Find the
# HPPP's coverage in terms of `mu` and `theta`.

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify(
    sp.Sum(poisson(n, mu) * z**n / z, (n, 1, sp.oo)).doit().subs(z, 1 / (1 + theta)) / (1 - poisson(0, mu))
)

# %% [markdown]
# **Exercise 3 (extension).** A Poisson number of interferers, with mean `mean_count`, are each as
# strong as the server, and $m = 1$. Each transmits only half of the time, independently. Find the
# coverage in terms of `mean_count` and `theta`. What does silence do to a Poisson process?

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
# It thins the process: the result is that of half the mean count.
extension.verify(pgfl.subs(v_mean, (1 + 1 / (1 + theta)) / 2))
