"""The three simulation tests of Avila et al. 2024."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, stream
from wormsym._support.errors import InputError
from wormsym._support.progress import progress
from wormsym.core.network import Connectome, Network
from wormsym.core.parameters import ProtocolSettings, WeakDriveSettings
from wormsym.core.partition import Partition
from wormsym.dynamics.locomotion.cases import Case
from wormsym.dynamics.locomotion.thresholds import case_threshold
from wormsym.dynamics.neuron.batch import Variant, simulate_variants
from wormsym.dynamics.neuron.integrate import Trajectory, simulate
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive, random_walk
from wormsym.synchrony.measures import level_of_synchronicity, phase_locking_value

EXAMPLE_STRIDE = 5
# Table 2's entries fit a count of the differing entries at this cut; the paper states none.
TABLE_2_LOS = 0.99


class Protocol(ProtocolSettings):
    """Synchrony is measured over the last `window_s`; LoS from `synchronous_los` up counts as 1."""

    @property
    def window_start_s(self) -> float:
        return max(self.duration_s - self.window_s, 0)

    def synchrony(self, run: Trajectory) -> tuple[Array, Array]:
        """Return the LoS and the PLV of the window."""
        window = run.voltage_mv[run.time_s > self.window_start_s + 1e-9]
        return level_of_synchronicity(window, [self.sigma_mv])[0], phase_locking_value(window)


class WeakDrive(WeakDriveSettings):
    """The drive of test 3, which is below every threshold; gap networks get it in test 2 too."""

    def drives(self, case: Case, duration_s: float, rng: np.random.Generator) -> list[Drive]:
        return [
            Drive(
                neurons,
                self.constant_pa,
                self.amplitude_pa,
                hz,
                walk_pa=random_walk(duration_s, self.walk_pa, rng),
            )
            for neurons, hz in case.stimuli
        ]


@dataclass(frozen=True, eq=False)
class Example:
    """One run of a sweep, kept for the figures.

    `masked_difference` is Fig. 16's: the ideal minus the mean LoS of all repeats, within fibers.
    """

    source: str
    model: str
    network: str
    weights: str
    fibers: Partition
    time_s: Array
    voltage_mv: Array
    los: Array
    plv: Array
    masked_difference: Array | None = None


@dataclass(frozen=True, eq=False)
class Sweep:
    table: pd.DataFrame
    examples: tuple[Example, ...]


def compare_with_fibers(los: Array, fibers: Partition, synchronous_los: float) -> dict[str, float]:
    """`difference` is Table 2's: Σ (ideal - rounded LoS) over twice the off-diagonal entries.

    Its two signs can cancel, so the pairs behind each are counted too.
    """
    ideal = fibers.together()
    apart = ~np.eye(len(los), dtype=bool)
    synchronous = los >= synchronous_los
    split = int((ideal & ~synchronous).sum())
    merged = int((~ideal & synchronous).sum())
    return {
        "los_within": _mean(los[ideal & apart]),
        "los_between": _mean(los[~ideal]),
        "pairs_split": split // 2,
        "pairs_merged": merged // 2,
        "difference": (split - merged) / (2 * apart.sum()),
        "entries_differing": int((ideal != (los >= TABLE_2_LOS)).sum()),
    }


def _mean(values: Array) -> float:
    values = values[~np.isnan(values)]
    return float(values.mean()) if len(values) else np.nan


def _run(
    model: Model, initial: Array, drives: Sequence[Drive], protocol: Protocol, whole: bool
) -> tuple[Trajectory, Array, Array]:
    """Return the run (all of it, or its window), and the LoS and PLV of the window."""
    run = simulate(
        model,
        initial,
        protocol.duration_s,
        drives,
        keep_from_s=0 if whole else protocol.window_start_s,
        step_s=protocol.step_s,
    )
    return run, *protocol.synchrony(run)


def _example(case: Case, run: Trajectory, los: Array, plv: Array) -> Example:
    every = slice(None, None, EXAMPLE_STRIDE)
    return Example(
        case.source,
        case.model_name,
        case.network,
        case.weights,
        case.fibers,
        run.time_s[every],
        run.voltage_mv[every],
        los,
        plv,
    )


def resting_sweep(
    cases: Sequence[Case],
    protocol: Protocol,
    spreads: Sequence[float],
    mv_per_spread: float,
    seed: int,
) -> Sweep:
    """Test 1: no stimulus. A spread is the deviation of s, and `mv_per_spread` times it that of V."""
    rows = []
    examples = []
    for case in progress(cases, "test 1"):
        model = case.model
        n = len(case.fibers.names)
        for spread in spreads:
            initial = model.state(model.parameters.rest_mv)
            noise = spread * stream(seed, "test 1", *case.key.values(), spread).standard_normal(
                len(initial)
            )
            initial = np.concatenate(
                [initial[:n] + mv_per_spread * noise[:n], (initial[n:] + noise[n:]).clip(0, 1)]
            )
            run, los, plv = _run(model, initial, [], protocol, spread == max(spreads))
            rows.append(
                {
                    **case.key,
                    "spread": spread,
                    **compare_with_fibers(los, case.fibers, protocol.synchronous_los),
                }
            )
            examples += [_example(case, run, los, plv)] * (spread == max(spreads))
    return Sweep(pd.DataFrame(rows), tuple(examples))


def driven_sweep(
    cases: Sequence[Case],
    protocol: Protocol,
    shares: Sequence[float],
    amplitude_share: float,
    weak: WeakDrive,
    max_drive_pa: float,
    seed: int,
) -> Sweep:
    """Test 2: a constant drive and a sinusoid, both as shares of the instability threshold."""
    rows = []
    examples = []
    for case in progress(cases, "test 2"):
        model = case.model
        driven = [name for neurons, _ in case.stimuli for name in neurons]
        threshold = (
            np.inf if case.model_name == "gap" else case_threshold(case, driven, max_drive_pa)
        )
        for rank, share in enumerate(shares if np.isfinite(threshold) else [np.nan]):
            drives = [
                Drive(neurons, share * threshold, amplitude_share * threshold, hz)
                for neurons, hz in case.stimuli
            ]
            if not np.isfinite(threshold):
                drives = weak.drives(
                    case, protocol.duration_s, stream(seed, "test 2", *case.key.values())
                )
            run, los, plv = _run(
                model, model.state(model.parameters.rest_mv), drives, protocol, rank == 0
            )
            measured = compare_with_fibers(los, case.fibers, protocol.synchronous_los)
            rows.append(
                {
                    **case.key,
                    "threshold_share": share,
                    "drive_pa": drives[0].constant_pa,
                    **measured,
                }
            )
            examples += [_example(case, run, los, plv)] * (rank == 0)
    return Sweep(pd.DataFrame(rows), tuple(examples))


def perturb_weights(
    connectome: Connectome, deviation: float, rng: np.random.Generator
) -> Connectome:
    """Add normal noise to every edge. A gap junction keeps one weight, and none turns negative."""
    chemical = connectome.chemical.dense()
    gap = connectome.gap.dense()
    noise = deviation * rng.standard_normal(chemical.shape)
    both_ways = np.triu(noise) + np.triu(noise, 1).T
    synapses, junctions = (
        Network(connectome.names, np.where(layer > 0, layer + added, 0).clip(min=0))
        for layer, added in ((chemical, noise), (gap, both_ways))
    )
    return Connectome(synapses, junctions)


def noisy_sweep(
    cases: Sequence[Case],
    protocol: Protocol,
    deviations: Sequence[float],
    repeats: int,
    weak: WeakDrive,
    seed: int,
) -> Sweep:
    """Test 3: noise on the weights. The example is the first run at the middle deviation."""
    if not cases:
        raise InputError("no locomotion network has one of the models in simulation.test3.models")
    rows = []
    examples = []
    draws = [(deviation, repeat) for deviation in deviations for repeat in range(repeats)]
    for case in progress(cases, "test 3"):
        model = case.model
        together = case.fibers.together()
        within = together & ~np.eye(len(together), dtype=bool)
        variants = []
        for deviation, repeat in draws:
            rng = stream(seed, "test 3", *case.key.values(), deviation, repeat)
            connectome = perturb_weights(model.connectome, deviation, rng)
            variants.append(Variant(connectome, weak.drives(case, protocol.duration_s, rng)))
        runs = simulate_variants(
            model,
            model.state(model.parameters.rest_mv),
            protocol.duration_s,
            variants,
            keep_from_s=protocol.window_start_s,
            step_s=protocol.step_s,
        )
        middle = deviations[len(deviations) // 2]
        shown = []
        for (deviation, repeat), run in zip(draws, runs, strict=True):
            los, plv = protocol.synchrony(run)
            rows.append(
                {
                    **case.key,
                    "weight_sd": deviation,
                    "repeat": repeat + 1,
                    "los_within": _mean(los[within]),
                    "los_between": _mean(los[~together]),
                    "masked_difference": 1 - _mean(los[within]),
                    "plv_within": _mean(plv[within]),
                    "plv_between": _mean(plv[~together]),
                }
            )
            if deviation == middle:
                shown.append(_example(case, run, los, plv))
        masked = together * (1 - np.mean([point.los for point in shown], axis=0))
        examples.append(replace(shown[0], masked_difference=masked))
    return Sweep(pd.DataFrame(rows), tuple(examples))
