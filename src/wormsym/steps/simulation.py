"""The stability of the locomotion networks, and their three simulated tests."""

from dataclasses import asdict

from wormsym.core.circuit import NeuronTable
from wormsym.core.locomotion import Locomotion
from wormsym.dynamics.locomotion import sweeps
from wormsym.dynamics.locomotion.cases import cases
from wormsym.dynamics.locomotion.thresholds import Stability, analyse_stability
from wormsym.settings import Settings


def stability(locomotion: Locomotion, neurons: NeuronTable, settings: Settings) -> Stability:
    every_case = list(cases(locomotion, settings.locomotion, neurons, settings.model))
    return analyse_stability(every_case, settings.simulation.max_drive_pa)


def sweep(
    test: int, locomotion: Locomotion, neurons: NeuronTable, settings: Settings
) -> sweeps.Sweep:
    """Run test 1 (no stimulus), 2 (driven near the threshold) or 3 (noise on the weights)."""
    simulation = settings.simulation
    every_case = list(cases(locomotion, settings.locomotion, neurons, settings.model))
    protocol = sweeps.Protocol(**asdict(simulation.protocol))
    weak_drive = sweeps.WeakDrive(**asdict(simulation.weak_drive))
    if test == 1:
        spreads = simulation.test1.spreads.values()
        mv_per_spread = simulation.test1.mv_per_spread
        return sweeps.resting_sweep(every_case, protocol, spreads, mv_per_spread, settings.seed)
    if test == 2:
        return sweeps.driven_sweep(
            every_case,
            protocol,
            simulation.test2.threshold_shares,
            simulation.test2.amplitude_share,
            weak_drive,
            simulation.max_drive_pa,
            settings.seed,
        )
    noisy = simulation.test3
    chosen = [case for case in every_case if case.model_name in noisy.models]
    return sweeps.noisy_sweep(
        chosen, protocol, noisy.weight_sds.values(), noisy.repeats, weak_drive, settings.seed
    )
