"""Diffusion with teleportation on a directed network (Eqs. 3 to 5)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from wormsym._numerics import threads
from wormsym._numerics.compiled import allocation_free
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.core.network import Network
from wormsym.core.parameters import FlowSettings

# Up to this time the exponential is summed as a series; beyond it, an earlier one is squared.
SERIES_TIME = 8.0
SERIES_VALUES = 2**25
BLOCK = 64
FAINT = 1e-6


@dataclass(frozen=True, eq=False)
class Diffusion:
    """The transition matrix of Eq. 4 is `links + jump 1ᵀ`; `pagerank` is its stationary flow."""

    names: tuple[str, ...]
    links: sparse.csr_array
    jump: Array
    pagerank: Array

    @classmethod
    def on(cls, network: Network, tau: float = FlowSettings.tau) -> "Diffusion":
        """With `tau=1` there is no teleportation, which needs a connected undirected network."""
        if not 0 < tau <= 1:
            raise InputError(f"tau must lie above 0 and at most at 1, not {tau}")
        adjacency = network.dense()
        n = len(network)
        strength = adjacency.sum(axis=1)
        if n < 2 or (tau == 1 and not (network.is_symmetric() and strength.all())):
            raise InputError("diffusion needs two neurons, and tau below 1 on a directed network")
        links = network.adjacency.copy()
        links.data *= tau / np.repeat(strength, np.diff(links.indptr))
        # Teleportation and sinks both spread evenly, so they only scale the solution.
        flow = strength if tau == 1 else np.linalg.solve(np.eye(n) - links.T.toarray(), np.ones(n))
        return cls(network.names, links, (1 - tau * (strength > 0)) / n, flow / flow.sum())

    def transition_matrix(self) -> Array:
        return self.links.toarray() + self.jump[:, None]


def poisson_weights(times: Sequence[float] | Array, smallest: float = 1e-14) -> Array:
    """Return w[t, k] with exp(t(M - I)) = Σ w[t, k] Mᵏ, up to the last weight above `smallest`."""
    column = np.asarray(times, dtype=float)[:, None]
    k = np.arange(int(column.max() + 9 * math.sqrt(column.max())) + 12)
    weights = np.exp(xlogy(k, column) - column - gammaln(k + 1))
    last = np.flatnonzero(weights.max(axis=0) > smallest)[-1]
    return np.ascontiguousarray(weights[:, : last + 1])


@allocation_free
def _powers(
    pointers: Array, targets: Array, links: Array, jump: Array, pagerank: Array, out: Array
) -> None:
    """Multiply the columns `out[0]` by M - 1π again and again, into `out[1]`, `out[2]` and so on.

    The last two rows carry the columns' sums, plain and weighted by π. Taking 1π out anew at each
    step keeps rounding errors from outlasting the signal.
    """
    n = len(jump)
    width = out.shape[2]
    for k in range(len(out) - 1):
        power = out[k]
        plain = out[k, n]
        weighted = out[k, n + 1]
        for c in range(width):
            plain[c] = weighted[c] = 0
        for i in range(n):
            for c in range(width):
                plain[c] += power[i, c]
                weighted[c] += pagerank[i] * power[i, c]
        for i in range(n):
            row = out[k + 1, i]
            share = jump[i]
            edge = pointers[i]
            for c in range(width):
                row[c] = share * plain[c] - weighted[c]
            while edge + 4 <= pointers[i + 1]:
                p = power[targets[edge]]
                q = power[targets[edge + 1]]
                r = power[targets[edge + 2]]
                s = power[targets[edge + 3]]
                w = links[edge]
                x = links[edge + 1]
                y = links[edge + 2]
                z = links[edge + 3]
                for c in range(width):
                    row[c] += w * p[c] + x * q[c] + y * r[c] + z * s[c]
                edge += 4
            for last in range(edge, pointers[i + 1]):
                p = power[targets[last]]
                w = links[last]
                for c in range(width):
                    row[c] += w * p[c]


def _series(diffusion: Diffusion, times: Sequence[float], precision: type[np.floating]) -> Array:
    """Return Σ w[t, k] (Mᵏ - 1π), a block of columns at a time so that it stays in the cache."""
    smallest = max(1e-14, float(np.finfo(precision).eps) / 10)
    weights = poisson_weights(times, smallest)
    # Weights that are too small for the precision would slow every product with them.
    weights = np.where(weights > 1e-20, weights, 0).astype(precision)
    n = len(diffusion.names)
    links = diffusion.links
    edges = links.indptr.astype(np.int64), links.indices.astype(np.int64)
    values = [array.astype(precision) for array in (links.data, diffusion.jump, diffusion.pagerank)]
    result = np.empty((len(times), n, n), precision)

    def block(columns: slice) -> None:
        column_numbers = np.arange(n)[columns]
        powers = np.empty((weights.shape[1], n + 2, len(column_numbers)), precision)
        powers[0] = -diffusion.pagerank[column_numbers]
        powers[-1, n:] = 0
        powers[0, column_numbers, np.arange(len(column_numbers))] += 1
        _powers(*edges, *values, powers)
        result[:, :, columns] = np.tensordot(weights, powers, 1)[:, :n]

    threads.spread(block, threads.pieces(n, BLOCK))
    return result


def deviations(
    diffusion: Diffusion,
    times: Sequence[float] | Array,
    precision: type[np.floating] = np.float64,
) -> Iterator[Array]:
    """Yield exp(t(M - I)) - 1π for rising times.

    This deviation squares to the one at 2t, so a grid with a whole number of points to each
    doubling costs one product a time, and keeps its relative precision as it decays. One that is
    too faint for single precision goes on in double.
    """
    times = [float(time) for time in times]
    if not all(0 < time < math.inf for time in times):
        raise InputError("a Markov time must be a positive number")
    halvings = [max(0, math.ceil(math.log2(time / SERIES_TIME) - 1e-9)) for time in times]
    roots = [float(f"{time / 2**count:z.11g}") for time, count in zip(times, halvings, strict=True)]
    chains = dict[float, tuple[int, Array]]()
    for k, (root, count) in enumerate(zip(roots, halvings, strict=True)):
        if root not in chains or chains[root][0] > count:
            waiting = [new for new in dict.fromkeys(roots[k:]) if new == root or new not in chains]
            batch = waiting[: max(1, SERIES_VALUES // len(diffusion.names) ** 2)]
            matrices = _series(diffusion, batch, precision)
            chains.update((new, (0, matrix)) for new, matrix in zip(batch, matrices, strict=True))
        done, matrix = chains.pop(root)
        for _ in range(count - done):
            if np.abs(matrix.diagonal()).max() < FAINT:
                matrix = matrix.astype(np.float64, copy=False)
            matrix = matrix @ matrix
        if root in roots[k + 1 :]:
            chains[root] = count, matrix
        yield matrix


def autocovariances(
    diffusion: Diffusion,
    times: Sequence[float] | Array,
    precision: type[np.floating] = np.float64,
) -> Iterator[Array]:
    """Yield the symmetrised Π exp(t(M - I)) - πᵀπ of Eq. 7, whose block sums are the stability."""
    for time, deviation in zip(times, deviations(diffusion, times, precision), strict=True):
        if float(deviation.diagonal().max()) < 1e-250 and np.abs(deviation).max() < 1e-250:
            raise InputError(f"the flow is stationary at Markov time {time:zg}; use shorter times")
        half = (diffusion.pagerank / 2).astype(deviation.dtype)[:, None] * deviation
        yield half + half.T


def time_grid(start: float, stop: float, per_doubling: int) -> Array:
    """Return the powers of 2^(1/per_doubling) that cover start to stop."""
    if not 0 < start <= stop:
        raise InputError(f"Markov times cannot run from {start:zg} to {stop:zg}")
    first = math.floor(math.log2(start) * per_doubling + 1e-9)
    last = math.ceil(math.log2(stop) * per_doubling - 1e-9)
    limits.check(last - first + 1, limits._MARKOV_TIMES, "Markov times")
    octave, step = np.divmod(np.arange(first, last + 1), per_doubling)
    return 2.0 ** (step / per_doubling) * 2.0**octave
