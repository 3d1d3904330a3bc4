"""Colorings and lists of edges that constrain a repair."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.network import Edge
from wormsym.core.partition import Partition
from wormsym.io.containers.cells import heading, is_missing, is_row_number_heading, state_label
from wormsym.io.containers.formats import unpacked
from wormsym.io.containers.grid import read_grid
from wormsym.io.files import PathLike
from wormsym.io.names import canonical
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions

NODE = {"neuron", "neurons", "node", "name", "cell", "id", "vertex"}
COLOR = {
    "color",
    "colour",
    "cluster",
    "fiber",
    "fibre",
    "community",
    "group",
    "class",
    "label",
    "role",
}


def note_unwired(
    colored: Iterable[str], nodes: Collection[str], source: object, notes: Notes
) -> None:
    if extra := [name for name in colored if name not in nodes]:
        notes.add(source, listing(extra), "kept", "not in the network, so taken to have no edges")


def read_colors(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    *,
    partial: bool = False,
) -> dict[str, str]:
    """Read `neuron color` rows that give each of `nodes` exactly one color.

    A class's row stands for each of its neurons that has none of its own.
    Further neurons are kept and reported, since an edge list cannot name a neuron without edges.
    A `partial` coloring may leave neurons out, and may name no others.
    """
    notes = notes or Notes()
    known = set(nodes)

    def is_header(row: list[str]) -> bool:
        words = {heading(cell) for cell in row if canonical(cell) not in known}
        return bool(words & NODE and words & COLOR)

    with unpacked(path, notes) as file:
        grid = replace(read_grid(file, options or ReadOptions(), notes), path=Path(path))
    grid = grid.table(notes, is_header)
    first = grid.rows[0]
    headed = is_header(first)
    node = 0
    color = 1
    if headed:
        words = [heading(cell) for cell in first]
        node, color = (next(k for k, w in enumerate(words) if w in kind) for kind in (NODE, COLOR))
    elif len(first) == 3 and is_row_number_heading(first[0]):
        headed = True
        node = 1
        color = 2
    elif len(first) != 2:
        raise grid.fail(0, f"{len(first)} columns; a coloring has two, neuron and color")
    colors: dict[str, str] = {}
    lines: dict[str, int] = {}
    for index in range(int(headed), len(grid.rows)):
        name = canonical(grid.rows[index][node])
        label = grid.rows[index][color]
        if not name:
            raise grid.fail(index, "the neuron is missing")
        if name in colors:
            raise grid.fail(index, f"{name} appears twice; it has a color on line {lines[name]}")
        if is_missing(label):
            raise grid.fail(index, f"{name} has no color")
        colors[name] = state_label(label)
        lines[name] = grid.lines[index]
    colors = Roster(nodes).by_neuron(colors)
    extra = [name for name in colors if name not in known]
    if partial and extra:
        raise InputError(
            f"{path}: not in the network: {listing(extra)}{suggestion(extra[0], nodes)}"
        )
    if not partial and (missing := [name for name in nodes if name not in colors]):
        typo = (
            f"; line {lines[extra[0]]} has {extra[0]}{suggestion(extra[0], missing)}"
            if extra
            else ""
        )
        raise InputError(f"{path}: the coloring misses {listing(missing)}{typo}")
    note_unwired(colors, nodes, path, notes)
    return colors


def read_coloring(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    *,
    partial: bool = False,
) -> Partition:
    return Partition.from_mapping(read_colors(path, nodes, options, notes, partial=partial))


def read_edges(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
) -> frozenset[Edge]:
    """Read prohibited or protected edges, in any network format, between known nodes."""
    network = read_network(path, options, notes)
    roster = Roster(nodes)
    if unknown := [name for name in network.names if not roster.find(name)]:
        hint = suggestion(unknown[0], nodes)
        raise InputError(f"{path}: not in the network: {listing(unknown)}{hint}")
    return roster.pairs((source, target) for source, target, _ in network.edges())
