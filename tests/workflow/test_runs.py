import html
import json
import os
import re
import shutil
import signal
import subprocess
import time

import h5py
import networkx as nx
import pytest
from compare import datasets, differences
from workflows import (
    SMOKE,
    command,
    copy_checkout,
    environment,
    planned,
    rules_in,
    snakemake,
    table,
)

from wormsym.io import store
from wormsym.io.files import PIPELINE, sha256
from wormsym.synchrony.matrices import MeanSynchrony

REPORT = {"claims", "provenance", "report_page", "all"}
COLUMNS = {
    "repair/planted/summary.tsv": "partition connectome clusters edits p_value",
    "robustness/planted/significance.tsv": "connectome partition p_value p_selection_corrected",
    "robustness/planted/pairwise.tsv": "wiring metric frames predictor pairs r r_partial p_value",
    "robustness/planted/baselines.tsv": "connectome clusters_from clusters edits null p_value",
    "robustness/planted/verdict.tsv": "answer statement effect p_value test",
    "simulation/instability.tsv": "source model network driven weights threshold_pa",
    "flow/partitions.tsv": "neuron P1",
    "flow/roles.tsv": "neuron role",
    "dynamics/modes.tsv": "network trial mode tau_s",
    "experiments/nose-touch/responses.tsv": "model neuron response path response_removed",
    "experiments/nose-touch/ablations.tsv": "model removed loss",
    "claims.tsv": "id source statement published measured verdict note",
}


@pytest.fixture
def folder(smoke):
    return smoke[0]


@pytest.fixture
def copy(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / "copy")


def with_config(tmp_path, text):
    (tmp_path / "more.yaml").write_text(text)
    return {"configs": (SMOKE, tmp_path / "more.yaml")}


def test_the_public_tables_have_their_columns(folder):
    for name, columns in COLUMNS.items():
        assert set(columns.split()) <= set(table(folder, name)), name
    pairs = table(folder, "ablation/pairs.tsv")
    assert set(pairs.scope) == {"sample"}
    assert set(pairs.rescanned[pairs.top]) == {True}


def test_missing_data_is_skipped_and_the_run_ends_by_saying_so(smoke):
    folder, output = smoke
    last = "\n".join(output.splitlines()[-11:])
    assert "Skipped cohort avila" in last
    assert "Skipped cohort dag" in last
    assert "Skipped the models' scores on the atlas" in last
    assert "Skipped the published locomotion networks" in last
    assert "WORMSYM_MIRROR" in last
    assert not list(folder.glob("results/*/avila"))
    assert "Skipped cohort avila" in (folder / "results/report.html").read_text()
    claims = table(folder, "claims.tsv").set_index("id").verdict
    assert (claims["repair-best-clusters"], claims["flow-neurons"]) == ("not run", "agrees")


def test_simulated_data_is_labelled_in_every_table_file_and_figure(folder):
    files = [path for path in folder.glob("results/*/planted/**/*.*") if "logs" not in path.parts]
    assert {path.suffix for path in files} == {".tsv", ".h5", ".png", ".svg", ".graphml"}
    for path in files:
        if path.suffix == ".tsv":
            assert set(table(folder, path)["data"]) == {"simulated"}, path
        elif path.suffix == ".svg":
            assert "SIMULATED DATA" in path.read_text(), path
        elif path.suffix == ".h5":
            with h5py.File(path) as file:
                assert file.attrs["data"] == "simulated", path
        elif path.suffix == ".graphml":
            assert nx.read_graphml(path).graph["data"] == "simulated"


def test_every_hdf5_file_describes_itself_to_plain_h5py(folder):
    paths = list(folder.glob("results/**/*.h5"))
    assert len(paths) > 40
    for path in paths:
        with h5py.File(path) as file:
            assert file.attrs["format_version"] == 1
            assert file.attrs["seed"] == json.loads(file.attrs["parameters"]).get("seed", -1)
            assert all(
                values.dtype.kind in "OS" or "units" in file[name].attrs
                for name, values in datasets(path).items()
            )


def test_provenance_has_versions_config_seed_and_checksums(folder):
    record = json.loads((folder / "results/provenance.json").read_text())
    assert record["packages"]["h5py"] == h5py.__version__
    assert (record["seed"], record["config"]["permutation"]) == (
        1,
        {"count": 50, "constraint": "distinct"},
    )
    assert sha256(PIPELINE / "resources/varshney.tsv") in record["inputs"].values()


