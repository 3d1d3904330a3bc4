import itertools
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from helpers import groups, names
from scipy import signal, stats
from wormsym.workflow.settings import steps

from wormsym._support import limits
from wormsym._support.arrays import stream
from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort, Recording
from wormsym.io.recordings.reading import read_recordings
from wormsym.repair.permutation import Shuffles, permutation_test
from wormsym.repair.planting import plant_fibers
from wormsym.repair.problem import Rules
from wormsym.repair.solve import repair
from wormsym.symmetry.coloring import fibers
from wormsym.synchrony.analysis import ClusterSettings, find_consensus
from wormsym.synchrony.cliques import clique_labels
from wormsym.synchrony.clusters import cluster, modularity_matrix
from wormsym.synchrony.consensus import build_consensus
from wormsym.synchrony.correlations import NAMES, correlations
from wormsym.synchrony.matrices import SynchronyMatrix
from wormsym.synchrony.measures import level_of_synchronicity, phase_locking_value
from wormsym.synchrony.metrics import cohort_synchrony, metric_names
from wormsym.synchrony.percolation import percolate, percolation_threshold
from wormsym.synchrony.preprocess import Preprocessing, preprocess
from wormsym.synchrony.quality import distinct_recordings, screen_cohort
from wormsym.synchrony.simulate import Imaging, simulate_calcium, simulate_cohort
from wormsym.synchrony.triggered import summarise_activity

METRICS = metric_names(steps({"start": 0.01, "stop": 0.2, "step": 0.005}), NAMES)


@pytest.fixture(scope="module")
def avila(mirror):
    notes = Notes()
    recordings = distinct_recordings(
        read_recordings(mirror / "avila-recordings/pedro_files.mat", animal="w"), notes
    )
    assert [(note.source, note.reason) for note in notes.entries] == [
        ("w-8", "a duplicate of w-6"),
        ("w-9", "a duplicate of w-5"),
    ]
    return cohort_synchrony(Cohort("avila", tuple(recordings)), METRICS).mean()


@pytest.fixture(scope="module")
def clusterings(avila):
    return cluster(percolate(avila), ["clique", "louvain"], 1000, seed=1)


@pytest.mark.parametrize(
    ("pair", "animals", "expected"),
    [
        ("DA02 VA02", 8, "0.489743 0.783717 0.787221 0.773441 0.601467 0.777322 0.048692"),
        ("DA08 DA09", 4, "0.593023 0.805525 0.685394 0.628024 0.481159 0.701748 0.009195"),
        ("VA01 VA12", 1, "0.287447 0.670883 0.773044 0.760374 0.530479 0.807904 0.032880"),
    ],
)
def test_mean_synchrony_matches_the_reference(avila, pair, animals, expected):
    mean = avila.select(pair.split())
    values = [mean.matrix(metric).values[0, 1] for metric in ("los:0.06", "los:0.16", *NAMES)]
    assert len(mean.metrics) == 44
    assert values == pytest.approx(list(map(float, expected.split())), abs=1e-6)
    assert (mean.counts[:, 0, 1] == animals).all()


@pytest.mark.parametrize(
    ("metric", "threshold", "edges", "modularity", "communities"),
    [
        ("los:0.06", 0.444441, 68, 0.253664, 3),
        ("los:0.16", 0.692132, 83, 0.195437, 3),
        ("pearson", 0.392001, 148, 0.043613, 2),
        ("covariance", 0.013662, 154, 0.028429, 2),
    ],
)
def test_percolation_and_louvain_match_the_reference(
    avila, clusterings, metric, threshold, edges, modularity, communities
):
    networks, k = percolate(avila), METRICS.index(metric)
    assert networks.thresholds[k] == pytest.approx(threshold, abs=1e-6)
    assert networks.edge_counts()[k] == edges
    assert clusterings.modularity[44 + k] == pytest.approx(modularity, abs=1e-6)
    assert clusterings.partitions()[f"louvain-{metric}"].count == communities


def test_the_88_partitions_give_the_reference_consensus_and_repair(clusterings, circuit):
    counts = clusterings.labels.max(axis=1) + 1
    assert (counts[:44].min(), counts[:44].max()) == (8, 17)
    assert np.bincount(counts[44:]).tolist() == [0, 0, 5, 39]
    (seven,) = build_consensus(clusterings.partitions().values(), [7]).cuts
    assert seven == groups(
        "DA07 VA04 VA05 VA06 VA07 VA08 | DA03 VA02 | DA02 VA03 | DA08 DA09 VA11 VA12 | "
        "VA01 | DA04 VA09 VA10 | DA01 DA05 DA06"
    )
    coloring, shuffles = (
        circuit.coloring(seven, "collapsed"),
        Shuffles.draw(seven.names, 8000, stream(1)),
    )
    assert repair(circuit.collapsed, coloring).edits == 18
    assert permutation_test(
        circuit.collapsed, coloring, Rules("distinct"), shuffles
    ).p_value == pytest.approx(0.015, abs=0.005)


