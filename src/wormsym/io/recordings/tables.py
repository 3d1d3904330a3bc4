"""Recordings in a table, with neurons in columns or in rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from wormsym._support import limits
from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.notes import Notes
from wormsym.core.recording import Measured, Recording
from wormsym.io.containers.cells import _as_float, heading, is_number, is_value
from wormsym.io.containers.grid import Grid, read_grid
from wormsym.io.containers.labels import read_labels
from wormsym.io.names import canonical, is_numbered, is_worm_neuron
from wormsym.io.networks.headers import edge_columns
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import LONG_RUN, animal_rows
from wormsym.io.recordings._levels import side_by_side
from wormsym.io.recordings._runs import is_run, run_columns
from wormsym.io.recordings.long import _long_columns, neuron_column, read_long
from wormsym.io.recordings.matrices import (
    _names_down_a_side,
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
    if not top_text and not is_value(grid.rows[1][1]):
        return "rows"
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


def _counts_rows(cells: list[str]) -> bool:
    """Tell pandas' index: rising numbers."""
    return all(before < after for before, after in pairwise(map(_as_float, cells)))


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
        notes._use(top[k] for k in columns)
    labels = read_labels(file, grid.path, options, notes)
    values = grid._numbers(rows, columns)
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
    """Read one animal, whose neurons are in the grid's columns."""
    path = grid.path
    labels = grid.rows[0]
    limits.check_recording(len(grid.rows) - 1, len(labels), str(path))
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
    if roles.count("state") > 1:
        raise InputError(f"{path}: several columns could hold the state; set `state` and `ignore`")
    for k, (label, *cells) in enumerate(zip(*grid.rows, strict=True)):
        is_text = not any(map(is_number, cells)) and not all(map(is_value, cells))
        if is_text and roles[k] in ("neuron", "behaviour"):
            if is_worm_neuron(label):
                raise InputError(
                    f"{path}, {grid._place(k)}: {label!r} holds only text; name it under `state` or `ignore`"
                )
            roles[k] = "remarks"
        if roles[k] == "neuron" and len(cells) >= RISING_FRAMES and _counts_rows(cells):
            notes.add(path, label, "warning", RISES)
        elif roles[k] in ("time", "state", "index"):
            notes.add(path, label, "read", f"not a neuron: {roles[k]}")
            notes._use([label])
        elif roles[k] != "neuron":
            notes.add(path, label or grid._place(k), "kept apart", f"not a neuron: {roles[k]}")
        if roles[k] in ("time", "state", "velocity"):
            notes.settle(**{roles[k]: label})
    frames = range(1, len(grid.rows))
    neurons = [k for k, role in enumerate(roles) if role == "neuron"]
    states = [row[roles.index("state")] for row in grid.rows[1:]] if "state" in roles else None
    velocity = (
        grid._numbers(frames, [roles.index("velocity")])[:, 0] if "velocity" in roles else None
    )
    labels = [labels[k] for k in neurons]
    places = list(map(grid._place, neurons))
    traces = grid._numbers(frames, neurons)
    return assemble(str(path), labels, places, traces, states, notes, velocity, options)


def _read_run(grid: Grid, options: ReadOptions, notes: Notes) -> Recording:
    time, neurons = run_columns(grid, options)
    notes.settle(layout="columns")
    notes._use(cell for cell in grid.rows[0] if cell.casefold() in ("time_s", "data"))
    values = grid._numbers(range(1, len(grid.rows)), [time, *neurons])
    names = tuple(canonical(grid.rows[0][k]) for k in neurons)
    return Recording(str(grid.path), names, values[:, 1:], time_s=values[:, 0], simulated=True)


def _animals(
    grid: Grid,
    options: ReadOptions,
    notes: Notes,
    data: Sequence[int] = (),
    keys: Sequence[int] = (),
) -> list[Grid]:
    """Split a table whose animals stand one below the other. The first of the `keys` has the neurons."""
    labels = grid._labels()
    top, *rows = grid.rows
    others = [
        k for k in sorted(set(range(len(top))) - {*data, *keys}) if not is_worm_neuron(top[k])
    ]
    marks = {labels[k]: [row[k] for row in rows] for k in others}
    identities = [tuple(row[k] for k in keys) for row in rows] if keys else []
    neurons = [identity[0] for identity in identities]
    animals, used = animal_rows(str(grid.path), marks, options, notes, identities, neurons)
    # The columns of a table with keys are known by their places, which must stay.
    gone = [] if keys else [label for label in used if column_role(label, options) != "time"]
    kept = [k for k, label in enumerate(labels) if label not in gone]
    return [grid._part([0, *(row + 1 for row in own)], kept) for own in animals] or [grid]


