"""The quick ways give what the plain ones give, on any number of threads."""

import sys

import dcor
import numpy as np
import pytest
from helpers import names
from scipy import stats
from scipy.optimize import linear_sum_assignment
from workflows import shell

from wormsym import compiled, limits, store, threads
from wormsym.arrays import Stack
from wormsym.dynamics.neuron import integrate
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive
from wormsym.errors import InputError
from wormsym.flow.diffusion import Diffusion, autocovariances
from wormsym.louvain import louvain
from wormsym.network import Connectome, Network
from wormsym.notes import Notes
from wormsym.readers import trace_tables
from wormsym.readers.recordings import read_recordings
from wormsym.recording import Cohort, Recording
from wormsym.repair.counts import assign
from wormsym.synchrony import complete
from wormsym.synchrony.clusters import cluster
from wormsym.synchrony.correlations import NAMES, correlations, pearson
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.synchrony.measures import level_of_synchronicity
from wormsym.synchrony.metrics import (
    PAPER_WIDTHS,
    cohort_synchrony,
    metric_names,
    streamed_synchrony,
)
from wormsym.synchrony.percolation import percolate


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


def networks():
    traces = 0.02 * np.random.default_rng(0).standard_normal((100, 50)).cumsum(axis=0)
    traces[:9, ::5] = np.nan
    cohort = Cohort("simulated", (Recording("w", names(50), traces),))
    found = cohort_synchrony(cohort, metric_names(PAPER_WIDTHS[::10], NAMES))
    return found.values, percolate(found.mean())


def test_threads_change_no_bit():
    def run(count):
        with threads.using(count):
            values, functional = networks()
            return values.tobytes(), cluster(
                functional, ["clique", "louvain"], 5, 1
            ).labels.tobytes()

    assert run(1) == run(3)


def test_past_the_clique_limit_louvain_serves_alone_with_a_note(monkeypatch):
    monkeypatch.setattr(limits, "CLIQUE_STEPS", 1)
    found = cluster(networks()[1], ["clique", "louvain"], 5, 1)
    assert set(found.methods) == {"louvain"}
    assert "Louvain's alone" in found.note


def test_the_compiled_assignment_is_scipys_ties_included():
    rng = np.random.default_rng(0)
    for rows in rng.integers(1, 9, 200):
        matrix = rng.integers(3, size=(rows, rows + rng.integers(6))).astype(float)
        assert assign(matrix).tolist() == linear_sum_assignment(matrix)[1].tolist()


@pytest.mark.parametrize(
    "header",
    [
        "AVAL,va2,DA1",
        "time,AVAL,AVAR",
        "a,b,c",
        "AVAL,AVAR,state",
        "AVAL,AVAL,b",
        "neuron,time,value",
        "source,target,weight",
    ],
)
@pytest.mark.parametrize(
    "fault",
    [
        "",
        "1, 2,3\n",
        "1,nan,3\n",
        "1,0x10,3\n",
        "1,1_0,3\n",
        '1,"2",3\n',
        "1,2\t,3\n",
        "1,2,é\n",
        "1,1d2,3\n",
        "1,2\n",
        "\n",
        "1,,2\n",
        "1,2,1e999\n",
        "1,2,-\n",
        "+9,.5,5.\r\n",
        "9,2,3",
    ],
)
def test_a_clean_table_reads_as_the_full_reader_reads_it(header, fault, write, monkeypatch):
    rows = "".join(f"{k / 10},{(k * 7) % 5 / 3!r},-{k % 3}e-2\n" for k in range(12))
    file = write("w.csv", f"{header}\n{rows}{fault}")

    def outcome():
        notes = Notes(quiet=True)
        try:
            found = read_recordings(file, notes=notes)
        except InputError as error:
            return str(error)
        return [(own.names, own.traces.tobytes(), own.states) for own in found], sorted(
            map(str, notes.entries)
        )

    quick = outcome()
    monkeypatch.setattr(trace_tables, "read_plain_numbers", lambda path: None)
    assert quick == outcome()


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


