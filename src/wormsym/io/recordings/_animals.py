"""Whose row each is. What stands beside the data must not hide that it comes from several animals."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from statistics import median
from typing import Any, NamedTuple

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import _as_float, is_missing, is_number
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.roles import column_role, is_word

# A run of this many rows, or a rise over as many, is no accident.
LONG_RUN = 5
ANIMAL_WORDS = re.compile(r"animal|worm|subject|recording|data.?set|trial|file|session", re.I)
# The name of a level of a header that has none.
HEADER = "header"
Marks = Mapping[str, Sequence[str]]
Groups = list[list[int]]


class Division(NamedTuple):
    label: str
    groups: Groups
    evidence: str
    is_sure: bool


def _grouped(values: Iterable[Hashable]) -> Groups:
    rows: dict[Hashable, list[int]] = {}
    for row, value in enumerate(values):
        rows.setdefault(value, []).append(row)
    return list(rows.values())


def _filled(cells: Sequence[str]) -> Sequence[str]:
    """A merged cell has its value in its first row alone."""
    return list(accumulate(cells, lambda above, cell: cell or above)) if cells[0] else cells


def _restart(label: str, cells: Sequence[str], role: str) -> Division | None:
    """Cut a clock where it falls. Under an unknown name, only long and steady rises make a clock."""
    is_named = role in ("time", "index")
    if not is_named and not all(a < b for a, b in pairwise(map(_as_float, cells[:LONG_RUN]))):
        return None
    is_text = not any(map(is_number, cells[:LONG_RUN]))
    if (is_text and len(set(map(len, cells))) > 1) or not (cells[0] or is_named):
        return None
    times: Sequence[Any] = cells if is_text else list(map(_as_float, cells))
    falls = (b < a if is_named else not a < b for a, b in pairwise(times))
    pieces = _grouped(accumulate(falls, initial=0))
    is_long = min(map(len, pieces)) >= (2 if is_named else LONG_RUN)
    # Frames that come once each are only out of order.
    are_distinct = len(set(cells)) == len(cells)
    if len(pieces) == 1 or not (is_long or is_named):
        return None
    if are_distinct and (role == "index" or not is_long):
        return None
    middle = times[len(pieces[0]) // 2]
    is_sure = is_named and is_long and all(times[rows[0]] <= middle for rows in pieces)
    return Division(label, pieces, "starts again", is_sure)


def _has_long_runs(label: str, cells: Sequence[str], role: str, is_timed: bool) -> bool:
    """Behaviour comes and goes in runs, and so may a trace of whole numbers."""
    runs = [len(list(run)) for _, run in groupby(cells)]
    if len(runs) == len(set(cells)):
        return median(runs) >= LONG_RUN and not (role == "behaviour" and is_timed)
    is_trace = role == "neuron" and is_number(cells[0]) and not is_word(label)
    return min(runs) >= LONG_RUN and role != "behaviour" and not is_trace


def _divisions(
    marks: Marks, keys: Sequence[Hashable], neurons: Sequence[str], options: ReadOptions
) -> list[Division]:
    """Return each way in which a mark divides the rows, the sure ones first."""
    roles = {label: column_role(label, options) for label in marks}
    restarts = [] if keys else [_restart(label, marks[label], roles[label]) for label in marks]
    clocks = [clock for clock in restarts if clock]
    times = [marks[label] for label in marks if roles[label] == "time"]
    keys = keys or next(iter(times), ())
    have_repeats = len(set(keys)) < len(keys)
    divisions = []
    for label, cells in marks.items():
        if roles[label] == "time" or not (have_repeats or neurons or cells[1] in ("", cells[0])):
            continue
        cells = _filled(cells)
        groups = _grouped(cells)
        if not 1 < len(groups) <= len(cells) / 2 or any(is_missing(cell) for cell in cells[:1]):
            continue
        is_counted = label == HEADER and len({re.sub(r"\d+", "", cell) for cell in cells}) == 1
        names_animals = is_counted or bool(ANIMAL_WORDS.search(f"{label} {cells[0]}"))
        is_trait = neurons and len(set(zip(neurons, cells, strict=True))) == len(set(neurons))
        if aligned := [clock for clock in clocks if clock.groups == groups]:
            divisions.append(
                Division(label, groups, f"changes as {aligned[0].label} restarts", True)
            )
        elif have_repeats and len(set(zip(cells, keys, strict=True))) == len(keys):
            divisions.append(Division(label, groups, "tells repeats apart", names_animals))
        elif names_animals if is_trait else _has_long_runs(label, cells, roles[label], bool(times)):
            divisions.append(Division(label, groups, "divides the data into long runs", False))
    return sorted(divisions + clocks, key=lambda division: not division.is_sure)


def _as_told(source: str, marks: Marks, options: ReadOptions) -> dict[str, Sequence[Hashable]]:
    """Return the marks that `split_by` names. A clock among them counts its restarts."""
    by_name = {label.casefold(): label for label in marks}
    told: dict[str, Sequence[Hashable]] = {}
    for name in map(str.strip, str(options.split_by).split(",")):
        if not (label := by_name.get(name.casefold())):
            raise InputError(
                f"{source}: no {name} to split by; set `split_by` to none, or to one of: {listing(marks)}"
            )
        clock = _restart(label, marks[label], column_role(label, options))
        pieces = [k for k, rows in enumerate(clock.groups if clock else []) for _ in rows]
        told[label] = pieces or _filled(marks[label])
    return told


def animal_rows(
    source: str,
    marks: Marks,
    options: ReadOptions,
    notes: Notes,
    keys: Sequence[Hashable] = (),
    neurons: Sequence[str] = (),
) -> tuple[Groups, list[str]]:
    """Return each animal's rows, or none if nothing marks any, and the marks that told them apart.

    `marks` are the series that are not surely data. One animal has each of the `keys` once; without
    them, the rows are frames. `neurons` are those of the rows, whose own traits divide nothing.
    """
    if options.split_by == "none":
        return [], []
    if options.split_by:
        told = _as_told(source, marks, options)
        notes._use(told)
        return _grouped(zip(*told.values(), strict=True)), list(told)
    roles = {label: column_role(label, options) for label in marks}
    named = [label for label in marks if roles[label] == "animal"]
    animals = _grouped(zip(*(_filled(marks[label]) for label in named), strict=True))
    for label in named:
        if not marks[label][0]:
            raise InputError(f"{source}: the first row has no {label}")
        if not all(marks[label]):
            notes.add(
                source, label, "assumed", "an empty cell repeats the last, as in merged cells"
            )
    passed = ("animal", "ignored", "state", "velocity")
    marks = {k: cells for k, cells in marks.items() if roles[k] not in passed and len(cells) > 3}
    divisions = [] if named else _divisions(marks, keys, neurons, options)
    if divisions and (best := divisions[0]).is_sure:
        animals = best.groups
        named = [division.label for division in divisions if division.groups == animals]
        reason = (
            f"it {best.evidence}, so there are {len(animals)} animals; or set `split_by` to none"
        )
        notes.add(source, best.label, "assumed", reason)
    for rows in (rows for rows in animals if len(rows) > 3):
        own_marks = {
            k: [cells[row] for row in rows] for k, cells in marks.items() if k not in named
        }
        own_keys, own_neurons = (
            [each[row] for row in rows] if each else () for each in (keys, neurons)
        )
        if divisions := _divisions(own_marks, own_keys, own_neurons, options):
            break
    if divisions and not (divisions[0].groups == animals and divisions[0].is_sure):
        whole, parts = ",".join(named[:1]) or "none", ",".join([*named[:1], divisions[0].label])
        raise InputError(
            f"{source}: {divisions[0].label} {divisions[0].evidence}. Does it mark animals? "
            f"Set `split_by` to {parts!r} if it does, or else to {whole!r}"
        )
    notes._use(named)
    return animals, named
