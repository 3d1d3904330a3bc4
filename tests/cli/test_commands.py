import io
import json
import subprocess
import sys

import pandas as pd
import pytest


def table(text):
    return pd.read_csv(io.StringIO(text), sep="\t", index_col=0)


def test_synchrony_prints_a_named_matrix(wormsym, write):
    path = write("a.csv", "time,b,va2,flat\n0,1,2,5\n1,2,6,5\n2,4,5,5\n3,1,1,5\n")
    code, out, _ = wormsym("synchrony", path, "--metric", "pearson")
    expected = pd.read_csv(path)[["b", "va2"]].corr().to_numpy()
    assert (code, list(table(out).index), list(table(out))) == (0, ["b", "VA02"], ["b", "VA02"])
    assert table(out).to_numpy() == pytest.approx(expected)


def test_repair_prints_json_with_a_p_value(wormsym, mirror):
    folder = mirror / "avila-repair"
    files = folder / "collapsed_varshney.graph.txt", folder / "cons_4_colors_collapsed.txt"
    answer = json.loads(
        wormsym("repair", *files, "--permutations", 2000, "--fixed", "AVA", "AVD", "AVE")[1]
    )
    assert (answer["cost"], answer["status"], len(answer["added"] + answer["removed"])) == (
        22,
        "optimal",
        22,
    )
    assert answer["p_value"] == pytest.approx(0.058, abs=0.02)
    assert (
        json.loads(
            wormsym(
                "repair",
                *files,
                "--prohibited",
                folder / "collapsed_prohibited_edges.txt",
                "--constraint",
                "distinct",
            )[1]
        )["cost"]
        == 24
    )
    assert (
        json.loads(wormsym("repair", *files, "--remove-cost", 3, "--add-cost", 1)[1])["cost"] == 40
    )


def test_an_infeasible_repair_says_so(wormsym, write):
    answer = json.loads(
        wormsym("repair", write("n", "a b\nb a\n"), write("c", "a 1\nb 2\n"), "--permutations", 5)[
            1
        ]
    )
    assert (answer["status"], answer["cost"], answer["p_value"]) == ("infeasible", None, None)


@pytest.mark.parametrize(
    ("flags", "fibers", "orbits"),
    [([], 2, 4), (["--weighted"], 3, 5), (["--undirected"], 3, 3), (["--separate-sources"], 4, 4)],
)
def test_fibers_follow_the_flags(wormsym, write, flags, fibers, orbits):
    found = table(wormsym("fibers", write("n", "a x 1\na y 2\nb z 1\n"), *flags)[1])
    assert (found.index.name, list(found)) == ("neuron", ["fiber", "orbit"])
    assert found.nunique().tolist() == [fibers, orbits]


def test_communities_split_two_triangles(wormsym, write):
    found = table(
        wormsym("communities", write("n", "a b\nb c\nc a\nx y\ny z\nz x\nc x\n"), "--time", 3)[1]
    )
    assert found.community.tolist() == [1, 1, 1, 2, 2, 2]


def test_init_overwrites_nothing(wormsym, tmp_path):
    assert wormsym("init", tmp_path)[0] == 0
    (tmp_path / "config/config.yaml").write_text("seed: 7\n")
    code, _, error = wormsym("init", tmp_path)
    assert (code, (tmp_path / "config/config.yaml").read_text()) == (1, "seed: 7\n")
    assert "exists already" in error


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["synchrony", "n", "--metric", "pearsn"], "did you mean pearson"),
        (["synchrony", "n", "--metric", "los:0"], "positive width"),
        (["fibers", "nn"], "no such file"),
        (["communities", "n", "--time", "-1"], "positive number"),
        (["repair", "n", "c", "--add-cost", "0"], "add_cost must be a positive number"),
        (["repair", "n", "c", "--fixed", "q"], "--fixed: q"),
    ],
)
def test_a_mistake_gets_one_line_and_no_output(
    wormsym, write, tmp_path, monkeypatch, arguments, message
):
    write("n", "a b\nb a\n")
    write("c", "a 1\nb 1\n")
    monkeypatch.chdir(tmp_path)
    code, out, error = wormsym(*arguments)
    assert (code, out, error.count("\n")) == (1, "", 1)
    assert message in error


def test_results_go_to_standard_output_and_notes_to_standard_error(write):
    command = [
        sys.executable,
        "-m",
        "wormsym",
        "synchrony",
        write("a.csv", "ë,b,flat\n1,2,0\n2,1,0\n4,4,0\n"),
    ]
    run = subprocess.run(command, capture_output=True, check=True)
    assert run.stdout.decode().splitlines()[0] == "neuron\të\tb"
    assert b"flat: the trace is constant" in run.stderr
