"""The bundled wirings and relations are what their sources say."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean

import wormsym as ws
from wormsym._support.arrays import stream
from wormsym._support.errors import InputError
from wormsym.core._same_map import is_same_map
from wormsym.dynamics.connectome.nulls import _resampled
from wormsym.io.files import PIPELINE
from wormsym.io.names import BUNDLED_CONNECTOMES, BUNDLED_RELATIONS
from wormsym.workflow.study import Study

POOLED = ("varshney", "cook", "witvliet-7", "witvliet-8")


def table(name):
    return pd.read_csv(PIPELINE / f"resources/{name}.tsv", sep="\t", index_col=[2, 0, 1])


def scales(name):
    ratios = (table(name)["count"] / table("varshney")["count"]).dropna()
    return ratios.groupby("type").agg(gmean)


@pytest.fixture(scope="module")
def cook():
    return ws.read_network("cook").connectome()


def test_cook_has_the_corrected_matrices(cook):
    chemical = cook.chemical.adjacency
    assert (chemical.nnz, chemical.sum(), np.count_nonzero(chemical.diagonal())) == (
        3709,
        20965,
        38,
    )
    assert (cook.gap.edge_count / 2, cook.gap.adjacency.sum() / 2) == (1091, 5744)
    assert ("AVDR", "DA06") in {edge[:2] for edge in cook.chemical.edges()}
    assert cook._weight_units == tuple(scales("cook").round(2))


@pytest.mark.parametrize(
    "experiment",
    [
        lambda wiring: (
            ws.stimulate(wiring, ["ASH"], remove=["AVA"], model="dynamics")
            .to_frame()
            .response_removed
        ),
        lambda wiring: ws.ablate(wiring, ["ASH"], ["DA"], model="dynamics", top=3).to_frame().loss,
        lambda wiring: ws.simulate(wiring, {"PLM": 500}, remove=["AVA"], duration_s=0.05).traces[
            -1
        ],
    ],
)
def test_the_neuron_model_takes_cooks_sections_for_fewer_synapses(cook, experiment):
    counts = type(cook)(
        ws.Network(cook.names, cook.chemical.adjacency / 2.19),
        ws.Network(cook.names, cook.gap.adjacency / 2.74),
    )
    expected = np.asarray(experiment(counts))
    assert np.asarray(experiment(ws.read_network("cook"))) == pytest.approx(expected, nan_ok=True)


def test_redrawn_counts_of_cook_scatter_as_synapses_do(cook):
    sections = cook.chemical.dense()
    redrawn = _resampled(cook, stream(1)).chemical.dense()
    assert ((redrawn - sections) ** 2).sum() / sections.sum() == pytest.approx(2.19, rel=0.1)


@pytest.mark.parametrize(
    ("edge", "covering"),
    [(("electrical", "AVAL", "AVAR"), 4), (("chemical", "AVAL", "DA03"), 2)],
)
def test_a_pooled_edge_is_the_mean_of_the_wirings_that_cover_it(edge, covering):
    counts = [table(name)["count"].get(edge, 0) / scales(name)[edge[0]] for name in POOLED]
    row = table("pooled").loc[edge]
    assert row["count"] == pytest.approx(sum(counts) / covering, abs=1e-4)
    assert (row.support, row.coverage) == (np.count_nonzero(counts), covering)


def test_no_pooled_junction_is_huge():
    assert table("pooled")["count"]["electrical"].max() == 23


def test_white_is_no_second_opinion_on_varshney(varshney):
    others = ["white", "cook", "pooled", "witvliet-8"]
    is_same = [is_same_map(varshney.combined(), ws.read_network(name)) for name in others]
    assert is_same == [True, False, False, False]
    few = {"scan_checks": {"resamples": 2, "rewirings": 2}}
    scan = ws.ablate(varshney, ["ASH"], ["DA"], top=2, second="white", config=few)
    assert scan.table.rank_second.isna().all()
    assert "no second opinion" in " ".join(scan.findings)


def test_a_relation_names_the_neurons_that_its_source_knows():
    sizes = [len(ws.read_network(name)) for name in ("contact", "neuropeptides", "monoamines")]
    assert sizes == [173, 302, 302]


def test_bokmans_dye_control_is_no_recording():
    recordings = pd.read_csv(PIPELINE / "config/recordings.tsv", sep="\t", index_col="cohort")
    assert recordings.traces.filter(like="bokman").tolist() == [
        "unc13data{1:6,1}",
        "unc31data{1:6,1}",
    ]


@pytest.mark.parametrize(
    ("command", "meant"),
    [
        ("fibers varshny", "varshney"),
        ("fibers Cook", "cook"),
        ("fibers cook.tsv", "cook"),
        ("inspect poled", "pooled"),
        ("predict worm.csv --network cok", "cook"),
        ("predict worm.csv --config connectome=varshny", "varshney"),
        ("predict worm.csv --relation contakt", "contact"),
        ("ablate varshney --stimulate ASH --read AVA --second cok", "cook"),
    ],
)
def test_a_mistyped_wiring_lists_the_bundled_ones(command, meant, wormsym):
    code, _, message = wormsym(*command.split())
    assert code == 1
    assert all(name in message for name in (*BUNDLED_CONNECTOMES, *BUNDLED_RELATIONS))
    assert f"(did you mean {meant}?)" in message


def test_python_and_a_study_list_the_bundled_wirings_alike():
    expected = r"varshny: no such file, and none of the wirings .*pooled.*did you mean varshney"
    with pytest.raises(InputError, match=expected):
        ws.read_network("varshny")
    with pytest.raises(InputError, match=expected):
        Study({"connectome": "varshny"})
