"""Flow roles from role-based similarity (Eqs. 17 and 18)."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from wormsym._numerics.trees import maximum_spanning_tree
from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.flow.diffusion import Diffusion
from wormsym.flow.stability import scan_stability

LONGEST_PATH = 5000


@dataclass(frozen=True, eq=False)
class Roles:
    """`flow[a, b]` is the total weight from role a to role b."""

    similarity_graph: Network
    partition: Partition
    flow: Array


def role_similarity(network: Network, alpha: float) -> Array:
    """Return the cosine between neurons' counts of weighted in- and out-paths of every length."""
    adjacency = network.adjacency
    acyclic = connected_components(adjacency, connection="strong")[0] == len(network)
    # Without cycles the spectral radius is zero, and the paths end by themselves.
    radius = (
        adjacency.diagonal().max() if acyclic else np.abs(np.linalg.eigvals(network.dense())).max()
    )
    scaled = adjacency * (alpha / (radius or adjacency.max() or 1))
    features = []
    for step in (scaled.T.tocsr(), scaled):
        paths = np.ones(len(network))
        total = np.zeros(len(network))
        for _ in range(LONGEST_PATH):
            paths = step @ paths
            features.append(paths)
            total += paths**2
            if np.all(paths**2 <= 1e-16 * total):
                break
    profiles = np.column_stack(features)
    profiles /= np.linalg.norm(profiles, axis=1, keepdims=True).clip(min=1e-300)
    return (profiles @ profiles.T).round(13)


def relaxed_minimum_spanning_tree(distance: Array, gamma: float) -> Array:
    """Keep edge ij if mlink_ij + γ (d_i + d_j) ≥ distance_ij.

    mlink is the longest edge on the tree path from i to j, and d the distance to the nearest node.
    """
    order, parent = maximum_spanning_tree(-distance)
    mlink = np.zeros_like(distance)
    for k, node in enumerate(order[1:], 1):
        longest = np.maximum(mlink[parent[node], order[:k]], distance[node, parent[node]])
        mlink[node, order[:k]] = mlink[order[:k], node] = longest
    apart = distance + np.diag(np.full(len(distance), np.inf))
    nearest = apart.min(axis=1)
    return mlink + gamma * (nearest[:, None] + nearest) >= apart


def find_roles(
    network: Network, alpha: float, gamma: float, markov_time: float, runs: int, seed: int
) -> Roles:
    """Cluster the similarity graph, and number the roles by the share of their flow that they send."""
    graph = Network(
        network.names, relaxed_minimum_spanning_tree(1 - role_similarity(network, alpha), gamma)
    )
    roles = scan_stability(Diffusion.on(graph, tau=1), [markov_time], runs, seed).partition(0)
    members = np.eye(roles.count)[roles.labels]
    flow = members.T @ (network.adjacency @ members)
    outward = flow.sum(axis=1) / (flow.sum(axis=0) + flow.sum(axis=1)).clip(min=1e-300)
    order = np.argsort(-outward, kind="stable")
    names = [name for role in order for name in roles.groups()[role]]
    return Roles(graph, roles.restrict(names), flow[np.ix_(order, order)])
