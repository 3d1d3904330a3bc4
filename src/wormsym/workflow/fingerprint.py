"""Fingerprint the code that a script runs, which Snakemake does not follow by itself."""

import ast
import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

from wormsym.files import PIPELINE, sha256

PACKAGE = Path(__file__).resolve().parents[1]
DISTRIBUTIONS = {"matio": "mat-io", "PIL": "pillow", "sklearn": "scikit-learn", "yaml": "pyyaml"}
# Files that a module reads in place of code.
DATA = {
    "readers/names.py": [
        PIPELINE / "resources/neurons.tsv",
        PIPELINE / "resources/other-cells.tsv",
        PIPELINE / "resources/varshney.tsv",
    ],
    "report/page.py": [PACKAGE / f"report/page.{ending}" for ending in ("html", "css", "js")],
}


@cache
def imports(path: Path) -> frozenset[str]:
    """Return every module that a file may import, also inside its functions."""
    names: set[str] = set()
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.update([node.module, *(f"{node.module}.{alias.name}" for alias in node.names)])
    return frozenset(names)


@cache
def own_files(module: str) -> tuple[Path, ...]:
    """Return the files of wormsym that importing this name runs."""
    top, *parts = module.split(".")
    stems = [PACKAGE.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    files = [*(stem / "__init__.py" for stem in stems), stems[-1].with_suffix(".py")]
    return tuple(file for file in files if top == "wormsym" and file.is_file())


@cache
def _version(module: str) -> str:
    try:
        return metadata.version(DISTRIBUTIONS.get(module, module))
    except metadata.PackageNotFoundError:
        return ""


def sources(script: Path) -> set[Path]:
    found, waiting = {script}, [script]
    while waiting:
        new = {file for name in imports(waiting.pop()) for file in own_files(name)} - found
        found |= new
        waiting.extend(new)
    return found


def fingerprint(script: Path) -> str:
    """Hash a script, the library files that it reaches, and the versions of their imports."""
    files = sources(script)
    libraries = {name.split(".")[0] for file in files for name in imports(file)} - {"wormsym"}
    files.update(*(data for module, data in DATA.items() if PACKAGE / module in files))
    parts = [sha256(file) for file in files]
    parts += [f"{name} {_version(name)}" for name in libraries]
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()[:16]
