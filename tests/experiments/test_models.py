"""Responses and scans against hand calculations, brute force and networkx."""

from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import fsolve

import wormsym as ws
from wormsym._experiments import checks, flow, wording
from wormsym._experiments.scan import all_sets, ranks
from wormsym._numerics import krylov, threads
from wormsym._support import limits
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome, Network
from wormsym.core.parameters import ScanChecks, _ExperimentSettings
from wormsym.dynamics.neuron.model import Model
from wormsym.settings import Settings
from wormsym.steps import _experiments as steps

TAU = 0.85
SETTINGS = Settings(scan_checks=ScanChecks(resamples=20, rewirings=19))
PLAN = _ExperimentSettings("test", ["n00", "n01"], ["n12", "n13"])
# The stimulus splits 3 to 1 between two routes.
DIAMOND = Network.from_edges(
    [("s", "a", 3), ("s", "b", 1), ("a", "t", 2), ("b", "c", 1), ("c", "t", 1)]
)


def subject_of(wiring, classes=None, inhibitory=()):
    names = wiring.names
    signs = np.isin(names, inhibitory)
    table = NeuronTable(names, classes or names, ("",) * len(names), np.zeros(len(names)), signs)
    return steps.subject(wiring, table, SETTINGS)


def random_subject(seed, size=14, density=0.25):
    """Classes have one to three neurons, and a quarter of the neurons inhibit."""
    rng = np.random.default_rng(seed)
    names = tuple(f"n{k:02}" for k in range(size))
    chemical = rng.integers(1, 6, (size, size)) * (rng.random((size, size)) < density)
    gap = np.triu(rng.integers(1, 4, (size, size)) * (rng.random((size, size)) < density / 2), 1)
    wiring = Connectome(Network(names, chemical), Network(names, gap + gap.T))
    classes = tuple(f"c{k * k // (2 * size)}" if k > 4 else names[k] for k in range(size))
    return subject_of(wiring, classes, names[2::4])


def arrivals(subject, removed):
    edges = subject.edges.toarray()
    read = np.isin(subject.names, PLAN.read)
    transfers = TAU * edges / edges.sum(axis=1, keepdims=True).clip(min=1)
    transfers[read | removed] = 0
    start = np.isin(subject.names, PLAN.stimulate) / 2
    return (start @ np.linalg.inv(np.eye(len(edges)) - transfers))[read].sum()


def steady_change(subject, removed):
    """Find the equilibrium of the full equations under a small current, by their own derivative."""
    model = Model.of(subject.wiring, subject.neurons, "type-II", subject.parameters)
    model = model.ablate(subject.named(removed))
    rest = model.threshold_mv()
    current_pa = 1e-4 * np.isin(model.names, PLAN.stimulate)
    up, down = (
        fsolve(model.derivative, model.state(rest), (rest, sign * current_pa), xtol=1e-11)
        for sign in (1, -1)
    )
    return (up - down)[model.connectome.chemical.index(PLAN.read)].mean() / 2e-4


def test_the_flow_of_a_diamond_by_hand():
    table = ws.stimulate(DIAMOND, "s", remove="a").to_frame().set_index("neuron")
    assert table.response["t"] == pytest.approx(0.75 * TAU**2 + 0.25 * TAU**3)
    assert table.response_removed.to_dict() == pytest.approx(
        {"s": 1, "a": 0, "b": 0.25 * TAU, "c": 0.25 * TAU**2, "t": 0.25 * TAU**3}
    )
    assert (table.path["t"], table.path_removed["t"]) == ("s > a > t", "s > b > c > t")
    assert table.path_removed["a"] == ""


def test_parallel_routes_are_synergistic_and_serial_ones_are_not():
    scan = ws.ablate(DIAMOND, "s", "t", size=2)
    short = 0.75 / (0.75 + 0.25 * TAU)
    table = scan.table.set_index("removed")
    assert table.loss.to_dict() == pytest.approx({"a b": 1, "a c": 1, "b c": 1 - short})
    assert table.synergy["a b"] == pytest.approx(short * (1 - short))
    assert table.synergy["b c"] == pytest.approx(-short * (1 - short))
    assert (scan.cut, scan.direct) == (("a", "b"), 0)
    routes = {" ".join(route.stops): route.share for route in scan.routes}
    assert routes == pytest.approx({"s a t": short, "s b c t": 1 - short})


