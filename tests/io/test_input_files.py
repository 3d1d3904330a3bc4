"""Files that are shaped like those that labs publish, and that are easy to misread."""

import io
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import NETWORKS, RECORDINGS, TRACES, network
from saving import animals, save_hdf5, traces_of
from scipy.io import savemat

import wormsym as ws
from wormsym._support.notes import Notes
from wormsym.io.annotations.features import read_features
from wormsym.io.networks.reading import read_connectome
from wormsym.io.recordings.reading import read_measured

ANNOTATIONS = RECORDINGS.parent / "annotations"
STACKED = pd.read_csv(RECORDINGS / "stacked-dataset-name.csv")
SECOND_ANIMAL = STACKED[TRACES.columns][12:]
ZEROS_AND_ONES = ANNOTATIONS / "features-ones-and-zeros.csv"
SUBCLASSES = ANNOTATIONS / "features-subclasses.csv"
THREE_LABELS = {"AVAL": "command", "DA01": "motor", "RIML": "ring"}
QUICK = ["--config", "prediction.shuffles=1", "prediction.further={definitions: [], rivals: []}"]


def printed_table(output, index):
    return pd.read_csv(io.StringIO(output), sep="\t", index_col=index)


@pytest.mark.parametrize(
    "name",
    [
        "stacked-dataset-name.csv",
        "stacked-merged-cells.xlsx",
        "two-header-levels.parquet",
        "trace-per-cell.parquet",
    ],
)
def test_a_file_of_two_animals_gives_both(name):
    assert traces_of(read_measured(RECORDINGS / name)) == animals(TRACES, SECOND_ANIMAL)


@pytest.mark.parametrize("column", ["dataset_name", "trial", "file"])
def test_stacked_animals_give_the_mean_of_their_correlations(write, column):
    path = write("a.csv", STACKED.rename(columns={"dataset_name": column}).to_csv(index=False))
    matrix = ws.synchrony_matrix(path, min_overlap=12).to_frame()
    mean = (TRACES.corr() + SECOND_ANIMAL.corr()) / 2
    assert np.allclose(matrix.loc[mean.index, mean.columns], mean)
    assert pytest.approx(0, abs=0.005) == matrix.AVAL.AVAR


@pytest.mark.parametrize(
    "name",
    ["pandas-two-dtypes.h5", "pandas-fixed.h5", "array-per-neuron.json", "frame-records.json"],
)
def test_a_file_of_one_animal_gives_all_its_neurons(name):
    notes = Notes()
    assert traces_of(read_measured(RECORDINGS / name, notes=notes)) == animals(TRACES)
    assert "nothing dropped" in notes.summary


@pytest.mark.parametrize("ending", ["mat", "npz", "h5"])
def test_a_vector_for_each_neuron_is_a_recording(tmp_path, ending):
    path = tmp_path / f"a.{ending}"
    vectors = {name: trace.to_numpy() for name, trace in TRACES.items()}
    if ending == "mat":
        savemat(path, vectors)
    elif ending == "npz":
        np.savez(path, **vectors)
    else:
        save_hdf5(path, **vectors)
    assert traces_of(read_measured(path)) == animals(TRACES)


def test_a_matrix_of_distances_is_refused_for_its_diagonal():
    with pytest.raises(ws.InputError, match="diagonal has 0"):
        read_measured(RECORDINGS / "one-minus-r.csv")


def test_a_wiring_that_is_not_square_is_no_recording():
    with pytest.raises(ws.InputError, match="a wiring"):
        read_measured(RECORDINGS / "wiring-with-margins.xlsx")


def test_pairs_with_a_correlation_and_a_p_give_the_correlations():
    (matrix,) = read_measured(RECORDINGS / "pairs-cor-and-p.csv")
    assert matrix.names == tuple(TRACES)
    assert np.allclose(matrix.values, TRACES.corr())


def test_a_list_of_targets_is_a_synapse_onto_each():
    found = ws.read_network(NETWORKS / "synapses-with-lists.json")
    expected = network("AVAL>DA01*2 AVAL>VA02 AVAR>DA01 AVAR>VA02 AVEL>AVAL AVEL>AVAR RIML>AVEL")
    assert found.names == expected.names
    assert found.edges() == expected.edges()


def test_a_semicolon_in_a_name_separates_nothing():
    found = ws.read_network(NETWORKS / "edges-semicolon-in-names.csv")
    assert len(found) == 6
    assert found.edges() == [
        ("PN-1;left", "KC2", 3),
        ("PN-1;right", "KC3", 4),
        ("PN-2;left", "ON5", 2),
    ]


def test_a_file_that_is_named_for_gap_junctions_points_to_the_type(caplog):
    path = NETWORKS / "electrical_invented.csv"
    read_connectome(path)
    assert "`type`" in caplog.text
    found = read_connectome(path, ws.ReadOptions(type="electrical"))
    assert found.gap.edge_count == 2 * 36
    assert found.chemical.edge_count == 0


