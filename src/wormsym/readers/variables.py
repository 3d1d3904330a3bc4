"""The named arrays of a MATLAB, NumPy or HDF5 file, and the choice among them."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from wormsym.errors import InputError, listing, suggestion
from wormsym.readers.cells import as_text
from wormsym.readers.formats import check_archive
from wormsym.readers.source import existing, parsing

Variables = Mapping[str, Any]


def is_table(value: Any) -> bool:
    return hasattr(value, "columns")


def is_matrix(value: Any) -> bool:
    shape = getattr(value, "shape", None) or ()
    return len(shape) == 2 and min(shape) > 1 and not is_table(value) and value.dtype.kind in "fiub"


def _label(value: Any) -> str | None:
    """Return one label out of any nesting of cells. Several candidates make an uncertain one."""
    if isinstance(value, bytes | str):
        return as_text(value)
    if not isinstance(value, np.ndarray | np.generic | int | float | list):
        return "" if value is None else None
    array = np.asarray(value, object if isinstance(value, list) else None)
    if array.size <= 1 and array.dtype.kind in "fiub":
        return as_text(array.item()) if array.size else ""
    if array.dtype.kind not in "OSUT":
        return None
    parts = [_label(item) for item in array.flat]
    names = list(dict.fromkeys(part.strip() for part in parts if part and part.strip()))
    return None if None in parts else "/".join(names) + "?" * (len(names) > 1)


def as_list(value: Any, numbers: bool = False) -> list[str] | None:
    """Return a vector of texts, or with `numbers` any vector, as text; None for anything else."""
    shape = getattr(value, "shape", None) or ()
    if not shape or max(shape) != np.prod(shape) or max(shape) < 2 or is_table(value):
        return None
    if value.dtype.kind not in ("OSUTfiub" if numbers else "OSUT"):
        return None
    names = [_label(item) for item in np.asarray(value).flat]
    return None if None in names else [str(name) for name in names]


def described(variables: Variables) -> list[str]:
    shapes = {
        key: " x ".join(map(str, getattr(value, "shape", None) or ()))
        for key, value in variables.items()
    }
    return [f"{key} [{shape}]" if shape else key for key, shape in shapes.items()]


def find(variables: Variables, name: str, source: str) -> str:
    """Return the variable with this path, or the only one whose path ends in this way."""
    wanted = name.strip("/")
    found = (
        [wanted]
        if wanted in variables
        else [key for key in variables if key.endswith(f"/{wanted}")]
    )
    if len(found) > 1:
        raise InputError(
            f"{source}: several variables are called {name}; give one of {listing(found, None)}"
        )
    if not found:
        hint = suggestion(name, variables)
        raise InputError(
            f"{source}: no variable {name}{hint}; it has {listing(described(variables), None)}"
        )
    return found[0]


def choose(candidates: list[str], option: str, variables: Variables, source: str) -> str:
    if len(candidates) != 1:
        cause = f"several variables could hold the {option}" if candidates else f"no {option} found"
        offered = described({key: variables[key] for key in candidates or variables})
        also = ", which may be a file of labels" * (option == "names")
        raise InputError(f"{source}: {cause} ({listing(offered, None)}); set `{option}`{also}")
    return candidates[0]


def _animals(variables: Variables) -> Iterator[dict[str, Any]]:
    """Flatten MATLAB structs; each element of a struct array is one animal."""
    flat = dict(variables)
    while structs := [
        k
        for k, v in flat.items()
        if not is_table(v) and getattr(getattr(v, "dtype", None), "names", None)
    ]:
        struct = flat.pop(structs[0])
        entries = [
            {f"{structs[0]}/{field}": entry[field] for field in struct.dtype.names}
            for entry in struct.ravel(order="F")
        ]
        if len(entries) > 1:
            for entry in entries:
                yield from _animals({**flat, **entry})
            return
        flat.update(*entries)
    yield flat


def _matlab(path: Path) -> list[dict[str, Any]]:
    with parsing(path, "a MATLAB file of version 5 to 7.3"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import matio
        from scipy.io import loadmat

        try:
            content = matio.load_from_mat(str(existing(path)))
        except UnicodeDecodeError:
            # mat-io cannot read the accented char arrays that SciPy writes.
            content = loadmat(path)
        return list(
            _animals({key: value for key, value in content.items() if not key.startswith("__")})
        )


def _numpy(path: Path) -> dict[str, Any]:
    check_archive(existing(path))
    with parsing(path, "a NumPy file"):
        try:
            content = np.load(path, mmap_mode="r", allow_pickle=False)
            if isinstance(content, np.ndarray):
                return {"array": content}
            with content:
                if {"format", "shape", "data"} <= set(content):
                    from scipy.sparse import load_npz

                    return {"array": load_npz(path)}
                return dict(content)
        except ValueError as error:
            if "object" not in str(error).lower():
                raise
            cause = "holds Python objects, which are not safe to open; save names with dtype=str"
            raise InputError(f"{path}: {cause}") from None


@contextmanager
def open_hdf5(path: Path, kind: str = "an HDF5 file") -> Iterator[Any]:
    """A Python file takes no HDF5 lock, which a viewer or a network file system may refuse."""
    import h5py

    with parsing(path, kind), open(path, "rb") as raw, h5py.File(raw, "r") as file:
        yield file


@contextmanager
def open_variables(path: Path, kind: str) -> Iterator[list[dict[str, Any]]]:
    """Yield the variables of each animal. Those of an HDF5 file are read only when they are used."""
    if kind in ("MATLAB", "NumPy"):
        yield _matlab(path) if kind == "MATLAB" else [_numpy(path)]
        return
    variables: dict[str, Any] = {}

    def collect(name: str, node: Any) -> None:
        if hasattr(node, "dtype") and hasattr(node, "shape"):
            variables[name] = node
        variables.update({f"{name}/{key}".strip("/"): value for key, value in node.attrs.items()})

    with open_hdf5(path) as file:
        collect("", file)
        file.visititems(collect)
        yield [variables]
