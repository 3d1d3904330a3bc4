"""Edges as they are read, and the step from them to a connectome."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import sparse

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.network import _COUNTS, Connectome, Network
from wormsym.io.containers.cells import heading
from wormsym.io.containers.columns import Column
from wormsym.io.names import (
    are_worm_names,
    canonical,
    is_other_worm_cell,
    is_worm_neuron,
    note_garbled,
)
from wormsym.io.options import ReadOptions

# WormAtlas lists each synapse again from the receiving side (R, Rp), and NMJ is not a neuron.
KINDS = {
    **dict.fromkeys(
        ["chemical", "chem", "s", "sp", "send", "send joint", "synapse", "directed"], "chemical"
    ),
    **dict.fromkeys(["chemical synapse", "chemicalsynapse"], "chemical"),
    **dict.fromkeys(
        ["electrical", "electric", "elec", "ej", "gj", "gap", "gap junction", "gapjunction"], "gap"
    ),
    **dict.fromkeys(["r", "rp", "receive", "receive joint", "nmj"], "skip"),
}
Block = tuple[str, Column, Column, Array]


@dataclass
class Wiring:
    """Edges as they are read, one by one or in blocks of columns, before they become networks."""

    edges: dict[str, list[tuple[str, str, float]]] = field(
        default_factory=lambda: {"chemical": [], "gap": []}
    )
    names: set[str] = field(default_factory=set)
    typed: bool = False
    blocks: list[Block] = field(default_factory=list)
    direction: str = "directed"
    _weight_units: tuple[float, float] = _COUNTS

    def add(self, kind: str, source: str, target: str, weight: float) -> None:
        source = canonical(source)
        target = canonical(target)
        self.names.update((source, target))
        if weight:
            self.edges[kind].append((source, target, weight))

    def add_columns(
        self,
        kind: str,
        sources: Column,
        targets: Column,
        weights: Array,
        both_ways: Array | None = None,
    ) -> None:
        if not len(weights):
            return
        sources = Column(list(map(canonical, sources.cells)), sources.codes)
        targets = Column(list(map(canonical, targets.cells)), targets.codes)
        self.names.update(end.cells[code] for end in (sources, targets) for code in end.used())
        self.blocks.append((kind, sources, targets, weights))
        if both_ways is not None:
            back = np.flatnonzero(both_ways)
            back = back[[sources[k] != targets[k] for k in back.tolist()]]
            self.blocks.append((kind, targets._part(back), sources._part(back), weights[back]))


def _speaks_of_gap_junctions(title: str) -> bool:
    words = heading(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))
    return bool(re.search(r"\b(gap|gj|electric|elec\b)", words)) and "chem" not in words


def kind_of_all(title: str, options: ReadOptions, path: Path, notes: Notes) -> str:
    """Return the type of a table's untyped edges: the option's, or that of its sheet or variable."""
    if (forced_kind := KINDS.get(heading(str(options.type)), "skip")) != "skip":
        return forced_kind
    if _speaks_of_gap_junctions(title):
        reason = "its name says that it holds gap junctions; or set `type`"
        notes.add(path, title, "assumed", reason)
        notes.settle(type="electrical")
        return "gap"
    return "chemical"


def _numbered(wiring: Wiring, kind: str, index: dict[str, int]) -> list[Array]:
    """Return the sources, targets and weights of one kind. A cell that is left out has the number -1."""
    edges = wiring.edges[kind]
    sources, targets = (Column.of(edge[end] for edge in edges) for end in (0, 1))
    singly = (kind, sources, targets, np.array([edge[2] for edge in edges]))
    parts = []
    for _, *ends, weights in (block for block in [singly, *wiring.blocks] if block[0] == kind):
        numbers = [np.array([index.get(name, -1) for name in end.cells], np.int32) for end in ends]
        parts.append((numbers[0][ends[0].codes], numbers[1][ends[1].codes], weights))
    return list(map(np.concatenate, zip(*parts, strict=True)))


def to_connectome(
    wiring: Wiring, path: Path, notes: Notes, options: ReadOptions | None = None
) -> Connectome:
    names = wiring.names
    note_garbled(names, path, notes)
    others = set(filter(is_other_worm_cell, names))
    if are_worm_names(names - others):
        if odd := sorted(name for name in names - others if not is_worm_neuron(name)):
            notes.add(path, odd, "kept", "no neuron of the hermaphrodite has this name")
        if others and not (options and options.keep_non_neurons):
            reason = f"{len(others)} muscles and other cells that are not neurons; or set `keep_non_neurons`"
            notes.add(path, sorted(others), "dropped", reason)
            names = names - others
    if not names:
        raise InputError(f"{path}: the file holds no edges")
    limits.check(len(names), limits.SPARSE_NEURONS, "neurons in a network")
    index = {name: k for k, name in enumerate(sorted(names))}
    networks = {}
    for kind in wiring.edges:
        sources, targets, weights = _numbered(wiring, kind, index)
        keep = (sources >= 0) & (targets >= 0) & (weights > 0)
        if kind == "gap" and (loops := keep & (sources == targets)).any():
            looped = np.array(list(index), object)[np.unique(sources[loops])]
            notes.add(path, f"{len(looped)} self-junctions", "dropped", f"of {listing(looped)}")
            keep &= ~loops
        ends = sources[keep], targets[keep]
        matrix = sparse.coo_array((weights[keep], ends), shape=(len(index),) * 2)
        networks[kind] = Network(tuple(index), matrix)
        if repeats := int(keep.sum()) - networks[kind].edge_count:
            notes.add(path, f"{repeats} {kind} rows", "summed", "they repeat an edge")
    gap = networks["gap"].adjacency
    if unequal := (gap != gap.T).multiply(gap.multiply(gap.T)).count_nonzero() // 2:
        reason = "the two directions differ, so the larger count stands"
        notes.add(path, f"{unequal} gap junctions", "assumed", reason)
    return Connectome(networks["chemical"], networks["gap"].undirected(), wiring._weight_units)