def test_the_report_is_self_contained_and_its_links_lead_somewhere(folder):
    page = (folder / "results/report.html").read_text()
    assert page.count("<img") == page.count('src="data:image/webp') > 0
    links = [part.split('"')[0] for part in page.partition("<script")[0].split('href="')[1:]]
    assert all(
        (folder / "results" / link).exists()
        for link in links
        if not link.startswith(("#", "data:"))
    )
    pictures = {
        path.relative_to(folder / "results").as_posix() for path in folder.glob("results/**/*.svg")
    }
    assert pictures - set(links) == {"repair/planted/figures/table.svg"}
    text = html.unescape(re.sub(r"<[^>]*>", "", page))
    assert "Corrected for the choice among" in text
    assert text.count(table(folder, "robustness/planted/verdict.tsv").statement[0]) == 1
    paragraphs = (folder / "results/methods.txt").read_text().strip().split("\n\n")
    assert len(paragraphs) > 4
    assert all(paragraph in text for paragraph in paragraphs)
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r'id="([^"]+)"', page))


def test_a_second_run_does_nothing_and_still_says_what_is_missing(folder):
    output = snakemake(folder).stdout
    assert "Nothing to be done" in output
    assert "Skipped cohort avila" in output


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ("flow: {strong_response: 2}", {"propagation", "stimulus_figures"}),
        ("robustness: {regions: 3}", {"corrected_significance", "robustness_figures"}),
        ("ablation: {top_share: 0.1}", {"pair_synergy", "ablation_figures"}),
    ],
)
@pytest.mark.deployment
def test_a_changed_parameter_rebuilds_what_depends_on_it_and_no_more(
    folder, tmp_path, change, rules
):
    assert planned(folder, **with_config(tmp_path, change)) == rules | REPORT


@pytest.mark.parametrize(
    ("module", "rules"),
    [
        ("figures/dynamics.py", {"dynamics_figures"}),
        (
            "flow/synergy.py",
            {
                "ablate_singles",
                "single_outliers",
                "ablate_pairs",
                "pair_synergy",
                "ablation_figures",
                "claims",
            },
        ),
        (
            "dynamics/connectome/dmd.py",
            {
                "whole_model",
                "touch",
                "impulses",
                "readings",
                "waves",
                "wave_ablations",
                "dynamics_figures",
                "claims",
            },
        ),
    ],
)
@pytest.mark.deployment
def test_changed_library_code_rebuilds_the_stages_that_use_it(folder, tmp_path, module, rules):
    copy_checkout(tmp_path)
    with open(tmp_path / "src/wormsym" / module, "a") as file:
        file.write("CHANGED = True\n")
    # The copy's bundled files have new paths, which alone would rebuild everything.
    options = ("-n", "--rerun-triggers", "params", "--", "all")
    output = snakemake(folder, *options, pipeline=tmp_path).stdout
    assert rules_in(output) == rules | REPORT - {"claims"}
    assert f"Results are out of date: wormsym/{module} has changed." in output
    assert "Forced execution" not in output


@pytest.mark.deployment
def test_results_that_have_lost_their_records_are_all_rebuilt(copy):
    assert planned(copy) == set()
    shutil.rmtree(copy / ".snakemake")
    assert planned(copy) == planned(copy, "--forceall") > REPORT


def test_a_later_run_with_the_data_fills_in_only_the_rest(folder, mirror):
    rules = planned(folder, env=environment(WORMSYM_MIRROR=str(mirror)))
    assert {"fetch", "quality", "best_repair", "published_locomotion", "simulation_tables"} <= rules
    assert not rules & {"plant", "controls", "communities", "repaired_locomotion"}
    # The fetched soma positions replace those that the offline run fell back on.
    assert "waves" in rules


def test_a_misspelt_key_stops_the_run_before_any_job(tmp_path):
    run = snakemake(tmp_path, check=False, **with_config(tmp_path, "repair: {constrain: minimal}"))
    assert run.returncode == 1
    assert "unknown key repair.constrain (did you mean constraint?)" in run.stdout
    assert "Traceback" not in run.stdout
    assert not (tmp_path / "results").exists()


