"""The rows of a list of edges, before they are read: one target in each, and all of one network."""

import re

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.errors import listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import _items, heading
from wormsym.io.containers.columns import Column, Columns
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import ANIMAL_WORDS, LONG_RUN

# The synapses of one network are often listed by where they lie.
REGION = re.compile(r"neuropil|roi|region|compartment")


def with_single_targets(table: Columns, place: int) -> tuple[Columns, Array]:
    """Repeat a row for each target in its list. Also return the row that each new one comes from."""
    column = table.columns[place]
    if not any(cell[:1] == "[" for cell in column.cells):
        return table, np.arange(len(table))
    lists = [_items(cell) if cell[:1] + cell[-1:] == "[]" else [cell] for cell in column.cells]
    rows = np.arange(len(table)).repeat(np.array(list(map(len, lists)))[column.codes])
    table = table._part(rows)
    table.columns[place] = Column.of(target for code in column.codes for target in lists[code])
    return table, rows


def _divides(table: Columns, place: int, edges: Array) -> bool:
    """Tell a column with few values, in long runs or under a telling name, across which edges repeat."""
    column = table.columns[place]
    words = heading(table.first[place])
    if not 1 < len(column.cells) <= len(table) / 2 or REGION.search(words):
        return False
    runs = 1 + np.count_nonzero(np.diff(column.codes))
    are_long = runs <= len(column.cells) <= len(table) / LONG_RUN
    if not (are_long or ANIMAL_WORDS.search(words)):
        return False
    return len(np.unique(edges * len(column.cells) + column.codes)) > len(np.unique(edges))


def of_one_network(
    table: Columns, used: dict[str, int], options: ReadOptions, notes: Notes
) -> tuple[Columns, Array]:
    """Where a column tells several networks apart, keep the rows of the one that `graph` names."""
    sources, targets = (table.columns[used[end]] for end in ("source", "target"))
    edges = sources.codes.astype(np.int64) * len(targets.cells) + targets.codes
    for place, column in enumerate(table.columns):
        if place in used.values() or options.graph == "all" or not _divides(table, place, edges):
            continue
        label = table.first[place] or f"column {place + 1}"
        if str(options.graph) not in column.cells:
            cause = f"{label} tells several networks apart ({listing(column.cells)})"
            raise table.fail(-1, f"{cause}; set `graph` to one of them, or to all to add them up")
        rows = np.flatnonzero(column.codes == column.cells.index(str(options.graph)))
        others = f"{len(table) - len(rows)} rows"
        notes.add(table.path, others, "skipped", f"their {label} is another")
        notes._use([label])
        return table._part(rows), rows
    return table, np.arange(len(table))
