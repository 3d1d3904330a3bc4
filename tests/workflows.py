"""Run the workflow as a user would, in a folder of its own."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd

from wormsym.io.files import PIPELINE

SMOKE = PIPELINE / "config/smoke.yaml"
PROFILES = PIPELINE / "workflow/profiles"
QUICK_POLLING = ("--latency-wait", 1, "--seconds-between-status-checks", 1, "--retries", 0)


def environment(**changes):
    """Offline, without the mirror, and with this interpreter's programs first."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith("WORMSYM_")}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return {**kept, "PATH": path, "WORMSYM_OFFLINE": "1", "no_proxy": "127.0.0.1", **changes}


def command(folder, *arguments, configs=(SMOKE,), pipeline=PIPELINE):
    given = ["--configfile", *configs] if configs else []
    return list(
        map(
            str,
            [
                sys.executable,
                "-m",
                "snakemake",
                "-s",
                pipeline / "Snakefile",
                *given,
                "--cores",
                2,
                "--directory",
                folder,
                *arguments,
            ],
        )
    )


def shell(arguments, check=True, cwd=None, env=None):
    run = subprocess.run(
        arguments,
        cwd=cwd,
        env=env or environment(),
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=1500,
    )
    assert not check or run.returncode == 0, run.stdout[-4000:]
    return run


def snakemake(folder, *arguments, check=True, env=None, **options):
    return shell(command(folder, *arguments, **options), check, folder, env)


def planned(folder, *arguments, **options):
    """Return the rules that a run would execute."""
    output = snakemake(folder, "--dry-run", *arguments, **options).stdout
    return set(re.findall(r"^(\w+) +\d+$", output, re.MULTILINE)) - {"total"}


def table(folder, name):
    return pd.read_csv(folder / "results" / name, sep="\t")
