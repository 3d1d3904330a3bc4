"""Wiring in tables: edge lists and square matrices."""

import math
from collections import Counter

from wormsym.errors import listing
from wormsym.notes import Notes
from wormsym.readers.cells import heading, is_number, is_row_number_heading, is_value
from wormsym.readers.grid import Grid
from wormsym.readers.names import canonical
from wormsym.readers.wiring import KINDS, Wiring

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


def edge_columns(row: list[str]) -> dict[str, int]:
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
    words = {heading(cell) for cell in first[start : start + 2]}
    if (
        not headed
        and words & {"source", "target", "weight"}
        and len(words & set().union(*HEADINGS.values())) > 1
    ):
        raise grid.fail(0, "the header needs both a source and a target column")
    if headed:
        notes.add(grid.path, f"line {grid.lines[0]}", "assumed", "a header: source, target, weight")
    return columns, int(headed)


def read_edge_list(grid: Grid, notes: Notes) -> Wiring:
    columns, start = edge_columns(grid.rows[0]), 1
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
    wiring = Wiring(typed="type" in columns)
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


def read_matrix(grid: Grid, notes: Notes) -> Wiring | None:
    """Read a square matrix with the sources in rows, or return None for any other table."""
    top = [canonical(cell) for cell in grid.rows[0]]
    side = [canonical(row[0]) for row in grid.rows[1:]]
    if edge_columns(grid.rows[0]) or len(top) < 2 or not side:
        return None
    spelling = {name.casefold(): name for name in side}
    if len(spelling) == len(side) and {name.casefold() for name in top[1:]} == set(spelling):
        top[1:] = [spelling[name.casefold()] for name in top[1:]]
    if not any(all(map(is_value, row[1:])) for row in grid.rows[1:4]):
        return None
    only_numbers = all(is_number(cell) for row in grid.rows[:4] for cell in row)
    named_top = len(top) > 2 and not any(map(is_value, top[1:]))
    if only_numbers:
        if len(top) != len(grid.rows):
            return None
        if len(top) <= 3:
            raise grid.fail(0, "ambiguous layout: an edge list or a matrix? Add a header or names")
        first_row, first_column = 0, 0
        notes.add(
            grid.path, "the matrix", "assumed", "it has no names, so its neurons are 1, 2, ..."
        )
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
    wiring = Wiring(names=set(sources))
    for i, source in enumerate(sources, first_row):
        for j, target in enumerate(targets, first_column):
            if grid.rows[i][j] not in ("", "0"):
                wiring.add("chemical", source, target, _weight(grid, i, j))
    return wiring
