"""Clique synchronization (Eq. 4), without listing every clique.

A clique is synchronous if its mean weight is at least that of every edge that leaves it. The
strongest such edge, of weight θ, lies on the maximum spanning tree, and the clique is a union of
the pieces ("units") that the stronger tree edges connect. So each end of each tree edge roots one
branch-and-bound search over units, for the largest union whose sum of (weight - θ) is not negative.
"""

import numpy as np

from wormsym import limits
from wormsym.arrays import Array
from wormsym.compiled import compiled
from wormsym.errors import InputError
from wormsym.trees import maximum_spanning_tree

ROUNDING = 1e-12


class CliqueLimitError(InputError):
    """The exact search would take too long."""


@compiled
def _sort(values: Array, n: int, order: Array) -> None:
    """Put the indices of the first n values in `order`, largest first and stable."""
    for i in range(n):
        j = i
        while j and values[order[j - 1]] < values[i]:
            order[j] = order[j - 1]
            j -= 1
        order[j] = i


@compiled
def _units(
    weights: Array, order: Array, parent: Array, level: float, taken: Array
) -> tuple[Array, Array, Array]:
    """Return each node's unit, the units' sizes, and the sums of (weight - level) among them.

    A sum is -inf where two units cannot share a clique, or a unit cannot be in one.
    """
    n = len(weights)
    unit, count = np.zeros(n, np.int64), 1
    for node in order[1:]:
        if weights[node, parent[node]] > level:
            unit[node] = unit[parent[node]]
        else:
            unit[node], count = count, count + 1
    sizes, excess = np.zeros(count, np.int64), np.zeros((count, count))
    for i in range(n):
        sizes[unit[i]] += 1
        if taken[i]:
            excess[unit[i], unit[i]] = -np.inf
        for j in range(i):
            gain = -np.inf if np.isnan(weights[i, j]) else weights[i, j] - level
            excess[unit[i], unit[j]] += gain
            if unit[i] != unit[j]:
                excess[unit[j], unit[i]] += gain
    return unit, sizes, excess


@compiled
def _bound(
    members: Array,
    gains: Array,
    sizes: Array,
    excess: Array,
    need: int,
    scratch: Array,
    ranks: Array,
) -> float:
    """Bound the excess that candidates can add if they must bring at least `need` nodes."""
    count, value, row = len(members), scratch[0], scratch[1]
    for a in range(count):
        # A unit pays at least half of its mildest penalties to the other newcomers.
        for b in range(count):
            row[b] = -np.inf if a == b else excess[members[a], members[b]] / sizes[members[b]]
        left, total = need - sizes[members[a]], gains[a]
        if left > 0:
            _sort(row, count, ranks)
            for b in ranks[:count]:
                total += min(left, sizes[members[b]]) * row[b] / 2
                left -= sizes[members[b]]
                if left <= 0:
                    break
        value[a] = -np.inf if left > 0 else total / sizes[members[a]]
    _sort(value, count, ranks)
    total = 0.0
    for a in ranks[:count]:
        size = sizes[members[a]]
        if value[a] > 0 or need > 0:
            total += value[a] * (size if value[a] > 0 else min(size, need))
            need -= size
    return -np.inf if need > 0 else total


