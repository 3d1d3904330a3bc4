"""How a stimulus spreads, and which neurons overshoot (Eqs. 1 and 2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, positions
from wormsym.flow.diffusion import Diffusion, poisson_weights

TIMES = np.geomspace(1e-3, 1e2, 501)


@dataclass(frozen=True, eq=False)
class Propagation:
    """`flow[stimulus, time, neuron]` is φ(t); `responses` has a row a stimulus and neuron."""

    stimuli: tuple[str, ...]
    names: tuple[str, ...]
    times: Array
    pagerank: Array
    flow: Array
    responses: pd.DataFrame

    def excess_by(self, groups: Sequence[str]) -> dict[str, Array]:
        """Return θ = φ - π summed over the neurons of each group, as [stimulus, time]."""
        excess = self.flow - self.pagerank
        labels = np.array(groups)
        return {group: excess[:, :, labels == group].sum(axis=2) for group in sorted(set(groups))}


def spread(diffusion: Diffusion, start: Array, times: Array) -> Array:
    """Return φ(t) = φ(0) exp(t(M - I)) as [time, neuron]."""
    weights = poisson_weights(times)
    steps = [start]
    forward = diffusion.links.T.tocsr()
    while len(steps) < weights.shape[1]:
        steps.append(forward @ steps[-1] + steps[-1] @ diffusion.jump)
    return weights @ np.array(steps)


def propagate(
    diffusion: Diffusion, stimuli: Mapping[str, Sequence[str]], strong: float
) -> Propagation:
    """A strong responder is a neuron, other than an input, whose q = φ/π passes `strong`."""
    n = len(diffusion.names)
    rows = []
    flow = np.zeros((len(stimuli), len(TIMES), n))
    for k, (stimulus, neurons) in enumerate(stimuli.items()):
        is_input = np.isin(np.arange(n), positions(diffusion.names, neurons, "the flow network"))
        flow[k] = spread(diffusion, is_input / is_input.sum(), TIMES)
        ratio = flow[k] / diffusion.pagerank
        for name, is_stimulated, peak, when in zip(
            diffusion.names, is_input, ratio.max(axis=0), TIMES[ratio.argmax(axis=0)], strict=True
        ):
            response = (
                "input"
                if is_stimulated
                else "strong"
                if peak > strong
                else "overshoot"
                if peak > 1 + 1e-9
                else "none"
            )
            rows.append((stimulus, name, response, peak, np.nan if response == "none" else when))
    responses = pd.DataFrame(rows, columns=["stimulus", "neuron", "response", "q_max", "peak_time"])
    return Propagation(tuple(stimuli), diffusion.names, TIMES, diffusion.pagerank, flow, responses)
