# %% [markdown]
# # 3. The strongest UAV
#
# **Of $N$ shadowed UAVs, how strong is the strongest, and the runner-up?**
#
# **Goals.** Find the density of a product of two random variables. Derive the law of the largest of
# $N$ values, and the joint law of the two largest, for symbolic $N$.
#
# **Paper:** Lemmas 1 and 4, eqs. (6), (7) and (15). **Builds on:** lessons [1](01_channel.ipynb) and
# [2](02_distance_and_path_gain.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import mpmath
import numpy as np
import sympy as sp

from derivations import Scenario, power_pdf, serving_power_cdf, serving_power_pdf, two_strongest_pdf
from derivations.notebook import Chart, Exercise, begin, check, show, unfold
from derivations.symbolic import paper
from derivations.symbolic.symbols import (
    F_Pr,
    N,
    R,
    alpha,
    f_l,
    f_Pr,
    f_S,
    gamma,
    h,
    k,
    q,
    r,
    s_y,
    w,
    x,
    x_0,
    x_I,
    z,
)

begin("03_strongest_uav", globals())
scenario = Scenario()
defaults = {h: 100, R: 500, alpha: sp.Rational("2.2"), q: 2, gamma: 1, N: 10}

# %% [markdown]
# ## The idea
#
# Each UAV has a local mean power $Pr = S\,w$. The $N$ of them are independent draws from one law, and
# the receiver takes the largest. The largest is below some level exactly when *all* of them are, and
# that is easy to compute.
#
# Here are many networks of ten UAVs, drawn straight from the model, with each network's powers
# sorted.

# %%
rng, trials = np.random.default_rng(3), 100_000
offsets = rng.uniform(-500, 500, (trials, 10))
powers = np.sort(np.hypot(offsets, 100) ** -2.2 / rng.gamma(2, 1, offsets.shape), axis=1)

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture
chart = Chart()
panel = chart.panel("Network", "Local mean power (dB)", xticks=range(1, 13))
first, numbers = 10 * np.log10(powers[:12]), np.arange(1, 13)
panel.points("Strongest", numbers, first[:, -1], markerfacecolor="#0072B2")
panel.points("Runner-up", numbers, first[:, -2])
panel.points("The rest", np.repeat(numbers, 8), first[:, :-2].ravel(), color="#8c8c8c", marker="_")
chart.show()

# %% [markdown]
# ## One UAV
#
# Fix the path gain $w$. Then $Pr < x$ means $S < x / w$. Differentiating that probability gives the
# density of $Pr$ given $w$, and we average it over $w$.

# %%
below_given_gain = sp.Integral(f_S(s_y), (s_y, 0, x / w))
density_given_gain = below_given_gain.diff(x)
show(r"\frac{\partial}{\partial x}" + sp.latex(below_given_gain), density_given_gain)

one_pdf = sp.Integral(density_given_gain * f_l(w), (w, paper.FARTHEST**-alpha, h**-alpha))
check.statement("POWER_PDF", one_pdf)

# %% [markdown]
# This integral has no elementary form. From here on we need only its name $f_{Pr}$, and that of its
# CDF.

# %%
check.assumed("by definition", paper.POWER_CDF)


def differentiate(expression, variable):
    """Differentiate, knowing that the derivative of F is f."""
    return expression.diff(variable).subs(F_Pr(variable).diff(variable), f_Pr(variable))


# %% [markdown]
# ## The largest of $N$: Lemma 1
#
# The UAVs are independent, so the chance that all are below $x_0$ is a product of $N$ equal factors.

# %%
largest_cdf = sp.Product(F_Pr(x_0), (k, 1, N)).doit()

check.statement("LEMMA_1_CDF", largest_cdf)

# %%
largest_pdf = differentiate(largest_cdf, x_0)

check.statement("LEMMA_1", largest_pdf)

# %% [markdown]
# Read it aloud: any of $N$ UAVs may be the one; it lies at $x_0$; the other $N - 1$ lie below.
#
# ## The two largest: Lemma 4
#
# The paper omits this proof. Take $x_I < x_0$. When is the largest below $x_0$ and the runner-up
# below $x_I$? Either no UAV lies between the two levels, or exactly one does, and all the others lie
# below $x_I$.

# %%
between = F_Pr(x_0) - F_Pr(x_I)
joint_cdf = sum(sp.binomial(N, count) * between**count * F_Pr(x_I) ** (N - count) for count in (0, 1))

show("P(Pr_0 < x_0, Pr_I < x_I)", joint_cdf)
joint_pdf = differentiate(differentiate(joint_cdf, x_0), x_I)
check.statement("LEMMA_4", joint_pdf)

# %% [markdown]
# Integrating the runner-up out must give back Lemma 1. With $z = F_{Pr}(x_I)$, so that
# $\mathrm{d}z = f_{Pr}(x_I)\,\mathrm{d}x_I$, it is the integral of a power. (We write $N = k + 2$ to
# tell SymPy that there is a runner-up.)

# %%
in_z = (joint_pdf / f_Pr(x_I)).subs(F_Pr(x_I), z).subs(N, k + 2)
marginal = sp.integrate(sp.powsimp(sp.expand(in_z)), (z, 0, F_Pr(x_0))).subs(k, N - 2)

