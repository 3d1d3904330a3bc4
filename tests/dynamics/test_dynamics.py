import numpy as np
import pandas as pd
import pytest
from helpers import names, network
from pydmd import DMD
from scipy.integrate import solve_ivp
from scipy.spatial import procrustes
from scipy.special import expit
from workflows import table

from wormsym._support.arrays import stream
from wormsym.core.network import Connectome
from wormsym.dynamics.connectome.cycles import find_cycle, procrustes_distance
from wormsym.dynamics.connectome.dmd import exact_dmd, rank_for
from wormsym.dynamics.connectome.impulses import (
    Impulse,
    consistency,
    impulse_modes,
    impulse_readings,
    impulse_response,
    kolmogorov_smirnov,
)
from wormsym.dynamics.connectome.nulls import null_connectome
from wormsym.dynamics.connectome.proprioception import (
    Wave,
    ablation_scan,
    ablation_sets,
    driven_cycle,
    wave_sweep,
)
from wormsym.dynamics.connectome.touch import touch_response
from wormsym.dynamics.neuron.integrate import Trajectory, simulate
from wormsym.dynamics.neuron.model import Model, Parameters
from wormsym.dynamics.neuron.stimulus import Drive
from wormsym.flow.crossings import cubic_weights

PLM, WAVE = ("PLML", "PLMR"), Wave(["DB"], ["VB"])


@pytest.fixture(scope="module")
def model(varshney, neurons):
    return Model.of(varshney, neurons, "type-II", Parameters())


@pytest.fixture(scope="module")
def touch(model):
    return touch_response(model, PLM, 2000, 20, 1e-4)


def test_rest_bifurcation_and_cycle_match_the_reference(touch):
    row = touch.summary.iloc[0]
    assert row.slowest_at_rest_per_s == pytest.approx(-4.554, abs=1e-3)
    assert row.fastest_at_rest_per_s == pytest.approx(-13_904, abs=1)
    assert 1200 < row.bifurcation_pa < 1400
    assert row.bifurcation_hz > 0.1
    assert row.status == "cycle"
    assert row.two_mode_variance_percent == pytest.approx(99.8, abs=0.1)
    # The reference has 1.19 s; the next test confirms our 1.205 s from its own equations.
    assert row.period_s == pytest.approx(1.19, abs=0.02)


def test_the_cycle_closes_under_the_reference_equations_in_their_own_units(
    model, touch, varshney, neurons
):
    gap, chemical = varshney.gap.adjacency, varshney.chemical.adjacency.T
    reversal, current = -45.0 * neurons.inhibitory, 20_000.0 * np.isin(varshney.names, PLM)
    matrix = np.diag(0.1 + gap.sum(axis=1) + chemical.sum(axis=1) / 11) - gap.toarray()
    threshold = np.linalg.solve(matrix, -3.5 + chemical @ reversal / 11 + current)

    def derivative(_, state):
        v, s = state[:279], state[279:]
        flows = (
            -0.1 * (v + 35)
            - gap.sum(axis=1) * v
            + gap @ v
            - (chemical @ s) * v
            + chemical @ (s * reversal)
        )
        return np.concatenate(
            [100 * (flows + current), expit(0.125 * (v - threshold)) * (1 - s) - 5 * s]
        )

    start = simulate(
        model, model.equilibrium(), 20, [Drive(PLM, 2000)], sample_s=0.01, tolerance_mv=1e-5
    ).final
    ends = solve_ivp(
        derivative,
        (0, 1.21),
        start,
        "BDF",
        [1.19, touch.cycle.period_s],
        rtol=1e-8,
        atol=1e-8,
        jac=lambda _, y: model.jacobian(y, threshold),
    ).y
    misses = (
        np.abs(ends - start[:, None]).max(axis=0) / np.ptp(touch.cycle.voltage_mv, axis=0).max()
    )
    assert misses[1] < 1e-3 < 1e-2 < misses[0]


def test_below_the_bifurcation_there_is_no_cycle():
    response = touch_response(Model(Connectome.of_chemical(network("a>b b>c"))), ["a"], 1, 20, 1e-4)
    assert (response.summary.status[0], response.modes()) == ("fixed point", None)
    assert response.summary.bifurcation_pa[0] == np.inf


