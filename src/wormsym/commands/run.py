"""`wormsym run`."""

import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from wormsym.errors import InputError
from wormsym.files import PIPELINE

VERBOSE = {"--verbose", "-n", "--dry-run", "--dryrun", "-p", "--printshellcmds", "-np", "-pn"}


def _nested(entry: str) -> str:
    """Rewrite `a.b=1` or `a:b=1`, which Snakemake refuses, as `a={"b": 1}`."""
    import yaml

    key, equals, value = entry.partition("=")
    top, *inner = re.split("[.:]", key)
    if not equals or not re.fullmatch(r"[a-zA-Z_][\w-]+", top) or "" in inner:
        raise InputError(
            f"--config takes KEY=VALUE, such as seed=2 or repair.constraint=distinct, not {entry!r}; "
            "put -- before a target"
        )
    if not inner:
        return entry
    try:
        nested = yaml.load(value or "null", yaml.BaseLoader)
    except yaml.YAMLError:
        nested = value
    for name in reversed(inner):
        nested = {name: nested}
    return f"{top}={json.dumps(nested, ensure_ascii=False)}"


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
    if not VERBOSE & set(args.snakemake):
        os.environ["WORMSYM_BRIEF"] = "1"
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PIPELINE / "Snakefile")]
    os.execv(sys.executable, [*command, *with_nested_config(args.snakemake)])
