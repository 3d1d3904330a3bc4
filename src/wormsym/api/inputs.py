"""Paths, DataFrames, arrays and graphs as networks, recordings and colorings."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from wormsym.errors import InputError, listing
from wormsym.network import Connectome, Network
from wormsym.notes import Notes
from wormsym.partition import Partition
from wormsym.readers.cells import as_text, is_missing
from wormsym.readers.colorings import read_coloring
from wormsym.readers.columns import frame_columns
from wormsym.readers.graphs import graph_wiring, igraph_parts
from wormsym.readers.layouts import with_options
from wormsym.readers.names import canonical
from wormsym.readers.networks import columns_wiring, read_connectome
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import check_numbered, read_recordings
from wormsym.readers.trace_tables import grid_recordings
from wormsym.readers.wiring import to_connectome
from wormsym.recording import Cohort, Recording

COHORT = "lab"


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
    value: Any, names: Sequence[Any] | None = None, options: ReadOptions | None = None
) -> Connectome:
    """In a matrix, rows are the sources. An undirected graph's edges run both ways."""
    (value, names), options, notes = _named(value, names), options or ReadOptions(), Notes()
    if isinstance(value, Connectome):
        return value
    if isinstance(value, Network):
        return Connectome.of_chemical(value)
    if isinstance(value, str | os.PathLike):
        return read_connectome(value, options)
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
    elif "networkx" in _library(value):
        edges = [(a, b, not value.is_directed(), data) for a, b, data in value.edges(data=True)]
        wiring = graph_wiring(source, dict(value.nodes(data=True)), edges, options, notes)
    elif "igraph" in _library(value):
        wiring = graph_wiring(source, *igraph_parts(value), options, notes)
    else:
        raise InputError(
            f"a network is a path, a DataFrame, an array or a graph, not a {type(value).__name__}"
        )
    return to_connectome(wiring, source, notes, options)


def _animals(
    value: Any, names: Sequence[Any] | None, options: ReadOptions, notes: Notes
) -> list[Recording]:
    import pandas as pd

    value, names = _named(value, names)
    if isinstance(value, Recording):
        return [value]
    if isinstance(value, np.ndarray) and names is not None:
        traces = value.T if options.layout == "rows" else value
        if traces.ndim != 2 or traces.shape[1] != len(names):
            raise InputError(
                f"{len(names)} names do not fit traces of {value.shape}, as frames by neurons"
            )
        value, options = (
            pd.DataFrame(traces, columns=list(names)),
            replace(options, layout="columns"),
        )
    if not isinstance(value, pd.DataFrame):
        raise InputError(
            f"a recording is a path, a DataFrame or an array, not a {type(value).__name__}"
        )
    if value.index.dtype.kind in "iufmM":
        value = value.reset_index(drop=True)
    return grid_recordings(frame_columns(Path("the DataFrame"), value).grid(), options, notes)


def as_cohort(
    value: Any, names: Sequence[Any] | None = None, options: ReadOptions | None = None
) -> Cohort:
    """Take one animal, a list of them, or a mapping from their names."""
    if isinstance(value, Cohort):
        return value
    options, notes = options or ReadOptions(), Notes()
    if isinstance(value, Mapping):
        items = [(str(animal), own) for animal, own in value.items()]
    else:
        several = isinstance(value, list | tuple) and _named(value, ())[0] is value
        items = [("", own) for own in (value if several else [value])]
    paths = [own for _, own in items if isinstance(own, str | os.PathLike)]
    settled = dict(with_options(paths, options, notes)) if paths else {}
    found: dict[str, Recording] = {}
    for animal, own in items:
        if isinstance(own, str | os.PathLike):
            file = Path(own).expanduser()
            recordings = read_recordings(file, settled[file], notes) if file in settled else []
        else:
            recordings = _animals(own, names, options, notes)
        for recording in recordings:
            label = animal or recording.animal
            label += f" ({len(found) + 1})" * (label in found)
            found[label] = replace(recording, animal=label)
    if not found:
        raise InputError("no recording was given")
    check_numbered([] if options.keep_numbered else list(found.values()), "the recordings")
    return Cohort(COHORT, tuple(found.values()))


def as_partition(value: Any, nodes: Sequence[str], partial: bool = False) -> Partition:
    """Take a dict or Series from neuron to color, a list of groups, a table of two columns or a path."""
    if isinstance(value, Partition):
        return value
    if isinstance(value, str | os.PathLike):
        return read_coloring(value, nodes, partial=partial)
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
    if blank := [str(name) for name, color in pairs if is_missing(as_text(color))]:
        raise InputError(f"the coloring gives no color to {listing(blank)}")
    return Partition(
        tuple(name_of(name) for name, _ in pairs),
        np.array([as_text(color) for _, color in pairs], object),
    )
