"""Recordings in CSV, TSV and Excel, with neurons in columns or in rows."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from wormsym import limits
from wormsym.arrays import Array
from wormsym.errors import InputError, suggestion
from wormsym.notes import Notes
from wormsym.readers.cells import heading, is_number, is_value
from wormsym.readers.grid import Grid, read_grid
from wormsym.readers.names import is_worm_neuron
from wormsym.readers.options import ReadOptions
from wormsym.readers.traces import assemble
from wormsym.recording import Recording

TIME = re.compile(r"(t|times?|timestamps?|time stamp)( (s|sec|seconds|ms|min))?|sec|seconds")
INDEX = re.compile(r"index|idx|unnamed 0|(frame|volume|sample)s?( (no|number|index|id))?")
STATE = re.compile(r"annot|annotations?|(motor )?states?|behaviou?r")
NEURON = re.compile(r"(neuron|cell|roi)s?( (name|id))?|names?|id")


def _role(label: str, options: ReadOptions) -> str:
    """Say what a column holds: `time`, `index`, `state`, `ignored` or `neuron`."""
    folded, words = label.casefold(), heading(label)
    if folded in {name.casefold() for name in options.ignore}:
        return "ignored"
    for role, named, usual in (("time", options.time, TIME), ("state", options.state, STATE)):
        if folded == named.casefold() if named else usual.fullmatch(words):
            return role
    return "index" if INDEX.fullmatch(words) else "neuron"


def _layout(grid: Grid, options: ReadOptions) -> str:
    top, side = grid.rows[0], [row[0] for row in grid.rows]
    if options.layout:
        return options.layout
    top_text = sum(not is_value(cell) for cell in top[1:]) > (len(top) - 1) / 2
    side_text = sum(not is_value(cell) for cell in side[1:]) > (len(side) - 1) / 2
    top_worm, side_worm = any(map(is_worm_neuron, top[1:])), any(map(is_worm_neuron, side[1:]))
    if top_worm != side_worm:
        return "columns" if top_worm else "rows"
    if NEURON.fullmatch(heading(top[0])) and not top_text:
        return "rows"
    if top_text != side_text:
        return "columns" if top_text else "rows"
    if top_text and _role(top[0], options) != "neuron":
        return "columns"
    if top_text and NEURON.fullmatch(heading(top[0])):
        return "rows"
    found = "both hold names" if top_text else "hold no neuron names"
    raise grid.fail(
        0, f"ambiguous layout: the first row and column {found}; set `layout` to columns or rows"
    )


def _values(grid: Grid, rows: range | list[int], columns: range | list[int]) -> Array:
    values = np.empty((len(rows), len(columns)))
    for k, row in enumerate(rows):
        cells = grid.rows[row]
        try:
            # Python's float is fast, but laxer than the format about `1_0` and `inf`.
            values[k] = [float(cells[column]) for column in columns]
            plain = grid.decimal == "." and not np.isinf(values[k]).any()
            plain = plain and "_" not in "".join(cells)
        except ValueError:
            plain = False
        if not plain:
            values[k] = [grid.number(row, column) for column in columns]
    return values


def _counts_rows(cells: list[str]) -> bool:
    """Tell pandas' index: rising numbers."""
    values = (
        float(c.replace(",", ".").replace("−", "-")) if is_number(c) else np.nan for c in cells
    )
    return all(before < after for before, after in pairwise(values))


def _with_named_corner(grid: Grid) -> Grid:
    """R and space-aligned pandas output leave the cell above the row numbers out."""
    rows = grid.rows
    shifted = len(rows) > 2 and all(len(row) == len(rows[0]) + 1 and row[-1] for row in rows[1:4])
    if shifted and _counts_rows([row[0] for row in rows[1:]]):
        return Grid(grid.path, [["", *rows[0]], *rows[1:]], grid.lines, grid.decimal)
    return grid


def _header(rows: list[list[str]]) -> list[str] | None:
    """Return the line of names above the first line of numbers, if there is one.

    Of several full lines of text, a title is told by its spaces or by worm names below it.
    Otherwise the first is the header, so that a damaged frame is an error and not a header.
    """
    start = next(
        (k for k, row in enumerate(rows) if 2 * sum(map(is_number, row)) >= sum(map(bool, row))), 0
    )
    if not start or not is_value(rows[start][0]):
        return None
    width = sum(map(bool, rows[start]))
    lines = [
        row
        for row in rows[:start]
        if sum(map(bool, row)) > width / 2 and not all(map(is_value, row))
    ]
    worms = [row for row in lines if sum(map(is_worm_neuron, row)) > 1]
    plain = [
        row for row in lines if len(row) == len(lines[-1]) and not any(" " in cell for cell in row)
    ]
    return next(iter(worms[-1:] + plain + lines[-1:]), None)


def read_trace_table(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    grid = _with_named_corner(read_grid(path, options, notes))
    header = _header(grid.rows[:20])
    grid = grid.table(notes, lambda row: row is header)
    if len(grid.rows) < 2 or len(grid.rows[0]) < 2:
        raise grid.fail(0, "a recording needs at least two neurons and two frames")
    in_columns = _layout(grid, options) == "columns"
    # `series[k]` is a label followed by its cells; it is a column or a row of the file.
    series = [list(column) for column in zip(*grid.rows, strict=True)] if in_columns else grid.rows
    labels = [cells[0] for cells in series]
    places = [
        f"column {k + 1}" if in_columns else f"line {grid.lines[k]}" for k in range(len(series))
    ]
    limits.check_recording(len(series[0]) - 1, len(series), str(path))
    for named in (options.time, options.state):
        if named and named.casefold() not in {label.casefold() for label in labels}:
            raise InputError(f"{path}: nothing is called {named}{suggestion(named, labels)}")
    roles = [_role(label, options) for label in labels]
    if (not labels[0] and (not in_columns or _counts_rows(series[0][1:]))) or (
        not in_columns and NEURON.fullmatch(heading(labels[0]))
    ):
        roles[0] = "index"
    if roles.count("state") > 1:
        raise InputError(f"{path}: several columns could hold the state; set `state` and `ignore`")
    for label, place, role in zip(labels, places, roles, strict=True):
        if role != "neuron":
            notes.add(path, label or place, "read", f"not a neuron: {role}")
    neurons = [k for k, role in enumerate(roles) if role == "neuron"]
    for k in neurons:
        cells = series[k][1:]
        if not any(map(is_number, cells)) and not all(map(is_value, cells)):
            raise InputError(
                f"{path}, {places[k]}: {labels[k]!r} holds only text; name it under `state` or `ignore`"
            )
        if len(cells) >= 8 and _counts_rows(cells):
            notes.add(
                path,
                labels[k],
                "warning",
                "it only rises; if it is no neuron, name it under `time`",
            )
    frames = range(1, len(series[0]))
    traces = _values(grid, frames, neurons) if in_columns else _values(grid, neurons, frames).T
    states = series[roles.index("state")][1:] if "state" in roles else None
    labels, places = [labels[k] for k in neurons], [places[k] for k in neurons]
    return [assemble(str(path), labels, places, traces, states, notes)]
