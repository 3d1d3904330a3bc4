"""Array helpers that every layer shares."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from wormsym._support.errors import InputError, listing, suggestion

Array: TypeAlias = np.ndarray[Any, Any]


@dataclass(frozen=True)
class Stack:
    """Floats that would not fit in memory: `part(k)` makes or reads entry k of the first axis."""

    shape: tuple[int, ...]
    part: Callable[[int], Array]

    def __getitem__(self, index: int) -> Array:
        return self.part(range(self.shape[0])[index])

    def whole(self) -> Array:
        if self.shape[0] == 1:
            return self[0][None]
        values = np.empty(self.shape)
        for k in range(len(values)):
            values[k] = self[k]
        return values


def positions(names: Sequence[str], wanted: Iterable[str], where: str) -> Array:
    """Return the index in `names` of each wanted name."""
    index = {name: i for i, name in enumerate(names)}
    wanted = list(wanted)
    if missing := [name for name in wanted if name not in index]:
        raise InputError(f"not in {where}: {listing(missing)}{suggestion(missing[0], names)}")
    return np.array([index[name] for name in wanted], dtype=np.int64)


def check_unique(names: Sequence[str], where: str) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"{name} appears twice in {where}")
        seen.add(name)


def known_mean(values: Array) -> Array:
    """Average the values that are not NaN along the first axis; NaN where there is none."""
    counts = (~np.isnan(values)).sum(axis=0)
    return np.nansum(values, axis=0) / np.where(counts, counts, np.nan)


def stream(seed: int, *labels: object) -> np.random.Generator:
    """Return the random stream that belongs to a seed and a piece of work.

    Naming the work, not counting it, makes results independent of chunks and job order.
    """
    return np.random.default_rng([seed, *(zlib.crc32(str(label).encode()) for label in labels)])
