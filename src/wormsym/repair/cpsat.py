"""Repair with OR-Tools CP-SAT, at every level and for undirected networks.

The variables are the counts k[T, R]. An undirected repair does not separate by target, so it also
has a variable an edge. Minimality is enforced lazily: solve, refine the answer, forbid the coarser
coloring that was found, and solve again.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from wormsym._support.arrays import Array
from wormsym.repair.coarsening import independent_merges
from wormsym.repair.counts import CountCosts
from wormsym.repair.problem import Problem, Solution


class _Model:
    def __init__(self, costs: CountCosts) -> None:
        self.model: Any = cp_model.CpModel()
        self.colors = range(len(costs.table))
        self.inputs = range(len(costs.offsets) - 1)
        self.counts = np.empty((len(self.colors), len(self.inputs)), dtype=object)
        self.edges: dict[tuple[int, int], Any] = {}
        self.differences: dict[tuple[int, int, tuple[int, ...]], Any] = {}
        for target, source in np.ndindex(self.counts.shape):
            allowed = np.flatnonzero(np.isfinite(costs.of(target, source))).tolist()
            domain = cp_model.Domain.from_values(allowed)
            self.counts[target, source] = self.model.new_int_var_from_domain(domain, "")

    def count_objective(self, costs: CountCosts) -> Any:
        """Each cost is convex in its count, so it is the largest of its linear pieces."""
        terms = []
        for (target, source), count in np.ndenumerate(self.counts):
            row = costs.of(target, source)
            points = [(int(k), int(row[k])) for k in np.flatnonzero(np.isfinite(row))]
            prices = [price for _, price in points]
            term = self.model.new_int_var(min(prices), max(prices), "")
            for (k, price), (after, then) in pairwise(points):
                self.model.add((after - k) * (term - price) >= (then - price) * (count - k))
            terms.append(term)
        return sum(terms)

    def edge_objective(self, problem: Problem, labels: Array) -> Any:
        terms = []
        for i, j in np.argwhere(np.triu(problem.changeable)).tolist():
            edge = self.edges[i, j] = self.edges[j, i] = self.model.new_bool_var("")
            present = problem.present[i, j]
            removal = problem.remove_units * int(problem.multiplicity[i, j])
            terms.append(removal * (1 - edge) if present else problem.add_units * edge)
        for target, color in np.ndindex(len(labels), len(self.colors)):
            sources = np.flatnonzero(labels == color).tolist()
            inputs = [self.edges.get((i, target), int(problem.present[i, target])) for i in sources]
            self.model.add(self.counts[labels[target], color] == sum(inputs))
        return sum(terms)

    def differ(self, first: int, second: int, sources: tuple[int, ...]) -> Any:
        """Return a literal that implies different inputs from these colors together."""
        key = (first, second, sources)
        if key not in self.differences:
            self.differences[key] = self.model.new_bool_var("")
            difference = sum(self.counts[first, k] - self.counts[second, k] for k in sources)
            self.model.add(difference != 0).only_enforce_if(self.differences[key])
        return self.differences[key]

    def sign(self, first: int, second: int, source: int) -> Any:
        """Return s_pqR - s_qpR of Eqs. 17 to 19: the sign of the difference in inputs."""
        difference = self.counts[first, source] - self.counts[second, source]
        signs = []
        for way in (1, -1):
            signs.append(self.model.new_bool_var(""))
            self.model.add(way * difference >= 1).only_enforce_if(signs[-1])
            self.model.add(way * difference <= 0).only_enforce_if(~signs[-1])
        return signs[0] - signs[1]

    def require_eq_20b(self, first: int, second: int) -> None:
        inside = self.model.new_bool_var("")
        signs = sum(self.sign(first, second, color) for color in (first, second))
        self.model.add(signs != 0).only_enforce_if(inside)
        others = [self.differ(first, second, (k,)) for k in self.inputs if k not in (first, second)]
        self.model.add_bool_or([inside, *others])

    def forbid(self, merge: Array) -> None:
        """Require that merging colors in this way is not balanced."""
        blocks = [tuple(np.flatnonzero(merge == block).tolist()) for block in np.unique(merge)]
        blocks += [(source,) for source in self.inputs[len(self.colors) :]]
        pairs = [(block[0], other) for block in blocks for other in block[1:]]
        self.model.add_bool_or([self.differ(*pair, block) for pair in pairs for block in blocks])


def solve_interruptibly(solver: Any, model: Any) -> Any:
    """Solve in a thread, so that Ctrl-C stops the search and is raised as it is anywhere else.

    Left to itself, CP-SAT takes the signal and answers as if its time had run out.
    """
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(solver.solve, model)
        try:
            return search.result()
        finally:
            # A stop that comes before the search has begun is lost, so it is repeated.
            while not search.done():
                solver.stop_search()
                wait([search], 0.05)


def solve_with_cpsat(
    problem: Problem, labels: Array, costs: CountCosts, lower_bound: float = 0
) -> Solution:
    rules = problem.rules
    if not np.isfinite(np.minimum.reduceat(costs.table, costs.offsets[:-1], axis=1)).all():
        return Solution("infeasible", np.inf)
    built = _Model(costs)
    model = built.model
    cost = (
        built.edge_objective(problem, labels) if rules.undirected else built.count_objective(costs)
    )
    model.minimize(cost)
    if rules.require_input:
        for row in built.counts:
            model.add(sum(row) >= 1)
    for first, second in combinations(built.colors, 2):
        if rules.constraint == "distinct":
            model.add_bool_or([built.differ(first, second, (k,)) for k in built.inputs])
        elif rules.constraint == "distinct-20b":
            built.require_eq_20b(first, second)
        elif rules.constraint == "minimal":
            built.forbid(np.array([first if k == second else k for k in built.colors]))
    remaining = rules.time_limit_s
    while remaining > 0:
        model.add(cost >= int(lower_bound))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_deterministic_time = remaining
        solver.parameters.optimize_with_core = not rules.undirected
        status = solve_interruptibly(solver, model)
        if status == cp_model.INFEASIBLE:
            return Solution("infeasible", np.inf)
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
        # The charge for each round keeps a long series of quick solves within the limit too.
        remaining -= solver.deterministic_time + 0.02
        lower_bound = max(lower_bound, round(solver.best_objective_bound))
        if status == cp_model.UNKNOWN:
            break
        counts = np.array([[solver.value(count) for count in row] for row in built.counts])
        merges = independent_merges(counts) if rules.constraint == "minimal" else []
        for merge in merges:
            built.forbid(merge)
        if not merges:
            adjacency = problem.present.copy() if rules.undirected else None
            for ends, edge in built.edges.items():
                assert adjacency is not None
                adjacency[ends] = solver.value(edge)
            outcome = "optimal" if status == cp_model.OPTIMAL else "feasible"
            return Solution(outcome, lower_bound, counts, adjacency)
    return Solution("timeout", lower_bound)
