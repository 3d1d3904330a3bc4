"""Markov Stability beside PyGenStability and igraph, and the error of the pair scan's shortcuts."""

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import igraph
import numpy as np
from pygenstability import pygenstability as peer
from pygenstability.constructors import load_constructor
from scipy import sparse

from benchmarks.timing import Row, require, timed, worm
from wormsym._numerics.louvain import louvain
from wormsym._support.arrays import Array, stream
from wormsym.core.network import Network
from wormsym.flow.ablation import Scanner, choose_pairs, choose_singles
from wormsym.flow.diffusion import Diffusion, autocovariances, time_grid
from wormsym.flow.stability import Selection, find_communities
from wormsym.io.tables import edge_table, format_columns
from wormsym.settings._resolution import resolve

TIMES = (3, 4, 6, 16.6, 30)
RUNS = 100
PAIRS = 40
LARGE = 3000
PEER_RUNS = 5


def peer_scan(network: Network, times: Array, runs: int = RUNS) -> tuple[float, float, list[Array]]:
    """Return the seconds in its optimiser, the seconds in all, and its best labels at each time."""
    # PyGenStability 0.2.5 reads uninitialised memory for a sink. Eq. 4 spreads a sink's flow
    # evenly, so a row of ones is the same walk.
    adjacency = network.dense()
    adjacency[~adjacency.any(axis=1)] = 1
    start = time.perf_counter()
    optimising = 0.0
    best = []
    constructor = load_constructor(
        "directed", sparse.csr_matrix(adjacency), alpha=0.85, exp_comp_mode="expm"
    )
    for markov_time in times:
        data = constructor.get_data(markov_time)
        indices, values = peer._to_indices(data["quality"], directed=False)
        began = time.perf_counter()
        peer_runs = [
            peer._optimise(k, indices, values, data["null_model"], 0.0) for k in range(runs)
        ]
        optimising += time.perf_counter() - began
        best.append(np.array(max(peer_runs, key=lambda run: run[0])[1]))
    return optimising, time.perf_counter() - start, best


def leiden_runs(matrix: Array, pagerank: Array, runs: int) -> tuple[float, float]:
    """Return igraph's seconds for a run, without building its graph, and its best stability."""
    flows = matrix + np.outer(pagerank, pagerank)
    pairs = np.triu_indices(len(matrix), 1)
    graph = igraph.Graph.Full(len(matrix))
    options = {"weights": flows[pairs].clip(min=0).tolist(), "node_weights": pagerank.tolist()}
    seconds, found = timed(
        lambda: [graph.community_leiden("CPM", **options) for _ in range(runs)], 1
    )
    labels = [np.array(clustering.membership) for clustering in found]
    return seconds / runs, max(matrix[each[:, None] == each].sum() for each in labels)


