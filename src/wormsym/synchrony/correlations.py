"""Five correlations of every pair of traces, over the frames that both have.

Complete traces take a quicker way. For the others, each trace is sorted once.
A pair then costs O(T log T) time and O(T) memory: a Fenwick tree gives
Kendall's concordant pairs and the cross term of the distance covariance (Huo and Székely 2016) in
the same pass.
"""

from collections.abc import Sequence

import numpy as np

from wormsym._numerics.compiled import compiled
from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array
from wormsym.synchrony.complete import complete_correlations

NAMES = ("pearson", "spearman", "kendall", "distance", "covariance")
# Rows of a trace's profile.
VALUE, MEAN_RANK, DENSE_RANK, DISTANCE_SUM = range(4)


@compiled
def _profile(
    trace: Array, order: Array, other: Array, kept: Array, out: Array
) -> tuple[int, float]:
    """Describe a trace on the frames that `other` has too. Return their count and the ties."""
    n = 0
    total = 0.0
    for frame in order:
        if not (np.isnan(trace[frame]) or np.isnan(other[frame])):
            kept[n] = frame
            total += trace[frame]
            n += 1
    mean = total / n
    below = 0.0
    ties = 0.0
    start = 0
    rank = 0
    while start < n:
        end = start + 1
        while end < n and trace[kept[end]] == trace[kept[start]]:
            end += 1
        value = trace[kept[start]] - mean
        rank += 1
        for k in range(start, end):
            out[VALUE, kept[k]] = value
            out[MEAN_RANK, kept[k]] = (start + end - n) / 2
            out[DENSE_RANK, kept[k]] = rank
            out[DISTANCE_SUM, kept[k]] = (2 * start - n) * value - 2 * below
        below += (end - start) * value
        ties += (end - start) * (end - start - 1) / 2
        start = end
    return n, ties


@compiled
def _cross_terms(x: Array, y: Array, by_x: Array, tree: Array, seen: Array) -> tuple[float, float]:
    """Return concordant minus discordant pairs, and the sum of |dx| |dy| over pairs."""
    n = len(by_x)
    tree[: n + 1] = 0.0
    seen[: n + 1] = 0.0
    concordance = cross = all_x = all_y = all_xy = 0.0
    start = 0
    while start < n:
        end = start + 1
        while end < n and x[DENSE_RANK, by_x[end]] == x[DENSE_RANK, by_x[start]]:
            end += 1
        for frame in by_x[start:end]:
            a = x[VALUE, frame]
            b = y[VALUE, frame]
            rank = int(y[DENSE_RANK, frame])
            count = sum_x = sum_y = sum_xy = 0.0
            node = rank - 1
            while node:
                count = count + tree[node, 0]
                sum_x = sum_x + tree[node, 1]
                sum_y = sum_y + tree[node, 2]
                sum_xy = sum_xy + tree[node, 3]
                node &= node - 1
            concordance += 2 * count + seen[rank] - start
            cross += (2 * count - start) * a * b + (2 * sum_xy - all_xy)
            cross -= a * (2 * sum_y - all_y) + b * (2 * sum_x - all_x)
        for frame in by_x[start:end]:
            a = x[VALUE, frame]
            b = y[VALUE, frame]
            node = int(y[DENSE_RANK, frame])
            seen[node] += 1
            all_x = all_x + a
            all_y = all_y + b
            all_xy = all_xy + a * b
            while node <= n:
                tree[node, 0] += 1
                tree[node, 1] += a
                tree[node, 2] += b
                tree[node, 3] += a * b
                node += node & -node
        start = end
    return concordance, cross


