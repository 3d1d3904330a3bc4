"""One partition for each functional network and clustering method."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wormsym._numerics.louvain import louvain
from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array, stream
from wormsym.core.partition import Partition
from wormsym.synchrony.cliques import CliqueLimitError, clique_labels
from wormsym.synchrony.percolation import FunctionalNetworks


@dataclass(frozen=True, eq=False)
class Clusterings:
    """Row k of `labels` is the partition that `methods[k]` finds with `metrics[k]`."""

    names: tuple[str, ...]
    methods: tuple[str, ...]
    metrics: tuple[str, ...]
    labels: Array
    modularity: Array
    note: str = ""

    def partitions(self) -> dict[str, Partition]:
        rows = zip(self.methods, self.metrics, self.labels, strict=True)
        return {f"{method}-{metric}": Partition(self.names, row) for method, metric, row in rows}


def modularity_matrix(weights: Array) -> Array:
    """Return (A - k kᵀ / 2m) / 2m (Eq. 5). Missing and negative weights count as no edge."""
    adjacency = np.nan_to_num(weights).clip(min=0)
    strength = adjacency.sum(axis=1)
    total = adjacency.sum() or 1.0
    return (adjacency - np.outer(strength, strength) / total) / total


def cluster(
    networks: FunctionalNetworks, methods: Sequence[str], louvain_runs: int, seed: int
) -> Clusterings:
    """Apply `clique` synchronization and the best of many `louvain` runs to every network.

    If a clique search passes its limit, Louvain serves alone for all networks, and `note` says so.
    """

    def apply(method: str, k: int) -> tuple[str, str, Array, float]:
        metric = networks.metrics[k]
        quality = modularity_matrix(networks.weights[k])
        if method == "clique":
            labels = clique_labels(networks.weights[k])
        else:
            labels = louvain(quality, louvain_runs, stream(seed, "louvain", metric)).labels
        partition = Partition(networks.names, labels)
        return method, metric, partition.labels, quality[partition.together()].sum()

    rows = []
    note = ""
    for method in methods:
        try:
            rows += spread(partial(apply, method), range(len(networks.metrics)))
        except CliqueLimitError:
            if "louvain" not in methods:
                raise
            note = "The clique search passed its limit, so the clusters are Louvain's alone."
            logging.getLogger(__name__).warning(note)
    used, metrics, partitions, modularity = zip(*rows, strict=True)
    return Clusterings(
        networks.names, used, metrics, np.array(partitions), np.array(modularity), note
    )
