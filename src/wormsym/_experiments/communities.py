"""The flow paper's scan of ablations, for the communities at one Markov time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wormsym._experiments.scan import all_sets, count_sets, largest_first
from wormsym._experiments.subject import Groups, NoAnswerError
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.core.parameters import AblationSettings, FlowSettings
from wormsym.flow.ablation import Scanner
from wormsym.flow.diffusion import Diffusion, time_grid
from wormsym.flow.stability import find_communities


def check_limits(network: Network, groups: Groups, size: int, time: float) -> None:
    if not 0 < time < np.inf:
        raise InputError("a Markov time must be a positive number")
    limits.check(len(network), limits.DENSE_NEURONS, "neurons in a scan of the communities")
    most = min(limits.RESCANNED_PAIRS // len(network) ** 2, limits.RESCANNED_SETS)
    limits.check(count_sets(groups, size), most, "sets in a scan of this network's communities")
    if len(network) - np.sort(groups.sizes)[-size:].sum() < 2:
        raise InputError(f"removing {size} at a time would leave fewer than two neurons")


def community_scanner(
    network: Network, time: float, flow: FlowSettings, ablation: AblationSettings, seed: int
) -> Scanner:
    """Find the intact communities at this time, and at those around it that guide the scan."""
    times = time_grid(time / ablation.margin, time * ablation.margin, flow.times.per_doubling)
    selection = replace(flow.selection, times=(time,))
    intact = find_communities(Diffusion.on(network, flow.tau), times, flow.runs, selection, seed)
    count = intact.robust[0].partition.count
    if count in (1, len(network)):
        what = "one community" if count == 1 else "only communities of one neuron"
        raise NoAnswerError(f"at Markov time {time:zg} the network has {what}; try another time")
    return Scanner(network, intact, flow.tau, ablation.per_doubling, ablation.margin, seed)


def variation_table(scanner: Scanner, groups: Groups, size: int, cold_runs: int) -> pd.DataFrame:
    """Return each set's community variation (Eq. 14), beside the mean of its members' own (Eq. 16)."""
    names = np.array(scanner.network.names, object)

    def variations(sets: Array) -> Array:
        removed = [names[np.isin(groups.labels, row)].tolist() for row in sets]
        return scanner._variations(removed, cold_runs)[:, 0]

    sets = all_sets(groups.candidates, size)
    table = pd.DataFrame({"removed": groups.titles_of(sets), "variation": variations(sets)})
    if size > 1:
        alone = variations(all_sets(groups.candidates, 1))
        table["variation_alone"] = alone[sets].mean(axis=1)
    return table.iloc[largest_first(table.variation.to_numpy())].reset_index(drop=True)
