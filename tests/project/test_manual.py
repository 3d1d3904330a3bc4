"""The manual's commands, examples and drawings."""

import inspect
import os
import re
import shutil
from itertools import chain

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import NETWORKS
from workflows import environment, planned, shell, snakemake, table

import wormsym as ws
from docs.tools import pages, renew
from docs.tools.renew import DOCS, blocks
from wormsym.io.files import PIPELINE
from wormsym.settings import STAGES

README = (PIPELINE / "README.md").read_text()


def test_the_readme_and_the_manual_open_alike_and_name_real_targets():
    assert README.split("\n\n")[1] == (DOCS / "index.md").read_text().split("\n\n")[1]
    targets = set(re.findall(r"snakemake --cores 4 (\w+)", README))
    assert targets
    assert targets <= set(STAGES)
    assert all(f"`{stage}`" in README for stage in STAGES)


def pages_by_row(text):
    """Return the pages that each row of the tables of contents links to, by the row's title."""
    tables = text[text.index("| Job |") :]
    rows = re.findall(r"^\| ([^|]+) \|(.*\]\(.*)", tables, re.MULTILINE)
    return {title: re.findall(r"([\w-]+\.md)\)", links) for title, links in rows}


def test_the_menu_the_index_and_the_readme_list_every_page_in_one_order():
    _home, *sections = yaml.safe_load((PIPELINE / "mkdocs.yml").read_text())["nav"]
    menu = {title: names for section in sections for title, names in section.items()}
    reference = menu.pop("Reference")
    index = pages_by_row((DOCS / "index.md").read_text())
    assert list(index.items())[: len(menu)] == list(menu.items())
    assert list(chain(*index.values())) == [*chain(*menu.values()), *reference]
    # The README cannot link to the pages that only the site has.
    files = {page.name for page in DOCS.glob("*.md")} - {"index.md"}
    on_disk = {title: [name for name in names if name in files] for title, names in index.items()}
    assert list(pages_by_row(README).items()) == list(on_disk.items())
    assert set(chain(*on_disk.values())) == files


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    shell(["bash", "-euc", "\n".join(blocks(DOCS / "own-study.md", "bash"))], cwd=folder)
    return folder / "my-study"


@pytest.mark.deployment
def test_the_own_study_ends_with_the_repair_that_it_describes(study):
    edits = table(study, "repair/lab/edits.tsv")
    assert edits.values.tolist() == [
        ["brake", "c4", "added", "simulated"],
        ["brake", "a1", "removed", "simulated"],
    ]
    assert table(study, "repair/lab/best.tsv").partition.tolist() == ["consensus-3"]
    text = re.sub(r"<[^>]*>", "", (study / "results/report.html").read_text())
    assert "Cohort lab (simulated data): a repair of 2 connections" in text


@pytest.mark.deployment
def test_a_changed_recording_rebuilds_its_cohort_and_a_bad_one_gets_one_message(study):
    assert planned(study, configs=()) == set()
    with open(study / "animal-2.csv", "a") as file:
        file.write("1,2\n")
    # An older date must not hide the change.
    os.utime(study / "animal-2.csv", (0, 0))
    output = snakemake(study, "--dry-run", configs=()).stdout
    assert "cohort=lab" in output
    assert "cohort=planted" not in output
    run = snakemake(study, check=False, configs=())
    assert run.returncode == 1
    assert run.stdout.count("animal-2.csv, line 302: 2 cells") == 1
    assert "Traceback" not in run.stdout
    assert not (study / "results/data/lab/recordings.h5").exists()


@pytest.mark.deployment
def test_class_alone_earns_no_credit_and_a_target_builds_one_cohort(study):
    folder = study.parent / "whole-brain"
    verdict = table(folder, "robustness/head/verdict.tsv").iloc[0]
    assert f"The answer is `{verdict.answer}`" in (DOCS / "own-study.md").read_text()
    assert verdict.p_value > 0.05
    assert abs(verdict.gain) < 0.02
    assert table(folder, "data/head/quality.tsv").reason.str.contains("confidence of 1").any()
    assert not list(folder.glob("results/*/planted"))


def run_tutorial(page, folder, **variables):
    script = "\n".join(blocks(DOCS / page, "bash"))
    return shell(["bash", "-euc", script], cwd=folder, env=environment(**variables)).stdout


def single_spaced(text):
    return " ".join(text.split())


def phrases_on_the_clusters(study):
    """Return what the repair tutorial must say of the recordings and their clusters."""
    quality = table(study, "data/avila/quality.tsv")
    recordings = quality["item"].str.startswith("worm-").sum()
    copies = quality.reason.str.contains("duplicate").sum()
    cuts = (
        table(study, "synchrony/avila/consensus.tsv").set_index("neuron").filter(like="consensus")
    )
    (best,) = table(study, "repair/avila/best.tsv").partition
    return [
        f"holds {recordings} recordings, but {copies} are copies",
        f"from {cuts.nunique().min()} to {cuts.nunique().max()} clusters",
        f"will choose `{best}`",
        *(f"| {number} | {' '.join(members.index)} |" for number, members in cuts.groupby(best)),
    ]


