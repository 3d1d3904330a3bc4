"""Recordings in a table, with neurons in columns or in rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core.recording import Measured, Recording
from wormsym.io.containers.cells import _are_rising, _is_text, heading, is_number, is_value
from wormsym.io.containers.grid import Grid, read_grid
from wormsym.io.containers.labels import read_labels
from wormsym.io.names import canonical, is_numbered, is_worm_neuron
from wormsym.io.networks.headers import edge_columns
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import ANIMAL_WORDS, FEW_VALUES, LONG_RUN, _pauses, animal_rows
from wormsym.io.recordings._levels import side_by_side, with_lists_as_columns
from wormsym.io.recordings._runs import is_run, run_columns
from wormsym.io.recordings.long import _behaviour, _long_columns, neuron_column, read_long
from wormsym.io.recordings.matrices import (
    _names_down_a_side,
    is_pair_matrix,
    pair_columns,
    read_pairs,
    ready_matrix,
    square_table,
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
    has_levels = side_text and 2 * len(set(top)) < len(top)
    has_levels = has_levels if top_text else not is_value(grid.rows[1][1])
    if has_levels and not top_worm:
        return "rows"
    if top_worm != side_worm:
        return "columns" if top_worm else "rows"
    if NEURON.fullmatch(heading(top[0])) and not top_text:
        return "rows"
    if top_text != side_text:
        return "columns" if top_text else "rows"
    has_groups_aside = 2 * len(set(side)) < len(side) and is_value(grid.rows[1][1])
    if top_text and (has_groups_aside or column_role(top[0], options) != "neuron"):
        return "columns"
    if top_text and NEURON.fullmatch(heading(top[0])):
        return "rows"
    problem = "both hold names" if top_text else "hold no neuron names"
    cause = f"ambiguous layout: the first row and column {problem}"
    raise grid.fail(0, f"{cause}; set `layout`, or give a file of `names`")


def _header(rows: list[list[str]]) -> list[str] | None:
    """Return the line of names above the first line of numbers, if there is one.

    Of several full lines of text, a title is told by its spaces or by worm names below it.
    Otherwise the first is the header, so that a damaged frame is an error and not a header.
    """
    filled = [sum(map(bool, row)) for row in rows]
    start = next((k for k, row in enumerate(rows) if 2 * sum(map(is_number, row)) >= filled[k]), 0)
    if not start or not is_value(rows[start][0]):
        return None
    lines = [row for k, row in enumerate(rows[:start]) if filled[k] > filled[start] / 2]
    lines = [row for row in lines if not all(map(is_value, row))]
    worms = [row for row in lines if sum(map(is_worm_neuron, row)) > 1]
    plain = [row for row in lines if len(row) == len(lines[-1]) and " " not in "".join(row)]
    return next(iter(worms[-1:] + plain + lines[-1:]), None)


def _without_units(grid: Grid, notes: Notes) -> Grid:
    """Take out a row of units between the names and the numbers."""
    for k, row in enumerate(grid.rows[1:-1][:20], 1):
        is_units = all(map(UNIT.fullmatch, row)) and not all(map(is_value, row))
        is_between = any(map(is_number, grid.rows[k + 1])) and not is_number(grid.rows[k - 1][0])
        if is_units and is_between:
            notes.add(grid.path, f"line {grid.lines[k]}", "kept apart", "a row of units")
            rows = grid.rows[:k] + grid.rows[k + 1 :]
            return replace(grid, rows=rows, lines=grid.lines[:k] + grid.lines[k + 1 :])
    return grid


def _named_elsewhere(grid: Grid, file: Path, options: ReadOptions, notes: Notes) -> Measured:
    """Read a table of numbers whose names stand in a file, passing over any header of its own."""
    rows = list(range(len(grid.rows)))
    columns = list(range(len(grid.rows[0])))
    source = str(grid.path)
    top = grid.rows[0]
    filled = list(filter(None, top))
    only_counts = any(filled == [str(k + first) for k in range(len(filled))] for first in (0, 1))
    if only_counts or not all(map(is_value, top)):
        reason = f"a header, and the names are those of {file}"
        notes.add(source, f"line {grid.lines[0]}", "skipped", reason)
        rows = rows[1:]
        columns = [k for k in columns if column_role(top[k], options) == "neuron" and (k or top[k])]
        notes._use(top[k] for k in columns)
    labels = read_labels(file, grid.path, options, notes)
    values = grid._numbers(rows, columns)
    if is_pair_matrix(values):
        return ready_matrix(source, labels, values, options, notes)
    layout = layout_for(values.shape, labels.count, None, source, options, notes)
    if layout is None:
        shape = f"{len(rows)} x {len(columns)}"
        raise InputError(f"{source}: {file} has {labels.count} names, but the table is {shape}")
    notes.settle(layout=layout)
    traces = values if layout == "columns" else values.T
    return assemble(source, labels, [], traces, None, notes, None, options)


def _read_wide(grid: Grid, options: ReadOptions, notes: Notes) -> Recording:
    """Read one animal, whose neurons are in the grid's columns."""
    path = grid.path
    labels = grid.rows[0]
    limits.check_recording(len(grid.rows) - 1, len(labels), str(path))
    if all(map(is_value, labels)) and not all(label.isdecimal() for label in labels if label):
        raise grid.fail(0, "numbers stand where the names should be; give a file of `names`")
    for option in filter(partial(getattr, options), ("time", "state", "velocity")):
        grid._column(option, option, options, [])
    roles = [column_role(label, options) for label in labels]
    frames = range(1, len(grid.rows))
    states, velocity = _behaviour(grid, frames, options, notes)
    for k, (label, *cells) in enumerate(zip(*grid.rows, strict=True)):
        if roles[k] in ("neuron", "behaviour") and _is_text(cells):
            if is_worm_neuron(label):
                cause = f"{label!r} holds only text; name it under `state` or `ignore`"
                raise InputError(f"{path}, {grid._place(k)}: {cause}")
            roles[k] = "remarks"
        if roles[k] == "neuron" and len(cells) >= RISING_FRAMES and _are_rising(cells):
            notes.add(path, label, "warning", RISES)
        elif roles[k] != "neuron":
            action = "read" if roles[k] in ("time", "state", "index") else "kept apart"
            notes.add(path, label or grid._place(k), action, f"not a neuron: {roles[k]}")
        if roles[k] == "time":
            notes.settle(time=label)
    neurons = [k for k, role in enumerate(roles) if role == "neuron"]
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
    rows = grid.rows[1:]
    others = [k for k, label in enumerate(labels) if not is_worm_neuron(label)]
    series = {labels[k]: [row[k] for row in rows] for k in others if k not in (*data, *keys)}
    identities = [tuple(row[k] for k in keys) for row in rows] if keys else []
    animals, used = animal_rows(grid.path, series, options, notes, identities)
    # The columns of a table with keys are known by their places, which must stay.
    gone = [] if keys else [label for label in used if column_role(label, options) != "time"]
    kept = [k for k, label in enumerate(labels) if label not in gone]
    return [grid._part([0, *(own + 1)], kept) for own in animals] or [grid]


