"""Animals side by side, under a header of several levels."""

from collections import Counter
from dataclasses import replace
from itertools import takewhile, zip_longest

from wormsym._support.errors import listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import _items, heading, is_number, is_value
from wormsym.io.containers.grid import Grid
from wormsym.io.names import canonical, is_unidentified, is_worm_neuron
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import ANIMAL_WORDS, HEADER, animal_rows
from wormsym.io.recordings.long import NEURON
from wormsym.io.recordings.roles import column_role

MOST_LEVELS = 8


def _with_tuples_as_levels(grid: Grid) -> tuple[Grid, int]:
    """pandas writes `('worm1', 'AVAL')` where a format has one level. Also return how many there are."""
    parts = [_items(cell) or [cell] for cell in grid.rows[0]]
    depth = max(map(len, parts))
    if depth == 1 or all(is_value(part) for each in parts if len(each) > 1 for part in each):
        return grid, 0
    padded = [[""] * (depth - len(each)) + each for each in parts]
    rows = [*map(list, zip(*padded, strict=True)), *grid.rows[1:]]
    return replace(grid, rows=rows, lines=grid.lines[:1] * (depth - 1) + grid.lines), depth


def _with_lists_as_columns(grid: Grid, options: ReadOptions, notes: Notes) -> tuple[Grid, int]:
    """Turn a table in which a cell holds a whole trace, so that its other columns become levels."""
    top, *rows = grid.rows
    lists = [k for k, cell in enumerate(rows[0] if rows else []) if _items(cell)]
    traces = [k for k in lists if is_value(_items(rows[0][k])[0])]
    if not traces or any(len(row) != len(top) for row in rows):
        return grid, 0
    usual = [k for k in traces if column_role(top[k], options) == "neuron"]
    chosen = [k for k in traces if top[k] == options.traces] or usual
    if len(chosen) != 1:
        choices = listing(top[k] for k in traces)
        raise grid.fail(0, f"which column of lists holds the activity ({choices})? Set `traces`")
    notes._hold(grid.path, "column", filter(None, top))
    notes.settle(traces=top[chosen[0]])
    levels = [[row[k] for row in grid.rows] for k in range(len(top)) if k not in lists]
    frames = zip_longest(*(_items(row[chosen[0]]) for row in rows), fillvalue="")
    table = [*levels, *([str(k), *frame] for k, frame in enumerate(frames))]
    return replace(grid._turned(), rows=table, lines=chosen * len(table), decimal="."), len(levels)


def _depth(rows: list[list[str]]) -> int:
    """Count the rows above the first frame. A level may be numbers too, but then they repeat."""
    has_names = False
    for k, row in enumerate(rows[: MOST_LEVELS + 1]):
        are_numbers = 2 * sum(map(is_value, filter(None, row[1:]))) > sum(map(bool, row[1:]))
        is_level = all(cell.isdecimal() for cell in row[1:]) and 2 * len(set(row[1:])) < len(row)
        if has_names and are_numbers and not (is_level and len(set(rows[k - 1])) < len(row) - 1):
            return k
        has_names |= not are_numbers and sum(map(bool, row)) > 1
    return 0


def _names_row(levels: list[list[str]], options: ReadOptions) -> int:
    def likelihood(k: int) -> tuple[int, ...]:
        row = levels[k]
        is_told = row[0] == options.names
        is_headed = bool(NEURON.fullmatch(heading(row[0])))
        texts = {cell for cell in row[1:] if not is_value(cell)}
        is_other = column_role(row[0], options) == "animal" or any(map(ANIMAL_WORDS.match, texts))
        return is_told, sum(map(is_worm_neuron, texts)) > 1, not is_other, is_headed, len(texts), k

    return max(range(len(levels)), key=likelihood)


def side_by_side(grid: Grid, options: ReadOptions, notes: Notes) -> list[Grid]:
    """Return a table for each animal, under a header of one level."""
    grid, depth = _with_tuples_as_levels(grid)
    if not depth and not grid._is_turned:
        grid, depth = _with_lists_as_columns(grid, options, notes)
    is_certain = bool(depth) or grid._is_turned
    depth = depth or _depth(grid.rows)
    width = len(grid.rows[min(depth, len(grid.rows) - 1)])
    levels = [row for row in grid.rows[:depth] if len(row) == width]
    if not levels or any(len(row) != width for row in grid.rows[depth:]):
        return [grid]
    names_row = levels.pop(_names_row(levels, options))
    names = ["" if NEURON.fullmatch(heading(names_row[0])) else names_row[0], *names_row[1:]]
    # pandas names the index in a row of its own.
    has_index_row = bool(levels) and grid.rows[depth - 1] is levels[-1] and not any(levels[-1][2:])
    index_names = levels.pop() if has_index_row else [""] * width
    corner = len(list(takewhile(lambda k: not names[k] or index_names[k], range(width))))
    for k in range(width):
        roles = [
            row[k] for row in levels if column_role(row[k], options) not in ("neuron", "animal")
        ]
        if k < corner or (not names[k] and roles):
            names[k] = index_names[k] or "".join(roles[:1])
    own = [k for k in range(corner, width) if names_row[k] and any(row[k] for row in levels)]
    own = sorted({*own, *(k for k in range(min(own, default=width), width) if names_row[k])})
    labels = [next(filter(None, row[:corner][::-1]), "") for row in levels]
    labels = [HEADER if label in names else label for label in labels]
    labels = [label + f" {k + 1}" * (labels.count(label) > 1) for k, label in enumerate(labels)]
    marks = {label: [row[k] for k in own] for label, row in zip(labels, levels, strict=True)}
    neurons = [canonical(names[k]) for k in own]
    keys = [k if is_unidentified(name) else name for k, name in enumerate(neurons)]
    have_repeats = any(
        count > 1 and not is_number(str(key)) for key, count in Counter(keys).items()
    )
    are_animals = any(ANIMAL_WORDS.search(cell) for cells in marks.values() for cell in cells[1:])
    if not levels or not (is_certain or has_index_row or have_repeats or are_animals):
        return [grid]
    notes._hold(grid.path, "level of the header", marks)
    notes._use(names_row[:1] if corner else ())
    animals, _ = animal_rows(str(grid.path), marks, options, notes, keys, neurons)
    body = replace(grid, rows=[names, *grid.rows[depth:]], lines=grid.lines[depth - 1 :])
    shared = [k for k in range(width) if k not in own]
    tables = []
    for places in animals:
        columns = [own[k] for k in places]
        last = max(k for k, row in enumerate(body.rows) if any(row[column] for column in columns))
        tables.append(body._part(range(last + 1), sorted(shared + columns)))
    return tables or [body]
