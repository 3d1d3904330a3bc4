"""Small builders and brute-force oracles."""

import itertools

import numpy as np
import pandas as pd

from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort, Recording
from wormsym.io.files import PIPELINE
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.reading import read_recordings
from wormsym.synchrony.correlations import NAMES
from wormsym.synchrony.metrics import PAPER_WIDTHS, cohort_synchrony, metric_names
from wormsym.synchrony.percolation import percolate


def names(n):
    return tuple(f"n{k:02d}" for k in range(n))


def network(text):
    """Build from `a>b a>c*2 b-c`, where a dash is an edge both ways."""
    edges = []
    for item in text.split():
        ends, _, weight = item.partition("*")
        a, b = ends.replace("-", ">").split(">")
        edges += [(a, b, float(weight or 1)), *([(b, a, float(weight or 1))] * ("-" in ends))]
    return Network.from_edges(edges)


def groups(text):
    return Partition.from_groups(group.split() for group in text.split("|"))


def naive_fibers(layers, start=None):
    """Refine by the definition: the same summed inputs from every color."""
    labels = np.zeros(len(layers[0]), int) if start is None else np.asarray(start)
    while True:
        members = labels[:, None] == np.unique(labels)
        rows = np.column_stack([labels, *(layer.T @ members for layer in layers)])
        refined = np.unique(rows, axis=0, return_inverse=True)[1].ravel()
        if refined.max() + 1 == members.shape[1]:
            return refined
        labels = refined


def _balanced_inputs(present, changeable, labels, color):
    """Yield every way to wire the inputs of one color's neurons so that their counts agree."""
    members, by_counts = np.eye(labels.max() + 1, dtype=int)[labels], []
    for target in np.flatnonzero(labels == color):
        options = {}
        choices = [
            (old, not old) if free else (old,)
            for old, free in zip(present[:, target], changeable[:, target], strict=True)
        ]
        for column in itertools.product(*choices):
            options.setdefault(tuple(np.array(column, int) @ members), []).append(column)
        by_counts.append(options)
    for counts in by_counts[0]:
        yield from itertools.product(*(options.get(counts, []) for options in by_counts))


def optimal_repairs(graph, coloring, rules):
    """Return the least cost and every adjacency that attains it, by trying all balanced networks."""
    present, labels, n = graph.dense() > 0, coloring.labels_of(graph.names), len(graph)
    changeable = np.zeros((n, n), bool)
    for (i, a), (j, b) in itertools.product(enumerate(graph.names), repeat=2):
        edges = {(a, b), (b, a)} if rules.undirected else {(a, b)}
        if present[i, j]:
            changeable[i, j] = rules.mode != "add-only" and not edges & rules.protected
        else:
            changeable[i, j] = (
                rules.mode != "remove-only" and i != j and not edges & rules.prohibited
            )
    order, count = np.argsort(np.argsort(labels, kind="stable")), coloring.count
    ways = [list(_balanced_inputs(present, changeable, labels, color)) for color in range(count)]
    every = np.array([sum(parts, ()) for parts in itertools.product(*ways)], bool).reshape(-1, n, n)
    every = every[:, order].transpose(0, 2, 1)
    if rules.undirected:
        every = every[(every == every.transpose(0, 2, 1)).all(axis=(1, 2))]
    if rules.require_input:
        every = every[every.any(axis=1).all(axis=1)]
    counted = np.triu(np.ones((n, n))) if rules.undirected else 1
    costs = (
        counted * (rules.remove_cost * (present & ~every) + rules.add_cost * (every & ~present))
    ).sum(axis=(1, 2))

    def allowed(adjacency):
        if rules.constraint == "minimal":
            return naive_fibers([adjacency.astype(int)]).max() + 1 == count
        return (
            rules.constraint == "balanced"
            or len(np.unique(adjacency.T @ np.eye(count)[labels], axis=0)) == count
        )

    for cost in np.unique(costs):
        if optima := [adjacency for adjacency in every[costs == cost] if allowed(adjacency)]:
            return cost, optima
    return None, []


def random_case(rng, n, undirected=False):
    adjacency = rng.random((n, n)) < rng.uniform(0.2, 0.7)
    adjacency &= ~np.eye(n, dtype=bool) | (rng.random(n) < 0.3)
    if undirected:
        adjacency = np.triu(adjacency) | np.triu(adjacency).T
    return Network(names(n), adjacency), Partition(
        names(n), rng.integers(rng.integers(2, 5), size=n)
    )


NETWORKS = PIPELINE / "tests/data/inputs/networks"
RECORDINGS = PIPELINE / "tests/data/inputs/recordings"
EDGES = pd.read_csv(NETWORKS / "clean.csv")
TRACES = pd.read_csv(RECORDINGS / "clean.csv")


def simulated_networks():
    traces = 0.02 * np.random.default_rng(0).standard_normal((100, 50)).cumsum(axis=0)
    traces[:9, ::5] = np.nan
    cohort = Cohort("simulated", (Recording("w", names(50), traces),))
    found = cohort_synchrony(cohort, metric_names(PAPER_WIDTHS[::10], NAMES))
    return found.values, percolate(found.mean())


def is_clean(path, **options):
    recording = read_recordings(path, ReadOptions(**options))[0]
    return recording.names == tuple(TRACES) and np.allclose(recording.traces, TRACES, atol=1e-12)
