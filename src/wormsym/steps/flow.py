"""Flow communities, roles and propagation on one network."""

from dataclasses import asdict

import pandas as pd

from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable, _roster
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.flow.anatomy import describe_neurons
from wormsym.flow.diffusion import Diffusion, time_grid
from wormsym.flow.propagation import Propagation, propagate
from wormsym.flow.rivals import rival_partitions
from wormsym.flow.roles import Roles, find_roles
from wormsym.flow.stability import Communities, find_communities
from wormsym.settings import Settings


def communities(network: Network, settings: Settings) -> Communities:
    flow = settings.flow
    diffusion = Diffusion.on(network, flow.tau)
    times = time_grid(**asdict(flow.times))
    return find_communities(diffusion, times, flow.runs, flow.selection, settings.seed)


def roles(network: Network, settings: Settings) -> Roles:
    flow = settings.flow
    return find_roles(network, runs=flow.runs, seed=settings.seed, **asdict(flow.roles))


def propagation(
    network: Network, settings: Settings, notes: Notes, neurons: NeuronTable | None = None
) -> Propagation:
    roster = _roster(network.names, neurons)
    stimuli = {}
    for stimulus in settings.flow.stimuli:
        where = f"the network, but in stimulus {stimulus['name']} of flow.stimuli"
        if roster.present(stimulus["neurons"], where):
            stimuli[stimulus["name"]] = roster.members(stimulus["neurons"], where)
        else:
            reason = "none of its neurons is in the network"
            notes.add("flow.stimuli", stimulus["name"], "left out", reason)
    diffusion = Diffusion.on(network, settings.flow.tau)
    return propagate(diffusion, stimuli, settings.flow.strong_response)


def neuron_descriptions(network: Network, neurons: NeuronTable, settings: Settings) -> pd.DataFrame:
    return describe_neurons(network, neurons, settings.flow.tau)


def rivals(network: Network, roles: Roles, settings: Settings) -> dict[str, Partition]:
    return rival_partitions(network, roles.partition.count, settings.flow.runs, settings.seed)
