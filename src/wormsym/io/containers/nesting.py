"""Places inside MATLAB's cell arrays, written as in MATLAB: `data{2}`, `data{1:7,1}`, `data{:}/traces`."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

INDEX = re.compile(r"\{([^{}]*)\}")


def holds_arrays(value: Any) -> bool:
    """Tell a cell array with matrices, structs or lists in it from a list of names."""
    if not (isinstance(value, np.ndarray) and value.dtype == object):
        return False
    is_vector = value.size == max(value.shape, default=1)
    for item in value.flat:
        shape = getattr(item, "shape", ())
        dtype = getattr(item, "dtype", None)
        if getattr(dtype, "names", None) or sum(length > 1 for length in shape) > 1:
            return True
        if np.prod(shape) > 1 and (not is_vector or getattr(dtype, "kind", "") in "fiub"):
            return True
    return False


def cell_items(key: str, cells: Any) -> dict[str, Any]:
    """Name each item by its place from 1: one number in a row or a column of cells, else one an axis."""
    if cells.size == max(cells.shape, default=1):
        return {f"{key}{{{k}}}": item for k, item in enumerate(cells.flat, 1)}
    places = (",".join(str(k + 1) for k in index) for index in np.ndindex(cells.shape))
    return {f"{key}{{{place}}}": item for place, item in zip(places, cells.flat, strict=True)}


def _covers(wanted: str, place: str) -> bool:
    ranges = wanted.replace(" ", "").split(",")
    numbers = [int(number) for number in place.split(",") if number.isdecimal()]
    if len(numbers) == 1 and len(ranges) == 2 and "1" in ranges:
        ranges.remove("1")
    if len(ranges) != len(numbers):
        return False
    for text, number in zip(ranges, numbers, strict=True):
        bounds = re.fullmatch(r"(\d+)(?::(\d+))?", text)
        if text != ":" and not (bounds and int(bounds[1]) <= number <= int(bounds[2] or bounds[1])):
            return False
    return True


def matching_places(keys: Iterable[str], wanted: str) -> list[str]:
    """Return the keys that a place with ranges stands for. A field follows a `/` or a `.`."""
    wanted = wanted.replace(".", "/").strip("/")
    outline = INDEX.sub("{}", wanted)
    ranges = INDEX.findall(wanted)
    return [
        key
        for key in keys
        if f"/{INDEX.sub('{}', key)}".endswith(f"/{outline}")
        and all(map(_covers, ranges[::-1], INDEX.findall(key)[::-1]))
    ]


def column_ranges(keys: Iterable[str]) -> list[str]:
    """Join the places in one column of a cell array: `a{1,2}` and `a{2,2}` become `a{1:2,2}`."""
    rows: dict[tuple[str, str], list[str]] = {}
    for key in keys:
        place = re.fullmatch(r"(.*\{)(\d+)(,\d+\}.*)", key)
        start, number, end = place.groups() if place else (key, "", "")
        rows.setdefault((start, end), []).append(number)
    return [
        start + ":".join(dict.fromkeys([numbers[0], numbers[-1]])) + end
        for (start, end), numbers in rows.items()
    ]
