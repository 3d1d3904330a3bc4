"""Paths, DataFrames, arrays and graphs as networks, recordings and colorings."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from wormsym._support.arrays import check_unique
from wormsym._support.errors import InputError, listing
from wormsym._support.mappings import laid_over
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome, Network
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort, Measured, Recording
from wormsym.core.synchrony import SynchronyMatrix
from wormsym.io._checks import check_names, real_labels
from wormsym.io.annotations.colorings import (
    _grid_colors,
    _in_network,
    note_unwired,
    read_coloring,
    read_colors,
)
from wormsym.io.annotations.neurons import read_neuron_table
from wormsym.io.containers.cells import as_text, is_missing
from wormsym.io.containers.columns import frame_columns
from wormsym.io.files import PIPELINE
from wormsym.io.names import canonical, is_bundled
from wormsym.io.networks.graphs import graph_wiring, igraph_parts
from wormsym.io.networks.reading import _NETWORK_DETOUR, columns_wiring, read_connectome
from wormsym.io.networks.wiring import to_connectome
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.layouts import with_options
from wormsym.io.recordings.reading import _check_animals, gather_cohort, read_measured
from wormsym.io.recordings.stacks import by_animal
from wormsym.io.recordings.tables import grid_recordings
from wormsym.settings import Settings

COHORT = "lab"
IN_THE_CONFIG = (
    "The options of this file are under `network_reading` in the config, "
    "as in --config network_reading.weight=count"
)


def name_of(value: Any) -> str:
    return canonical(as_text(value))


def _library(value: Any) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(value).__mro__}


def _is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) or sparse.issparse(value)


def _named(value: Any, names: Sequence[Any] | None) -> tuple[Any, Sequence[Any] | None]:
    if (
        isinstance(value, tuple)
        and len(value) == 2
        and _is_array(value[0])
        and np.ndim(value[1]) == 1
    ):
        return value
    if _is_array(value) and names is None:
        raise InputError("an array needs its neurons' `names`")
    return value, names


def as_connectome(
    value: Any,
    names: Sequence[Any] | None = None,
    options: ReadOptions | None = None,
    detour: str = _NETWORK_DETOUR,
) -> Connectome:
    """In a matrix, rows are the sources. An undirected graph's edges run both ways.

    `detour` says how the user can set an option for a file.
    """
    options = options or ReadOptions()
    if isinstance(value, str | os.PathLike):
        return read_connectome(value, options, Notes(_detour=detour))
    connectome = _object_connectome(value, names, options)
    return connectome._undirected() if options.undirected else connectome


def _object_connectome(value: Any, names: Sequence[Any] | None, options: ReadOptions) -> Connectome:
    value, names = _named(value, names)
    notes = Notes()
    if isinstance(value, Connectome):
        return value
    if isinstance(value, Network):
        return value.connectome()
    source = Path(f"the {type(value).__name__}")
    if (
        "pandas" in _library(value)
        and value.ndim == 2
        and len(value)
        and set(value.index) == set(value.columns)
        and value.index.is_unique
    ):
        value, names = value.loc[value.columns].fillna(0).to_numpy(), list(value.columns)
    if _is_array(value) and names is not None:
        try:
            matrix = value.T if options.sources_in == "columns" else value
            network = Network(tuple(map(name_of, names)), matrix.astype(float))
        except (TypeError, ValueError) as error:
            raise InputError(f"{source}: not a matrix of weights ({error})") from None
        return Connectome.of_chemical(network.subnetwork(sorted(network.names)))
    if "pandas" in _library(value) and value.ndim == 2:
        wiring = columns_wiring(frame_columns(source, value), options, notes)
        check_names(wiring.names, source)
    elif "networkx" in _library(value):
        edges = [(a, b, not value.is_directed(), data) for a, b, data in value.edges(data=True)]
        wiring = graph_wiring(source, dict(value.nodes(data=True)), edges, options, notes)
    elif "igraph" in _library(value):
        wiring = graph_wiring(source, *igraph_parts(value), options, notes)
    else:
        raise InputError(
            f"a network is a path, a DataFrame, an array or a graph, not a {type(value).__name__}"
        )
    notes._close(wiring.names)
    return to_connectome(wiring, source, notes, options)


def _animals(
    value: Any, names: Sequence[Any] | None, options: ReadOptions, notes: Notes, source: str
) -> list[Measured]:
    import pandas as pd

    value, names = _named(value, names)
    if isinstance(value, Recording | SynchronyMatrix):
        return [value]
    if isinstance(value, np.ndarray) and names is not None and value.ndim == 3:
        stack = by_animal(value, len(names), "the array", options, notes)
        options = replace(options, layout="columns")
        return [
            animal
            for k, part in enumerate(stack, 1)
            for animal in _animals(part, names, options, notes, f"{source}, animal {k}")
        ]
    if isinstance(value, np.ndarray) and names is not None:
        traces = value.T if options.layout == "rows" else value
        if traces.ndim != 2 or traces.shape[1] != len(names):
            raise InputError(
                f"{len(names)} names do not fit traces of {value.shape}, as frames by neurons"
            )
        value = pd.DataFrame(traces, columns=list(names))
        options = replace(options, layout="columns")
    if not isinstance(value, pd.DataFrame):
        raise InputError(
            f"a recording is a path, a DataFrame or an array, not a {type(value).__name__}"
        )
    index = value.index
    if index.dtype.kind in "iufmM" and index.is_unique and index.is_monotonic_increasing:
        value = value.reset_index(drop=True)
    elif index.dtype.kind in "fmM":
        value = value.rename_axis("time")
    return grid_recordings(frame_columns(Path(source), value).grid(), options, notes)


def _read_each(
    items: Sequence[tuple[str, Any]],
    names: Sequence[Any] | None,
    options: ReadOptions,
    notes: Notes,
) -> Iterator[tuple[Measured, ReadOptions]]:
    """Yield the animals of each item, named after its label if it has one."""
    paths = [item for _, item in items if isinstance(item, str | os.PathLike)]
    settled = dict(with_options(paths, options, Notes())) if paths else {}
    for number, (label, item) in enumerate(items, 1):
        is_table = not isinstance(item, str | os.PathLike | Recording | SynchronyMatrix)
        if isinstance(item, str | os.PathLike):
            file = Path(item).expanduser()
            recordings = read_measured(file, settled[file], notes) if file in settled else []
        else:
            source = "the DataFrame" if number == 1 else f"the DataFrame ({number})"
            recordings = _animals(item, names, options, notes, source)
            if is_table:
                notes._close(_check_animals(recordings, source, options, notes))
        for k, recording in enumerate(recordings, 1):
            if isinstance(recording, Recording) and (label or is_table):
                suffix = f"-{k}" if len(recordings) > 1 else ""
                recording = replace(recording, animal=(label or recording.animal) + suffix)
            yield recording, options


def as_cohort(
    value: Any,
    names: Sequence[Any] | None = None,
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    wired: Collection[str] = (),
) -> Cohort:
    """Take one animal, a list of them, or a mapping from their names."""
    if isinstance(value, Cohort):
        return value
    options = options or ReadOptions()
    notes = notes or Notes()
    if isinstance(value, Mapping):
        items = [(str(label), item) for label, item in value.items()]
    else:
        several = isinstance(value, list | tuple) and _named(value, ())[0] is value
        items = [("", item) for item in (value if several else [value])]
    return gather_cohort(COHORT, _read_each(items, names, options, notes), notes, wired=wired)


def lab_config(config: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return the config of a study whose circuit is its recorded neurons, unless it lists one."""
    return laid_over({"circuit": {"neurons": "recorded"}}, config or {})


