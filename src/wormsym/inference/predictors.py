"""What wiring and anatomy say about each pair of neurons."""

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.network import Connectome
from wormsym.inference.anatomy import Anatomy

MAIN = "input-similarity"
ANATOMICAL = ("same-class", "distance")
CONTROLS = ("gap", "synapse", *ANATOMICAL)
DEPTHS = (2, 3)
PAIRS_A_PIECE = 20


def _cosines(columns: Array) -> Array:
    """A neuron without any such partner is like no other."""
    lengths = np.linalg.norm(columns, axis=0)
    unit = columns / np.where(lengths > 0, lengths, 1)
    return unit.T @ unit


def pair_predictors(wiring: Connectome, anatomy: Anatomy) -> dict[str, Array]:
    """Return a symmetric matrix for each predictor, over the neurons of `anatomy`.

    Input similarity is the cosine of the synapse counts from all neurons of the wiring. At depth d
    it compares layer d of the two input trees, a column of A^d; neurons of one fiber have equal
    trees up to their colors, so this is a fiber's graded form.
    """
    places = wiring.chemical.index(anatomy.names)
    chemical = wiring.chemical.adjacency
    layer = chemical[:, places].toarray()
    synapse = layer[places] > 0
    predictors = {MAIN: _cosines(layer)}
    for depth in DEPTHS:
        layer = chemical @ layer
        predictors[f"{MAIN}-{depth}"] = _cosines(layer)
    predictors["output-similarity"] = _cosines(chemical[places].toarray().T)
    predictors["gap"] = (wiring.gap.adjacency[places][:, places].toarray() > 0).astype(float)
    predictors["synapse"] = (synapse | synapse.T).astype(float)
    if anatomy.has_classes:
        predictors["same-class"] = anatomy.classes.together().astype(float)
    if anatomy.has_positions:
        predictors["distance"] = anatomy.distance
    return predictors


def distance_curve(distances: Array, pieces: int) -> Array:
    """Return the basis of a linear spline with knots at quantiles, and a mark for unknown ones."""
    unknown = np.isnan(distances)
    pieces = max(1, min(pieces, int((~unknown).sum()) // PAIRS_A_PIECE))
    knots = np.unique(np.nanquantile(distances, np.linspace(0, 1, pieces + 1)))
    hats = [np.interp(np.nan_to_num(distances), knots, peak) for peak in np.eye(len(knots))]
    return np.column_stack([*(hat * ~unknown for hat in hats), unknown])