def phrases_on_the_edits(study):
    edits = table(study, "repair/avila/edits.tsv")
    kinds = edits.edit.value_counts()
    connections = len(table(study, "data/circuit-collapsed.tsv"))
    support = table(study, "robustness/avila/edit-support.tsv")
    certain = edits.merge(support[support.changed_in == "all"])
    certain_kinds = certain.edit.value_counts()
    into_first_cluster = edits[edits.target.isin(["DA01", "DA05", "DA06"])]
    added, removed = (f"`{row.source} → {row.target}`" for row in into_first_cluster.itertuples())
    return [
        f"makes {len(edits)} edits to the {connections} connections",
        f"against the {len(table(study, 'data/circuit-uncollapsed.tsv'))} connections",
        f"it adds {kinds.added} and removes {kinds.removed}",
        f"adds {added} and removes {removed}",
        f"Of its {len(edits)} edits, {len(certain)} are in all of them",
        f"{certain_kinds.added} additions and {certain_kinds.removed} removals",
        f"the other {len(edits) - len(certain)} has",
    ]


def phrases_on_the_tests(study, settings):
    best = table(study, "repair/avila/best.tsv")[["partition", "connectome"]]
    significance = table(study, "robustness/avila/significance.tsv")
    (chosen,) = significance.merge(best).itertuples()
    baselines = table(study, "robustness/avila/baselines.tsv")
    rivals = baselines[
        (baselines.connectome == chosen.connectome)
        & (baselines.clusters == chosen.clusters)
        & (baselines.null == "plain")
    ].set_index("clusters_from")
    assert baselines[baselines.null == "surrogate"].p_selection_corrected.min() > 0.05
    return [
        f"{chosen.permutations:,} times",
        f"p is below {settings['selection']['max_p']}",
        f"need {rivals.null_mean.activity:.1f} edits on average",
        f"row of `{chosen.connectome}` and `{chosen.partition}`",
        f"`p_value` is {chosen.p_value:.3f}",
        f"from {len(significance)} repairs",
        f"It is {chosen.p_selection_corrected:.3f}",
        *(
            f"| `{row.Index}` | {row.clusters:.0f} | {row.edits:.0f} | {row.p_value:.3f} |"
            for row in rivals.itertuples()
        ),
    ]


@pytest.mark.deployment
def test_every_number_of_the_repair_tutorial_is_from_its_run(tmp_path, mirror, settings):
    page = DOCS / "repair-tutorial.md"
    output = run_tutorial(page.name, tmp_path, WORMSYM_MIRROR=str(mirror))
    for shown in blocks(page, "text"):
        assert single_spaced(shown) in single_spaced(output)
    study = tmp_path / "backward"
    assert "recordings by Avila et al." in output
    assert (study / "results/report.html").exists()
    assert not list(study.glob("results/*/planted"))

    code_and_headings = r"^```.*?^```|^#[^\n]*|`snakemake[^`]*`"
    prose = re.sub(code_and_headings, "", page.read_text(), flags=re.DOTALL | re.MULTILINE)
    unchecked = single_spaced(prose)
    for phrase in (
        *phrases_on_the_clusters(study),
        *phrases_on_the_edits(study),
        *phrases_on_the_tests(study, settings),
    ):
        assert phrase in unchecked
        unchecked = unchecked.replace(phrase, "")
    assert not re.findall(r"\b\d+", unchecked)


@pytest.mark.deployment
def test_the_prediction_tutorial_gives_the_verdict_that_it_quotes_and_the_gallery_runs(
    tmp_path, mirror, monkeypatch
):
    output = run_tutorial("tutorial.md", tmp_path, WORMSYM_MIRROR=str(mirror))
    quoted = re.findall(r"^> (.*)", (DOCS / "tutorial.md").read_text(), re.MULTILINE)
    assert " ".join(quoted) in output
    assert "recordings and labels by Dag et al. 2023" in output
    assert "is SIMULATED" not in output
    monkeypatch.chdir(tmp_path / "tutorial")
    renew.draw_gallery(tmp_path)
    assert names_of(tmp_path.glob("*.png")) == names_of(DOCS.glob("images/gallery-*"))


@pytest.mark.deployment
def test_offline_the_prediction_tutorial_goes_on_with_simulated_data_and_says_so(tmp_path):
    output = run_tutorial("tutorial.md", tmp_path)
    assert "what follows is SIMULATED" in output
    assert table(tmp_path / "tutorial", "robustness/planted/verdict.tsv").statement[0] in output


