"""From a synchrony matrix to a functional network."""

from dataclasses import dataclass, field

import numpy as np

from wormsym._numerics.trees import maximum_spanning_tree
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym.synchrony.matrices import UNITS, MeanSynchrony, SynchronyMatrix


@dataclass(frozen=True, eq=False)
class FunctionalNetworks:
    """`weights[metric, i, j]` is the synchrony of a kept pair, and NaN for any other."""

    metrics: tuple[str, ...]
    names: tuple[str, ...]
    thresholds: Array = field(metadata=UNITS)
    weights: Array = field(metadata=UNITS)

    def edge_counts(self) -> Array:
        return (~np.isnan(self.weights)).sum(axis=(1, 2)) // 2


def percolation_threshold(synchrony: SynchronyMatrix) -> float:
    """Return the largest cut-off at which the functional network is still connected.

    This is the weakest edge of a maximum spanning tree (Gallos et al. 2012).
    """
    order, parent = maximum_spanning_tree(synchrony.values)
    if len(order) < len(synchrony.names):
        apart = [name for k, name in enumerate(synchrony.names) if k not in order]
        raise InputError(
            f"no chain of animals links {listing(apart)} to {synchrony.names[0]}, so their "
            f"synchrony ({synchrony.metric}) is unknown; put them in separate cohorts"
        )
    return float(synchrony.values[order[1:], parent[order[1:]]].min())


def percolate(mean: MeanSynchrony) -> FunctionalNetworks:
    if len(mean.names) < 3:
        raise InputError("clustering needs at least three neurons that were recorded together")
    thresholds = np.array([percolation_threshold(mean.matrix(metric)) for metric in mean.metrics])
    keep = (mean.values >= thresholds[:, None, None]) & ~np.eye(len(mean.names), dtype=bool)
    return FunctionalNetworks(
        mean.metrics, mean.names, thresholds, np.where(keep, mean.values, np.nan)
    )
