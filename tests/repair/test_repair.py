import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import groups, network, optimal_repairs, random_case
from scipy.optimize import linear_sum_assignment
from scipy.stats import binomtest

from benchmarks.per_edge_model import solve_per_edge
from wormsym._support.arrays import stream
from wormsym._support.errors import InputError, WormsymError
from wormsym.core.partition import Partition
from wormsym.io.annotations.colorings import read_coloring, read_edges
from wormsym.repair import branching, counts
from wormsym.repair.permutation import PermutationTest, Shuffles, permutation_test
from wormsym.repair.problem import CONSTRAINTS, Rules
from wormsym.repair.selection import Acceptance, best_repair, summary_table
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import assess_survey, survey_repairs
from wormsym.repair.verify import verify
from wormsym.synchrony.consensus import build_consensus

# balanced, distinct, minimal, remove 1 add 2, remove 3 add 1, with prohibited edges.
# The reference leaves the collapsed minimal cost for K = 12 open; two solvers settle it below.
REFERENCE = {
    3: "42/24 42/24 42/24 55/34 67/41 42/24",
    4: "38/22 38/22 38/22 51/31 63/40 40/24",
    5: "37/21 37/22 37/22 51/31 61/38 40/25",
    6: "37/21 37/22 37/22 50/31 55/34 40/24",
    7: "35/20 36/22 36/22 46/30 52/34 36/22",
    8: "33/18 33/19 33/19 44/28 51/33 34/20",
    9: "34/19 35/21 35/21 45/30 45/31 35/22",
    10: "31/18 32/20 32/20 41/29 38/26 32/21",
    11: "27/16 28/19 28/19 37/28 34/23 28/20",
    12: "23/13 25/17 25/18 34/26 31/21 25/18",
}


@pytest.fixture
def authors(mirror, circuit):
    def case(colors, connectome):
        graph = circuit.network(connectome)
        return graph, read_coloring(
            mirror / f"avila-repair/cons_{colors}_colors_{connectome}.txt", graph.names
        )

    return case


@pytest.mark.parametrize("colors", REFERENCE)
@pytest.mark.parametrize("connectome", ["uncollapsed", "collapsed"])
def test_costs_match_the_reference(authors, mirror, colors, connectome):
    graph, coloring = authors(colors, connectome)
    prohibited = read_edges(mirror / f"avila-repair/{connectome}_prohibited_edges.txt", graph.names)
    rules = [
        *map(Rules, CONSTRAINTS),
        Rules("distinct", 1, 2),
        Rules("distinct", 3, 1),
        Rules("distinct", prohibited=prohibited),
    ]
    expected = [
        int(cell.split("/")[connectome == "collapsed"]) for cell in REFERENCE[colors].split()
    ]
    results = [repair(graph, coloring, own) for own in rules]
    assert [(result.cost, result.status) for result in results] == [
        (cost, "optimal") for cost in expected
    ]


@pytest.mark.parametrize(
    ("constraint", "cost"), [("balanced", 20), ("distinct", 22), ("minimal", 22)]
)
def test_cp_sat_alone_matches_the_reference(authors, constraint, cost):
    assert repair(*authors(7, "collapsed"), Rules(constraint, solver="cp-sat")).cost == cost


def test_cp_sat_takes_over_when_branching_gives_up(authors, monkeypatch):
    monkeypatch.setattr(branching, "BUDGET", 0)
    result = repair(*authors(12, "collapsed"))
    assert (result.status, result.cost) == ("optimal", 18)


def test_running_out_of_time_says_so_and_keeps_a_valid_bound(authors):
    case, rules = authors(12, "collapsed"), Rules(solver="cp-sat", time_limit_s=1e-4)
    result = repair(*case, rules)
    assert (result.status, result.cost, result.network) == ("timeout", None, None)
    assert result.bound <= 18
    with pytest.raises(WormsymError, match="not proved optimal"):
        permutation_test(*case, rules, Shuffles.draw(case[0].names, 1, stream(1)))


