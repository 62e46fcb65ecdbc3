# %% [markdown]
# # 23. Line of sight
#
# **In a city, buildings block the low links. How high should the corridor be, and which of the paper's
# conclusions still hold?**
#
# **Goals.** Give each link a state, clear or blocked. Derive two more laws of shadowing, and the joint
# density of state and power. Find the best height, and the reason for it.
#
# **Paper:** replaces eqs. (1) and (2), and revisits Section V. **Builds on:** lessons
# [20](20_claims.ipynb) and [22](22_general_theorem.ipynb).

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
from dataclasses import replace

import mpmath
import numpy as np
import sympy as sp
from scipy.optimize import brentq

from derivations import (
    BPP,
    HPPP,
    Disc,
    Line,
    LinkBudget,
    LogNormal,
    Scenario,
    al_hourani,
    best_height,
    coverage,
    evaluator,
    serving_state_probabilities,
    simulate,
    tr_36777,
    uav,
)
from derivations.notebook import (
    COVERAGE,
    THRESHOLD,
    Chart,
    Exercise,
    Law,
    begin,
    check,
    moves,
    say,
    show,
    table,
)
from derivations.symbolic import beyond
from derivations.symbolic.beyond import P_0, G_slope, J, eta, f_state, j, m_state
from derivations.symbolic.symbols import (
    Eq,
    F_Pr,
    N,
    R,
    a,
    b,
    d,
    f_Pr,
    f_S,
    function,
    h,
    nu,
    p,
    phi,
    r,
    sigma,
    x,
    x_0,
    y,
    z,
)

begin("23_line_of_sight", globals())
defaults, trials = {h: 100, R: 500, N: 10}, 100_000
environments = ["suburban", "urban", "dense-urban", "high-rise"]

# %% [markdown]
# ## The idea
#
# The paper's links differ only in length and in shadowing. In a city a link is also either *clear* or
# *blocked*, and a blocked one is far weaker. The higher a UAV stands in the receiver's sky, the likelier
# it is to be clear. So the powers fall into two bands, and the height of the corridor decides how many
# UAVs are in the upper one.

# %% jupyter={"source_hidden": true} tags=["picture"]
# The picture, and `one_uav`, which draws UAVs from the model alone
urban = al_hourani("urban", m=(3, 1), shadowing=(LogNormal(4), LogNormal(8)))


def along(formula, offsets, height):
    """A formula in `uav`, for UAVs at these offsets along a corridor."""
    place = np.hypot(offsets, height), offsets, height, np.arctan2(height, offsets)
    return sp.lambdify(uav, formula)(*place)


def one_uav(size, seed):
    rng = np.random.default_rng(seed)
    offsets = rng.uniform(0, 500, size)
    is_clear = rng.random(size) < along(urban[0].probability, offsets, 100)
    gains = np.where(is_clear, *(along(state.gain, offsets, 100) for state in urban))
    return offsets, is_clear, 10 * np.log10(gains) + rng.normal(0, np.where(is_clear, 4, 8))


chart, grid = Chart(2), np.linspace(0, 500, 200)
panel = chart.panel("Offset r (m)", "Chance of a clear link", "An urban corridor")
for height in (10, 30, 100):
    panel.curve(f"h = {height} m", grid, along(urban[0].probability, grid, height))
offsets, is_clear, power_db = one_uav(300, seed=23)
panel = chart.panel("Offset r (m)", "Local mean power (dB)", "UAVs at h = 100 m")
panel.points("Clear", offsets[is_clear], power_db[is_clear], markersize=3, color="#8e44ad")
panel.points("Blocked", offsets[~is_clear], power_db[~is_clear], markersize=3, color="black")
chart.show()

