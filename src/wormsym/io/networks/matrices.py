"""Wiring in a matrix: where its names are, and which way it runs."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import _are_rising, heading, is_number, is_value
from wormsym.io.containers.columns import Column
from wormsym.io.containers.grid import Grid
from wormsym.io.containers.labels import read_labels
from wormsym.io.names import are_worm_names, canonical, is_other_worm_cell, known_synapses
from wormsym.io.networks.headers import RECEIVES, SENDS, edge_columns
from wormsym.io.networks.wiring import Wiring, kind_of_all
from wormsym.io.options import ReadOptions

MARGIN = 8
SUMS = re.compile(
    r"(grand |row |col |column )?(totals?|sums?)( in| out)?|(in|out) ?degree|index|no|"
)
ROLE = re.compile(rf"\b(?:(?P<rows>{SENDS}|sends?)|(?P<columns>{RECEIVES}|receives?))\b")
AXIS = re.compile(r"\b(?:(?P<rows>rows?)|(?P<columns>columns?|cols?))\b")
OTHER = {"rows": "columns", "columns": "rows"}


def _said(text: str, place: str) -> set[str]:
    """Return where a text puts the sources. Without a word for an axis, it speaks of `place`."""
    text = " ".join(re.sub(r"[\W_]", " ", text.lower()).split())
    roles = list(ROLE.finditer(text))
    axes = list(AXIS.finditer(text))
    if not roles or (not axes and (not place or len(ROLE.sub("", text).split()) > 2)):
        return set()
    if axes and roles[0][0] in ("to", "from"):
        # "From column to row" has the word before the axis, and "rows to columns" after it.
        before = roles[0].start() < axes[0].start()
        first = str(axes[0].lastgroup)
        return {first if (roles[0][0] == "from") == before else OTHER[first]}
    place = str(axes[0].lastgroup) if axes else place
    return {place if roles[0].lastgroup == "rows" else OTHER[place]}


def _doubt(sources: Sequence[str], targets: Sequence[str], rows: Any, columns: Any) -> str | None:
    """Say why a worm's matrix seems to have its sources in columns."""
    if not {*sources} & {*targets} and not (are_worm_names(sources) and are_worm_names(targets)):
        return "its rows and columns share no name, so it may be no matrix at all"
    edges = {(sources[i], targets[j]) for i, j in zip(rows.tolist(), columns.tolist(), strict=True)}
    one_way = {edge for edge in edges if edge[::-1] not in edges}
    along, against = (sum(edge[::step] in known_synapses() for edge in one_way) for step in (1, -1))
    if against >= 20 and against > 2 * along:
        return "read by rows, most of its known synapses run backwards"
    sending, receiving = (sum(is_other_worm_cell(edge[end]) for edge in one_way) for end in (0, 1))
    if sending and not receiving:
        return "read by rows, its muscles would send synapses and receive none"
    return None


def matrix_wiring(
    path: Path,
    matrix: Any,
    row_names: Sequence[str],
    column_names: Sequence[str],
    options: ReadOptions,
    notes: Notes,
    said: set[str] | None = None,
    title: str = "",
) -> Wiring:
    """Read a dense or sparse matrix; `said` is where its own texts put the sources."""
    names = [[canonical(name) for name in axis_names] for axis_names in (row_names, column_names)]
    for axis_names, where in zip(names[::-1], ("first row", "first column"), strict=True):
        if twice := [name for name, count in Counter(axis_names).items() if count > 1 or not name]:
            what = f"neuron {twice[0]} appears twice" if twice[0] else "a name is missing"
            raise InputError(f"{path}: {what} in the {where}")
    cells = coo_array(matrix).astype(float)
    cells.eliminate_zeros()
    for k in np.flatnonzero(~(np.isfinite(cells.data) & (cells.data >= 0)))[:1]:
        place = f"{names[0][cells.row[k]]} and {names[1][cells.col[k]]}"
        cause = f"the weight of {place} is {cells.data[k]:zg}"
        raise InputError(f"{path}: {cause}, but a weight is a number that is not negative")
    said = (said or set()) | _said(title, "")
    direction = options.sources_in or next(iter(said), "rows")
    doubt = "its margins contradict each other" if len(said) > 1 else None
    kind = kind_of_all(title, options, path, notes)
    is_assumed = not (options.sources_in or said or kind == "gap")
    if is_assumed and cells.nnz < 100_000:
        doubt = _doubt(names[0], names[1], cells.row, cells.col)
    if doubt and not options.sources_in:
        question = f"which way does the matrix run? {doubt.capitalize()}"
        raise InputError(f"{path}: {question}; set `sources_in` to rows or columns")
    if odd := [name for name in set(names[0]) ^ set(names[1]) if not is_other_worm_cell(name)]:
        reason = "only a row or only a column of the matrix, so it has edges one way only"
        notes.add(path, sorted(odd), "kept", reason)
    if is_assumed and (names[0] != names[1] or (cells != cells.T).nnz):
        reason = "each row sends to the columns; if the columns send, set `sources_in` to columns"
        notes.add(path, "the direction", "assumed", reason)
    ends = [Column(names[0], cells.row), Column(names[1], cells.col)]
    wiring = Wiring(names={*names[0], *names[1]}, direction=f"sources in {direction}")
    sources, targets = ends if direction == "rows" else ends[::-1]
    wiring.add_columns(kind, sources, targets, cells.data)
    notes.settle(sources_in=direction)
    return wiring


