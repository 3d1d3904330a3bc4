"""Rescan the flow communities with neurons removed (Eqs. 13 to 15)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import norm

from wormsym._numerics import threads
from wormsym._numerics.louvain import Optima, louvain
from wormsym._support.arrays import Array, stream
from wormsym._support.progress import progress
from wormsym.core.information import variations
from wormsym.core.network import Network
from wormsym.core.parameters import SEED, AblationSettings, FlowSettings, SingleAblations
from wormsym.flow.crossings import DETOUR, Envelope
from wormsym.flow.diffusion import Diffusion, autocovariances, time_grid
from wormsym.flow.stability import Communities, mean_variation

NEIGHBORHOOD = 1.2
ROUGH_VI = 0.02


@dataclass(frozen=True, eq=False)
class Ablations:
    """Row k removes the neurons `removed[k]`, as indices into `names`.

    `variation[k, p]` is the community variation of `partitions[p]`, and `mean_vi[k, t]` the ⟨VI⟩
    between cold runs at `times[t]`, which is kept for single ablations only.
    """

    names: tuple[str, ...]
    partitions: tuple[str, ...]
    times: Array
    removed: Array
    variation: Array
    mean_vi: Array

    @classmethod
    def join(cls, chunks: Sequence["Ablations"]) -> "Ablations":
        """Put chunks together, in an order that does not depend on how they were cut."""
        removed = np.concatenate([chunk.removed for chunk in chunks])
        order = np.lexsort(removed.T[::-1])
        first = chunks[0]
        variation = np.concatenate([chunk.variation for chunk in chunks])[order]
        mean_vi = np.concatenate([chunk.mean_vi for chunk in chunks])[order]
        return cls(first.names, first.partitions, first.times, removed[order], variation, mean_vi)


def _alike(first: Array, second: Array) -> bool:
    """Tell whether two rows of labels, each without gaps, are one partition."""
    count = first.max() + 1
    return bool(np.count_nonzero(np.bincount(second * count + first)) == count == second.max() + 1)


@dataclass(frozen=True, eq=False)
class Scanner:
    """Scans ablated networks against the intact network's communities.

    The times reach a factor of `margin` beyond the selected partitions on both sides. They include
    those partitions' own times, or even an ablation without effect could show a variation. With
    `refine`, the optima between these times count too. Within a partition's epoch, the step is
    halved until the epoch has `epoch_steps`, since a sustained outlier is judged by its share of it.
    """

    network: Network
    intact: Communities
    tau: float = FlowSettings.tau
    per_doubling: int = AblationSettings.per_doubling
    margin: float = AblationSettings.margin
    seed: int = SEED
    refine: bool = True
    epoch_steps: int = SingleAblations.epoch_steps

    @cached_property
    def times(self) -> Array:
        chosen = [item.markov_time for item in self.intact.robust]
        grid = time_grid(min(chosen) / self.margin, max(chosen) * self.margin, self.per_doubling)
        parts = [grid]
        for item in self.intact.robust:
            start = max(item.start, grid[0])
            stop = min(item.stop, grid[-1])
            fine = self.per_doubling
            while 0 < np.log2(stop / start) * fine < self.epoch_steps - 1e-9:
                fine *= 2
                parts.append(time_grid(start, stop, fine))
        return np.union1d(np.concatenate(parts), chosen)

    @cached_property
    def _envelope(self) -> Envelope:
        return Envelope(self.times)

    @cached_property
    def _room(self) -> Array:
        """Every scan keeps its matrices here, since fresh memory costs more than filling it."""
        return np.empty(len(self.times) * len(self.network) ** 2, np.float32)

    @cached_property
    def _guides(self) -> list[tuple[Array, bool]]:
        """For each time: the intact optima near it, and whether their cold runs disagreed."""
        scan = self.intact.scan
        guides = []
        for time in self.times:
            distance = np.abs(np.log(time / scan.times))
            near = distance <= max(np.log(NEIGHBORHOOD), distance.min())
            rough = np.nan_to_num(scan.mean_vi[distance.argmin()], nan=1) > ROUGH_VI
            guides.append((np.unique(scan.labels[near], axis=0), bool(rough)))
        return guides

    def scan(
        self, removed: Sequence[str], cold_runs: int, *, warm: bool = True, sparing: bool = False
    ) -> tuple[Array, list[Array]]:
        """Return the community variation of each partition, and the cold runs at each time.

        With `warm`, each time also starts from the intact optima near it and from the previous
        time's optimum, a pass backward hands each optimum to the time before, and the matrices are
        in single precision. With `sparing`, a time at which the intact network's cold runs agreed
        gets a tenth of the cold runs, and between the times only the crossings that lead straight
        to a closer partition are examined.
        """
        ablated = self.network.ablate(removed)
        keep = self.network.index(ablated.names)
        rng = stream(self.seed, "ablation", *sorted(removed))
        quality = autocovariances(
            Diffusion.on(ablated, self.tau), self.times, np.float32 if warm else np.float64
        )
        shape = (len(self.times), len(keep), len(keep))
        matrices = self._room[: np.prod(shape)].reshape(shape)
        optima = list[Optima]()
        for k, (matrix, (intact, rough)) in enumerate(zip(quality, self._guides, strict=True)):
            starts = None
            if warm:
                # A label must stay below the number of neurons that are left.
                starts = np.vstack(
                    [intact[:, keep] % len(keep), *(optimum.labels for optimum in optima[-1:])]
                )
                matrix = np.divide(
                    matrix, norm(matrix.ravel(), check_finite=False), out=matrices[k]
                )
            runs = max(cold_runs // 10, 1) if sparing and not rough else cold_runs
            # With a stream of its own, a time's ⟨VI⟩ does not depend on which other times there are.
            time_rng = (
                rng if sparing else stream(self.seed, *sorted(removed), f"{self.times[k]:z.9g}")
            )
            optima.append(louvain(matrix, runs, time_rng, starts))
        cold = [optimum.cold for optimum in optima]
        for k in reversed(range(len(matrices) - 1 if warm else 0)):
            if not _alike(optima[k].labels, optima[k + 1].labels):
                refined = louvain(matrices[k], 0, rng, optima[k + 1].labels[None])
                if refined.quality > optima[k].quality:
                    optima[k] = refined
        references = np.array([item.partition.labels[keep] for item in self.intact.robust])
        best = np.array([optimum.labels for optimum in optima])

        def optimise(matrix: Array, ends: Array, k: int) -> Optima:
            starts = np.vstack([ends, self._guides[k][0][:, keep] % len(keep)])
            return louvain(matrix, cold_runs // (10 if sparing else 3), rng, starts)

        if warm and self.refine:
            return self._envelope.least_variations(
                references, matrices, best, optimise, 0 if sparing else DETOUR
            ), cold
        return variations(references, best).min(axis=1), cold

    def scan_all(self, removed: Array, cold_runs: int) -> Ablations:
        """Scan each row of neuron indices. Single ablations keep all their cold runs, for ⟨VI⟩."""
        names = self.network.names
        robust = self.intact.robust
        single = removed.shape[1] == 1
        variation = np.empty((len(removed), len(robust)))
        mean_vi = np.empty((len(removed), len(self.times) if single else 0))
        for k in progress(range(len(removed)), "ablations"):
            variation[k], cold = self.scan(
                [names[i] for i in removed[k]], cold_runs, sparing=not single
            )
            if single:
                mean_vi[k] = [mean_variation(runs) for runs in cold]
        return Ablations(
            names, tuple(item.name for item in robust), self.times, removed, variation, mean_vi
        )

    def rescan(self, removed: Array, cold_runs: int) -> Array:
        """Return the community variations of each row of neuron indices, with no shortcut."""
        return self._variations(np.array(self.network.names)[removed].tolist(), cold_runs)

    def _variations(self, rows: list[list[str]], cold_runs: int) -> Array:
        outcomes = []

        def work(part: list[list[str]]) -> list[Array]:
            scanner = replace(self)  # with room of its own
            return [scanner.scan(names, cold_runs)[0] for names in part]

        parts = [rows[piece] for piece in threads.pieces(len(rows), 8)]
        for batch in progress(threads.pieces(len(parts), 16), "batches of ablations"):
            outcomes += threads.spread(work, parts[batch])
        return np.concatenate(outcomes)


def sample(total: int, count: int | str, rng: np.random.Generator) -> Array:
    """Return `all` indices, or a sorted sample that a larger count only extends."""
    return np.arange(total) if isinstance(count, str) else np.sort(rng.permutation(total)[:count])


def choose_singles(neurons: int, count: int | str, seed: int) -> Array:
    return sample(neurons, count, stream(seed, "singles"))[:, None]


def choose_pairs(singles: Array, count: int | str, seed: int) -> Array:
    """Return pairs of the singly ablated neurons, since Eq. 16 needs both single results."""
    pairs = singles[:, 0][np.column_stack(np.triu_indices(len(singles), 1))]
    return pairs[sample(len(pairs), count, stream(seed, "pairs"))]
