"""Receipts: each job's own record of the settings, code and inputs that made its outputs.

Snakemake keeps a record too, but writes it on the word of the scheduler, and trusts a file that it
has no record of. A receipt is written by the job alone, as its last step.
"""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from wormsym.io.files import sha256, write_text
from wormsym.workflow._aliases import real_name, study_folder
from wormsym.workflow._stamps import changes_since, digest, parts

FOLDER = Path(".snakemake", "wormsym-receipts")
# The parameter that stands for a job's settings and code, and marks a rule as ours.
STAMP = "wormsym_stamp"
HASHED_BYTES = 50_000_000


def _place(output: str) -> Path:
    return study_folder() / FOLDER / f"{digest(os.path.normpath(output))}.json"


@cache
def _hashed(path: str, *version: int) -> str:
    return sha256(path)


def _checksum(path: str | Path) -> str:
    """Hash a file, and read it again only if it has changed."""
    status = os.stat(path)
    return _hashed(os.path.abspath(path), status.st_size, status.st_ino, status.st_ctime_ns)


def _readable(path: str) -> str:
    """A rule's file that is in storage, and has no local copy now, is read where it is stored."""
    stored = getattr(path, "storage_object", None)
    return stored.query if stored and not os.path.exists(path) else real_name(path)


def identity(path: str) -> str | None:
    """Identify a file's content. A user's large file is known by its size and date alone."""
    path = _readable(path if isinstance(path, str) else os.fspath(path))
    try:
        status = os.stat(path)
    except OSError:
        return None
    if status.st_size > HASHED_BYTES and "results" not in Path(path).parts:
        return f"{status.st_size} {status.st_mtime_ns}"
    return _checksum(path)


def identities(paths: Iterable[str]) -> list[list[Any]]:
    return [[str(path), identity(path)] for path in paths]


def issue(stamp: str, inputs: list[list[Any]], outputs: Sequence[str]) -> None:
    """`stamp` stands for the settings and the code; `inputs` are as they were when the job began."""
    receipt = {"stamp": stamp, "inputs": inputs, "outputs": identities(outputs), **parts(stamp)}
    write_text(_place(outputs[0]), json.dumps(receipt))


def _read(outputs: Sequence[str]) -> dict[str, Any] | None:
    try:
        return json.loads(_place(outputs[0]).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None


@dataclass(frozen=True)
class _Changes:
    """How a job differs from its receipt. `inputs` and `outputs` hold files, and the rest phrases."""

    settings: Sequence[str] = ()
    code: Sequence[str] = ()
    inputs: Sequence[str] = ()
    outputs: Sequence[str] = ()
    has_other_inputs: bool = False
    others: Sequence[str] = ()

    def causes(self) -> list[str]:
        files = [
            f"{_readable(path)} {'has changed' if identity(path) else 'is missing'}"
            for path in (*self.inputs, *self.outputs)
        ]
        return [*self.settings, *self.code, *files, *self.others]


def _changed_files(recorded: Sequence[Sequence[Any]], paths: Sequence[str]) -> dict[str, str]:
    """Return each file whose content has changed, with the name that the receipt has for it."""
    if len(recorded) != len(paths):
        return {}
    pairs = zip(recorded, paths, strict=True)
    return {path: name for (name, then), path in pairs if identity(path) != then}


def _changes(stamp: str, inputs: Sequence[str], outputs: Sequence[str]) -> _Changes:
    receipt = _read(outputs)
    if receipt is None:
        return _Changes(others=[f"no finished job has a record of {_readable(outputs[0])}"])
    changed = _changed_files(receipt["inputs"], inputs)
    replaced = {path: name for path, name in changed.items() if name != path}
    others = [f"{_readable(path)} is read in place of {name}" for path, name in replaced.items()]
    for what, paths in (("inputs", inputs), ("outputs", outputs)):
        if len(receipt[what]) != len(paths):
            others.append(f"{_readable(outputs[0])} was made with other {what}")
    settings, code = changes_since(receipt, stamp)
    return _Changes(
        settings=settings,
        code=code,
        inputs=[path for path in changed if path not in replaced],
        outputs=list(_changed_files(receipt["outputs"], outputs)),
        has_other_inputs=bool(replaced) or len(receipt["inputs"]) != len(inputs),
        others=others,
    )


def fault(stamp: str, inputs: Sequence[str], outputs: Sequence[str]) -> str | None:
    """Say why a job's outputs are not what these settings, code and inputs made, or return None."""
    return next(iter(_changes(stamp, inputs, outputs).causes()), None)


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
