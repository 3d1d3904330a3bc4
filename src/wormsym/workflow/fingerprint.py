"""Fingerprint the code that a script runs, which Snakemake does not follow by itself."""

import ast
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from wormsym.io.files import PIPELINE
from wormsym.workflow._stamps import digest
from wormsym.workflow.receipts import _checksum

PACKAGE = Path(__file__).resolve().parents[1]
DISTRIBUTIONS = {"matio": "mat-io", "PIL": "pillow", "sklearn": "scikit-learn", "yaml": "pyyaml"}
# Every job imports this, but only the report depends on it. So a new title recomputes nothing.
_STAGE_LIST = PACKAGE / "core/_stages.py"
# Files that a module reads in place of code.
DATA = {
    "_support/names.py": [PIPELINE / "resources/neurons.tsv"],
    "io/names.py": [
        PIPELINE / "resources/other-cells.tsv",
        PIPELINE / "resources/varshney.tsv",
    ],
    "steps/_experiments.py": [PIPELINE / "resources/track-record.tsv"],
    "report/page.py": [
        *(file for ending in ("html", "css", "js") for file in PACKAGE.glob(f"report/*.{ending}")),
        _STAGE_LIST,
    ],
}


def _computing(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a file, except for what serves only its types' own `plot` or a type checker."""
    if isinstance(node, ast.FunctionDef) and node.name == "plot":
        return
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):  # an import is never part of an expression
            yield from _computing(child)


@cache
def imports(path: Path) -> frozenset[str]:
    """Return every module that a file may import, also inside its functions."""
    names: set[str] = set()
    for node in _computing(ast.parse(path.read_bytes())):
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
    reached = {script}
    waiting = [script]
    while waiting:
        new = {file for name in imports(waiting.pop()) for file in own_files(name)} - reached
        reached |= new
        waiting.extend(new)
    return reached


def _ingredients(script: Path) -> dict[str, str]:
    """Return the checksum of each file that a script runs, and the version of each library."""
    files = sources(script) - {_STAGE_LIST}
    libraries = {name.split(".")[0] for file in files for name in imports(file)} - {"wormsym"}
    files.update(*(data for module, data in DATA.items() if PACKAGE / module in files))
    versions = {f"the library {name}": _version(name) for name in libraries if _version(name)}
    checksums = {_portable_name(file): _checksum(file)[:16] for file in files}
    return dict(sorted((checksums | versions).items()))


@cache
def _portable_name(file: Path) -> str:
    """Return a name that is the same in a checkout and in a package."""
    folders = (PACKAGE / "pipeline", PACKAGE.parent, PIPELINE, file.parent)
    folder = next(filter(file.is_relative_to, folders))
    return file.relative_to(folder).as_posix()


def fingerprint(script: Path) -> str:
    """Hash a script, the library files that it reaches, and the versions of their imports."""
    return digest(_ingredients(script))
