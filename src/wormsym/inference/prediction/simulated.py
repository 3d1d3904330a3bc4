"""Simulated cohorts whose truth is known: activity that ignores the wiring, or follows it.

Each kind returns `shares[neuron, signal]`. An animal's traces are its own random signals, mixed
by these shares, with noise.
"""

from collections.abc import Callable

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import Imaging

SOURCES = 40
FACTORS = 3
Generator = np.random.Generator


def _somas(neurons: NeuronTable) -> Array:
    """Return the somas' places, with every axis at the same spread."""
    somas = neurons.position[:, None] if neurons.soma_um is None else neurons.soma_um
    somas = np.nan_to_num(somas - np.nanmean(somas, axis=0))
    return somas / somas.std(axis=0).clip(min=1e-12)


def _sources_along(places: Array, width: float, rng: Generator) -> Array:
    centers = rng.choice(places, SOURCES) + width * rng.standard_normal(SOURCES)
    return np.exp(-(((places[:, None] - centers) / width) ** 2) / 2)


def _unit_rows(shares: Array) -> Array:
    return shares / np.linalg.norm(shares, axis=1, keepdims=True).clip(min=1e-12)


def smooth(neurons: NeuronTable, rng: Generator) -> Array:
    """Activity that changes smoothly along a random direction."""
    somas = _somas(neurons)
    places = somas @ rng.standard_normal(somas.shape[1])
    return _sources_along(places, places.std() * rng.choice([0.1, 0.3, 1]), rng)


def by_class(neurons: NeuronTable, rng: Generator) -> Array:
    classes = neurons.by_class()
    return rng.standard_normal((classes.count, SOURCES))[classes.labels]


def along_body(neurons: NeuronTable, rng: Generator) -> Array:
    """Activity from class, and from sources that are a hundredth of the body long."""
    near = _sources_along(np.nan_to_num(neurons.position), 0.01, rng)
    return np.hstack([_unit_rows(near), _unit_rows(by_class(neurons, rng))])


def clumps(neurons: NeuronTable, rng: Generator) -> Array:
    """Each neuron takes the signal of the nearest of a few somas."""
    centers = rng.choice(len(neurons.names), rng.integers(3, 9), replace=False)
    nearest = np.nan_to_num(neurons.distances()[:, centers], nan=np.inf).argmin(axis=1)
    return np.eye(len(centers))[nearest]


def by_type(neurons: NeuronTable, rng: Generator) -> Array:
    types = np.unique(neurons.types, return_inverse=True)[1]
    return rng.standard_normal((types.max() + 1, FACTORS))[types]


def shared_factors(neurons: NeuronTable, rng: Generator) -> Array:
    return by_class(neurons, rng)[:, :FACTORS]


def unequal_noise(neurons: NeuronTable, rng: Generator) -> Array:
    """One signal that all share, under noise that differs several times over between neurons."""
    count = len(neurons.names)
    return np.hstack([np.ones((count, 1)), np.diag(rng.lognormal(0, 0.8, count))])


WITHOUT_WIRING: dict[str, Callable[[NeuronTable, Generator], Array]] = {
    "smooth along a direction": smooth,
    "along the body": along_body,
    "in clumps": clumps,
    "by type": by_type,
    "by class": by_class,
    "classes that share factors": shared_factors,
    "unequal noise": unequal_noise,
}


def through_gap_junctions(wiring: Connectome, places: Array) -> Array:
    """Each neuron's own signal spreads through the junctions, as current through resistors."""
    junctions = np.log1p(wiring.gap.dense())
    conductance = np.diag(1 + junctions.sum(axis=1)) - junctions
    return np.linalg.inv(conductance)[places]


def _own_and_inputs(wiring: Connectome, places: Array, sends: Array) -> Array:
    received = np.log1p(wiring.chemical.dense()[:, places].T) * sends
    return np.eye(len(sends))[places] + _unit_rows(received)


def from_recorded_inputs(wiring: Connectome, places: Array) -> Array:
    return _own_and_inputs(wiring, places, np.isin(np.arange(len(wiring.names)), places))


def from_unrecorded_inputs(wiring: Connectome, places: Array) -> Array:
    return _own_and_inputs(wiring, places, ~np.isin(np.arange(len(wiring.names)), places))


WITH_WIRING: dict[str, Callable[[Connectome, Array], Array]] = {
    "gap junctions": through_gap_junctions,
    "recorded inputs": from_recorded_inputs,
    "unrecorded inputs": from_unrecorded_inputs,
}


def simulated_synchrony(shares: Array, imaging: Imaging, rng: Generator) -> Array:
    """Return `pearson[animal, i, j]`. The noise is a multiple of each neuron's signal."""
    mixing = _unit_rows(shares).T
    animals = []
    for _ in range(imaging.animals):
        traces = rng.standard_normal((imaging.frames, len(mixing))) @ mixing
        traces += imaging.noise * rng.standard_normal(traces.shape)
        is_missing = rng.random(len(shares)) < imaging.missing
        animals.append(np.where(is_missing[:, None] | is_missing, np.nan, np.corrcoef(traces.T)))
    return np.array(animals)
