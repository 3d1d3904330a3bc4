"""The workflow, the shell and Python give the same tables."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import yaml
from workflows import environment, snakemake, table

import wormsym as ws
from wormsym.io.tables import format_columns

pytestmark = pytest.mark.deployment

OFF_DEFAULT = {
    "seed": 7,
    "preprocessing": {"detrend": True},
    "synchrony": {"los_widths": {"start": 0.05, "stop": 0.2, "step": 0.05}},
    "clustering": {"louvain_runs": 10},
    "consensus": {"cluster_counts": [3, 5]},
    "repair": {"constraint": "distinct", "penalties": [[1, 2]]},
    "permutation": {"count": 49},
    "robustness": {"pairwise": {"permutations": 49}},
    "prediction": {
        "shuffles": 49,
        "relations": ["neuropeptides"],
        "further": {"network_shuffles": 1, "models": ["kunert", "near-fibers"]},
    },
    "symmetry": {"near": {"groups": 30, "null_networks": 1, "resamples": 1}},
}


def as_written(frame):
    return pd.read_csv(io.StringIO(format_columns(frame)), sep="\t")


@pytest.fixture(scope="module")
def lab(tmp_path_factory, mirror, varshney):
    """Real recordings, and a user's own file of wiring that has gap junctions."""
    folder = tmp_path_factory.mktemp("doors")
    rows = [(*edge, "chemical") for edge in varshney.chemical.edges()]
    rows += [(*edge, "electrical") for edge in varshney.gap.edges() if edge[0] < edge[1]]
    wiring = folder / "mine.csv"
    pd.DataFrame(rows, columns=["pre", "post", "count", "type"]).to_csv(wiring, index=False)
    recordings = mirror / "avila-recordings/pedro_files.mat"
    (folder / "table.tsv").write_text(f"cohort\tfile\nlab\t{recordings}\n")
    study = {
        "recordings": "table.tsv",
        "connectome": str(wiring),
        "circuit": {"neurons": "recorded"},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(OFF_DEFAULT | study))
    targets = ["repair/lab/summary.tsv", "robustness/lab/verdict.tsv"]
    targets += ["robustness/lab/pairwise.tsv", "robustness/lab/baselines.tsv"]
    targets += ["prediction/lab/models.tsv"]
    paths = [f"results/{target}" for target in targets]
    snakemake(folder, *paths, configs=[folder / "study.yaml"], env=environment())
    return folder, recordings, wiring


def test_python_gives_the_workflows_tables(lab):
    folder, recordings, wiring = lab
    result = ws.analyze(recordings, ws.read_network(wiring), config=OFF_DEFAULT)
    tables = {
        "repair/lab/summary.tsv": result.summary,
        "robustness/lab/pairwise.tsv": result.pairwise,
        "robustness/lab/baselines.tsv": result.baselines,
        "robustness/lab/verdict.tsv": result.to_frame(),
        "synchrony/lab/consensus.tsv": result.consensus.to_frame(),
    }
    for name, frame in tables.items():
        expected = table(folder, name).drop(columns="data")
        pd.testing.assert_frame_equal(as_written(frame), expected, obj=name)


def test_all_three_doors_give_one_prediction(lab, wormsym, tmp_path):
    folder, recordings, wiring = lab
    entries = [f"{key}={json.dumps(value)}" for key, value in OFF_DEFAULT.items()]
    _, _, said = wormsym(
        "predict",
        recordings,
        "--network",
        wiring,
        "--further",
        "--out",
        tmp_path,
        "--config",
        *entries,
    )
    result = ws.predict(recordings, wiring, further=True, config=OFF_DEFAULT)
    assert result.verdict == table(folder, "robustness/lab/verdict.tsv").statement[0]
    assert result.verdict in said
    for name, frame in result.tables().items():
        expected = table(folder, f"prediction/lab/{name}.tsv").drop(columns="data")
        pd.testing.assert_frame_equal(as_written(frame), expected, obj=name)
        pd.testing.assert_frame_equal(
            pd.read_csv(tmp_path / f"{name}.tsv", sep="\t"), expected, obj=name
        )


def test_a_config_key_makes_the_test_over_pairs_the_verdict(lab):
    _, recordings, wiring = lab
    result = ws.analyze(
        recordings, wiring, config=OFF_DEFAULT | {"prediction": {"verdict": "pairwise"}}
    )
    main = result.pairwise.query("metric == 'pearson' and predictor == 'input-similarity'").iloc[0]
    assert (result.table.effect[0], result.table.p_value[0]) == (main.r_partial, main.p_controlled)


def test_the_shell_gives_the_workflows_clusters(lab, wormsym):
    folder, recordings, _ = lab
    entries = [f"{key}={json.dumps(value)}" for key, value in OFF_DEFAULT.items()]
    code, output, _ = wormsym("clusters", recordings, "--config", *entries)
    assert code == 0
    expected = table(folder, "synchrony/lab/consensus.tsv").drop(columns="data")
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(output), sep="\t"), expected)


def test_a_network_that_was_read_means_the_same_as_its_name(varshney, wormsym):
    network = ws.read_network("varshney")
    assert np.array_equal(network.connectome().gap.dense(), varshney.gap.dense())
    assert ws.fibers(network).count == ws.fibers("varshney").count == 276
    in_shell = pd.read_csv(io.StringIO(wormsym("fibers", "varshney")[1]), sep="\t")
    assert in_shell.fiber.nunique() == 276


def test_a_colored_neuron_without_edges_is_repaired_at_both_doors(wormsym, write):
    edges = write("edges.csv", "source,target\nhub,a\na,hub\n")
    colors = write("colors.csv", "neuron,color\nhub,1\na,2\nb,2\n")
    in_shell = json.loads(wormsym("repair", edges, colors, "--constraint", "balanced")[1])
    repair = ws.repair_network(edges, {"hub": 1, "a": 2, "b": 2}, constraint="balanced")
    assert repair.added == (("hub", "b"),)
    assert in_shell["added"] == [["hub", "b"]]
    assert len(repair.network.to_frame()) == 3


def test_what_a_method_returns_has_the_doors_methods():
    network = ws.read_network("varshney")
    assert type(network.binary()) is type(network) is ws.Network
    assert set(network.binary().to_frame().weight) == {1}


def test_consensus_clusters_reads_as_the_config_says(write):
    traces = np.random.default_rng(1).normal(size=(50, 4))  # simulated
    frame = pd.DataFrame(traces, columns=["AVAL", "AVAR", "RIBL", "RIBR"])
    file = write("worm.csv", frame.to_csv(index=False))
    config = {"reading": {"ignore": ["RIBR"]}, "clustering": {"louvain_runs": 2}}
    assert ws.consensus_clusters(file, config=config).names == ("AVAL", "AVAR", "RIBL")
