import numpy as np
import pytest
from helpers import names, simulated_networks
from oracles import dcor
from scipy import stats
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from wormsym._support import limits
from wormsym._support.arrays import Stack, stream
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort, Recording
from wormsym.inference.baselines import ward_cuts
from wormsym.io import store
from wormsym.synchrony import complete
from wormsym.synchrony.clusters import cluster
from wormsym.synchrony.consensus import counts_for
from wormsym.synchrony.correlations import NAMES, correlations, pearson
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.synchrony.measures import level_of_synchronicity
from wormsym.synchrony.metrics import (
    PAPER_WIDTHS,
    cohort_metrics,
    cohort_synchrony,
    streamed_synchrony,
)


@pytest.mark.parametrize("scale", [1e-4, 0.1, 3, 1e6])
def test_many_widths_equal_their_exponentials(scale):
    traces = scale * np.random.default_rng(0).standard_normal((300, 6))
    traces[::7, 1], traces[:, 2] = np.nan, traces[:, 3]
    squares = (traces[:, :, None] - traces[:, None]) ** 2
    plain = [np.nanmean(np.exp(-squares / (2 * width**2)), axis=0) for width in PAPER_WIDTHS]
    found = level_of_synchronicity(traces, PAPER_WIDTHS)
    assert np.abs(found - plain).max() < 1e-9
    assert np.allclose(found, plain, rtol=1e-3, atol=1e-280)


@pytest.mark.parametrize("digits", [0, 1, 2, 12])
@pytest.mark.parametrize("frames", [3, 64, 257])
def test_complete_tied_and_gappy_traces_equal_scipy_and_dcor(digits, frames):
    traces = np.random.default_rng(frames).standard_normal((frames + 1, 4)).cumsum(axis=0)
    traces = (3 * traces).round(digits)
    traces[0, 3] = np.nan
    found = correlations(traces)
    for matrix in (*found, pearson(traces), pearson(traces[1:])):
        assert np.array_equal(matrix, matrix.T)
    for i, j in zip(*np.triu_indices(4), strict=True):
        x, y = traces[int(j == 3) :, [i, j]].T
        ranked = [own(x, y)[0] for own in (stats.pearsonr, stats.spearmanr, stats.kendalltau)]
        plain = [*ranked, dcor.distance_correlation(x, y, method="naive"), np.cov(x, y)[0, 1]]
        assert found[:, j, i] == pytest.approx(plain, abs=1e-9)
    for k, name in enumerate(NAMES):
        assert correlations(traces, names=[name])[0] == pytest.approx(found[k], abs=1e-12)


@pytest.mark.parametrize("frames", [16, 256, 4096, 4097, 8191])
def test_every_depth_of_the_tree_equals_scipy_and_the_way_for_gaps(frames, monkeypatch):
    traces = np.random.default_rng(frames).standard_normal((frames, 2)).cumsum(axis=0)
    found = correlations(traces)
    assert found[2, 0, 1] == pytest.approx(stats.kendalltau(*traces.T)[0], abs=1e-12)
    monkeypatch.setattr(complete, "MOST_FRAMES", 0)
    assert found == pytest.approx(correlations(traces), abs=1e-9)


def test_past_the_clique_limit_louvain_serves_alone_with_a_note(monkeypatch):
    monkeypatch.setattr(limits, "CLIQUE_STEPS", 1)
    found = cluster(simulated_networks()[1], ["clique", "louvain"], 5, 1)
    assert set(found.methods) == {"louvain"}
    assert "Louvain's alone" in found.note


def test_a_streamed_cohort_is_saved_and_averaged_as_a_whole_one(tmp_path, monkeypatch):
    rng, metrics = np.random.default_rng(0), ["los:0.5", "kendall"]
    animals = (
        Recording(own, tuple(own), rng.normal(size=(40, 3))) for own in ("abc", "dcb", "bda")
    )
    cohort = Cohort("simulated", tuple(animals))
    whole = cohort_synchrony(cohort, metrics)
    assert np.isnan(whole.values[1, :, 0]).all()
    assert whole.values[1, 1, 3, 1] == pytest.approx(
        stats.kendalltau(*cohort.recordings[1].traces.T[::2])[0]
    )
    store.save(tmp_path / "a.h5", streamed_synchrony(cohort, metrics))
    monkeypatch.setattr(store, "MOST_HELD_VALUES", 10)
    read, streamed = (
        store.load(tmp_path / "a.h5", AnimalSynchrony, stacks=own) for own in (False, True)
    )
    assert np.array_equal(read.values, whole.values, equal_nan=True)
    assert isinstance(streamed.values, Stack)
    assert streamed.mean([2, 0, 2, 1]).values == pytest.approx(
        np.nanmean(whole.values[[2, 0, 2, 1]], axis=0)
    )


def test_ward_cuts_are_scipys():
    distance = pdist(stream(1).normal(size=(30, 3)))
    expected = hierarchy.cut_tree(hierarchy.linkage(distance, "ward"), [2, 7, 29]).T
    for ours, theirs in zip(ward_cuts(squareform(distance), [2, 7, 29]), expected, strict=True):
        assert Partition(names(30), ours) == Partition(names(30), theirs)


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
