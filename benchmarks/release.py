"""The last release as a peer: its files from git's history, run in this environment."""

import ast
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.timing import require
from wormsym.io.files import PIPELINE

COMMIT = "a14f29f"
_scratch = tempfile.TemporaryDirectory(prefix="wormsym-benchmark-")


def copy_of(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "-C", PIPELINE, "archive", commit], capture_output=True)
    require(not archive.returncode, f"this benchmark needs a clone whose history has {commit}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


@cache
def release() -> Path:
    return copy_of(COMMIT, Path(_scratch.name, "release"))


def environment(tree: Path) -> dict[str, str]:
    """Return the variables under which Python takes wormsym from this tree."""
    cache_variable = {"NUMBA_CACHE_DIR": str(tree / "compiled")} if tree != PIPELINE else {}
    return {**os.environ, "PYTHONPATH": str(tree / "src"), **cache_variable}


@contextmanager
def worker(tree: Path, code: str) -> Iterator[Any]:
    """Yield a function that evaluates an expression in a Python that has run `code` in this tree.

    Two workers can then take turns, so that a slow minute of the machine falls on both.
    """
    loop = "\nimport sys\nfor line in sys.stdin: print(repr(eval(line)), flush=True)"
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", code + loop]
    with subprocess.Popen(command, cwd=tree, env=environment(tree), **pipes) as process:

        def ask(expression: str) -> Any:
            assert process.stdin is not None
            assert process.stdout is not None
            print(expression, file=process.stdin, flush=True)
            require(answer := process.stdout.readline(), f"the worker in {tree} failed")
            return ast.literal_eval(answer)

        yield ask
