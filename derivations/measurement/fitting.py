"""Fit the channel to a corridor, with intervals that allow for the likeness of neighbouring samples."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from derivations.measurement.corridor import Corridor

_RESAMPLES = 400
# Points along the corridor: so many a window, within these bounds.
_PER_WINDOW, _FEWEST, _MOST = 8, 200, 4000
# A block is this many correlation lengths.
_BLOCK_LENGTHS = 3
# Data with no spread at all would give an infinite shape.
_LARGEST_SHAPE = 1e6


@dataclass(frozen=True, eq=False)
class Fit:
    """alpha by least squares in dB; q, gamma and m by maximum likelihood.

    gamma is in the linear unit of the log, at 1 m.
    """

    alpha: float
    q: float
    gamma: float
    m: float
    #: 95 % intervals for those four.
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
    #: The shadowing in dB at evenly spaced points.
    shadowing_db: np.ndarray

    def summary(self) -> dict[str, Any]:
        def rounded(value: float) -> float:
            return float(f"{value:.5g}")

        return {
            **{name: rounded(getattr(self, name)) for name in self.intervals},
            "intervals": {name: [rounded(end) for end in ends] for name, ends in self.intervals.items()},
            "window_m": self.window,
            "correlation_length_m": rounded(self.correlation_length),
            "log_normal": {"mean_db": rounded(self.log_normal[0]), "std_db": rounded(self.log_normal[1])},
            "likelihood_margin": rounded(self.likelihood_margin),
            "height": {"mean_m": rounded(self.height[0]), "std_m": rounded(self.height[1])},
        }


def gamma_shape(log_gap: np.ndarray) -> np.ndarray:
    """The likeliest shape of a gamma law, from log(mean) - mean(log)."""
    from scipy.special import digamma, polygamma  # slow to import

    gap = np.maximum(log_gap, 1 / (2 * _LARGEST_SHAPE))
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(4):
        shape = shape - (np.log(shape) - digamma(shape) - gap) / (1 / shape - polygamma(1, shape))
    return shape


def _estimates(
    log_distance: np.ndarray, log_mean: np.ndarray, fading: np.ndarray, log_fading: np.ndarray
) -> np.ndarray:
    """Rows of (alpha, log q, log gamma, log m), one for each row of the data."""
    centred = log_distance - log_distance.mean()
    alpha = -(log_mean @ centred) / (centred @ centred)
    log_shadowing = log_mean + alpha[:, None] * log_distance
    centre = log_shadowing.mean(axis=1)
    # 1 / S is a gamma variable of shape q and rate gamma.
    gap = np.log(np.exp(centre[:, None] - log_shadowing).mean(axis=1))
    q = gamma_shape(gap)
    m = gamma_shape(np.log(fading.mean(axis=1)) - log_fading.mean(axis=1))
    return np.stack([alpha, np.log(q), np.log(q) + centre - gap, np.log(m)], axis=1)


def _correlation_points(residuals: np.ndarray) -> float:
    """The sum of the autocorrelation over both directions, up to its first zero."""
    spectrum = np.abs(np.fft.rfft(residuals, 2 * len(residuals))) ** 2
    covariance = np.fft.irfft(spectrum)[: len(residuals)]
    if not covariance[0] > 0:
        return 1.0
    return max(1.0, float(2 * covariance[: np.argmax(covariance <= 0)].sum() / covariance[0] - 1))


def _samples_in_window(corridor: Corridor, ratios: np.ndarray) -> float:
    """How many independent values of the fading one window holds."""
    count = min(int(np.count_nonzero(corridor.weights)), 2**18)
    even = ratios[corridor.evenly(count)[1]]
    return corridor.window * count / (corridor.high - corridor.low) / _correlation_points(even - even.mean())


def fit_channel(corridor: Corridor, seed: int) -> Fit:
    from scipy.special import stdtrit  # slow to import

    length = corridor.high - corridor.low
    count = int(np.clip(_PER_WINDOW * length / corridor.window, _FEWEST, _MOST))
    _, samples = corridor.evenly(count)
    log_distance = np.log(np.hypot(corridor.along[samples], corridor.clearance[samples]))
    if np.ptp(log_distance) < 1e-9:
        raise ValueError("the distance to the UAV never changes on this leg, so no path loss can be fitted")
    log_mean = np.log(corridor.local_mean[samples]) + corridor.power_db.max() * math.log(10) / 10
    ratios, bounds = (
        corridor.recorded / corridor.local_mean,
        np.linspace(corridor.low, corridor.high, count + 1),
    )

    def by_stretch(values: np.ndarray) -> np.ndarray:
        total = np.concatenate([[0], np.cumsum(values * np.diff(corridor.edges))])
        return np.diff(np.interp(bounds, corridor.edges, total)) * count / length

    fading, log_fading = by_stretch(ratios), by_stretch(np.log(ratios))
    best = _estimates(log_distance, log_mean[None], fading[None], log_fading[None])[0]
    log_shadowing = log_mean + best[0] * log_distance

    correlated = _correlation_points(log_shadowing - log_shadowing.mean())
    block = int(min(math.ceil(_BLOCK_LENGTHS * correlated), count // 4))
    starts = np.random.default_rng(seed).integers(count, size=(_RESAMPLES, -(-count // block), 1))
    picks = ((starts + np.arange(block)) % count).reshape(_RESAMPLES, -1)[:, :count]
    resampled = _estimates(
        log_distance, log_shadowing[picks] - best[0] * log_distance, fading[picks], log_fading[picks]
    )
    # Few blocks understate the spread, twice over: two were spent on the trend, and the spread is
    # itself uncertain.
    blocks = count / block
    half = resampled.std(axis=0) * math.sqrt(blocks / (blocks - 2)) * stdtrit(blocks - 2, 0.975)
    ends = np.stack([best, best - half, best + half])
    ends[:, 1:] = np.exp(np.clip(ends[:, 1:], -700, 700))
    # Each sample is part of its own local mean, which hides one part in so many of the fading.
    ends[1, 3] *= 1 - 1 / max(_samples_in_window(corridor, ratios), 2)
    alpha, q, gamma, m = map(float, ends[0])

    sigma = max(float(log_shadowing.std()), _LARGEST_SHAPE**-0.5)
    scaled = math.log(gamma) - log_shadowing
    inverse_gamma = float(np.mean(q * scaled - np.exp(scaled))) - math.lgamma(q)
    to_db, mean_height = 10 / math.log(10), float(corridor.weights @ corridor.heights)
    return Fit(
        alpha,
        q,
        gamma,
        m,
        intervals={
            name: (float(low), float(high))
            for name, low, high in zip(("alpha", "q", "gamma", "m"), ends[1], ends[2], strict=True)
        },
        window=corridor.window,
        correlation_length=correlated * length / count,
        log_normal=(float(log_shadowing.mean()) * to_db, sigma * to_db),
        likelihood_margin=inverse_gamma + math.log(2 * math.pi * math.e * sigma**2) / 2,
        height=(mean_height, round(math.sqrt(corridor.weights @ (corridor.heights - mean_height) ** 2), 9)),
        shadowing_db=log_shadowing * to_db,
    )
