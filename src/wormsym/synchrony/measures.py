"""The level of synchronicity and the phase-locking value."""

from collections.abc import Sequence

import numpy as np

from wormsym._numerics.threads import pieces, spread
from wormsym._support.arrays import Array
from wormsym.synchrony import many_widths

BLOCK_VALUES = 16_384
PIECE_PAIRS = 512
MANY_WIDTHS = 4
WIDEST_RATIO = 1e6
LEAST_SUM = 1e-6


def level_of_synchronicity(traces: Array, sigmas: Sequence[float], min_overlap: int = 1) -> Array:
    """Return LoS[sigma, i, j], the mean over frames of exp(-(V_i - V_j)² / 2σ²) (Eq. 2).

    `traces[frame, neuron]` and the widths share a unit. Frames that either neuron misses are left
    out, and a pair with fewer than `min_overlap` frames is NaN.
    """
    by_neuron = np.ascontiguousarray(traces.T, dtype=np.float64)
    result = np.empty((len(sigmas), len(by_neuron), len(by_neuron)))
    rows, columns = np.triu_indices(len(by_neuron))
    many = len(sigmas) >= MANY_WIDTHS and max(sigmas) < WIDEST_RATIO * min(sigmas)
    table = many_widths.coefficients(sigmas) if many else None

    def fill(piece: slice) -> None:
        i = rows[piece]
        j = columns[piece]
        if table is None:
            sums, overlap = _kernel_sums(by_neuron, i, j, sigmas)
        else:
            sums, overlap = many_widths.kernel_sums(by_neuron, i, j, min(sigmas), table)
            # A tiny value must keep its own precision, since percolation ranks the values.
            if (tiny := (sums.min(axis=1) < LEAST_SUM) & (overlap > 0)).any():
                sums[tiny] = _kernel_sums(by_neuron, i[tiny], j[tiny], sigmas)[0]
        values = sums.T / np.where(overlap >= max(min_overlap, 1), overlap, np.nan)
        result[:, i, j] = result[:, j, i] = np.where(values < 1e-290, 0.0, np.minimum(values, 1))

    spread(fill, pieces(len(rows), PIECE_PAIRS))
    diagonal = np.einsum("kii->ki", result)
    diagonal[...] = diagonal.round()
    return result


def _pair_synchronicity(traces: Array, first: Array, second: Array, sigma: float) -> Array:
    """Return the LoS of these pairs of columns alone."""
    sums, overlap = _kernel_sums(np.ascontiguousarray(traces.T), first, second, [sigma])
    return sums[:, 0] / overlap


def _kernel_sums(
    traces: Array, first: Array, second: Array, sigmas: Sequence[float]
) -> tuple[Array, Array]:
    """Return the sum of the exponentials [pair, width], and each pair's number of frames."""
    frames = traces.shape[1]
    sums = np.empty((len(first), len(sigmas)))
    overlap = np.empty(len(first))
    for block in pieces(len(first), max(1, BLOCK_VALUES // max(frames, 1))):
        squared = (traces[first[block]] - traces[second[block]]) ** 2
        missing = np.isnan(squared)
        overlap[block] = frames - missing.sum(axis=1)
        squared[missing] = np.inf
        kernel = np.empty_like(squared)
        largest = squared.max(initial=0)
        for k, sigma in enumerate(sigmas):
            np.multiply(squared, -0.5 / sigma**2, out=kernel)
            if largest > 1400 * sigma**2:
                # exp is many times slower where it underflows, and adds nothing there.
                np.maximum(kernel, -700.0, out=kernel)
            sums[block, k] = np.exp(kernel, out=kernel).sum(axis=1)
    return sums, overlap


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
