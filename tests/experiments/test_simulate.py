"""`simulate`: the equations, the currents, the errors, and its result as a recording."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import network
from scipy.integrate import solve_ivp
from scipy.signal import find_peaks

import wormsym as ws
from wormsym._support.errors import DivergenceError
from wormsym.core.network import Connectome, Network

CHEMICAL = network("a>b*0.3 b>c*2.25 c>a*1.5 c>d*0.5 d>b")
GAP = Network.from_edges([("a", "d", 0.7), ("d", "a", 0.7)], CHEMICAL.names)
WIRING = Connectome(CHEMICAL, GAP).combined()


def solved(synapse, constant_pa, extra_pa, times):
    """Solve the papers' equations, written out anew. Neuron c inhibits."""
    chemical = 100 * CHEMICAL.dense().T
    gap = 100 * GAP.dense()
    laplacian = np.diag(gap.sum(axis=1)) - gap
    reversal = np.array([0, 0, -45, 0])
    opening = 0.5 if synapse == "type-I" else 1 / 11

    def equilibrium(current):
        matrix = 10 * np.eye(4) + laplacian + np.diag(opening * chemical.sum(axis=1))
        return np.linalg.solve(matrix, -350 + opening * chemical @ reversal + 1000 * current)

    threshold = equilibrium(constant_pa)

    def slope(time, state):
        v, s = state[:4], state[4:]
        release = 1 / (1 + np.exp(-0.125 * (v - threshold)))
        active = release if synapse == "type-I" else s
        synaptic = chemical @ (active * reversal) - v * (chemical @ active)
        current = 1000 * (constant_pa + extra_pa(time))
        return [
            *(-10 * (v + 35) - laplacian @ v + synaptic + current),
            *(release * (1 - s) - 5 * s),
        ]

    start = [*equilibrium(np.zeros(4)), *[1 / 11] * 4]
    options = {"rtol": 1e-9, "atol": 1e-9, "max_step": 0.005}
    return solve_ivp(slope, (0, times[-1]), start, "LSODA", times, **options).y[:4].T


@pytest.mark.parametrize("synapse", ["type-I", "type-II"])
def test_a_run_follows_the_equations_with_the_weights_as_given(synapse):
    run = ws.simulate(
        WIRING,
        {"a": 0.4},
        duration_s=1,
        synapse=synapse,
        pulse={"b": (0.5, 0.203, 0.1)},
        sine={"d": (0.3, 3)},
        inhibitory="c",
    )

    def extra_pa(time):
        return np.array([0, 0.5 * (0.203 <= time < 0.303), 0, 0.3 * np.sin(6 * np.pi * time)])

    expected = solved(synapse, np.array([0.4, 0, 0, 0]), extra_pa, run.time_s)
    assert np.ptp(expected, axis=0).min() > 0.1
    assert np.abs(run.traces - expected).max() < 0.02


def test_a_pulse_between_two_samples_is_not_missed():
    run = ws.simulate(WIRING, pulse={"a": (100, 0.4901, 0.0002)}, duration_s=1, sample_s=0.5)
    assert run.traces[1, 0] - run.traces[0, 0] > 1


def test_touch_gives_the_limit_cycle_and_a_warning(caplog):
    run = ws.simulate("varshney", {"PLM": 2000}, duration_s=30)
    peaks = find_peaks(run.select(["VB11"]).traces[1000:, 0], prominence=1)[0]
    assert np.diff(run.time_s[peaks]).mean() == pytest.approx(1.205, abs=0.002)
    assert "leave the range that a real neuron can have" in caplog.text


def test_a_removed_neuron_has_no_trace_and_sends_nothing():
    without = ws.simulate(WIRING, {"a": 0.2}, remove="d", duration_s=1)
    never_had = ws.simulate(WIRING.ablate("d"), {"a": 0.2}, duration_s=1)
    assert without.names == ("a", "b", "c")
    assert np.array_equal(without.traces, never_had.traces)


@pytest.mark.parametrize("chance", [{"noise_pa": 0.1}, {"perturb_mv": 1}, {"weight_noise": 0.1}])
def test_the_seed_decides_each_random_step(chance):
    def traces(seed):
        return ws.simulate(WIRING, duration_s=0.2, config={"seed": seed}, **chance).traces

    assert np.array_equal(traces(1), traces(1))
    assert not np.allclose(traces(1), traces(2))


def test_noise_has_the_size_that_theory_gives_and_does_not_depend_on_the_sampling():
    alone = nx.DiGraph([("a", "b")])
    run = ws.simulate(alone, noise_pa=0.1, duration_s=60)
    # A leak of 10/s under currents that each last 1 ms.
    assert run.traces[:, 0].std() == pytest.approx(100 * (0.001 / 20) ** 0.5, rel=0.1)
    sparser = ws.simulate(alone, noise_pa=0.1, duration_s=2, sample_s=0.1)
    assert sparser.traces == pytest.approx(run.traces[:201:10], abs=1e-3)


