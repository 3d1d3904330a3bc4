"""The circuit under repair, and the neuron table."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wormsym._support.arrays import Array, check_unique
from wormsym._support.errors import InputError, listing, suggestion
from wormsym._support.names import Labels, Roster
from wormsym.core.network import Network
from wormsym.core.partition import Partition

WITH_SOURCES = "with-sources"


def is_recorded(neurons: Any) -> bool:
    """Tell a circuit of the `recorded` neurons, or of those `recorded_in` some number of animals."""
    return neurons == "recorded" or isinstance(neurons, Mapping)


@dataclass(frozen=True, eq=False)
class FixedClass:
    """Neurons that are taken to be one fiber, whatever the recordings say."""

    name: str
    members: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Circuit:
    """A chemical circuit, as wired and with each fixed class merged into one node.

    `with_sources` also has the synapses onto it from outside, whose neurons `sources` colors.
    `_listed` are the neurons that were asked for, which may be in a fixed class too.
    """

    uncollapsed: Network
    collapsed: Network
    fixed: tuple[FixedClass, ...]
    with_sources: Network | None = None
    sources: Partition | None = None
    _listed: tuple[str, ...] | None = None

    @classmethod
    def described(
        cls, wiring: Network, description: Mapping[str, Any], needs_synapse: bool = True
    ) -> "Circuit":
        """Cut by `neurons`, a list or `all`, and `fixed`, a list of classes with `name` and `neurons`."""
        neurons = description["neurons"]
        if is_recorded(neurons):
            raise InputError("this circuit is chosen by recording, so each cohort has its own")
        fixed = {group["name"]: group["neurons"] for group in description.get("fixed", [])}
        return cls.cut(wiring, wiring.names if neurons == "all" else neurons, fixed, needs_synapse)

    @classmethod
    def cut(
        cls,
        wiring: Network,
        neurons: Sequence[str],
        fixed: Mapping[str, Sequence[str]],
        needs_synapse: bool = True,
    ) -> "Circuit":
        members = [member for group in fixed.values() for member in group]
        check_unique(members, "circuit.fixed")
        if lacking := [name for name in (*neurons, *members) if name not in wiring.names]:
            raise InputError(
                f"not in the wiring, but in circuit.neurons or circuit.fixed: "
                f"{listing(lacking, None)}{suggestion(lacking[0], wiring.names)}"
            )
        network = wiring.subnetwork(sorted({*neurons, *members}))
        if needs_synapse and not network.edge_count:
            raise InputError("the neurons of the circuit have no chemical synapse among them")
        classes = tuple(FixedClass(name, tuple(group)) for name, group in fixed.items())
        return cls(network, network.merge(fixed), classes, _listed=tuple(sorted(neurons)))

    def supplied_by(self, wiring: Network, neurons: "NeuronTable") -> "Circuit":
        """Add every other neuron that has a synapse onto the circuit, colored by its class."""
        inside = set(self.uncollapsed.names)
        edges = [edge for edge in wiring.edges() if edge[1] in inside]
        outside = sorted({edge[0] for edge in edges} - inside)
        network = Network.from_edges(edges, sorted({*inside, *outside}))
        return replace(self, with_sources=network, sources=neurons.of(outside).by_class())

    def outside(self, connectome: str) -> Partition:
        """Return the neurons that only supply inputs in a connectome, with their colors."""
        return (
            self.sources
            if connectome == WITH_SOURCES and self.sources
            else Partition.from_groups([])
        )

    def merged_edges(self, connectome: str) -> frozenset[tuple[str, str, int]]:
        """Return the edges that stand for several uncollapsed ones, with their number."""
        if connectome != "collapsed":
            return frozenset()
        counts = self.uncollapsed.binary().merge(
            {group.name: group.members for group in self.fixed}
        )
        return frozenset((a, b, int(count)) for a, b, count in counts.edges() if count > 1)

    def edges_for_percent(self, connectome: str) -> int:
        """Return the number of uncollapsed edges, of which edits are given as a share."""
        return self.network("uncollapsed" if connectome == "collapsed" else connectome).edge_count

    @property
    def free(self) -> tuple[str, ...]:
        """The neurons whose clusters come from the recordings."""
        fixed = {member for group in self.fixed for member in group.members}
        return tuple(name for name in self.uncollapsed.names if name not in fixed)

    @property
    def _predicted(self) -> tuple[str, ...]:
        """The neurons of the prediction. The fixed classes are the repair's, and neither add nor remove one."""
        return self._listed or self.free

    def network(self, connectome: str) -> Network:
        if connectome == WITH_SOURCES and self.with_sources:
            return self.with_sources
        return {"collapsed": self.collapsed, "uncollapsed": self.uncollapsed}[connectome]

    def nodes(self, name: str, connectome: str) -> tuple[str, ...]:
        """Return the nodes that stand for a neuron or a fixed class in a connectome."""
        for group in self.fixed:
            if connectome == "collapsed" and name in group.members:
                return (group.name,)
            if connectome != "collapsed" and name == group.name:
                return group.members
        return (name,)

    def coloring(self, clusters: Partition, connectome: str) -> Partition:
        """Extend clusters by a color for each fixed class, neuron never recorded and class of sources."""
        fixed = [self.nodes(group.name, connectome) for group in self.fixed]
        unseen = [(name,) for name in self.free if name not in clusters.names]
        return Partition.from_groups(
            [*clusters.groups(), *fixed, *unseen, *self.outside(connectome).groups()]
        )


