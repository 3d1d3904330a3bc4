"""Rank sets of removed groups by the share of the response that they take."""

import math
from dataclasses import dataclass

import numpy as np

from wormsym._experiments.dynamics import DynamicsScan
from wormsym._experiments.flow import FlowScan
from wormsym._experiments.paths import has_path
from wormsym._experiments.subject import Groups, NoAnswerError, Probe, Subject
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing

Scan = FlowScan | DynamicsScan
SCANS: dict[str, type[Scan]] = {"flow": FlowScan, "dynamics": DynamicsScan}
# Losses that agree in this many binary digits are equal but for rounding.
EQUAL_BITS = 36


@dataclass(frozen=True, eq=False)
class ScanPlan:
    """Which sets are tried, and what they are to take from."""

    model: str
    probe: Probe
    groups: Groups
    size: int

    def check_limits(self, subject: Subject, top: int | None) -> None:
        """Refuse a scan that is too large, before any of its work."""
        count = count_sets(self.groups, self.size)
        listed = min(top or count, count)
        neurons = len(subject.names)
        limits.check(count, limits.SCANNED_SETS, "sets to scan")
        limits.check(listed, limits.LISTED_SETS, "sets to list without a smaller `top`")
        most = most_solves(subject)
        if self.model == "dynamics":
            limits.check(neurons, limits.DENSE_NEURONS, "neurons in the model dynamics")
            limits.check(count, most, "sets to scan with the model dynamics on this network")
        elif self.size > 1:
            limits.check(neurons, limits.DENSE_NEURONS, "neurons in a scan of pairs or triples")
        elif neurons > limits.DENSE_NEURONS:
            limits.check(listed, most, "sets to list on this network without a smaller `top`")

    def scan(self, subject: Subject) -> Scan:
        if not has_path(subject.edges, self.probe):
            stimulated = listing(subject.named(self.probe.stimulated))
            read = listing(subject.named(self.probe.read))
            raise NoAnswerError(
                f"no path leads from {stimulated} to {read}, so no removal can be ranked"
            )
        return SCANS[self.model](subject, self.probe, self.groups)


def most_solves(subject: Subject) -> int:
    """Return the limit on the sets that need a sparse solve each."""
    return limits.SOLVED_CONNECTIONS // (len(subject.names) + subject.edges.nnz)


def count_sets(groups: Groups, size: int) -> int:
    if groups.candidates < size:
        raise InputError(
            f"only {groups.candidates} neurons or classes can be removed, so there is no set of {size}"
        )
    return math.comb(groups.candidates, size)


def all_sets(count: int, size: int) -> Array:
    """Return the rows of `itertools.combinations(range(count), size)`, many times as fast."""
    sets = np.arange(count, dtype=np.int32)[:, None]
    for _ in range(size - 1):
        later = count - 1 - sets[:, -1]
        sets = sets.repeat(later, axis=0)
        from_end = np.cumsum(later).repeat(later) - np.arange(len(sets))
        sets = np.column_stack([sets, (count - from_end).astype(np.int32)])
    return sets


def _rounded(losses: Array) -> Array:
    fraction, exponent = np.frexp(losses)
    return np.ldexp(np.round(fraction * 2**EQUAL_BITS), exponent - EQUAL_BITS)


def largest_first(losses: Array) -> Array:
    """Return an order in which equal losses keep theirs, and unknown ones come last."""
    return np.argsort(-_rounded(losses), kind="stable")


def ranks(losses: Array) -> Array:
    """Return 1 plus the number of larger losses, or NaN for an unknown one."""
    keys = -_rounded(losses)
    return np.where(np.isnan(keys), np.nan, 1 + np.searchsorted(np.sort(keys), keys))


def top_losses(scan: Scan, sets: Array, top: int | None) -> tuple[Array, Array]:
    """Return the rows of the sets that were solved, with the largest losses first, and those losses.

    The first `top` are the largest of all. A set whose bound is below `top` known losses needs no solving.
    """
    if top is None or top >= len(sets) or scan.bounds is None:
        rows = np.arange(len(sets))
        losses = scan.losses(sets)
    else:
        bounds = scan.bounds[sets].sum(axis=1)
        likely = np.argpartition(-bounds, top)[:top]
        likely_losses = scan.losses(sets[likely])
        is_possible = (bounds > 0) & (bounds >= likely_losses.min() * (1 - 1e-9))
        # Where too few sets lose anything, the first ones fill the list.
        is_possible[:top] |= bounds[:top] == 0
        is_possible[likely] = False
        others = np.flatnonzero(is_possible)
        rows = np.concatenate([likely, others])
        losses = np.concatenate([likely_losses, scan.losses(sets[others])])[rows.argsort()]
        rows.sort()
    order = largest_first(losses)
    return rows[order], losses[order]


def independent_losses(scan: Scan, sets: Array) -> Array:
    """Return 1 - Π (1 - loss): each member takes its own share of what the others leave."""
    members, places = np.unique(sets, return_inverse=True)
    alone = scan.losses(members[:, None])
    return 1 - (1 - alone)[places.reshape(sets.shape)].prod(axis=1)
