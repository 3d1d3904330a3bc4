"""What is experimented on, where it is stimulated and read, and what can be taken from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym._support.names import Labels, Roster
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome, Network
from wormsym.core.parameters import Parameters


class NoAnswerError(InputError):
    """The question is well put, but this model has no answer to it on this wiring."""


@dataclass(frozen=True, eq=False)
class Subject:
    """A wiring, the rows of its neurons, and the constants of the two models.

    A choice of neurons is an array with a truth value for each.
    """

    wiring: Connectome
    neurons: NeuronTable
    tau: float
    parameters: Parameters

    @property
    def names(self) -> tuple[str, ...]:
        return self.wiring.names

    @cached_property
    def edges(self) -> sparse.csr_array:
        """Synapses and gap junctions, added up."""
        return self.wiring.chemical.adjacency + self.wiring.gap.adjacency

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.names, self.neurons.classes)

    def choose(self, labels: Labels, role: str) -> Array:
        members = self.roster.members(labels, f"the network, but {role}")
        chosen = np.zeros(len(self.names), bool)
        chosen[self.wiring.chemical.index(members)] = True
        return chosen

    def named(self, chosen: Array) -> tuple[str, ...]:
        return tuple(self.names[k] for k in np.flatnonzero(chosen))

    def with_wiring(self, wiring: Connectome) -> "Subject":
        """Return the same neurons with other connections."""
        return replace(self, wiring=wiring)

    def keep_apart(self, first: Array, second: Array, roles: str) -> None:
        if both := self.named(first & second):
            raise InputError(f"both {roles}: {listing(both)}")


@dataclass(frozen=True, eq=False)
class Probe:
    """The neurons that are stimulated, and those that are read."""

    stimulated: Array
    read: Array

    @classmethod
    def on(cls, subject: Subject, stimulate: Labels, read: Labels) -> "Probe":
        probe = cls(subject.choose(stimulate, "stimulated"), subject.choose(read, "read"))
        if not probe.stimulated.any():
            raise InputError("name at least one neuron to stimulate")
        subject.keep_apart(probe.stimulated, probe.read, "stimulated and read")
        return probe


@dataclass(frozen=True, eq=False)
class Groups:
    """The classes or single neurons that are removed as one. Neuron i is in `titles[labels[i]]`.

    The first `candidates` groups, in the order of their titles, are neither stimulated nor read.
    A class that is so only in part is split, and each part goes by the names of its neurons.
    So does a class that has the name of a neuron.
    """

    titles: tuple[str, ...]
    labels: Array
    candidates: int

    @classmethod
    def of(cls, subject: Subject, each: str, probe: Probe | None = None) -> "Groups":
        classes = subject.neurons.classes if each == "class" else subject.names
        roles = np.zeros(len(classes), int) if probe is None else probe.stimulated + 2 * probe.read
        parts: dict[tuple[int, str], list[int]] = {}
        for neuron, key in enumerate(zip(roles.tolist(), classes, strict=True)):
            parts.setdefault(key, []).append(neuron)
        titled = []
        for (role, group), members in parts.items():
            names = tuple(subject.names[k] for k in members)
            title = group if subject.roster.find(group) == names else " ".join(names)
            titled.append((role, title, members))
        titled.sort()
        labels = np.empty(len(classes), np.int64)
        for label, (_, _, members) in enumerate(titled):
            labels[members] = label
        candidates = sum(role == 0 for role, _, _ in titled)
        return cls(tuple(title for _, title, _ in titled), labels, candidates)

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.labels, minlength=len(self.titles))

    def totals(self, values: Array) -> Array:
        """Add up a value of each neuron within each group."""
        return np.bincount(self.labels, values, len(self.titles))

    def members(self, sets: Array) -> Array:
        """Return [neuron, set]: whether the neuron is in one of the set's groups."""
        return (self.labels[:, None, None] == sets).any(axis=2)

    def titles_of(self, sets: Array) -> list[str]:
        return list(map(" ".join, np.array(self.titles, object)[sets].tolist()))


def _without(network: Network, sources: Array, targets: Array) -> Network:
    """Drop the edges from any of these sources to any of these targets."""
    edges = network.adjacency.tocoo(copy=True)
    edges.data[sources[edges.row] & targets[edges.col]] = 0
    return Network(network.names, edges)


def _without_either_way(network: Network, first: Array, second: Array) -> Network:
    return _without(_without(network, first, second), second, first)


def lesioned(
    subject: Subject, removed: Array, cuts: Sequence[Sequence[str]] = (), gap_junctions: bool = True
) -> Connectome:
    """Return the wiring with the removed neurons left unconnected.

    A cut takes the synapses from its first name to its second, and the gap junctions between them.
    In an undirected network, it takes the edge both ways.
    """
    everything = np.ones_like(removed)
    chemical = _without_either_way(subject.wiring.chemical, removed, everything)
    gap = _without_either_way(subject.wiring.gap, removed, everything)
    sever = _without_either_way if subject.wiring.chemical.is_symmetric() else _without
    for source, target in cuts:
        sources = subject.choose(source, "in a cut")
        targets = subject.choose(target, "in a cut")
        if not subject.edges[sources][:, targets].nnz:
            raise InputError(f"there is no connection from {source} to {target} to cut")
        chemical = sever(chemical, sources, targets)
        gap = _without_either_way(gap, sources, targets)
    if gap_junctions:
        return replace(subject.wiring, chemical=chemical, gap=gap)
    if not subject.wiring.gap.edge_count:
        raise InputError("the network has no gap junctions to remove")
    return replace(subject.wiring, chemical=chemical, gap=Network.from_edges([], gap.names))
