"""Files that are near a doubtful form, and must not be taken for it."""

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import EDGES, TRACES
from saving import animals, save_hdf5, save_series, traces_of

import wormsym as ws
from wormsym._support.notes import Notes
from wormsym.io.annotations.colorings import read_colors
from wormsym.io.annotations.features import read_features
from wormsym.io.networks.reading import read_connectome
from wormsym.io.recordings.reading import read_measured

SECOND_ANIMAL = TRACES[::-1] + 3
STACKED = pd.concat([TRACES, SECOND_ANIMAL], ignore_index=True)
ONE_ANIMAL = animals(TRACES)
TWO_ANIMALS = animals(TRACES, SECOND_ANIMAL)
ARRAYS = {"traces": TRACES.to_numpy(), "names": np.array(list(TRACES), "S")}
TYPED = pd.DataFrame(
    [("a", "b", 2, "chemical"), ("a", "b", 3, "electrical"), ("b", "c", 4, "chemical")],
    columns=["source", "target", "weight", "type"],
)


@pytest.fixture
def saved(write):
    return lambda table, **how: write("a.csv", table.to_csv(index=False, **how))


def recorded(path, **options):
    return traces_of(read_measured(path, ws.ReadOptions(**options)))


def layers(value, **options):
    wiring = ws.read_network(value, options=ws.ReadOptions(**options)).connectome()
    return wiring.chemical.edges(), wiring.gap.edges()


@pytest.mark.parametrize(
    "extra",
    [
        {"stimulated": np.repeat([*TRACES], 3), "state": "forward"},
        {"ID": "w1"},
        {"label": ["a", "b"] * 6},
        {"notes": ["fine"] * 11 + ["focus lost"]},
        {"time": [0, 1, 2, 3, 4, 6, 5, 7, 8, 9, 10, 11]},
    ],
    ids=lambda extra: next(iter(extra)),
)
def test_a_column_beside_one_animal_leaves_it_one(saved, extra):
    assert recorded(saved(TRACES.assign(**extra))) == ONE_ANIMAL


@pytest.mark.parametrize("heading", ["profile", "trial_avg", "dff_recording"])
def test_the_one_column_of_values_may_have_any_heading(saved, heading):
    table = TRACES.assign(time=range(12)).melt("time", var_name="neuron", value_name=heading)
    assert recorded(saved(table)) == ONE_ANIMAL


@pytest.mark.parametrize(
    ("extra", "column"),
    [
        ({"time": np.r_[0:12, 5000:5012]}, "time"),
        ({"time": range(24), "frame": np.tile(range(12), 2)}, "frame"),
        ({"time": [f"{(48 + k) % 60:02}:00" for k in range(24)]}, "time"),
    ],
    ids=["a long pause", "frames under a rising time", "minutes that wrap"],
)
def test_a_clock_that_leaves_doubt_asks(saved, extra, column):
    path = saved(STACKED.assign(**extra))
    with pytest.raises(ws.InputError, match=f"`split_by` to '{column}'"):
        recorded(path)
    assert recorded(path, split_by=column) == TWO_ANIMALS
    assert recorded(path, split_by="none") == animals(STACKED)


@pytest.mark.parametrize("split_by", ["none", "day", "a column of another file"])
def test_a_column_of_animals_splits_whatever_split_by_says(saved, split_by):
    table = STACKED.assign(animal=np.repeat([1, 2], 12), day="Monday")
    assert recorded(saved(table), split_by=split_by) == TWO_ANIMALS


def test_groups_of_animals_are_named_as_pooled(saved):
    table = pd.concat([STACKED, TRACES * 2]).assign(animal=np.repeat([1, 2, 3], 12))
    notes = Notes()
    read_measured(saved(table.assign(genotype=np.repeat(["N2", "N2", "mutant"], 12))), notes=notes)
    assert notes.summary.endswith("set aside genotype")


def test_the_animal_of_each_row_may_stand_last(saved):
    rows = [table.reset_index(drop=True).T for table in (TRACES, SECOND_ANIMAL)]
    table = pd.concat(rows).rename_axis("neuron").reset_index()
    assert recorded(saved(table.assign(animal=np.repeat(["a", "b"], 4)))) == TWO_ANIMALS


