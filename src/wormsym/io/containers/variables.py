"""The named arrays of a MATLAB, NumPy or HDF5 file, and the choice among them."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.notes import Notes
from wormsym.io.containers._frames import is_plain_frame, stored_frame
from wormsym.io.containers.cells import as_text
from wormsym.io.containers.formats import check_archive
from wormsym.io.containers.links import open_linked
from wormsym.io.containers.nesting import cell_items, holds_arrays, matching_places
from wormsym.io.containers.source import existing, parsing
from wormsym.io.names import are_worm_names, is_uncertain, is_unidentified
from wormsym.io.options import ReadOptions

Variables = Mapping[str, Any]
MOST_LISTED = 24
_BLOCK = re.compile(r"block\d+_values")
_OF_PYTABLES = ("CLASS", "PYTABLES_FORMAT_VERSION", "TITLE", "VERSION")


def is_table(value: Any) -> bool:
    return hasattr(value, "columns")


def _shape(value: Any) -> tuple[int, ...]:
    return () if is_table(value) else getattr(value, "shape", None) or ()


def _length(value: Any) -> int:
    """Return the length of a vector, and 0 for anything else."""
    shape = _shape(value)
    return max(shape) if shape and 1 < max(shape) == np.prod(shape) else 0


def _fields(value: Any) -> tuple[str, ...]:
    return () if is_table(value) else getattr(getattr(value, "dtype", None), "names", None) or ()


def is_matrix(value: Any) -> bool:
    return len(_shape(value)) == 2 and min(value.shape) > 1 and value.dtype.kind in "fiub"


def is_stack(value: Any) -> bool:
    """Tell numbers with three axes, one of which may be animals."""
    return len(_shape(value)) == 3 and sorted(value.shape)[1] > 1 and value.dtype.kind in "fiub"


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
    if not _length(value) or value.dtype.kind not in ("OSUTfiub" if numbers else "OSUT"):
        return None
    names = [_label(item) for item in np.asarray(value).flat]
    return None if None in names else [str(name) for name in names]


def name_lists(variables: Variables) -> list[str]:
    """Return the lists of text that could be names. One of cell types repeats itself too often."""
    lists = {key: as_list(value) for key, value in variables.items()}
    return [key for key, texts in lists.items() if texts and not _are_kinds(texts)]


def _are_kinds(texts: list[str]) -> bool:
    labels = [text for text in texts if not is_unidentified(text) and not is_uncertain(text)]
    do_repeat = len(labels) > 2 and 3 * len(set(labels)) <= 2 * len(labels)
    return do_repeat and not are_worm_names(labels)


def outermost(keys: list[str]) -> list[str]:
    """Look inside cell arrays only for what is not found outside them."""
    return [key for key in keys if "{" not in key] or keys


def described(variables: Variables) -> list[str]:
    shapes = {key: getattr(value, "shape", None) or () for key, value in variables.items()}
    sizes = {key: " x ".join(map(str, shape)) for key, shape in shapes.items()}
    return [f"{key} [{size}]" if size else key for key, size in sizes.items()]


def find_all(variables: Variables, name: str, source: str) -> list[str]:
    """Return the variables with this path or with one that ends so. A range of cells gives several."""
    wanted = name.strip("/")
    if wanted in variables:
        return [wanted]
    keys = [key for key in variables if key.endswith(f"/{wanted}")]
    keys = keys or matching_places(variables, wanted)
    if not keys:
        choices = f"it has {listing(described(variables), MOST_LISTED)}"
        raise InputError(f"{source}: no variable {name}{suggestion(name, variables)}; {choices}")
    if len(keys) > 1 and ":" not in wanted:
        advice = f"give one of {listing(keys, MOST_LISTED)}"
        raise InputError(f"{source}: several variables are called {name}; {advice}")
    return keys


def find(variables: Variables, name: str, source: str) -> str:
    keys = find_all(variables, name, source)
    if len(keys) > 1:
        raise InputError(f"{source}: {name} stands for {len(keys)} variables, and one is needed")
    return keys[0]


def choose(candidates: list[str], option: str, variables: Variables, source: str) -> str:
    if len(candidates) != 1:
        cause = f"several variables could hold the {option}" if candidates else f"no {option} found"
        offered = described({key: variables[key] for key in candidates or variables})
        advice = f"set `{option}`" if candidates else "save the values as a matrix or a table"
        if option == "names":
            advice = "set `names`, which may be a file of labels"
        raise InputError(f"{source}: {cause} ({listing(offered, MOST_LISTED)}); {advice}")
    return candidates[0]


def _chosen(
    candidates: list[str], option: str, variables: Variables, source: str, options: ReadOptions
) -> str:
    """Return the variable that the option names, or else the one candidate."""
    if told := getattr(options, option):
        return find(variables, told, source)
    return choose(outermost(candidates), option, variables, source)


def _animals(variables: Variables) -> Iterator[dict[str, Any]]:
    """Flatten MATLAB structs; each element of a struct array is one animal."""
    flat = dict(variables)
    while structs := [key for key in flat if _fields(flat[key])]:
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
    yield _without_cells(flat)


def _without_cells(variables: Variables) -> dict[str, Any]:
    """Give each thing inside a cell array, and inside the structs there, a name of its own."""
    flat: dict[str, Any] = {}
    for key, value in variables.items():
        fields = _fields(value)
        if fields and value.size == 1:
            flat |= _without_cells({f"{key}/{field}": value.flat[0][field] for field in fields})
        elif fields or holds_arrays(value):
            flat |= _without_cells(cell_items(key, value))
        else:
            flat[key] = value
    return flat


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
        variables = {key: value for key, value in content.items() if not key.startswith("__")}
        return list(_animals(variables))


def _as_table(array: Any) -> Any:
    """NumPy and HDF5 keep a table as an array of records."""
    from pandas import DataFrame

    return DataFrame({field: array[field].tolist() for field in array.dtype.names})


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


def _hdf5(path: Path, file: Any, members: Variables, wanted: Sequence[str]) -> dict[str, Any]:
    """Return the datasets and attributes. A DataFrame is one variable, unless a block of it is `wanted`."""
    groups = [name for name, node in members.items() if "pandas_type" in node.attrs]
    if any(is_matrix(node) for name, node in members.items() if not _BLOCK.search(name)):
        groups = [name for name in groups if is_plain_frame(members[name])]
    frames = () if any(map(_BLOCK.search, wanted)) else tuple(f"{name}/" for name in groups)
    variables = {name[:-1]: stored_frame(path, members[name[:-1]]) for name in frames}
    for name, node in {"": file, **members}.items():
        if f"{name}/".startswith(frames):
            continue
        if hasattr(node, "dtype") and hasattr(node, "shape"):
            variables[name] = node
        keys = [key for key in node.attrs if not (groups and key in _OF_PYTABLES)]
        variables |= {f"{name}/{key}".strip("/"): node.attrs[key] for key in keys}
    return variables


@contextmanager
def open_hdf5(path: Path, kind: str = "an HDF5 file") -> Iterator[Any]:
    with open_linked(path, kind) as (file, _):
        yield file


@contextmanager
def open_variables(
    path: Path, kind: str, wanted: Sequence[str] = (), notes: Notes | None = None
) -> Iterator[list[dict[str, Any]]]:
    """Yield the variables of each animal. Those of an HDF5 file are read only when they are used."""
    with ExitStack() as stack:
        if kind == "MATLAB":
            animals = _matlab(path)
        elif kind == "NumPy":
            animals = [_numpy(path)]
        else:
            file, members = stack.enter_context(open_linked(path, "an HDF5 file", wanted))
            animals = [_hdf5(path, file, members, wanted)]
        if notes:
            for variables in animals:
                notes._hold(path, "variable", variables)
                records = {key: value for key, value in variables.items() if _fields(value)}
                variables |= {k: _as_table(each) for k, each in records.items() if each.ndim == 1}
        yield animals
