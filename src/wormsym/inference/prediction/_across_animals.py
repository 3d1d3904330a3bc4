"""The gain in animals that the prediction never saw. Only this one is bounded by the ceiling."""

from collections.abc import Sequence

import numpy as np

from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array, known_mean
from wormsym.inference.prediction._agreement import halvings
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.scores import FOLDS, Features, Fits, _fold_count
from wormsym.inference.prediction.task import Task

HALVINGS = 5


def gains_across_animals(
    animals: Array,
    task: Task,
    rival: Rival,
    features: Features,
    models: Sequence[Sequence[int]],
    rng: np.random.Generator,
) -> Array:
    """Predict each half of the animals from the other, with the neurons held out as always.

    The errors that a model saves do not depend on the noise of the half that is predicted. As a
    share of the variance of all animals' mean, they are on the scale of the gain and the ceiling.
    """

    def squared_errors(is_seen: Array) -> Array:
        """Return the number of pairs, and the errors of the three baselines and of each model."""
        seen = known_mean(animals[is_seen])
        unseen = known_mean(animals[~is_seen])
        has_data = Task(seen, task.units).scored.any(axis=1)
        if len(np.unique(task.units[has_data])) < FOLDS:
            return np.zeros(4 + len(models))
        fits = Fits.of(seen[None], task.units, rival, features, _fold_count(task))
        pairs = fits.task.predictable & ~np.isnan(unseen)
        observed = unseen[pairs]
        mean = seen[fits.task.scored].mean()
        predictions = [fits.task.level, *map(fits.predicted, [[], *models])]
        errors = [observed - mean, *(observed - predicted[pairs] for predicted in predictions)]
        return np.array([len(observed), *(error @ error for error in errors)])

    halves = [np.array(half) for half in halvings(len(animals), HALVINGS, rng)]
    both_ways = np.unique([*halves, *(~half for half in halves)], axis=0)
    totals = np.sum(spread(squared_errors, both_ways), axis=0)
    if not halves or not totals[0]:
        return np.full(len(models), np.nan)
    pair_count = totals[0]
    saved = totals[1:4].min() - totals[4:]
    return saved / pair_count / task.synchrony[task.scored].var()
