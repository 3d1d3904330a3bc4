"""Write files whole or not at all, and find the files that ship with wormsym."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wormsym._support.bundled import PIPELINE as PIPELINE
from wormsym._support.parts import clear_parts, new_part

PathLike = str | os.PathLike[str]


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` once it is safely on disk."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    clear_parts(path.parent, [path.name])
    temporary = new_part(path)
    try:
        yield temporary
        # A full disk or quota on a network file system may show only here.
        with open(temporary, "rb+") as file:
            os.fsync(file.fileno())
        os.replace(temporary, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        temporary.unlink(missing_ok=True)


def write_bytes(path: PathLike, content: bytes | memoryview) -> None:
    with atomic(path) as temporary:
        temporary.write_bytes(content)


def write_text(path: PathLike, text: str) -> None:
    write_bytes(path, text.encode())


def _inode(path: PathLike) -> tuple[int, int] | None:
    """Return what all names of one file have in common, if there is such a file."""
    status = os.stat(path) if os.path.isfile(path) else None
    return status and (status.st_dev, status.st_ino)


def sha256(path: PathLike) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