@pytest.mark.parametrize(("colors", "p"), [(4, 0.058), (7, 0.285)])
def test_p_values_match_the_reference(authors, circuit, colors, p):
    test = permutation_test(
        *authors(colors, "collapsed"),
        Rules("distinct"),
        Shuffles.draw(circuit.free, 8000, stream(1)),
    )
    assert test.p_value == pytest.approx(p, abs=3 * np.sqrt(2 * p * (1 - p) / 8000))


@pytest.mark.parametrize("seed", range(80))
def test_the_fast_method_cp_sat_and_brute_force_agree(seed):
    rng, undirected = np.random.default_rng(seed), seed % 5 == 0
    graph, coloring = random_case(rng, 4, undirected)
    pairs = list(itertools.product(graph.names, repeat=2))
    prohibited, protected = (
        frozenset(pair for pair in pairs if rng.random() < 0.12) for _ in range(2)
    )
    mode = str(rng.choice(["both", "both", "both", "add-only", "remove-only"]))
    for constraint in CONSTRAINTS:
        rules = Rules(
            constraint,
            *rng.choice([0.5, 1, 3], 2),
            prohibited,
            protected,
            mode,
            bool(seed % 2),
            undirected,
        )
        cost, optima = optimal_repairs(graph, coloring, rules)
        for solver in ("auto", "cp-sat"):
            result = repair(graph, coloring, replace(rules, solver=solver))
            assert (result.cost, result.status) == (cost, "optimal" if optima else "infeasible")
            assert not optima or any(np.array_equal(result.network.dense(), own) for own in optima)


@pytest.mark.parametrize("seed", range(12))
def test_the_solvers_and_the_papers_model_agree_on_larger_graphs(seed):
    rng = np.random.default_rng(seed)
    graph, _ = random_case(rng, 8)
    coloring = Partition(graph.names, rng.integers(7, size=8))
    assert repair(graph, coloring, Rules("distinct", 2, 1)).cost == solve_per_edge(
        graph, coloring, 2, 1
    )
    assert (
        repair(graph, coloring, Rules()).cost
        == repair(graph, coloring, Rules(solver="cp-sat")).cost
    )


@pytest.mark.parametrize("seed", range(30))
def test_each_shuffle_costs_what_its_own_repair_does(seed):
    rng = np.random.default_rng(seed)
    graph, _ = random_case(rng, 6 + seed % 10)
    names = tuple(sorted(graph.names))
    coloring = Partition(names, rng.integers(len(names), size=len(names)))
    pairs = list(itertools.product(names, repeat=2))
    fixed = (frozenset(pair for pair in pairs if rng.random() < 0.1) for _ in range(2))
    mode = str(rng.choice(["both", "both", "add-only", "remove-only"]))
    constraint = "distinct" if seed % 5 else "balanced"
    rules = Rules(constraint, *rng.choice([0.5, 1, 3], 2), *fixed, mode, bool(seed % 2))
    shuffles = Shuffles.draw(names, 15, rng)
    alone = [
        repair(graph, Partition(names, coloring.labels[order]), rules).bound
        for order in shuffles.orders
    ]
    assert permutation_test(graph, coloring, rules, shuffles).null.tolist() == alone


def test_the_compiled_assignment_matches_scipy():
    rng, infeasible = np.random.default_rng(1), 0
    for height, spare in itertools.product(range(1, 25), range(8)):
        matrix = rng.integers(9, size=(height, height + spare)).astype(float)
        matrix[rng.random(matrix.shape) < rng.random()] = np.inf
        columns = counts.assign(matrix)
        try:
            lowest = matrix[linear_sum_assignment(matrix)].sum()
        except ValueError:
            infeasible += 1
            assert len(columns) == 0
            continue
        assert len(set(columns)) == height
        assert matrix[np.arange(height), columns].sum() == lowest
    assert 10 < infeasible < 100


def test_distinct_rows_need_not_be_minimal():
    graph, coloring = network("a>b b>a"), groups("a | b")
    assert repair(graph, coloring, Rules("distinct")).cost == 0
    assert repair(graph, coloring, Rules("minimal")).status == "infeasible"
    assert repair(graph, coloring, Rules("minimal", require_input=False)).cost == 1


