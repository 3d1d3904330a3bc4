"""Julia's JLD2, which is HDF5: its dictionaries as mappings that are read when they are used."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from wormsym.io.containers.source import parsing

PAIR = ("first", "second")


@cache
def _types(encoded: bytes) -> tuple[np.dtype[Any], Any]:
    """Return a stored type as NumPy's, and as HDF5's for that. Thousands of datasets share a few."""
    from h5py import h5t

    dtype = h5t.decode(encoded).dtype
    return dtype, h5t.py_create(dtype)


def _dereferenced(file: Any, reference: Any) -> Any:
    """Read a dataset through h5py's low-level interface, which is several times quicker for tiny ones."""
    from h5py import h5d, h5r, h5s

    node = h5r.dereference(reference, file.id)
    if not isinstance(node, h5d.DatasetID) or node.shape is None:
        return None
    dtype, memory_type = _types(node.get_type().encode())
    value = np.empty(node.shape, dtype)
    node.read(h5s.ALL, h5s.ALL, value, memory_type)
    return value[()]


def _is_pair(file: Any, reference: Any) -> bool:
    from h5py import h5r

    node = h5r.dereference(reference, file.id)
    return _types(node.get_type().encode())[0].names == PAIR


class _Dict(Mapping[Any, Any]):
    """A Dict is an array of references to records with the fields `first` and `second`."""

    def __init__(self, file: Any, pairs: Any) -> None:
        self.file = file
        self.unread = iter(pairs.flat)
        self.seen = dict[Any, Any]()
        self.length = pairs.size

    def __getitem__(self, key: Any) -> Any:
        if key not in self.seen and not any(seen == key for seen in self):
            raise KeyError(key)
        return _value(self.file, self.seen[key])

    def __iter__(self) -> Iterator[Any]:
        yield from list(self.seen)
        for reference in self.unread:
            pair = _dereferenced(self.file, reference)
            self.seen[key := _value(self.file, pair["first"])] = pair["second"]
            yield key

    def __len__(self) -> int:
        return self.length


def _value(file: Any, item: Any) -> Any:
    """Return a value in Python's types. An array of other things than text or pairs is None."""
    import h5py

    while isinstance(item, h5py.Reference):
        item = _dereferenced(file, item) if item else None
    if isinstance(item, bytes):
        return item.decode(errors="replace")
    if isinstance(item, np.void) and item.dtype.names:
        return _value(file, item[0])
    if isinstance(item, np.ndarray) and item.dtype == object and item.size:
        if all(isinstance(element, bytes) for element in item.flat):
            return [_value(file, element) for element in item.flat]
        first = item.flat[0]
        if first and isinstance(first, h5py.Reference) and _is_pair(file, first):
            return _Dict(file, item)
    return item.item() if isinstance(item, np.number) else None


@contextmanager
def open_jld2(path: Path) -> Iterator[Mapping[str, Any]]:
    """Yield the file's variables. A tuple stands for its first field, where labels are kept."""
    import h5py

    with parsing(path, "a JLD2 file"), open(path, "rb") as raw, h5py.File(raw, "r") as file:
        datasets = {name: node for name, node in file.items() if isinstance(node, h5py.Dataset)}
        yield {name: _value(file, node.ref) for name, node in datasets.items()}
