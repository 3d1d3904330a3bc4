"""The fibers that a model keeps in synchrony."""

import numpy as np

from wormsym._numerics.compiled import FEW_EDGES, interpreted
from wormsym._support.arrays import Array
from wormsym.core.partition import Partition
from wormsym.dynamics.neuron.model import Model
from wormsym.symmetry.coloring import fibers


def split_by_drive_and_sign(model: Model, driven: Array, groups: Partition | None) -> Partition:
    """Part the neurons of each group, or of the whole network, that differ in their drive or their sign."""
    labels = groups.labels_of(model.names) if groups else 0
    is_inhibitory = np.isin(model.names, model.inhibitory)
    return Partition(model.names, 4 * labels + 2 * is_inhibitory + driven)


def driven_fibers(model: Model, driven: Array, within: Partition | None = None) -> Partition:
    """Return the coarsest fibers of the weighted synapses and junctions that respect the drive and the signs."""
    layers = [model.connectome.chemical, model.connectome.gap]
    with interpreted(sum(len(layer) + layer.edge_count for layer in layers) <= FEW_EDGES):
        return fibers(layers, within=split_by_drive_and_sign(model, driven, within))
