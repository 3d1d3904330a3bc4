"""Fiber building blocks, their fiber numbers |n, ℓ⟩ and their circuits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components, shortest_path

from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.symmetry.base import base_graph

MOST_TERMS = 40
_BLOCK_COLUMNS = [
    "fiber",
    "neurons",
    "regulators",
    "block",
    "composite",
    "branching_ratio",
    "trails",
    "trail_bound_hit",
    "fibonacci_coefficient",
    "composition",
    "feedback_ratio",
    "feedback_trails",
]


@dataclass(frozen=True, eq=False)
class BuildingBlock:
    """The block of one fiber; `base` is the network's base on the fibers that the block touches.

    trails: ℓ, or the bound if `bounded`.
    layers: the circuit, as fiber numbers (from 0) by their distance upstream of this fiber.
    """

    fiber: tuple[str, ...]
    neurons: tuple[str, ...]
    regulators: tuple[str, ...]
    composite: bool
    base: Network
    branching_ratio: float
    trails: int
    bounded: bool
    layers: tuple[tuple[int, ...], ...]

    @property
    def numbers(self) -> str:
        return f"|{round(self.branching_ratio, 3):zg}, {'≥' * self.bounded}{self.trails}⟩"

    def feedback_numbers(self, root: str, bound: int) -> tuple[float, int]:
        """Return n and ℓ as Fig. 9 has them: without the inputs of regulators that the fiber never reaches."""
        start = self.base.index([root])[0]
        reached = np.isfinite(shortest_path(self.base.adjacency, unweighted=True, indices=start))
        base = Network(self.base.names, self.base.dense() * reached)
        return branching_ratio(base, root), count_trails(base, root, bound)[0]

    @property
    def fibonacci_coefficient(self) -> int | None:
        """Return the m of a Fibonacci base, a_i = a_(i-1) + m a_(i-2), with the same ratio."""
        m = self.branching_ratio * (self.branching_ratio - 1)
        return round(m) if m > 0.5 and abs(m - round(m)) < 1e-6 else None


def fibonacci_base(coefficient: int) -> Network:
    """Return the two-node base of Fig. 10 whose layers grow as a_i = a_(i-1) + m a_(i-2)."""
    factor = max(k for k in range(1, math.isqrt(coefficient) + 1) if coefficient % k == 0)
    return Network(("a", "b"), np.array([[1, factor], [coefficient // factor, 0]]))


def branching_ratio(base: Network, root: str) -> float:
    """Return the limit of a_(i+1)/a_i: the spectral radius of what lies upstream of the root."""
    upstream = np.isfinite(
        shortest_path(base.adjacency.T, unweighted=True, indices=base.index([root])[0])
    )
    matrix = base.dense()[np.ix_(upstream, upstream)]
    # One strong component at a time: equal radii in a chain would cost half the digits.
    component = connected_components(matrix, connection="strong")[1]
    parts = (matrix[np.ix_(component == k, component == k)] for k in np.unique(component))
    return round(max(float(np.abs(np.linalg.eigvals(part)).max()) for part in parts), 10)


def count_trails(base: Network, root: str, bound: int) -> tuple[int, bool]:
    """Count the walks into the root that repeat no edge, up to a bound; say if it was passed.

    As in the paper's example, a trail uses no loop and no multiplicity, and never leaves the root.
    """
    (end,) = base.index([root]).tolist()
    inputs = [
        [i for i in np.flatnonzero(column).tolist() if i not in (j, end)]
        for j, column in enumerate(base.dense().T)
    ]
    trail = [(end, iter(inputs[end]))]
    used = set()
    count = 0
    while trail:
        node, sources = trail[-1]
        source = next((i for i in sources if (i, node) not in used), None)
        if source is None:
            trail.pop()
            used.discard((node, trail[-1][0] if trail else -1))
        elif count == bound:
            return count, True
        else:
            count += 1
            used.add((source, node))
            trail.append((source, iter(inputs[source])))
    return count, False


def _block_members(edges: Array, steps: Array, hops: Array, fiber: Array) -> tuple[Array, bool]:
    """Apply the four rules. Where shortest loops or paths tie, all are taken, to keep symmetry."""
    members = fiber | edges[:, fiber].any(axis=1)
    loops = steps[fiber] + steps[:, fiber].T
    loops[loops == 0] = np.inf
    if np.isfinite(loops.min()):
        members |= (loops == loops.min()).any(axis=0)
    inside = np.flatnonzero(members)
    count, piece = connected_components(edges[np.ix_(inside, inside)], directed=False)
    reach = np.array([hops[inside[piece == k]].min(axis=0) for k in range(count)])
    for k in range(count - 1):
        lengths = reach[k] + reach[k + 1 :]
        members |= (np.isfinite(lengths) & (lengths == lengths.min(axis=1, keepdims=True))).any(
            axis=0
        )
    return members, count > 1


def building_blocks(network: Network, coloring: Partition, trail_bound: int) -> list[BuildingBlock]:
    """Return the block of each fiber, in the coloring's order."""
    edges = network.dense() > 0
    base = base_graph(network, coloring)
    labels = coloring.labels_of(network.names)
    steps, hops = (
        shortest_path(network.adjacency, unweighted=True, directed=way) for way in (True, False)
    )
    upstream = shortest_path(base.adjacency.T, unweighted=True)
    names = np.array(network.names, object)
    blocks = []
    for label, root in enumerate(base.names):
        fiber = labels == label
        distance = upstream[label]
        members, composite = _block_members(edges, steps, hops, fiber)
        own_base = base.subnetwork([base.names[k] for k in np.unique(labels[members])])
        layers = (
            tuple(np.flatnonzero(distance == d).tolist())
            for d in np.unique(distance[np.isfinite(distance)])
        )
        blocks.append(
            BuildingBlock(
                tuple(names[fiber]),
                tuple(names[members]),
                tuple(names[edges[:, fiber].any(axis=1)]),
                composite,
                own_base,
                branching_ratio(own_base, root),
                *count_trails(own_base, root, trail_bound),
                tuple(layers),
            )
        )
    return blocks


def composition(block: BuildingBlock, blocks: Sequence[BuildingBlock]) -> str:
    """Write a circuit as Eq. 9 does, from its farthest layer to its own fiber."""
    layers = []
    terms = 0
    for layer in block.layers:
        terms += len(layer)
        if terms > MOST_TERMS:
            layers.append("…")
            break
        layers.append(" + ".join(blocks[k].numbers for k in layer))
    return " ⊕ ".join(reversed(layers))


def _block_rows(
    coloring: Partition, blocks: Sequence[BuildingBlock]
) -> Iterator[tuple[object, ...]]:
    """Yield the values of `_BLOCK_COLUMNS` for each block."""
    for number, (block, group) in enumerate(zip(blocks, coloring.groups(), strict=False), 1):
        yield (
            number,
            " ".join(block.fiber),
            " ".join(block.regulators),
            " ".join(block.neurons),
            block.composite,
            block.branching_ratio,
            block.trails,
            block.bounded,
            block.fibonacci_coefficient,
            composition(block, blocks),
            *block.feedback_numbers(group[0], block.trails),
        )
