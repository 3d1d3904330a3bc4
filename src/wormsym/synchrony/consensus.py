"""The consensus of many partitions, its Ward dendrogram and its cuts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from wormsym._support.arrays import Array
from wormsym.core.partition import Partition

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Consensus:
    """`matrix` is the share of partitions that join each pair; `linkage` is SciPy's."""

    names: tuple[str, ...]
    matrix: Array
    linkage: Array
    cuts: tuple[Partition, ...]

    def leaf_order(self) -> Array:
        return hierarchy.leaves_list(self.linkage)

    def partitions(self) -> dict[str, Partition]:
        return {f"consensus-{cut.count}": cut for cut in self.cuts}

    def cutoff(self, clusters: int) -> float:
        """Return the middle of the range of heights that gives this many clusters."""
        heights = np.concatenate([[0.0], self.linkage[:, 2], self.linkage[-1:, 2]])
        return float(heights[len(self.names) - clusters :][:2].mean())

    def cut(self, clusters: int) -> Partition:
        """Return at most this many clusters; branches of equal height are never split."""
        return cut(self.names, self.linkage, clusters)

    def __repr__(self) -> str:
        counts = ", ".join(str(cut.count) for cut in self.cuts)
        return f"Consensus of {len(self.names):,} neurons, cut into {counts} clusters"

    def to_frame(self) -> "DataFrame":
        """Return a row a neuron and a column a cut."""
        from pandas import DataFrame

        columns = {name: cut.labels + 1 for name, cut in self.partitions().items()}
        return DataFrame({"neuron": list(self.names), **columns})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the matrix in the order of the tree's leaves."""
        from wormsym.figures.single import draw_matrix

        order = self.leaf_order()
        names = [self.names[k] for k in order]
        matrix = self.matrix[order][:, order]
        return draw_matrix(ax, matrix, names, "Share of clusterings", cmap="Greys")


def ward_linkage(similarity: Array) -> Array:
    distances = squareform((1 - similarity).clip(min=0), checks=False)
    return hierarchy.linkage(distances, method="ward", optimal_ordering=True)


def cut(names: Sequence[str], linkage: Array, clusters: int) -> Partition:
    """Cut into at most this many clusters; branches that tie in height are never split."""
    return Partition(tuple(names), hierarchy.fcluster(linkage, clusters, criterion="maxclust"))


def counts_for(cluster_counts: Iterable[int] | str, neurons: int) -> list[int]:
    """Resolve `auto`: the paper's 2 to 12, then 16, 24, 32, 48, ... up to its 12 in 21 neurons."""
    if not isinstance(cluster_counts, str):
        return sorted(set(cluster_counts))
    larger = sorted(base << power for base in (16, 24) for power in range(4))
    return [
        k for k in (*range(2, 13), *larger) if 21 * k <= 12 * neurons or k <= min(3, neurons - 1)
    ]


def build_consensus(
    partitions: Iterable[Partition], cluster_counts: Iterable[int] | str
) -> Consensus:
    """Average the co-occurrence matrices X, and cut the Ward tree of 1 - X.

    A count that no height gives is left out.
    """
    partitions = list(partitions)
    names = partitions[0].names
    matrix = np.mean([partition.restrict(names).together() for partition in partitions], axis=0)
    linkage = ward_linkage(matrix)
    cuts = {count: cut(names, linkage, count) for count in counts_for(cluster_counts, len(names))}
    exact = tuple(partition for count, partition in cuts.items() if partition.count == count)
    return Consensus(names, matrix, linkage, exact)
