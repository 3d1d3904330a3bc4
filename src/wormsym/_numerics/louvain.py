"""The Louvain method on a dense symmetric quality matrix.

It maximises the sum of the matrix over pairs in one community, which is modularity or Markov
Stability according to the matrix. A table of each community's sum to each node is kept up to date,
so a node is judged in time linear in the communities and moved with two vector operations.
"""

from dataclasses import dataclass

import numpy as np

from wormsym._numerics.compiled import allocation_free, compiled, inlined
from wormsym._support import limits
from wormsym._support.arrays import Array

# Gains are judged against the matrix's own scale, which falls to 1e-10 at long Markov times.
RELATIVE_TOLERANCE = 1e-11
# The last bits of a gain give way to the node's number, so that one maximum finds both.
NODE_BITS = 2**16 - 1


@dataclass(frozen=True, eq=False)
class Optima:
    """`labels` and `quality` are the best run's; `cold` holds every plain cold run's labels."""

    labels: Array
    quality: float
    cold: Array


@inlined
def _add(target: Array, source: Array, n: int) -> None:
    for k in range(n):
        target[k] += source[k]


@inlined
def _take(target: Array, source: Array, n: int) -> None:
    for k in range(n):
        target[k] -= source[k]


@inlined
def _clear(target: Array, n: int) -> None:
    for k in range(n):
        target[k] = 0.0


@compiled
def _shuffle(order: Array, n: int, state: Array) -> None:
    """Fisher-Yates with a splitmix64 stream, which is the same on every platform."""
    for i in range(n):
        state[0] += np.uint64(0x9E3779B97F4A7C15)
        z = state[0]
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        j = np.int64(((z >> np.uint64(32)) * np.uint64(i + 1)) >> np.uint64(32))
        order[i] = order[j]
        order[j] = i


@inlined
def _bits(value: float) -> np.int64:
    """Positive numbers order as their bits do, and a maximum of integers is vectorised."""
    return np.float64(value).view(np.int64)


@inlined
def _best_partner(row: Array, lone: Array, n: int) -> int:
    """Return the lone node with the largest positive entry, or -1."""
    top = 0
    for j in range(n):
        top = max(top, ((_bits(row[j]) | NODE_BITS) - j) & lone[j])
    return NODE_BITS - (top & NODE_BITS) if top > NODE_BITS else -1


@inlined
def _enlist(members: Array, place: Array, count: int, c: int) -> int:
    members[count] = c
    place[c] = count
    return count + 1


@inlined
def _strike(members: Array, place: Array, count: int, c: int) -> int:
    """Swap c with the last of the first `count` members, and return their new count."""
    last = members[count - 1]
    members[place[c]] = last
    members[count - 1] = c
    place[last] = place[c]
    place[c] = count - 1
    return count - 1


@allocation_free
def _raise_bounds(bounds: Array, row: Array, labels: Array, c: int, n: int) -> None:
    for i in range(n):
        value = row[i]
        bound = bounds[i]
        bounds[i] = value if (value > bound) & (labels[i] != np.int32(c)) else bound


@allocation_free
def _move_nodes(
    matrix: Array, n: int, labels: Array, sums: Array, work: Array, state: Array, tolerance: float
) -> tuple[int, bool]:
    """Move nodes until none gains. Return the number of communities and whether any moved.

    `sums[c, i]` is the sum from community c to node i, and afterwards the communities in use are the
    first entries of `work[1]`. A start from singletons needs no `sums`: a node is `lone` until it
    is visited or joined, and till then its row of the matrix serves, which is quicker to search.
    Once none is lone, the last row of `sums` bounds what each node could get elsewhere.
    """
    order = work[0]
    slots = work[1]
    place = work[2]
    sizes = work[3]
    tabled = work[5]
    rank = work[6]
    lone = work[7]
    for c in range(n):
        sizes[c] = 0
    for i in range(n):
        sizes[labels[i]] += 1
    used = 0
    spare = n
    for c in range(n):
        if sizes[c]:
            used = _enlist(slots, place, used, c)
        else:
            spare -= 1
            slots[spare] = c
            place[c] = spare
    rows = 0
    lonely = n if used == n else 0
    for i in range(n):
        lone[i] = -1 if lonely else 0
    for k in range(0 if lonely else used):
        rows = _enlist(tabled, rank, rows, slots[k])
    _shuffle(order, n, state)
    moved = False
    quiet = 0
    step = 0
    bounds = sums[-1]
    bounded = False
    while quiet < n:
        if step == 0 and not lonely:
            _clear(bounds, n)
            for k in range(rows):
                _raise_bounds(bounds, sums[tabled[k]], labels, tabled[k], n)
            bounded = True
        i = order[step]
        step = step + 1 if step + 1 < n else 0
        quiet += 1
        home = labels[i]
        first = lone[i] != 0
        best = tolerance + (0.0 if first else sums[home, i] - matrix[i, i])
        target = home
        if bounded and bounds[i] <= best:
            continue
        lone[i] = 0
        lonely = lonely - first
        for k in range(rows):
            c = tabled[k]
            if sums[np.uint64(c), np.uint64(i)] > best and c != home:
                best = sums[c, i]
                target = c
        fresh = _best_partner(matrix[i], lone, n) if lonely else -1
        if fresh >= 0 and matrix[i, fresh] > best:
            target = labels[fresh]
            lone[fresh] = 0
            lonely -= 1
        elif first and target == home:
            fresh = i
        else:
            fresh = -1
            if best < 0 and sizes[home] > 1:
                target = slots[used]
                used += 1
                rows = _enlist(tabled, rank, rows, target)
                _clear(sums[target], n)
        if fresh >= 0:
            rows = _enlist(tabled, rank, rows, target)
            for k in range(n):
                sums[target, k] = matrix[fresh, k]
        if target == home:
            continue
        _add(sums[target], matrix[i], n)
        sizes[target] += 1
        sizes[home] -= 1
        if sizes[home]:
            _take(sums[home], matrix[i], n)
        else:
            used = _strike(slots, place, used, home)
            if not first:
                rows = _strike(tabled, rank, rows, home)
        labels[i] = target
        if bounded:
            _raise_bounds(bounds, sums[home], labels, home, n if sizes[home] else 0)
            _raise_bounds(bounds, sums[target], labels, target, n)
        moved = True
        quiet = 0
    return used, moved


