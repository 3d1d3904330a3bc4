"""Optional cleaning of traces. Everything is off by default."""

from dataclasses import dataclass, replace

import numpy as np

from wormsym.arrays import Array
from wormsym.errors import InputError
from wormsym.recording import Cohort, Recording

SPIKE_WINDOW = 7
MAD_TO_SD = 1.4826


@dataclass(frozen=True)
class Preprocessing:
    """Steps run in this order, and a missing frame stays missing.

    despike_sd: replace frames this many robust deviations from the running median by it.
    detrend: remove the straight-line slope and keep the mean, on which LoS depends.
    smooth_frames: the standard deviation of a Gaussian kernel.
    drop_states: frames in these states become missing.
    """

    despike_sd: float = 0
    detrend: bool = False
    smooth_frames: float = 0
    drop_states: tuple[str | int, ...] = ()


def _despike(trace: Array, deviations: float) -> Array:
    from scipy.ndimage import median_filter

    median = median_filter(trace, SPIKE_WINDOW, mode="mirror")
    # Steps between frames give the noise even where a smooth trace equals its running median.
    noise = MAD_TO_SD * np.median(np.abs(np.diff(trace))) / np.sqrt(2)
    return np.where(np.abs(trace - median) > deviations * noise, median, trace)


def _clean(trace: Array, steps: Preprocessing) -> Array:
    present = ~np.isnan(trace)
    frames, values = np.flatnonzero(present), trace[present]
    if len(values) < 2:
        return trace
    if steps.despike_sd:
        values = _despike(values, steps.despike_sd)
    if steps.detrend:
        values = values - np.polyfit(frames, values, 1)[0] * (frames - frames.mean())
    cleaned = np.zeros_like(trace)
    cleaned[present] = values
    weight = present.astype(float)
    if steps.smooth_frames:
        from scipy.ndimage import gaussian_filter1d

        cleaned = gaussian_filter1d(cleaned, steps.smooth_frames, mode="constant")
        weight = gaussian_filter1d(weight, steps.smooth_frames, mode="constant")
    return cleaned / np.where(present, weight, np.nan)


def preprocess(recording: Recording, steps: Preprocessing) -> Recording:
    traces = np.column_stack([_clean(trace, steps) for trace in recording.traces.T])
    if steps.drop_states:
        if recording.states is None:
            raise InputError(f"{recording.animal}: `drop_states` is set, but it has no states")
        traces[np.isin(recording.states, [str(state) for state in steps.drop_states])] = np.nan
    return replace(recording, traces=traces)


def preprocess_cohort(cohort: Cohort, steps: Preprocessing) -> Cohort:
    """Clean every animal. A simulated cohort without states has none to drop."""
    if cohort.simulated and all(item.states is None for item in cohort.recordings):
        steps = replace(steps, drop_states=())
    return replace(cohort, recordings=tuple(preprocess(item, steps) for item in cohort.recordings))
