"""What class and soma position alone would give: clusters, shuffles and surrogate synchrony."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.core.partition import Partition
from wormsym.repair.permutation import Shuffles

# Synchrony may fade over these multiples of the median distance between somas.
REACHES = (0.25, 1, 2)
# Every kernel keeps this weight, so that it orders the patterns that the others leave tied.
LEAST_WEIGHT = 0.01


@dataclass(frozen=True, eq=False)
class Anatomy:
    """`distance[i, j]` is NaN for a neuron without a position."""

    classes: Partition
    distance: Array

    @classmethod
    def of(cls, neurons: NeuronTable) -> "Anatomy":
        return cls(neurons.by_class(), neurons.distances())

    @property
    def names(self) -> tuple[str, ...]:
        return self.classes.names

    @property
    def has_classes(self) -> bool:
        return self.classes.count < len(self.names)

    @property
    def has_positions(self) -> bool:
        """Tell whether most neurons have a position, and these are not all one."""
        placed = ~np.isnan(self.distance.diagonal())
        return bool(2 * placed.sum() > len(placed) and (self.distance > 0).any())

    def gaps(self) -> list[str]:
        """Say what is not known, and so cannot be controlled."""
        reasons = [] if self.has_classes else ["no two neurons share a class"]
        return reasons + ([] if self.has_positions else ["the neurons have no soma positions"])

    def closeness(self, reach: float, power: int = 1) -> Array:
        """Return exp(-(d / (reach · median d))^power); a neuron without a position is near none."""
        if not self.has_positions:
            return np.eye(len(self.names))
        scale = reach * np.median(self.distance[self.distance > 0])
        kernel = np.nan_to_num(np.exp(-((self.distance / scale) ** power)))
        np.fill_diagonal(kernel, 1)
        return kernel


def class_block_shuffles(
    classes: Partition, count: int, rng: np.random.Generator
) -> Shuffles | None:
    """Let whole classes of equal size change places, so that left and right twins stay twins.

    Members are matched in the order of their names. None means that no two classes have one size.
    """
    limits._check_draws(count, len(classes.names), "shuffles")
    classes = classes.restrict(sorted(classes.names))
    sizes = classes.sizes()
    orders = np.tile(np.arange(len(classes.names)), (count, 1))
    if len(set(sizes)) == len(sizes):
        return None
    for size in np.unique(sizes):
        blocks = np.array(
            [np.flatnonzero(classes.labels == k) for k in np.flatnonzero(sizes == size)]
        )
        places = rng.permuted(np.tile(np.arange(len(blocks)), (count, 1)), axis=1)
        orders[:, blocks] = blocks[places]
    return Shuffles(classes.names, orders)


class Surrogates:
    """Synchrony matrices that depend on class and distance as the data do, and on nothing else.

    A kernel of class and distance is fitted to the data. Its eigenvectors are the patterns that
    anatomy favours, from the smoothest to the roughest. A surrogate keeps the fit, and in the
    rest gives each pattern a random sign, as Moran spectral randomisation does for a map.
    That keeps how much of the synchrony lies in each pattern, so twins stay alike and neighbors
    stay correlated, in their residuals too.
    """

    def __init__(self, synchrony: Array, anatomy: Anatomy) -> None:
        """`synchrony` is a correlation or an LoS; a missing pair gets the kernel's value."""
        n = len(synchrony)
        kernels = [anatomy.classes.together().astype(float), anatomy.closeness(1)]
        others = [anatomy.closeness(r, p) for r in REACHES for p in (1, 2) if (r, p) != (1, 1)]
        stack = np.array(kernels + others)
        seen = np.triu(~np.isnan(synchrony), 1)
        design = stack[:, seen].T
        values = synchrony[seen]
        weights = np.zeros(len(stack))
        if len(values):
            weights = nnls(design - design.mean(axis=0), values - values.mean())[0]
        self.fitted = np.tensordot(weights, stack, 1)
        offset = (values - self.fitted[seen]).mean() if len(values) else 0
        self.filled = np.where(np.isnan(synchrony), self.fitted + offset, synchrony)
        np.fill_diagonal(self.filled, 1)
        # Pattern 0 is the mean of all neurons, and keeps its sign.
        mean, contrasts = np.hsplit(np.linalg.qr(np.tril(np.ones((n, n))))[0], [1])
        kernel = contrasts.T @ (self.fitted + LEAST_WEIGHT * sum(kernels)) @ contrasts
        self.patterns = np.hstack([mean, contrasts @ np.linalg.eigh(kernel)[1]])
        self.content = self.patterns.T @ (self.filled - self.fitted) @ self.patterns

    def draw(self, rng: np.random.Generator) -> Array:
        signs = np.where(rng.random(len(self.content)) < 0.5, -1.0, 1.0)
        signs[0] = 1
        turned = self.patterns * signs
        matrix = self.fitted + turned @ self.content @ turned.T
        # A mean over animals that lack different pairs need not be positive definite.
        spread = np.sqrt(matrix.diagonal().clip(min=0.05))
        return matrix / spread / spread[:, None]