@allocation_free
def _tabulate(matrix: Array, labels: Array, sums: Array, kept: Array, work: Array) -> None:
    """Fill `sums` for these labels from the table that the last climb kept, if that is less work.

    Each kept row goes whole to the community of most of its nodes, and the others move one by one.
    """
    n = len(matrix)
    held = work[8]
    home = work[0]
    votes = work[1]
    for i in range(n):
        home[i] = -1
        votes[i] = 0
    for i in range(n if held[0] >= 0 else 0):
        if votes[held[i]] == 0:
            home[held[i]] = labels[i]
        votes[held[i]] += 1 if home[held[i]] == labels[i] else -1
    strays = 0
    for i in range(n):
        strays += home[held[i]] != labels[i]
        votes[i] = 0
    for i in range(n):
        if not votes[labels[i]]:
            _clear(sums[labels[i]], n)
        votes[labels[i]] = 1
    reuse = 3 * strays < n
    for i in range(n):
        if reuse and home[i] >= 0:
            _add(sums[home[i]], kept[i], n)
        if not reuse or home[held[i]] != labels[i]:
            _add(sums[labels[i]], matrix[i], n)
            if reuse:
                _take(sums[home[held[i]]], matrix[i], n)


@allocation_free
def _climb(
    matrix: Array, labels: Array, buffers: Array, work: Array, state: Array, tolerance: float
) -> tuple[float, bool]:
    """Run the levels of Louvain from `labels`. Return the quality and whether levels merged."""
    n = size = len(matrix)
    sums = buffers[0]
    coarse = buffers[1]
    kept = buffers[2]
    level = work[4]
    place = work[2]
    held = work[8]
    warm = False
    for i in range(n):
        warm |= labels[i] != i
        level[i] = labels[i]
        labels[i] = i
    if warm:
        _tabulate(matrix, level, sums, kept, work)
    current = matrix
    merged = False
    first = True
    while True:
        used, moved = _move_nodes(current, size, level, sums, work, state, tolerance)
        merged = merged or (moved and not first)
        for i in range(size):
            level[i] = place[level[i]]
        for i in range(n):
            labels[i] = level[labels[i]]
            held[i] = labels[i] if first else held[i]
        for c in range(used):
            _clear(coarse[c], used)
            row = sums[work[1, c]]
            for i in range(size):
                coarse[c, level[i]] += row[i]
            for i in range(n if first else 0):
                kept[c, i] = row[i]
        if used == size:
            quality = 0.0
            for c in range(used):
                quality += coarse[c, c]
            return quality, merged
        current = coarse
        size = used
        first = False
        for i in range(size):
            level[i] = i


@compiled
def _optimise(matrix: Array, starts: Array, cold: Array, seed: int) -> tuple[Array, float]:
    n = len(matrix)
    largest = 0
    for i in range(n):
        for k in range(n):
            largest = max(largest, _bits(abs(matrix[i, k])))
    tolerance = RELATIVE_TOLERANCE * np.int64(largest).view(np.float64)
    buffers = np.empty((3, n + 1, -(-n // 16) * 16))
    work = np.full((9, n), -1, np.int32)
    state = np.full(1, seed, np.uint64)
    labels = np.empty(n, np.int64)
    best = np.zeros(n, np.int64)
    best_quality = -np.inf
    for run in range(len(cold) + len(starts)):
        for i in range(n):
            labels[i] = i if run < len(cold) else starts[run - len(cold), i]
        quality, merged = _climb(matrix, labels, buffers, work, state, tolerance)
        if run < len(cold):
            for i in range(n):
                cold[run, i] = labels[i]
        # A merge can leave single nodes on the wrong side, so go back to the node level.
        while merged:
            quality, merged = _climb(matrix, labels, buffers, work, state, tolerance)
        if quality > best_quality + tolerance:
            best, labels, best_quality = labels, best, quality
    return best, best_quality


def louvain(
    matrix: Array, runs: int, rng: np.random.Generator, starts: Array | None = None
) -> Optima:
    """Return the best of `runs` runs from singletons and one run from each row of `starts`."""
    matrix = np.ascontiguousarray(matrix, dtype=np.float64)
    n = len(matrix)
    starts = np.empty((0, n), np.int64) if starts is None else np.array(starts, np.int64, order="C")
    if runs + len(starts) < 1:
        raise ValueError("Louvain needs at least one run")
    if starts.shape[1] != n or ((starts < 0) | (starts >= n)).any():
        raise ValueError(f"a start must give each of the {n} nodes a label below {n}")
    limits._check_draws(runs, n, "Louvain runs")
    cold = np.empty((runs, n), np.int64)
    labels, quality = _optimise(matrix, starts, cold, int(rng.integers(2**62)))
    return Optima(labels, quality, cold)