def distance_correlation(x, y):
    """Székely's definition. The benchmark compares with dcor, which compiles for 40 s on import."""
    distances = (np.abs(v[:, None] - v) for v in (x, y))
    a, b = (d - d.mean(axis=0) - d.mean(axis=1)[:, None] + d.mean() for d in distances)
    return np.sqrt((a * b).mean() / np.sqrt((a * a).mean() * (b * b).mean()))


@pytest.mark.parametrize("seed", range(6))
def test_metrics_match_scipy_and_the_definitions_with_ties_and_missing_frames(seed):
    rng = np.random.default_rng(seed)
    traces = (rng.standard_normal((80, 3)) + rng.standard_normal((80, 1)) + 100 * seed).round(
        seed % 3 * 3
    )
    traces[rng.random(traces.shape) < 0.2 * (seed % 2)] = np.nan
    found, los = correlations(traces), level_of_synchronicity(traces, [0.01, 0.7])
    for i, j in itertools.product(range(3), repeat=2):
        x, y = traces[~np.isnan(traces[:, [i, j]]).any(axis=1)][:, [i, j]].T
        expected = [
            test(x, y).statistic for test in (stats.pearsonr, stats.spearmanr, stats.kendalltau)
        ]
        expected += [distance_correlation(x, y), np.cov(x, y)[0, 1]]
        assert found[:, i, j] == pytest.approx(expected, abs=1e-9)
        assert los[:, i, j] == pytest.approx(
            [np.exp(-((x - y) ** 2) / (2 * s**2)).mean() for s in (0.01, 0.7)]
        )


def test_memory_grows_linearly_with_the_frames():
    def peak(frames):
        cohort = Cohort("c", (Recording("a", names(3), stream(1).random((frames, 3))),))
        tracemalloc.start()
        cohort_synchrony(cohort, METRICS)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(10)
    assert peak(80_000) < 5 * peak(20_000)


def test_a_pair_never_seen_together_is_missing():
    rng = stream(1)
    animals = (
        Recording("1", ("a", "b"), rng.random((20, 2))),
        Recording("2", ("b", "c"), rng.random((20, 2))),
    )
    mean = cohort_synchrony(Cohort("c", animals), ["pearson", "los:0.1"]).mean()
    assert np.isnan(mean.values[:, 0, 2]).all()
    assert mean.counts[0].tolist() == [[1, 1, 0], [1, 2, 1], [0, 1, 1]]


def test_a_pair_below_the_minimum_overlap_is_missing():
    traces = stream(1).random((20, 2))
    traces[:12, 0] = traces[16:, 1] = np.nan
    cohort = Cohort("c", (Recording("1", ("a", "b"), traces),))
    assert np.isfinite(cohort_synchrony(cohort, METRICS, min_overlap=4).values).all()
    assert np.isnan(cohort_synchrony(cohort, METRICS, min_overlap=5).values[0, :, 0, 1]).all()


def test_phase_locking_matches_scipys_hilbert_phases():
    traces = stream(1).standard_normal((200, 2)).cumsum(axis=0)
    phase = np.angle(signal.hilbert(traces - traces.mean(axis=0), axis=0))
    assert phase_locking_value(traces)[0, 1] == pytest.approx(
        abs(np.exp(1j * np.diff(phase)).mean())
    )


def test_the_threshold_is_the_last_that_connects_even_at_zero():
    values = np.array([[1, 0.9, -0.2], [0.9, 1, 0.0], [-0.2, 0.0, 1]])
    assert percolation_threshold(SynchronyMatrix("m", names(3), values)) == 0
    values[2, :2] = values[:2, 2] = np.nan
    with pytest.raises(InputError, match="links n02"):
        percolation_threshold(SynchronyMatrix("m", names(3), values))


def functional_network(rng, n):
    points = rng.integers(3, size=(n, 1)) * rng.random() + rng.random((n, 2)) * rng.random()
    values = 1 - np.linalg.norm(points[:, None] - points, axis=2) + 0.1 * rng.random((n, n))
    values = (values + values.T) / 2
    floor = percolation_threshold(SynchronyMatrix("m", names(n), values)) - rng.choice([0, 0.2])
    return np.where((values >= floor) & ~np.eye(n, dtype=bool), values, np.nan)


@pytest.mark.parametrize("seed", range(60))
def test_clique_synchronization_matches_a_search_of_all_subsets(seed):
    weights, found = functional_network(np.random.default_rng(seed), 9), []
    for size in range(2, 10):
        for members in map(list, itertools.combinations(range(9), size)):
            mean = weights[np.ix_(members, members)][np.triu_indices(size, 1)].mean()
            leaving = np.delete(weights[members], members, axis=1)
            if mean >= np.nan_to_num(leaving, nan=-np.inf).max(initial=-np.inf):
                found.append((size, mean, members))
    labels, taken = np.arange(9), set()
    for _, _, members in sorted(found, reverse=True):
        if not taken & set(members):
            labels[members] = members[0]
            taken |= set(members)
    assert Partition(names(9), clique_labels(weights)) == Partition(names(9), labels)