def test_a_cut_and_the_loss_of_gap_junctions_keep_the_scale():
    chemical = Network.from_edges([("s", "a", 1), ("a", "s", 1), ("s", "b", 1)])
    wiring = Connectome(
        chemical, Network.from_edges([("s", "a", 2), ("a", "s", 2)], chemical.names)
    )

    def after(**lesion):
        return ws.stimulate(wiring, "s", **lesion).table.set_index("neuron").response_removed

    assert after(cut=[("s", "a")]).to_dict() == pytest.approx({"s": 1, "a": 0, "b": TAU / 4})
    assert after(cut=[("a", "s")])["a"] == pytest.approx(TAU / 4)
    assert after(gap_junctions=False)["s"] == pytest.approx(1 / (1 - TAU / 4 * TAU / 3))


def test_a_cut_takes_an_undirected_edge_both_ways():
    for pair in ((0, 1), (1, 0)):
        table = ws.stimulate(nx.path_graph(3), 0, cut=[pair]).table
        assert table.response_removed.tolist() == [0, 1, 0]


def test_the_findings_name_ties_changes_of_sign_and_what_a_short_list_hides(varshney):
    assert "The first 8 take equally much" in repr(ws.ablate(nx.path_graph(10), 0, 9, top=3))
    scan = ws.ablate(varshney, "PLM", ["DB", "VB"], model="dynamics", top=3)
    assert "without AVA it grows by 50.2%" in repr(scan)
    graph = nx.DiGraph([("s", "e"), ("s", "i"), ("e", "t"), ("i", "t")])
    signs = pd.DataFrame({"neuron": [*"seit"], "inhibitory": [0, 0, 1, 0]})
    options = {"read": "t", "model": "dynamics", "neuron_table": signs}
    assert "it changes its sign" in repr(ws.stimulate(graph, "s", "e", **options))
    assert "A loss above 100%" in repr(ws.ablate(graph, "s", **options))
    assert "changes these other neurons most: t." in repr(ws.stimulate(DIAMOND, "s", "a"))


def test_a_verdict_against_degree_needs_a_p_that_is_clearly_on_one_side():
    table = pd.DataFrame({"removed": [*"abcd"], "loss": 1, "p_value": [0.02, 0.03, 0.1, 0.11]})
    assert list(wording.against_degree(table, 99)) == [
        "These take more than their number of connections would suggest: a (p = 0.02).",
        "For b (p = 0.03), c (p = 0.1), 99 rewired networks are too few to tell.",
    ]


def test_a_distant_neuron_has_its_faint_response_and_a_short_path():
    chain = nx.path_graph(600, nx.DiGraph)
    last = ws.stimulate(chain, 0).table.iloc[-1]
    assert last.response == pytest.approx(TAU**599, rel=1e-10, abs=0)
    assert last.path.split(" > ")[18:23] == ["18", "19", "…", "580", "581"]
    assert ws.ablate(chain, 0, 599).table.loss.tolist() == pytest.approx([1] * 598)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("size", "each"), [(1, "neuron"), (2, "class"), (3, "class"), (3, "neuron")]
)
def test_flow_losses_equal_solving_each_anew(seed, size, each):
    subject = random_subject(seed)
    plan = replace(PLAN, size=size, each=each)
    table = steps.ablate(subject, plan, "flow").table
    intact = arrivals(subject, np.zeros(14, bool))
    expected = [
        1 - arrivals(subject, subject.choose(row.split(), "")) / intact for row in table.removed
    ]
    assert table.loss.tolist() == pytest.approx(expected, abs=1e-12)
    assert (np.diff(table.loss) < 1e-10).all()
    top = steps.ablate(subject, replace(plan, top=4), "flow").table
    assert top.equals(table[:4])


@pytest.mark.parametrize("most_steps", [100, 1], ids=["iterated", "fallen back"])
@pytest.mark.parametrize("each", ["neuron", "class"])
def test_a_large_network_gets_the_same_top_without_an_inverse(monkeypatch, most_steps, each):
    subject = random_subject(1, 60, 0.06)
    plan = replace(PLAN, each=each)
    expected = steps.ablate(subject, plan, "flow").table[:8]
    monkeypatch.setattr(limits, "DENSE_NEURONS", 10)
    monkeypatch.setattr(krylov, "MOST_STEPS", most_steps)
    monkeypatch.setattr(krylov, "BATCH_VALUES", 120)
    monkeypatch.delattr(flow.FlowScan, "_inverse")
    with threads.using(2):
        table = steps.ablate(subject, replace(plan, top=8), "flow").table
    assert table.removed.equals(expected.removed)
    assert table.loss.tolist() == pytest.approx(expected.loss.tolist(), rel=1e-10)


