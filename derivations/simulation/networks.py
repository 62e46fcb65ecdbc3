"""Draw networks.

Arrays are (UAV, trial), in single precision and in logarithms, which is fast and cannot overflow.
Where single precision would make ties that matter, they are in double.
"""

import math
from typing import NamedTuple

import numpy as np

from derivations.model.factors import Factor, Normal, NormalHeight, Round, Uniform
from derivations.model.scenario import BPP, HPPP, Scenario

_SPEED_OF_LIGHT = 299_792_458
_SINGLE = np.float32
# UAVs drawn at once: few enough to stay in cache.
_TILE = 2**17


class Outcomes(NamedTuple):
    """One entry a network."""

    sir_db: np.ndarray
    serving_distance: np.ndarray
    nearest_distance: np.ndarray


def draw_counts(process: BPP | HPPP, mean: float, rng: np.random.Generator, trials: int) -> np.ndarray:
    """The number of UAVs in each network."""
    if isinstance(process, BPP):
        return np.full(trials, process.n)
    # Given at least one: the first point of the Poisson process on [0, mean], then the points after it.
    first = -np.log1p(rng.random(trials) * math.expm1(-mean))
    return 1 + rng.poisson(np.maximum(mean - first, 0))


def precision_for(scenario: Scenario) -> type:
    """Distances tie in a small region, and ties decide the coverage if nothing else is random."""
    widths = [
        f.high - f.low
        if isinstance(f, Uniform)
        else f.radius
        if isinstance(f, Round)
        else getattr(f, "std", 0)
        for f, _ in scenario.region.seen_from(scenario.receiver)
    ]
    is_small = max(widths) < math.hypot(scenario.region.nominal_height, *scenario.receiver) / 2
    return np.float64 if is_small or (scenario.m == math.inf and not scenario.shadowed) else _SINGLE


