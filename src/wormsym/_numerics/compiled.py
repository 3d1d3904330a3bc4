"""Compile inner loops with numba, into a cache that parallel jobs can share.

numba notices a change only in the file of the cached function, so a compiled function may call
only compiled functions of its own file, and those of `vectors.py`, each version of which gets a
cache of its own. Importing numba and loading its cache take a second, so both wait for the first call.
"""

import fcntl
import logging
import os
import tempfile
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial, update_wrapper
from pathlib import Path
from typing import Any

from wormsym._support.errors import WormsymError

# Sums may be reordered for vector instructions; NaN and infinity keep their meaning.
REORDER = {"reassoc", "contract", "nsz", "arcp"}
# After this time, a lock that is only a file is taken to be that of a killed job.
LONGEST_COMPILATION_S = 180
# Up to this many edges, plain Python finds the fibers before numba would have started.
FEW_EDGES = 10_000
VECTORS = Path(__file__).with_name("vectors.py")

_interpreting = ContextVar("interpreting", default=False)
_binding = threading.Lock()
_making_lock = threading.Lock()


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _private_folder() -> Path | None:
    """Return this user's one temporary folder, unless someone else could have put code in it."""
    try:
        folder = Path(tempfile.gettempdir(), f"wormsym-numba-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else None


@cache
def cache_folder() -> Path:
    """Return a folder outside the installation, which may be read-only. It is writable if any is."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    version = f"{zlib.crc32(VECTORS.read_bytes()):08x}"
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache / "wormsym" / "numba") / version
    if _is_writable(folder) or not (private := _private_folder()):
        return folder
    return private / version


def _compile_despite_cache(dispatcher: Any, compile_now: Callable[[], Any], module: str) -> Any:
    """Rebuild what a kill or a full disk has cut short, and go on where nothing can be saved."""
    from numba.core.errors import NumbaError

    with ExitStack() as stack:
        # Two first runs could otherwise give one cache file name to two different signatures.
        with suppress(OSError):
            # A kernel that calls another takes the lock twice, which only works on the same object.
            # So two threads must not each make their own.
            with _making_lock:
                lock = _lock(module)
            stack.enter_context(lock)
        try:
            return compile_now()
        except NumbaError:
            raise
        except Exception:
            with suppress(OSError):
                for file in Path(dispatcher.stats.cache_path).glob(f"*.{dispatcher.__name__}-*"):
                    file.unlink()
        # numba keeps a compiled function before it saves it, so only the saving can fail here.
        with suppress(OSError):
            return compile_now()
        return compile_now()


@cache
def _lock(module: str) -> Any:
    """Where the file system has no locks, as on some NFS, the lock is a file's existence."""
    from filelock import FileLock, SoftFileLock

    try:
        with tempfile.TemporaryFile(dir=cache_folder()) as probe:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return SoftFileLock(cache_folder() / f"{module}.soft-lock", lifetime=LONGEST_COMPILATION_S)
    return FileLock(cache_folder() / f"{module}.lock")


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    import numba

    config: Any = numba.config
    if config.DISABLE_JIT:
        raise WormsymError(
            "NUMBA_DISABLE_JIT is set, but this step has vector instructions that only run compiled; unset it"
        )
    if "inline" in options:
        return numba.njit(**options)(function)
    is_cached = _is_writable(cache_folder())
    previous = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder())
    try:
        dispatcher: Any = numba.njit(cache=is_cached, nogil=True, error_model="numpy", **options)(
            function
        )
    finally:
        config.CACHE_DIR = previous
    if is_cached:
        plain = dispatcher.compile
        dispatcher.compile = lambda signature: _compile_despite_cache(
            dispatcher, partial(plain, signature), function.__module__
        )
    return dispatcher


class _Kernel:
    """Stands for a compiled function until one of its file is called."""

    def __init__(self, function: Any, **options: Any) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self.options = options
        self.dispatcher: Any = None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if self.dispatcher is None:
            if _interpreting.get():
                return self.py_func(*arguments, **named)
            self._bind()
        return self.dispatcher(*arguments, **named)

    def __getattr__(self, name: str) -> Any:
        """Lend numba's own attributes, such as `signatures` and `stats`."""
        if name.startswith("_"):
            raise AttributeError(name)
        if self.dispatcher is None:
            self._bind()
        return getattr(self.dispatcher, name)

    def _bind(self) -> None:
        """Put the file's compiled functions where numba looks for them, in its globals."""
        scope = self.py_func.__globals__
        with _binding:
            kernels = {
                name: kernel
                for name, kernel in scope.items()
                if isinstance(kernel, _Kernel) and kernel.py_func.__globals__ is scope
            }
            scope.update({name: _compile(k.py_func, **k.options) for name, k in kernels.items()})
            for name, kernel in kernels.items():
                kernel.dispatcher = scope[name]
            self.dispatcher = self.dispatcher or _compile(self.py_func, **self.options)


@contextmanager
def interpreted(small: bool) -> Iterator[None]:
    """If the work is `small`, run its kernels as plain Python, which is done before numba starts."""
    token = _interpreting.set(small)
    try:
        yield
    finally:
        _interpreting.reset(token)


@contextmanager
def announced(what: str) -> Iterator[None]:
    """Say once that the work inside this block has to compile, if it has."""
    from numba.core import event

    once = threading.Lock()

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            if once.acquire(blocking=False):
                logging.getLogger("wormsym").warning(
                    "compiling %s for this machine, which takes some seconds and is done once", what
                )

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


def start_numba() -> None:
    """Do the part of a first call that is the same for every kernel."""
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function with exact floating-point semantics."""
    return _Kernel(function)


def vectorised(function: Callable[..., Any]) -> Any:
    """Compile a function whose sums may be reordered."""
    return _Kernel(function, fastmath=REORDER)


def inlined(function: Callable[..., Any]) -> Any:
    """Mark a helper to be compiled into its callers, where a call would cost as much as its work."""
    return _Kernel(function, inline="always")


def allocation_free(function: Callable[..., Any]) -> Any:
    """Like `vectorised`, for a function that makes no array and so needs no reference counts."""
    return _Kernel(function, fastmath=REORDER, _nrt=False)
