"""Receipts: each job's own record of the settings, code and inputs that made its outputs.

Snakemake keeps a record too, but writes it on the word of the scheduler, and trusts a file that it
has no record of. A receipt is written by the job alone, as its last step.
"""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from wormsym.io.files import sha256, write_text

FOLDER = Path(".snakemake", "wormsym-receipts")
# The parameter that stands for a job's settings and code, and marks a rule as ours.
STAMP = "wormsym_stamp"
HASHED_BYTES = 50_000_000


def digest(value: Any) -> str:
    text = json.dumps(value, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def study_folder() -> Path:
    """Return the run's working folder, which a job with a shadow folder is not in."""
    return Path(os.environ.get("WORMSYM_STUDY_FOLDER", ""))


def _place(output: str) -> Path:
    return study_folder() / FOLDER / f"{digest(os.path.normpath(output))}.json"


@cache
def _hashed(path: str, *version: int) -> str:
    return sha256(path)


def identity(path: str) -> str | None:
    """Identify a file's content. A user's large file is known by its size and date alone."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    if status.st_size > HASHED_BYTES and "results" not in Path(path).parts:
        return f"{status.st_size} {status.st_mtime_ns}"
    return _hashed(os.path.abspath(path), status.st_size, status.st_ino, status.st_ctime_ns)


def identities(paths: Iterable[str]) -> list[list[Any]]:
    return [[str(path), identity(path)] for path in paths]


def issue(stamp: str, inputs: list[list[Any]], outputs: Sequence[str]) -> None:
    """`stamp` stands for the settings and the code; `inputs` are as they were when the job began."""
    receipt = {"stamp": stamp, "inputs": inputs, "outputs": identities(outputs)}
    write_text(_place(outputs[0]), json.dumps(receipt))


def _read(outputs: Sequence[str]) -> dict[str, Any] | None:
    try:
        return json.loads(_place(outputs[0]).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None


def fault(stamp: str, inputs: Sequence[str], outputs: Sequence[str]) -> str | None:
    """Say why a job's outputs are not what these settings, code and inputs made, or return None."""
    receipt = _read(outputs)
    if receipt is None:
        return "no finished job has a record of it"
    if receipt["stamp"] != stamp:
        return "it was made by other settings or code"
    for what, paths in (("inputs", inputs), ("outputs", outputs)):
        if len(receipt[what]) != len(paths):
            return f"it was made with other {what}"
        for (_, then), path in zip(receipt[what], paths, strict=True):
            if identity(path) != then:
                return f"{path} has changed since"
    return None


Producer = Callable[[str], tuple[str, Sequence[str], Sequence[str]] | None]


def audit(files: Iterable[str], producer: Producer) -> dict[str, str]:
    """Return the fault of each stale result among these files and all that they rest on.

    `producer` gives the stamp, inputs and outputs of the job that makes a file, if one does.
    """
    faults = {}
    seen = set[str]()
    waiting = list(files)
    while waiting:
        if (file := waiting.pop()) not in seen and (job := producer(file)):
            seen.update(job[2])
            waiting.extend(job[1])
            if reason := fault(*job):
                faults[file] = reason
    return faults
