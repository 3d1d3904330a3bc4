"""From a cohort's synchrony to the verdict: what wiring predicts of a held-out neuron, beyond anatomy."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome, Network
from wormsym.core.parameters import Preprocessing
from wormsym.core.recording import Cohort
from wormsym.inference.prediction import comparison, neurons, verdict
from wormsym.inference.prediction.contest import Contest, features_of
from wormsym.inference.prediction.kernels import ANATOMY, KERNELS, VERDICT_MODEL, VERDICT_PARTS
from wormsym.inference.prediction.relations import relation_kernel
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.prediction.scores import Fits
from wormsym.settings import Settings, relation_label
from wormsym.synchrony.metrics import cohort_synchrony
from wormsym.synchrony.preprocess import preprocess_cohort

ANATOMY_ROW: dict[str, Any] = dict.fromkeys(
    ["gain", "gain_low", "gain_high", "effect", "effect_low", "effect_high"], 0.0
)


@dataclass(frozen=True, eq=False)
class Structure:
    """What is known of the neurons without recording them. `relations` are candidates or rivals, by label."""

    wiring: Connectome
    neurons: NeuronTable
    relations: Mapping[str, Network] = field(default_factory=dict)

    def kernels(self, models: Sequence[str], names: Sequence[str]) -> dict[str, Array]:
        places = self.wiring.chemical.index(names)
        return {
            model: KERNELS[model](self.wiring, places)
            if model in KERNELS
            else relation_kernel(model, self.relations[model], names)
            for model in models
        }


def animal_matrices(
    cohort: Cohort,
    names: tuple[str, ...],
    cleaning: Preprocessing,
    absolute: bool,
    min_overlap: int,
) -> Array:
    """Return `synchrony[animal, i, j]`: Pearson's correlation, or the lab's ready matrices."""
    if cohort.matrices and cleaning == Preprocessing():
        values = np.array([matrix.over(names) for matrix in cohort.matrices])
    else:
        cohort.require_traces("preprocessing")
        cleaned = preprocess_cohort(cohort.keeping(names), cleaning)
        values = cohort_synchrony(cleaned, ["pearson"], min_overlap, names).values[:, 0]
    return np.abs(values) if absolute else values


def rival_labels(settings: Settings) -> list[str]:
    return [relation_label(entry) for entry in settings.prediction.rival]


def contest(
    animals: Array, names: Sequence[str], structure: Structure, settings: Settings
) -> Contest:
    more_rivals = structure.kernels(rival_labels(settings), names)
    return Contest(animals, structure.neurons.of(names), settings.seed, list(more_rivals.values()))


def obstacle(contest: Contest, structure: Structure) -> str:
    if reason := contest.obstacle(structure.neurons.of(structure.wiring.names)):
        return reason
    kernels = structure.kernels(list(VERDICT_PARTS), contest.neurons.names)
    if not any((kernel * contest.task.apart).any() for kernel in kernels.values()):
        return "the wiring neither joins two recorded classes nor gives them an input in common"
    return ""


def quick_models(settings: Settings) -> list[str]:
    """Name the verdict's parts, the other built-in kernels, and the user's candidates."""
    entries = [*settings.prediction.relations, *settings.prediction.features]
    candidates = [
        label for label in map(relation_label, entries) if label not in rival_labels(settings)
    ]
    if taken := [label for label in candidates if label in (*KERNELS, ANATOMY, VERDICT_MODEL)]:
        raise InputError(f"a relation cannot be called {taken[0]}, as a model is; rename it")
    return list(dict.fromkeys([*VERDICT_PARTS, *KERNELS, *candidates]))


def scores_beside_anatomy(
    contest: Contest, kernels: Mapping[str, Array], fits: Fits, settings: Settings
) -> dict[str, dict[str, Any]]:
    anatomy = ANATOMY_ROW | {"explained": fits.explained_by_rival}
    return {ANATOMY: anatomy} | contest.scores(kernels, settings.prediction.shuffles, fits)


def unscored(models: Sequence[str], reason: str) -> dict[str, dict[str, Any]]:
    return {model: {"note": reason} for model in [ANATOMY, *features_of(models)]}


def model_table(
    wiring_name: str,
    scores: Mapping[str, Mapping[str, Any]],
    contest: Contest,
    ceiling: float,
    settings: Settings,
) -> pd.DataFrame:
    further = settings.prediction.further
    model_count = len({VERDICT_MODEL, *quick_models(settings), *further.models, *further.relations})
    return verdict.model_table(
        wiring_name, scores, ceiling, len(contest.neurons.names), model_count
    )


def predict(
    cohort: Cohort, names: Sequence[str], structure: Structure, settings: Settings
) -> Prediction:
    """Score the quick models on those of these neurons that were recorded. This needs no compiler."""
    options = settings.prediction
    recorded = tuple(sorted(set(names) & set(cohort.names)))
    min_overlap = settings.synchrony.min_overlap
    animals = animal_matrices(
        cohort, recorded, settings.preprocessing, options.absolute, min_overlap
    )
    held_out = contest(animals, recorded, structure, settings)
    models = quick_models(settings)
    unrecorded = pd.DataFrame(columns=neurons.PROFILE_COLUMNS)
    if reason := obstacle(held_out, structure):
        scores = unscored(models, reason)
        ceiling = np.nan
        by_neuron = neurons.unscored_neurons(held_out.neurons)
        by_anatomy = by_wiring = np.full(animals.shape[1:], np.nan)
    else:
        kernels = structure.kernels(models, recorded)
        fits = held_out.fits(list(kernels.values()))
        scores = scores_beside_anatomy(held_out, kernels, fits, settings)
        ceiling = held_out.ceiling
        by_neuron = neurons.neuron_scores(held_out.neurons, fits, kernels)
        by_anatomy = fits.predicted([])
        by_wiring = fits.predicted(neurons.PARTS)
        if len(structure.wiring.names) <= limits.PREDICTED_WIRING:
            unrecorded = neurons.unrecorded_profiles(held_out, structure.wiring, structure.neurons)
    table = model_table(relation_label(settings.connectome), scores, held_out, ceiling, settings)
    row = verdict.verdict(table, len(animals), options.worthwhile_gain, rival_labels(settings))
    return Prediction(row, table, by_neuron, unrecorded, recorded, animals, by_anatomy, by_wiring)


def difference(
    pair: Sequence[tuple[str, Prediction]], structure: Structure, settings: Settings
) -> pd.DataFrame:
    """Score two cohorts on the neurons and pairs that both have, and subtract the second's gains."""
    (first_name, first), (second_name, second) = pair
    names, *animals = comparison.on_shared_pairs(first, second)
    models = features_of(quick_models(settings))
    reason = "the cohorts have fewer than two neurons in common"
    if len(names) > 1:
        contests = [contest(values, names, structure, settings) for values in animals]
        reason = obstacle(contests[0], structure) or obstacle(contests[1], structure)
    rows: list[dict[str, Any]] = [{"model": model, "note": reason} for model in models]
    if not reason:
        kernels = list(structure.kernels(quick_models(settings), names).values())
        first_fits, second_fits = (each.fits(kernels) for each in contests)
        for row, features in zip(rows, models.values(), strict=True):
            row |= comparison.gain_difference(first_fits, second_fits, features)
            if min(map(len, animals)) == 1:
                row["note"] = (
                    "a cohort has one animal or matrix, so the interval leaves its animals out"
                )
    table = pd.DataFrame(rows, columns=comparison.DIFFERENCE_COLUMNS)
    return table.assign(first=first_name, second=second_name, neurons=len(names))


def compare_cohorts(
    predictions: Mapping[str, Prediction],
    simulated: Collection[str],
    structure: Structure,
    settings: Settings,
) -> dict[str, pd.DataFrame]:
    """Return the tables that set cohorts side by side. Simulated ones count in no summary."""
    origins = {name: "simulated" if name in simulated else "real" for name in predictions}
    cohorts = comparison.side_by_side(predictions, origins)
    differences = [
        difference([(name, predictions[name]) for name in pair], structure, settings).assign(
            data="simulated" if set(pair) & set(simulated) else "real"
        )
        for pair in settings.prediction.compare
        if set(pair) <= set(predictions)
    ]
    real = {name: prediction for name, prediction in predictions.items() if name not in simulated}
    return {
        "cohorts": cohorts,
        "holds": comparison.where_each_holds(cohorts, settings.prediction.worthwhile_gain),
        "agreement": comparison.agreement(real),
        "differences": pd.concat(
            differences or [pd.DataFrame(columns=[*comparison.DIFFERENCE_COLUMNS, "data"])]
        ),
    }
