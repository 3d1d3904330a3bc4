"""Name the files that a user gave in the shell, so that a study finds the same ones."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wormsym.io.containers.source import existing
from wormsym.io.names import is_bundled
from wormsym.settings._schema import Schema, means_null, rewritten
from wormsym.workflow.study import THIRD_PARTY

PATH_FORMATS = ("file", "folder", "wiring", "name-or-file")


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
    return not value.startswith(THIRD_PARTY) and not is_bundled(value)


def with_paths_from(folder: Path, config: Mapping[str, Any]) -> dict[str, Any]:
    """Rewrite each path that is relative to the working folder, so that it holds in the study's."""

    def moved(key: str, value: Any, schema: Schema) -> Any:
        form = schema.get("format")
        if means_null(value, schema) or not _is_path(value, form):
            return value
        if form != "folder":
            existing(Path(value).expanduser(), None)
        return seen_from(folder, value)

    return rewritten(config, moved)
