"""Find colors that a choice of counts fails to keep apart."""

import numpy as np

from wormsym._support.arrays import Array


def _inputs(counts: Array, blocks: Array) -> Array:
    """Return each color's inputs from each block, and from the sources' colors, which never merge."""
    members = (blocks[:, None] == np.unique(blocks)).astype(np.float64)
    return np.hstack([counts[:, : len(counts)] @ members, counts[:, len(counts) :]])


def coarsest_merge(counts: Array) -> Array:
    """Return the fiber of each color in the base that `counts` describes.

    This is plain refinement on a K by K matrix. It shares no code with `symmetry.coloring`, which
    checks every answer afterwards.
    """
    blocks = np.zeros(len(counts), np.int64)
    count = 1
    while True:
        inputs = _inputs(counts, blocks)
        seen: dict[bytes, int] = {}
        blocks = np.array([seen.setdefault(row.tobytes(), len(seen)) for row in inputs])
        if len(seen) in (count, len(counts)):
            return blocks
        count = len(seen)


def is_minimal(counts: Array) -> bool:
    return bool(coarsest_merge(counts).max() + 1 == len(counts))


def independent_merges(counts: Array) -> list[Array]:
    """Return small balanced merges of colors; forbidding each cuts more than their union does."""
    blocks = coarsest_merge(counts)
    merges: dict[bytes, Array] = {}
    for block in np.flatnonzero(np.bincount(blocks) > 1):
        # Keep this block, and undo every other that it can do without.
        merge = blocks.copy()
        for other in np.flatnonzero(np.bincount(blocks) > 1):
            trial = np.where(merge == other, len(counts) + np.arange(len(counts)), merge)
            if other != block and _is_balanced(counts, trial):
                merge = trial
        merges[merge.tobytes()] = np.unique(merge, return_inverse=True)[1]
    return list(merges.values())


def _is_balanced(counts: Array, blocks: Array) -> bool:
    _, first, inverse = np.unique(blocks, return_index=True, return_inverse=True)
    inputs = _inputs(counts, blocks)
    return bool(np.array_equal(inputs, inputs[first[inverse]]))


def meets_eq_20b(counts: Array) -> bool:
    """Tell whether no two colors differ only by one having more inputs from itself, and fewer from the other."""
    for first, second in zip(*np.triu_indices(len(counts), 1), strict=True):
        signs = np.sign(counts[first] - counts[second])
        if not np.delete(signs, [first, second]).any() and signs[first] + signs[second] == 0:
            return False
    return True


def meets(counts: Array, constraint: str) -> bool:
    """Tell whether an optimum of the assignment is good enough for this level."""
    if constraint == "distinct-20b":
        return meets_eq_20b(counts)
    return constraint != "minimal" or is_minimal(counts)
