"""Cohorts side by side: what holds in all, how well they agree, and how two of them differ."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, known_mean, positions
from wormsym._support.errors import listing
from wormsym.inference.prediction.kernels import ANATOMY
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.prediction.scores import Fits, margin
from wormsym.inference.prediction.verdict import MODEL_COLUMNS, answer

FEWEST_SHARED_NEURONS = 5
DIFFERENCE_COLUMNS = [
    *("first", "second", "model", "neurons", "gain_first", "gain_second"),
    *("difference", "difference_low", "difference_high", "note"),
]


def on_shared_pairs(first: Prediction, second: Prediction) -> tuple[tuple[str, ...], Array, Array]:
    """Return the neurons of both, and each one's `animals[animal, i, j]` on the pairs that both know."""
    names = tuple(name for name in first.names if name in second.names)
    parts = []
    for prediction in (first, second):
        places = positions(prediction.names, names, "the cohort")
        parts.append(prediction.animals[:, places[:, None], places])
    is_unknown = np.isnan(known_mean(parts[0]) + known_mean(parts[1]))
    return names, np.where(is_unknown, np.nan, parts[0]), np.where(is_unknown, np.nan, parts[1])


def agreement(predictions: Mapping[str, Prediction]) -> pd.DataFrame:
    """Correlate the mean synchrony of each two cohorts, over the pairs of neurons that both know."""
    rows = []
    for first, second in combinations(predictions, 2):
        names, *animals = on_shared_pairs(predictions[first], predictions[second])
        values = np.array([known_mean(part)[np.triu_indices(len(names), 1)] for part in animals])
        values = values[:, ~np.isnan(values[0])]
        is_enough = len(names) >= FEWEST_SHARED_NEURONS and values.shape[1] >= len(names)
        correlation = np.corrcoef(values)[0, 1] if is_enough else np.nan
        rows.append((first, second, len(names), values.shape[1], correlation))
    return pd.DataFrame(rows, columns=["first", "second", "neurons", "pairs", "r"])


def side_by_side(predictions: Mapping[str, Prediction], origins: Mapping[str, str]) -> pd.DataFrame:
    tables = [
        item.models.assign(cohort=name, data=origins[name]) for name, item in predictions.items()
    ]
    columns = ["cohort", *MODEL_COLUMNS, "data"]
    return (
        pd.concat(tables, ignore_index=True)[columns] if tables else pd.DataFrame(columns=columns)
    )


def where_each_holds(cohorts: pd.DataFrame, worthwhile_gain: float) -> pd.DataFrame:
    """Say for each wiring and model in which real cohorts it would pass the verdict's rule."""
    scored = cohorts[(cohorts["data"] == "real") & (cohorts.model != ANATOMY)].dropna(subset="gain")
    rows = []
    for (wiring, model), group in scored.groupby(["wiring", "model"], sort=False):
        holds = np.array(
            [answer(row, worthwhile_gain) == "yes" for row in group.to_dict("records")]
        )
        holds_in = listing(group.cohort[holds], None) if holds.any() else ""
        not_in = listing(group.cohort[~holds], None) if not holds.all() else ""
        rows.append((wiring, model, len(group), holds.sum(), group.gain.median(), holds_in, not_in))
    columns = ["wiring", "model", "cohorts", "holds", "median_gain", "holds_in", "not_shown_in"]
    return pd.DataFrame(rows, columns=columns)


def gain_difference(first: Fits, second: Fits, features: Sequence[int]) -> dict[str, float]:
    """Return the first gain less the second. The same neurons are left out of both, the animals apart."""
    gains = []
    over_units = []
    over_animals = []
    for fits in (first, second):
        unexplained = 1 - fits.explained_by_rival
        by_unit, by_animal = fits.jackknives(features)
        gains.append(fits.score(features).gain)
        over_units.append(unexplained * by_unit * np.abs(by_unit))
        over_animals.append(unexplained * by_animal * np.abs(by_animal))
    difference = gains[0] - gains[1]
    half_width = margin(over_units[0] - over_units[1], *over_animals)
    return {
        "gain_first": gains[0],
        "gain_second": gains[1],
        "difference": difference,
        "difference_low": difference - half_width,
        "difference_high": difference + half_width,
    }
