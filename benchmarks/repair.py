"""A permutation beside a general solver, and the repair's growth with size."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.timing import Row, require, timed, worm
from wormsym._support.arrays import stream
from wormsym.core.partition import Partition
from wormsym.repair.counts import assign
from wormsym.repair.permutation import Shuffles, permutation_test
from wormsym.repair.problem import Rules
from wormsym.repair.solve import repair

SHUFFLES = 2000
PEER_SOLVES = 20


def run() -> Iterator[Row]:
    connectome, neurons, circuit = worm()
    labels = np.arange(len(circuit.free)) % 7
    rules = Rules("distinct")
    shuffles = Shuffles.draw(circuit.free, SHUFFLES, stream(1))
    coloring = circuit.coloring(Partition(circuit.free, labels), "collapsed")
    ours, test = timed(lambda: permutation_test(circuit.collapsed, coloring, rules, shuffles))
    colorings = [
        circuit.coloring(Partition(circuit.free, labels[order]), "collapsed")
        for order in shuffles.orders[:PEER_SOLVES]
    ]
    by_counts = replace(rules, solver="cp-sat")
    peer, costs = timed(
        lambda: [repair(circuit.collapsed, each, by_counts).cost for each in colorings]
    )
    require(costs == test.null[:PEER_SOLVES].tolist(), "CP-SAT finds another optimum")
    what = "One permutation, 7 clusters, collapsed; CP-SAT on the same input counts"
    yield Row(
        what,
        ours / SHUFFLES,
        peer / PEER_SOLVES,
        note=f"equal costs; mean of {PEER_SOLVES} shuffles",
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
