"""Recordings in MATLAB, NumPy, HDF5 and JSON files: a matrix of traces and a list of names."""

import math
from dataclasses import replace
from pathlib import Path
from statistics import mode
from typing import Any

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.recording import Measured, Recording
from wormsym.io.containers._frames import json_table, read_json
from wormsym.io.containers.cells import is_value
from wormsym.io.containers.columns import frame_columns
from wormsym.io.containers.labels import Labels, by_number, listed, read_labels
from wormsym.io.containers.variables import (
    Variables,
    _chosen,
    _length,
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
from wormsym.io.names import are_worm_names, is_worm_neuron
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import animal_rows
from wormsym.io.recordings.matrices import is_pair_matrix, ready_matrix
from wormsym.io.recordings.nwb import open_series
from wormsym.io.recordings.stacks import by_animal
from wormsym.io.recordings.tables import grid_recordings
from wormsym.io.recordings.traces import assemble, layout_for


def _series(variables: Variables, name: str, source: str, what: str, notes: Notes) -> list[str]:
    key = find(variables, name, source)
    notes._use([key])
    values = as_list(variables[key], numbers=True)
    if values is None or (what == "number" and not all(map(is_value, values))):
        raise InputError(f"{source}: {name} is not a list with one {what} a frame")
    return values


def _velocity(
    variables: Variables, shape: tuple[int, ...], source: str, options: ReadOptions, notes: Notes
) -> Array | None:
    """Without the option, take the one vector that is called `velocity` and fits the frames."""
    usual = [key for key in variables if key.rpartition("/")[2] == "velocity"]
    usual = [key for key in usual if np.size(variables[key]) in shape]
    if not (name := options.velocity or "".join(usual[: len(usual) == 1])):
        return None
    notes.settle(velocity=name)
    cells = _series(variables, name, source, "number", notes)
    return np.array([cell or "nan" for cell in cells], float)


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
    numbered = [key for key, value in variables.items() if isinstance(value, Labels)]
    lists = [] if options.names else [key for key in name_lists(variables) if key != options.state]
    fitting = [key for key in lists if np.size(variables[key]) in shape] + numbered
    key = _chosen(fitting or lists, "names", variables, source, options)
    names = variables[key] if key in numbered else as_list(variables[key], numbers=True)
    if names is None:
        raise InputError(f"{source}: {key} is not a list of names")
    notes.settle(names=key)
    return key, names


def _stacked(
    recording: Recording, variables: Variables, options: ReadOptions, notes: Notes
) -> list[Recording]:
    """Split a matrix where a vector beside it tells that another animal's frames begin."""
    keys = [key for key in variables if _length(variables[key]) == len(recording.traces)]
    keys = [key for key in keys if key not in notes._accounted and as_list(variables[key], True)]
    series = {key.rpartition("/")[2]: as_list(variables[key], True) or [] for key in keys}
    animals, used = animal_rows(recording.animal, series, options, notes)
    notes._use(key for key in keys if key.rpartition("/")[2] in used)
    return [recording._frames(rows) for rows in animals] or [recording]


def _vector_table(variables: Variables, source: str, notes: Notes) -> Any:
    """Join a vector for each neuron. The groups that hold them become a level of the header."""
    import pandas as pd

    groups: dict[str, dict[str, Any]] = {}
    for key in filter(lambda key: _length(variables[key]), variables):
        group, _, name = key.rpartition("/")
        groups.setdefault(group, {})[name] = pd.Series(as_list(variables[key], numbers=True))
    columns: dict[tuple[str, str], Any] = {}
    for group, vectors in groups.items():
        lengths = {len(vectors[name]) for name in vectors if is_worm_neuron(name)}
        if len(lengths) > 1:
            raise InputError(f"{source}: the neurons have {min(lengths)} to {max(lengths)} frames")
        frames = mode(lengths or map(len, vectors.values()))
        columns |= {(group, name): each for name, each in vectors.items() if len(each) == frames}
    notes._use("/".join(place).lstrip("/") for place in columns)
    table = pd.DataFrame(columns)
    return table if len(groups) > 1 else table.droplevel(0, axis=1)


def _in_variable(
    variables: Variables, key: str, path: Path, source: str, options: ReadOptions, notes: Notes
) -> list[Measured]:
    array = variables[key]
    if is_table(array):
        grid = frame_columns(path, array).grid()
        return grid_recordings(grid, replace(options, traces=None), notes)
    if not (is_matrix(array) or is_stack(array)) or hasattr(array, "nnz"):
        raise InputError(f"{source}: {key} is not a numeric matrix of frames and neurons")
    limits.check_recording(max(array.shape), min(array.shape), source)
    limits.check(math.prod(array.shape), limits.RECORDING_VALUES, f"{source}: values")
    states = _series(variables, options.state, source, "state", notes) if options.state else None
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
    places = [f"entry {k + 1} of {names_key}" for k in range(animals.shape[2])]
    measured: list[Measured] = []
    for animal in animals[~is_empty]:
        if is_pair_matrix(animal):
            measured.append(ready_matrix(source, names, animal, options, notes))
            continue
        recording = assemble(source, names, places, animal, states, notes, velocity, options)
        measured += _stacked(recording, variables, options, notes)
    return measured


def _recordings(
    variables: Variables, path: Path, source: str, options: ReadOptions, notes: Notes
) -> list[Measured]:
    """Where `traces` is a range of cells, `names` is one list for all or a range as long."""
    matrices = [key for key, value in variables.items() if is_matrix(value) or is_table(value)]
    stacks = [key for key, value in variables.items() if is_stack(value)]
    vectors = [key for key, value in variables.items() if _length(value)]
    are_neurons = are_worm_names(key.rpartition("/")[2] for key in vectors)
    numeric = [key for key in vectors if variables[key].dtype.kind in "fiu"]
    if not options.traces and len(numeric) > 1 and (are_neurons or not matrices + stacks):
        table = frame_columns(path, _vector_table(variables, source, notes))
        return grid_recordings(table.grid(), replace(options, layout="columns"), notes)
    if options.traces:
        keys = find_all(variables, options.traces, source)
    else:
        plain = [key for key in matrices if "{" not in key and variables[key].shape[1] > 1]
        keys = [choose(plain or outermost(matrices + stacks), "traces", variables, source)]
    notes.settle(traces=keys[0] if len(keys) == 1 else options.traces)
    notes._use(keys)
    names = [options.names] * len(keys)
    if options.names and not options.names_file() and len(keys) > 1:
        lists = find_all(variables, options.names, source)
        names = list(lists) if len(lists) == len(keys) else names
    animals = []
    for key, names_key in zip(keys, names, strict=True):
        own_options = replace(options, names=names_key)
        animals += _in_variable(variables, key, path, source, own_options, notes)
    if not animals:
        raise InputError(f"{source}: no animal has any values")
    return animals


def read_arrays(path: Path, options: ReadOptions, notes: Notes, kind: str) -> list[Measured]:
    measured = []
    with open_variables(path, kind, options.named_variables(), notes) as animals:
        for k, variables in enumerate(animals, 1):
            source = f"{path}, entry {k}" if len(animals) > 1 else str(path)
            measured += _recordings(variables, path, source, options, notes)
    return measured


def read_matlab(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    return read_arrays(path, options, notes, "MATLAB")


def read_hdf5(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    return read_arrays(path, options, notes, "HDF5")


def _json_variables(content: Any, path: Path, prefix: str = "") -> dict[str, Any]:
    variables = dict[str, Any]()
    for name, value in content.items() if isinstance(content, dict) else [("array", content)]:
        key = prefix + name
        if isinstance(value, dict):
            value = by_number(value, str(path)) or value
        elif isinstance(value, list):
            has_text = any(isinstance(item, str) for item in value)
            try:
                value = np.array(value, object if has_text else float)
            except (ValueError, TypeError):
                value = np.fromiter(value, object)
        is_group = isinstance(value, dict)
        variables |= _json_variables(value, path, f"{key}/") if is_group else {key: value}
    return variables


def json_variables(path: Path, options: ReadOptions, notes: Notes) -> dict[str, Any]:
    return _json_variables(read_json(path, options, notes), path)


def read_json_recording(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    """Read a table or named arrays. WormWideWeb has its traces in rows, both as recorded and z-scored."""
    content = read_json(path, options, notes)
    if table := json_table(path, content):
        return grid_recordings(table.grid(), options, notes)
    variables = _json_variables(content, path)
    notes._hold(path, "variable", variables)
    if {"trace_array", "max_t"} <= variables.keys():
        if not variables.get("labeled") and not options.names:
            keys = listing(variables, None)
            raise InputError(f"{path}: no trace has a label; its keys are {keys}")
        traces = options.traces or "trace_array"
        if not options.traces and "trace_original" in variables:
            traces = "trace_original"
            notes.add(path, traces, "assumed", "trace_array is its z-score; or set `traces`")
        options = replace(options, traces=traces, layout="rows", names=options.names or "labeled")
    return _recordings(variables, path, str(path), options, notes)


def read_nwb(path: Path, options: ReadOptions, notes: Notes) -> list[Measured]:
    with open_series(path, options, notes) as (key, traces, labels, others):
        lists = {name: listed(name, texts) for name, texts in labels.items()}
        names = options.names or choose(list(labels), "names", labels, str(path))
        options = replace(options, layout="columns", traces=key, names=names)
        return _recordings(others | lists | {key: traces}, path, str(path), options, notes)
