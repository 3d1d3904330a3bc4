"""Make the locomotion circuits symmetric, or take the authors' hand repairs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wormsym._support.arrays import positions
from wormsym._support.errors import InputError, WormsymError
from wormsym._support.names import Roster
from wormsym.core.locomotion import LocomotionNetwork, _has_counts
from wormsym.core.network import Connectome, Network
from wormsym.core.partition import Partition
from wormsym.repair.problem import Rules
from wormsym.repair.solve import repair
from wormsym.symmetry.coloring import is_balanced


def _raw(connectome: Connectome, name: str, kind: str, neurons: Sequence[str]) -> Network:
    positions(connectome.names, neurons, f"the wiring, but in locomotion network {name}")
    counts = connectome._in_synapses()
    return (counts.gap if kind == "gap" else counts.chemical).subnetwork(neurons)


def fiber_weights(repaired: Network, raw: Network, coloring: Partition) -> Network:
    """Weigh each edge by the mean of the raw edges between the same two fibers.

    Counts of synapses are rounded up, and a new link between fibers gets 1. With other weights,
    nothing is rounded, and a new link gets the mean of all.
    """
    labels = coloring.labels_of(repaired.names)
    weights = raw.subnetwork(repaired.names).dense()
    members = np.eye(coloring.count)[labels]
    total = members.T @ weights @ members
    edges = members.T @ (weights > 0) @ members
    mean = total / edges.clip(min=1)
    if _has_counts(raw):
        mean = np.ceil(mean).clip(min=1)
    else:
        mean[edges == 0] = raw.adjacency.data.mean()
    return Network(repaired.names, repaired.binary().dense() * mean[np.ix_(labels, labels)])


def repaired_network(
    connectome: Connectome,
    name: str,
    kind: str,
    fibers: Sequence[Sequence[str]],
    require_input: bool = True,
) -> LocomotionNetwork:
    coloring = Partition.from_groups(fibers)
    raw = _raw(connectome, name, kind, coloring.names)
    rules = Rules(require_input=require_input, undirected=kind == "gap", solver="cp-sat")
    result = repair(raw, coloring, rules)
    if result.network is None:
        raise WormsymError(
            f"locomotion network {name} cannot be repaired to its fibers: {result.status}"
        )
    is_intact = not result.edits and is_balanced(raw, coloring)
    weighted = raw if is_intact else fiber_weights(result.network, raw, coloring)
    return LocomotionNetwork("repaired", name, kind, weighted, raw, result.status)


def published_network(
    connectome: Connectome, name: str, kind: str, network: Network
) -> LocomotionNetwork:
    if kind == "gap" and not network.is_symmetric():
        raise InputError(f"the file of gap network {name} must list each edge in both directions")
    return LocomotionNetwork(
        "published", name, kind, network, _raw(connectome, name, kind, network.names), "by hand"
    )


def described_network(
    connectome: Connectome, name: str, network: Network, added: Sequence[Sequence[str]]
) -> LocomotionNetwork:
    """Return a chemical network with the edges that the paper's text has and its file lacks."""
    pairs = sorted(Roster(network.names).pairs((source, target) for source, target in added))
    positions(network.names, [end for pair in pairs for end in pair], f"network {name}")
    edges = [*network.edges(), *((source, target, 1) for source, target in pairs)]
    whole = published_network(
        connectome, name, "chemical", Network.from_edges(edges, network.names)
    )
    return replace(whole, source="described")
