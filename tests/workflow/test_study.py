"""A study is an ordinary Snakemake project, and Snakemake's conventions hold in it."""

import json
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml
from compare import differences
from workflows import QUICK_POLLING, environment, plain, rules_in, shell, stand_in, table

from docs.tools.renew import DOCS, blocks
from wormsym.cli import main
from wormsym.io.files import PIPELINE

pytestmark = pytest.mark.deployment

CELLS = [f"{group}{k}" for group in "ab" for k in (1, 2, 3)]
WIRING = "source,target\n" + "".join(f"{a},{b}\n" for a, b in zip(CELLS, CELLS[::-1], strict=True))
# Snakemake would take these for a path variable of its own, an unknown one, and a wildcard.
FILES = {"wiring": "<results> wiring.csv", "traces": "a<b>.csv", "neurons": "{x}.csv"}
CONFIG = {
    "stages": ["repair"],
    "connectome": FILES["wiring"],
    "neurons": FILES["neurons"],
    "circuit": {"neurons": "all", "fixed": []},
    "planted": {"enabled": False},
    "synchrony": {"los_widths": None, "correlations": ["pearson"]},
    "clustering": {"louvain_runs": 5},
    "consensus": {"cluster_counts": [2]},
    "repair": {"penalties": [[1, 1]], "connectomes": ["uncollapsed"]},
    "permutation": {"count": 9},
    "prediction": {"published": []},
}
CONNECTOME = "results/data/connectome.tsv"


def write_study(folder):
    assert main(["init", str(folder)]) == 0
    (folder / FILES["wiring"]).write_text(WIRING)
    (folder / FILES["neurons"]).write_text("neuron\n" + "\n".join(CELLS))
    rng = np.random.default_rng(1)
    traces = rng.normal(size=(50, 2)).repeat(3, axis=1) + rng.normal(0, 0.1, size=(50, 6))
    pd.DataFrame(traces, columns=CELLS).to_csv(folder / FILES["traces"], index=False)
    recordings = f"cohort\tfile\tsimulated\nlab\t{FILES['traces']}\tyes\n"
    (folder / "config/recordings.tsv").write_text(recordings)
    (folder / "config/config.yaml").write_text(yaml.safe_dump(CONFIG))
    return folder


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path / "study")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_study(tmp_path_factory.mktemp("study"))
    plain(folder)
    return folder


@pytest.fixture
def moved(finished, tmp_path):
    """A copy in another place. The original is hidden, so that nothing can lead back to it."""
    folder = shutil.copytree(finished, tmp_path / "moved", symlinks=True)
    hidden = finished.rename(tmp_path / "hidden")
    yield folder
    hidden.rename(finished)


def test_names_that_snakemake_would_rewrite_stay_names(finished):
    assert set(table(finished, "data/lab/quality.tsv").item) >= {"a<b>"}
    inputs = json.loads((finished / "results/provenance.json").read_text())["inputs"]
    assert set(FILES.values()) <= set(inputs)
    assert "wormsym-aliases" not in (finished / "results/data/lab/quality.tsv").read_text()


def test_a_moved_study_rebuilds_nothing_and_gives_its_graph_and_report(moved):
    assert "Nothing to be done" in plain(moved)
    assert 'label = "best_repair"' in plain(moved, "--dag", "dot")
    plain(moved, "--report", "snakemake.html")
    assert "significance.png" in (moved / "snakemake.html").read_text()


def test_a_rerun_names_the_key_or_the_file_that_changed(moved):
    output = plain(moved, "-n", "--config", "permutation={count: 19}")
    assert "last execution: permutation.count has changed from 9 to 19" in output
    assert "Results are out of date: permutation.count has changed from 9 to 19." in output
    assert "Forced execution" not in output
    output = plain(moved, "--rerun-triggers", "mtime", "--config", "permutation={count: 19}")
    assert "the stale results of permutations" in output
    (moved / "other.csv").write_text(WIRING + "a1,a2\n")
    output = plain(moved, "-n", "--config", "connectome=other.csv")
    assert "out of date: other.csv is read in place of" in output
    # An older date hides the change from Snakemake itself.
    edit(moved / FILES["wiring"], "a1,b3", "a1,b2")
    os.utime(moved / FILES["wiring"], (0, 0))
    output = plain(moved, "-n")
    assert f"Results are out of date: {FILES['wiring']} has changed." in output
    assert "reason: Updated input files" in output
    assert "Forced execution" not in output


