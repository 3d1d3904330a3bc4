"""Whether a ranking holds: in a second wiring, with other synapse counts, and beyond degree."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wormsym._experiments.scan import ScanPlan, count_sets, most_solves, ranks
from wormsym._experiments.subject import Groups, NoAnswerError, Probe, Subject
from wormsym._support import limits
from wormsym._support.arrays import Array, stream
from wormsym._support.errors import InputError, listing
from wormsym._support.progress import progress
from wormsym.core._same_map import NO_SECOND_OPINION, is_same_map
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import ScanChecks
from wormsym.dynamics.connectome.nulls import _resampled, null_connectome

RANK_PERCENTILES = (5, 95)


def second_ranks(
    subject: Subject, scan_plan: ScanPlan, sets: Array, second: Connectome, table: NeuronTable
) -> Array:
    """Rank the same sets in another wiring. A set with a group that this one lacks has no rank."""
    place = {name: k for k, name in enumerate(subject.names)}
    # Neurons that only the second wiring has come after the last, in a group that is never removed.
    places = np.array([place.get(name, len(place)) for name in second.names])
    stimulated = np.append(scan_plan.probe.stimulated, False)[places]
    probe = Probe(stimulated, np.append(scan_plan.probe.read, False)[places])
    in_probe = subject.named(scan_plan.probe.stimulated | scan_plan.probe.read)
    if lacking := sorted(set(in_probe) - set(second.names)):
        raise NoAnswerError(f"it lacks {listing(lacking)}")
    titles = (*scan_plan.groups.titles, "")
    labels = np.append(scan_plan.groups.labels, len(titles) - 1)[places]
    groups = Groups(titles, labels, scan_plan.groups.candidates)
    other = replace(subject, wiring=second, neurons=table.of(second.names))
    scan = replace(scan_plan, probe=probe, groups=groups).scan(other)
    is_known = (groups.sizes[sets] > 0).all(axis=1)
    losses = np.full(len(sets), np.nan)
    losses[is_known] = scan.losses(sets[is_known])
    return ranks(losses)


def _losses_in(
    wirings: Sequence[Connectome], subject: Subject, scan_plan: ScanPlan, sets: Array
) -> Array:
    """Return [wiring, set], without the wirings in which the model has no answer."""
    rows = []
    for wiring in progress(wirings, "scans of other wirings"):
        with suppress(NoAnswerError):
            rows.append(scan_plan.scan(subject.with_wiring(wiring)).losses(sets))
    return np.reshape(rows, (-1, len(sets)))


def rank_range(losses: Array) -> Array:
    """Return [low or high, set]: the range of nine in ten of the ranks in `losses[wiring, set]`."""
    if not len(losses):
        return np.full((2, losses.shape[1]), np.nan)
    all_ranks = np.array([ranks(row) for row in losses])
    return np.percentile(all_ranks, RANK_PERCENTILES, axis=0, method="nearest")


def beyond_degree(losses: Array, rewired_losses: Array) -> tuple[Array, Array]:
    """Return each set's usual loss at its degrees, and the p of its excess over that.

    The excess is held against the largest of any set in each rewired network (Westfall and Young 1993),
    since the top sets were picked from all. The real wiring counts as one more of them.
    """
    if not len(rewired_losses):
        return np.full(len(losses), np.nan), np.full(len(losses), np.nan)
    every_wiring = np.vstack([losses, rewired_losses])
    usual = np.median(every_wiring, axis=0)
    excess = every_wiring - usual
    largest = np.sort(np.where(np.isnan(excess), -np.inf, excess).max(axis=1))
    as_large = len(largest) - np.searchsorted(largest, excess[0] - 1e-9)
    return usual, np.where(np.isnan(usual), np.nan, as_large / len(largest))


def connection_counts(subject: Subject, groups: Groups, sets: Array) -> Array:
    """Count the chemical edges in and out, and the pairs with gap junctions, of each set's neurons."""
    chemical = subject.wiring.chemical.adjacency > 0
    gap = subject.wiring.gap.adjacency > 0
    degrees = chemical.sum(axis=0) + chemical.sum(axis=1) + gap.sum(axis=1)
    return groups.totals(degrees)[sets].sum(axis=1).astype(int)


