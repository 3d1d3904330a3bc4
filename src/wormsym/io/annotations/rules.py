"""The rules of a circuit's repairs, with the lists of edges that users give."""

from collections.abc import Iterable
from typing import Any

from wormsym.core.circuit import Circuit
from wormsym.core.network import Network
from wormsym.io.annotations.colorings import read_edges
from wormsym.io.files import PathLike
from wormsym.repair.setup import RepairSetup


def read_setup(
    circuit: Circuit,
    wiring: Network,
    prohibited: Iterable[PathLike],
    protected: Iterable[PathLike],
    **rules: Any,
) -> RepairSetup:
    """The lists may name any neuron of the wiring, or a fixed class."""
    known = {*wiring.names, *circuit.collapsed.names}
    banned, kept = (
        tuple(sorted(edge for path in paths for edge in read_edges(path, known)))
        for paths in (prohibited, protected)
    )
    return RepairSetup(circuit, banned, kept, **rules)
