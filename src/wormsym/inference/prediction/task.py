"""The task: predict a held-out neuron's synchrony with every other neuron."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.core.partition import Partition
from wormsym.inference.prediction._products import KnownTotals, sparse_if_quicker

# Every shuffle fits the weights anew. They are few, so a large cohort fits them on this many targets.
_FITTED_TARGETS = 40


def held_out_units(neurons: NeuronTable) -> Array:
    """Number the groups that are held out together: a class, or a numbered neuron alone."""
    labels = [
        name if name.removeprefix(group).isdecimal() else f"class {group}"
        for name, group in zip(neurons.names, neurons.classes, strict=True)
    ]
    return Partition(neurons.names, np.array(labels, object)).labels


@dataclass(frozen=True, eq=False)
class Task:
    """`synchrony[i, j]` is NaN where unknown. Row i of a feature never reads i's own unit.

    The columns are all neurons, or only those at `_targets`.
    """

    synchrony: Array
    units: Array
    _targets: Array | None = None

    def _at_targets(self, values: Array) -> Array:
        return values if self._targets is None else values[:, self._targets]

    @cached_property
    def _unlike(self) -> Array:
        return self.units[:, None] != self.units

    @cached_property
    def apart(self) -> Array:
        return self._at_targets(self._unlike)

    @cached_property
    def known(self) -> Array:
        return self.apart & ~np.isnan(self.synchrony)

    @cached_property
    def filled(self) -> Array:
        return np.where(self.known, self.synchrony, 0)

    @cached_property
    def _members(self) -> sparse.csr_array:
        """Mark each unit's neurons."""
        count = len(self.units)
        return sparse.csr_array((np.ones(count), (self.units, np.arange(count))))

    def _sum_outside_unit(self, values: Array) -> Array:
        """Return the sum of `values[k, j]` over the neurons k that are not of i's unit."""
        by_unit = self._members @ values
        return (by_unit.sum(axis=0) - by_unit)[self.units]

    @cached_property
    def _total_weights(self) -> KnownTotals:
        return KnownTotals(self.known, np.float64)

    @cached_property
    def _witnesses(self) -> Array:
        """Count the neurons of neither unit whose synchrony with j is known."""
        return self._sum_outside_unit(self.known)

    @cached_property
    def predictable(self) -> Array:
        return self.apart & (self._witnesses > 0)

    @cached_property
    def scored(self) -> Array:
        return self.known & self.predictable

    def others_mean(self, values: Array) -> Array:
        """Return the mean of `values[k, j]` over the neurons k of neither i's nor j's unit."""
        total = self._sum_outside_unit(values * self.known)
        return total / self._witnesses.clip(min=1)

    @cached_property
    def level(self) -> Array:
        """How synchronous j is with neurons in general, as seen without i."""
        return self.others_mean(self.filled)

    def partner_mean(self, weights: Array) -> Array:
        """Return Σ W[i, k] (Y[k, j] - level) / (1 + Σ W[i, k]): i is like its partners k."""
        weights = sparse_if_quicker(weights * self._unlike)
        total_weight = self._total_weights(weights)
        return (weights @ self.filled - self.level * total_weight) / (1 + total_weight)

    def without(self, hidden: Array) -> "Task":
        """Forget all that was recorded of the neurons that `hidden` marks."""
        return Task(np.where(hidden[:, None] | hidden, np.nan, self.synchrony), self.units)

    def _for_fitting(self, hidden: Array) -> "Task":
        """Forget the neurons that `hidden` marks, and keep only as many targets as a fit needs."""
        targets = np.flatnonzero(~hidden)
        if len(targets) > _FITTED_TARGETS:
            targets = targets[np.linspace(0, len(targets) - 1, _FITTED_TARGETS).astype(int)]
        synchrony = np.where(hidden[:, None], np.nan, self.synchrony[:, targets])
        return Task(synchrony, self.units, targets)

    def folds(self, most: int) -> Array:
        """Deal the units that have data into folds, and return each neuron's fold."""
        recorded = np.unique(self.units[self.known.any(axis=1)])
        return np.searchsorted(recorded, self.units) % min(most, len(recorded))
