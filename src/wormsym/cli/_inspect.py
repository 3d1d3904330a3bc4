"""`wormsym inspect`."""

import json
import shlex
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from wormsym._support._terminal import inert_message
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.columns import read_arrow
from wormsym.io.containers.formats import TEXT, format_of, unpacked
from wormsym.io.containers.grid import read_grid
from wormsym.io.containers.nesting import column_ranges
from wormsym.io.containers.sheets import sheet_names
from wormsym.io.containers.variables import (
    described,
    is_matrix,
    is_stack,
    name_lists,
    open_variables,
)
from wormsym.io.networks.graphs import read_json
from wormsym.io.networks.reading import _wiring_file, read_connectome
from wormsym.io.options import NETWORK_OPTIONS, RECORDING_OPTIONS, ReadOptions
from wormsym.io.recordings.layouts import _settled
from wormsym.io.recordings.reading import read_measured

READINGS: dict[str, tuple[Callable[..., Any], str, tuple[str, ...]]] = {
    "a network": (read_connectome, "network_reading", NETWORK_OPTIONS),
    "a recording": (read_measured, "reading", RECORDING_OPTIONS),
}


# These keep the answer short. Every note has its line, since other commands point here for them.
MOST_NAMES = 24
MOST_OFFERS = 4
LONGEST_LINE = 600


def _offers(path: Path, kind: str, options: ReadOptions) -> list[str]:
    """Try each array, and each column of cells, as the traces. Return the options that would read it."""
    if kind not in ("MATLAB", "NumPy", "HDF5") or options.traces:
        return []
    with open_variables(path, kind) as (variables, *_):
        arrays = [key for key, value in variables.items() if is_matrix(value) or is_stack(value)]
        has_names = bool(name_lists(variables) or options.names)
    offers = []
    for place in column_ranges(arrays)[: 3 * MOST_OFFERS]:
        notes = Notes(quiet=True)
        if not has_names:
            offers.append(f"  --traces {shlex.quote(place)} --names FILE")
            continue
        with suppress(InputError):
            read_measured(path, replace(options, traces=place), notes)
            names = shlex.quote(str(notes.options.get("names", options.names)))
            offers.append(
                f"  --traces {shlex.quote(place)} --names {names}    gives {notes.summary}"
            )
    return offers[:MOST_OFFERS]


def _screen(lines: list[str]) -> str:
    short = (line if len(line) <= LONGEST_LINE else f"{line[:LONGEST_LINE]} ..." for line in lines)
    return inert_message("\n".join(short))


def _contents(path: Path, kind: str, options: ReadOptions) -> dict[str, list[str]]:
    """List all sheets, variables, keys or columns."""
    quiet = Notes(quiet=True)
    contents = {}
    if kind == "spreadsheet":
        contents["Sheets"] = sheet_names(path)
    if kind == TEXT or (kind == "spreadsheet" and (options.sheet or len(contents["Sheets"]) == 1)):
        rows = read_grid(path, options, quiet).rows[:20]
        contents["Columns"] = [
            cell for cell in max(rows, key=lambda row: sum(map(bool, row))) if cell
        ]
    elif kind in ("Parquet", "Feather"):
        contents["Columns"] = read_arrow(path, kind).first
    elif kind == "JSON":
        content = read_json(path, options, quiet)
        first = content[0] if isinstance(content, list) and content else content
        contents["Keys"] = list(first) if isinstance(first, dict) else []
    elif kind in ("MATLAB", "NumPy", "HDF5", "NWB"):
        with open_variables(path, kind, options.named_variables()) as animals:
            arrays = {
                key: value for key, value in animals[0].items() if getattr(value, "shape", None)
            }
            contents["Variables"] = described(arrays if kind == "NWB" else animals[0])
    return contents


def _reading(path: str, what: str, options: ReadOptions) -> list[str]:
    reader, section, keys = READINGS[what]
    notes = Notes(quiet=True)
    if reader is read_measured:
        options = _settled(Path(path), [], options, notes)
    reader(path, options, notes)
    set_options = {
        key: value for key, value in asdict(options).items() if value != getattr(ReadOptions(), key)
    }
    chosen = {
        key: value
        for key, value in (notes.options | set_options).items()
        if key in keys and key != "animal"
    }
    remarks = [
        f"  {note.item}: {note.reason} ({note.action})"
        for note in notes.entries
        if note.action != "read"
    ]
    return [
        f"As {what}: {notes.summary}",
        *remarks,
        "",
        "For the config:",
        f"{section}:" if chosen else f"{section}: {{}}",
        *(f"  {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in chosen.items()),
    ]


def run(args: Namespace) -> str:
    options = ReadOptions.among(vars(args))
    path = str(_wiring_file(args.file))
    quiet = Notes(quiet=True)
    with unpacked(path, quiet) as file:
        kind = format_of(file)
        try:
            contents = _contents(file, kind, options)
        except InputError:
            contents = {}
    lines = [
        f"Format: {kind}",
        *(f"{what}: {listing(names, MOST_NAMES)}" for what, names in contents.items()),
    ]
    readings = list[str]()
    refusals = list[str]()
    for what in READINGS:
        try:
            readings += ["", *_reading(path, what, options)]
        except InputError as error:
            refusals.append(f"As {what}: {error}")
    if readings:
        return _screen([*lines, *readings, ""])
    offers = []
    with suppress(InputError), unpacked(path, quiet) as file:
        offers = _offers(file, kind, options)
    if not offers:
        raise InputError(_screen([f"{args.file} cannot be read as it is.", *lines, *refusals]))
    return _screen([*lines, "", *refusals, "", "Options that read it as a recording:", *offers, ""])
