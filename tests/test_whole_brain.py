"""Cohorts with their own circuits, and the tests of wiring against anatomy."""

import json
from dataclasses import replace

import h5py
import numpy as np
import pandas as pd
import pytest
from helpers import groups, names, network, optimal_repairs, random_case
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform
from scipy.stats import binom
from workflows import environment, snakemake

from wormsym.arrays import stream
from wormsym.circuit import NeuronTable
from wormsym.errors import InputError
from wormsym.files import PIPELINE
from wormsym.network import Connectome, Network
from wormsym.notes import Notes
from wormsym.partition import Partition
from wormsym.progress import time_left
from wormsym.readers.networks import read_connectome
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import read_cohort, read_recordings
from wormsym.recording import Cohort, Recording
from wormsym.repair import branching
from wormsym.repair.counts import assign_counts, count_costs, lowest_costs
from wormsym.repair.planting import plant_fibers
from wormsym.repair.problem import CONSTRAINTS, Problem, Rules
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.robustness.anatomy import Anatomy, Surrogates, class_block_shuffles
from wormsym.robustness.baselines import Rivals, baselines, ward_cuts
from wormsym.robustness.calibration import Bench, calibrate
from wormsym.robustness.pairwise import PairDesign, behaviour_synchrony, pairwise_tests
from wormsym.robustness.predictors import pair_predictors
from wormsym.robustness.verdict import answer, verdict
from wormsym.symmetry.coloring import fibers
from wormsym.synchrony.behaviour import by_behaviour
from wormsym.synchrony.consensus import counts_for
from wormsym.synchrony.correlations import correlations, pearson
from wormsym.synchrony.metrics import cohort_metrics, cohort_synchrony
from wormsym.synchrony.quality import admit_cohort
from wormsym.synchrony.simulate import Imaging, simulate_cohort
from wormsym.workflow.settings import cohort_settings, resolve
from wormsym.workflow.study import Study


@pytest.fixture(scope="module")
def dag(mirror, varshney):
    options = ReadOptions(
        traces="gcamp/traces_array_F_F20",
        names=str(mirror / "dag-2023/NeuroPAL_labels_dict.jld2"),
        state="behavior/reversal_vec",
        velocity="behavior/velocity",
    )
    files = [(path, options, None) for path in sorted(mirror.glob("dag-2023/*.h5"))]
    read = read_cohort("dag", files, Notes(quiet=True))
    described = {"neurons": {"recorded_in": 4}}
    return read, *admit_cohort(read, varshney.chemical, described, 3, "auto", Notes(quiet=True))


def test_the_whole_brain_cohort_and_its_circuit(dag, varshney, neurons):
    read, cohort, circuit = dag
    assert [len(item.names) for item in read.recordings] == [98, 87, 99, 86, 106, 101, 105]
    assert len(set(read.names) & set(varshney.names)) == 126
    assert (len(circuit.free), circuit.uncollapsed.edge_count) == (90, 496)
    assert neurons.of(circuit.free).by_class().count == 42
    supplied = circuit.supplied_by(varshney.chemical, neurons).with_sources
    assert round(1 - circuit.uncollapsed.adjacency.sum() / supplied.adjacency.sum(), 2) == 0.41
    mean = cohort_synchrony(cohort, ["pearson"]).mean()
    for pair, value in {
        "AVAL AVAR": 0.957821,
        "AVAL RIBL": 0.292676,
        "AVEL RIML": 0.562652,
    }.items():
        assert mean.select(pair.split()).values[0, 0, 1] == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize(
    ("wiring", "plain", "straight", "spline"),
    [
        ("varshney", [0.1535, 0.1353, 0.1500, 0.1030, 0.1932, -0.0851], 0.0774, 0.075),
        ("cook", [0.1551, 0.1458, 0.1439, 0.1180, 0.1932, -0.0851], 0.0652, 0.065),
    ],
)
def test_the_whole_brain_correlations(dag, neurons, wiring, plain, straight, spline):
    _, cohort, circuit = dag
    connectome = read_connectome(PIPELINE / f"resources/{wiring}.tsv")
    anatomy = Anatomy.of(neurons.of(circuit.free))
    line, curve = (PairDesign(connectome, anatomy, pieces) for pieces in (1, 20))
    animals = cohort_synchrony(cohort, ["pearson"]).values[:, 0, *line.pairs]
    y = np.nanmean(animals, axis=0)
    order = ["input-similarity", "output-similarity", "gap", "synapse", "same-class", "distance"]
    assert [line.correlations(name, y)["r"] for name in order] == pytest.approx(plain, abs=6e-5)
    assert line.correlations(order[0], y)["r_partial"] == pytest.approx(straight, abs=6e-5)
    row = curve.test(order[:1], animals, 1999, stream(1))[order[0]]
    assert (row["pairs"], row["r_partial"]) == (4005, pytest.approx(spline, abs=6e-4))
    assert row["p_value"] < 0.006


