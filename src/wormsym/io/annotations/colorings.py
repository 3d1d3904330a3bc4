"""Colorings and lists of edges that constrain a repair."""

import re
from collections.abc import Collection, Iterable

from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.network import Edge
from wormsym.core.partition import Partition
from wormsym.io._checks import check_names, is_no_label, real_labels
from wormsym.io.containers._frames import NO_OPTIONS, read_table
from wormsym.io.containers.cells import heading, is_row_number_heading, state_label
from wormsym.io.containers.grid import Grid
from wormsym.io.files import PathLike
from wormsym.io.names import canonical
from wormsym.io.networks.reading import _NO_OPTIONS, read_network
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


def _chosen(grid: Grid, told: str | None, option: str, candidates: list[int]) -> int:
    """Return the column that the option gives by its heading or number, or else the one candidate."""
    labels = grid._labels()
    places = {str(k + 1): k for k in range(len(labels))} | {
        label.casefold(): k for k, label in enumerate(labels)
    }
    if told and told.casefold() not in places:
        raise grid.fail(
            0, f"no column {told}{suggestion(told, labels)}; there are {listing(labels, None)}"
        )
    if not told and len(candidates) != 1:
        choices = listing((labels[k] for k in candidates or range(len(labels))), 24)
        what = option.replace("_", " ")
        raise grid.fail(
            0, f"which is the {what} ({choices})? Set `{option}`, or keep only two columns"
        )
    return places[told.casefold()] if told else candidates[0]


def _label_rows(grid: Grid, roster: Roster, options: ReadOptions, notes: Notes) -> Grid:
    """Return the columns of the neurons and of their labels, without a header."""

    def is_header(row: list[str]) -> bool:
        words = [heading(cell) for cell in row if not roster.find(cell)]
        return any(map(_NODE.fullmatch, words)) and any(map(_LABEL.fullmatch, words))

    grid = grid.table(notes, is_header)
    words = [heading(cell) for cell in grid.rows[0]]
    if len(words) < 2:
        raise grid.fail(0, "1 column; a coloring has two, neuron and color")
    found = [
        sum(bool(roster.find(state_label(cell))) for cell in set(column))
        for column in zip(*grid.rows, strict=True)
    ]
    is_plain = len(words) == 2 and not is_header(grid.rows[0]) and (found[0] or not found[1])
    fullest = [k for k, count in enumerate(found) if count == max(found)]
    named = [k for k, word in enumerate(words) if _NODE.fullmatch(word) and found[k]]
    likely = (
        [k for k in fullest if k in named]
        or sorted(named, key=found.__getitem__)[-1:]
        or [k for k in fullest if words[k]]
        or fullest
    )
    node = _chosen(
        grid,
        options.neuron_column,
        "neuron_column",
        [0] if is_plain else likely[: None if max(found) else 1],
    )
    is_headed = not roster.find(state_label(grid.rows[0][node])) and (
        len(words) > 2 or is_header(grid.rows[0]) or not words[node] or _NODE.fullmatch(words[node])
    )
    others = [k for k in range(len(words)) if k != node]
    others = [k for k in others if not is_row_number_heading(words[k])] or others
    usual = [k for k in others if _LABEL.fullmatch(words[k]) and is_headed]
    label = _chosen(grid, options.label_column, "label_column", usual or others)
    notes._use([grid.rows[0][node], grid.rows[0][label]] if is_headed else grid.rows[0])
    return grid._part(range(bool(is_headed), len(grid.rows)), [node, label])


