"""One run of the neuron model under a user's currents, as a recording."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from wormsym._experiments.subject import Subject
from wormsym._numerics.threads import pieces
from wormsym._support import limits
from wormsym._support.arrays import Array, stream
from wormsym._support.errors import InputError, listing
from wormsym._support.progress import progress
from wormsym.core.parameters import _ModelRun, _SimulatedRun
from wormsym.core.recording import Recording
from wormsym.dynamics.locomotion.sweeps import perturb_weights
from wormsym.dynamics.neuron._solver import Integration, Solver
from wormsym.dynamics.neuron.model import Model
from wormsym.dynamics.neuron.stimulus import Drive, constant_current

# About the reversal potentials of potassium and of sodium, between which a membrane's voltage stays.
LOWEST_MV = -100
HIGHEST_MV = 60
NOISE_DRAWS_PER_S = 1000
# The voltages are looked at this often, however seldom they are sampled.
CHECK_S = 0.1
TIME_DECIMALS = 9
# A trace that moves less is made flat, so that no synchrony is read from errors of rounding.
ROUNDING_MV = 1e-8


def chosen_model(subject: Subject, plan: _ModelRun, driven: Array) -> Model:
    """Return the model with the plan's synapses and signs, and without its removed neurons."""
    removed = subject.choose(plan.remove, "removed")
    subject.keep_apart(removed, driven, "removed and driven")
    if removed.all():
        raise InputError("every neuron is removed, so there is nothing to simulate")
    inhibitory = subject.neurons.inhibitory | subject.choose(plan.inhibitory, "inhibitory")
    model = Model(
        subject.wiring, plan.synapse, subject.named(inhibitory & ~removed), subject.parameters
    )
    return model.ablate(subject.named(removed)) if removed.any() else model


def perturbed_state(model: Model, equilibrium_mv: Array, shift_mv: Array) -> Array:
    """Shift the voltages of an equilibrium, and open each type II synapse as far as that shift would."""
    state = model.state(equilibrium_mv + shift_mv)
    if model.has_synaptic_state:
        constants = model.parameters
        opening = constants.rise_per_s * (1 + np.tanh(constants.gamma_per_mv * shift_mv / 2)) / 2
        state[len(shift_mv) :] = opening / (opening + constants.decay_per_s)
    return state


def beyond_nature(names: tuple[str, ...], voltage_mv: Array) -> str:
    """Say which neurons in [sample, neuron] have a voltage that no real one can have, or nothing."""
    excess = np.maximum(voltage_mv - HIGHEST_MV, LOWEST_MV - voltage_mv)
    if (excess <= 0).all():
        return ""
    sample, neuron = np.unravel_index(excess.argmax(), excess.shape)
    count = (excess > 0).any(axis=0).sum()
    return (
        f"the voltages of {count:,} of {len(names):,} neurons leave the range that a real neuron can have "
        f"({LOWEST_MV} to {HIGHEST_MV} mV); {names[neuron]} reaches {voltage_mv[sample, neuron]:z,.0f} mV"
    )


@dataclass(frozen=True, eq=False)
class Pulse:
    """`current_pa` has a value for each neuron."""

    current_pa: Array
    start_s: float
    end_s: float


