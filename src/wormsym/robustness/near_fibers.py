"""How far near fibers can be trusted: their number, their support, and a second wiring."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from wormsym._support import limits
from wormsym._support.arrays import Array, stream
from wormsym._support.progress import progress
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.dynamics.connectome.nulls import _resampled, null_connectome
from wormsym.symmetry.near.fibers import NearFibers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_TRIED = 500
# Beyond the true number of groups the gap stays level, so the suggestion is where it gets this far.
NEARLY_WIDEST = 0.9
# An imbalance below this counts as none, which keeps the gap of exact fibers finite.
NEGLIGIBLE = 1e-3
Grouping = Callable[[Network, int], NearFibers]


@dataclass(frozen=True, eq=False, repr=False)
class FiberChecks:
    """Near fibers, with what tells how far to trust them.

    Attributes:
        fibers: The near fibers.
        curve: The imbalance at each number of groups, beside that of networks with the same degrees.
        groups: For each group, its members, its mean `fit`, its `support` when the synapses are
            resampled, and its `agreement` with a second wiring. The last two run from 0 to 1.
    """

    fibers: NearFibers
    curve: pd.DataFrame
    groups: pd.DataFrame

    @property
    def suggested(self) -> int:
        """The fewest groups at which the imbalance is nearly as far below the random networks' as it gets."""
        return suggested_count(self.curve)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables by the names of their files."""
        return {
            "near-fibers": pd.DataFrame(self.fibers.columns()),
            "near-groups": self.groups,
            "near-base": self.fibers.base(),
            "near-curve": self.curve,
        }

    def __repr__(self) -> str:
        return f"{self.fibers.count} near fibers, imbalance {self.fibers.imbalance:z.3f}; suggested: {self.suggested}"

    def plot(self) -> "Figure":
        """Draw the wiring in the order of the groups, the base, the curve and the support."""
        from wormsym.figures.single import draw_fiber_checks

        return draw_fiber_checks(self.fibers, self.curve, self.groups)


def suggested_count(curve: pd.DataFrame) -> int:
    return int(curve.groups[curve.suggested].iloc[0])


def imbalance_curve(
    network: Network, grouping: Grouping, null_count: int, seed: int, exact_count: int | None = None
) -> pd.DataFrame:
    """Try numbers of groups from 2 to half the neurons, each about 1.4 times the last.

    A network too large for random networks gets one row, at the root of its number of neurons.
    No more groups are suggested than the `exact_count` of exact fibers.
    """
    enough = exact_count or len(network)
    if len(network) > limits.DENSE_NEURONS:
        count = min(round(len(network) ** 0.5), enough)
        row = {"groups": count, "imbalance": grouping(network, count).imbalance}
        return pd.DataFrame(
            [row | {"null_imbalance": np.nan, "null_sd": np.nan, "suggested": True}]
        )
    most = int(np.clip(len(network) // 2, 1, MOST_TRIED))
    counts = np.unique(
        np.geomspace(min(2, most), most, int(2 * np.log2(most)) + 1).round().astype(int)
    )
    counts = np.union1d(counts, [min(enough, most)])
    nulls = [
        null_connectome(
            network.connectome(), "degree-preserving", stream(seed, "near null", k)
        ).combined()
        for k in range(null_count)
    ]
    rows = []
    for count in progress(counts.tolist(), "numbers of near fibers"):
        random = [grouping(null, count).imbalance for null in nulls]
        rows.append((count, grouping(network, count).imbalance, np.mean(random), np.std(random)))
    curve = pd.DataFrame(rows, columns=["groups", "imbalance", "null_imbalance", "null_sd"])
    gap = np.log((curve.null_imbalance + NEGLIGIBLE) / (curve.imbalance + NEGLIGIBLE))
    gap = gap[curve.groups <= enough]
    is_wide = gap >= min(NEARLY_WIDEST * gap.max(), gap.max())
    return curve.assign(suggested=curve.index == is_wide.idxmax())


def best_overlaps(groups: Partition, other: Partition) -> Array:
    """Return each group's largest Jaccard index with a group of the other, on the neurons of both."""
    in_other = set(other.names)
    shared = [name for name in groups.names if name in in_other]
    overlaps = np.zeros((groups.count, other.count))
    np.add.at(overlaps, (groups.labels_of(shared), other.labels_of(shared)), 1)
    unions = overlaps.sum(axis=1, keepdims=True) + overlaps.sum(axis=0) - overlaps
    return np.where(overlaps.any(axis=1), (overlaps / unions.clip(min=1)).max(axis=1), np.nan)


def group_table(
    fibers: NearFibers, grouping: Grouping, second: Network | None, resamples: int, seed: int
) -> pd.DataFrame:
    support = []
    for k in progress(range(resamples), "resampled wirings"):
        redrawn = _resampled(fibers.network.connectome(), stream(seed, "synapses", k))
        support.append(best_overlaps(fibers, grouping(redrawn.combined(), fibers.count)))
    shared: Sequence[str] = sorted(set(fibers.names) & set(second.names if second else ()))
    agreement = np.full(fibers.count, np.nan)
    if second and shared:
        count = fibers.restrict(shared).count
        agreement = best_overlaps(fibers, grouping(second.subnetwork(shared), count))
    columns = {
        "fiber": fibers.titles,
        "size": fibers.sizes(),
        "neurons": [" ".join(group) for group in fibers.groups()],
        "fit": np.bincount(fibers.labels, fibers.fit) / fibers.sizes(),
        "support": np.mean(support, axis=0),
        "agreement": agreement,
    }
    return pd.DataFrame(columns)
