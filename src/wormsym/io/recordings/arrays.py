"""Recordings in MATLAB, NumPy, HDF5 and JSON files: a matrix of traces and a list of names."""

import math
from collections import Counter
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.recording import Measured, Recording
from wormsym.io.containers._frames import json_table
from wormsym.io.containers.cells import is_value
from wormsym.io.containers.columns import Columns, frame_columns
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
from wormsym.io.names import are_worm_names, is_worm_neuron
from wormsym.io.networks.graphs import read_json
from wormsym.io.options import ReadOptions
from wormsym.io.recordings._animals import animal_rows
from wormsym.io.recordings.matrices import is_pair_matrix, ready_matrix
from wormsym.io.recordings.nwb import open_series
from wormsym.io.recordings.stacks import by_animal
from wormsym.io.recordings.tables import grid_recordings
from wormsym.io.recordings.traces import assemble, layout_for


def _length(value: Any) -> int:
    """Return the length of a vector, and 0 for anything else."""
    shape = () if is_table(value) else getattr(value, "shape", None) or ()
    return max(shape) if shape and 1 < max(shape) == math.prod(shape) else 0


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
    usual = [
        key
        for key, value in variables.items()
        if key.rpartition("/")[2] == "velocity" and np.size(value) in shape
    ]
    if not (name := options.velocity or "".join(usual[: len(usual) == 1])):
        return None
    notes.settle(velocity=name)
    return np.array(
        [value or "nan" for value in _series(variables, name, source, "number", notes)], float
    )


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


def _stacked(
    recording: Recording, variables: Variables, source: str, options: ReadOptions, notes: Notes
) -> list[Measured]:
    """Split a matrix where a vector beside it tells that another animal's frames begin."""
    beside = {
        key: as_list(value, numbers=True)
        for key, value in variables.items()
        if _length(value) == len(recording.traces) and key not in notes._accounted
    }
    marks = {key.rpartition("/")[2]: cells for key, cells in beside.items() if cells}
    animals, used = animal_rows(source, marks, options, notes)
    notes._use(key for key in beside if key.rpartition("/")[2] in used)
    return [recording._frames(rows) for rows in animals] or [recording]


def _vector_table(variables: Variables, path: Path, source: str) -> Columns | None:
    """Join a vector for each neuron. The groups that hold them become a level of the header."""
    vectors = {
        key: as_list(value, numbers=True) for key, value in variables.items() if _length(value)
    }
    places = {key: key.rpartition("/")[::2] for key, cells in vectors.items() if cells}
    columns = {}
    for group in dict.fromkeys(group for group, _ in places.values()):
        lengths = {key: _length(variables[key]) for key in places if places[key][0] == group}
        neurons = [key for key in lengths if is_worm_neuron(places[key][1])]
        frames = Counter(lengths[key] for key in neurons or lengths).most_common(1)[0][0]
        for key in (key for key in neurons if lengths[key] != frames):
            raise InputError(f"{source}: {key} has {lengths[key]} frames, but others have {frames}")
        columns |= {key: vectors[key] or [] for key in lengths if lengths[key] == frames}
    if sum(all(map(is_value, cells)) for cells in columns.values()) < 2:
        return None
    has_groups = len({places[key][0] for key in columns}) > 1
    header = [places[key] if has_groups else places[key][1] for key in columns]
    return Columns._of_rows(path, header, list(zip_longest(*columns.values())))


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
        measured += _stacked(recording, variables, source, options, notes)
    return measured


def _recordings(
    variables: Variables, path: Path, source: str, options: ReadOptions, notes: Notes
) -> list[Measured]:
    """Where `traces` is a range of cells, `names` is one list for all or a range as long."""
    matrices = [key for key, value in variables.items() if is_matrix(value) or is_table(value)]
    stacks = [key for key, value in variables.items() if is_stack(value)]
    vectors = [key for key, value in variables.items() if _length(value)]
    are_neurons = are_worm_names(key.rpartition("/")[2] for key in vectors)
    if not options.traces and (are_neurons or not matrices + stacks):
        if table := _vector_table(variables, path, source):
            notes._use(
                key
                for key in vectors
                if str(key.rpartition("/")[::2]) in table.first
                or key.rpartition("/")[2] in table.first
            )
            return grid_recordings(table.grid(), replace(options, layout="columns"), notes)
    if options.traces:
        keys = find_all(variables, options.traces, source)
    else:
        plain = [key for key in matrices if "{" not in key]
        keys = [choose(plain or outermost(matrices + stacks), "traces", variables, source)]
    notes.settle(traces=keys[0] if len(keys) == 1 else options.traces)
    notes._use(keys)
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
    with open_variables(path, kind, options.named_variables(), notes) as animals:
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


def _json_variables(content: Any, path: Path, prefix: str = "") -> dict[str, Any]:
    if not isinstance(content, dict):
        content = {"array": content}
    variables = dict[str, Any]()
    for name, value in content.items():
        key = prefix + name
        variables[key] = by_number(value, str(path)) if isinstance(value, dict) else None
        if isinstance(value, dict) and value and not variables[key]:
            del variables[key]
            variables |= _json_variables(value, path, f"{key}/")
        if isinstance(value, list):
            try:
                text = any(isinstance(item, str) for item in value)
                variables[key] = np.array(value, object if text else float)
            except (ValueError, TypeError):
                if value and isinstance(value[0], list):
                    variables[key] = np.fromiter(value, object)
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
    with open_series(path, options, notes) as (key, traces, labels, others):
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
