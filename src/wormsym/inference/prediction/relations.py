"""Relations other than synapses, such as contact or like gene expression, as weights between neurons."""

from collections.abc import Sequence

import numpy as np

from wormsym._support.arrays import Array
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

    Each feature is standardised first, and a missing value counts as the feature's mean.
    """
    is_known = ~np.isnan(features)
    counts = is_known.sum(axis=0).clip(min=1)
    deviations = np.where(is_known, features - np.nansum(features, axis=0) / counts, 0)
    spreads = np.sqrt((deviations**2).sum(axis=0) / counts)
    scores = deviations / np.where(spreads > 1e-12, spreads, np.inf)
    scores /= np.linalg.norm(scores, axis=1, keepdims=True).clip(min=1e-12)
    cosines = (scores @ scores.T).clip(min=0)
    np.fill_diagonal(cosines, 0)
    return Network(tuple(names), cosines)