def test_the_whole_brain_repairs_and_their_rivals(dag, neurons):
    _, cohort, circuit = dag
    mean = cohort_synchrony(cohort, ["pearson"]).mean().values[0]
    cuts = [Partition(circuit.free, own) for own in ward_cuts(1 - mean, [4, 8, 16, 32, 48])]
    rivals = Rivals(
        RepairSetup(circuit, require_input=False), ["uncollapsed"], "balanced", circuit.free
    )
    table = (
        baselines(rivals, cuts, mean, neurons, 1000, 1)
        .set_index(["clusters_from", "null"])
        .sort_index()
    )
    assert table.edits["activity", "plain"].tolist() == [364, 402, 410, 387, 292]
    assert table.edits["position", "plain"].tolist() == [383, 430, 408, 382, 340]
    for null, expected in {
        "plain": [0.004, 0.008, 0.038, 0.078, 0.022],
        "class-blocks": [0.006, 0.13, 0.67, 0.98, 0.87],
    }.items():
        p = np.array(expected)
        assert (abs(table.p_value["activity", null] - p) < 5 * np.sqrt(p * (1 - p) / 1000)).all()


def test_position_alone_is_repaired_as_cheaply_as_the_recorded_clusters(circuit, neurons):
    rivals = Rivals(RepairSetup(circuit), ["collapsed"], "distinct", circuit.free)
    recorded = groups(
        "DA01 DA05 DA06 | DA02 DA03 VA02 VA03 | DA04 VA09 VA10 | DA07 VA04 VA05 VA06 VA07 VA08 | "
        "DA08 DA09 VA11 VA12 | VA01"
    )
    table = baselines(rivals, [recorded], recorded.together() * 1.0, neurons, 4000, 1)
    table = table.set_index(["clusters_from", "null"])
    assert table.edits["position", "plain"] == table.edits["activity", "plain"] == 18
    assert table.p_value["position", "plain"] < 0.01
    p = [table.p_value["activity", f"regions-{k}"] for k in (1, 2, 3, 4)]
    assert p == pytest.approx([0.010, 0.015, 0.11, 0.27], rel=0.1, abs=0.01)
    assert table.status["activity", "class-blocks"].startswith("not run")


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


def test_ward_cuts_are_scipys():
    distance = pdist(stream(1).normal(size=(30, 3)))
    expected = hierarchy.cut_tree(hierarchy.linkage(distance, "ward"), [2, 7, 29]).T
    for ours, theirs in zip(ward_cuts(squareform(distance), [2, 7, 29]), expected, strict=True):
        assert Partition(names(30), ours) == Partition(names(30), theirs)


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


@pytest.mark.parametrize("missing", [0, 0.3])
def test_pearson_alone_equals_the_general_kernel(missing):
    rng = stream(1)
    traces = np.where(rng.random((12, 9)) < missing, np.nan, 1000 + rng.normal(size=(12, 9)))
    traces[:, 4] = 0.1
    assert pearson(traces, 6) == pytest.approx(correlations(traces, 6)[0], abs=1e-9, nan_ok=True)


