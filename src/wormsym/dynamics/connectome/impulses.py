"""Dynamic modes of the responses to random impulses, on the connectome and on null networks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wormsym._support import limits
from wormsym._support.arrays import Array, stream
from wormsym._support.progress import progress
from wormsym.core.parameters import Impulse
from wormsym.dynamics.connectome import nulls
from wormsym.dynamics.connectome.dmd import ENERGY_RULES, exact_dmd, rank_for
from wormsym.dynamics.connectome.touch import Modes
from wormsym.dynamics.neuron.integrate import simulate
from wormsym.dynamics.neuron.model import Model

MEASURES = ("tau_s", "displacement_projection", "plane_projection")


@dataclass(frozen=True, eq=False)
class ImpulseModes:
    """`modes` has a row a trial and mode; the example is the connectome's first trial."""

    modes: pd.DataFrame
    random_modes: pd.DataFrame
    tests: pd.DataFrame
    time_s: Array
    example_mv: Array
    example_modes: Array


@dataclass(frozen=True, eq=False)
class Readings:
    """How the results depend on what the paper leaves open."""

    mode_counts: pd.DataFrame
    projections: pd.DataFrame


def impulse_response(model: Model, impulse: Impulse, rng: np.random.Generator) -> Array:
    """Return the voltages minus the equilibrium after the pulse, which is taken as one jump."""
    rest = model.threshold_mv()
    direction = rng.standard_normal(len(model.names))
    jump = (
        impulse.size_pa
        * impulse.pulse_s
        * model.parameters.mv_per_s_per_pa
        / np.linalg.norm(direction)
    )
    # The conductances bound the fastest time constant, which a step must not exceed.
    wiring = model.connectome
    load = (2 * wiring.gap.adjacency.sum(axis=0) + wiring.chemical.adjacency.sum(axis=0) / 6).max()
    step = min(
        impulse.sample_s, 1 / (model.parameters.coupling_per_s * load + model.parameters.leak_per_s)
    )
    run = simulate(
        model,
        model.state(rest + jump * direction),
        impulse.window_s,
        sample_s=impulse.sample_s,
        step_s=step,
    )
    return run.voltage_mv - rest


def _overlaps(reference: Modes | None, vectors: Array, names: Sequence[str]) -> dict[str, Any]:
    values = reference.overlaps(vectors, names) if reference else np.full((2, len(vectors)), np.nan)
    return dict(zip(MEASURES[1:], values, strict=True))


def consistency(modes: pd.DataFrame, vectors: Array) -> Array:
    """Return each mode's median |cosine| with the same mode of the network's other trials.

    `vectors[row, neuron]` are unit modes. Only trials with equally many modes are compared.
    """
    result = np.full(len(modes), np.nan)
    for rows in modes.groupby(["network", "instance", "modes", "mode"]).indices.values():
        if len(rows) > 1:
            cosines = np.abs(vectors[rows] @ vectors[rows].conj().T)
            result[rows] = np.median(
                cosines[~np.eye(len(rows), dtype=bool)].reshape(len(rows), -1), axis=1
            )
    return result


def kolmogorov_smirnov(modes: pd.DataFrame) -> pd.DataFrame:
    """Compare each mode with each null network's, and report the largest p as Table 4 does.

    Mode k is the same mode only among trials with equally many, so only those with the
    connectome's commonest count are compared.
    """
    from scipy.stats import ks_2samp

    usual = modes[(modes.network == "connectome") & (modes["mode"] == 1)].modes.mode().iloc[0]
    alike = modes[modes.modes == usual]
    rows = []
    for kind in modes.network[modes.network != "connectome"].unique():
        for mode in range(1, usual + 1):
            trial_modes, other = (
                alike[(alike.network == name) & (alike["mode"] == mode)]
                for name in ("connectome", kind)
            )
            for measure in MEASURES:
                groups = [group for _, group in other.dropna(subset=measure).groupby("instance")]
                p = [ks_2samp(trial_modes[measure], group[measure]).pvalue for group in groups]
                rows.append((kind, mode, measure, len(p), len(other), max(p, default=np.nan)))
    return pd.DataFrame(
        rows, columns=["network", "mode", "measure", "networks", "trials", "max_p_value"]
    )


