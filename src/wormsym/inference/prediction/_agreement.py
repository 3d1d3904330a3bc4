"""How far the animals agree, which bounds what can be predicted of other animals."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from wormsym._support.arrays import Array, known_mean

HALVINGS = 50
# The animals agree on something if their correlation is above 0 with this confidence.
ONE_SIDED_CONFIDENCE = 0.975


@dataclass(frozen=True)
class Agreement:
    """`ceiling_low` is 0 if the animals may agree on nothing. With one animal, neither is known."""

    ceiling: float = np.nan
    ceiling_low: float = np.nan


def halvings(count: int, tries: int, rng: np.random.Generator) -> Counter[tuple[bool, ...]]:
    """Count how often each way to halve the animals is drawn. It marks the larger half."""
    if count < 2:
        return Counter()
    return Counter(tuple(np.argsort(rng.permutation(count)) < count / 2) for _ in range(tries))


def _correlations(first: Array, second: Array, pairs: Array, units: Array) -> Array:
    """Correlate two matrices over the pairs that both know: over all, and then without each unit."""
    shared = pairs & ~np.isnan(first + second)
    x = np.where(shared, first, 0)
    y = np.where(shared, second, 0)
    sums = []
    for terms in (shared, x, y, x * x, y * y, x * y):
        of_unit = np.bincount(units, terms.sum(axis=0) + terms.sum(axis=1))
        sums.append(terms.sum() - np.append(0, of_unit))
    counts = sums[0]
    mean_x, mean_y, mean_xx, mean_yy, mean_xy = np.array(sums[1:]) / counts.clip(min=1)
    variances = np.array([mean_xx - mean_x**2, mean_yy - mean_y**2])
    is_known = (counts > 2) & (variances > 1e-14).all(axis=0)
    return (mean_xy - mean_x * mean_y) / np.sqrt(np.where(is_known, variances.prod(axis=0), np.nan))


def _stepped_up(correlation: float) -> float:
    """From half of the animals to all of them (Spearman-Brown)."""
    correlation = max(correlation, 0)
    return float(2 * correlation / (1 + correlation))


def agreement(animals: Array, pairs: Array, units: Array, rng: np.random.Generator) -> Agreement:
    """Correlate random halves of the animals. The lower bound is a jackknife over the units."""
    rows = []
    for half, times in halvings(len(animals), HALVINGS, rng).items():
        is_first = np.array(half)
        halves = known_mean(animals[is_first]), known_mean(animals[~is_first])
        rows += [_correlations(*halves, pairs, units)] * times
    if not rows or np.isnan(rows).all():
        return Agreement()
    correlations = known_mean(np.array(rows))
    correlation = correlations[0]
    without_unit = correlations[1:]
    freedom = len(without_unit) - 1
    margin = stdtrit(freedom, ONE_SIDED_CONFIDENCE) * np.sqrt(without_unit.var() * freedom)
    low = 0.0 if np.isnan(margin) else _stepped_up(correlation - margin)
    return Agreement(_stepped_up(correlation), low)
