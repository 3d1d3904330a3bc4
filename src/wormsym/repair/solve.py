"""Find the cheapest repair, and verify it."""

import numpy as np

from wormsym._support.arrays import Array
from wormsym.core.network import Edge, Network
from wormsym.core.partition import Partition
from wormsym.repair.branching import branch_and_bound, minimal_nearby
from wormsym.repair.coarsening import meets
from wormsym.repair.counts import CountCosts, assign_counts, count_costs, lowest_costs, realise
from wormsym.repair.problem import Problem, Repair, Rules, Solution
from wormsym.repair.verify import verify

# The model of level `minimal` has a constraint for each triple of colors, and the time to build it
# is outside the solver's limit.
MOST_CPSAT_COLORS = 40


def solve_counts(
    problem: Problem,
    labels: Array,
    costs: CountCosts,
    prove: bool = True,
    shortest: CountCosts | None = None,
) -> Solution:
    """Choose the solver: the assignment, then branch and bound, then CP-SAT, each only if needed.

    The `distinct` optimum is a lower bound for the stricter levels; `shortest` costs break its ties.
    Without `prove`, a minimal repair that branch and bound cannot settle is not passed to CP-SAT.
    """
    rules = problem.rules
    best = Solution("timeout", 0.0)
    same = shortest is None or np.array_equal(shortest.table, costs.table)
    for table in [
        candidate
        for candidate in (None if same else shortest, costs)
        if candidate and rules.separable
    ]:
        counts = assign_counts(table, rules.require_input, rules.constraint != "balanced").counts
        if counts is None:
            return Solution("infeasible", np.inf)
        if meets(counts, rules.constraint):
            return Solution("optimal", costs.total(counts), counts)
        best = Solution("timeout", costs.total(counts))
        relaxed = counts
    if rules.separable and rules.constraint == "minimal":
        large = costs.table.shape[0] > MOST_CPSAT_COLORS
        if prove or not large:
            best = branch_and_bound(costs, rules.require_input)
        if best.status != "timeout":
            return best
        best = _with_bound(
            costs, minimal_nearby(costs, relaxed, rules.require_input), best.bound_units
        )
        if best.counts is not None and (large or not prove):
            return best
    from wormsym.repair.cpsat import solve_with_cpsat

    solved = solve_with_cpsat(problem, labels, costs, best.bound_units)
    if best.counts is None or solved.status == "optimal":
        return solved
    known = [
        candidate_counts
        for candidate_counts in (solved.counts, best.counts)
        if candidate_counts is not None
    ]
    return _with_bound(costs, min(known, key=costs.total), solved.bound_units)


def _with_bound(costs: CountCosts, counts: Array | None, bound: float) -> Solution:
    if counts is None:
        return Solution("timeout", bound)
    return Solution("optimal" if costs.total(counts) <= bound else "feasible", bound, counts)


def lower_bounds(problem: Problem, colorings: Array) -> tuple[list[float], int]:
    """Return the optimal cost for each row of labels, and how many are only bounds for lack of time."""
    rules = problem.rules
    if rules.polynomial:
        units = lowest_costs(problem, colorings, rules.constraint == "distinct")
        return [problem.cost(cost_units) for cost_units in units.tolist()], 0
    costs = []
    unproved = 0
    for labels in colorings:
        solution = solve_counts(problem, labels, count_costs(problem, labels))
        costs.append(problem.cost(solution.bound_units))
        unproved += solution.status in ("feasible", "timeout")
    return costs, unproved


def repair(
    network: Network, coloring: Partition, rules: Rules | None = None, prove: bool = True
) -> Repair:
    """Return the cheapest edit of a network's edges under which the coloring is balanced.

    Weights play no part in the cost; among equal choices the weakest edges are removed. The answer
    does not depend on the order in which neurons or colors are listed. Without `prove`, a hard minimal
    repair returns early as `feasible`, with its bound.
    """
    rules = rules or Rules()
    problem = Problem.of(network, rules)
    labels = problem.labels(coloring)
    costs, shortest = (count_costs(problem, labels, fewest) for fewest in (False, True))
    return verified(problem, coloring, solve_counts(problem, labels, costs, prove, shortest))


def verified(problem: Problem, coloring: Partition, solution: Solution) -> Repair:
    """Turn a solver's answer into edits, and check them."""
    rules = problem.rules
    labels = problem.labels(coloring)
    bound = problem.cost(solution.bound_units)
    if solution.counts is None:
        return Repair(solution.status, bound, coloring=coloring)
    adjacency = solution.adjacency
    if adjacency is None:
        adjacency = realise(problem, labels, solution.counts)
    changed = adjacency != problem.present
    changed = np.triu(changed) if rules.undirected else changed
    added = changed & adjacency
    removed = changed & problem.present

    def edges(mask: Array) -> tuple[Edge, ...]:
        return tuple((problem.names[i], problem.names[j]) for i, j in np.argwhere(mask))

    removals = problem.multiplicity[removed].sum()
    result = Repair(
        solution.status,
        bound,
        round(float(rules.remove_cost * removals + rules.add_cost * added.sum()), 12),
        float(problem.weights[removed].sum() + added.sum()),
        edges(added),
        edges(removed),
        Network(problem.names, adjacency),
        coloring,
    )
    verify(result, coloring, rules)
    return result
