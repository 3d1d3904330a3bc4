"""The symmetric locomotion networks, from one source."""

from dataclasses import dataclass

from wormsym.network import Connectome, Network

WEIGHTS = ("binary", "integer")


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


@dataclass(frozen=True, eq=False)
class Locomotion:
    networks: tuple[LocomotionNetwork, ...]
