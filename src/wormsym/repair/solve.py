"""Find the cheapest repair, and verify it."""

import numpy as np

from wormsym.arrays import Array
from wormsym.network import Edge, Network
from wormsym.partition import Partition
from wormsym.repair.branching import branch_and_bound
from wormsym.repair.coarsening import is_minimal
from wormsym.repair.counts import CountCosts, assign_counts, count_costs, lowest_costs, realise
from wormsym.repair.problem import Problem, Repair, Rules, Solution
from wormsym.repair.verify import verify


def solve_counts(problem: Problem, labels: Array, costs: CountCosts) -> Solution:
    """Solve at the problem's level. The `distinct` optimum is a lower bound for `minimal`."""
    rules, bound = problem.rules, 0.0
    if rules.solver == "auto" and not rules.undirected:
        relaxed = assign_counts(costs, rules.require_input, rules.constraint != "balanced")
        if relaxed.counts is None or rules.constraint != "minimal" or is_minimal(relaxed.counts):
            return relaxed
        branched = branch_and_bound(costs, rules.require_input)
        if branched.status != "timeout":
            return branched
        bound = branched.bound_units
    from wormsym.repair.cpsat import solve_with_cpsat

    return solve_with_cpsat(problem, labels, costs, bound)


def lower_bounds(problem: Problem, colorings: Array) -> tuple[list[float], int]:
    """Return the optimal cost for each row of labels, and how many are only bounds for lack of time."""
    rules = problem.rules
    if rules.solver == "auto" and not rules.undirected and rules.constraint != "minimal":
        units = lowest_costs(problem, colorings, rules.constraint == "distinct")
        return [problem.cost(own) for own in units.tolist()], 0
    costs, unproved = [], 0
    for labels in colorings:
        solution = solve_counts(problem, labels, count_costs(problem, labels))
        costs.append(problem.cost(solution.bound_units))
        unproved += solution.status in ("feasible", "timeout")
    return costs, unproved


def _solve(problem: Problem, labels: Array) -> Solution:
    rules, costs = problem.rules, count_costs(problem, labels)
    if rules.solver == "auto" and not rules.undirected:
        shortest = count_costs(problem, labels, fewest_edits=True)
        counts = assign_counts(shortest, rules.require_input, rules.constraint != "balanced").counts
        if counts is not None and (rules.constraint != "minimal" or is_minimal(counts)):
            return Solution("optimal", costs.total(counts), counts)
    return solve_counts(problem, labels, costs)


def repair(network: Network, coloring: Partition, rules: Rules | None = None) -> Repair:
    """Return the cheapest edit of a network's edges under which the coloring is balanced.

    Weights play no part in the cost; among equal choices the weakest edges are removed. The answer
    does not depend on the order in which neurons or colors are listed.
    """
    rules = rules or Rules()
    problem = Problem.of(network, rules)
    labels = problem.labels(coloring)
    solution = _solve(problem, labels)
    bound = problem.cost(solution.bound_units)
    if solution.counts is None:
        return Repair(solution.status, bound)
    adjacency = solution.adjacency
    if adjacency is None:
        adjacency = realise(problem, labels, solution.counts)
    changed = adjacency != problem.present
    changed = np.triu(changed) if rules.undirected else changed
    added, removed = changed & adjacency, changed & problem.present

    def edges(mask: Array) -> tuple[Edge, ...]:
        return tuple((problem.names[i], problem.names[j]) for i, j in np.argwhere(mask))

    result = Repair(
        solution.status,
        bound,
        round(float(rules.remove_cost * removed.sum() + rules.add_cost * added.sum()), 12),
        float(problem.weights[removed].sum() + added.sum()),
        edges(added),
        edges(removed),
        Network(problem.names, adjacency),
    )
    verify(result, coloring, rules)
    return result
