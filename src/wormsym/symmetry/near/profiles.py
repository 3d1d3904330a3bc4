"""A neuron's profile over groups, and the imbalance that near fibers minimise.

The profile has the square root of the neuron's total weight from each group, so that the noise of
a count is the same at any size. It is then divided by the root of its own length, so that a hub
does not outweigh all others. The imbalance is Σ |profile - its group's mean|² / Σ |profile|².
It is 0 exactly where the groups are fibers.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wormsym._numerics.threads import pieces, spread
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.core.network import Network

DIRECTIONS = ("inputs", "outputs", "both")
BLOCK_ROWS = 4096
HASH_ROUNDS = 6


def membership(labels: Array) -> sparse.csr_array:
    size = len(labels)
    return sparse.csr_array(
        (np.ones(size, np.float32), labels, np.arange(size + 1)), (size, labels.max() + 1)
    )


def squared_lengths(rows: sparse.csr_array | Array) -> Array:
    return np.asarray((rows * rows).sum(axis=1))


def group_means(rows: sparse.csr_array | Array, labels: Array) -> Array:
    totals = membership(labels).T @ rows
    totals = totals.toarray() if sparse.issparse(totals) else totals
    return totals / np.bincount(labels).clip(min=1)[:, None].astype(np.float32)


def imbalance(profiles: sparse.csr_array, labels: Array) -> float:
    profiles = profiles.astype(float)
    total = squared_lengths(profiles).sum()
    kept = np.bincount(labels) @ squared_lengths(group_means(profiles, labels))
    return float(max(0, round(1 - kept / total, 12))) if total else 0.0


def nearest_other(
    rows: sparse.csr_array | Array, means: Array, excluded: Array | None = None
) -> tuple[Array, Array, Array]:
    """Return each row's nearest mean but the excluded one, and its squared distances to both."""
    columns = np.ascontiguousarray(-2 * means.T)
    offsets = squared_lengths(means)

    def block(piece: slice) -> tuple[Array, Array, Array]:
        distances = rows[piece] @ columns + offsets
        lengths = squared_lengths(rows[piece])
        index = np.arange(len(distances))
        to_excluded = np.full(len(distances), np.nan)
        if excluded is not None:
            to_excluded = distances[index, excluded[piece]] + lengths
            distances[index, excluded[piece]] = np.inf
        nearest = distances.argmin(axis=1)
        return nearest, distances[index, nearest] + lengths, to_excluded

    blocks = spread(block, pieces(rows.shape[0], BLOCK_ROWS))
    nearest, to_nearest, to_excluded = map(np.concatenate, zip(*blocks, strict=True))
    return nearest, to_nearest, to_excluded


def _mixed(values: Array) -> Array:
    """Scatter 64-bit integers, as the generator SplitMix64 does."""
    values = (values ^ (values >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> 27)) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> 31)


@dataclass(frozen=True, eq=False)
class Ties:
    """`layers[kind][neuron, partner]` for each kind of tie that counts: inputs, outputs, gap junctions."""

    layers: tuple[sparse.csr_array, ...]

    @classmethod
    def of(cls, network: Network, by: str, gap_junctions: bool) -> "Ties":
        if by not in DIRECTIONS:
            raise InputError(f"near fibers go by inputs, outputs or both, not by {by!r}")
        wiring = network.connectome()
        layers = []
        if by != "outputs":
            layers.append(wiring.chemical.adjacency.T.tocsr())
        if by != "inputs":
            layers.append(wiring.chemical.adjacency)
        if gap_junctions and wiring.gap.edge_count:
            layers.append(wiring.gap.adjacency)
        return cls(tuple(layers))

    def __len__(self) -> int:
        return int(self.layers[0].shape[0])

    def profiles(self, labels: Array) -> sparse.csr_array:
        groups = membership(labels)

        def profile(layer: sparse.csr_array) -> sparse.csr_array:
            roots = layer @ groups
            lengths = np.sqrt(roots.sum(axis=1))
            scales = np.repeat(np.sqrt(lengths), np.diff(roots.indptr))
            values = (np.sqrt(roots.data) / scales).astype(np.float32)
            return sparse.csr_array((values, roots.indices, roots.indptr), roots.shape)

        return sparse.hstack(spread(profile, self.layers), format="csr")

    def signatures(self) -> Array:
        """Return a number for each neuron that depends on its place in the wiring alone."""
        signatures = np.zeros(len(self), np.uint64)
        for _ in range(HASH_ROUNDS):
            partners = _mixed(signatures + 1)
            for layer in self.layers:
                terms = _mixed(partners[layer.indices] + layer.data.view(np.uint64))
                sums = np.concatenate([np.zeros(1, np.uint64), np.cumsum(terms)])
                signatures = _mixed(signatures + np.diff(sums[layer.indptr]))
        return signatures

    def reordered(self, order: Array) -> "Ties":
        layers = tuple(layer[order][:, order] for layer in self.layers)
        for layer in layers:
            layer.sort_indices()
        return Ties(layers)
