"""Choosing the coloring too."""

import itertools
import json

import numpy as np
import pytest
from helpers import groups, names, network, optimal_repairs, random_case
from workflows import table

from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair.counts import lowest_costs
from wormsym.repair.problem import Problem, Rules
from wormsym.search import symmetrize as module
from wormsym.search.annealing import anneal, load
from wormsym.search.colorings import Space
from wormsym.search.curves import Effort, edit_curve
from wormsym.search.frontier import synchrony_within
from wormsym.search.symmetrize import symmetrize
from wormsym.symmetry.coloring import fibers


def random_rules(rng, graph, undirected, constraint):
    pairs = list(itertools.permutations(graph.names, 2))
    listed = [frozenset(pairs[k] for k in rng.choice(len(pairs), rng.integers(3))) for _ in "ab"]
    mode = str(rng.choice(["both", "both", "add-only", "remove-only"]))
    costs = rng.integers(1, 4, 2).tolist()
    return Rules(constraint, *costs, *listed, mode, bool(rng.integers(2)), undirected)


def brute_force(graph, colors, rules):
    colorings = {
        Partition(graph.names, np.array(labels))
        for labels in itertools.product(range(colors), repeat=len(graph))
        if len(set(labels)) == colors
    }
    costs = [optimal_repairs(graph, coloring, rules)[0] for coloring in colorings]
    return min((cost for cost in costs if cost is not None), default=None)


@pytest.mark.parametrize("seed", range(18))
def test_small_graphs_equal_brute_force(seed):
    rng, undirected = np.random.default_rng(seed), seed % 2 == 1
    graph = random_case(rng, 4, undirected)[0]
    rules = random_rules(rng, graph, undirected, ("balanced", "distinct", "minimal")[seed % 3])
    colors = 2 + seed % 5 // 3
    best, found = brute_force(graph, colors, rules), symmetrize(graph, colors, rules)
    assert (found.status, found.cost) == ("infeasible" if best is None else "optimal", best)
    assert best is None or found.coloring.count == colors


@pytest.mark.parametrize("seed", range(12))
def test_annealing_equals_exhaustion_and_its_bound_holds(seed, monkeypatch):
    rng, undirected = np.random.default_rng(seed), seed % 4 == 3
    graph = random_case(rng, 6 if undirected else 8, undirected)[0]
    rules = Rules(("balanced", "distinct", "minimal")[seed % 3], undirected=undirected)
    proved = symmetrize(graph, 3, rules)
    monkeypatch.setattr(module, "MOST_EXHAUSTED", 0)
    found = symmetrize(graph, 3, rules)
    assert proved.status == "optimal"
    assert found.bound <= found.cost == proved.cost
    assert (found.status == "optimal") == (found.bound == found.cost)


@pytest.mark.parametrize("seed", range(10))
def test_the_updated_cost_is_the_recomputed_one(seed):
    rng = np.random.default_rng(seed)
    graph = random_case(rng, 12)[0]
    rules = Rules("balanced", *rng.integers(1, 4, 2).tolist(), require_input=False)
    space = Space.of(Problem.of(graph, rules), 4, groups("n00 n05 n07"), groups("n01 n02"))
    load(space.task, space.state, space.nearest(rng.integers(3, size=12), rng))
    pool = np.zeros((4, 12), np.int64), np.full(4, np.inf), np.zeros(4, np.int64)
    anneal(space.task, space.state, 500, 5.0, 5.0, np.array([seed]), *pool)
    labels = space.state.labels
    assert space.state.sums[0] == lowest_costs(space.problem, labels[None], False)[0]
    assert pool[1].tolist() == lowest_costs(space.problem, pool[0], False).tolist()
    assert labels[0] == labels[5] == labels[7]
    assert np.flatnonzero(labels == labels[1]).tolist() == [1, 2]


@pytest.mark.parametrize(("seed", "colors"), [(0, 4), (1, 5), (2, 10)])
def test_a_few_edits_to_a_planted_lift_are_undone(seed, colors):
    rng, labels = np.random.default_rng(seed), np.arange(100) % colors
    adjacency = np.zeros((100, 100), bool)
    counts = rng.integers(1, 4, (colors, colors)) * (rng.random((colors, colors)) < 0.4)
    counts[np.arange(colors), np.arange(colors) - 1] += 1
    for target, color in np.ndindex(100, colors):
        options = np.flatnonzero((labels == color) & (np.arange(100) != target))
        adjacency[rng.choice(options, counts[labels[target], color], replace=False), target] = True
    planted = Partition(names(100), labels)
    assert fibers(Network(names(100), adjacency)) == planted
    for source in rng.choice(100, 5, replace=False):
        adjacency[source, (source + rng.integers(1, 100)) % 100] ^= True
    found = symmetrize(Network(names(100), adjacency), colors, effort=0.02)
    assert (found.cost, found.coloring) == (5, planted)


