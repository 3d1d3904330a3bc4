"""Let a run start after a killed one, without `--unlock`.

Each run holds a marker file, which the system releases however the process ends, and lists its
locks in it. A marker from another host proves nothing, because some network file systems do not
share such holds, so that run's own locks stay.
"""

import atexit
import contextlib
import fcntl
import os
import socket
from pathlib import Path


def _marker(state: Path) -> Path:
    return state / "wormsym-runs" / f"{socket.gethostname()}.{os.getpid()}"


def _locks(state: Path) -> dict[str, Path]:
    """Name each lock with its date too, since Snakemake uses the names again."""
    return {f"{path.name} {path.stat().st_mtime_ns}": path for path in state.glob("locks/*.lock")}


def _is_dead(marker: Path) -> bool:
    if marker.stem != socket.gethostname():
        return False
    with open(marker, "r+") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        except BlockingIOError:
            return False
        except OSError:
            import psutil

            return not psutil.pid_exists(int(marker.suffix[1:]))


def _clear(state: Path) -> None:
    markers = sorted(_marker(state).parent.iterdir(), key=lambda path: path.stat().st_mtime_ns)
    dead = [marker for marker in markers if _is_dead(marker)]
    listed = {marker: marker.read_text().splitlines() for marker in markers}
    for name, lock in _locks(state).items():
        # A lock that no run lists belongs to the last run that began before it.
        earlier = [
            m for m in markers if not listed[m] and m.stat().st_mtime <= lock.stat().st_mtime
        ]
        owners = [marker for marker in markers if name in listed[marker]] or earlier[-1:]
        if owners and set(owners) <= set(dead):
            lock.unlink()
    for marker in dead:
        marker.unlink()


def clear_dead_run(state: Path) -> None:
    """Remove the locks of runs that are provably dead, and leave this run's marker."""
    marker = _marker(state)
    # If even this fails, Snakemake's own advice applies.
    with contextlib.suppress(OSError):
        marker.parent.mkdir(parents=True, exist_ok=True)
        with open(state / "wormsym-runs.lock", "w") as turn:
            with contextlib.suppress(OSError):
                fcntl.flock(turn, fcntl.LOCK_EX)
            _clear(state)
            held = os.open(marker, os.O_CREAT | os.O_RDWR, 0o666)
            atexit.register(marker.unlink, missing_ok=True)
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)


def claim_locks(state: Path, paths: list[str]) -> None:
    """List the locks that this run has just taken in its marker."""
    names = [
        name for name, path in _locks(state).items() if path.name in {Path(p).name for p in paths}
    ]
    with contextlib.suppress(OSError):
        _marker(state).write_text("".join(f"{name}\n" for name in names))
