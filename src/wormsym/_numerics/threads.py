"""Share independent pieces of work among threads. The pieces never depend on their number."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")
}
# A worker starts from the default, so work is never spread twice.
_count = ContextVar("threads", default=1)


@contextmanager
def using(count: int) -> Iterator[None]:
    """Let the work inside this block use this many threads."""
    token = _count.set(max(count, 1))
    try:
        yield
    finally:
        _count.reset(token)


def spread(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    items = list(items)
    if _count.get() == 1 or len(items) < 2:
        return list(map(work, items))
    pool = ThreadPoolExecutor(_count.get())
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)


def pieces(length: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, length, size)]


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep linear algebra to one thread, since its last digits depend on their number."""
    import scipy.linalg  # noqa: F401 (only a library that is loaded can be limited)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        yield


def available() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
