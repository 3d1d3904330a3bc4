"""The sparse solver gives LAPACK's solutions."""

import numpy as np
import pytest

from wormsym._numerics.elimination import Elimination


def assert_solves_like_lapack(matrix, sides):
    rows, columns = np.nonzero(matrix != np.eye(len(matrix)))
    system = Elimination.of(len(matrix), rows, columns, matrix[rows, columns])
    for found, expected in [
        (system.solve(sides), np.linalg.solve(matrix, sides)),
        (system.solve_transposed(sides), np.linalg.solve(matrix.T, sides)),
    ]:
        rounding = 1e-6 * np.linalg.cond(matrix) * np.abs(expected).max()
        assert found == pytest.approx(expected, abs=rounding)


@pytest.mark.parametrize("size", [1, 2, 31, 32, 33, 100])
@pytest.mark.parametrize("density", [0, 0.05, 1])
@pytest.mark.parametrize("strength", [0.05, 3])
def test_random_systems(size, density, strength):
    rng = np.random.default_rng(size)
    weights = strength * rng.normal(size=(size, size)) * (rng.random((size, size)) < density)
    assert_solves_like_lapack(np.eye(size) - weights, rng.normal(size=(size, size + 1)))


@pytest.mark.parametrize("rest", [0, 1e-6])
def test_a_pivot_that_vanishes(rest):
    matrix = np.array([[1, 1, 0], [1, 1 + rest, 0.7], [0, 0.9, 1]])
    assert_solves_like_lapack(matrix, np.eye(3))
