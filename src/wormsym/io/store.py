"""Results as HDF5 that plain h5py can read.

A dataclass or a table becomes a group, with one member a field or column. The field names of
stored classes are therefore part of the format: add fields with defaults, and never rename one.
"""

import dataclasses
import io
import json
import sys
import types
import typing
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeVar

import h5py
import numpy as np

from wormsym._support.arrays import Array, Stack
from wormsym._support.errors import InputError
from wormsym._support.progress import progress
from wormsym.io.files import PathLike, atomic
from wormsym.version import __version__

FORMAT_VERSION = 1
MOST_HELD_VALUES = 2**25
UNITS_BY_SUFFIX = {
    "_per_s": "1/s",
    "_per_mv": "1/mV",
    "_s": "s",
    "_mv": "mV",
    "_pa": "pA",
    "_hz": "Hz",
    "_percent": "%",
    "_pf": "pF",
}

T = TypeVar("T")


class _Deferring(io.FileIO):
    """HDF5 cannot close a file cleanly after a failed write, so it is never told of one."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        left = whole = memoryview(data).cast("B")
        try:
            while len(left) and not self.failure:
                left = left[super().write(left) :]
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = error
            return 0

    def __exit__(self, *error: object) -> None:
        self.close()
        if self.failure:
            raise self.failure


def save(
    path: PathLike,
    value: Any,
    *,
    parameters: Mapping[str, Any] | None = None,
    seed: int | None = None,
    origin: str | None = None,
) -> None:
    """Write a dataclass or a DataFrame, with the settings that made it."""
    with atomic(path) as temporary, _Deferring(temporary, "w+") as raw, h5py.File(raw, "w") as file:
        file.attrs["format_version"] = FORMAT_VERSION
        file.attrs["kind"] = type(value).__name__
        file.attrs["wormsym_version"] = __version__
        file.attrs["parameters"] = json.dumps(parameters or {}, sort_keys=True)
        file.attrs["seed"] = -1 if seed is None else seed
        if origin:
            file.attrs["data"] = origin
        _write_members(file, value)


@contextmanager
def _opened(path: PathLike) -> Iterator[h5py.File]:
    try:
        # A Python file takes no HDF5 lock, which a viewer or a network file system may refuse.
        with open(path, "rb") as raw, h5py.File(raw, "r") as file:
            version = file.attrs.get("format_version")
            if version is None:
                raise InputError(f"{path}: not a wormsym result (it has no format version)")
            if version != FORMAT_VERSION:
                raise InputError(
                    f"{path}: format version {version}, but wormsym {__version__} reads version "
                    f"{FORMAT_VERSION}; upgrade wormsym, or delete the file and run again"
                )
            yield file
    except OSError as error:
        raise InputError(f"{path}: not a readable HDF5 file ({error})") from error


def kind_of(path: PathLike) -> str:
    with _opened(path) as file:
        return str(file.attrs["kind"])


def load(path: PathLike, kind: type[T], *, stacks: bool = False) -> T:
    """Read a file that `save` wrote from a value of this class.

    With `stacks`, a very large field stays in the file, and is read a part at a time.
    """
    with _opened(path) as file:
        if file.attrs["kind"] != kind.__name__:
            raise InputError(f"{path}: holds a {file.attrs['kind']}, not a {kind.__name__}")
        large = {
            name: Stack(node.shape, partial(_part, path, name))
            for name, node in file.items()
            if stacks and isinstance(node, h5py.Dataset) and node.size > MOST_HELD_VALUES
        }
        return _read(file, kind, large)


def _part(path: PathLike, name: str, index: int) -> Array:
    with _opened(path) as file:
        return file[name][index]


def _is_instance(value: Any, module: str, name: str) -> bool:
    """Test a type without paying for the import of its library."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _write_members(group: h5py.Group, value: Any) -> None:
    if dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            _write(group, field.name, getattr(value, field.name), field.metadata.get("units"))
    elif _is_instance(value, "pandas", "DataFrame"):
        group.attrs["columns"] = list(value.columns)
        for column in value.columns:
            _write(group, column, value[column].to_numpy())
    elif _is_instance(value, "scipy.sparse", "csr_array"):
        coo = value.tocoo()
        group.attrs["shape"] = coo.shape
        for name, column in (("source", coo.row), ("target", coo.col), ("weight", coo.data)):
            _write(group, name, column)
    else:
        # Members are numbered: users' names are data, never keys.
        for index, item in enumerate(value):
            _write(group, str(index), item)


def _write(group: h5py.Group, name: str, value: Any, units: str | None = None) -> None:
    if value is None:
        return
    if isinstance(value, Stack):
        dataset = group.create_dataset(name, value.shape, float)
        dataset.attrs["units"] = units or "1"
        for k in progress(range(value.shape[0]), f"parts of {name}"):
            dataset[k] = value[k]
        return
    plain = (str, int, float, np.generic, np.ndarray)
    names = isinstance(value, tuple) and all(isinstance(item, str | int | float) for item in value)
    if not (isinstance(value, plain) or names):
        _write_members(group.create_group(name), value)
        return
    array = np.asarray(value)
    if array.dtype.kind in "OUT":
        if not all(isinstance(item, str) for item in array.flat):
            raise TypeError(f"{name} mixes text with other values")
        group.create_dataset(name, data=array.astype(object), dtype=h5py.string_dtype())
        return
    compress = array.size > 4096 and array.dtype.kind in "biu"
    dataset = group.create_dataset(name, data=array, compression="gzip" if compress else None)
    by_suffix = (unit for suffix, unit in UNITS_BY_SUFFIX.items() if name.endswith(suffix))
    dataset.attrs["units"] = units or next(by_suffix, "1")


_hints = cache(typing.get_type_hints)


def _read(node: Any, kind: Any, known_fields: Mapping[str, Any] = {}) -> Any:
    if isinstance(kind, types.UnionType) or typing.get_origin(kind) is typing.Union:
        kind = next(option for option in typing.get_args(kind) if option is not type(None))
    if isinstance(node, h5py.Dataset):
        value = node.asstr()[()] if h5py.check_string_dtype(node.dtype) else node[()]
        if typing.get_origin(kind) is tuple:
            return tuple(value.tolist())
        return value.item() if isinstance(value, np.generic) else value
    if typing.get_origin(kind) is tuple:
        return tuple(_read(node[str(i)], typing.get_args(kind)[0]) for i in range(len(node)))
    if "columns" in node.attrs:
        from pandas import DataFrame

        return DataFrame({column: _read(node[column], None) for column in node.attrs["columns"]})
    if "shape" in node.attrs:
        ends = node["source"][()], node["target"][()]
        return kind((node["weight"][()], ends), shape=tuple(node.attrs["shape"]))
    hints = _hints(kind)
    absent = {
        name: None
        for name, hint in hints.items()
        if name not in node and type(None) in typing.get_args(hint)
    }
    read = {name: _read(node[name], hints[name]) for name in node if name not in known_fields}
    return kind(**absent, **known_fields, **read)
