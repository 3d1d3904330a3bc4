"""`import wormsym as ws`, `wormsym analyze` and the help."""

import doctest
import subprocess
import sys
from importlib import import_module

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import wormsym as ws
from wormsym.cli import _parser
from wormsym.io.files import PIPELINE

EDGES = [("hub", "a"), ("hub", "b"), ("a", "b"), ("b", "hub")]
MATRIX, NAMES = np.array([[0, 1, 1], [0, 0, 1], [1, 0, 0]]), ["hub", "a", "b"]


def test_the_import_loads_no_library_and_the_stub_offers_the_same_names():
    code = "import sys, wormsym; print({'numpy', 'pandas', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
    stub = (PIPELINE / "src/wormsym/__init__.pyi").read_text().splitlines()
    assert {line.split()[-1] for line in stub} == set(dir(ws))


@pytest.mark.parametrize(
    "name",
    [
        "_activity",
        "_analysis",
        "_experiments",
        "_loading",
        "_prediction",
        "_simulations",
        "_saving",
        "_wiring",
    ],
)
def test_the_docstrings_examples(name, smoke, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given = {"ws": ws, "np": np, "pd": pd, "nx": nx, "results": smoke[0] / "results"}
    failed, tried = doctest.testmod(import_module(f"wormsym.api.{name}"), globs=given)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize(
    "given",
    [
        nx.DiGraph(EDGES),
        igraph.Graph.TupleList(EDGES, directed=True),
        pd.DataFrame(EDGES, columns=["pre", "post"]),
        pd.DataFrame(MATRIX, NAMES, NAMES).iloc[::-1],
        (MATRIX, NAMES),
    ],
)
def test_every_form_of_a_network_is_the_same(given):
    found = ws.read_network(given)
    assert set(found.to_networkx().edges) == set(EDGES)
    assert ws.read_network(found.to_frame()).edges() == found.edges()


@pytest.mark.parametrize(
    "coloring",
    [
        {"hub": "x", "a": 1, "b": 1},
        [["hub"], {"a", "b"}],
        pd.Series([0, 1, 1], NAMES),
        ws.Partition.from_groups([["hub"], ["a", "b"]]).to_frame(),
    ],
)
def test_every_form_of_a_coloring_is_the_same(coloring):
    found = ws.repair_network(nx.DiGraph(EDGES), coloring, add_cost=2, constraint="balanced")
    assert found.to_frame().values.tolist() == [["a", "b", "removed"]]


def test_a_frame_an_array_and_a_file_give_one_matrix(tmp_path):
    frame = pd.DataFrame(
        np.random.default_rng(0).normal(size=(30, 3)), columns=["AVAL", "va2", "DA1"]
    )
    frame.iloc[3, 1] = np.nan
    frame.assign(time=np.arange(30) / 3).to_csv(tmp_path / "w.csv", index=False)
    for given in (
        frame,
        (frame.to_numpy(), list(frame)),
        tmp_path / "w.csv",
        frame.set_axis(np.arange(30) / 3),
    ):
        found = ws.synchrony_matrix(given).to_frame()
        assert list(found.index) == list(found) == ["AVAL", "VA02", "DA01"]
        assert found.to_numpy() == pytest.approx(frame.corr().to_numpy(), abs=1e-12)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ws.fibers(MATRIX), "needs its neurons' `names`"),
        (lambda: ws.fibers(3), "not a int"),
        (lambda: ws.synchrony_matrix(np.ones((3, 9)), names=NAMES), "frames by neurons"),
        (lambda: ws.synchrony_matrix([]), "no recording"),
        (
            lambda: ws.repair_network((MATRIX, NAMES), {"hub": 1, "a": None, "b": 2}),
            "no color to a",
        ),
        (lambda: ws.repair_network((MATRIX, NAMES), [1, 2, 2]), "list of groups"),
    ],
)
def test_a_wrong_input_is_named(call, cause):
    with pytest.raises(ws.InputError, match=cause):
        call()


