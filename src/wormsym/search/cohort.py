"""The search on one cohort's circuit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym.core.circuit import WITH_SOURCES, NeuronTable
from wormsym.core.partition import Partition
from wormsym.inference.anatomy import Anatomy
from wormsym.inference.baselines import ward_cuts
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Candidate
from wormsym.search.curves import THOROUGH, Effort, edit_curve
from wormsym.search.frontier import Landscape, frontier_table, held_out
from wormsym.synchrony.analysis import ClusterSettings
from wormsym.synchrony.matrices import AnimalSynchrony


@dataclass(frozen=True, eq=False)
class Search:
    """`pairs` tells how often two neurons share a color among the near-best colorings."""

    metric: str
    curve: pd.DataFrame
    frontier: pd.DataFrame
    held_out: pd.DataFrame
    pairs: pd.DataFrame
    clusters: Partition


def search_cohort(
    setup: RepairSetup,
    chosen: Candidate,
    animals: AnimalSynchrony,
    neurons: NeuronTable,
    settings: ClusterSettings,
    constraint: str,
    metric: str,
    colors: Sequence[int],
    folds: int,
    effort: Effort,
) -> Search:
    """Count edits at unit costs on the chosen connectome, with as many clusters as the chosen cut."""
    connectome = chosen.connectome.replace(WITH_SOURCES, "uncollapsed")
    level = "balanced" if constraint == "balanced" else "distinct"
    rules = setup.rules(connectome, constraint=level, solver="auto", merged=frozenset())
    metric = metric if metric in animals.metrics else animals.metrics[0]
    clusters = chosen.clusters
    landscape = Landscape(setup.circuit, connectome, clusters.names, rules, metric, effort)
    known = neurons.of(clusters.names)
    fixed = landscape.fixed if landscape.fixed.names else None
    anatomy = Anatomy.of(known)
    position = None
    if anatomy.has_positions:
        apart = np.nan_to_num(anatomy.distance, nan=np.nanmax(anatomy.distance))
        position = Partition(clusters.names, ward_cuts(apart, [clusters.count])[0])
    marks = {"consensus": clusters, "position": position, "class": known.by_class()}
    best = effort.search(
        landscape.network,
        clusters.count,
        rules,
        fixed,
        slack=effort.slack,
        effort=THOROUGH * effort.effort,
    )
    pairs = best.pair_shares()
    return Search(
        metric,
        edit_curve(landscape.network, colors, rules, effort, fixed),
        frontier_table(
            landscape,
            animals.mean(),
            {name: mark for name, mark in marks.items() if mark and mark.count < len(mark.names)}
            or {"consensus": clusters},
        ),
        held_out(landscape, animals, settings, clusters.count, folds, position),
        pairs[pairs["first"].isin(clusters.names) & pairs.second.isin(clusters.names)],
        clusters,
    )
