"""Other versions of Snakemake, a damaged cache, and surroundings that could change a run."""

import os
import shutil
import signal
import subprocess
import sys
from types import SimpleNamespace

import h5py
import pytest
import yaml
from helpers import NETWORKS, RECORDINGS
from workflows import environment, planned, shell, snakemake

from wormsym.io.files import PIPELINE

KERNEL = """
from wormsym._numerics.compiled import compiled
@compiled
def twice(x):
    return 2 * x
print(twice(21), len(twice.stats.cache_hits))
"""
TWO_THREADS = """
import time
from concurrent.futures import ThreadPoolExecutor
import filelock
from wormsym._numerics.compiled import compiled

# The second thread's lock is ready just after the first thread has taken its own.
delays = [0.52, 0.5]
def slow_lock(path, make=filelock.FileLock):
    time.sleep(delays.pop())
    return make(path)
filelock.FileLock = slow_lock

@compiled
def inner(x):
    return x
@compiled
def outer(x):
    return inner(x)
print(list(ThreadPoolExecutor(2).map(outer, [1, 2])))
"""
CIRCUIT = "results/data/circuit.h5"


def test_a_missing_convenience_is_done_without_and_a_missing_safeguard_stops_the_run():
    script = "import snakemake.api, snakemake.dag, snakemake.script\ndel snakemake.{}\n"
    script += "from wormsym.workflow import hooks\nhooks.install()\nhooks.fork_local_jobs()"
    slower = shell([sys.executable, "-c", script.format("script.PythonScript")])
    assert "each job starts a little slower" in slower.stdout
    stopped = shell([sys.executable, "-c", script.format("dag.DAG.update_needrun")], check=False)
    assert "pip install 'snakemake>=9.27,<9.28'" in stopped.stdout
    assert '"snakemake>=9.27,<9.28"' in (PIPELINE / "pyproject.toml").read_text()


