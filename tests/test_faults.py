"""No stale result and no false success."""

import functools
import http.server
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time

import pytest
from workflows import SMOKE, environment, planned, shell, snakemake, table

from wormsym.commands.run import with_nested_config
from wormsym.errors import InputError
from wormsym.files import PIPELINE
from wormsym.workflow.interruption import clear_dead_run
from wormsym.workflow.schedulers import status

PROFILES = PIPELINE / "workflow/profiles"
QUICK = ("--latency-wait", 1, "--seconds-between-status-checks", 1, "--retries", 0)


def stand_ins(folder, **bodies):
    for name, body in bodies.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    return f"{folder}{os.pathsep}{environment()['PATH']}"


@pytest.fixture
def copy(smoke, tmp_path):
    return shutil.copytree(smoke[0], tmp_path / "copy")


@pytest.mark.parametrize(
    ("scheduler", "commands", "expected"),
    [
        ("lsf", {"bjobs": "echo EXIT"}, "failed"),
        ("lsf", {"bjobs": "echo DONE"}, "success"),
        ("lsf", {"bjobs": "echo USUSP"}, "running"),
        (
            "lsf",
            {
                "bjobs": "echo 'Job <17> is not found' >&2",
                "bhist": "echo 'Exited with exit code 1'",
            },
            "failed",
        ),
        ("lsf", {"bjobs": "echo 'LSF is down. Please wait' >&2; exit 255"}, "running"),
        ("pbs", {"qstat": "echo '    job_state = H'"}, "running"),
        (
            "pbs",
            {"qstat": "[ $1 = -x ] && printf ' job_state = F\\n Exit_status = 271\\n'"},
            "failed",
        ),
        (
            "pbs",
            {"qstat": "[ $1 = -x ] && printf ' job_state = F\\n Exit_status = 0\\n'"},
            "success",
        ),
        ("pbs", {"qstat": "[ $1 = -x ] && echo ' job_state = F'"}, "failed"),
        ("pbs", {"qstat": "echo 'qstat: cannot connect to server' >&2; exit 1"}, "running"),
        ("sge", {"qstat": "echo '  17 0.5 snakejob me hqw 01/01/2026'"}, "running"),
        ("sge", {"qstat": "echo '  17 0.5 snakejob me Eqw 01/01/2026'", "qdel": ""}, "failed"),
        (
            "sge",
            {
                "qstat": "echo ' 170 0.5 snakejob me r'",
                "qacct": "printf 'failed 0\\nexit_status 137\\n'",
            },
            "failed",
        ),
        (
            "sge",
            {"qstat": "", "qacct": "printf 'failed 26 : opening\\nexit_status 0\\n'"},
            "failed",
        ),
        ("sge", {"qstat": "", "qacct": "printf 'failed 0\\nexit_status 0\\n'"}, "success"),
    ],
)
def test_scheduler_states(tmp_path, monkeypatch, scheduler, commands, expected):
    monkeypatch.setenv("PATH", stand_ins(tmp_path, **commands))
    assert status(scheduler, "17") == expected


@pytest.mark.deployment
@pytest.mark.parametrize("state", ["EXIT", "DONE"])
def test_a_job_that_never_ran_is_a_failure_whatever_the_scheduler_says(copy, tmp_path, state):
    path = stand_ins(
        tmp_path, bsub="echo 'Job <17> is submitted.'", bjobs=f"echo {state}", bkill=""
    )
    before = (copy / "results/provenance.json").read_text()
    run = snakemake(
        copy,
        "--profile",
        PROFILES / "lsf",
        *QUICK,
        "--config",
        "seed=2",
        "stages=[flow]",
        check=False,
        env=environment(PATH=path),
    )
    assert run.returncode == 1
    assert (copy / "results/provenance.json").read_text() == before
    assert "communities" in planned(copy, "--config", "seed=2")


def test_an_edited_result_is_rebuilt_even_if_it_looks_old(copy):
    path = copy / "results/flow/responses.tsv"
    times = path.stat().st_atime, path.stat().st_mtime
    path.write_text("edited\n")
    os.utime(path, times)
    assert "propagation" in planned(copy)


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


