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

# The synapses of one network are often listed by where they lie, or by what they do.
TRAIT = re.compile(r"neuropil|region|compartment|transmitter|\b(rois?|side|section|sign|type)\b")
SAMPLE = re.compile(r"\b(stage|sex|age|time ?point|study|connectome|genotype|specimen)\b")
LIST = re.compile(r"""\[(.*['",].*|[\d ]*)\]""")


def with_single_targets(table: Columns, place: int) -> tuple[Columns, Array]:
    """Repeat a row for each target in its list. Also return the row that each new one comes from."""
    column = table.columns[place]
    if not any(map(LIST.fullmatch, column.cells)):
        return table, np.arange(len(table))
    lists = [_items(cell) if cell[:1] + cell[-1:] == "[]" else [cell] for cell in column.cells]
    rows = np.arange(len(table)).repeat(np.array(list(map(len, lists)))[column.codes])
    table = table._part(rows)
    table.columns[place] = Column.of(target for code in column.codes for target in lists[code])
    return table, rows


def _divides(table: Columns, place: int, used: dict[str, int]) -> bool:
    """Tell a column with few values, in long runs or under a telling name, across which edges repeat."""
    column = table.columns[place]
    words = heading(table.first[place])
    if not 1 < len(column.cells) <= len(table) / 2:
        return False
    runs = 1 + np.count_nonzero(np.diff(column.codes))
    are_long = runs <= len(column.cells) <= len(table) / LONG_RUN and not TRAIT.search(words)
    if not (are_long or ANIMAL_WORDS.search(words) or SAMPLE.search(words)):
        return False
    sources, targets = (table.columns[used[end]] for end in ("source", "target"))
    edges = sources.codes.astype(np.int64) * len(targets.cells) + targets.codes
    return len(np.unique(edges * len(column.cells) + column.codes)) > len(np.unique(edges))


def of_one_network(
    table: Columns, used: dict[str, int], options: ReadOptions, notes: Notes
) -> tuple[Columns, Array]:
    """Where a column tells several networks apart, keep the rows of the one that `graph` names."""
    wanted = str(options.graph)
    free = [k for k in range(len(table.first)) if k not in used.values() and wanted != "all"]
    dividing = [k for k in free if _divides(table, k, used)]
    # In a graph's file, the option may have chosen among its graphs already.
    eligible = dividing if table.unit == "edge" else dividing + free
    matching = [k for k in eligible if options.graph and wanted in table.columns[k].cells]
    if not (matching or dividing):
        return table, np.arange(len(table))
    place = (matching or dividing)[0]
    column = table.columns[place]
    label = table.first[place] or f"column {place + 1}"
    if not matching:
        cause = f"{label} tells several networks apart ({listing(column.cells)})"
        raise table.fail(-1, f"{cause}; set `graph` to one of them, or to all to add them up")
    rows = np.flatnonzero(column.codes == column.cells.index(wanted))
    notes.add(table.path, f"{len(table) - len(rows)} rows", "skipped", f"their {label} is another")
    notes._use([label])
    return table._part(rows), rows
