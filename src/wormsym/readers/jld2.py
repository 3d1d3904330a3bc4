"""Julia's JLD2, which is HDF5: its dictionaries as mappings that are read when they are used."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from wormsym.readers.source import parsing

PAIR = ("first", "second")


class _Dict(Mapping[Any, Any]):
    """A Dict is an array of references to records with the fields `first` and `second`."""

    def __init__(self, file: Any, pairs: Any) -> None:
        self.file, self.unread, self.seen = file, iter(pairs.flat), dict[Any, Any]()
        self.length = pairs.size

    def __getitem__(self, key: Any) -> Any:
        if key not in self.seen and key not in list(self):
            raise KeyError(key)
        return _value(self.file, self.seen[key])

    def __iter__(self) -> Iterator[Any]:
        yield from list(self.seen)
        for reference in self.unread:
            pair = self.file[reference][()]
            self.seen[key := _value(self.file, pair["first"])] = pair["second"]
            yield key

    def __len__(self) -> int:
        return self.length


def _value(file: Any, item: Any) -> Any:
    """Return a value in Python's types. An array of other things than text or pairs is None."""
    import h5py

    while isinstance(item, h5py.Reference):
        item = file[item][()] if item else None
    if isinstance(item, bytes):
        return item.decode(errors="replace")
    if isinstance(item, np.void) and item.dtype.names:
        return _value(file, item[0])
    if isinstance(item, np.ndarray) and item.dtype == object and item.size:
        if all(isinstance(own, bytes) for own in item.flat):
            return [_value(file, own) for own in item.flat]
        first = item.flat[0]
        if first and isinstance(first, h5py.Reference) and file[first].dtype.names == PAIR:
            return _Dict(file, item)
    return item.item() if isinstance(item, np.number) else None


@contextmanager
def open_jld2(path: Path) -> Iterator[Mapping[str, Any]]:
    """Yield the file's variables. A tuple stands for its first field, where labels are kept."""
    import h5py

    with parsing(path, "a JLD2 file"), open(path, "rb") as raw, h5py.File(raw, "r") as file:
        datasets = {name: node for name, node in file.items() if isinstance(node, h5py.Dataset)}
        yield {name: _value(file, node.ref) for name, node in datasets.items()}