def test_the_clique_search_stops_at_its_limit(monkeypatch):
    monkeypatch.setattr(limits, "CLIQUE_STEPS", 5)
    with pytest.raises(InputError, match=r"clustering\.methods"):
        clique_labels(functional_network(stream(1), 20))


def test_the_modularity_matrix_matches_networkx():
    weights = np.nan_to_num(functional_network(stream(2), 9)).clip(min=0)
    expected = nx.community.modularity(nx.from_numpy_array(weights), [range(4), range(4, 9)])
    labels = np.arange(9) < 4
    assert modularity_matrix(weights)[labels[:, None] == labels].sum() == pytest.approx(expected)


def test_the_consensus_leaves_out_a_cut_through_tied_branches():
    consensus = build_consensus([groups("a b c | d e"), groups("a b c | d | e")], [2, 3, 4])
    assert consensus.matrix[3].tolist() == [0, 0, 0, 1, 0.5]
    assert consensus.cuts == (groups("a b c | d e"), groups("a b c | d | e"))


def test_each_preprocessing_step_does_its_one_job():
    time = np.arange(200.0)
    calm = np.sin(time / 10)
    spiked = calm + 5 * (time == 50)
    recording = Recording(
        "a", names(3), np.column_stack([1 + time, spiked, (-1) ** time]), ("1",) * 10 + ("2",) * 190
    )
    assert np.array_equal(preprocess(recording, Preprocessing()).traces, recording.traces)
    assert preprocess(recording, Preprocessing(detrend=True)).traces[:, 0] == pytest.approx(100.5)
    assert preprocess(recording, Preprocessing(despike_sd=5)).traces[:, 1] == pytest.approx(
        calm, abs=0.11
    )
    assert preprocess(recording, Preprocessing(smooth_frames=3)).traces[20:-20, 2] == pytest.approx(
        0, abs=1e-3
    )
    assert (
        np.isnan(preprocess(recording, Preprocessing(drop_states=(1,))).traces).all(axis=1).tolist()
        == (time < 10).tolist()
    )


def test_triggered_averages_align_on_the_reference_and_need_it():
    square = (np.arange(400) // 50 % 2).astype(float)
    cohort = Cohort("c", (Recording("a", ("ref", "x"), np.column_stack([square, 3 * square])),))
    mean = summarise_activity(cohort, "ref", 2).triggered.mean[:, :, 1]
    assert mean.tolist() == [[0, 0, 3, 3, 3], [3, 3, 0, 0, 0]]
    assert summarise_activity(cohort, "AVAL", 2).triggered is None


def test_screening_reports_everything_that_it_drops(circuit, varshney):
    traces = 100 * stream(1).random((30, 7))
    traces[:, 3], traces[:, 4], traces[:5, 0] = 1, np.nan, np.nan
    recording = Recording("w", ("DA01", "DA02", "DA03", "DA04", "DA05", "VAO6", "RIML"), traces)
    notes = Notes()
    kept = screen_cohort(Cohort("c", (recording,)), circuit, varshney.names, 3, [0.01, 0.2], notes)
    reasons = {note.item: note.reason for note in reversed(notes.entries)}
    assert kept.names == ("DA01", "DA02", "DA03")
    assert reasons["DA01"] == "5 frames are missing"
    assert reasons["DA04"] == "the trace is constant"
    assert reasons["DA05"] == "the trace is empty"
    assert reasons["VAO6"] == "not in the wiring (did you mean VA06?)"
    assert reasons["RIML"] == "not in the circuit"
    assert "never recorded" in reasons["VA12"]
    assert "far from the scale" in reasons["LoS"]


def test_the_pipeline_recovers_planted_fibers(circuit):
    truth = plant_fibers(circuit, 5)
    assert fibers(truth.network) == truth.fibers
    clean = simulate_calcium(truth.network, truth.fibers, 100, stream(1))
    assert np.array_equal(
        np.abs(clean[:, :, None] - clean[:, None]).max(axis=0) < 1e-12, truth.fibers.together()
    )
    cohort = simulate_cohort(
        "p", truth.network, truth.fibers, Imaging(6, 900, noise=0.02), stream(1)
    )
    mean = cohort_synchrony(cohort, METRICS).mean().paired(circuit.free)
    assert cohort.simulated
    assert find_consensus(mean, ClusterSettings(cluster_counts=[5]), 1).cuts == (truth.clusters,)


def test_ava_rises_at_the_recorded_reversals(mirror):
    files = sorted((mirror / "sample-recordings").glob("*.csv"))
    cohort = Cohort("two", tuple(own for file in files for own in read_recordings(file)))
    averages = summarise_activity(cohort, "AVAL", 30, ["2", "3"]).triggered
    onset, offset = averages.mean[:, [30, -1], averages.names.index("AVAL")]
    assert onset[1] > 3 * onset[0]
    assert offset[1] < offset[0] / 2
    with pytest.raises(InputError, match="none of the states"):
        summarise_activity(cohort, "AVAL", 30, ["back"])
