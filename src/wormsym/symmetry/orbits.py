"""Automorphisms: orbits, the group's order and its factors of disjoint support."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal

import igraph
import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.symmetry.coloring import as_layers, exact_weights


@dataclass(frozen=True)
class Factor:
    """A normal subgroup that moves only these neurons."""

    neurons: tuple[str, ...]
    orbits: int
    order: int

    @property
    def name(self) -> str:
        """`S5` if it permutes each of its orbits of five in every way, all in step."""
        size = len(self.neurons) // self.orbits
        full = size * self.orbits == len(self.neurons) and self.order == math.factorial(size)
        return (
            f"S{size}"
            if full and (self.orbits == 1 or size == 2)
            else f"order {Decimal(self.order)}"
        )


@contextmanager
def _any_number_of_digits() -> Iterator[None]:
    """igraph passes a group's order as text, and Python reads only 4,300 digits unless told to."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def _linked(n: int, pairs: Iterable[tuple[Array, Array]]) -> Array:
    """Label the connected components of the graph with these arrays of ends."""
    first, second = np.concatenate([np.zeros((2, 0), int), *map(np.array, pairs)], axis=1)
    graph = igraph.Graph(n)
    graph.add_edges(zip(map(int, first), map(int, second), strict=True))
    return np.array(graph.connected_components().membership, np.int64)


class Automorphisms:
    """The permutations that keep every edge, with its weight and type, and the colors `within`."""

    def __init__(
        self, network: Network | Sequence[Network], within: Partition | None = None
    ) -> None:
        layers = as_layers(network)
        self.names = layers[0].names
        n = len(layers[0])
        parts = [layer.adjacency.tocoo() for layer in layers]
        keys = [part.row.astype(np.int64) * n + part.col for part in parts]
        edges = np.unique(np.concatenate(keys))
        weights = np.zeros((len(edges), len(parts)), np.int64)
        for k, (key, part) in enumerate(zip(keys, parts, strict=True)):
            weights[np.searchsorted(edges, key), k] = exact_weights(part.data)
        kind = np.unique(weights, axis=0, return_inverse=True)[1].ravel()
        source, target = np.divmod(edges, n)
        # BLISS colors only vertices, so all but the commonest kind of edge get one in the middle.
        plain = (kind == np.bincount(kind, minlength=1).argmax()) & (source != target)
        middle = n + np.arange((~plain).sum())
        ends = [(source[plain], target[plain]), (source[~plain], middle), (middle, target[~plain])]
        self._graph = igraph.Graph(n + len(middle), directed=True)
        # As Python lists, all the edges of a large network would take more memory than the graph.
        pairs = np.concatenate(ends, axis=1)
        self._graph.add_edges(zip(map(int, pairs[0]), map(int, pairs[1]), strict=True))
        start_labels = within.labels_of(self.names) if within else np.zeros(n, int)
        self._colors = np.concatenate(
            [start_labels, start_labels.max(initial=0) + 1 + kind[~plain]]
        )
        self._moves = []
        with _any_number_of_digits():
            generators = self._graph.automorphism_group(color=self._colors.tolist())
        for generator in generators:
            image = np.array(generator[:n])
            moved = np.flatnonzero(image != np.arange(n))
            self._moves.append((moved, image[moved]))

    def orbits(self) -> Partition:
        return Partition(self.names, _linked(len(self.names), self._moves))

    def order(self, fixed: Array | None = None) -> int:
        """Count the automorphisms, or those that leave the masked neurons in place."""
        colors = self._colors.copy()
        if fixed is not None:
            colors[np.flatnonzero(fixed)] = colors.max() + 1 + np.arange(fixed.sum())
        with _any_number_of_digits():
            return int(self._graph.count_automorphisms(color=colors.tolist()))

    def factors(self) -> list[Factor]:
        """Return the finest factorisation into subgroups of disjoint support.

        Generators with disjoint supports split the group, but one generator may span two factors.
        So orbits are added one at a time, and a set of them stays apart only while the order of
        the group's action is the product of the two parts'.
        """
        orbit = self.orbits().labels
        total = self.order()
        tied = _linked(
            len(orbit), [*self._moves, *((moved[1:], moved[:-1]) for moved, _ in self._moves)]
        )

        def acting_on(orbits: list[int]) -> int:
            return total // self.order(np.isin(orbit, orbits))

        factors = []
        for component in np.flatnonzero(np.bincount(tied) > 1):
            blocks: list[list[int]] = []
            for new in np.unique(orbit[tied == component]).tolist():
                seen = [new, *(k for block in blocks for k in block)]
                whole = acting_on(seen) if blocks else 0
                blocks = [
                    b
                    for b in blocks
                    if whole == acting_on(b) * acting_on([k for k in seen if k not in b])
                ]
                blocks.append([k for k in seen if not any(k in block for block in blocks)])
            for block in blocks:
                members = tuple(self.names[k] for k in np.flatnonzero(np.isin(orbit, block)))
                factors.append(Factor(members, len(block), acting_on(block)))
        return factors
