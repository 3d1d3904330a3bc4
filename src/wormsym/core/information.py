"""Distances between partitions, from entropies normalised by log n."""

import numpy as np

from wormsym._numerics.compiled import compiled
from wormsym._support.arrays import Array
from wormsym.core.partition import Partition


@compiled
def _conditional_entropies(first: Array, second: Array) -> Array:
    """Return H(second[b] | first[a]) / log n for rows of non-negative labels."""
    n = first.shape[1]
    result = np.zeros((len(first), len(second)))
    if n < 2:
        return result
    x_log_x = np.zeros(n + 1)
    for k in range(1, n + 1):
        x_log_x[k] = k * np.log(k)
    counts = np.zeros(second.max() + 1, np.int64)
    for a in range(len(first)):
        order = np.argsort(first[a], kind="mergesort")
        for b in range(len(second)):
            total = 0.0
            start = 0
            for end in range(1, n + 1):
                counts[second[b, order[end - 1]]] += 1
                if end == n or first[a, order[end]] != first[a, order[start]]:
                    entropy = x_log_x[end - start]
                    for k in range(start, end):
                        entropy -= x_log_x[counts[second[b, order[k]]]]
                        counts[second[b, order[k]]] = 0
                    total += entropy
                    start = end
            result[a, b] = total / x_log_x[n]
    return result


def conditional_entropies(given: Array, labels: Array) -> Array:
    """Return H(labels[b] | given[a]) / log n at [a, b]; each row is one partition's labels."""
    return _conditional_entropies(
        np.array(given, np.int64, order="C"), np.array(labels, np.int64, order="C")
    )


def variations(first: Array, second: Array) -> Array:
    """Return the variation of information between every row of `first` and of `second`.

    VI = (H(P | P') + H(P' | P)) / log n, between 0 and 1 (Bacik et al., Eq. 10). Rounding makes
    equal distances compare equal, whatever the order of summation.
    """
    both = conditional_entropies(first, second) + conditional_entropies(second, first).T
    return both.round(12)


def variation_of_information(first: Partition, second: Partition) -> float:
    return float(variations(first.labels[None], second.labels_of(first.names)[None])[0, 0])


def adjusted_rand_index(first: Partition, second: Partition) -> float:
    """Return the agreement on pairs of neurons: 1 if equal, about 0 by chance."""
    joint = first.labels * second.count + second.labels_of(first.names)
    both, a, b = (
        float((sizes * (sizes - 1)).sum())
        for sizes in (np.bincount(joint), first.sizes(), second.restrict(first.names).sizes())
    )
    expected = a * b / max(len(joint) * (len(joint) - 1), 1)
    return 1.0 if a == b == both else (both - expected) / ((a + b) / 2 - expected)