def test_names_that_pandas_has_numbered_are_refused(saved):
    with pytest.raises(ws.InputError, match=r"come again with \.1"):
        recorded(saved(TRACES.join(SECOND_ANIMAL.add_suffix(".1"))))


def test_the_animals_of_a_dataframe_are_numbered(caplog):
    found = ws.read_recordings({"day": STACKED.assign(animal=np.repeat([1, 2], 12))})
    assert [recording.animal for recording in found] == ["day-1", "day-2"]
    assert "taken" not in caplog.text


def test_a_block_of_a_stored_frame_can_be_named(tmp_path):
    TRACES.assign(remark="text").to_hdf(tmp_path / "a.h5", key="d")
    options = {"traces": "d/block1_values", "names": "d/block1_items"}
    assert recorded(tmp_path / "a.h5", **options) == ONE_ANIMAL


@pytest.mark.parametrize("about", [{"rate": [3.0]}, {"who": ["lab"]}], ids=["numbers", "text"])
def test_a_small_frame_leaves_the_arrays_beside_it_alone(tmp_path, about):
    pd.DataFrame(about).to_hdf(tmp_path / "a.h5", key="about")
    with h5py.File(tmp_path / "a.h5", "a") as file:
        file["traces"] = ARRAYS["traces"]
        file.attrs["names"] = ARRAYS["names"]
    assert recorded(tmp_path / "a.h5") == ONE_ANIMAL
    assert recorded(save_hdf5(tmp_path / "b.h5", **ARRAYS)) == ONE_ANIMAL


def test_nwb_series_may_jitter_within_a_frame(tmp_path):
    path = save_series(tmp_path / "a.nwb", {f"acquisition/{name}": TRACES[name] for name in TRACES})
    with h5py.File(path, "a") as file:
        file["acquisition/RIML/timestamps"] = (np.arange(12) + np.tile([0.3, -0.3], 6)) / 3
    assert recorded(path) == ONE_ANIMAL


def test_graphml_keeps_whole_and_fractional_weights_together(tmp_path):
    graph = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 0.5})])
    nx.write_graphml(graph, tmp_path / "a.graphml")
    assert layers(tmp_path / "a.graphml") == ([("a", "b", 2), ("b", "c", 0.5)], [])


def test_graphml_has_names_in_numbers_and_weights_in_the_labels_of_yed(write):
    text = """<graphml xmlns:y="y"><key id="n" for="node" attr.name="name" attr.type="double"/>
    <key id="g" for="edge"/><graph edgedefault="directed">
    <node id="a"><data key="n">1.0</data></node><node id="a"/><node id="b"/>
    <edge source="a" target="b"><data key="g"><y:Arc><y:EdgeLabel>7</y:EdgeLabel></y:Arc></data></edge>
    </graph></graphml>"""
    assert layers(write("a.graphml", text), weight="label") == ([("1", "b", 7)], [])


def test_an_edge_that_is_added_to_a_frame_or_a_graph_is_chemical():
    wiring = ws.read_network(TYPED)
    chemical, gap = layers(wiring)
    added = pd.DataFrame([("c", "a", 5)], columns=["source", "target", "weight"])
    graph = wiring.to_networkx()
    graph.add_edge("c", "a", weight=5)
    for edited in (pd.concat([added, wiring.to_frame()], ignore_index=True), graph):
        assert layers(edited) == ([*chemical, ("c", "a", 5)], gap)


def test_a_changed_weight_is_shared_by_its_parts_with_a_note(caplog):
    frame = ws.read_network(TYPED).to_frame().eval("weight = 2 * weight")
    assert layers(frame) == layers(TYPED.eval("weight = 2 * weight"))
    assert "not the sum of its parts" in caplog.text
    assert layers(frame, type="chemical") == ([("a", "b", 10), ("b", "a", 6), ("b", "c", 8)], [])


def test_without_weights_each_part_counts_once():
    frame = ws.read_network(TYPED).to_frame()
    assert layers(frame, weight="none") == layers(TYPED, weight="none")


