"""The forms in which labs publish. The files under data/inputs are invented."""

import gzip
import json
import logging
import re
import zipfile
from datetime import UTC, datetime

import h5py
import matio
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from helpers import network
from scipy import sparse
from scipy.io import savemat

from wormsym import limits
from wormsym.circuit import Circuit
from wormsym.errors import InputError
from wormsym.files import PIPELINE
from wormsym.notes import Notes
from wormsym.readers import columns
from wormsym.readers.networks import read_connectome, read_network
from wormsym.readers.options import ReadOptions
from wormsym.readers.recordings import read_cohort, read_recordings
from wormsym.workflow.settings import resolve

NETWORKS, RECORDINGS = (
    PIPELINE / "tests/data/inputs" / name for name in ("networks", "recordings")
)
EDGES, TRACES = pd.read_csv(NETWORKS / "clean.csv"), pd.read_csv(RECORDINGS / "clean.csv")
CLEAN = sorted(EDGES.itertuples(index=False, name=None))
MATRIX = nx.to_pandas_adjacency(
    nx.from_pandas_edgelist(EDGES, edge_attr=True, create_using=nx.DiGraph)
)
IDS = ["720575940612345677", "720575940612345678", "720575940612345679"]


def edges(path, **options):
    return read_network(path, ReadOptions(**options)).edges()


def is_clean(path, **options):
    recording = read_recordings(path, ReadOptions(**options))[0]
    return recording.names == tuple(TRACES) and np.allclose(recording.traces, TRACES, atol=1e-12)


@pytest.mark.parametrize(
    "name",
    sorted(
        {path.name for path in NETWORKS.iterdir()}
        - {"general.mtx", "symmetric.mtx", "default-type.graphml", "matrix-formula-error.xlsx"}
    ),
)
def test_each_form_of_the_network(name):
    found = read_network(NETWORKS / name)
    assert (len(found), found.edges()) == (6, CLEAN)


def test_matrix_market(write):
    names = write("names.txt", "\n".join(sorted(MATRIX)))
    assert edges(NETWORKS / "general.mtx", names=str(names)) == CLEAN
    assert edges(NETWORKS / "symmetric.mtx") == network("1-2 2-3 3-4").edges()


def test_graphml_has_defaults_and_both_kinds_of_edge(write):
    text = (NETWORKS / "default-type.graphml").read_text()
    found = read_connectome(NETWORKS / "default-type.graphml")
    assert (found.gap.edges(), found.chemical.edges()) == (
        network("AVAL-AVAR").edges(),
        network("AVAL>DA01").edges(),
    )
    mixed = text.replace("electrical", "chemical").replace(
        '"AVAR"/>\n<edge', '"AVAR" directed="false"/>\n<edge'
    )
    assert (
        edges(write("a.graphml", mixed.replace('for="edge"', 'for="all"')))
        == network("AVAL-AVAR AVAL>DA01").edges()
    )


def test_pajek_keeps_arcs_and_edges_apart_and_gml_adds_repeats(write):
    pajek = '*Vertices 3\n1 "a b"\n2 c\n3 d\n*Arcs\n1 2 2\n*Edges\n2 3\n'
    assert edges(write("a.net", pajek)) == [("a b", "c", 2), ("c", "d", 1), ("d", "c", 1)]
    gml = (
        "graph [ directed 1 node [ id 5 ] node [ id 9 ] "
        + "edge [ source 5 target 9 value 2 ] " * 2
        + "]"
    )
    assert edges(write("a.gml", gml)) == [("5", "9", 4)]


