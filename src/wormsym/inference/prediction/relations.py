"""Relations other than synapses, such as contact or like gene expression, as weights between neurons."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from wormsym._support.arrays import Array, known_mean
from wormsym._support.errors import InputError, listing
from wormsym.core.network import Network


def relation_kernel(label: str, relation: Network, names: Sequence[str]) -> Array:
    """Weigh the neurons that a neuron receives from by log(1 + w / median w), which has no unit."""
    is_listed = np.isin(names, relation.names)
    if is_listed.sum() < 2:
        raise InputError(
            f"the relation {label} has fewer than two of the recorded neurons; it has {listing(relation.names)}"
        )
    received = relation.subnetwork([name for name in names if name in relation.names]).dense().T
    kernel = np.zeros((len(names), len(names)))
    if relation.edge_count:
        kernel[np.ix_(is_listed, is_listed)] = np.log1p(
            received / np.median(relation.adjacency.data)
        )
    return kernel


def likeness(names: Sequence[str], features: Array) -> Network:
    """Relate the rows of `features[neuron, feature]` by their positive cosines.

    Each feature is standardised first. Two neurons are compared on the features that both have,
    and one that lacks half of them or more is left out.
    """
    deviations = features - known_mean(features)
    spreads = np.sqrt(known_mean(deviations**2))
    varies = spreads > 1e-12
    if not varies.any():
        return Network.from_edges([], names)
    scores = deviations[:, varies] / spreads[varies]
    is_kept = np.isnan(scores).mean(axis=1) < 0.5
    is_known = ~np.isnan(scores[is_kept])
    scores = np.nan_to_num(scores[is_kept])
    lengths = np.sqrt(scores**2 @ is_known.T)
    cosines = (scores @ scores.T / (lengths * lengths.T).clip(min=1e-12)).clip(min=0)
    np.fill_diagonal(cosines, 0)
    return Network(tuple(compress(names, is_kept)), cosines)
