"""The model `flow`: a signal that walks along the wiring, and is lost with the chance 1 - tau a step.

With the transfers T = tau P, the expected visits are `start (I - T)⁻¹`. What a removed neuron or a cut
connection would have got is lost too, so a lesion keeps the intact network's scale.
"""

from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from wormsym._experiments.subject import Groups, NoAnswerError, Probe, Subject
from wormsym._numerics import threads
from wormsym._numerics.krylov import solve_columns, solve_in_batches
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.core.network import Connectome

PRECISION = 1e-14
TOLERANCE = 1e-12
# Up to this size, the whole inverse costs less than a few solves.
FEW_NEURONS = 1_000
BLOCK_VALUES = 2**21
FAINTEST = 1e-280


def summed_walks(transfers: sparse.sparray, first: Array) -> Array:
    """Return Σ Tᵏ first. No term is negative, so even the faintest entry has all its digits."""
    total = first.astype(float)
    term = total
    while (term > PRECISION * total + FAINTEST).any():
        term = transfers @ term
        total = total + term
    return total


class Flow:
    """`transfers[i, j]` is the share of a signal at i that goes on to j."""

    def __init__(self, subject: Subject, damaged: Connectome | None = None) -> None:
        strength = subject.edges.sum(axis=1)
        edges = subject.edges if damaged is None else subject.with_wiring(damaged).edges
        self.transfers = edges.copy()
        self.transfers.data *= subject.tau / np.repeat(strength, np.diff(edges.indptr))

    def responses(self, stimulated: Array) -> Array:
        """Return each neuron's expected visits, for a choice of neurons or a column for each choice."""
        return summed_walks(self.transfers.T, stimulated / stimulated.sum(axis=0))


class FlowScan:
    """The losses of a walk that stops at the first neuron that is read.

    With F = (I - T)⁻¹, `visits` a = start F and `chances` b = F read, the set S takes
    a[S] F[S, S]⁻¹ b[S] of the arrivals. No walk counts less in Σ a[i] b[i], which gives `bounds`.
    """

    def __init__(self, subject: Subject, probe: Probe, groups: Groups) -> None:
        self.groups = groups
        self.transfers = Flow(subject).transfers
        self.transfers.data[np.repeat(probe.read, np.diff(self.transfers.indptr))] = 0
        start = probe.stimulated / probe.stimulated.sum()
        walks = [(self.transfers.T, start), (self.transfers, probe.read)]
        self.visits, self.chances = threads.spread(lambda walk: summed_walks(*walk), walks)
        self.intact = float(self.visits[probe.read].sum())
        if self.intact < FAINTEST / PRECISION:
            raise NoAnswerError("too little of the signal arrives to compute with")
        self.bounds = groups.totals(self.visits * self.chances) / self.intact

    def losses(self, sets: Array) -> Array:
        """Return the share of the arrivals that each row of groups takes away."""
        size = len(self.visits)
        are_few = sets.shape[1] == 1 and len(sets) < size / 4
        if size > limits.DENSE_NEURONS or (size > FEW_NEURONS and are_few):
            taken = solve_in_batches(self._taken_by_solving, sets, size)
        else:
            taken = self._taken_by_inverse(sets)
        return np.minimum(taken / self.intact, 1)

    @cached_property
    def _inverse(self) -> Array:
        system = np.eye(len(self.visits)) - self.transfers.toarray()
        return linalg.inv(system, overwrite_a=True, check_finite=False)

    @cached_property
    def _padded_members(self) -> Array:
        """Return a row of neurons for each group, filled up with -1."""
        sizes = self.groups.sizes
        padded = np.full((len(sizes), sizes.max()), -1)
        padded[np.arange(sizes.max()) < sizes[:, None]] = np.argsort(self.groups.labels)
        return padded

    def _taken_by_inverse(self, sets: Array) -> Array:
        """Sets with equally many neurons are solved in one call."""
        taken = np.empty(len(sets))
        counts = self.groups.sizes[sets].sum(axis=1)
        for count in np.unique(counts).tolist():
            rows = np.flatnonzero(counts == count)
            width = max(count**2, self._padded_members.shape[1])
            for piece in threads.pieces(len(rows), 1 + BLOCK_VALUES // width):
                padded = self._padded_members[sets[rows[piece]]]
                neurons = padded[padded >= 0].reshape(-1, count)
                blocks = self._inverse[neurons[:, :, None], neurons[:, None, :]]
                escapes = np.linalg.solve(blocks, self.chances[neurons][:, :, None])[:, :, 0]
                taken[rows[piece]] = (self.visits[neurons] * escapes).sum(axis=1).clip(min=0)
        return taken

    def _taken_by_solving(self, sets: Array) -> Array:
        """F[S, S]⁻¹ b[S] is the chance to arrive without coming back to S, which takes one sparse solve."""
        removed = self.groups.members(sets)
        kept = 1.0 - removed
        in_set = removed * self.chances[:, None]
        first_step = kept * (self.transfers @ in_set)
        by_set, is_solved = solve_columns(
            lambda values: values - kept * (self.transfers @ values), first_step, TOLERANCE
        )
        for k in np.flatnonzero(~is_solved):
            outside = sparse.diags_array(kept[:, k]) @ self.transfers
            by_set[:, k] = summed_walks(outside, first_step[:, k])
        escapes = in_set - removed * (self.transfers @ (in_set + by_set))
        return (self.visits @ escapes).clip(min=0)
