"""Recordings in MATLAB, NumPy, HDF5 and JSON files: a matrix of traces and a list of names."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wormsym import limits
from wormsym.arrays import Array
from wormsym.errors import InputError, listing
from wormsym.notes import Notes
from wormsym.readers.cells import is_value
from wormsym.readers.columns import frame_columns
from wormsym.readers.graphs import read_json
from wormsym.readers.labels import Labels, by_number, listed, read_labels
from wormsym.readers.nwb import open_series
from wormsym.readers.options import ReadOptions
from wormsym.readers.trace_tables import grid_recordings
from wormsym.readers.traces import assemble, layout_for
from wormsym.readers.variables import (
    Variables,
    as_list,
    choose,
    find,
    is_matrix,
    is_table,
    open_variables,
)
from wormsym.recording import Recording


def _series(variables: Variables, name: str, source: str, what: str) -> list[str]:
    values = as_list(variables[find(variables, name, source)], numbers=True)
    if values is None or (what == "number" and not all(map(is_value, values))):
        raise InputError(f"{source}: {name} is not a list with one {what} a frame")
    return values


def _velocity(
    variables: Variables, shape: tuple[int, ...], source: str, options: ReadOptions, notes: Notes
) -> Array | None:
    """Without the option, take the one vector that is called `velocity` and fits the frames."""
    usual = [
        key
        for key, value in variables.items()
        if key.rpartition("/")[2] == "velocity" and np.size(value) in shape
    ]
    if not (name := options.velocity or "".join(usual[: len(usual) == 1])):
        return None
    notes.settle(velocity=name)
    return np.array([value or "nan" for value in _series(variables, name, source, "number")], float)


def _labels(
    variables: Variables,
    shape: tuple[int, ...],
    path: Path,
    source: str,
    options: ReadOptions,
    notes: Notes,
) -> tuple[str, list[str] | Labels]:
    if file := options.names_file():
        return str(file), read_labels(file, path, options, notes)
    if options.names:
        key = find(variables, options.names, source)
    else:
        lists = [
            k
            for k, value in variables.items()
            if k != options.state and (isinstance(value, Labels) or as_list(value))
        ]
        fitting = [
            k for k in lists if isinstance(variables[k], Labels) or np.size(variables[k]) in shape
        ]
        key = choose(fitting or lists, "names", variables, source)
    names = (
        variables[key]
        if isinstance(variables[key], Labels)
        else as_list(variables[key], numbers=True)
    )
    if names is None:
        raise InputError(f"{source}: {key} is not a list of names")
    notes.settle(names=key)
    return key, names


def _recordings(
    variables: Variables, path: Path, source: str, options: ReadOptions, notes: Notes
) -> list[Recording]:
    if options.traces:
        key = find(variables, options.traces, source)
    else:
        matrices = [key for key, value in variables.items() if is_matrix(value) or is_table(value)]
        key = choose(matrices, "traces", variables, source)
    matrix = variables[key]
    notes.settle(traces=key)
    if is_table(matrix):
        return grid_recordings(
            frame_columns(path, matrix).grid(), replace(options, traces=None), notes
        )
    if not is_matrix(matrix) or hasattr(matrix, "nnz"):
        raise InputError(f"{source}: {key} is not a numeric matrix of frames and neurons")
    limits.check_recording(max(matrix.shape), min(matrix.shape), source)
    states = _series(variables, options.state, source, "state") if options.state else None
    velocity = _velocity(variables, matrix.shape, source, options, notes)
    names_key, names = _labels(variables, matrix.shape, path, source, options, notes)
    count = names.count if isinstance(names, Labels) else len(names)
    frames = next((len(series) for series in (states, velocity) if series is not None), None)
    layout = layout_for(matrix.shape, count, frames, source, options, notes)
    if layout is None:
        shape = "{} x {}".format(*matrix.shape)
        raise InputError(f"{source}: {names_key} has {count} names, but {key} is {shape}")
    notes.settle(layout=layout)
    traces = np.asarray(matrix, dtype=float)
    traces = traces.T if layout == "rows" else traces
    places = [f"entry {k + 1} of {names_key}" for k in range(traces.shape[1])]
    return [assemble(source, names, places, traces, states, notes, velocity, options)]


def read_arrays(path: Path, options: ReadOptions, notes: Notes, kind: str) -> list[Recording]:
    with open_variables(path, kind) as animals:
        return [
            recording
            for k, variables in enumerate(animals, 1)
            for recording in _recordings(
                variables, path, f"{path}" + f", entry {k}" * (len(animals) > 1), options, notes
            )
        ]


def read_matlab(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    return read_arrays(path, options, notes, "MATLAB")


def read_hdf5(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    return read_arrays(path, options, notes, "HDF5")


def json_variables(path: Path, options: ReadOptions, notes: Notes) -> dict[str, Any]:
    content, variables = read_json(path, options, notes), dict[str, Any]()
    if not isinstance(content, dict):
        raise InputError(f"{path}: holds a list, not named traces")
    for key, value in content.items():
        variables[key] = by_number(value, str(path)) if isinstance(value, dict) else None
        if isinstance(value, list):
            try:
                text = any(isinstance(item, str) for item in value)
                variables[key] = np.array(value, object if text else float)
            except (ValueError, TypeError):
                if value and isinstance(value[0], list):
                    variables[key] = np.fromiter(value, object)
    return variables


def read_json_recording(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    """Read named arrays. WormWideWeb has its traces in rows, both as recorded and z-scored."""
    variables = json_variables(path, options, notes)
    if {"trace_array", "max_t"} <= variables.keys():
        if not variables.get("labeled") and not options.names:
            raise InputError(
                f"{path}: no trace has a label; its keys are {listing(variables, None)}"
            )
        if not options.traces and "trace_original" in variables:
            notes.add(
                path, "trace_original", "assumed", "trace_array is its z-score; or set `traces`"
            )
            options = replace(options, traces="trace_original")
        options = replace(
            options,
            traces=options.traces or "trace_array",
            layout="rows",
            names=options.names or "labeled",
        )
    return _recordings(variables, path, str(path), options, notes)


def read_nwb(path: Path, options: ReadOptions, notes: Notes) -> list[Recording]:
    with open_series(path, options) as (key, traces, labels, others):
        variables = {
            **others,
            **{name: listed(name, own) for name, own in labels.items()},
            key: traces,
        }
        if not options.names:
            options = replace(options, names=choose(list(labels), "names", labels, str(path)))
        return _recordings(
            variables, path, str(path), replace(options, layout="columns", traces=key), notes
        )
