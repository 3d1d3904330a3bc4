"""Random networks to compare the connectome with."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from wormsym._numerics.compiled import compiled
from wormsym._support.arrays import Array
from wormsym.core.network import Connectome, Network

KINDS = ("degree-preserving", "random")
SWAPS_PER_EDGE = 10


@compiled
def _swap(ends: Array, taken: Array, picks: Array, flips: Array, undirected: bool) -> None:
    for k in range(len(picks)):
        i, j = picks[k, 0], picks[k, 1]
        a, b = ends[i, 0], ends[i, 1]
        c, d = (ends[j, 1], ends[j, 0]) if flips[k] else (ends[j, 0], ends[j, 1])
        if taken[a, d] or taken[c, b] or a in (b, d) or c in (b, d):
            continue
        taken[a, b] = taken[c, d] = False
        taken[a, d] = taken[c, b] = True
        if undirected:
            taken[b, a] = taken[d, c] = False
            taken[d, a] = taken[b, c] = True
        ends[i, 1] = d
        ends[j, 0] = c
        ends[j, 1] = b


def _swap_targets(edges: Array, undirected: bool, rng: np.random.Generator) -> Array:
    """Exchange the ends of random pairs of edges (Maslov and Sneppen 2002).

    Each edge keeps its row, and so its weight, which the graph libraries' rewiring would drop.
    """
    ends = np.array(edges, np.int64, order="C")
    size = ends.max(initial=0) + 1
    taken = np.zeros((size, size), bool)
    taken[tuple(ends.T)] = True
    picks = rng.integers(max(len(ends), 1), size=(SWAPS_PER_EDGE * len(ends), 2))
    flips = rng.random(len(picks)) < 0.5 * undirected
    _swap(ends, taken | taken.T if undirected else taken, picks, flips, undirected)
    return ends


def null_network(
    network: Network, kind: str, undirected: bool, rng: np.random.Generator
) -> Network:
    weights = np.triu(network.dense()) if undirected else network.dense()
    edges = np.argwhere(weights)
    result = np.zeros_like(weights)
    if kind == "degree-preserving":
        result[tuple(_swap_targets(edges, undirected, rng).T)] = weights[tuple(edges.T)]
    else:
        places = np.argwhere(
            np.triu(np.ones_like(weights), 1) if undirected else 1 - np.eye(len(weights))
        )
        total = weights.sum()
        count = int(total) if not (weights % 1).any() else len(edges)
        np.add.at(
            result, tuple(places[rng.integers(len(places), size=count)].T), total / max(count, 1)
        )
    return Network(network.names, np.maximum(result, result.T) if undirected else result)


def _resampled(wiring: Connectome, rng: np.random.Generator) -> Connectome:
    """Draw each edge's synapses from a Poisson distribution. Weights below 1 count in units of the least."""

    def redrawn(adjacency: sparse.csr_array, one_synapse: float) -> sparse.csr_array:
        unit = one_synapse * adjacency.data.min(initial=1)
        counts = unit * rng.poisson(adjacency.data / unit)
        return sparse.csr_array((counts, adjacency.indices, adjacency.indptr), adjacency.shape)

    per_synapse, per_junction = wiring._weight_units
    junctions = redrawn(sparse.triu(wiring.gap.adjacency, format="csr"), per_junction)
    chemical = Network(wiring.names, redrawn(wiring.chemical.adjacency, per_synapse))
    return replace(wiring, chemical=chemical, gap=Network(wiring.names, junctions + junctions.T))


def null_connectome(connectome: Connectome, kind: str, rng: np.random.Generator) -> Connectome:
    """Keep each edge type's weights and degrees or, if `random`, place its synapses one by one.

    Weights that are not counts are placed as equal parts, one for each edge.
    """
    return Connectome(
        null_network(connectome.chemical, kind, False, rng),
        null_network(connectome.gap, kind, True, rng),
        connectome._weight_units,
    )