# %% [markdown]
# ## Step 1: the two states
#
# Al-Hourani and colleagues make the chance of a clear link an S-curve in the elevation, with two
# constants $a$ and $b$ for each kind of city. We write $\phi$ for the elevation in radians; the curve
# takes degrees. Both states lose as in free space, and an excess on top: in the urban case, 1 dB if
# clear and 20 dB if blocked.
#
# We read this lesson's constants from public implementations, such as NVIDIA's aerial channel models,
# Sionna and ns-3, and not from the original paper or the standard.

# %%
s_curve = 1 / (1 + a * sp.exp(-b * (180 * phi / sp.pi - a)))
clear = s_curve.subs({a: sp.Rational("9.61"), b: sp.Rational("0.16")})
chances = [clear, 1 - clear]
gains = [10 ** sp.Rational(-excess_db, 10) / d**2 for excess_db in (1, 20)]

check.assumed("each link draws its own state, independently of the others", r"P_1(\phi)", s_curve)

# %% [markdown]
# State 1 is clear, and state 2 is blocked. The package's `al_hourani("urban")` holds the same four
# formulas, in the symbols `uav.elevation` and `uav.distance`.

# %%
ours = {uav.elevation: phi, uav.distance: d}
for name, state, chance, gain in zip(("clear", "blocked"), al_hourani("urban"), chances, gains, strict=True):
    check.symbolic(f"the preset's chance of a {name} link", chance, state.probability.subs(ours))
    check.symbolic(f"the preset's gain of a {name} link", gain, state.gain.subs(ours))

# %% [markdown]
# So the preset is the model that we typed. That does not show that the constants are right. For that
# there is a published result: the elevation at which one UAV reaches farthest along the ground, for a
# given mean loss in dB. A UAV at ground distance $r$ is $r / \cos\phi$ away, so its mean loss is
# $20 \log_{10} r$ plus a function of $\phi$ alone. The best angle minimises that function.


# %%
def best_angle(environment):
    loss_db = sum(state.probability * -10 * sp.log(state.gain, 10) for state in al_hourani(environment))
    loss_db = loss_db.subs(ours).subs(d, 1 / sp.cos(phi))
    # The high-rise loss has two dips, so scan before solving for a slope of 0.
    angles = np.radians(np.arange(1, 90))
    lowest = np.argmin(sp.lambdify(phi, loss_db)(angles))
    return np.degrees(brentq(sp.lambdify(phi, loss_db.diff(phi)), angles[lowest - 1], angles[lowest + 1]))


found, published = np.array([best_angle(name) for name in environments]), [20.34, 42.44, 54.62, 75.52]

table(
    ["city", "best angle (degrees)", "published"], zip(environments, found, published, strict=True), digits=6
)
check.below("all four round to the published angles", abs(found - published), 0.005)

# %% [markdown]
# ## Step 2: two more laws of shadowing
#
# Channel measurements are usually fitted with shadowing that is normal *in dB*. Call that variable $y$.
# The factor on the power is $x = 10^{y/10} = e^{y \ln(10) / 10}$, so its law is one change of variable away.

# %%
std_db = sp.Symbol(r"\sigma_{\mathrm{dB}}", positive=True)
in_db = Law(y, sp.exp(-(y**2) / (2 * std_db**2)) / (sp.sqrt(2 * sp.pi) * std_db), -sp.oo, sp.oo)
log_normal = moves.change_variable(in_db, x, sp.exp(y * sp.log(10) / 10))

show(f_S(x), log_normal)

# %% [markdown]
# The tens go away if we measure the spread in natural logarithms, as
# $\sigma = \sigma_{\mathrm{dB}} \ln(10) / 10$. This is the law `LogNormal(std_db)`. Its median is 1.

# %%
check.statement("LOG_NORMAL_PDF", log_normal.density.subs(std_db, 10 * sigma / sp.log(10)))

# %% [markdown]
# The gamma law is a common stand-in with an exponential tail. Start from the standard one, whose shape is
# $b$ (not the $b$ of the S-curve), and find its mean.

# %%
standard = Law(z, z ** (b - 1) * sp.exp(-z) / sp.gamma(b))
mean = sp.gammasimp(moves.average(z, standard).doit())