def _with_named_index(grid: Grid) -> Grid:
    """Call `index` the last leading column without a name, if it numbers the frames."""
    top, first, *_ = grid.rows
    corner = next((k for k, cell in enumerate(top) if cell), 0)
    if grid._is_turned and (corner or NEURON.fullmatch(heading(top[0]))):
        corner = 1
    elif not corner or not (
        first[corner - 1].isdecimal()
        or _counts_rows([row[corner - 1] for row in grid.rows[1:RISING_FRAMES]])
    ):
        return grid
    return replace(grid, rows=[[*top[: corner - 1], "index", *top[corner:]], *grid.rows[1:]])


def _trimmed(grid: Grid, notes: Notes) -> Grid:
    """Return the table alone, without titles and units."""
    grid = _without_units(_with_named_corner(with_matrix_corner(grid)), notes)
    header = _header(grid.rows[:20])
    grid = grid.table(notes, lambda row: row is header)
    if len(grid.rows) < 2 or len(grid.rows[0]) < 2:
        raise grid.fail(0, "a recording needs at least two neurons and two frames")
    return grid


def _wide_recordings(grid: Grid, options: ReadOptions, notes: Notes) -> list[Measured]:
    layout = _layout(grid, options)
    notes.settle(layout=layout)
    tables = [grid]
    if layout == "rows":
        notes._use(grid.rows[0])
        tables = side_by_side(grid._turned(), options, notes)
    for table in tables:
        notes._hold(grid.path, "column", filter(None, table.rows[0][1:]))
    animals = (
        animal for table in tables for animal in _animals(_with_named_index(table), options, notes)
    )
    return [_read_wide(animal, options, notes) for animal in animals]


def _stacked_matrices(grid: Grid, side: int, options: ReadOptions, notes: Notes) -> list[Measured]:
    """A table with neurons on both axes is a square matrix for each animal, or else no activity."""
    animals = _animals(grid, options, notes, range(side, len(grid.rows[0])), [side])
    matrices = [square_table(animal, options, notes) for animal in animals]
    if not all(matrices):
        raise grid.fail(
            0,
            "neurons name both the rows and the columns, as in a wiring; this is no recording, and no square matrix of synchrony",
        )
    return list(filter(None, matrices))


def _table_recordings(grid: Grid, options: ReadOptions, notes: Notes) -> list[Measured]:
    top = grid.rows[0]
    if is_run(grid):
        neurons = run_columns(grid, options)[1]
        return [_read_run(run, options, notes) for run in _animals(grid, options, notes, neurons)]
    if file := options.names_file():
        animals = [grid] if all(map(is_value, top)) else _animals(grid, options, notes)
        return [_named_elsewhere(animal, file, options, notes) for animal in animals]
    if matrix := square_table(grid, options, notes):
        return [matrix]
    if (side := _names_down_a_side(grid)) is not None:
        return _stacked_matrices(grid, side, options, notes)
    if columns := pair_columns(grid, options):
        animals = _animals(grid, options, notes, columns, columns[:2])
        return [read_pairs(animal, columns, options, notes) for animal in animals]
    paired = len(top) < 30 and edge_columns(top)
    if paired and not any(is_numbered(top[k]) for k in paired.values()):
        raise grid.fail(0, "this is a list of edges, not a recording")
    if options.layout or (neuron := neuron_column(grid, options)) is None:
        return _wide_recordings(grid, options, notes)
    value, clock = _long_columns(grid, options)
    animals = _animals(grid, options, notes, [value], [neuron, clock])
    options = replace(options, traces=top[value])
    return [read_long(animal, neuron, options, notes) for animal in animals]


def grid_recordings(grid: Grid, options: ReadOptions, notes: Notes) -> list[Measured]:
    """Return the animals in a table, whether it is wide, long or a ready matrix, and wherever its names are."""
    tables = side_by_side(grid, options, notes)
    if len(tables) > 1:
        options = replace(options, split_by=None)
    if tables[0] is not grid:
        options = replace(options, layout="columns")
    return [
        animal
        for table in tables
        for animal in _table_recordings(_trimmed(table, notes), options, notes)
    ]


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
    rises = (values[1:] > values[:-1]).mean(axis=0)
    # These columns may mark animals.
    is_doubtful = (values[0] == values[1]) | (
        (rises > 1 - 1 / LONG_RUN) | (np.array(roles) == "time")
    ) & (rises < 1)
    if not all(map(is_worm_neuron, np.array(labels)[is_doubtful])):
        return None
    (first_recording,) = grid_recordings(head, options, notes)
    assert isinstance(first_recording, Recording)
    for label, role, share in zip(labels, roles, rises, strict=True):
        if role == "neuron" and share == 1 and len(values) >= RISING_FRAMES:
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
