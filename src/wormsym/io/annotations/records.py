"""Small tables with named columns: the table of recordings and the neuron table."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from wormsym._support.errors import suggestion
from wormsym._support.notes import Notes
from wormsym.io.containers._frames import TABLE_DETOUR, read_table
from wormsym.io.containers.cells import heading, is_row_number_heading
from wormsym.io.containers.grid import Grid
from wormsym.io.files import PathLike
from wormsym.io.options import RECORDING_OPTIONS, ReadOptions

SIMULATED_COHORT = "planted"
TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
CHOICES = {"layout": ("columns", "rows"), "decimal": (".", ","), "index_from": ("0", "1")}
COHORT_NAME = r"\w[\w.\-]*"


@dataclass(frozen=True)
class RecordingEntry:
    cohort: str
    file: str
    animal: str | None
    options: ReadOptions
    simulated: bool = False


def _plain_table(path: PathLike) -> Grid:
    return read_table(path, ReadOptions(), Notes(_detour=TABLE_DETOUR))


def read_records(
    path: PathLike, required: Collection[str], optional: Collection[str]
) -> Iterator[tuple[Grid, int, dict[str, int]]]:
    """Yield the grid, a row's index and the columns of its filled cells, for each row."""
    return _grid_records(_plain_table(path), required, optional)


def _column_name(label: str, aliases: Mapping[str, str]) -> str:
    word = heading(label).replace(" ", "_")
    return aliases.get(word, word)


def _grid_records(
    grid: Grid,
    required: Collection[str],
    optional: Collection[str],
    aliases: Mapping[str, str] = {},
    notes: Notes | None = None,
) -> Iterator[tuple[Grid, int, dict[str, int]]]:
    notes = notes or Notes()
    known = [*required, *optional]
    headings = ({_column_name(cell, aliases) for cell in row} for row in grid.rows)
    start = next((k for k, words in enumerate(headings) if words & set(required)), 0)
    columns: dict[str, int] = {}
    for k, label in enumerate(grid.rows[start]):
        word = _column_name(label, aliases)
        if word in columns:
            raise grid.fail(start, f"the column {word} appears twice")
        if word in known:
            columns[word] = k
        elif hint := suggestion(word, known):
            raise grid.fail(start, f"unknown column {label!r}{hint}")
        elif not is_row_number_heading(label):
            notes._hold(grid.path, "column", [label])
    notes._close()
    if missing := [name for name in required if name not in columns]:
        raise grid.fail(start, f"the table needs a column {missing[0]}")
    for index in range(start + 1, len(grid.rows)):
        row = grid.rows[index]
        if any(row[len(grid.rows[start]) :]):
            raise grid.fail(index, "more cells than the header; quote a cell that holds spaces")
        filled = {name: k for name, k in columns.items() if k < len(row) and row[k]}
        if missing := [name for name in required if name not in filled]:
            raise grid.fail(index, f"the {missing[0]} is missing")
        yield grid, index, filled


def read_recording_table(
    path: PathLike, defaults: ReadOptions, by_cohort: Mapping[str, ReadOptions] | None = None
) -> list[RecordingEntry]:
    """Read `cohort`, `file` and optionally `animal`, `simulated` and any reading option for each file."""
    entries: list[RecordingEntry] = []
    optional = ["simulated", *RECORDING_OPTIONS]
    for grid, index, columns in read_records(path, ["cohort", "file"], optional):
        row: dict[str, Any] = {name: grid.rows[index][k] for name, k in columns.items()}
        cohort = row.pop("cohort")
        file = row.pop("file")
        animal = row.pop("animal", None)
        cohort = unicodedata.normalize("NFC", cohort)
        if cohort.casefold() == SIMULATED_COHORT:
            raise grid.fail(index, f"the name {SIMULATED_COHORT} is kept for the simulated cohort")
        if not re.fullmatch(COHORT_NAME, cohort):
            cause = "a cohort names a folder, so use only letters, digits, '.', '-' and '_'"
            raise grid.fail(index, f"{cohort!r}: {cause}")
        for option, allowed in CHOICES.items():
            if row.get(option, allowed[0]) not in allowed:
                raise grid.fail(index, f"{option} must be {allowed[0]!r} or {allowed[1]!r}")
        simulated = TRUTH.get(row.pop("simulated", "no").lower())
        if simulated is None:
            raise grid.fail(index, "simulated must be yes or no")
        if any(entry.cohort == cohort and entry.simulated != simulated for entry in entries):
            raise grid.fail(index, f"cohort {cohort} mixes simulated and real recordings")
        if "keep_numbered" in row:
            if row["keep_numbered"].lower() not in TRUTH:
                raise grid.fail(index, "keep_numbered must be yes or no")
            row["keep_numbered"] = TRUTH[row["keep_numbered"].lower()]
        if "index_from" in row:
            row["index_from"] = int(row["index_from"])
        if "min_confidence" in row:
            row["min_confidence"] = grid.number(index, columns["min_confidence"])
        if "ignore" in row:
            row["ignore"] = tuple(name.strip() for name in row["ignore"].split(","))
        options = replace((by_cohort or {}).get(cohort, defaults), **row)
        entries.append(RecordingEntry(cohort, file, animal, options, simulated))
    return entries
