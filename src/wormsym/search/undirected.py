"""Wire an undirected network to given counts, which is far quicker than choosing the counts too."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from wormsym._support.arrays import Array
from wormsym.repair.coarsening import meets
from wormsym.repair.problem import Problem, Solution

MOST_NODES = 200


def wire(problem: Problem, labels: Array, counts: Array, bound: float) -> Solution | None:
    """Return the cheapest network with these `counts[T, R]`, or None if they break a rule."""
    rules = problem.rules
    n = len(labels)
    colors = len(counts)
    distinct = rules.constraint == "balanced" or len(np.unique(counts, axis=0)) == colors
    if not (distinct and meets(counts, rules.constraint)) or (
        rules.require_input and not counts.any(axis=1).all()
    ):
        return None
    # An edge can only stay or appear in a block that is to have edges.
    i, j = np.nonzero(
        np.triu((problem.present | problem.changeable) & (counts[np.ix_(labels, labels)] > 0))
    )
    adjacency = np.zeros((n, n), bool)
    edge = np.arange(len(i))
    if len(i):
        ends = np.append(i * colors + labels[j], (j * colors + labels[i])[i != j])
        degrees = sparse.csr_array(
            (np.ones(len(ends)), (ends, np.append(edge, edge[i != j]))), (n * colors, len(i))
        )
        prices = np.where(
            problem.present, -problem.remove_units * problem.multiplicity, problem.add_units
        )
        solution = milp(
            prices[i, j],
            integrality=1,
            bounds=Bounds(1.0 * ~problem.changeable[i, j], 1),
            constraints=LinearConstraint(degrees, counts[labels].ravel(), counts[labels].ravel()),
            options={"node_limit": MOST_NODES},
        )
        if solution.x is None:
            return None
        adjacency[i, j] = adjacency[j, i] = solution.x > 0.5
    wired = np.array_equal(adjacency.T @ np.eye(colors)[labels], counts[labels])
    if not wired or (adjacency != problem.present)[~problem.changeable].any():
        return None
    return Solution("feasible", bound, counts, adjacency)
