import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from workflows import table

from wormsym.figures import style
from wormsym.inference.verdict import TEST
from wormsym.io.files import PIPELINE
from wormsym.report import glossary
from wormsym.report.claims import agrees, headline, ledger
from wormsym.report.methods import methods
from wormsym.report.page import render
from wormsym.report.results import Results
from wormsym.report.warnings import data_warnings
from wormsym.settings._validation import resolve

CLAIMS = pd.read_csv(PIPELINE / "resources/claims.tsv", sep="\t", dtype=str, keep_default_na=False)


def verdicts(root, **wiring):
    results = Results(root, map(str, root.rglob("*.tsv")))
    return ledger(CLAIMS, results.table, **wiring).set_index("id")


def test_the_ledger_covers_the_four_papers():
    assert CLAIMS.id.is_unique
    assert CLAIMS.source.nunique() == 4
    assert set(CLAIMS.basis) == {"independent", "input", "reading", "erratum"}
    assert CLAIMS.note[CLAIMS.basis.isin(["reading", "erratum"])].all()
    assert CLAIMS.source.value_counts().min() >= 10


def test_a_corrupted_result_turns_its_verdict_and_no_other(smoke, tmp_path):
    roles = pd.read_csv(smoke[0] / "results/flow/roles.tsv", sep="\t")
    (tmp_path / "flow").mkdir()
    roles.to_csv(tmp_path / "flow/roles.tsv", sep="\t", index=False)
    before = verdicts(tmp_path)
    roles.loc[roles.neuron == "PQR", "role"] = 2
    roles.to_csv(tmp_path / "flow/roles.tsv", sep="\t", index=False)
    after = verdicts(tmp_path)
    assert (before.verdict["flow-escape"], after.verdict["flow-escape"]) == ("agrees", "differs")
    assert after.note["flow-escape"]
    assert list(before.index[before.verdict != after.verdict]) == ["flow-escape"]
    assert (before.verdict == "not run").sum() == len(CLAIMS) - 2


def test_claims_are_not_run_on_another_wiring(smoke):
    root = smoke[0] / "results"
    assert set(verdicts(root, connectome="cook").verdict) == {"not run"}
    assert verdicts(root, flow="fly.csv").verdict[
        ["flow-roles", "dynamics-six-modes"]
    ].tolist() == ["not run", "agrees"]


def test_markov_times_from_config_do_not_count_as_found(smoke, tmp_path):
    selection = pd.read_csv(smoke[0] / "results/flow/selection.tsv", sep="\t")
    assert verdicts(smoke[0] / "results").measured["flow-partitions"] == str(len(selection))
    (tmp_path / "flow").mkdir()
    selection.assign(chosen_by="config").to_csv(tmp_path / "flow/selection.tsv", sep="\t")
    assert verdicts(tmp_path).verdict["flow-partitions"] == "not run"


def test_a_table_that_this_run_did_not_build_is_not_read(smoke):
    assert Results(smoke[0] / "results", []).table("flow/roles.tsv") is None


@pytest.mark.parametrize(
    ("published", "tolerance", "inside", "outside"),
    [
        ("7", "exact", 7.0, 7.01),
        ("-2", "±10%", -2.2, -2.21),
        ("3", "±0.5", 2.5, 2.4),
        ("25", "at most", 25.0, 26.0),
        ("1", "at least", 1.0, 0.9),
        ("a b", "same set", "b a", "a b c"),
        ("a b", "includes", "a b c", "a"),
    ],
)
def test_tolerances(published, tolerance, inside, outside):
    assert agrees(published, inside, tolerance)
    assert not agrees(published, outside, tolerance)


def test_names_stay_text_in_the_page_and_in_figures(tmp_path):
    page = render(Results(Path(), []), ["<script>x</script>"], [], CLAIMS.head(0), [])
    assert "&lt;script&gt;" in page
    figure, axes = style.panels("t", 1, 1, 2)
    style.heatmap(axes[0, 0], np.eye(2), [r"$\nope$", "b"], None)
    style.save(figure, [tmp_path / "a.svg"])
    assert r"$\nope$" in (tmp_path / "a.svg").read_text()


def test_the_headline_counts_independent_claims_alone():
    claims = pd.DataFrame(
        {"basis": ["independent", "input", "erratum"], "verdict": ["differs", "agrees", "agrees"]}
    )
    assert "1 independent claims of the four papers, 0 agree, 1 differ" in headline(claims)


def test_a_claim_that_was_not_run_gives_its_reason(smoke):
    notes = table(smoke[0], "claims.tsv").set_index("id").note
    assert "cohort avila" in notes["repair-best-clusters"]
    assert "ablated a sample" in notes["ablation-table-d"]
    assert "authors' locomotion networks" in notes["instability-pvc-negative"]
    assert "WormAtlas" in notes["dynamics-wavenumber"]


def test_a_warning_says_what_was_left_out_why_and_whether_it_matters(tmp_path):
    notes = [
        ("w1", "1, 2 and 3", "dropped", "3 cells have a number and no name"),
        ("w2", "4 and 5", "dropped", "2 cells have a number and no name"),
        ("w1", "ASEL", "dropped", "the trace is empty"),
        ("lab", "drift", "warning", "a slow drift is 25% of the variance"),
    ]
    file = tmp_path / "data/lab/quality.tsv"
    file.parent.mkdir(parents=True)
    quality = pd.DataFrame(notes, columns=["source", "item", "action", "reason"])
    quality.to_csv(file, sep="\t", index=False)
    assert data_warnings(Results(tmp_path, [str(file)]), "lab") == [
        "Take care: a slow drift is 25% of the variance.",
        "Left out: 5 traces. Why: cells have a number and no name. "
        "This loses data, but a doubtful name could mislead.",
        "Left out: single traces of ASEL. Why: the trace is empty. This is harmless: there was nothing to use.",
    ]


def test_the_methods_describe_only_the_tests_that_ran(tmp_path):
    record = {"config": resolve({}), "cohorts": {"a": {}, "b": {}}, "inputs": {}}
    files = [tmp_path / "prediction/figures/cohorts.png"]
    for cohort, test in (("a", "held-out prediction"), ("b", TEST)):
        (tmp_path / "robustness" / cohort).mkdir(parents=True)
        files.append(tmp_path / f"robustness/{cohort}/verdict.tsv")
        files[-1].write_text(f"test\n{test}\n")
    assert "test over pairs" not in methods(record, Results(tmp_path, files[:2]))
    text = methods(record, Results(tmp_path, files))
    assert "The test over pairs is the partial correlation" in text
    assert re.findall(r"The verdict of cohort (\w+) is that of", text) == ["b"]


def test_an_ordinary_word_is_no_plural_of_an_abbreviation():
    assert glossary.with_links("It loses.") == "It loses."
    assert 'href="#term-los"' in glossary.with_links("Its LoS is 1.")
