"""The `.part` files that writing goes through, and the removal of those that a dead writer left.

A part's name says which process writes it. A lock on the part would tell that too, but some
network file systems do not share locks, and on SMB it would keep the writer itself out.
"""

import os
import re
import shutil
import socket
import time
import uuid
import zlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

# The parts of earlier releases name no writer.
PART = re.compile(r"\.(?P<name>.+)\.((?P<host>[0-9a-f]{8})-(?P<pid>\d{1,9})-)?[0-9a-f]{8}\.part")
# A writer on another host cannot be looked up, so its part must have lain untouched for this long.
ABANDONED_AFTER_S = 24 * 3600


def _this_host() -> str:
    """Containers may share a host's name, and still number their processes apart."""
    namespace = ""
    with suppress(OSError):
        namespace = os.readlink("/proc/self/ns/pid")
    return f"{zlib.crc32(os.fsencode(socket.gethostname() + namespace)):08x}"


def new_part(path: Path) -> Path:
    """Return an unused name beside `path`, for this process to write to."""
    writer = f"{_this_host()}-{os.getpid()}"
    return path.with_name(f".{path.name}.{writer}-{uuid.uuid4().hex[:8]}.part")


def _is_running(pid: int) -> bool:
    import psutil

    try:
        return bool(psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)


def _is_abandoned(part: Path, host: str | None, pid: str) -> bool:
    if host is None:
        return part.is_file()
    if host == _this_host():
        return not _is_running(int(pid))
    return time.time() - part.stat().st_mtime > ABANDONED_AFTER_S


def clear_parts(folder: Path, names: Collection[str] | None = None) -> None:
    """Remove the folder's abandoned parts: those of the files with these names, or all."""
    entries = []
    with suppress(OSError):
        entries = os.listdir(folder)
    for match in filter(None, map(PART.fullmatch, entries)):
        if names is not None and match["name"] not in names:
            continue
        part = folder / match[0]
        # Another run may be quicker, or the part may be another user's.
        with suppress(OSError):
            if not _is_abandoned(part, match["host"], match["pid"]):
                continue
            if part.is_dir():
                shutil.rmtree(part)
            else:
                part.unlink()


def clear_parts_below(root: Path) -> None:
    for folder, _, _ in os.walk(root):
        clear_parts(Path(folder))
