"""Markov Stability beside PyGenStability, and the accuracy of the scan's shortcuts."""

import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from pygenstability import pygenstability as peer
from pygenstability.constructors import load_constructor
from scipy import sparse

from benchmarks.timing import Row, require, timed, worm
from wormsym.arrays import Array, stream
from wormsym.flow.ablation import Scanner, choose_pairs, choose_singles
from wormsym.flow.diffusion import Diffusion, autocovariances, time_grid
from wormsym.flow.stability import Selection, find_communities
from wormsym.louvain import louvain
from wormsym.network import Network
from wormsym.workflow.settings import resolve

TIMES, RUNS, PAIRS = (3, 4, 6, 16.6, 30), 100, 40


def peer_scan(network: Network, times: Array) -> tuple[float, float, list[Array]]:
    """Return the seconds in its optimiser, the seconds in all, and its best labels at each time."""
    # PyGenStability 0.2.5 reads uninitialised memory for a sink. Eq. 4 spreads a sink's flow
    # evenly, so a row of ones is the same walk.
    adjacency = network.dense()
    adjacency[~adjacency.any(axis=1)] = 1
    start, optimising, best = time.perf_counter(), 0.0, []
    constructor = load_constructor(
        "directed", sparse.csr_matrix(adjacency), alpha=0.85, exp_comp_mode="expm"
    )
    for markov_time in times:
        data = constructor.get_data(markov_time)
        indices, values = peer._to_indices(data["quality"], directed=False)
        began = time.perf_counter()
        runs = [peer._optimise(k, indices, values, data["null_model"], 0.0) for k in range(RUNS)]
        optimising += time.perf_counter() - began
        best.append(np.array(max(runs, key=lambda run: run[0])[1]))
    return optimising, time.perf_counter() - start, best


def accuracy(scanner: Scanner, pairs: list[tuple[str, ...]], cold_runs: int, what: str) -> Row:
    other = replace(scanner, seed=scanner.seed + 1)
    ours, quick = timed(
        lambda: np.array([scanner.scan(pair, cold_runs, sparing=True)[0] for pair in pairs]), 1
    )
    slow, cold = timed(
        lambda: np.array([scanner.scan(pair, RUNS, warm=False)[0] for pair in pairs]), 1
    )
    again = np.array([other.scan(pair, RUNS, warm=False)[0] for pair in pairs])
    shortcut, seeds = np.abs(quick - cold), np.abs(again - cold)
    note = (
        f"mean CV {cold.mean():.4f}; the shortcut differs by {shortcut.mean():.5f} (at most {shortcut.max():.3f}), "
        f"a second cold scan by {seeds.mean():.5f} (at most {seeds.max():.3f})"
    )
    return Row(
        f"A pair's scan, {len(pairs)} {what}; our own cold scan",
        ours / len(pairs),
        slow / len(pairs),
        note=note,
    )


def run() -> Iterator[Row]:
    warnings.filterwarnings("ignore", module="pygenstability")
    network, cold_runs = worm()[0].combined(), resolve({})["ablation"]["pairs"]["cold_runs"]
    diffusion = Diffusion.on(network)
    matrices = list(autocovariances(diffusion, TIMES))
    ours, found = timed(lambda: [louvain(matrix, RUNS, stream(1)).quality for matrix in matrices])
    optimising, _, best = peer_scan(network, np.array(TIMES))
    gains = (
        np.array(found)
        / [
            matrix[labels[:, None] == labels].sum()
            for matrix, labels in zip(matrices, best, strict=True)
        ]
        - 1
    )
    require(gains.min() >= -1e-9, "PyGenStability found a better partition")
    count, shares = len(TIMES) * RUNS, ", ".join(f"{1 / (1 + gain):.0%}" for gain in gains)
    note = f"at five times, its best of {RUNS} scores {shares} of ours"
    yield Row(
        "One Louvain run, 279 neurons; PyGenStability", ours / count, optimising / count, 20, note
    )

    scanner = Scanner(
        network, find_communities(diffusion, time_grid(1, 64, 12), RUNS, Selection(times=TIMES), 1)
    )
    names = np.array(network.names)
    pairs = [
        tuple(pair)
        for pair in names[choose_pairs(choose_singles(len(names), "all", 1), PAIRS, 1)].tolist()
    ]
    ours = (
        timed(lambda: [scanner.scan(pair, cold_runs, sparing=True) for pair in pairs], 2)[0] / PAIRS
    )
    whole = peer_scan(network.ablate(pairs[0]), scanner.times)[1]
    yield Row(
        f"A pair's scan of {len(scanner.times)} times; PyGenStability with {RUNS} runs each",
        ours,
        whole,
        200,
    )
    yield accuracy(scanner, pairs, cold_runs, "random pairs")
    yield accuracy(
        scanner,
        list(combinations(names[np.argsort(-diffusion.pagerank)[:6]].tolist(), 2)),
        cold_runs,
        "pairs of the highest PageRanks",
    )
