from dataclasses import replace

import numpy as np
import pytest
from helpers import groups, names, network
from scipy.integrate import solve_ivp

from wormsym._support.arrays import stream
from wormsym._support.errors import DivergenceError
from wormsym.core.locomotion import Locomotion
from wormsym.core.network import Connectome, Network
from wormsym.dynamics.locomotion.cases import cases
from wormsym.dynamics.locomotion.sweeps import (
    Protocol,
    WeakDrive,
    compare_with_fibers,
    driven_sweep,
    noisy_sweep,
    perturb_weights,
    resting_sweep,
)
from wormsym.dynamics.locomotion.thresholds import analyse_stability
from wormsym.dynamics.neuron import batch, integrate
from wormsym.dynamics.neuron.integrate import simulate
from wormsym.dynamics.neuron.model import SYNAPSES, Model, Parameters
from wormsym.dynamics.neuron.stimulus import Drive, constant_current, random_walk
from wormsym.io.networks.reading import read_network
from wormsym.repair.locomotion import published_network, repaired_network
from wormsym.symmetry.base import base_graph
from wormsym.symmetry.coloring import fibers

# Type I binary and integer, then type II, in pA.
TABLE_1 = {
    "PVC": (1.50, 3.08, 1.06, 1.25),
    "AVB": (14.46, 265.34, 4.51, 58.72),
    "AVA": (54.14, 34.21, 13.60, 8.51),
    "AIB+RIM": (2.29, 2.29, 1.12, 1.12),
    "AVD": (14.82, 11.30, 4.89, 3.46),
}


def random_model(synapse, n=8):
    chemical, gap = stream(1).integers(3, size=(2, n, n)) * (stream(2).random((2, n, n)) < 0.4)
    gap = np.triu(gap, 1)
    return Model(
        Connectome(Network(names(n), chemical), Network(names(n), gap + gap.T)),
        synapse,
        names(n)[:2],
    )


@pytest.fixture(scope="module")
def forward(varshney, settings, neurons):
    entry = settings["locomotion"][0]
    locomotion = Locomotion(
        (repaired_network(varshney, entry["name"], "chemical", entry["fibers"], False),)
    )
    return list(cases(locomotion, [entry], neurons, Parameters()))


def test_the_equations_match_a_hand_calculation():
    model = Model(Connectome(network("a>b*2"), network("a-b*3")), "type-II", ("a",))
    change = model.derivative(
        np.array([-20.0, -30.0, 0.25, 0.5]), np.array([-20.0, -30.0]), np.array([1.0, 0.0])
    )
    assert change == pytest.approx(
        [-150 - 3000 + 1000, -50 + 3000 - 200 * 0.25 * 15, 0.375 - 1.25, 0.25 - 2.5]
    )


@pytest.mark.parametrize("synapse", SYNAPSES)
def test_the_threshold_voltages_are_an_equilibrium(synapse):
    model, current = random_model(synapse), np.arange(8.0)
    assert model.derivative(
        model.equilibrium(current), model.threshold_mv(current), current
    ) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("synapse", SYNAPSES)
def test_the_jacobian_matches_finite_differences(synapse):
    model = random_model(synapse)
    threshold, state = model.threshold_mv(), model.equilibrium()
    state = state * stream(3).uniform(0.5, 1.5, len(state))
    columns = [
        model.derivative(state + h, threshold) - model.derivative(state - h, threshold)
        for h in 1e-5 * np.eye(len(state))
    ]
    assert model.jacobian(state, threshold) == pytest.approx(np.array(columns).T / 2e-5, abs=1e-5)


