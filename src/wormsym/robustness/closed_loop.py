"""Simulate the raw and the repaired circuit, and compare their synchrony with the recordings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym.arrays import Array, stream
from wormsym.circuit import Circuit
from wormsym.dynamics.integrate import simulate
from wormsym.dynamics.model import Model, Parameters
from wormsym.dynamics.stimulus import Drive, random_walk
from wormsym.dynamics.sweeps import Protocol, WeakDrive
from wormsym.information import adjusted_rand_index
from wormsym.network import Connectome
from wormsym.partition import Partition
from wormsym.repair.selection import BestRepair
from wormsym.synchrony.consensus import cut, ward_linkage
from wormsym.synchrony.measures import level_of_synchronicity


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    """`los[k]` belongs to row k of `table`, with the neurons in the order of `clusters`."""

    table: pd.DataFrame
    clusters: Partition
    los: Array


def compare_with_clusters(los: Array, clusters: Partition) -> dict[str, float]:
    """`auc` is the chance that a pair within a cluster is more synchronous than a pair between."""
    upper = np.triu(np.ones_like(los, bool), 1)
    within, between = los[upper & clusters.together()], np.sort(los[upper & ~clusters.together()])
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
    clusters, rng = best.candidate.clusters, stream(seed, "closed loop")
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
    rows, matrices = [], []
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
        rows.append(
            {
                "circuit": name,
                "traces": "simulated",
                **compare_with_clusters(matrices[-1], clusters),
            }
        )
    return ClosedLoop(pd.DataFrame(rows), clusters, np.array(matrices))
