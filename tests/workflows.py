"""Run the workflow as a user would, in a folder of its own."""

import os
import re
import shutil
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


def plain(folder, *arguments, check=True, env=None):
    """Run snakemake in a study, with the study's own Snakefile."""
    return shell(["snakemake", "--cores", "2", *map(str, arguments)], check, folder, env).stdout


def rules_in(output):
    return set(re.findall(r"^(\w+) +\d+$", output, re.MULTILINE)) - {"total"}


def planned(folder, *arguments, **options):
    """Return the rules that a run would execute."""
    return rules_in(snakemake(folder, "--dry-run", *arguments, **options).stdout)


def copy_checkout(folder):
    for part in ("src", "scripts", "workflow", "config", "envs", "resources", "profiles"):
        shutil.copytree(PIPELINE / part, folder / part, ignore=shutil.ignore_patterns("downloads"))
    shutil.copy(PIPELINE / "Snakefile", folder)


def stand_in(folder, name, script):
    """Write a program, and return an environment in which it comes first."""
    (folder / name).write_text(f"#!/bin/bash\n{script}\n")
    (folder / name).chmod(0o755)
    return environment(PATH=f"{folder}:{environment()['PATH']}")


def table(folder, name):
    return pd.read_csv(folder / "results" / name, sep="\t")
