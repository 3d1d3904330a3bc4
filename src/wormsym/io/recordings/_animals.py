"""Whose row each is. What stands beside the data must not hide that it comes from several animals."""

import re
from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate, filterfalse, groupby, islice
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import _are_rising, _as_float, is_missing, is_number
from wormsym.io.containers.columns import Column
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.roles import column_role, is_word

# A run of this many rows, or a rise over as many, is no accident.
LONG_RUN = 5
# In its first `LONG_RUN` rows, a column of animals has at most a name, a blank and a stray value.
FEW_VALUES = 3
NEVER_DIVIDING = ("ignored", "state", "velocity")
ANIMAL_WORDS = re.compile(r"(?i)animal|worm|subject|recording|data.?set|trial|(?<!pro)file|session")
# The name of a level of a header that has none.
HEADER = "header"
Keys = Sequence[tuple[Hashable, ...]]


class Division(NamedTuple):
    label: str
    parts: Array
    evidence: str
    is_sure: bool


def _parts(*series: Any) -> Array:
    """Number the rows alike that agree in all these series."""
    return Column.of(zip(*series, strict=True)).codes


def _filled(cells: Sequence[str]) -> Sequence[str]:
    """A merged cell that is saved as text has its value in its first row alone."""
    return list(accumulate(cells[1:], lambda above, cell: cell or above, initial=cells[0]))


def _pauses(times: Array) -> Array:
    """Tell each step of a clock that is longer than all the rest of the recording."""
    return (np.diff(times) > np.ptp(times) / 2) & (len(times) >= 2 * LONG_RUN)


