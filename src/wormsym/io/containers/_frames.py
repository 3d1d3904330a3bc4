"""Tables in JSON and HDF5 as pandas saves them, and a table from a file of any format."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import is_number
from wormsym.io.containers.columns import Columns, frame_columns, read_arrow
from wormsym.io.containers.formats import TEXT, format_of, unpacked
from wormsym.io.containers.grid import Grid, read_grid
from wormsym.io.containers.sheets import read_sheet, sheet_names
from wormsym.io.containers.source import parsing, read_text
from wormsym.io.files import PathLike
from wormsym.io.options import ReadOptions

TABLE_DETOUR = "This table gets no options: save just the columns that count, as CSV in UTF-8"


def read_json(path: Path, options: ReadOptions, notes: Notes) -> Any:
    """A file with a record on each line is a list of them."""
    text = read_text(path, options.encoding, notes)
    with parsing(path, "JSON"):
        if re.match(r"\s*\{.*\}\s*\n\s*\{", text):
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        return json.loads(text)


def _json_frame(content: dict[str, Any]) -> Any:
    """Outer keys are the columns, unless they look more like an index, or each has values of mixed kinds."""
    import pandas as pd

    if {"columns", "data"} <= content.keys():
        keys = (content.get("index") or range(len(content["data"])), content["columns"])
        axes = [
            [str(tuple(key)) if isinstance(key, list) else key for key in each] for each in keys
        ]
        return pd.DataFrame(content["data"], *axes, dtype=object)
    if not any(isinstance(value, dict | list) for value in content.values()):
        return pd.DataFrame({"label": content}, dtype=object)
    if not all(isinstance(value, dict) and value for value in content.values()):
        return None
    kinds = [set(map(type, values.values())) for values in content.values()]
    if any(dict in own for own in kinds) or all(own == {list} for own in kinds):
        return None
    frame = pd.DataFrame(content, dtype=object)
    outer, inner = (2 * is_number(axis[0]) + (axis[0][:1] == "(") for axis in frame.axes[::-1])
    are_mixed = all(str in own and own & {int, float, bool, list} for own in kinds)
    return frame.T if outer > inner or are_mixed else frame


def json_table(path: Path, content: Any) -> Columns | None:
    """Take a table in any of pandas' orientations that has names, and return None for anything else."""
    if isinstance(content, dict) and {"schema", "data"} <= content.keys():
        content = content["data"]
    if isinstance(content, list) and content and all(isinstance(item, dict) for item in content):
        return Columns.of_records(path, content, "record")
    with parsing(path, "a table in JSON"):
        frame = _json_frame(content) if isinstance(content, dict) else None
    return None if frame is None else frame_columns(path, frame)


def is_plain_frame(group: Any) -> bool:
    is_pickled = any(getattr(node, "dtype", None) == np.dtype(object) for node in group.values())
    return group.attrs["pandas_type"] == b"frame" and not is_pickled


def stored_frame(path: Path, group: Any) -> Any:
    """Join the blocks of `to_hdf`. PyTables would unpickle parts of the file, which is not safe."""
    import pandas as pd

    def axis(name: str) -> Any:
        if name not in group:
            count = range(group.attrs[f"{name}_nlevels"])
            levels = [axis(f"{name}_level{k}")[group[f"{name}_label{k}"][()]] for k in count]
            return pd.MultiIndex.from_arrays(levels)
        values = group[name][()]
        title = group[name].attrs.get("name")
        title = title.decode() if isinstance(title, bytes) and title != b"N." else None
        return pd.Index(np.char.decode(values) if values.dtype.kind == "S" else values, name=title)

    if not is_plain_frame(group):
        cause = f"pandas has pickled a part of {group.name}, or it is no plain DataFrame"
        raise InputError(f"{path}: {cause}; save it with `to_parquet` or `to_csv`")
    names = [f"block{k}" for k in range(group.attrs["nblocks"])]
    blocks = [pd.DataFrame(group[f"{k}_values"][()], columns=axis(f"{k}_items")) for k in names]
    return pd.concat(blocks, axis=1)[axis("axis0")].set_axis(axis("axis1"))


def read_table(
    path: PathLike, options: ReadOptions, notes: Notes, is_neuron: Callable[[str], Any] = bool
) -> Grid:
    """Read a table that goes with other data, whose `sheet` and `decimal` only settle a doubt."""
    with unpacked(path, notes) as file:
        kind = format_of(file)
        if kind == "spreadsheet" and options.sheet not in (sheets := sheet_names(file)):
            cells = {name: set().union(*read_sheet(file, name)[1]) for name in sheets}
            sheets = [name for name in sheets if any(map(is_neuron, cells[name]))] or sheets
            if len(sheets) > 1:
                advice = "save the one in a file of its own, or set `sheet` for all workbooks"
                raise InputError(f"{file}: several sheets ({listing(sheets, None)}); {advice}")
            options = replace(options, sheet=sheets[0])
        if kind in (TEXT, "spreadsheet"):
            grid = read_grid(file, replace(options, decimal=None), notes, options.decimal)
        elif kind in ("Parquet", "Feather"):
            grid = read_arrow(file, kind).grid()
        elif kind == "JSON" and (table := json_table(file, read_json(file, options, notes))):
            grid = table.grid()
        else:
            raise InputError(f"{file}: no table is read from this {kind} file; save it as CSV")
    return replace(grid._spelled_out(), path=Path(path))
