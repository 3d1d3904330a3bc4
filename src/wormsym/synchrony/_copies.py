"""Copies of an animal: the same values, though they may be rescaled, rounded, trimmed or thinned."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.fft import irfft, rfft

from wormsym._support.arrays import Array
from wormsym.core.recording import Recording
from wormsym.core.synchrony import SynchronyMatrix

T = TypeVar("T", Recording, SynchronyMatrix)
# A copy may differ from a line through the original by this share of its variance, apart from rounding.
PRECISION = 1e-5
# Rounding explains no more than this share, or any two traces of zeros and ones would be copies.
COARSEST_ROUNDING = 0.2
# Fewer values than this can lie on a line by chance.
FEWEST_VALUES = 20
# So many neurons find the frame at which a trimmed copy starts.
PROBES = 4


def _rounding_share(values: Array) -> float:
    """Return the share of the variance that rounding to the values' smallest step would add."""
    return float(np.diff(np.unique(values)).min() ** 2 / 12 / values.var())


def _are_same(first: Array, second: Array) -> bool | None:
    """Tell whether one is the other on another scale, or None if they have too little to compare."""
    is_known = ~np.isnan(first + second)
    first = first[is_known]
    second = second[is_known]
    if len(first) < FEWEST_VALUES or not np.ptp(first) or not np.ptp(second):
        return None
    unexplained = 1 - np.corrcoef(first, second)[0, 1] ** 2
    if unexplained > COARSEST_ROUNDING:
        return False
    return bool(unexplained <= PRECISION + 2 * (_rounding_share(first) + _rounding_share(second)))


def _steps(traces: Array) -> Array:
    steps = np.nan_to_num(np.diff(traces, axis=0))
    steps -= steps.mean(axis=0)
    return steps / np.linalg.norm(steps, axis=0).clip(min=1e-300)


class _Aligner:
    """Finds how far one recording is shifted against another. Each trace is transformed only once."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        longest = max((len(recording.traces) for recording in recordings), default=0)
        self._length = 2 ** (2 * longest).bit_length()
        self._spectra: dict[tuple[Recording, str], Array] = {}

    def _spectrum(self, recording: Recording, name: str) -> Array:
        if (recording, name) not in self._spectra:
            trace = recording.traces[:, recording.names.index(name)]
            self._spectra[recording, name] = rfft(_steps(trace), self._length).astype(np.complex64)
        return self._spectra[recording, name]

    def shift(self, first: Recording, second: Recording, names: Sequence[str]) -> int:
        """Return the frame of the first at which the second starts. It may be negative."""
        products = [
            self._spectrum(first, name) * self._spectrum(second, name).conj() for name in names
        ]
        shift = int(irfft(np.sum(products, axis=0), self._length).argmax())
        return shift if shift < self._length / 2 else shift - self._length

    def is_copy(self, first: Recording, second: Recording) -> bool:
        """At least half of the shorter one's frames must be the other's, in most neurons of both."""
        shared = sorted(set(first.names) & set(second.names))
        shorter = min(len(first.traces), len(second.traces))
        if len(shared) < 2 or shorter < FEWEST_VALUES:
            return False
        shift = self.shift(first, second, shared[:PROBES])
        ours = first.traces[max(shift, 0) :]
        theirs = second.traces[max(-shift, 0) :]
        frames = min(len(ours), len(theirs))
        if 2 * frames < shorter:
            return False

        def votes(names: Sequence[str]) -> list[bool | None]:
            return [
                _are_same(
                    ours[:frames, first.names.index(name)],
                    theirs[:frames, second.names.index(name)],
                )
                for name in names
            ]

        if not any(votes(shared[:PROBES])):
            return False
        all_votes = votes(shared)
        return all_votes.count(True) > all_votes.count(False)


def _thinned(recording: Recording, frames: int) -> list[Recording]:
    """Return every k-th frame, and the means of k frames, if some k leaves this many."""
    step = round(len(recording.traces) / max(frames, 1))
    if step < 2 or abs(len(recording.traces) / step - frames) >= 1:
        return []
    whole_steps = len(recording.traces) // step
    blocks = recording.traces[: step * whole_steps].reshape(whole_steps, step, -1)
    return [
        Recording(recording.animal, recording.names, traces)
        for traces in (blocks[:, 0], blocks.mean(axis=1))
    ]


def _is_same_matrix(first: SynchronyMatrix, second: SynchronyMatrix) -> bool:
    shared = tuple(name for name in first.names if name in second.names)
    pairs = np.triu_indices(len(shared), 1)
    return bool(_are_same(first.over(shared)[pairs], second.over(shared)[pairs]))


def _originals(animals: Sequence[T], is_copy: Callable[[T, T], bool]) -> dict[T, T]:
    """Return each copy with its original: the one with the most values, then the finest, then the first."""

    def worth(animal: T) -> tuple[int, int]:
        values = animal.traces if isinstance(animal, Recording) else animal.values
        known = values[~np.isnan(values)]
        return len(known), len(np.unique(known))

    families: list[list[T]] = []
    for animal in animals:
        family = next(
            (each for each in families if any(is_copy(other, animal) for other in each)), None
        )
        if family is None:
            families.append([animal])
        else:
            family.append(animal)
    originals: dict[T, T] = {}
    for family in (each for each in families if len(each) > 1):
        original = max(family, key=worth)
        originals |= {animal: original for animal in family if animal is not original}
    return originals


def copied_recordings(recordings: Sequence[Recording]) -> dict[Recording, Recording]:
    aligner = _Aligner(recordings)

    def is_copy(first: Recording, second: Recording) -> bool:
        short, long = sorted((first, second), key=lambda recording: len(recording.traces))
        versions = [long, *_thinned(long, len(short.traces))]
        return any(aligner.is_copy(version, short) for version in versions)

    return _originals(recordings, is_copy)


def copied_matrices(matrices: Sequence[SynchronyMatrix]) -> dict[SynchronyMatrix, SynchronyMatrix]:
    return _originals(matrices, _is_same_matrix)