@pytest.mark.parametrize(
    ("name", "save"), [("a.net", nx.write_pajek), ("a.graphml", nx.write_graphml)]
)
def test_a_typed_graph_keeps_its_gap_junctions(tmp_path, name, save):
    graph = nx.MultiDiGraph()
    graph.add_edge("AVAL", "DA01", weight=3, type="chemical")
    graph.add_edge("AVAL", "AVAR", weight=2, type="electrical")
    graph.add_edge("AVAL", "AVAR", weight=5, type="chemical")
    save(graph, tmp_path / name)
    found = read_connectome(tmp_path / name)
    assert found.chemical.edges() == network("AVAL>DA01*3 AVAL>AVAR*5").edges()
    assert found.gap.edges() == network("AVAL-AVAR*2").edges()


@pytest.fixture
def predict(wormsym):
    """Return the models that `predict` prints for the ready matrix and these files of features."""

    def run(*files):
        matrix = RECORDINGS / "synchrony-24.csv"
        code, output, errors = wormsym("predict", matrix, "--features", *files, *QUICK)
        assert code == 0, errors
        return printed_table(output, "model")

    return run


def test_blanks_and_a_second_sheet_predict_as_zeros_and_ones_do(predict, caplog):
    blanks = ANNOTATIONS / "features-ones-and-blanks.csv"
    sheets = ANNOTATIONS / "features-two-sheets.xlsx"
    gains = predict(ZEROS_AND_ONES, blanks, sheets).gain
    assert np.isfinite(gains[ZEROS_AND_ONES.stem])
    assert gains[blanks.stem] == gains[ZEROS_AND_ONES.stem]
    assert gains[sheets.stem] == gains[ZEROS_AND_ONES.stem]
    assert re.search(rf"{blanks.name}: .*a blank means 0", caplog.text)


@pytest.mark.parametrize("name", ["features-ones-and-blanks.csv", "features-two-sheets.xlsx"])
def test_blanks_and_a_second_sheet_give_the_zeros_and_ones(neurons, name):
    by_class = pd.read_csv(ZEROS_AND_ONES, index_col="cell")
    names, values = read_features(ANNOTATIONS / name, neurons, Notes())
    classes = list(neurons.of(names).classes)
    assert set(classes) == set(by_class.index)
    assert np.array_equal(values, by_class.loc[classes])


def test_a_subclass_stands_for_its_neurons(neurons):
    table = pd.read_csv(SUBCLASSES)
    names, values = read_features(SUBCLASSES, neurons, Notes())
    features = pd.DataFrame(values.T, columns=names)
    subclasses = {
        "RME_DV": ["RMED", "RMEV"],
        "RME_LR": ["RMEL", "RMER"],
        "RMD_DV": ["RMDDL", "RMDVR"],
        "RMD_LR": ["RMDL", "RMDR"],
        "VD_DD": ["VD13", "DD01"],
    }
    for subclass, members in subclasses.items():
        for name in members:
            assert features[name].tolist() == table[subclass].tolist()
    assert np.allclose(features.AWCL, (table.AWC_ON + table.AWC_OFF) / 2)
    assert set(names) <= set(neurons.names)


def test_subclasses_cover_the_recorded_neurons_and_those_without_features_are_named(
    predict, caplog
):
    covered = predict(SUBCLASSES, ZEROS_AND_ONES).neurons
    assert covered[SUBCLASSES.stem] == 24
    assert covered[ZEROS_AND_ONES.stem] == 23
    assert re.findall(r"(\S+) has nothing on (.*)\.", caplog.text) == [
        (ZEROS_AND_ONES.stem, "VD13")
    ]


def near_fibers(wormsym, known):
    return wormsym("fibers", NETWORKS / "clean.csv", "--near", "--known", known)


def assert_labelled(result, labels):
    code, output, errors = result
    assert code == 0, errors
    fibers = printed_table(output, "neuron").fiber
    assert fibers[list(labels)].to_dict() == labels
    assert set(fibers) == set(labels.values())


def test_unknown_and_a_question_mark_are_no_labels(wormsym):
    result = near_fibers(wormsym, ANNOTATIONS / "known-unknown.csv")
    assert_labelled(result, {"AVAL": "command", "DA01": "motor"})


def test_two_columns_of_labels_ask_which(wormsym):
    code, _, errors = near_fibers(wormsym, ANNOTATIONS / "known-two-label-columns.csv")
    assert code == 1
    assert "which column" in errors
    assert "group, class" in errors


@pytest.mark.parametrize("header", ["neuron,type", "root_id,cell_type"])
def test_the_usual_headers_of_labels_are_read(wormsym, write, header):
    text = (ANNOTATIONS / "known-neuron-type.csv").read_text()
    path = write("known.csv", text.replace("neuron,type", header))
    assert_labelled(near_fibers(wormsym, path), THREE_LABELS)


def test_a_table_of_annotations_gives_its_types(wormsym):
    assert_labelled(near_fibers(wormsym, ANNOTATIONS / "known-wide.csv"), THREE_LABELS)


def test_a_blank_label_and_a_neuron_outside_the_network_are_passed_over(wormsym, caplog):
    result = near_fibers(wormsym, ANNOTATIONS / "known-extra-and-blank.csv")
    assert_labelled(result, {"AVAL": "command", "DA01": "motor"})
    assert re.search("RIML: .*blank", caplog.text)
    assert re.search("VB02: .*not in the network", caplog.text)
