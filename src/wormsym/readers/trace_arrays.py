"""Recordings in MATLAB, HDF5 and NWB files: a matrix of traces and a list of names."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wormsym import limits
from wormsym.errors import InputError, listing, suggestion
from wormsym.notes import Notes
from wormsym.readers.labels import Labels, read_labels
from wormsym.readers.options import ReadOptions
from wormsym.readers.source import parsing
from wormsym.readers.traces import assemble, layout_for
from wormsym.recording import Recording


def _is_matrix(value: Any) -> bool:
    shape = getattr(value, "shape", None) or ()
    return len(shape) == 2 and min(shape) > 1 and value.dtype.kind in "fiu"


def _text(value: Any) -> str | None:
    """Return one name out of any nesting of cells; an empty cell is an empty name."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, str):
        return value
    array = np.asarray(value)
    if array.size == 0 or (array.dtype.kind == "f" and array.size == 1 and np.isnan(array).all()):
        return ""
    if array.size == 1 and array.dtype.kind in "fiu":
        return f"{array.item():.17g}"
    return _text(array.flat[0]) if array.size == 1 and isinstance(value, np.ndarray) else None


def _names(value: Any, numbers: bool = False) -> list[str] | None:
    shape = getattr(value, "shape", None) or ()
    if not shape or max(shape) != np.prod(shape) or max(shape) < 2:
        return None
    if value.dtype.kind not in ("OSUTfiu" if numbers else "OSUT"):
        return None
    names = [_text(item) for item in np.asarray(value).flat]
    return None if None in names else [str(name) for name in names]


def _find(variables: Mapping[str, Any], name: str, source: str) -> str:
    found = [key for key in variables if name.strip("/") in (key, key.rsplit("/", 1)[-1])]
    if len(found) != 1:
        cause = f"several variables are called {name}" if found else f"no variable {name}"
        hint = "" if found else suggestion(name, variables)
        raise InputError(f"{source}: {cause}{hint}; it has {listing(variables)}")
    return found[0]


def _choose(candidates: list[str], option: str, variables: Mapping[str, Any], source: str) -> str:
    if len(candidates) != 1:
        cause = f"several variables could hold the {option}" if candidates else f"no {option} found"
        raise InputError(f"{source}: {cause} ({listing(candidates or variables)}); set `{option}`")
    return candidates[0]


def _series(variables: Mapping[str, Any], name: str, source: str, what: str) -> list[str]:
    values = _names(variables[_find(variables, name, source)], numbers=True)
    if values is None:
        raise InputError(f"{source}: {name} is not a list with one {what} a frame")
    return values


def _recording(
    variables: Mapping[str, Any], path: Path, source: str, options: ReadOptions, notes: Notes
) -> Recording:
    if options.traces:
        key = _find(variables, options.traces, source)
    else:
        matrices = [key for key, value in variables.items() if _is_matrix(value)]
        key = _choose(matrices, "traces", variables, source)
    matrix = variables[key]
    if not _is_matrix(matrix):
        raise InputError(f"{source}: {key} is not a numeric matrix of frames and neurons")
    limits.check_recording(max(matrix.shape), min(matrix.shape), source)
    states = _series(variables, options.state, source, "state") if options.state else None
    velocity = None
    if options.velocity:
        velocity = np.array(
            [v or "nan" for v in _series(variables, options.velocity, source, "number")], float
        )
    names: list[str] | Labels | None
    if file := options.names_file():
        names = read_labels(file, path, options, notes)
        names_key, count = str(file), names.count
    else:
        if options.names:
            names_key = _find(variables, options.names, source)
        else:
            lists = [k for k, value in variables.items() if k != options.state and _names(value)]
            names_key = _choose(lists, "names", variables, source)
        if (names := _names(variables[names_key], numbers=True)) is None:
            raise InputError(f"{source}: {names_key} is not a list of names")
        count = len(names)
    frames = next((len(series) for series in (states, velocity) if series is not None), None)
    layout = layout_for(matrix.shape, count, frames, source, options, notes)
    if layout is None:
        shape = "{} x {}".format(*matrix.shape)
        raise InputError(f"{source}: {names_key} has {count} names, but {key} is {shape}")
    traces = np.asarray(matrix, dtype=float)
    traces = traces.T if layout == "rows" else traces
    places = [f"entry {k + 1} of {names_key}" for k in range(traces.shape[1])]
    return assemble(source, names, places, traces, states, notes, velocity, options)


def _animals(variables: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Flatten MATLAB structs; each element of a struct array is one animal."""
    flat = dict(variables)
    while structs := [k for k, v in flat.items() if getattr(getattr(v, "dtype", 0), "names", 0)]:
        struct = flat.pop(structs[0])
        entries = [
            {f"{structs[0]}/{field}": entry[field] for field in struct.dtype.names}
            for entry in struct.ravel(order="F")
        ]
        if len(entries) > 1:
            for entry in entries:
                yield from _animals({**flat, **entry})
            return
        flat.update(*entries)
    yield flat


def read_matlab(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    import matio
    from scipy.io import loadmat

    with parsing(path, "a MATLAB file of version 5 to 7.3"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            content = matio.load_from_mat(str(path))
        except UnicodeDecodeError:
            # mat-io cannot read the accented char arrays that SciPy writes.
            content = loadmat(path)
        animals = list(_animals(content))
    return [
        _recording(variables, path, f"{path}" + f", entry {k}" * (len(animals) > 1), options, notes)
        for k, variables in enumerate(animals, 1)
    ]


def read_hdf5(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    import h5py

    variables: dict[str, Any] = {}

    def collect(name: str, node: Any) -> None:
        if isinstance(node, h5py.Dataset):
            variables[name] = node
        variables.update({f"{name}/{key}".strip("/"): value for key, value in node.attrs.items()})

    with parsing(path, "an HDF5 file"), open(path, "rb") as raw, h5py.File(raw, "r") as file:
        collect("", file)
        file.visititems(collect)
        return [_recording(variables, path, str(path), options, notes)]


def read_nwb(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    """Read a RoiResponseSeries, with the names from a text column of its ROI table."""
    try:
        import pynwb
    except ImportError:
        raise InputError(f"{path}: NWB files need pynwb; run `pip install pynwb`") from None
    with parsing(path, "an NWB file"), pynwb.NWBHDF5IO(str(path), "r") as file:
        objects = file.read().objects.values()
        found = [item for item in objects if isinstance(item, pynwb.ophys.RoiResponseSeries)]
        series = {f"{item.parent.name}/{item.name}": item for item in found}
        if options.traces:
            key = _find(series, options.traces, str(path))
        else:
            key = _choose(sorted(series), "traces", series, str(path))
        rois = series[key].rois
        variables = {key: series[key].data}
        for column in rois.table.columns:
            if column.name in rois.table.colnames and not column.name.endswith("mask"):
                cells = rois.table[column.name]
                rows = [cells[int(row)] for row in rois.data[:]]
                if all(np.ndim(cell) == 0 for cell in rows):
                    variables[column.name] = np.array(rows)
        fixed = replace(options, layout="columns", traces=key, state=None, velocity=None)
        return [_recording(variables, path, str(path), fixed, notes)]