def test_arrays_frames_and_archives(tmp_path):
    np.savez(tmp_path / "a.npz", weights=MATRIX.values, cells=np.array(MATRIX.index, str))
    savemat(
        tmp_path / "a.mat",
        {"A": sparse.csc_matrix(MATRIX.values), "n": np.array(MATRIX.index, object)},
    )
    EDGES.to_parquet(tmp_path / "a.parquet")
    EDGES.to_feather(tmp_path / "a.feather")
    MATRIX.to_parquet(tmp_path / "matrix.parquet")
    MATRIX.to_csv(tmp_path / "r.txt", sep=" ", index_label=False)
    MATRIX.assign(Total=MATRIX.sum(axis=1)).to_csv(tmp_path / "total.csv")
    EDGES.to_csv(tmp_path / "a.zip", index=False)
    EDGES.to_csv(tmp_path / "a.csv.xz", index=False)
    for path in tmp_path.iterdir():
        assert edges(path) == CLEAN, path


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".feather", ".json"])
def test_long_ids_stay_exact(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(columns, "LARGE_BYTES", 0)
    ids = np.array(IDS * 30, np.int64)
    frame = pd.DataFrame({"pre_root_id": ids, "post_root_id": np.roll(ids, -1), "syn_count": 1})
    path = tmp_path / f"a{suffix}"
    options = {".csv": {"index": False}, ".json": {"orient": "records"}}.get(suffix, {})
    getattr(frame, f"to_{suffix[1:]}")(path, **options)
    assert edges(path) == [(a, b, 30) for a, b in zip(IDS, IDS[1:] + IDS[:1], strict=True)]


def test_ids_that_a_spreadsheet_has_rounded_are_refused(tmp_path):
    pd.DataFrame({"pre": [float(IDS[0])], "post": [float(IDS[1])]}).to_excel(
        tmp_path / "a.xlsx", index=False
    )
    with pytest.raises(InputError, match="has lost digits"):
        edges(tmp_path / "a.xlsx")


def test_a_large_table_has_the_checks_of_a_small_one(write, monkeypatch):
    monkeypatch.setattr(columns, "LARGE_BYTES", 0)
    rows = "source,target,weight\n" + "a,b,1\n" * 60
    for last, message in {
        "b,c,-1": "line 62, column 3: the weight -1",
        "b,c": "line 62: 2 cells",
    }.items():
        with pytest.raises(InputError, match=message):
            edges(write("a.csv", f"{rows}{last}\n"))
    assert edges(write("a.csv", f"{rows}# b,c,1\n")) == [("a", "b", 60)]


def test_a_cell_with_an_error_or_an_unsaved_formula_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cell E2 .*#REF!"):
        edges(NETWORKS / "matrix-formula-error.xlsx")
    MATRIX.to_excel(tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book.active["C3"] = "=1+1"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"cell C3 .*without a stored value"):
        edges(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("corner", "transposed"),
    [
        ("pre/post", False),
        ("From \\ To", False),
        ("to/from", True),
        ("Postsynaptic", True),
        ("columns send to rows", True),
        ("from rows to columns", False),
    ],
)
def test_the_corner_gives_a_matrix_its_direction(write, corner, transposed):
    assert (
        edges(write("a.csv", (MATRIX.T if transposed else MATRIX).to_csv(index_label=corner)))
        == CLEAN
    )


def test_a_worms_matrix_that_runs_backwards_needs_its_option(write, varshney):
    wiring = varshney.chemical
    path = write("a.csv", pd.DataFrame(wiring.dense().T, wiring.names, wiring.names).to_csv())
    with pytest.raises(InputError, match="set `sources_in`"):
        edges(path)
    assert edges(path, sources_in="columns") == wiring.edges()


@pytest.mark.parametrize(
    ("text", "option", "options", "expected"),
    [
        ("Giver,Taker\nAnn,Bob\nBob,Ann\n", "header", {"header": True}, "Ann-Bob"),
        ("Eve,Tom\nAnn,Bob\nBob,Ann\n", "header", {"header": False}, "Ann-Bob Eve>Tom"),
        ("a,b,x,y\nb,a,x,z\n", "source", {"source": 2, "target": 1}, "a-b"),
        ("pre,post,size\na,b,3\n", "weight", {"weight": "none"}, "a>b"),
        ("pre,post,weight,count\na,b,3,4\n", "weight", {"weight": "count"}, "a>b*4"),
        ("pre,post,type\na,b,ACh\n", "type", {"type": "electrical"}, "a-b"),
        (
            "cell,size,age\nx,1,2\ny,3,4\n",
            "sources_in",
            {"sources_in": "rows"},
            "x>size x>age*2 y>size*3 y>age*4",
        ),
    ],
)
def test_doubt_names_the_option_that_settles_it(write, text, option, options, expected):
    with pytest.raises(InputError, match=f"(?i)set `{option}`"):
        edges(write("a.csv", text))
    assert edges(write("a.csv", text), **options) == network(expected).edges()


def test_any_header_above_worm_neurons_is_one(write):
    assert (
        edges(write("a.csv", "Geber,Nehmer\nAVAL,DA01\nAVAR,DA01\n"))
        == network("AVAL>DA01 AVAR>DA01").edges()
    )


def test_muscles_go_without_a_type_column_unless_they_are_wanted(write, caplog):
    path = write("a.txt", "AVAL DA01\nDA01 MDL08\nDA01 pm4\n")
    with caplog.at_level(logging.INFO, "wormsym"):
        assert read_network(path).names == ("AVAL", "DA01")
    assert (
        "read 2 neurons, 1 edges with a total weight of 1; from column 1 to column 2; dropped MDL08, pm4"
        in caplog.text
    )
    assert len(edges(path, keep_non_neurons=True)) == 3


def test_the_published_files_in_the_mirror(mirror):
    found = read_connectome(mirror / "nemanode/witvliet_2020_8.json").chemical
    assert (found.edge_count, found.adjacency.sum()) == (1933, 7099)
    assert found.edges() == read_connectome("witvliet-8").chemical.edges()
    gap = read_network(mirror / "pseudo-balanced/fw_gap_jn.txt", undirected=True)
    assert (len(gap), gap.edge_count) == (22, 2 * 53)


def test_a_wiring_of_the_head_names_every_neuron_that_it_lacks(settings):
    white = read_connectome("white").chemical
    assert (white.edge_count, white.adjacency.sum()) == (2266, 6509)
    with pytest.raises(InputError, match=", ".join(settings["circuit"]["neurons"])):
        Circuit.described(read_connectome("witvliet-7").chemical, settings["circuit"])


def test_what_unpacks_past_the_limit_is_refused(write, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "a,b\n" * 10_000)
    np.savez_compressed(tmp_path / "a.npz", np.zeros((99, 99)))
    for path in (
        write("a.csv.gz", gzip.compress(b"a,b\n" * 10_000)),
        tmp_path / "a.zip",
        tmp_path / "a.npz",
    ):
        with pytest.raises(InputError, match=r"unpack.*limit of 10,000"):
            edges(path)


def test_messages_name_the_users_file_and_the_true_cause(write):
    packed = write("a.csv.gz", gzip.compress(b"a,b,1\nb,c,-1\n"))
    with pytest.raises(InputError, match=f"^{re.escape(str(packed))}, line 2"):
        edges(packed)
    for content, cause in {
        b"\x80\x04\x95\0": "pickle",
        b"\xf3\x01\0\x91" * 9: "no format that wormsym knows",
    }.items():
        with pytest.raises(InputError, match=cause) as caught:
            edges(write("a.dat", content))
        assert "damaged" not in str(caught.value)


@pytest.mark.parametrize(
    "name", sorted({path.name for path in RECORDINGS.iterdir()} - {"names.txt"})
)
def test_each_form_of_the_recording(name):
    assert is_clean(
        RECORDINGS / name,
        names=str(RECORDINGS / "names.txt") if name in ("no-header.csv", "traces.npy") else None,
    )


def test_remarks_units_and_behaviour_are_kept_apart(write):
    lines = (
        TRACES.assign(velocity=range(12), tail_tip=1.5, seen=["blurry", *[""] * 11])
        .to_csv(index=False)
        .split("\n")
    )
    path, notes = (
        write("a.csv", "\n".join([lines[0], "dF/F," * 4 + "mm/s,rad,", *lines[1:]])),
        Notes(),
    )
    assert is_clean(path)
    assert read_recordings(path, notes=notes)[0].velocity.tolist() == list(range(12))
    assert {note.item for note in notes.entries if note.action == "kept apart"} == {
        "line 2",
        "velocity",
        "tail_tip",
        "seen",
    }


@pytest.mark.parametrize("long", [False, True])
def test_a_column_of_animals_splits_a_table(write, long):
    both = pd.concat([TRACES.assign(animal="x"), (TRACES + 1).assign(animal="y")]).reset_index(
        names="frame"
    )
    both = (
        both.melt(["animal", "frame"], var_name="neuron").sample(frac=1, random_state=1)
        if long
        else both
    )
    found = read_recordings(write("a.csv", both.to_csv(index=False)))
    offsets = [
        np.unique((item.select(TRACES).traces - TRACES.values).round(9)).tolist() for item in found
    ]
    assert sorted(offsets) == [[0], [1]]


def test_a_long_table_with_two_series_or_a_repeat_stops(write):
    table = pd.read_csv(RECORDINGS / "long.csv")
    path = write("a.csv", table.assign(raw=7).to_csv(index=False))
    with pytest.raises(InputError, match=r"\(dff, raw\)\? Set `traces`"):
        read_recordings(path)
    assert is_clean(path, traces="dff")
    with pytest.raises(InputError, match="AVAL has a second value"):
        read_recordings(write("a.csv", pd.concat([table, table[:1]]).to_csv(index=False)))


def test_numbered_cells_are_matched_only_on_request(write):
    kept = read_recordings(
        RECORDINGS / "numbered-cells-two-animals.mat", ReadOptions(keep_numbered=True)
    )
    assert [item.names[4:] for item in kept] == [("17", "23")] * 2
    path = write(
        "a.csv", TRACES.set_axis([f"roi {k}" for k in range(4)], axis=1).to_csv(index=False)
    )
    with pytest.raises(InputError, match="set `keep_numbered`"):
        read_cohort("c", [(path, ReadOptions(), None)] * 2, Notes())
    assert (
        len(read_cohort("c", [(path, ReadOptions(keep_numbered=True), None)] * 2, Notes()).names)
        == 4
    )


def test_several_candidates_for_a_cell_and_a_matlab_table(tmp_path):
    ids = np.empty((1, 6), object)
    for k, own in enumerate([*([name] for name in TRACES), ["RMDL", "RMDR"], []]):
        ids[0, k] = np.array([own], object)
    savemat(tmp_path / "a.mat", {"traces": np.hstack([TRACES, TRACES.values[:, :2]]), "IDs": ids})
    matio.save_to_mat(str(tmp_path / "b.mat"), {"T": TRACES})
    assert is_clean(tmp_path / "a.mat")
    assert is_clean(tmp_path / "b.mat")


def test_a_blank_line_among_names_is_an_unlabelled_trace(write):
    (found,) = read_recordings(
        RECORDINGS / "traces.npy", ReadOptions(names=str(write("n.txt", "AVAL\n\nRIML\nVB02\n")))
    )
    assert np.array_equal(found.traces, TRACES[["AVAL", "RIML", "VB02"]])


def write_nwb(path, fill):
    from pynwb import NWBHDF5IO, NWBFile

    file = NWBFile("simulated", "a", datetime(2024, 1, 1, tzinfo=UTC))
    fill(file)
    with NWBHDF5IO(path, "w") as out:
        out.write(file)
    return path


@pytest.mark.parametrize("cell", [list, lambda name: [name]], ids=["letters", "candidates"])
def test_nwb_with_ragged_labels_a_conversion_and_two_series_of_one_name(tmp_path, cell):
    from pynwb import ophys

    def fill(file):
        channel = ophys.OpticalChannel(name="green", description="", emission_lambda=510.0)
        about = {
            "description": "",
            "excitation_lambda": 488.0,
            "indicator": "GCaMP",
            "location": "head",
        }
        plane = file.create_imaging_plane(
            name="p", optical_channel=channel, device=file.create_device("scope"), **about
        )
        modules = [file.create_processing_module(name, "") for name in ("raw", "clean")]
        rois = (
            modules[0]
            .add(ophys.ImageSegmentation())
            .create_plane_segmentation(name="r", description="", imaging_plane=plane)
        )
        rois.add_column("ID_labels", "", index=True)
        for name in TRACES:
            rois.add_roi(pixel_mask=[(0, 0, 1.0)], ID_labels=cell(name))
        for module, data in zip(modules, (TRACES.values, (TRACES.values - 3) / 0.5), strict=True):
            module.add(ophys.DfOverF()).create_roi_response_series(
                name="dff",
                data=data,
                unit="1",
                rate=3.0,
                conversion=0.5,
                offset=3.0,
                rois=rois.create_roi_table_region("", [0, 1, 2, 3]),
            )

    path = write_nwb(tmp_path / "a.nwb", fill)
    for traces in (None, "dff"):
        with pytest.raises(InputError, match=r"clean/DfOverF/dff.*raw/DfOverF/dff"):
            read_recordings(path, ReadOptions(traces=traces))
    # Images make such a file large; a sparse file stands in for them.
    with open(path, "r+b") as file:
        file.truncate(9 * 10**9)
    assert is_clean(path, traces="clean/DfOverF/dff")


def test_nwb_with_a_series_for_each_neuron(tmp_path):
    from pynwb import TimeSeries

    def fill(file):
        for name, values in TRACES.assign(velocity=2.0).items():
            file.add_acquisition(TimeSeries(name=name, data=values.to_numpy(), unit="1", rate=3.0))

    assert is_clean(write_nwb(tmp_path / "a.nwb", fill))


@pytest.mark.parametrize(
    "path",
    [
        NETWORKS / "matrix-sources-in-columns.csv",
        NETWORKS / "count-line.txt",
        NETWORKS / "matrix-and-labels.mat",
        RECORDINGS / "long.csv",
        RECORDINGS / "wormwideweb.json",
    ],
    ids=lambda path: path.name,
)
def test_inspect_prints_options_that_the_config_takes(wormsym, path):
    code, output, _ = wormsym("inspect", path)
    assert (code, output.count("For the config:")) == (0, 1)
    ((section, options),) = (config := yaml.safe_load(output.split("For the config:")[1])).items()
    assert options.items() <= resolve(config)[section].items()
    assert is_clean(path, **options) if section == "reading" else edges(path, **options) == CLEAN


def test_inspect_lists_every_variable_of_a_file_that_it_cannot_read(tmp_path, wormsym):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        for k in range(30):
            file[f"x{k}"] = np.ones((3, 4))
    code, _, error = wormsym("inspect", tmp_path / "a.h5")
    assert code == 1
    assert all(f"x{k} [3 x 4]" in error for k in range(30))


def test_nodes_and_links(write):
    graph = nx.from_pandas_edgelist(EDGES, edge_attr=True, create_using=nx.DiGraph)
    assert edges(write("a.json", json.dumps(nx.node_link_data(graph)))) == CLEAN
