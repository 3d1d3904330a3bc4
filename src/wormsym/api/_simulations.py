"""The verbs that run the neuron model."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from wormsym._experiments.results import FiberSweep
from wormsym._numerics.threads import available, one_blas_thread, using
from wormsym._support.errors import InputError
from wormsym._support.names import Labels, as_list
from wormsym.api._experiments import Config, _study
from wormsym.api._inputs import as_partition
from wormsym.core.parameters import _SimulatedRun, _SweepSettings
from wormsym.core.recording import Recording
from wormsym.settings._validation import checked_entry
from wormsym.steps import _simulations
from wormsym.steps._experiments import subject


def simulate(
    network: Any,
    drive: Mapping[Any, float] | None = None,
    remove: Labels = (),
    duration_s: float = _SimulatedRun.duration_s,
    synapse: str = _SimulatedRun.synapse,
    *,
    pulse: Mapping[Any, Sequence[float]] | None = None,
    sine: Mapping[Any, Sequence[float]] | None = None,
    inhibitory: Labels = (),
    noise_pa: float = _SimulatedRun.noise_pa,
    weight_noise: float = _SimulatedRun.weight_noise,
    perturb_mv: float = _SimulatedRun.perturb_mv,
    start: str = _SimulatedRun.start,
    sample_s: float = _SimulatedRun.sample_s,
    neuron_table: Any = None,
    config: Config = None,
) -> Recording:
    """Simulate a network with its weights as they are, and return each neuron's voltage in mV.

    Args:
        network: The wiring, in any form that `read_network` takes.
        drive: For a neuron or class, a constant current in pA. All currents into a neuron add up.
        remove: The neurons or classes to remove. They have no trace.
        duration_s: The length of the run.
        synapse: `type-I` follows its sender's voltage at once, and `type-II` opens and closes slowly.
        pulse: For a neuron or class, a pulse: its size in pA, and its start and its length in s.
        sine: For a neuron or class, a sine: its amplitude in pA and its frequency in Hz.
        inhibitory: The neurons or classes that inhibit, beside those that the table of neurons marks.
        noise_pa: The deviation of a current that each neuron gets anew every millisecond.
        weight_noise: The deviation of the noise that is added to each weight.
        perturb_mv: The deviation by which the voltages start off the equilibrium.
        start: The equilibrium to start at: `rest`, or `driven` for that under the constant drive.
        sample_s: The time between two samples.
        neuron_table: A file or a DataFrame with each `neuron`, and any of its `class` and `inhibitory`.
        config: Any keys of a study's config, such as `seed` or `model`.

    Examples:
        >>> ws.simulate(nx.DiGraph([("hub", "a"), ("hub", "b")]), {"hub": 0.1}, duration_s=2)
        Recording simulation: 3 neurons, 201 frames, simulated
    """
    if not isinstance(drive or {}, Mapping):
        raise InputError("`drive` gives each neuron's current, as in {name: pA}")
    entry = {
        "name": "simulation",
        "drive": drive or {},
        "remove": as_list(remove),
        "duration_s": duration_s,
        "synapse": synapse,
        "pulse": pulse or {},
        "sine": sine or {},
        "inhibitory": as_list(inhibitory),
        "noise_pa": noise_pa,
        "weight_noise": weight_noise,
        "perturb_mv": perturb_mv,
        "start": start,
        "sample_s": sample_s,
    }
    plan = _SimulatedRun(**checked_entry("runs", entry))
    settings, wiring, table = _study(network, neuron_table, config)
    with one_blas_thread():
        recording, findings = _simulations.simulate(
            subject(wiring, table, settings), plan, settings
        )
    logging.getLogger("wormsym").info("%s", "\n".join(_simulations.without_warnings(findings)))
    return recording


def sweep(
    network: Any,
    drive: Labels = (),
    synapse: str = _SweepSettings.synapse,
    *,
    up_to: float | None = _SweepSettings.up_to,
    start: float | None = _SweepSettings.start,
    steps: int = _SweepSettings.steps,
    over: str = _SweepSettings.over,
    drive_pa: float | None = _SweepSettings.drive_pa,
    coloring: Any = None,
    near: int | None = _SweepSettings.near,
    remove: Labels = (),
    inhibitory: Labels = (),
    duration_s: float = _SweepSettings.duration_s,
    perturb_mv: float = _SweepSettings.perturb_mv,
    repeats: int = _SweepSettings.repeats,
    threads: int | None = None,
    neuron_table: Any = None,
    config: Config = None,
) -> FiberSweep:
    """Find where a network's equilibrium turns unstable, and which of its fibers break there.

    Args:
        network: The wiring, in any form that `read_network` takes.
        drive: The neurons or classes that are driven; if none is named, all.
        synapse: `type-I` follows its sender's voltage at once, and `type-II` opens and closes slowly.
        up_to: The last value; for the drive by default about twice the threshold.
        start: The first value; by default 0, or the constant's own value.
        steps: The number of values.
        over: What is swept: `drive` in pA, `weight_noise`, or a key of the config's `model`.
        drive_pa: The size of the drive, while something else is swept.
        coloring: Groups to use in place of the fibers: a dict, a list of groups, a table or a file.
        near: A number of near fibers to use in place of the fibers.
        remove: The neurons or classes to remove.
        inhibitory: The neurons or classes that inhibit, beside those that the table of neurons marks.
        duration_s: The length of each run.
        perturb_mv: The deviation by which the voltages start off the equilibrium.
        repeats: The draws of the noise on the weights.
        threads: How many to use, which changes no result. None takes all cores.
        neuron_table: A file or a DataFrame with each `neuron`, and any of its `class` and `inhibitory`.
        config: Any keys of a study's config, such as `seed` or `model`.

    Examples:
        >>> result = ws.sweep(nx.DiGraph([("a", "b"), ("b", "a")]), ["a", "b"], "type-I")
        >>> round(result.threshold_pa, 2), result.direction, result.breaks
        (1.5, 'across', ('a', 'b'))
    """
    if isinstance(drive, Mapping):
        raise InputError("`drive` lists the driven neurons; their current is swept, or `drive_pa`")
    entry = {
        "name": "sweep",
        "drive": as_list(drive),
        "synapse": synapse,
        "up_to": up_to,
        "start": start,
        "steps": steps,
        "over": over,
        "drive_pa": drive_pa,
        "near": near,
        "remove": as_list(remove),
        "inhibitory": as_list(inhibitory),
        "duration_s": duration_s,
        "perturb_mv": perturb_mv,
        "repeats": repeats,
    }
    plan = _SweepSettings(**checked_entry("sweeps", entry))
    settings, wiring, table = _study(network, neuron_table, config)
    groups = None if coloring is None else as_partition(coloring, wiring.names, partial=True)
    with one_blas_thread(), using(threads or available()):
        return _simulations.sweep(subject(wiring, table, settings), plan, settings, groups)