def as_settings(config: Mapping[str, Any] | None) -> Settings:
    return Settings.of(lab_config(config), COHORT)


def neuron_table(settings: Settings) -> NeuronTable:
    return read_neuron_table(settings.neurons or PIPELINE / "resources/neurons.tsv")


def as_study(
    network: Any, config: Mapping[str, Any] | None
) -> tuple[Settings, Connectome, NeuronTable]:
    """Return the settings, the wiring and the neuron table. A network overrides the config's."""
    if isinstance(network, str | os.PathLike):
        config = {**(config or {}), "connectome": os.fspath(network)}
    elif network is not None:
        name = network.source if isinstance(network, Network) else None
        config = {**(config or {}), "connectome": name or "given"}
    settings = as_settings(config)
    network = settings.connectome if network is None else network
    options = settings.network_reading
    if is_bundled(network):
        options = options._for_any_wiring()
    connectome = as_connectome(network, options=options, detour=IN_THE_CONFIG)
    return settings, connectome, neuron_table(settings)


def _color_pairs(value: Any) -> list[tuple[str, str]]:
    if "pandas" in _library(value) and value.ndim == 2:
        if value.shape[1] not in (1, 2):
            raise InputError(f"a coloring has two columns, neuron and color, not {value.shape[1]}")
        value = (
            value.set_index(value.columns[0]).iloc[:, 0]
            if value.shape[1] == 2
            else value.iloc[:, 0]
        )
    if hasattr(value, "items"):
        pairs = list(value.items())
    elif any(isinstance(group, str) or not hasattr(group, "__iter__") for group in value):
        raise InputError(
            "a coloring is a dict from neuron to color, or a list of groups of neurons"
        )
    else:
        pairs = [(name, color) for color, group in enumerate(value) for name in group]
    return [(name_of(name), as_text(color)) for name, color in pairs]


def _by_neuron(pairs: list[tuple[str, str]], nodes: Sequence[str], where: str) -> dict[str, str]:
    check_unique([name for name, _ in pairs], where)
    return Roster(nodes).by_neuron(dict(pairs))


def as_partition(value: Any, nodes: Sequence[str], partial: bool = False) -> Partition:
    """Take a dict or Series from neuron to color, a list of groups, a table of two columns or a path."""
    if isinstance(value, Partition):
        return value
    if isinstance(value, str | os.PathLike):
        return read_coloring(value, nodes, partial=partial)
    colors = _by_neuron(_color_pairs(value), nodes, "the partition")
    if blank := [name for name, color in colors.items() if is_missing(color)]:
        raise InputError(f"the coloring gives no color to {listing(blank)}")
    names = tuple(colors)
    if not partial:
        note_unwired(names, nodes, "the coloring", Notes())
    return Partition(names, np.array(list(colors.values()), object))


def as_labels(value: Any, nodes: Sequence[str], options: ReadOptions) -> dict[str, str]:
    """Take the labels of some neurons, in the forms of a coloring or as a table of annotations."""
    source = "the known labels"
    notes = Notes()
    if isinstance(value, str | os.PathLike):
        return read_colors(value, nodes, options, partial=True)
    if isinstance(value, Partition):
        value = dict(zip(value.names, value.labels + 1, strict=True))
    if "pandas" in _library(value) and value.ndim == 2 and value.shape[1] > 1:
        grid = frame_columns(Path(source), value).grid()
        labels = _grid_colors(grid, nodes, options, notes, partial=True)
        notes._close()
    else:
        labels = _by_neuron(_color_pairs(value), nodes, source)
        labels = real_labels(labels, source, notes)
    return _in_network(labels, nodes, source, notes)
