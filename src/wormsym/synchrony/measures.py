"""The level of synchronicity and the phase-locking value."""

from collections.abc import Sequence

import numpy as np

from wormsym.arrays import Array

BLOCK_VALUES = 16_384


def level_of_synchronicity(traces: Array, sigmas: Sequence[float], min_overlap: int = 1) -> Array:
    """Return LoS[sigma, i, j], the mean over frames of exp(-(V_i - V_j)² / 2σ²) (Eq. 2).

    `traces[frame, neuron]` and the widths share a unit. Frames that either neuron misses are left
    out, and a pair with fewer than `min_overlap` frames is NaN.
    """
    by_neuron = np.ascontiguousarray(traces.T)
    neurons, frames = by_neuron.shape
    result = np.empty((len(sigmas), neurons, neurons))
    rows, columns = np.triu_indices(neurons)
    step = max(1, BLOCK_VALUES // max(frames, 1))
    for start in range(0, len(rows), step):
        i, j = rows[start : start + step], columns[start : start + step]
        squared = (by_neuron[i] - by_neuron[j]) ** 2
        missing = np.isnan(squared)
        overlap = frames - missing.sum(axis=1)
        squared[missing] = np.inf
        divisor = np.where(overlap >= max(min_overlap, 1), overlap, np.nan)
        kernel, largest = np.empty_like(squared), squared.max(initial=0)
        for k, sigma in enumerate(sigmas):
            np.multiply(squared, -0.5 / sigma**2, out=kernel)
            if largest > 1400 * sigma**2:
                # exp is many times slower where it underflows, and adds nothing there.
                np.maximum(kernel, -700.0, out=kernel)
            result[k, i, j] = result[k, j, i] = np.exp(kernel, out=kernel).sum(axis=1) / divisor
    result[result < 1e-290] = 0.0
    return result


def phase_locking_value(traces: Array) -> Array:
    """Return |mean exp(i(φ_i - φ_j))| of the centred traces' Hilbert phases (Lachaux 1999).

    A flat trace has no phase and gives NaN.
    """
    frames = len(traces)
    spectrum = np.fft.rfft(traces - traces.mean(axis=0), axis=0)
    spectrum[1 : (frames + 1) // 2] *= 2
    phasors = np.exp(1j * np.angle(np.fft.ifft(spectrum, frames, axis=0)))
    phasors[:, np.ptp(traces, axis=0) <= 1e-12 * np.abs(traces).max(axis=0)] = np.nan
    return np.abs(phasors.conj().T @ phasors) / frames
