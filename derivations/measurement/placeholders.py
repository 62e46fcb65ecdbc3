"""Find the values that a logger writes for "no reading": one level, repeated among others that vary."""

import numpy as np

_FEWEST_REPEATS, _FEWEST_OTHERS = 3, 8
_LEAST_GAP_DB = 10


def _stands_apart(levels: np.ndarray, counts: np.ndarray, end: int) -> bool:
    """Whether the lowest (0) or the highest (-1) level is far from the rest, and too common for a tail."""
    inward = slice(1, 4) if end == 0 else slice(-4, -1)
    gap = np.abs(levels[inward] - levels[end]).min()
    return bool(
        counts[end] >= _FEWEST_REPEATS
        and gap >= _LEAST_GAP_DB
        and counts[end] * gap > 20 * counts[inward].min()
    )


def find_placeholders(power_db: np.ndarray) -> list[float]:
    """A floor that the readings run down to is a real limit of the receiver, and is not listed."""
    levels, counts = np.unique(power_db, return_counts=True)
    found = []
    for end in (0, -1):
        while len(levels) > _FEWEST_OTHERS and _stands_apart(levels, counts, end):
            found.append(float(levels[end]))
            levels, counts = np.delete(levels, end), np.delete(counts, end)
    if len(levels) > _FEWEST_OTHERS:
        # Inside the range, a round number can still give itself away among readings with decimals.
        top, whole = int(counts.argmax()), levels == np.round(levels)
        is_spike = counts[top] >= 10 and counts[top] > 5 * np.delete(counts, top).max()
        if is_spike and whole[top] and whole.mean() < 0.3 and 0 < top < len(levels) - 1:
            found.append(float(levels[top]))
    return found
