# %% [markdown]
# # 18. From a flight to a verdict
#
# **One UAV flew along a line and logged the power. What does that say about ten UAVs, and about the
# model?**
#
# **Goals.** Run the paper's replay procedure. Fit the channel, with honest intervals. Compare each
# way of choosing the server with the model that matches it.
#
# **Paper:** Section V-B. **Builds on:** lessons [12](12_nearest_uav.ipynb), [14](14_any_fading.ipynb)
# and [17](17_your_own_model.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import mpmath
import numpy as np
import sympy as sp

from derivations import replay
from derivations.measurement.synthetic import synthetic_flight
from derivations.notebook import Exercise, at, begin, check, say, table
from derivations.plotting.flight_charts import fit_chart, replay_chart
from derivations.symbolic import paper
from derivations.symbolic.symbols import g, gamma, m, q, x

begin("18_flight_data", globals())

# %% [markdown]
# ## The idea
#
# A log gives the received power at every point of a line. Pick ten points at random, pretend that a
# UAV hovers at each, and you have one network. Repeat, and you have the law of the SIR. That is the
# *replay*.
#
# We have not found the paper's measurements in public. **The flight in this lesson is synthetic**: it
# is drawn from the model, with shadowing that changes over tens of metres. So we know the true
# parameters, and can test the method.

# %%
truth = {"alpha": 2.2, "q": 2, "gamma": 1, "m": 1}
flight = synthetic_flight(height=100, half_length=3000, correlation=25, **truth)
result = replay(flight, n=10, window=5, theta_db=range(-20, 21, 2), trials=50_000)

fit_chart(result.survey)[0].show()

# %% [markdown]
# ## The fit
#
# The *local mean* is the average linear power over a window, here 5 m. It should hold many fades, and
# little change in the shadowing. A straight line through the local mean, in dB against log distance,
# gives $\alpha$. What is left is the shadowing, and the power over its local mean is the fading.
#
# Both shapes come from one equation, since $1/S$ and $g$ are both gamma variables. The likeliest
# shape makes the derivative of the mean log-likelihood $\ell$ vanish; $\psi$ is the digamma function.

# %%
mean, mean_log = sp.Symbol(r"\bar{g}", positive=True), sp.Symbol(r"\overline{\ln g}", real=True)
log_density = sp.expand_log(sp.log(at(paper.FADING_PDF, g / mean) / mean), force=True)
likelihood = log_density.subs(sp.log(g), mean_log).subs(g, mean)
score = sp.log(m) - sp.digamma(m) - (sp.log(mean) - mean_log)

check.symbolic(
    "the equation for the shape", likelihood.diff(m), score, show=(r"\frac{\partial \ell}{\partial m}", score)
)

# %% [markdown]
# Neighbouring samples share their shadowing, so a log holds far less information than it has rows.
# The intervals come from resampling whole *blocks* of the track, each several correlation lengths
# long.

# %%
fit = result.fit
table(
    ["parameter", "true", "fitted", "95 % interval"],
    [
        (name, value, getattr(fit, name), "{:.3g} to {:.3g}".format(*fit.intervals[name]))
        for name, value in truth.items()
    ],
    digits=3,
)

say(
    f"The log has {len(flight):,} rows, and about {6000 / fit.correlation_length:.0f} independent values of"
    " the shadowing."
)
check.below(
    "alpha, q and m are recovered within 20 %",
    [abs(getattr(fit, name) / truth[name] - 1) for name in ("alpha", "q", "m")],
    0.2,
)

# %% [markdown]
# ## Compare like with like
#
# As we read it, the paper's experiment ranks the UAVs by *recorded* power, fading included. Its model
# ranks them by *local mean* power, and lets the fading strike afterwards. These are different
# receivers.
#
# The first one sees no fading after its choice. For it, the fading is part of the shadowing, and the
# matching model is $m = \infty$ with the law of the product $Sg$. We find that law as in lesson 3.

# %%
given_fading = at(paper.SHADOWING_PDF, x / g).subs(gamma, 1) / g
product_pdf = sp.integrate(
    sp.powsimp(sp.expand_power_base(given_fading * paper.FADING_PDF.rhs)), (g, 0, sp.oo)
)

check.statement("COMPOSITE_PDF", product_pdf, by=sp.factor)

# %%
product_at, integrand_at = (
    sp.lambdify((x, m, q), product_pdf, "mpmath"),
    sp.lambdify((g, x, m, q), given_fading * paper.FADING_PDF.rhs, "mpmath"),
)


def by_quadrature(*values):
    return mpmath.quad(lambda gain: integrand_at(gain, *values), [0, 0.1, 1, 10, mpmath.inf])


check.numeric(
    "the closed form against quadrature",
    product_at,
    by_quadrature,
    at=[{x: "1/10", m: 1, q: 2}, {x: 1, m: "12/5", q: "6/5"}, {x: 30, m: "17/20", q: "9/20"}],
)

# %%
replay_chart(result)[0].show()
table(
    ["ranked by", "largest gap in coverage", "KL divergence in nats"],
    [(name, gap, result.kl_divergence[name]) for name, gap in result.largest_gap.items()],
    digits=2,
)

mismatch = np.abs(result.coverage["recorded"] - result.model_coverage["local-mean"]).max()
say(
    f"Held against the paper's own model, the replay by recorded power is off by {mismatch:.2f}, although the"
    " flight was drawn from that very model."
)
check.below("each ranking is nearer to its own model than that", list(result.largest_gap.values()), mismatch)

# %% [markdown]
# ## Your own flight
#
# The simplest log is a CSV with the columns `position_m` and `power_dbm`:
#
# ```python
# result = replay("flight.csv", height=50)
# ```
#
# `uav-corridor replay flight.csv --height 50 --output-dir out` does the same from a shell, and writes the
# figures. In the manual, `docs/flight-data.md` covers GPS logs, and `docs/real-flights.md` reports on two
# real flights. The model fits both of them poorly.

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
warm_up = Exercise(
    -10 * np.log10(9),
    hint="No interferer's recorded power is above the server's.",
    digits=3,
    slips={"The server is not among the interferers.": -10},
)
practice = Exercise(
    lambda level: mpmath.quad(lambda value: product_at(value, 1, 2), [0, level]),
    at=[{x: "1/2"}, {x: 4}],
    hint="Put $m = 1$ and $q = 2$ into `product_pdf`, and integrate from 0.",
)
wide = replay(flight, window=100, theta_db=0, trials=100).fit
extension = Exercise(
    [np.sign(wide.q - fit.q), np.sign(wide.m - fit.m)],
    hint="Run `replay` again with `window=100`. Where does the shadowing go that the window smooths away?",
)

# %% [markdown]
# **Exercise 1 (warm-up).** With ten UAVs ranked by recorded power, below what value in dB can the SIR
# never fall? Give three digits.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(10 * np.log10(1 / (10 - 1)))

# %% [markdown]
# **Exercise 2 (practice).** Find the CDF of the product $Sg/\gamma$ for $m = 1$ and $q = 2$, in terms
# of `x`.

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify(sp.integrate(product_pdf.subs({m: 1, q: 2, x: g}), (g, 0, x)))

# %% [markdown]
# **Exercise 3 (extension).** Predict what a window of 100 m does to the fitted $q$ and $m$, and then
# try it. Answer with a list of two numbers: 1 for "rises" and -1 for "falls".

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
# The window smooths the shadowing, so q rises. What it takes away is then counted as fading, so m falls.
extension.verify([1, -1])
