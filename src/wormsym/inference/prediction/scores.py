"""Held-out predictions, their gain over the rival, and how sure that gain is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from scipy.special import stdtrit

from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array, known_mean
from wormsym.inference.prediction._agreement import HALVINGS as HALVINGS
from wormsym.inference.prediction._agreement import agreement
from wormsym.inference.prediction.regression import ROUNDING, Regression, best_ridge
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.task import Task

CONFIDENCE = 0.95
FOLDS = 5
# A small cohort would miss a fifth of its neurons more, and each shuffle can afford twice the folds.
_SMALL_COHORT = 40
RIDGE_FOLDS = 5
ANIMAL_GROUPS = 10
# Every weight pays this share of one neuron's sum of squares. Without it, a feature that is faint
# in the fitted neurons gets a huge weight, and ruins the prediction of one in which it is strong.
_RESTRAINT = 0.3
_BASELINES = ("mean", "level", "anatomy")
# Leaving out a unit's pairs misses what it does as the partner of others, and a gain spreads more
# upward than downward. These factors on its variance, and the next, were set on simulated cohorts.
_AS_PARTNER = np.array([1.5, 2.5])
# The shuffles' variance is that of fitting the weights, of which the jackknife has a part already.
_SHARE_OF_SHUFFLES = 0.5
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

    `gain` is beyond the best of the overall mean, the level and anatomy. An end of its interval that
    the data does not bound is infinite. `effect` is the partial correlation that belongs to the
    gain: its signed root, as a share of what that best baseline leaves.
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
    """A regression on all the data and one without each fold of units.

    A fold's regression never saw its neurons, not even as partners of the others. `without_animals`
    is the task without each group of animals, and `_design_for` makes the design of any such task.
    """

    task: Task
    design: Array
    folds: Array
    whole: Regression
    without_fold: list[Regression]
    without_animals: list[Task]
    _design_for: Callable[[Task], Array] | None = field(default=None, repr=False)

    @staticmethod
    def design_of(
        task: Task, rival: Rival, features: Features, ridge: float | None = None
    ) -> tuple[Array, Regression]:
        """Return `design[feature, i, j]`, with the target last, and its regression over the scored pairs."""
        design = _design(task, rival, features)
        rival_count = 1 + 2 * len(rival.kernels)
        groups = task.folds(RIDGE_FOLDS)
        by_group = []
        for group in range(groups.max() + 1):
            rows = design[:, groups == group] * task.scored[groups == group]
            rows = rows.reshape(len(design), -1)
            by_group.append(rows @ rows.T)
        products = np.array(by_group)
        weighted = np.arange(1, len(design) - 1)
        products[:, weighted, weighted] += _restraint(task) / len(products)
        ridge = ridge or best_ridge(products, rival_count)
        return design, Regression(products.sum(axis=0), rival_count, ridge)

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
        """Take `animals[animal, i, j]`. Features that are not quick are made once, from all the data."""
        task = Task(known_mean(animals), units)
        fold_of = task.folds(folds)
        if not is_quick:
            features = _made_once(features(task))

        def without_fold(fold: int) -> Regression:
            return cls.design_of(task._for_fitting(fold_of == fold), rival, features)[1]

        by_fold = spread(without_fold, range(fold_of.max() + 1))
        design, whole = cls.design_of(task, rival, features, by_fold[0].ridge)
        group_of = np.arange(len(animals)) % ANIMAL_GROUPS
        groups = range(group_of.max() + 1 if len(animals) > 1 else 0)
        fewer = [Task(known_mean(animals[group_of != group]), units) for group in groups]
        design_for = partial(_design, rival=rival, features=features)
        return cls(task, design, fold_of, whole, by_fold, fewer, design_for)

    def predicted(self, features: Sequence[int]) -> Array:
        """Return each neuron's row as predicted while it was held out; no features give the rival's."""
        predicted = self.task.level.copy()
        for fold, regression in enumerate(self.without_fold):
            rows = self.folds == fold
            predicted[rows] += regression.predict(self._by_fold[fold], features)
        return np.where(self.task.predictable, predicted.clip(-1, 1), np.nan)

    @cached_property
    def _by_fold(self) -> list[Array]:
        return [
            self.design.compress(self.folds == fold, axis=1)
            for fold in range(len(self.without_fold))
        ]

    def _errors(self, predicted: Array | float) -> Array:
        return np.where(self.task.scored, (self.task.filled - predicted) ** 2, 0)

    @cached_property
    def _baseline_errors(self) -> Array:
        """The squared errors of `_BASELINES`, as [baseline, i, j]."""
        mean = self.task.filled[self.task.scored].mean()
        return np.array(
            [self._errors(each) for each in (mean, self.task.level, self.predicted([]))]
        )

    @cached_property
    def _explained_by_baselines(self) -> Array:
        totals = self._baseline_errors.sum(axis=(1, 2))
        return 1 - totals / totals[0]

    def explained(self, features: Sequence[int]) -> float:
        return float(
            1 - self._errors(self.predicted(features)).sum() / self._baseline_errors[0].sum()
        )

    @cached_property
    def explained_by_rival(self) -> float:
        return float(self._explained_by_baselines[-1])

    def _gain(self, features: Sequence[int]) -> float:
        return self.explained(features) - float(self._explained_by_baselines.max())

    def _gains_without_units(self, features: Sequence[int]) -> Array:
        """Return the gain without each unit's pairs. The predictions of the others stand."""
        errors = np.array([*self._baseline_errors, self._errors(self.predicted(features))])
        of_neuron = errors.sum(axis=1) + errors.sum(axis=2)
        of_unit = np.array([np.bincount(self.task.units, each) for each in of_neuron])
        left = errors.sum(axis=(1, 2))[:, None] - of_unit
        left[0] = left[0].clip(min=ROUNDING)
        return (left[:-1].min(axis=0) - left[-1]) / left[0]

    def _gains_in(self, task: Task, models: Sequence[Sequence[int]]) -> list[float]:
        """Return each model's gain in the same neurons of other animals. The weights stand."""
        assert self._design_for
        other = replace(self, task=task, design=self._design_for(task))
        return [other._gain(features) for features in models]

    def _gains_without_animals(self, models: Sequence[Sequence[int]]) -> Array:
        """Return [model, group]."""
        # A copy of each task lets go of its arrays afterwards.
        gains = spread(lambda task: self._gains_in(replace(task), models), self.without_animals)
        return np.reshape(gains, (-1, len(models))).T

    def jackknives(self, features: Sequence[int]) -> tuple[Array, Array]:
        """Return the gain without each unit, and without each group of animals."""
        return self._gains_without_units(features), self._gains_without_animals([features])[0]

    def score(self, features: Sequence[int]) -> Score:
        """Return the gain with an interval from the jackknives alone. `Contest.scores` adds the shuffles."""
        return self._score(features, self._gains_without_animals([features])[0], 0.0)

    def _score(
        self, features: Sequence[int], without_animals: Array, shuffled_variance: float
    ) -> Score:
        explained = self.explained(features)
        baseline = float(self._explained_by_baselines.max())
        gain = explained - baseline
        over_anatomy = explained - self.explained_by_rival

        without_units = self._gains_without_units(features)
        over_units = jackknife_variance(without_units) * (
            _AS_PARTNER if over_anatomy > 0 else np.ones(2)
        )
        # The animals' noise also shows in the units, so the two are not added.
        over_animals = jackknife_variance(without_animals) if len(without_animals) else 0
        variances = np.maximum(over_units, over_animals) + _SHARE_OF_SHUFFLES * shuffled_variance
        below, above = stdtrit(len(without_units) - 1, (1 + CONFIDENCE) / 2) * np.sqrt(variances)
        low = gain - below if below > ROUNDING else -np.inf
        high = gain + above if ROUNDING < above < 1 - explained else np.inf

        def effect(share: float) -> float:
            return float(np.sign(share) * np.sqrt(abs(share) / max(1 - baseline, ROUNDING)))

        return Score(explained, gain, low, high, effect(gain), effect(low), effect(high))


def _fold_count(task: Task) -> int:
    return 2 * FOLDS if len(task.units) <= _SMALL_COHORT else FOLDS


def _restraint(task: Task) -> float:
    squares = ((task.filled - task.level)[task.scored] ** 2).sum()
    return _RESTRAINT * squares / max(task.scored.any(axis=1).sum(), 1)


def _design(task: Task, rival: Rival, features: Features) -> Array:
    return np.array([*rival.features(task), *features(task), task.filled - task.level])


def _made_once(made: list[Array]) -> Features:
    return lambda task: [task._at_targets(feature) for feature in made]


def reliability(animals: Array, pairs: Array, rng: np.random.Generator) -> float:
    """Return the ceiling: the share of the mean synchrony's variance that other animals would repeat."""
    return agreement(animals, pairs, np.arange(len(pairs)), rng).ceiling
