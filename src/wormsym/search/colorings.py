"""Colorings with exactly K colors: all of them, or the good ones that annealing meets."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wormsym._support import limits
from wormsym._support.arrays import Array, positions
from wormsym._support.errors import InputError, listing
from wormsym.core.partition import Partition, canonical_rows
from wormsym.repair.counts import lowest_costs
from wormsym.repair.problem import Problem
from wormsym.search.annealing import State, Task, anneal, load

POOL = 32
COLD = 0.12
REFINEMENTS = 8


@dataclass(frozen=True, eq=False)
class Space:
    """Each of `units` takes one of the `free` colors, and each of `fixed` is a color by itself."""

    problem: Problem
    units: list[Array]
    fixed: list[Array]
    free: int

    @classmethod
    def of(
        cls, problem: Problem, colors: int, together: Partition | None, fixed: Partition | None
    ) -> "Space":
        names = problem.names
        if problem.rules.sources:
            raise InputError("a search cannot have neurons that only supply inputs")
        if not 1 <= colors <= len(names):
            raise InputError(f"{colors} colors cannot be given to {len(names)} neurons")
        if together and fixed and (both := set(together.names) & set(fixed.names)):
            raise InputError(f"both in a group and of a fixed color: {listing(sorted(both))}")
        groups, fixed_groups = (
            [
                np.sort(positions(names, group, "the network"))
                for group in (partial_coloring.groups() if partial_coloring else [])
            ]
            for partial_coloring in (together, fixed)
        )
        rest = np.setdiff1d(np.arange(len(names)), np.concatenate([[-1], *groups, *fixed_groups]))
        units = sorted([*groups, *rest[:, None]], key=lambda unit: unit[0])
        return cls(
            problem,
            units,
            sorted(fixed_groups, key=lambda unit: unit[0]),
            colors - len(fixed_groups),
        )

    @cached_property
    def task(self) -> Task:
        return Task.of(self.problem, self.units, self.free)

    @cached_property
    def state(self) -> State:
        return State.empty(self.task, self.free + len(self.fixed))

    def size(self, limit: int) -> int:
        """Return the number of colorings, a Stirling number, or `limit + 1` if there are more."""
        if not 1 <= self.free <= len(self.units):
            return 0
        ways = np.eye(1, self.free + 1, dtype=np.int64)[0]
        for _ in self.units:
            ways = np.append(0, np.arange(1, self.free + 1) * ways[1:] + ways[:-1]).clip(
                max=limit + 1
            )
        return int(ways[-1])

    def spread(self, unit_labels: Array) -> Array:
        """Turn [coloring, unit] into [coloring, neuron]."""
        labels = np.empty((len(unit_labels), len(self.problem.names)), np.int64)
        labels[:, np.concatenate(self.units)] = np.repeat(
            unit_labels, list(map(len, self.units)), axis=1
        )
        for color, members in enumerate(self.fixed, self.free):
            labels[:, members] = color
        return labels

    def everything(self) -> Array:
        rows = np.zeros((1, 1), np.int16)
        for left in reversed(range(len(self.units) - 1)):
            used = rows.max(axis=1, keepdims=True) + 1
            color = np.arange(self.free)
            parent, added = np.nonzero(
                (color <= used) & (np.maximum(used, color + 1) + left >= self.free)
            )
            rows = np.column_stack([rows[parent], added.astype(np.int16)])
        return self.spread(rows)

    def nearest(self, labels: Array, rng: np.random.Generator) -> Array:
        """Return a coloring of this space like any given one: its largest colors stay."""
        unit_colors = np.array([np.bincount(labels[unit]).argmax() for unit in self.units])
        unit_colors = np.argsort(np.argsort(-np.bincount(unit_colors), kind="stable"))[unit_colors]
        unit_colors = np.where(
            unit_colors < self.free, unit_colors, rng.integers(self.free, size=len(unit_colors))
        )
        for color in np.setdiff1d(np.arange(self.free), unit_colors):
            unit_colors[rng.choice(np.flatnonzero(np.bincount(unit_colors)[unit_colors] > 1))] = (
                color
            )
        return self.spread(unit_colors[None])[0]

    def refined(self, rng: np.random.Generator) -> Array:
        """Refine colors with a tolerance: cluster the input counts by color, again and again."""
        from scipy.cluster.hierarchy import fcluster, linkage

        inputs = self.problem.present.T.astype(np.float32)
        labels = np.zeros(len(self.problem.names), int)
        for _ in range(REFINEMENTS if len(labels) > 1 else 0):
            counts = inputs @ np.eye(labels.max() + 1, dtype=np.float32)[labels]
            labels = fcluster(linkage(counts, "ward"), self.free + len(self.fixed), "maxclust")
        return self.nearest(labels, rng)

    def explore(
        self,
        restarts: int,
        moves: int,
        rng: np.random.Generator,
        start: Array | None = None,
        task: Task | None = None,
    ) -> Array:
        """Return the best colorings of each run, the most promising first.

        The first runs start cool from `start` and from a refinement, the others hot and at random.
        """
        task = task or self.task
        present = self.problem.present
        limits._check_draws(restarts * POOL, len(present), "colorings kept at this effort")
        cheap, dear = sorted([task.add, task.remove])
        hot = 0.5 * math.sqrt(min(dear, 10 * cheap) * cheap * max(present.sum() / len(present), 1))
        guesses = [*([] if start is None else [self.nearest(start, rng)]), self.refined(rng)]
        pools = np.zeros((len(guesses) + restarts, POOL, len(present)), np.int64)
        energies = np.full(pools.shape[:2], np.inf)
        for run, (pool, pool_energies) in enumerate(zip(pools, energies, strict=True)):
            guessed = run < len(guesses)
            labels = (
                guesses[run]
                if guessed
                else self.nearest(rng.integers(self.free, size=len(present)), rng)
            )
            load(task, self.state, labels)
            heat = 0.35 * cheap if guessed else hot
            anneal(
                task,
                self.state,
                moves,
                heat,
                COLD * cheap,
                rng.integers(2**62, size=1),
                pool,
                pool_energies,
                np.zeros(POOL, np.int64),
            )
        order = np.argsort(energies, axis=None, kind="stable")[: np.isfinite(energies).sum()]
        return canonical_rows(np.vstack([pools.reshape(-1, len(present))[order], *guesses]))

    def lower_bounds(self, colorings: Array) -> Array:
        """Return a bound in the problem's units for each row; it is exact if the rules are polynomial."""
        problem = self.problem
        bounds = lowest_costs(problem, colorings, problem.rules.constraint != "balanced")
        if not problem.rules.undirected:
            return bounds
        bounds = np.ceil(bounds / 2)
        if not problem.present.diagonal().any():
            # A breach of the rules has a price here, but then no repair exists and any bound holds.
            bounds = np.maximum(bounds, [load(self.task, self.state, row) for row in colorings])
        return bounds

    def degree_bound(self) -> float:
        """A color's neurons end with one in-degree, so the best K groups of in-degrees bound every coloring."""
        problem = self.problem
        degrees, counts = np.unique(problem.present.sum(axis=0), return_counts=True)
        change = degrees[:, None] - degrees
        price = (
            np.where(change > 0, problem.add_units * change, -problem.remove_units * change)
            * counts
        )
        upto = np.column_stack([np.zeros(len(degrees)), price.cumsum(axis=1)])
        run = np.array([(upto - upto[:, [first]]).min(axis=0) for first in range(len(degrees) + 1)])
        run[np.tril_indices(len(run), -1)] = np.inf
        least = run[0]
        for _ in range(min(self.free + len(self.fixed), len(degrees)) - 1):
            least = (least[:, None] + run).min(axis=0)
        return math.ceil(least[-1] / (1 + problem.rules.undirected))
