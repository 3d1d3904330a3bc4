"""The base, orbits, roles and a repair's p at each door, and the drawings of their networks."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from helpers import groups, network
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

import wormsym as ws
from wormsym.api._analysis import _second_wiring
from wormsym.cli import _parser
from wormsym.core.locomotion import Locomotion, edit_counts
from wormsym.core.network import Connectome
from wormsym.figures.symmetry import fibers_figure
from wormsym.repair.locomotion import repaired_network
from wormsym.symmetry.analysis import analyse_all

GRAPH = network("l-r*1.5 l>a1*0.5 r>a2*0.5 l>b1*0.3 r>b1*0.3 l>b2*0.3 r>b2*0.3 b1>out*2.25")
FIBERS = groups("l r|a1 a2|b1 b2|out")


@pytest.fixture
def file(tmp_path):
    GRAPH.to_frame().to_csv(tmp_path / "graph.csv", index=False)
    return tmp_path / "graph.csv"


def frame(text):
    return pd.read_csv(io.StringIO(text), sep="\t")


def test_the_base_has_what_one_neuron_gets_from_each_fiber(wormsym, file):
    expected = [("b1", "out", 2.25), ("l", "a1", 0.5), ("l", "b1", 0.6), ("l", "l", 1.5)]
    base = ws.base(GRAPH, weighted=True)
    assert (base.edges(), base.fibers) == (expected, FIBERS)
    assert frame(wormsym("base", file, "--weighted")[1]).equals(base.to_frame())
    summary = analyse_all(GRAPH.connectome(), [], True, 100).tables()
    stored = summary["base"].query("weights == 'integer'")
    assert stored.weight.tolist() == [weight for *_, weight in expected]


def test_the_blocks_are_those_of_the_workflow(wormsym, file):
    stored = analyse_all(GRAPH.connectome(), [], True, 100).tables()["blocks"]
    blocks = ws.base(GRAPH).blocks()
    assert blocks.equals(stored[blocks.columns])
    assert frame(wormsym("base", file, "--blocks")[1]).composition.equals(blocks.composition)


def test_a_base_keeps_gap_junctions_apart():
    gap = network("hub-a hub-b")
    base = ws.base(
        Connectome(ws.Network.from_edges([("hub", "hub", 1)], gap.names), gap).combined()
    )
    assert base.to_frame().values.tolist() == [
        ["hub", "hub", 1, "chemical"],
        ["a", "hub", 2, "gap"],
        ["hub", "a", 1, "gap"],
    ]
    with pytest.raises(ws.InputError, match="a base with gap junctions"):
        ws.simulate(base)


def test_a_coloring_has_a_base_only_if_it_is_balanced():
    assert len(ws.base(GRAPH, groups("l|r|a1|a2|b1 b2|out"))) == 6
    with pytest.raises(ws.InputError, match=r"not balanced.*inputs of b1, b2 differ"):
        ws.base(GRAPH, groups("l r|a1 b1|a2 b2|out"))


def test_orbits_and_roles_agree_with_the_shell(wormsym, file):
    assert ws.orbits(GRAPH) == groups("l r|a1 a2|b1|b2|out")
    assert frame(wormsym("fibers", file)[1]).orbit.tolist() == (ws.orbits(file).labels + 1).tolist()
    printed = frame(wormsym("roles", file, "--time", 1)[1])
    assert printed.values.tolist() == ws.roles(file, 1).to_frame().values.tolist()
    assert printed.role.nunique() > 1


def test_a_repairs_p_agrees_with_the_shell(wormsym, file, tmp_path):
    FIBERS.to_frame().to_csv(tmp_path / "colors.csv", index=False)
    flags = ["--constraint", "balanced", "--permutations", 200, "--fixed", "out"]
    printed = json.loads(wormsym("repair", file, tmp_path / "colors.csv", *flags)[1])
    colors = tmp_path / "colors.csv"
    repair = ws.repair_network(file, colors, constraint="balanced", permutations=200, fixed="out")
    assert (repair.p_value, list(repair.p_interval)) == (printed["p_value"], printed["p_interval"])
    assert 0 < repair.p_value < 0.5
    assert ws.repair_network(file, colors).p_value is None


def test_every_command_that_reads_a_network_takes_undirected():
    commands = _parser()._subparsers._group_actions[0].choices
    for name, command in commands.items():
        destinations = {action.dest for action in command._actions}
        assert "undirected" in destinations or "network" not in destinations, name


@pytest.mark.parametrize(
    "command",
    [
        "fibers",
        "base --weighted",
        "roles --time 1",
        "communities --time 1",
        "simulate --drive out=1 --duration 0.1",
        "sweep --drive out --steps 2",
        "stimulate out",
        "ablate --stimulate out --read a1",
    ],
)
def test_undirected_is_the_same_as_listing_each_edge_both_ways(wormsym, file, tmp_path, command):
    GRAPH.undirected().to_frame().to_csv(tmp_path / "both.csv", index=False)
    name, *flags = command.split()
    expected = wormsym(name, tmp_path / "both.csv", *flags)[1]
    assert (
        wormsym(name, file, *flags, "--undirected")[1] == expected != wormsym(name, file, *flags)[1]
    )


def test_the_config_makes_a_bundled_wiring_undirected_too():
    config = {"network_reading": {"undirected": True}}
    both_ways = ws.read_network("varshney").undirected()
    ours = ws.simulate("varshney", {"ASH": 1}, duration_s=0.1, config=config)
    assert np.array_equal(ours.traces, ws.simulate(both_ways, {"ASH": 1}, duration_s=0.1).traces)


def test_analyze_reads_its_second_wiring_undirected_too(varshney):
    config = {"network_reading": {"undirected": True}}
    assert _second_wiring(ws.Settings.of(config), config, varshney).chemical.is_symmetric()
    assert not _second_wiring(ws.Settings.of({}), {}, varshney).chemical.is_symmetric()


@pytest.mark.parametrize("find", [ws.fibers, ws.orbits, ws.roles, lambda g: ws.communities(g, 1)])
def test_groups_draw_their_network(find):
    ax = find(GRAPH).plot(Figure().subplots())
    assert sum(isinstance(patch, FancyArrowPatch) for patch in ax.patches) == GRAPH.edge_count


def test_the_figure_of_one_networks_fibers_has_no_empty_panel():
    figure = fibers_figure(analyse_all(GRAPH.connectome(), [], True, 100))
    assert len(figure.axes) > 1
    assert all(ax.collections for ax in figure.axes)


@pytest.mark.parametrize(
    ("edges", "weights", "said"),
    [
        ("l-r*1.5 l>a*0.3 r>a*0.5 l>b*0.5 r>b*0.3", [0.3, 0.3, 0.5, 0.5, 1.5, 1.5], "as given"),
        ("l-r*1.5 l>a*0.25 r>b*0.75", [0.5, 0.5, 1.5, 1.5], "mean between fibers"),
        ("l-r*2 l>a*1 r>b*4", [2, 2, 3, 3], "mean between fibers, rounded up"),
    ],
)
def test_a_circuits_weights_change_only_where_they_must_and_the_table_says_so(edges, weights, said):
    wiring = network(edges + " a>l*4 a>r*4 b>l*4 b>r*4").connectome()
    circuit = repaired_network(wiring, "toy", "chemical", [["l", "r"], ["a", "b"]])
    assert sorted(circuit.network.adjacency.data) == [*weights, 4, 4, 4, 4]
    counts = edit_counts([Locomotion((circuit,))])
    assert (counts["edits"], counts["weights"]) == ([0], [said])
    assert counts["reweighted"] == [0 if said == "as given" else 2]


def test_roles_are_refused_where_the_method_tells_no_pair_from_another():
    with pytest.raises(ws.InputError, match="no roles to find"):
        ws.roles(network("a>x a>y b>x b>y"))
