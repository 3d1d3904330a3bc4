"""The paper's own integer program (Eqs. 14 to 21) in CP-SAT: a speed peer and a test oracle.

It has a variable for every edge, and an imbalance variable for every pair of neurons and color.
The big-M terms of Eqs. 17 and 18 have the minus sign that the paper's text lacks.
"""

from itertools import combinations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from wormsym.core.network import Network
from wormsym.core.partition import Partition


def solve_per_edge(
    network: Network, coloring: Partition, remove: int = 1, add: int = 1
) -> int | None:
    """Return the optimal cost at level `distinct`, or None if there is no repair."""
    present = network.dense() > 0
    labels = coloring.labels_of(network.names)
    n = len(network)
    model: Any = cp_model.CpModel()
    edges = {(i, j): model.new_bool_var("") for i, j in np.ndindex(n, n) if i != j or present[i, j]}
    colors = [np.flatnonzero(labels == color) for color in range(coloring.count)]
    inputs = [[sum(edges.get((i, p), 0) for i in members) for members in colors] for p in range(n)]
    for p in range(n):
        model.add(sum(inputs[p]) >= 1)
    for p, q in combinations(range(n), 2):
        imbalances = []
        for source, other in zip(inputs[p], inputs[q], strict=True):
            if labels[p] == labels[q]:
                model.add(source == other)
                continue
            more = model.new_bool_var("")
            less = model.new_bool_var("")
            model.add(source - other >= more - n * less)
            model.add(other - source >= less - n * more)
            model.add(more + less <= 1)
            imbalances += [more, less]
        if imbalances:
            model.add(sum(imbalances) >= 1)
    model.minimize(sum(remove * (1 - x) if present[edge] else add * x for edge, x in edges.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None
