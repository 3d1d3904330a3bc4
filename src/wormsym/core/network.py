"""Wiring: networks that carry their neurons' names."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from wormsym._support import limits
from wormsym._support.arrays import Array, check_unique, positions
from wormsym._support.errors import InputError
from wormsym._support.names import Labels, Roster

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from networkx import DiGraph
    from pandas import DataFrame

Edge = tuple[str, str]
_COUNTS = (1.0, 1.0)
# The columns that give the weight of one synapse and of one junction, where that is not 1.
_UNITS = ("weight_per_synapse", "weight_per_junction")


@dataclass(frozen=True, eq=False)
class Network:
    """A weighted digraph; `adjacency[i, j]` is the edge from `names[i]` to `names[j]`.

    Any dense or sparse matrix is accepted. An undirected network is a symmetric one.

    Examples:
        >>> ws.Network.from_edges([("a", "b", 2)])
        Network of 2 neurons and 1 edges
    """

    names: tuple[str, ...]
    """The neurons."""
    adjacency: sparse.csr_array
    """The weights. With gap junctions, it is their sum with the synapses."""
    layers: "Connectome | None" = None
    """The synapses and the gap junctions apart, if there are gap junctions."""
    source: str | None = None
    """The name or the path that it was read from."""

    def __post_init__(self) -> None:
        adjacency = sparse.csr_array(self.adjacency, dtype=np.float64, copy=True)
        adjacency.sum_duplicates()
        adjacency.eliminate_zeros()
        object.__setattr__(self, "names", tuple(self.names))
        object.__setattr__(self, "adjacency", adjacency)
        check_unique(self.names, "the network")
        if adjacency.shape != (len(self), len(self)):
            raise InputError(f"{len(self)} names do not fit an adjacency of {adjacency.shape}")
        if not np.all(np.isfinite(adjacency.data) & (adjacency.data > 0)):
            raise InputError("edge weights must be finite and not negative")

    @classmethod
    def from_edges(
        cls, edges: Iterable[tuple[str, str, float]], names: Sequence[str] | None = None
    ) -> "Network":
        """Build from (source, target, weight); repeats add up, and names default to sorted."""
        edges = list(edges)
        sources, targets, weights = zip(*edges, strict=True) if edges else ((), (), ())
        names = sorted({*sources, *targets}) if names is None else names
        limits.check(len(names), limits.SPARSE_NEURONS, "neurons in a network")
        ends = positions(names, sources, "the network"), positions(names, targets, "the network")
        shape = (len(names), len(names))
        return cls(tuple(names), sparse.coo_array((np.array(weights, float), ends), shape=shape))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"Network of {len(self):,} neurons and {self.edge_count:,} edges"

    def connectome(self) -> "Connectome":
        """Return the synapses and the gap junctions apart. An edge without a type is a synapse."""
        return self.layers or Connectome.of_chemical(self)

    def _changed(self, change: Callable[["Network"], "Network"]) -> "Network":
        """Change the whole and each of its layers alike."""
        whole = change(self)
        if self.layers is None:
            return whole
        return replace(whole, layers=self.layers._changed(change))

    @property
    def edge_count(self) -> int:
        """The number of directed edges."""
        return int(self.adjacency.nnz)

    def dense(self) -> Array:
        """Return the weights as a NumPy array."""
        limits.check(len(self), limits.DENSE_NEURONS, "neurons in a dense analysis")
        return self.adjacency.toarray()

    def edges(self) -> list[tuple[str, str, float]]:
        """Return each source, target and weight."""
        coo = self.adjacency.tocoo()
        triples = zip(coo.row, coo.col, coo.data.tolist(), strict=True)
        return [(self.names[i], self.names[j], weight) for i, j, weight in triples]

    def index(self, names: Iterable[str]) -> Array:
        """Return the rows of these neurons."""
        return positions(self.names, names, "the network")

    def binary(self) -> "Network":
        """Give every edge the weight 1."""
        counted = replace(self, layers=self.layers and self.layers._in_synapses())
        return counted._changed(lambda layer: Network(layer.names, layer.adjacency > 0))

    def is_symmetric(self) -> bool:
        """Tell whether every edge weighs the same both ways."""
        return (self.adjacency != self.adjacency.T).nnz == 0

    def undirected(self) -> "Network":
        """Let every edge run both ways; where both are listed, the larger weight stands."""
        return self._changed(
            lambda layer: Network(layer.names, layer.adjacency.maximum(layer.adjacency.T))
        )

    def subnetwork(self, names: Sequence[str]) -> "Network":
        """Keep these neurons or classes, and the edges among them."""
        kept = Roster(self.names).members(names)
        keep = self.index(kept)
        return self._changed(lambda layer: Network(kept, layer.adjacency[keep][:, keep]))

    def ablate(self, names: Labels) -> "Network":
        """Remove neurons or classes with all their edges.

        A signal in the new network takes the edges that are left. To lose it instead, use `stimulate` with `remove`.
        """
        gone = set(Roster(self.names).members(names))
        return self.subnetwork([name for name in self.names if name not in gone])

    def merge(self, groups: Mapping[str, Sequence[str]]) -> "Network":
        """Replace each group of neurons by one node that has the sum of their edges."""
        roster = Roster(self.names)
        rename = {
            member: name for name, labels in groups.items() for member in roster.spelled_out(labels)
        }
        if taken := [name for name in groups if name in self.names and name not in rename]:
            raise InputError(f"a merged group cannot be called {taken[0]}: a neuron has that name")
        names = sorted({rename.get(name, name) for name in self.names})

        def merged(layer: Network) -> Network:
            edges = ((rename.get(a, a), rename.get(b, b), weight) for a, b, weight in layer.edges())
            return Network.from_edges(edges, names)

        return self._changed(merged)

    def _edge_values(self) -> dict[str, list[float]]:
        """Return all that a reader needs to know of each edge, in the order of `edges`."""
        whole = self.adjacency.tocoo()
        values = {"weight": whole.data}
        if self.layers and self.edge_count:
            values["chemical_weight"] = self.layers.chemical.adjacency[whole.row, whole.col]
            values["gap_weight"] = self.layers.gap.adjacency[whole.row, whole.col]
        if self.layers and self.layers._weight_units != _COUNTS:
            for name, unit in zip(_UNITS, self.layers._weight_units, strict=True):
                values[name] = np.full(whole.nnz, unit)
        return {name: column.tolist() for name, column in values.items()}

    def to_frame(self) -> "DataFrame":
        """Return a row an edge: `source`, `target` and `weight`.

        With gap junctions, `chemical_weight` and `gap_weight` are the parts of that weight. Where weights
        are not counts, `weight_per_synapse` and `weight_per_junction` follow. To keep the neurons without
        an edge too, use `write_network`.
        """
        from pandas import DataFrame

        table = DataFrame(self.edges(), columns=["source", "target", "weight"])
        return table.assign(**self._edge_values())

    def to_networkx(self) -> "DiGraph":
        """Return a directed graph whose edges have the `weight` and the further columns of `to_frame`."""
        from networkx import DiGraph

        graph = DiGraph()
        graph.add_nodes_from(self.names)
        values = self._edge_values()
        for k, (source, target, _) in enumerate(self.edges()):
            graph.add_edge(source, target, **{name: column[k] for name, column in values.items()})
        return graph

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the neurons on a ring."""
        from wormsym.figures.single import draw_network

        return draw_network(ax, self, repr(self))


