# %% [markdown]
# # 6. The strongest of a Poisson number
#
# **If the number of UAVs is random too, how strong is the strongest?**
#
# **Goals.** Sum a Poisson series to get Lemma 5. Condition on a corridor that is not empty. Meet the
# generating function, which makes Lemmas 1 and 5 one result.
#
# **Paper:** Lemma 5, eqs. (21) and (22), and Appendix E. **Builds on:**
# [lesson 3](03_strongest_uav.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import mpmath
import numpy as np
import sympy as sp

from derivations import HPPP, Scenario, power_cdf, power_pdf, serving_power_cdf, serving_power_pdf
from derivations.notebook import Chart, Exercise, begin, check, draw_powers
from derivations.symbolic import kernels, printed
from derivations.symbolic.symbols import F_Pr, N, R, f_Pr, lam, mu, n, s_0, z

begin("06_poisson_strongest", globals())

# %% [markdown]
# ## The idea
#
# In a *homogeneous Poisson point process* (HPPP) of density $\lambda$, the number of UAVs is Poisson
# with mean $\mu = 2R\lambda$. Given that number, they are placed as in a BPP. So the HPPP is a
# mixture of BPPs, and we can average lesson 3 over the count.
#
# An empty corridor has no strongest UAV. The paper leaves those out, which matters when $\mu$ is
# small.

# %%
rng, trials = np.random.default_rng(6), 100_000
counts = rng.poisson(2, trials)

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture
chart = Chart(height=2.4)
panel = chart.panel(
    "Position along the corridor (m)",
    "Network",
    "Ten corridors with a mean count of 2",
    xlim=(-520, 520),
    yticks=range(1, 11),
)
for number, count in enumerate(counts[:10], start=1):
    panel.points("UAV", rng.uniform(-500, 500, count), np.full(count, number))
    panel.axes.text(0, number, "" if count else "empty", ha="center", va="center", fontsize=7)
panel.axes.set_ylim(0.4, 10.6)
chart.show()

# %%
pmf = sp.exp(-mu) * mu**n / sp.factorial(n)
check.assumed("the count is Poisson, and given it, the positions are independent and uniform", "P(n)", pmf)

not_empty = sp.Sum(pmf, (n, 1, sp.oo))
check.symbolic(
    "the chance of at least one UAV", not_empty.doit(), 1 - pmf.subs(n, 0), show=(not_empty, 1 - sp.exp(-mu))
)

# %% [markdown]
# ## Summing the series
#
# With $n$ UAVs, all are below $s_0$ with probability $z^n$, where $z = F_{Pr}(s_0)$. (Under the HPPP,
# the paper calls the serving power $s_0$.) Weight that by the chance of $n$, and sum over $n \ge 1$.

# %%
series = sp.Sum(pmf * z**n, (n, 1, sp.oo))
summed = sp.expand(series.doit())

check.symbolic(
    "the series is an exponential",
    summed,
    sp.exp(mu * (z - 1)) - sp.exp(-mu),
    show=(series, sp.exp(mu * (z - 1)) - sp.exp(-mu)),
)

# %% [markdown]
# Dividing by the chance of at least one UAV conditions on it.

# %%
generating = summed / not_empty.doit()
largest_cdf = generating.subs({z: F_Pr(s_0), mu: 2 * R * lam})

check.statement("LEMMA_5_CDF", largest_cdf)

# %%
largest_pdf = largest_cdf.diff(s_0).subs(F_Pr(s_0).diff(s_0), f_Pr(s_0))

check.statement("LEMMA_5", largest_pdf)

# %% [markdown]
# The paper has two slips here. Appendix E turns the exponent round, and a stray subscript makes the
# divisor of eq. (21) the chance of *exactly* one UAV.

# %%
point = {z: "1/2", lam: "1/500", R: 500}
for name, derived in (("LEMMA_5_CDF", largest_cdf), ("LEMMA_5", largest_pdf)):
    as_printed, right = (
        side.subs({F_Pr(s_0): z, f_Pr(s_0): 1}) for side in (getattr(printed, name).rhs, derived)
    )
    check.refuted(
        f"the printed {'CDF' if name.endswith('CDF') else 'density'} is not the derived one",
        as_printed,
        right,
        at=point,
    )

