import itertools

import numpy as np
import pytest
from helpers import groups, network, optimal_repairs, random_case

from wormsym.repair.problem import Rules
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.robustness.edit_support import edit_support


def every_balanced(graph, coloring):
    """Yield every balanced network without new loops, with its counts."""
    n, labels = len(graph), coloring.labels_of(graph.names)
    free = (graph.dense() > 0) | ~np.eye(n, dtype=bool)
    every = np.zeros((2 ** free.sum(), n, n), bool)
    every[:, free] = list(itertools.product([False, True], repeat=free.sum()))
    inputs = every.transpose(0, 2, 1) @ np.eye(coloring.count, dtype=int)[labels]
    counts = inputs[:, np.unique(labels, return_index=True)[1]]
    balanced = (inputs == counts[:, labels]).all(axis=(1, 2))
    return zip(every[balanced], counts[balanced], strict=True)


@pytest.mark.parametrize("seed", range(8))
def test_merged_edges_cost_their_number(seed):
    rng = np.random.default_rng(seed)
    graph, coloring = random_case(rng, 4)
    present, price = graph.dense() > 0, rng.integers(1, 4, (4, 4))
    merged = frozenset(
        (graph.names[i], graph.names[j], int(price[i, j])) for i, j in np.argwhere(present)
    )
    rules = Rules("balanced", add_cost=2, require_input=False, merged=merged)
    every = np.array([own for own, _ in every_balanced(graph, coloring)])
    costs = (price * (present & ~every) + 2 * (every & ~present)).sum(axis=(1, 2))
    assert repair(graph, coloring, rules).cost == costs.min()
    changed = every[costs == costs.min()] != present
    for row in edit_support(graph, coloring, rules).itertuples():
        own = changed[:, graph.names.index(row.source), graph.names.index(row.target)]
        assert row.changed_in == ("all" if own.all() else "some" if own.any() else "none")


def test_section_2_7_measures_the_seven_clusters_as_the_reference_does(circuit):
    clusters = groups(
        "DA07 VA04 VA05 VA06 VA07 VA08 | DA03 VA02 | DA02 VA03 | DA08 DA09 VA11 VA12 | VA01 |"
        "DA04 VA09 VA10 | DA01 DA05 DA06"
    )
    rules = RepairSetup(circuit, measure="merged").rules("collapsed", constraint="distinct")
    assert 57 + sum(count - 1 for *_, count in rules.merged) == 96
    assert repair(circuit.collapsed, circuit.coloring(clusters, "collapsed"), rules).cost == 20


@pytest.mark.parametrize("seed", range(8))
def test_eq_20b_equals_brute_force(seed):
    graph, coloring = random_case(np.random.default_rng(seed), 4)

    def apart(counts, a, b):
        signs = np.sign(counts[a] - counts[b])
        return np.abs(np.delete(signs, [a, b])).sum() + abs(signs[a] + signs[b]) >= 1

    costs = [
        (own != (graph.dense() > 0)).sum()
        for own, counts in every_balanced(graph, coloring)
        if all(apart(counts, *pair) for pair in itertools.combinations(range(len(counts)), 2))
    ]
    assert repair(graph, coloring, Rules("distinct-20b", require_input=False)).cost == min(costs)


def test_eq_20b_is_stronger_than_20a():
    graph, coloring = network("a-b c-d"), groups("a b | c d")
    assert optimal_repairs(graph, coloring, Rules("distinct"))[0] == 0
    assert repair(graph, coloring, Rules("distinct-20b")).cost == 2
