"""From a cohort's synchrony to the verdict: what wiring predicts of a held-out neuron, beyond anatomy."""

import logging
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome, Network
from wormsym.core.recording import Cohort
from wormsym.inference.prediction import _coverage, _fragility, comparison, neurons, verdict
from wormsym.inference.prediction.contest import Contest, features_of
from wormsym.inference.prediction.kernels import ANATOMY, KERNELS, VERDICT_MODEL, VERDICT_PARTS
from wormsym.inference.prediction.relations import relation_kernel
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.prediction.scores import Fits
from wormsym.io.names import is_bundled
from wormsym.settings import Settings, relation_label
from wormsym.steps import _predicted_data
from wormsym.steps._predicted_data import animal_matrices as animal_matrices
from wormsym.steps._verdict_checks import verdict_checks
from wormsym.steps._worm import is_worm_wiring

ANATOMY_ROW: dict[str, Any] = dict.fromkeys(
    ["gain", "gain_low", "gain_high", "effect", "effect_low", "effect_high"], 0.0
)
_MOST_NAMED = 6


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


def _by_coverage(
    labels: Sequence[str], names: tuple[str, ...], structure: Structure
) -> tuple[dict[tuple[str, ...], list[str]], dict[str, dict[str, Any]]]:
    """Group relations by those of these neurons that they cover, and give the others a row that says why not."""
    groups: dict[tuple[str, ...], list[str]] = {}
    not_run = {}
    for label in labels:
        relation = structure.relations[label]
        covered = tuple(compress(names, _coverage.covered_by(relation, names)))
        if not is_bundled(label) and len(covered) < len(names):
            lacking = listing((name for name in names if name not in covered), None)
            logging.getLogger("wormsym").warning("%s has nothing on %s.", label, lacking)
        if reason := _coverage.why_unusable(label, relation, structure.neurons.of(names)):
            not_run[label] = {"note": f"not run: {reason}", "neurons": len(covered)}
        else:
            groups.setdefault(covered, []).append(label)
    return groups, not_run


def _relation_scores(
    whole: Contest, labels: Sequence[str], structure: Structure, settings: Settings
) -> dict[str, dict[str, Any]]:
    """Score each relation as a model, on the neurons that it covers."""
    groups, scores = _by_coverage(labels, whole.neurons.names, structure)
    for names, group in groups.items():
        is_covered = np.isin(whole.neurons.names, names)
        part = whole._among(is_covered)
        if reason := part.obstacle(structure.neurons.of(structure.wiring.names)):
            scores |= {
                label: {"note": f"not run: on the neurons that it covers, {reason}"}
                for label in group
            }
            continue
        note = "" if is_covered.all() else _coverage.coverage(is_covered)
        rows = part.scores(structure.kernels(group, names), settings.prediction.shuffles)
        scores |= {label: row | {"note": note} for label, row in rows.items()}
    return {label: scores[label] for label in labels}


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


def _candidates(settings: Settings) -> list[str]:
    return [model for model in quick_models(settings) if model not in KERNELS]


def _built_in(settings: Settings) -> list[str]:
    return [model for model in quick_models(settings) if model in KERNELS]


def _checking_rivals(structure: Structure, settings: Settings) -> dict[str, Network]:
    """The bundled relations are the worm's, and are no check of another network."""
    labels = settings.prediction.further.rivals if is_worm_wiring(structure.wiring.names) else ()
    return {
        label: structure.relations[label]
        for label in labels
        if label in structure.relations and label not in rival_labels(settings)
    }


def _untested(held_out: Contest, reason: str, settings: Settings) -> Prediction:
    scores = unscored(quick_models(settings), reason)
    table = model_table(relation_label(settings.connectome), scores, held_out, np.nan, settings)
    row = verdict.verdict(table, len(held_out.animals), settings.prediction.worthwhile_gain)
    unknown = np.full(held_out.animals.shape[1:], np.nan)
    return Prediction(
        table=row.assign(defiant=np.nan, defiant_by_chance=np.nan, failed_checks=""),
        models=table,
        neurons=neurons.unscored_neurons(held_out.neurons),
        unrecorded=pd.DataFrame(columns=neurons.PROFILE_COLUMNS),
        names=held_out.neurons.names,
        animals=held_out.animals,
        by_anatomy=unknown,
        by_wiring=unknown,
        checks=pd.DataFrame(columns=_fragility.CHECK_COLUMNS),
    )


