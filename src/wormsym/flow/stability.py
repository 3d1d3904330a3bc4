"""Markov Stability across times, and the choice of the robust partitions (Eqs. 7 to 12)."""

import string
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wormsym._numerics.louvain import louvain
from wormsym._numerics.threads import pieces
from wormsym._support.arrays import Array, stream
from wormsym._support.errors import InputError
from wormsym._support.progress import progress
from wormsym.core.information import conditional_entropies, variations
from wormsym.core.parameters import Selection
from wormsym.core.partition import Partition
from wormsym.flow.diffusion import Diffusion, autocovariances

# So many pairs of runs are compared at a time.
_BLOCK_PAIRS = 20_000_000


@dataclass(frozen=True, eq=False)
class StabilityScan:
    """The best partition at each time, its stability, and ⟨VI(t)⟩ between the cold runs."""

    names: tuple[str, ...]
    times: Array
    labels: Array
    stability: Array
    mean_vi: Array

    def partition(self, index: int) -> Partition:
        return Partition(self.names, self.labels[index])

    def counts(self) -> Array:
        return self.labels.max(axis=1) + 1

    def table(self) -> dict[str, Any]:
        groups = [sorted(self.partition(k).groups(), key=len) for k in range(len(self.times))]
        return {
            "markov_time": self.times,
            "communities": self.counts(),
            "stability": self.stability,
            "mean_vi": self.mean_vi,
            "smallest": [len(sorted_groups[0]) for sorted_groups in groups],
            "largest": [len(sorted_groups[-1]) for sorted_groups in groups],
            "smallest_members": [" ".join(sorted_groups[0]) for sorted_groups in groups],
        }


@dataclass(frozen=True, eq=False)
class RobustPartition:
    """A partition that is optimal at `markov_time` and persists from `start` to `stop`."""

    name: str
    markov_time: float
    start: float
    stop: float
    stability: float
    mean_vi: float
    partition: Partition


@dataclass(frozen=True, eq=False)
class Communities:
    """`conditional_entropy[a, b]` is H(P(t_b) | P(t_a)) / log n."""

    scan: StabilityScan
    cross_vi: Array
    conditional_entropy: Array
    robust: tuple[RobustPartition, ...]

    def partitions(self) -> dict[str, Partition]:
        return {item.name: item.partition for item in self.robust}

    def lettered(self) -> dict[str, Partition]:
        """Return the partitions by their names, and then as A, B and so on by their place.

        These letters are not those of the paper. Names that are letters already stand alone.
        """
        letters = {_name(k, None): item.partition for k, item in enumerate(self.robust)}
        named = self.partitions()
        return named if named.keys() & letters.keys() else named | letters

    def selection_table(self) -> dict[str, Any]:
        rows = np.searchsorted(self.scan.times, [item.markov_time for item in self.robust])
        return {
            "partition": [item.name for item in self.robust],
            "plateau_start": [item.start for item in self.robust],
            "plateau_stop": [item.stop for item in self.robust],
            **{key: [column[row] for row in rows] for key, column in self.scan.table().items()},
        }


def mean_variation(runs: Array) -> float:
    """Return the mean VI between different runs (Eq. 11)."""
    if len(runs) < 2:
        return np.nan
    # Each community is named after its first node, so that equal runs are compared only once.
    first = np.full(runs.shape, runs.shape[1])
    np.minimum.at(first, (np.arange(len(runs))[:, None], runs), np.arange(runs.shape[1]))
    distinct: dict[bytes, list[int]] = {}
    for k, row in enumerate(np.take_along_axis(first, runs, axis=1)):
        distinct.setdefault(row.tobytes(), []).append(k)
    rows = runs[[same[0] for same in distinct.values()]]
    counts = np.array([len(same) for same in distinct.values()])
    total = sum(
        2 * counts[piece] @ conditional_entropies(rows[piece], rows) @ counts
        for piece in pieces(len(rows), 1 + _BLOCK_PAIRS // len(rows))
    )
    return round(float(total) / (len(runs) * (len(runs) - 1)), 12)


def scan_stability(
    diffusion: Diffusion, times: Sequence[float] | Array, runs: int, seed: int
) -> StabilityScan:
    """Optimise each time from cold, on a random stream of its own."""
    rows = []
    matrices = autocovariances(diffusion, times)
    for time, matrix in zip(progress(list(times), "Markov times"), matrices, strict=True):
        optimum = louvain(matrix, runs, stream(seed, "stability", f"{time:z.9g}"))
        labels = Partition(diffusion.names, optimum.labels).labels
        rows.append((labels, optimum.quality, mean_variation(optimum.cold)))
    return StabilityScan(
        diffusion.names, np.array(times, float), *map(np.array, zip(*rows, strict=True))
    )


def plateaus(counts: Array, cross_vi: Array, tolerance: float) -> list[slice]:
    """Cut the times into runs of one number of communities and mutually similar partitions."""
    robust_partitions = []
    start = 0
    for k in range(1, len(counts) + 1):
        if k == len(counts) or counts[k] != counts[start] or cross_vi[k, start:k].max() > tolerance:
            robust_partitions.append(slice(start, k))
            start = k
    return robust_partitions


def epoch(counts: Array, distances: Array, k: int, tolerance: float) -> slice:
    """Return the times around k whose optima have its number of communities and lie close to it."""
    other = np.flatnonzero((counts != counts[k]) | (distances > tolerance))
    return slice(other[other < k].max(initial=-1) + 1, other[other > k].min(initial=len(counts)))


def _name(index: int, names: Sequence[str] | None) -> str:
    if names is not None:
        return names[index] if index < len(names) else f"P{index + 1}"
    return string.ascii_uppercase[index % 26] * (index // 26 + 1)


def find_communities(
    diffusion: Diffusion, times: Array, runs: int, selection: Selection, seed: int
) -> Communities:
    """Scan the times, and take from each persistent plateau the time of lowest ⟨VI(t)⟩."""
    scan = scan_stability(diffusion, np.union1d(times, selection.times), runs, seed)
    cross_vi = variations(scan.labels, scan.labels)
    counts = scan.counts()
    chosen = []
    for k in np.flatnonzero(np.isin(scan.times, selection.times)).tolist():
        chosen.append((k, scan.times[epoch(counts, cross_vi[k], k, selection.max_vi)]))
    for plateau in [] if chosen else plateaus(counts, cross_vi, selection.max_vi):
        span = scan.times[plateau]
        spread = np.nan_to_num(scan.mean_vi[plateau])
        if (
            span[-1] / span[0] >= selection.min_span
            and 2 <= counts[plateau.start] <= selection.max_communities
            and spread.min() <= selection.max_vi
        ):
            chosen.append((plateau.start + int(np.argmin(spread)), span))
    if not chosen:
        raise InputError(
            f"no partition of 2 to {selection.max_communities} communities persists (the scan finds "
            f"{counts.min()} to {counts.max()}); change flow.times or flow.selection"
        )
    robust = tuple(
        RobustPartition(
            _name(rank, selection.names),
            scan.times[k],
            span[0],
            span[-1],
            scan.stability[k],
            scan.mean_vi[k],
            scan.partition(k),
        )
        for rank, (k, span) in enumerate(chosen)
    )
    return Communities(
        scan, cross_vi, conditional_entropies(scan.labels, scan.labels).round(12), robust
    )
