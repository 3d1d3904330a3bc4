"""`wormsym run`."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from wormsym.cli._config import parse_entry
from wormsym.io.files import PIPELINE

VERBOSE = {"--verbose", "-n", "--dry-run", "--dryrun", "-p", "--printshellcmds", "-np", "-pn"}


def _nested(entry: str) -> str:
    """Rewrite `a.b=1` or `a:b=1`, which Snakemake refuses, as `a={"b": 1}`."""
    key, value = parse_entry(entry)
    return (
        entry if entry.startswith(f"{key}=") else f"{key}={json.dumps(value, ensure_ascii=False)}"
    )


def with_nested_config(arguments: Sequence[str]) -> Iterator[str]:
    in_config = False
    for argument in arguments:
        if argument.startswith("--config="):
            yield f"--config={_nested(argument.partition('=')[2])}"
        elif argument.startswith("-"):
            in_config = argument in ("--config", "-C")
            yield argument
        else:
            yield _nested(argument) if in_config else argument


def run(args: Namespace) -> str:
    """Become snakemake, with the packaged workflow and this environment's programs first."""
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
    # A file in the study's folder must not stand in for a library, here or in a cluster's jobs.
    os.environ["PYTHONSAFEPATH"] = "1"
    if not VERBOSE & set(args.snakemake):
        os.environ["WORMSYM_BRIEF"] = "1"
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(PIPELINE / "Snakefile")]
    os.execv(sys.executable, [*command, *with_nested_config(args.snakemake)])
