"""Whether a simulated share agrees with an exact probability."""

from typing import Any

import numpy as np

#: By Chernoff's bound, a correct probability passes this limit less than once in a million checks.
SIGMA_LIMIT = 5.4


def deviations(exact: Any, observed: Any, trials: int) -> np.ndarray:
    """The distance in standard errors, as sqrt(2 n KL). Unlike the usual one, it holds near 0 and 1 too."""
    expected, share = np.broadcast_arrays(np.asarray(exact, dtype=float), np.asarray(observed, dtype=float))
    divergence = np.zeros(share.shape)
    for model, seen in ((expected, share), (1 - expected, 1 - share)):
        divergence += seen * np.log(np.maximum(seen, 1e-300) / np.maximum(model, 1e-300))
    return np.sqrt(2 * trials * np.maximum(divergence, 0))


def require_agreement(what: str, exact: Any, observed: Any, trials: int) -> float:
    """The largest deviation in standard errors. Beyond the limit it raises, and shows both values."""
    sigmas = deviations(exact, observed, trials)
    worst = int(np.argmax(sigmas))
    if not sigmas.flat[worst] < SIGMA_LIMIT:
        one, other = (
            np.broadcast_to(np.asarray(side, dtype=float), sigmas.shape).flat[worst]
            for side in (exact, observed)
        )
        raise AssertionError(
            f"{what}: the analysis gives {one:.6g} and the simulation {other:.6g}, {sigmas.flat[worst]:.1f}"
            " standard errors apart"
        )
    return float(sigmas.flat[worst])
