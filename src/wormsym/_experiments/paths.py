"""Where a stimulus can get to, by which path, and what blocks every path."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from wormsym._experiments.subject import Probe
from wormsym._support.arrays import Array

ARROW = " > "
# A longer path is shown by its two ends.
LONGEST_SHOWN = 40


def steps_from(edges: sparse.csr_array, chosen: Array) -> Array:
    """Return each neuron's fewest steps from any chosen one, which are infinite without a path."""
    return csgraph.dijkstra(edges, indices=np.flatnonzero(chosen), unweighted=True, min_only=True)


def unreached(edges: sparse.csr_array, probe: Probe) -> Array:
    """Choose the neurons that are read, and that no path reaches."""
    return probe.read & np.isinf(steps_from(edges, probe.stimulated))


def has_path(edges: sparse.csr_array, probe: Probe) -> bool:
    """Tell whether the stimulus reaches any neuron that is read."""
    return bool((probe.read & ~unreached(edges, probe)).any())


def strongest_paths(
    transfers: sparse.csr_array, stimulated: Array, names: Sequence[str]
) -> list[str]:
    """Return each neuron's path with the largest product of transfers, or no text without a path.

    A step that amplifies counts as one that loses nothing.
    """
    lengths = transfers.copy()
    lengths.data = np.maximum(-np.log(lengths.data), 1e-9)
    distances, previous, _ = csgraph.dijkstra(
        lengths, indices=np.flatnonzero(stimulated), return_predecessors=True, min_only=True
    )
    paths: list[list[str]] = [[] for _ in names]
    half = LONGEST_SHOWN // 2
    for neuron in np.argsort(distances)[: np.isfinite(distances).sum()].tolist():
        before = paths[previous[neuron]] if previous[neuron] >= 0 else []
        path = [*before, names[neuron]]
        paths[neuron] = path if len(path) <= LONGEST_SHOWN else [*path[:half], "…", *path[-half:]]
    return list(map(ARROW.join, paths))


@dataclass(frozen=True, eq=False)
class Cut:
    """A smallest choice of `neurons` that blocks every path but the `direct` connections, which it counts."""

    neurons: Array
    direct: int


def smallest_cut(edges: sparse.csr_array, probe: Probe) -> Cut:
    """By Menger's theorem, a maximum flow in which each neuron carries one unit finds it.

    Each neuron becomes an entrance and an exit. Of several smallest cuts, this is the nearest to the stimulus.
    """
    size = edges.shape[0]
    source = 2 * size
    sink = source + 1
    neurons = np.arange(size, dtype=np.int32)
    exits = np.where(probe.stimulated, source, neurons + size).astype(np.int32)
    entrances = np.where(probe.read, sink, neurons).astype(np.int32)
    senders, receivers = edges.nonzero()
    is_direct = probe.stimulated[senders] & probe.read[receivers]
    is_used = ~(is_direct | probe.read[senders] | probe.stimulated[receivers])
    tails = np.concatenate([neurons, exits[senders[is_used]]])
    heads = np.concatenate([neurons + size, entrances[receivers[is_used]]])
    # No connection can fill a capacity of 2, so only neurons are cut.
    capacities = np.full(len(tails), 2, np.int32)
    capacities[:size] = 1
    graph = sparse.csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    unused = graph - csgraph.maximum_flow(graph, source, sink).flow
    is_reached = np.zeros(sink + 1, bool)
    is_reached[csgraph.breadth_first_order(unused > 0, source, return_predecessors=False)] = True
    return Cut(is_reached[:size] & ~is_reached[size:source], int(is_direct.sum()))
