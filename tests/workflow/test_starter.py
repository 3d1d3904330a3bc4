"""Jobs that start as forks behave as jobs that start afresh."""

import json
import signal
import sys

import pytest
from workflows import environment, shell, snakemake

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux only")

SCRIPTS = {
    "marks": "import json, os\njson.mark = 1\nos.environ['LEFT'] = '1'\nprint('said', end='')",
    "looks": "import json, os, sys, tempfile\nassert not hasattr(json, 'mark') and 'LEFT' not in os.environ\n"
    "assert tempfile.gettempdir() == os.getcwd() and sys.modules['__main__'].tempfile",
    "exits": "raise SystemExit(3)",
    "fails": "import absent_library",
    "dies": "import os\nos.kill(os.getpid(), 9)",
}


def test_jobs_share_no_state_and_report_how_they_ended(tmp_path):
    for name, text in SCRIPTS.items():
        (tmp_path / f"{name}.py").write_text(text)
    driver = f"""
import json, os
from wormsym.workflow import starter
ends = [starter.run(f"{{name}}.py", {{"TMPDIR": os.getcwd()}}) for name in {list(SCRIPTS)}]
server = starter._server()[1]
server.kill(), server.wait()
print("\\n" + json.dumps([*ends, starter.run("marks.py", {{}})]))
"""
    output = shell([sys.executable, "-c", driver], cwd=tmp_path).stdout
    assert json.loads(output.splitlines()[-1]) == [0, 0, 3, 1, -signal.SIGKILL, None]
    assert "said" in output
    assert "No module named 'absent_library'" in output


@pytest.mark.deployment
def test_a_job_gives_the_same_file_with_and_without_a_fork(tmp_path):
    found = []
    for fork in "01":
        (folder := tmp_path / fork).mkdir()
        target = "results/synchrony/planted/mean.h5"
        snakemake(folder, "--", target, env=environment(WORMSYM_FORK=fork))
        found.append((folder / target).read_bytes())
    assert found[0] == found[1]


def test_the_scheduler_keeps_one_timer_and_is_woken_by_it():
    driver = """
import threading
from wormsym.workflow import hooks
hooks.install()
from snakemake.scheduling.job_scheduler import JobScheduler
scheduler = object.__new__(JobScheduler)
scheduler._open_jobs = threading.Semaphore(0)
for _ in range(2):
    for _ in range(50):
        scheduler._schedule_reevalutation(0.5)
    timers = [own for own in threading.enumerate() if isinstance(own, threading.Timer)]
    print(len(timers), scheduler._open_jobs.acquire(timeout=60))
    timers[0].join()
"""
    assert shell([sys.executable, "-c", driver]).stdout.split() == ["1", "True"] * 2
