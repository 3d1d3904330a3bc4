"""Held-out predictions, their gain over the rival, and how sure that gain is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array, known_mean
from wormsym.inference.prediction.regression import Regression, best_ridge
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.task import Task

CONFIDENCE = 0.95
FOLDS = 20
RIDGE_FOLDS = 5
ANIMAL_GROUPS = 10
HALVINGS = 50
Features = Callable[[Task], list[Array]]


def jackknife_variance(estimates: Sequence[float] | Array) -> float:
    return float(np.var(estimates) * (len(estimates) - 1))


def margin(*jackknives: Sequence[float] | Array) -> float:
    """Return half the t interval for independent sources of error (Satterthwaite 1946)."""
    samples = [estimates for estimates in jackknives if len(estimates) > 1]
    variances = np.array([jackknife_variance(estimates) for estimates in samples])
    if not variances.sum() > 0:
        return np.nan
    freedoms = np.array([len(estimates) - 1 for estimates in samples])
    freedom = variances.sum() ** 2 / (variances**2 / freedoms).sum()
    return float(stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variances.sum()))


@dataclass(frozen=True)
class Score:
    """`explained` and the gains are shares of the synchrony's variance.

    `effect` is the partial correlation that belongs to the gain: the signed root of the gain as
    a share of what anatomy leaves.
    """

    explained: float = np.nan
    gain: float = np.nan
    gain_low: float = np.nan
    gain_high: float = np.nan
    effect: float = np.nan
    effect_low: float = np.nan
    effect_high: float = np.nan


@dataclass(frozen=True, eq=False)
class Fits:
    """A regression on all the data, one without each fold of units, and one without each group of animals.

    A fold's regression never saw its neurons, not even as partners of the others.
    """

    task: Task
    design: Array
    folds: Array
    whole: Regression
    without_fold: list[Regression]
    without_animals: list[Regression]

    @staticmethod
    def design_of(
        task: Task, rival: Rival, features: Features, ridge: float | None = None
    ) -> tuple[Array, Regression]:
        """Return `design[feature, i, j]`, with the target last, and its regression over the scored pairs."""
        of_rival = rival.features(task)
        design = np.array([*of_rival, *features(task), task.filled - task.level])
        groups = task.folds(RIDGE_FOLDS)
        by_group = []
        for group in range(groups.max() + 1):
            rows = (design[:, groups == group] * task.scored[groups == group]).reshape(
                len(design), -1
            )
            by_group.append(rows @ rows.T)
        ridge = ridge or best_ridge(np.array(by_group), len(of_rival))
        return design, Regression(np.sum(by_group, axis=0), len(of_rival), ridge)

    @classmethod
    def of(
        cls,
        animals: Array,
        units: Array,
        rival: Rival,
        features: Features,
        folds: int = FOLDS,
        is_quick: bool = True,
    ) -> "Fits":
        """Take `animals[animal, i, j]`. Features that are not quick are made once for all groups of animals."""
        task = Task(known_mean(animals), units)
        fold_of = task.folds(folds)
        group_of = np.arange(len(animals)) % ANIMAL_GROUPS
        design, whole = cls.design_of(task, rival, features)

        def features_of_all_animals(_: Task) -> list[Array]:
            return list(design[whole.rival_count : -1])

        def without_fold(fold: int) -> Regression:
            return cls.design_of(task.without(fold_of == fold), rival, features)[1]

        def without_group(group: int) -> Regression:
            fewer = Task(known_mean(animals[group_of != group]), units)
            group_features = features if is_quick else features_of_all_animals
            return cls.design_of(fewer, rival, group_features, whole.ridge)[1]

        groups = range(group_of.max() + 1 if len(animals) > 1 else 0)
        by_fold = spread(without_fold, range(fold_of.max() + 1))
        return cls(task, design, fold_of, whole, by_fold, spread(without_group, groups))

    def predicted(self, features: Sequence[int]) -> Array:
        """Return each neuron's row as predicted while it was held out; no features give the rival's."""
        predicted = self.task.level.copy()
        for fold, regression in enumerate(self.without_fold):
            rows = self.folds == fold
            predicted[rows] += regression.predict(self.design[:, rows], features)
        return np.where(self.task.predictable, predicted.clip(-1, 1), np.nan)

    def explained(self, features: Sequence[int]) -> float:
        observed = self.task.synchrony[self.task.scored]
        errors = observed - self.predicted(features)[self.task.scored]
        return float(1 - np.mean(errors**2) / observed.var())

    @cached_property
    def explained_by_rival(self) -> float:
        return self.explained([])

    def jackknives(self, features: Sequence[int]) -> tuple[Array, Array]:
        """Return the partial correlation without each fold, and without each group of animals.

        The blend of the features is held fixed, since a weight that stops at 0 would hide its error.
        """
        weights = self.whole.weights(features)
        blend = weights if weights.any() else np.ones(len(features))

        def correlations(fits: list[Regression]) -> Array:
            alike = [replace(fit, ridge=self.whole.ridge) for fit in fits]
            return np.array([fit.partial_correlation(features, blend) for fit in alike])

        return correlations(self.without_fold), correlations(self.without_animals)

    def score(self, features: Sequence[int]) -> Score:
        unexplained = 1 - self.explained_by_rival
        explained = self.explained(features)
        gain = explained - (1 - unexplained)
        effect = float(np.sign(gain) * np.sqrt(abs(gain) / unexplained))
        half_width = margin(*self.jackknives(features))
        low = float(np.minimum(np.maximum(effect - half_width, -1), effect))
        # A gain below 0 is the cost of fitting, and no evidence against a small true one.
        high = float(np.minimum(max(effect, 0) + half_width, 1))
        gain_low = unexplained * low * abs(low)
        gain_high = float(np.minimum(unexplained * high**2, max(gain, 1)))
        return Score(explained, gain, gain_low, gain_high, effect, low, high)


def reliability(animals: Array, pairs: Array, rng: np.random.Generator) -> float:
    """Return the share of the mean synchrony's variance that other animals would repeat.

    This is the correlation between random halves of the animals, stepped up by Spearman-Brown.
    No model can be expected to explain more.
    """
    values = animals[:, pairs]
    correlations = []
    for _ in range(HALVINGS if len(animals) > 1 else 0):
        first, second = map(known_mean, np.array_split(rng.permutation(values), 2))
        shared = ~np.isnan(first + second)
        if shared.sum() > 2 and first[shared].std() > 0 and second[shared].std() > 0:
            correlations.append(np.corrcoef(first[shared], second[shared])[0, 1])
    if not correlations:
        return np.nan
    correlation = max(float(np.mean(correlations)), 0)
    return 2 * correlation / (1 + correlation)
