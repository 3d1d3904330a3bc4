"""The circuit under repair, and the neuron table."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wormsym.arrays import Array, check_unique, positions
from wormsym.errors import InputError
from wormsym.network import Network
from wormsym.partition import Partition


@dataclass(frozen=True, eq=False)
class FixedClass:
    """Neurons that are taken to be one fiber, whatever the recordings say."""

    name: str
    members: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Circuit:
    """A chemical circuit, as wired and with each fixed class merged into one node."""

    uncollapsed: Network
    collapsed: Network
    fixed: tuple[FixedClass, ...]

    @classmethod
    def cut(
        cls, wiring: Network, neurons: Sequence[str], fixed: Mapping[str, Sequence[str]]
    ) -> "Circuit":
        members = [member for group in fixed.values() for member in group]
        check_unique(members, "circuit.fixed")
        positions(wiring.names, neurons, "the wiring, but in circuit.neurons")
        positions(wiring.names, members, "the wiring, but in circuit.fixed")
        network = wiring.subnetwork(sorted({*neurons, *members}))
        if not network.edge_count:
            raise InputError("the neurons of the circuit have no chemical synapse among them")
        classes = tuple(FixedClass(name, tuple(group)) for name, group in fixed.items())
        return cls(network, network.merge(fixed), classes)

    @property
    def free(self) -> tuple[str, ...]:
        """The neurons whose clusters come from the recordings."""
        fixed = {member for group in self.fixed for member in group.members}
        return tuple(name for name in self.uncollapsed.names if name not in fixed)

    def network(self, connectome: str) -> Network:
        return {"collapsed": self.collapsed, "uncollapsed": self.uncollapsed}[connectome]

    def nodes(self, name: str, connectome: str) -> tuple[str, ...]:
        """Return the nodes that stand for a neuron or a fixed class in a connectome."""
        for group in self.fixed:
            if connectome == "collapsed" and name in group.members:
                return (group.name,)
            if connectome == "uncollapsed" and name == group.name:
                return group.members
        return (name,)

    def coloring(self, clusters: Partition, connectome: str) -> Partition:
        """Extend clusters by a color for each fixed class and each neuron never recorded."""
        fixed = [self.nodes(group.name, connectome) for group in self.fixed]
        unseen = [(name,) for name in self.free if name not in clusters.names]
        return Partition.from_groups([*clusters.groups(), *fixed, *unseen])


@dataclass(frozen=True, eq=False)
class NeuronTable:
    """Class, type, soma position (0 at the head, 1 at the tail) and sign of neurons."""

    names: tuple[str, ...]
    classes: tuple[str, ...]
    types: tuple[str, ...]
    position: Array
    inhibitory: Array

    def of(self, names: Iterable[str]) -> "NeuronTable":
        """Return these rows; an unlisted neuron is its own class, untyped and excitatory."""
        index = {name: i for i, name in enumerate(self.names)}
        rows = {name: index.get(name) for name in names}
        return NeuronTable(
            tuple(rows),
            tuple(name if i is None else self.classes[i] for name, i in rows.items()),
            tuple("unknown" if i is None else self.types[i] for i in rows.values()),
            np.array([np.nan if i is None else self.position[i] for i in rows.values()]),
            np.array([i is not None and bool(self.inhibitory[i]) for i in rows.values()]),
        )

    def members(self, labels: Iterable[str]) -> tuple[str, ...]:
        """Return the neurons that have one of these names or belong to one of these classes."""
        wanted = list(labels)
        positions(sorted({*self.names, *self.classes}), wanted, "the network")
        pairs = zip(self.names, self.classes, strict=True)
        return tuple(name for name, group in pairs if name in wanted or group in wanted)