def pair_scan(scanner: Scanner, pairs: Sequence[tuple[str, ...]], cold_runs: int, what: str) -> Row:
    """Time the workflow's scan of a pair, and hold it against a thorough scan of a fine grid.

    The mean variation is that of a cold scan, which takes no start from the intact network.
    """
    quick_scanner = replace(scanner, per_doubling=3)
    fine_scanner = replace(scanner, per_doubling=12)

    def quick_scan(pair: tuple[str, ...]) -> Array:
        return quick_scanner.scan(pair, cold_runs, sparing=True)[0]

    # The first scan compiles, and prepares what all pairs share.
    quick_scan(pairs[0])
    seconds, quick = timed(lambda: np.array([quick_scan(pair) for pair in pairs]), 1)
    cold = np.array([scanner.scan(pair, RUNS, warm=False)[0] for pair in pairs])
    thorough = np.array([fine_scanner.scan(pair, RUNS // 2)[0] for pair in pairs])
    error = np.abs(quick - thorough).mean()
    note = f"mean variation {cold.mean():.4f}; mean error against a thorough scan {error:.5f}"
    return Row(f"A pair's scan, {len(pairs)} {what}", seconds / len(pairs), note=note)


def large_communities() -> Iterator[Row]:
    """Time the whole command on a simulated network of 30 modules, with the worm's mean degree."""
    rng = stream(1)
    names = [f"n{k:04d}" for k in range(LARGE)]
    source = rng.integers(LARGE, size=11 * LARGE)
    inside = source // 100 * 100 + rng.integers(100, size=len(source))
    target = np.where(rng.random(len(source)) < 0.7, inside, rng.permutation(source))
    edges = zip(source.tolist(), target.tolist(), rng.geometric(0.35, len(source)), strict=True)
    network = Network.from_edges([(names[a], names[b], w) for a, b, w in edges if a != b], names)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "simulated.tsv")).write_text(format_columns(edge_table(network)))
        command = [sys.executable, "-m", "wormsym", "communities", str(path), "--time", "4"]
        command += ["--threads", "1"]
        ours, done = timed(lambda: subprocess.run(command, capture_output=True, text=True), 2)
    require(not done.returncode, done.stderr)
    groups = dict(line.split("\t") for line in done.stdout.splitlines())
    optimising, whole, (best,) = peer_scan(network, np.array([4.0]), PEER_RUNS)
    (matrix,) = autocovariances(Diffusion.on(network), [4])
    our_score, theirs = (
        matrix[group_labels[:, None] == group_labels].sum()
        for group_labels in (np.array([groups[n] for n in names]), best)
    )
    require(our_score >= theirs * (1 - 1e-9), "PyGenStability found a better partition")
    seconds, best_score = leiden_runs(matrix, Diffusion.on(network).pagerank, PEER_RUNS)
    note = f"its runs alone, extrapolated from {PEER_RUNS}, whose best scores {best_score / our_score:.1%} of ours"
    yield Row(
        f"`wormsym communities`, {LARGE:,} neurons, {RUNS} runs; igraph's Leiden",
        ours,
        seconds * RUNS,
        note=note,
    )
    yield Row(
        f"`wormsym communities`, {LARGE:,} neurons, {RUNS} runs; PyGenStability with its set-up",
        ours,
        whole + optimising * (RUNS / PEER_RUNS - 1),
        20,
        f"its runs are extrapolated from {PEER_RUNS}, whose best scores {theirs / our_score:.1%} of ours",
    )


def run() -> Iterator[Row]:
    warnings.filterwarnings("ignore", module="pygenstability")
    network = worm()[0].combined()
    cold_runs = resolve({})["ablation"]["pairs"]["cold_runs"]
    diffusion = Diffusion.on(network)
    matrices = list(autocovariances(diffusion, TIMES))
    ours, qualities = timed(
        lambda: [louvain(matrix, RUNS, stream(1)).quality for matrix in matrices]
    )
    optimising, _, best = peer_scan(network, np.array(TIMES))
    gains = (
        np.array(qualities)
        / [
            matrix[labels[:, None] == labels].sum()
            for matrix, labels in zip(matrices, best, strict=True)
        ]
        - 1
    )
    require(gains.min() >= -1e-9, "PyGenStability found a better partition")
    count = len(TIMES) * RUNS
    shares = ", ".join(f"{1 / (1 + gain):.0%}" for gain in gains)
    note = f"at five times, its best of {RUNS} scores {shares} of ours"
    yield Row(
        "One Louvain run, 279 neurons; PyGenStability", ours / count, optimising / count, 20, note
    )
    seconds, scores = np.transpose(
        [leiden_runs(matrix, diffusion.pagerank, RUNS) for matrix in matrices]
    )
    shares = ", ".join(f"{share:.1%}" for share in scores / qualities)
    note = f"at five times, its best of {RUNS} scores {shares} of ours"
    yield Row(
        "One Louvain run, 279 neurons; igraph's Leiden", ours / count, seconds.mean(), note=note
    )

    scanner = Scanner(
        network, find_communities(diffusion, time_grid(1, 64, 12), RUNS, Selection(times=TIMES), 1)
    )
    names = np.array(network.names)
    pairs = [
        tuple(pair)
        for pair in names[choose_pairs(choose_singles(len(names), "all", 1), PAIRS, 1)].tolist()
    ]
    hubs = list(combinations(names[np.argsort(-diffusion.pagerank)[:6]].tolist(), 2))
    yield pair_scan(scanner, pairs, cold_runs, "random pairs")
    yield pair_scan(scanner, hubs, cold_runs, "pairs of the highest PageRanks")
    yield from large_communities()
