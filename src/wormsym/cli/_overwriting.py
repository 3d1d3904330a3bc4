"""No command overwrites a file that it reads.

What a command will write follows from its arguments, and each file is held against that when a
reader opens it. Files are compared by device and inode, so no link or spelling slips through.
"""

import os
import stat
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from wormsym._support.errors import WormsymError
from wormsym.cli._folders import checks_folder, prediction_folder
from wormsym.io.containers import source
from wormsym.io.containers.links import linked_files
from wormsym.io.files import _inode


def _output_files(args: Namespace) -> list[Path]:
    """`init` reads nothing, and the workflow of `run` and `analyze` checks its own plan."""
    files = [Path(args.figure)] if getattr(args, "figure", None) else []
    if getattr(args, "checks", None):
        files += checks_folder(args).replaced()
    if args.command == "predict" and args.out:
        files += prediction_folder(args).replaced()
    if args.command == "analyze":
        from wormsym.cli._analyze import cohort_results

        files += cohort_results(Path(args.out))
    return files


def _refusals(args: Namespace) -> dict[tuple[int, int], str]:
    """Return, for each output that exists already, why it cannot be an input."""
    refusals = {
        inode: f"the command would overwrite this input with its output {file}; "
        "choose another place for the output. Nothing was written"
        for file in _output_files(args)
        if (inode := _inode(file))
    }
    # A caller in Python may have replaced standard output by something that is no file.
    with suppress(OSError):
        status = os.fstat(sys.stdout.fileno())
        if stat.S_ISREG(status.st_mode):
            loss = "" if status.st_size else ", and the shell's `>` has emptied it"
            refusals[status.st_dev, status.st_ino] = (
                f"this input is also where the output goes{loss}; send the output to another file"
            )
    return refusals


@contextmanager
def inputs_protected(args: Namespace) -> Iterator[None]:
    """Stop the command when it opens one of its outputs. Every command reads before it writes."""
    refusals = _refusals(args)

    @cache
    def refuse_output(path: Path) -> None:
        for file in (path, *linked_files(path)) if refusals else ():
            if (inode := _inode(file)) in refusals:
                # A reader would take an InputError for a fault in the file, and might go on.
                raise WormsymError(f"{file}: {refusals[inode]}")

    source._watchers.append(refuse_output)
    try:
        yield
    finally:
        source._watchers.remove(refuse_output)
