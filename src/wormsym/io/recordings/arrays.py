"""Recordings in MATLAB, NumPy, HDF5 and JSON files: a matrix of traces and a list of names."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.recording import Measured
from wormsym.io.containers.cells import is_value
from wormsym.io.containers.columns import frame_columns
from wormsym.io.containers.labels import Labels, by_number, listed, read_labels
from wormsym.io.containers.variables import (
    Variables,
    as_list,
    choose,
    find,
    find_all,
    is_matrix,
    is_stack,
    is_table,
    name_lists,
    open_variables,
    outermost,
)
from wormsym.io.networks.graphs import read_json
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.matrices import is_pair_matrix, ready_matrix
from wormsym.io.recordings.nwb import open_series
from wormsym.io.recordings.stacks import by_animal
from wormsym.io.recordings.tables import grid_recordings
from wormsym.io.recordings.traces import assemble, layout_for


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
        numbered = [k for k, value in variables.items() if isinstance(value, Labels)]
        lists = [k for k in [*name_lists(variables), *numbered] if k != options.state]
        fitting = [
            k for k in lists if isinstance(variables[k], Labels) or np.size(variables[k]) in shape
        ]
        key = choose(outermost(fitting or lists), "names", variables, source)
    names = (
        variables[key]
        if isinstance(variables[key], Labels)
        else as_list(variables[key], numbers=True)
    )
    if names is None:
        raise InputError(f"{source}: {key} is not a list of names")
    notes.settle(names=key)
    return key, names


def _animal(
    values: Array,
    labels: tuple[str, list[str] | Labels],
    series: tuple[list[str] | None, Array | None],
    source: str,
    options: ReadOptions,
    notes: Notes,
) -> Measured:
    """Name `values[frame, neuron]`, or a ready matrix. The series are the states and the velocity."""
    names_key, names = labels
    if is_pair_matrix(values):
        return ready_matrix(source, names, values, options, notes)
    places = [f"entry {k + 1} of {names_key}" for k in range(values.shape[1])]
    return assemble(source, names, places, values, series[0], notes, series[1], options)


def _in_variable(
    variables: Variables, key: str, path: Path, source: str, options: ReadOptions, notes: Notes
) -> list[Measured]:
    array = variables[key]
    if is_table(array):
        return grid_recordings(
            frame_columns(path, array).grid(), replace(options, traces=None), notes
        )
    if not (is_matrix(array) or is_stack(array)) or hasattr(array, "nnz"):
        raise InputError(f"{source}: {key} is not a numeric matrix of frames and neurons")
    limits.check_recording(max(array.shape), min(array.shape), source)
    limits.check(math.prod(array.shape), limits.RECORDING_VALUES, f"{source}: values")
    states = _series(variables, options.state, source, "state") if options.state else None
    velocity = _velocity(variables, array.shape, source, options, notes)
    names_key, names = _labels(variables, array.shape, path, source, options, notes)
    count = names.count if isinstance(names, Labels) else len(names)
    shape = " x ".join(map(str, array.shape))
    misfit = InputError(f"{source}: {names_key} has {count} names, but {key} is {shape}")
    values = np.asarray(array, dtype=float)
    if is_stack(array):
        animals = by_animal(values, count, source, options, notes)
    elif is_pair_matrix(values):
        animals = values[None]
    else:
        frames = next((len(series) for series in (states, velocity) if series is not None), None)
        layout = layout_for(values.shape, count, frames, source, options, notes)
        if layout is None:
            raise misfit
        notes.settle(layout=layout)
        animals = (values.T if layout == "rows" else values)[None]
    if count not in (None, animals.shape[2]):
        raise misfit
    is_empty = np.isnan(animals).all(axis=(1, 2)) & (len(animals) > 1)
    for number in np.flatnonzero(is_empty) + 1:
        notes.add(source, f"animal {number} of {key}", "dropped", "it has no values")
    return [
        _animal(animal, (names_key, names), (states, velocity), source, options, notes)
        for animal in animals[~is_empty]
    ]


def _recordings(
    variables: Variables, path: Path, source: str, options: ReadOptions, notes: Notes
) -> list[Measured]:
    """Where `traces` is a range of cells, `names` is one list for all or a range as long."""
    if options.traces:
        keys = find_all(variables, options.traces, source)
    else:
        matrices = [key for key, value in variables.items() if is_matrix(value) or is_table(value)]
        stacks = [key for key, value in variables.items() if is_stack(value)]
        plain = [key for key in matrices if "{" not in key]
        keys = [choose(plain or outermost(matrices + stacks), "traces", variables, source)]
    notes.settle(traces=keys[0] if len(keys) == 1 else options.traces)
    names = [options.names] * len(keys)
    if options.names and not options.names_file() and len(keys) > 1:
        lists = find_all(variables, options.names, source)
        names = list(lists) if len(lists) == len(keys) else names
    animals = []
    for key, names_key in zip(keys, names, strict=True):
        animals += _in_variable(
            variables, key, path, source, replace(options, names=names_key), notes
        )
    if not animals:
        raise InputError(f"{source}: no animal has any values")
    return animals


def read_arrays(path: Path, options: ReadOptions, notes: Notes, kind: str) -> list[Measured]:
    with open_variables(path, kind, options.named_variables()) as animals:
        return [
            recording
            for k, variables in enumerate(animals, 1)
            for recording in _recordings(
                variables, path, f"{path}" + f", entry {k}" * (len(animals) > 1), options, notes
            )
        ]


def read_matlab(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    return read_arrays(path, options, notes, "MATLAB")


def read_hdf5(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    return read_arrays(path, options, notes, "HDF5")


def json_variables(path: Path, options: ReadOptions, notes: Notes) -> dict[str, Any]:
    content = read_json(path, options, notes)
    variables = dict[str, Any]()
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


def read_json_recording(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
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


def read_nwb(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    with open_series(path, options) as (key, traces, labels, others):
        variables = {
            **others,
            **{name: listed(name, label_list) for name, label_list in labels.items()},
            key: traces,
        }
        if not options.names:
            options = replace(options, names=choose(list(labels), "names", labels, str(path)))
        return _recordings(
            variables, path, str(path), replace(options, layout="columns", traces=key), notes
        )
