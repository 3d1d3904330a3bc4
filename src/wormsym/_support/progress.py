"""Progress of long loops, as log messages."""

import logging
import time
from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")
INTERVAL_S = 10.0


def progress(items: Collection[T], label: str, alike: bool = True) -> Iterator[T]:
    """Yield the items, and log the count every few seconds.

    The time left is added only if the items are `alike` and have also taken about equally long.
    """
    last = time.monotonic()
    durations = []
    for done, item in enumerate(items, 1):
        start = time.monotonic()
        yield item
        now = time.monotonic()
        durations.append(now - start)
        if now - last >= INTERVAL_S:
            last = now
            left = time_left(durations, len(items) - done) if alike else None
            estimate = "" if left is None else f", about {left:z.0f} s left"
            logging.getLogger("wormsym").info("%s: %d of %d%s", label, done, len(items), estimate)


def time_left(durations: Sequence[float], remaining: int) -> float | None:
    """Extrapolate from a steady pace. If the whole past has none, its later half may."""
    for past in (durations, durations[len(durations) // 2 :]):
        if (pace := _steady_pace(past)) is not None:
            return remaining * pace
    return None


def _steady_pace(durations: Sequence[float]) -> float | None:
    """Return the mean, if both halves agree within a quarter. The first item may compile."""
    half = (len(durations) - 1) // 2
    if half < 3:
        return None
    early = sum(durations[-2 * half : -half])
    late = sum(durations[-half:])
    if max(early, late) > 1.25 * min(early, late):
        return None
    return (early + late) / (2 * half)
