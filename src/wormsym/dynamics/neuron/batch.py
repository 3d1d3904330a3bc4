"""Simulate many weightings of one model at once, in the processor's vector lanes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.network import Connectome
from wormsym.core.parameters import ProtocolSettings
from wormsym.dynamics.neuron import kernels
from wormsym.dynamics.neuron.integrate import (
    Sampling,
    Trajectory,
    checked_state,
    flatten,
    simulate,
    voltage_limit,
)
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive

# A batch is padded to a multiple of this. Fewer runs than this are as quick one by one.
LANES = 16
MOST_RUNS = 128
MOST_VALUES = 2**23
PER_RUN = ("chemical_rate", "gap_rate", "threshold", "loss", "supply", "walks")


@dataclass(frozen=True, eq=False)
class Variant:
    """What sets one run apart from the others."""

    connectome: Connectome
    drives: Sequence[Drive]


def _fit_together(systems: Sequence[kernels.System]) -> bool:
    for name in kernels.System._fields:
        values = [getattr(system, name) for system in systems]
        shared = [value.shape for value in values] if name in PER_RUN else values
        if not all(np.array_equal(array, shared[0]) for array in shared):
            return False
    return True


def _together(
    systems: Sequence[kernels.System], state: Array, sampling: Sampling, step_s: float
) -> tuple[Array, Array]:
    """Return the voltages and the final states, with the runs on the last axis."""
    padded = [*systems, *[systems[-1]] * (-len(systems) % LANES)]
    stacked: dict[str, Any] = {
        name: np.stack([getattr(lane_model, name) for lane_model in padded], axis=-1)
        for name in PER_RUN
    }
    states = np.repeat(state[:, None], len(padded), axis=1)
    stride = sampling.stride(step_s)
    voltage = np.empty((len(sampling.time_s), *stacked["loss"].shape))
    kernels.rk4_lanes(
        systems[0]._replace(**stacked),
        states,
        sampling.sample_s / stride,
        stride,
        sampling.skip,
        np.empty((5, *states.shape)),
        voltage,
    )
    return voltage, states


def simulate_variants(
    model: Model,
    initial: Array,
    duration_s: float,
    variants: Sequence[Variant],
    *,
    sample_s: float = 1e-3,
    keep_from_s: float = 0.0,
    step_s: float = ProtocolSettings.step_s,
) -> Iterator[Trajectory]:
    """Yield what `simulate` gives with RK4 for each variant, up to rounding.

    This is several times faster where the variants have the same edges and the same sinusoids.
    """
    state = checked_state(model, initial)
    sampling = Sampling.of(duration_s, sample_s, keep_from_s)
    sampling._check_size(len(model.names))
    size = min(MOST_RUNS, max(1, MOST_VALUES // (len(sampling.time_s) * len(model.names))))
    options = {"sample_s": sample_s, "keep_from_s": keep_from_s, "step_s": step_s}
    for start in range(0, len(variants), size):
        runs = [
            (replace(model, connectome=variant.connectome), variant.drives)
            for variant in variants[start : start + size]
        ]
        systems = [flatten(*run) for run in runs]
        if len(runs) < LANES or not _fit_together(systems):
            yield from (
                simulate(run_model, state, duration_s, drives, **options)
                for run_model, drives in runs
            )
            continue
        voltage, final = _together(systems, state, sampling, step_s)
        for lane, (lane_model, drives) in enumerate(runs):
            run = Trajectory(
                lane_model.names, sampling.time_s, voltage[..., lane].copy(), final[:, lane].copy()
            )
            bounded = np.abs(run.voltage_mv).max() < voltage_limit(lane_model, systems[lane], state)
            # Alone, a run that diverges raises the error that says when.
            yield run if bounded else simulate(lane_model, state, duration_s, drives, **options)
