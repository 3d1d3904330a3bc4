"""A table of features of neurons, such as the expression of genes."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array, check_unique, known_mean
from wormsym._support.errors import InputError
from wormsym._support.names import Roster, is_worm_label, subclass_members
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.io._checks import check_names
from wormsym.io.containers._frames import read_table
from wormsym.io.containers.cells import _is_text, is_number, is_row_number_heading, is_value
from wormsym.io.containers.grid import Grid
from wormsym.io.files import PathLike
from wormsym.io.names import canonical
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._levels import side_by_side
from wormsym.io.recordings.roles import is_word

SUMMARY = re.compile(r"(grand )?(totals?|sums?|mean|average)", re.IGNORECASE)
_MARKS = dict.fromkeys(["true", "yes", "x", "+"], "1") | dict.fromkeys(["false", "no", "-"], "0")


def _by_label(grid: Grid, known: set[str], notes: Notes) -> tuple[list[str], list[str], Array]:
    """Return the labels of the neurons, those of the features, and `values[neuron, feature]`."""
    marked = ([_MARKS.get(cell.lower(), cell) for cell in row] for row in grid.rows[1:])
    grid = replace(grid, rows=[grid.rows[0], *marked])
    (grid,) = side_by_side(grid, ReadOptions(layout="columns", split_by="none"), notes)
    grid = grid.table(notes)
    rows = grid.rows
    cells = list(zip(*rows[1:], strict=True))
    texts = [k for k, column in enumerate(cells) if _is_text(column)]
    # A first column that only numbers the rows has no heading.
    margin = int(is_row_number_heading(rows[0][0]) and all(is_number(row[0]) for row in rows[1:]))
    counts = {k: len(known.intersection(map(canonical, cells[k]))) for k in texts}
    name_column = max(counts, key=counts.__getitem__, default=margin)
    columns = [
        k for k in range(margin, len(rows[0])) if rows[0][k] and k not in (name_column, *texts)
    ]
    side = [canonical(row[name_column]) for row in grid.rows[1:]]
    top = [canonical(rows[0][k]) for k in columns]
    is_turned = len(known.intersection(top)) > len(known.intersection(side))
    lacks_header = all(map(is_value, top)) and canonical(rows[0][name_column]) in known
    if lacks_header or not (side and top and (is_turned or all(side))):
        needs = "a header, a name in each row and a column of numbers"
        raise grid.fail(0, f"a table of features needs {needs}")
    notes._use([rows[0][name_column], *top, *rows[0][:margin]])
    values = grid._numbers(range(1, len(rows)), columns)
    return (top, side, values.T) if is_turned else (side, top, values)


def _varying(values: Array, titles: list[str], source: object, notes: Notes) -> Array:
    """A feature of ones and blanks would be constant, so its blanks are zeros unless the table has others."""
    is_blank = np.isnan(values)
    is_marked = ((values == 1) | is_blank).all(axis=0) & is_blank.any(axis=0)
    has_zeros = (np.isin(values, (0, 1)) | is_blank).all(axis=0) & (values == 0).any(axis=0)
    if is_marked.any() and not has_zeros.any():
        notes.add(source, "the blanks", "assumed", "beside nothing but ones, a blank means 0")
        values = np.where(is_blank & is_marked, 0, values)
    varies = np.fmax.reduce(values) > np.fmin.reduce(values)
    if not varies.any():
        raise InputError(f"{source}: no feature varies between the neurons")
    if not varies.all():
        notes.add(source, list(compress(titles, ~varies)), "skipped", "this feature does not vary")
    return values


def grid_features(grid: Grid, neurons: NeuronTable, notes: Notes) -> tuple[list[str], Array]:
    """Return the names and `features[neuron, feature]`, whichever axis has the neurons.

    A class's row stands for each of its neurons that has none of its own, and so does a subclass's.
    """
    start = len(notes.entries)
    labels, titles, values = _by_label(grid, {*neurons.names, *neurons.classes}, notes)
    check_unique(labels, str(grid.path))
    check_names(labels, grid.path)
    roster = Roster(neurons.names, neurons.classes, whole_classes=True)
    strangers = [label for label in labels if not (roster.find(label) or subclass_members(label))]
    in_worm = 2 * sum(map(is_worm_label, labels)) > len(strangers) + 1
    words = [
        name for name in strangers if SUMMARY.fullmatch(name) or (in_worm and is_word(name.lower()))
    ]
    if words:
        notes.add(grid.path, words, "dropped", "a sum or a word, and no neuron")
    if others := [label for label in strangers if label not in words]:
        notes.add(grid.path, others, "kept", "no neuron or class of the neuron table has this name")
    is_kept = ~np.isin(labels, words)
    values = _varying(values[is_kept], titles, grid.path, notes)
    places = roster._places(list(compress(labels, is_kept)))
    limits.check(len(places), limits.DENSE_NEURONS, f"{grid.path}: neurons")
    notes.say(grid.path, f"{len(titles):,} features of {len(places):,} neurons", start)
    names = sorted(places)
    return names, np.array([known_mean(values[places[name]]) for name in names])


def read_features(
    path: PathLike, neurons: NeuronTable, notes: Notes, options: ReadOptions | None = None
) -> tuple[list[str], Array]:
    roster = Roster(neurons.names, neurons.classes)
    grid = read_table(path, options or ReadOptions(), notes, roster.find)
    return grid_features(grid, neurons, notes)
