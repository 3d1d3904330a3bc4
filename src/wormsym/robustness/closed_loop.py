"""Simulate the raw and the repaired circuit, and compare their synchrony with the recordings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist, squareform

from wormsym._support.arrays import Array, stream
from wormsym.core.circuit import Circuit
from wormsym.core.information import adjusted_rand_index
from wormsym.core.network import Connectome
from wormsym.core.partition import Partition
from wormsym.dynamics.locomotion.sweeps import Protocol, WeakDrive
from wormsym.dynamics.neuron.integrate import simulate
from wormsym.dynamics.neuron.model import Model, Parameters
from wormsym.dynamics.neuron.stimulus import Drive, random_walk
from wormsym.repair.selection import BestRepair
from wormsym.synchrony.consensus import cut, ward_linkage
from wormsym.synchrony.measures import level_of_synchronicity

SHUFFLES = 999


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    """`los[k]` and the RMS `distance_mv[k]` belong to row k of `table`, with the neurons in the order of `clusters`."""

    table: pd.DataFrame
    clusters: Partition
    los: Array
    distance_mv: Array | None = None


def separation(distance: Array, clusters: Partition, rng: np.random.Generator) -> dict[str, float]:
    """`separation` is one minus the mean distance within clusters over that between them.

    It is 1 for fibers and about 0 for unrelated clusters; its p shuffles the neurons. The LoS cannot
    serve, because it is zero for any two voltages that are a few widths apart.
    """
    i, j = np.triu_indices(len(distance), 1)
    apart = distance[i, j]
    labels = clusters.labels
    same = labels[i] == labels[j]
    if same.all() or not same.any() or not apart.any():
        return dict.fromkeys(["within_mv", "between_mv", "separation", "p_value"], np.nan)
    shuffled = (rng.permutation(labels) for _ in range(SHUFFLES))
    as_close = sum(
        apart[shuffle[i] == shuffle[j]].sum() <= apart[same].sum() + 1e-9 for shuffle in shuffled
    )
    within = apart[same].mean()
    between = apart[~same].mean()
    return {
        "within_mv": within,
        "between_mv": between,
        "separation": 1 - within / between if between else -np.inf,
        "p_value": (as_close + 1) / (SHUFFLES + 1),
    }


def compare_with_clusters(los: Array, clusters: Partition) -> dict[str, float]:
    """`auc` is the chance that a pair within a cluster is more synchronous than a pair between."""
    upper = np.triu(np.ones_like(los, bool), 1)
    within = los[upper & clusters.together()]
    between = np.sort(los[upper & ~clusters.together()])
    if not (len(within) and len(between)):
        return dict.fromkeys(["los_within", "los_between", "auc", "adjusted_rand_index"], np.nan)
    beaten = np.searchsorted(between, within, "left") + np.searchsorted(between, within, "right")
    return {
        "los_within": within.mean(),
        "los_between": between.mean(),
        "auc": beaten.mean() / (2 * len(between)),
        "adjusted_rand_index": adjusted_rand_index(
            cut(clusters.names, ward_linkage(los), clusters.count), clusters
        ),
    }


def close_loop(
    circuit: Circuit,
    best: BestRepair,
    parameters: Parameters,
    protocol: Protocol,
    weak: WeakDrive,
    seed: int,
) -> ClosedLoop:
    """Use binary, excitatory type II synapses; fixed class k gets the weak drive at k Hz."""
    clusters = best.candidate.clusters
    rng = stream(seed, "closed loop")
    drives = [
        Drive(
            circuit.nodes(group.name, best.candidate.connectome),
            weak.constant_pa,
            weak.amplitude_pa,
            k,
            walk_pa=random_walk(protocol.duration_s, weak.walk_pa, rng),
        )
        for k, group in enumerate(circuit.fixed, 1)
    ]
    rows = []
    matrices = []
    distances = []
    for name, network in (("raw", best.raw), ("repaired", best.repaired)):
        model = Model(Connectome.of_chemical(network.binary()), parameters=parameters)
        start = protocol.duration_s - protocol.window_s
        run = simulate(
            model,
            model.state(parameters.rest_mv),
            protocol.duration_s,
            drives,
            keep_from_s=start,
            step_s=protocol.step_s,
        )
        voltage = run.voltage_mv[:, network.index(clusters.names)]
        matrices.append(level_of_synchronicity(voltage, [protocol.sigma_mv])[0].round(9))
        distances.append(squareform(pdist(voltage.T) / np.sqrt(len(voltage))).round(9))
        ranked = compare_with_clusters(1 - distances[-1] / (distances[-1].max() or 1), clusters)
        rows.append(
            {
                "circuit": name,
                "traces": "simulated",
                **compare_with_clusters(matrices[-1], clusters),
                **{key: ranked[key] for key in ("auc", "adjusted_rand_index")},
                **separation(distances[-1], clusters, stream(seed, "separation")),
            }
        )
    return ClosedLoop(pd.DataFrame(rows), clusters, np.array(matrices), np.array(distances))
