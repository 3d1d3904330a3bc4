"""The base of a network as a result of its own, with its fibers and building blocks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from wormsym._support.errors import InputError
from wormsym.core.network import Connectome, Network
from wormsym.core.parameters import SymmetrySettings
from wormsym.core.partition import Partition
from wormsym.symmetry.base import base_graph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class FiberBase(Network):
    """A network with a node for each fiber, which has the name of the fiber's first neuron.

    The weight from one node to another is what each neuron of the second gets from all of the first.
    """

    fibers: Partition = field(kw_only=True)
    """The fibers, in the order of the nodes."""
    _whole: Network = field(kw_only=True)
    _chemical: Network = field(kw_only=True)
    _gap: Network = field(kw_only=True)

    def __repr__(self) -> str:
        size = f"{len(self):,} fibers and {self.edge_count:,} edges"
        return f"Base of {len(self.fibers.names):,} neurons: {size}"

    def connectome(self) -> Connectome:
        if self._gap.edge_count:
            raise InputError(
                "a base with gap junctions is no wiring, since they need not weigh the same both ways; "
                "give the network itself"
            )
        return super().connectome()

    def _columns(self) -> dict[str, list[object]]:
        edges = [(*edge, "chemical") for edge in self._chemical.edges()]
        edges += [(*edge, "gap") for edge in self._gap.edges()]
        header = ["source", "target", "weight", *(["type"] if self._gap.edge_count else [])]
        return {name: [edge[k] for edge in edges] for k, name in enumerate(header)}

    def to_frame(self) -> "DataFrame":
        """Return a row an edge: `source`, `target`, `weight`, and `type` if there are gap junctions."""
        from pandas import DataFrame

        return DataFrame(self._columns())

    def blocks(self, trail_bound: int = SymmetrySettings.trail_bound) -> "DataFrame":
        """Return each fiber's building block, with its numbers n (`branching_ratio`) and ℓ (`trails`)."""
        from pandas import DataFrame

        from wormsym.symmetry.blocks import _BLOCK_COLUMNS, _block_rows, building_blocks

        blocks = building_blocks(self._whole, self.fibers, trail_bound)
        return DataFrame(_block_rows(self.fibers, blocks), columns=_BLOCK_COLUMNS)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the base with the colors and numbers of its fibers."""
        from wormsym.figures.single import _draw_fiber_base

        return _draw_fiber_base(ax, self, bool(self._chemical.edge_count and self._gap.edge_count))


def fiber_base(layers: Sequence[Network], fibers: Partition) -> FiberBase:
    """Collapse the synapses and the gap junctions, each of which must be balanced."""
    chemical, gap = (base_graph(layer, fibers) for layer in layers)
    return FiberBase(
        chemical.names,
        chemical.adjacency + gap.adjacency,
        fibers=fibers,
        _whole=Connectome(layers[0], layers[1]).combined(),
        _chemical=chemical,
        _gap=gap,
    )
