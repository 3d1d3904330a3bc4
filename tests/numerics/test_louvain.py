import numpy as np
import pytest

from wormsym._numerics.louvain import louvain


@pytest.mark.parametrize("scale", [1, 1e-12])
@pytest.mark.parametrize("seed", range(8))
def test_louvain_finds_the_brute_force_optimum_at_any_scale(seed, scale):
    rng = np.random.default_rng(seed)
    matrix = rng.standard_normal((6, 6)) * scale
    matrix += matrix.T
    every = np.array(list(np.ndindex(1, 2, 3, 4, 5, 6)))
    qualities = ((every[:, :, None] == every[:, None]) * matrix).sum(axis=(1, 2))
    found = louvain(matrix, 50, rng)
    assert found.quality / scale == pytest.approx(qualities.max() / scale)
    assert matrix[found.labels[:, None] == found.labels].sum() / scale == pytest.approx(
        found.quality / scale
    )


def test_louvain_ends_where_no_node_gains_from_any_start():
    rng = np.random.default_rng(0)
    for n in rng.integers(2, 60, 100):
        matrix = rng.normal(size=(n, n))
        matrix += matrix.T
        starts = np.vstack([rng.integers(min(n, 4), size=(2, n)), rng.permutation(n)])
        found = louvain(matrix, int(n % 3), rng, starts)
        members = found.labels[:, None] == np.arange(n + 1)
        sums = (matrix - np.diag(matrix.diagonal())) @ members
        assert (sums.max(axis=1) <= sums[members] + 1e-9).all()
        assert found.quality == pytest.approx(sums[members].sum() + matrix.trace())
