"""A network with known fibers, close to a real circuit, for simulated cohorts."""

from dataclasses import dataclass

from scipy.cluster import hierarchy

from wormsym._support.errors import WormsymError
from wormsym.core.circuit import Circuit
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair.problem import Rules
from wormsym.repair.solve import repair


@dataclass(frozen=True, eq=False)
class Planted:
    """`clusters` is `fibers` on the neurons outside the fixed classes."""

    network: Network
    fibers: Partition
    clusters: Partition


def plant_fibers(circuit: Circuit, count: int) -> Planted:
    """Group the free neurons by their inputs, and repair the circuit to those groups.

    The truth is thus related to the wiring, so the pipeline should find it and call it significant.
    """
    raw = circuit.uncollapsed
    inputs = raw.binary().dense().T[raw.index(circuit.free)]
    labels = hierarchy.cut_tree(hierarchy.linkage(inputs, "ward"), min(count, len(inputs)))[:, 0]
    clusters = Partition(circuit.free, labels)
    coloring = circuit.coloring(clusters, "uncollapsed")
    result = repair(raw, coloring, Rules(), prove=False)
    if result.network is None:
        raise WormsymError(f"cannot plant {count} fibers ({result.status}); lower planted.fibers")
    return Planted(result.network, coloring.restrict(raw.names), clusters)