def _tested(
    cohort: Cohort, held_out: Contest, structure: Structure, settings: Settings
) -> Prediction:
    options = settings.prediction
    names = held_out.neurons.names
    kernels = structure.kernels(_built_in(settings), names)
    fits = held_out.fits(list(kernels.values()))
    scores = scores_beside_anatomy(held_out, kernels, fits, settings)
    scores |= _relation_scores(held_out, _candidates(settings), structure, settings)
    table = model_table(
        relation_label(settings.connectome), scores, held_out, held_out.ceiling, settings
    )
    row = verdict.verdict(
        table, len(held_out.animals), options.worthwhile_gain, rival_labels(settings)
    )

    retest = _fragility.Retest(
        held_out,
        [kernels[part] for part in VERDICT_PARTS],
        structure.neurons.of(structure.wiring.names),
        options.shuffles,
        options.worthwhile_gain,
    )
    rivals = _checking_rivals(structure, settings)
    checks = verdict_checks(cohort, retest, fits, row.answer[0], rivals, settings)
    by_neuron = neurons.neuron_scores(held_out.neurons, fits, kernels)
    by_chance = neurons._chance_to_defy(held_out, fits, kernels) * (by_neuron.partners != "").sum()

    unrecorded = pd.DataFrame(columns=neurons.PROFILE_COLUMNS)
    if len(structure.wiring.names) <= limits.PREDICTED_WIRING:
        unrecorded = neurons.unrecorded_profiles(held_out, structure.wiring, structure.neurons)
    return Prediction(
        table=_fragility.added_to(row, checks, int(by_neuron.defies_wiring.sum()), by_chance),
        models=table,
        neurons=by_neuron,
        unrecorded=unrecorded,
        names=names,
        animals=held_out.animals,
        by_anatomy=fits.predicted([]),
        by_wiring=fits.predicted(neurons.PARTS),
        checks=checks,
    )


def predict(
    cohort: Cohort, names: Sequence[str], structure: Structure, settings: Settings
) -> Prediction:
    """Score the quick models on those of these neurons that can be used, and check the verdict.

    This needs no compiler.
    """
    rivals = {label: structure.relations[label] for label in rival_labels(settings)}
    chosen = _predicted_data.choose_neurons(cohort, names, structure.neurons, rivals)
    cohort = _predicted_data.having_a_pair(cohort, chosen.names)
    animals = animal_matrices(
        cohort,
        chosen.names,
        settings.preprocessing,
        settings.prediction.absolute,
        settings.synchrony.min_overlap,
    )
    held_out = contest(animals, chosen.names, structure, settings)
    if reason := obstacle(held_out, structure):
        result = _untested(held_out, reason, settings)
    else:
        result = _tested(cohort, held_out, structure, settings)
    table = result.table.assign(
        statement=" ".join([result.verdict, *chosen.sentences(_MOST_NAMED)]),
        left_out=" ".join(sorted(set(names) - set(chosen.names))),
    )
    selection = _predicted_data.selection(cohort, chosen, structure.neurons, settings)
    return replace(result, table=table, selection=selection)


def difference(
    pair: Sequence[tuple[str, Prediction]], structure: Structure, settings: Settings
) -> pd.DataFrame:
    """Score two cohorts on the neurons and pairs that both have, and subtract the second's gains."""
    (first_name, first), (second_name, second) = pair
    names, *animals = comparison.on_shared_pairs(first, second)
    models = features_of(quick_models(settings))
    rows: dict[str, dict[str, Any]] = {
        model: {"note": "the cohorts have fewer than two neurons in common"} for model in models
    }
    if len(names) > 1:
        contests = [contest(values, names, structure, settings) for values in animals]
        groups, not_run = _by_coverage(_candidates(settings), names, structure)
        rows |= not_run
        for covered, group in [(names, _built_in(settings)), *groups.items()]:
            rows |= _differences_among(covered, group, contests, structure)
    defaults = {"first": first_name, "second": second_name, "neurons": len(names), "note": ""}
    records = [defaults | {"model": model} | row for model, row in rows.items()]
    return pd.DataFrame(records, columns=comparison.DIFFERENCE_COLUMNS)


def _differences_among(
    names: tuple[str, ...], models: Sequence[str], contests: Sequence[Contest], structure: Structure
) -> dict[str, dict[str, Any]]:
    first, second = (each._among(np.isin(each.neurons.names, names)) for each in contests)
    if reason := obstacle(first, structure) or obstacle(second, structure):
        return {model: {"note": reason} for model in features_of(models)}
    rows = comparison._gain_differences(first, second, structure.kernels(models, names))
    return {model: row | {"neurons": len(names)} for model, row in rows.items()}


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
