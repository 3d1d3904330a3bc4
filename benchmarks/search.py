"""The search over colorings, beside the joint integer program of Leifer et al. in CP-SAT."""

import time
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.timing import Row, require, timed, worm
from wormsym._numerics import threads
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.repair.problem import Rules
from wormsym.search.symmetrize import symmetrize
from wormsym.settings._resolution import resolve

COLORS = 9
THEIR_EDGES = 6
PEER_LIMIT_S = 60


def joint_program(network: Network, together: Partition) -> tuple[Any, Any]:
    """Color every node, add edges, and make nodes of one color, and only those, agree in their inputs."""
    model: Any = cp_model.CpModel()
    present = network.dense() > 0
    nodes = range(len(network))
    colors = range(COLORS)
    has = {key: model.new_bool_var("") for key in product(nodes, colors)}
    added = {(i, j): model.new_bool_var("") for i, j in combinations(nodes, 2) if not present[i, j]}
    inputs = dict.fromkeys(has, 0)
    for i, j, k in product(nodes, nodes, colors):
        if present[i, j]:
            inputs[i, k] += has[j, k]
        elif i != j:
            both = model.new_bool_var("")
            edge = added[min(i, j), max(i, j)]
            model.add_bool_and([edge, has[j, k]]).only_enforce_if(both)
            model.add_bool_or([~edge, ~has[j, k], both])
            inputs[i, k] += both
    for i in nodes:
        model.add_exactly_one(has[i, k] for k in colors)
    for k in colors:
        model.add_bool_or(has[i, k] for i in nodes)
    for i, j in combinations(nodes, 2):
        same = model.new_bool_var("")
        differ = [model.new_bool_var("") for _ in colors]
        model.add_bool_or([same, *differ])
        for k in colors:
            model.add(has[i, k] == has[j, k]).only_enforce_if(same)
            model.add_bool_or([~has[i, k], ~has[j, k], same])
            model.add(inputs[i, k] == inputs[j, k]).only_enforce_if(same)
            model.add(inputs[i, k] != inputs[j, k]).only_enforce_if(differ[k])
    for first, *others in (network.index(group).tolist() for group in together.groups()):
        for other, k in product(others, colors):
            model.add(has[first, k] == has[other, k])
    model.minimize(sum(added.values()))
    return model, added


class _StopAt(cp_model.CpSolverSolutionCallback):
    def __init__(self, cost: float) -> None:
        super().__init__()
        self.cost = cost

    def on_solution_callback(self) -> None:
        if self.objective_value <= self.cost:
            self.stop_search()


def run() -> Iterator[Row]:
    connectome = worm()[0]
    (case,) = (item for item in resolve({})["locomotion"] if item["name"] == "forward-gap")
    raw = connectome.gap.subnetwork(Partition.from_groups(case["fibers"]).names)
    together = Partition.from_groups(case["fibers"][k] for k in (0, 1, -1))
    rules = Rules("distinct", mode="add-only", undirected=True)
    ours, searched = timed(
        threads.using(2)(partial(symmetrize, raw, COLORS, rules, together=together, effort=0.1))
    )
    require(
        searched.cost is not None and searched.cost <= THEIR_EDGES,
        "more edges than the authors' six",
    )
    solver = cp_model.CpSolver()
    start = time.perf_counter()
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = PEER_LIMIT_S
    status = solver.solve(joint_program(raw, together)[0], _StopAt(searched.cost or 0))
    reached = (
        f"{solver.objective_value:g} edges"
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        else "nothing"
    )
    what = "Forward gap circuit, 9 colors, additions only, effort 0.1; the joint program in CP-SAT; both on two threads"
    note = f"{searched.edits} edges; the peer has {reached} when it matches or is stopped at {PEER_LIMIT_S} s"
    yield Row(what, ours, time.perf_counter() - start, 100, note)
    ours, searched = timed(partial(symmetrize, connectome.chemical, 10), 1)
    yield Row(
        "`symmetrize`, 279 neurons, 10 colors",
        ours,
        note=f"{searched.edits} edits, bound {searched.bound:g}",
    )
