"""Data in other files, and the parts of graph formats that are easy to skip."""

import json
import re
import shutil

import h5py
import numpy as np
import pandas as pd
import pytest
from helpers import EDGES, NETWORKS, RECORDINGS, TRACES

import wormsym as ws
from wormsym._support.notes import Notes
from wormsym.io.containers.links import linked_files
from wormsym.io.networks.reading import read_connectome

CLEAN = ws.read_network(EDGES)
LINKED = [("link.nwb", "Corrected", "target.nwb"), ("virtual.h5", None, "part-1.h5")]
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}</graphml>'
TWO_NODES = '<graph id="{}" edgedefault="directed"><node id="a"/><node id="b"/>{}</graph>'
PAJEK = '*Vertices 2\n1 "a"\n2 "b"\n'


@pytest.mark.parametrize(("name", "traces", "target"), LINKED)
def test_links_are_followed_from_the_file_and_never_from_the_working_folder(
    tmp_path, monkeypatch, name, traces, target
):
    options = ws.ReadOptions(traces=traces)
    monkeypatch.chdir(tmp_path)
    (animal,) = ws.read_recordings(RECORDINGS / "linked" / name, options=options)
    pd.testing.assert_frame_equal(animal.to_frame(), TRACES)
    assert RECORDINGS / "linked" / target in linked_files(RECORDINGS / "linked" / name)
    monkeypatch.chdir(RECORDINGS / "linked")
    with pytest.raises(ws.InputError, match=f"{target}, which is missing"):
        ws.read_recordings(shutil.copy(name, tmp_path), options=options)


def test_a_linked_group_is_read_and_a_broken_link_elsewhere_can_be_passed(tmp_path):
    with h5py.File(tmp_path / "data.h5", "w") as file:
        file["worm/dff"] = TRACES.to_numpy()
        file["worm/names"] = np.array(list(TRACES), "S")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["first"] = h5py.ExternalLink("data.h5", "/worm")
        file["video"] = h5py.ExternalLink("gone.h5", "/video")
    with pytest.raises(ws.InputError, match=r"gone\.h5"):
        ws.read_recordings(tmp_path / "a.h5")
    (animal,) = ws.read_recordings(tmp_path / "a.h5", options=ws.ReadOptions(traces="first/dff"))
    pd.testing.assert_frame_equal(animal.to_frame(), TRACES)


def test_a_link_to_nothing_or_in_a_circle_is_an_error(tmp_path):
    for inner, message in (("/nothing", "no such thing"), ("/dff", "in a circle")):
        with h5py.File(tmp_path / "a.h5", "w") as file:
            file["dff"] = h5py.ExternalLink("a.h5", inner)
        with pytest.raises(ws.InputError, match=message):
            ws.read_recordings(tmp_path / "a.h5")


@pytest.mark.parametrize(
    "name", ["nested.graphml", "links-by-index.json", "repeated-links.json", "two-relations.net"]
)
def test_each_graph_file_gives_the_clean_network(name):
    wiring = read_connectome(NETWORKS / name)
    assert (wiring.names, wiring.chemical.edges()) == (CLEAN.names, CLEAN.edges())
    assert wiring.gap.edges() == [("AVAL", "AVAR", 2), ("AVAR", "AVAL", 2)] * (
        name == "two-relations.net"
    )


def test_a_project_asks_which_network_and_reads_either():
    file = NETWORKS / "two-networks.paj"
    with pytest.raises(ws.InputError, match=r"first, second.*`graph`"):
        ws.read_network(file)
    assert ws.read_network(file, options=ws.ReadOptions(graph="first")).edges() == CLEAN.edges()
    assert ws.read_network(file, options=ws.ReadOptions(graph="2")).edges() == [("RIS", "ASHL", 7)]


def test_julias_matrix_is_not_transposed():
    assert np.array_equal(ws.read_network(NETWORKS / "column-major.jld2").dense(), CLEAN.dense())