def _restarts(label: str, role: str, cells: Sequence[str], animals: Array) -> Division | None:
    """Cut a clock where it falls or leaps. Under an unknown name, only long and steady rises make a clock."""
    is_named = role in ("time", "index")
    opening = list(islice(filterfalse(is_missing, cells), LONG_RUN))
    # Numbered animals that take turns rise and fall like a clock.
    are_animals = role == "animal" or ANIMAL_WORDS.fullmatch(label)
    if not opening or are_animals or not (is_named or _are_rising(opening)):
        return None
    rows = np.flatnonzero([not is_missing(cell) for cell in cells])
    cells = [cells[row] for row in rows.tolist()]
    is_date = not is_number(cells[0]) and len(set(map(len, cells))) == 1
    times = np.array(cells if is_date else list(map(_as_float, cells)))
    falls = times[1:] < times[:-1] if is_named else ~(times[1:] > times[:-1])
    # A stamp that is late by one frame starts nothing.
    falls[1:] &= ~(times[2:] > times[:-2])
    if role == "time" and not is_date and not falls.any():
        falls = _pauses(times)
    pieces = np.searchsorted(rows[1:][falls], np.arange(len(animals)), side="right")
    lengths = np.bincount(pieces[rows])
    is_long = lengths.min() >= (2 if is_named else LONG_RUN)
    do_repeat = _parts(animals[rows], cells).max() + 1 < len(cells)
    # Numbered frames that come once each are only out of order.
    if not falls.any() or not ((is_long and role != "index") or (is_named and do_repeat)):
        return None
    # Minutes and seconds start again each hour.
    start_early = (times[1:][falls] <= times[lengths[0] // 2]).all() and not is_date
    evidence = "starts again" if start_early else "jumps"
    # A row without a time that lies between two animals could be of either.
    is_gapless = (np.diff(rows)[falls] == 1).all()
    return Division(label, pieces, evidence, is_named and is_long and start_early and is_gapless)


def _has_long_runs(label: str, role: str, cells: Sequence[str], is_timed: bool) -> bool:
    """Behaviour comes and goes in runs, and so may a trace of whole numbers."""
    known = list(filterfalse(is_missing, cells))
    # A few missing cells interrupt no run.
    cells = known if 2 * len(known) > len(cells) and len(set(known)) > 1 else cells
    runs = [len(list(run)) for _, run in groupby(cells)]
    if len(runs) == len(set(cells)):
        return median_low(runs) >= LONG_RUN and not (role == "behaviour" and is_timed)
    is_trace = role == "neuron" and is_number(cells[0]) and not is_word(label)
    is_sparse = len(known) < len(cells)
    return min(runs) >= LONG_RUN and role != "behaviour" and not (is_trace or is_sparse)


def _divisions(
    series: Mapping[str, Sequence[str]], roles: dict[str, str], animals: Array, keys: Keys
) -> list[Division]:
    """Return each way in which a series divides the rows, the sure ones first."""
    restarts = (_restarts(label, roles[label], series[label], animals) for label in series)
    clocks = [] if keys else list(filter(None, restarts))
    times = next((series[label] for label in series if roles[label] == "time"), ())
    if times and _are_rising(times):
        clocks = [clock._replace(is_sure=False) for clock in clocks]
    identities = _parts(animals, keys or times or range(len(animals)))
    do_repeat = identities.max() + 1 < len(animals)
    neurons = [key[0] for key in keys]
    divisions = []
    for label, cells in series.items():
        role = roles[label]
        if role == "time" or not (do_repeat or keys or len(set(cells[:LONG_RUN])) <= FEW_VALUES):
            continue
        cells = _filled(cells) if cells[0] else cells
        parts = _parts(cells)
        if not 0 < parts.max() < len(cells) // 2:
            continue
        is_counted = label == HEADER and len({re.sub(r"\d+", "", cell) for cell in cells}) == 1
        is_telling = is_counted or bool(ANIMAL_WORDS.search(f"{label} {cells[0]}"))
        # A neuron's trait, such as its type, runs in blocks too, so only its name can tell.
        is_trait = keys and _parts(neurons, cells).max() == _parts(neurons).max()
        is_suspect = is_telling if is_trait else _has_long_runs(label, role, cells, bool(times))
        if any(np.array_equal(clock.parts, parts) for clock in clocks):
            divisions.append(Division(label, parts, "changes where the time starts again", True))
        elif do_repeat and _parts(identities, cells).max() + 1 == len(cells):
            is_sure = is_telling and not any(map(is_missing, cells))
            divisions.append(Division(label, parts, "tells repeats apart", is_sure))
        elif is_suspect:
            divisions.append(Division(label, parts, "divides the data into long runs", False))
    return sorted(divisions + clocks, key=lambda division: not division.is_sure)


def animal_rows(
    source: object,
    series: Mapping[str, Sequence[str]],
    options: ReadOptions,
    notes: Notes,
    keys: Keys = (),
) -> tuple[list[Array], list[str]]:
    """Return each animal's rows, or none for a single one, and the series that tell them apart.

    An animal has each of the `keys` once, and a key starts with its neuron. Without keys, rows are frames.
    """
    roles = {label: column_role(label, options) for label in series}
    used = [label for label in roles if roles[label] == "animal"]
    told = [name.strip() for name in (options.split_by or "").split(",") if name]
    if unknown := [name for name in told if name not in (*roles, "none")]:
        notes.add(source, unknown, "warning", f"`split_by` finds only: {listing([*roles, 'none'])}")
    used += [name for name in told if name in roles and name not in used]
    animals = np.zeros(max(map(len, series.values()), default=0), int)
    for label in used:
        clock = None if keys else _restarts(label, roles[label], series[label], animals)
        animals = _parts(animals, clock.parts if clock else _filled(series[label]))
        if not all(series[label]):
            notes.add(source, label, "assumed", "an empty cell repeats the one before")
    others = {label: series[label] for label in roles if roles[label] not in NEVER_DIVIDING}
    is_unanswered = bool(unknown or not told) and len(animals) > 3
    divisions = _divisions(others, roles, animals, keys) if is_unanswered else []
    for label, parts, evidence, is_sure in divisions:
        if is_sure and not used:
            animals = parts
            reason = f"it {evidence}, so {parts.max() + 1} animals are read"
            notes.add(source, label, "assumed", f"{reason}; or set `split_by` to none")
        if _parts(animals, parts).max() > animals.max():
            if_so = ",".join([*used[:1], label])
            advice = f"Set `split_by` to {if_so!r} if it does, or else to {[*used, 'none'][0]!r}"
            raise InputError(f"{source}: {label} {evidence}. Does it mark animals? {advice}")
        if parts.max() < animals.max():
            notes.add(source, label, "skipped", "it groups the animals, which all join one cohort")
        used.append(label)
    notes._use(used)
    groups = [np.flatnonzero(animals == k) for k in np.unique(animals)] if used else []
    names = [series[used[0]][rows[0]] for rows in groups]
    numbers = [re.sub(r"\D", "", name).lstrip("0") for name in names]
    if len(set(names)) > 1 and numbers != [str(k + 1) for k in range(len(names))]:
        notes.add(source, names, "renamed", "these animals are numbered from 1, in this order")
    return groups, used
