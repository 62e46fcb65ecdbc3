"""Point estimates of a channel from one leg or several, within the ranges that the evaluators take.

alpha is the least-squares slope of the local mean in dB. The shadowing is what is left, and its shape is the
likeliest one on the median leg: a replay sees only the differences within a leg, and one leg through an
antenna's null should not decide for all. m is the likeliest shape of the power over its local mean.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from derivations.measurement.corridor import Corridor
from derivations.measurement.laws import LAWS, TO_DB, gamma_shape
from derivations.model import limits
from derivations.model.regions import Line
from derivations.model.scenario import Scenario
from derivations.model.shadowing import InverseGamma
from derivations.model.values import Range

#: The evaluators take any alpha above 0, so a fit needs a least one.
FITTED_ALPHA = Range(0.1, limits.ALPHA.high)
# Points along the corridors: so many a window, within these bounds.
_PER_WINDOW, _FEWEST, _MOST = 8, 200, 4000


def held(value: float, allowed: Range) -> float:
    return float(np.clip(value, allowed.low, allowed.high))


def _decimal(value: float, digits: int = 4) -> Fraction:
    return Fraction(f"{value:.{digits}g}")


class Channel(NamedTuple):
    alpha: float
    #: A key of `LAWS`, and that law's shape.
    shadowing: str
    shape: float
    m: float

    def scenario(self, corridor: Corridor) -> Scenario:
        """This channel, to four digits, in the geometry of a corridor."""
        low, high, law = corridor.low, corridor.high, LAWS[self.shadowing].model(_decimal(self.shape))
        region = Line(_decimal(float(corridor.weights @ corridor.heights), 5), _decimal((high - low) / 2, 5))
        receiver = round(-(low + high) / 2, 2), round(corridor.leg.across, 2)
        plain = Scenario(region, receiver=receiver, alpha=_decimal(self.alpha), m=_decimal(self.m))
        return replace(plain, q=law.q) if isinstance(law, InverseGamma) else replace(plain, shadowing=law)


@dataclass(frozen=True, eq=False)
class Points:
    """Evenly spaced points on some corridors. All but `log_distance` may hold several rows of data."""

    log_distance: np.ndarray
    log_mean: np.ndarray
    #: The means of the power over its local mean, and of its logarithm, on the stretch about each point.
    fading: np.ndarray
    log_fading: np.ndarray
    #: The index at which each corridor starts, and the end.
    bounds: np.ndarray
    spacing: float

    @classmethod
    def along(cls, corridors: Sequence[Corridor]) -> "Points":
        lengths = np.array([corridor.high - corridor.low for corridor in corridors])
        total = np.clip(_PER_WINDOW * lengths.sum() / corridors[0].window, _FEWEST, _MOST)
        counts = np.maximum((total * (lengths / lengths.sum())).astype(int), 4)
        distance, mean, fading, log_fading = np.concatenate(list(map(_on, corridors, counts)), axis=1)
        return cls(distance, mean, fading, log_fading, np.cumsum([0, *counts]), lengths.sum() / counts.sum())

    def slope(self) -> np.ndarray:
        """alpha, with no limits."""
        centred = self.log_distance - self.log_distance.mean()
        if np.ptp(centred) < 1e-9:
            raise ValueError(
                "the distance to the UAV never changes on this leg, so no path loss can be fitted"
            )
        return -(self.log_mean @ centred) / (centred @ centred)

    def log_shadowing(self, alpha: np.ndarray | float) -> np.ndarray:
        return self.log_mean + np.asarray(alpha)[..., None] * self.log_distance

    def without(self, leg: int) -> "Points":
        part, counts = slice(*self.bounds[leg : leg + 2]), np.delete(np.diff(self.bounds), leg)
        rows = np.delete([self.log_distance, self.log_mean, self.fading, self.log_fading], part, axis=1)
        return Points(rows[0], rows[1], rows[2], rows[3], np.cumsum([0, *counts]), self.spacing)

    def _leg_means(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self.bounds[:-1], axis=-1) / np.diff(self.bounds)

    def centred(self, log_shadowing: np.ndarray) -> np.ndarray:
        """Each value about the mean on its own leg."""
        return log_shadowing - np.repeat(self._leg_means(log_shadowing), np.diff(self.bounds), axis=-1)

    def shape(self, shadowing: str, log_shadowing: np.ndarray) -> np.ndarray:
        """The shape on the median leg, each leg counting by its length; with no limits."""
        law = LAWS[shadowing]
        means = self._leg_means(law.statistic(self.centred(log_shadowing)))
        lengths = np.cumsum(np.diff(self.bounds)[np.argsort(means)], axis=-1)
        middle = (lengths < self.bounds[-1] / 2).sum(axis=-1, keepdims=True)
        return law.shape(np.take_along_axis(np.sort(means), middle, axis=-1)[..., 0])

    def likelihoods(self, alpha: float) -> dict[str, float]:
        """Each law's mean log-likelihood, at its own likeliest shape."""
        values = self.log_shadowing(alpha)
        shapes, centred = {name: float(self.shape(name, values)) for name in LAWS}, self.centred(values)
        return {name: float(LAWS[name].log_density(shape, centred).mean()) for name, shape in shapes.items()}

    def correlation_length(self, alpha: float) -> float:
        """That of the shadowing within a leg, in metres."""
        return correlation_points(self.centred(self.log_shadowing(alpha))) * self.spacing

    def fading_shape(self) -> np.ndarray:
        """m, with no limits."""
        return gamma_shape(np.log(self.fading.mean(axis=-1)) - self.log_fading.mean(axis=-1))

    def channel(self, shadowing: str, alpha: float | None) -> Channel:
        """The fit, with alpha fixed if it is given. The shadowing is fitted at the alpha that is used."""
        alpha = held(float(self.slope()), FITTED_ALPHA) if alpha is None else alpha
        shape = held(float(self.shape(shadowing, self.log_shadowing(alpha))), LAWS[shadowing].allowed)
        return Channel(alpha, shadowing, shape, held(float(self.fading_shape()), limits.M))