def _uniform(rng: np.random.Generator, shape: tuple[int, ...], precision: type = _SINGLE) -> np.ndarray:
    """Uniform on (0, 1]. Two from each 64-bit draw is twice as fast as `rng.random`, and finer near 0."""
    size = math.prod(shape)
    halves = rng.integers(2**64, size=(size + 1) // 2, dtype=np.uint64).view(np.int32)[:size]
    halves &= 2**31 - 1
    halves |= 1
    values: np.ndarray = halves.astype(precision).reshape(shape)
    values *= 2.0**-31
    return values


def _coordinates(
    factor: Factor, rng: np.random.Generator, shape: tuple[int, ...], precision: type
) -> list[np.ndarray | float]:
    if isinstance(factor, Uniform):
        return [_uniform(rng, shape, precision) * float(factor.high - factor.low) + float(factor.low)]
    if isinstance(factor, Round):
        radius = np.sqrt(_uniform(rng, shape, precision)) * float(factor.radius)
        angle = _uniform(rng, shape, precision) * (2 * math.pi)
        return [
            radius * np.cos(angle) + float(factor.centre[0]),
            radius * np.sin(angle) + float(factor.centre[1]),
        ]
    if isinstance(factor, Normal):
        values: np.ndarray = np.zeros(shape, precision)
        wanted = np.ones(shape, dtype=bool)
        while count := np.count_nonzero(wanted):
            values[wanted] = rng.standard_normal(count, _SINGLE).astype(precision) * float(
                factor.std
            ) + float(factor.mean)
            wanted = (values <= 0) & isinstance(factor, NormalHeight)
        return [values]
    return [float(factor)]


def draw_positions(
    scenario: Scenario, rng: np.random.Generator, shape: tuple[int, ...]
) -> list[np.ndarray | float]:
    """The (along, across, up) coordinates in metres. A fixed coordinate is a plain number."""
    factors = (factor for factor, _ in scenario.region.seen_from(scenario.receiver))
    return [axis for factor in factors for axis in _coordinates(factor, rng, shape, precision_for(scenario))]


def _gamma(rng: np.random.Generator, shape_parameter: float, shape: tuple[int, ...]) -> np.ndarray:
    if shape_parameter in (1, 2, 3, 4):
        # A few exponentials, as the logarithm of one product, beat the general sampler.
        product = _uniform(rng, shape)
        for _ in range(int(shape_parameter) - 1):
            product *= _uniform(rng, shape)
        values = np.negative(np.log(product, out=product), out=product)
    else:
        values = rng.standard_gamma(shape_parameter, shape, _SINGLE)
    return np.maximum(values, 1e-37, out=values)


def draw_log_shadowing(
    scenario: Scenario, rng: np.random.Generator, shape: tuple[int, ...]
) -> np.ndarray | float:
    """log(S / gamma)."""
    if scenario.shadowing:
        if scenario.shadowing.draw is None:
            raise ValueError("shadowing needs a `draw` function to be simulated")
        values = np.asarray(scenario.shadowing.draw(rng, shape))
        if values.shape != shape or not (values > 0).all():
            raise ValueError(f"shadowing.draw must return positive values in the shape asked for, {shape}")
        return np.log(values).astype(_SINGLE)
    return -np.log(_gamma(rng, float(scenario.q), shape)) if scenario.shadowed else 0.0


def draw_powers(
    rng: np.random.Generator, shape: tuple[int, ...], scenario: Scenario | None = None
) -> np.ndarray:
    """Independent local mean powers S d^-alpha, by default in the paper's corridor."""
    scenario = scenario or Scenario()
    path_gains = _squared_distances(scenario, rng, shape).astype(float) ** float(-scenario.alpha / 2)
    return path_gains * np.exp(draw_log_shadowing(scenario, rng, shape)) * float(scenario.shadowing_scale)


def _squared_distances(scenario: Scenario, rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    axes = zip(draw_positions(scenario, rng, shape), (*map(float, scenario.receiver), 0.0), strict=True)
    offsets = [axis - own if own else axis for axis, own in axes]
    return np.asarray(sum(offset * offset for offset in sorted(offsets, key=np.ndim)))


def _log_noise(scenario: Scenario) -> float:
    """log(noise / (transmit power * K * gamma))."""
    assert scenario.link
    wavelength = _SPEED_OF_LIGHT / float(scenario.link.carrier_hz)
    margin_db = float(scenario.link.noise_dbm - scenario.link.tx_power_dbm)
    return margin_db * math.log(10) / 10 - math.log(
        (wavelength / (4 * math.pi)) ** 2 * scenario.shadowing_scale
    )


def _tile(scenario: Scenario, rng: np.random.Generator, shape: tuple[int, int]) -> Outcomes:
    squares = _squared_distances(scenario, rng, shape)
    log_powers = np.log(squares) * float(-scenario.alpha / 2)
    log_powers += draw_log_shadowing(scenario, rng, shape)
    strongest, nearest = log_powers.max(axis=0), np.min(squares, axis=0)
    by_distance = scenario.association == "nearest" or not scenario.shadowed
    winners = squares == nearest if by_distance else log_powers == strongest
    ranks = np.arange(shape[0], dtype=np.int16 if shape[0] < 2**15 else np.int32)[:, None]
    serving = (winners * ranks).max(axis=0).astype(np.intp) * shape[1] + np.arange(shape[1])
    log_powers -= strongest
    received = np.exp(log_powers, out=log_powers)
    if scenario.m != math.inf:
        received *= _gamma(rng, float(scenario.m), shape)
    signal = received.ravel()[serving]
    received.ravel()[serving] = 0
    interference = received.sum(axis=0, dtype=float if shape[0] > 100 else None)
    if scenario.link:
        fading_mean = float(scenario.m) if scenario.m != math.inf else 1.0
        interference = interference + fading_mean * np.exp(_log_noise(scenario) - strongest.astype(float))
    sir_db = (10 * (np.log10(signal) - np.log10(interference))).astype(squares.dtype)
    return Outcomes(sir_db, np.sqrt(np.ravel(squares)[serving]), np.sqrt(nearest))


def draw_networks(scenario: Scenario, rng: np.random.Generator, trials: int) -> Outcomes:
    """Draw so many independent networks, and find the SIR in each."""
    counts = draw_counts(scenario.process, float(scenario.count), rng, trials)
    outcomes = Outcomes(*np.empty((3, trials), precision_for(scenario)))
    for count in np.flatnonzero(np.bincount(counts)).tolist():
        members, width = np.flatnonzero(counts == count), max(_TILE // count, min(64, 2**22 // count))
        for start in range(0, len(members), width):
            chosen = members[start : start + width]
            with np.errstate(divide="ignore", over="ignore"):
                for whole, part in zip(outcomes, _tile(scenario, rng, (count, len(chosen))), strict=True):
                    whole[chosen] = part
    return outcomes
