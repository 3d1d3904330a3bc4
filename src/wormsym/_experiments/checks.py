"""Whether a ranking holds: in a second wiring, with other synapse counts, and beyond degree."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wormsym._experiments.scan import Search, count_sets, ranks
from wormsym._experiments.subject import Groups, NoAnswerError, Probe, Subject
from wormsym._support import limits
from wormsym._support.arrays import Array, stream
from wormsym._support.errors import listing
from wormsym._support.progress import progress
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import ScanChecks
from wormsym.dynamics.connectome.nulls import _resampled, null_connectome

RANK_PERCENTILES = (5, 95)


def check_limits(subject: Subject, search: Search, checks: ScanChecks) -> None:
    limits.check(len(subject.names), limits.DENSE_NEURONS, "neurons in the checks of a scan")
    scans = checks.resamples + checks.rewirings
    most = limits.SCANNED_SETS
    if search.model == "dynamics":
        most = min(most, limits.SOLVED_CONNECTIONS // (len(subject.names) + subject.edges.nnz))
    count = count_sets(search.groups, search.size)
    limits.check(scans * count, most, f"{count:,} sets in each of {scans} wirings of `scan_checks`")


def second_ranks(
    subject: Subject, search: Search, sets: Array, second: Connectome, table: NeuronTable
) -> Array:
    """Rank the same sets in another wiring. A set with a group that this one lacks has no rank."""
    place = {name: k for k, name in enumerate(subject.names)}
    # Neurons that only the second wiring has come after the last, in a group that is never removed.
    places = np.array([place.get(name, len(place)) for name in second.names])
    stimulated = np.append(search.probe.stimulated, False)[places]
    probe = Probe(stimulated, np.append(search.probe.read, False)[places])
    in_probe = subject.named(search.probe.stimulated | search.probe.read)
    if lacking := sorted(set(in_probe) - set(second.names)):
        raise NoAnswerError(f"it lacks {listing(lacking)}")
    titles = (*search.groups.titles, "")
    labels = np.append(search.groups.labels, len(titles) - 1)[places]
    groups = Groups(titles, labels, search.groups.candidates)
    other = replace(subject, wiring=second, neurons=table.of(second.names))
    scan = replace(search, probe=probe, groups=groups).scan(other)
    is_known = (groups.sizes[sets] > 0).all(axis=1)
    losses = np.full(len(sets), np.nan)
    losses[is_known] = scan.losses(sets[is_known])
    return ranks(losses)


def _losses_in_variants(
    subject: Subject, search: Search, sets: Array, variant: Callable[[int], Connectome], count: int
) -> Array:
    """Return [wiring, set], without the wirings in which the model has no answer."""
    rows = []
    for k in progress(range(count), "wirings to check the scan"):
        try:
            rows.append(search.scan(subject.rewired(variant(k))).losses(sets))
        except NoAnswerError:
            continue
    return np.reshape(rows, (-1, len(sets)))


def resampled_ranks(
    subject: Subject, search: Search, sets: Array, count: int, seed: int
) -> tuple[Array, int]:
    """Return [low or high, set]: the range of nine in ten ranks; and how many wirings it rests on."""

    def redrawn(k: int) -> Connectome:
        return _resampled(subject.wiring, stream(seed, "synapses", k))

    losses = _losses_in_variants(subject, search, sets, redrawn, count)
    if not len(losses):
        return np.full((2, len(sets)), np.nan), 0
    all_ranks = np.array([ranks(row) for row in losses])
    return np.percentile(all_ranks, RANK_PERCENTILES, axis=0, method="nearest"), len(losses)


def beyond_degree(
    subject: Subject, search: Search, sets: Array, losses: Array, count: int, seed: int
) -> tuple[Array, Array, int]:
    """Return each set's usual loss at its degrees, the p of its excess, and how many wirings they rest on.

    The excess is held against the largest of any set in each rewired network (Westfall and Young 1993),
    since the top sets were picked from all. The real wiring counts as one more of them.
    """

    def rewired(k: int) -> Connectome:
        return null_connectome(subject.wiring, "degree-preserving", stream(seed, "rewiring", k))

    random_losses = _losses_in_variants(subject, search, sets, rewired, count)
    every_wiring = np.vstack([losses, random_losses])
    usual = np.median(every_wiring, axis=0) if len(random_losses) else np.full(len(sets), np.nan)
    excess = every_wiring - usual
    largest = np.sort(np.where(np.isnan(excess), -np.inf, excess).max(axis=1))
    as_large = len(largest) - np.searchsorted(largest, excess[0] - 1e-9)
    return usual, np.where(np.isnan(usual), np.nan, as_large / len(largest)), len(random_losses)


def connection_counts(subject: Subject, groups: Groups, sets: Array) -> Array:
    """Count the chemical edges in and out, and the pairs with gap junctions, of each set's neurons."""
    chemical = subject.wiring.chemical.adjacency > 0
    gap = subject.wiring.gap.adjacency > 0
    degrees = chemical.sum(axis=0) + chemical.sum(axis=1) + gap.sum(axis=1)
    return groups.totals(degrees)[sets].sum(axis=1).astype(int)
