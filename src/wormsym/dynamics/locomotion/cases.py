"""Every combination of locomotion network, weights and model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from wormsym.core.circuit import NeuronTable
from wormsym.core.locomotion import WEIGHTS, Locomotion
from wormsym.core.partition import Partition
from wormsym.dynamics.neuron.model import SYNAPSES, Model, Parameters
from wormsym.symmetry.coloring import fibers


@dataclass(frozen=True, eq=False)
class Case:
    """`driven` holds the groups of Table 1; `stimuli` the neurons and frequencies of tests 2, 3."""

    source: str
    network: str
    weights: str
    model_name: str
    model: Model
    fibers: Partition
    driven: Mapping[str, tuple[str, ...]]
    stimuli: tuple[tuple[tuple[str, ...], float], ...]

    @property
    def key(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "model": self.model_name,
            "network": self.network,
            "weights": self.weights,
        }


def cases(
    locomotion: Locomotion,
    inputs: Sequence[Mapping[str, Any]],
    neurons: NeuronTable,
    parameters: Parameters,
) -> Iterator[Case]:
    """`inputs` gives each network's `name`, `driven` groups and `stimuli`, by neuron or class."""
    for item in locomotion.networks:
        network_entry = next(entry for entry in inputs if entry["name"] == item.name)
        table = neurons.of(item.network.names)
        driven = {
            "+".join(labels): table.members(labels) for labels in network_entry.get("driven", [])
        }
        stimuli = tuple(
            (table.members(entry["neurons"]), entry["frequency_hz"])
            for entry in network_entry["stimuli"]
        )
        for name in ("gap",) if item.kind == "gap" else SYNAPSES:
            for weights in WEIGHTS:
                model = Model.of(
                    item.connectome(weights), table, "type-I" if name == "gap" else name, parameters
                )
                # Neurons of different signs send different signals, so they cannot share a fiber.
                coloring = fibers(
                    model.connectome.combined(), within=Partition(table.names, table.inhibitory)
                )
                yield Case(item.source, item.name, weights, name, model, coloring, driven, stimuli)
