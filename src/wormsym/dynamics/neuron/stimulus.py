"""External currents: constant, sinusoidal and random-walk terms (Eq. 17)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wormsym._support.arrays import Array, positions

WALK_STEP_S = 1e-3


@dataclass(frozen=True, eq=False)
class Drive:
    """One current into each of these neurons: constant + amplitude sin(2πft + phase) + walk.

    The walk has a value every millisecond, is linear in between, and holds its last value.
    """

    neurons: tuple[str, ...]
    constant_pa: float = 0.0
    amplitude_pa: float = 0.0
    frequency_hz: float = 0.0
    phase: float = 0.0
    walk_pa: Array | None = None

    def __str__(self) -> str:
        wave = f" + {self.amplitude_pa:zg} pA at {self.frequency_hz:zg} Hz" * bool(
            self.amplitude_pa
        )
        return f"{self.constant_pa:zg} pA{wave} into {' '.join(self.neurons)}"


def random_walk(duration_s: float, size_pa: float, rng: np.random.Generator) -> Array:
    """Return a Gaussian random walk from zero, scaled to reach `size_pa` and no further."""
    walk = np.concatenate(
        [[0.0], rng.standard_normal(round(duration_s / WALK_STEP_S) + 1).cumsum()]
    )
    return size_pa * walk / np.abs(walk).max()


def constant_current(names: Sequence[str], drives: Sequence[Drive]) -> Array:
    current = np.zeros(len(names))
    for drive in drives:
        current[positions(names, drive.neurons, "the simulated network")] += drive.constant_pa
    return current
