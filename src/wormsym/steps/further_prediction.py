"""The slower part of the prediction: the papers' models, other wirings, and checks of the verdict."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from wormsym._numerics.threads import pieces
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.core.network import Connectome
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort
from wormsym.inference.prediction import linear_network, shuffles
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.kernels import (
    ANATOMY,
    VERDICT_MODEL,
    VERDICT_PARTS,
    WiringKernels,
)
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.prediction.scores import Fits
from wormsym.inference.prediction.verdict import NOT_SCORED
from wormsym.settings import Settings, relation_label
from wormsym.steps import prediction as quick
from wormsym.steps._worm import is_worm_wiring
from wormsym.steps.prediction import Structure

NEAR_FIBERS = "near-fibers"
LINEAR_NETWORK = "linear-network"
TOO_LARGE = f"not run: the wiring has more than {limits.PREDICTED_WIRING:,} neurons"
UNRELATED = "not run: it relates no two of the recorded classes"
CHECK_COLUMNS = ["check", "kind", "anatomy", "gain", "gain_low", "gain_high", "p_value", "note"]
NEAR_COLUMNS = ["groups", "pairs", "excess", "p_value"]
Scores = dict[str, dict[str, Any]]


def _linear_network_score(
    contest: Contest, structure: Structure, shuffle_count: int
) -> dict[str, Any]:
    """Each shuffle fits the network anew, to the recorded neurons in other places of the wiring."""
    network = linear_network.LinearNetwork.of(structure.wiring, structure.neurons)
    places = structure.wiring.chemical.index(contest.neurons.names)
    task = contest.task
    fits = Fits.of(
        contest.animals,
        task.units,
        contest.rival,
        lambda task: [network.feature(task, places)],
        linear_network.FOLDS,
        is_quick=False,
    )

    def statistic(feature: Array) -> float:
        products = contest.test.products((feature * task.scored).reshape(1, 1, -1))
        return float(shuffles.statistics(products, [0])[0])

    shuffled = (
        statistic(network.feature(task, places[order]))
        for order in contest.orders(shuffle_count)[1:]
    )
    p_value, tried = shuffles.sequential_p_value(statistic(fits.design[-2]), shuffled)
    return asdict(fits.score([0])) | {"p_value": p_value, "shuffles": tried}


def _relation_kernels(
    structure: Structure, labels: list[str], names: tuple[str, ...]
) -> dict[str, Array]:
    """A bundled relation may have none of a user's neurons, which is no mistake of the user's."""
    usable = [
        label for label in labels if len(set(names) & set(structure.relations[label].names)) > 1
    ]
    return structure.kernels(usable, names)


def _further_scores(
    contest: Contest,
    structure: Structure,
    papers: WiringKernels,
    near: Partition,
    settings: Settings,
) -> Scores:
    """Each model first gets the reason why it may not be run, and its score then replaces that."""
    further = settings.prediction.further
    names = contest.neurons.names
    taken = [*quick.quick_models(settings), *quick.rival_labels(settings)]
    relations = [label for label in further.relations if label not in taken]
    scores: Scores = {model: {"note": TOO_LARGE} for model in further.models}
    # The bundled relations are the worm's, so another network gets no row to say that they do not apply.
    if is_worm_wiring(structure.wiring.names):
        scores |= {label: {"note": UNRELATED} for label in relations}
    kernels = papers.among(names) | _relation_kernels(structure, relations, names)
    if NEAR_FIBERS in further.models:
        kernels[NEAR_FIBERS] = near.restrict(names).together().astype(float)
    scores |= {model: {"note": UNRELATED} for model in kernels}
    kernels = {
        model: kernel for model, kernel in kernels.items() if (kernel * contest.task.apart).any()
    }
    if kernels:
        scores |= contest.scores(kernels, settings.prediction.shuffles)
    if LINEAR_NETWORK in further.models and len(structure.wiring.names) <= limits.PREDICTED_WIRING:
        scores[LINEAR_NETWORK] = _linear_network_score(contest, structure, further.network_shuffles)
    return scores


def _verdict_models(contest: Contest, structure: Structure, settings: Settings) -> Scores:
    """Score the verdict's model and its parts."""
    parts = list(VERDICT_PARTS)
    if reason := quick.obstacle(contest, structure):
        return quick.unscored(parts, reason)
    kernels = structure.kernels(parts, contest.neurons.names)
    fits = contest.fits(list(kernels.values()))
    return quick.scores_beside_anatomy(contest, kernels, fits, settings)


