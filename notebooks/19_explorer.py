# %% [markdown]
# # 19. Explorer
#
# **Which way does the curve move?**
#
# **Goals.** Build a feel for the six parameters, by predicting before you look.
#
# **Paper:** Figures 1 and 3 to 6. **Builds on:** the model of [lesson 1](01_channel.ipynb); no
# derivation is needed.

# %% jupyter={"source_hidden": true}
# Set-up: the imports, and the symbols of the notation table
import numpy as np

from derivations import coverage, make_scenario
from derivations.notebook import Exercise, begin
from derivations.plotting.explorer import Explorer

begin("19_explorer", globals())

# %% [markdown]
# ## Predict, then move
#
# **Before you touch a slider, say aloud whether the curve will rise or fall.** Then move it, and put
# it back.
#
# 1. More UAVs, $N$: the server is stronger, and so is the interference. Which wins?
# 2. A lower corridor, $h$: every UAV comes closer.
# 3. Double both $h$ and $R$.
# 4. A larger path-loss exponent, $\alpha$: every signal is weaker.
# 5. Lighter shadowing, a larger $q$.
# 6. Less fading, a larger $m$. Look at both ends of the curve.
#
# The left panel is one corridor drawn at random, and the right is exact for all of them. The sliders
# need a running kernel; elsewhere you see a still picture.

# %%
Explorer()

# %% [markdown]
# ## Exercises
#
# Put your answer in place of `None` and run the cell. The marking and the solutions are folded.


# %% jupyter={"source_hidden": true} tags=["marking"]
# The marking
def change(theta_db=-3, **parameters):
    return coverage(make_scenario(**parameters), theta_db) - coverage(make_scenario(), theta_db)


warm_up = Exercise(
    np.sign([change(n=20), change(height=50), change(alpha=3), change(q=5)]),
    hint="The SIR is a ratio. Whatever makes the UAVs *differ* more helps the strongest one.",
)
practice = Exercise(
    min(range(50, 1001, 50), key=lambda reach: abs(change(height=40, half_length=reach))),
    hint="Your answer to prediction 3 tells you which ratio matters.",
)
extension = Exercise(
    next(theta for theta in range(-20, 21) if change(theta, m=4) < 0),
    hint="Fading drags good links down, and lifts bad ones up. Subtract the two curves.",
)

# %% [markdown]
# **Exercise 1 (warm-up).** At −3 dB, does the coverage rise (1) or fall (-1) with more UAVs, with a
# lower corridor, with a larger $\alpha$, and with a larger $q$? Answer with a list of four numbers.

# %% tags=["answer"]
answer_1 = None
warm_up.check(answer_1)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 1
# More UAVs and lighter shadowing make the powers more alike. The other two spread them out.
warm_up.verify([-1, 1, 1, -1])

# %% [markdown]
# **Exercise 2 (practice).** Set the height to 40 m. Which half-length brings back the paper's curve?

# %% tags=["answer"]
answer_2 = None
practice.check(answer_2)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 2
practice.verify(40 * 500 / 100)

# %% [markdown]
# **Exercise 3 (extension).** The curves for $m = 1$ and $m = 4$ cross. Find the first whole number of
# dB at which $m = 4$ is the worse.

# %% tags=["answer"]
answer_3 = None
extension.check(answer_3)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution 3
thresholds = np.arange(-20, 21)
extension.verify(
    thresholds[np.argmax(coverage(make_scenario(m=4), thresholds) < coverage(make_scenario(), thresholds))]
)
