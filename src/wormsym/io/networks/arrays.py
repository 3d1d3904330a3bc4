"""Wiring as an array: in MATLAB, NumPy, HDF5 and Matrix Market files."""

import io
import re
from pathlib import Path
from typing import Any

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.columns import frame_columns
from wormsym.io.containers.source import parsing, read_text
from wormsym.io.containers.variables import (
    Variables,
    _chosen,
    as_list,
    is_matrix,
    is_table,
    name_lists,
    open_variables,
)
from wormsym.io.networks.matrices import matrix_wiring, names_for
from wormsym.io.networks.tables import _columns_wiring
from wormsym.io.networks.wiring import Wiring
from wormsym.io.options import ReadOptions

JULIA = b"HDF5-based Julia"
IDENTITIES = re.compile(r"(.*[\W_])?(cell|neuron|node|body|root)?ids?", re.IGNORECASE)


def _may_be_wiring(value: Any) -> bool:
    return is_table(value) or (is_matrix(value) and len(set(value.shape)) == 1)


def _name_candidates(
    variables: Variables, size: int, path: Path, options: ReadOptions, notes: Notes
) -> list[str]:
    """Return the lists of distinct texts, or else those of distinct numbers that are called ids."""
    lists = {key: as_list(value, numbers=True) or [] for key, value in variables.items()}
    lists = {key: items for key, items in lists.items() if len(items) == size}
    texts = name_lists({key: variables[key] for key in lists})
    if texts or options.names:
        return texts
    if repeating := [key for key in lists if as_list(variables[key])]:
        reason = "its entries repeat, so they are not names; or set `names`"
        notes.add(path, repeating, "skipped", reason)
    return [key for key in lists if len(set(lists[key])) == size and IDENTITIES.fullmatch(key)]


def read_matrix_market(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    from scipy.io import mminfo, mmread

    text = read_text(path, options.encoding, notes).lstrip().encode()
    with parsing(path, "Matrix Market"):
        rows, columns, entries, _, field, _ = mminfo(io.BytesIO(text))
        limits.check(max(rows, columns), limits.SPARSE_NEURONS, f"{path}: neurons")
        if rows != columns or field == "complex":
            cause = f"a {field} matrix of {rows} x {columns}, not a square one of weights"
            raise InputError(f"{path}: {cause}")
        limits.check(entries, 2 * len(text), f"{path}: truncated; entries")
        matrix = mmread(io.BytesIO(text))
    names = names_for(rows, path, options, notes)
    return matrix_wiring(path, matrix, names, names, options, notes)


def read_array_network(path: Path, kind: str, options: ReadOptions, notes: Notes) -> Wiring:
    with open_variables(path, kind, options.named_variables(), notes) as (variables, *others):
        if others:
            cause = f"holds a struct array of {len(others) + 1} entries, not one network"
            raise InputError(f"{path}: {cause}")
        square = [key for key, value in variables.items() if _may_be_wiring(value)]
        key = _chosen(square, "matrix", variables, str(path), options)
        matrix = variables[key]
        notes._use([key])
        if len(variables) > 1:
            notes.settle(matrix=key)
        if is_table(matrix):
            return _columns_wiring(frame_columns(path, matrix), options, notes)
        if key not in square:
            raise InputError(f"{path}: {key} is not a square matrix of numbers")
        size = matrix.shape[0]
        dense = not hasattr(matrix, "nnz")
        most = 4 * limits.DENSE_NEURONS if dense else limits.SPARSE_NEURONS
        limits.check(size, most, f"{path}: neurons")
        lists = _name_candidates(variables, size, path, options, notes)
        if options.names_file() or not (options.names or lists):
            names = names_for(size, path, options, notes)
        else:
            chosen = _chosen(lists, "names", variables, str(path), options)
            names = as_list(variables[chosen], numbers=True) or []
            if len(names) != size:
                raise InputError(f"{path}: {chosen} is not a list of {size} names")
            notes.settle(names=chosen)
        matrix = matrix[()] if dense else matrix
        with open(path, "rb") as file:
            # Julia stores a matrix column by column, which HDF5 shows as its transpose.
            matrix = matrix.T if file.read(len(JULIA)) == JULIA else matrix
        return matrix_wiring(path, matrix, names, names, options, notes, title=key)
