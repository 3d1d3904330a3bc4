"""Activity: the traces of one animal, and cohorts of animals."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from wormsym.arrays import Array, check_unique, positions
from wormsym.errors import InputError


@dataclass(frozen=True, eq=False)
class Recording:
    """`traces[frame, neuron]`, with NaN for a missing frame, and optionally each frame's behaviour."""

    animal: str
    names: tuple[str, ...]
    traces: Array = field(metadata={"units": "dF/F0, or as recorded"})
    states: tuple[str, ...] | None = None
    velocity: Array | None = field(default=None, metadata={"units": "as recorded"})

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        object.__setattr__(self, "traces", np.ascontiguousarray(self.traces, dtype=np.float64))
        check_unique(self.names, self.animal)
        if self.traces.ndim != 2 or self.traces.shape[1] != len(self.names):
            raise InputError(
                f"{self.animal}: {len(self.names)} names do not fit traces of {self.traces.shape}"
            )
        if np.isinf(self.traces).any():
            frame, neuron = np.argwhere(np.isinf(self.traces))[0]
            raise InputError(
                f"{self.animal}: {self.names[neuron]} is infinite in frame {frame + 1}"
            )
        for what, values in (("states", self.states), ("velocities", self.velocity)):
            if values is not None and len(values) != len(self.traces):
                raise InputError(
                    f"{self.animal}: {len(values)} {what} do not fit {len(self.traces)} frames"
                )

    def select(self, names: Iterable[str]) -> "Recording":
        names = tuple(names)
        columns = positions(self.names, names, self.animal)
        return replace(self, names=names, traces=self.traces[:, columns])


@dataclass(frozen=True, eq=False)
class Cohort:
    name: str
    recordings: tuple[Recording, ...]
    simulated: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(sorted({name for recording in self.recordings for name in recording.names}))