check.numeric(
    "SymPy's mean, against quadrature", moves.average(z, standard), mean, at=[{b: "1/2"}, {b: 3}], digits=10
)

# %% [markdown]
# Divide by that mean, so that the shadowing neither adds power nor takes any. This is `Gamma(shape)`.

# %%
check.statement("GAMMA_PDF", moves.change_variable(standard, x, z / mean))

# %% [markdown]
# From here on, our city is the urban one, with log-normal shadowing of 4 dB if clear and 8 dB if blocked.
# Clear links also fade less: $m = 3$ against $m = 1$. These four values are our choice.
#
# ## Step 3: the density of state and power
#
# The theorem of lesson 22 needs $f(j, p)$: the density of being in state $j$ *and* having the local mean
# power $p$. A UAV is at the offset $r$ and in state $j$ with the density $P_j(r) / R$. Given both, its
# power is the gain $\ell_j(r)$ times that state's shadowing. That is the product of lesson 3, with a
# weight on each position.

# %%
P, ell, f_shadow = function("P", "P"), function("ell", r"\ell"), function("f_shadow", "f_S")
position_and_state = Law(r, P(j, r) / R, 0, R)
joint = Eq(
    f_state(j, p), moves.product(position_and_state, Law(x, f_shadow(j, x)), p, factor=ell(j, r)).density
)

show(joint)

# %% [markdown]
# Now fill in the three functions, state by state, with $d = \sqrt{r^2 + h^2}$ and $\tan\phi = h / r$.
# To test the result, integrate it up to a power of −55 dB, and count the drawn UAVs that are in that
# state and below that power.


# %%
def by_state(first, second):
    return sp.Piecewise((first, sp.Eq(j, 1)), (second, True))


on_corridor = {d: sp.sqrt(r**2 + h**2), phi: sp.atan(h / r)}
model = [
    Eq(P(j, r), by_state(*chances).subs(on_corridor)),
    Eq(ell(j, r), by_state(*gains).subs(on_corridor)),
    Eq(f_shadow(j, x), by_state(*(log_normal.density.subs(std_db, spread) for spread in (4, 8)))),
    joint,
]
weak = Eq(function("weak", "F")(j, x_0), Law(p, f_state(j, p)).chance_below(x_0))
_, is_clear, power_db = one_uav(trials, seed=1)

check.simulated(
    "the chances of being clear and weak, and blocked and weak",
    evaluator(weak, model, defaults)([1, 2], 10**-5.5, digits=4).astype(float),
    [np.mean(in_state & (power_db < -55)) for in_state in (is_clear, ~is_clear)],
    trials,
)

# %% [markdown]
# ## Step 4: is the server clear?
#
# The receiver ranks the powers and ignores the states, so the serving power is the largest of $N$ draws
# from $f_{Pr}(p) = f(1, p) + f(2, p)$. Of the UAVs with a power $x_0$, the share
# $f(1, x_0) / f_{Pr}(x_0)$ is clear. Average that share over the serving power.

# %%
any_state = [Eq(f_Pr(p), f_state(1, p) + f_state(2, p)), Eq(F_Pr(x), Law(p, f_Pr(p)).chance_below(x))]
serving = Law(x_0, moves.largest(Law(p, f_Pr(p), cdf=F_Pr), N, x_0))
server_clear = Eq(sp.Symbol(r"P_{\text{server clear}}"), moves.average(f_state(1, x_0) / f_Pr(x_0), serving))

show(server_clear)

# %%
city = Scenario(Line(100, 500), BPP(10), states=urban)
run = simulate(city, trials, seed=2)
chance = evaluator(server_clear, model + any_state, defaults)(digits=4)

check.close("against `serving_state_probabilities`", chance, serving_state_probabilities(city)[0], digits=4)
check.simulated("the server is clear", float(chance), np.mean(run.serving_state == 0), trials)
say(f"At 100 m, {is_clear.mean():.0%} of the drawn UAVs are clear, but {float(chance):.1%} of the servers.")

