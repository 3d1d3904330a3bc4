"""Random networks to compare the connectome with."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from wormsym._support.arrays import Array
from wormsym.core.network import Connectome, Network

KINDS = ("degree-preserving", "random")
SWAPS_PER_EDGE = 10


def _swap_targets(edges: Array, undirected: bool, rng: np.random.Generator) -> Array:
    """Exchange the ends of random pairs of edges (Maslov and Sneppen 2002).

    Each edge keeps its row, and so its weight, which the graph libraries' rewiring would drop.
    """
    sources, targets = edges.T.tolist()
    partners: defaultdict[int, set[int]] = defaultdict(set)
    for source, target in zip(sources, targets, strict=True):
        partners[source].add(target)
        if undirected:
            partners[target].add(source)
    picks = rng.integers(max(len(edges), 1), size=(SWAPS_PER_EDGE * len(edges), 2))
    flips = rng.random(len(picks)) < 0.5 * undirected
    for i, j, flip in zip(*picks.T.tolist(), flips.tolist(), strict=True):
        a, b = sources[i], targets[i]
        c, d = (targets[j], sources[j]) if flip else (sources[j], targets[j])
        if d in partners[a] or b in partners[c] or a in (b, d) or c in (b, d):
            continue
        partners[a] ^= {b, d}
        partners[c] ^= {b, d}
        if undirected:
            partners[b] ^= {a, c}
            partners[d] ^= {a, c}
        targets[i] = d
        sources[j], targets[j] = c, b
    return np.array([sources, targets], int).T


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

    def redrawn(adjacency: sparse.csr_array) -> sparse.csr_array:
        unit = adjacency.data.min(initial=1)
        counts = unit * rng.poisson(adjacency.data / unit)
        return sparse.csr_array((counts, adjacency.indices, adjacency.indptr), adjacency.shape)

    junctions = redrawn(sparse.triu(wiring.gap.adjacency, format="csr"))
    chemical = Network(wiring.names, redrawn(wiring.chemical.adjacency))
    return Connectome(chemical, Network(wiring.names, junctions + junctions.T))


def null_connectome(connectome: Connectome, kind: str, rng: np.random.Generator) -> Connectome:
    """Keep each edge type's weights and degrees or, if `random`, place its synapses one by one.

    Weights that are not counts are placed as equal parts, one for each edge.
    """
    return Connectome(
        null_network(connectome.chemical, kind, False, rng),
        null_network(connectome.gap, kind, True, rng),
    )