def test_small_commands_need_no_numba_and_print_what_compiled_code_does(write, wormsym):
    rng, calls = np.random.default_rng(0), []
    for k, level in enumerate(["balanced", "distinct", "minimal"] * 3):
        edges = "".join(f"n{a} n{b}\n" for a, b in np.argwhere(rng.random((12, 12)) < 0.3))
        colors = "".join(f"n{i} c{i % (k + 2)}\n" for i in range(12))
        files = [str(write(f"{k}.txt", edges)), str(write(f"{k}-colors.txt", colors))]
        calls += [["fibers", files[0]], ["repair", *files, "--constraint", level]]
    script = (
        "import logging, sys; logging.disable(); from wormsym.cli import main\n"
        f"for call in {calls}: main(call)\nassert 'numba' not in sys.modules"
    )
    plain = shell([sys.executable, "-c", script]).stdout
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("wormsym.commands.fibers.FEW_EDGES", 0)
        patch.setattr("wormsym.commands.repair.FEW_NEURONS", 0)
        assert plain == "".join(wormsym(*call)[1] for call in calls)


@pytest.mark.parametrize("synapse", ["type-I", "type-II"])
@pytest.mark.parametrize(("count", "chemical"), [(1, 1), (7, 0), (7, 0.4), (32, 0.2)])
def test_rk4_in_vectors_equals_rk4_by_edges(synapse, count, chemical, monkeypatch):
    rng = np.random.default_rng(count)
    gap = np.triu(rng.random((count, count)) < 0.2, 1)
    layers = rng.random((count, count)) < chemical, gap | gap.T
    wiring = Connectome(*(Network(names(count), layer) for layer in layers))
    model = Model(wiring, synapse=synapse, inhibitory=names(count)[1::3])
    start = model.state(rng.normal(-35, 3, count))
    drives = [Drive(names(count)[:1], 0.2, 0.5, 3, walk_pa=rng.normal(size=50))]
    quick = integrate.simulate(model, start, 0.05, drives, keep_from_s=0.01)
    monkeypatch.setattr(integrate, "WIDTH", 0)
    plain = integrate.simulate(model, start, 0.05, drives, keep_from_s=0.01)
    assert quick.voltage_mv == pytest.approx(plain.voltage_mv, abs=1e-9)
    assert quick.final == pytest.approx(plain.final, abs=1e-9)


def test_single_precision_keeps_its_digits_even_where_the_flow_is_faint(varshney):
    diffusion, times = Diffusion.on(varshney.combined()), [0.5, 3, 6, 24, 60, 600]
    pairs = (autocovariances(diffusion, times, own) for own in (np.float32, np.float64))
    for single, double in zip(*pairs, strict=True):
        assert np.abs(single - double).max() < 1e-4 * np.abs(double).max()


def test_louvain_ends_where_no_node_gains_from_any_start():
    rng = np.random.default_rng(0)
    for n in rng.integers(2, 60, 100):
        matrix = rng.normal(size=(n, n))
        matrix += matrix.T
        starts = np.vstack([rng.integers(min(n, 4), size=(2, n)), rng.permutation(n)])
        found = louvain(matrix, int(n % 3), rng, starts)
        members = found.labels[:, None] == np.arange(n + 1)
        sums = (matrix - np.diag(matrix.diagonal())) @ members
        assert (sums.max(axis=1) <= sums[members] + 1e-9).all()
        assert found.quality == pytest.approx(sums[members].sum() + matrix.trace())


def test_changed_vectors_get_a_new_cache(write, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    folders = []
    for text in ("WIDTH = 32", "WIDTH = 64", "WIDTH = 32"):
        monkeypatch.setattr(compiled, "VECTORS", write("vectors.py", text))
        folders.append(compiled.cache_folder.__wrapped__())
    assert folders[0] == folders[2] != folders[1]
    assert folders[0].parent == tmp_path
