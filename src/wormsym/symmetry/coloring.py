"""The minimal balanced coloring, by color refinement in O(m log n).

Weights count as multiplicities: two neurons share a fiber if they receive the same total weight
from every fiber, in every edge type. That is what a dynamics that sums its inputs can tell apart.
"""

from collections.abc import Sequence

import numpy as np

from wormsym._numerics.compiled import compiled
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.core.partition import Partition

SIGNIFICANT_DIGITS = 12


@compiled
def _refine(pointers: Array, targets: Array, weights: Array, color: Array, order: Array) -> None:
    """Split colors by their inputs from one color at a time, skipping each largest part.

    Row `layer * n + node` of the sparse matrix holds the node's out-edges of that type. `order`
    lists the nodes by color, so that each color is one stretch of it.
    """
    n = len(color)
    start = np.zeros(n, np.int64)
    end = np.zeros(n, np.int64)
    place = np.empty(n, np.int64)
    for k in range(n):
        place[order[k]] = k
        end[color[order[k]]] = k + 1
        start[color[order[n - 1 - k]]] = n - 1 - k
    colors = waiting = color.max() + 1
    stack = np.arange(n)
    queued = np.ones(n, np.bool_)
    received = np.zeros(n, np.int64)
    marked = np.zeros(n, np.int64)
    touched = np.empty(n, np.int64)
    while waiting:
        waiting -= 1
        queued[stack[waiting]] = False
        splitter = order[start[stack[waiting]] : end[stack[waiting]]].copy()
        for base in range(0, len(pointers) - 1, n):
            count = 0
            for source in splitter:
                for edge in range(pointers[base + source], pointers[base + source + 1]):
                    node = targets[edge]
                    c = color[targets[edge]]
                    if received[node] == 0:
                        if marked[c] == 0:
                            touched[count] = c
                            count += 1
                        marked[c] += 1
                        other = order[end[c] - marked[c]]
                        order[place[node]] = other
                        order[end[c] - marked[c]] = node
                        place[other] = place[node]
                        place[node] = end[c] - marked[c]
                    received[node] += weights[edge]
            for c in touched[:count]:
                first = end[c] - marked[c]
                stop = end[c]
                fresh = colors
                if marked[c] > 1:
                    nodes = order[first:stop].copy()
                    for k, rank in enumerate(np.argsort(received[nodes], kind="mergesort")):
                        order[first + k] = nodes[rank]
                        place[nodes[rank]] = first + k
                part = c
                previous = 0
                marked[c] = 0
                for k in range(first, stop):
                    node = order[k]
                    if received[node] != previous and k > start[c]:
                        end[part] = k
                        part = colors
                        colors += 1
                        start[part] = k
                        end[part] = stop
                    color[node] = part
                    previous = received[node]
                    received[node] = 0
                largest = c
                if not queued[c]:
                    for part in range(fresh, colors):
                        if end[part] - start[part] > end[largest] - start[largest]:
                            largest = part
                for part in range(fresh, colors):
                    entry = c if part == largest else part
                    queued[part] = False
                    stack[waiting] = entry
                    queued[entry] = True
                    waiting += 1


def exact_weights(weights: Array) -> Array:
    """Scale weights to integers, so that 0.1 + 0.2 equals 0.3 and sums ignore their order."""
    if not len(weights) or (weights.max() < 1e12 and np.all(weights == weights.round())):
        return weights.astype(np.int64)
    scale = 10.0 ** (SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(weights.max())))
    return (weights * scale).round().clip(min=1).astype(np.int64)


def as_layers(network: Network | Sequence[Network]) -> list[Network]:
    layers = [network] if isinstance(network, Network) else list(network)
    if any(layer.names != layers[0].names for layer in layers):
        raise InputError("all edge types must list the same neurons in the same order")
    return layers


def fibers(
    network: Network | Sequence[Network],
    *,
    sources_share_fiber: bool = True,
    within: Partition | None = None,
) -> Partition:
    """Return the coarsest balanced coloring of a network, or of several edge types at once.

    Neurons without inputs have the same empty input tree, but may be driven from outside:
    `sources_share_fiber=False` keeps them apart. `within` gives colors that must not be merged.
    """
    layers = as_layers(network)
    names = layers[0].names
    matrices = [layer.adjacency for layer in layers]
    if not names:
        return Partition((), np.zeros(0, np.int64))
    color = within.labels_of(names) if within else np.zeros(len(names), np.int64)
    targets = np.concatenate([matrix.indices for matrix in matrices]).astype(np.int64)
    if not sources_share_fiber:
        sources = np.bincount(targets, minlength=len(names)) == 0
        color[sources] = -1 - np.arange(sources.sum())
    color = np.unique(color, return_inverse=True)[1]
    degrees = np.concatenate([[0], *(np.diff(matrix.indptr) for matrix in matrices)])
    weights = np.concatenate([exact_weights(matrix.data) for matrix in matrices])
    _refine(degrees.cumsum(), targets, weights, color, np.argsort(color, kind="stable"))
    return Partition(names, color)


def is_balanced(network: Network | Sequence[Network], coloring: Partition) -> bool:
    """Tell whether refinement leaves the coloring as it is (Eq. 10)."""
    return fibers(network, within=coloring).count == coloring.count
