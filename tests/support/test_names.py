"""A class stands for its neurons wherever a neuron can be named."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import wormsym as ws
from wormsym._support.errors import suggestion
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.flow.anatomy import pagerank_test
from wormsym.settings import Settings
from wormsym.steps import data, flow, symmetry

CIRCUIT = "pre,post\nAVAL,DA01\nAVAR,DA02\nDA01,AVAL\nDA02,AVAR\nAVAL,DA02\n"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("AVA", "AVAL AVAR"),
        ("ava", "AVAL AVAR"),
        ("ＡＶＡ", "AVAL AVAR"),
        (["va2", "DD"], "VA02 DD01 DD02 DD03 DD04 DD05 DD06"),
        (["AVAR", "AVA"], "AVAR AVAL"),
        ("RMDD", "RMDDL RMDDR"),
        ("RMD", "RMDDL RMDDR RMDL RMDR RMDVL RMDVR"),
        ("AVL", "AVL"),
    ],
)
def test_a_name_means_its_neurons(varshney, written, meant):
    assert Roster(varshney.names).members(written) == tuple(meant.split())


def test_swapped_letters_are_suggested_before_a_shorter_name():
    assert suggestion("AVLA", ["AVL", "AVAL", "ALA"]) == " (did you mean AVAL?)"
    assert suggestion("AVLA", ["AVL", "RIML"]) == " (did you mean AVL?)"


@pytest.mark.parametrize(
    ("written", "hint"),
    [
        ("AVAA", "did you mean AVA"),
        ("AHS", "mean ASH"),
        ("AVX", "mean AV"),
        ("AVA,AVD", "without commas"),
        ("NSM", "of the worm that is missing"),
    ],
)
def test_an_unknown_name_is_an_error_with_a_hint(varshney, written, hint):
    with pytest.raises(ws.InputError, match=f"not in the network: {written} .*{hint}"):
        varshney.ablate(written)


def test_a_lone_name_is_not_its_letters(varshney):
    network = varshney.combined()
    assert set(network.names) - set(network.ablate("AVAL").names) == {"AVAL"}
    assert set(network.names) - set(varshney.ablate("AVA").names) == {"AVAL", "AVAR"}
    assert network.subnetwork(["PVC", "AVM"]).names == ("PVCL", "PVCR", "AVM")
    assert len(network.merge({"back": ["AVA", "AVD"]})) == 276


def test_a_node_with_the_name_of_a_class_is_that_node():
    assert ws.Network.from_edges([("AVA", "AVAL", 1)]).ablate("AVA").names == ("AVAL",)


def test_a_name_of_both_a_neuron_and_a_class_keeps_its_released_meanings():
    table = NeuronTable((*"ABCD",), (*"AACD",), ("",) * 4, np.zeros(4), np.zeros(4))
    wiring = ws.Network.from_edges([("A", "C", 1), ("B", "C", 1), ("C", "D", 1)]).connectome()
    settings = Settings.of({"circuit": {"neurons": [*"ACD"], "fixed": []}})
    assert data.listed_circuit(wiring, settings, table).free == (*"ACD",)
    assert table.members(["A"]) == ("A", "B")


def test_the_narrower_name_gives_the_value(varshney):
    values = Roster(varshney.names).by_neuron({"RMDDL": 1, "RMDD": 2, "RMD": 3, "other": 4})
    assert [values[name] for name in ("RMDDL", "RMDDR", "RMDL", "other")] == [1, 2, 3, 4]
    assert len(values) == 7


def responses(network, names):
    settings = Settings.of({"flow": {"stimuli": [{"name": "nose", "neurons": names}]}})
    return flow.propagation(network, settings, Notes()).responses


def test_a_stimulus_of_the_flow_takes_classes_and_refuses_a_typo(varshney):
    network = varshney.combined()
    by_class = responses(network, ["ASH", "FLP"])
    assert len(by_class) == 279
    assert by_class.equals(responses(network, ["ASHL", "ASHR", "FLPL", "FLPR"]))
    with pytest.raises(ws.InputError, match=r"stimulus nose of flow.stimuli: ASHH \(did you mean"):
        responses(network, ["ASHH"])


def test_a_typo_in_the_pagerank_test_is_an_error():
    neurons = pd.DataFrame({"neuron": ["a", "b"], "class": ["x", "y"], "pagerank": [0.7, 0.3]})
    assert pagerank_test(neurons, ["x", "DD"]).neurons[0] == 1
    with pytest.raises(ws.InputError, match=r"flow\.pagerank_test: z"):
        pagerank_test(neurons, ["z"])


def test_a_circuit_takes_the_worms_classes_and_a_users_own(varshney, circuit):
    fixed = [{"name": name, "neurons": [name]} for name in ("AVA", "AVD", "AVE")]
    settings = Settings.of({"circuit": {"neurons": ["DA", "VA"], "fixed": fixed}})
    assert data.listed_circuit(varshney, settings).collapsed.edges() == circuit.collapsed.edges()
    names = ("DA01", "DA02", "VA01")
    table = NeuronTable(names, ("front",) * 3, ("motor",) * 3, np.zeros(3), np.zeros(3))
    settings = Settings.of({"circuit": {"neurons": ["front"]}})
    assert data.listed_circuit(varshney, settings, table).free == names
    with pytest.raises(ws.InputError, match="at least 3 neurons, but has PVCL, PVCR"):
        data.listed_circuit(varshney, Settings.of({"circuit": {"neurons": ["PVC"]}}))


def test_the_fibers_of_a_locomotion_circuit_take_classes(varshney):
    entry = {"name": "x", "kind": "chemical", "fibers": [["AVA"], ["AVD"]]}
    stimuli = [{"neurons": ["AVA"], "frequency_hz": 1}]
    settings = Settings.of({"locomotion": [entry | {"stimuli": stimuli}]})
    (item,) = symmetry.repaired_locomotion(varshney, settings).networks
    assert item.network.names == ("AVAL", "AVAR", "AVDL", "AVDR")


def test_colorings_and_the_rules_of_a_repair_take_classes(wormsym, write):
    network = write("circuit.csv", CIRCUIT)
    colors = write("colors.csv", "AVA,1\nDA,2\n")
    protected = write("protected.csv", "pre,post\nAVA,DA\n")
    options = [
        "--add-cost",
        2,
        "--protected",
        protected,
        "--permutations",
        5,
        "--fixed",
        "AVA",
        "--constraint",
        "balanced",
    ]
    assert json.loads(wormsym("repair", network, colors, *options)[1])["added"] == [
        ["AVAR", "DA01"]
    ]
    coloring = {"AVA": 1, "DA": 2}
    assert ws.repair_network(network, coloring, add_cost=2, constraint="balanced").removed
    repair = ws.repair_network(
        network, coloring, add_cost=2, constraint="balanced", protected=[("AVA", "DA")]
    )
    assert repair.added == (("AVAR", "DA01"),)
    labels = wormsym("fibers", network, "--near", "--known", colors)[1]
    assert pd.read_csv(io.StringIO(labels), sep="\t").fiber.tolist() == [1, 1, 2, 2]
