"""One type for clusters, colorings, fibers, orbits, communities and roles."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from textwrap import shorten
from typing import TYPE_CHECKING

import numpy as np

from wormsym._support.arrays import Array, check_unique, positions
from wormsym._support.errors import InputError
from wormsym.core.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Partition:
    """Disjoint groups of named neurons. Labels are renumbered from 0 in order of appearance.

    Examples:
        >>> ws.Partition.from_groups([["a", "b"], ["c"]])
        2 groups of 3 neurons: a b | c
    """

    names: tuple[str, ...]
    labels: Array
    wiring: Network | None = field(default=None, kw_only=True)
    """The network in which the groups were found, if any."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        check_unique(self.names, "the partition")
        if len(self.names) != len(self.labels):
            raise InputError(f"{len(self.names)} names do not fit {len(self.labels)} labels")
        numbers: dict[Hashable, int] = {}
        labels = [
            numbers.setdefault(label, len(numbers)) for label in np.asarray(self.labels).tolist()
        ]
        object.__setattr__(self, "labels", np.array(labels, np.int64))

    @classmethod
    def from_groups(cls, groups: Iterable[Iterable[str]]) -> "Partition":
        pairs = sorted((name, label) for label, group in enumerate(groups) for name in group)
        return cls(tuple(name for name, _ in pairs), np.array([label for _, label in pairs]))

    @classmethod
    def from_mapping(cls, colors: Mapping[str, Hashable]) -> "Partition":
        groups: dict[Hashable, list[str]] = {}
        for name, color in colors.items():
            groups.setdefault(color, []).append(name)
        return cls.from_groups(groups.values())

    @property
    def count(self) -> int:
        return int(self.labels.max(initial=-1)) + 1

    def sizes(self) -> Array:
        return np.bincount(self.labels)

    def groups(self) -> list[tuple[str, ...]]:
        members: list[list[str]] = [[] for _ in range(self.count)]
        for name, label in zip(self.names, self.labels.tolist(), strict=True):
            members[label].append(name)
        return [tuple(group) for group in members]

    def labels_of(self, names: Iterable[str]) -> Array:
        return self.labels[positions(self.names, names, "the partition")]

    def restrict(self, names: Sequence[str]) -> "Partition":
        """Return the partition of these neurons, in this order."""
        return Partition(tuple(names), self.labels_of(names))

    def together(self) -> Array:
        """Return the co-occurrence matrix: true where two neurons share a group."""
        return self.labels[:, None] == self.labels[None, :]

    def _sets(self) -> frozenset[frozenset[str]]:
        return frozenset(frozenset(group) for group in self.groups())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Partition) and self._sets() == other._sets()

    def __hash__(self) -> int:
        return hash(self._sets())

    def __str__(self) -> str:
        return " | ".join(" ".join(group) for group in self.groups())

    def __repr__(self) -> str:
        return f"{self.count} groups of {len(self.names):,} neurons: {shorten(str(self), 300)}"

    def to_frame(self) -> "DataFrame":
        """Return a row a neuron, with its `group` numbered from 1."""
        from pandas import DataFrame

        return DataFrame({"neuron": list(self.names), "group": self.labels + 1})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the groups on a ring, with the edges of their network."""
        from wormsym.figures.single import draw_partition

        return draw_partition(ax, self)


def canonical_rows(labels: Array) -> Array:
    """Number each row's colors in the order in which they appear, and drop repeated rows."""
    first = np.full((len(labels), labels.max() + 1), labels.shape[1])
    np.minimum.at(first, (np.arange(len(labels))[:, None], labels), np.arange(labels.shape[1]))
    rows = np.take_along_axis(first.argsort(axis=1).argsort(axis=1), labels, axis=1)
    return np.array(list({row.tobytes(): row for row in rows}.values()))