def test_automatic_widths_and_counts_follow_the_data():
    traces = stream(1).normal(0, 0.1, (5000, 3))
    small, large = (Cohort("c", (Recording("w", names(3), traces * k),)) for k in (1, 100))
    first, second = (
        cohort_synchrony(own, cohort_metrics("auto", [], own)) for own in (small, large)
    )
    assert (first.metrics[0], second.metrics[0]) == ("los:0.01", "los:1")
    assert first.values == pytest.approx(second.values)
    assert counts_for("auto", 21) == list(range(2, 13))
    assert counts_for("auto", 90)[-5:] == [12, 16, 24, 32, 48]


def test_settings_are_laid_in_order():
    config = {
        "repair": {"penalties": [[2, 1]]},
        "cohorts": {2024: {"circuit": {"neurons": "recorded"}, "permutation": {"count": "7"}}},
    }
    found = cohort_settings(resolve(config), ["motor", "2024"])
    head, motor = found["2024"], found["motor"]
    assert (head["repair"]["constraint"], motor["repair"]["constraint"]) == ("balanced", "minimal")
    assert head["repair"]["penalties"] == motor["repair"]["penalties"] == [[2, 1]]
    assert (head["permutation"]["count"], motor["permutation"]["count"]) == (7, 1000)
    assert (head["circuit"]["fixed"], len(motor["circuit"]["fixed"])) == ([], 3)
    with pytest.raises(InputError, match=r"cohorts.moter is no cohort \(did you mean motor"):
        cohort_settings(resolve({"cohorts": {"moter": {}}}), ["motor"])
    assert cohort_settings(resolve({}), ["dag"], ["dag"])["dag"]["circuit"] == motor["circuit"]


@pytest.mark.parametrize("config", [{"planted": {"enabled": False}}, {"planted": False}])
def test_the_simulated_cohort_can_be_turned_off(config):
    assert Study(config).cohorts == ["avila", "dag"]


def test_a_target_for_one_cohort_builds_nothing_of_another(tmp_path, mirror):
    env = environment(WORMSYM_MIRROR=str(mirror))
    plan = snakemake(tmp_path, "-n", "--", "results/robustness/dag/verdict.tsv", env=env).stdout
    assert "cohort=dag" in plan
    assert not any(word in plan for word in ("avila", "planted"))


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("solver", ["auto", "cp-sat"])
def test_sources_keep_their_colors_and_need_no_input(seed, solver):
    """Brute force tries every wiring of three neurons' inputs from themselves and two sources."""
    rng = np.random.default_rng(seed)
    present = (rng.random((5, 5)) < 0.5) & ~np.eye(5, dtype=bool) & (np.arange(5) < 3)
    labels = np.array([0, rng.integers(2), 1, 2, 2 + seed % 2])
    graph, coloring = Network(names(5), present), Partition(names(5), labels)
    free = np.argwhere(~np.eye(5, dtype=bool) & (np.arange(5) < 3))
    every = np.zeros((4096, 5, 5), int)
    every[:, *free.T] = np.arange(4096)[:, None] >> np.arange(12) & 1
    inputs = every.transpose(0, 2, 1) @ np.eye(4, dtype=int)[labels]
    allowed = (inputs[:, 1] == inputs[:, 2 * labels[1]]).all(axis=1) & inputs[:, :3].any(
        axis=2
    ).all(axis=1)
    merged = np.column_stack(
        [inputs[:, :, :2].sum(axis=2).ravel(), inputs[:, :, 2:].reshape(-1, 2)]
    ).reshape(4096, 5, 3)
    for constraint, rows in zip(CONSTRAINTS, (None, inputs, merged), strict=True):
        apart = True if rows is None else (rows[:, 0] != rows[:, 2]).any(axis=1)
        rules = Rules(constraint, solver=solver, sources=frozenset(names(5)[3:]))
        assert (
            repair(graph, coloring, rules).cost
            == (every != present).sum(axis=(1, 2))[allowed & apart].min()
        )


