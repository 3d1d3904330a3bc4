"""Count, for each frame, the frames below it in two traces, and sum one trace over them.

One integer holds both the number and the sum. They stand in a tree whose nodes are rows of running
totals, so a frame costs one read and one vector addition at each of three or four levels.
"""

import numpy as np

from wormsym._numerics.compiled import compiled, inlined
from wormsym._numerics.vectors import COUNTERS, add_beyond
from wormsym._support.arrays import Array

BITS = COUNTERS.bit_length() - 1


@compiled
def prepare(
    values: Array,
    orders: Array,
    step: Array,
    steps: Array,
    ranks: Array,
    below: Array,
    repeated: Array,
    means: Array,
) -> None:
    """Fill the arrays from `steps` on for centred values; `means` is a frame's mean distance to all."""
    frames = values.shape[1]
    for i in range(len(values)):
        least = values[i, orders[i, 0]]
        last = np.nan
        lower = 0.0
        below[i, 0] = 0
        for rank in range(frames):
            frame = orders[i, rank]
            value = values[i, frame]
            ranks[i, frame] = rank
            repeated[i, rank] = value == last
            steps[i, frame] = np.int64(np.rint((value - least) / step[i]))
            below[i, rank + 1] = below[i, rank] + steps[i, frame]
            means[i, frame] = ((2 * rank - frames) * value - 2 * lower) / frames
            last = value
            lower = lower + value


@compiled
def _tie_signs(
    repeats: Array, order: Array, values: Array, other_rank: Array, other: Array, skip_both: bool
) -> int:
    """Return concordant minus discordant among the pairs that `values` ties and the ranks do not."""
    total = 0
    for late in repeats:
        early = late - 1
        while early >= 0 and values[order[early]] == values[order[late]]:
            if not (skip_both and other[order[early]] == other[order[late]]):
                total += 1 if other_rank[order[late]] > other_rank[order[early]] else -1
            early -= 1
    return total


@inlined
def _enter(tree: Array, place: int, amount: int) -> int:
    """Add an amount at a place, and return what the places before it in its row have had."""
    before = tree[np.uint64(place)]
    add_beyond(tree, place, amount)
    return before


@compiled
def concordant_sums(
    values: Array,
    steps: Array,
    orders: Array,
    ranks: Array,
    below: Array,
    repeats: Array,
    starts: Array,
    first: Array,
    second: Array,
    shift: int,
) -> Array:
    """Return [pair, 2]: concordant minus discordant pairs, and Σ Δx Δy over the concordant ones.

    All arrays are [neuron, frame], with ties broken by frame. `steps` are the values as integers from
    0, and `below[neuron, rank]` is the sum of those of lower rank. From `starts[neuron]` on, `repeats`
    lists the ranks that have the value of the rank before.
    """
    frames = values.shape[1]
    sums = np.empty((len(first), 2))
    # The levels follow each other, and each has a counter for every row of the one before.
    one = 1 << shift
    deep = frames > COUNTERS**3
    middle = (frames // COUNTERS + 1) * COUNTERS
    upper = middle + (frames // COUNTERS**2 + 1) * COUNTERS
    top = upper + (frames // COUNTERS**3 + 1) * COUNTERS
    memory = np.empty(top + 2 * COUNTERS, np.int64)
    tree = memory[-np.int64(memory.ctypes.data) % 64 // 8 :]
    for pair in range(len(first)):
        i = first[pair]
        j = second[pair]
        x = values[i]
        y = steps[j]
        order = orders[i]
        rank = ranks[j]
        y_below = below[j]
        tree[:] = 0
        concordant = 0
        y_before = 0
        products = 0.0
        for k in range(frames):
            frame = np.uint64(order[k])
            place = rank[frame]
            y_value = y[frame]
            held = _enter(tree, place, one + y_value)
            held += _enter(tree, middle + (place >> BITS), one + y_value)
            held += _enter(tree, upper + (place >> 2 * BITS), one + y_value)
            if deep:
                held += _enter(tree, top + (place >> 3 * BITS), one + y_value)
            # From the frames below in both follow those above in both.
            partners = 2 * (held >> shift) + frames - 1 - k - rank[frame]
            their_y = (
                2 * (held & (one - 1)) + y_below[frames] - y_value - y_before - y_below[rank[frame]]
            )
            products += x[frame] * (partners * y_value - their_y)
            concordant = concordant + (held >> shift)
            y_before = y_before + y_value
        signs = 2 * concordant - frames * (frames - 1) // 2
        signs -= _tie_signs(repeats[starts[i] : starts[i + 1]], order, x, rank, values[j], False)
        signs -= _tie_signs(
            repeats[starts[j] : starts[j + 1]], orders[j], values[j], ranks[i], x, True
        )
        sums[pair, 0] = signs
        sums[pair, 1] = products
    return sums
