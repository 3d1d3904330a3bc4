import numpy as np
import pytest
from helpers import groups, names
from sklearn.metrics import adjusted_rand_score, mutual_info_score

from wormsym.core.information import (
    adjusted_rand_index,
    conditional_entropies,
    variation_of_information,
)
from wormsym.core.partition import Partition


def test_partitions_are_equal_whatever_their_order_and_labels():
    assert Partition(("c", "a", "b"), np.array([7, 2, 7])) == groups("a | b c") != groups("a b | c")


@pytest.mark.parametrize("seed", range(10))
def test_partition_distances_match_scikit_learn(seed):
    a, b = np.random.default_rng(seed).integers([[3], [7]], size=(2, 40))
    first, second = Partition(names(40), a), Partition(names(40), b)
    shared, own = mutual_info_score(a, b), [mutual_info_score(x, x) for x in (a, b)]
    assert variation_of_information(first, second) == pytest.approx(
        (sum(own) - 2 * shared) / np.log(40)
    )
    assert conditional_entropies(a[None], b[None]) == pytest.approx((own[1] - shared) / np.log(40))
    assert adjusted_rand_index(first, second) == pytest.approx(adjusted_rand_score(a, b))
