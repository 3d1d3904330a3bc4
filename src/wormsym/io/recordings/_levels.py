"""Animals side by side, under a header of several levels."""

from dataclasses import replace
from itertools import zip_longest

from wormsym._support.notes import Notes
from wormsym.io.containers.cells import _are_rising, _items, heading, is_value
from wormsym.io.containers.grid import Grid
from wormsym.io.names import canonical, is_unidentified, is_worm_neuron
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import ANIMAL_WORDS, HEADER, animal_rows
from wormsym.io.recordings.long import NEURON
from wormsym.io.recordings.roles import column_role

MOST_LEVELS = 8


def with_lists_as_columns(grid: Grid, options: ReadOptions, notes: Notes) -> Grid:
    """Turn a table in which a cell holds a whole trace, so that its other columns become levels."""
    top = grid.rows[0]
    lists = [k for k, cell in enumerate(grid.rows[-1]) if cell[:1] == "[" and _items(cell)]
    if not lists or is_value(top[-1]) or not grid._is_even():
        return grid
    usual = [k for k in lists if column_role(top[k], options) == "neuron"]
    chosen = grid._column("the activity", "traces", options, usual)
    notes._hold(grid.path, "column", (top[k] for k in lists))
    notes.settle(traces=top[chosen])
    turned = grid._turned()
    levels = [row for k, row in enumerate(turned.rows) if k not in lists]
    frames = zip_longest(*map(_items, turned.rows[chosen][1:]), fillvalue="")
    rows = [*levels, *([str(k), *frame] for k, frame in enumerate(frames))]
    return replace(
        turned, rows=rows, lines=[chosen + 1] * len(rows), decimal=".", _depth=len(levels)
    )


def _depth(rows: list[list[str]]) -> int:
    """Count the rows above the first frame. A level may be numbers too, if they and the names repeat."""
    has_names = False
    for k, row in enumerate(rows[: MOST_LEVELS + 1]):
        filled = list(filter(None, row[1:]))
        are_numbers = 2 * sum(map(is_value, filled)) > len(filled) or all(map(is_value, row))
        do_repeat = max(len(set(row[1:])), len(set(rows[k - 1][1:]))) <= len(row) / 2
        if has_names and are_numbers and not (do_repeat and all(map(str.isdecimal, row[1:]))):
            return k
        has_names |= not are_numbers and sum(map(bool, row)) > 1
    return 0


def _likelihood_of_names(level: list[str], options: ReadOptions) -> tuple[int, ...]:
    texts = {cell for cell in level[1:] if not is_value(cell)}
    are_neurons = sum(map(is_worm_neuron, texts)) > 1
    are_animals = any(map(ANIMAL_WORDS.match, [level[0], *texts]))
    is_headed = bool(NEURON.fullmatch(heading(level[0])))
    return level[0] == options.names, are_neurons, not are_animals, is_headed, len(texts)


def side_by_side(grid: Grid, options: ReadOptions, notes: Notes) -> list[Grid]:
    """Return a table for each animal, under a header of one level. A plain table comes back as it is."""
    depth = grid._depth or _depth(grid.rows)
    body = grid.rows[depth:]
    levels = [row for row in grid.rows[:depth] if body and len(row) == len(body[0])]
    if not levels or any(len(row) != len(body[0]) for row in body):
        return [grid]
    top = max(levels[::-1], key=lambda level: _likelihood_of_names(level, options))
    side = [row[0] for row in body]
    has_names_aside = all(name[:1].isalpha() for name in side) and side[-1] not in top
    are_in_rows = has_names_aside and not any(map(is_worm_neuron, top))
    if not grid._is_turned and (options.layout == "rows" if options.layout else are_in_rows):
        return [grid]
    # pandas names the index in a last row of its own, or else in a level above a blank.
    has_index_row = len(levels) > 1 and levels[-1][0] and not any(levels[-1][len(top) // 2 :])
    header = [*(levels.pop() if has_index_row else [""] * len(top))]
    levels = [level for level in levels if level is not top]
    is_counted = grid._is_turned and _are_rising(row[0] for row in body)
    for k, name in enumerate(top):
        said = (level[k] for level in levels if column_role(level[k], options) != "neuron")
        is_corner = not k and (NEURON.fullmatch(heading(name)) or is_counted)
        header[k] = header[k] or ("" if is_corner else name or next(said, ""))
    named = [k for k, name in enumerate(top) if name and header[k] == name]
    own = [k for k in named if any(any(level[named[0] : k + 1]) for level in levels)]
    keys = [(k if is_unidentified(top[k]) else canonical(top[k]),) for k in own]
    has_groups = levels and len(set(levels[0][1:])) < len(top) / 2 + 1 and grid.rows[0] is not top
    has_levels = own and (grid._depth or grid._is_turned or has_groups or len(set(keys)) < len(own))
    if not (has_levels or (has_index_row and NEURON.fullmatch(top[0]))):
        return [grid]
    titles = [next(filter(None, level[: named[0]][::-1]), "") for level in levels]
    titles = [title if title and title not in header else HEADER for title in titles]
    titles = [title + f" {k + 1}" * (titles.count(title) > 1) for k, title in enumerate(titles)]
    series = {title: [level[k] for k in own] for title, level in zip(titles, levels, strict=True)}
    notes._hold(grid.path, "level of the header", series)
    whole = replace(grid, rows=[header, *body], lines=grid.lines[depth - 1 :], _depth=0)
    shared = set(range(len(top))) - set(own)
    tables = []
    for places in animal_rows(grid.path, series, options, notes, keys)[0]:
        columns = [own[k] for k in places]
        last = max(k for k, row in enumerate(whole.rows) if any(row[column] for column in columns))
        tables.append(whole._part(range(last + 1), sorted(shared.union(columns))))
    return tables or [whole]
