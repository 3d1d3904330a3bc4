"""Neurodata Without Borders, read as HDF5: only the chosen series is read, and never an image.

Series are told by their members and not by their type, so an extension's types need no plug-in.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from wormsym import limits
from wormsym.arrays import Array
from wormsym.errors import InputError
from wormsym.readers.cells import as_text
from wormsym.readers.names import are_worm_names
from wormsym.readers.options import ReadOptions
from wormsym.readers.variables import choose, find, open_hdf5


def _values(series: Any) -> Array:
    """Return `data · conversion + offset`, as the standard defines a series."""
    data = series["data"]
    limits.check_recording(data.shape[0], int(np.prod(data.shape[1:])), series.name)
    values = np.asarray(data, float) * float(data.attrs.get("conversion", 1)) + float(
        data.attrs.get("offset", 0)
    )
    return values.reshape(len(values), -1)


def _texts(group: Any, name: str) -> list[str] | None:
    """Return a column of text. A ragged cell holds several candidates, or the letters of one name."""
    column = group[name]
    if (
        getattr(column, "ndim", 0) != 1
        or column.dtype.kind not in "OS"
        or len(column) > limits.FRAMES
    ):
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
    return ["/".join(own) + "?" * (len(own) > 1) for own in names]


def _roi_labels(file: Any, series: Any, groups: dict[str, Any]) -> dict[str, list[str]]:
    """Return the text columns of the series' ROI table, or else lists of labels elsewhere."""
    table, rows = file[series["rois"].attrs["table"]], series["rois"][()].tolist()
    found = {name: [own[k] for k in rows] for name in table if (own := _texts(table, name))}
    if not found:
        lists = {
            f"{path}/labels": _texts(own, "labels")
            for path, own in groups.items()
            if "labels" in own
        }
        found = {path: own for path, own in lists.items() if own and len(own) == len(rows)}
    return found


def _side_by_side(members: dict[str, Any], source: str) -> Array:
    """Join a series for each neuron, which must all have the same times."""

    def times(series: Any) -> Array:
        if "timestamps" in series:
            return series["timestamps"][()]
        start = series["starting_time"]
        return start[()] + np.arange(len(series["data"])) / (start.attrs["rate"] or 1)

    (first, model), *others = members.items()
    limits.check_recording(len(model["data"]), len(members), source)
    clock = times(model)
    for name, series in others:
        if (
            len(own := times(series)) != len(clock)
            or (abs(own - clock) > np.median(np.diff(clock))).any()
        ):
            raise InputError(f"{source}: the series {first} and {name} have different times")
    return np.hstack([_values(series) for series in members.values()])


@contextmanager
def open_series(
    path: Path, options: ReadOptions
) -> Iterator[tuple[str, Array, dict[str, list[str]], dict[str, Any]]]:
    """Yield the chosen series' path and values, its lists of labels, and the other plain series."""
    with open_hdf5(path, "an NWB file") as file:
        groups: dict[str, Any] = {}
        file.visititems(
            lambda name, node: groups.update({name: node} if hasattr(node, "keys") else {})
        )
        series = {
            name: own
            for name, own in groups.items()
            if "data" in own and {"timestamps", "starting_time"} & set(own)
        }
        rois = {
            name: own["data"]
            for name, own in series.items()
            if "rois" in own and own["data"].ndim <= 2
        }
        vectors = {
            name: own
            for name, own in series.items()
            if len(own["data"].shape) == 1 or own["data"].shape[1:] == (1,)
        }
        sets: dict[str, dict[str, Any]] = {}
        for name, own in vectors.items():
            sets.setdefault(name.rpartition("/")[0], {})[name.rpartition("/")[2]] = own
        sets = {name: own for name, own in sets.items() if len(own) > 1}
        offered = {name: data for name, data in rois.items() if name not in vectors} | sets
        likely = [name for name in offered if name not in sets or are_worm_names(sets[name])]
        if options.traces:
            key = find(offered, options.traces, str(path))
        else:
            key = choose(likely or list(offered), "traces", offered or series, str(path))
        if key in sets:
            traces, labels = _side_by_side(sets[key], str(path)), {"series": list(sets[key])}
        else:
            traces, labels = _values(series[key]), _roi_labels(file, series[key], groups)
        wanted = [name for name in (options.state, options.velocity) if name] + ["velocity"]
        others = {
            name: _values(own)[:, 0] if own["data"].dtype.kind in "fiub" else own["data"][()]
            for name, own in vectors.items()
            if f"/{name}".endswith(tuple(f"/{end.strip('/')}" for end in wanted))
        }
        yield key, traces, labels, others