@pytest.mark.deployment
def test_a_graph_goes_from_its_file_to_a_figure_with_one_answer_at_each_door(tmp_path):
    page = DOCS / "simulation.md"
    outputs = [shell(["bash", "-euc", code], cwd=tmp_path).stdout for code in blocks(page, "bash")]
    for line in re.findall(r"^> (.*)", page.read_text(), re.MULTILINE):
        assert line in outputs[0]
    (code,) = blocks(page, "python")
    printed = shell(["python", "-c", code], cwd=tmp_path).stdout
    assert "a1 a2 | b1 b2 | left right | out" in printed
    assert re.search(r"1\.0710\d+ \('a1', 'a2', 'left', 'right'\)", printed)
    for name in ("fibers.pdf", "base.pdf", "sweep.pdf", "sweep.png", "run.png"):
        assert (tmp_path / name).stat().st_size > 5000
    stored = tmp_path / "study/results/simulation/sweeps/both-sides/sweep.tsv"
    assert stored.read_text() == (tmp_path / "sweep.tsv").read_text()
    (row,) = table(tmp_path / "study", "simulation/instability.tsv").itertuples()
    assert (row.direction, row.breaks) == ("across", "a1 a2 left right")
    assert "These fibers" in (tmp_path / "study/results/report.html").read_text()


def names_of(paths):
    return sorted(path.name for path in paths)


def write_example_files(folder):
    """Simulate the files that the manual's examples name."""
    rng = np.random.default_rng(1)
    classes = ["AIB", "AIY", "AIZ", "ASH", "AVA", "AVB", "AVD", "AVE", "RIB", "RIM", "RMG", "URX"]
    names = [name + side for name in classes for side in "LR"]
    for name in ("worm-1", "worm-2", "worm-3", "mutant-1", "mutant-2"):
        traces = rng.normal(size=(200, 12)).repeat(2, axis=1) + rng.normal(size=(200, 24))
        pd.DataFrame(traces, columns=names).to_csv(folder / f"{name}.csv", index=False)
    pd.DataFrame(rng.random((12, 3)), classes, ["a", "b", "c"]).to_csv(folder / "genes.csv")
    (folder / "types.csv").write_text("AVAL,command\nASHL,sensory\nVB02,motor\n")
    (folder / "responses.csv").write_text(
        "stimulated,responder,response\nASH,AVA,yes\nASH,RIA,no\n"
    )
    shutil.copy(NETWORKS / "clean.csv", folder / "circuit.csv")
    (folder / "colors.csv").write_text("AVAL,1\nAVAR,1\nAVEL,2\nRIML,2\nDA01,3\nVA02,3\n")


@pytest.mark.deployment
def test_every_other_command_and_example_of_the_manual_runs(tmp_path):
    write_example_files(tmp_path)
    tested_above = (
        "repair-tutorial.md",
        "tutorial.md",
        "own-study.md",
        "gallery.md",
        "simulation.md",
    )
    others = [PIPELINE / "README.md", *(p for p in DOCS.glob("*.md") if p.name not in tested_above)]
    lines = {line for page in others for code in blocks(page, "bash") for line in code.splitlines()}
    lines |= set(re.findall(r"`(wormsym [^`]*)` \|$", README, re.MULTILINE))
    for line in sorted(lines):
        shell(["bash", "-euc", line], cwd=tmp_path)
    for code in {code for page in others for code in blocks(page, "python")}:
        assert shell(["python", "-c", code], cwd=tmp_path).stdout
    assert "partial" in table(tmp_path / "earlier", "robustness/lab/verdict.tsv").test[0]
    report = (tmp_path / "study/results/report.html").read_text()
    assert "Cohort lab" in report
    assert "The four papers" not in report


@pytest.mark.deployment
def test_the_notebook_shows_what_it_computes():
    def texts(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return [output.get("text") or output["data"]["text/plain"] for output in outputs]

    stored = nbformat.read(DOCS / "first-steps.ipynb", 4)
    assert texts(renew.executed_notebook()) == texts(stored)
    assert "Yes, wiring predicts" in pages.notebook_page()
    assert "data:image/png" in pages.notebook_page()


def test_the_drawings_of_the_ideas_can_be_made_again(tmp_path):
    renew.draw_ideas(tmp_path)
    shown = re.findall(r"images/([\w-]+\.png)", (DOCS / "ideas.md").read_text())
    assert names_of(tmp_path.iterdir()) == sorted(shown)


def test_the_glossary_is_the_reports():
    assert (DOCS / "glossary.md").read_text() == renew.glossary()


def test_every_parameter_of_every_function_is_documented():
    reference = (DOCS / "python.md").read_text()
    for name in ws.__all__:
        if inspect.isfunction(function := getattr(ws, name)):
            assert f"{function.__module__}.{name}\n" in reference
            documented = re.findall(r"^    (\w+): ", inspect.getdoc(function), re.MULTILINE)
            assert documented == list(inspect.signature(function).parameters), name