# %% [markdown]
# ## From formula to number
#
# The general theorem takes our $f(j, p)$ as it stands. There are $J = 2$ states, and $N$ UAVs give
# $G(z) = z^N$. Every UAV is heard ($P_0 = 0$) and transmits ($\eta = 1$), and there is no noise
# ($\nu = 0$).

# %%
rest = [
    beyond.LINK_FACTOR,
    beyond.LINK_TRANSFORM,
    Eq(m_state(j), by_state(3, 1)),
    Eq(G_slope(z), (z**N).diff(z)),
]
theorem = evaluator(beyond.GENERAL_THEOREM, model + rest, defaults | {J: 2, P_0: 0, eta: 1, nu: 0})

check.close(
    "the coverage at −3 dB, against `coverage`",
    theorem(10 ** sp.Rational(-3, 10), digits=4),
    coverage(city, -3),
    digits=4,
)

# %% [markdown]
# The fast path draws the whole curve. Beside it are the paper's channel, and a second model of a city:
# the urban micro cell of 3GPP TR 36.777 (UMi-AV), which has its own chances, losses and log-normal
# shadowing. That report describes a link between a UAV and a mast, 10 m tall in this case. **For a
# receiver on the ground it is an approximation.**

# %%
micro = replace(city, states=tr_36777("umi-av", m=(3, 1)))
cases = {
    "Al-Hourani, urban": city,
    "TR 36.777 UMi-AV (approximation)": micro,
    "The paper's channel": Scenario(),
}
thresholds, chart = np.arange(-15, 16), Chart()
panel = chart.panel(THRESHOLD, COVERAGE)
for seed, (label, case) in enumerate(cases.items(), start=3):
    exact, shares = coverage(case, thresholds), simulate(case, trials, seed).coverage(thresholds)
    check.simulated(label, exact, shares, trials)
    panel.curve(label, thresholds, exact)
    panel.shares(label, thresholds[::3], shares[::3], trials)
chart.show()

# %% [markdown]
# ## The best height
#
# With the paper's channel and no noise, the best corridor is the lowest one allowed. Not so here.

# %%
best = best_height(city, -3, between=(2, 300))


def at_height(case, height):
    return replace(case, region=Line(height, 500))


low, high = (coverage(at_height(city, height), -3) for height in (2, 100))
check.below("the peak is above both a lower and a higher corridor", [low, high], best.coverage)
say(
    f"At −3 dB the coverage peaks at **{best.value:.1f} m**, where it is {best.coverage:.3f}. It is {low:.3f} at"
    f" 2 m, and {high:.3f} at 100 m."
)

# %% [markdown]
# Why? There is no noise, so strength alone counts for nothing. Blocking matters only where it treats the
# server and the interferers *differently*. Very low, nearly all links are blocked; very high, nearly all
# are clear. In between, the server is clear while buildings still screen off most of the interferers.
#
# If that is the reason, the peak must vanish when the state no longer depends on the elevation. So we
# also try a city in which a coin decides it.

# %%
coin = replace(city, states=[replace(state, probability=0.5) for state in urban])
heights, allowed = np.geomspace(2, 300, 21), np.geomspace(22.5, 300, 6).round(1)
chart = Chart(2)
curves = chart.panel("Height h (m)", "Coverage at −3 dB", "The peak", log="x")
by_height = {}
for label, case, grid in (
    ("Al-Hourani, urban", city, heights),
    ("TR 36.777 UMi-AV (approximation)", micro, allowed),
    ("A coin decides the state", coin, heights),
):
    by_height[case] = [coverage(at_height(case, height), -3) for height in grid]
    curves.curve(label, grid, by_height[case])
curves.mark("Best height", x=best.value)


def clear_count(states, height):
    """The mean number of clear links among ten."""
    return 10 * along(states[0].probability, np.arange(0.25, 500, 0.5), height).mean()


