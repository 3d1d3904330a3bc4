"""The whole way from mean synchrony to a consensus, for callers that repeat it."""

from collections.abc import Sequence
from dataclasses import dataclass

from wormsym.core.parameters import ClusteringSettings, ConsensusSettings
from wormsym.synchrony.clusters import cluster
from wormsym.synchrony.consensus import Consensus, build_consensus
from wormsym.synchrony.matrices import MeanSynchrony
from wormsym.synchrony.percolation import percolate


@dataclass(frozen=True)
class ClusterSettings:
    methods: Sequence[str] = ClusteringSettings.methods
    louvain_runs: int = ClusteringSettings.louvain_runs
    cluster_counts: Sequence[int] | str = ConsensusSettings.cluster_counts


def find_consensus(mean: MeanSynchrony, settings: ClusterSettings, seed: int) -> Consensus:
    clusterings = cluster(percolate(mean), settings.methods, settings.louvain_runs, seed)
    return build_consensus(clusterings.partitions().values(), settings.cluster_counts)