@dataclass(frozen=True, eq=False)
class Connectome:
    """Chemical synapses and gap junctions between the same neurons.

    Where the weights are not counts, `_weight_units` are those of one synapse and of one junction.
    """

    chemical: Network
    gap: Network
    _weight_units: tuple[float, float] = _COUNTS

    def __post_init__(self) -> None:
        if self.chemical.names != self.gap.names:
            raise InputError("the chemical and the gap network must list the same neurons")
        if not self.gap.is_symmetric():
            raise InputError("gap junctions must have the same weight in both directions")

    @classmethod
    def of_chemical(cls, network: Network) -> "Connectome":
        return cls(network, Network.from_edges([], network.names))

    @classmethod
    def of_gap(cls, network: Network) -> "Connectome":
        return cls(Network.from_edges([], network.names), network)

    @property
    def names(self) -> tuple[str, ...]:
        return self.chemical.names

    def combined(self) -> Network:
        """Return one network in which synapses and gap junctions add up."""
        layers = self if self.gap.edge_count or self._weight_units != _COUNTS else None
        return Network(self.names, self.chemical.adjacency + self.gap.adjacency, layers)

    def _changed(self, change: Callable[[Network], Network]) -> "Connectome":
        return replace(self, chemical=change(self.chemical), gap=change(self.gap))

    def _undirected(self) -> "Connectome":
        return self._changed(Network.undirected)

    def _in_synapses(self) -> "Connectome":
        """Return the numbers of synapses and junctions that the weights stand for."""
        if self._weight_units == _COUNTS:
            return self
        per_synapse, per_junction = self._weight_units
        return Connectome(
            Network(self.names, self.chemical.adjacency / per_synapse),
            Network(self.names, self.gap.adjacency / per_junction),
        )

    def ablate(self, names: Labels) -> "Connectome":
        names = Roster(self.names).members(names)
        return self._changed(lambda layer: layer.ablate(names))