@pytest.mark.parametrize("seed", range(20))
def test_the_sparse_balanced_cost_is_the_tables(seed):
    graph, coloring = random_case(np.random.default_rng(seed), 12)
    graph = Network(graph.names, graph.dense() * ~np.eye(12, dtype=bool))
    problem = Problem.of(graph, Rules("balanced", 1 + seed % 3, 2, require_input=False))
    labels = problem.labels(coloring)
    expected = assign_counts(count_costs(problem, labels), False, False).bound_units
    assert lowest_costs(problem, labels[None], False)[0] == expected


def test_an_unproved_minimal_repair_comes_with_its_bound(monkeypatch):
    monkeypatch.setattr(branching, "BUDGET", 0)
    unproved = 0
    for seed in range(60):
        graph, coloring = random_case(np.random.default_rng(seed), 4)
        result, best = (
            repair(graph, coloring, prove=False),
            optimal_repairs(graph, coloring, Rules())[0],
        )
        if best is not None:
            assert result.bound <= best <= result.cost
            unproved += result.status == "feasible"
    assert unproved


def test_a_minimal_repair_in_many_colors_returns_a_repair(varshney):
    graph = varshney.chemical.subnetwork(varshney.names[100:220])
    coloring = Partition(graph.names, np.minimum(np.arange(120), 70))
    result = repair(graph, coloring, prove=False)
    assert result.bound <= result.cost
    assert fibers(result.network) == coloring


def test_time_left_is_given_only_for_an_even_pace():
    assert time_left([9, 1, 1, 1, 1, 1, 1], 10) == 10
    assert time_left([1, 1, 1, 1, 1, 1, 30], 10) is None
    assert time_left([1, 1, 1], 10) is None


@pytest.fixture
def unnamed(tmp_path):
    with h5py.File(tmp_path / "w1-data.h5", "w") as file:
        file["traces"] = np.arange(120.0).reshape(20, 6)
    return tmp_path / "w1-data.h5"


LABELS = [
    (1, "AVAL", 5),
    (2, "RIML", 1),
    (3, "RMD?", 5),
    (4, "VA2", 3),
    (5, "VA02", 3),
    (6, "avar", 2),
]


@pytest.mark.parametrize("form", ["csv", "json"])
def test_labels_in_their_own_file_are_screened(unnamed, write, form):
    by_number = {k: {"label": name, "confidence": sure} for k, name, sure in LABELS}
    text = {
        "csv": "animal,index,label,confidence\nw10,1,RID,5\n"
        + "".join(f"w1,{k},{a},{b}\n" for k, a, b in LABELS),
        "json": json.dumps({"w10": {1: "RID"}, "w1": by_number}),
    }
    notes, options = Notes(), ReadOptions(names=str(write(f"labels.{form}", text[form])))
    (recording,) = read_recordings(unnamed, options, notes)
    assert (recording.names, recording.traces[0].tolist()) == (("AVAL", "AVAR"), [0, 5])
    assert [note.item.split()[0] for note in notes.entries if note.action == "dropped"] == [
        "RIML",
        "RMD?",
        "VA2",
        "VA02",
    ]
    assert "RIML" in read_recordings(unnamed, replace(options, min_confidence=1))[0].names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "index,label\n1,AVAL\n7,AVAR\n",
            "AVAR labels trace 7, but the traces of .* are numbered 1 to 6",
        ),
        ("index,label\n0,AVAL\n3,AVAR\n", "set `index_from`"),
        ("animal,index,label\na,1,AVAL\nb,1,AVAR\n", r"which of its animals \(a, b\)"),
        ("AVAL\nAVAR\n", "has 2 names, but traces is 20 x 6"),
    ],
)
def test_labels_that_do_not_fit_are_an_error(unnamed, write, text, message):
    with pytest.raises(InputError, match=message):
        read_recordings(unnamed, ReadOptions(names=str(write("labels.csv", text))))
