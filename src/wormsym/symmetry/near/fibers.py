"""Near fibers of a network, with each neuron's fit and the base graph."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wormsym._numerics.compiled import FEW_EDGES, interpreted
from wormsym._support import limits
from wormsym._support.arrays import Array, stream
from wormsym._support.errors import InputError, listing, suggestion
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.symmetry.coloring import fibers as exact_fibers
from wormsym.symmetry.near.known import UNKNOWN, spread_labels
from wormsym.symmetry.near.profiles import (
    Ties,
    group_means,
    imbalance,
    membership,
    nearest_other,
    squared_lengths,
)
from wormsym.symmetry.near.search import Growth, descend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class NearFibers(Partition):
    """Groups of neurons with nearly the same ties to each group. It is a `Partition` too.

    Attributes:
        network: The network that was grouped.
        titles: Each group's name: its number from 1, or the label that was given.
        imbalance: The share of the profiles that the groups leave unexplained; 0 for exact fibers.
        fit: For each neuron, from 0 to 1, how like its group's mean its profile is.
        second: For each neuron, the group that fits it best besides its own.
        second_fit: How well that group fits.
        confidence: With known labels, the share of the vote that each neuron's label won.
    """

    network: Network
    titles: tuple[str, ...]
    imbalance: float
    fit: Array
    second: Array
    second_fit: Array
    confidence: Array | None = None

    def columns(self) -> dict[str, Array]:
        """Return the columns of `to_frame`, without pandas."""
        is_labelled = self.confidence is not None
        titles = np.array(self.titles, object) if is_labelled else np.arange(self.count) + 1
        columns = {
            "neuron": np.array(self.names, object),
            "fiber": titles[self.labels],
            "fit": self.fit,
            "second": titles[self.second],
            "second_fit": self.second_fit,
        }
        return columns if self.confidence is None else columns | {"confidence": self.confidence}

    def to_frame(self) -> "DataFrame":
        """Return a row a neuron: its `fiber` and `fit`, its `second` best, and its `group` from 1."""
        from pandas import DataFrame

        return DataFrame(self.columns() | {"group": self.labels + 1})

    def base(self) -> "DataFrame":
        """Return the mean and the deviation of what a `target` group's neuron gets from a `source` group."""
        from pandas import DataFrame, concat

        wiring = self.network.connectome()
        groups = membership(self.labels).astype(float)
        titles = np.array(self.titles, object)
        tables = []
        for kind, layer in (("chemical", wiring.chemical), ("electrical", wiring.gap)):
            received = layer.adjacency.T @ groups
            totals = (groups.T @ received).tocoo()
            totals.sum_duplicates()
            squares = (groups.T @ (received * received)).tocoo()
            squares.sum_duplicates()
            sizes = self.sizes()[totals.row]
            means = totals.data / sizes
            deviations = np.sqrt((squares.data / sizes - means**2).round(10).clip(min=0))
            ends = {"source": titles[totals.col], "target": titles[totals.row]}
            tables.append(DataFrame(ends | {"type": kind, "mean": means, "sd": deviations}))
        return concat(tables, ignore_index=True)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the wiring with the neurons in the order of their groups."""
        from wormsym.figures.single import draw_near_fibers

        return draw_near_fibers(ax, self)


def _exact_labels(ties: Ties) -> Array:
    names = tuple(map(str, range(len(ties))))
    with interpreted(sum(len(ties) + layer.nnz for layer in ties.layers) <= FEW_EDGES):
        partition = exact_fibers([Network(names, layer.T) for layer in ties.layers])
    return partition.restrict(names).labels


def _exact_count(network: Network, by: str, gap_junctions: bool) -> int:
    """Return the fewest groups that leave no imbalance in these ties."""
    return int(_exact_labels(Ties.of(network, by, gap_junctions)).max()) + 1


def _exact(ties: Ties, signatures: Array, count: int) -> Array | None:
    """Return the exact fibers if there are no more than `count`. Each has one signature."""
    if len(np.unique(signatures)) > count:
        return None
    labels = _exact_labels(ties)
    return labels if labels.max() < count else None


def _split_to(labels: Array, count: int) -> Array:
    """Halve the largest group until there are this many."""
    labels = labels.copy()
    for fresh in range(labels.max() + 1, count):
        members = np.flatnonzero(labels == np.bincount(labels).argmax())
        labels[members[len(members) // 2 :]] = fresh
    return labels


def _unlabelled(growth: Growth, signatures: Array, count: int) -> Array:
    if count in (1, len(signatures)):
        return np.arange(len(signatures)) % count
    if (exact := _exact(growth.ties, signatures, count)) is not None:
        return _split_to(exact, count)
    limits.check(count, limits.DENSE_NEURONS, "near fibers")
    growth.grow(count)
    return descend(growth.ties, growth.labels, growth.cells)


def _with_new_groups(labels: Array, unlabelled: Array, known: Array, count: int) -> Array:
    """Add the groups of the unlabelled search that hold the fewest known neurons, up to `count`."""
    is_free = known == UNKNOWN
    free_counts = np.bincount(unlabelled, is_free)
    known_shares = 1 - free_counts / np.bincount(unlabelled)
    candidates = np.lexsort((-free_counts, known_shares))[: (free_counts > 0).sum()]
    first_new = known.max() + 1
    if first_new + len(candidates) < count:
        raise InputError(f"too few neurons are without a label to make {count} near fibers")
    for fresh, group in zip(range(first_new, count), candidates, strict=False):
        labels = np.where(is_free & (unlabelled == group), fresh, labels)
    return labels


def _known_codes(network: Network, known: Mapping[str, str]) -> tuple[Array, list[str]]:
    if not known:
        raise InputError("the known labels name no neuron")
    if strangers := sorted(set(known) - set(network.names)):
        hint = suggestion(strangers[0], network.names)
        raise InputError(
            f"the known labels name no neuron of the network in {listing(strangers)}{hint}"
        )
    titles = sorted(set(known.values()))
    codes = {title: code for code, title in enumerate(titles)}
    by_neuron = [codes[known[name]] if name in known else UNKNOWN for name in network.names]
    return np.array(by_neuron), titles


def _described(
    network: Network, ties: Ties, labels: Array, titles: list[str], confidence: Array | None
) -> NearFibers:
    """`labels` index the titles, if there are any. The fit is 1 - |x - mean|² / (|x|² + |mean|²)."""
    groups = Partition(network.names, labels).labels
    firsts = np.unique(groups, return_index=True)[1]
    profiles = ties.profiles(groups)
    means = group_means(profiles, groups)
    second, to_second, to_own = nearest_other(profiles, means, groups)

    def fit(distances: Array, compared: Array) -> Array:
        sizes = squared_lengths(profiles) + squared_lengths(means)[compared]
        return (1 - distances / sizes.clip(min=1e-30)).astype(float).clip(0, 1).round(4)

    return NearFibers(
        names=network.names,
        labels=groups,
        network=network,
        titles=tuple(
            titles[labels[first]] if titles else str(k + 1) for k, first in enumerate(firsts)
        ),
        imbalance=imbalance(profiles, groups),
        fit=fit(to_own, groups),
        second=second,
        second_fit=fit(to_second, second),
        confidence=confidence,
    )


def _check_count(count: int, neurons: int) -> None:
    if not 1 <= count <= neurons:
        raise InputError(
            f"the number of near fibers must be from 1 to the {neurons:,} neurons, not {count}"
        )
    what = f"near fibers (of which a search finds at most {limits.DENSE_NEURONS:,})"
    limits.check(count, limits._EXACT_NEAR_FIBERS, what)


def near_fibers(
    network: Network,
    count: int | None,
    by: str,
    gap_junctions: bool,
    seed: int,
    known: Mapping[str, str] | None = None,
) -> NearFibers:
    """Return exactly `count` groups. With `known` labels, None stands for their number.

    The neurons are first put in an order that only the wiring decides, so that no tie is broken by
    a name or by the order of a file's rows.
    """
    codes, titles = (None, []) if known is None else _known_codes(network, known)
    count = len(titles) if count is None else count
    _check_count(count, len(network))
    if count < len(titles):
        raise InputError(f"{count} near fibers cannot hold the {len(titles)} known labels")
    rng = stream(seed, "near fibers")
    ties = Ties.of(network, by, gap_junctions)
    signatures = ties.signatures()
    order = np.lexsort((rng.permutation(len(network)), signatures))
    back = np.argsort(order)
    growth = Growth(ties.reordered(order), rng)
    unlabelled = _unlabelled(growth, signatures, count)
    if codes is None:
        return _described(network, ties, unlabelled[back], titles, None)
    growth.labels = unlabelled
    voted, confidence = spread_labels(growth, codes[order])
    labels = _with_new_groups(voted, unlabelled, codes[order], count)
    confidence = np.where(labels == voted, confidence.astype(float).round(4), np.nan)
    titles += [f"unlabelled {number + 1}" for number in range(count - len(titles))]
    return _described(network, ties, labels[back], titles, confidence[back])