@dataclass(frozen=True, eq=False)
class Checked:
    """The checks' `columns` for every set, how many networks were `rewired`, and what kept a check from being whole."""

    columns: dict[str, Array]
    rewired: int
    remarks: list[str]


@dataclass(frozen=True, eq=False)
class Checker:
    """The wirings in which a subject's scans are repeated. `neurons` is the whole table, for the `second` one."""

    subject: Subject
    second: Connectome | None
    second_name: str
    neurons: NeuronTable
    counts: ScanChecks
    seed: int

    @cached_property
    def _redrawn(self) -> list[Connectome]:
        streams = [stream(self.seed, "synapses", k) for k in range(self.counts.resamples)]
        return [_resampled(self.subject.wiring, rng) for rng in streams]

    @cached_property
    def _rewired(self) -> list[Connectome]:
        streams = [stream(self.seed, "rewiring", k) for k in range(self.counts.rewirings)]
        return [
            null_connectome(self.subject.wiring, "degree-preserving", rng)
            for rng in progress(streams, "rewired networks")
        ]

    def check_limits(self, scan_plan: ScanPlan) -> None:
        neurons = len(self.subject.names)
        edges = self.subject.edges.nnz
        wirings = self.counts.resamples + self.counts.rewirings
        limits.check(neurons, limits.DENSE_NEURONS, "neurons in the checks of a scan")
        limits.check(
            wirings * edges,
            limits.CHECKED_EDGES,
            f"edges in the {wirings} wirings of `scan_checks`",
        )
        most = limits.SCANNED_SETS
        if scan_plan.model == "dynamics":
            most = min(most, most_solves(self.subject))
        count = count_sets(scan_plan.groups, scan_plan.size)
        what = (
            f"lower `size` or `scan_checks`; {count:,} sets in each of {wirings} wirings to check"
        )
        limits.check(wirings * count, most, what)

    def check(self, scan_plan: ScanPlan, sets: Array, losses: Array) -> Checked:
        rank_second, remarks = self._in_second(scan_plan, sets)
        redrawn = _losses_in(self._redrawn, self.subject, scan_plan, sets)
        rewired = _losses_in(self._rewired, self.subject, scan_plan, sets)
        if len(redrawn) < self.counts.resamples or len(rewired) < self.counts.rewirings:
            remarks.append(
                f"The checks rest on {len(redrawn)} of {self.counts.resamples} draws and {len(rewired)} of "
                f"{self.counts.rewirings} rewired networks; in the others no path arrives, or the network "
                "does not stay at rest."
            )
        low, high = rank_range(redrawn)
        usual, p_value = beyond_degree(losses, rewired)
        columns = {
            "rank": ranks(losses),
            "rank_second": rank_second,
            "rank_low": low,
            "rank_high": high,
            "connections": connection_counts(self.subject, scan_plan.groups, sets),
            "loss_rewired": usual,
            "p_value": p_value,
        }
        return Checked(columns, len(rewired), remarks)

    def _in_second(self, scan_plan: ScanPlan, sets: Array) -> tuple[Array, list[str]]:
        unknown = np.full(len(sets), np.nan)
        if self.second is None or set(self.second.names).isdisjoint(self.subject.names):
            return unknown, [
                "No second wiring of these neurons was given, so there is no rank in one."
            ]
        no_rank = f"There is no rank in the second wiring, {self.second_name}"
        if is_same_map(self.subject.wiring.combined(), self.second.combined()):
            return unknown, [f"{no_rank}: {NO_SECOND_OPINION}."]
        try:
            return second_ranks(self.subject, scan_plan, sets, self.second, self.neurons), []
        except InputError as error:
            return unknown, [f"{no_rank}: {error}."]
