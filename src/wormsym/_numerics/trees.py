"""Spanning trees of dense matrices."""

import numpy as np

from wormsym._numerics.compiled import compiled
from wormsym._support.arrays import Array


@compiled
def _prim(weights: Array) -> tuple[Array, Array]:
    n = len(weights)
    order = np.zeros(n, np.int64)
    parent = np.full(n, -1)
    best = np.full(n, -np.inf)
    inside = np.zeros(n, np.bool_)
    for size in range(1, n):
        last = order[size - 1]
        chosen = -1
        inside[last] = True
        for k in range(n):
            if not inside[k]:
                if weights[last, k] > best[k]:
                    best[k] = weights[last, k]
                    parent[k] = last
                if parent[k] >= 0 and (chosen < 0 or best[k] > best[chosen]):
                    chosen = k
        if chosen < 0:
            return order[:size], parent
        order[size] = chosen
    return order, parent


def maximum_spanning_tree(weights: Array) -> tuple[Array, Array]:
    """Return the nodes in the order that they join node 0's tree, and each node's parent.

    NaN is a missing edge. SciPy's routine takes a weight of zero for one, which a synchrony or a
    distance of zero is not.
    """
    return _prim(np.array(weights, dtype=np.float64, order="C"))
