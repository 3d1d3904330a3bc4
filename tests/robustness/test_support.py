from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import groups, names, network, optimal_repairs, random_case
from scipy.stats import fisher_exact
from workflows import table

from wormsym._support.arrays import stream
from wormsym.core.circuit import Circuit
from wormsym.core.partition import Partition
from wormsym.dynamics.locomotion.sweeps import Protocol, WeakDrive
from wormsym.dynamics.neuron.model import Parameters
from wormsym.repair.planting import plant_fibers
from wormsym.repair.problem import CONSTRAINTS, Rules
from wormsym.repair.selection import Acceptance, BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import Candidate
from wormsym.robustness.closed_loop import close_loop, compare_with_clusters, separation
from wormsym.robustness.cluster_support import Reanalysis, cluster_support
from wormsym.robustness.controls import recovery
from wormsym.robustness.edit_support import edit_support
from wormsym.robustness.predictions import predict_ablations
from wormsym.robustness.wiring_check import check_edits
from wormsym.synchrony.analysis import ClusterSettings
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.synchrony.simulate import Imaging


def test_separation_tells_circuits_apart_where_the_los_ties():
    clusters, volts = Partition(names(12), np.arange(12) // 4), 20.0 * np.arange(12)
    near = separation(np.abs(volts[:, None] - volts), clusters, stream(1))
    volts = volts.reshape(4, 3).T.ravel()
    mixed = separation(np.abs(volts[:, None] - volts), clusters, stream(1))
    assert near["separation"] == pytest.approx(1 - (5 / 3) / (16 / 3))
    assert near["p_value"] < 0.01 < 0.5 < mixed["p_value"]


def test_resamples_leave_out_neurons_and_stand_beside_the_null(smoke):
    rates = table(smoke[0], "robustness/planted/qualifying.tsv").set_index("scheme")
    assert rates.runs.to_dict() == {"bootstrap": 3, "leave-one-out": 4, "without-neuron": 2}
    assert (rates.qualifies_under_null < 0.5).all()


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
