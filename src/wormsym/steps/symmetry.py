"""The locomotion networks, and the symmetries of those and of the whole wiring."""

from collections.abc import Mapping, Sequence
from typing import Any

from wormsym.core.circuit import NeuronTable, _roster
from wormsym.core.locomotion import Locomotion
from wormsym.core.network import Connectome, Network
from wormsym.repair.locomotion import described_network, published_network, repaired_network
from wormsym.settings import Settings
from wormsym.symmetry.analysis import Symmetries, analyse_all

# An entry of the config, with the network in the file that it names.
Named = Sequence[tuple[Mapping[str, Any], Network]]


def repaired_locomotion(
    connectome: Connectome, settings: Settings, neurons: NeuronTable | None = None
) -> Locomotion:
    """Cut each locomotion circuit from the wiring, and repair it to its published fibers."""
    roster = _roster(connectome.names, neurons)
    networks = (
        repaired_network(
            connectome,
            entry["name"],
            entry["kind"],
            list(map(roster.spelled_out, entry["fibers"])),
            entry.get("require_input", True),
        )
        for entry in settings.locomotion
    )
    return Locomotion(tuple(networks))


def published_locomotion(connectome: Connectome, published: Named) -> Locomotion:
    networks = (
        published_network(connectome, entry["name"], entry["kind"], network)
        for entry, network in published
    )
    return Locomotion(tuple(networks))


def symmetries(
    connectome: Connectome, sources: Sequence[Locomotion], described: Named, settings: Settings
) -> Symmetries:
    networks = (
        described_network(connectome, entry["name"], network, entry.get("add", []))
        for entry, network in described
    )
    return analyse_all(
        connectome,
        [*sources, Locomotion(tuple(networks))],
        sources_share_fiber=settings.symmetry.sources_share_fiber,
        trail_bound=settings.symmetry.trail_bound,
    )