def test_a_neuron_that_nothing_reaches_is_exactly_flat():
    run = ws.simulate(network("a>b b>c*0.3 c>d"), {"c": 0.3}, duration_s=1)
    assert (np.ptp(run.traces, axis=0) > 0).tolist() == [False, False, True, True]


def test_a_run_without_any_input_says_so(caplog):
    ws.simulate(WIRING, duration_s=0.1)
    assert "every neuron stays at rest" in caplog.text


def test_a_large_network_with_many_gap_junctions_rests_where_it_should():
    graph = nx.gnm_random_graph(900, 9000, seed=1)
    wiring = Connectome.of_gap(ws.read_network(graph)).combined()
    run = ws.simulate(wiring, {"0": 50}, duration_s=1.5)
    laplacian = nx.laplacian_matrix(graph, list(map(int, run.names))).toarray()
    supply = 1000 * 50 * (np.array(run.names) == "0")
    expected = np.linalg.solve(10 * np.eye(900) + 100 * laplacian, supply) - 35
    assert run.traces[-1] == pytest.approx(expected, abs=0.02)


def test_a_failure_of_the_integrator_is_named():
    with pytest.raises(DivergenceError, match="the integrator"):
        ws.simulate(WIRING, sine={"a": (1e30, 1)}, duration_s=1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--drive AVAX=1", "not in the network, but driven: AVAX"),
        ("--drive AVA", "--drive takes NAME=PA"),
        ("--drive AVA=nan", "AVA"),
        ("--drive AVA=1 AVA=2", "names AVA twice"),
        ("--duration -1", "duration_s: -1"),
        ("--duration 2000", "above the limit of 30,000,000"),
        ("--drive AVA=1 --remove AVAL", "removed and driven"),
        ("--pulse AVA=1,20,1", "must start within"),
        ("--sine AVA=1,0", "frequency above 0"),
    ],
)
def test_a_mistake_is_named_before_any_work(wormsym, monkeypatch, flags, cause):
    monkeypatch.delattr("wormsym._experiments.simulation.Simulator.run")
    code, out, error = wormsym("simulate", "varshney", *flags.split())
    assert (code, out) == (1, "")
    assert cause in error


AWKWARD = ["=x", "data", "time_s", "state", "1", "velocity", "a b"]


@pytest.fixture
def awkward(wormsym, tmp_path):
    """The table and the recording of one run whose neurons are named as other columns are."""
    ring = pd.DataFrame({"source": AWKWARD, "target": np.roll(AWKWARD, 1)})
    ring.to_csv(tmp_path / "ring.csv", index=False)
    text = wormsym("simulate", tmp_path / "ring.csv", "--noise", 0.1, "--duration", 2)[1]
    (tmp_path / "run.tsv").write_text(text)
    return tmp_path / "run.tsv", ws.simulate(tmp_path / "ring.csv", noise_pa=0.1, duration_s=2)


def test_the_table_reads_back_as_the_run_whatever_the_neurons_are_called(awkward):
    file, run = awkward
    for given in (file, run.to_frame()):
        (read,) = ws.read_recordings(given)
        assert (read.names, read.simulated) == (run.names, True)
        assert read.traces == pytest.approx(run.traces)
        assert read.time_s == pytest.approx(run.time_s)


def test_what_is_made_of_a_run_is_labelled_as_simulated(wormsym, tmp_path, caplog):
    neurons = [
        name + side
        for name in ["AIB", "AIY", "AIZ", "ASH", "AVA", "AVB", "AVD", "AVE", "RIM"]
        for side in "LR"
    ]
    run = ws.simulate(ws.read_network("varshney").subnetwork(neurons), noise_pa=0.5, duration_s=2)
    run.to_frame().iloc[:, ::-1].to_csv(tmp_path / "run.csv")
    quick = ["--config", "clustering.louvain_runs=2", "prediction.shuffles=19"]
    for command in ("clusters", "predict"):
        table = pd.read_csv(
            io.StringIO(wormsym(command, tmp_path / "run.csv", *quick)[1]), sep="\t"
        )
        assert set(table["data"]) == {"simulated"}
    assert "This verdict is about simulated data" in caplog.text


def test_a_run_is_not_mixed_with_real_animals_or_read_when_cut_short(awkward):
    file, run = awkward
    with pytest.raises(ws.InputError, match="mixes simulated runs"):
        ws.synchrony_matrix([run, ws.Recording("real", run.names, run.traces)])
    file.write_text(file.read_text()[:-5])
    with pytest.raises(ws.InputError, match="line 202"):
        ws.read_recordings(file)
