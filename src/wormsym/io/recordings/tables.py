"""Recordings in a table, with neurons in columns or in rows."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.notes import Notes
from wormsym.core.recording import Measured, Recording
from wormsym.io.containers.cells import heading, is_number, is_value
from wormsym.io.containers.grid import Grid, read_grid
from wormsym.io.containers.labels import read_labels
from wormsym.io.names import canonical, is_numbered, is_worm_neuron
from wormsym.io.networks.headers import edge_columns
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._runs import is_run, run_columns
from wormsym.io.recordings.long import neuron_column, read_long
from wormsym.io.recordings.matrices import (
    is_pair_matrix,
    pair_columns,
    read_pairs,
    ready_matrix,
    square_table,
    with_matrix_corner,
)
from wormsym.io.recordings.plain import read_plain_numbers
from wormsym.io.recordings.roles import column_role
from wormsym.io.recordings.traces import assemble, layout_for

NEURON = re.compile(r"(neuron|cell|roi)s?( (name|id))?|names?|id")
RISING_FRAMES = 8
RISES = "it only rises; if it is no neuron, name it under `time`"
UNIT = re.compile(
    r"[(\[].*[)\]]|units?:?|a\.? ?u\.?|arb.*|[dΔ∆].?[FR] ?/? ?[FR].*|[FR] ?/ ?[FR].*|z.?score|ratio|%|-"
    r"|[mµu]?(s|m|V)(/s)?|sec|min|seconds?|frames?|counts?|Hz|rad|deg|°C?|",
    re.IGNORECASE,
)


def _layout(grid: Grid, options: ReadOptions) -> str:
    top = grid.rows[0]
    side = [row[0] for row in grid.rows]
    if options.layout:
        return options.layout
    top_text = sum(not is_value(cell) for cell in top[1:]) > (len(top) - 1) / 2
    side_text = sum(not is_value(cell) for cell in side[1:]) > (len(side) - 1) / 2
    top_worm = any(map(is_worm_neuron, top[1:]))
    side_worm = any(map(is_worm_neuron, side[1:]))
    if top_worm != side_worm:
        return "columns" if top_worm else "rows"
    if NEURON.fullmatch(heading(top[0])) and not top_text:
        return "rows"
    if top_text != side_text:
        return "columns" if top_text else "rows"
    if top_text and column_role(top[0], options) != "neuron":
        return "columns"
    if top_text and NEURON.fullmatch(heading(top[0])):
        return "rows"
    problem = "both hold names" if top_text else "hold no neuron names"
    raise grid.fail(
        0,
        f"ambiguous layout: the first row and column {problem}; set `layout`, or give a file of `names`",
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


def _without_units(grid: Grid, notes: Notes) -> Grid:
    """Take out a row of units between the names and the numbers."""
    for k, (above, row, below) in enumerate(
        zip(grid.rows[:20], grid.rows[1:], grid.rows[2:], strict=False), 1
    ):
        is_units = all(map(UNIT.fullmatch, row)) and not all(map(is_value, row))
        if is_units and any(map(is_number, below)) and not any(map(is_number, above[:1])):
            notes.add(grid.path, f"line {grid.lines[k]}", "kept apart", "a row of units")
            return replace(
                grid,
                rows=grid.rows[:k] + grid.rows[k + 1 :],
                lines=grid.lines[:k] + grid.lines[k + 1 :],
            )
    return grid


def _named_elsewhere(grid: Grid, file: Path, options: ReadOptions, notes: Notes) -> Measured:
    """Read a table of numbers whose names stand in a file, passing over any header of its own."""
    rows = list(range(len(grid.rows)))
    columns = list(range(len(grid.rows[0])))
    source = str(grid.path)
    top = grid.rows[0]
    if not all(map(is_value, top)) or any(
        [c for c in top if c] == [str(k + s) for k in range(sum(map(bool, top)))] for s in (0, 1)
    ):
        notes.add(
            source,
            f"line {grid.lines[0]}",
            "skipped",
            f"a header, and the names are those of {file}",
        )
        rows = rows[1:]
        columns = [k for k in columns if column_role(top[k], options) == "neuron" and (k or top[k])]
    labels = read_labels(file, grid.path, options, notes)
    values = _values(grid, rows, columns)
    if is_pair_matrix(values):
        return ready_matrix(source, labels, values, options, notes)
    layout = layout_for(values.shape, labels.count, None, source, options, notes)
    if layout is None:
        raise InputError(
            f"{source}: {file} has {labels.count} names, but the table is {len(rows)} x {len(columns)}"
        )
    notes.settle(layout=layout)
    return assemble(
        source, labels, [], values if layout == "columns" else values.T, None, notes, None, options
    )


def _read_wide(grid: Grid, options: ReadOptions, notes: Notes) -> Recording:
    path = grid.path
    layout = _layout(grid, options)
    in_columns = layout == "columns"
    notes.settle(layout=layout)
    # `series[k]` is a label followed by its cells; it is a column or a row of the file.
    series = [list(column) for column in zip(*grid.rows, strict=True)] if in_columns else grid.rows
    labels = [cells[0] for cells in series]
    places = [
        f"column {k + 1}" if in_columns else f"line {grid.lines[k]}" for k in range(len(series))
    ]
    limits.check_recording(len(series[0]) - 1, len(series), str(path))
    if all(map(is_value, labels)) and not all(label.isdecimal() for label in labels if label):
        raise grid.fail(
            0, "the table has numbers where its names should be; give a file of `names`"
        )
    for named in (options.time, options.state, options.velocity):
        if named and named.casefold() not in {label.casefold() for label in labels}:
            raise InputError(
                f"{path}: nothing is called {named}{suggestion(named, labels)}; there are {listing(labels, None)}"
            )
    roles = [column_role(label, options) for label in labels]
    if (not labels[0] and (not in_columns or _counts_rows(series[0][1:]))) or (
        not in_columns and NEURON.fullmatch(heading(labels[0]))
    ):
        roles[0] = "index"
    if roles.count("state") > 1:
        raise InputError(f"{path}: several columns could hold the state; set `state` and `ignore`")
    for k, (label, *cells) in enumerate(series):
        if (
            roles[k] in ("neuron", "behaviour")
            and not any(map(is_number, cells))
            and not all(map(is_value, cells))
        ):
            if is_worm_neuron(label):
                raise InputError(
                    f"{path}, {places[k]}: {label!r} holds only text; name it under `state` or `ignore`"
                )
            roles[k] = "remarks"
        if roles[k] == "neuron" and len(cells) >= RISING_FRAMES and _counts_rows(cells):
            notes.add(path, label, "warning", RISES)
        elif roles[k] != "neuron":
            action = "kept apart" if roles[k] in ("behaviour", "velocity", "remarks") else "read"
            notes.add(path, label or places[k], action, f"not a neuron: {roles[k]}")
            notes.settle(**({roles[k]: label} if roles[k] in ("time", "state", "velocity") else {}))

    def values(chosen: list[int]) -> Array:
        frames = range(1, len(series[0]))
        return _values(grid, frames, chosen) if in_columns else _values(grid, chosen, frames).T

    neurons = [k for k, role in enumerate(roles) if role == "neuron"]
    states = series[roles.index("state")][1:] if "state" in roles else None
    velocity = values([roles.index("velocity")])[:, 0] if "velocity" in roles else None
    labels = [labels[k] for k in neurons]
    places = [places[k] for k in neurons]
    return assemble(str(path), labels, places, values(neurons), states, notes, velocity, options)


def _read_run(grid: Grid, options: ReadOptions, notes: Notes) -> Recording:
    time, neurons = run_columns(grid, options)
    notes.settle(layout="columns")
    values = _values(grid, range(1, len(grid.rows)), [time, *neurons])
    names = tuple(canonical(grid.rows[0][k]) for k in neurons)
    return Recording(str(grid.path), names, values[:, 1:], time_s=values[:, 0], simulated=True)


def _animals(grid: Grid, options: ReadOptions) -> list[Grid]:
    """Split a table in which a column says whose row each is."""
    roles = [column_role(label, options) for label in grid.rows[0]]
    if "animal" not in roles:
        return [grid]
    rows: dict[str, list[int]] = {}
    for k in range(1, len(grid.rows)):
        rows.setdefault(grid.rows[k][roles.index("animal")], [0]).append(k)
    return [
        replace(
            grid,
            rows=[grid.rows[k] for k in animal_rows],
            lines=[grid.lines[k] for k in animal_rows],
        )
        for animal_rows in rows.values()
    ]


def _trimmed(grid: Grid, notes: Notes) -> Grid:
    """Return the table alone, without titles and units."""
    grid = _without_units(_with_named_corner(with_matrix_corner(grid)), notes)
    header = _header(grid.rows[:20])
    grid = grid.table(notes, lambda row: row is header)
    if len(grid.rows) < 2 or len(grid.rows[0]) < 2:
        raise grid.fail(0, "a recording needs at least two neurons and two frames")
    return grid


def _table_recordings(grid: Grid, options: ReadOptions, notes: Notes) -> list[Recording]:
    paired = len(grid.rows[0]) < 30 and edge_columns(grid.rows[0])
    if paired and not any(is_numbered(grid.rows[0][k]) for k in paired.values()):
        raise grid.fail(0, "this is a list of edges, not a recording")
    neuron = None if options.layout else neuron_column(grid, options)
    return [
        _read_wide(animal_grid, options, notes)
        if neuron is None
        else read_long(animal_grid, neuron, options, notes)
        for animal_grid in _animals(grid, options)
    ]


def grid_recordings(grid: Grid, options: ReadOptions, notes: Notes) -> list[Measured]:
    """Return the animals in a table, whether it is wide, long or a ready matrix, and wherever its names are."""
    grid = _trimmed(grid, notes)
    if is_run(grid):
        return [_read_run(grid, options, notes)]
    if file := options.names_file():
        return [_named_elsewhere(grid, file, options, notes)]
    if matrix := square_table(grid, options, notes):
        return [matrix]
    if columns := pair_columns(grid, options):
        return [read_pairs(animal, columns, options, notes) for animal in _animals(grid, options)]
    return list(_table_recordings(grid, options, notes))


def _read_clean(path: Path, options: ReadOptions, notes: Notes) -> Recording | None:
    """Let the full reader judge the header and the first rows, and take the rest as numbers."""
    if options != ReadOptions(animal=options.animal) or not (plain := read_plain_numbers(path)):
        return None
    head, values = plain
    labels = head.rows[0]
    roles = [column_role(label, options) for label in labels]
    if (
        not set(roles) <= {"neuron", "time"}
        or any(map(is_value, labels))
        or len(values) == len(labels)
        or neuron_column(head, options) is not None
    ):
        return None
    limits.check_recording(len(values), len(labels), str(path))
    (first_recording,) = _table_recordings(_trimmed(head, notes), options, notes)
    for label, role, rises in zip(
        labels, roles, np.asarray((values[1:] > values[:-1]).all(axis=0)), strict=True
    ):
        if role == "neuron" and rises and len(values) >= RISING_FRAMES:
            notes.add(path, label, "warning", RISES)
    names = list(map(canonical, labels))
    return replace(
        first_recording,
        traces=values.take([names.index(name) for name in first_recording.names], axis=1),
    )


def read_trace_table(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    if clean := _read_clean(path, options, notes):
        return [clean]
    return grid_recordings(read_grid(path, options, notes), options, notes)
