"""The consensus of many partitions, its Ward dendrogram and its cuts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from wormsym.arrays import Array
from wormsym.partition import Partition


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
