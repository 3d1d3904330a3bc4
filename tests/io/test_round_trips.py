"""Known data, saved in each way that the usual libraries offer, comes back equal or gets advice that works."""

import json
import warnings
from functools import partial

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from advice import following_advice
from scipy import io, sparse

import wormsym as ws
from wormsym._support.notes import Notes
from wormsym.io.annotations.colorings import read_colors
from wormsym.io.annotations.features import read_features
from wormsym.io.recordings.reading import read_measured

WORM = ["AVAL", "AVAR", "RIML", "VB02", "DA01"]
OTHER = ["KC-1", "PN a", "mbon_3", "Zoë", "LH7"]
SEEDS = {"worm": (WORM, 1), "other": (OTHER, 2)}


def as_hdf(table, path, **details):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        table.to_hdf(path, key="df", **details)


def with_index_as_columns(table):
    is_plain = isinstance(table.index, pd.RangeIndex) and not table.index.name
    return table.reset_index(drop=is_plain)


PANDAS = {
    "a.csv": lambda table, path: table.to_csv(path),
    "flat.csv": lambda table, path: with_index_as_columns(table).to_csv(path, index=False),
    "a.tsv.gz": lambda table, path: table.to_csv(path, sep="\t"),
    "german.csv": lambda table, path: table.to_csv(path, sep=";", decimal=","),
    "a.xlsx": lambda table, path: table.to_excel(path),
    "a.parquet": lambda table, path: table.to_parquet(path),
    "a.feather": lambda table, path: with_index_as_columns(table).to_feather(path),
    "fixed.h5": as_hdf,
    "table.h5": partial(as_hdf, format="table"),
    "columns.json": lambda table, path: table.to_json(path),
    "index.json": lambda table, path: table.to_json(path, orient="index"),
    "split.json": lambda table, path: table.to_json(path, orient="split"),
    "table.json": lambda table, path: table.to_json(path, orient="table"),
    "records.json": lambda table, path: with_index_as_columns(table).to_json(
        path, orient="records"
    ),
    "lines.json": lambda table, path: with_index_as_columns(table).to_json(
        path, orient="records", lines=True
    ),
    "a.pkl": lambda table, path: table.to_pickle(path),
    "a.html": lambda table, path: table.to_html(path),
}


