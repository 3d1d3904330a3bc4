"""`Task.partner_mean` for many shuffled wirings at once, in single precision."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wormsym._numerics.threads import pieces
from wormsym._support.arrays import Array
from wormsym.inference.prediction.task import Task

# With fewer unknown pairs than this, taking them away is quicker than adding up the known ones.
FEW_UNKNOWN = 0.01
# So many rows at a time stay in the cache while they are transposed.
CACHED_ROWS = 64


def between_units(kernels: Sequence[Array], task: Task) -> Array:
    """Return `weights[kernel, i, k]`, with none within a unit."""
    return np.array([kernel * task._unlike for kernel in kernels], np.float32)


def shuffled_weights(weights: Array, orders: Array) -> Array:
    """Return `weights[shuffle, kernel, i, k]`, where each neuron has the wiring of the one that its order names."""
    shuffled = np.empty((len(orders), *weights.shape), np.float32)
    for order, kernels in zip(orders, shuffled, strict=True):
        np.take(weights[:, order], order, axis=2, out=kernels, mode="clip")
    return shuffled


class PartnerMeans:
    def __init__(self, task: Task) -> None:
        self._filled = np.ascontiguousarray(task.filled, np.float32)
        self._known = np.ascontiguousarray(task.known, np.float32)
        self._level = np.ascontiguousarray(task.level, np.float32)
        self._scored = np.ascontiguousarray(task.scored, np.float32)
        is_sparse = (~task.known).mean() < FEW_UNKNOWN
        self._unknown = sparse.csr_array(1 - self._known.T) if is_sparse else None

    def _total_weights(self, weights: Array) -> Array:
        rows = weights.reshape(-1, weights.shape[-1])
        if self._unknown is None:
            return (rows @ self._known).reshape(*weights.shape[:-1], -1)
        totals = np.empty((len(rows), self._known.shape[1]), np.float32)
        for piece in pieces(len(rows), CACHED_ROWS):
            missing = (self._unknown @ rows[piece].T).T
            np.subtract(rows[piece].sum(axis=1, keepdims=True), missing, out=totals[piece])
        return totals.reshape(*weights.shape[:-1], -1)

    def __call__(self, weights: Array) -> Array:
        """Return `features[..., i, j]` for `weights[..., i, k]`. They are 0 at the pairs that are not scored."""
        total_weights = self._total_weights(weights)
        features = weights.reshape(-1, weights.shape[-1]) @ self._filled
        features = features.reshape(total_weights.shape)
        features -= self._level * total_weights
        total_weights += 1
        features /= total_weights
        features *= self._scored
        return features
