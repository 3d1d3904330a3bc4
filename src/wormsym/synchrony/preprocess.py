"""Optional cleaning of traces. Everything is off by default."""

from dataclasses import replace

import numpy as np

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.core.parameters import Preprocessing
from wormsym.core.recording import Cohort, Recording

SPIKE_WINDOW = 7
MAD_TO_SD = 1.4826


def _despike(trace: Array, deviations: float) -> Array:
    from scipy.ndimage import median_filter

    median = median_filter(trace, SPIKE_WINDOW, mode="mirror")
    # Steps between frames give the noise even where a smooth trace equals its running median.
    noise = MAD_TO_SD * np.median(np.abs(np.diff(trace))) / np.sqrt(2)
    return np.where(np.abs(trace - median) > deviations * noise, median, trace)


def running_mean(trace: Array, frames: int) -> Array:
    """Average the known values in a centered window, which is shorter at the two ends."""
    is_known = ~np.isnan(trace)
    totals = np.cumsum(np.append(0, np.where(is_known, trace, 0)))
    counts = np.cumsum(np.append(0, is_known))
    starts = np.arange(len(trace)) - frames // 2
    stops = (starts + frames).clip(max=len(trace))
    starts = starts.clip(min=0)
    return (totals[stops] - totals[starts]) / (counts[stops] - counts[starts]).clip(min=1)


def _clean(trace: Array, steps: Preprocessing) -> Array:
    present = ~np.isnan(trace)
    frames = np.flatnonzero(present)
    values = trace[present]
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
    cleaned /= np.where(present, weight, np.nan)
    if steps.trend_frames:
        cleaned += np.nanmean(cleaned) - running_mean(cleaned, steps.trend_frames)
    return np.diff(cleaned, prepend=np.nan) if steps.derivative else cleaned


def preprocess(recording: Recording, steps: Preprocessing) -> Recording:
    traces = np.column_stack([_clean(trace, steps) for trace in recording.traces.T])
    if steps.drop_states:
        if recording.states is None:
            raise InputError(f"{recording.animal}: `drop_states` is set, but it has no states")
        traces[np.isin(recording.states, [str(state) for state in steps.drop_states])] = np.nan
    return replace(recording, traces=traces)


def preprocess_cohort(cohort: Cohort, steps: Preprocessing) -> Cohort:
    """Clean every animal. A simulated cohort without states has none to drop."""
    cohort.require_traces("this analysis")
    if cohort.simulated and all(item.states is None for item in cohort.recordings):
        steps = replace(steps, drop_states=())
    return replace(cohort, recordings=tuple(preprocess(item, steps) for item in cohort.recordings))