def _on(corridor: Corridor, count: int) -> np.ndarray:
    _, samples = corridor.evenly(count)
    ratios, bounds = (
        corridor.recorded / corridor.local_mean,
        np.linspace(corridor.low, corridor.high, count + 1),
    )

    def by_stretch(values: np.ndarray) -> np.ndarray:
        total = np.concatenate([[0], np.cumsum(values * np.diff(corridor.edges))])
        return np.diff(np.interp(bounds, corridor.edges, total)) * count / (corridor.high - corridor.low)

    log_distance = np.log(np.hypot(corridor.along[samples], corridor.clearance[samples]))
    log_mean = np.log(corridor.local_mean[samples]) + corridor.power_db.max() / TO_DB
    return np.array([log_distance, log_mean, by_stretch(ratios), by_stretch(np.log(ratios))])


def correlation_points(residuals: np.ndarray) -> float:
    """The sum of the autocorrelation over both directions, up to its first zero."""
    spectrum = np.abs(np.fft.rfft(residuals, 2 * len(residuals))) ** 2
    covariance = np.fft.irfft(spectrum)[: len(residuals)]
    if not covariance[0] > 0:
        return 1.0
    return max(1.0, float(2 * covariance[: np.argmax(covariance <= 0)].sum() / covariance[0] - 1))


def fading_length(corridor: Corridor) -> float:
    """The metres of track for each independent value of the fading."""
    count = min(int(np.count_nonzero(corridor.weights)), 2**18)
    samples = corridor.evenly(count)[1]
    ratios = corridor.recorded[samples] / corridor.local_mean[samples]
    return (corridor.high - corridor.low) / count * correlation_points(ratios - ratios.mean())
