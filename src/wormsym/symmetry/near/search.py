"""Find groups of low imbalance: grow their number slowly from one, then descend.

Color refinement starts with all neurons alike, and tells them apart by what they receive. So does
this search, by Ward's method on the profiles. It keeps the earlier, coarser profiles in mind. That
holds the left and right halves of a brain together, which would otherwise part over a chance
difference and then differ in every input.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import linkage
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import squareform

from wormsym._numerics.threads import pieces, spread
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.symmetry.near.profiles import (
    BLOCK_ROWS,
    Ties,
    group_means,
    imbalance,
    membership,
    nearest_other,
    squared_lengths,
)

GROWTH = 1.3
LAST_ROUNDS = 3
# Each round's profiles count this share of the next one's, for this many rounds.
MEMORY = 0.8
REMEMBERED_ROUNDS = 8
# Above the limit for dense matrices, a round's profiles are kept as this many random projections.
PROJECTIONS = 64
# Ward's method takes a sample of this many neurons a group, within these bounds.
SAMPLE_A_GROUP = 8
SAMPLE_BOUNDS = (1000, 8000)
NEURONS_A_CELL = 3
CELLS_A_GROUP = 2
MOST_DESCENTS = 20
LEAST_PROGRESS = 1e-3


def _ward_tree(points: Array) -> Array:
    lengths = squared_lengths(points)
    distances = points @ points.T
    distances *= -2
    distances += lengths
    distances += lengths[:, None]
    return linkage(np.sqrt(squareform(distances, checks=False).clip(min=0)), "ward")


def _cut(tree: Array, count: int) -> Array:
    """Return exactly this many groups, also where merges tie in height."""
    leaves = len(tree) + 1
    merges = leaves - count
    children = tree[:merges, :2].astype(int).ravel()
    parents = np.repeat(leaves + np.arange(merges), 2)
    graph = sparse.coo_array((np.ones(len(children)), (children, parents)), (leaves + merges,) * 2)
    components = connected_components(graph, directed=False)[1]
    return np.unique(components[:leaves], return_inverse=True)[1]


def _even_sample(labels: Array, size: int, rng: np.random.Generator) -> Array:
    """Take neurons from each group in turn, so that a small group is not missed."""
    shuffled = rng.permutation(len(labels))
    by_group = shuffled[np.argsort(labels[shuffled], kind="stable")]
    sizes = np.bincount(labels)
    turns = np.arange(len(labels)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return by_group[np.argsort(turns / np.sqrt(np.repeat(sizes, sizes)), kind="stable")[:size]]


class Growth:
    """The groups so far, and the remembered profiles that they came from.

    `cells` are the few most alike neurons within a group, such as a left and a right twin.
    """

    def __init__(self, ties: Ties, rng: np.random.Generator) -> None:
        self.ties = ties
        self.rng = rng
        self.labels = np.zeros(len(ties), int)
        self.cells = np.arange(len(ties))
        self.is_large = len(ties) > limits.DENSE_NEURONS
        self.remembered: deque[Array] = deque(maxlen=REMEMBERED_ROUNDS)

    def compact_profiles(self, labels: Array) -> Array:
        """Return the profiles as dense rows, whose squares add up to the number of neurons."""
        profiles = self.ties.profiles(labels)
        if self.is_large and profiles.shape[1] > PROJECTIONS:
            axes = self.rng.standard_normal((profiles.shape[1], PROJECTIONS), np.float32)
            rows = np.vstack(
                spread(lambda piece: profiles[piece] @ axes, pieces(len(labels), BLOCK_ROWS))
            )
        else:
            rows = profiles.toarray()
        return rows / np.float32(np.sqrt(squared_lengths(rows).mean()) or 1)

    def points(self) -> Array:
        """Remember the present groups' profiles, and return them beside the fading earlier ones."""
        for rows in self.remembered:
            rows *= np.float32(np.sqrt(MEMORY))
        self.remembered.append(self.compact_profiles(self.labels))
        points = np.hstack(self.remembered)
        points -= points.mean(axis=0)
        return points

    def regroup(self, count: int, is_last: bool) -> None:
        points = self.points()
        size = max(int(np.clip(SAMPLE_A_GROUP * count, *SAMPLE_BOUNDS)), 2 * count)
        if size >= len(points) or (is_last and not self.is_large):
            tree = _ward_tree(points)
            self.labels = _cut(tree, count)
            self.cells = _cut(
                tree, max(len(points) // NEURONS_A_CELL, min(CELLS_A_GROUP * count, len(points)))
            )
            return
        sample = _even_sample(self.labels, size, self.rng)
        sampled_labels = _cut(_ward_tree(points[sample]), count)
        means = group_means(points[sample], sampled_labels)
        anchors = np.unique(sampled_labels, return_index=True)[1]
        for _ in range(2):
            self.labels = nearest_other(points, means)[0]
            # One neuron of each group stays in it, so that no group is lost.
            self.labels[sample[anchors]] = np.arange(count)
            means = group_means(points, self.labels)

    def grow(self, count: int) -> None:
        for size in _sizes_below(count):
            self.regroup(size, is_last=False)
        for _ in range(LAST_ROUNDS):
            self.regroup(count, is_last=True)


def _sizes_below(count: int) -> Iterator[int]:
    size = 2.0
    while size < count:
        yield int(size)
        size *= GROWTH


def _moved(labels: Array, movers: Array, targets: Array) -> Array:
    """Move these neurons, but none out of a group that would be left empty."""
    moved = labels.copy()
    moved[movers] = targets[movers]
    while len(emptied := np.setdiff1d(labels, moved)):
        moved = np.where(np.isin(labels, emptied), labels, moved)
    return moved


def _best_moves(profiles: sparse.csr_array, labels: Array, cells: Array) -> tuple[Array, Array]:
    """Return each cell's nearest other group, and what moving there would save (Hartigan's rule)."""
    cell_sizes = np.bincount(cells)
    group_sizes = np.bincount(labels)
    own = labels[np.unique(cells, return_index=True)[1]]
    cell_means = sparse.diags_array(1 / cell_sizes.astype(np.float32)) @ (
        membership(cells).T @ profiles
    )
    targets, to_target, to_own = nearest_other(
        cell_means.tocsr(), group_means(profiles, labels), own
    )
    staying = group_sizes[own] - cell_sizes
    saved = np.where(staying > 0, to_own * group_sizes[own] / staying.clip(min=1), 0)
    added = to_target * group_sizes[targets] / (group_sizes[targets] + cell_sizes)
    return targets, cell_sizes * (saved - added)


def descend(ties: Ties, labels: Array, cells: Array) -> Array:
    """Move cells to other groups for as long as that lowers the imbalance.

    A move changes the partners' profiles too. Where all promising moves together do not help, the
    better half is tried, and so on.
    """
    profiles = ties.profiles(labels)
    current = imbalance(profiles, labels)
    for _ in range(MOST_DESCENTS):
        targets, savings = _best_moves(profiles, labels, cells)
        movers = np.argsort(-savings, kind="stable")[: (savings > 0).sum()]
        before = current
        while len(movers) and current == before:
            moved = _moved(labels, np.isin(cells, movers), targets[cells])
            moved_profiles = ties.profiles(moved)
            if (lower := imbalance(moved_profiles, moved)) < current:
                labels = moved
                profiles = moved_profiles
                current = lower
            movers = movers[: len(movers) // 2]
        if current >= before * (1 - LEAST_PROGRESS):
            break
    return labels
