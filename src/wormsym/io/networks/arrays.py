"""Wiring as an array: in MATLAB, NumPy, HDF5 and Matrix Market files."""

import io
import re
from pathlib import Path

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.columns import frame_columns
from wormsym.io.containers.source import parsing, read_text
from wormsym.io.containers.variables import (
    Variables,
    as_list,
    choose,
    find,
    is_matrix,
    is_table,
    name_lists,
    open_variables,
    outermost,
)
from wormsym.io.networks.matrices import matrix_wiring, names_for, read_matrix
from wormsym.io.networks.tables import read_edge_table
from wormsym.io.networks.wiring import Wiring
from wormsym.io.options import ReadOptions

JULIA = b"HDF5-based Julia"
IDENTITIES = re.compile(r"(.*[\W_])?(cell|neuron|node|body|root)?ids?", re.IGNORECASE)


def _name_candidates(
    variables: Variables, size: int, path: Path, options: ReadOptions, notes: Notes
) -> list[str]:
    """Return the lists of distinct texts, or else those of distinct numbers that are called ids."""
    lists = {key: as_list(value, numbers=True) or [] for key, value in variables.items()}
    lists = {key: items for key, items in lists.items() if len(items) == size}
    texts = name_lists({key: variables[key] for key in lists})
    if texts or options.names:
        return texts
    for key in lists:
        if as_list(variables[key]):
            notes.add(
                path, key, "skipped", "its entries repeat, so they are not names; or set `names`"
            )
    return [
        key for key, items in lists.items() if len(set(items)) == size and IDENTITIES.fullmatch(key)
    ]


def read_matrix_market(path: Path, options: ReadOptions, notes: Notes) -> Wiring:
    from scipy.io import mminfo, mmread

    text = read_text(path, options.encoding, notes).lstrip().encode()
    with parsing(path, "Matrix Market"):
        rows, columns, entries, _, field, _ = mminfo(io.BytesIO(text))
        limits.check(max(rows, columns), limits.SPARSE_NEURONS, f"{path}: neurons")
        if rows != columns or field == "complex":
            raise InputError(
                f"{path}: a {field} matrix of {rows} x {columns}, not a square one of weights"
            )
        limits.check(entries, 2 * len(text), f"{path}: truncated; entries")
        matrix = mmread(io.BytesIO(text))
    names = names_for(rows, path, options, notes)
    return matrix_wiring(path, matrix, names, names, options, notes)


def read_array_network(path: Path, kind: str, options: ReadOptions, notes: Notes) -> Wiring:
    with open_variables(path, kind, options.named_variables(), notes) as (variables, *others):
        if others:
            raise InputError(
                f"{path}: holds a struct array of {len(others) + 1} entries, not one network"
            )
        square = [
            k
            for k, v in variables.items()
            if is_table(v) or (is_matrix(v) and len(set(v.shape)) == 1)
        ]
        source = str(path)
        key = (
            find(variables, options.matrix, source)
            if options.matrix
            else choose(outermost(square), "matrix", variables, source)
        )
        matrix = variables[key]
        notes._use([key])
        if len(variables) > 1:
            notes.settle(matrix=key)
        if is_table(matrix):
            table = frame_columns(path, matrix)
            return read_matrix(table.grid(), notes, options) or read_edge_table(
                table, options, notes
            )
        if key not in square:
            raise InputError(f"{path}: {key} is not a square matrix of numbers")
        size = matrix.shape[0]
        dense = not hasattr(matrix, "nnz")
        limits.check(
            size, 4 * limits.DENSE_NEURONS if dense else limits.SPARSE_NEURONS, f"{path}: neurons"
        )
        lists = outermost(_name_candidates(variables, size, path, options, notes))
        if options.names_file() or not (options.names or lists):
            names = names_for(size, path, options, notes)
        else:
            chosen = (
                find(variables, options.names, source)
                if options.names
                else choose(lists, "names", variables, source)
            )
            names = as_list(variables[chosen], numbers=True) or []
            if len(names) != size:
                raise InputError(f"{path}: {chosen} is not a list of {size} names")
            notes.settle(names=chosen)
        matrix = matrix[()] if dense else matrix
        with open(path, "rb") as file:
            # Julia stores a matrix column by column, which HDF5 shows as its transpose.
            matrix = matrix.T if file.read(len(JULIA)) == JULIA else matrix
        return matrix_wiring(path, matrix, names, names, options, notes, title=key)