def test_a_study_without_a_snakefile_runs_as_before_and_can_be_given_one(moved):
    (moved / "Snakefile").unlink()
    shutil.rmtree(moved / "profiles/default")
    config = (moved / "config/config.yaml").read_text()
    assert "Nothing to be done" in shell(["wormsym", "run", "--cores", "1"], cwd=moved).stdout
    assert main(["init", str(moved)]) == 0
    assert (moved / "config/config.yaml").read_text() == config
    assert "Nothing to be done" in plain(moved)


def test_a_snakefile_of_another_project_stays_and_is_not_run(tmp_path):
    (tmp_path / "workflow").mkdir()
    (tmp_path / "workflow/Snakefile").write_text("raise SystemExit('another project')")
    assert main(["init", str(tmp_path)]) == 0
    assert not (tmp_path / "Snakefile").exists()
    output = shell(["wormsym", "run", "-n", CONNECTOME], cwd=tmp_path).stdout
    assert rules_in(output) == {"connectome"}


def test_a_labs_rules_make_an_input_and_read_a_result(study):
    (study / FILES["wiring"]).rename(study / "raw.txt")
    with open(study / "config/config.yaml", "a") as file:
        file.write("custom: {greeting: hello}\n")
    edit(study / "config/config.yaml", FILES["wiring"], "made/wiring.csv")
    edit(study / "Snakefile", '"results/report.html"', '"mine.txt"')
    upstream = 'rule clean:\n    input: "raw.txt"\n    output: "made/{name}.csv"\n    shell: "cp {input} {output}"\n'
    edit(study / "Snakefile", "module wormsym:", f"{upstream}\nmodule wormsym:")
    with open(study / "Snakefile", "a") as file:
        file.write(f"""
use rule connectome from wormsym with:
    resources: mem_mb=123

study = settings = "names that wormsym's rules use too"

rule mine:
    input: "{CONNECTOME}"
    output: "mine.txt"
    params: greeting=config["custom"]["greeting"]
    shell: "(echo {{params.greeting}}; cat {{input}}) > {{output}}"
""")
    output = shell(["wormsym", "run", "-p", "--cores", "1", "-d", study], cwd=study.parent).stdout
    assert rules_in(output) == {"all", "clean", "connectome", "mine"}
    assert "mem_mb=123" in output
    assert (study / "mine.txt").read_text().startswith("hello\nneurons")
    assert "Nothing to be done" in plain(study)


def test_the_manuals_rules_run_in_a_study(moved):
    rule, override, _ = blocks(DOCS / "snakemake.md", "snakemake")
    with open(moved / "Snakefile", "a") as file:
        file.write(rule + override)
    plain(moved, "first_edits", "--config", "custom={lines: 1}")
    assert list(table(moved, "mine/first-edits.tsv")) == list(table(moved, "repair/lab/edits.tsv"))
    assert "mem_mb=4000" in plain(
        moved, "-nf", "results/repair/lab/repairs.tsv", "-C", "custom={lines: 1}"
    )


def test_the_manuals_module_reads_the_studys_config_and_another_says_that_it_does_not(study):
    (recipe,) = [code for code in blocks(DOCS / "snakemake.md", "snakemake") if "as worm_" in code]
    (study / "Snakefile").write_text(recipe)
    assert "does not read" not in plain(study, "worm_connectome")
    assert table(study, "data/connectome.tsv").neurons[0] == len(CELLS)
    edit(study / "Snakefile", 'configfile: "config/config.yaml"', "")
    assert "wormsym does not read config/config.yaml" in plain(study, "-n", "worm_connectome")


def test_a_default_on_the_command_line_wins_over_the_whole_brain_value(tmp_path, mirror):
    assert main(["init", str(tmp_path)]) == 0
    env = environment(WORMSYM_MIRROR=str(mirror))
    with open(tmp_path / "Snakefile", "a") as file:
        file.write('print("level", wormsym.study.settings("dag")["repair"]["constraint"])\n')
    assert "level balanced" in plain(tmp_path, "--list-rules", env=env)
    written = ("--config", "repair={constraint: minimal}")
    assert "level minimal" in plain(tmp_path, "--list-rules", *written, env=env)


def test_a_studys_own_cluster_profile_gives_the_local_results(study, finished):
    target = "results/repair/lab/summary.tsv"
    output = plain(study, target, "--profile", "profiles/cluster-generic", *QUICK_POLLING)
    assert "Submitted group job" in output
    assert differences(finished / "results", study / "results") == []


