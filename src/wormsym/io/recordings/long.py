"""Recordings in a long table, with a row for each time and neuron."""

import re

import numpy as np

from wormsym._support import limits
from wormsym._support.errors import listing
from wormsym._support.notes import Notes
from wormsym.core.recording import Recording
from wormsym.io.containers.cells import heading, is_number, is_value, state_label
from wormsym.io.containers.grid import Grid
from wormsym.io.names import canonical
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import ANIMAL_WORDS
from wormsym.io.recordings.roles import column_role
from wormsym.io.recordings.traces import assemble

NEURON = re.compile(r"(neuron|cell|roi)s?( (name|id|label))?|names?|id|label|variable")


def neuron_column(grid: Grid, options: ReadOptions) -> int | None:
    """Return the column whose few names repeat down the table, or None if the table is wide."""
    header = grid.rows[0]
    if 2 * sum(map(is_number, header)) > len(header):
        return None
    matching = [
        k
        for k, label in enumerate(header)
        if NEURON.fullmatch(heading(label)) or label == options.names
    ]
    matching = [k for k in matching if header[k] == options.names] or matching
    matching = [k for k in matching if 2 * len({row[k] for row in grid.rows[1:]}) < len(grid.rows)]
    # A name says more than a number.
    named = [k for k in matching if not all(is_value(row[k]) for row in grid.rows[1:])] or matching
    if len(named) > 1:
        raise grid.fail(
            0,
            f"several columns could name the neurons ({listing((header[k] for k in named), None)}); set `names`",
        )
    return named[0] if named else None


def _long_columns(grid: Grid, options: ReadOptions) -> tuple[int, int]:
    """Return the columns of the activity and of the time."""
    header = grid.rows[0]
    rows = range(1, len(grid.rows))
    roles = [column_role(label, options) for label in header]
    numeric = [k for k in range(len(header)) if any(is_number(grid.rows[row][k]) for row in rows)]
    values = [
        k
        for k in numeric
        if roles[k] == "neuron" and header[k] and not NEURON.fullmatch(heading(header[k]))
    ]
    values = [k for k in values if not ANIMAL_WORDS.search(header[k])]
    values = [k for k in numeric if header[k] == options.traces] if options.traces else values
    if len(values) != 1:
        choices = listing((header[k] for k in values or range(len(header))), None)
        raise grid.fail(
            0, f"which column of this long table holds the activity ({choices})? Set `traces`"
        )
    counters = [
        k
        for k, role in enumerate(roles)
        if role == "index" and len({row[k] for row in grid.rows}) < len(grid.rows)
    ]
    clock = next(
        iter(counters * (not options.time) + [k for k, role in enumerate(roles) if role == "time"]),
        None,
    )
    if clock is None:
        raise grid.fail(
            0,
            f"which column of this long table holds the time ({listing(header, None)})? Set `time`",
        )
    return values[0], clock


def read_long(grid: Grid, neuron: int, options: ReadOptions, notes: Notes) -> Recording:
    header = grid.rows[0]
    rows = range(1, len(grid.rows))
    roles = [column_role(label, options) for label in header]
    value, clock = _long_columns(grid, options)
    times = np.array([grid.number(row, clock) for row in rows])
    for row in np.flatnonzero(np.isnan(times))[:1]:
        raise grid.fail(row + 1, "the time is missing", clock)
    # Unidentified cells share their blank name, so each of their rows would look like a repeat.
    names = {
        name: k
        for k, name in enumerate(dict.fromkeys(canonical(grid.rows[row][neuron]) for row in rows))
    }
    times, frames = np.unique(times, return_inverse=True)
    limits.check_recording(len(times), len(names), str(grid.path))
    if len(rows) < 2 * len(times) and len(names) > 1:
        raise grid.fail(
            0, "the neurons have different times; set `time` to a column that counts the frames"
        )
    traces = np.full((len(times), len(names)), np.nan)
    seen = set[tuple[int, str]]()
    states = [""] * len(times)
    velocity = np.full(len(times), np.nan)
    for row, frame in zip(rows, frames.tolist(), strict=True):
        name = canonical(grid.rows[row][neuron])
        if (frame, name) in seen and name and "?" not in name:
            raise grid.fail(
                row,
                f"{name} has a second value at {header[clock]} {times[frame]:g}; if that is another animal's, add a column animal",
            )
        seen.add((frame, name))
        traces[frame, names[name]] = grid.number(row, value)
        if "state" in roles:
            states[frame] = state_label(grid.rows[row][roles.index("state")])
        if "velocity" in roles:
            velocity[frame] = grid.number(row, roles.index("velocity"))
    notes._use(header[roles.index(role)] for role in ("state", "velocity") if role in roles)
    notes.settle(names=header[neuron], time=header[clock], traces=header[value])
    places = [f"the rows of {name!r}" for name in names]
    behaviour = states if "state" in roles else None, velocity if "velocity" in roles else None
    return assemble(
        str(grid.path), list(names), places, traces, behaviour[0], notes, behaviour[1], options
    )
