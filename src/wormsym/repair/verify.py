"""Check a repair by color refinement, without any of the solvers' code."""

import math
from itertools import combinations

import numpy as np

from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair.problem import Repair, Rules
from wormsym.symmetry.coloring import fibers, is_balanced


def verify(result: Repair, coloring: Partition, rules: Rules) -> None:
    """Raise RuntimeError if the repair breaks a rule, which would be a fault in wormsym."""
    network = result.network
    assert network is not None and result.cost is not None
    added = set(result.added)
    removed = set(result.removed)
    if rules.undirected:
        added, removed = (edges | {edge[::-1] for edge in edges} for edges in (added, removed))
    adjacency = network.dense()
    inner = [name not in rules.sources for name in network.names]
    network = Network(network.names, adjacency * inner)
    labels = coloring.labels_of(network.names)
    outer_coloring = Partition(network.names, np.where(inner, -1, labels))
    members = labels[:, None] == np.arange(coloring.count)
    counts = dict(zip(labels[inner], adjacency.T[inner] @ members, strict=True))
    inputs = {row.tobytes() for row in counts.values()}
    checks = {
        "is not balanced": is_balanced(network, coloring),
        "gives two colors the same inputs": rules.constraint == "balanced"
        or len(inputs) == len(set(labels[inner])),
        "breaks Eq. 20b": rules.constraint != "distinct-20b"
        or all(
            any(k not in (a, b) for k in np.flatnonzero(counts[a] != counts[b]))
            or np.sign(counts[a] - counts[b]).sum()
            for a, b in combinations(counts, 2)
        ),
        "is not minimal": rules.constraint != "minimal"
        or fibers(network, within=outer_coloring).count == coloring.count,
        "leaves a neuron without input": not rules.require_input
        or adjacency[:, inner].any(axis=0).all(),
        "is not undirected": not rules.undirected or network.is_symmetric(),
        "adds a forbidden edge": not (added & rules.prohibited)
        and all(source != target for source, target in added)
        and not (added and rules.mode == "remove-only"),
        "removes a protected edge": not (removed & rules.protected)
        and not (removed and rules.mode == "add-only"),
        "does not cost what the solver proved": result.status != "optimal"
        or math.isclose(result.cost, result.bound, rel_tol=1e-5),
    }
    if failed := [fault for fault, passed in checks.items() if not passed]:
        raise RuntimeError(f"the solver's repair {failed[0]}")