def test_ties_do_not_depend_on_the_order_of_neurons(authors):
    graph, coloring = authors(7, "collapsed")
    backward = graph.names[::-1]
    first, second = (
        repair(graph, coloring),
        repair(graph.subnetwork(backward), coloring.restrict(backward)),
    )
    assert (first.added, first.removed) == (second.added, second.removed)


def test_the_weakest_edge_is_the_one_removed():
    result = repair(
        network("a>x*5 b>x*2 a>y*9"),
        groups("a b | x y"),
        Rules("balanced", 1, 2, require_input=False),
    )
    assert (result.removed, result.weighted_cost) == ((("b", "x"),), 2)


def test_verification_catches_a_wrong_answer():
    graph, coloring, rules = network("a>x b>y a>y"), groups("a b | x y"), Rules(require_input=False)
    result = repair(graph, coloring, rules)
    with pytest.raises(RuntimeError, match="not balanced"):
        verify(replace(result, network=graph), coloring, rules)
    with pytest.raises(RuntimeError, match="not minimal"):
        verify(replace(result, network=network("a>x b>y x>a y>b")), coloring, rules)


def test_a_coloring_must_cover_the_network():
    with pytest.raises(InputError, match="not in the coloring: c"):
        repair(network("a>b b>c"), groups("a b"))


def test_the_p_value_counts_the_data_as_one_shuffle_and_has_an_exact_interval():
    test = PermutationTest(2, np.array([1, 2, 3, 4, np.inf, 5, 6, 7, 8]))
    assert test.p_value == 3 / 10
    assert test.interval() == pytest.approx(tuple(binomtest(2, 9).proportion_ci()))


def test_shuffles_leave_other_neurons_fixed():
    graph, coloring = network("h>a h>b a>c b>d c>h"), groups("h | a b | c d")
    test = permutation_test(
        graph, coloring, Rules("distinct"), Shuffles.draw("abcd", 300, stream(1))
    )
    costs = {
        repair(graph, groups(f"h | {text}"), Rules("distinct")).cost
        for text in ("a b | c d", "a c | b d", "a d | b c")
    }
    assert set(test.null) == costs
    assert test.p_value == pytest.approx(1 / 3, abs=0.08)


def test_a_merged_edge_is_prohibited_only_if_all_its_parts_are(circuit):
    edges = (("AVEL", "VA09"), ("AVE", "VA10"), ("RIML", "VA09"))
    setup = RepairSetup(circuit, edges, edges)
    assert setup.rules("collapsed").prohibited == {("AVE", "VA10")}
    assert setup.rules("collapsed").protected == {("AVE", "VA09"), ("AVE", "VA10")}
    assert setup.rules("uncollapsed").prohibited == {
        ("AVEL", "VA09"),
        ("AVEL", "VA10"),
        ("AVER", "VA10"),
    }


def test_the_best_cut_is_the_lowest_p_among_small_repairs():
    cuts = pd.DataFrame(
        {
            "p_value": [0.001, 0.03, 0.02, 0.2],
            "edits_percent": [40, 20, 25, 10],
            "clusters": range(4),
        }
    )
    qualifies, selected = Acceptance().choose(cuts)
    assert (qualifies.tolist(), selected.tolist()) == (
        [False, True, True, False],
        [False, False, True, False],
    )


def test_the_verdict_says_when_no_partition_qualifies(circuit):
    consensus, setup = (
        build_consensus([Partition(circuit.free, np.arange(21) % 3)], [3]),
        RepairSetup(circuit),
    )
    survey = survey_repairs(
        setup, consensus.partitions(), ["collapsed"], [[3, 1], [1, 1]], "minimal"
    )
    summary = summary_table(
        survey, assess_survey(setup, survey, "distinct", 50, 1), consensus, Acceptance()
    )
    best, row = best_repair(setup, survey, summary), summary.iloc[0]
    assert not best.accepted
    assert best.verdict.startswith("No partition qualifies")
    assert row.edits == survey.repairs.edits.min() == best.repair.edits
    assert (row.edits_percent, row.edits_of_own_edges_percent) == pytest.approx(
        (row.edits / 0.96, row.edits / 0.57)
    )
