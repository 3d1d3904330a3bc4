import numpy as np
import pandas as pd
import pytest
from helpers import groups, network
from scipy.stats import binom

from wormsym._support.arrays import stream
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort, Recording
from wormsym.inference.anatomy import Anatomy, Surrogates, class_block_shuffles
from wormsym.inference.baselines import Rivals
from wormsym.inference.calibration import Bench, calibrate
from wormsym.inference.pairwise import PairDesign, pairwise_tests
from wormsym.inference.predictors import pair_predictors
from wormsym.inference.verdict import answer, verdict
from wormsym.repair.planting import plant_fibers
from wormsym.repair.setup import RepairSetup
from wormsym.synchrony.behaviour import behaviour_synchrony, by_behaviour
from wormsym.synchrony.correlations import pearson
from wormsym.synchrony.simulate import Imaging, simulate_cohort


def test_the_controlled_tests_hold_their_level_where_the_plain_shuffle_does_not(
    circuit, varshney, neurons
):
    own = neurons.of(circuit.free)
    rivals = Rivals(RepairSetup(circuit), ["collapsed"], "distinct", circuit.free)
    bench = Bench(PairDesign(varshney, Anatomy.of(own), 20), rivals, own, [3, 5, 7], 59)
    table = calibrate(bench, plant_fibers(circuit, 5), Imaging(5, 400, 0.1), 60, [0.02], [8], 6, 1)
    planted = table.activity == "planted fibers"
    positives, most = table[~planted].groupby("test").positives.sum(), binom.ppf(0.99, 120, 0.05)
    assert positives[["verdict", "pairs: controlled", "repair: surrogate"]].max() <= most
    assert positives["repair: plain"] > most
    assert (
        table[planted].set_index("test").rate[["pairs: controlled", "repair: surrogate"]] >= 0.5
    ).all()


def test_a_curve_removes_what_a_straight_line_leaves_of_distance(circuit, varshney, neurons):
    anatomy = Anatomy.of(neurons.of(circuit.free))
    line, curve = (PairDesign(varshney, anatomy, pieces) for pieces in (1, 20))
    y = anatomy.closeness(0.3)[line.pairs] + stream(1).normal(0, 0.02, 210)
    left = [own.controls("input-similarity") for own in (line, curve)]
    errors = [np.std(y - own @ np.linalg.lstsq(own, y)[0]) for own in left]
    assert errors[1] < 0.025 < 0.1 < errors[0]


def test_surrogates_keep_class_and_distance_and_lose_the_rest(varshney, neurons):
    anatomy = Anatomy.of(neurons.of(varshney.names[:80]))
    upper, rng = np.triu_indices(80, 1), stream(1)
    other = np.corrcoef(rng.normal(size=(80, 6)))
    parts = [anatomy.classes.together(), anatomy.closeness(1), other]
    surrogates = Surrogates(sum(parts) / 3, anatomy)

    def slopes(matrix):
        return np.linalg.lstsq(
            np.column_stack([np.ones(3160), *(own[upper] for own in parts)]), matrix[upper]
        )[0][1:]

    assert np.mean([slopes(surrogates.draw(rng)) for _ in range(30)], axis=0) == pytest.approx(
        [1 / 3, 1 / 3, 0], abs=0.06
    )


def test_class_blocks_keep_twins_together():
    classes = groups("aL aR | bL bR | c | d | e1 e2 e3")
    orders = class_block_shuffles(classes, 40, stream(1)).orders
    assert all(Partition(classes.names, classes.labels[order]) == classes for order in orders)
    assert len(np.unique(orders, axis=0)) == 4
    assert class_block_shuffles(groups("a | b c"), 5, stream(1)) is None


def test_deeper_input_similarity_sees_shared_grandparents():
    graph = network("root>p root>q p>a q>b")
    table = NeuronTable((), (), (), np.zeros(0), np.zeros(0)).of(["a", "b"])
    found = pair_predictors(Connectome.of_chemical(graph), Anatomy.of(table))
    assert [found[f"input-similarity{depth}"][0, 1] for depth in ("", "-2", "-3")] == [0, 1, 0]
    assert not {"same-class", "distance"} & set(found)


def test_without_anatomy_the_controls_are_dropped_and_the_verdict_says_so(
    circuit, varshney, neurons
):
    truth = plant_fibers(circuit, 5)
    cohort = simulate_cohort("c", truth.network, truth.fibers, Imaging(8, 900), stream(1))
    synchrony = behaviour_synchrony(cohort, circuit.free, [], {}, 3)
    no_repair = pd.DataFrame({"null": [], "p_selection_corrected": []})
    bare = pairwise_tests(synchrony, {"w": varshney}, neurons.of([]), 199, 20, 1)
    row = verdict(bare.tests, no_repair).iloc[0]
    assert (row.answer, row.p_value < 0.05) == ("cannot tell", True)
    assert "no soma positions" in row.statement
    assert set(bare.animals.animal) == {item.animal for item in cohort.recordings}


@pytest.mark.parametrize(
    ("low", "high", "p", "repair_p", "expected"),
    [
        (0.02, 0.2, 0.01, 1, "yes"),
        (-0.02, 0.2, 0.01, 1, "cannot tell"),
        (0.02, 0.2, 0.2, 1, "cannot tell"),
        (-0.1, 0.04, 0.6, 1, "no"),
        (-0.1, 0.04, 0.6, 0.01, "cannot tell"),
        (np.nan, np.nan, 0.001, 0.001, "cannot tell"),
    ],
)
def test_the_answer_follows_its_rule_and_never_the_raw_p(low, high, p, repair_p, expected):
    row = {"r_partial": 0.03, "r_low": low, "r_high": high, "p_controlled": p, "p_value": 0.001}
    assert answer(row, repair_p)[0] == expected


def test_holding_behaviour_still_removes_the_synchrony_that_it_causes():
    rng = stream(1)
    reverse = np.arange(600) // 50 % 2
    velocity = 1 - 2.0 * reverse
    traces = 3 * velocity[:, None] + rng.normal(size=(600, 2)) + 5
    cohort = Cohort("c", (Recording("w", ("a", "b"), traces, tuple(map(str, reverse)), velocity),))
    parts = by_behaviour(cohort, {"0": "forward", "1": "reverse"})
    found = {name: pearson(part.recordings[0].traces)[0, 1] for name, part in parts.items()}
    assert found.pop("all") > 0.85
    assert found == pytest.approx({"forward": 0, "reverse": 0, "velocity-regressed": 0}, abs=0.15)