def _with_named_index(grid: Grid) -> Grid:
    """Call `index` the last leading column without a name, if it numbers the frames."""
    top, *rows = grid.rows
    corner = next((k for k, cell in enumerate(top) if cell), 0)
    corner = corner or int(grid._is_turned and bool(NEURON.fullmatch(heading(top[0]))))
    cells = [row[corner - 1] for row in rows[:RISING_FRAMES]]
    if corner and (grid._is_turned or cells[0].isdecimal() or _are_rising(cells)):
        return replace(grid, rows=[[*top[: corner - 1], "index", *top[corner:]], *rows])
    return grid


def _trimmed(grid: Grid, notes: Notes) -> Grid:
    """Return the table alone, without titles and units."""
    grid = _without_units(grid._with_corner(), notes)
    header = _header(grid.rows[:20])
    grid = grid.table(notes, lambda row: row is header)
    if len(grid.rows) < 2 or len(grid.rows[0]) < 2:
        raise grid.fail(0, "a recording needs at least two neurons and two frames")
    return grid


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
    if (side := _names_down_a_side(grid, options)) is not None:
        animals = _animals(grid, options, notes, range(side, len(top)), [side])
        matrices = [square_table(animal, options, notes) for animal in animals]
        if not all(matrices):
            cause = "neurons name both the rows and the columns, as in a wiring"
            raise grid.fail(0, f"{cause}; this is no recording, and no square matrix of synchrony")
        return list(filter(None, matrices))
    if columns := pair_columns(grid, options):
        animals = _animals(grid, options, notes, columns, columns[:2])
        return [read_pairs(animal, columns, options, notes) for animal in animals]
    paired = len(top) < 30 and edge_columns(top)
    if paired and not any(is_numbered(top[k]) for k in paired.values()):
        raise grid.fail(0, "this is a list of edges, not a recording")
    if not options.layout and (neuron := neuron_column(grid, options)) is not None:
        value, clock = _long_columns(grid, options)
        animals = _animals(grid, options, notes, [value], [neuron, clock])
        return [read_long(animal, neuron, options, notes) for animal in animals]
    if not grid._is_turned and _layout(grid, options) == "rows":
        notes._use(top)
        # What tells the animals apart must stand before the frames, to become a level of the header.
        order = sorted(range(len(top)), key=lambda k: k > 0 and not ANIMAL_WORDS.match(top[k]))
        return grid_recordings(grid._part(range(len(grid.rows)), order)._turned(), options, notes)
    notes.settle(layout="rows" if grid._is_turned else "columns")
    animals = _animals(_with_named_index(grid), options, notes)
    return [_read_wide(animal, options, notes) for animal in animals]


