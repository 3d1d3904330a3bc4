"""The Louvain method on a dense symmetric quality matrix.

It maximises the sum of the matrix over pairs in one community, which is modularity or Markov
Stability according to the matrix. A table of each community's sum to each node is kept up to date,
so a node is judged in time linear in the communities and moved with two vector operations.
"""

from dataclasses import dataclass

import numpy as np

from wormsym.arrays import Array
from wormsym.compiled import allocation_free, compiled, inlined

# Gains are judged against the matrix's own scale, which falls to 1e-10 at long Markov times.
RELATIVE_TOLERANCE = 1e-11


@dataclass(frozen=True, eq=False)
class Optima:
    """`labels` and `quality` are the best run's; `cold` holds every plain cold run's labels."""

    labels: Array
    quality: float
    cold: Array


@inlined
def _add(target: Array, source: Array, sign: float, n: int) -> None:
    for k in range(n):
        target[k] += sign * source[k]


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


@allocation_free
def _move_nodes(
    matrix: Array, n: int, labels: Array, sums: Array, work: Array, state: Array, tolerance: float
) -> tuple[int, bool]:
    """Move nodes until none gains. Return the number of communities and whether any moved.

    Afterwards `sums[c, i]` is the sum from community c to node i, and the communities in use are
    the first entries of `work[1]`.
    """
    order, slots, place, sizes = work[0], work[1], work[2], work[3]
    for c in range(n):
        sizes[c] = 0
    for i in range(n):
        row = sums[labels[i]]
        if sizes[labels[i]] == 0:
            for k in range(n):
                row[k] = matrix[i, k]
        else:
            _add(row, matrix[i], 1.0, n)
        sizes[labels[i]] += 1
    used, spare = 0, n
    for c in range(n):
        if sizes[c]:
            place[c] = used
            used += 1
        else:
            spare -= 1
            place[c] = spare
        slots[place[c]] = c
    _shuffle(order, n, state)
    moved, quiet, step = False, 0, 0
    while quiet < n:
        i = order[step]
        step = step + 1 if step + 1 < n else 0
        quiet += 1
        own = labels[i]
        best, target = sums[own, i] - matrix[i, i] + tolerance, own
        for k in range(used):
            c = slots[k]
            if sums[np.uint64(c), np.uint64(i)] > best and c != own:
                best, target = sums[c, i], c
        if best < 0 and sizes[own] > 1:
            target = slots[used]
            for k in range(n):
                sums[target, k] = 0.0
            used += 1
        if target == own:
            continue
        _add(sums[target], matrix[i], 1.0, n)
        sizes[target] += 1
        sizes[own] -= 1
        if sizes[own]:
            _add(sums[own], matrix[i], -1.0, n)
        else:
            used -= 1
            last = slots[used]
            slots[place[own]], slots[used] = last, own
            place[last], place[own] = place[own], used
        labels[i] = target
        moved, quiet = True, 0
    return used, moved


@allocation_free
def _climb(
    matrix: Array, labels: Array, buffers: Array, work: Array, state: Array, tolerance: float
) -> tuple[float, bool]:
    """Run the levels of Louvain from `labels`. Return the quality and whether levels merged."""
    n = size = len(matrix)
    sums, coarse = buffers[0], buffers[1]
    level, place = work[4], work[2]
    for i in range(n):
        level[i] = labels[i]
        labels[i] = i
    current, merged, first = matrix, False, True
    while True:
        used, moved = _move_nodes(current, size, level, sums, work, state, tolerance)
        merged = merged or (moved and not first)
        for i in range(size):
            level[i] = place[level[i]]
        for i in range(n):
            labels[i] = level[labels[i]]
        for c in range(used):
            for k in range(used):
                coarse[c, k] = 0.0
            row = sums[work[1, c]]
            for i in range(size):
                coarse[c, level[i]] += row[i]
        if used == size:
            quality = 0.0
            for c in range(used):
                quality += coarse[c, c]
            return quality, merged
        current, size, first = coarse, used, False
        for i in range(size):
            level[i] = i


@compiled
def _optimise(
    matrix: Array, starts: Array, cold: Array, seed: int, tolerance: float
) -> tuple[Array, float]:
    n = len(matrix)
    buffers, work = np.empty((2, n, n)), np.zeros((5, n), np.int64)
    state = np.full(1, seed, np.uint64)
    labels, best, best_quality = np.empty(n, np.int64), np.zeros(n, np.int64), -np.inf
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
    tolerance = RELATIVE_TOLERANCE * max(matrix.max(), -matrix.min())
    cold = np.empty((runs, n), np.int64)
    labels, quality = _optimise(matrix, starts, cold, int(rng.integers(2**62)), tolerance)
    return Optima(labels, quality, cold)
