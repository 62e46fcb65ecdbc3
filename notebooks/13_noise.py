# %% [markdown]
# # 13. Noise
#
# **When may noise be neglected, as the paper does?**
#
# **Goals.** Turn a link budget into one number. Add noise to both theorems with one extra factor. See
# what it does to the benefit of fewer UAVs.
#
# **Paper:** the factor $K$ of Section II-B. **Builds on:** [lesson 9](09_theorem_to_number.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import mpmath
import numpy as np
import sympy as sp

from derivations import BPP, HPPP, LinkBudget, Scenario, coverage, simulate
from derivations.notebook import COVERAGE, Chart, Exercise, at, begin, check, draw_powers, show, unfold
from derivations.symbolic import beyond, kernels
from derivations.symbolic.symbols import (
    P_n,
    P_t,
    alpha,
    c,
    d,
    f_c,
    g,
    gamma,
    m,
    nu,
    q,
    r,
    rho,
    s,
    theta,
    w,
    x_0,
    z,
)

begin("13_noise", globals())
link = LinkBudget(tx_power_dbm=30, noise_dbm=-55, carrier_hz=2e9)

# %% [markdown]
# ## The idea
#
# The SIR is a ratio, so the transmit power cancels from it. With noise it no longer does. Noise acts
# as one more interferer, which never fades and is always there. It matters when the interference is
# no larger than it is.

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture
rng = np.random.default_rng(13)
means = np.sort(draw_powers(rng, (20_000, 10)))
budget_db = 30 + 20 * np.log10(299_792_458 / (4 * np.pi * 2e9))
chart = Chart(height=2.4)
panel = chart.panel(
    "Interference from nine UAVs that send 30 dBm at 2 GHz (dBm)", "Probability density (per dB)"
)
panel.histogram(
    "Simulated",
    budget_db + 10 * np.log10((means * rng.exponential(size=means.shape))[:, :-1].sum(axis=1)),
    np.arange(-66, -39.0),
)
panel.mark("Noise of −55 dBm", x=-55)
chart.show()

# %% [markdown]
# ## The link budget
#
# An isotropic antenna collects what falls on an area of (wavelength)$^2/4\pi$. At 1 m, the
# transmitted power is spread over a sphere of area $4\pi$. Their ratio is the paper's factor $K$.

# %%
check.assumed("both antennas are isotropic, and the path loss is that of free space up to 1 m")
aperture, sphere = (c / f_c) ** 2 / (4 * sp.pi), 4 * sp.pi * d**2

check.statement("FREQUENCY_FACTOR", (aperture / sphere).subs(d, 1))

# %% [markdown]
# Every received power carries the factor $P_t K$. Divide it out, and the noise power $P_n$ becomes a
# constant $\nu$ in the paper's units.

# %%
interference = sp.Symbol("I", positive=True)
budget = P_t * beyond.K(f_c)
sinr = budget * g * x_0 / (budget * interference + P_n)
(noise,) = sp.solve(sinr - g * x_0 / (interference + nu), nu)

show(r"\mathrm{SINR}", g * x_0 / (interference + nu))
check.statement("NOISE_LEVEL", noise)

# %% [markdown]
# ## One more factor
#
# The proofs of both theorems hold with $I + \nu$ in place of $I$. The constant comes out of the
# Laplace transform as a factor.

# %%
check.statement("NOISE_TRANSFORM", sp.exp(-s * (interference + nu)) / sp.exp(-s * interference))

# %% [markdown]
# In the series of lesson 9, $s$ is $m\theta(1 - z)/x_0$. So noise multiplies $G'(A)$ by one more
# series, in $\rho = \theta\nu/x_0$. This is the only place where $\gamma$ and the absolute height
# matter.

# %%
series = at(beyond.NOISE_TRANSFORM, m * theta * (1 - z) / x_0).subs(nu, rho * x_0 / theta)

check.symbolic("it is the package's kernel", series, kernels.noise(poisson=False))

# %% [markdown]
# ## From formula to number
#
# With one UAV there is only noise. For $m = 1$ the coverage is then the mean of
# $e^{-\theta\nu/(Sw)}$. Since $1/S$ is a gamma variable, the mean over $S$ is in closed form.

# %%
inverse = sp.Symbol("G", positive=True)
given_shadowing = series.subs({z: 0, m: 1, rho: theta * nu * inverse / (gamma * w)})
given_gain = sp.integrate(
    given_shadowing * inverse ** (q - 1) * sp.exp(-inverse), (inverse, 0, sp.oo)
) / sp.gamma(q)

