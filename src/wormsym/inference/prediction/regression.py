"""Least squares from sums of products: the rival's features, then the wiring's, then the target."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy.optimize import nnls

from wormsym._support.arrays import Array

# Of a feature's sum of squares, what rounding may leave after it has been explained away.
ROUNDING = 1e-9
# The penalties that the rival may choose from, as shares of each feature's own sum of squares.
RIDGES = np.geomspace(1e-3, 100, 6)


def nonnegative_fit(products: Array, with_target: Array) -> tuple[Array, Array]:
    """Return the best weights that are not negative, and the sum of squares that they explain.

    A model has few features, so every subset is tried. Leading axes are separate problems.
    """
    count = with_target.shape[-1]
    best_weights = np.zeros(with_target.shape)
    best = np.zeros(with_target.shape[:-1])
    for size in range(1, count + 1):
        for subset in map(list, combinations(range(count), size)):
            block = _penalised(products[..., subset, :][..., subset], ROUNDING)
            solved = np.linalg.solve(block, with_target[..., subset, None])[..., 0]
            weights = np.zeros(with_target.shape)
            weights[..., subset] = solved
            explained = (weights * with_target).sum(axis=-1)
            is_better = (solved > 0).all(axis=-1) & (explained > best)
            best_weights = np.where(is_better[..., None], weights, best_weights)
            best = np.where(is_better, explained, best)
    return best_weights, best


def _penalised(products: Array, ridge: Array | float) -> Array:
    return products + np.eye(products.shape[-1]) * (ridge * products + ROUNDING)


def _rival_system(products: Array, rival_count: int, ridge: float) -> Array:
    """The first feature, the target's level, is not penalised."""
    ridges = np.append(ROUNDING, np.full(rival_count - 1, ridge))
    return _penalised(products[:rival_count, :rival_count], ridges)


def _rival_weights(products: Array, rival_count: int, ridge: float) -> Array:
    """As with the wiring, no weight is negative: neurons that are alike are not taken to act unlike."""
    root = np.linalg.cholesky(_rival_system(products, rival_count, ridge))
    target = np.linalg.solve(root, products[:rival_count, -1])
    return nnls(root.T, target, maxiter=100 * rival_count)[0]


def best_ridge(by_group: Array, rival_count: int) -> float:
    """Return the penalty under which the rival best predicts each group of rows from the other groups."""
    errors = np.zeros(len(RIDGES))
    for tested, others in zip(by_group, by_group.sum(axis=0) - by_group, strict=True):
        for k, ridge in enumerate(RIDGES):
            weights = _rival_weights(others, rival_count, ridge)
            errors[k] += (
                weights @ tested[:rival_count, :rival_count] @ weights
                - 2 * weights @ tested[:rival_count, -1]
            )
    return float(RIDGES[errors.argmin()])


@dataclass(frozen=True, eq=False)
class Regression:
    """`products` are over the scored pairs. The ridge holds back the rival's many weights."""

    products: Array
    rival_count: int
    ridge: float

    @cached_property
    def on_rival(self) -> Array:
        """The regression of each further feature, and last of the target, on the features that the rival uses."""
        used = np.flatnonzero(_rival_weights(self.products, self.rival_count, self.ridge))
        system = _rival_system(self.products, self.rival_count, self.ridge)[np.ix_(used, used)]
        on_rival = np.zeros((self.rival_count, len(self.products) - self.rival_count))
        on_rival[used] = np.linalg.solve(system, self.products[used, self.rival_count :])
        return on_rival

    @cached_property
    def left(self) -> Array:
        """The sums of products of what that regression leaves."""
        further = self.products[self.rival_count :]
        return further[:, self.rival_count :] - further[:, : self.rival_count] @ self.on_rival

    def weights(self, features: Sequence[int]) -> Array:
        """Return the weights of these further features, given the rival."""
        chosen = list(features)
        return nonnegative_fit(self.left[np.ix_(chosen, chosen)], self.left[chosen, -1])[0]

    def predict(self, design: Array, features: Sequence[int]) -> Array:
        """Apply the fit with these further features to `design[feature, ...]`."""
        weights = self.weights(features)
        rival_weights = self.on_rival[:, -1] - self.on_rival[:, list(features)] @ weights
        by_rival = np.tensordot(rival_weights, design[: self.rival_count], 1)
        return by_rival + np.tensordot(weights, design[self.rival_count :][list(features)], 1)

    def partial_correlation(self, features: Sequence[int], weights: Array) -> float:
        """Correlate the target with a fixed blend of these features, given the rival."""
        chosen = list(features)
        spread = weights @ self.left[np.ix_(chosen, chosen)] @ weights * self.left[-1, -1]
        return float(weights @ self.left[chosen, -1] / np.sqrt(spread)) if spread > 0 else 0.0