class Simulator:
    """A run whose names and size have been checked."""

    def __init__(self, subject: Subject, plan: _SimulatedRun, seed: int) -> None:
        self.plan = plan
        self._subject = subject
        self._seed = seed
        driven = subject.choose([*plan.drive, *plan.pulse, *plan.sine], "driven")
        self.model = chosen_model(subject, plan, driven)
        self._is_kept = np.isin(subject.names, self.model.names)
        self.time_s = self._sample_times()
        self._pulses = [self._pulse(label, *numbers) for label, numbers in plan.pulse.items()]
        self._drives = [Drive(self._members(label), size) for label, size in plan.drive.items()]
        self._drives += [self._sine(label, *numbers) for label, numbers in plan.sine.items()]

    def _members(self, label: str) -> tuple[str, ...]:
        return self._subject.roster.members(label)

    def _sample_times(self) -> Array:
        plan = self.plan
        frames = int(plan.duration_s / plan.sample_s + 1e-9) + 1
        if frames < 2:
            raise InputError(
                f"a duration of {plan.duration_s:zg} s is shorter than the {plan.sample_s:zg} s between two samples"
            )
        neurons = len(self.model.names)
        limits.check(neurons, limits.DENSE_NEURONS, "neurons in a simulation")
        advice = "(shorten it, or take samples less often)"
        limits.check(frames, limits.FRAMES, f"samples of a simulation {advice}")
        limits.check(frames * neurons, limits._SIMULATED_VALUES, f"samples times neurons {advice}")
        return (plan.sample_s * np.arange(frames)).round(TIME_DECIMALS)

    def _pulse(self, label: str, size_pa: float, start_s: float, length_s: float) -> Pulse:
        if not 0 <= start_s < self.time_s[-1]:
            raise InputError(
                f"the pulse into {label} must start within the run's {self.time_s[-1]:zg} s, not at {start_s:zg} s"
            )
        if length_s < 10**-TIME_DECIMALS:
            raise InputError(f"the pulse into {label} cannot last {length_s:zg} s")
        current_pa = constant_current(self.model.names, [Drive(self._members(label), size_pa)])
        return Pulse(current_pa, start_s, start_s + length_s)

    def _sine(self, label: str, amplitude_pa: float, frequency_hz: float) -> Drive:
        if frequency_hz <= 0:
            raise InputError(f"the sine into {label} needs a frequency above 0 Hz")
        return Drive(self._members(label), amplitude_pa=amplitude_pa, frequency_hz=frequency_hz)

    def doubts(self) -> Iterator[str]:
        plan = self.plan
        sizes = [
            *plan.drive.values(),
            *(size for size, *_ in (*plan.pulse.values(), *plan.sine.values())),
        ]
        if not (any(sizes) or plan.noise_pa or plan.perturb_mv):
            yield "there is no drive, noise or perturbation, so every neuron stays at rest"
        if fast := [label for label, (_, hz) in plan.sine.items() if 2 * hz * plan.sample_s >= 1]:
            yield f"samples {plan.sample_s:zg} s apart cannot show the sine into {listing(fast)}"

    def _stops_s(self) -> Array:
        """Return the times of the samples and of the checks, and those at which a current jumps."""
        end_s = self.time_s[-1]
        regular = np.arange(0, end_s, 1 / NOISE_DRAWS_PER_S if self.plan.noise_pa else CHECK_S)
        edges = [time for pulse in self._pulses for time in (pulse.start_s, pulse.end_s)]
        stops = np.unique(np.concatenate([self.time_s, regular, edges]).round(TIME_DECIMALS))
        return stops[stops <= end_s]

    def _noise_pa(self, middles_s: Array) -> Array:
        """Each second has its own stream, so the noise does not depend on the sampling or the lesion."""
        draws = (middles_s * NOISE_DRAWS_PER_S).astype(np.int64)
        seconds, places = np.divmod(draws, NOISE_DRAWS_PER_S)
        noise = np.empty((len(draws), len(self._is_kept)))
        for second in np.unique(seconds):
            rng = stream(self._seed, "noise", second)
            whole = rng.standard_normal((NOISE_DRAWS_PER_S, len(self._is_kept)))
            noise[seconds == second] = whole[places[seconds == second]]
        return self.plan.noise_pa * noise[:, self._is_kept]

    def _currents_pa(self, middles_s: Array) -> Array:
        """Return [time, neuron]: the pulses and the noise."""
        currents = np.zeros((len(middles_s), len(self.model.names)))
        for pulse in self._pulses:
            currents[(pulse.start_s <= middles_s) & (middles_s < pulse.end_s)] += pulse.current_pa
        return currents + self._noise_pa(middles_s) if self.plan.noise_pa else currents

    def _integration(self, tolerance_mv: float) -> Integration:
        plan = self.plan
        model = self.model
        if plan.weight_noise:
            rng = stream(self._seed, "weight noise")
            noisy = perturb_weights(model.connectome, plan.weight_noise, rng)
            model = replace(model, connectome=noisy)
        solver = Solver.of(model, self._drives, tolerance_mv)
        start_mv = solver.system.threshold if plan.start == "driven" else model.threshold_mv()
        shift = stream(self._seed, "start").standard_normal(len(self._is_kept))[self._is_kept]
        return Integration(solver, perturbed_state(model, start_mv, plan.perturb_mv * shift))

    def run(self, tolerance_mv: float) -> tuple[Recording, Array]:
        """Return the recording, and in two rows each neuron's lowest and highest voltage."""
        integration = self._integration(tolerance_mv)
        stops_s = self._stops_s()
        middles_s = (np.append(0, stops_s[:-1]) + stops_s) / 2
        is_sample = np.isin(stops_s, self.time_s)
        samples = []
        extremes = []
        blocks = pieces(len(stops_s), NOISE_DRAWS_PER_S if self.plan.noise_pa else 100)
        for block in progress(blocks, "parts of the simulation"):
            voltage_mv = integration.voltages_at(
                stops_s[block], self._currents_pa(middles_s[block])
            )
            samples.append(voltage_mv[is_sample[block]])
            extremes += [voltage_mv.min(axis=0), voltage_mv.max(axis=0)]
        traces = np.vstack(samples)
        is_still = np.ptp(traces, axis=0) < ROUNDING_MV
        traces[:, is_still] = traces[0, is_still]
        recording = Recording(
            self.plan.name, self.model.names, traces, time_s=self.time_s, simulated=True
        )
        return recording, np.array([np.min(extremes, axis=0), np.max(extremes, axis=0)])