server = np.array([serving_state_probabilities(at_height(city, height))[0] for height in heights])
others = (np.array([clear_count(urban, height) for height in heights]) - server) / 9
panel = chart.panel("Height h (m)", "Chance of a clear link", "Its reason", log="x")
panel.curve("Urban: the server", heights, server)
panel.curve("Urban: an interferer", heights, others)
panel.mark("Best height", x=best.value)
chart.show()

check.below("with the coin, every step up loses coverage", np.diff(by_height[coin]), 0)
check.below("so it does in UMi-AV, from 22.5 m to 300 m", np.diff(by_height[micro]), 0)

# %% [markdown]
# The coin has no peak, as predicted. TR 36.777 shows none either, but its formulas begin at 22.5 m, so it
# cannot say what happens below. A best height is a result about one model of blocking.
#
# The explanation also predicts that a more obstructed city needs a higher corridor, to keep a few links
# clear and no more.

# %%
peaks = []
for name in environments:
    states = al_hourani(name, m=(3, 1), shadowing=(LogNormal(4), LogNormal(8)))
    peak = best if name == "urban" else best_height(replace(city, states=states), -3, between=(5, 300))
    peaks.append((name, peak.value, peak.coverage, clear_count(states, peak.value)))

table(["city", "best height (m)", "coverage there", "clear links, of 10"], peaks, digits=3)
check.below("the best height rises from each city to the next", -np.diff([row[1] for row in peaks]), 0)
say(
    f"The best height varies by a factor of {peaks[-1][1] / peaks[0][1]:.0f}, yet the mean number of clear links"
    f" there stays between {min(row[3] for row in peaks):.1f} and {max(row[3] for row in peaks):.1f}."
)

# %% [markdown]
# ## The paper's conclusions, in a city
#
# We take eight cities: the four environments, each with a blocked exponent of 2, as above, and of 3.5.
# Shadowing and fading stay as they are. Each conclusion is tested at −3 dB and at 6 dB, which makes 16
# cases. Whatever a row does not name is the paper's default: ten UAVs, $h = 100$ m and $R = 500$ m.
#
# The paper neglects noise, and blocked links are weak enough to feel it. So we run everything twice: without
# noise, and with the thermal noise of 20 MHz and a noise figure of 7 dB, for 30 dBm sent at 2 GHz. The
# paper's own channel goes through the same tests, to tell what the city does from what the noise does.

# %%
# Each conclusion is a list of networks, in which the coverage should fall from each to the next.
conclusions = {
    "Max-power beats nearest": [{}, {"association": "nearest"}],
    "Lower is better: h = 10, 30, 100, 300 m": [
        {"region": Line(height, 500)} for height in (10, 30, 100, 300)
    ],
    "Longer is better: R = 500, 2000, 8000 m": [{"region": Line(100, far)} for far in (8000, 2000, 500)],
    "Sparser is better: an HPPP of mean 2, 5, 10, 50": [{"process": HPPP(mean)} for mean in (2, 5, 10, 50)],
    "The corridor beats the disc: h = 50 m, R = 250 m": [
        {"region": Line(50, 250)},
        {"region": Disc(50, 250)},
    ],
}
cities = [
    Scenario(states=al_hourani(name, (2, exponent), (3, 1), (LogNormal(4), LogNormal(8))))
    for name in environments
    for exponent in (2, 3.5)
]
thermal = LinkBudget.thermal(bandwidth_hz=20e6, noise_figure_db=7)


def survey(networks, channels, link):
    """The coverage, indexed by network, channel and threshold."""
    return np.array(
        [[coverage(replace(case, link=link, **change), [-3, 6]) for case in channels] for change in networks]
    )


def holds(values):
    return (np.diff(values, axis=0) < 0).all(axis=0)


