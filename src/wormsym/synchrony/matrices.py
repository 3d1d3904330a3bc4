"""Synchrony matrices for each animal, and their mean over a cohort."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from wormsym._support.arrays import Array, positions
from wormsym.core.synchrony import UNITS, SynchronyMatrix


@dataclass(frozen=True, eq=False)
class MeanSynchrony:
    """`values[metric, i, j]` is the mean over the `counts[metric, i, j]` animals with the pair."""

    metrics: tuple[str, ...]
    names: tuple[str, ...]
    values: Array = field(metadata=UNITS)
    counts: Array

    def matrix(self, metric: str) -> SynchronyMatrix:
        (index,) = positions(self.metrics, [metric], "the metrics")
        return SynchronyMatrix(metric, self.names, self.values[index])

    def select(self, names: Sequence[str]) -> "MeanSynchrony":
        keep = positions(self.names, names, "the recordings")
        block = (slice(None), keep[:, None], keep)
        return MeanSynchrony(self.metrics, tuple(names), self.values[block], self.counts[block])

    def paired(self, among: Sequence[str]) -> "MeanSynchrony":
        """Keep those of these neurons that every metric relates to another of them."""
        part = self.select([name for name in among if name in self.names])
        seen = (part.counts > 0) & ~np.eye(len(part.names), dtype=bool)
        keep = np.asarray(seen.any(axis=2).all(axis=0))
        return part.select([name for name, kept in zip(part.names, keep, strict=True) if kept])


@dataclass(frozen=True, eq=False)
class AnimalSynchrony:
    """`values[animal, metric, i, j]`, NaN where the animal lacks the pair.

    The values may be a `Stack`, which only `mean` and the store can use.
    """

    animals: tuple[str, ...]
    metrics: tuple[str, ...]
    names: tuple[str, ...]
    values: Array = field(metadata=UNITS)

    def mean(self, animals: Sequence[int] | None = None) -> MeanSynchrony:
        """Average over these animals, which may repeat, or over all."""
        total = np.zeros(self.values.shape[1:])
        counts = np.zeros(self.values.shape[1:], np.int32)
        for animal in range(len(self.animals)) if animals is None else animals:
            _add_known(self.values[animal], total, counts)
        with np.errstate(invalid="ignore"):
            total /= counts
        return MeanSynchrony(self.metrics, self.names, total, counts)


def _add_known(values: Array, total: Array, counts: Array) -> None:
    known = values == values
    np.add(total, values, out=total, where=known)
    counts += known
