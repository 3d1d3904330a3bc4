"""A table of features of neurons, such as the expression of genes."""

import re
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
from wormsym.io.containers.cells import (
    MISSING,
    _is_text,
    is_number,
    is_row_number_heading,
    is_value,
)
from wormsym.io.containers.grid import Grid
from wormsym.io.files import PathLike
from wormsym.io.names import canonical
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._levels import side_by_side
from wormsym.io.recordings.roles import is_word

SUMMARY = re.compile(r"(grand )?(totals?|sums?|mean|average)", re.IGNORECASE)
_MARKS = dict.fromkeys(["true", "yes", "x", "+"], "1") | dict.fromkeys(["false", "no", "-"], "0")


def _with_marks_as_numbers(grid: Grid) -> Grid:
    """Read `x` and `-` as 1 and 0 only in a column that has no names and no other numbers."""
    columns = grid._turned()
    for cells in columns.rows:
        if {cell.lower() for cell in cells[1:]} <= {*_MARKS, *MISSING, "0", "1"}:
            cells[1:] = [_MARKS.get(cell.lower(), cell) for cell in cells[1:]]
    return columns._turned()


def _by_label(grid: Grid, known: set[str], notes: Notes) -> Grid:
    """Return the table with a row for each neuron, and a column for its name and for each feature."""
    grid, *others = side_by_side(grid, ReadOptions(layout="columns", split_by="none"), notes)
    if others:
        raise grid.fail(0, "these are the features of several animals; save the values of one")
    grid = _with_marks_as_numbers(grid.table(notes))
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
    grid = grid._part(range(len(rows)), [name_column, *columns])
    return grid._turned() if is_turned else grid


def _feature_values(grid: Grid, notes: Notes) -> Array:
    """Return `values[neuron, feature]`. Blanks beside ones are zeros, unless as many features write their zeros."""
    source = grid.path
    titles = grid.rows[0][1:]
    values = grid._numbers(range(1, len(grid.rows)), range(1, len(titles) + 1))
    is_blank = np.array([[not cell for cell in row[1:]] for row in grid.rows[1:]])
    is_binary = (np.isin(values, (0, 1)) | np.isnan(values)).all(axis=0)
    has_zeros = is_binary & (values == 0).any(axis=0)
    is_marked = is_binary & ~has_zeros & is_blank.any(axis=0)
    if is_marked.sum() > has_zeros.sum():
        notes.add(source, "the blanks", "assumed", "beside nothing but ones, a blank means 0")
        values[is_blank & is_marked] = 0
    if missing := np.isnan(values).sum():
        notes.add(source, f"{missing:,} values", "assumed", "unknown; write 0 if that is meant")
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
    grid = _by_label(grid, {*neurons.names, *neurons.classes}, notes)
    labels = [canonical(row[0]) for row in grid.rows[1:]]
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
    kept = [k for k, label in enumerate(labels, 1) if label not in words]
    values = _feature_values(grid._part([0, *kept], range(len(grid.rows[0]))), notes)
    places = roster._places([label for label in labels if label not in words])
    limits.check(len(places), limits.DENSE_NEURONS, f"{grid.path}: neurons")
    notes.say(grid.path, f"{values.shape[1]:,} features of {len(places):,} neurons", start)
    names = sorted(places)
    return names, np.array([known_mean(values[places[name]]) for name in names])


def read_features(
    path: PathLike, neurons: NeuronTable, notes: Notes, options: ReadOptions | None = None
) -> tuple[list[str], Array]:
    roster = Roster(neurons.names, neurons.classes)
    grid = read_table(path, options or ReadOptions(), notes, roster.find)
    return grid_features(grid, neurons, notes)