def test_a_type_may_be_two_columns_of_true_and_false():
    flags = TYPED.assign(chemical=[True, False, True], gap=[False, True, False])
    assert layers(flags.drop(columns="type")) == layers(TYPED)


def test_electron_microscopy_is_no_gap_junction(tmp_path):
    EDGES.to_excel(tmp_path / "a.xlsx", sheet_name="electron microscopy", index=False)
    assert layers(tmp_path / "a.xlsx") == layers(EDGES)


def test_a_wiring_may_have_merged_titles_of_groups(tmp_path):
    groups = ["inter"] * 4 + ["motor"] * 2
    axis = pd.MultiIndex.from_arrays([groups, ["AVAL", "AVAR", "AVBL", "AVBR", "DA01", "VA02"]])
    matrix = pd.DataFrame(np.eye(6, k=1) + 2 * np.eye(6, k=-3), axis, axis)
    matrix.to_excel(tmp_path / "a.xlsx")
    assert layers(tmp_path / "a.xlsx") == layers(matrix.droplevel(0).droplevel(0, axis=1))


TWICE = pd.concat([EDGES, EDGES], ignore_index=True)
HALVES = np.repeat(["one", "other"], len(EDGES))


@pytest.mark.parametrize("heading", ["sign", "nt_type", "side", "neuropil"])
def test_what_synapses_are_like_tells_no_networks_apart(heading):
    assert layers(TWICE.assign(**{heading: HALVES})) == layers(TWICE)


@pytest.mark.parametrize("heading", ["sex", "stage", "genotype"])
def test_networks_are_told_apart_in_any_order_of_rows(heading):
    mixed = TWICE.assign(**{heading: HALVES}).sort_values(["source", "target"])
    with pytest.raises(ws.InputError, match="several networks"):
        layers(mixed)
    assert layers(mixed, graph="one") == layers(EDGES)


def test_graph_chooses_rows_by_any_column():
    table = EDGES.assign(half=np.arange(len(EDGES)) % 2).replace({"half": {0: "a", 1: "b"}})
    assert layers(table, graph="a") == layers(EDGES[::2])


@pytest.mark.parametrize("name", ["[b]", "{b}", "{{7*7}}", "(b)"])
def test_a_name_in_brackets_is_no_list(write, name):
    assert set(read_connectome(write("a.csv", f"source,target\na,{name}\n")).names) == {"a", name}


def test_a_repair_takes_the_color_and_known_labels_pass_over_one_for_drawing(write):
    path = write("a.csv", "neuron,type,color\na,motor,#ff0000\nb,motor,#00ff00\n")
    notes = Notes()
    assert read_colors(path, ["a", "b"]) == {"a": "#ff0000", "b": "#00ff00"}
    assert read_colors(path, ["a", "b"], notes=notes, partial=True) == {"a": "motor", "b": "motor"}
    assert "from column type" in notes.summary


@pytest.fixture
def features(write, neurons):
    def read(text):
        names, values = read_features(write("a.csv", text), neurons, Notes())
        return pd.DataFrame(values, names).fillna(-1).T.to_dict("list")

    return read


def test_a_dash_among_numbers_is_no_zero(features):
    with pytest.raises(ws.InputError, match="'-' is not a number"):
        features("neuron,a\nAVAL,2.5\nAVAR,-\nRIML,4\n")


def test_a_blank_beside_ones_is_zero_and_na_is_unknown(features):
    found = features("neuron,a,b,c\nAVAL,1,,0\nAVAR,,1,1\nRIML,NA,1,\n")
    assert found == {"AVAL": [1, 0, 0], "AVAR": [0, 1, 1], "RIML": [-1, 1, -1]}


def test_a_class_goes_before_a_wider_subclass(features):
    found = features("neuron,a\nVD_DD,1\nVD,2\nRME,3\nRME_DV,4\nAWCON,5\nAWCOFF,7\n")
    expected = {"DD01": [1], "VD01": [2], "RMEL": [3], "RMED": [4], "AWCL": [6]}
    assert {name: found[name] for name in expected} == expected
