"""Averages of traces around the on- and offsets of a reference neuron (Fig. 2E)."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array, known_mean
from wormsym._support.errors import InputError, listing
from wormsym.core.recording import Cohort, Recording

UNITS = {"units": "dF/F0, or as recorded"}


@dataclass(frozen=True, eq=False)
class TriggeredAverages:
    """`mean[edge, lag, neuron]` over animals, for onsets (edge 0) and offsets (edge 1)."""

    reference: str
    names: tuple[str, ...]
    lags: Array = field(metadata={"units": "frames"})
    mean: Array = field(metadata=UNITS)
    sem: Array = field(metadata=UNITS)


@dataclass(frozen=True, eq=False)
class Activity:
    """The animal with the most neurons, and the averages if any animal has the reference."""

    example: Recording
    reference_high: Array | None
    triggered: TriggeredAverages | None


def high_state(trace: Array) -> Array:
    """Mark frames as high from 60% of the trace's range until it falls below 40%."""
    low, high = np.nanpercentile(trace, [5, 95])
    above = trace > low + 0.6 * (high - low)
    below = trace < low + 0.4 * (high - low)
    last_decided = np.maximum.accumulate(np.where(above | below, np.arange(len(trace)), 0))
    return above[last_decided]


def summarise_activity(
    cohort: Cohort, reference: str | None, window: int, high_states: Collection[str] = ()
) -> Activity:
    """Trigger on the reference's own trace, or on the recorded states in which it is high."""

    def is_high(recording: Recording) -> Array:
        if not high_states:
            return high_state(recording.select([str(reference)]).traces[:, 0])
        if recording.states is None or not set(recording.states) & set(high_states):
            raise InputError(
                f"animal {recording.animal} has none of the states {listing(high_states)}"
            )
        return np.isin(recording.states, list(high_states))

    having = [item for item in cohort.recordings if reference in item.names]
    example = max(having or cohort.recordings, key=lambda item: len(item.names))
    if reference is None or not having:
        return Activity(example, None, None)
    lags = np.arange(-window, window + 1)
    names = cohort.names
    shape = (len(having), 2, len(lags), len(names))
    what = "values in the triggered averages (lower activity.window_frames)"
    limits.check(math.prod(shape), limits.RECORDING_VALUES, what)
    animals = np.full(shape, np.nan)
    for animal, recording in zip(animals, having, strict=True):
        change = np.diff(is_high(recording).astype(int))
        for edge, sign in enumerate((1, -1)):
            events = np.flatnonzero(change == sign) + 1
            events = events[(events >= window) & (events < len(recording.traces) - window)]
            columns = [names.index(name) for name in recording.names]
            animal[edge][:, columns] = known_mean(recording.traces[events[:, None] + lags])
    mean = known_mean(animals)
    counts = (~np.isnan(animals)).sum(axis=0)
    sem = np.sqrt(known_mean((animals - mean) ** 2) / np.where(counts > 1, counts - 1, np.nan))
    return Activity(example, is_high(example), TriggeredAverages(reference, names, lags, mean, sem))
