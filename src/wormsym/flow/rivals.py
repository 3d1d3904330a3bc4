"""The groups that other methods find, beside the flow communities and roles (Texts S1 and S2)."""

import logging
import random
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from wormsym._numerics.compiled import compiled
from wormsym._support.arrays import Array, stream
from wormsym.core.information import variation_of_information
from wormsym.core.network import Network
from wormsym.core.partition import Partition

MOST_BLOCKS = 12
EMBEDDING_RANK = 6
REGE_ROUNDS = 3
# REGE compares every tie with every other.
MOST_REGE_TIES = 60_000

logger = logging.getLogger(__name__)


def igraph_partitions(network: Network, runs: int, seed: int) -> dict[str, Partition]:
    """Return the best of `runs` by modularity, on the summed directions, and by the map equation."""
    import igraph

    edges = network.adjacency.tocoo()
    graph = igraph.Graph(
        len(network), np.column_stack([edges.row, edges.col]).tolist(), directed=True
    )
    graph.es["weight"] = edges.data.tolist()
    both_ways = graph.as_undirected(combine_edges="sum")
    igraph.set_random_number_generator(random.Random(int(stream(seed, "rivals").integers(2**62))))
    try:
        tries = (
            both_ways.community_leiden("modularity", "weight", n_iterations=-1) for _ in range(runs)
        )
        clusterings = {
            "modularity": max(
                tries, key=lambda clustering: both_ways.modularity(clustering.membership, "weight")
            ),
            "infomap": graph.community_infomap("weight", trials=runs),
        }
    finally:
        igraph.set_random_number_generator(random)
    return {
        name: Partition(network.names, np.array(clustering.membership))
        for name, clustering in clusterings.items()
    }


def block_model(network: Network, seed: int) -> Partition:
    """Estimate a stochastic block model: a Gaussian mixture, sized by BIC, of the spectral embedding.

    This is the estimator of Athreya et al. 2016, on the binary directed edges.
    """
    from sklearn.mixture import GaussianMixture
    from sklearn.utils.extmath import randomized_svd

    state = int(stream(seed, "block model").integers(2**31))
    rank = min(EMBEDDING_RANK, len(network) - 1)
    out, values, into = randomized_svd(
        network.binary().adjacency, rank, n_iter=20, random_state=state
    )
    points = np.hstack([out, into.T]) * np.sqrt(np.tile(values, 2))
    sizes = range(1, min(MOST_BLOCKS, len(np.unique(points.round(6), axis=0))) + 1)
    fits = (
        GaussianMixture(k, n_init=3, reg_covar=1e-3, random_state=state).fit(points) for k in sizes
    )
    return Partition(network.names, min(fits, key=lambda fit: fit.bic(points)).predict(points))


@compiled
def _rege_round(pointers: Array, partners: Array, out: Array, into: Array, alike: Array) -> Array:
    """Match each tie of i with the best tie of j, weighed by how `alike[neuron, neuron]` their partners are.

    Neuron i's ties are `pointers[i]` to `pointers[i + 1]`, with the weights `out[tie]` and `into[tie]`.
    """
    n = len(alike)
    matched = np.zeros((n, n))
    possible = np.zeros((n, n))
    for i in range(n):
        for j in range(n):
            for a in range(pointers[i], pointers[i + 1]):
                best = 0.0
                most = out[a] + into[a]
                for b in range(pointers[j], pointers[j + 1]):
                    fit = alike[partners[a], partners[b]] * (
                        min(out[a], out[b]) + min(into[a], into[b])
                    )
                    if fit > best:
                        best = fit
                        most = max(out[a], out[b]) + max(into[a], into[b])
                matched[i, j] += best
                possible[i, j] += most
    total = possible + possible.T
    return np.where(total > 0, (matched + matched.T) / total, 1.0)


def regular_equivalence(network: Network) -> Array:
    """Return the REGE similarity of White and Reitz, for which no kept Python library exists."""
    weights = network.dense()
    neurons, partners = np.nonzero(weights + weights.T)
    ties = np.searchsorted(neurons, np.arange(len(weights) + 1)), np.ascontiguousarray(partners)
    alike = np.ones(weights.shape)
    for _ in range(REGE_ROUNDS):
        alike = _rege_round(*ties, weights[neurons, partners], weights[partners, neurons], alike)
    return alike


def rival_partitions(network: Network, roles: int, runs: int, seed: int) -> dict[str, Partition]:
    """REGE's similarity is cut by Ward's method into as many groups as there are roles."""
    partitions = igraph_partitions(network, runs, seed) | {
        "block-model": block_model(network, seed)
    }
    if 2 * network.edge_count > MOST_REGE_TIES:
        logger.warning("REGE is left out: the network has over %d edges", MOST_REGE_TIES // 2)
        return partitions
    tree = linkage(squareform((1 - regular_equivalence(network)).clip(min=0), checks=False), "ward")
    return partitions | {"rege": Partition(network.names, fcluster(tree, roles, "maxclust"))}


def compare(
    rivals: Mapping[str, Partition], own: Mapping[str, Partition], roles: Partition
) -> pd.DataFrame:
    """Return the VI of REGE to the roles, and of every other method to each flow partition."""
    rows = [
        (method, rival.count, name, other.count, variation_of_information(rival, other))
        for method, rival in rivals.items()
        for name, other in ({"roles": roles} if method == "rege" else own).items()
    ]
    table = pd.DataFrame(rows, columns=["method", "groups", "partition", "communities", "vi"])
    return table.assign(closest=table.vi == table.groupby("method").vi.transform("min"))