columns = [(channels, link) for channels in ([Scenario()], cities) for link in (None, thermal)]
results = {
    claim: [survey(networks, *column) for column in columns] for claim, networks in conclusions.items()
}

table(
    ["conclusion", "paper's channel", "the same, with noise", "cities", "cities, with noise"],
    [[claim, *(f"{holds(v).sum()} of {holds(v).size}" for v in row)] for claim, row in results.items()],
)

# %% [markdown]
# Each entry counts the cases in which the conclusion holds. The paper's channel passes every test, with
# this noise too. So each failure here needs the city, though noise adds to them.

# %% jupyter={"source_hidden": true}
# The rows of the table, in words. Each is indexed by noise, network, city and threshold.
policy, lower, longer, sparser, shape = (np.array(row[2:]) for row in results.values())
URBAN, HIGH_RISE_STEEP = 2, 7
check.below(
    "the paper's channel passes every test",
    max(np.diff(v, axis=0).max() for row in results.values() for v in row[:2]),
    0,
)

gap = policy[:, 0] - policy[:, 1]
bare = Scenario(Line(30, 500), states=al_hourani("urban", m=(3, 1)))
bare_gap = coverage(bare, -3) - coverage(replace(bare, association="nearest"), -3)
check.below("max-power wins in every city, and in the urban one without shadowing", 0, [gap.min(), bare_gap])
say(
    f"**Max-power against nearest survives.** At −3 dB it gains from {gap[..., 0].min():.2f} to"
    f" {gap[..., 0].max():.2f}. But the paper's remark that the two agree without shadowing is lost, since the"
    f" nearest UAV may be blocked. In the urban corridor at 30 m, with no shadowing, the gap is {bare_gap:.2f}."
)

say(
    "**Low corridors are best only down to a point.** Coming down from 300 m to 100 m helps in"
    f" {(lower[:, 3] < lower[:, 2]).sum()} of all 32 cases. Going on from 30 m to 10 m"
    f" loses coverage in {(lower[0, 0] < lower[0, 1]).sum()} of the 16 without noise, and in"
    f" {(lower[1, 0] < lower[1, 1]).sum()} of the 16 with it."
)
clear_servers = [serving_state_probabilities(replace(city, region=Line(100, far)))[0] for far in (2000, 8000)]
say(
    "**Long corridors are best only up to a point.** Going from R = 2 km to 8 km loses coverage in"
    f" {(longer[0, 0] < longer[0, 1]).sum()} of the 16 cases without noise, and in"
    f" {(longer[1, 0] < longer[1, 1]).sum()} with it. The urban corridor goes from {longer[0, 1, URBAN, 0]:.2f} to"
    f" {longer[0, 0, URBAN, 0]:.2f} at −3 dB, even without noise, as the chance of a clear server falls"
    f" from {clear_servers[0]:.2f} to {clear_servers[1]:.2f}."
)

check.below("without noise, the sparser network wins in every city", np.diff(sparser[0], axis=0), 0)
few, more = sparser[1, [0, 2], HIGH_RISE_STEEP, 0]
say(
    "**Sparser is better survives without noise, but not always with it.** A few UAVs may all be blocked, and then too"
    f" weak against the noise. Among high-rises with the exponent 3.5, a mean of 2 UAVs covers {few:.2f} at −3 dB, and a"
    f" mean of 10 covers {more:.2f}."
)

# Regrouped by environment, the corridor's lead has one sign in each group.
lead = (shape[:, 0] - shape[:, 1]).reshape(2, 4, 4)
check.below("the disc wins in the urban and dense urban cities", lead[:, 1:3], 0)
check.below("the corridor wins in the other two", 0, lead[:, [0, 3]])
say(
    "**Corridor against disc depends on the city.** The corridor leads in the suburbs and among high-rises, by up"
    f" to {lead.max():.2f}. In the urban and dense urban cities it trails, by up to {-lead.min():.2f}."
)

