"""From the labels of some neurons, label the rest by the labelled neurons that are most like them."""

import numpy as np
from scipy.special import softmax

from wormsym._numerics.threads import pieces, spread
from wormsym._support.arrays import Array
from wormsym.symmetry.near.profiles import membership, squared_lengths
from wormsym.symmetry.near.search import Growth

ROUNDS = 4
UNKNOWN = -1
# Votes fade over these shares of the usual squared distance to the nearest labelled neuron.
REACHES = np.geomspace(0.03, 1, 12)
USUAL_REACH = 0.15
# The reach is chosen on at most this many labelled neurons, and needs at least that many.
MOST_TESTED = 1000
FEWEST_TESTED = 10
BLOCK_VALUES = 4_000_000


def _squared_distances(points: Array, others: Array) -> Array:
    return squared_lengths(points)[:, None] + squared_lengths(others) - 2 * points @ others.T


def _reach(points: Array, labels: Array) -> float:
    """Return the reach under which each labelled neuron is best told from the other labelled ones."""
    tested = np.arange(min(len(points), MOST_TESTED))
    distances = _squared_distances(points[tested], points)
    distances[tested, tested] = np.inf
    usual = float(np.median(distances.min(axis=1))) if len(points) > 1 else 1.0
    usual = max(usual, 1e-3)
    has_fellow = np.bincount(labels)[labels[tested]] > 1
    if has_fellow.sum() < FEWEST_TESTED:
        return USUAL_REACH * usual
    is_right = labels[tested, None] == labels
    scores = []
    for reach in REACHES:
        right_share = (softmax(-distances / (reach * usual), axis=1) * is_right).sum(axis=1)
        scores.append(np.log(right_share[has_fellow] + 0.01).sum())
    return float(REACHES[np.argmax(scores)] * usual)


def _vote(points: Array, known: Array) -> tuple[Array, Array]:
    is_known = known != UNKNOWN
    voters = points[is_known]
    ballots = membership(known[is_known])
    reach = _reach(voters, known[is_known])

    def block(piece: slice) -> tuple[Array, Array]:
        shares = softmax(-_squared_distances(points[piece], voters) / reach, axis=1) @ ballots
        return shares.argmax(axis=1), shares.max(axis=1).clip(max=1)

    blocks = spread(block, pieces(len(points), 1 + BLOCK_VALUES // len(voters)))
    labels, confidence = map(np.concatenate, zip(*blocks, strict=True))
    return np.where(is_known, known, labels), np.where(is_known, 1.0, confidence)


def spread_labels(growth: Growth, known: Array) -> tuple[Array, Array]:
    """Return a label for each neuron, and its share of the vote. `known` is -1 where there is none.

    The first vote is on the profiles of the unlabelled search, and the next ones also on the
    profiles over the labels that the last vote gave.
    """
    for _ in range(ROUNDS):
        growth.labels, confidence = _vote(growth.points(), known)
    return growth.labels, confidence
