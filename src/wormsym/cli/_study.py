"""A study's folder: the files that make it a Snakemake project, and the paths in its config."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wormsym.io.containers.source import existing
from wormsym.io.files import PIPELINE, write_bytes
from wormsym.io.names import is_bundled

# Snakemake takes the first of these that it finds.
SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
PATH_FORMATS = ("file", "folder", "wiring", "name-or-file")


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


def seen_from(folder: Path, path: str | Path) -> str:
    """Name a file for a study: by its place in the study, which may move, or else by its whole path."""
    whole = Path(path).expanduser().absolute()
    place = Path(os.path.realpath(whole.parent), whole.name)
    if not place.is_relative_to(folder.resolve()):
        return str(whole)
    inside = str(place.relative_to(folder.resolve()))
    return f"./{inside}" if is_bundled(inside) else inside


def _is_path(value: Any, form: str | None) -> bool:
    if not (isinstance(value, str) and value and form in PATH_FORMATS):
        return False
    if form == "name-or-file":
        return Path(value).expanduser().is_file()
    return not value.startswith("third-party:") and not is_bundled(value)


def with_paths_from(folder: Path, config: Mapping[str, Any]) -> dict[str, Any]:
    """Rewrite each path that is relative to the working folder, so that it holds in the study's."""
    from wormsym.settings._schema import rewritten

    def moved(key: str, value: Any, schema: Mapping[str, Any]) -> Any:
        form = schema.get("format")
        is_null = "null" in schema.get("type", "") and value in ("null", "None")
        if is_null or not _is_path(value, form):
            return value
        if form != "folder":
            existing(Path(value).expanduser(), None)
        return seen_from(folder, value)

    return rewritten(config, moved)
