"""The symmetric locomotion networks, from one source."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wormsym.core.network import Connectome, Network

WEIGHTS = ("binary", "integer")


def _has_counts(network: Network) -> bool:
    """Tell whether the weights are whole numbers, as counts of synapses are."""
    return not (network.adjacency.data % 1).any()


@dataclass(frozen=True, eq=False)
class LocomotionNetwork:
    """`kind` is `chemical` or `gap`; `raw` is the same neurons as the connectome wires them."""

    source: str
    name: str
    kind: str
    network: Network
    raw: Network
    status: str

    def connectome(self, weights: str) -> Connectome:
        network = self.network.binary() if weights == "binary" else self.network
        return Connectome.of_gap(network) if self.kind == "gap" else Connectome.of_chemical(network)

    def edits(self) -> tuple[int, int]:
        """Return the directed edges added to and removed from the raw circuit."""
        change = self.network.binary().adjacency - self.raw.binary().adjacency
        return int((change > 0).sum()), int((change < 0).sum())

    def _reweighted(self) -> int:
        """Count the directed edges of the raw circuit that are kept with another weight."""
        raw = self.raw.dense()
        weights = self.network.dense()
        return int(((raw > 0) & (weights > 0) & ~np.isclose(raw, weights, 1e-9, 0)).sum())

    def _weighting(self) -> str:
        if self.source != "repaired":
            return "as published"
        if not (self._reweighted() or any(self.edits())):
            return "as given"
        return "mean between fibers" + ", rounded up" * _has_counts(self.raw)


@dataclass(frozen=True, eq=False)
class Locomotion:
    networks: tuple[LocomotionNetwork, ...]

    def edge_table(self) -> dict[str, list[Any]]:
        rows = [(item.name, *edge) for item in self.networks for edge in item.network.edges()]
        return {
            name: [row[k] for row in rows]
            for k, name in enumerate(("network", "source", "target", "weight"))
        }


def edit_counts(sources: Sequence[Locomotion]) -> dict[str, list[Any]]:
    """Return each network's directed edits of its raw circuit, with the sources side by side."""
    items = sorted(
        (item for source in sources for item in source.networks), key=lambda item: item.name
    )
    return {
        "network": [item.name for item in items],
        "source": [item.source for item in items],
        "status": [item.status for item in items],
        "raw_edges": [item.raw.edge_count for item in items],
        "added": [item.edits()[0] for item in items],
        "removed": [item.edits()[1] for item in items],
        "edits": [sum(item.edits()) for item in items],
        "reweighted": [item._reweighted() for item in items],
        "weights": [item._weighting() for item in items],
    }
