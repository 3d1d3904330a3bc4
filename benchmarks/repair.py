"""A permutation beside the paper's per-edge model, and the repair's growth with size."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.per_edge_model import solve_per_edge
from benchmarks.timing import Row, require, timed, worm
from wormsym._support.arrays import stream
from wormsym.core.partition import Partition
from wormsym.repair.counts import assign
from wormsym.repair.permutation import Shuffles, permutation_test
from wormsym.repair.problem import Rules
from wormsym.repair.solve import repair

SHUFFLES = 2000
PEER_SOLVES = 7


def run() -> Iterator[Row]:
    connectome, neurons, circuit = worm()
    labels = np.arange(len(circuit.free)) % 7
    rules = Rules("distinct")
    shuffles = Shuffles.draw(circuit.free, SHUFFLES, stream(1))
    coloring = circuit.coloring(Partition(circuit.free, labels), "collapsed")
    ours, test = timed(lambda: permutation_test(circuit.collapsed, coloring, rules, shuffles))
    seconds = []
    for order, expected in zip(shuffles.orders[:PEER_SOLVES], test.null, strict=False):
        shuffled = circuit.coloring(Partition(circuit.free, labels[order]), "collapsed")
        peer, cost = timed(partial(solve_per_edge, circuit.collapsed, shuffled), 1)
        require(cost == expected, "the per-edge model finds another optimum")
        seconds.append(peer)
    what = "One permutation, 7 clusters, collapsed; the per-edge model in CP-SAT on two workers"
    yield Row(
        what,
        ours / SHUFFLES,
        float(np.median(seconds)),
        2000,
        f"equal costs; median of {PEER_SOLVES} shuffles",
    )
    matrix = stream(1).integers(9, size=(10, 30)).astype(float)
    ours, columns = timed(partial(assign, matrix), 200)
    peer, expected = timed(partial(linear_sum_assignment, matrix), 200)
    require(np.array_equal(columns, expected[1]), "SciPy finds another assignment")
    yield Row(
        "An assignment of 10 rows to 30 columns, called from Python; SciPy",
        ours,
        peer,
        note="equal",
    )
    classes = stream(1).permutation(sorted(set(neurons.classes))).tolist()
    for count in (len(classes) // 8, len(classes) // 4, len(classes) // 2, len(classes)):
        part = neurons.of(neurons.members(classes[:count]))
        case = (
            connectome.chemical.subnetwork(part.names),
            Partition(part.names, np.array(part.classes)),
        )
        ours, result = timed(partial(repair, *case, rules))
        yield Row(
            f"`distinct` repair of {len(part.names)} neurons in {count} classes",
            ours,
            note=f"{result.edits} edits, {result.status}",
        )