# %% [markdown]
# These are verdicts on Al-Hourani's model, at the values tried. That model blocks each link independently,
# while a real building hides neighbouring UAVs together.

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking is folded.

# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
warm_up = Exercise(
    lambda first, second: mpmath.findroot(
        lambda degrees: 1 / (1 + first * mpmath.exp(-second * (degrees - first))) - 0.5, (0, 90), "anderson"
    ),
    at=[{a: "9.61", b: "0.16"}, {a: "27.23", b: "0.08"}],
    hint="Put `sp.pi * x / 180` for `phi` in `s_curve`, so that `x` is in degrees."
    " Subtract 1/2, and solve for `x`.",
    slips={"That is in radians.": sp.pi * (a + sp.log(a) / b) / 180},
)
practice = Exercise(
    sp.Integral(x * beyond.LOG_NORMAL_PDF.rhs, (x, 0, sp.oo)),
    at=[{sigma: "1/2"}, {sigma: 2}],
    hint="The shadowing is $e^u$, for a normal $u$ with mean 0 and deviation $\\sigma$. Average over $u$, and"
    " complete the square in the exponent.",
    slips={"That is the median.": sp.S.One},
)
extension = Exercise(
    best_height(replace(city, region=Line(100, 2000)), -3, between=(50, 300)).value,
    hint="Multiply every length by 4. What happens to the elevations, and to the ratio of two gains? The best"
    " height for 500 m is `best.value`.",
    digits=3,
)

# %% [markdown]
# **Exercise 1 (warm-up).** At which elevation, in degrees, is a link as likely to be clear as blocked?
# Answer in terms of the S-curve's `a` and `b`.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
warm_up.verify(
    sp.expand(*sp.solve(s_curve.subs(phi, sp.pi * x / 180) - sp.S.Half, x)),
    worked=r"""
    Write $t$ for the elevation in degrees. The chance $1 / (1 + a e^{-b(t - a)})$ is one half when its
    denominator is 2, that is, when $a e^{-b(t - a)} = 1$. Take logarithms: $\ln a = b\,(t - a)$. Then
    solve for $t$. A UAV above this angle is more likely clear than not.
    """,
    name="t",
)

# %% [markdown]
# **Exercise 2 (practice).** Log-normal shadowing has median 1. What is its mean, in terms of `sigma`?

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
normal = Law(y, in_db.density.subs(std_db, sigma), -sp.oo, sp.oo)
practice.verify(
    sp.simplify(moves.average(sp.exp(y), normal).doit().rewrite(sp.erf)),
    worked=r"""
    The shadowing is $S = e^u$, where $u$ is normal with mean 0 and deviation $\sigma$. So

    $$E[S] = \int_{-\infty}^{\infty} \frac{1}{\sqrt{2\pi}\,\sigma}
    \exp\left(u - \frac{u^2}{2\sigma^2}\right) \mathrm{d}u.$$

    Complete the square: the exponent is $\sigma^2/2 - (u - \sigma^2)^2 / (2\sigma^2)$. The second part
    gives a normal density about $\sigma^2$, which integrates to 1, and the first part is left. The mean
    is above the median, so a wider spread also makes a state stronger on average.
    """,
    name="E[S]",
)

# %% [markdown]
# **Exercise 3 (extension).** Stretch the urban corridor to $R = 2000$ m, with the same ten UAVs and no
# noise. Find its best height at −3 dB, in metres, without a new search.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
extension.verify(
    4 * best.value,
    worked=r"""
    Multiply every length by 4. No elevation changes, so no link's chance of being clear does. Both states'
    gains fall as $d^{-2}$, so every power is divided by 16, which cancels in the SIR. The coverage therefore
    depends on $h$ and $R$ only through $h / R$, and the best height is four times that for $R = 500$ m.

    The argument needs one exponent for both states, and no noise. It also shows that lengthening this
    corridor is the same as lowering it: if there is a best height, there is a best length.
    """,
    name=r"h_{\text{best}} \text{ in metres}",
)