@pytest.mark.parametrize(
    ("synapse", "method"), [("type-I", {}), ("type-II", {}), ("type-II", {"tolerance_mv": 1e-5})]
)
def test_the_integrators_agree_with_solve_ivp_to_a_microvolt(synapse, method):
    model, walk = random_model(synapse), random_walk(0.1, 0.3, stream(4))
    drives = [Drive(names(2), 1.0, 0.5, 9.0, 0.3), Drive(names(3)[1:], walk_pa=walk)]
    constant, start = constant_current(model.names, drives), model.state(-35.0)
    threshold = model.threshold_mv(constant)

    def derivative(time, state):
        current = constant.copy()
        current[:2] += 0.5 * np.sin(2 * np.pi * 9 * time + 0.3)
        current[1:3] += np.interp(time, 1e-3 * np.arange(len(walk)), walk)
        return model.derivative(state, threshold, current)

    run = simulate(model, start, 0.1, drives, keep_from_s=0.02, **method)
    exact = solve_ivp(derivative, (0, 0.1001), start, "DOP853", run.time_s, rtol=1e-9, atol=1e-9)
    assert run.time_s[[0, -1]] == pytest.approx([0.02, 0.1])
    assert np.abs(run.voltage_mv - exact.y[:8].T).max() < 1e-3


@pytest.mark.parametrize("synapse", SYNAPSES)
def test_a_network_and_its_base_give_the_same_trajectories(synapse):
    chemical = network("a>x b>y x>a y>b a>z b>z*1 z>p z>q")
    gap = Network.from_edges(network("a-z b-z p-q").edges(), chemical.names)
    coloring = fibers([chemical, gap])
    assert coloring == groups("a b | x y | z | p q")
    # A base's gap junctions differ by direction, which the model's own equations allow for.
    base_chemical, base_gap = (base_graph(layer, coloring).dense() for layer in (chemical, gap))
    model, p = Model(Connectome(chemical, gap), synapse), Parameters()
    first = chemical.index(group[0] for group in coloring.groups())
    start, threshold = np.array([-50.0, -20.0, -35.0, -10.0]), model.threshold_mv()[first]
    base = Model(Connectome.of_chemical(Network(names(4), base_chemical)), synapse)

    def derivative(_, state):
        change = base.derivative(state, threshold)
        change[:4] += p.coupling_per_s * (base_gap.T @ state[:4] - base_gap.sum(axis=0) * state[:4])
        return change

    whole = simulate(model, model.state(start[coloring.labels]), 0.2)
    reduced = solve_ivp(
        derivative, (0, 0.2001), base.state(start), "DOP853", whole.time_s, rtol=1e-9, atol=1e-9
    )
    assert np.abs(whole.voltage_mv - reduced.y[:4].T[:, coloring.labels]).max() < 1e-4


def test_divergence_is_an_error_that_names_the_parameters():
    model = Model(Connectome.of_gap(network("a-b*500")), "type-I")
    with pytest.raises(DivergenceError, match=r"2 pA into a.*coupling_per_s=100.*0\.0001 s"):
        simulate(model, np.array([0.0, 1.0]), 1, [Drive(("a",), 2)])


@pytest.mark.parametrize("synapse", SYNAPSES)
@pytest.mark.parametrize(("deviation", "hz", "alone"), [(0.1, 0, 3), (2, 0, 23), (0.1, 1, 23)])
def test_variants_run_together_as_they_do_alone(monkeypatch, synapse, deviation, hz, alone):
    # Strong noise removes edges. Such variants, those of other frequencies and a short last batch run alone.
    model, rng, calls = random_model(synapse), stream(5), []
    variants = [
        batch.Variant(
            perturb_weights(model.connectome, deviation, rng),
            [
                Drive(names(2), k / 10, 0.5, 9.0 + hz * k, 0.3),
                Drive(names(3)[1:], walk_pa=random_walk(0.05, 0.3, rng)),
            ],
        )
        for k in range(23)
    ]
    monkeypatch.setattr(batch, "MOST_RUNS", 20)
    monkeypatch.setattr(batch, "simulate", lambda *a, **k: calls.append(a) or simulate(*a, **k))
    start = model.state(-35.0)
    runs = list(batch.simulate_variants(model, start, 0.05, variants, keep_from_s=0.02))
    assert len(calls) == alone
    for variant, run in zip(variants, runs, strict=True):
        own = replace(model, connectome=variant.connectome)
        expected = simulate(own, start, 0.05, variant.drives, keep_from_s=0.02)
        assert np.array_equal(run.time_s, expected.time_s)
        assert np.abs(run.voltage_mv - expected.voltage_mv).max() < 1e-10
        assert np.abs(run.final - expected.final).max() < 1e-10


