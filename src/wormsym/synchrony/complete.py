"""The correlations of traces that miss no frame, for which each trace is prepared only once.

Pearson, Spearman and the covariance are then matrix products. Kendall's tau and the distance
correlation need, for each frame, the number and the sum of the y's below it in both x and y.
"""

from collections.abc import Collection
from functools import partial

import numpy as np

from wormsym._numerics.threads import pieces, spread
from wormsym._support.arrays import Array

# With more frames, the integer would have too few bits left for the values.
MOST_FRAMES = 8191
# Tied frames are put right pair by pair, so a trace may have only so many such pairs for each frame.
MOST_TIES = 4
PIECE_PAIRS = 512
PIECE_TRACES = 16
TILE = 12


def _cosines(products: Array) -> Array:
    return products / np.sqrt(np.outer(products.diagonal(), products.diagonal()))


def _sort(traces: Array, orders: Array, ranks: Array, ties: Array, piece: slice) -> None:
    """Fill in the frames in rising order, centred ranks that ties share, and the number of tied pairs.

    Tied frames keep their order. A stable sort would do that at several times the cost.
    """
    frames = traces.shape[1]
    orders[piece] = np.argsort(traces[piece], axis=1)
    # Whole pieces at once, since threads take turns at every call of NumPy.
    places = orders[piece] + frames * np.arange(len(traces))[piece, None]
    ranks.put(places, np.arange(frames) - (frames - 1) / 2)
    rises = np.diff(traces.take(places)) != 0
    for k in np.flatnonzero(~rises.all(axis=1)):
        edges = np.flatnonzero(np.concatenate([[True], rises[k], [True]]))
        row = piece.start + k
        sizes = np.diff(edges)
        orders[row] = np.sort(np.repeat(edges[:-1] * frames, sizes) + orders[row]) % frames
        ranks[row, orders[row]] = np.repeat(edges[:-1] + (sizes - frames) / 2, sizes)
        ties[row] = sizes @ (sizes - 1) // 2


def complete_correlations(traces: Array, names: Collection[str]) -> tuple[dict[str, Array], Array]:
    """Return these matrices for `traces[neuron, frame]`, none flat, and which traces they hold for."""
    count, frames = traces.shape
    centred = traces - traces.mean(axis=1, keepdims=True)
    served = np.ones(count, bool)
    products = centred @ centred.T
    matrices = {}
    matrices["covariance"] = products / (frames - 1)
    matrices["pearson"] = _cosines(products)
    if not {"spearman", "kendall", "distance"} & set(names):
        return matrices, served
    orders = np.empty(traces.shape, np.int64)
    mean_ranks = np.empty(traces.shape)
    ties = np.zeros(count, np.int64)
    spread(partial(_sort, traces, orders, mean_ranks, ties), pieces(count, PIECE_TRACES))
    matrices["spearman"] = _cosines(mean_ranks @ mean_ranks.T)
    if not {"kendall", "distance"} & set(names):
        return matrices, served
    from wormsym.synchrony.concordance import concordant_sums, prepare

    shift = 63 - frames.bit_length()
    means = np.empty(traces.shape)
    step = np.ptp(centred, axis=1) / (2 ** (shift - frames.bit_length()) - 1)
    steps = np.empty_like(orders)
    ranks = np.empty_like(orders)
    below = np.empty((count, frames + 1), np.int64)
    repeated = np.empty(traces.shape, bool)
    rows = centred, orders, step, steps, ranks, below, repeated, means
    spread(lambda piece: prepare(*(row[piece] for row in rows)), pieces(count, PIECE_TRACES))
    neuron, repeats = np.nonzero(repeated)
    served = (ties <= MOST_TIES * frames) & (frames <= MOST_FRAMES)
    # Centring may round two values to one, and then the ties would no longer be the trace's.
    late, early = (traces[neuron, orders[neuron, repeats - back]] for back in (0, 1))
    served[neuron[late != early]] = False
    i, j = np.nonzero(np.triu(np.outer(served, served)))
    # A second trace serves several first ones while it is in the cache.
    tiled = np.lexsort((j, i // TILE))
    i = i[tiled]
    j = j[tiled]
    starts = np.searchsorted(neuron, np.arange(count + 1))
    prepared = centred, steps, orders, ranks, below, np.ascontiguousarray(repeats), starts
    parts = spread(
        lambda piece: concordant_sums(*prepared, i[piece], j[piece], shift),
        pieces(len(i), PIECE_PAIRS),
    )
    signs, cross = np.full((2, count, count), np.nan)
    for matrix, values in zip((signs, cross), np.vstack([np.empty((0, 2)), *parts]).T, strict=True):
        matrix[i, j] = matrix[j, i] = values * step[j] if matrix is cross else values
    untied = frames * (frames - 1) / 2 - ties
    matrices["kendall"] = signs / np.sqrt(np.outer(untied, untied))
    # Σ |Δx| |Δy| is twice the concordant part, less Σ Δx Δy over all pairs.
    cross = 2 * cross - frames * products
    totals = means.sum(axis=1)
    covariance = 2 * cross - 2 * frames * (means @ means.T) + np.outer(totals, totals)
    matrices["distance"] = np.sqrt(_cosines(covariance).clip(min=0))
    return matrices, served
