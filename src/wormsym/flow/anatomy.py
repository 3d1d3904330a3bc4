"""Each neuron's place in the layout and its centralities; the make-up of groups."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wormsym.arrays import Array
from wormsym.circuit import NeuronTable
from wormsym.flow.diffusion import Diffusion
from wormsym.network import Network
from wormsym.partition import Partition


def layout(network: Network) -> tuple[Array, Array]:
    """Return the normalised Laplacian's second eigenvector and the processing depth.

    Both follow Varshney et al. 2011. The depth z minimises Σ W_ij (z_i - z_j - sgn(A_ij - A_ji))².
    """
    adjacency = network.dense()
    weights = (adjacency + adjacency.T) / 2
    degree = weights.sum(axis=1)
    laplacian, scale = np.diag(degree) - weights, 1 / np.sqrt(np.where(degree > 0, degree, 1))
    values, vectors = np.linalg.eigh(scale[:, None] * laplacian * scale)
    x = scale * vectors[:, np.argmax(values > 1e-9)]
    pull = (weights * np.sign(adjacency - adjacency.T)).sum(axis=1)
    return x * np.sign(x[np.abs(x).argmax()]), np.linalg.pinv(laplacian, hermitian=True) @ pull


def describe_neurons(network: Network, neurons: NeuronTable, tau: float) -> pd.DataFrame:
    import igraph

    graph = igraph.Graph(len(network), np.argwhere(network.dense()).tolist(), directed=True)
    known, (x, depth) = neurons.of(network.names), layout(network)
    return pd.DataFrame(
        {
            "neuron": network.names,
            "class": known.classes,
            "type": known.types,
            "position": known.position,
            "laplacian_eigenvector": x,
            "processing_depth": depth,
            "pagerank": Diffusion.on(network, tau).pagerank,
            "in_degree": graph.indegree(),
            "out_degree": graph.outdegree(),
            "betweenness": graph.betweenness(),
            "clustering": graph.as_undirected()
            .simplify()
            .transitivity_local_undirected(mode="zero"),
        }
    )


def make_up(partitions: Mapping[str, Partition], neurons: pd.DataFrame) -> pd.DataFrame:
    """Return each group's size, soma positions and share of each neuron type."""
    rows = []
    for name, partition in partitions.items():
        for label, group in neurons.groupby(partition.labels_of(neurons.neuron)):
            shares = {
                f"{kind}_percent": 100 * (group["type"] == kind).mean()
                for kind in sorted(set(neurons["type"]))
            }
            rows.append(
                {
                    "partition": name,
                    "group": label + 1,
                    "size": len(group),
                    "position_mean": group.position.mean(),
                    "position_sd": group.position.std(),
                    **shares,
                }
            )
    return pd.DataFrame(rows)
