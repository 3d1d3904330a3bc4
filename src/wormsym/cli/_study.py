"""A study's folder: the files that make it a Snakemake project."""

import logging
from pathlib import Path

from wormsym.io.files import PIPELINE, write_bytes

# Snakemake takes the first of these that it finds.
SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
CONFIG = "config/config.yaml"
TABLE = "config/recordings.tsv"


def any_snakefile(folder: Path) -> Path | None:
    return next((folder / name for name in SNAKEFILES if (folder / name).is_file()), None)


def study_snakefile(folder: Path) -> Path | None:
    """Return the folder's Snakefile if it loads the installed wormsym, as the one that we write does."""
    file = any_snakefile(folder)
    text = file.read_bytes() if file else b""
    return file if b"wormsym.workflow" in text and b"SNAKEFILE" in text else None


def complete_project(folder: Path) -> None:
    """Write the Snakefile and the profiles that the folder lacks."""
    for source in [
        *PIPELINE.glob("profiles/*/*.yaml"),
        *PIPELINE.glob("workflow/profiles/*/*.yaml"),
    ]:
        if not (target := folder / "profiles" / source.parent.name / source.name).exists():
            write_bytes(target, source.read_bytes())
    if not (snakefile := any_snakefile(folder)):
        write_bytes(folder / "Snakefile", (PIPELINE / "workflow/study/Snakefile").read_bytes())
    elif not study_snakefile(folder):
        note = "%s stays as it is, so plain snakemake will not run the study; `wormsym run` will."
        logging.getLogger("wormsym").warning(note, snakefile)
