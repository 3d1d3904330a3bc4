"""Simulated calcium recordings from a network with known fibers."""

from collections.abc import Iterable

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.core.network import Network
from wormsym.core.parameters import Imaging
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort, Recording

FRAME_RATE_HZ = 3.0
BOUT_S = 30.0
CALCIUM_RISE_S = 0.5
CALCIUM_DECAY_S = 2.0
# The weight of a neuron's synaptic input against its fiber's own drive.
COUPLING = 0.6
SIGNALS = 8


def _drives(frames: int, fibers: int, rng: np.random.Generator) -> Array:
    """Return on/off bouts that all fibers share, each with its own strength in each bout."""
    bout = np.cumsum(rng.random(frames) < 1 / (BOUT_S * FRAME_RATE_HZ))
    strengths = rng.uniform(0.1, 1.0, (bout[-1] + 1, fibers))
    return strengths[bout] * np.where(bout % 2, 1.0, 0.15)[:, None]


def simulate_calcium(
    network: Network, fibers: Partition, frames: int, rng: np.random.Generator
) -> Array:
    """Return noiseless traces. The rate model is admissible, so a fiber's traces are equal."""
    inputs = network.binary().adjacency.T.tocsr()
    inputs = inputs * (COUPLING * len(network) / max(inputs.sum(), 1))
    drives = _drives(frames, fibers.count, rng)[:, fibers.labels_of(network.names)]
    rise, decay = -np.expm1(-1 / (FRAME_RATE_HZ * np.array([CALCIUM_RISE_S, CALCIUM_DECAY_S])))
    rate, influx, calcium = np.zeros((3, len(network)))
    traces = np.empty_like(drives)
    for frame, drive in enumerate(drives):
        rate = np.tanh(inputs @ rate + drive)
        influx += rise * (rate - influx)
        calcium += decay * (influx - calcium)
        traces[frame] = calcium
    return traces


def _imaged(
    name: str,
    names: tuple[str, ...],
    calcium: Iterable[Array],
    imaging: Imaging,
    rng: np.random.Generator,
) -> Cohort:
    """Give each animal's traces their noise and their missing neurons."""
    limits.check_recording(imaging.frames, len(names), "the simulated cohort")
    values = imaging.animals * imaging.frames * len(names)
    what = "the simulated cohort: animals times frames times neurons"
    limits.check(values, limits.RECORDING_VALUES, what)
    recordings = []
    for animal, traces in enumerate(calcium, 1):
        traces *= 1 + imaging.noise * rng.standard_normal(len(names))
        traces += imaging.noise * rng.standard_normal(traces.shape)
        seen = np.sort(rng.permutation(len(names))[round(imaging.missing * len(names)) :])
        whole = Recording(f"simulated-{animal}", names, traces, simulated=True)
        recordings.append(whole.select(names[k] for k in seen))
    return Cohort(name, tuple(recordings), simulated=True)


def simulate_cohort(
    name: str, network: Network, fibers: Partition, imaging: Imaging, rng: np.random.Generator
) -> Cohort:
    calcium = (
        simulate_calcium(network, fibers, imaging.frames, rng) for _ in range(imaging.animals)
    )
    return _imaged(name, network.names, calcium, imaging, rng)


def simulate_anatomical_cohort(
    classes: Partition,
    closeness: Array,
    same_pattern: bool,
    imaging: Imaging,
    rng: np.random.Generator,
) -> Cohort:
    """Simulate activity that knows no wiring: a few signals, mixed by class and by position.

    A neuron's share of a signal is that of its class plus a random field with the covariance
    `closeness`. With `same_pattern` all animals have the same shares, as a real class does.
    """
    values, vectors = np.linalg.eigh(closeness)
    field = vectors * np.sqrt(values.clip(min=0))

    def shares() -> Array:
        by_class = rng.standard_normal((classes.count, SIGNALS))[classes.labels]
        return (by_class + field @ rng.standard_normal((len(field), SIGNALS))) / np.sqrt(
            2 * SIGNALS
        )

    common = shares()
    calcium = (
        _drives(imaging.frames, SIGNALS, rng) @ (common if same_pattern else shares()).T
        for _ in range(imaging.animals)
    )
    return _imaged("anatomy", classes.names, calcium, imaging, rng)
