"""The correlations of traces that miss no frame, for which each trace is prepared only once.

Pearson, Spearman and the covariance are then matrix products. Kendall's tau and the distance
correlation need, for each frame, the number and the sum of the y's below it in both x and y.
"""

from collections.abc import Collection

import numpy as np

from wormsym.arrays import Array
from wormsym.threads import pieces, spread

# With more frames, the integer would have too few bits left for the values.
MOST_FRAMES = 8191
# Tied frames are put right pair by pair, so a trace may have only so many such pairs for each frame.
MOST_TIES = 4
PIECE_PAIRS = 512
TILE = 12


def _cosines(rows: Array) -> Array:
    products = rows @ rows.T
    return products / np.sqrt(np.outer(products.diagonal(), products.diagonal()))


def _mean_ranks(values: Array, orders: Array) -> tuple[Array, Array]:
    """Return centred ranks that ties share, and each trace's number of tied pairs."""
    ranks, ties = np.empty(values.shape), np.empty(len(values), np.int64)
    for k, (trace, order) in enumerate(zip(values, orders, strict=True)):
        low, high = (trace[order].searchsorted(trace[order], side) for side in ("left", "right"))
        ranks[k, order], ties[k] = (low + high - len(trace)) / 2, (high - low - 1).sum() // 2
    return ranks, ties


def complete_correlations(traces: Array, names: Collection[str]) -> tuple[dict[str, Array], Array]:
    """Return these matrices for `traces[neuron, frame]`, none flat, and which traces they hold for."""
    count, frames = traces.shape
    centred, served = traces - traces.mean(axis=1, keepdims=True), np.ones(count, bool)
    products, found = centred @ centred.T, {}
    found["covariance"] = products / (frames - 1)
    found["pearson"] = products / np.sqrt(np.outer(products.diagonal(), products.diagonal()))
    if not {"spearman", "kendall", "distance"} & set(names):
        return found, served
    orders = np.argsort(traces, axis=1, kind="stable")
    mean_ranks, ties = _mean_ranks(traces, orders)
    found["spearman"] = _cosines(mean_ranks)
    if not {"kendall", "distance"} & set(names):
        return found, served
    from wormsym.synchrony.concordance import concordant_sums

    # Centring may round two values to one, and then the ties would no longer be the trace's.
    ordered = np.take_along_axis(centred, orders, axis=1)
    merged = np.diff(ordered).astype(bool) != np.diff(
        np.take_along_axis(traces, orders, axis=1)
    ).astype(bool)
    served = (ties <= MOST_TIES * frames) & (frames <= MOST_FRAMES) & ~merged.any(axis=1)
    shift, ranks = 63 - frames.bit_length(), np.empty_like(orders)
    np.put_along_axis(ranks, orders, np.arange(frames), axis=1)
    step = np.ptp(centred, axis=1) / (2 ** (shift - frames.bit_length()) - 1)
    steps = np.rint((centred - ordered[:, :1]) / step[:, None]).astype(np.int64)
    below = np.pad(np.take_along_axis(steps, orders, axis=1).cumsum(axis=1), ((0, 0), (1, 0)))
    i, j = np.nonzero(np.triu(np.outer(served, served)))
    # A second trace serves several first ones while it is in the cache.
    tiled = np.lexsort((j, i // TILE))
    i, j = i[tiled], j[tiled]
    neuron, before = np.nonzero(np.diff(ordered) == 0)
    starts = np.searchsorted(neuron, np.arange(count + 1))
    prepared = centred, steps, orders, ranks, below, before + 1, starts
    parts = spread(
        lambda own: concordant_sums(*prepared, i[own], j[own], shift), pieces(len(i), PIECE_PAIRS)
    )
    signs, cross = np.full((2, count, count), np.nan)
    for matrix, values in zip((signs, cross), np.vstack([np.empty((0, 2)), *parts]).T, strict=True):
        matrix[i, j] = matrix[j, i] = values * step[j] if matrix is cross else values
    untied = frames * (frames - 1) / 2 - ties
    found["kendall"] = signs / np.sqrt(np.outer(untied, untied))
    # Σ |Δx| |Δy| is twice the concordant part, less Σ Δx Δy over all pairs.
    cross = 2 * cross - frames * products
    lower = ordered.cumsum(axis=1) - ordered
    means = (
        np.take_along_axis((2 * np.arange(frames) - frames) * ordered - 2 * lower, ranks, axis=1)
        / frames
    )
    covariance = (
        2 * cross - 2 * frames * means @ means.T + np.outer(means.sum(axis=1), means.sum(axis=1))
    )
    found["distance"] = np.sqrt(
        covariance.clip(min=0) / np.sqrt(np.outer(covariance.diagonal(), covariance.diagonal()))
    )
    return found, served
