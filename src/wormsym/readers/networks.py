"""Wiring from edge lists, adjacency matrices, GraphML and the published connectome tables."""

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from wormsym import limits
from wormsym.errors import InputError, listing
from wormsym.files import PathLike
from wormsym.network import Connectome, Network
from wormsym.notes import Notes
from wormsym.readers.grid import (
    Grid,
    heading,
    is_number,
    is_row_number_heading,
    is_value,
    read_grid,
)
from wormsym.readers.names import canonical, is_other_worm_cell, is_worm_neuron
from wormsym.readers.options import ReadOptions
from wormsym.readers.source import existing, parsing

HEADINGS = {
    "source": {
        "source",
        "src",
        "from",
        "pre",
        "presynaptic",
        "neuron 1",
        "neuron1",
        "node1",
        "node 1",
        "origin",
        "pre neuron",
        "source neuron",
        "source id",
        "pre id",
    },
    "target": {
        "target",
        "dst",
        "to",
        "post",
        "postsynaptic",
        "neuron 2",
        "neuron2",
        "node2",
        "node 2",
        "destination",
        "post neuron",
        "target neuron",
        "target id",
        "post id",
    },
    "weight": {
        "weight",
        "weights",
        "count",
        "nbr",
        "synapses",
        "number",
        "strength",
        "value",
        "w",
        "n",
        "number of connections",
        "syn count",
    },
    "type": {"type", "kind", "synapse type", "connection type"},
}
# WormAtlas lists each synapse again from the receiving side (R, Rp), and NMJ is not a neuron.
KINDS = {
    **dict.fromkeys(["chemical", "chem", "s", "sp", "send", "synapse", "directed"], "chemical"),
    **dict.fromkeys(["electrical", "ej", "gap", "gap junction", "gapjunction"], "gap"),
    **dict.fromkeys(["r", "rp", "nmj"], "skip"),
}


@dataclass
class _Wiring:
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


def _columns(row: list[str]) -> dict[str, int]:
    words = [heading(cell) for cell in row]
    found = {role: k for k, word in enumerate(words) for role in HEADINGS if word in HEADINGS[role]}
    return found if {"source", "target"} <= found.keys() else {}


def _weight(grid: Grid, row: int, column: int) -> float:
    weight = grid.number(row, column)
    if math.isnan(weight):
        raise grid.fail(row, "the weight is missing", column)
    if weight < 0:
        raise grid.fail(row, f"the weight {weight:g} is negative", column)
    return weight


def _unnamed_columns(grid: Grid, notes: Notes) -> tuple[dict[str, int], int]:
    """Return the columns of an edge list without a known header, and its first data row."""
    first, last = grid.rows[0], grid.rows[-1]
    start = int(len(first) > 2 and is_row_number_heading(first[0]) and is_number(last[0]))
    extra = range(start + 2, len(first))
    types = [k for k in extra if heading(last[k]) in KINDS]
    weights = [k for k in extra if k not in types]
    if len(first) < 2 or len(weights) > 1 or len(types) > 1:
        cause = "expected source, target and an optional weight, or a square matrix with names"
        raise grid.fail(0, f"{len(first)} columns; {cause}")
    columns = {"source": start, "target": start + 1}
    columns |= {role: found[0] for role, found in (("weight", weights), ("type", types)) if found}
    headed = bool(start)
    if weights and len(grid.rows) > 1 and not is_value(first[weights[0]]):
        names = {canonical(cell) for row in grid.rows[1:] for cell in row[start : start + 2]}
        headed = not names & {canonical(cell) for cell in first[start : start + 2]}
    if headed:
        notes.add(grid.path, f"line {grid.lines[0]}", "assumed", "a header: source, target, weight")
    return columns, int(headed)


def _edge_list(grid: Grid, notes: Notes) -> _Wiring:
    columns, start = _columns(grid.rows[0]), 1
    if not columns:
        columns, start = _unnamed_columns(grid, notes)
    else:
        roles = [
            role for cell in grid.rows[0] for role in HEADINGS if heading(cell) in HEADINGS[role]
        ]
        if twice := [role for role, count in Counter(roles).items() if count > 1]:
            raise grid.fail(0, f"two columns could hold the {twice[0]}; rename or remove one")
        for k, label in enumerate(grid.rows[0]):
            if k in columns.values() or is_row_number_heading(label):
                continue
            if "weight" not in columns and is_number(grid.rows[-1][k]):
                raise grid.fail(0, f"is {label!r} the weight? Call it weight, or remove it", k)
            notes.add(grid.path, label, "skipped", "not a source, target, weight or type")
    wiring = _Wiring(typed="type" in columns)
    for index in range(start, len(grid.rows)):
        row = grid.rows[index]
        kind = KINDS.get(heading(row[columns["type"]])) if wiring.typed else "chemical"
        if kind is None:
            cause = f"unknown type {row[columns['type']]!r}; use chemical or electrical"
            raise grid.fail(index, cause, columns["type"])
        for end in ("source", "target"):
            if not row[columns[end]]:
                raise grid.fail(index, f"the {end} is missing", columns[end])
        if kind != "skip":
            weight = _weight(grid, index, columns["weight"]) if "weight" in columns else 1.0
            wiring.add(kind, row[columns["source"]], row[columns["target"]], weight)
    return wiring


