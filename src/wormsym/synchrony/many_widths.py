"""The LoS at many widths for the price of one pass over the frames.

Every width's kernel is a smooth function of the squared difference u. Within a quarter of an octave
of u it equals a polynomial of degree 7 to 1e-10, so a pair needs only eight power sums for each such
bin, and one matrix product turns these into all widths.
"""

import math
from collections.abc import Sequence

import numpy as np

from wormsym._numerics.compiled import compiled
from wormsym._support.arrays import Array

POWERS = 8
BINS_PER_OCTAVE = 4
# The bits of a double below its exponent and the two that name its quarter of an octave.
FINE_BITS = 50
ONE = 1023 * BINS_PER_OCTAVE
# Beyond this many of the largest width, the kernel is below 1e-20.
REACH = 10


@compiled
def _power_sums(traces: Array, first: Array, second: Array, unit: float, sums: Array) -> None:
    """Add up `sums[pair, bin, power]` of `traces[neuron, frame]`; missing frames go to the last bin.

    With v = 1 + u · unit, the bin is read from v's leading bits, and the place in it from the others.
    """
    frames = traces.shape[1]
    last = sums.shape[1] - 1
    values = np.empty(frames)
    places = np.empty(frames)
    bins = np.empty(frames, np.uint64)
    bits = values.view(np.int64)
    for pair in range(len(first)):
        x = traces[first[pair]]
        y = traces[second[pair]]
        pair_sums = sums[pair].reshape(-1)
        for frame in range(frames):
            values[frame] = 1.0 + (x[frame] - y[frame]) ** 2 * unit
        for frame in range(frames):
            leading = (bits[frame] >> FINE_BITS) & 0x1FFF
            known = values[frame] == values[frame]
            bins[frame] = POWERS * (min(leading - ONE, last - 1) if known else last)
            places[frame] = (bits[frame] & (2**FINE_BITS - 1)) * (2.0 / 2**FINE_BITS) - 1.0
        for frame in range(frames):
            power = 1.0
            start = bins[frame]
            for k in range(POWERS):
                pair_sums[start + np.uint64(k)] += power
                power *= places[frame]


def coefficients(sigmas: Sequence[float]) -> Array:
    """Return [bin, power, width]. The last two bins, for far and for missing frames, are zero."""
    ratios = np.asarray(sigmas) / min(sigmas)
    count = BINS_PER_OCTAVE * math.ceil(math.log2(1 + (REACH * ratios.max()) ** 2))
    octave, quarter = np.divmod(np.arange(count)[:, None], BINS_PER_OCTAVE)
    nodes = np.cos(np.pi * (np.arange(POWERS) + 0.5) / POWERS)
    squares = 2.0**octave * (1 + (quarter + (nodes + 1) / 2) / BINS_PER_OCTAVE) - 1
    fitted = np.linalg.solve(
        np.vander(nodes, increasing=True), np.exp(-squares[..., None] / (2 * ratios**2))
    )
    return np.concatenate([fitted, np.zeros((2, POWERS, len(ratios)))])


def kernel_sums(
    traces: Array, first: Array, second: Array, narrowest: float, table: Array
) -> tuple[Array, Array]:
    """Return the kernel's sum over the frames [pair, width], and each pair's number of frames."""
    sums = np.zeros((len(first), *table.shape[:2]))
    _power_sums(traces, first, second, narrowest**-2, sums)
    totals = sums.reshape(len(first), -1) @ table.reshape(-1, table.shape[2])
    return totals, traces.shape[1] - sums[:, -1, 0]
