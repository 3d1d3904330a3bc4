"""Progress of long loops, as log messages."""

import logging
import time
from collections.abc import Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
INTERVAL_S = 10.0


def progress(items: Collection[T], label: str) -> Iterator[T]:
    """Yield the items, and log the count and the time left every few seconds."""
    start = last = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        now = time.monotonic()
        if now - last >= INTERVAL_S:
            left, last = (now - start) * (len(items) - done) / done, now
            message = "%s: %d of %d, about %.0f s left"
            logging.getLogger("wormsym").info(message, label, done, len(items), left)