check.symbolic(
    "the marginal is Lemma 1",
    marginal,
    largest_pdf,
    show=(r"\int_0^{x_0} f_{Pr_0, Pr_I}(x_0, x_I)\, \mathrm{d}x_I", paper.LEMMA_1.rhs),
)

# %% [markdown]
# ## From formula to number
#
# The pole of $f_{l(d)}$ is hard on quadrature, so we average over the offset $r$ instead, which is
# uniform. For the CDF, the integral over $S$ has a closed form:
# $P(S < x/w) = \Gamma(q, \gamma w / x) / \Gamma(q)$.

# %%
gain = (r**2 + h**2) ** (-alpha / 2)
cdf_given_gain = sp.uppergamma(q, gamma * w / x) / sp.gamma(q)
check.symbolic(
    "its derivative is the density given w",
    cdf_given_gain.diff(x),
    unfold(density_given_gain, paper.SHADOWING_PDF),
)
check.symbolic("and it ends at 1", cdf_given_gain.subs(x, sp.oo), 1, show=(r"P(S < \infty)", 1))


def averaged_over_offset(expression):
    function = sp.lambdify((r, x), (expression.subs(w, gain) / R).subs(defaults), "mpmath")
    return lambda power: mpmath.quad(lambda offset: function(offset, power), [0, 100, 250, 500])


one_uav = {"f_Pr": averaged_over_offset(cdf_given_gain.diff(x)), "F_Pr": averaged_over_offset(cdf_given_gain)}

# %% [markdown]
# `lambdify` looks up the names $f_{Pr}$ and $F_{Pr}$ in that dictionary, so the lemmas become
# functions as they stand.

# %%
lemma_1 = sp.lambdify(x_0, largest_pdf.subs(defaults), [one_uav, "mpmath"])
lemma_4 = sp.lambdify((x_0, x_I), joint_pdf.subs(defaults), [one_uav, "mpmath"])

with mpmath.workdps(40):
    high, low = mpmath.mpf("4e-5"), mpmath.mpf("1e-5")
    check.close(
        "eq. (7) against `power_pdf`", one_uav["f_Pr"](low), power_pdf(scenario, "1e-5", digits=30), digits=30
    )
    check.close(
        "Lemma 1 against `serving_power_pdf`",
        lemma_1(high),
        serving_power_pdf(scenario, "4e-5", digits=30),
        digits=30,
    )
    check.close(
        "Lemma 4 against `two_strongest_pdf`",
        lemma_4(high, low),
        two_strongest_pdf(scenario, "4e-5", "1e-5", digits=30),
        digits=30,
    )

# %%
edges_db, grid_db = np.arange(-56, -29.0), np.linspace(-56, -30, 105)
grid = 10 ** (grid_db / 10)

chart = Chart()
panel = chart.panel("Largest local mean power (dB)", "Probability density (per dB)")
shares = panel.histogram("Simulated", 10 * np.log10(powers[:, -1]), edges_db)
panel.curve("Lemma 1", grid_db, serving_power_pdf(scenario, grid) * grid * np.log(10) / 10)
chart.show()
check.simulated(
    "Lemma 1, bin by bin", np.diff(serving_power_cdf(scenario, 10 ** (edges_db / 10))), shares, trials
)

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
warm_up = Exercise(
    lambda count: mpmath.findroot(lambda level: count * mpmath.log(level) + mpmath.log(2), 0.9),
    at=[{N: 2}, {N: 10}],
    hint="Set the CDF of the largest to 1/2, and solve for $F_{Pr}$.",
)
practice = Exercise(
    lambda level, count: count * mpmath.binomial(count - 1, 1) * (1 - level) * level ** (count - 2),
    at=[{z: "1/3", N: 3}, {z: "4/5", N: 10}],
    hint="Integrate Lemma 4 over $x_0$ from $x_I$ upwards. The integral of $f_{Pr}$ there is $1 - z$.",
    slips={
        "The strongest has to lie above the runner-up; you let it lie anywhere.": N * (N - 1) * z ** (N - 2)
    },
)
extension = Exercise(
    lambda level, count: mpmath.betainc(count - 2, 3, 0, level, regularized=True),
    at=[{z: "1/3", N: 4}, {z: "4/5", N: 10}],
    hint="The third largest is below a level when at most two UAVs are above it.",
)

# %% [markdown]
# **Exercise 1 (warm-up).** The median of the largest power is a high quantile of one UAV's power.
# Which value of $F_{Pr}$ is it? Answer in terms of `N`.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(sp.Rational(1, 2) ** (1 / N))

# %% [markdown]
# **Exercise 2 (practice).** The density of the runner-up is $f_{Pr}(x_I)$ times a function of
# $z = F_{Pr}(x_I)$. Find that function, in terms of `z` and `N`.

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify((joint_pdf / (f_Pr(x_0) * f_Pr(x_I))).subs(F_Pr(x_I), z) * (1 - z))

# %% [markdown]
# **Exercise 3 (extension).** Find the CDF of the *third* largest power, in terms of `N` and `z`, the
# value of $F_{Pr}$ at that level.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
extension.verify(sum(sp.binomial(N, above) * (1 - z) ** above * z ** (N - above) for above in range(3)))
