from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import groups, network, optimal_repairs, random_case
from scipy.stats import binom, fisher_exact

from wormsym.arrays import stream
from wormsym.circuit import Circuit
from wormsym.dynamics.locomotion.sweeps import Protocol, WeakDrive
from wormsym.dynamics.neuron.model import Parameters
from wormsym.partition import Partition
from wormsym.repair.permutation import PermutationTest, Shuffles
from wormsym.repair.planting import plant_fibers
from wormsym.repair.problem import CONSTRAINTS, Rules
from wormsym.repair.selection import Acceptance, BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import Candidate, assess_candidates
from wormsym.robustness.closed_loop import close_loop, compare_with_clusters
from wormsym.robustness.cluster_support import Reanalysis, cluster_support
from wormsym.robustness.controls import false_positive_rates, null_trials, recovery
from wormsym.robustness.edit_support import edit_support
from wormsym.robustness.predictions import predict_ablations
from wormsym.robustness.significance import (
    anatomical_strata,
    corrected_significance,
    min_p_corrected,
)
from wormsym.robustness.wiring_check import check_edits
from wormsym.synchrony.analysis import ClusterSettings
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.synchrony.simulate import Imaging


def test_min_p_by_hand():
    # Ranks are (1, 2, 3, 4) and (3, 4, 1, 2), so the smallest in each shuffle are (1, 2, 1, 2).
    first, second = PermutationTest(1, np.array([2, 3, 4])), PermutationTest(7, np.array([8, 5, 6]))
    assert min_p_corrected([first, second]).tolist() == [0.5, 1.0]
    assert min_p_corrected([first, first]).tolist() == [first.p_value] * 2


def test_strata_are_class_by_region_and_shuffles_stay_inside(neurons, circuit):
    strata = anatomical_strata(neurons.of(circuit.free), 2)
    assert strata == groups(
        "DA01 DA02 DA03 DA04 DA05 | DA06 DA07 DA08 DA09 | VA01 VA02 VA03 VA04 VA05 VA06 | VA07 VA08 VA09 VA10 VA11 VA12"
    )
    orders = Shuffles.draw(circuit.free, 50, stream(1), strata).orders
    assert (strata.labels[orders] == strata.labels).all()
    assert len(np.unique(orders, axis=0)) == 50


def test_clusters_that_are_the_strata_earn_nothing_under_the_stratified_null(circuit, neurons):
    setup, strata = RepairSetup(circuit), anatomical_strata(neurons.of(circuit.free), 2)
    cuts = [Candidate("consensus-4", "collapsed", strata, 1, 1)]
    tested = assess_candidates(setup, cuts, "distinct", Shuffles.draw(circuit.free, 200, stream(1)))
    row = corrected_significance(setup, tested, neurons, 2, seed=1).iloc[0]
    assert row.p_value == row.p_selection_corrected < 0.5
    assert row.p_stratified == 1


