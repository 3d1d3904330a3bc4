"""What a repair may do, and what it returns."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array, positions
from wormsym._support.errors import InputError, WormsymError, listing
from wormsym.core.network import Edge, Network
from wormsym.core.parameters import RepairSettings
from wormsym.core.partition import Partition

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from networkx import DiGraph
    from pandas import DataFrame

# Each of these implies the one before. Eq. 20b also implies `distinct`, but stands beside `minimal`.
CONSTRAINTS = ("balanced", "distinct", "minimal")
LEVELS = (*CONSTRAINTS, "distinct-20b")
MODES = ("both", "add-only", "remove-only")
SOLVERS = ("auto", "cp-sat")
LARGEST_COST_RATIO = 1_000_000


@dataclass(frozen=True)
class Rules:
    """The objective (Eq. 14) and the constraints of a repair. No self-loop is ever added.

    constraint: `balanced` is Eq. 15; `distinct` also makes the colors' inputs differ (Eqs. 17 to
        20a); `distinct-20b` is the authors' stronger Eq. 20b; `minimal` makes the colors exactly the
        fibers.
    require_input: every neuron keeps at least one input (Eq. 16).
    undirected: an edge changes in both directions at once, and counts once.
    solver: `auto` uses the exact reduction to an assignment where it applies, and CP-SAT otherwise.
    time_limit_s: CP-SAT's deterministic seconds, so the outcome does not depend on the load.
    sources: neurons that only supply inputs. Their own inputs are neither changed nor constrained,
        and their colors are kept apart from all others.
    merged: (source, target, count) for each edge that stands for several. Removing it costs that
        many times `remove_cost`, which is the measure of the paper's section 2.7.
    """

    constraint: str = RepairSettings.constraint
    remove_cost: float = 1
    add_cost: float = 1
    prohibited: frozenset[Edge] = frozenset()
    protected: frozenset[Edge] = frozenset()
    mode: str = RepairSettings.mode
    require_input: bool = RepairSettings.require_input
    undirected: bool = False
    solver: str = RepairSettings.solver
    time_limit_s: float = RepairSettings.time_limit_s
    sources: frozenset[str] = frozenset()
    merged: frozenset[tuple[str, str, int]] = frozenset()

    @property
    def separable(self) -> bool:
        """Tell whether the exact reduction to counts is used."""
        return self.solver == "auto" and not self.undirected

    @property
    def polynomial(self) -> bool:
        """Tell whether that reduction alone gives every optimum."""
        return self.separable and self.constraint in ("balanced", "distinct")

    def __post_init__(self) -> None:
        for name, allowed in (("constraint", LEVELS), ("mode", MODES), ("solver", SOLVERS)):
            if getattr(self, name) not in allowed:
                raise InputError(f"the {name} must be one of {listing(allowed)}")
        for name in ("remove_cost", "add_cost", "time_limit_s"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"{name} must be a positive number, not {getattr(self, name)}")
        if not 1 / LARGEST_COST_RATIO <= self.remove_cost / self.add_cost <= LARGEST_COST_RATIO:
            raise InputError("the two costs differ more than a millionfold; set the mode instead")
        if self.sources and self.undirected:
            raise InputError("an undirected repair has no neurons that only supply inputs")


@dataclass(frozen=True, eq=False)
class Repair:
    """A verified repair, or the reason that there is none.

    status: `optimal`; `feasible` (valid, but time ran out before the proof); `timeout` (none found
        in time); or `infeasible`. The last two have no cost and no network.
    bound: no repair costs less.
    weighted_cost: the synapses on removed edges, plus one for each added edge.
    shared: after a search, how often each pair shares a color among its near-best colorings.
    """

    status: str
    bound: float
    cost: float | None = None
    weighted_cost: float | None = None
    added: tuple[Edge, ...] = ()
    removed: tuple[Edge, ...] = ()
    network: Network | None = None
    coloring: Partition | None = None
    shared: Any = None
    test: Any = field(default=None, kw_only=True)
    """With permutations: the `observed` cost, the shuffles' costs as `null`, and how many are `unproved`."""

    @property
    def p_value(self) -> float | None:
        """The share of shuffled colorings that are as cheap to repair, or None without a test."""
        return None if self.test is None else self.test.p_value

    @property
    def p_interval(self) -> tuple[float, float] | None:
        """The 95% interval of the p that all shuffles would give."""
        return None if self.test is None else self.test.interval()

    @property
    def edits(self) -> int | None:
        return None if self.network is None else len(self.added) + len(self.removed)

    def __repr__(self) -> str:
        if self.cost is None:
            return f"No repair: {self.status}"
        proof = "optimal" if self.status == "optimal" else f"feasible, bound {self.bound:zg}"
        edits = f"{len(self.added)} added, {len(self.removed)} removed"
        tested = "" if self.test is None else f"; p = {self.p_value:z.3g}"
        return f"Repair of cost {self.cost:zg} ({proof}): {edits}{tested}"

    def _repaired(self) -> Network:
        if self.network is None:
            raise WormsymError(f"there is no repaired network: {self.status}")
        return self.network

    def to_frame(self) -> "DataFrame":
        """Return a row an edit: `source`, `target` and `edit`."""
        from pandas import DataFrame

        rows = [(*edge, "added") for edge in self.added]
        rows += [(*edge, "removed") for edge in self.removed]
        return DataFrame(rows, columns=["source", "target", "edit"])

    def to_networkx(self) -> "DiGraph":
        """Return the repaired network, with each neuron's `color` numbered from 1."""
        graph = self._repaired().to_networkx()
        for color, group in enumerate(self.coloring.groups() if self.coloring else [], 1):
            graph.add_nodes_from(group, color=color)
        return graph

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the repaired network with its edits."""
        from wormsym.figures.single import draw_network

        return draw_network(ax, self._repaired(), repr(self), self.coloring, self)


@dataclass(frozen=True, eq=False)
class Problem:
    """A network and its rules as arrays, with the neurons sorted by name and integer costs."""

    names: tuple[str, ...]
    weights: Array
    present: Array
    changeable: Array
    rules: Rules
    remove_units: int
    add_units: int

    @classmethod
    def of(cls, network: Network, rules: Rules) -> "Problem":
        names = tuple(sorted(network.names))
        order = network.index(names)
        weights = network.dense()[np.ix_(order, order)]
        present = weights > 0
        if rules.undirected and not np.array_equal(present, present.T):
            raise InputError("an undirected repair needs every edge in both directions")
        changeable = np.where(present, rules.mode != "add-only", rules.mode != "remove-only")
        changeable &= present | ~np.eye(len(names), dtype=bool)
        for edges, applies in ((rules.prohibited, ~present), (rules.protected, present)):
            ends = positions(
                names, [name for edge in sorted(edges) for name in edge], "the network"
            )
            changeable[ends[::2], ends[1::2]] &= ~applies[ends[::2], ends[1::2]]
        changeable[:, positions(names, rules.sources, "the network")] = False
        if rules.undirected:
            changeable &= changeable.T
        ratio = Fraction(rules.remove_cost / rules.add_cost).limit_denominator(LARGEST_COST_RATIO)
        return cls(names, weights, present, changeable, rules, ratio.numerator, ratio.denominator)

    def labels(self, coloring: Partition) -> Array:
        """Return the neurons' colors, numbered whatever the order of the coloring, the sources' last."""
        positions(self.names, coloring.names, "the network, but in the coloring")
        positions(coloring.names, self.names, "the coloring")
        limits.check(coloring.count, limits.COLORS, "colors in a repair")
        labels = coloring.restrict(self.names).labels
        if not self.rules.sources:
            return labels
        supplies = np.bincount(labels, self.is_source) / np.bincount(labels)
        if (supplies % 1).any() or supplies.all():
            raise InputError("the sources need colors of their own, and some neuron must be none")
        return np.argsort(np.argsort(supplies, kind="stable"))[labels]

    @cached_property
    def is_source(self) -> Array:
        return np.array([name in self.rules.sources for name in self.names], bool)

    @cached_property
    def multiplicity(self) -> Array:
        """How many removals each edge counts as."""
        counts = np.ones(self.present.shape, np.int64)
        for source, target, count in self.rules.merged:
            counts[tuple(positions(self.names, [source, target], "the network"))] = count
        return counts

    def targets(self, labels: Array) -> int:
        """Return the number of colors whose inputs are constrained."""
        return int(labels[..., ~self.is_source].max()) + 1

    def cost(self, units: float) -> float:
        return round(units * self.rules.add_cost / self.add_units, 12)


@dataclass(frozen=True, eq=False)
class Solution:
    """`counts[T, R]` is the number of inputs that each neuron of color T has from color R.

    The sources' colors have a column but no row.
    """

    status: str
    bound_units: float
    counts: Array | None = None
    adjacency: Array | None = None
