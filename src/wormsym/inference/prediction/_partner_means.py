"""`Task.partner_mean` for many shuffled wirings at once, in single precision."""

from collections.abc import Sequence

import numpy as np

from wormsym._numerics.threads import pieces
from wormsym._support.arrays import Array
from wormsym.inference.prediction._products import KnownTotals, sparse_if_quicker
from wormsym.inference.prediction.task import Task

# So much at a time stays in the processor's cache.
CACHED_PAIRS = 60_000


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
    """The partner means of some `rows` of a task."""

    def __init__(self, task: Task, rows: Array | None = None) -> None:
        self._rows = np.arange(len(task.units)) if rows is None else rows
        self._filled = np.ascontiguousarray(task.filled, np.float32)
        self._level = np.ascontiguousarray(task.level[self._rows], np.float32)
        self._scored = np.ascontiguousarray(task.scored[self._rows], np.float32)
        self._total_weights = KnownTotals(task.known, np.float32)

    def __call__(self, weights: Array) -> Array:
        """Return `features[..., i, j]` for `weights[..., i, k]`. They are 0 at the pairs that are not scored."""
        matrices = weights.reshape(-1, *weights.shape[-2:])
        all_features = np.empty((len(matrices), *self._level.shape), np.float32)
        for piece in pieces(len(matrices), 1 + CACHED_PAIRS // self._level.size):
            rows = matrices[piece].take(self._rows, axis=1).reshape(-1, len(self._filled))
            rows = sparse_if_quicker(rows)
            features = (rows @ self._filled).reshape(-1, *self._level.shape)
            total_weights = self._total_weights(rows).reshape(features.shape)
            features -= self._level * total_weights
            total_weights += 1
            features /= total_weights
            np.multiply(features, self._scored, out=all_features[piece])
        return all_features.reshape(*weights.shape[:-2], *self._level.shape)
