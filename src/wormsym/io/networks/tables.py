"""Wiring in a table with a row for each edge, whatever file the table came from."""

import math
import re
from dataclasses import replace

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.notes import Notes
from wormsym.core.network import _UNITS
from wormsym.io.containers.cells import _as_float, heading, is_number, parse_number
from wormsym.io.containers.columns import Columns
from wormsym.io.containers.grid import Grid
from wormsym.io.networks._rows import of_one_network, with_single_targets
from wormsym.io.networks.headers import _LAYERS, HEADINGS, assign_columns, edge_columns
from wormsym.io.networks.matrices import read_matrix
from wormsym.io.networks.wiring import KINDS, Wiring, kind_of_all
from wormsym.io.options import ReadOptions

__all__ = ["HEADINGS", "edge_columns", "read_edge_list", "read_edge_table", "read_matrix"]
NO_NAME = re.compile(r"#(N/A|[A-Z/0]+[!?])|nan|NaN|<NA>|")


def _weights(table: Columns, column: int, needed: Array) -> Array:
    cells_column = table.columns[column]
    values = np.zeros(len(cells_column.cells))
    for code in replace(cells_column, codes=cells_column.codes[needed]).used():
        try:
            values[code] = weight = parse_number(cells_column.cells[code], table.decimal)
            if not weight >= 0:
                raise ValueError(
                    "the weight is missing"
                    if math.isnan(weight)
                    else f"the weight {weight:g} is negative"
                )
        except ValueError as error:
            raise table.fail(
                int(np.argmax((cells_column.codes == code) & needed)), str(error), column
            ) from None
    return values[cells_column.codes]


def _check_names(table: Columns, end: str, column: int) -> None:
    cells_column = table.columns[column]
    for code in cells_column.used():
        cell = cells_column.cells[code]
        if NO_NAME.fullmatch(cell):
            raise table.fail(
                cells_column.first_row(code),
                f"the {end} is missing{f' ({cell})' * bool(cell)}",
                column,
            )
        if (
            not cell.isdecimal()
            and is_number(cell)
            and re.search(r"e\+?(1[0-9]|[2-9]\d)$", cell, re.I)
        ):
            cause = f"the id {cell} was stored as a rounded number and has lost digits; save ids as text"
            raise table.fail(cells_column.first_row(code), cause, column)
    if (
        len(cells_column.cells) > 2
        and all(is_number(cell) for cell in cells_column.cells)
        and any(_as_float(cell) % 1 for cell in cells_column.cells)
    ):
        raise table.fail(
            0, f"the {end}s are fractions, not names; is this a recording, or a matrix?", column
        )


def _layered(table: Columns, role_columns: dict[str, int], weights: Array) -> dict[str, Array]:
    """Return each type's weights. If the whole has been changed since, its parts keep their shares."""
    everywhere = np.ones(len(table), bool)
    parts = {kind: _weights(table, role_columns[kind], everywhere) for kind in _LAYERS}
    total = parts["chemical"] + parts["gap"]
    if "weight" not in role_columns or np.allclose(total, weights, rtol=1e-9, atol=0):
        return parts
    for row in np.flatnonzero((total == 0) & (weights > 0))[:1]:
        raise table.fail(int(row), "the weight is neither chemical nor of a gap junction")
    return {kind: weights * part / np.where(total, total, 1) for kind, part in parts.items()}


