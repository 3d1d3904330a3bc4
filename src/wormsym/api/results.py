"""Results that print a summary, convert back and draw themselves."""

from dataclasses import dataclass, fields
from textwrap import shorten
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from wormsym import network, partition, recording
from wormsym.errors import WormsymError
from wormsym.repair import problem
from wormsym.synchrony import consensus, matrices
from wormsym.tables import edge_table, partition_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from networkx import DiGraph

T = TypeVar("T")


def viewed(value: Any, kind: type[T], **more: Any) -> T:
    """Return a result of the library as its subclass here."""
    return kind(**{field.name: getattr(value, field.name) for field in fields(value)} | more)


def _axes(ax: "Axes | None", side: float = 5) -> "Axes":
    from matplotlib import pyplot

    return ax or pyplot.subplots(figsize=(1.2 * side, side), layout="constrained")[1]


class Network(network.Network):
    """A weighted digraph of named neurons: `adjacency[i, j]` is the edge from `names[i]` to `names[j]`.

    >>> ws.Network.from_edges([("a", "b", 2)])
    Network of 2 neurons and 1 edges
    """

    def __repr__(self) -> str:
        return f"Network of {len(self):,} neurons and {self.edge_count:,} edges"

    def to_frame(self) -> pd.DataFrame:
        """Return a row an edge: `source`, `target` and `weight`."""
        return pd.DataFrame(edge_table(self))

    def to_networkx(self) -> "DiGraph":
        """Return a directed graph with a `weight` on each edge."""
        import networkx

        graph = networkx.DiGraph()
        graph.add_nodes_from(self.names)
        graph.add_weighted_edges_from(self.edges())
        return graph

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the neurons on a ring."""
        from wormsym.figures.single import draw_network

        draw_network(ax := _axes(ax), self, repr(self))
        return ax


class Recording(recording.Recording):
    """One animal's `traces[frame, neuron]`, with NaN for a missing frame.

    >>> ws.Recording("worm", ["AVAL", "AVAR"], [[0.1, 0.2], [0.3, 0.4], [0.2, 0.2]])
    Recording worm: 2 neurons, 3 frames
    """

    def __repr__(self) -> str:
        return f"Recording {self.animal}: {len(self.names):,} neurons, {len(self.traces):,} frames"

    def to_frame(self) -> pd.DataFrame:
        """Return a row a frame and a column a neuron, then `state` and `velocity` if there are any."""
        behaviour = {"state": self.states, "velocity": self.velocity}
        table = pd.DataFrame(self.traces, columns=list(self.names))
        return table.assign(**{key: own for key, own in behaviour.items() if own is not None})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Stack the traces."""
        from wormsym.figures.synchrony import draw_traces

        draw_traces(ax := _axes(ax), self)
        return ax


