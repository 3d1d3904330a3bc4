"""`wormsym init`."""

import logging
from argparse import Namespace
from pathlib import Path

from wormsym._support.errors import InputError
from wormsym.cli._study import CONFIG, TABLE, any_snakefile, complete_project
from wormsym.io.files import PIPELINE, write_bytes


def run(args: Namespace) -> str:
    """Write the configs, the table of recordings, the Snakefile and the profiles, overwriting nothing.

    A study that has no Snakefile gets that, and keeps its configs.
    """
    folder = Path(args.folder)
    logger = logging.getLogger("wormsym")
    if (folder / CONFIG).exists() and not any_snakefile(folder):
        complete_project(folder)
        logger.info("%s now has a Snakefile, so `snakemake --cores all` runs it.", folder)
        return ""
    sources = [*PIPELINE.glob("config/*.yaml"), PIPELINE / TABLE]
    targets = {source: folder / "config" / source.name for source in sources}
    if taken := sorted(target for target in targets.values() if target.exists()):
        raise InputError(f"{taken[0]} exists already; nothing was written")
    for source, target in targets.items():
        write_bytes(target, source.read_bytes())
    complete_project(folder)
    advice = "List your files in %s, then run `snakemake --cores all` in %s."
    logger.info(advice, folder / TABLE, folder)
    return ""
