"""For every edge: is it changed in all optimal repairs, in some, or in none?

Within a count k[T, R], the edges that a neuron gains or loses are interchangeable. So it is enough
to know which values of each count occur in an optimum, and each value is tried by forcing it.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, WormsymError
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair.counts import CountCosts, assign_counts, count_costs
from wormsym.repair.problem import Problem, Repair, Rules, Solution
from wormsym.repair.solve import solve_counts


def _proved(solution: Solution) -> Solution:
    if solution.status not in ("optimal", "infeasible"):
        raise WormsymError(
            "edit support ran out of time; set robustness.edit_constraint to distinct"
        )
    return solution


def _bound(costs: CountCosts, rules: Rules, row: int) -> float:
    """Return a lower bound in which one row has its cheapest counts and is in no other's way."""
    table = costs.table.copy()
    table[row] = 0
    others = assign_counts(
        CountCosts(table, costs.offsets), rules.require_input, rules.constraint != "balanced"
    )
    return others.bound_units + float(
        np.minimum.reduceat(costs.table[row], costs.offsets[:-1]).sum()
    )


def _optimal_ranges(problem: Problem, labels: Array) -> tuple[Array, Array]:
    """Return the least and the greatest value that each count takes in an optimal repair."""
    costs = count_costs(problem, labels)
    rules = problem.rules
    best = _proved(solve_counts(problem, labels, costs))
    if best.counts is None:
        raise InputError(f"there is no repair at level {rules.constraint}, so no edit has support")
    low = best.counts.astype(int)
    high = best.counts.astype(int)
    slack = [best.bound_units - _bound(costs, rules, row) for row in range(len(low))]
    for target, source in np.ndindex(low.shape):
        row = costs.of(target, source)
        for k in np.flatnonzero(row - row.min() <= slack[target]):
            if low[target, source] <= k <= high[target, source]:
                continue
            forced = CountCosts(costs.table.copy(), costs.offsets)
            forced.of(target, source)[np.arange(len(row)) != k] = np.inf
            relaxed = assign_counts(forced, rules.require_input, rules.constraint != "balanced")
            if relaxed.bound_units > best.bound_units:
                continue
            solution = relaxed if rules.polynomial else solve_counts(problem, labels, forced)
            counts = _proved(solution).counts if solution.bound_units <= best.bound_units else None
            if counts is not None:
                low = np.minimum(low, counts)
                high = np.maximum(high, counts)
    return low, high


def edit_support(
    network: Network, coloring: Partition, rules: Rules, reported: Repair | None = None
) -> pd.DataFrame:
    """Return a row for every existing edge and every possible addition."""
    if rules.undirected:
        raise InputError("edit support is defined for directed repairs")
    problem = Problem.of(network, replace(rules, solver="auto"))
    labels = problem.labels(coloring)
    # A source has no row of counts; any will do, since none of its inputs is changeable.
    rows = np.where(problem.is_source, 0, labels)
    low, high = (bound[np.ix_(rows, labels)].T for bound in _optimal_ranges(problem, labels))
    same_color = (labels[:, None] == labels).astype(np.float32)
    present = problem.present
    changeable = problem.changeable
    have, removable, addable = (
        same_color @ mask for mask in (present, present & changeable, ~present & changeable)
    )
    # Of a neuron's inputs from one color, those that stand for the fewest edges go first.
    cheaper = np.zeros_like(have)
    for count in np.unique(problem.multiplicity)[1:]:
        has_count = problem.multiplicity == count
        cheaper[has_count] = (same_color @ (present & changeable & (problem.multiplicity < count)))[
            has_count
        ]
        removable -= (
            same_color @ (present & changeable & has_count) * (problem.multiplicity < count)
        )
    ever = changeable & np.where(present, low < have - cheaper, high > have)
    always = changeable & np.where(present, high <= have - removable, low == have + addable)
    sources, targets = np.nonzero((present | ~np.eye(len(labels), dtype=bool)) & ~problem.is_source)
    names = np.array(problem.names, dtype=object)
    table = pd.DataFrame(
        {
            "source": names[sources],
            "target": names[targets],
            "edit": np.where(present, "removed", "added")[sources, targets],
            "changed_in": np.select([always, ever], ["all", "some"], "none")[sources, targets],
            "constraint": rules.constraint,
        }
    )
    edits = {*reported.added, *reported.removed} if reported else set()
    table["in_reported_repair"] = [
        edge in edits for edge in zip(table.source, table.target, strict=True)
    ]
    return table