class Partition(partition.Partition):
    """Disjoint groups of named neurons.

    >>> ws.Partition.from_groups([["a", "b"], ["c"]])
    2 groups of 3 neurons: a b | c
    """

    def __repr__(self) -> str:
        return f"{self.count} groups of {len(self.names):,} neurons: {shorten(str(self), 300)}"

    def to_frame(self) -> pd.DataFrame:
        """Return a row a neuron, with its `group` numbered from 1."""
        return pd.DataFrame(partition_table({"group": self}))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the groups on a ring."""
        from wormsym.figures.single import draw_network

        draw_network(
            ax := _axes(ax),
            network.Network.from_edges([], self.names),
            f"{self.count} groups",
            self,
        )
        return ax


class SynchronyMatrix(matrices.SynchronyMatrix):
    """One metric's `values` for every pair of `names`; NaN marks a pair never seen together."""

    def __repr__(self) -> str:
        return f"{self.metric} synchrony of {len(self.names):,} neurons"

    def to_frame(self) -> pd.DataFrame:
        """Return the matrix with the names on both axes."""
        return pd.DataFrame(self.values, list(self.names), list(self.names))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a heat map."""
        from wormsym.figures.style import heatmap

        heatmap(ax := _axes(ax), self.values, self.names, self.metric)
        return ax


class Consensus(consensus.Consensus):
    """How often the clusterings join each pair (`matrix`), its Ward tree (`linkage`) and its `cuts`."""

    def __repr__(self) -> str:
        counts = ", ".join(str(cut.count) for cut in self.cuts)
        return f"Consensus of {len(self.names):,} neurons, cut into {counts} clusters"

    def cut(self, clusters: int) -> Partition:
        """Return at most this many clusters; branches of equal height are never split."""
        return viewed(consensus.cut(self.names, self.linkage, clusters), Partition)

    def to_frame(self) -> pd.DataFrame:
        """Return a row a neuron and a column a cut."""
        return pd.DataFrame(partition_table(self.partitions()))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the matrix in the order of the tree's leaves."""
        from wormsym.figures.style import heatmap

        order = self.leaf_order()
        names = [self.names[k] for k in order]
        heatmap(
            ax := _axes(ax),
            self.matrix[order][:, order],
            names,
            "Share of clusterings",
            cmap="Greys",
        )
        return ax


@dataclass(frozen=True, eq=False, repr=False)
class Repair(problem.Repair):
    """The edges `added` and `removed`, their `cost`, the repaired `network` and its `coloring`.

    `status` is `optimal`, `feasible` (not proved), `timeout` or `infeasible`, and nothing costs less
    than `bound`. `shared` counts common colors among a search's near-best colorings.
    """

    coloring: Partition | None = None
    shared: pd.DataFrame | None = None

    def __repr__(self) -> str:
        if self.cost is None:
            return f"No repair: {self.status}"
        proof = "optimal" if self.status == "optimal" else f"feasible, bound {self.bound:g}"
        return f"Repair of cost {self.cost:g} ({proof}): {len(self.added)} added, {len(self.removed)} removed"

    def _repaired(self) -> Network:
        if self.network is None:
            raise WormsymError(f"there is no repaired network: {self.status}")
        return viewed(self.network, Network)

    def to_frame(self) -> pd.DataFrame:
        """Return a row an edit: `source`, `target` and `edit`."""
        rows = [(*edge, edit) for edit in ("added", "removed") for edge in getattr(self, edit)]
        return pd.DataFrame(rows, columns=["source", "target", "edit"])

    def to_networkx(self) -> "DiGraph":
        """Return the repaired network, with each neuron's `color` numbered from 1."""
        graph = self._repaired().to_networkx()
        for color, group in enumerate(self.coloring.groups() if self.coloring else [], 1):
            graph.add_nodes_from(group, color=color)
        return graph

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the repaired network with its edits."""
        from wormsym.figures.single import draw_network

        draw_network(ax := _axes(ax), self._repaired(), repr(self), self.coloring, self)
        return ax


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The `answer` (`yes`, `no` or `cannot tell`) and the `verdict` that explains it, with what they rest on.

    `summary`, `pairwise`, `baselines` and `quality` are the workflow's tables of those names.
    """

    answer: str
    verdict: str
    consensus: Consensus
    clusters: Partition
    repair: Repair
    summary: pd.DataFrame
    pairwise: pd.DataFrame
    baselines: pd.DataFrame
    quality: pd.DataFrame
    table: pd.DataFrame

    def __repr__(self) -> str:
        return self.verdict

    def to_frame(self) -> pd.DataFrame:
        """Return the verdict's one row."""
        return self.table.copy()

    def to_networkx(self) -> "DiGraph":
        """Return the repaired circuit."""
        return self.repair.to_networkx()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw what each predictor explains of synchrony, given anatomy."""
        from wormsym.figures.single import draw_effects

        draw_effects(
            ax := _axes(ax, 4),
            self.pairwise,
            f"Does wiring explain synchrony? {self.answer.capitalize()}",
        )
        return ax
