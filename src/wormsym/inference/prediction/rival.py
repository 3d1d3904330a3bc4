"""The rival: all that class, type and the place of the soma can predict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.core.partition import Partition
from wormsym.inference.prediction.task import Task

# Likeness fades over the distance that these shares of the recorded pairs are within.
DISTANCE_QUANTILES = (0.01, 0.04, 0.15, 0.5)
AXIS_QUANTILES = (0.04, 0.25)


def _fading(distances: Array, recorded: int, quantiles: Sequence[float]) -> list[Array]:
    """A neuron without a position is near none."""
    among_recorded = distances[:recorded, :recorded]
    positive = among_recorded[among_recorded > 0]
    if not len(positive):
        return []
    return [np.nan_to_num(np.exp(-distances / reach)) for reach in np.quantile(positive, quantiles)]


@dataclass(frozen=True, eq=False)
class Rival:
    """Each kernel says how alike two neurons are in one respect that is not wiring."""

    kernels: tuple[Array, ...]

    @classmethod
    def of(cls, neurons: NeuronTable, recorded: int, more: Sequence[Array] = ()) -> "Rival":
        """The first `recorded` neurons set the scales of distance."""
        by_type = Partition(neurons.names, np.array(neurons.types, object))
        kernels = [groups.together().astype(float) for groups in (neurons.by_class(), by_type)]
        kernels += _fading(neurons.distances(), recorded, DISTANCE_QUANTILES)
        axes = [neurons.position] if neurons.soma_um is None else list(neurons.soma_um.T)
        for axis in axes:
            kernels += _fading(np.abs(axis[:, None] - axis), recorded, AXIS_QUANTILES)
        return cls((*kernels, *more))

    def features(self, task: Task) -> list[Array]:
        """Return a pull of the target's level toward the usual one, and two ways in which each kernel may act.

        A neuron may be synchronous with whatever its likes are, and with its likes themselves.
        """
        targets = task.predictable.sum(axis=1, keepdims=True).clip(min=1)
        usual_level = (task.level * task.predictable).sum(axis=1, keepdims=True) / targets
        features = [usual_level - task.level]
        for kernel in self.kernels:
            features.append(task.partner_mean(kernel))
            likeness = task._at_targets(kernel)
            features.append(likeness - task.others_mean(likeness))
        return features
