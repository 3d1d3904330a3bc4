"""The optima that lie between the Markov times of a grid.

Each partition's stability is smooth in time, and the optimum follows the upper envelope of these
curves. A partition that is optimal only between two times must beat both of their optima where
those two cross, so that is the one place to look (Eisner and Severance 1976). The search repeats on
either side of each find, and so does not depend on how fine the grid is.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wormsym._numerics.compiled import allocation_free
from wormsym._numerics.louvain import Optima
from wormsym._support.arrays import Array
from wormsym.core.information import variations
from wormsym.core.partition import canonical_rows

STENCIL = 4
# Times closer than this, in their logarithm, count as one.
RESOLUTION = 1e-3
# A crossing is examined if it comes within this VI of mattering to some reference.
DETOUR = 0.02


@allocation_free
def _stabilities(matrices: Array, partitions: Array, out: Array) -> None:
    """Add to `out[partition, time]`. Only one row's sum is taken in single precision."""
    n = partitions.shape[1]
    for t in range(len(matrices)):
        for i in range(n):
            row = matrices[t, i]
            # Whole vectors cost less than a remainder, so the sum runs on over masked entries.
            reach = min(n, (i + 63) // 64 * 64)
            for p in range(len(partitions)):
                labels = partitions[p]
                home = partitions[p, i]
                total = np.float32(0)
                for j in range(reach):
                    total += row[j] * np.float32((labels[j] == home) & (np.int32(j) < np.int32(i)))
                out[p, t] += 2 * np.float64(total) + row[i]


def cubic_weights(log_times: Array, at: Array) -> Array:
    """Return [point, time]: the weights of a cubic through the four times around each point."""
    apart = np.flatnonzero(np.diff(log_times, prepend=-np.inf) > RESOLUTION)
    width = min(STENCIL, len(apart))
    first = (np.searchsorted(log_times[apart], at) - width // 2).clip(0, len(apart) - width)
    near = apart[first[:, None] + np.arange(width)]
    weights = np.zeros((len(at), len(log_times)))
    for k in range(width):
        others = log_times[np.delete(near, k, axis=1)]
        basis = (at[:, None] - others) / (log_times[near[:, [k]]] - others)
        weights[np.arange(len(at)), near[:, k]] = basis.prod(axis=1)
    return weights


@dataclass(frozen=True, eq=False)
class Envelope:
    """The times between those of a grid, at which a matrix or a stability is interpolated."""

    times: Array

    @cached_property
    def weights(self) -> Array:
        logs = np.log(self.times)
        return cubic_weights(
            logs, RESOLUTION * np.arange(logs[0] // RESOLUTION, logs[-1] // RESOLUTION + 2)
        )

    def least_variations(
        self,
        references: Array,
        matrices: Array,
        known: Array,
        optimise: Callable[[Array, Array, int], Optima],
        detour: float = DETOUR,
    ) -> Array:
        """Return each reference's least VI to a partition that is optimal at some time.

        The search starts from the `known` optima, and `optimise(matrix, starts, k)` solves near
        `times[k]`. A partition that is later beaten at all times leaves no trace. The `matrices`
        each have a norm of one, so that they change slowly with time.
        """
        weights = self.weights
        pool = dict[bytes, Array]()
        curves = list[Array]()
        tried: set[tuple[int, int]] = set()
        while len(known):
            pool.update((labelling.tobytes(), labelling) for labelling in canonical_rows(known))
            if len(pool) == len(curves):
                break
            rows = np.array(list(pool.values()))
            crossed = []
            fresh = np.zeros((len(rows) - len(curves), len(matrices)))
            _stabilities(matrices, rows[len(curves) :].astype(np.int32), fresh)
            curves.extend(fresh @ weights.T)
            best = np.argmax(curves, axis=0)
            distances = variations(references, rows).T
            least = distances[np.unique(best)].min(axis=0)
            for point in np.flatnonzero(np.diff(best)):
                if (pair := (best[point], best[point + 1])) in tried:
                    continue
                ends = rows[list(pair)]
                # No partition on a shortest way between the two ends is closer than this.
                closest = (
                    distances[list(pair)].sum(axis=0) - variations(ends[:1], ends[1:])[0]
                ) / 2
                if (closest < least + detour - 1e-9).any():
                    tried.add(pair)
                    mix = weights[point : point + 2].mean(axis=0)
                    near = slice(*np.flatnonzero(mix)[[0, -1]] + [0, 1])
                    matrix = np.tensordot(mix[near].astype(np.float32), matrices[near], 1)
                    crossed.append(optimise(matrix, ends, int(mix.argmax())).labels)
            known = np.array(crossed)
        return least