@compiled
def _row(
    traces: Array,
    orders: Array,
    i: int,
    partners: Array,
    min_overlap: int,
    ordinal: bool,
    result: Array,
) -> None:
    """Fill `result[metric, i, partner]`; Kendall's and the distance correlation only if `ordinal`."""
    frames = traces.shape[1]
    x = np.empty((4, frames))
    y = np.empty((4, frames))
    by_x = np.empty(frames, np.int64)
    by_y = np.empty(frames, np.int64)
    tree = np.empty((frames + 1, 4))
    seen = np.empty(frames + 1)
    for j in partners:
        n, ties_x = _profile(traces[i], orders[i], traces[j], by_x, x)
        n, ties_y = _profile(traces[j], orders[j], traces[i], by_y, y)
        if n < min_overlap:
            continue
        pairs = n * (n - 1) / 2
        result[4, i, j] = result[4, j, i] = 0.0
        if ties_x == pairs or ties_y == pairs:
            continue
        xx = yy = xy = rr = ss = rs = aa = bb = ab = a = b = 0.0
        for frame in by_x[:n]:
            p = x[VALUE, frame]
            q = y[VALUE, frame]
            xx = xx + p * p
            yy = yy + q * q
            xy = xy + p * q
            p = x[MEAN_RANK, frame]
            q = y[MEAN_RANK, frame]
            rr = rr + p * p
            ss = ss + q * q
            rs = rs + p * q
            p = x[DISTANCE_SUM, frame] / n
            q = y[DISTANCE_SUM, frame] / n
            aa = aa + p * p
            bb = bb + q * q
            ab = ab + p * q
            a = a + p
            b = b + q
        concordance, cross = (
            _cross_terms(x, y, by_x[:n], tree, seen) if ordinal else (np.nan, np.nan)
        )
        covariance = 2 * cross - 2 * n * ab + a * b
        variances = (2 * n * (xx - aa) + a * a) * (2 * n * (yy - bb) + b * b)
        result[0, i, j] = result[0, j, i] = xy / np.sqrt(xx * yy)
        result[1, i, j] = result[1, j, i] = rs / np.sqrt(rr * ss)
        tau = concordance / np.sqrt((pairs - ties_x) * (pairs - ties_y))
        result[2, i, j] = result[2, j, i] = tau
        result[3, i, j] = result[3, j, i] = np.sqrt(max(covariance, 0.0) / np.sqrt(variances))
        result[4, i, j] = result[4, j, i] = xy / (n - 1)


def correlations(traces: Array, min_overlap: int = 2, names: Sequence[str] = NAMES) -> Array:
    """Return the matrices of `names` for `traces[frame, neuron]`; NaN where undefined.

    Kendall's is tau-b, the distance correlation is the biased one, and covariance divides by T-1.
    """
    rows = np.array(traces[~np.isnan(traces).all(axis=1)].T, dtype=np.float64, order="C")
    result = np.full((len(NAMES), len(rows), len(rows)), np.nan)
    done = np.zeros(len(rows), bool)
    min_overlap = max(min_overlap, 2)
    wanted = [NAMES.index(name) for name in names]
    if rows.shape[1] < min_overlap:
        return result[wanted]
    if (whole := np.flatnonzero(np.ptp(rows, axis=1) > 0)).size:
        whole_matrices, done[whole] = complete_correlations(rows[whole], names)
        for name in names:
            result[NAMES.index(name)][np.ix_(whole, whole)] = whole_matrices[name]
    if not done.all():
        orders = np.argsort(rows, axis=1)
        ordinal = bool({"kendall", "distance"} & set(names))

        def fill(i: int) -> None:
            partners = np.flatnonzero(done | (np.arange(len(rows)) >= i))
            result[:, i, partners] = result[:, partners, i] = np.nan
            _row(rows, orders, i, partners, min_overlap, ordinal, result)

        spread(fill, np.flatnonzero(~done).tolist())
    result[:4] = result[:4].clip(-1, 1)
    # Percolation compares values for equality, so rounding must not tell i, j from j, i.
    return np.minimum(result[wanted], result[wanted].swapaxes(1, 2))


def pearson(traces: Array, min_overlap: int = 2) -> Array:
    """Return Pearson's correlation alone, from matrix products and without sorting."""
    complete = not np.isnan(traces.sum())
    present = np.ones((1, 1), bool) if complete else ~np.isnan(traces)
    if (present == present[:, :1]).all():
        traces = traces if complete else traces[present[:, 0]]
        if len(traces) < max(min_overlap, 2):
            return np.full((traces.shape[1],) * 2, np.nan)
        varies = (traces != traces[0]).any(axis=0)
        with np.errstate(invalid="ignore", divide="ignore"):
            found = np.corrcoef(traces, rowvar=False)
        # NumPy divides by the rows' spread first, so its triangles differ in the last digit.
        return np.where(varies[:, None] & varies, (found + found.T) / 2, np.nan)
    seen = present.astype(float)
    centred = np.nan_to_num(traces - np.nansum(traces, axis=0) / seen.sum(axis=0).clip(min=1))
    frames = seen.T @ seen
    sums = centred.T @ seen
    squares = (centred**2).T @ seen
    frames[frames < max(min_overlap, 2)] = np.nan
    scatter = squares - sums**2 / frames
    # On the frames of a pair a trace may be flat, and then only rounding is left of its scatter.
    scatter[scatter <= 1e-13 * squares] = np.nan
    products = centred.T @ centred - sums * sums.T / frames
    return (products / np.sqrt(scatter * scatter.T)).clip(-1, 1)
