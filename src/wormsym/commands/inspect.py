"""`wormsym inspect`."""

import json
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from wormsym.errors import InputError, listing
from wormsym.notes import Notes
from wormsym.readers.columns import read_arrow
from wormsym.readers.formats import TEXT, format_of, unpacked
from wormsym.readers.graphs import read_json
from wormsym.readers.grid import read_grid
from wormsym.readers.networks import read_connectome
from wormsym.readers.options import NETWORK_OPTIONS, RECORDING_OPTIONS, ReadOptions
from wormsym.readers.recordings import read_recordings
from wormsym.readers.sheets import sheet_names
from wormsym.readers.variables import described, open_variables

READINGS: dict[str, tuple[Callable[..., Any], str, tuple[str, ...]]] = {
    "a network": (read_connectome, "network_reading", NETWORK_OPTIONS),
    "a recording": (read_recordings, "reading", RECORDING_OPTIONS),
}


def _contents(path: Path, kind: str, options: ReadOptions) -> dict[str, list[str]]:
    """List all sheets, variables, keys or columns."""
    quiet, found = Notes(quiet=True), {}
    if kind == "spreadsheet":
        found["Sheets"] = sheet_names(path)
    if kind == TEXT or (kind == "spreadsheet" and (options.sheet or len(found["Sheets"]) == 1)):
        rows = read_grid(path, options, quiet).rows[:20]
        found["Columns"] = [cell for cell in max(rows, key=lambda row: sum(map(bool, row))) if cell]
    elif kind in ("Parquet", "Feather"):
        found["Columns"] = read_arrow(path, kind).first
    elif kind == "JSON":
        content = read_json(path, options, quiet)
        first = content[0] if isinstance(content, list) and content else content
        found["Keys"] = list(first) if isinstance(first, dict) else []
    elif kind in ("MATLAB", "NumPy", "HDF5", "NWB"):
        with open_variables(path, kind) as animals:
            arrays = {
                key: value for key, value in animals[0].items() if getattr(value, "shape", None)
            }
            found["Variables"] = described(arrays if kind == "NWB" else animals[0])
    return found


def _reading(path: str, what: str, options: ReadOptions) -> list[str]:
    reader, section, keys = READINGS[what]
    notes = Notes(quiet=True)
    reader(path, options, notes)
    given = {
        key: value for key, value in asdict(options).items() if value != getattr(ReadOptions(), key)
    }
    chosen = {
        key: value
        for key, value in (notes.options | given).items()
        if key in keys and key != "animal"
    }
    return [
        f"As {what}: {notes.summary}",
        *(
            f"  {note.item}: {note.reason} ({note.action})"
            for note in notes.entries
            if note.action != "read"
        ),
        "",
        "For the config:",
        f"{section}:" + " {}" * (not chosen),
        *(f"  {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in chosen.items()),
    ]


def run(args: Namespace) -> str:
    options, quiet = ReadOptions.among(vars(args)), Notes(quiet=True)
    with unpacked(args.file, quiet) as file:
        kind = format_of(file)
        try:
            contents = _contents(file, kind, options)
        except InputError:
            contents = {}
    lines = [
        f"Format: {kind}",
        *(f"{what}: {listing(names, None)}" for what, names in contents.items()),
    ]
    readings, refusals = list[str](), list[str]()
    for what in READINGS:
        try:
            readings += ["", *_reading(args.file, what, options)]
        except InputError as error:
            refusals.append(f"As {what}: {error}")
    if not readings:
        raise InputError("\n".join([f"{args.file} cannot be read as it is.", *lines, *refusals]))
    return "\n".join([*lines, *readings, ""])