@dataclass(frozen=True, eq=False)
class NeuronTable:
    """Class, type, soma position (0 at the head, 1 at the tail) and sign of neurons.

    `soma_um[neuron, axis]` is the soma's place in three dimensions, where that is known.
    """

    names: tuple[str, ...]
    classes: tuple[str, ...]
    types: tuple[str, ...]
    position: Array
    inhibitory: Array
    soma_um: Array | None = field(default=None, metadata={"units": "µm"})

    def of(self, names: Iterable[str]) -> "NeuronTable":
        """Return these rows. A neuron without one takes its class's, or is its own class, untyped and excitatory."""
        index = {name: i for i, name in enumerate(self.names)}
        rows = {name: index.get(name) for name in names}
        if None in rows.values():
            by_neuron = Roster(rows).by_neuron(index)
            rows = {name: by_neuron.get(name) for name in rows}
        somas = self.soma_um
        if somas is not None:
            somas = np.vstack([somas, [np.nan] * 3])[
                [-1 if i is None else i for i in rows.values()]
            ]
        return NeuronTable(
            tuple(rows),
            tuple(name if i is None else self.classes[i] for name, i in rows.items()),
            tuple("unknown" if i is None else self.types[i] for i in rows.values()),
            np.array([np.nan if i is None else self.position[i] for i in rows.values()]),
            np.array([i is not None and bool(self.inhibitory[i]) for i in rows.values()]),
            somas,
        )

    def by_class(self) -> Partition:
        return Partition(self.names, np.array(self.classes, object))

    def distances(self) -> Array:
        """Return the distances between somas, in space or else along the body; NaN if unknown."""
        places = self.position[:, None]
        if self.soma_um is not None and not np.isnan(self.soma_um).all():
            places = self.soma_um[:, ~np.isnan(self.soma_um).all(axis=0)]
        return np.sqrt(sum((axis[:, None] - axis) ** 2 for axis in places.T))

    def members(self, labels: Labels) -> tuple[str, ...]:
        """Return the neurons that have one of these names or belong to one of these classes."""
        wanted = set(Roster(self.names, self.classes, whole_classes=True).members(labels))
        return tuple(name for name in self.names if name in wanted)


def _roster(names: Sequence[str], neurons: NeuronTable | None) -> Roster:
    """Return what a name can mean among these neurons, with the classes of a table if there is one."""
    return Roster(names, neurons.of(names).classes if neurons else None)
