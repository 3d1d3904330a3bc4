"""Compile inner loops with numba, into a cache that parallel jobs can share.

numba notices a change only in the file of the cached function, so a compiled function may call
only compiled functions of its own file.
"""

import fcntl
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import BaseFileLock, FileLock, SoftFileLock

# Sums may be reordered for vector instructions; NaN and infinity keep their meaning.
REORDER = {"reassoc", "contract", "nsz", "arcp"}
# After this time, a lock that is only a file is taken to be that of a killed job.
LONGEST_COMPILATION_S = 180


@cache
def cache_folder() -> Path:
    """Return a writable folder outside the installation, which may be read-only."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache / "wormsym" / "numba")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="wormsym-numba-"))
    return folder


@cache
def _lock(module: str) -> BaseFileLock:
    """Where the file system has no locks, as on some NFS, the lock is a file's existence."""
    try:
        with tempfile.TemporaryFile(dir=cache_folder()) as probe:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return SoftFileLock(cache_folder() / f"{module}.soft-lock", lifetime=LONGEST_COMPILATION_S)
    return FileLock(cache_folder() / f"{module}.lock")


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        dispatcher: Any = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(
            function
        )
    finally:
        config.CACHE_DIR = previous
    if config.DISABLE_JIT:
        return dispatcher
    unlocked = dispatcher.compile

    # Two first runs could otherwise give one cache file name to two different signatures.
    def locked(signature: Any) -> Any:
        with _lock(function.__module__):
            return unlocked(signature)

    dispatcher.compile = locked
    return dispatcher


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function with exact floating-point semantics."""
    return _compile(function)


def vectorised(function: Callable[..., Any]) -> Any:
    """Compile a function whose sums may be reordered."""
    return _compile(function, fastmath=REORDER)


def inlined(function: Callable[..., Any]) -> Any:
    """Mark a helper to be compiled into its callers, where a call would cost as much as its work."""
    return numba.njit(inline="always")(function)


def allocation_free(function: Callable[..., Any]) -> Any:
    """Like `vectorised`, for a function that makes no array and so needs no reference counts."""
    return _compile(function, fastmath=REORDER, _nrt=False)
