"""Synchrony that a lab has computed already: a square matrix, or a long table of pairs."""

import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core.synchrony import READY, SynchronyMatrix
from wormsym.io.containers.cells import _is_text, heading, is_number, is_value
from wormsym.io.containers.columns import Column
from wormsym.io.containers.grid import Grid
from wormsym.io.containers.labels import Labels
from wormsym.io.names import canonical
from wormsym.io.networks.headers import HEADINGS
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.roles import column_role
from wormsym.io.recordings.traces import assemble

# Two sides of a matrix may differ by this much, as numbers that were rounded to print do.
ROUNDING = 1e-3
MOST_PAIR_COLUMNS = 60
MOST_MARGINS = 3
SYNCHRONY = re.compile(
    r"(mean )?(r|rho|pearson|corr?|correlation|synchrony|fc)( (r|coef\w*|correlation))?"
)
# Such a column may name neurons or repeat another, and still list no pairs.
_SIDE_ROLES = ("ignored", "state", "behaviour")
_NO_SYNCHRONY = re.compile(r"[pq]( ?val(ue)?)?|dist(ance)?")


def _mirrored(values: Array) -> Array:
    """Fill each unknown cell from the other side. A triangle of zeros is one that was left out."""
    lower = np.tri(len(values), k=-1, dtype=bool)
    for empty, other in ((lower, lower.T), (lower.T, lower)):
        if (values[empty] == 0).all() and np.nan_to_num(values[other]).any():
            values = np.where(empty, np.nan, values)
    return np.where(np.isnan(values), values.T, values)


def _is_symmetric(values: Array) -> bool:
    scale = np.abs(values[np.isfinite(values)]).max(initial=0)
    return np.allclose(values, values.T, rtol=0, atol=ROUNDING * min(scale, 1), equal_nan=True)


def is_pair_matrix(values: Array) -> bool:
    """Tell a table over pairs from traces, which are never symmetric and never 1 all along the diagonal."""
    if values.ndim != 2 or values.shape[0] != values.shape[1] or len(values) < 3:
        return False
    values = np.asarray(values, float)
    return _is_symmetric(_mirrored(values)) or bool((values.diagonal() == 1).all())


def ready_matrix(
    source: str, labels: Sequence[str] | Labels, values: Array, options: ReadOptions, notes: Notes
) -> SynchronyMatrix:
    """Name the matrix as traces are named, and keep the neurons that have a known pair."""
    limits.check(len(values), limits.DENSE_NEURONS, f"{source}: neurons")
    places = [f"entry {k + 1}" for k in range(len(values))]
    numbers = np.arange(len(values))[None]
    named = assemble(source, labels, places, numbers, None, notes, None, options)
    columns = named.traces[0].astype(int)
    values = np.asarray(values, float)
    diagonal = values.diagonal()[columns]
    diagonal = diagonal[~np.isnan(diagonal)]
    values = _mirrored(values)[np.ix_(columns, columns)]
    np.fill_diagonal(values, np.nan)
    known = values[~np.isnan(values)]
    opening = f"{source}: this is a matrix over pairs of neurons, not a recording, and no synchrony"
    if not _is_symmetric(values):
        raise InputError(f"{opening}, since its two sides differ")
    if not len(known):
        raise InputError(f"{opening}, since no pair is known")
    if abs(farthest := known[np.abs(known).argmax()]) > 1 + ROUNDING:
        raise InputError(f"{opening}, which lies between -1 and 1; it has {farthest:zg}")
    if not diagonal.any() and np.isin(known, (0, 1)).all():
        raise InputError(f"{opening}, since it has only 0 and 1, as a network does")
    if len(diagonal) and not diagonal.any() and known.min() < 0:
        notes.add(source, "the diagonal", "assumed", "0 is a blank, as no distance is negative")
    elif len(wrong := diagonal[abs(diagonal - 1) > ROUNDING]):
        raise InputError(
            f"{opening}, since its diagonal has {wrong[0]:zg}, as distances or covariances do. "
            "If it does hold correlations, put 1 on the diagonal or leave that empty"
        )
    is_paired = ~np.isnan(values).all(axis=1)
    if unpaired := int((~is_paired).sum()):
        notes.add(source, f"{unpaired} neurons", "dropped", "none of their pairs is known")
    values = ((values + values.T) / 2)[np.ix_(is_paired, is_paired)]
    np.fill_diagonal(values, 1)
    names = tuple(name for name, kept in zip(named.names, is_paired, strict=True) if kept)
    return SynchronyMatrix(READY, names, values)


def with_matrix_corner(grid: Grid) -> Grid:
    """R leaves out the cell above the names of a matrix's rows."""
    return grid._with_corner()