@compiled
def _search(
    unit: Array, sizes: Array, excess: Array, root: int, level: float, best: Array, chosen: Array
) -> None:
    """Improve `best` (size, mean, steps left) and `chosen` by unions that hold `root`."""
    count = len(sizes)
    members, gains = np.empty((count + 1, count), np.int64), np.empty((count + 1, count))
    length, size, total = (
        np.zeros(count + 1, np.int64),
        np.zeros(count + 1, np.int64),
        np.zeros(count + 1),
    )
    path, scratch, ranks = (
        np.empty(count + 1, np.int64),
        np.empty((2, count)),
        np.empty(count, np.int64),
    )
    # A unit that is tied to the root may lie on either side, so every other unit is a candidate.
    for u in range(count):
        if u != root and excess[u, u] > -np.inf:
            members[0, length[0]], gains[0, length[0]] = u, excess[u, u]
            length[0] += 1
    members[0, length[0]], gains[0, length[0]] = root, excess[root, root]
    length[0] += 1
    depth = 0
    while depth >= 0 and best[2] > 0:
        n, promising = length[depth], depth == 0 and members[0, max(length[0] - 1, 0)] == root
        if depth and n:
            best[2] -= n
            need = int(best[0]) - size[depth]
            for extra in range(2):
                floor = 0.0 if extra else max(best[1] - level, 0.0) * best[0] * (best[0] - 1) / 2
                reach = _bound(
                    members[depth, :n], gains[depth], sizes, excess, need + extra, scratch, ranks
                )
                if total[depth] + reach >= (
                    -ROUNDING if extra or best[1] < level else floor + ROUNDING
                ):
                    promising = True
                    break
        if not promising or not n:
            depth -= 1
            continue
        pick = n - 1
        if depth:
            for k in range(n):
                if (
                    gains[depth, k] * sizes[members[depth, pick]]
                    > gains[depth, pick] * sizes[members[depth, k]]
                ):
                    pick = k
        u, gain = members[depth, pick], gains[depth, pick]
        members[depth, pick], gains[depth, pick] = members[depth, n - 1], gains[depth, n - 1]
        length[depth], path[depth], kept = n - 1, u, 0
        for k in range(n - 1):
            if excess[u, members[depth, k]] > -np.inf:
                members[depth + 1, kept] = members[depth, k]
                gains[depth + 1, kept] = gains[depth, k] + excess[u, members[depth, k]]
                kept += 1
        depth += 1
        length[depth], size[depth], total[depth] = (
            kept,
            size[depth - 1] + sizes[u],
            total[depth - 1] + gain,
        )
        if size[depth] >= best[0] and total[depth] >= -ROUNDING:
            mean = level + 2 * total[depth] / (size[depth] * (size[depth] - 1))
            if size[depth] > best[0] or mean > best[1] + ROUNDING:
                best[0], best[1] = size[depth], mean
                for node in range(len(unit)):
                    chosen[node] = False
                    for k in range(depth):
                        chosen[node] |= path[k] == unit[node]


@compiled
def _cluster(weights: Array, order: Array, parent: Array, steps: int) -> tuple[Array, bool]:
    n = len(weights)
    labels, taken, chosen = np.arange(n), np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    best = np.array([2.0, -np.inf, steps])
    while True:
        best[0], best[1] = 2.0, -np.inf
        for node in order[1:]:
            if taken[node] and taken[parent[node]]:
                continue
            level = weights[node, parent[node]]
            unit, sizes, excess = _units(weights, order, parent, level, taken)
            for end in (node, parent[node]):
                if excess[unit[end], unit[end]] > -np.inf:
                    _search(unit, sizes, excess, unit[end], level, best, chosen)
        if best[2] <= 0 or best[1] == -np.inf:
            return labels, best[2] > 0
        first = -1
        for node in range(n):
            if chosen[node]:
                first = node if first < 0 else first
                labels[node], taken[node] = first, True


def clique_labels(weights: Array) -> Array:
    """Cluster a connected functional network, in which NaN is no edge.

    Larger synchronous cliques are taken first, then stronger ones; the other neurons stay single.
    """
    weights = np.array(weights, dtype=np.float64, order="C")
    np.fill_diagonal(weights, np.nan)
    n = len(weights)
    if np.isnan(weights).sum() == n:
        return np.zeros(n, np.int64)
    weights /= np.nanmax(np.abs(weights)) or 1.0
    order, parent = maximum_spanning_tree(weights)
    if len(order) < n:
        raise InputError("clique synchronization needs a connected functional network")
    labels, finished = _cluster(weights, order, parent, limits.CLIQUE_STEPS)
    if not finished:
        raise CliqueLimitError(
            f"the search for synchronous cliques among {n} neurons passed its limit of "
            f"{limits.CLIQUE_STEPS:,} steps; set clustering.methods to [louvain]"
        )
    return labels
