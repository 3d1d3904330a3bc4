import functools
import http.server
import os
import socket
import sys
import threading

import pytest
from workflows import (
    PROFILES,
    QUICK_POLLING,
    SMOKE,
    copy_checkout,
    environment,
    planned,
    shell,
    snakemake,
    table,
)

from wormsym._support.errors import InputError
from wormsym.cli._run import with_nested_config
from wormsym.io.files import PIPELINE
from wormsym.workflow.interruption import clear_dead_run


@pytest.mark.parametrize(
    "profile", [None, pytest.param("cluster-generic", marks=pytest.mark.deployment)]
)
@pytest.mark.deployment
def test_spaces_accents_and_brackets_in_every_path(tmp_path, profile):
    home = tmp_path / "My Drive (é) [1]"
    copy_checkout(home / "worm sym")
    (home / "env").symlink_to(sys.prefix)
    (home / "study [2]").mkdir()
    (home / "study [2]/Zoë's {wiring} [1].csv").write_text("a,b\nb,c\nc,a\n")
    (home / "study [2]/my config.yaml").write_text('flow: {network: "Zoë\'s {wiring} [1].csv"}\n')
    cluster = ["--profile", PROFILES / profile, *QUICK_POLLING] if profile else []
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


def test_the_locks_of_a_live_run_are_left_alone(tmp_path):
    clear_dead_run(tmp_path)
    (tmp_path / "locks").mkdir()
    (tmp_path / "locks/0.output.lock").touch()
    clear_dead_run(tmp_path)
    assert (tmp_path / "locks/0.output.lock").exists()