def _named_on_both_axes(grid: Grid, options: ReadOptions, notes: Notes) -> SynchronyMatrix | None:
    """Look in each column for the names of the header. A few margins, such as totals, may stand around them."""
    top = [canonical(cell) for cell in grid.rows[0]]
    height = len(grid.rows)
    if min(height, len(top)) < 3 or abs(height - len(top)) > MOST_MARGINS:
        return None
    for name_column in range(len(top)):
        if is_value(grid.rows[1][name_column]) and name_column:
            continue
        side = {row: canonical(grid.rows[row][name_column]) for row in range(1, height)}
        row_of = {name: row for row, name in side.items()}
        others = [column for column in range(len(top)) if column != name_column]
        columns = [column for column in others if top[column] in row_of]
        names = [top[column] for column in columns]
        margins = [top[column] for column in others if column not in columns]
        margins += [name for name in side.values() if name not in names]
        if len(margins) > min(MOST_MARGINS, len(names) - 2) or all(map(is_value, names)):
            continue
        if margins:
            notes.add(grid.path, margins, "dropped", "named on only one axis of the matrix")
        notes._use([top[name_column]])
        rows = [row for row, name in side.items() if name in names]
        if [side[row] for row in rows] != names:
            if len(rows) != len(set(names)):
                continue
            rows = [row_of[name] for name in names]
        return ready_matrix(str(grid.path), names, grid._numbers(rows, columns), options, notes)
    return None


def square_table(grid: Grid, options: ReadOptions, notes: Notes) -> SynchronyMatrix | None:
    """Read a table that has the same names on both axes, or names on one and a symmetric body."""
    source = str(grid.path)
    top = grid.rows[0]
    height = len(grid.rows)
    if matrix := _named_on_both_axes(grid, options, notes):
        return matrix
    first_row = int(height >= len(top))
    first_column = int(height <= len(top))
    body = [row[first_column:] for row in grid.rows[first_row:]]
    if len(body) != len(body[0]) or not all(is_value(cell) for row in body for cell in row):
        return None
    values = grid._numbers(range(first_row, height), range(first_column, len(top)))
    if not is_pair_matrix(values):
        return None
    side = [row[0] for row in grid.rows[first_row:]]
    notes._use(top[:first_column])
    has_names_on_top = first_row and not (first_column and all(map(is_value, top[1:])))
    names = top[first_column:] if has_names_on_top else side
    return ready_matrix(source, names, values, options, notes)


def _names_down_a_side(grid: Grid, options: ReadOptions) -> int | None:
    """Return the column that lists the neurons of the header one by one, as it does in no recording."""
    top = {canonical(cell) for cell in grid.rows[0] if not is_value(cell)}
    for k, label in enumerate(grid.rows[0][: 2 * MOST_MARGINS]):
        side = [canonical(name) for name, _ in groupby(row[k] for row in grid.rows[1:]) if name]
        is_list = 2 * len(side) > len(grid.rows) and column_role(label, options) not in _SIDE_ROLES
        if is_list and len(top.intersection(side)) > max(2, len(top) / 4):
            return k
    return None


def pair_columns(grid: Grid, options: ReadOptions) -> tuple[int, int, int] | None:
    """Return the columns of the two neurons and of their synchrony, if this is a table of pairs."""
    top, *rows = grid.rows
    if not 3 <= len(top) <= MOST_PAIR_COLUMNS:
        return None
    texts = [k for k in range(len(top)) if _is_text([row[k] for row in rows])]
    eligible = [k for k in texts if column_role(top[k], options) not in _SIDE_ROLES]
    cells = {k: {canonical(row[k]) for row in rows if not is_value(row[k])} for k in eligible}
    ends = [(a, b) for a in cells for b in cells if a < b and cells[a] & cells[b]]
    if len(ends) != 1:
        return None
    numeric = [k for k in range(len(top)) if k not in texts and top[k]]
    numeric = [k for k in numeric if 2 * sum(is_value(row[k]) for row in rows) > len(rows)]
    named = [k for k in numeric if SYNCHRONY.fullmatch(heading(top[k]))]
    has_weight = any(HEADINGS["weight"].fullmatch(heading(top[k])) for k in numeric)
    if options.traces or named or (len(numeric) > 1 and not has_weight):
        return *ends[0], grid._column("the synchrony", "traces", options, named or numeric)
    if len(numeric) != 1:
        return None
    values = grid._numbers(range(1, len(grid.rows)), numeric)
    word = heading(top[numeric[0]])
    is_weight = word != "value" and HEADINGS["weight"].fullmatch(word)
    is_other = is_weight or _NO_SYNCHRONY.fullmatch(word)
    if is_other or (np.abs(values) > 1).any() or not np.nan_to_num(values % 1).any():
        return None
    return *ends[0], numeric[0]


def read_pairs(
    grid: Grid, columns: tuple[int, int, int], options: ReadOptions, notes: Notes
) -> SynchronyMatrix:
    """A pair may be listed once or in both orders, and one that is not listed is unknown."""
    first, second, value = columns
    rows = range(0 if is_number(grid.rows[0][value]) else 1, len(grid.rows))
    ends = Column.of(canonical(grid.rows[row][end]) for row in rows for end in (first, second))
    names = ends.cells
    limits.check(len(names), limits.DENSE_NEURONS, f"{grid.path}: neurons")
    notes._use(grid.rows[0][k] for k in columns)
    values = np.full((len(names), len(names)), np.nan)
    for row, (i, j) in zip(rows, ends.codes.reshape(-1, 2), strict=True):
        number = grid.number(row, value)
        if abs(values[i, j] - number) > ROUNDING:
            cause = f"{names[i]} and {names[j]} have another value above"
            raise grid.fail(row, f"{cause}; if that is another animal's, add a column animal")
        if not np.isnan(number):
            values[i, j] = values[j, i] = number
    return ready_matrix(str(grid.path), names, values, options, notes)
