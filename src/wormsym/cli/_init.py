"""`wormsym init`."""

import logging
from argparse import Namespace
from pathlib import Path

from wormsym._support.errors import InputError
from wormsym.io.files import PIPELINE, write_bytes


def run(args: Namespace) -> str:
    """Copy the configs, the table of recordings and the cluster profiles, overwriting nothing."""
    folder = Path(args.folder)
    sources = [*PIPELINE.glob("config/*.yaml"), PIPELINE / "config/recordings.tsv"]
    targets = {source: folder / "config" / source.name for source in sources}
    for source in PIPELINE.glob("workflow/profiles/*/config.yaml"):
        targets[source] = folder / "profiles" / source.parent.name / source.name
    if taken := sorted(target for target in targets.values() if target.exists()):
        raise InputError(f"{taken[0]} exists already; nothing was written")
    for source, target in targets.items():
        write_bytes(target, source.read_bytes())
    advice = "List your files in %s, then run `wormsym run --cores all` in %s."
    logging.getLogger("wormsym").info(advice, folder / "config/recordings.tsv", folder)
    return ""