@pytest.mark.parametrize(
    ("growth", "status"), [(0, "cycle"), (0.1, "unsettled"), (-5, "fixed point")]
)
def test_a_cycle_must_repeat(growth, status):
    time = np.arange(0, 10, 0.01)
    spiral = np.exp((growth + 2j * np.pi / 0.7) * time)
    cycle = find_cycle(
        Trajectory(names(2), time, np.column_stack([2 * spiral.real, spiral.imag]), np.zeros(2))
    )
    assert cycle.status == status
    assert cycle.period_s == pytest.approx(0.7 if status == "cycle" else np.nan, nan_ok=True)


def test_dmd_finds_the_eigenvalues_of_a_linear_system():
    rates, time = np.array([-300, -40 - 90j, -40 + 90j, -5]), 1e-3 * np.arange(200)
    shapes = stream(1).standard_normal((4, 10)) + 0j
    shapes[1], shapes[2] = shapes[1] + 1j * shapes[2], shapes[1] - 1j * shapes[2]
    found = exact_dmd((np.exp(time[:, None] * rates) @ shapes).real, 1e-3, energy=1 - 1e-9)
    assert found.tau_s == pytest.approx(-1 / rates.real)
    assert found.frequency_hz == pytest.approx(np.abs(rates.imag) / (2 * np.pi))
    assert np.abs((found.modes * shapes.conj()).sum(axis=1)) == pytest.approx(
        np.linalg.norm(shapes, axis=1)
    )


@pytest.mark.filterwarnings("ignore:Input data condition number")
def test_dmd_matches_pydmd_on_an_impulse_response(model):
    response = impulse_response(model, Impulse(), stream(1))
    found, peer = exact_dmd(response, 3e-5), DMD(svd_rank=6, exact=True).fit(response.T)
    order = np.argsort(np.abs(peer.eigs))
    assert found.eigenvalues == pytest.approx(peer.eigs[order])
    assert np.abs(found.modes) == pytest.approx(
        np.abs(peer.modes / np.linalg.norm(peer.modes, axis=0)).T[order], abs=1e-8
    )


def test_the_energy_rules_by_hand():
    values = np.array([10, 1, 0.5, 0.01])
    assert (rank_for(values, 0.99, "sum"), rank_for(values, 0.99, "squares")) == (3, 2)


def test_impulses_give_the_reference_modes(model, touch):
    found = impulse_modes(model, touch.modes(), Impulse(), 7, 1000, 0, 1, seed=1)
    typical = found.modes.groupby("mode").median(numeric_only=True)
    assert (found.modes.modes == 6).all()
    assert 1e-4 < typical.tau_s[1] < 3e-4
    assert 0.04 < typical.tau_s[6] < 0.08
    assert typical[["displacement_projection", "plane_projection"]].max().max() < 0.3
    assert (found.random_modes**2).mean().tolist() == pytest.approx([1 / 279, 2 / 279], rel=0.15)


def test_the_number_of_modes_depends_on_the_window_and_the_rule(model):
    counts = (
        impulse_readings(model, {}, Impulse(), 1, [0.03, 0.3], [], seed=1)
        .mode_counts.set_index(["window_s", "energy_rule"])
        .modes
    )
    assert (counts[0.03, "sum"], counts[0.03, "squares"]) == (6, 3)
    assert counts[0.3, "sum"] in (7, 8)


@pytest.mark.parametrize("kind", ["degree-preserving", "random"])
def test_null_networks_keep_what_they_should_and_little_else(varshney, kind):
    null = null_connectome(varshney, kind, stream(1))
    for old, new in ((varshney.chemical, null.chemical), (varshney.gap, null.gap)):
        before, after = old.dense() > 0, new.dense() > 0
        assert old.adjacency.sum() == new.adjacency.sum()
        assert kind == "random" or sorted(old.adjacency.data) == sorted(new.adjacency.data)
        assert not after.diagonal().any()
        assert (before & after).sum() < 0.2 * before.sum()
        assert all((before.sum(k) == after.sum(k)).all() for k in (0, 1)) == (
            kind == "degree-preserving"
        )


def test_the_ks_table_reports_the_least_different_null():
    def trials(kind, instance, shift):
        values = np.arange(5.0) + shift
        return pd.DataFrame(
            {
                "network": kind,
                "instance": instance,
                "mode": 1,
                "modes": 1,
                "tau_s": values,
                "displacement_projection": shift + values,
                "plane_projection": np.nan,
            }
        )

    table = kolmogorov_smirnov(
        pd.concat([trials("connectome", 1, 0), trials("null", 1, 9), trials("null", 2, 3)])
    )
    assert table.max_p_value.tolist() == pytest.approx([90 / 252, 2 / 252, np.nan], nan_ok=True)