def saved(table, folder, way):
    """Return the file, or None if pandas cannot save this table in this way."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            PANDAS[way](table, folder / way)
    except (ValueError, TypeError, NotImplementedError):
        return None
    return folder / way


def animals(kind, count):
    """Simulated animals with far apart means, so that joining two shows in every correlation."""
    names, seed = SEEDS[kind]
    rng = np.random.default_rng(seed)
    traces = (5 * k + rng.normal(size=(12, len(names))).round(3) for k in range(count))
    return [pd.DataFrame(values, columns=names) for values in traces]


def timed(table):
    return table.set_axis(pd.Index(np.arange(len(table)) / 4, name="time"))


def mixed(table):
    return table.astype({table.columns[1]: "float32", table.columns[2]: "Float64"})


def long(table):
    return timed(table).melt(var_name="neuron", value_name="dff", ignore_index=False).reset_index()


def stacked(tables, **details):
    return pd.concat(dict(zip(["w1", "w2", "w3"], tables, strict=False)), **details)


def in_cells(tables):
    rows = [
        (f"day {k}", name, slot, table[name].tolist())
        for k, table in enumerate(tables)
        for slot, name in enumerate(table)
    ]
    return pd.DataFrame(rows, columns=["dataset", "neuron", "slot", "calcium"])


ONE_ANIMAL = {
    "wide": lambda table: table,
    "timed": timed,
    "dated": lambda table: table.set_axis(pd.date_range("2024", periods=len(table), freq="s")),
    "mixed": lambda table: mixed(table).assign(remark="fine", frame=range(len(table))),
    "turned": lambda table: table.T,
    "turned and named": lambda table: timed(table).T.rename_axis("neuron"),
    "long": long,
    "long by index": lambda table: long(table).set_index(["time", "neuron"]),
    "pivoted": lambda table: long(table).pivot_table(index="time", columns="neuron"),
    "under classes": lambda table: table.set_axis(
        pd.MultiIndex.from_arrays([list("aabbb"), table.columns], names=["class", "neuron"]), axis=1
    ),
}
SEVERAL_ANIMALS = {
    "end to end": pd.concat,
    "timed end to end": lambda tables: pd.concat(map(timed, tables)),
    "stacked": stacked,
    "stacked and named": lambda tables: stacked(tables, names=["animal", "frame"]),
    "numbered": lambda tables: pd.concat(tables, keys=[1, 2, 3], names=["run", "t_s"]),
    "marked alone": lambda tables: pd.concat(
        [table.assign(batch=k) for k, table in enumerate(tables)], ignore_index=True
    ),
    "interleaved": lambda tables: (
        stacked(list(map(timed, tables)), names=["plate"])
        .reset_index()
        .sort_values("time", kind="stable", ignore_index=True)
    ),
    "side by side": partial(stacked, axis=1),
    "side by side and named": lambda tables: stacked(
        list(map(timed, tables)), axis=1, names=["plate", "neuron"]
    ),
    "side by side and numbered": lambda tables: pd.concat(tables, axis=1, keys=[1, 2, 3]),
    "neurons on top": lambda tables: (
        stacked(tables, axis=1, names=["worm", "neuron"]).swaplevel(axis=1).sort_index(axis=1)
    ),
    "turned end to end": lambda tables: stacked(tables).T,
    "turned": lambda tables: stacked(tables, axis=1).T,
    "turned and named": lambda tables: stacked(tables, axis=1, names=["animal", "neuron"]).T,
    "long": lambda tables: (
        stacked(list(map(long, tables)), names=["plate", None])
        .reset_index(0)
        .reset_index(drop=True)
    ),
    "in cells": in_cells,
}


def assert_same_animals(found, tables):
    assert len(found) == len(tables)
    for animal, table in zip(found, tables, strict=True):
        frame = animal.to_frame()
        assert sorted(frame) == sorted(table)
        np.testing.assert_allclose(frame[list(table)], table, atol=1e-5)


def assert_table_comes_back(table, folder, read, answers, assert_same):
    """Try each way, and name all that fail."""
    faults = {}
    read_at_once = 0
    for way in PANDAS:
        if path := saved(table, folder, way):
            try:
                again = partial(saved, table, folder, "a.csv")
                found, taken = following_advice(read, path, answers(way), again)
                assert_same(found)
                read_at_once += "save again" not in taken
            except AssertionError as error:
                faults[way] = str(error)[:300]
    assert not faults
    assert read_at_once >= 8


def layout_of(shape, way):
    is_turned = shape.startswith("turned") != (way == "index.json")
    return "rows" if is_turned else "columns"


@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.parametrize(
    ("count", "shape"), [*((1, key) for key in ONE_ANIMAL), *((3, key) for key in SEVERAL_ANIMALS)]
)
def test_recordings_through_pandas(tmp_path, kind, count, shape):
    tables = animals(kind, count)
    table = ONE_ANIMAL[shape](tables[0]) if count == 1 else SEVERAL_ANIMALS[shape](tables)

    def answers(way):
        return {"layout": layout_of(shape, way), "traces": "calcium" if "cells" in shape else "dff"}

    assert_same = partial(assert_same_animals, tables=tables)
    assert_table_comes_back(table, tmp_path, read_measured, answers, assert_same)
    in_memory = following_advice(
        lambda _, options: ws.read_recordings(table, options=options), None, answers(""), None
    )
    assert_same(in_memory[0])


MATRICES = {
    "square": lambda matrices: matrices[0],
    "stacked": lambda matrices: stacked(matrices, names=["animal", "neuron"]),
    "side by side": partial(stacked, axis=1),
    "pairs": lambda matrices: matrices[0].stack().rename_axis(["a", "b"]).to_frame("r"),
    "stacked pairs": lambda matrices: (
        stacked([each.stack() for each in matrices])
        .rename_axis(["plate", "a", "b"])
        .to_frame("r")
        .assign(p=0.01)
    ),
}


@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.parametrize("shape", MATRICES)
def test_ready_matrices_through_pandas(tmp_path, kind, shape):
    matrices = [table.corr() for table in animals(kind, 1 if shape in ("square", "pairs") else 3)]

    def assert_same(found):
        assert len(found) == len(matrices)
        for matrix, expected in zip(found, matrices, strict=True):
            assert not isinstance(matrix, ws.Recording)
            np.testing.assert_allclose(matrix.over(tuple(expected)), expected, atol=1e-6)

    table = MATRICES[shape](matrices)
    assert_table_comes_back(table, tmp_path, read_measured, lambda way: {}, assert_same)


def as_h5(path, variables):
    with h5py.File(path, "w") as file:
        for key, value in variables.items():
            is_text = np.asarray(value).dtype.kind == "U"
            file[key] = np.asarray(value).astype(object) if is_text else value


ARRAYS = {
    "a.npz": lambda path, variables: np.savez(path, **variables),
    "packed.npz": lambda path, variables: np.savez_compressed(path, **variables),
    "a.mat": io.savemat,
    "columns.mat": partial(io.savemat, oned_as="column"),
    "struct.mat": lambda path, variables: io.savemat(path, {"worm": variables}),
    "a.h5": as_h5,
    "a.json": lambda path, variables: path.write_text(
        json.dumps({key: np.asarray(value).tolist() for key, value in variables.items()})
    ),
}


def joined(tables, **beside):
    return {"dff": np.vstack(tables), "names": list(tables[0])} | beside


VARIABLES = {
    "matrix": (1, joined),
    "turned": (1, lambda tables: {"dff": tables[0].to_numpy("float32").T, "ids": list(tables[0])}),
    "vectors": (
        1,
        lambda tables: {
            name: trace.to_numpy() for name, trace in timed(tables[0]).reset_index().items()
        },
    ),
    "three axes": (3, lambda tables: {"dff": np.stack(tables), "names": list(tables[0])}),
    "restarting time": (3, lambda tables: joined(tables, time=np.tile(np.arange(12) / 4, 3))),
    "numbered runs": (3, lambda tables: joined(tables, run=np.repeat([1, 2, 3], 12))),
    "named animals": (3, lambda tables: joined(tables, animal=np.repeat(["x", "y", "z"], 12))),
    "stacked vectors": (
        3,
        lambda tables: {
            name: trace.to_numpy()
            for name, trace in pd.concat(map(timed, tables)).reset_index().items()
        },
    ),
}


@pytest.mark.parametrize("way", ARRAYS)
@pytest.mark.parametrize("shape", VARIABLES)
def test_recordings_through_arrays(tmp_path, way, shape):
    count, variables_of = VARIABLES[shape]
    tables = animals("worm", count)
    ARRAYS[way](tmp_path / way, variables_of(tables))
    assert_same_animals(following_advice(read_measured, tmp_path / way, {}, None)[0], tables)


@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.parametrize("way", ["a.npy", "records.npy", "a.txt", "headed.txt", "groups.h5"])
def test_recordings_through_numpy(tmp_path, write, kind, way):
    tables = animals(kind, 3 if way == "groups.h5" else 1)
    table = tables[0]
    by_group = {f"w{k}/{name}": each[name] for k, each in enumerate(tables) for name in each}
    writers = {
        "a.npy": lambda path: np.save(path, table),
        "records.npy": lambda path: np.save(
            path, mixed(table).astype({table.columns[2]: float}).to_records()
        ),
        "a.txt": lambda path: np.savetxt(path, table),
        "headed.txt": lambda path: np.savetxt(
            path, table, delimiter=",", header=",".join(table), encoding="utf-8"
        ),
        "groups.h5": lambda path: as_h5(path, by_group),
    }
    writers[way](tmp_path / way)
    answers = {"names": str(write("names.txt", "\n".join(table)))}
    assert_same_animals(following_advice(read_measured, tmp_path / way, answers, None)[0], tables)


def wiring(kind, with_gap_junctions):
    names, seed = SEEDS[kind]
    rng = np.random.default_rng(seed)
    chemical, gap = rng.integers(1, 9, (2, 5, 5)) * (rng.random((2, 5, 5)) < 0.6) / 2
    gap = np.triu(gap, 1) * with_gap_junctions
    rows = [
        (names[i], names[j], weights[i, j], label)
        for label, weights in (("chemical", chemical), ("electrical", gap + gap.T))
        for i, j in np.argwhere(weights)
    ]
    return pd.DataFrame(rows, columns=["source", "target", "weight", "type"])


def assert_same_wiring(found, edges):
    layers = {"chemical": found.connectome().chemical, "electrical": found.connectome().gap}
    rows = {(*edge, label) for label, layer in layers.items() for edge in layer.edges()}
    assert rows == set(edges.itertuples(index=False, name=None))


def read_wiring(path, options):
    return ws.read_network(path, options=options)


def as_matrix(edges):
    return edges.pivot_table("weight", "source", "target", fill_value=0)


EDGE_TABLES = {
    "edges": (True, lambda edges: edges),
    "by index": (True, lambda edges: edges.set_index(["source", "target"])),
    "categories": (True, lambda edges: edges.astype({"source": "category", "weight": "float32"})),
    "odd type": (True, lambda edges: edges.rename(columns={"type": "modality"})),
    "to_frame": (True, lambda edges: ws.read_network(edges).to_frame()),
    "a column a type": (
        True,
        lambda edges: edges.pivot_table("weight", ["source", "target"], "type", fill_value=0),
    ),
    "matrix": (False, as_matrix),
    "plain matrix": (False, lambda edges: as_matrix(edges).rename_axis(index=None, columns=None)),
    "one of two": (
        True,
        lambda edges: pd.concat(
            [edges.assign(stage="adult"), edges.assign(stage="L1", weight=1)], ignore_index=True
        ),
    ),
}


@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.parametrize("shape", EDGE_TABLES)
def test_networks_through_pandas(tmp_path, kind, shape):
    is_typed, table_of = EDGE_TABLES[shape]
    edges = wiring(kind, is_typed)
    answers = {"graph": "adult", "sources_in": "rows"}
    assert_same = partial(assert_same_wiring, edges=edges)
    assert_table_comes_back(
        table_of(edges), tmp_path, read_wiring, lambda way: answers, assert_same
    )


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


NETWORKX = {
    "a.graphml": nx.write_graphml,
    "a.gml": nx.write_gml,
    "a.net": nx.write_pajek,
    "a.gexf": nx.write_gexf,
    "dicts.txt": partial(nx.write_edgelist, delimiter="\t"),
    "columns.txt": partial(nx.write_edgelist, delimiter=",", data=["weight", "type"]),
    "a.adjlist": nx.write_adjlist,
    "lines.adjlist": partial(nx.write_multiline_adjlist, delimiter="\t"),
    "links.json": as_json(nx.node_link_data),
    "adjacency.json": as_json(nx.adjacency_data),
    "cytoscape.json": as_json(nx.cytoscape_data),
    "dicts.json": as_json(nx.to_dict_of_dicts),
    "edges.csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
}


@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.parametrize("way", NETWORKX)
def test_networks_through_networkx(tmp_path, kind, way):
    edges = wiring(kind, True)
    graph = nx.from_pandas_edgelist(edges, edge_attr=True, create_using=nx.MultiDiGraph)
    NETWORKX[way](graph, tmp_path / way)
    again = partial(saved, edges, tmp_path, "a.csv")
    assert_same_wiring(following_advice(read_wiring, tmp_path / way, {}, again)[0], edges)


@pytest.mark.parametrize("way", ["a.graphml", "a.gml", "a.net", "dicts.txt", "links.json"])
def test_our_own_graph_keeps_its_gap_junctions(tmp_path, way):
    edges = wiring("worm", True)
    graph = ws.read_network(edges).to_networkx()
    assert_same_wiring(ws.read_network(graph), edges)
    if way == "a.net":
        # Pajek takes only text beside the weight.
        for *_, data in graph.edges(data=True):
            data.update({key: str(value) for key, value in data.items()})
    NETWORKX[way](graph, tmp_path / way)
    assert_same_wiring(ws.read_network(tmp_path / way), edges)


MATRIX_WRITERS = {
    "a.mtx": lambda path, matrix: io.mmwrite(path, sparse.coo_array(matrix)),
    "dense.mtx": io.mmwrite,
    "a.npz": lambda path, matrix: sparse.save_npz(path, sparse.csc_array(matrix)),
    "a.npy": np.save,
    "a.txt": np.savetxt,
    "a.mat": lambda path, matrix: io.savemat(path, {"A": sparse.csr_array(matrix)}),
}


@pytest.mark.parametrize("way", MATRIX_WRITERS)
def test_networks_through_scipy_and_numpy(tmp_path, write, way):
    edges = wiring("other", False)
    network = ws.read_network(edges)
    MATRIX_WRITERS[way](tmp_path / way, network.dense())
    options = ws.ReadOptions(names=str(write("names.txt", "\n".join(network.names))))
    assert_same_wiring(read_wiring(tmp_path / way, options), edges)


LABELS = ["command", "command", "ring", "motor", "motor"]
LABEL_TABLES = {
    "columns": lambda names: pd.DataFrame({"neuron": names, "type": LABELS}),
    "index": lambda names: pd.DataFrame({"cell_type": LABELS}, names),
    "unnamed": lambda names: pd.DataFrame(LABELS, names),
    "labels first": lambda names: pd.DataFrame({"kind": LABELS, "who": names}),
    "wide": lambda names: pd.DataFrame(
        {"size": 1.5, "root_id": names, "type": LABELS, "class": "x"}
    ),
    "levels": lambda names: pd.DataFrame({"side": "L", "who": names, "type": LABELS}).set_index(
        ["side", "who"]
    ),
}


@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.parametrize("shape", LABEL_TABLES)
def test_labels_through_pandas(tmp_path, kind, shape):
    names = SEEDS[kind][0]

    def read(path, options):
        return read_colors(path, names, options, partial=True)

    def assert_same(found):
        assert found == dict(zip(names, LABELS, strict=True))

    table = LABEL_TABLES[shape](names)
    assert_table_comes_back(
        table, tmp_path, read, lambda way: {"label_column": "type"}, assert_same
    )


FEATURE_TABLES = {
    "index": lambda table: table,
    "named": lambda table: table.rename_axis("neuron").reset_index(),
    "turned": lambda table: table.T,
    "mixed": lambda table: table.astype({"a": bool, "b": "float32", "c": int}).assign(note="x y"),
    "blanks": lambda table: table.replace(0, np.nan),
    "row levels": lambda table: pd.concat({"head": table}, names=["part", "neuron"]),
    "column levels": lambda table: pd.concat({"genes": table}, axis=1),
    "turned levels": lambda table: pd.concat({"head": table}, names=["part", "neuron"]).T,
}


@pytest.mark.parametrize("shape", FEATURE_TABLES)
def test_features_through_pandas(tmp_path, neurons, shape):
    values = [[1, 0, 1], [0, 1, 1], [1, 1, 0], [0, 0, 1], [1, 0, 0]]
    table = pd.DataFrame(values, sorted(WORM), list("abc"), float)

    def read(path, options):
        return read_features(path, neurons, Notes(quiet=True), options)

    def assert_same(found):
        assert (found[0], found[1].tolist()) == (sorted(WORM), values)

    assert_table_comes_back(
        FEATURE_TABLES[shape](table), tmp_path, read, lambda way: {}, assert_same
    )
