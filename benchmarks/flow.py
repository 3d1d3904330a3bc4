"""Markov Stability beside PyGenStability, and the scan of pairs beside the release's."""

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
from pygenstability import pygenstability as peer
from pygenstability.constructors import load_constructor
from scipy import sparse

from benchmarks.release import COMMIT, release, worker
from benchmarks.timing import Row, require, timed, worm
from wormsym._numerics.louvain import louvain
from wormsym._support.arrays import Array, stream
from wormsym.core.network import Network
from wormsym.flow.ablation import Scanner, choose_pairs, choose_singles
from wormsym.flow.diffusion import Diffusion, autocovariances, time_grid
from wormsym.flow.stability import Selection, find_communities
from wormsym.io.files import PIPELINE
from wormsym.io.tables import edge_table, format_columns
from wormsym.settings._resolution import resolve

TIMES = (3, 4, 6, 16.6, 30)
RUNS = 100
PAIRS = 40
LARGE = 3000
PEER_RUNS = 5


SCANS = """
import time
import numpy as np
from benchmarks.timing import worm
from wormsym.flow.ablation import Scanner
from wormsym.flow.diffusion import Diffusion, time_grid
from wormsym.flow.stability import Selection, find_communities

network, chosen = worm()[0].combined(), Selection(times={times})
intact = find_communities(Diffusion.on(network), time_grid(1, 64, 12), {runs}, chosen, 1)

def scan(pair, cold_runs, **grid):
    scanner = scanners.setdefault(str(grid), Scanner(network, intact, **grid))
    start = time.perf_counter()
    variation = scanner.scan(pair, cold_runs, sparing=True)[0]
    return time.perf_counter() - start, variation.tolist()

scanners = dict()
"""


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


def pair_scans(
    scanner: Scanner, pairs: Sequence[tuple[str, ...]], cold_runs: int, what: str
) -> Iterator[Row]:
    """Time the release and three of our scans by turns, and hold each against a cold scan.

    The release looks only at the times of the grid, and so does the cold scan. What our scan finds
    between them lowers the variation, so its own error is against a thorough scan of a fine grid.
    """
    code = SCANS.format(times=TIMES, runs=RUNS)
    grids = ("refine=False", "per_doubling=3")
    with worker(release(), code) as old, worker(PIPELINE, code) as new:
        calls = [(old, ""), *((new, grid) for grid in grids)]
        timings = [
            [ask(f"scan({pair}, {cold_runs}, {grid})") for ask, grid in calls]
            for pair in [pairs[0], *pairs]
        ][1:]
    seconds, values = (np.array([[timing[k] for timing in row] for row in timings]) for k in (0, 1))
    before, same, shipped = seconds.mean(axis=0)
    cold, again = (
        np.array([seeded.scan(pair, RUNS, warm=False)[0] for pair in pairs])
        for seeded in (scanner, replace(scanner, seed=scanner.seed + 1))
    )
    fine = replace(scanner, per_doubling=12)
    thorough = np.array([fine.scan(pair, RUNS // 2)[0] for pair in pairs])
    errors, gaps = (
        np.abs(values - reference[:, None]).mean(axis=(0, 2)) for reference in (cold, thorough)
    )
    note = (
        f"mean CV {cold.mean():.4f}; from a cold scan ours differs by {errors[1]:.5f}, the release's "
        f"by {errors[0]:.5f}, and a second cold scan by {np.abs(again - cold).mean():.5f}"
    )
    yield Row(
        f"A pair's scan, {len(pairs)} {what}; {COMMIT} on the same times", same, before, 2, note
    )
    note = f"from a thorough scan ours differs by {gaps[2]:.5f}, the release's by {gaps[0]:.5f}"
    yield Row("The same as the workflow runs it, with crossings", shipped, before, 2, note)


def large_communities() -> Row:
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
    return Row(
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

    scanner = Scanner(
        network, find_communities(diffusion, time_grid(1, 64, 12), RUNS, Selection(times=TIMES), 1)
    )
    names = np.array(network.names)
    pairs = [
        tuple(pair)
        for pair in names[choose_pairs(choose_singles(len(names), "all", 1), PAIRS, 1)].tolist()
    ]
    hubs = list(combinations(names[np.argsort(-diffusion.pagerank)[:6]].tolist(), 2))
    yield from pair_scans(scanner, pairs, cold_runs, "random pairs")
    yield from pair_scans(scanner, hubs, cold_runs, "pairs of the highest PageRanks")
    yield large_communities()
