import os

import pytest
from workflows import planned, rules_in, shell, snakemake


def test_an_edited_result_is_rebuilt_even_if_it_looks_old(copy):
    path = copy / "results/flow/responses.tsv"
    times = path.stat().st_atime, path.stat().st_mtime
    path.write_text("edited\n")
    os.utime(path, times)
    output = snakemake(copy, "-n").stdout
    assert "propagation" in rules_in(output)
    assert "Results are out of date: results/flow/responses.tsv has changed." in output


def test_the_report_refuses_results_of_other_settings(copy):
    before = (copy / "results/provenance.json").read_text()
    run = snakemake(
        copy,
        "--config",
        "seed=2",
        "--allowed-rules",
        "provenance",
        "--",
        "results/provenance.json",
        check=False,
    )
    assert run.returncode == 1
    assert "no report of stale results" in run.stdout
    path = copy / "results/provenance.json"
    assert not path.exists() or path.read_text() == before


@pytest.mark.deployment
def test_dropped_results_are_listed_with_their_removal_and_stay(copy):
    (copy / "results/flow/my notes.txt").write_text("mine")
    config = ("--config", "stages=[symmetry]", "planted=false")
    (line,) = [own for own in snakemake(copy, *config).stdout.splitlines() if "rm -r" in own]
    assert {"results/repair", "results/flow/roles.tsv", "results/data/planted"} <= set(line.split())
    assert "symmetry" not in line
    assert line.replace("'", "&#39;") in (copy / "results/report.html").read_text()
    assert (copy / "results/repair/planted/best.tsv").exists()
    shell(["sh", "-c", line[line.index("rm -r") :]], cwd=copy)
    assert os.listdir(copy / "results/flow") == ["my notes.txt"]
    assert planned(copy, *config) == {"report_page", "all"}
