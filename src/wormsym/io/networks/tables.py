"""Wiring in a table with a row for each edge, whatever file the table came from."""

import math
import re
from dataclasses import replace

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.notes import Notes
from wormsym.core.network import _UNITS
from wormsym.io.containers.cells import MISSING, _as_float, heading, is_number, parse_number
from wormsym.io.containers.columns import Columns
from wormsym.io.containers.grid import Grid
from wormsym.io.networks._rows import of_one_network, with_single_targets
from wormsym.io.networks.headers import _LAYERS, HEADINGS, assign_columns, edge_columns
from wormsym.io.networks.matrices import read_matrix
from wormsym.io.networks.wiring import KINDS, Wiring, kind_of_all
from wormsym.io.options import ReadOptions

__all__ = ["HEADINGS", "edge_columns", "read_edge_list", "read_edge_table", "read_matrix"]
NO_NAME = re.compile(r"#(N/A|[A-Z/0]+[!?])|nan|NaN|<NA>|")
_AS_NUMBER = dict.fromkeys([*MISSING, "false"], "0") | {"true": "1"}
_ORDER = ("chemical", "gap", "skip")


def _weights(table: Columns, place: int, needed: Array) -> Array:
    column = table.columns[place]
    values = np.zeros(len(column.cells))
    for code in column._part(needed).used():
        try:
            values[code] = weight = parse_number(column.cells[code], table.decimal)
            if not weight >= 0:
                fault = "is missing" if math.isnan(weight) else f"{weight:zg} is negative"
                raise ValueError(f"the weight {fault}")
        except ValueError as error:
            row = int(np.argmax((column.codes == code) & needed))
            raise table.fail(row, str(error), place) from None
    return values[column.codes]


def _check_names(table: Columns, end: str, place: int) -> None:
    column = table.columns[place]
    for code in column.used():
        cell = column.cells[code]
        if NO_NAME.fullmatch(cell):
            cause = f"the {end} is missing{f' ({cell})' * bool(cell)}"
            raise table.fail(column.first_row(code), cause, place)
        if not cell.isdecimal() and is_number(cell) and re.search(r"[eE]\+?[1-9]\d$", cell):
            cause = f"the id {cell} was stored as a rounded number and has lost digits; save ids as text"
            raise table.fail(column.first_row(code), cause, place)
    has_fraction = any(_as_float(cell) % 1 for cell in column.cells if not cell.isdecimal())
    if has_fraction and len(column.cells) > 2 and all(map(is_number, column.cells)):
        cause = f"the {end}s are fractions, not names; is this a recording, or a matrix?"
        raise table.fail(0, cause, place)


def _kinds(table: Columns, place: int) -> Array:
    """Return the place of each row's type in `_ORDER`."""
    column = table.columns[place]
    kinds = [KINDS.get(heading(cell)) for cell in column.cells]
    for code in column.used():
        if not kinds[code]:
            advice = "use chemical or electrical, or set `type`"
            cause = f"unknown type {column.cells[code]!r}; {advice}"
            raise table.fail(column.first_row(code), cause, place)
    return np.array([_ORDER.index(kind or "skip") for kind in kinds], np.int8)[column.codes]


def _weights_or_0(table: Columns, place: int) -> Array:
    """Read a column in which a blank is 0, as in a row that was added to the table of a network."""
    column = table.columns[place]
    cells = [_AS_NUMBER.get(cell.lower(), cell) for cell in column.cells]
    table.columns[place] = replace(column, cells=cells)
    return _weights(table, place, np.ones(len(table), bool))


def _layered(
    table: Columns, role_columns: dict[str, int], weights: Array, notes: Notes
) -> dict[str, Array]:
    """Return each type's weights. If the whole has been changed since, its parts keep their shares."""
    parts = {kind: _weights_or_0(table, role_columns[kind]) for kind in _LAYERS}
    total = parts["chemical"] + parts["gap"]
    changed = np.count_nonzero(~np.isclose(total, weights, rtol=1e-9, atol=0))
    if "weight" not in role_columns or not changed:
        return parts
    reason = "the weight is not the sum of its parts, which share it; or set `type` to chemical"
    notes.add(table.path, f"{changed} rows", "assumed", reason)
    gap_share = parts["gap"] / np.where(total, total, 1)
    return {"chemical": weights * (1 - gap_share), "gap": weights * gap_share}


