"""Tables in JSON and HDF5 as pandas saves them, and a table from a file of any format."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.columns import Columns, read_arrow
from wormsym.io.containers.formats import TEXT, format_of, unpacked
from wormsym.io.containers.grid import Grid, read_grid
from wormsym.io.containers.sheets import sheet_names
from wormsym.io.containers.source import parsing, read_text
from wormsym.io.files import PathLike
from wormsym.io.options import ReadOptions

NO_OPTIONS = "This table gets no options: save it alone, as CSV in UTF-8 with decimal points"


def load_json(path: Path, options: ReadOptions, notes: Notes) -> Any:
    """A file with a record on each line is a list of them."""
    text = read_text(path, options.encoding, notes)
    with parsing(path, "JSON"):
        with suppress(json.JSONDecodeError):
            return json.loads(text)
        return [json.loads(line) for line in text.split("\n") if line.strip()]


def _are_all(values: Any, kind: Any) -> bool:
    return bool(len(values)) and all(isinstance(value, kind) for value in values)


def json_table(path: Path, content: Any) -> Columns | None:
    """Take records, pandas' `split` and `table`, or a dict of columns. Return None for anything else."""
    if isinstance(content, dict) and {"schema", "data"} <= content.keys():
        content = content["data"]
    elif isinstance(content, dict) and {"columns", "data"} <= content.keys():
        header = [str(tuple(key)) if isinstance(key, list) else key for key in content["columns"]]
        index = content.get("index", range(len(content["data"])))
        keys = (key if isinstance(key, list) else [key] for key in index)
        rows = [[*key, *row] for key, row in zip(keys, content["data"], strict=True)]
        return Columns._of_rows(path, [""] * (len(rows[0]) - len(header)) + header, rows)
    elif isinstance(content, dict) and _are_all(content.values(), dict):
        index = dict.fromkeys(key for column in content.values() for key in column)
        rows = [[key, *(column.get(key) for column in content.values())] for key in index]
        is_flat = not any(isinstance(cell, dict | list) for row in rows for cell in row)
        return Columns._of_rows(path, ["", *content], rows) if is_flat else None
    elif isinstance(content, dict) and _are_all(content.values(), str | int | float | None):
        return Columns._of_rows(path, ["", "label"], list(content.items()))
    is_records = isinstance(content, list) and _are_all(content, dict)
    return Columns.of_records(path, content, "record") if is_records else None


def _stored_axis(group: Any, name: str) -> Any:
    import pandas as pd

    def labels(node: Any) -> Any:
        title = node.attrs.get("name", b"N.")
        title = title.decode() if isinstance(title, bytes) and title != b"N." else None
        values = node[()]
        return pd.Index(np.char.decode(values) if values.dtype.kind == "S" else values, name=title)

    if name in group:
        return labels(group[name])
    count = range(group.attrs[f"{name}_nlevels"])
    levels = [labels(group[f"{name}_level{k}"]) for k in count]
    codes = [group[f"{name}_label{k}"][()] for k in count]
    return pd.MultiIndex(levels, codes, names=[level.name for level in levels])


def stored_frame(path: Path, group: Any) -> Any:
    """Join the blocks of `to_hdf`. PyTables would unpickle parts of the file, which is not safe."""
    import pandas as pd

    is_pickled = any(getattr(node, "dtype", None) == np.dtype(object) for node in group.values())
    if is_pickled or group.attrs["pandas_type"] != b"frame":
        raise InputError(
            f"{path}: pandas has pickled a part of {group.name}, or it is no plain DataFrame; "
            "save it with `to_parquet` or `to_csv`"
        )
    blocks = [
        pd.DataFrame(group[f"block{k}_values"][()], columns=_stored_axis(group, f"block{k}_items"))
        for k in range(group.attrs["nblocks"])
    ]
    frame = pd.concat(blocks, axis=1)[_stored_axis(group, "axis0")]
    return frame.set_axis(_stored_axis(group, "axis1"))


def _text_table(file: Path, options: ReadOptions, notes: Notes) -> Grid:
    """The decimal mark was given for another file, so it settles only a doubt."""
    with suppress(InputError):
        read_grid(file, replace(options, decimal=None), Notes(quiet=True))
        options = replace(options, decimal=None)
    return read_grid(file, options, notes)


def read_table(
    path: PathLike, options: ReadOptions, notes: Notes, fits: Callable[[str], bool] = bool
) -> Grid:
    """Read a table that goes with other data. Unless `sheet` is one of its own, take the one in which two cells fit."""
    with unpacked(path, notes) as file:
        kind = format_of(file)
        if kind == "spreadsheet" and options.sheet not in (sheets := sheet_names(file)):
            grids = [
                _text_table(file, replace(options, sheet=name), Notes(quiet=True))
                for name in sheets
            ]
            fitting = [grid.title for grid in grids if sum(map(fits, set().union(*grid.rows))) > 1]
            if len(fitting or sheets) > 1:
                choices = listing(fitting or sheets, None)
                raise InputError(
                    f"{file}: several sheets ({choices}); set `sheet`, or save the one in a file of its own"
                )
            options = replace(options, sheet=(fitting or sheets)[0])
        if kind in (TEXT, "spreadsheet"):
            grid = _text_table(file, options, notes)
        elif kind in ("Parquet", "Feather"):
            grid = read_arrow(file, kind).grid()
        elif kind == "JSON" and (table := json_table(file, load_json(file, options, notes))):
            grid = table.grid()
        else:
            raise InputError(
                f"{file}: no table can be read from this {kind} file; save it as CSV or Parquet"
            )
    return replace(grid, path=Path(path))