def read_edge_table(
    table: Columns, options: ReadOptions, notes: Notes, both_ways: Array | None = None
) -> Wiring:
    """Read the edges; `both_ways` marks those of an undirected graph."""
    table, role_columns = assign_columns(table, options, notes)
    table, kept = of_one_network(table, role_columns, options, notes)
    table, repeated = with_single_targets(table, role_columns["target"])
    both_ways = None if both_ways is None else both_ways[kept][repeated]
    kinds = np.zeros(len(table), np.int8)
    order = [kind_of_all(table.title, options, table.path, notes)]
    if "type" in role_columns:
        type_column = table.columns[role_columns["type"]]
        order = ["chemical", "gap", "skip"]
        for code in type_column.used():
            if heading(type_column.cells[code]) not in KINDS:
                cause = f"unknown type {type_column.cells[code]!r}; use chemical or electrical, or set `type`"
                raise table.fail(type_column.first_row(code), cause, role_columns["type"])
        kinds = np.array(
            [order.index(KINDS.get(heading(cell), "skip")) for cell in type_column.cells], np.int8
        )[type_column.codes]
    for end in ("source", "target"):
        _check_names(table, end, role_columns[end])
    needed = kinds < 2
    weights = (
        _weights(table, role_columns["weight"], needed)
        if "weight" in role_columns
        else needed * 1.0
    )
    sources = table.columns[role_columns["source"]]
    targets = table.columns[role_columns["target"]]
    wiring = Wiring(typed=bool({"type", "gap"} & role_columns.keys()))
    if len(table) and role_columns.keys() >= set(_UNITS):
        per_synapse, per_junction = (
            _weights(table, role_columns[unit], needed)[0] for unit in _UNITS
        )
        wiring._weight_units = (float(per_synapse) or 1, float(per_junction) or 1)
    layers = _layered(table, role_columns, weights) if "gap" in role_columns else {}
    for k, kind in enumerate(layers or order[:2]):
        rows = np.flatnonzero(needed if layers else kinds == k)
        starts, ends = (
            replace(end_column, codes=end_column.codes[rows]) for end_column in (sources, targets)
        )
        own_weights = layers.get(kind, weights)[rows]
        wiring.add_columns(
            kind, starts, ends, own_weights, None if both_ways is None else both_ways[rows]
        )
    if skipped := int((~needed).sum()):
        notes.add(
            table.path,
            f"{skipped} rows",
            "skipped",
            "they repeat a synapse from its receiving side, or end on muscle",
        )
    labels = [
        table.first[role_columns[end]] or f"column {role_columns[end] + 1}"
        for end in ("source", "target")
    ]
    wiring.direction = "from {} to {}".format(*labels)
    if both_ways is not None and both_ways.any():
        wiring.direction = "undirected" if both_ways.all() else "partly undirected"
    return wiring


def read_edge_list(grid: Grid, notes: Notes, options: ReadOptions | None = None) -> Wiring:
    """Read a text table, which may start with the number of its nodes, or of its nodes and edges."""
    options = options or ReadOptions()
    top = [cell for cell in grid.rows[0] if cell]
    below = replace(grid, rows=grid.rows[1:], lines=grid.lines[1:])
    counts = bool(below.rows) and len(top) <= 2 and all(map(str.isdecimal, top))
    if counts and len(top) == 2:
        ids = {cell for row in below.rows for cell in row[:2]}
        counts = (
            int(top[1]) == len(below.rows)
            and len(ids) <= int(top[0])
            and options.header is not False
        )
        if (
            counts
            and options.header is None
            and top[0] in ids | {str(len(ids))}
            and all(map(str.isdecimal, ids))
            and len(below.rows[0]) == 2
        ):
            raise grid.fail(
                0,
                f"is {' '.join(top)} a count of nodes and edges, or an edge? Set `header` to yes or no",
            )
    if counts:
        grid = below
        options = replace(options, header=None)
    grid = grid.table(notes, is_header=lambda row: bool(edge_columns(row)))
    wiring = read_edge_table(Columns.of_grid(grid), options, notes)
    if counts and int(top[0]) != len(wiring.names):
        if int(top[0]) < len(wiring.names) and int(top[0]) != len(grid.rows):
            raise grid.fail(
                0, f"the line above counts {top[0]} nodes, but the edges have {len(wiring.names)}"
            )
        notes.add(
            grid.path,
            "the first line",
            "skipped",
            f"it counts {top[0]}, and {len(wiring.names)} nodes have an edge",
        )
    return wiring
