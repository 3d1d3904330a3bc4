"""Clique synchronization (Eq. 4), without listing every clique.

A clique is synchronous if its mean weight is at least that of every edge that leaves it. The
strongest such edge, of weight θ, lies on the maximum spanning tree, and the clique is a union of
the pieces ("units") that the stronger tree edges connect. So each end of each tree edge roots one
branch-and-bound search over units, for the largest union whose sum of (weight - θ) is not negative.
"""

import numpy as np

from wormsym._numerics.compiled import allocation_free, compiled
from wormsym._numerics.trees import maximum_spanning_tree
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError

ROUNDING = 1e-12
# A step weighs one candidate against the others. Beyond this many it counts as several steps.
STEP_CANDIDATES = 100


class CliqueLimitError(InputError):
    """The exact search would take too long."""


@allocation_free
def _best_sum(values: Array, weights: Array, count: int, wanted: int) -> float:
    """Return the sum of the `wanted` largest entries, if `values[k]` stands `weights[k]` times.

    This is quickselect, and reorders both arrays.
    """
    low = 0
    high = count
    total = 0.0
    while wanted > 0:
        if low == high:
            return -np.inf
        pivot = values[(low + high) // 2]
        above = low
        k = low
        below = high
        larger = 0
        equal = 0
        part = 0.0
        while k < below:
            value = values[k]
            weight = weights[k]
            if value < pivot:
                below -= 1
                values[k] = values[below]
                weights[k] = weights[below]
                values[below] = value
                weights[below] = weight
                continue
            if value > pivot:
                values[k] = values[above]
                weights[k] = weights[above]
                values[above] = value
                weights[above] = weight
                above += 1
                larger = larger + weight
                part = part + weight * value
            else:
                equal += weight
            k += 1
        if larger >= wanted:
            high = above
        else:
            total += part + min(equal, wanted - larger) * pivot
            low = below
            wanted = wanted - larger - equal
    return total


@compiled
def _units(
    weights: Array, order: Array, parent: Array, node: int, taken: Array, least: int
) -> tuple[Array, Array, Array]:
    """Return each node's unit, the units' sizes, and the sums of (weight - level) among them.

    The level is the weight from `node` to its parent. A sum is -inf where two units cannot share
    a clique, or a unit cannot be in one. All that is taken or touches neither end falls into unit 0,
    and so does everything if fewer than `least` nodes are left.
    """
    n = len(weights)
    other = parent[node]
    level = weights[node, other]
    unit = np.zeros(n, np.int64)
    number = np.ones(n, np.int64)
    for i in order:
        unit[i] = unit[parent[i]] if i != order[0] and weights[i, parent[i]] > level else i
        apart = np.isnan(weights[node, i]) and np.isnan(weights[other, i])
        if taken[i] or apart or (i != unit[i] and np.isnan(weights[unit[i], i])):
            number[unit[i]] = 0
    count = 1
    left = 0
    nodes = np.zeros(n, np.int64)
    for i in order:
        if unit[i] == i and number[i]:
            number[i] = count
            count += 1
    for i in range(n):
        unit[i] = number[unit[i]]
        nodes[left] = i
        left += unit[i] > 0
    if left < least or not (unit[node] or unit[other]):
        count = 1
        left = 0
        unit = np.zeros(n, np.int64)
    sizes = np.zeros(count, np.int64)
    excess = np.zeros((count, count))
    excess[0, 0] = -np.inf
    for a in range(left):
        i = nodes[a]
        sizes[unit[i]] += 1
        for j in nodes[:a]:
            excess[unit[i], unit[j]] += (
                -np.inf if np.isnan(weights[i, j]) else weights[i, j] - level
            )
    for u in range(count):
        for v in range(u):
            excess[u, v] = excess[v, u] = excess[u, v] + excess[v, u]
    return unit, sizes, excess


@compiled
def _bound(
    members: Array,
    gains: Array,
    sizes: Array,
    excess: Array,
    need: int,
    scratch: Array,
    times: Array,
) -> float:
    """Bound the excess that candidates can add if they must bring at least `need` nodes."""
    count = len(members)
    value = scratch[0]
    row = scratch[1]
    offered = 0
    for u in members:
        offered += sizes[u]
    if offered < need:
        return -np.inf
    for a in range(count):
        # A unit pays at least half of its mildest penalties to the other newcomers.
        left = need - sizes[members[a]]
        for b in range(count if left > 0 else 0):
            times[b] = sizes[members[b]]
            row[b] = -np.inf if a == b else excess[members[a], members[b]] / times[b]
        value[a] = (gains[a] + _best_sum(row, times, count, left) / 2) / sizes[members[a]]
    gainful = 0
    for a in range(count):
        times[a] = sizes[members[a]]
        gainful += times[a] if value[a] > 0 else 0
    return _best_sum(value, times, count, max(need, gainful))


@compiled
def _search(
    unit: Array, sizes: Array, excess: Array, root: int, level: float, best: Array, chosen: Array
) -> None:
    """Improve `best` (size, mean, steps left) and `chosen` by unions that hold `root`."""
    count = len(sizes)
    members = np.empty((count + 1, count), np.int64)
    gains = np.empty((count + 1, count))
    length = np.zeros(count + 1, np.int64)
    size = np.zeros(count + 1, np.int64)
    total = np.zeros(count + 1)
    path = np.empty(count + 1, np.int64)
    scratch = np.empty((2, count))
    marks = np.empty(count, np.int64)
    # A unit that is tied to the root may lie on either side, so every other unit is a candidate.
    for u in range(count):
        if u != root and excess[u, u] > -np.inf:
            members[0, length[0]] = u
            gains[0, length[0]] = excess[u, u]
            length[0] += 1
    members[0, length[0]] = root
    gains[0, length[0]] = excess[root, root]
    length[0] += 1
    depth = 0
    while depth >= 0 and best[2] > 0:
        n = length[depth]
        promising = depth == 0 and members[0, max(length[0] - 1, 0)] == root
        if depth and n:
            need = int(best[0]) - size[depth]
            best[2] -= n * (1 + (need > 1) * (n // STEP_CANDIDATES) ** 2)
            for extra in range(2):
                floor = 0.0 if extra else max(best[1] - level, 0.0) * best[0] * (best[0] - 1) / 2
                reach = _bound(
                    members[depth, :n], gains[depth], sizes, excess, need + extra, scratch, marks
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
        u = members[depth, pick]
        gain = gains[depth, pick]
        members[depth, pick] = members[depth, n - 1]
        gains[depth, pick] = gains[depth, n - 1]
        length[depth] = n - 1
        path[depth] = u
        kept = 0
        for k in range(n - 1):
            if excess[u, members[depth, k]] > -np.inf:
                members[depth + 1, kept] = members[depth, k]
                gains[depth + 1, kept] = gains[depth, k] + excess[u, members[depth, k]]
                kept += 1
        depth += 1
        length[depth] = kept
        size[depth] = size[depth - 1] + sizes[u]
        total[depth] = total[depth - 1] + gain
        if size[depth] >= best[0] and total[depth] >= -ROUNDING:
            mean = level + 2 * total[depth] / (size[depth] * (size[depth] - 1))
            if size[depth] > best[0] or mean > best[1] + ROUNDING:
                best[0] = size[depth]
                best[1] = mean
                for k in range(count):
                    marks[k] = 0
                for k in range(depth):
                    marks[path[k]] = 1
                for node in range(len(unit)):
                    chosen[node] = marks[unit[node]] == 1


@compiled
def _cluster(
    weights: Array, order: Array, parent: Array, can_pair: Array, steps: int
) -> tuple[Array, bool]:
    n = len(weights)
    labels = np.arange(n)
    taken = np.zeros(n, np.bool_)
    chosen = np.zeros(n, np.bool_)
    best = np.array([2.0, -np.inf, steps])
    while True:
        best[0] = 2.0
        best[1] = -np.inf
        for node in order[1:]:
            if best[2] <= 0 or (taken[node] and taken[parent[node]]):
                continue
            level = weights[node, parent[node]]
            unit, sizes, excess = _units(weights, order, parent, node, taken, int(best[0]))
            best[2] -= sizes.sum() ** 2 // STEP_CANDIDATES
            for end in (node, parent[node]):
                if excess[unit[end], unit[end]] > -np.inf:
                    _search(unit, sizes, excess, unit[end], level, best, chosen)
        if best[2] <= 0 or best[1] == -np.inf:
            return labels, best[2] > 0
        first = -1
        for node in range(n):
            if chosen[node]:
                first = node if first < 0 else first
                labels[node] = first
                taken[node] = True
            # The largest cliques come first, so after one pair there are only pairs.
            if best[0] == 2 and not can_pair[node]:
                taken[node] = True


def _can_pair(weights: Array) -> Array:
    """Mark the nodes with an edge that is the strongest of both its ends.

    If such edges tie, all nodes are marked, since leaving some out would change which one wins.
    """
    strongest = np.nanmax(weights, axis=1)
    partners = (weights - np.maximum.outer(strongest, strongest) >= -ROUNDING).sum(axis=1)
    return partners > 0 if partners.max() == 1 else np.ones(len(weights), bool)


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
    labels, finished = _cluster(weights, order, parent, _can_pair(weights), limits.CLIQUE_STEPS)
    if not finished:
        raise CliqueLimitError(
            f"the search for synchronous cliques among {n} neurons passed its limit of "
            f"{limits.CLIQUE_STEPS:,} steps; set clustering.methods to [louvain]"
        )
    return labels