@pytest.mark.deployment
def test_one_core_and_another_hash_seed_give_the_same_repair(folder, tmp_path):
    snakemake(
        tmp_path,
        "--cores",
        1,
        "--",
        "results/repair/planted/best.tsv",
        env=environment(PYTHONHASHSEED="2"),
    )
    assert differences(folder / "results", tmp_path / "results") == []


@pytest.mark.deployment
def test_a_killed_scan_resumes_and_other_chunks_give_the_same_results(folder, copy, tmp_path):
    options, chunks = (
        with_config(tmp_path, "ablation: {pairs: {chunks: 5}}"),
        copy / "results/ablation/chunks",
    )
    arguments = ("--", "results/ablation/pairs.tsv")
    with open(tmp_path / "log", "w") as log:
        run = subprocess.Popen(
            command(copy, *arguments, **options),
            env=environment(),
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    while (tmp_path / "log").read_text().count("Finished jobid") < 2:
        assert run.poll() is None, (tmp_path / "log").read_text()
        time.sleep(0.02)
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()
    before = {path: path.stat().st_mtime_ns for path in chunks.glob("pairs-*-of-5.h5")}
    assert 2 <= len(before) < 5
    assert list(copy.glob(".snakemake/locks/*"))
    snakemake(copy, *arguments, **options)
    assert sum(path.stat().st_mtime_ns == stamp for path, stamp in before.items()) >= 2
    assert (copy / "results/ablation/pairs.h5").stat().st_mtime_ns > max(before.values())
    assert differences(folder / "results", copy / "results") == []


@pytest.mark.deployment
@pytest.mark.parametrize("prefix", ["", "worm"])
def test_the_workflow_runs_as_a_module(tmp_path, prefix):
    (tmp_path / "Snakefile").write_text(
        f'module wormsym:\n    snakefile: "{PIPELINE / "Snakefile"}"\n    config: {{"circuit": {{"fixed": []}}}}\n'
        + f'    prefix: "{prefix}"\n' * bool(prefix)
        + "\nuse rule * from wormsym as worm_*\n"
    )
    options = {"configs": (), "pipeline": tmp_path}
    assert {"worm_plant", "worm_report_page"} <= planned(tmp_path, "--", "worm_all", **options)
    snakemake(tmp_path, "--", "worm_circuit", **options)
    assert "AVA" not in (tmp_path / prefix / "results/data/circuit-collapsed.tsv").read_text()


def test_the_outputs_page_names_every_table_and_hdf5_member(folder):
    page = (PIPELINE / "docs/outputs.md").read_text()
    for path in folder.glob("results/**/*.tsv"):
        assert path.parent.name == "figures" or f"`{path.name}`" in page, path
    for path in folder.glob("results/**/*.h5"):
        with h5py.File(path) as file:
            if file.attrs["kind"] != "DataFrame":
                row = next(
                    line
                    for line in page.splitlines()
                    if line.startswith(f"| {file.attrs['kind']} |")
                )
                assert all(f"`{name}`" in row for name in file), (path, list(file))


def test_a_figures_table_has_its_numbers_under_their_names(folder):
    cells = table(folder, "synchrony/planted/figures/activity.tsv").query(
        "mark == 'cell' and panel.str.startswith('B')"
    )
    mean = store.load(folder / "results/synchrony/planted/mean.h5", MeanSynchrony).matrix(
        "los:0.16"
    )
    shown = cells.pivot(index="y", columns="x", values="value").loc[
        list(mean.names), list(mean.names)
    ]
    assert shown.to_numpy() == pytest.approx(mean.values, nan_ok=True)


def test_a_target_for_one_cohort_builds_nothing_of_another(tmp_path, mirror):
    env = environment(WORMSYM_MIRROR=str(mirror))
    plan = snakemake(tmp_path, "-n", "--", "results/robustness/dag/verdict.tsv", env=env).stdout
    assert "cohort=dag" in plan
    assert not any(word in plan for word in ("avila", "planted"))


def test_offline_the_wave_falls_back_and_the_run_says_so(smoke):
    assert set(table(smoke[0], "dynamics/waves.tsv").positions) == {"neuron table"}
    assert "Skipped WormAtlas's soma positions" in smoke[1]


def test_flow_partitions_have_both_their_letters_and_their_numbers(smoke):
    partitions = table(smoke[0], "flow/partitions.tsv")
    assert partitions.A.tolist() == partitions.P1.tolist()