def names_for(count: int, path: Path, options: ReadOptions, notes: Notes) -> list[str]:
    """Name the nodes of a bare matrix from the file of names, or by their numbers."""
    if options.names is None:
        reason = "it has no names, so its neurons are 1, 2, ...; or set `names`"
        notes.add(path, "the matrix", "assumed", reason)
        return [str(k + 1) for k in range(count)]
    labels = read_labels(Path(options.names).expanduser(), path, options, notes)
    if len(labels.entries) != count:
        cause = f"{count} nodes, but {len(labels.entries)} names in {options.names}"
        raise InputError(f"{path}: {cause}")
    return [label.name for _, label in sorted(labels.entries.items())]


def _cell(grid: Grid, row: int, column: int) -> str:
    return grid.rows[row][column] if column < len(grid.rows[row]) else ""


def _corner(grid: Grid) -> tuple[int, int] | None:
    """Return the row and the column that share the most names, or else a plain header's corner."""

    def words(cells: Sequence[str]) -> set[str]:
        return {canonical(cell).casefold() for cell in cells if not is_value(cell)}

    scores = {}
    for column in range(min(MARGIN, max(map(len, grid.rows[:MARGIN])) - 1)):
        side = words([_cell(grid, row, column) for row in range(1, len(grid.rows))])
        for row in range(min(MARGIN, len(grid.rows) - 1)) if side else ():
            top = grid.rows[row][column + 1 :]
            shared = [k for k, cell in enumerate(top, column + 1) if words([cell]) & side]
            next_rows = range(row + 1, len(grid.rows))[:MARGIN]
            below = [_cell(grid, k, j) for k in next_rows for j in shared[:MARGIN]]
            if len(words(top)) > 1 and below and 4 * sum(map(is_value, below)) >= 3 * len(below):
                scores[row, column] = len(words(top) & side)
    if scores and max(scores.values()) > 1:
        return max(scores, key=lambda corner: scores[corner])
    top = grid.rows[0]
    first = [row[0] for row in grid.rows[1:]]
    has_values = any(len(row) > 2 and all(map(is_value, row[1:])) for row in grid.rows[1:4])
    if len(top) > 2 and has_values:
        numbered = not all(map(is_number, top)) and set(top[1:]) == set(first)
        if numbered or not (is_value(first[0]) or any(map(is_value, top[1:]))):
            return 0, 0
    return None


def _is_margin(cells: list[str]) -> bool:
    """Tell a line of group titles, of repeated names or of indices."""
    numbers = [cell for cell in cells if is_number(cell)]
    are_whole = 2 * len(numbers) > max(2, len(cells)) and all(map(str.isdecimal, numbers))
    return not numbers or (are_whole and _are_rising(numbers))


