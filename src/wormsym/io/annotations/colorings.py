"""Colorings and lists of edges that constrain a repair."""

import re
from collections.abc import Collection, Iterable

from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.network import Edge
from wormsym.core.partition import Partition
from wormsym.io._checks import check_names, is_no_label, real_labels
from wormsym.io.containers._frames import TABLE_DETOUR, read_table
from wormsym.io.containers.cells import heading, is_row_number_heading, state_label
from wormsym.io.containers.grid import Grid
from wormsym.io.files import PathLike
from wormsym.io.names import canonical
from wormsym.io.networks.reading import _NETWORK_DETOUR, read_network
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
_NODE = re.compile(
    rf"((pt )?root|body|skeleton|seg|neuron|cell|node) ?(id|name)|skid|{'|'.join(NODE)}"
)
_LABEL = re.compile(rf"((cell|neuron|primary) ?)?(type|annotation|{'|'.join(COLOR)})s?")


def note_unwired(
    colored: Iterable[str], nodes: Collection[str], source: object, notes: Notes
) -> None:
    if extra := [name for name in colored if name not in nodes]:
        notes.add(source, extra, "kept", "not in the network, so taken to have no edges")


def _label_rows(
    grid: Grid, roster: Roster, options: ReadOptions, notes: Notes, partial: bool
) -> Grid:
    """Return the columns of the neurons and of their labels, without a header."""

    def is_header(row: list[str]) -> bool:
        words = [heading(cell) for cell in row if not roster.find(cell)]
        return any(map(_NODE.fullmatch, words)) and any(map(_LABEL.fullmatch, words))

    def neurons_in(cells: Iterable[str]) -> int:
        return sum(bool(roster.find(state_label(cell))) for cell in set(cells))

    if grid._is_even() and neurons_in(grid.rows[0]) > max(2, len(grid.rows) - 1):
        grid = grid._turned()
    grid = grid.table(notes, is_header)
    top = grid.rows[0]
    if len(top) < 2:
        raise grid.fail(0, "1 column; a coloring has two, neuron and color")
    found = list(map(neurons_in, zip(*grid.rows, strict=True)))
    columns = [k for k, cell in enumerate(top) if not is_row_number_heading(cell)]
    named = [k for k in columns if _NODE.fullmatch(heading(top[k])) and found[k]]
    fullest = max(named or range(len(top)), key=lambda k: (found[k], k in columns))
    is_plain = len(top) == 2 and found[0] and not is_header(top)
    node = grid._column("the neurons", "neuron_column", options, [0 if is_plain else fullest])
    is_headed = not neurons_in(top[node : node + 1])
    is_headed &= len(top) > 2 or not top[node] or any(map(_NODE.fullmatch, map(heading, top)))
    others = [k for k in columns if k != node] or [1 - node]
    usual = [k for k in others if _LABEL.fullmatch(heading(top[k])) and is_headed]
    if partial:
        # Among annotations, `#ff0000` is the color to draw a neuron in, and `#N/A` is none.
        usual = [k for k in usual if not any(re.fullmatch(r"#\w+", row[k]) for row in grid.rows)]
    else:
        usual = [k for k in usual if heading(top[k]) in ("color", "colour")] or usual
    label = grid._column("the labels", "label_column", options, usual or others)
    notes._use([top[node], top[label]] if is_headed else top)
    notes.settle(label_column=top[label] if is_headed else label + 1)
    return grid._part(range(is_headed, len(grid.rows)), [node, label])


def _grid_colors(
    grid: Grid, nodes: Collection[str], options: ReadOptions, notes: Notes, partial: bool
) -> dict[str, str]:
    """Return the label of each name in the table, whether the network has it or not."""
    roster = Roster(nodes)
    with notes._advising():
        grid = _label_rows(grid, roster, options, notes, partial)
    cells: dict[str, str] = {}
    lines: dict[str, int] = {}
    for index, (cell, label) in enumerate(grid.rows):
        name = canonical(state_label(cell) if roster.find(state_label(cell)) else cell)
        if not partial and (not name or is_no_label(label)):
            raise grid.fail(index, f"{name} has no color" if name else "the neuron is missing")
        if name in cells and (not partial or (cells[name] != label and roster.find(name))):
            raise grid.fail(index, f"{name} appears twice; it has a color on line {lines[name]}")
        cells[name] = label
        lines[name] = grid.lines[index]
    extra = [name for name in cells if not roster.find(name)]
    check_names(extra, grid.path)
    colors = roster.by_neuron(real_labels(cells, grid.path, notes))
    if not partial and (missing := [name for name in nodes if name not in colors]):
        typos = (f"; line {lines[name]} has {name}{suggestion(name, missing)}" for name in extra)
        raise InputError(f"{grid.path}: the coloring misses {listing(missing)}{next(typos, '')}")
    return colors


def _in_network(
    labels: dict[str, str], nodes: Collection[str], source: object, notes: Notes | None
) -> dict[str, str]:
    """Pass over the labelled neurons that the network lacks, if there are others and `notes` to say so."""
    known = set(nodes)
    if extra := [name for name in labels if name not in known]:
        hint = suggestion(extra[0], nodes)
        if not notes or len(extra) == len(labels):
            raise InputError(f"{source}: not in the network: {listing(extra)}{hint}")
        notes.add(source, extra, "skipped", f"not in the network{hint}")
    return {name: label for name, label in labels.items() if name in known}


def read_colors(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    *,
    partial: bool = False,
    _is_strict: bool = False,
) -> dict[str, str]:
    """Read rows that give each of `nodes` exactly one color.

    A class's row stands for each of its neurons that has none of its own.
    Further neurons are kept and reported, since an edge list cannot name a neuron without edges.
    A `partial` coloring may leave neurons out, and its further ones are passed over.
    """
    notes = notes or Notes(_detour="" if options else TABLE_DETOUR)
    options = options or ReadOptions()
    start = len(notes.entries)
    grid = read_table(path, options, notes, Roster(nodes).find)
    colors = _grid_colors(grid, nodes, options, notes, partial)
    if partial:
        colors = _in_network(colors, nodes, path, None if _is_strict else notes)
    note_unwired(colors, set(nodes), path, notes)
    summary = f"{len(set(colors.values()))} labels of {len(colors):,} neurons"
    notes.say(path, f"{summary}, from column {notes.options.pop('label_column')}", start)
    return colors


def read_coloring(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    *,
    partial: bool = False,
) -> Partition:
    """A partial coloring sets a condition, so a name that the network lacks is an error."""
    colors = read_colors(path, nodes, options, notes, partial=partial, _is_strict=True)
    return Partition.from_mapping(colors)


def read_edges(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
) -> frozenset[Edge]:
    """Read prohibited or protected edges, in any network format, between known nodes."""
    network = read_network(path, options, notes or Notes(_detour=_NETWORK_DETOUR))
    roster = Roster(nodes)
    if unknown := [name for name in network.names if not roster.find(name)]:
        hint = suggestion(unknown[0], nodes)
        raise InputError(f"{path}: not in the network: {listing(unknown)}{hint}")
    return roster.pairs((source, target) for source, target, _ in network.edges())
