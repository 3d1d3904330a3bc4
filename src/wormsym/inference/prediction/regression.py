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
    if count == 1:
        weights = with_target.clip(min=0) / _penalised(products, ROUNDING)[..., 0]
        return weights, (weights * with_target)[..., 0]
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


def _rival_system(products: Array, rival_count: int, ridge: Array | float) -> Array:
    """The first feature, the target's level, is not penalised."""
    ridges = np.where(np.arange(rival_count) == 0, ROUNDING, ridge)
    return _penalised(products[..., :rival_count, :rival_count], ridges)


def _rival_weights(products: Array, rival_count: int, ridge: Array | float) -> Array:
    """As with the wiring, no weight is negative: neurons that are alike are not taken to act unlike.

    Leading axes of the products and the ridge are separate problems.
    """
    roots = np.linalg.cholesky(_rival_system(products, rival_count, ridge))
    targets = np.linalg.solve(roots, products[..., :rival_count, -1:])[..., 0]
    weights = np.empty(targets.shape)
    for problem in np.ndindex(targets.shape[:-1]):
        weights[problem] = nnls(roots[problem].T, targets[problem], maxiter=100 * rival_count)[0]
    return weights


def best_ridge(by_group: Array, rival_count: int) -> float:
    """Return the penalty under which the rival best predicts each group of rows from the other groups."""
    others = by_group.sum(axis=0) - by_group
    weights = _rival_weights(others[:, None], rival_count, RIDGES[:, None, None])
    fitted = weights @ by_group[:, :rival_count, :rival_count]
    errors = np.vecdot(weights, fitted - 2 * by_group[:, None, :rival_count, -1])
    return float(RIDGES[errors.sum(axis=0).argmin()])


@dataclass(frozen=True, eq=False)
class Regression:
    """`products` are over the scored pairs. The ridge holds back the rival's many weights."""

    products: Array
    rival_count: int
    ridge: float

    @cached_property
    def _used(self) -> Array:
        return np.flatnonzero(_rival_weights(self.products, self.rival_count, self.ridge))

    @cached_property
    def _system(self) -> Array:
        system = _rival_system(self.products, self.rival_count, self.ridge)
        return system[np.ix_(self._used, self._used)]

    @cached_property
    def on_rival(self) -> Array:
        """The regression of each further feature, and last of the target, on the features that the rival uses."""
        on_rival = np.zeros((self.rival_count, len(self.products) - self.rival_count))
        further = self.products[self._used, self.rival_count :]
        on_rival[self._used] = np.linalg.solve(self._system, further)
        return on_rival

    @cached_property
    def left(self) -> Array:
        """The sums of products of what that regression leaves."""
        further = self.products[self.rival_count :]
        return further[:, self.rival_count :] - further[:, : self.rival_count] @ self.on_rival

    @cached_property
    def _fitted(self) -> dict[tuple[int, ...], Array]:
        return {}

    def weights(self, features: Sequence[int]) -> Array:
        """Return the weights of these further features, given the rival."""
        chosen = list(features)
        if (key := tuple(features)) not in self._fitted:
            products = self.left[np.ix_(chosen, chosen)]
            self._fitted[key] = nonnegative_fit(products, self.left[chosen, -1])[0]
        return self._fitted[key]

    def predict(self, design: Array, features: Sequence[int]) -> Array:
        """Apply the fit with these further features to `design[feature, ...]`."""
        weights = self.weights(features)
        chosen = list(features)
        all_weights = np.zeros(len(design))
        all_weights[: self.rival_count] = self.on_rival[:, -1] - self.on_rival[:, chosen] @ weights
        all_weights[self.rival_count :][chosen] = weights
        return (all_weights @ design.reshape(len(design), -1)).reshape(design.shape[1:])

    def partial_correlation(self, features: Sequence[int], weights: Array) -> float:
        """Correlate the target with a fixed blend of these features, given the rival."""
        chosen = list(features)
        spread = weights @ self.left[np.ix_(chosen, chosen)] @ weights * self.left[-1, -1]
        return float(weights @ self.left[chosen, -1] / np.sqrt(spread)) if spread > 0 else 0.0
