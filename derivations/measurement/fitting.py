"""Fit the channel, with intervals that allow for the likeness of neighbouring samples."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import digamma, stdtrit

from derivations.measurement.corridor import Corridor
from derivations.measurement.estimates import Channel, Points, correlation_points, fading_length, held
from derivations.measurement.laws import LAWS, TO_DB
from derivations.model.scenario import Scenario

_RESAMPLES = 400
# A block is this many correlation lengths.
_BLOCK_LENGTHS = 3
#: alpha counts as settled if its interval reaches no farther than this to either side.
SETTLED_WITHIN = 1


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted channel. alpha, the shapes and m lie within the ranges that the evaluators take.

    `q` and `gamma` are the inverse gamma's whatever the law in use. gamma is in the log's linear unit,
    at 1 m.
    """

    alpha: float
    q: float
    gamma: float
    m: float
    #: 95 % intervals for those four and for the shape of the law in use. They pay no heed to the ranges.
    intervals: dict[str, tuple[float, float]]
    window: float
    #: The integral of the shadowing's autocorrelation over both directions, in metres.
    correlation_length: float
    #: The log-normal fit of the same shadowing: the mean and the standard deviation in dB.
    log_normal: tuple[float, float]
    #: Mean log-likelihood of the inverse gamma, less that of the log-normal.
    likelihood_margin: float
    #: The mean and the standard deviation of the height.
    height: tuple[float, float]
    #: The shadowing in dB at evenly spaced points, with the legs brought to one level.
    shadowing_db: np.ndarray
    #: The channel with the law in use, and the same in the geometry of the chosen leg.
    channel: Channel
    scenario: Scenario
    #: For each law, its shape and its mean log-likelihood.
    shapes: dict[str, float]
    likelihoods: dict[str, float]
    #: alpha, the shape in use and m, as the data have them with no limits and nothing fixed.
    free: dict[str, float]
    #: The alpha that was asked for, if any.
    fixed_alpha: float | None
    #: How many legs the fit rests on.
    legs: int

    @property
    def alpha_settled(self) -> bool:
        """Whether the data tell alpha to within 1."""
        low, high = self.intervals["alpha"]
        return high - low <= 2 * SETTLED_WITHIN

    @property
    def held(self) -> dict[str, float]:
        """The parameters of `free` that had to be held at a limit, with the values in use."""
        used = dict(zip(self.free, (self.alpha, self.channel.shape, self.m), strict=True))
        if self.fixed_alpha is not None:
            del used["alpha"]
        return {name: value for name, value in used.items() if abs(value - self.free[name]) > 1e-9 * value}

    def summary(self) -> dict[str, Any]:
        def rounded(value: float) -> float:
            return float(f"{value:.5g}")

        in_use = {LAWS[self.channel.shadowing].parameter: rounded(self.channel.shape)}
        return {
            **{name: rounded(getattr(self, name)) for name in ("alpha", "q", "gamma", "m")},
            **in_use,
            "intervals": {name: [rounded(end) for end in ends] for name, ends in self.intervals.items()},
            "window_m": self.window,
            "correlation_length_m": rounded(self.correlation_length),
            "log_normal": {"mean_db": rounded(self.log_normal[0]), "std_db": rounded(self.log_normal[1])},
            "likelihood_margin": rounded(self.likelihood_margin),
            "height": {"mean_m": rounded(self.height[0]), "std_m": rounded(self.height[1])},
            "shadowing": self.channel.shadowing,
            "likelihoods": {name: rounded(value) for name, value in self.likelihoods.items()},
            "alpha_fixed": self.fixed_alpha is not None,
            "alpha_settled": self.alpha_settled,
            "legs": self.legs,
            "scenario": repr(self.scenario),
        }


