"""Color refinement up to a million edges, beside networkx's Weisfeiler-Lehman hashes."""

import warnings
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks.timing import Row, require, timed
from wormsym._support.arrays import stream
from wormsym.core.network import Network
from wormsym.core.partition import Partition
from wormsym.symmetry.coloring import fibers

SHEETS = 4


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


def run() -> Iterator[Row]:
    warnings.filterwarnings("ignore", "The hashes produced")
    for edges in (10_000, 100_000, 1_000_000):
        network = random_lift(edges)
        ours, our_fibers = timed(partial(fibers, network))
        graph = nx.from_scipy_sparse_array(network.adjacency)
        # The peer cannot tell when to stop, so it is given the fewest rounds that suffice.
        for rounds in range(3, 12):
            peer, hashes = timed(
                partial(nx.weisfeiler_lehman_subgraph_hashes, graph, iterations=rounds), 1
            )
            expected = Partition(
                network.names, np.array([hashes[k][-1] for k in range(len(network))])
            )
            if expected.count >= our_fibers.count:
                break
        require(expected == our_fibers, "the colorings differ")
        note = f"equal; {1e9 * ours / network.edge_count:.0f} ns an edge"
        yield Row(
            f"Fibers of {network.edge_count:,} edges; networkx's Weisfeiler-Lehman",
            ours,
            peer,
            note=note,
        )