def test_results_draw_on_the_axes_that_they_are_given():
    (animal,) = ws.read_recordings(np.random.default_rng(0).normal(size=(30, 3)), NAMES)
    graph = ws.read_network((MATRIX, NAMES))
    for result in (
        animal,
        graph,
        ws.fibers(graph),
        ws.symmetrize(graph, 2),
        ws.synchrony_matrix(animal),
    ):
        ax = Figure().subplots()
        assert result.plot(ax) is ax
        assert ax.has_data()
        assert len(repr(result)) < 100


def test_a_plot_keeps_names_as_text_and_leaves_the_users_matplotlib_alone():
    code = r"""
import io, matplotlib, numpy, wormsym as ws
matplotlib.use("agg")
before = dict(matplotlib.rcParams)
matrix = ws.synchrony_matrix(numpy.array([[1, 2], [2, 1], [4, 4]]), names=["$\\nope$", "b"])
matrix.plot().figure.savefig(io.BytesIO())
print(dict(matplotlib.rcParams) == before)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True\n"


def test_load_opens_every_result(smoke):
    root = smoke[0] / "results"
    kinds = {
        type(ws.load(file)).__name__
        for file in root.rglob("*.*")
        if file.suffix in (".h5", ".tsv", ".json", ".graphml")
    }
    assert {"DataFrame", "dict", "Network", "Search", "BestRepair", "Consensus"} <= kinds


def test_every_flag_has_help_and_every_command_an_example_that_parses():
    parser = _parser()
    for name, command in parser._subparsers._group_actions[0].choices.items():
        assert all(action.help for action in command._actions), name
        example = command.epilog.partition("wormsym ")[2].partition(" >")[0].split()
        assert name == "run" or parser.parse_args(example).command == name


def test_the_flavell_layout_needs_no_options(mirror):
    animals = ws.read_recordings(sorted((mirror / "dag-2023").iterdir())[:2])
    assert [len(own.names) for own in animals] == [98, 87]
    assert all(own.states and own.velocity is not None for own in animals)


def simulated_files(folder):
    rng, names = (
        np.random.default_rng(1),
        [f"{kind}{side}" for kind in ("AVA", "AVE", "RIM", "AIB", "AVD") for side in "LR"],
    )
    for k in range(3):
        traces = rng.normal(size=(150, 5)).repeat(2, axis=1) + rng.normal(size=(150, 10))
        pd.DataFrame(traces, columns=names).to_csv(folder / f"simulated é {k}.csv", index=False)
    return sorted(folder.glob("*.csv"))


def test_clusters_prints_the_cuts(wormsym, tmp_path):
    code, output, _ = wormsym("clusters", *simulated_files(tmp_path))
    rows = [line.split("\t") for line in output.splitlines()]
    assert (code, rows[0][0], rows[0][-1]) == (0, "neuron", "consensus-5")
    assert [row[-1] for row in rows[1:]] == list("1122334455")


def test_analyze_writes_nothing_for_bad_files_or_over_another_study(wormsym, tmp_path, write):
    code, _, error = wormsym(
        "analyze", write("w.tsv", "x\ty\n1\t2\n2\t1\n3\t5\n"), "--out", tmp_path / "a"
    )
    assert (code, (tmp_path / "a").exists()) == (1, False)
    assert "neurons of the wiring" in error
    wormsym("init", tmp_path / "b")
    code, _, error = wormsym("analyze", *simulated_files(tmp_path), "--out", tmp_path / "b")
    assert code == 1
    assert "another study" in error


@pytest.mark.deployment
def test_the_command_and_the_function_give_one_verdict(tmp_path):
    files = simulated_files(tmp_path)
    command = [
        sys.executable,
        "-m",
        "wormsym",
        "analyze",
        *files,
        "--network",
        "cook",
        "--simulated",
        "--out",
        tmp_path / "s t",
    ]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    result = ws.analyze(files, "cook")
    assert run.stdout == f"{result.verdict}\nThe report is {tmp_path / 's t/results/report.html'}\n"
    assert "(100%) done" in run.stderr
    assert "jobid" not in run.stderr
    stored = ws.load(tmp_path / "s t/results/repair/lab/edits.tsv")
    assert set(stored["data"]) == {"simulated"}
    assert stored.iloc[:, :3].values.tolist() == result.repair.to_frame().values.tolist()
    assert "8 recorded classes" in result.plot(Figure().subplots()).texts[0].get_text()
