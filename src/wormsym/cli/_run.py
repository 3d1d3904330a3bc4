"""`wormsym run`."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from wormsym.cli._config import parse_entry
from wormsym.cli._study import study_snakefile
from wormsym.workflow import SNAKEFILE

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


def _working_folder(arguments: Sequence[str]) -> Path:
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", nargs="?")
    return Path(parser.parse_known_args(arguments)[0].directory or "")


def run(args: Namespace) -> str:
    """Become snakemake, with this environment's programs first.

    It runs the study's Snakefile, or the packaged workflow where there is none.
    """
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
    snakefile = study_snakefile(_working_folder(args.snakemake))
    # This keeps a file in the folder from standing in for a library in a cluster's jobs. It would
    # also keep the scripts of a study's own rules from importing each other.
    if not snakefile:
        os.environ["PYTHONSAFEPATH"] = "1"
    if not VERBOSE & set(args.snakemake):
        os.environ["WORMSYM_BRIEF"] = "1"
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(snakefile or SNAKEFILE)]
    os.execv(sys.executable, [*command, *with_nested_config(args.snakemake)])
