"""The held-out predictions of `Fits` under many shuffled wirings.

The rival does not change with the wiring, so each fold fits it once. A shuffle then needs only its
own features, and what the rival leaves of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wormsym._support.arrays import Array
from wormsym.inference.prediction._partner_means import PartnerMeans, between_units
from wormsym.inference.prediction.regression import nonnegative_fit
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.scores import Fits, _design, _restraint

Models = Sequence[Sequence[int]]


@dataclass(frozen=True, eq=False)
class _Fold:
    """The rival's features in a basis that makes its fit a projection, on the fitted and on the held-out pairs.

    The last column of `fitted` is what the rival leaves of the target.
    """

    rows: Array
    partner_means: PartnerMeans
    restraint: float
    fitted: Array
    held_out: Array
    by_rival: Array

    @classmethod
    def of(cls, fits: Fits, rival: Rival, fold: int) -> "_Fold":
        is_held_out = fits.folds == fold
        regression = fits.without_fold[fold]
        used = regression._used
        rival_weights = regression.on_rival[used, -1]
        to_basis = np.linalg.inv(np.linalg.cholesky(regression._system))

        task = fits.task._for_fitting(is_held_out)
        rows = np.flatnonzero(~is_held_out)
        design = (_design(task, rival, lambda _: []) * task.scored)[:, rows]
        design = design.reshape(len(design), -1)
        features = design[used]
        target = design[-1]
        fitted = np.vstack([to_basis @ features, target - rival_weights @ features])

        scored = fits.task.scored[is_held_out]
        held_out = (fits._by_fold[fold][used] * scored).reshape(len(used), scored.size)
        by_rival = (fits.task.level[is_held_out] * scored).ravel() + rival_weights @ held_out
        return cls(
            np.flatnonzero(is_held_out),
            PartnerMeans(task, rows),
            _restraint(task),
            fitted.T.astype(np.float32, order="C"),
            (to_basis @ held_out).astype(np.float32),
            by_rival.astype(np.float32),
        )

    def products(self, weights: Array) -> tuple[Array, Array, Array]:
        """Return the features' parts in the rival's basis, and their sums of products beyond it."""
        features = self.partner_means(weights).reshape(*weights.shape[:2], -1)
        projected = features.reshape(-1, features.shape[-1]) @ self.fitted
        projected = projected.reshape(*weights.shape[:2], -1).astype(float)
        on_rival = projected[..., :-1]
        among = np.vecdot(features[:, :, None], features[:, None]).astype(float)
        among += self.restraint * np.eye(weights.shape[1]) - on_rival @ on_rival.mT
        return on_rival, among, projected[..., -1]

    def predict(self, features: Array, on_rival: Array, model_weights: Array) -> Array:
        """Return [shuffle, model, i, j] for this fold's rows."""
        own_rows = features[:, :, self.rows].reshape(*features.shape[:2], -1)
        predicted = model_weights.astype(np.float32) @ own_rows
        predicted -= (model_weights @ on_rival).astype(np.float32) @ self.held_out
        predicted += self.by_rival
        np.clip(predicted, -1, 1, out=predicted)
        return predicted.reshape(*predicted.shape[:2], len(self.rows), -1)


class ShuffledFits:
    """Methods take a block of shuffled `weights[shuffle, kernel, i, k]`, and their `partner_means` as `features`."""

    def __init__(self, fits: Fits, rival: Rival, kernels: Sequence[Array]) -> None:
        self.task = fits.task
        self.weights = between_units(kernels, fits.task)
        self.partner_means = PartnerMeans(fits.task)
        self._folds = [_Fold.of(fits, rival, fold) for fold in range(len(fits.without_fold))]
        self._observed = (fits.task.filled * fits.task.scored).astype(np.float32)
        self._variance_sum = fits._baseline_errors[0].sum()
        self._baseline = fits._explained_by_baselines.max()

    def predictions(self, weights: Array, features: Array, models: Models) -> tuple[Array, Array]:
        """Return `predicted[shuffle, model, i, j]`, and the weights as [fold, shuffle, model, kernel]."""
        on_rival, among, with_target = zip(
            *(fold.products(weights) for fold in self._folds), strict=True
        )
        products = np.array(among)
        targets = np.array(with_target)
        model_weights = np.zeros((*targets.shape[:2], len(models), targets.shape[2]))
        for model, kernels in enumerate(map(list, models)):
            block = products[..., kernels, :][..., kernels]
            model_weights[:, :, model, kernels] = nonnegative_fit(block, targets[..., kernels])[0]
        predicted = np.empty((len(weights), len(models), *self._observed.shape), np.float32)
        for fold, part, fold_weights in zip(self._folds, on_rival, model_weights, strict=True):
            predicted[:, :, fold.rows] = fold.predict(features, part, fold_weights)
        return predicted, model_weights

    def gains(self, weights: Array, features: Array, models: Models) -> Array:
        """Return [shuffle, model]."""
        errors = self.predictions(weights, features, models)[0]
        errors -= self._observed
        totals = np.vecdot(errors, errors).sum(axis=-1, dtype=float)
        return 1 - totals / self._variance_sum - self._baseline
