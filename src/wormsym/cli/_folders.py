"""The folders of `predict --out` and `fibers --checks`, each of which holds one whole run.

A hidden manifest has the checksum of each file that the run wrote. Any other file is the user's.
"""

import fcntl
import logging
import os
import shutil
from argparse import Namespace
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from wormsym._support.errors import InputError, listing
from wormsym._support.parts import clear_parts, new_part
from wormsym.io.files import sha256, write_text

# Every file that a command may write, with its first bytes. These tell our files where there is no
# manifest, as after an earlier release. The first file is one that only a run into a folder gives.
PREDICTION_FILES = {
    "verdict.tsv": b"answer\tstatement\teffect\t",
    "models.tsv": b"wiring\tmodel\tgain\t",
    "neurons.tsv": b"neuron\tclass\tr_anatomy\t",
    "defiant.tsv": b"neuron\tclass\tr_anatomy\t",
    "unrecorded.tsv": b"neuron\ttarget\tpredicted\t",
    "checks.tsv": b"check\tkind\tanatomy\t",
    "near-fibers.tsv": b"groups\tpairs\texcess\t",
    "differences.tsv": b"first\tsecond\tmodel\t",
    "methods.txt": b"We used wormsym ",
}
CHECK_FILES = {
    "near-groups.tsv": b"fiber\tsize\tneurons\t",
    "near-fibers.tsv": b"neuron\tfiber\tfit\t",
    "near-base.tsv": b"source\ttarget\ttype\tmean\t",
    "near-curve.tsv": b"groups\timbalance\t",
    "near-fibers.png": b"\x89PNG",
    "near-fibers.svg": b"<?xml",
}


def _starts_with(file: Path, start: bytes) -> bool:
    with open(file, "rb") as stream:
        return stream.read(len(start)) == start


def _is_empty(file: Path) -> bool:
    return file.is_file() and not file.stat().st_size


def _move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Move each source to its target, or else put everything back."""
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            os.replace(source, target)
    except BaseException:
        for source, target in reversed(begun):
            if not os.path.lexists(source):
                os.replace(target, source)
        raise


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Let two runs that end together take turns, where the file system has locks."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


@dataclass(frozen=True)
class OutputFolder:
    """`starts` has all files of the command, and `left_out` those that this run does not write."""

    path: Path
    command: str
    starts: Mapping[str, bytes]
    left_out: Collection[str] = ()

    @property
    def _manifest(self) -> str:
        return f".wormsym-{self.command}"

    @property
    def _written(self) -> list[str]:
        return [name for name in self.starts if name not in self.left_out]

    def _earlier_run(self) -> list[str]:
        """Name the files that are still as an earlier run wrote them."""
        present = [name for name in self.starts if (self.path / name).is_file()]
        if (manifest := self.path / self._manifest).is_file():
            lines = manifest.read_text(errors="replace").splitlines()
            return [name for name in present if f"{sha256(self.path / name)}  {name}" in lines]
        alike = [name for name in present if _starts_with(self.path / name, self.starts[name])]
        return alike if next(iter(self.starts)) in alike else []

    def _users_files(self) -> list[str]:
        """Name the user's files that are called like ours. The shell's `>` makes an empty one."""
        earlier = self._earlier_run()
        present = [name for name in self.starts if os.path.lexists(self.path / name)]
        return [name for name in present if name not in earlier and not _is_empty(self.path / name)]

    def replaced(self) -> list[Path]:
        """Return the files that this run would write or remove."""
        earlier = self._earlier_run()
        return [self.path / name for name in self.starts if name in (*self._written, *earlier)]

    def check(self) -> None:
        """Stop if the run could be written only at the cost of a file of the user's."""
        nearest = next(path for path in (self.path, *self.path.parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(f"{nearest}: not a folder; nothing was written")
        if taken := [
            str(self.path / name) for name in self._users_files() if name in self._written
        ]:
            raise InputError(
                f"{listing(taken, None)} would be overwritten, but `wormsym {self.command}` did not "
                "write that, or it was changed since. Move it, or choose another folder; "
                "nothing was written"
            )

    def _swap(self, new: Path, old: Path) -> None:
        """The earlier run leaves before the new one comes, so even a kill mixes nothing.

        The first file leaves last and comes first, so that the next run knows what is left as ours.
        """
        self.check()
        leaving = [*self.replaced(), self.path / self._manifest]
        removed = [str(file) for file in leaving if file.name in self.left_out]
        coming = [*self._written, self._manifest]
        moves_out = [(file, old / file.name) for file in reversed(leaving) if file.exists()]
        moves_in = [(new / name, self.path / name) for name in coming]
        _move_all([*moves_out, *moves_in])
        logger = logging.getLogger("wormsym")
        if removed:
            logger.info("Removed with the rest of the earlier run: %s", listing(removed, None))
        for name in self._users_files():
            logger.warning("%s is no part of this run, and stays as it is.", self.path / name)

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """Yield a temporary folder, whose files then take the place of the earlier run's."""
        self.path.mkdir(parents=True, exist_ok=True)
        clear_parts(self.path, [*self.starts, self.command])
        new = new_part(self.path / self.command)
        old = new / "earlier"
        try:
            old.mkdir(parents=True)
            yield new
            lines = [f"{sha256(new / name)}  {name}\n" for name in self._written]
            write_text(new / self._manifest, "".join(lines))
            with _locked(self.path):
                self._swap(new, old)
        except OSError as error:
            raise OSError(error.errno, error.strerror or str(error), str(self.path)) from error
        finally:
            shutil.rmtree(new, ignore_errors=True)


def prediction_folder(args: Namespace) -> OutputFolder:
    is_asked_for = {"near-fibers.tsv": args.further, "differences.tsv": args.versus}
    left_out = [name for name, is_asked in is_asked_for.items() if not is_asked]
    return OutputFolder(Path(args.out), "predict", PREDICTION_FILES, left_out)


def checks_folder(args: Namespace) -> OutputFolder:
    return OutputFolder(Path(args.checks), "fibers", CHECK_FILES)