def test_a_top_that_is_filled_with_harmless_sets_is_the_start_of_the_whole_list():
    graph = nx.DiGraph([("s", "m"), ("m", "t"), *(("t", name) for name in "abcdefxyz")])
    assert ws.ablate(graph, "s", "t", top=4).table.removed.tolist() == ["m", "a", "b", "c"]


@pytest.mark.parametrize("most_steps", [100, 1], ids=["iterated", "fallen back"])
@pytest.mark.parametrize("seed", range(2))
def test_dynamics_equal_the_equilibrium_of_the_full_model(monkeypatch, seed, most_steps):
    monkeypatch.setattr(krylov, "MOST_STEPS", most_steps)
    subject = random_subject(seed)
    scan = steps.ablate(subject, replace(PLAN, size=2, top=6), "dynamics")
    assert scan.intact == pytest.approx(steady_change(subject, np.zeros(14, bool)), rel=1e-5)
    for row in scan.table.itertuples():
        expected = steady_change(subject, subject.choose(row.removed.split(), ""))
        assert (1 - row.loss) * scan.intact == pytest.approx(expected, rel=1e-4, abs=1e-6)
    plan = replace(PLAN, remove=row.removed.split())
    responses = steps.stimulate(subject, plan, "dynamics").table.set_index("neuron")
    assert responses.response_removed[PLAN.read].mean() == pytest.approx(
        expected, rel=1e-4, abs=1e-6
    )


def restless(shunt):
    """Two sides excite themselves and inhibit each other. One wins, unless gap junctions with m tie them."""
    targets = {"a": "ai", "j": "ai", "b": "bj", "i": "bj"}
    edges = [(source, target, 30) for source in targets for target in targets[source]]
    chemical = Network.from_edges([*edges, ("s", "a", 1), ("s", "m", 1)])
    junctions = [(*pair, shunt) for end in "ab" for pair in ((end, "m"), ("m", end))]
    wiring = Connectome(chemical, Network.from_edges(junctions, chemical.names))
    return subject_of(wiring, inhibitory=["i", "j"])


def test_an_unstable_rest_has_no_response_and_no_loss():
    plan = _ExperimentSettings("test", ["s"], ["b"], check=False)
    scan = steps.ablate(restless(50), plan, "dynamics")
    assert scan.table.removed[scan.table.loss.isna()].tolist() == ["m"]
    assert "the loss is unknown, without m." in repr(scan)
    with pytest.raises(ws.InputError, match="does not stay at rest"):
        steps.stimulate(restless(0), plan, "dynamics")
    notes = Notes()
    experiment = steps.experiment(restless(0), plan, None, notes)
    assert [scan.model for scan in experiment.removals] == ["flow"]
    assert [(note.item, note.action) for note in notes.entries] == [("dynamics", "left out")]


@pytest.mark.parametrize("seed", range(4))
def test_paths_and_the_smallest_cut_agree_with_networkx(seed):
    subject = random_subject(seed, 30, 0.1)
    graph = subject.wiring.combined().to_networkx()
    for source, _, edge in graph.edges(data=True):
        edge["length"] = -np.log(TAU * edge["weight"] / graph.out_degree(source, "weight"))
    lengths = nx.multi_source_dijkstra_path_length(graph, PLAN.stimulate, weight="length")
    table = steps.stimulate(subject, PLAN, "flow").table.query("path != ''")
    found = [nx.path_weight(graph, path.split(" > "), "length") for path in table.path]
    assert dict(zip(table.neuron, found, strict=True)) == pytest.approx(lengths)

    scan = steps.ablate(subject, PLAN, "flow")
    direct = list(nx.edge_boundary(graph, PLAN.stimulate, PLAN.read))
    graph.remove_edges_from(direct)
    ends = dict.fromkeys(PLAN.stimulate, "in") | dict.fromkeys(PLAN.read, "out")
    graph = nx.relabel_nodes(graph, ends)
    assert (len(scan.cut), scan.direct) == (nx.node_connectivity(graph, "in", "out"), len(direct))
    graph.remove_nodes_from(scan.cut)
    assert not nx.has_path(graph, "in", "out")


def test_a_route_counts_the_steps_within_a_class_as_one():
    edges = [("s", "a1", 1), ("s", "t", 1), ("a1", "a2", 1), ("a2", "a1", 1), ("a2", "t", 1)]
    subject = subject_of(Network.from_edges(edges).connectome(), ("a", "a", "s", "t"))
    scan = steps.ablate(subject, _ExperimentSettings("test", ["s"], ["t"]), "flow")
    detour = TAU**2 / 2 / (1 - TAU**2 / 2)
    assert [route.stops for route in scan.routes] == [("s", "t"), ("s", "a", "t")]
    assert scan.routes[1].share == pytest.approx(detour / (1 + detour))
    assert "No removal cuts every path" in repr(scan)