def test_the_reference_table_is_met(circuit):
    known = {2: 18, 3: 12, 4: 10, 5: 8, 6: 6, 7: 4, 8: 3, 10: 3, 12: 4}
    fixed = groups("AVA | AVD | AVE")
    for count, edits in known.items():
        found = symmetrize(
            circuit.collapsed, count + 3, Rules("distinct"), fixed=fixed, effort=0.05
        )
        assert found.cost <= edits
        assert set(fixed.groups()) <= set(found.coloring.groups())


def test_the_authors_forward_gap_case(mirror, wormsym):
    folder = mirror / "pseudo-balanced"
    groups_file = folder / "fw_gap_jn_balanced_fixed_nodes.txt"
    options = ["--undirected", "--mode", "add-only", "--together", groups_file]
    code, output, _ = wormsym("symmetrize", folder / "fw_gap_jn.txt", "--colors", 9, *options)
    answer = json.loads(output)
    assert (code, answer["removed"], len(set(answer["coloring"].values()))) == (0, [], 9)
    assert answer["bound"] <= answer["cost"] == len(answer["added"]) <= 6
    assert answer["coloring"]["VB08"] == answer["coloring"]["RIBL"]


def test_the_answer_depends_on_the_seed_and_not_on_the_order_of_names(circuit):
    graph = circuit.uncollapsed
    first = symmetrize(graph, 6, effort=0.01, slack=1)
    again = symmetrize(graph.subnetwork(graph.names[::-1]), 6, effort=0.01, slack=1)
    assert (first.added, first.removed, first.coloring) == (
        again.added,
        again.removed,
        again.coloring,
    )
    assert first.pair_shares().equals(again.pair_shares())


def test_a_start_is_never_made_worse(circuit):
    best = symmetrize(circuit.collapsed, 10, Rules("distinct"), effort=0.1)
    again = symmetrize(circuit.collapsed, 10, Rules("distinct"), start=best.coloring, effort=1e-7)
    assert (
        again.cost
        <= best.cost
        < symmetrize(circuit.collapsed, 10, Rules("distinct"), effort=1e-7).cost
    )


def test_near_best_colorings_are_all_counted_when_all_are_tried():
    # A ring of four is balanced under both pairings of neighbors, and under that of opposites.
    found = symmetrize(network("a-b b-c c-d d-a"), 2, Rules("balanced"), slack=0)
    assert (found.cost, len(found.near_best)) == (0, 3)
    assert found.pair_shares().share.tolist() == [1 / 3] * 6


def test_impossible_requests_are_named(wormsym, write):
    graph = network("a>b b>c c>a")
    with pytest.raises(InputError, match="4 colors cannot be given to 3 neurons"):
        symmetrize(graph, 4)
    assert symmetrize(graph, 3, together=groups("a b")).status == "infeasible"
    file, typo = write("n.tsv", "a\tb\nb\tc\nc\ta\n"), write("t.tsv", "a\t1\nx\t1\n")
    code, _, error = wormsym("symmetrize", file, "--colors", 2, "--together", typo)
    assert code == 1
    assert "not in the network: x" in error


def test_a_symmetric_wiring_beats_its_random_networks():
    edges = [(f"a{k}", f"b{(k + step) % 8}", 1) for k in range(8) for step in (0, 1)]
    edges += [(f"b{k}", f"c{(k + step) % 8}", 1) for k in range(8) for step in (0, 1, 3)]
    edges += [(f"c{k}", f"a{k}", 1) for k in range(8)]
    (row,) = edit_curve(
        Network.from_edges(edges), [3], Rules("distinct"), Effort(0.002)
    ).itertuples()
    assert (row.edits, row.status, row.p_value) == (0, "optimal", 1 / 20)


def test_synchrony_within_skips_unknown_pairs():
    values = np.array([[np.nan, 0.5, np.nan], [0.5, np.nan, 0.1], [np.nan, 0.1, np.nan]])
    assert synchrony_within(values, np.zeros(3)) == pytest.approx(0.3)


def test_the_stage_gives_a_frontier_and_no_p_for_it(smoke):
    frontier = table(smoke[0], "search/planted/frontier.tsv")
    assert set(frontier.partition) == {"frontier", "consensus", "position", "class"}
    assert not any(column.startswith("p_") for column in frontier)
    (consensus,) = frontier[frontier.partition == "consensus"].itertuples()
    line = frontier[(frontier.partition == "frontier") & (frontier.clusters == consensus.clusters)]
    assert (line[["edits", "synchrony"]].diff().dropna() > 0).all(axis=None)
    assert line.synchrony[line.edits <= consensus.edits].max() >= consensus.synchrony - 1e-9
    scores = table(smoke[0], "search/planted/held-out.tsv").groupby("partition").synchrony_held_out
    assert scores.mean()["consensus"] > scores.mean()["all pairs"]