def _estimates(points: Points, shadowing: str, alpha: np.ndarray | float) -> dict[str, np.ndarray]:
    """The slope, and the logarithms of the other parameters at this alpha, with no limits."""
    log_shadowing = points.log_shadowing(alpha)
    q = points.shape("inverse-gamma", log_shadowing)
    shape = q if shadowing == "inverse-gamma" else points.shape(shadowing, log_shadowing)
    return {
        "alpha": points.slope(),
        "q": np.log(q),
        "gamma": log_shadowing.mean(axis=-1) + digamma(q),
        "m": np.log(points.fading_shape()),
        LAWS[shadowing].parameter: np.log(shape),
    }


def _margins(points: Points, shadowing: str, alpha: float | None, seed: int) -> dict[str, float]:
    """Half the width of each estimate's interval, from a circular block bootstrap."""
    slope, count = points.slope(), len(points.log_distance)
    residuals = points.log_shadowing(slope)
    block = int(min(math.ceil(_BLOCK_LENGTHS * correlation_points(residuals - residuals.mean())), count // 4))
    starts = np.random.default_rng(seed).integers(count, size=(_RESAMPLES, -(-count // block), 1))
    picks = ((starts + np.arange(block)) % count).reshape(_RESAMPLES, -1)[:, :count]
    log_mean = residuals[picks] - slope * points.log_distance
    others = replace(
        points, log_mean=log_mean, fading=points.fading[picks], log_fading=points.log_fading[picks]
    )
    resampled = _estimates(others, shadowing, others.slope() if alpha is None else alpha)
    # Few blocks understate the spread, twice over: two were spent on the trend, and the spread is
    # itself uncertain.
    blocks = count / block
    widening = math.sqrt(blocks / (blocks - 2)) * stdtrit(blocks - 2, 0.975)
    return {name: float(values.std() * widening) for name, values in resampled.items()}


def fit_channel(
    corridors: Sequence[Corridor], chosen: Corridor, shadowing: str, alpha: float | None, seed: int
) -> Fit:
    """Fit on these corridors. The fit's scenario and heights are those of the `chosen` one."""
    points, parameter = Points.along(corridors), LAWS[shadowing].parameter
    channel = points.channel(shadowing, alpha)
    best, margins = _estimates(points, shadowing, channel.alpha), _margins(points, shadowing, alpha, seed)
    ends = {name: best[name] + margins[name] * np.array([0, -1, 1]) for name in best}
    ends |= {name: np.exp(np.clip(values, -700, 700)) for name, values in ends.items() if name != "alpha"}
    # Each sample is part of its own local mean, which hides one part in so many of the fading.
    ends["m"][1] *= 1 - min(fading_length(chosen) / chosen.window, 0.5)

    log_shadowing = points.log_shadowing(channel.alpha)
    level, centred = float(log_shadowing.mean()), points.centred(log_shadowing)
    raw = {name: float(points.shape(name, log_shadowing)) for name in LAWS}
    shapes = {name: held(raw[name], law.allowed) for name, law in LAWS.items()}
    likelihoods = points.likelihoods(channel.alpha)
    mean_height = float(chosen.weights @ chosen.heights)
    return Fit(
        channel.alpha,
        shapes["inverse-gamma"],
        math.exp(min(level + digamma(shapes["inverse-gamma"]), 700)),
        channel.m,
        intervals={name: (float(low), float(high)) for name, (_, low, high) in ends.items()},
        window=chosen.window,
        correlation_length=points.correlation_length(channel.alpha),
        log_normal=(level * TO_DB, raw["log-normal"]),
        likelihood_margin=likelihoods["inverse-gamma"] - likelihoods["log-normal"],
        height=(mean_height, round(math.sqrt(chosen.weights @ (chosen.heights - mean_height) ** 2), 9)),
        shadowing_db=(centred + level) * TO_DB,
        channel=channel,
        scenario=channel.scenario(chosen),
        shapes=shapes,
        likelihoods=likelihoods,
        free={name: float(ends[name][0]) for name in ("alpha", parameter, "m")},
        fixed_alpha=alpha,
        legs=len(corridors),
    )
