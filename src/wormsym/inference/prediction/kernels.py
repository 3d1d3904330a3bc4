"""The quick models. Each returns `weights[i, k]`: how far neuron i should be like neuron k.

A model gets the whole wiring and the places in it of the neurons to relate, so that neurons that
nobody recorded can count too. To add a model, write such a function and list it in `KERNELS`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wormsym._support.arrays import Array, positions
from wormsym.core.network import Connectome

ANATOMY = "anatomy"
VERDICT_MODEL = "wiring"
# The verdict's model fits one weight to each of these, which a sentence calls by these words.
VERDICT_PARTS = {
    "gap": "gap junctions",
    "inputs": "synapses from recorded neurons",
    "shared-inputs": "shared inputs",
}


def cosines(columns: sparse.csr_array) -> Array:
    """Compare each column with each. An empty one is like no other."""
    products = (columns.T @ columns).toarray()
    lengths = np.sqrt(products.diagonal())
    lengths[lengths == 0] = 1
    return products / lengths / lengths[:, None]


def _among(adjacency: sparse.csr_array, places: Array) -> Array:
    return np.log1p(adjacency[places][:, places].toarray())


def gap(wiring: Connectome, places: Array) -> Array:
    return _among(wiring.gap.adjacency, places)


def inputs(wiring: Connectome, places: Array) -> Array:
    return _among(wiring.chemical.adjacency, places).T


def outputs(wiring: Connectome, places: Array) -> Array:
    return _among(wiring.chemical.adjacency, places)


def shared_inputs(wiring: Connectome, places: Array) -> Array:
    """Return the cosine of log(1 + synapses) from all neurons, to the fourth power.

    Nearly all neurons have some input in common. The power leaves those that have most of it.
    """
    return cosines(wiring.chemical.adjacency[:, places].log1p()) ** 4


def _binary_inputs(wiring: Connectome) -> sparse.csr_array:
    return (wiring.combined().adjacency > 0).astype(float)


def uzel_one_step(wiring: Connectome, places: Array) -> Array:
    """Return the cosine of binary inputs, gap junctions included (Uzel et al. 2022)."""
    return cosines(_binary_inputs(wiring)[:, places])


def uzel_two_steps(wiring: Connectome, places: Array) -> Array:
    """Return the same for the numbers of paths of two steps."""
    edges = _binary_inputs(wiring)
    return cosines(edges @ edges[:, places])


def input_trees(wiring: Connectome, places: Array) -> Array:
    """Compare the first three layers of two input trees, which are equal within a fiber."""
    layer = wiring.chemical.adjacency[:, places]
    likeness = cosines(layer)
    for _ in range(2):
        layer = wiring.chemical.adjacency @ layer
        likeness *= cosines(layer)
    return likeness


KERNELS: dict[str, Callable[[Connectome, Array], Array]] = {
    "gap": gap,
    "inputs": inputs,
    "outputs": outputs,
    "shared-inputs": shared_inputs,
    "uzel-1": uzel_one_step,
    "uzel-2": uzel_two_steps,
    "input-trees": input_trees,
}


@dataclass(frozen=True, eq=False)
class WiringKernels:
    """`weights[model, i, k]` for the models that need the whole wiring, and no recording."""

    models: tuple[str, ...]
    names: tuple[str, ...]
    weights: Array

    def among(self, names: tuple[str, ...]) -> dict[str, Array]:
        places = positions(self.names, names, "the wiring")
        pairs = zip(self.models, self.weights, strict=True)
        return {model: weights[np.ix_(places, places)] for model, weights in pairs}
