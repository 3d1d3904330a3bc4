"""Neurodata Without Borders, read as HDF5: only the chosen series is read, and never an image.

Series are told by their members and not by their type, so an extension's types need no plug-in.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.cells import as_text
from wormsym.io.containers.links import open_linked
from wormsym.io.containers.variables import choose, find
from wormsym.io.names import are_worm_names, is_worm_neuron
from wormsym.io.options import ReadOptions


def _values(series: Any) -> Array:
    """Return `data · conversion + offset`, as the standard defines a series."""
    data = series["data"]
    limits.check_recording(data.shape[0], int(np.prod(data.shape[1:])), series.name)
    values = np.asarray(data, float) * float(data.attrs.get("conversion", 1))
    values += float(data.attrs.get("offset", 0))
    return values.reshape(len(values), -1)


def _texts(group: Any, name: str) -> list[str] | None:
    """Return a column of text. A ragged cell holds several candidates, or the letters of one name."""
    column = group[name]
    is_text = getattr(column, "ndim", 0) == 1 and column.dtype.kind in "OS"
    if not is_text or len(column) > limits.FRAMES:
        return None
    cells = column[()].tolist()
    if not all(isinstance(cell, bytes | str) for cell in cells):
        return None
    cells = [as_text(cell) for cell in cells]
    if f"{name}_index" not in group:
        return cells
    parts = [cells[a:b] for a, b in pairwise([0, *group[f"{name}_index"][()].tolist()])]
    if all(len(cell) <= 1 for cell in cells):
        return ["".join(part) for part in parts]
    names = [list(dict.fromkeys(filter(None, part))) for part in parts]
    return ["/".join(cell_names) + "?" * (len(cell_names) > 1) for cell_names in names]


def _roi_labels(series: Any, groups: dict[str, Any]) -> dict[str, list[str]]:
    """Return the text columns of the series' ROI table, or else lists of labels elsewhere."""
    table = series["rois"].file[series["rois"].attrs["table"]]
    rows = series["rois"][()].tolist()
    columns = {name: [texts[k] for k in rows] for name in table if (texts := _texts(table, name))}
    if columns:
        return columns
    holders = [path for path in groups if "labels" in groups[path]]
    lists = {f"{path}/labels": _texts(groups[path], "labels") for path in holders}
    return {path: texts for path, texts in lists.items() if texts and len(texts) == len(rows)}


def _times(series: Any) -> Array:
    if "timestamps" in series:
        return series["timestamps"][()]
    start = series["starting_time"]
    return start[()] + np.arange(len(series["data"])) / (start.attrs["rate"] or 1)


def _is_simultaneous(series: Any, clock: Array) -> bool:
    """A scan reaches each cell at another moment of the frame, but all at one rate."""
    if len(series["data"]) != len(clock) or len(times := _times(series)) != len(clock):
        return False
    lags = times - clock
    frame_s = np.median(np.diff(clock))
    drift_s = np.polyfit(np.linspace(0, 1, len(lags)), lags, 1)[0]
    return bool(abs(lags).max() <= frame_s and abs(drift_s) <= frame_s / 2)


def _has_data(name: str, group: Any, nodes: dict[str, Any]) -> bool:
    """The nodes leave out what is behind a broken link, and what another series has too."""
    return f"{name}/data" in nodes or not getattr(group.get("data"), "is_virtual", True)


@contextmanager
def open_series(
    path: Path, options: ReadOptions, notes: Notes | None = None
) -> Iterator[tuple[str, Array, dict[str, list[str]], dict[str, Any]]]:
    """Yield the chosen series' path and values, its lists of labels, and the other plain series."""
    notes = notes or Notes()
    with open_linked(path, "an NWB file", options.named_variables()) as (_, nodes):
        groups = {name: node for name, node in nodes.items() if hasattr(node, "keys")}
        timed = [name for name in groups if {"timestamps", "starting_time"} & set(groups[name])]
        series = {name: groups[name] for name in timed if _has_data(name, groups[name], nodes)}
        notes._hold(path, "series", series)
        shapes = {name: series[name]["data"].shape for name in series}
        rois = [name for name in series if "rois" in series[name] and len(shapes[name]) <= 2]
        vectors = [name for name in series if shapes[name] and shapes[name][1:] in ((), (1,))]
        sets: dict[str, dict[str, Any]] = {}
        for name in vectors:
            sets.setdefault(name.rpartition("/")[0], {})[name.rpartition("/")[2]] = series[name]
        sets = {name: members for name, members in sets.items() if len(members) > 1}
        offered = {name: series[name]["data"] for name in rois if name not in vectors} | sets
        likely = [name for name in offered if name not in sets or are_worm_names(sets[name])]
        if options.traces:
            key = find(offered, options.traces, str(path))
        else:
            key = choose(likely or list(offered), "traces", offered or series, str(path))
        members = {f"{key}/{name}": name for name in sets.get(key, ())}
        neurons = [place for place in members if is_worm_neuron(members[place])] or list(members)
        first = next(iter(neurons), key)
        limits.check_recording(len(series[first]["data"]), len(members), str(path))
        clock = _times(series[first])
        told = tuple(f"/{name.strip('/')}" for name in (options.state, options.velocity) if name)
        wanted = [name for name in vectors if f"/{name}".endswith((*told, "/velocity"))]
        read = dict.fromkeys([*members, *wanted])
        apart = [name for name in read if not _is_simultaneous(series[name], clock)]
        for name in apart:
            if name in neurons or f"/{name}".endswith(told):
                raise InputError(f"{path}: the series {first} and {name} have different times")
            notes.add(path, name, "skipped", "it has another rate or other times than the traces")
        if members:
            places = [place for place in members if place not in apart]
            notes._use(places)
            traces = np.hstack([_values(series[place]) for place in places])
            labels = {"series": [members[place] for place in places]}
        else:
            traces = _values(series[key])
            labels = _roi_labels(series[key], groups)
            notes._hold(path, "column", labels)
        others = {"timestamps": clock}
        for name in (name for name in wanted if name not in apart):
            data = series[name]["data"]
            others[name] = _values(series[name])[:, 0] if data.dtype.kind in "fiub" else data[()]
        yield key, traces, labels, others
