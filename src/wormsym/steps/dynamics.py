"""The simulated responses of the whole wiring to touch, impulses and a travelling wave."""

from dataclasses import asdict

from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.dynamics.connectome import proprioception
from wormsym.dynamics.connectome.impulses import (
    ImpulseModes,
    Readings,
    impulse_modes,
    impulse_readings,
)
from wormsym.dynamics.connectome.proprioception import DrivenCycles, Wave
from wormsym.dynamics.connectome.touch import TouchResponse, touch_response
from wormsym.dynamics.neuron.model import Model
from wormsym.settings import Settings


def whole_model(connectome: Connectome, neurons: NeuronTable, settings: Settings) -> Model:
    return Model.of(connectome, neurons, "type-II", settings.model)


def touch(model: Model, neurons: NeuronTable, settings: Settings) -> TouchResponse:
    stimulus = settings.dynamics.touch
    driven = neurons.members(stimulus.neurons)
    tolerance_mv = settings.dynamics.tolerance_mv
    return touch_response(model, driven, stimulus.drive_pa, stimulus.duration_s, tolerance_mv)


def impulses(
    model: Model, neurons: NeuronTable, touch: TouchResponse, settings: Settings
) -> ImpulseModes:
    dynamics = settings.dynamics
    return impulse_modes(
        model,
        touch.modes(neurons.members(dynamics.mode_neurons)),
        dynamics.impulse,
        seed=settings.seed,
        trials=dynamics.trials,
        random_modes=dynamics.random_modes,
        null_networks=dynamics.null_networks,
        null_trials=dynamics.null_trials,
    )


def readings(
    model: Model, neurons: NeuronTable, touch: TouchResponse, settings: Settings
) -> Readings:
    dynamics = settings.dynamics
    planes = touch.readings(neurons.members(dynamics.mode_neurons))
    return impulse_readings(
        model, planes, dynamics.impulse, seed=settings.seed, **asdict(dynamics.readings)
    )


def waves(
    model: Model, neurons: NeuronTable, touch: TouchResponse, settings: Settings
) -> DrivenCycles:
    dynamics = settings.dynamics
    return proprioception.wave_sweep(
        model,
        neurons,
        Wave(**asdict(dynamics.wave)),
        touch.cycle,
        touch.readings(neurons.members(dynamics.mode_neurons)),
        dynamics.wavenumbers.values(),
        dynamics.frequencies_hz,
        dynamics.tolerance_mv,
    )


def wave_ablations(
    model: Model, neurons: NeuronTable, touch: TouchResponse, settings: Settings
) -> DrivenCycles:
    dynamics = settings.dynamics
    wave = Wave(**asdict(dynamics.wave))
    removed = proprioception.ablation_sets(
        neurons, dynamics.circuit, wave, dynamics.ablate_every_class
    )
    modes = touch.modes(neurons.members(dynamics.mode_neurons))
    drives = wave.drives(neurons)
    return proprioception.ablation_scan(model, drives, modes, removed, dynamics.tolerance_mv)
