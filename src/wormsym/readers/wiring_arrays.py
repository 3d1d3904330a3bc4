"""Wiring as an array: in MATLAB, NumPy, HDF5 and Matrix Market files."""

import io
from pathlib import Path

from wormsym import limits
from wormsym.errors import InputError
from wormsym.notes import Notes
from wormsym.readers.columns import frame_columns
from wormsym.readers.options import ReadOptions
from wormsym.readers.source import parsing, read_text
from wormsym.readers.variables import as_list, choose, find, is_matrix, is_table, open_variables
from wormsym.readers.wiring import Wiring
from wormsym.readers.wiring_matrices import matrix_wiring, names_for, read_matrix
from wormsym.readers.wiring_tables import read_edge_table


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
    with open_variables(path, kind) as (variables, *others):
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
            else choose(square, "matrix", variables, source)
        )
        matrix = variables[key]
        if len(variables) > 1:
            notes.settle(matrix=key)
        if is_table(matrix):
            table = frame_columns(path, matrix)
            return read_matrix(table.grid(), notes, options) or read_edge_table(
                table, options, notes
            )
        if key not in square:
            raise InputError(f"{path}: {key} is not a square matrix of numbers")
        size, dense = matrix.shape[0], not hasattr(matrix, "nnz")
        limits.check(
            size, 4 * limits.DENSE_NEURONS if dense else limits.SPARSE_NEURONS, f"{path}: neurons"
        )
        lists = [k for k, value in variables.items() if len(as_list(value) or ()) == size]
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
        return matrix_wiring(
            path, matrix[()] if dense else matrix, names, names, options, notes, title=key
        )
