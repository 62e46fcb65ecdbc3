"""Find the GPS fixes that the UAV cannot have flown: wild ones, and stale ones. Rows are in flying order."""

import numpy as np

# A jump is this many usual steps, and at least so many metres.
_JUMP_STEPS, _LEAST_JUMP = 10, 20.0
# A wild run has at most so many jumps of its own, and this share of the rows.
_JUMPS_IN_A_RUN, _LONGEST_RUN = 50, 0.2


def _steps(axes: list[np.ndarray]) -> np.ndarray:
    return np.sqrt(sum(np.diff(axis) ** 2 for axis in axes))


def wild_fixes(axes: list[np.ndarray]) -> np.ndarray:
    """Rows in a run that the track jumps out to and back from, or that lies far off at either end."""
    count, steps = len(axes[0]), _steps(axes)
    wild = np.zeros(count, dtype=bool)
    if not steps.any():
        return wild
    usual = float(np.quantile(steps[steps > 0], 0.7))
    jumps = np.flatnonzero(steps > max(_JUMP_STEPS * usual, _LEAST_JUMP)).tolist()

    def apart(one: int, other: int) -> float:
        return float(np.linalg.norm([axis[one] - axis[other] for axis in axes]))

    unpaired, resume = [], 0
    for place, out in enumerate(jumps):
        if out < resume:
            continue
        for back in jumps[place + 1 : place + _JUMPS_IN_A_RUN]:
            # The UAV flew on meanwhile, but not as far as the fixes did.
            near = min(steps[out], steps[back], 6 * usual * (back - out + 1)) / 2
            if back - out <= _LONGEST_RUN * count and apart(out, back + 1) < near:
                wild[out + 1 : back + 1], resume = True, back + 1
                break
        else:
            unpaired.append(out)
    for jump in unpaired[:_JUMPS_IN_A_RUN] + unpaired[-_JUMPS_IN_A_RUN:]:
        few, rest = (slice(jump + 1), slice(jump + 1, None))[:: 1 if jump < count / 2 else -1]
        if len(wild[few]) <= _LONGEST_RUN * count / 4:
            extent = np.linalg.norm([np.ptp(np.quantile(axis[rest], [0.05, 0.95])) for axis in axes])
            wild[few] |= steps[jump] > 2 * extent
    return wild


def stale_fixes(axes: list[np.ndarray]) -> np.ndarray:
    """Rows that repeat a position until it leaps to catch up. After a hover the UAV moves off gently."""
    steps, stale = _steps(axes), np.zeros(len(axes[0]), dtype=bool)
    moves = np.flatnonzero(steps)
    if len(moves) < 10:
        return stale
    held, leaps = np.diff(moves, prepend=-1), steps[moves]
    usual_hold, usual_step = np.median(held), np.quantile(leaps, 0.7)
    caught_up = (
        (held > 3 * usual_hold) & (leaps > 3 * usual_step) & (leaps > held / usual_hold * usual_step / 4)
    )
    for last, rows in zip(moves[caught_up], held[caught_up], strict=True):
        stale[last - rows + 2 : last + 1] = True
    return stale
