"""Solve sparse linear systems of a few hundred unknowns, in single precision.

LAPACK spends most of its time on the zeros of a wiring's matrix, and SuperLU on its own set-up.
Here, Gaussian elimination notes each addition of one row to another until only the diagonal is
left. To solve is to repeat these additions on the right-hand sides.
"""

from dataclasses import dataclass

import numpy as np

from wormsym._numerics.compiled import allocation_free, inlined, vectorised
from wormsym._support.arrays import Array

# Rows are padded to a multiple of this, so that vector instructions cover them whole.
LANES = 32


@inlined
def _add_row(matrix: Array, target: int, source: int, factor: float, first_column: int) -> None:
    # An unsigned index needs no check for a count from the end, which would prevent vectorising.
    for column in range(np.uint64(first_column), np.uint64(matrix.shape[1])):
        matrix[target, column] += factor * matrix[source, column]


@allocation_free
def _add_rows(matrix: Array, targets: Array, sources: Array, factors: Array) -> None:
    for step in range(len(factors)):
        _add_row(matrix, targets[step], sources[step], factors[step], 0)


@inlined
def _nonzero_rows(matrix: Array, column: int, rows: range, found: Array) -> Array:
    """Return those of the rows that have an entry in the column, in the memory of `found`."""
    count = 0
    for row in rows:
        found[count] = row
        count += matrix[row, column] != 0
    return found[:count]


@vectorised
def _eliminate(matrix: Array) -> tuple[Array, Array, Array]:
    """Return the additions that leave only a diagonal. Afterwards `matrix` has that diagonal."""
    size = len(matrix)
    targets = np.empty(size * size, np.uint32)
    sources = np.empty(size * size, np.uint32)
    factors = np.empty(size * size, np.float32)
    found = np.empty(size, np.uint32)
    step = 0
    for pivot in range(size):
        below = _nonzero_rows(matrix, pivot, range(pivot + 1, size), found)
        first_column = pivot - pivot % LANES
        largest = pivot
        for row in below:
            if abs(matrix[row, pivot]) > abs(matrix[largest, pivot]):
                largest = row
        # A small pivot would magnify rounding errors, so the row with the largest entry is added.
        if largest != pivot:
            targets[step] = pivot
            sources[step] = largest
            factors[step] = np.copysign(1, matrix[largest, pivot] * matrix[pivot, pivot])
            _add_row(matrix, pivot, largest, factors[step], first_column)
            step += 1
        for row in below:
            targets[step] = row
            sources[step] = pivot
            factors[step] = -matrix[row, pivot] / matrix[pivot, pivot]
            _add_row(matrix, row, pivot, factors[step], first_column)
            step += 1
    for pivot in range(size - 1, -1, -1):
        for row in _nonzero_rows(matrix, pivot, range(pivot), found):
            targets[step] = row
            sources[step] = pivot
            factors[step] = -matrix[row, pivot] / matrix[pivot, pivot]
            step += 1
    return targets[:step], sources[:step], factors[:step]


def _padded_zeros(row_count: int, column_count: int) -> Array:
    return np.zeros((row_count, column_count + -column_count % LANES), np.float32)


@dataclass(frozen=True, eq=False)
class Elimination:
    """Each step adds a multiple of the source row to the target row, and `diagonal` is left."""

    targets: Array
    sources: Array
    factors: Array
    diagonal: Array

    @classmethod
    def of(cls, size: int, rows: Array, columns: Array, values: Array) -> "Elimination":
        """Eliminate the identity matrix with these entries written into it.

        It is fastest if the unknowns with few entries come first, since few zeros are then filled in.
        """
        matrix = _padded_zeros(size, size)
        matrix[np.diag_indices(size)] = 1
        matrix[rows, columns] = values
        targets, sources, factors = _eliminate(matrix)
        return cls(targets, sources, factors, matrix.diagonal()[:, None])

    def solve(self, sides: Array) -> Array:
        """Return the solution for each column of `sides`."""
        width = sides.shape[1]
        padded = _padded_zeros(*sides.shape)
        padded[:, :width] = sides
        _add_rows(padded, self.targets, self.sources, self.factors)
        return padded[:, :width] / self.diagonal

    def solve_transposed(self, sides: Array) -> Array:
        """Do the same for the transposed matrix, by the transposed steps in reverse order."""
        width = sides.shape[1]
        padded = _padded_zeros(*sides.shape)
        padded[:, :width] = sides / self.diagonal
        _add_rows(padded, self.sources[::-1], self.targets[::-1], self.factors[::-1])
        return padded[:, :width].copy()