def test_ids_name_the_neurons_and_types_do_not_and_the_direction_is_said():
    notes = Notes()
    wiring = read_connectome(NETWORKS / "ids-and-types.mat", notes=notes)
    assert wiring.names == tuple(map(str, range(701, 707)))
    assert np.array_equal(wiring.chemical.dense(), CLEAN.dense())
    assert any("set `sources_in` to columns" in note.reason for note in notes.entries)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "a.graphml",
            GRAPHML.format(TWO_NODES.format("g", '<hyperedge><endpoint node="a"/></hyperedge>')),
            "hyperedges",
        ),
        (
            "a.graphml",
            GRAPHML.format(TWO_NODES.format("g", '<node id="c"><locator/></node>')),
            "locator",
        ),
        (
            "a.graphml",
            GRAPHML.format(TWO_NODES.format("g", "") + TWO_NODES.format("h", "")),
            "Set `graph`",
        ),
        ("a.gml", "graph [ node [ id 1 ] ]\ngraph [ node [ id 2 ] ]", "2 graphs"),
        ("a.net", PAJEK + "*Arcs\n1 2 1 [1-5]\n", "times"),
        ("a.net", PAJEK + "*Arcs\n2: 1 2 1\n", "relation's number"),
        ("a.net", PAJEK + '*Arcs :1 "likes"\n1 2\n*Arcs :2 "fears"\n2 1\n', "likes, fears"),
        ("a.net", PAJEK + "*Events\nTI 1\n", "events"),
        (
            "a.json",
            json.dumps({"nodes": [{"id": "a"}], "links": [{"source": 0, "target": 4}]}),
            "no node's id or position",
        ),
        ("a.json", json.dumps({"nodes": [], "links": [], "edges": []}), "edges and links"),
    ],
)
def test_what_is_not_read_is_refused_by_name(write, name, text, message):
    with pytest.raises(ws.InputError, match=message):
        ws.read_network(write(name, text))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.graphml",
            GRAPHML.format(
                TWO_NODES.format(
                    "g",
                    '<node id="c"><graph edgedefault="undirected"><edge source="a" target="b"/></graph></node>',
                )
            ),
        ),
        ("a.paj", "*Network n\n" + PAJEK + "*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n"),
        (
            "a.gml",
            'graph [ directed 1 node [ id 1 label "a" ] node [ id 2 label "b" ] '
            'node [ id 3 label "c" isGroup 1 ] edge [ source 1 target 2 directed 0 ] ]',
        ),
        (
            "a.json",
            json.dumps(
                {
                    "directed": False,
                    "nodes": [{"name": "a"}, {"name": "b"}],
                    "links": [{"source": 0, "target": 1}],
                }
            ),
        ),
    ],
)
def test_groups_and_partitions_are_no_neurons_and_an_edge_keeps_its_own_direction(
    write, name, text
):
    network = ws.read_network(write(name, text))
    assert (network.names, network.edges()) == (("a", "b"), [("a", "b", 1), ("b", "a", 1)])


def test_a_guessed_encoding_shows_what_it_gives_and_the_option_corrects_it(write):
    file = write("a.csv", "source,target\nАня,Боря\n".encode("cp1251"))
    notes = Notes()
    read_connectome(file, notes=notes)
    assert "'Àíÿ'" in notes.entries[0].reason
    assert ws.read_network(file, options=ws.ReadOptions(encoding="cp1251")).names == ("Аня", "Боря")


def test_inspect_fits_a_screen(write, wormsym):
    wide = pd.DataFrame(np.random.default_rng(1).normal(size=(5, 3000)), list("abcde"))
    for text in (
        wide.to_csv(header=False),
        wide.to_csv(header=False, index=False),
        wide.add_prefix("cell ").to_csv(),
    ):
        _, output, error = wormsym("inspect", write("wide.csv", text))
        assert 0 < len(output + error) < 2500


@pytest.mark.parametrize("written", [r'"\1": \2.0', r'"\1": "\2"'])
def test_a_position_may_be_written_as_a_decimal_or_as_text(written, write):
    text = (NETWORKS / "links-by-index.json").read_text()
    changed = re.sub(r'"(source|target)": ?(\d+)', written, text)
    assert changed != text
    assert read_connectome(write("a.json", changed)).chemical.edges() == CLEAN.edges()
