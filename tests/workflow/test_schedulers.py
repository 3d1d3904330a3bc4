import os

import pytest
from workflows import PROFILES, QUICK_POLLING, environment, planned, snakemake

from wormsym.workflow.schedulers import status


def stand_ins(folder, **bodies):
    for name, body in bodies.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    return f"{folder}{os.pathsep}{environment()['PATH']}"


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
        *QUICK_POLLING,
        "--config",
        "seed=2",
        "stages=[flow]",
        check=False,
        env=environment(PATH=path),
    )
    assert run.returncode == 1
    assert (copy / "results/provenance.json").read_text() == before
    assert "communities" in planned(copy, "--config", "seed=2")