closed_form = (1 + theta * nu / (gamma * w)) ** -q
check.symbolic(
    "the mean over the shadowing",
    given_gain,
    closed_form,
    by=lambda side: sp.factor(sp.gammasimp(side)),
    show=(r"P(\mathrm{SNR} > \theta \mid w)", closed_form),
)

# %%
level = unfold(noise, beyond.FREQUENCY_FACTOR).subs(
    {P_t: 10**3, P_n: 10 ** sp.Rational(-11, 2), c: 299_792_458, f_c: 2 * 10**9}
)
values = {w: (r**2 + 100**2) ** (-alpha / 2), nu: level, gamma: 1, q: 2, theta: 1}
given_offset = sp.lambdify(r, closed_form.subs(values).subs(alpha, sp.Rational("2.2")), "mpmath")

with mpmath.workdps(40):
    ours = mpmath.quad(given_offset, [0, 100, 500]) / 500
check.close(
    "one UAV at 0 dB, against `coverage`",
    ours,
    coverage(Scenario(process=BPP(1), link=link), 0, digits=30),
    digits=30,
)

# %% [markdown]
# Without noise, fewer UAVs are always better. With it, a lone UAV is often too far away, and there is
# a best number.

# %%
counts, marked, trials = range(1, 31), (1, 2, 4, 8, 16, 30), 50_000
chart = Chart()
panel = chart.panel("Number of UAVs N", f"{COVERAGE} at −3 dB", ylim=(0, 1.03))
for noise_dbm in (None, -65, -55, -50):
    label = f"Noise of {noise_dbm} dBm".replace("-", "−") if noise_dbm else "No noise"
    cases = {
        count: Scenario(process=BPP(count), link=noise_dbm and LinkBudget(30, noise_dbm, 2e9))
        for count in counts
    }
    shares = [simulate(cases[count], trials, seed=count).coverage(-3) for count in marked]
    panel.curve(label, counts, [coverage(case, -3) for case in cases.values()])
    panel.shares(label, marked, shares, trials)
    check.simulated(label, [coverage(cases[count], -3) for count in marked], shares, trials)
chart.show()

# %%
mixed = Scenario(process=HPPP(mean=3), m=2, association="nearest", link=link)

check.simulated(
    "noise with an HPPP, m = 2 and the nearest UAV",
    coverage(mixed, [-10, 0, 10]),
    simulate(mixed, trials).coverage([-10, 0, 10]),
    trials,
)

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
from scipy.optimize import brentq

warm_up = Exercise(
    budget_db - 30,
    hint="Put $c$ and $f_c$ into `beyond.FREQUENCY_FACTOR.rhs`, and take $10 \\log_{10}$.",
    digits=3,
    slips={"K is a ratio of powers, so take 10 log, not 20.": 2 * (budget_db - 30)},
)
practice = Exercise(
    brentq(
        lambda power: coverage(Scenario(link=LinkBudget(power, -55, 4e9))) - coverage(Scenario(link=link)),
        30,
        50,
    ),
    hint="Only $\\nu$ matters, and $K$ falls with the square of the frequency.",
    digits=3,
)
extension = Exercise(
    lambda ratio: mpmath.gammainc(2, 2 * ratio, regularized=True),
    at=[{rho: "1/2"}, {rho: 2}],
    hint="Add the first two Taylor coefficients of `series` in `z`, with $m = 2$.",
    slips={"That is the first coefficient alone.": sp.exp(-2 * rho)},
)

# %% [markdown]
# **Exercise 1 (warm-up).** What is $K$ at 2 GHz, in dB?

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(10 * sp.log(beyond.FREQUENCY_FACTOR.rhs.subs({c: 299_792_458, f_c: 2 * 10**9}), 10))

# %% [markdown]
# **Exercise 2 (practice).** The carrier moves from 2 GHz to 4 GHz. What transmit power, in dBm, gives
# the coverage that 30 dBm gave before?

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify(30 + 10 * np.log10(2**2))

# %% [markdown]
# **Exercise 3 (extension).** A lone UAV has a known local mean power, and $m = 2$. Find its coverage
# from `series`, in terms of `rho`, and compare it with the tail of the fading from lesson 1.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
extension.verify((series + series.diff(z)).subs({z: 0, m: 2}))