def _in_wiring(
    label: str, prediction: Prediction, structure: Structure, settings: Settings
) -> list[pd.DataFrame]:
    is_wired = np.isin(prediction.names, structure.wiring.names)
    if is_wired.sum() < 2:
        return []
    names = [name for name, wired in zip(prediction.names, is_wired, strict=True) if wired]
    contest = quick.contest(
        prediction.animals[:, is_wired][:, :, is_wired], names, structure, settings
    )
    scores = _verdict_models(contest, structure, settings)
    ceiling = np.nan if scores[ANATOMY].get("note") else contest.ceiling
    return [quick.model_table(label, scores, contest, ceiling, settings)]


def _checks(
    cohort: Cohort, contest: Contest, structure: Structure, settings: Settings
) -> pd.DataFrame:
    """Score the verdict's model under each other definition of synchrony, and each stronger rival."""
    further = settings.prediction.further
    names = contest.neurons.names
    rows = []

    def add(name: str, kind: str, changed: Contest) -> None:
        scores = _verdict_models(changed, structure, settings)
        row = {
            "check": name,
            "kind": kind,
            "anatomy": scores[ANATOMY].get("explained", np.nan),
            "note": "",
        }
        rows.append(row | NOT_SCORED | scores[VERDICT_MODEL])

    for definition in further.definitions:
        cleaning = replace(settings.preprocessing, **definition.get("preprocessing", {}))
        if cohort.matrices and cleaning != settings.preprocessing:
            rows.append(
                {
                    "check": definition["name"],
                    "kind": "synchrony",
                    "note": "not run: it needs traces",
                }
            )
            continue
        absolute = definition.get("absolute", settings.prediction.absolute)
        animals = quick.animal_matrices(
            cohort, names, cleaning, absolute, settings.synchrony.min_overlap
        )
        add(definition["name"], "synchrony", replace(contest, animals=animals))
    for label, kernel in _relation_kernels(structure, list(further.rivals), names).items():
        add(
            f"{label} in the rival",
            "rival",
            replace(contest, more_rivals=[*contest.more_rivals, kernel]),
        )
    return pd.DataFrame(rows, columns=CHECK_COLUMNS)


def near_fiber_excess(contest: Contest, near: Partition, shuffle_count: int) -> pd.DataFrame:
    """Return how much more synchronous two classes of one near fiber are than anatomy predicts."""
    together = near.restrict(contest.neurons.names).together()
    scored = contest.task.scored
    pairs = int((together & scored).sum()) // 2
    if not pairs:
        return pd.DataFrame([(near.count, 0, np.nan, np.nan)], columns=NEAR_COLUMNS)
    orders = contest.orders(shuffle_count)
    blocks = []
    for piece in pieces(len(orders), 1 + shuffles.BLOCK_PAIRS // scored.size):
        features = together[orders[piece, :, None], orders[piece, None, :]] & scored
        blocks.append(
            contest.test.products(features.reshape(len(features), 1, -1).astype(np.float32))
        )
    among, with_target = map(np.concatenate, zip(*blocks, strict=True))
    excess = with_target[0, 0] / among[0, 0, 0]
    return pd.DataFrame(
        [(near.count, pairs, excess, shuffles.p_value((among, with_target), [0]))],
        columns=NEAR_COLUMNS,
    )


def predict_further(
    prediction: Prediction,
    cohort: Cohort,
    structure: Structure,
    other_wirings: Mapping[str, Connectome],
    papers: WiringKernels,
    near: Partition,
    settings: Settings,
) -> Prediction:
    """Add the further models, wirings and checks. The verdict stays as it is."""
    contest = quick.contest(prediction.animals, prediction.names, structure, settings)
    if quick.obstacle(contest, structure):
        return replace(
            prediction,
            checks=pd.DataFrame(columns=CHECK_COLUMNS),
            near_fibers=pd.DataFrame(columns=NEAR_COLUMNS),
        )
    label = relation_label(settings.connectome)
    tables = [prediction.models]
    if scores := _further_scores(contest, structure, papers, near, settings):
        tables.append(quick.model_table(label, scores, contest, contest.ceiling, settings))
    for other_label, wiring in other_wirings.items():
        if other_label != label:
            tables += _in_wiring(
                other_label, prediction, replace(structure, wiring=wiring), settings
            )
    return replace(
        prediction,
        models=pd.concat(tables, ignore_index=True),
        checks=_checks(cohort, contest, structure, settings),
        near_fibers=near_fiber_excess(contest, near, settings.prediction.shuffles),
    )
