"""Installation, schedulers and whole runs on other data: `./run test -m deployment`."""

import shutil
import sys
from zipfile import ZipFile

import pytest
import toy
from compare import differences, results
from workflows import PROFILES, SMOKE, environment, plain, shell, snakemake, table

from wormsym.io.files import PIPELINE

pytestmark = pytest.mark.deployment


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    return build_wheel(PIPELINE, folder)


def build_wheel(source, folder):
    shell([sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, source])
    (built,) = folder.glob("wormsym-*.whl")
    return built


def test_an_installation_from_git_has_every_file_of_the_checkouts_wheel(tmp_path, wheel):
    from_git = build_wheel(f"git+{PIPELINE.as_uri()}", tmp_path)
    with ZipFile(from_git) as committed, ZipFile(wheel) as checked_out:
        assert sorted(committed.namelist()) == sorted(checked_out.namelist())


def test_an_installed_read_only_wormsym_runs_a_study_outside_the_checkout(tmp_path, smoke, wheel):
    venv = tmp_path / "My Drive (é) [1]/venv"
    env = environment(
        PATH=f"{venv / 'bin'}:/usr/bin:/bin",
        NUMBA_CACHE_DIR=str(tmp_path / "numba"),
        PYTHONDONTWRITEBYTECODE="1",
    )
    shell([sys.executable, "-m", "venv", venv])
    shell(["pip", "install", "-c", PIPELINE / "envs/requirements.txt", wheel], env=env)
    (package,) = venv.glob("lib/*/site-packages/wormsym")
    # Permissions do not bind root, so the test also looks for anything written.
    shell(["chmod", "-R", "a-w", package])
    before = {path: path.stat().st_mtime_ns for path in package.rglob("*")}
    shell(["wormsym", "init", "study"], cwd=tmp_path, env=env)
    study = tmp_path / "study"
    smoke_size = ["--configfile", "config/smoke.yaml"]
    plain(study, "repair", *smoke_size, env=env)
    assert table(study, "repair/planted/best.tsv").partition[0].startswith("consensus")
    shell(["wormsym", "run", "all", *smoke_size, "--cores", "2"], cwd=study, env=env)
    plain(study, *smoke_size, "--report", "snakemake.html", env=env)
    assert "significance.png" in (tmp_path / "study/snakemake.html").read_text()
    assert {path: path.stat().st_mtime_ns for path in package.rglob("*")} == before
    assert differences(smoke[0] / "results", tmp_path / "study/results") == []
    shell(["chmod", "-R", "u+w", package])

    # The study does not know where wormsym is, so another installation runs it too.
    shutil.rmtree(venv)
    moved = study.rename(tmp_path / "moved")
    plain(moved, "repair", *smoke_size)
    assert differences(smoke[0] / "results/repair", moved / "results/repair") == []


def test_the_generic_profile_gives_the_local_results_in_another_order(tmp_path, smoke):
    chunks = tmp_path / "chunks.yaml"
    chunks.write_text("ablation: {singles: {chunks: 3}, pairs: {chunks: 1}}\n")
    run = snakemake(
        tmp_path,
        "--profile",
        PROFILES / "cluster-generic",
        "--seconds-between-status-checks",
        1,
        configs=(SMOKE, chunks),
        env=environment(PYTHONHASHSEED="3"),
    )
    assert "Submitted group job" in run.stdout
    assert results(tmp_path / "results") == results(smoke[0] / "results")
    assert differences(smoke[0] / "results", tmp_path / "results") == []


@pytest.mark.parametrize(
    ("profile", "answer", "requests"),
    [
        ("sge", "17", ["mem_free={}M -l h_rt={}", 60]),
        ("pbs", "17.server", ["mem={}mb -l walltime={}", 60]),
        ("lsf", "Job <17> is submitted to queue <normal>.", ["-W {1} -M {0}MB", 1]),
    ],
)
def test_a_scheduler_profile_retries_a_lost_job_with_more_memory(
    tmp_path, profile, answer, requests
):
    """The stand-in scheduler loses the first job, as one that kills it for its memory would."""
    submit = f"""
        echo " $*" >> calls
        for script; do :; done
        [ "$(wc -l < calls)" = 1 ] || sh "$script" >/dev/null 2>&1
        echo "{answer}"
    """
    for name, body in {
        "qsub": submit,
        "bsub": submit,
        "qstat": 'echo "$@" >> asked; exit 1',
        "bjobs": 'echo "$@" >> asked; [ "$(wc -l < calls)" = 1 ] && echo EXIT || echo DONE',
    }.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    env = environment()
    env["PATH"] = f"{tmp_path}:{env['PATH']}"
    snakemake(
        tmp_path,
        "--profile",
        PROFILES / profile,
        "--latency-wait",
        1,
        "--seconds-between-status-checks",
        1,
        "--",
        "results/flow/responses.tsv",
        env=env,
    )
    first, second = (tmp_path / "calls").read_text().splitlines()
    assert requests[0].format(600, 5 * requests[1]) in first
    assert requests[0].format(1200, 10 * requests[1]) in second
    assert (tmp_path / "asked").read_text().split()[-1] in ("17", "17.server")


def test_a_job_keeps_its_libraries_to_its_one_thread(tmp_path):
    probe = """
import atexit, os, sys

@atexit.register
def count():
    if ".snakemake/scripts" in sys.argv[0]:
        with open("threads", "a") as file:
            print(len(os.listdir("/proc/self/task")), file=file)
"""
    (tmp_path / "sitecustomize.py").write_text(probe)
    snakemake(
        tmp_path,
        "--",
        "results/flow/roles.tsv",
        "results/symmetry/repaired/networks.h5",
        env=environment(PYTHONPATH=str(tmp_path), OMP_NUM_THREADS="8"),
    )
    assert (tmp_path / "threads").read_text().split() == ["1"] * 4


def test_every_stage_runs_on_a_network_with_any_names(tmp_path):
    snakemake(tmp_path, configs=(SMOKE, toy.write_study(tmp_path)))
    assert set(table(tmp_path, "flow/roles.tsv").neuron) == {
        f"'{name}" if name[0] == "=" else name for name in toy.NAMES
    }
    assert not (tmp_path / "results/claims.tsv").exists()
    assert "<b>" not in (tmp_path / "results/report.html").read_text()


def test_the_cook_wiring_can_be_selected(tmp_path):
    snakemake(tmp_path, "--config", "connectome=cook", "--", "results/repair/planted/summary.tsv")
    assert table(tmp_path, "data/connectome.tsv").neurons[0] == 302
    assert set(table(tmp_path, "repair/planted/summary.tsv").status) == {"optimal"}