def read_edge_table(
    table: Columns, options: ReadOptions, notes: Notes, both_ways: Array | None = None
) -> Wiring:
    """Read the edges; `both_ways` marks those of an undirected graph."""
    table, role_columns = assign_columns(table, options, notes)
    table, kept = of_one_network(table, role_columns, options, notes)
    table, repeated = with_single_targets(table, role_columns["target"])
    both_ways = None if both_ways is None else both_ways[kept][repeated]
    kinds = np.full(len(table), _ORDER.index(kind_of_all(table.title, options, table.path, notes)))
    if "type" in role_columns:
        kinds = _kinds(table, role_columns["type"])
    places = role_columns["source"], role_columns["target"]
    for end, place in zip(("source", "target"), places, strict=True):
        _check_names(table, end, place)
    needed = kinds != _ORDER.index("skip")
    weights = needed * 1.0
    if "weight" in role_columns:
        weights = _weights(table, role_columns["weight"], needed)
    wiring = Wiring(typed=bool({"type", "gap"} & role_columns.keys()))
    if len(table) and role_columns.keys() >= set(_UNITS):
        units = [float(_weights_or_0(table, role_columns[unit]).max()) or 1 for unit in _UNITS]
        wiring._weight_units = (units[0], units[1])
    layers = _layered(table, role_columns, weights, notes) if "gap" in role_columns else {}
    if options.weight == "none":
        layers = {kind: np.sign(layers[kind]) for kind in layers}
    for kind in _LAYERS:
        rows = np.flatnonzero(needed if layers else kinds == _ORDER.index(kind))
        sources, targets = (table.columns[place]._part(rows) for place in places)
        returning = None if both_ways is None else both_ways[rows]
        wiring.add_columns(kind, sources, targets, layers.get(kind, weights)[rows], returning)
    if skipped := int((~needed).sum()):
        reason = "they repeat a synapse from its receiving side, or end on muscle"
        notes.add(table.path, f"{skipped} rows", "skipped", reason)
    labels = [table.first[place] or f"column {place + 1}" for place in places]
    wiring.direction = "from {} to {}".format(*labels)
    if both_ways is not None and both_ways.any():
        wiring.direction = "undirected" if both_ways.all() else "partly undirected"
    return wiring


def _columns_wiring(table: Columns, options: ReadOptions, notes: Notes) -> Wiring:
    """Read a table that has a header: a matrix with its names, or a list of edges."""
    is_wide = len(table) <= 20 * len(table.first) and not edge_columns(table.first)
    matrix = read_matrix(table.grid(), notes, options) if is_wide else None
    return matrix or read_edge_table(table, options, notes)


def read_edge_list(grid: Grid, notes: Notes, options: ReadOptions | None = None) -> Wiring:
    """Read a text table, which may start with the number of its nodes, or of its nodes and edges."""
    options = options or ReadOptions()
    top = [cell for cell in grid.rows[0] if cell]
    below = replace(grid, rows=grid.rows[1:], lines=grid.lines[1:])
    counts = bool(below.rows) and len(top) <= 2 and all(map(str.isdecimal, top))
    if counts and len(top) == 2:
        ids = {cell for row in below.rows for cell in row[:2]}
        counts = int(top[1]) == len(below.rows) and len(ids) <= int(top[0])
        counts &= options.header is not False
        may_be_edge = top[0] in ids | {str(len(ids))} and all(map(str.isdecimal, ids))
        if counts and may_be_edge and options.header is None and len(below.rows[0]) == 2:
            question = f"is {' '.join(top)} a count of nodes and edges, or an edge?"
            raise grid.fail(0, f"{question} Set `header` to yes or no")
    if counts:
        grid = below
        options = replace(options, header=None)
    grid = grid.table(notes, is_header=lambda row: bool(edge_columns(row)))
    wiring = read_edge_table(Columns.of_grid(grid), options, notes)
    nodes = len(wiring.names)
    if counts and int(top[0]) != nodes:
        if int(top[0]) < nodes and int(top[0]) != len(grid.rows):
            raise grid.fail(0, f"the line above counts {top[0]} nodes, but the edges have {nodes}")
        reason = f"it counts {top[0]}, and {nodes} nodes have an edge"
        notes.add(grid.path, "the first line", "skipped", reason)
    return wiring
