"""Products of a kernel's weights with a task's matrices, which skip the zeros where that pays."""

import numpy as np
from scipy import sparse

from wormsym._numerics.threads import pieces
from wormsym._support.arrays import Array

# With fewer unknown pairs than this, taking them away is quicker than adding up the known ones.
FEW_UNKNOWN = 0.01
# So much at a time stays in the processor's cache.
CACHED_ROWS = 64
# A sparse product is the quicker one from so many neurons on, if at most this share of the pairs have a weight.
MANY_NEURONS = 200
FEW_WEIGHTS = 0.1


def sparse_if_quicker(weights: Array) -> Array | sparse.csr_array:
    count = weights.shape[1]
    if count < MANY_NEURONS:
        return weights
    has_weight = weights != 0
    if np.count_nonzero(has_weight) > FEW_WEIGHTS * weights.size:
        return weights
    # SciPy's own conversion takes ten times as long.
    places = np.flatnonzero(has_weight)
    return sparse.csr_array((weights.ravel()[places], np.divmod(places, count)), weights.shape)


class KnownTotals:
    def __init__(self, known: Array, dtype: type[np.floating]) -> None:
        self._known = np.ascontiguousarray(known, dtype)
        is_sparse = (~known).mean() < FEW_UNKNOWN
        self._unknown = sparse.csr_array(1 - self._known.T) if is_sparse else None

    def __call__(self, weights: Array | sparse.csr_array) -> Array:
        """Return `weights @ known`."""
        if self._unknown is None or sparse.issparse(weights):
            return weights @ self._known
        totals = np.empty((len(weights), self._known.shape[1]), self._known.dtype)
        for piece in pieces(len(weights), CACHED_ROWS):
            missing = (self._unknown @ weights[piece].T).T
            np.subtract(weights[piece].sum(axis=1, keepdims=True), missing, out=totals[piece])
        return totals
