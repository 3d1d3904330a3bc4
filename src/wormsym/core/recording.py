"""Activity: the traces of one animal, and cohorts of animals."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array, check_unique, positions
from wormsym._support.errors import InputError
from wormsym.core.synchrony import SynchronyMatrix

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Recording:
    """`traces[frame, neuron]`, with NaN for a missing frame, and optionally each frame's behaviour.

    Examples:
        >>> ws.Recording("worm", ["AVAL", "AVAR"], [[0.1, 0.2], [0.3, 0.4], [0.2, 0.2]])
        Recording worm: 2 neurons, 3 frames
    """

    animal: str
    names: tuple[str, ...]
    traces: Array = field(metadata={"units": "dF/F0, or as recorded"})
    states: tuple[str, ...] | None = None
    velocity: Array | None = field(default=None, metadata={"units": "as recorded"})
    time_s: Array | None = None
    """Each frame's time in a run of the neuron model, whose traces are voltages in mV."""
    simulated: bool = False
    """Whether it is known to be simulated."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        object.__setattr__(self, "traces", np.ascontiguousarray(self.traces, dtype=np.float64))
        check_unique(self.names, self.animal)
        if self.traces.ndim != 2 or self.traces.shape[1] != len(self.names):
            raise InputError(
                f"{self.animal}: {len(self.names)} names do not fit traces of {self.traces.shape}"
            )
        limits.check_recording(len(self.traces), len(self.names), self.animal)
        if np.isinf(self.traces).any():
            frame, neuron = np.argwhere(np.isinf(self.traces))[0]
            raise InputError(
                f"{self.animal}: {self.names[neuron]} is infinite in frame {frame + 1}"
            )
        by_frame = {"states": self.states, "velocities": self.velocity, "times": self.time_s}
        for what, values in by_frame.items():
            if values is not None and len(values) != len(self.traces):
                raise InputError(
                    f"{self.animal}: {len(values)} {what} do not fit {len(self.traces)} frames"
                )

    def select(self, names: Iterable[str]) -> "Recording":
        names = tuple(names)
        columns = positions(self.names, names, self.animal)
        return replace(self, names=names, traces=self.traces[:, columns])

    def _frames(self, rows: Array) -> "Recording":
        return replace(
            self,
            traces=self.traces[rows],
            states=None if self.states is None else tuple(self.states[row] for row in rows),
            velocity=None if self.velocity is None else self.velocity[rows],
            time_s=None if self.time_s is None else self.time_s[rows],
        )

    def __repr__(self) -> str:
        size = f"{len(self.names):,} neurons, {len(self.traces):,} frames"
        return f"Recording {self.animal}: {size}{', simulated' * self.simulated}"

    def to_frame(self) -> "DataFrame":
        """Return a row a frame and a column a neuron, then `state` and `velocity` if there are any.

        A run of the model starts with `time_s`, and ends with a column `data` that says `simulated`.
        """
        from pandas import DataFrame

        table = DataFrame(self.traces, columns=list(self.names))
        if self.states is not None:
            table["state"] = self.states
        if self.velocity is not None:
            table["velocity"] = self.velocity
        if self.time_s is not None:
            table.insert(0, "time_s", self.time_s, allow_duplicates=True)
        if self.time_s is not None and self.simulated:
            table.insert(table.shape[1], "data", "simulated", allow_duplicates=True)
        return table

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Stack the traces."""
        from wormsym.figures.single import draw_recording

        return draw_recording(ax, self)


Measured = Recording | SynchronyMatrix


@dataclass(frozen=True, eq=False)
class Cohort:
    """The animals' recordings, or else `matrices` of synchrony that a lab has computed itself."""

    name: str
    recordings: tuple[Recording, ...]
    simulated: bool = False
    matrices: tuple[SynchronyMatrix, ...] = ()

    def __post_init__(self) -> None:
        # Traces are checked when their synchrony is computed, after the circuit has dropped some.
        if self.matrices:
            limits._check_synchrony(len(self.matrices), 1, len(self.names), f"cohort {self.name}")

    @property
    def names(self) -> tuple[str, ...]:
        animals: tuple[Measured, ...] = (*self.recordings, *self.matrices)
        return tuple(sorted({name for animal in animals for name in animal.names}))

    def require_traces(self, purpose: str) -> None:
        if self.matrices:
            raise InputError(
                f"{self.name}: {purpose} needs traces, and this is a ready synchrony matrix. "
                "`wormsym predict` takes it, and so does a cohort with `stages: [prediction]`"
            )

    def keeping(self, names: Iterable[str]) -> "Cohort":
        """Keep these neurons, in each animal's own order, and the animals that have any of them."""
        wanted = set(names)
        animals = [
            animal.select(name for name in animal.names if name in wanted)
            for animal in self.recordings
        ]
        return replace(self, recordings=tuple(animal for animal in animals if animal.names))

    def sorted(self) -> "Cohort":
        """Put each animal's neurons in the order of their names."""
        animals = (animal.select(sorted(animal.names)) for animal in self.recordings)
        return replace(self, recordings=tuple(animals))