def _values(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> Any:
    candidates = []
    for i, row in enumerate(rows):
        if len(cells := grid.rows[row]) <= columns[-1]:
            cause = f"{len(cells)} cells, but the names reach to {columns[-1] + 1}"
            raise grid.fail(row, f"{cause}; the file looks truncated")
        for j, column in enumerate(columns):
            if cells[column] not in ("", "0", "0.0"):
                if not (weight := grid.number(row, column)) >= 0:
                    fault = f"{cells[column]} is negative" if weight < 0 else "is missing"
                    raise grid.fail(row, f"the weight {fault}", column)
                candidates.append((weight, i, j))
    weights, *ends = np.array(candidates).reshape(-1, 3).T
    return coo_array((weights, np.array(ends, int)), shape=(len(rows), len(columns)))


def _within_margins(grid: Grid, top: int, side: int, options: ReadOptions, notes: Notes) -> Wiring:
    row_names = {k: _cell(grid, k, side) for k in range(top + 1, len(grid.rows))}
    column_names = {k: _cell(grid, top, k) for k in range(side + 1, max(map(len, grid.rows)))}
    rows = [k for k, name in row_names.items() if not SUMS.fullmatch(heading(name))]
    columns = [k for k, name in column_names.items() if not SUMS.fullmatch(heading(name))]
    # A column of text, such as the cells' types, may stand between the names and the weights.
    texts = [k for k in columns if not any(is_value(_cell(grid, row, k)) for row in rows)]
    columns = [k for k in columns if k not in texts or column_names[k] in row_names.values()]
    margins = set()
    for row in sorted(row_names.keys() - set(rows)):
        margins.add(row_names[row])
        if not (row_names[row] or _is_margin([_cell(grid, row, k) for k in columns])):
            raise grid.fail(row, "a row of weights has no name")
    for column in sorted(column_names.keys() - set(columns)):
        margins.add(column_names[column])
        if not (column_names[column] or _is_margin([_cell(grid, k, column) for k in rows])):
            raise grid.fail(top, "a column of weights has no name", column)
    if margins := margins - {""}:
        notes.add(grid.path, sorted(margins), "skipped", "a margin of the matrix, not a neuron")
    if not (rows and columns):
        raise grid.fail(top, "the matrix has no named row or column")
    said = set[str]()
    for row in range(len(grid.rows)):
        for column, text in enumerate(grid.rows[row][: None if row < top else side + (row == top)]):
            corner = row == top or (not top and not side)
            place = "columns" if column > side else "rows" if corner or row > top else ""
            said |= _said(text, place)
    sources = [row_names[k] for k in rows]
    targets = [column_names[k] for k in columns]
    spelling = {name.casefold(): name for name in sources}
    if len(spelling) == len(rows) and len({name.casefold() for name in targets}) == len(targets):
        targets = [spelling.get(name.casefold(), name) for name in targets]
    matrix = _values(grid, rows, columns)
    return matrix_wiring(grid.path, matrix, sources, targets, options, notes, said, grid.title)


def read_matrix(grid: Grid, notes: Notes, options: ReadOptions | None = None) -> Wiring | None:
    """Read a matrix, with or without margins and names, or return None for any other table."""
    options = options or ReadOptions()
    if options.source or any(edge_columns(row) for row in grid.rows[:20] if len(row) < 50):
        return None
    if corner := _corner(grid):
        grid = grid._with_corner() if corner == (0, 0) else grid
        return _within_margins(grid, *corner, options, notes)
    if not all(map(is_value, grid.rows[-1])) or options.header is not None:
        return None
    if len(grid.rows[0]) < len(grid.rows[-1]) and all(map(str.isdecimal, grid.rows[0])):
        return None
    grid = grid.table(Notes(quiet=True))
    top = grid.rows[0]
    size = len(grid.rows[0])
    if all(map(is_number, top)) and len(grid.rows) == size:
        if size <= 3 and not (options.sources_in or options.names):
            question = "ambiguous layout: an edge list or a matrix?"
            raise grid.fail(0, f"{question} Set `header` to no, or `sources_in`")
        names = names_for(size, grid.path, options, notes)
    elif size > 2 and not any(map(is_value, top)) and len(grid.rows) == size + 1:
        names = top
    else:
        return None
    matrix = _values(grid, range(len(grid.rows))[-size:], range(size))
    return matrix_wiring(grid.path, matrix, names, names, options, notes, title=grid.title)
