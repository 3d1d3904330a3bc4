"""The files that ship with wormsym."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the workflow inside the package; a checkout has it two folders up.
PIPELINE = _PACKAGE / "pipeline" if (_PACKAGE / "pipeline").is_dir() else _PACKAGE.parents[1]


def bundled_rows(table: str) -> list[list[str]]:
    """Return the cells of a table in `resources/`, without its header."""
    lines = (PIPELINE / "resources" / table).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines[1:]]
