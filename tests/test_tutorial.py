"""The tutorial's own commands, on a network with nothing of a worm in it."""

import os
import re

import pytest
from workflows import planned, shell, snakemake, table

from wormsym.files import PIPELINE


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", (PIPELINE / page).read_text(), re.DOTALL | re.MULTILINE
    )


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    shell(["bash", "-euc", "\n".join(blocks("docs/tutorial.md", "bash"))], cwd=folder)
    return folder / "my-study"


@pytest.mark.deployment
def test_the_tutorial_ends_with_the_repair_that_it_describes(study):
    edits = table(study, "repair/lab/edits.tsv")
    assert edits.values.tolist() == [
        ["brake", "c4", "added", "simulated"],
        ["brake", "a1", "removed", "simulated"],
    ]
    assert table(study, "repair/lab/best.tsv").partition.tolist() == ["consensus-3"]
    assert "Cohort lab (simulated data)" in (study / "results/report.html").read_text()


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


def test_the_readmes_python_example_prints_what_it_says():
    (example,) = blocks("README.md", "python")
    assert shell(["python", "-c", example]).stdout.splitlines() == re.findall(
        r"# prints: (.*)", example
    )


@pytest.mark.deployment
def test_the_whole_brain_tutorial_gives_class_no_credit_and_builds_one_cohort(study):
    folder = study.parent / "whole-brain"
    assert table(folder, "robustness/head/verdict.tsv").answer[0] != "yes"
    assert set(table(folder, "robustness/head/pairwise.tsv").frames) == {
        "all",
        "velocity-regressed",
    }
    assert set(table(folder, "robustness/head/baselines.tsv").connectome) == {
        "uncollapsed",
        "with-sources",
    }
    assert table(folder, "data/head/quality.tsv").reason.str.contains("confidence of 1").any()
    assert not list(folder.glob("results/*/planted"))