def impulse_modes(
    model: Model,
    reference: Modes | None,
    impulse: Impulse,
    trials: int,
    random_modes: int,
    null_networks: int,
    null_trials: int,
    seed: int,
) -> ImpulseModes:
    limits._check_draws(random_modes, len(model.names), "random modes")
    runs = [("connectome", 1, model, trial) for trial in range(1, trials + 1)]
    for kind in nulls.KINDS:
        for instance in range(1, null_networks + 1):
            null = replace(
                model,
                connectome=nulls.null_connectome(
                    model.connectome, kind, stream(seed, kind, instance)
                ),
            )
            runs += [
                (kind, instance, null, (instance - 1) * null_trials + k + 1)
                for k in range(null_trials)
            ]
    tables = []
    vectors = []
    examples = list[Array]()
    for network, instance, trial_model, trial in progress(runs, "impulses"):
        response = impulse_response(trial_model, impulse, stream(seed, "impulse", network, trial))
        decomposition = exact_dmd(response, impulse.sample_s, impulse.energy, impulse.energy_rule)
        tables.append(
            pd.DataFrame(
                {
                    "network": network,
                    "instance": instance,
                    "trial": trial,
                    "mode": np.arange(len(decomposition.tau_s)) + 1,
                    "modes": len(decomposition.tau_s),
                    "tau_s": decomposition.tau_s,
                    "frequency_hz": decomposition.frequency_hz,
                    "span_decades": np.ptp(np.log10(np.abs(decomposition.tau_s))),
                    "oscillating_modes": np.count_nonzero(decomposition.frequency_hz),
                    **_overlaps(reference, decomposition.modes, model.names),
                }
            )
        )
        vectors.append(decomposition.modes)
        examples = examples or [response, decomposition.modes.real]
    modes = pd.concat(tables, ignore_index=True)
    modes["consistency"] = consistency(modes, np.vstack(vectors))
    random = stream(seed, "random modes").standard_normal((random_modes, len(model.names)))
    time = impulse.sample_s * np.arange(len(examples[0]))
    return ImpulseModes(
        modes,
        pd.DataFrame(_overlaps(reference, random, model.names)),
        kolmogorov_smirnov(modes),
        time,
        *examples,
    )


def impulse_readings(
    model: Model,
    references: Mapping[str, Modes | None],
    impulse: Impulse,
    trials: int,
    windows_s: Sequence[float],
    sizes_pa: Sequence[float],
    seed: int,
) -> Readings:
    """Count modes by window and energy rule, and project them by impulse size and neuron set."""
    counts = []
    projections = []
    for trial in progress(range(1, trials + 1), "readings"):
        long = impulse_response(
            model,
            replace(impulse, window_s=max(windows_s)),
            stream(seed, "impulse", "connectome", trial),
        )
        for window in windows_s:
            values = np.linalg.svd(
                long[: max(round(window / impulse.sample_s), 1)], compute_uv=False
            )
            counts += [
                (trial, window, rule, rank_for(values, impulse.energy, rule))
                for rule in ENERGY_RULES
            ]
        for size in sizes_pa:
            response = impulse_response(
                model, replace(impulse, size_pa=size), stream(seed, "impulse", "connectome", trial)
            )
            decomposition = exact_dmd(
                response, impulse.sample_s, impulse.energy, impulse.energy_rule
            )
            random = np.asarray(
                stream(seed, "chance", trial).standard_normal(decomposition.modes.shape)
            )
            for neurons, reference in references.items():
                overlaps = (
                    _overlaps(reference, vectors, model.names)
                    for vectors in (decomposition.modes, random)
                )
                largest = [values.max() for overlap in overlaps for values in overlap.values()]
                projections.append((trial, size, neurons, len(decomposition.tau_s), *largest))
    measured = [f"{kind}_{name}" for kind in ("largest", "chance") for name in MEASURES[1:]]
    columns = ["trial", "size_pa", "neurons", "modes", *measured]
    return Readings(
        pd.DataFrame(counts, columns=["trial", "window_s", "energy_rule", "modes"]),
        pd.DataFrame(projections, columns=columns),
    )