def _matrix(grid: Grid) -> _Wiring | None:
    """Read a square matrix with the sources in rows, or return None for any other table."""
    top = [canonical(cell) for cell in grid.rows[0]]
    side = [canonical(row[0]) for row in grid.rows[1:]]
    if _columns(grid.rows[0]) or len(top) < 2 or not side:
        return None
    if not all(is_value(cell) for row in grid.rows[1:3] for cell in row[1:]):
        return None
    only_numbers = all(is_number(cell) for row in grid.rows[:4] for cell in row)
    named_top = len(top) > 2 and not any(map(is_value, top[1:]))
    if only_numbers:
        if len(top) != len(grid.rows):
            return None
        if len(top) <= 3:
            raise grid.fail(0, "ambiguous layout: an edge list or a matrix? Add a header or names")
        first_row, first_column = 0, 0
        targets = sources = [str(k + 1) for k in range(len(top))]
    elif (len(top) > 2 and set(top[1:]) == set(side)) or (named_top and not is_value(side[0])):
        first_row, first_column, targets, sources = 1, 1, top[1:], side
    elif named_top and top[0] and len(top) == len(side):
        first_row, first_column, targets, sources = 1, 0, top, top
    else:
        return None
    for names, where in ((targets, "first row"), (sources, "first column")):
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise grid.fail(0, f"neuron {twice[0]} appears twice in the {where}")
    if odd := sorted(set(sources) ^ set(targets)):
        cause = f"the matrix is not square: only a row or only a column for {listing(odd)}"
        raise grid.fail(0, f"{cause}; is the file truncated?")
    wiring = _Wiring(names=set(sources))
    for i, source in enumerate(sources, first_row):
        for j, target in enumerate(targets, first_column):
            if grid.rows[i][j] not in ("", "0"):
                wiring.add("chemical", source, target, _weight(grid, i, j))
    return wiring


def _graphml(path: Path) -> _Wiring:
    import networkx as nx

    with parsing(path, "GraphML"):
        graph = nx.read_graphml(existing(path, limits.TEXT_FILE_BYTES))
    # igraph numbers its nodes and keeps their names in an attribute.
    label = {node: canonical(str(data.get("name", node))) for node, data in graph.nodes(data=True)}
    if twice := [name for name, count in Counter(label.values()).items() if count > 1]:
        raise InputError(f"{path}: neuron {twice[0]} appears twice")
    wiring = _Wiring(names=set(label.values()))
    default = graph.graph.get("edge_default", {}).get("weight", 1)
    for a, b, data in graph.edges(data=True):
        place = f"{path}, edge {label[a]} to {label[b]}"
        text = str(data.get("weight", default))
        if not is_number(text) or "," in text or not 0 <= float(text) < math.inf:
            raise InputError(f"{place}: the weight {text} is negative or not a number")
        kind = KINDS.get(heading(str(data.get("type", "chemical"))))
        if kind is None:
            raise InputError(f"{place}: unknown type {data['type']!r}; use chemical or electrical")
        if kind != "skip":
            wiring.add(kind, label[a], label[b], float(text))
            if not graph.is_directed() and a != b:
                wiring.add(kind, label[b], label[a], float(text))
    return wiring


def _connectome(wiring: _Wiring, path: Path, notes: Notes) -> Connectome:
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


def read_connectome(
    path: PathLike, options: ReadOptions | None = None, notes: Notes | None = None
) -> Connectome:
    """Read wiring with its neurons sorted by name. Edges without a type count as chemical."""
    path, notes = Path(path), notes or Notes()
    if path.suffix.lower() in {".graphml", ".xml"}:
        return _connectome(_graphml(path), path, notes)
    grid = read_grid(path, options or ReadOptions(), notes)
    grid = grid.table(notes, is_header=lambda row: bool(_columns(row)))
    return _connectome(_matrix(grid) or _edge_list(grid, notes), path, notes)


def read_network(
    path: PathLike, options: ReadOptions | None = None, notes: Notes | None = None
) -> Network:
    """Read wiring as one network, in which synapses and gap junctions add up."""
    return read_connectome(path, options, notes).combined()
