import gzip
import json
import logging
import re
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import EDGES, NETWORKS, network
from scipy import sparse
from scipy.io import savemat

from wormsym._support import limits
from wormsym._support.errors import InputError
from wormsym.core.circuit import Circuit
from wormsym.io.containers import columns
from wormsym.io.networks.reading import read_connectome, read_network
from wormsym.io.options import ReadOptions


@pytest.mark.parametrize(
    "text",
    [
        "a b\nb c\n",
        "From,To\na,b\nb,c\n",
        "My edges\nsource,target\na,b\nb,c\n",
        "first,second,amount\na,b,1\nb,c,1\n",
        "a,b,c\n0,1,0\n0,0,1\n0,0,0\n",
        ",A,B,C\nc,,,\na,,1,\nb,,,1\n",
    ],
)
def test_edge_lists_and_matrices(write, text):
    assert read_network(write("a.txt", text)).edges() == network("a>b b>c").edges()


def test_numbers_and_short_names_stay_as_written(write):
    assert read_network(write("a.txt", "10 007\nm1 M1\ni1l 10\n")).names == (
        "007",
        "10",
        "I1L",
        "M1",
        "m1",
    )


@pytest.mark.parametrize("directed", [True, False])
def test_graphml(tmp_path, directed):
    graph = (
        nx.DiGraph([("va2", "b", {"weight": 2})])
        if directed
        else nx.Graph([("va2", "b", {"weight": 2})])
    )
    graph.add_node("alone")
    nx.write_graphml(graph, tmp_path / "a.graphml")
    found = read_network(tmp_path / "a.graphml")
    assert (found.names, found.edges()) == (
        ("VA02", "alone", "b"),
        network("VA02>b*2" if directed else "VA02-b*2").edges(),
    )


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Neuron 1", "Neuron 2", "Type", "Nbr"],
            ["AVAL", "VA02", "S", 1],
            ["aval", "VA02", "Sp", 2],
            ["VA02", "AVAL", "R", 1],
            ["VA02", "AVAL", "Rp", 2],
            ["AVAL", "DA01", "EJ", 4],
            ["DA01", "AVAL", "EJ", 4],
            ["DA01", "DA01", "EJ", 1],
            ["DA01", "VA02", "S", 0],
            ["VA02", "NMJ", "NMJ", 9],
        ],
        [
            ["Source", "Target", "Weight", "Type"],
            ["AVAL ", " VA2   ", 3, "chemical"],
            ["AVAL ", " DA1 ", 4, "electrical"],
            ["DA1 ", " AVAL ", 3, "electrical"],
            ["VA2 ", " vBWML5 ", 6, "chemical"],
        ],
        [
            ["pre", "post", "type", "synapses"],
            ["AVAL", "VA2", "chemical", 3],
            ["AVAL", "DA1", "electrical", 4],
            ["DA1", "BWM-DL08", "chemical", 1],
        ],
    ],
    ids=["WormAtlas", "Cook", "Witvliet"],
)
def test_the_published_connectome_tables(tmp_path, rows):
    pd.DataFrame(rows).to_excel(tmp_path / "a.xlsx", header=False, index=False)
    found = read_connectome(tmp_path / "a.xlsx")
    assert found.names == ("AVAL", "DA01", "VA02")
    assert (found.chemical.edges(), found.gap.edges()) == (
        network("AVAL>VA02*3").edges(),
        network("AVAL-DA01*4").edges(),
    )


CLEAN = sorted(EDGES.itertuples(index=False, name=None))


MATRIX = nx.to_pandas_adjacency(
    nx.from_pandas_edgelist(EDGES, edge_attr=True, create_using=nx.DiGraph)
)


IDS = ["720575940612345677", "720575940612345678", "720575940612345679"]


def edges(path, **options):
    return read_network(path, ReadOptions(**options)).edges()


@pytest.mark.parametrize(
    "name",
    sorted(
        {path.name for path in NETWORKS.iterdir()}
        - {"general.mtx", "symmetric.mtx", "default-type.graphml", "matrix-formula-error.xlsx"}
        - {"column-major.jld2", "ids-and-types.mat", "two-networks.paj", "two-relations.net"}
        - {"edges-semicolon-in-names.csv", "electrical_invented.csv", "synapses-with-lists.json"}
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


def test_nodes_and_links(write):
    graph = nx.from_pandas_edgelist(EDGES, edge_attr=True, create_using=nx.DiGraph)
    assert edges(write("a.json", json.dumps(nx.node_link_data(graph)))) == CLEAN