def test_procrustes_matches_scipy_at_the_best_phase():
    angle = np.linspace(0, 2 * np.pi, 128, endpoint=False)
    first = np.column_stack([np.cos(angle), 0.5 * np.sin(angle) + 0.2 * np.cos(2 * angle)])
    second = np.column_stack([np.sin(angle + 1), 0.9 * np.cos(angle + 1)])
    expected = min(procrustes(first, np.roll(second, k, axis=0))[2] for k in range(128))
    assert procrustes_distance(first, second) == pytest.approx(expected, abs=1e-4)
    assert procrustes_distance(
        first, 3 * np.roll(first, 17, axis=0) @ [[0, 1], [-1, 0]] + 5, reflect=False
    ) == pytest.approx(0, abs=1e-9)
    assert procrustes_distance(first, first * [1, -1], reflect=False) > 0.2


def test_the_wave_has_opposite_signs_and_travels_tailward(neurons):
    drives = {drive.neurons[0]: drive for drive in WAVE.drives(neurons)}
    assert len(drives) == 18
    assert (drives["DB03"].amplitude_pa, drives["VB03"].amplitude_pa) == (3, -3)
    assert drives["DB07"].phase == pytest.approx(
        -2 * np.pi * 0.886 * neurons.of(["DB07"]).position[0]
    )


def test_the_best_wavenumber_matches_the_reference_and_frequency_does_not_matter(
    model, neurons, touch
):
    table = wave_sweep(
        model,
        neurons,
        WAVE,
        touch.cycle,
        {"all": touch.modes()},
        np.arange(13) / 10,
        [0.5, 2],
        1e-4,
    ).table
    assert 0.4 <= table.wavenumber[table.procrustes.idxmin()] <= 0.6
    assert table[table.sweep == "frequency"].procrustes_to_configured_wave.max() < 0.01


def test_ablations_are_ranked_and_an_empty_one_changes_nothing(model, neurons, touch, settings):
    sets = ablation_sets(neurons, settings["dynamics"]["circuit"], WAVE, every_class=False)
    assert [279 - len(removed) for _, _, removed in sets[:3]] == [78, 73, 58]
    assert len(sets) == 3 + 16
    assert (
        len(ablation_sets(neurons, settings["dynamics"]["circuit"], WAVE, every_class=True))
        == 3 + len(set(neurons.classes)) - 2
    )
    table = ablation_scan(
        model,
        WAVE.drives(neurons),
        touch.modes(),
        [("class", "none", []), ("class", "AVA", ["AVAL", "AVAR"])],
        1e-4,
    ).table
    assert table.ablation.tolist() == ["AVA", "none"]
    assert table.procrustes[1] == pytest.approx(0, abs=1e-9)


def test_a_diverging_driven_run_is_reported():
    unstable = Model(Connectome.of_chemical(network("a>b")), parameters=Parameters(decay_per_s=-50))
    assert driven_cycle(unstable, [Drive(("a",), 0, 3, 1)], 1e-2).status == "diverged"


def test_the_thresholds_mirror_each_other_about_the_drive_that_cancels_the_leak(smoke):
    rows = table(smoke[0], "simulation/instability.tsv").query(
        "model == 'type-I' and driven == 'PVC'"
    )
    assert rows.crossing_pa.tolist() == pytest.approx([0.35, 0.35], abs=1e-4)
    assert (rows.threshold_pa + rows.negative_threshold_pa).tolist() == pytest.approx([0.7, 0.7])


def test_a_cubic_is_interpolated_exactly():
    times, at = np.array([0, 0.5, 0.5 + 1e-9, 1.2, 2, 3]), np.linspace(0, 3, 7)
    assert cubic_weights(times, at) @ (times**3 - times) == pytest.approx(at**3 - at, abs=1e-6)


def test_random_networks_place_synapses_one_by_one(varshney):
    null = null_connectome(varshney, "random", stream(1))
    assert (null.chemical.adjacency.sum(), null.gap.adjacency.sum()) == (6394, 2 * 887)
    assert null.chemical.edge_count > 6000


def test_consistency_ignores_the_sign_and_other_modes():
    modes = pd.DataFrame({"network": "c", "instance": 1, "modes": 2, "mode": [1, 2, 1, 2]})
    vectors = np.array([[1, 0], [0, 1], [-1, 0], [0.8, 0.6]])
    assert consistency(modes, vectors).tolist() == [1, 0.6, 1, 0.6]
