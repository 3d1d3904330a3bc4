"""Each neuron's place in the layout and its centralities; the make-up of groups."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array
from wormsym._support.names import Roster
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.flow.diffusion import Diffusion

MOST_EXACT_PAIRS = 50_000


def layout(network: Network) -> tuple[Array, Array]:
    """Return the normalised Laplacian's second eigenvector and the processing depth.

    Both follow Varshney et al. 2011. The depth z minimises Σ W_ij (z_i - z_j - sgn(A_ij - A_ji))².
    """
    adjacency = network.dense()
    weights = (adjacency + adjacency.T) / 2
    degree = weights.sum(axis=1)
    laplacian = np.diag(degree) - weights
    scale = 1 / np.sqrt(np.where(degree > 0, degree, 1))
    values, vectors = np.linalg.eigh(scale[:, None] * laplacian * scale)
    x = scale * vectors[:, np.argmax(values > 1e-9)]
    pull = (weights * np.sign(adjacency - adjacency.T)).sum(axis=1)
    return x * np.sign(x[np.abs(x).argmax()]), np.linalg.pinv(laplacian, hermitian=True) @ pull


def describe_neurons(network: Network, neurons: NeuronTable, tau: float) -> pd.DataFrame:
    import igraph

    graph = igraph.Graph(len(network), np.argwhere(network.dense()).tolist(), directed=True)
    known = neurons.of(network.names)
    x, depth = layout(network)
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


def overlaps(partitions: Mapping[str, Partition], roles: Partition) -> pd.DataFrame:
    """Count the neurons that each community shares with the next partition's (Fig. 2) and with each role (Fig. S5)."""
    groups = {**partitions, "roles": roles}
    names = list(partitions)
    rows = [
        (first, a + 1, second, b + 1, count)
        for first, second in [*pairwise(names), *((name, "roles") for name in names)]
        for (a, b), count in sorted(
            Counter(
                zip(
                    *(
                        groups[grouping].labels_of(roles.names).tolist()
                        for grouping in (first, second)
                    ),
                    strict=True,
                )
            ).items()
        )
    ]
    return pd.DataFrame(rows, columns=["partition", "group", "other", "other_group", "neurons"])


def _among(neurons: pd.DataFrame, labels: Sequence[str], key: str) -> Array:
    roster = Roster(neurons.neuron, neurons["class"].tolist(), whole_classes=True)
    return neurons.neuron.isin(roster.present(labels, f"the network, but in {key}")).to_numpy()


def pagerank_test(neurons: pd.DataFrame, labels: Sequence[str]) -> pd.DataFrame:
    """Test whether these neurons or classes have a higher PageRank, by the exact rank-sum test."""
    from scipy.stats import mannwhitneyu

    chosen = _among(neurons, labels, "flow.pagerank_test")
    ranks = neurons.pagerank[chosen]
    rest = neurons.pagerank[~chosen]
    method = "exact" if len(ranks) * len(rest) < MOST_EXACT_PAIRS else "asymptotic"
    p = (
        mannwhitneyu(ranks, rest, alternative="greater", method=method).pvalue
        if len(ranks) and len(rest)
        else np.nan
    )
    return pd.DataFrame(
        [(" ".join(labels), len(ranks), ranks.median(), rest.median(), method, p)],
        columns=["group", "neurons", "median", "median_of_others", "method", "p_value"],
    )


def role_links(
    network: Network, neurons: pd.DataFrame, roles: Partition, labels: Sequence[str]
) -> pd.DataFrame:
    """Count each role's edges to these neurons, beside the number expected if it chose targets at random.

    `expected` keeps the role's out-degrees; `expected_by_degree` keeps the targets' in-degrees too.
    """
    edges = network.dense() > 0
    targets = _among(neurons, labels, "flow.command_neurons")
    rows = []
    for role in range(roles.count):
        role_edges = edges[roles.labels_of(network.names) == role]
        shares = targets.mean(), edges[:, targets].sum() / edges.sum()
        rows.append(
            (
                role + 1,
                len(role_edges),
                role_edges[:, targets].sum(),
                *(role_edges.sum() * share for share in shares),
            )
        )
    return pd.DataFrame(
        rows, columns=["role", "neurons", "edges", "expected", "expected_by_degree"]
    )
