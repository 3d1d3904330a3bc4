"""`sweep`: the fibers, the two growth rates, and what the simulation does at the threshold."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import groups, network

import wormsym as ws
from wormsym.core.network import Connectome
from wormsym.dynamics.neuron.model import Model

SIDES = network("l-r*1.5 l>a1*0.5 r>a2*0.5 l>b1*0.3 r>b1*0.3 l>b2*0.3 r>b2*0.3 b1>out*2.25")
DRIVEN = ["l", "r"]


def planted(seed):
    """Two driven neurons excite each other, and each later fiber hears earlier ones by halves or whole."""
    rng = np.random.default_rng(seed)
    edges = [("f0a", "f0b", 1.5), ("f0b", "f0a", 1.5)]
    for fiber in range(1, 5):
        source = f"f{rng.integers(max(fiber - 2, 0), fiber)}"
        heard = ["ab", "ab"] if rng.random() < 0.4 else ["a", "b"]
        weight = rng.uniform(0.5, 2)
        for own, sides in zip("ab", heard, strict=True):
            edges += [(source + side, f"f{fiber}{own}", weight) for side in sides]
    return ws.Network.from_edges(edges)


def parted(result, row):
    value = result.table.iloc[row, 0]
    rows = result.by_fiber[result.by_fiber.iloc[:, 0] == value]
    return set(" ".join(rows.neurons[rows.synchrony < 0.999]).split())


def check_parting(wiring, driven, synapse):
    first = ws.sweep(wiring, driven, synapse, steps=2)
    ends = {"start": 0.95 * first.threshold_pa, "up_to": 1.1 * first.threshold_pa}
    around = ws.sweep(wiring, driven, synapse, steps=2, duration_s=60, **ends)
    assert around.threshold_pa == pytest.approx(first.threshold_pa)
    assert first.breaks
    assert (parted(around, 0), parted(around, 1)) == (set(), set(first.breaks))


@pytest.mark.parametrize("synapse", ["type-I", "type-II"])
@pytest.mark.parametrize("seed", range(6))
def test_the_simulation_parts_exactly_the_fibers_that_the_eigenvalues_name(seed, synapse):
    check_parting(planted(seed), ["f0a", "f0b"], synapse)


@pytest.mark.parametrize("synapse", ["type-I", "type-II"])
@pytest.mark.parametrize(
    ("circuit", "driven"), [(0, "PVC"), (0, "AVB"), (1, "AVA"), (1, "AIB RIM"), (1, "AVD")]
)
def test_so_it_does_in_the_papers_circuits(mirror, settings, circuit, driven, synapse):
    file = mirror / settings["locomotion"][circuit]["published"].split(":")[1]
    wiring = ws.read_network(file).binary()
    check_parting(wiring, driven.split(), synapse)
    far = ws.sweep(wiring, driven.split(), synapse, up_to=1000, duration_s=0.1)
    assert far.table.growth_along_per_s.max() < 0


@pytest.mark.parametrize("synapse", ["type-I", "type-II"])
def test_the_two_rates_are_those_of_the_base_and_of_the_rest(synapse):
    row = ws.sweep(SIDES, DRIVEN, synapse, up_to=3, steps=2).table.iloc[-1]

    def spectrum(wiring):
        model = Model(wiring.connectome(), synapse)
        voltage = model.threshold_mv(3.0 * np.isin(model.names, DRIVEN))
        return np.linalg.eigvals(model.jacobian(model.state(voltage), voltage)).real

    assert row.growth_along_per_s == pytest.approx(spectrum(ws.base(SIDES, weighted=True)).max())
    assert row.growth_across_per_s == pytest.approx(spectrum(SIDES).max())
    assert row.growth_along_per_s < 0 < row.growth_across_per_s


def test_the_fibers_respect_the_drive_and_the_signs():
    quick = {"up_to": 1, "steps": 2}
    assert ws.sweep(SIDES, DRIVEN, **quick).fibers == groups("l r|a1 a2|b1 b2|out")
    apart = groups("l|r|a1|a2|b1 b2|out")
    assert ws.sweep(SIDES, "l", **quick).fibers == apart
    assert ws.sweep(SIDES, DRIVEN, inhibitory="r", **quick).fibers == apart


def test_touch_starts_a_rhythm_along_the_fibers():
    result = ws.sweep("varshney", "PLM", start=1200, up_to=1400, steps=2, duration_s=0.1)
    assert 1200 < result.threshold_pa < 1400
    assert (result.direction, result.onset, result.breaks) == ("along", "oscillating", ())


@pytest.mark.parametrize("synapse", ["type-I", "type-II"])
def test_a_chain_that_amplifies_the_mode_does_not_hide_its_source(synapse):
    links = " ".join(f"{side}{k}>{side}{k + 1}" for side in "lr" for k in range(10))
    wiring = network(f"l0-r0*30 {links}")
    assert ws.sweep(wiring, synapse=synapse, steps=2, duration_s=0.1).breaks == wiring.names


def test_a_sweep_that_starts_unstable_has_no_threshold_and_says_where_stability_returns():
    result = ws.sweep(SIDES, DRIVEN, start=3, up_to=0, steps=4)
    assert np.isnan(result.threshold_pa)
    assert result.direction == "across"
    assert "At 1 pA the equilibrium is stable again." in result.findings


def test_growth_across_the_fibers_is_reported_after_that_along_them():
    result = ws.sweep(network("l-r*4 a-b"), coloring=[DRIVEN], up_to=3)
    assert (result.direction, result.breaks) == ("along", ())
    second = ws.sweep(network("l-r*4")).threshold_pa
    said = f"Across the fibers, the equilibrium turns unstable at {second:.5g} pA, in [l, r]."
    assert said in result.findings


def test_the_warning_also_looks_at_the_voltages_of_the_runs():
    ends = {"start": 1.4, "up_to": 1.6, "steps": 2}
    assert "Warning" not in str(ws.sweep(SIDES, DRIVEN, duration_s=0.01, **ends).findings)
    assert "Warning" in str(ws.sweep(SIDES, DRIVEN, **ends).findings)


def test_gap_junctions_alone_have_no_rate_of_a_synapse():
    wiring = Connectome.of_gap(network("a-b b-c")).combined()
    assert ws.sweep(wiring, steps=2).table.growth_along_per_s.tolist() == pytest.approx([-10, -10])


def test_a_stable_network_gets_every_value_and_no_threshold():
    result = ws.sweep(network("a>b a>c"), "a")
    assert (len(result.table), result.direction) == (21, "none")
    assert np.isnan(result.threshold_pa)
    assert "There is no threshold" in " ".join(result.findings)


def test_without_a_fiber_of_two_synchrony_is_unknown():
    result = ws.sweep(network("a>b b>c*2"), "a", up_to=1, steps=2)
    assert result.table[["synchrony", "growth_across_per_s"]].isna().all(axis=None)
    assert len(result.plot().axes) == 2


def test_unbalanced_groups_get_their_imbalance_and_no_direction():
    result = ws.sweep(SIDES, DRIVEN, coloring=[DRIVEN, ["a1", "b1"]])
    assert result.table[["growth_along_per_s", "growth_across_per_s"]].isna().all(axis=None)
    assert result.table.imbalance.min() > 0
    assert (result.direction, result.breaks) == ("unknown", ())
    assert result.threshold_pa == pytest.approx(ws.sweep(SIDES, DRIVEN).threshold_pa)


def test_a_balanced_coloring_and_near_fibers_that_are_exact_count_as_fibers():
    assert ws.sweep(SIDES, DRIVEN, coloring=[DRIVEN]).breaks == ("l", "r")
    assert ws.sweep(SIDES, DRIVEN, near=4).breaks == ("a1", "a2", "l", "r")


def test_noise_on_the_weights_unbalances_the_fibers():
    table = ws.sweep(SIDES, DRIVEN, over="weight_noise", up_to=0.2, drive_pa=0.5, steps=3).table
    assert (table.imbalance[0], table.synchrony[0]) == (0, 1)
    assert table.imbalance.is_monotonic_increasing
    assert table.synchrony.iloc[-1] < 0.9


def test_a_constants_threshold_is_where_the_drives_threshold_meets_the_drive():
    result = ws.sweep(SIDES, DRIVEN, over="gamma_per_mv", up_to=1, drive_pa=0.8)
    there = ws.sweep(SIDES, DRIVEN, config={"model": {"gamma_per_mv": result.threshold}})
    assert there.threshold_pa == pytest.approx(0.8, rel=1e-4)
    assert np.isnan(result.threshold_pa)


def test_the_shell_prints_the_table_of_python_on_any_number_of_threads(wormsym, tmp_path):
    SIDES.to_frame().to_csv(tmp_path / "sides.csv", index=False)
    figure = tmp_path / "sweep.svg"
    _, out, said = wormsym("sweep", tmp_path / "sides.csv", "--drive", *DRIVEN, "--figure", figure)
    printed = pd.read_csv(io.StringIO(out), sep="\t")
    expected = ws.sweep(SIDES, DRIVEN, threads=1).table
    pd.testing.assert_frame_equal(printed, expected.assign(data="simulated"), check_dtype=False)
    assert "These fibers break: [a1, a2], [l, r]." in said
    assert "SIMULATED" in figure.read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"drive": "x"}, "not in the network, but driven: x"),
        ({"duration_s": -1}, "duration_s"),
        ({"over": "leak_per_s"}, "needs an end"),
        ({"over": "leak_per_s", "up_to": -1}, "must stay above 0"),
        ({"over": "leak_per_s", "up_to": 1, "drive": "l"}, "needs the drive's size"),
        ({"up_to": 0}, "starts and ends at 0"),
        ({"near": 2, "coloring": [DRIVEN]}, "not both"),
    ],
)
def test_a_mistake_is_named(arguments, cause):
    with pytest.raises(ws.InputError, match=cause):
        ws.sweep(SIDES, **arguments)


def test_a_network_above_the_limit_is_refused():
    with pytest.raises(ws.InputError, match="neurons in a sweep: 2,001"):
        ws.sweep(nx.path_graph(2001))
