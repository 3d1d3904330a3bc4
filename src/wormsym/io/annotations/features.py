"""A table of features of neurons, such as the expression of genes."""

import re

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array, check_unique
from wormsym._support.errors import listing
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.io.annotations.records import _read_table
from wormsym.io.containers.cells import is_number, is_value
from wormsym.io.containers.grid import Grid
from wormsym.io.files import PathLike
from wormsym.io.names import canonical
from wormsym.io.options import ReadOptions

SUMMARY = re.compile(r"(grand )?(totals?|sums?|mean|average)", re.IGNORECASE)


def grid_features(grid: Grid, neurons: NeuronTable, notes: Notes) -> tuple[list[str], Array]:
    """Return the names and `features[neuron, feature]`, whichever axis has the neurons.

    A class's row stands for each of its neurons that has none of its own.
    """
    known = {*neurons.names, *neurons.classes}
    grid = grid.table(notes)
    rows = grid.rows
    texts = [k for k in range(len(rows[0])) if not any(is_value(row[k]) for row in rows[1:])]
    # A first column that only numbers the rows has no heading.
    margin = int(not rows[0][0] and all(is_number(row[0]) for row in rows[1:]))
    name_column = max(
        texts, key=lambda k: sum(canonical(row[k]) in known for row in rows), default=margin
    )
    columns = [k for k in range(margin, len(rows[0])) if k not in (name_column, *texts)]
    side = [canonical(row[name_column]) for row in rows[1:]]
    top = [canonical(rows[0][k]) for k in columns]
    if not side or not top or not all(side) or all(map(is_value, top)):
        raise grid.fail(
            0, "a table of features needs a header, a name in each row and a column of numbers"
        )
    if remarks := [rows[0][k] for k in texts if k != name_column]:
        notes.add(grid.path, listing(remarks), "kept apart", "a column of text is no feature")
    values = np.array(
        [[grid.number(row, column) for column in columns] for row in range(1, len(rows))]
    )
    labels = side
    if len(known.intersection(top)) > len(known.intersection(side)):
        labels = top
        values = values.T
    check_unique(labels, str(grid.path))
    by_label = dict(zip(labels, values, strict=True))
    for label in filter(SUMMARY.fullmatch, labels):
        notes.add(grid.path, label, "dropped", "it sums the neurons up")
        del by_label[label]
    roster = Roster(neurons.names, neurons.classes, whole_classes=True)
    features = roster.by_neuron(by_label)
    if strangers := [label for label in by_label if not roster.find(label)]:
        notes.add(
            grid.path,
            listing(strangers),
            "kept",
            "no neuron or class of the neuron table has this name",
        )
    limits.check(len(features), limits.DENSE_NEURONS, f"{grid.path}: neurons")
    names = sorted(features)
    return names, np.array([features[name] for name in names])


def read_features(path: PathLike, neurons: NeuronTable, notes: Notes) -> tuple[list[str], Array]:
    return grid_features(_read_table(path, ReadOptions(), notes), neurons, notes)
