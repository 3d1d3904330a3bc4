"""The neurons on which a relation or anatomy can be scored. Unknown is not zero."""

from collections.abc import Sequence

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Network
from wormsym.inference.anatomy import Anatomy
from wormsym.inference.prediction.contest import FEWEST_UNITS
from wormsym.inference.prediction.relations import relation_kernel
from wormsym.inference.prediction.task import held_out_units

LEAST_COVERAGE = 0.2


def covered_by(relation: Network, names: Sequence[str]) -> Array:
    """A relation knows the neurons that it names, with or without an edge."""
    return np.isin(names, relation.names)


def coverage(is_covered: Array) -> str:
    return f"it covers {is_covered.sum()} of the {len(is_covered)} neurons"


def why_unusable(label: str, relation: Network, neurons: NeuronTable) -> str:
    """Say why a relation could be neither a model nor a control of these neurons, if that is so."""
    is_covered = covered_by(relation, neurons.names)
    all_units = held_out_units(neurons)
    units = all_units[is_covered]
    unit_count = len(np.unique(units))
    if unit_count < min(FEWEST_UNITS, all_units.max() + 1) or is_covered.mean() < LEAST_COVERAGE:
        return f"{coverage(is_covered)}, and needs {FEWEST_UNITS} classes and {LEAST_COVERAGE:z.0%} of the neurons"
    kernel = relation_kernel(label, relation, np.array(neurons.names)[is_covered].tolist())
    between_units = kernel[units[:, None] != units]
    if len(between_units) and np.ptp(between_units) < 1e-12:
        return "it does not vary between the recorded classes"
    return ""


def without_position(neurons: NeuronTable) -> Array:
    """Mark the neurons that anatomy cannot place, unless it places too few for any verdict."""
    anatomy = Anatomy.of(neurons)
    return np.isnan(anatomy.distance.diagonal()) & anatomy.has_positions