def grid_recordings(grid: Grid, options: ReadOptions, notes: Notes) -> list[Measured]:
    """Return the animals in a table, whether it is wide, long or a ready matrix, and wherever its names are."""
    if not grid._is_turned:
        grid = with_lists_as_columns(grid._spelled_out(numbers=True), options, notes)
    tables = side_by_side(grid, options, notes)
    if grid._is_turned or tables[0] is not grid:
        split_by = options.split_by if len(tables) == 1 else None
        options = replace(options, layout="columns", split_by=split_by)
    tables = [_trimmed(table, notes) for table in tables]
    return [animal for table in tables for animal in _table_recordings(table, options, notes)]


def _read_clean(path: Path, options: ReadOptions, notes: Notes) -> Recording | None:
    """Let the full reader judge the header and the first rows, and take the rest as numbers."""
    if options != ReadOptions(animal=options.animal) or not (plain := read_plain_numbers(path)):
        return None
    head, values = plain
    labels = head.rows[0]
    roles = [column_role(label, options) for label in labels]
    is_wide = len(values) != len(labels) and neuron_column(head, options) is None
    if not (is_wide and set(roles) <= {"neuron", "time"}) or any(map(is_value, labels)):
        return None
    limits.check_recording(len(values), len(labels), str(path))
    rises = (values[1:] > values[:-1]).mean(axis=0)
    is_clock = (rises > 1 - 1 / LONG_RUN) | (np.array(roles) == "time")
    distinct_counts = np.array([len(set(column)) for column in values[:LONG_RUN].T])
    may_mark_animals = (distinct_counts <= FEW_VALUES) | (is_clock & (rises < 1))
    has_pause = "time" in roles and _pauses(values[:, roles.index("time")]).any()
    if has_pause or not all(map(is_worm_neuron, np.array(labels)[may_mark_animals])):
        return None
    (first_recording,) = grid_recordings(head, options, notes)
    assert isinstance(first_recording, Recording)
    for label, role, share in zip(labels, roles, rises, strict=True):
        if role == "neuron" and share == 1 and len(values) >= RISING_FRAMES:
            notes.add(path, label, "warning", RISES)
    names = list(map(canonical, labels))
    columns = [names.index(name) for name in first_recording.names]
    return replace(first_recording, traces=values.take(columns, axis=1))


def read_trace_table(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    if clean := _read_clean(path, options, notes):
        return [clean]
    return grid_recordings(read_grid(path, options, notes), options, notes)
