"""Draw networks.

Arrays are (UAV, trial), in single precision and in logarithms, which is fast and cannot overflow.
Where single precision would make ties that matter, they are in double.
"""

import math
from typing import NamedTuple

import numpy as np

from derivations.model.factors import Factor, Normal, NormalHeight, Round, Uniform
from derivations.model.scenario import BPP, HPPP, Scenario
from derivations.simulation.links import draw_links, fade, log_shadowing
from derivations.simulation.variates import uniform

_SPEED_OF_LIGHT = 299_792_458
_SINGLE = np.float32
# UAVs drawn at once: few enough to stay in cache.
_TILE = 2**17


class Outcomes(NamedTuple):
    """One entry a network."""

    sir_db: np.ndarray
    serving_distance: np.ndarray
    nearest_distance: np.ndarray
    serving_state: np.ndarray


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
        for part in scenario.region.parts()
        for f, _ in part.seen_from(scenario.receiver)
    ]
    is_small = max(widths) < math.hypot(scenario.region.nominal_height, *scenario.receiver) / 2
    is_steady = scenario.unfaded and not scenario.shadowed
    # A reader's formula may cancel, as a dipole's does overhead.
    return np.float64 if is_small or is_steady or not scenario.is_power_law else _SINGLE


def _coordinates(
    factor: Factor, rng: np.random.Generator, shape: tuple[int, ...], precision: type
) -> list[np.ndarray | float]:
    if isinstance(factor, Uniform):
        return [uniform(rng, shape, precision) * float(factor.high - factor.low) + float(factor.low)]
    if isinstance(factor, Round):
        radius = np.sqrt(uniform(rng, shape, precision)) * float(factor.radius)
        angle = uniform(rng, shape, precision) * (2 * math.pi)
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
    precision, parts = precision_for(scenario), scenario.region.parts()
    if len(parts) == 1:
        factors = (factor for factor, _ in parts[0].seen_from(scenario.receiver))
        return [axis for factor in factors for axis in _coordinates(factor, rng, shape, precision)]
    chosen = rng.integers(len(parts), size=shape)
    axes: np.ndarray = np.empty((3, *shape), precision)
    for index, part in enumerate(parts):
        members = chosen == index
        count = (int(members.sum()),)
        drawn = (
            a for f, _ in part.seen_from(scenario.receiver) for a in _coordinates(f, rng, count, precision)
        )
        for axis, values in zip(axes, drawn, strict=True):
            axis[members] = values
    return list(axes)


def draw_log_shadowing(
    scenario: Scenario, rng: np.random.Generator, shape: tuple[int, ...]
) -> np.ndarray | float:
    """log(S / gamma), for a scenario without states."""
    return log_shadowing(scenario.link_states[0], rng, shape)


def draw_powers(
    rng: np.random.Generator, shape: tuple[int, ...], scenario: Scenario | None = None
) -> np.ndarray:
    """Independent local mean powers, by default the paper's S d^-alpha. A UAV that is not heard has 0."""
    scenario = scenario or Scenario()
    offsets = _offsets(scenario, rng, shape)
    path_gains = _squared_length(offsets).astype(float) ** float(-scenario.path_exponent / 2)
    return (
        path_gains
        * np.exp(draw_links(scenario, rng, offsets, shape).log_gains)
        * float(scenario.shadowing_scale)
    )


def _offsets(
    scenario: Scenario, rng: np.random.Generator, shape: tuple[int, ...]
) -> list[np.ndarray | float]:
    axes = zip(draw_positions(scenario, rng, shape), (*map(float, scenario.receiver), 0.0), strict=True)
    return [axis - own if own else axis for axis, own in axes]


def _squared_length(offsets: list[np.ndarray | float]) -> np.ndarray:
    return np.asarray(sum(offset * offset for offset in sorted(offsets, key=np.ndim)))


def _log_noise(scenario: Scenario) -> float:
    """log(noise / (transmit power * K * gamma))."""
    assert scenario.link
    wavelength = _SPEED_OF_LIGHT / float(scenario.link.carrier_hz)
    margin_db = float(scenario.link.noise_dbm - scenario.link.tx_power_dbm)
    return margin_db * math.log(10) / 10 - math.log(
        (wavelength / (4 * math.pi)) ** 2 * scenario.shadowing_scale
    )


def _servers(
    scenario: Scenario, squares: np.ndarray, log_powers: np.ndarray, strongest: np.ndarray
) -> np.ndarray:
    """The flat index of each network's server."""
    count, trials = squares.shape
    if scenario.association == "nearest" or (scenario.is_power_law and not scenario.shadowed):
        heard = squares if scenario.is_power_law else np.where(log_powers > -np.inf, squares, np.inf)
        winners = heard == heard.min(axis=0)
    else:
        winners = log_powers == strongest
    ranks = np.arange(count, dtype=np.int16 if count < 2**15 else np.int32)[:, None]
    return (winners * ranks).max(axis=0).astype(np.intp) * trials + np.arange(trials)


def _tile(scenario: Scenario, rng: np.random.Generator, shape: tuple[int, int]) -> Outcomes:
    offsets = _offsets(scenario, rng, shape)
    squares, links = _squared_length(offsets), draw_links(scenario, rng, offsets, shape)
    log_powers = np.log(squares) * float(-scenario.path_exponent / 2)
    log_powers += links.log_gains
    strongest = log_powers.max(axis=0)
    serving, nobody = _servers(scenario, squares, log_powers, strongest), strongest == -np.inf
    log_powers -= strongest
    received = np.exp(log_powers, out=log_powers)
    fade(scenario, rng, links.states, received)
    signal = received.ravel()[serving]
    received.ravel()[serving] = 0
    if scenario.activity != 1:
        received *= rng.random(shape) < float(scenario.activity)
    interference = received.sum(axis=0, dtype=float if shape[0] > 100 else None)
    if scenario.link:
        interference = interference + np.exp(_log_noise(scenario) - strongest.astype(float))
    sir_db = (10 * (np.log10(signal) - np.log10(interference))).astype(squares.dtype)
    distance = np.sqrt(np.ravel(squares)[serving])
    state = np.zeros(shape[1], np.int8) if links.states is None else links.states.ravel()[serving]
    sir_db[nobody], distance[nobody], state[nobody] = -np.inf, np.nan, -1
    return Outcomes(sir_db, distance, np.sqrt(np.min(squares, axis=0)), state)


def draw_networks(scenario: Scenario, rng: np.random.Generator, trials: int) -> Outcomes:
    """Draw so many independent networks, and find the SIR in each."""
    counts = draw_counts(scenario.process, float(scenario.count), rng, trials)
    kinds = *[precision_for(scenario)] * 3, np.int8
    outcomes = Outcomes(*(np.empty(trials, kind) for kind in kinds))
    for count in np.flatnonzero(np.bincount(counts)).tolist():
        members, width = np.flatnonzero(counts == count), max(_TILE // count, min(64, 2**22 // count))
        for start in range(0, len(members), width):
            chosen = members[start : start + width]
            with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
                for whole, part in zip(outcomes, _tile(scenario, rng, (count, len(chosen))), strict=True):
                    whole[chosen] = part
    return outcomes