def test_one_diverging_variant_is_an_error():
    weights = [1] * 10 + [500] + [1] * 10
    variants = [batch.Variant(Connectome.of_gap(network(f"a-b*{w}")), []) for w in weights]
    model = Model(variants[0].connectome, "type-I")
    runs = batch.simulate_variants(model, np.array([0.0, 1.0]), 1, variants, keep_from_s=0.9)
    assert all(np.isfinite(next(runs).voltage_mv).all() for _ in range(10))
    with pytest.raises(DivergenceError, match=r"diverged by t = 0\.001 s"):
        next(runs)


def test_table_1_is_reproduced(mirror, varshney, settings, neurons):
    entries = settings["locomotion"][:2]
    files = [read_network(mirror / entry["published"].split(":")[1]) for entry in entries]
    networks = tuple(
        published_network(varshney, e["name"], "chemical", file)
        for e, file in zip(entries, files, strict=True)
    )
    table = analyse_stability(
        cases(Locomotion(networks), entries, neurons, Parameters()), 500
    ).thresholds
    for driven, expected in TABLE_1.items():
        assert table[table.driven == driven].threshold_pa.tolist() == pytest.approx(
            expected, abs=0.006
        )
    found = table[np.isfinite(table.threshold_pa)]
    assert (len(found), set(found.direction), set(found.onset)) == (20, {"across"}, {"steady"})
    binary = found[(found.weights == "binary") & (found.model == "type-I")]
    assert dict(zip(binary.driven, binary.breaks, strict=True)) == {
        "PVC": "PVCL PVCR",
        "AVB": "AVBL AVBR",
        "AVA": "AVAL AVAR AVDL AVDR AVEL AVER",
        "AIB+RIM": "AIBL AIBR RIML RIMR",
        "AVD": "AVDL AVDR AVEL AVER",
    }


def test_fibers_synchronise_from_scattered_states(forward):
    table = resting_sweep(forward, Protocol(), [0.1], 100, seed=1).table
    assert table.pairs_split.tolist() == [0] * 4
    assert (
        resting_sweep(forward, Protocol(0.02, 0.02), [0.1], 100, seed=1).table.pairs_split.min() > 0
    )


def test_a_drive_below_the_threshold_keeps_a_pair_together_and_one_above_splits_it(forward):
    case = forward[0]
    assert driven_sweep(
        [case], Protocol(), [0.9], 0.05, WeakDrive(), 500, 1
    ).table.difference.tolist() == [0]
    pair = case.model.connectome.chemical.index(case.driven["PVC"])
    for drive_pa, splits in ((1.35, False), (1.65, True)):
        drives = [Drive(case.driven["PVC"], drive_pa)]
        start = case.model.equilibrium(constant_current(case.model.names, drives))
        start[pair[0]] += 0.01
        assert (np.ptp(simulate(case.model, start, 3, drives).final[pair]) > 1) == splits


def test_weight_noise_costs_equal_voltages_before_equal_phases(forward):
    exact, noisy = noisy_sweep(
        forward[2:3], Protocol(3), [0, 0.1], 1, WeakDrive(), 1
    ).table.itertuples()
    assert exact.los_within == pytest.approx(1)
    assert noisy.los_within < 0.5 < 0.99 < noisy.plv_within


def test_weight_noise_touches_only_existing_edges_and_keeps_junctions_symmetric():
    wiring = random_model("type-I").connectome
    noisy = perturb_weights(wiring, 0.1, stream(1))
    for old, new in ((wiring.chemical, noisy.chemical), (wiring.gap, noisy.gap)):
        assert np.array_equal(old.dense() > 0, old.dense() != new.dense())


def test_the_difference_of_table_2_by_hand():
    los = np.array([[1, 0.5, 1, 1], [0.5, 1, 0, 0], [1, 0, 1, 1], [1, 0, 1, 1]])
    found = compare_with_fibers(los, groups("a b | c d"), 0.999)
    assert (found["pairs_split"], found["pairs_merged"], found["difference"]) == (1, 2, -2 / 24)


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