# %% [markdown]
# ## One lemma for both processes
#
# The function $G(z) = E[z^n]$ is the *generating function* of the count. We have just found that the
# largest power has the CDF $G(F_{Pr})$, and so the density $G'(F_{Pr})\,f_{Pr}$. A BPP has
# $G(z) = z^N$, which gives Lemma 1. The evaluators know a process by $G'$ alone.

# %%
check.symbolic(
    "G' of the BPP",
    (z**N).diff(z),
    kernels.count_slope(poisson=False),
    show=("G'(z)", kernels.count_slope(poisson=False)),
)
check.symbolic(
    "G' of the HPPP",
    generating.diff(z),
    kernels.count_slope(poisson=True),
    show=("G'(z)", kernels.count_slope(poisson=True)),
)

# %% [markdown]
# ## From formula to number
#
# One UAV's law is that of lesson 3, so we borrow it from the package, and lambdify our lemma on top.

# %%
scenario = Scenario(process=HPPP(mean=2))
one_uav = {
    "f_Pr": lambda power: power_pdf(scenario, power, digits=35),
    "F_Pr": lambda power: power_cdf(scenario, power, digits=35),
}
lemma_5 = sp.lambdify(s_0, largest_pdf.subs(lam, 1 / R), [one_uav, "mpmath"])

with mpmath.workdps(40):
    check.close(
        "Lemma 5 against `serving_power_pdf`",
        lemma_5(mpmath.mpf("1e-5")),
        serving_power_pdf(scenario, "1e-5", digits=30),
        digits=30,
    )

# %%
shape = trials, counts.max()
powers = draw_powers(rng, shape)
largest = np.where(np.arange(shape[1]) < counts[:, None], powers, 0).max(axis=1)[counts > 0]
edges_db, grid_db = np.arange(-68, -31.0), np.linspace(-68, -32, 109)
grid = 10 ** (grid_db / 10)

chart = Chart()
panel = chart.panel("Largest local mean power (dB)", "Probability density (per dB)")
shares = panel.histogram("Simulated", 10 * np.log10(largest), edges_db)
panel.curve("Lemma 5", grid_db, serving_power_pdf(scenario, grid) * grid * np.log(10) / 10)
chart.show()
check.simulated(
    "Lemma 5, bin by bin", np.diff(serving_power_cdf(scenario, 10 ** (edges_db / 10))), shares, len(largest)
)

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.


# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
def conditioned(mean, weight):
    chances = [mean**count / mpmath.factorial(count) for count in range(1, 80)]
    return mpmath.fdot(chances, map(weight, range(1, 80))) / mpmath.fsum(chances)


warm_up = Exercise(
    lambda mean: conditioned(mean, lambda count: count == 1),
    at=[{mu: "1/2"}, {mu: 4}],
    hint="It is the coefficient of $z$ in $G$, which is $G'(0)$.",
    slips={"That is the chance before the empty corridors are left out.": mu * sp.exp(-mu)},
)
practice = Exercise(
    lambda mean: conditioned(mean, lambda count: count),
    at=[{mu: "1/2"}, {mu: 4}],
    hint="The mean of a count is $G'(1)$.",
    slips={"That is the mean with the empty corridors counted.": mu},
)
extension = Exercise(
    lambda level, mean: mpmath.nsum(
        lambda count: (1 - 1 / mean) ** (count - 1) / mean * level**count, [1, mpmath.inf]
    ),
    at=[{z: "1/2", mu: 3}, {z: "3/4", mu: 10}],
    hint="Sum the geometric series for $G(z)$. The CDF is $G(F_{Pr})$, as before.",
)

# %% [markdown]
# **Exercise 1 (warm-up).** A lone UAV meets no interference. Given at least one UAV, what is the
# chance that there is exactly one? Answer in terms of `mu`.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(generating.diff(z).subs(z, 0))

# %% [markdown]
# **Exercise 2 (practice).** What is the mean number of UAVs, given at least one?

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify(generating.diff(z).subs(z, 1))

# %% [markdown]
# **Exercise 3 (extension).** Let the count be geometric instead:
# $P(n) = \frac{1}{\mu}\left(1 - \frac{1}{\mu}\right)^{n-1}$ for $n \ge 1$. Find the CDF of the
# largest power in terms of `mu` and `z`, the value of $F_{Pr}$.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
first_term, ratio = z / mu, z * (1 - 1 / mu)
extension.verify(first_term / (1 - ratio))
