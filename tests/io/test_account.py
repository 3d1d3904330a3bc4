"""Each part of a file is used or named, what is left out hides no animal, and a saved network is whole."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import EDGES, TRACES, network
from saving import animals, save_hdf5, save_series, save_sheets, traces_of
from scipy.io import savemat

import wormsym as ws
from wormsym._support.notes import Notes
from wormsym.io.annotations.colorings import read_colors
from wormsym.io.annotations.features import read_features
from wormsym.io.networks.reading import read_connectome
from wormsym.io.recordings.reading import read_measured

NODES = ["AVAL", "AVAR", "DA01", "RIML"]
LABELS = pd.DataFrame({"neuron": NODES, "class": ["command", "command", "motor", "ring"]})
FEATURES = pd.DataFrame({"neuron": NODES, "a": [1, 2, 3, 5], "b": [0, 4, 1, 1]})
ABOUT = pd.DataFrame({"about": ["An invented table"]})
ARRAYS = {"traces": TRACES.to_numpy(), "names": np.array(list(TRACES), "S")}
SECOND_ANIMAL = TRACES[::-1] + 3
STACKED = pd.concat([TRACES, SECOND_ANIMAL], ignore_index=True)
FRAMES = np.tile(np.arange(12), 2)


def summary_of(read, path, **options):
    notes = Notes()
    read(path, options=ws.ReadOptions(**options), notes=notes)
    return notes.summary


def read_labels(path, options=None, notes=None):
    return read_colors(path, NODES, options, notes, partial=True)


def assert_only_the_spare_is_set_aside(read, whole, with_spare, **options):
    assert "nothing dropped" in summary_of(read, whole, **options)
    summary = summary_of(read, with_spare, **options)
    assert re.search(r"set aside (\w+/)*spare$", summary)
    assert "nothing dropped" not in summary


def save_table(path, table):
    if path.suffix == ".csv":
        table.to_csv(path, index=False)
    elif path.suffix == ".json":
        table.to_json(path, orient="records")
    else:
        table.to_parquet(path)
    return path


def long_form(table, *columns):
    return table.melt(list(columns), var_name="neuron")


TABLES = {
    "edges": (read_connectome, EDGES),
    "labels": (read_labels, LABELS),
    "long": (read_measured, long_form(TRACES.assign(time=range(12)), "time")),
    "pairs": (
        read_measured,
        pd.DataFrame({"first": NODES[:3], "second": NODES[1:], "r": [0.1, 0.5, -0.3]}),
    ),
}


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
@pytest.mark.parametrize("kind", TABLES)
def test_an_unused_column_is_named(tmp_path, kind, ending):
    read, table = TABLES[kind]
    spare = [f"remark {k}" for k in range(len(table))]
    whole = save_table(tmp_path / f"a.{ending}", table)
    with_spare = save_table(tmp_path / f"b.{ending}", table.assign(spare=spare))
    assert_only_the_spare_is_set_aside(read, whole, with_spare)


def test_a_column_of_text_beside_traces_is_named(tmp_path):
    path = save_table(tmp_path / "a.csv", TRACES.assign(spare=list("abcdefghijkl")))
    summary = summary_of(read_measured, path)
    assert "spare" in summary
    assert "nothing dropped" not in summary


def test_a_column_of_text_beside_features_is_named(tmp_path, neurons):
    def read(path, options, notes):
        return read_features(path, neurons, notes, options)

    whole = save_table(tmp_path / "a.csv", FEATURES)
    with_spare = save_table(tmp_path / "b.csv", FEATURES.assign(spare=list("pqrs")))
    assert_only_the_spare_is_set_aside(read, whole, with_spare)


def save_arrays(path, **arrays):
    if path.suffix == ".mat":
        savemat(path, arrays | {"names": arrays["names"].astype(str).astype(object)})
    elif path.suffix == ".npz":
        np.savez(path, **arrays)
    elif path.suffix == ".json":
        lists = {name: array.tolist() for name, array in arrays.items()}
        path.write_text(json.dumps(lists, default=bytes.decode))
    else:
        save_hdf5(path, **arrays)
    return path


@pytest.mark.parametrize("ending", ["mat", "npz", "h5", "json"])
def test_an_unused_variable_beside_traces_is_named(tmp_path, ending):
    whole = save_arrays(tmp_path / f"a.{ending}", **ARRAYS)
    with_spare = save_arrays(tmp_path / f"b.{ending}", **ARRAYS, spare=np.arange(7))
    assert_only_the_spare_is_set_aside(read_measured, whole, with_spare)


@pytest.mark.parametrize("ending", ["mat", "npz", "h5"])
def test_an_unused_variable_beside_a_wiring_is_named(tmp_path, ending):
    arrays = {"weights": np.eye(4, k=1), "names": ARRAYS["names"]}
    whole = save_arrays(tmp_path / f"a.{ending}", **arrays)
    with_spare = save_arrays(tmp_path / f"b.{ending}", **arrays, spare=np.arange(7))
    assert_only_the_spare_is_set_aside(read_connectome, whole, with_spare)


@pytest.mark.parametrize(
    ("read", "table", "sheet"),
    [
        (read_measured, TRACES, "data"),
        (read_connectome, EDGES, "data"),
        (read_labels, LABELS, None),
    ],
    ids=["recording", "wiring", "labels"],
)
def test_an_unused_sheet_is_named(tmp_path, read, table, sheet):
    whole = save_sheets(tmp_path / "a.xlsx", data=table)
    with_spare = save_sheets(tmp_path / "b.xlsx", spare=ABOUT, data=table)
    assert_only_the_spare_is_set_aside(read, whole, with_spare, sheet=sheet)


def save_node_link(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


GRAPH_FORMATS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "json": save_node_link,
    "net": nx.write_pajek,
}


@pytest.mark.parametrize("ending", GRAPH_FORMATS)
@pytest.mark.parametrize(
    "give", [nx.set_node_attributes, nx.set_edge_attributes], ids=["nodes", "edges"]
)
def test_an_unused_attribute_of_a_graph_is_named(tmp_path, ending, give):
    graph = nx.from_pandas_edgelist(EDGES, edge_attr=True, create_using=nx.DiGraph)
    whole = tmp_path / f"a.{ending}"
    with_spare = tmp_path / f"b.{ending}"
    GRAPH_FORMATS[ending](graph, whole)
    give(graph, "head", "spare")
    GRAPH_FORMATS[ending](graph, with_spare)
    assert_only_the_spare_is_set_aside(read_connectome, whole, with_spare)


SERIES = {f"acquisition/{name}": trace for name, trace in TRACES.items()}


def test_an_unused_nwb_series_is_named(tmp_path):
    whole = save_series(tmp_path / "a.nwb", SERIES)
    with_spare = save_series(tmp_path / "b.nwb", SERIES | {"stimulus/spare": np.arange(12)})
    assert_only_the_spare_is_set_aside(read_measured, whole, with_spare)


@pytest.mark.parametrize(("rate", "is_taken"), [(3.0, True), (30.0, False)])
def test_an_nwb_velocity_goes_with_the_traces_only_at_their_rate(tmp_path, rate, is_taken):
    name = "behavior/velocity"
    path = save_series(tmp_path / "a.nwb", SERIES | {name: np.arange(12)}, {name: rate})
    notes = Notes()
    (recording,) = read_measured(path, notes=notes)
    assert traces_of([recording]) == animals(TRACES)
    assert (recording.velocity is not None) == is_taken
    assert (f"set aside {name}" in notes.summary) != is_taken


def test_an_nwb_series_at_another_rate_is_no_neuron(tmp_path, caplog):
    name = "acquisition/LED1"
    path = save_series(tmp_path / "a.nwb", SERIES | {name: np.arange(12)}, {name: 30.0})
    assert traces_of(read_measured(path)) == animals(TRACES)
    assert re.search("LED1: .*another rate", caplog.text)


def test_nwb_neurons_at_two_rates_are_refused(tmp_path):
    path = save_series(tmp_path / "a.nwb", SERIES, {"acquisition/RIML": 30.0})
    with pytest.raises(ws.InputError, match="RIML have different times"):
        read_measured(path)


def test_an_nwb_state_at_another_rate_is_refused(tmp_path):
    name = "behavior/reversing"
    path = save_series(tmp_path / "a.nwb", SERIES | {name: np.arange(12) % 2}, {name: 30.0})
    with pytest.raises(ws.InputError, match="different times"):
        read_measured(path, ws.ReadOptions(state="reversing"))


def assert_two_animals_or_a_question(path, column):
    """A question must name the column, and the answer must give the two animals."""
    try:
        found = read_measured(path)
    except ws.InputError as error:
        assert re.search(f"`split_by` to '{column}'", str(error))
        found = read_measured(path, ws.ReadOptions(split_by=column))
    assert traces_of(found) == animals(TRACES, SECOND_ANIMAL)


DIVIDING = {
    "runs of text": np.repeat(["left", "right"], 12),
    "runs of numbers": np.repeat([7, 8], 12),
    "frames that start again": FRAMES,
    "seconds that start again": 0.25 + FRAMES / 3,
}


@pytest.mark.parametrize("column", ["batch", "Q7", "condition", "comments", "stimulus"])
@pytest.mark.parametrize("kind", DIVIDING)
def test_a_dividing_column_marks_animals_or_stops_whatever_its_name(tmp_path, kind, column):
    path = save_table(tmp_path / "a.csv", STACKED.assign(**{column: DIVIDING[kind]}))
    assert_two_animals_or_a_question(path, column)


@pytest.mark.parametrize("ending", ["mat", "npz", "h5", "json"])
@pytest.mark.parametrize("kind", ["runs of numbers", "seconds that start again"])
def test_a_dividing_variable_marks_animals_or_stops(tmp_path, kind, ending):
    arrays = ARRAYS | {"traces": STACKED.to_numpy(), "batch": DIVIDING[kind]}
    assert_two_animals_or_a_question(save_arrays(tmp_path / f"a.{ending}", **arrays), "batch")


@pytest.mark.parametrize("times", [FRAMES, np.arange(24)], ids=["starts again", "runs on"])
def test_a_dividing_column_of_a_long_table_marks_animals_or_stops(tmp_path, times):
    table = STACKED.assign(time=times, batch=DIVIDING["runs of text"])
    path = save_table(tmp_path / "a.csv", long_form(table, "time", "batch"))
    assert_two_animals_or_a_question(path, "batch")


def test_a_time_that_starts_again_marks_animals_unasked(tmp_path, caplog):
    path = save_table(tmp_path / "a.csv", STACKED.assign(time=FRAMES / 3))
    assert traces_of(read_measured(path)) == animals(TRACES, SECOND_ANIMAL)
    assert "starts again" in caplog.text


@pytest.mark.parametrize("missing", ["", "NA"])
@pytest.mark.parametrize("row", [0, 1, 5, 11, 12, 23])
@pytest.mark.parametrize(
    ("kind", "column", "beside"),
    [
        *((kind, "batch", {}) for kind in DIVIDING),
        ("runs of text", "day", {"time": np.arange(24)}),
        ("runs of numbers", "day", {"time": np.arange(24)}),
        ("frames that start again", "time", {}),
        ("seconds that start again", "time", {}),
    ],
)
def test_one_missing_cell_merges_no_animals(tmp_path, kind, column, beside, row, missing):
    cells = DIVIDING[kind].astype(str).astype(object)
    cells[row] = missing
    path = save_table(tmp_path / "a.csv", STACKED.assign(**beside, **{column: cells}))
    try:
        assert traces_of(read_measured(path)) == animals(TRACES, SECOND_ANIMAL)
    except ws.InputError as error:
        assert "Does it mark animals?" in str(error)


def test_a_row_without_a_time_between_two_animals_is_asked_about(tmp_path):
    times = np.where(np.arange(24) == 11, np.nan, FRAMES)
    path = save_table(tmp_path / "a.csv", STACKED.assign(time=times))
    with pytest.raises(ws.InputError, match="`split_by` to 'time'"):
        read_measured(path)
    assert_two_animals_or_a_question(path, "time")


def test_blanks_in_a_column_of_names_make_no_further_animal(tmp_path):
    names = np.repeat(["", "left", "right"], [3, 9, 12])
    path = save_table(tmp_path / "a.csv", STACKED.assign(time=FRAMES, dataset=names))
    with pytest.raises(ws.InputError, match="or else to 'time'"):
        read_measured(path)
    found = read_measured(path, ws.ReadOptions(split_by="time"))
    assert traces_of(found) == animals(TRACES, SECOND_ANIMAL)


@pytest.mark.parametrize("form", ["wide", "long", "side by side"])
@pytest.mark.parametrize("column", ["worm", "dataset"])
def test_numbered_animals_that_take_turns_are_no_clock(tmp_path, form, column):
    tables = {worm: TRACES + worm for worm in range(1, 7)}
    table = pd.concat(tables, names=[column, "time"]).sort_index(level="time")
    path = tmp_path / "a.csv"
    if form == "side by side":
        table.unstack(column).to_csv(path)
    else:
        table = table.reset_index()
        save_table(path, table if form == "wide" else long_form(table, column, "time"))
    assert traces_of(read_measured(path)) == animals(*tables.values())


def test_a_column_that_names_only_the_second_animal_marks_animals_or_stops(tmp_path):
    path = save_table(tmp_path / "a.csv", STACKED.assign(batch=np.repeat(["", "right"], 12)))
    assert_two_animals_or_a_question(path, "batch")


@pytest.mark.parametrize("second", ["", "odor off"])
def test_remarks_on_some_frames_mark_no_animals(tmp_path, second):
    remarks = np.repeat(["", "odor on", "", second, ""], [5, 5, 5, 5, 4])
    path = save_table(tmp_path / "a.csv", STACKED.assign(remarks=remarks))
    assert traces_of(read_measured(path)) == animals(STACKED)


@pytest.mark.parametrize(
    ("names", "told"), [(["2", "5"], ["2, 5"]), (["w2", "w1"], ["w2, w1"]), (["w1", "w2"], [])]
)
def test_animals_that_get_other_numbers_are_listed_in_order(tmp_path, names, told):
    notes = Notes()
    path = save_table(tmp_path / "a.csv", STACKED.assign(worm=np.repeat(names, 12)))
    assert [animal.animal for animal in read_measured(path, notes=notes)] == ["a-1", "a-2"]
    assert [note.item for note in notes.entries if note.action == "renamed"] == told


def test_a_neuron_without_a_label_needs_no_color_to_draw_in(write):
    path = write("a.csv", "neuron,type,color\nAVAL,a,#ff0000\nAVAR,b,#0000ff\nDA01,n.d.,\n")
    assert read_labels(path) == {"AVAL": "a", "AVAR": "b"}


def test_a_spreadsheets_error_is_no_color_to_draw_in(write):
    path = write("a.csv", "neuron,type,class\nAVAL,#N/A,x\nAVAR,a,y\nDA01,b,y\n")
    with pytest.raises(ws.InputError, match="which column holds the labels"):
        read_labels(path)


def test_a_behaviour_that_comes_and_goes_marks_no_animals(tmp_path):
    states = np.tile(np.repeat(["forward", "reverse"], 6), 2)
    path = save_table(tmp_path / "a.csv", STACKED.assign(state=states))
    assert traces_of(read_measured(path)) == animals(STACKED)


@pytest.mark.parametrize(
    ("column", "kind"),
    [("batch", "runs of text"), ("time", "frames that start again")],
)
def test_split_by_none_gives_one_animal(tmp_path, column, kind):
    path = save_table(tmp_path / "a.csv", STACKED.assign(**{column: DIVIDING[kind]}))
    assert traces_of(read_measured(path, ws.ReadOptions(split_by="none"))) == animals(STACKED)


NO_NAMES = ["['DA01', 'VA02']", "('worm1', 'DA01')", "{'id': 3}", "DA01;VA02", "DA01|VA02"]


@pytest.mark.parametrize("name", NO_NAMES)
def test_several_values_are_no_name_in_a_wiring(tmp_path, name):
    edges = EDGES.replace({"source": {"RIML": name}})
    with pytest.raises(ws.InputError, match="not a name"):
        read_connectome(save_table(tmp_path / "a.parquet", edges))


@pytest.mark.parametrize("name", NO_NAMES[:3])
def test_several_values_are_no_name_in_a_recording(tmp_path, name):
    path = tmp_path / "a.npz"
    np.savez(path, traces=TRACES, names=["a1", "a2", "a3", name])
    with pytest.raises(ws.InputError, match="not a name"):
        read_measured(path)


@pytest.mark.parametrize("name", NO_NAMES)
def test_several_values_are_no_name_among_labels_or_features(tmp_path, neurons, name):
    labels = save_table(tmp_path / "a.parquet", LABELS.replace("DA01", name))
    features = save_table(tmp_path / "b.parquet", FEATURES.replace("DA01", name))
    with pytest.raises(ws.InputError, match="not a name"):
        read_labels(labels)
    with pytest.raises(ws.InputError, match="not a name"):
        read_features(features, neurons, Notes())


@pytest.mark.parametrize("name", NO_NAMES[:2])
def test_several_values_are_no_name_in_a_dataframe_of_edges(name):
    with pytest.raises(ws.InputError, match="not a name"):
        ws.read_network(EDGES.replace({"source": {"RIML": name}}))


def test_the_coordinates_of_a_lattice_are_names(tmp_path):
    nx.write_graphml(nx.grid_2d_graph(2, 2), tmp_path / "a.graphml")
    assert read_connectome(tmp_path / "a.graphml").names == ("(0, 0)", "(0, 1)", "(1, 0)", "(1, 1)")


@pytest.mark.parametrize(
    ("label", "variant"),
    [("Motor", "motor"), ("caf\u00e9", "cafe\u0301"), ("\u00b5", "\u03bc")],
    ids=["case", "accent", "micro sign"],
)
def test_labels_that_differ_in_case_or_unicode_form_are_one(write, label, variant):
    path = write("a.csv", f"neuron,class\nAVAL,{label}\nAVAR,{variant}\nDA01,other\n")
    assert read_labels(path) == {"AVAL": label, "AVAR": label, "DA01": "other"}


def test_labels_that_differ_in_an_accent_are_two(write):
    path = write("a.csv", "neuron,class\nAVAL,caf\u00e9\nAVAR,cafe\n")
    assert read_labels(path) == {"AVAL": "caf\u00e9", "AVAR": "cafe"}


def test_features_that_are_all_constant_are_refused(tmp_path, neurons):
    path = save_table(tmp_path / "a.csv", FEATURES.assign(a=2, b=0))
    with pytest.raises(ws.InputError, match="no feature varies"):
        read_features(path, neurons, Notes())


def test_a_constant_feature_among_others_is_named(tmp_path, neurons):
    notes = Notes()
    read_features(save_table(tmp_path / "a.csv", FEATURES.assign(flat=2)), neurons, notes)
    assert notes.summary.endswith("set aside flat")


@pytest.mark.parametrize("is_ready", [False, True], ids=["traces", "ready matrix"])
def test_a_recording_that_is_named_by_class_gets_one_message(tmp_path, wormsym, caplog, is_ready):
    classes = ["AVA", "AVB", "AVE", "AIB", "RIM", "RIB", "SMD", "RMD"]
    traces = pd.DataFrame(np.random.default_rng(1).normal(size=(60, 8)), columns=classes)
    table = traces.corr() if is_ready else traces
    table.to_csv(tmp_path / "a.csv", index=is_ready)
    code, _, errors = wormsym("predict", tmp_path / "a.csv")
    said = errors + caplog.text
    assert code == 1
    assert said.count("named by class") == 1
    assert "did you mean" not in said


def assert_same_wiring(found, expected):
    assert found.names == expected.names
    assert found.connectome().chemical.edges() == expected.connectome().chemical.edges()
    assert found.connectome().gap.edges() == expected.connectome().gap.edges()


@pytest.fixture(scope="module", params=["varshney", "cook"])
def bundled(request):
    return ws.read_network(request.param)


def test_a_frame_of_edges_starts_with_the_summed_weight_of_each(bundled):
    frame = bundled.to_frame()
    layers = bundled.connectome()
    summed = pd.DataFrame(
        layers.chemical.edges() + layers.gap.edges(), columns=["source", "target", "weight"]
    )
    summed = summed.groupby(["source", "target"], as_index=False).sum()
    pd.testing.assert_frame_equal(frame.iloc[:, :3], summed)


def test_a_frame_of_synapses_alone_has_three_columns():
    assert list(ws.read_network(EDGES).to_frame()) == ["source", "target", "weight"]


@pytest.mark.parametrize("index", [True, False])
def test_a_frame_of_edges_reads_back_with_its_gap_junctions_and_units(tmp_path, bundled, index):
    bundled.to_frame().to_csv(tmp_path / "a.csv", index=index)
    found = ws.read_network(tmp_path / "a.csv")
    assert_same_wiring(found, bundled)
    pd.testing.assert_frame_equal(found.to_frame(), bundled.to_frame())


def test_a_frame_of_cooks_edges_has_the_units_of_its_weights():
    frame = ws.read_network("cook").to_frame()
    assert set(frame.weight_per_synapse) == {2.19}
    assert set(frame.weight_per_junction) == {2.74}


@pytest.mark.parametrize("ending", ["tsv", "csv", "graphml"])
def test_a_written_network_keeps_its_isolated_neurons_and_its_units(tmp_path, bundled, ending):
    wiring = bundled.subnetwork(["AVAL", "AVAR", "DA01", "IL2L", "VA02"])
    assert "IL2L" not in wiring.to_frame().to_csv()
    ws.write_network(wiring, tmp_path / f"a.{ending}")
    found = ws.read_network(tmp_path / f"a.{ending}")
    assert_same_wiring(found, wiring)
    pd.testing.assert_frame_equal(found.to_frame(), wiring.to_frame())


@pytest.mark.parametrize("ending", ["tsv", "csv", "graphml"])
@pytest.mark.parametrize("edges", [[], [("a", "b", 0.25)]], ids=["no edge", "one edge"])
def test_a_written_network_of_any_names_reads_back(tmp_path, edges, ending):
    wiring = ws.Network.from_edges(edges, ["007", "a", "b", "c, d"])
    ws.write_network(wiring, tmp_path / f"a.{ending}")
    assert_same_wiring(ws.read_network(tmp_path / f"a.{ending}"), wiring)


def test_a_network_is_not_written_in_an_unknown_format(tmp_path):
    with pytest.raises(ws.InputError, match="graphml"):
        ws.write_network(network("a>b"), tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())
