"""How far apart two laws of the SIR are."""

import numpy as np

#: The bin edges in dB. One more bin on each side takes the rest, and the upper one an infinite SIR.
EDGES_DB = np.arange(-30, 31, 2)
# The least accurate evaluator's promise: a smaller probability cannot be told from zero.
_FLOOR = 1e-8


def bin_shares(coverage_at_edges: np.ndarray) -> np.ndarray:
    return np.maximum(-np.diff(np.concatenate([[1], coverage_at_edges, [0]])), 0)


def kl_divergence(coverage: np.ndarray, reference: np.ndarray) -> float:
    """The sum of p ln(p / r) over the bins, in nats, for two coverage curves on the same edges."""
    shares, expected = bin_shares(coverage), bin_shares(reference)
    seen = shares > _FLOOR
    return float(shares[seen] @ np.log(shares[seen] / np.maximum(expected[seen], _FLOOR)))