def test_the_rest_of_a_stimulated_class_goes_by_its_neurons(varshney):
    removed = set(ws.ablate(varshney, "ASHL", ["DD01", "DD02"]).table.removed)
    assert {"ASHR", "DD03 DD04 DD05 DD06", "AVA"} <= removed
    assert not removed & {"ASH", "DD"}


def test_sets_and_ranks():
    for size in (1, 2, 3):
        assert list(map(tuple, all_sets(6, size))) == list(combinations(range(6), size))
    losses = np.array([0.1, np.nan, 0.3, 0.1 + 0.2, -1])
    assert ranks(losses) == pytest.approx([3, np.nan, 1, 1, 4], nan_ok=True)


def checked(subject, second, plan=PLAN):
    checker = checks.Checker(subject, second, "other", subject.neurons, SETTINGS.scan_checks, 1)
    return steps.ablate(subject, plan, "flow", checker)


def test_the_second_rank_is_that_of_the_second_wirings_own_scan():
    subject = random_subject(0)
    second = random_subject(1).wiring.ablate("n02")
    table = checked(subject, second).table.set_index("removed")
    own = steps.ablate(steps.subject(second, subject.neurons, SETTINGS), PLAN, "flow").table
    assert table.rank_second[own.removed].tolist() == ranks(own.loss.to_numpy()).tolist()
    assert np.isnan(table.rank_second["n02"])
    lacking = checked(subject, second.ablate("n13"))
    assert lacking.table.rank_second.isna().all()
    assert "no rank in the second wiring, other: it lacks n13" in repr(lacking)


def test_ranks_are_steady_with_many_synapses_and_not_with_few():
    def spans(factor):
        wiring = Network(DIAMOND.names, DIAMOND.adjacency * factor).connectome()
        table = checked(subject_of(wiring), wiring, _ExperimentSettings("test", ["s"], ["t"])).table
        return table.rank_low[0], table.rank_high[0]

    assert spans(100) == (1, 1)
    assert spans(1) == (1, 3)


def test_a_small_bottleneck_matters_beyond_its_degree_and_a_hub_does_not():
    rng = np.random.default_rng(1)
    edges = [("s", f"a{k}", 1) for k in range(8)] + [(f"b{k}", "t", 1) for k in range(8)]
    for side in "ab":
        pairs = (rng.choice(20, 2, replace=False) for _ in range(70))
        edges += [(f"{side}{i}", f"{side}{j}", 1) for i, j in pairs]
    edges += [edge for k in range(20) for edge in ((f"a{k}", "hub", 1), ("hub", f"a{k}", 1))]
    edges += [(*pair, 1) for k in range(3) for pair in pairwise([f"a{k}", "gate", f"b{k}"])]
    wiring = Network.from_edges(edges).connectome()
    scan = checked(subject_of(wiring), wiring, _ExperimentSettings("test", ["s"], ["t"]))
    table = scan.table.set_index("removed")
    assert (table.connections["gate"], table.connections["hub"]) == (6, 40)
    assert table.p_value["gate"] == 1 / 20
    assert table.loss["hub"] > 0.3
    assert table.p_value["hub"] > 0.2


def test_the_top_of_a_random_wiring_seldom_passes_the_test_against_degree():
    """Without the allowance for picking the top, nearly every such wiring would pass."""
    passed = 0
    for seed in range(20):
        subject = random_subject(seed, 24, 0.15)
        checker = checks.Checker(subject, None, "", subject.neurons, ScanChecks(1, 9), seed)
        scan = steps.ablate(subject, replace(PLAN, each="neuron"), "flow", checker)
        passed += scan.table.p_value.min() <= 0.1
    assert passed <= 5


def test_removing_the_bridge_of_a_community_changes_it_most():
    """Two cliques hang together by a hub, apart from a third; a member of a clique is dispensable."""
    graph = nx.disjoint_union_all(
        [nx.complete_graph(4), nx.complete_graph(4), nx.complete_graph(9)]
    )
    graph.add_edges_from(("hub", k) for k in range(8))
    graph.add_edge(0, 8)
    scan = ws.ablate(graph, time=12, config={"flow": {"runs": 10}})
    assert "there are 2 communities" in repr(scan)
    assert scan.table.removed[0] == "hub"
    # One community of 8 in 17 neurons falls into halves.
    assert scan.table.variation[0] == pytest.approx(8 / 17 * np.log(2) / np.log(17))
    assert scan.table.set_index("removed").variation["12"] == 0