@pytest.fixture
def rsync():
    if not shutil.which("rsync") and os.geteuid() == 0 and shutil.which("apt-get"):
        subprocess.run("apt-get update -qq && apt-get install -y -qq rsync", shell=True, check=True)
    if not shutil.which("rsync"):
        pytest.skip("the storage provider fs needs rsync")


def test_results_in_a_storage_are_the_same_and_are_still_checked(study, finished, tmp_path, rsync):
    store = tmp_path / "store"
    storage = ("--default-storage-provider", "fs", "--default-storage-prefix", store)
    plain(study, *storage)
    assert not (study / "results").exists()
    assert (store / "results/report.html").exists()
    assert differences(store / "results", finished / "results") == []
    assert "Nothing to be done" in plain(study, *storage)
    edit(store / "results/repair/lab/best.tsv", "consensus", "edited")
    os.utime(store / "results/repair/lab/best.tsv", (0, 0))
    (store / "results/repair/dropped").mkdir()
    (store / "results/repair/dropped/best.tsv").touch()
    output = plain(study, *storage)
    assert f"out of date: {store}/results/repair/lab/best.tsv has changed." in output
    assert f"rm -r -- {store}/results/repair/dropped" in output
    assert differences(store / "results", finished / "results") == []


def test_no_rule_looks_for_a_bundled_or_a_users_file_in_the_storage(tmp_path, mirror):
    assert main(["init", str(tmp_path)]) == 0
    (tmp_path / "edges <b>.csv").write_text("DA01,DA02\n")
    edges = "repair={prohibited: edges <b>.csv, protected: edges <b>.csv}"
    storage = ("--default-storage-provider", "fs", "--default-storage-prefix", "store")
    env = environment(WORMSYM_MIRROR=str(mirror))
    rules = rules_in(plain(tmp_path, "-n", *storage, "--config", edges, env=env))
    assert {"fetch", "quality", "report_page"} <= rules


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["all", "--all-temp"], "is temporary, but the report checks"),
        (["--config", "neurons=made/cells.csv"], "put that rule above the module"),
        (["--sdm", "apptainer"], "--sdm apptainer would do nothing"),
        (["--sdm", "env-modules"], "--sdm env-modules would do nothing"),
        (
            ["--profile", "profiles/cluster-generic", "--shared-fs-usage", "input-output"],
            "the study's .snakemake folder on every node",
        ),
    ],
)
def test_an_option_that_cannot_work_stops_the_run_before_any_job(study, options, message):
    run = shell(["snakemake", "--cores", "1", CONNECTOME, *options], check=False, cwd=study)
    assert run.returncode == 1
    assert message in run.stdout
    assert not (study / "results").exists()


def test_the_configs_container_runs_the_jobs_and_a_labs_own_does_not_count(study, tmp_path):
    script = '[[ $1 == --version ]] && echo "apptainer version 1.4.0" && exit\necho "$@" >> asked; exit 1'
    env = stand_in(tmp_path, "singularity", script)
    (study / "wormsym.sif").touch()
    with open(study / "Snakefile", "a") as file:
        file.write('rule mine:\n    container: "wormsym.sif"\n    shell: "true"\n')
    options = (CONNECTOME, "--sdm", "apptainer")
    assert "does not apply to wormsym's rules" in plain(study, "-n", *options, env=env)
    plain(study, *options, "--config", "container=wormsym.sif", env=env, check=False)
    assert "wormsym.sif" in (study / "asked").read_text()


@pytest.mark.parametrize("is_checkout", [False, True])
def test_containerize_copies_the_environment_from_inside_the_folder(study, tmp_path, is_checkout):
    answer = json.dumps({"platform": "linux-64", "conda_prefix": str(tmp_path), "get": {}})
    env = stand_in(
        tmp_path, "conda", f"[[ $1 == --version ]] && echo conda 25.1.0 || echo '{answer}'"
    )
    folder = PIPELINE if is_checkout else study
    dockerfile = plain(folder, CONNECTOME, "--containerize", env=env)
    (source,) = [line.split()[1] for line in dockerfile.splitlines() if line.startswith("COPY")]
    assert not source.startswith(("..", "/"))
    assert (folder / source).read_text() == (PIPELINE / "envs/environment.yaml").read_text()
