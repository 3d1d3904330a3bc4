"""Diffusion with teleportation on a directed network (Eqs. 3 to 5)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from wormsym.arrays import Array
from wormsym.compiled import vectorised
from wormsym.errors import InputError
from wormsym.network import Network

# Up to this time the exponential is summed as a series; beyond it, an earlier one is squared.
SERIES_TIME = 4.0
SERIES_BATCH = 12
BLOCK = 64


@dataclass(frozen=True, eq=False)
class Diffusion:
    """The transition matrix of Eq. 4 is `links + jump 1ᵀ`; `pagerank` is its stationary flow."""

    names: tuple[str, ...]
    links: sparse.csr_array
    jump: Array
    pagerank: Array

    @classmethod
    def on(cls, network: Network, tau: float = 0.85) -> "Diffusion":
        """With `tau=1` there is no teleportation, which needs a connected undirected network."""
        if not 0 < tau <= 1:
            raise InputError(f"tau must lie above 0 and at most at 1, not {tau}")
        adjacency, n = network.dense(), len(network)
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


def poisson_weights(times: Sequence[float] | Array) -> Array:
    """Return w[t, k] with exp(t(M - I)) = Σ w[t, k] Mᵏ, to 1e-13."""
    column = np.asarray(times, dtype=float)[:, None]
    k = np.arange(int(column.max() + 9 * math.sqrt(column.max())) + 12)
    weights = np.exp(xlogy(k, column) - column - gammaln(k + 1))
    return np.ascontiguousarray(weights[:, : np.flatnonzero(weights.max(axis=0) > 1e-14)[-1] + 1])


@vectorised
def _series(
    pointers: Array, targets: Array, links: Array, jump: Array, pagerank: Array, weights: Array
) -> Array:
    """Return Σ w[t, k] (Mᵏ - 1π), a block of columns at a time so that it stays in the cache."""
    n, (times, terms) = len(jump), weights.shape
    result, totals = np.empty((times, n, n)), np.empty((times, n, BLOCK))
    power, following, spread = np.empty((n, BLOCK)), np.empty((n, BLOCK)), np.empty(BLOCK)
    for first in range(0, n, BLOCK):
        totals[:] = 0.0
        for i in range(n):
            for c in range(BLOCK):
                power[i, c] = (i == first + c) - pagerank[first + c] if first + c < n else 0.0
        for k in range(terms):
            spread[:] = 0.0
            for i in range(n):
                for c in range(BLOCK):
                    spread[c] += power[i, c]
            for t in range(times):
                weight = weights[t, k]
                for i in range(n):
                    for c in range(BLOCK):
                        totals[t, i, c] += weight * power[i, c]
            for i in range(n):
                row, share = following[i], jump[i]
                for c in range(BLOCK):
                    row[c] = share * spread[c]
                for edge in range(pointers[i], pointers[i + 1]):
                    source, share = power[targets[edge]], links[edge]
                    for c in range(BLOCK):
                        row[c] += share * source[c]
            power, following = following, power
        for t in range(times):
            for i in range(n):
                for c in range(min(BLOCK, n - first)):
                    result[t, i, first + c] = totals[t, i, c]
    return result


@vectorised
def _symmetrise(deviation: Array, pagerank: Array) -> Array:
    n = len(pagerank)
    result = np.empty((n, n))
    for i in range(n):
        for j in range(i + 1):
            result[i, j] = result[j, i] = (
                pagerank[i] * deviation[i, j] + pagerank[j] * deviation[j, i]
            ) / 2
    return result


def deviations(diffusion: Diffusion, times: Sequence[float] | Array) -> Iterator[Array]:
    """Yield exp(t(M - I)) - 1π for rising times.

    This deviation squares to the one at 2t, so a grid with a whole number of points to each
    doubling costs one product a time, and keeps its relative precision as it decays.
    """
    times = [float(time) for time in times]
    if not all(0 < time < math.inf for time in times):
        raise InputError("a Markov time must be a positive number")
    halvings = [max(0, math.ceil(math.log2(time / SERIES_TIME) - 1e-9)) for time in times]
    roots = [float(f"{time / 2**count:.11g}") for time, count in zip(times, halvings, strict=True)]
    links, chains = diffusion.links, dict[float, tuple[int, Array]]()
    for k, (root, count) in enumerate(zip(roots, halvings, strict=True)):
        if root not in chains or chains[root][0] > count:
            batch = [new for new in dict.fromkeys(roots[k:]) if new == root or new not in chains][
                :SERIES_BATCH
            ]
            matrices = _series(
                links.indptr.astype(np.int64),
                links.indices.astype(np.int64),
                links.data,
                diffusion.jump,
                diffusion.pagerank,
                poisson_weights(batch),
            )
            chains.update((new, (0, matrix)) for new, matrix in zip(batch, matrices, strict=True))
        done, matrix = chains.pop(root)
        for _ in range(count - done):
            matrix = matrix @ matrix
        if root in roots[k + 1 :]:
            chains[root] = count, matrix
        yield matrix


def autocovariances(diffusion: Diffusion, times: Sequence[float] | Array) -> Iterator[Array]:
    """Yield the symmetrised Π exp(t(M - I)) - πᵀπ of Eq. 7, whose block sums are the stability."""
    for time, deviation in zip(times, deviations(diffusion, times), strict=True):
        if deviation.diagonal().max() < 1e-250 and np.abs(deviation).max() < 1e-250:
            raise InputError(f"the flow is stationary at Markov time {time:g}; use shorter times")
        yield _symmetrise(deviation, diffusion.pagerank)


def time_grid(start: float, stop: float, per_doubling: int) -> Array:
    """Return the powers of 2^(1/per_doubling) that cover start to stop."""
    if not 0 < start <= stop:
        raise InputError(f"Markov times cannot run from {start:g} to {stop:g}")
    first = math.floor(math.log2(start) * per_doubling + 1e-9)
    last = math.ceil(math.log2(stop) * per_doubling - 1e-9)
    octave, step = np.divmod(np.arange(first, last + 1), per_doubling)
    return 2.0 ** (step / per_doubling) * 2.0**octave
