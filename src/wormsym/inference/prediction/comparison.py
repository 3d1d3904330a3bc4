"""Cohorts side by side: what holds in all, how well they agree, and how two of them differ."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, known_mean, positions
from wormsym._support.errors import listing
from wormsym.inference.prediction.contest import Contest, features_of
from wormsym.inference.prediction.kernels import ANATOMY
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.prediction.scores import Fits, margin
from wormsym.inference.prediction.verdict import _NOISE, MODEL_COLUMNS, answer

FEWEST_SHARED_NEURONS = 5
DIFFERENCE_COLUMNS = [
    *("first", "second", "model", "neurons", "gain_first", "gain_second"),
    *("difference", "difference_low", "difference_high", "note"),
    *("ceiling_first", "ceiling_second"),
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


def _equally_noisy(first: Contest, second: Contest) -> tuple[Contest, Contest]:
    """Add noise to the cohort with the higher ceiling, until it has the other's.

    Noise blurs both a neuron and its partners, so no division by the ceiling would undo it. The
    noise that is added is the difference between two halves of the dimmer cohort.
    """
    dimmer, brighter = sorted((first, second), key=lambda contest: contest.ceiling)
    scored = brighter.task.scored
    noise = np.nan_to_num(known_mean(dimmer.animals[::2]) - known_mean(dimmer.animals[1::2]))
    if not noise[scored].any():
        return first, second
    missing_variance = brighter.task.filled[scored].var() * (brighter.ceiling / dimmer.ceiling - 1)
    noise *= np.sqrt(missing_variance / noise[scored].var())
    blurred = replace(brighter, animals=brighter.animals + noise)
    return (blurred, second) if brighter is first else (first, blurred)


def _gain_differences(
    first: Contest, second: Contest, kernels: Mapping[str, Array]
) -> dict[str, dict[str, Any]]:
    """Compare each model's gain in two cohorts of the same neurons, at equal noise."""
    ceilings = {"ceiling_first": first.ceiling, "ceiling_second": second.ceiling}
    doubt = ""
    if np.isnan(first.ceiling + second.ceiling):
        doubt = "the noise of a cohort with one animal or matrix is unknown"
    elif not min(first._agreement.ceiling_low, second._agreement.ceiling_low):
        doubt = f"in one cohort {_NOISE}"
    else:
        first, second = _equally_noisy(first, second)
    fits = [contest.fits(list(kernels.values())) for contest in (first, second)]
    rows: dict[str, dict[str, Any]] = {}
    for model, features in features_of(list(kernels)).items():
        rows[model] = {**gain_difference(fits[0], fits[1], features), **ceilings}
        if doubt:
            note = f"{doubt}, so the difference is unbounded"
            rows[model] |= {"difference_low": -np.inf, "difference_high": np.inf, "note": note}
    return rows


def _difference_statement(row: Any) -> str:
    """Put a row of the differences into words."""
    unnamed = (row.first, row.second) == ("first", "second")
    first, second = ("the first cohort", "the second") if unnamed else (row.first, row.second)
    if row.note:
        return f"We cannot tell whether wiring matters more in {first} or in {second}: {row.note}."
    outcome = (
        "so they cannot be told apart"
        if row.difference_low <= 0 <= row.difference_high
        else "so they differ"
    )
    return (
        f"On their {row.neurons} shared neurons and at equal noise, wiring adds {row.gain_first:z.1%} in "
        f"{first} and {row.gain_second:z.1%} in {second}. The 95% interval of the difference is "
        f"{row.difference_low:+z.1%} to {row.difference_high:+z.1%}, {outcome}."
    )


def gain_difference(first: Fits, second: Fits, features: Sequence[int]) -> dict[str, float]:
    """Return the first gain less the second. The same neurons are left out of both, the animals apart."""
    gains = [fits._gain(features) for fits in (first, second)]
    over_units, over_animals = zip(
        first.jackknives(features), second.jackknives(features), strict=True
    )
    difference = gains[0] - gains[1]
    half_width = margin(over_units[0] - over_units[1], *over_animals)
    return {
        "gain_first": gains[0],
        "gain_second": gains[1],
        "difference": difference,
        "difference_low": difference - half_width,
        "difference_high": difference + half_width,
    }
