"""Edges as they are read, and the step from them to a connectome."""

from dataclasses import dataclass, field
from pathlib import Path

from wormsym.errors import InputError, listing
from wormsym.network import Connectome, Network
from wormsym.notes import Notes
from wormsym.readers.names import canonical, is_other_worm_cell, is_worm_neuron

# WormAtlas lists each synapse again from the receiving side (R, Rp), and NMJ is not a neuron.
KINDS = {
    **dict.fromkeys(["chemical", "chem", "s", "sp", "send", "synapse", "directed"], "chemical"),
    **dict.fromkeys(["electrical", "ej", "gap", "gap junction", "gapjunction"], "gap"),
    **dict.fromkeys(["r", "rp", "nmj"], "skip"),
}


@dataclass
class Wiring:
    """Edges as they are read, before they become networks."""

    edges: dict[str, list[tuple[str, str, float]]] = field(
        default_factory=lambda: {"chemical": [], "gap": []}
    )
    names: set[str] = field(default_factory=set)
    typed: bool = False

    def add(self, kind: str, source: str, target: str, weight: float) -> None:
        source, target = canonical(source), canonical(target)
        self.names.update((source, target))
        if weight:
            self.edges[kind].append((source, target, weight))


def to_connectome(wiring: Wiring, path: Path, notes: Notes) -> Connectome:
    names = wiring.names
    if wiring.typed and 2 * sum(map(is_worm_neuron, names)) > len(names):
        if others := sorted(filter(is_other_worm_cell, names)):
            notes.add(path, listing(others), "dropped", "muscles and other cells, not neurons")
        names = names - set(others)
    if not names:
        raise InputError(f"{path}: the file holds no edges")
    networks = {}
    for kind, edges in wiring.edges.items():
        edges = [edge for edge in edges if edge[0] in names and edge[1] in names]
        if kind == "gap" and (loops := sorted({a for a, b, _ in edges if a == b})):
            notes.add(path, listing(loops), "dropped", "a gap junction of a neuron with itself")
            edges = [edge for edge in edges if edge[0] != edge[1]]
        networks[kind] = Network.from_edges(edges, sorted(names))
        if repeats := len(edges) - networks[kind].edge_count:
            notes.add(path, f"{repeats} {kind} rows", "summed", "they repeat an edge")
    gap = networks["gap"].adjacency
    if unequal := (gap != gap.T).multiply(gap.multiply(gap.T)).count_nonzero() // 2:
        reason = "the two directions differ, so the larger count stands"
        notes.add(path, f"{unequal} gap junctions", "assumed", reason)
    return Connectome(networks["chemical"], networks["gap"].undirected())