@pytest.mark.parametrize(
    "profile", [None, pytest.param("cluster-generic", marks=pytest.mark.deployment)]
)
@pytest.mark.deployment
def test_spaces_accents_and_brackets_in_every_path(tmp_path, profile):
    home = tmp_path / "My Drive (é) [1]"
    for part in ("src", "scripts", "workflow", "config", "envs", "resources", "profiles"):
        shutil.copytree(
            PIPELINE / part, home / "worm sym" / part, ignore=shutil.ignore_patterns("downloads")
        )
    shutil.copy(PIPELINE / "Snakefile", home / "worm sym")
    (home / "env").symlink_to(sys.prefix)
    (home / "study [2]").mkdir()
    (home / "study [2]/Zoë's {wiring} [1].csv").write_text("a,b\nb,c\nc,a\n")
    (home / "study [2]/my config.yaml").write_text('flow: {network: "Zoë\'s {wiring} [1].csv"}\n')
    cluster = ["--profile", PROFILES / profile, *QUICK] if profile else []
    arguments = [
        "-s",
        home / "worm sym/Snakefile",
        "--configfile",
        "my config.yaml",
        *cluster,
        "-c",
        1,
    ]
    command = [
        home / "env/bin/python",
        "-m",
        "snakemake",
        *arguments,
        "--",
        "results/flow/responses.tsv",
    ]
    shell(list(map(str, command)), cwd=home / "study [2]")
    assert "stimulus" in table(home / "study [2]", "flow/responses.tsv")


def test_ctrl_c_during_cp_sat_is_no_result(tmp_path, varshney):
    edges = varshney.chemical.subnetwork(varshney.names[:70]).edges()
    (tmp_path / "edges.txt").write_text("".join(f"{a} {b}\n" for a, b, _ in edges))
    (tmp_path / "colors.txt").write_text(
        "".join(f"{name} {k % 9}\n" for k, name in enumerate(varshney.names[:70]))
    )
    script = (
        "import sys; from ortools.sat.python.cp_model import CpSolver as S; from wormsym.cli import main\n"
        "solve = S.solve; S.solve = lambda *a: print(file=sys.stderr, flush=True) or solve(*a)\n"
        "sys.exit(main('repair edges.txt colors.txt --undirected --time-limit 200'.split()))"
    )
    run = subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert b"\n" in iter(run.stderr.readline, b"")
    time.sleep(0.5)
    run.send_signal(signal.SIGINT)
    assert (run.communicate(timeout=60)[0], run.returncode) == (b"", 130)


@pytest.mark.deployment
def test_a_module_by_url_runs_and_leaves_the_default_target_to_its_parent(tmp_path):
    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *arguments):
            pass

    handler = functools.partial(Quiet, directory=PIPELINE)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/Snakefile"
        module = f'module wormsym:\n    snakefile: "{url}"\n    config: {{}}\n\nuse rule * from wormsym\n\n'
        own = 'rule mine:\n    input: "results/data/connectome.tsv"\n\n'
        options = {
            "configs": (),
            "pipeline": tmp_path,
            "env": environment(XDG_CACHE_HOME=str(tmp_path)),
        }
        for text, rules in {
            own + module: {"mine"},
            module: {"all"},
            module + own: {"mine"},
        }.items():
            (tmp_path / "Snakefile").write_text(text)
            assert planned(tmp_path, **options) & {"mine", "all"} == rules
        snakemake(tmp_path, **options)
        server.shutdown()
    assert table(tmp_path, "data/connectome.tsv").neurons[0] == 279


@pytest.mark.deployment
def test_nested_config_values_reach_the_workflow(smoke):
    nested = ["flow.strong_response=2", "robustness:regions=3", "flow.selection.times=[]"]
    run = shell(
        ["wormsym", "run", "-n", "--configfile", str(SMOKE), "--config", *nested], cwd=smoke[0]
    )
    assert all(f"rule {name}:" in run.stdout for name in ("propagation", "corrected_significance"))
    assert "rule communities:" not in run.stdout
    with pytest.raises(InputError, match="KEY=VALUE"):
        list(with_nested_config(["--config", "seed=2", "repair"]))


def test_only_the_locks_of_a_dead_run_are_cleared_beside_another_hosts_marker(tmp_path):
    for folder in ("locks", "wormsym-runs"):
        (tmp_path / folder).mkdir()
    files = [
        "wormsym-runs/elsewhere.7",
        "locks/0.output.lock",
        f"wormsym-runs/{socket.gethostname()}.8",
        "locks/1.output.lock",
    ]
    for date, name in enumerate(files, 1):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (date, date))
    clear_dead_run(tmp_path)
    assert os.listdir(tmp_path / "locks") == ["0.output.lock"]


@pytest.mark.deployment
def test_a_file_system_without_locks_runs_compiled_code_and_jobs(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import errno, fcntl\n"
        "def refuse(*arguments): raise OSError(errno.ENOLCK, 'No locks available')\n"
        "fcntl.flock = fcntl.lockf = refuse\n"
    )
    snakemake(tmp_path, "--", "results/flow/roles.tsv", env=environment(PYTHONPATH=str(tmp_path)))
    assert len(table(tmp_path, "flow/roles.tsv")) == 279


def test_a_group_order_of_more_than_4300_digits(write, wormsym):
    code, output, _ = wormsym(
        "fibers", write("star.txt", "".join(f"hub leaf{k}\n" for k in range(1600)))
    )
    assert (code, {line.split("\t")[2] for line in output.splitlines()[1:]}) == (0, {"1", "2"})