def run_kernel(tmp_path, prelude="", check=True, **variables):
    file = tmp_path / "kernel.py"
    if not file.exists():
        file.write_text(prelude + KERNEL)
    env = environment(**{"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | variables)
    return shell([sys.executable, file], check=check, env=env).stdout.strip()


def test_a_cut_file_in_the_cache_is_rebuilt(tmp_path):
    run_kernel(tmp_path)
    for ending, kept in (("nbi", 0), ("nbc", 40)):
        (file,) = tmp_path.glob(f"cache/**/*.{ending}")
        file.write_bytes(file.read_bytes()[:kept])
        assert run_kernel(tmp_path) == "42 0"
    assert run_kernel(tmp_path) == "42 1"


def test_two_threads_may_start_the_first_compilation_together(tmp_path):
    assert run_kernel(tmp_path, TWO_THREADS) == "[1, 2]\n42 0"


def test_a_full_disk_does_not_fail_a_compilation(tmp_path):
    full = "import resource, signal\nsignal.signal(signal.SIGXFSZ, signal.SIG_IGN)\n"
    assert (
        run_kernel(tmp_path, full + "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))")
        == "42 0"
    )


def test_an_unwritable_cache_leaves_one_folder_for_all_processes(tmp_path):
    (tmp_path / "tmp").mkdir()
    variables = {
        "NUMBA_CACHE_DIR": str(tmp_path / "kernel.py/cache"),
        "TMPDIR": str(tmp_path / "tmp"),
    }
    assert [run_kernel(tmp_path, **variables) for _ in range(2)] == ["42 0", "42 1"]
    assert len(list((tmp_path / "tmp").iterdir())) == 1


def test_a_disabled_compiler_is_refused_by_name(tmp_path):
    assert "NUMBA_DISABLE_JIT is set" in run_kernel(tmp_path, check=False, NUMBA_DISABLE_JIT="1")


@pytest.mark.parametrize(
    ("threads", "request_"), [(1, "-l mem_free=1000M"), (8, "-pe smp 8 -l mem_free=125M")]
)
def test_grid_engine_is_asked_for_slots_and_for_each_slots_memory(tmp_path, threads, request_):
    command = yaml.safe_load((PIPELINE / "workflow/profiles/sge/config.yaml").read_text())[
        "cluster-generic-submit-cmd"
    ]
    command = command.format(threads=threads, resources=SimpleNamespace(mem_mb=1000, runtime=1))
    assert (
        f"cluster {request_} "
        in shell(["sh", "-c", command.replace("qsub", "echo")], cwd=tmp_path).stdout
    )


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux only")
def test_ctrl_c_during_the_servers_imports_starts_no_job(tmp_path):
    (tmp_path / "slow.py").write_text("import os, signal\nos.killpg(0, signal.SIGINT)\n")
    (tmp_path / "job.py").write_text("import slow\nopen('ran', 'w')\n")
    driver = "import signal\nsignal.signal(signal.SIGINT, lambda *_: None)\n"
    driver += "from wormsym.workflow import starter\nprint(starter.run('job.py', {}))"
    options = {
        "cwd": tmp_path,
        "env": environment(PYTHONPATH=str(tmp_path)),
        "start_new_session": True,
    }
    done = subprocess.run([sys.executable, "-c", driver], capture_output=True, text=True, **options)
    assert done.stdout.strip() == str(-signal.SIGINT)
    assert not (tmp_path / "ran").exists()


def test_a_job_has_one_thread_for_linear_algebra(tmp_path):
    script = """
import numpy, threadpoolctl, types
from wormsym.workflow.job import current_job
snakemake = types.SimpleNamespace(
    rule="r", wildcards=[], log=["log"], input=[], output=["log"], threads=2, params={"wormsym_stamp": ""}
)
with current_job():
    import scipy.linalg
    print({pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
"""
    assert (
        shell(
            [sys.executable, "-c", script], cwd=tmp_path, env=environment(OPENBLAS_NUM_THREADS="2")
        ).stdout
        == "{1}\n"
    )


def test_a_file_in_the_studys_folder_does_not_stand_in_for_a_library(tmp_path):
    for name in ("random", "snakemake"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    shell(["wormsym", "run", "--cores", "1", CIRCUIT], cwd=tmp_path)
    assert (tmp_path / CIRCUIT).exists()


@pytest.mark.deployment
def test_a_parents_stamp_is_left_alone_and_our_rules_run_in_a_shadow_folder(tmp_path):
    (tmp_path / "Snakefile").write_text(f"""
module wormsym:
    snakefile: "{PIPELINE / "Snakefile"}"
    config: {{}}
use rule * from wormsym as worm_*
for name in ("worm_connectome", "worm_circuit"):
    workflow.get_rule(name).shadow_depth = "minimal"
rule mine:
    input: "{CIRCUIT}"
    output: "mine.txt"
    params: stamp="today"
    shell: "echo {{params.stamp}} > {{output}}"
""")
    options = {"configs": (), "pipeline": tmp_path}
    snakemake(tmp_path, "--", "mine.txt", **options)
    assert (tmp_path / "mine.txt").read_text() == "today\n"
    assert planned(tmp_path, "--", "mine.txt", **options) == set()


@pytest.mark.deployment
def test_a_changed_target_of_a_link_rebuilds_the_results_and_is_in_the_provenance(tmp_path):
    shutil.copytree(RECORDINGS / "linked", tmp_path / "linked")
    (tmp_path / "t.tsv").write_text("cohort\tfile\tsimulated\nlab\tlinked/virtual.h5\tyes\n")
    (tmp_path / "c.yaml").write_text(
        "{stages: [prediction], recordings: t.tsv, circuit: {neurons: recorded}}"
    )
    options = {"configs": [PIPELINE / "config/smoke.yaml", tmp_path / "c.yaml"]}
    snakemake(tmp_path, **options)
    assert "linked/part-2.h5" in (tmp_path / "results/provenance.json").read_text()
    with h5py.File(tmp_path / "linked/part-2.h5", "r+") as file:
        file["t"][0, 0] += 1
    assert "quality" in planned(tmp_path, **options)


@pytest.mark.floors
def test_the_lowest_versions_that_are_declared_run_the_workflow(tmp_path):
    python = tmp_path / "venv/bin/python"
    shell([sys.executable, "-m", "venv", tmp_path / "venv"])
    shell([python, "-m", "pip", "install", "--quiet", "uv"])
    lowest = [
        "--resolution",
        "lowest-direct",
        "--only-binary",
        ":all:",
        "--no-binary",
        "connection-pool",
    ]
    shell(
        [
            python,
            "-m",
            "uv",
            "pip",
            "install",
            "--system-certs",
            *lowest,
            "-r",
            PIPELINE / "pyproject.toml",
        ]
    )
    shell([python, "-m", "pip", "install", "--quiet", "--no-deps", PIPELINE])
    # The mirror is passed on, so that the readers of the published files are tried too.
    env = environment(
        NUMBA_CACHE_DIR=str(tmp_path / "cache"),
        WORMSYM_MIRROR=os.path.abspath(os.getenv("WORMSYM_MIRROR", "")),
    )
    smoke = ["--cores", "2", "--configfile", PIPELINE / "config/smoke.yaml"]
    shell([python, "-m", "wormsym", "run", *smoke], cwd=tmp_path, env=env)
    assert (tmp_path / "results/report.html").exists()
    for name in ("matrix-group-margins.xlsx", "nested.graphml", "two-relations.net", "general.mtx"):
        assert "\t" in shell([python, "-m", "wormsym", "fibers", NETWORKS / name], env=env).stdout
    shell([python, "-m", "wormsym", "synchrony", RECORDINGS / "linked/virtual.h5"], env=env)