def test_the_corrected_test_holds_its_level_and_the_smallest_raw_p_does_not(circuit):
    nested = [Partition(circuit.free, np.arange(21) * count // 21) for count in (2, 3, 5, 7, 10)]
    trials = null_trials(RepairSetup(circuit), [nested], ["collapsed"], "distinct", 200, 99, seed=1)
    rates, most = (
        false_positive_rates(trials).set_index("test").rate,
        binom.ppf(0.95, 200, 0.05) / 200,
    )
    assert 0 < rates.selection_corrected <= most < rates.smallest_raw


def test_recovery_falls_with_noise(circuit):
    settings = ClusterSettings(louvain_runs=20)
    metrics = ["los:0.03", "los:0.06", "los:0.12", "pearson"]
    table, _ = recovery(
        plant_fibers(circuit, 4),
        Imaging(frames=600, missing=0),
        metrics,
        settings,
        [0.01, 3],
        [4],
        1,
        1,
    )
    assert table.adjusted_rand_index[0] == 1
    assert table.adjusted_rand_index[1] < 0.3


def test_cluster_support_finds_the_pair_that_rests_on_one_animal():
    circuit = Circuit.cut(network("h>a h>b h>c a>x b>y c>z x>h"), list("abcxyz"), {"H": ["h"]})
    main, moved = groups("a b c | x y z"), groups("a b | c x y z")
    values = np.array([0.1 + 0.8 * own.together() for own in (main, moved, moved)])
    values[0, 2, :2] = values[0, :2, 2] = 9
    values[1:, 0, 5] = values[1:, 5, 0] = np.nan
    animals = AnimalSynchrony(("1", "2", "3"), ("m",), main.names, values[:, None])
    chosen, settings = (
        Candidate("consensus-2", "collapsed", main, 1, 1),
        ClusterSettings(["louvain"], 20, [2]),
    )
    reanalysis = Reanalysis(
        RepairSetup(circuit), chosen, settings, Acceptance(), "distinct", 50, 19, 1
    )
    support = cluster_support(
        reanalysis, animals, {"other": animals.mean([1, 0]), "without": animals.mean([1])}, 60, 3
    )
    pairs = support.pairs.set_index(["first", "second"])
    assert pairs.leave_one_out["x", "y"] == pairs.bootstrap["x", "y"] == 1
    assert pairs.leave_one_out["a", "c"] == pytest.approx(2 / 3)
    assert pairs.bootstrap["a", "c"] == pytest.approx(1 - (2 / 3) ** 3, abs=0.15)
    assert pairs.index[pairs.few_animals].tolist() == [("a", "z")]
    assert support.wins.wins.tolist() == [1, 1]
    agreement = support.runs.set_index("run").adjusted_rand_index
    assert agreement["as configured"] == agreement["louvain alone"] == 1 > agreement["without"]


@pytest.mark.parametrize("seed", range(40))
def test_edit_support_matches_brute_force(seed):
    graph, coloring = random_case(np.random.default_rng(seed), 4)
    for constraint in CONSTRAINTS:
        rules = Rules(
            constraint,
            1,
            1 + seed % 2,
            frozenset({("n00", "n01")}),
            frozenset({("n02", "n03")}),
            require_input=seed % 3 > 0,
        )
        if optima := optimal_repairs(graph, coloring, rules)[1]:
            share = (np.array(optima) != (graph.dense() > 0)).mean(axis=0)
            table = edit_support(graph, coloring, rules)
            own = share[graph.index(table.source), graph.index(table.target)]
            assert (
                table.changed_in.tolist()
                == np.select([own == 1, own > 0], ["all", "some"], "none").tolist()
            )


def test_the_wiring_check_is_fishers_test_and_allows_for_busy_sources():
    circuit = Circuit.cut(network("a>b c>d d>e"), list("abcde"), {})
    rows = [
        ("a", "c", True),
        ("a", "d", True),
        ("a", "e", False),
        ("b", "c", False),
        ("b", "d", False),
        ("b", "e", False),
    ]
    support = pd.DataFrame(rows, columns=["source", "target", "in_reported_repair"]).assign(
        edit="added", changed_in="some"
    )
    table = check_edits(support, circuit, "uncollapsed", network("a>c a>d a>e b>a"))
    row = table.iloc[0]
    assert (row.edits, row.agree, row.expected) == (2, 2, pytest.approx(1))
    assert row.p_value == pytest.approx(fisher_exact([[2, 0], [1, 3]], "greater").pvalue)
    assert row.p_by_source == pytest.approx(1)
    assert table.status[1:].str.startswith("not run").all()
    assert "same" in check_edits(support, circuit, "uncollapsed", circuit.uncollapsed).status[0]
    assert (
        check_edits(support, circuit, "collapsed", network("p>q"))
        .status.str.startswith("not run")
        .all()
    )


def test_only_the_repaired_circuit_synchronises_the_clusters():
    circuit, clusters = (
        Circuit.cut(network("h>a h>b a>c h>d c>h"), list("abcd"), {"H": ["h"]}),
        groups("a b | c d"),
    )
    coloring = circuit.coloring(clusters, "uncollapsed")
    result = repair(circuit.uncollapsed, coloring, replace(Rules(), add_cost=0.5))
    best = BestRepair(
        Candidate("c", "uncollapsed", clusters, 1, 1),
        True,
        "",
        circuit.uncollapsed,
        result,
        coloring,
        result.network,
    )
    raw, repaired = close_loop(
        circuit, best, Parameters(), Protocol(2), WeakDrive(), 1
    ).table.itertuples()
    assert (repaired.los_within, repaired.auc, repaired.adjusted_rand_index) == (1, 1, 1)
    assert raw.adjusted_rand_index < 0.5


def test_the_auc_counts_ties_as_half():
    los = np.array([[1, 0.5, 0.5], [0.5, 1, 0.1], [0.5, 0.1, 1]])
    assert compare_with_clusters(los, groups("a b | c"))["auc"] == 0.75


def test_predictions_name_the_fibers_that_split_and_merge():
    table = predict_ablations(network("h>h h>a g>a h>b h>c g>c")).set_index("ablated")
    assert len(table) == 5 + 10
    assert (table.merges["g"], table.splits["g"]) == ("a c | b h", "")
    assert table.variation["a"] == 0
    assert table.variation.is_monotonic_decreasing
    assert predict_ablations(network("a>x b>y")).set_index("ablated").splits["a"] == "x | y"
