"""Let a run start after a killed one, without `--unlock`."""

import atexit
import fcntl
import os
import shutil
import socket
from pathlib import Path


def clear_dead_run(state: Path) -> None:
    """Remove Snakemake's locks if every wormsym run that could own them is provably dead.

    Each run holds a marker file, which the system releases however the process ends. A marker from
    another host proves nothing, because some network file systems do not share such holds.
    """
    folder, host = state / "wormsym-runs", socket.gethostname()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with open(state / "wormsym-runs.lock", "w") as turn:
            fcntl.flock(turn, fcntl.LOCK_EX)
            markers = list(folder.iterdir())
            if markers and all(path.stem == host and _released(path) for path in markers):
                shutil.rmtree(state / "locks", ignore_errors=True)
                (state / "locks").mkdir(exist_ok=True)
                for path in markers:
                    path.unlink()
            own = folder / f"{host}.{os.getpid()}"
            fcntl.flock(os.open(own, os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
            atexit.register(own.unlink, missing_ok=True)
    except OSError:
        # Without file locks nothing can be proved, and Snakemake's own advice applies.
        return


def _released(path: Path) -> bool:
    with open(path, "r+") as marker:
        try:
            fcntl.flock(marker, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
    return True
