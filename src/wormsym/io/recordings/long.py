"""Recordings in a long table, with a row for each time and neuron."""

import re
from collections.abc import Sequence

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.notes import Notes
from wormsym.core.recording import Recording
from wormsym.io.containers.cells import heading, is_number, is_value
from wormsym.io.containers.columns import Column
from wormsym.io.containers.grid import Grid
from wormsym.io.names import are_worm_names, canonical, is_worm_neuron
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import ANIMAL_WORDS
from wormsym.io.recordings.roles import column_role
from wormsym.io.recordings.traces import assemble

NEURON = re.compile(r"(neuron|cell|roi)s?( (name|id|label))?|names?|id|label|variable")


def neuron_column(grid: Grid, options: ReadOptions) -> int | None:
    """Return the column whose few names repeat down the table, or None if the table is wide."""
    header, *rows = grid.rows
    headed = [k for k, label in enumerate(header) if label == options.names]
    headed = headed or [k for k, label in enumerate(header) if NEURON.fullmatch(heading(label))]
    texts = [k for k, cell in enumerate(rows[0]) if not is_value(cell)]
    cells = {k: {row[k] for row in rows} for k in headed + texts}
    repeating = [k for k in cells if 2 < 2 * len(cells[k]) < len(grid.rows)]
    # Under any other heading, the names tell: those of the worm, or the one text beside one series.
    is_lone = len(texts) == 1 == sum(map(bool, header))
    likely = [k for k in repeating if k in headed]
    likely = likely or [k for k in repeating if is_lone or are_worm_names(cells[k])]
    is_wide = 2 * sum(map(is_number, header)) > len(header) or sum(map(is_worm_neuron, header)) > 1
    if is_wide or not likely:
        return None
    # A name says more than a number.
    named = [k for k in likely if not all(map(is_value, cells[k]))]
    return grid._column("the neurons", "names", options, named or likely)


def _long_columns(grid: Grid, options: ReadOptions) -> tuple[int, int]:
    """Return the columns of the activity and of the time."""
    header, *rows = grid.rows
    numeric = [k for k in range(len(header)) if any(is_number(row[k]) for row in rows)]
    roles = {k: column_role(header[k], options) for k in numeric}
    values = [k for k in numeric if roles[k] == "neuron" and header[k]]
    values = [k for k in values if not NEURON.fullmatch(heading(header[k]))]
    values = [k for k in values if not ANIMAL_WORDS.search(header[k])] or values
    indices = [k for k in numeric if roles[k] == "index"]
    clocks = [k for k in indices if len({row[k] for row in rows}) < len(rows)]
    clocks += [k for k in numeric if roles[k] == "time"]
    clocks += [k for k in numeric[::-1] if not header[k]]
    value = grid._column("the activity", "traces", options, values)
    return value, grid._column("the time", "time", options, clocks[:1])


def _behaviour(
    grid: Grid, rows: Sequence[int], options: ReadOptions, notes: Notes
) -> tuple[list[str] | None, Array | None]:
    """Return the states and the velocity in these rows of a long or a wide table, if it has them."""
    roles = [column_role(label, options) for label in grid.rows[0]]
    if roles.count("state") > 1:
        raise grid.fail(0, "several columns could hold the state; set `state` and `ignore`")
    places = {role: roles.index(role) for role in ("state", "velocity") if role in roles}
    notes.settle(**{role: grid.rows[0][k] for role, k in places.items()})
    states = [grid.rows[row][places["state"]] for row in rows] if "state" in places else None
    return states, grid._numbers(rows, [places["velocity"]])[:, 0] if "velocity" in places else None


def read_long(grid: Grid, neuron: int, options: ReadOptions, notes: Notes) -> Recording:
    header = grid.rows[0]
    rows = range(1, len(grid.rows))
    value, clock = _long_columns(grid, options)
    times = np.array([grid.number(row, clock) for row in rows])
    for row in np.flatnonzero(np.isnan(times))[:1]:
        raise grid.fail(row + 1, "the time is missing", clock)
    neurons = Column.of(canonical(grid.rows[row][neuron]) for row in rows)
    times, frames = np.unique(times, return_inverse=True)
    limits.check_recording(len(times), len(neurons.cells), str(grid.path))
    if len(rows) < 2 * len(times) and len(neurons.cells) > 1:
        advice = "set `time` to a column that counts the frames"
        raise grid.fail(0, f"the neurons have different times; {advice}")
    firsts = np.unique(frames * len(neurons.cells) + neurons.codes, return_index=True)[1]
    for row in np.setdiff1d(np.arange(len(rows)), firsts).tolist():
        # Unidentified cells share their blank name, so each of their rows looks like a repeat.
        if neurons[row] and "?" not in neurons[row]:
            cause = f"{neurons[row]} has a second value at {header[clock]} {times[frames[row]]:zg}"
            raise grid.fail(row + 1, f"{cause}; if that is another animal's, add a column animal")
    traces = np.full((len(times), len(neurons.cells)), np.nan)
    traces[frames, neurons.codes] = grid._numbers(rows, [value])[:, 0]
    last_rows = [row for _, row in sorted(dict(zip(frames.tolist(), rows, strict=True)).items())]
    states, velocity = _behaviour(grid, last_rows, options, notes)
    notes.settle(names=header[neuron], time=header[clock], traces=header[value])
    places = [f"the rows of {name!r}" for name in neurons.cells]
    return assemble(str(grid.path), neurons.cells, places, traces, states, notes, velocity, options)