def _grid_colors(
    grid: Grid, nodes: Collection[str], options: ReadOptions, notes: Notes, partial: bool
) -> dict[str, str]:
    """Return the label of each name in the table, whether the network has it or not."""
    roster = Roster(nodes)
    grid = _label_rows(grid, roster, options, notes)
    cells: dict[str, str] = {}
    rows: dict[str, int] = {}
    for index, (cell, label) in enumerate(grid.rows):
        name = canonical(state_label(cell) if roster.find(state_label(cell)) else cell)
        if not (name or partial):
            raise grid.fail(index, "the neuron is missing")
        if name in cells and (not partial or (cells[name] != label and roster.find(name))):
            raise grid.fail(
                index, f"{name} appears twice; it has a color on line {grid.lines[rows[name]]}"
            )
        cells[name] = label
        rows[name] = index
    check_names([name for name in cells if not roster.find(name)], grid.path)
    for name in (name for name in cells if not partial and is_no_label(cells[name])):
        raise grid.fail(rows[name], f"{name} has no color")
    colors = real_labels(cells, grid.path, notes)
    colors = roster.by_neuron(colors)
    if not partial and (missing := [name for name in nodes if name not in colors]):
        extra = [name for name in cells if not roster.find(name)]
        typo = (
            f"; line {grid.lines[rows[extra[0]]]} has {extra[0]}{suggestion(extra[0], missing)}"
            if extra
            else ""
        )
        raise InputError(f"{grid.path}: the coloring misses {listing(missing)}{typo}")
    return colors


def _in_network(
    labels: dict[str, str],
    nodes: Collection[str],
    source: object,
    notes: Notes,
    is_strict: bool = False,
) -> dict[str, str]:
    """Pass over the labelled neurons that the network lacks, unless it has none of them."""
    known = set(nodes)
    if not labels:
        raise InputError(f"{source}: no neuron has a label")
    if extra := [name for name in labels if name not in known]:
        hint = suggestion(extra[0], nodes)
        if is_strict or len(extra) == len(labels):
            raise InputError(f"{source}: not in the network: {listing(extra)}{hint}")
        notes.add(source, extra, "skipped", f"not in the network{hint}")
    return {name: label for name, label in labels.items() if name in known}


def _read_colors(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None,
    notes: Notes | None,
    partial: bool,
    is_strict: bool,
) -> dict[str, str]:
    notes = notes or Notes(_detour="" if options else NO_OPTIONS)
    options = options or ReadOptions()
    start = len(notes.entries)
    roster = Roster(nodes)
    grid = read_table(path, options, notes, lambda cell: bool(roster.find(cell)))
    colors = _grid_colors(grid, nodes, options, notes, partial)
    if partial:
        colors = _in_network(colors, nodes, path, notes, is_strict)
    note_unwired(colors, set(nodes), path, notes)
    notes.say(path, f"{len(set(colors.values()))} labels of {len(colors):,} neurons", start)
    return colors


def read_colors(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    *,
    partial: bool = False,
) -> dict[str, str]:
    """Read rows that give each of `nodes` exactly one color.

    A class's row stands for each of its neurons that has none of its own.
    Further neurons are kept and reported, since an edge list cannot name a neuron without edges.
    A `partial` coloring may leave neurons out, and its further ones are passed over.
    """
    return _read_colors(path, nodes, options, notes, partial, is_strict=False)


def read_coloring(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    *,
    partial: bool = False,
) -> Partition:
    """A partial coloring sets a condition, so a name that the network lacks is an error."""
    colors = _read_colors(path, nodes, options, notes, partial, is_strict=True)
    return Partition.from_mapping(colors)


def read_edges(
    path: PathLike,
    nodes: Collection[str],
    options: ReadOptions | None = None,
    notes: Notes | None = None,
) -> frozenset[Edge]:
    """Read prohibited or protected edges, in any network format, between known nodes."""
    network = read_network(path, options, notes or Notes(_detour=_NO_OPTIONS))
    roster = Roster(nodes)
    if unknown := [name for name in network.names if not roster.find(name)]:
        hint = suggestion(unknown[0], nodes)
        raise InputError(f"{path}: not in the network: {listing(unknown)}{hint}")
    return roster.pairs((source, target) for source, target, _ in network.edges())
