"""Color refinement up to a million edges, beside rounds of sparse products in SciPy."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks.timing import Row, require, timed
from wormsym._support.arrays import Array, stream
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.symmetry.coloring import fibers

SHEETS = 4
CHAIN = 10_000


def random_lift(edges: int) -> Network:
    """Return an undirected cover of a random graph, so that its fibers are not trivial."""
    rng = stream(1, edges)
    n = edges // (10 * SHEETS)
    first, second = rng.integers(n, size=(2, 5 * n, 1))
    sheets = np.tile(np.arange(SHEETS), (5 * n, 1))
    ends = (
        (SHEETS * first + sheets)[(first != second)[:, 0]],
        (SHEETS * second + rng.permuted(sheets, axis=1))[(first != second)[:, 0]],
    )
    matrix = sparse.coo_array(
        (np.ones(ends[0].size), (ends[0].ravel(), ends[1].ravel())), shape=(SHEETS * n,) * 2
    )
    return Network(tuple(map(str, range(SHEETS * n))), matrix).undirected().binary()


def by_hashing(network: Network) -> Array:
    """Give each color a random number, and split the colors by their inputs' sums until none splits."""
    rng = stream(1)
    inputs = sparse.csr_array(network.adjacency.T, dtype=np.uint64)
    colors = np.zeros(len(network), int)
    count = 1
    while True:
        own, sent = rng.integers(2**63, size=(2, count), dtype=np.uint64)[:, colors]
        colors, distinct = pd.factorize(own + inputs @ sent)
        if len(distinct) == count:
            return colors
        count = len(distinct)


def run() -> Iterator[Row]:
    chain = Network(tuple(map(str, range(CHAIN))), sparse.eye_array(CHAIN, k=1))
    networks = {"a random graph": random_lift(1_000_000), "a chain": chain}
    for kind, network in networks.items():
        ours, our_fibers = timed(partial(fibers, network))
        peer, colors = timed(partial(by_hashing, network))
        require(Partition(network.names, colors) == our_fibers, "the colorings differ")
        what = f"Fibers of {kind} of {network.edge_count:,} edges; rounds of hashing with SciPy"
        yield Row(what, ours, peer, note="equal")
