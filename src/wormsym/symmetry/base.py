"""The base of a fibration, its lifting property and input trees."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wormsym._support.errors import InputError, listing
from wormsym.core.network import Network
from wormsym.core.partition import Partition


@dataclass(frozen=True, eq=False)
class InputTree:
    """All walks that end in a neuron: each branch is an edge's weight and its source's tree."""

    neuron: str
    branches: tuple[tuple[float, "InputTree"], ...]


def _inputs_by_fiber(network: Network, coloring: Partition) -> sparse.csr_array:
    """Return the weight from each fiber (rows) to each neuron (columns)."""
    n = len(network)
    members = (np.ones(n), (coloring.labels_of(network.names), np.arange(n)))
    return sparse.csr_array(members, shape=(coloring.count, n)) @ network.adjacency


def _unlifted(network: Network, coloring: Partition, base: Network) -> list[str]:
    """Return the neurons whose inputs are not those of their fiber's node in the base."""
    lifted = base.adjacency[:, coloring.labels_of(network.names)]
    difference = abs(_inputs_by_fiber(network, coloring) - lifted)
    is_large = difference > 1e-9 * max(network.adjacency.max(), lifted.max())
    return [network.names[k] for k in np.unique(is_large.nonzero()[1])]


def has_lifting_property(network: Network, coloring: Partition, base: Network) -> bool:
    """Tell whether each base edge into a fiber lifts exactly once to each of its neurons."""
    return not _unlifted(network, coloring, base)


def base_graph(network: Network, coloring: Partition) -> Network:
    """Collapse each fiber to one node, which takes the name of its first neuron.

    The weight from R to T is what one neuron of T receives from all of R.
    """
    first = tuple(group[0] for group in coloring.groups())
    base = Network(first, _inputs_by_fiber(network, coloring)[:, network.index(first)])
    if odd := _unlifted(network, coloring, base):
        raise InputError(
            f"the coloring is not balanced, so the network has no base for it: the inputs of {listing(odd)} "
            "differ from those of the first neuron of their color"
        )
    return base


def input_tree(network: Network, neuron: str, depth: int) -> InputTree:
    """Return the input tree down to `depth`. Equal subtrees are shared, so it stays small."""
    (root,) = network.index([neuron])
    inputs: list[list[tuple[float, str]]] = [[] for _ in network.names]
    place = {name: k for k, name in enumerate(network.names)}
    for source, target, weight in network.edges():
        inputs[place[target]].append((weight, source))
    trees = [InputTree(name, ()) for name in network.names]
    for _ in range(depth):
        trees = [
            InputTree(name, tuple((weight, trees[place[source]]) for weight, source in edges))
            for name, edges in zip(network.names, inputs, strict=True)
        ]
    return trees[root]


def layer_sizes(network: Network, neuron: str, depth: int) -> Sequence[float]:
    """Return the sequence a_i: the nodes in each layer of the input tree, from the root."""
    walks = np.zeros(len(network))
    walks[network.index([neuron])] = 1
    sizes = [1.0]
    for _ in range(depth):
        walks = network.adjacency @ walks
        sizes.append(float(walks.sum()))
    return sizes
