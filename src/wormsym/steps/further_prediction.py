"""The slower part of the prediction: the papers' models, and other wirings."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from wormsym._numerics.threads import pieces
from wormsym._support import limits
from wormsym._support.arrays import Array
from wormsym.core._same_map import NO_SECOND_OPINION, is_same_map
from wormsym.core.network import Connectome
from wormsym.core.partition import Partition
from wormsym.core.recording import Cohort
from wormsym.inference.prediction import linear_network, shuffles
from wormsym.inference.prediction._fragility import CHECK_COLUMNS as CHECK_COLUMNS
from wormsym.inference.prediction._shuffled_gains import Shuffled
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.kernels import (
    ANATOMY,
    VERDICT_PARTS,
    WiringKernels,
)
from wormsym.inference.prediction.result import Prediction
from wormsym.inference.prediction.scores import Fits
from wormsym.inference.prediction.task import Task
from wormsym.settings import Settings, relation_label
from wormsym.steps import prediction as quick
from wormsym.steps._worm import is_worm_wiring
from wormsym.steps.prediction import Structure

NEAR_FIBERS = "near-fibers"
LINEAR_NETWORK = "linear-network"
TOO_LARGE = f"not run: the wiring has more than {limits.PREDICTED_WIRING:,} neurons"
UNRELATED = "not run: it relates no two of the recorded classes"
NEAR_COLUMNS = ["groups", "pairs", "excess", "p_value"]
Scores = dict[str, dict[str, Any]]


def _linear_network_score(
    contest: Contest, structure: Structure, shuffle_count: int
) -> dict[str, Any]:
    """Each shuffle fits the network anew, to the recorded neurons in other places of the wiring.

    A row's feature comes from a network that never saw its fold. The one weight of that feature is
    fitted to the other folds' rows, whose networks did.
    """
    network = linear_network.LinearNetwork.of(structure.wiring, structure.neurons)
    places = structure.wiring.chemical.index(contest.neurons.names)
    task = contest.task
    orders = contest.orders(shuffle_count)

    def fits_under(order: Array) -> Fits:
        def features(task: Task) -> list[Array]:
            return [network.feature(task, places[order])]

        return Fits.of(
            contest.animals,
            task.units,
            contest.rival,
            features,
            linear_network.FOLDS,
            is_quick=False,
        )

    def statistics_of(fits: Fits) -> tuple[float, float]:
        products = contest.test.products((fits.design[-2] * task.scored).reshape(1, 1, -1))
        return fits._gain([0]), float(shuffles.statistics(products, [0])[0])

    @cache
    def shuffled(number: int) -> tuple[float, float]:
        return statistics_of(fits_under(orders[number]))

    fits = fits_under(orders[0])
    gain, in_sample = statistics_of(fits)
    numbers = range(1, len(orders))
    p_value, tried = shuffles.sequential_p_value(
        max(gain, 0), (max(shuffled(k)[0], 0) for k in numbers)
    )
    p_in_sample, _ = shuffles.sequential_p_value(in_sample, (shuffled(k)[1] for k in numbers))
    gains = np.array([gain, *(shuffled(k)[0] for k in numbers[:tried])])
    row = contest._row(
        fits, [0], fits._gains_without_animals([[0]])[0], Shuffled(gains, p_in_sample)
    )
    return row | {"p_value": p_value}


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
    kernels = papers.among(names)
    if NEAR_FIBERS in further.models:
        kernels[NEAR_FIBERS] = near.restrict(names).together().astype(float)
    scores |= {model: {"note": UNRELATED} for model in kernels}
    kernels = {
        model: kernel for model, kernel in kernels.items() if (kernel * contest.task.apart).any()
    }
    if kernels:
        scores |= contest.scores(kernels, settings.prediction.shuffles)
    # The bundled relations are the worm's, so another network gets no row to say that they do not apply.
    if is_worm_wiring(structure.wiring.names):
        scores |= quick._relation_scores(contest, relations, structure, settings)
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
    table = quick.model_table(label, scores, contest, ceiling, settings)
    return [table.assign(coverage=is_wired.mean())]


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
    cohort: Cohort | None,
    structure: Structure,
    other_wirings: Mapping[str, Connectome],
    papers: WiringKernels,
    near: Partition,
    settings: Settings,
) -> Prediction:
    """Add the further models and wirings. The verdict stays as it is, and `cohort` is not needed."""
    contest = quick.contest(prediction.animals, prediction.names, structure, settings)
    if quick.obstacle(contest, structure):
        return replace(prediction, near_fibers=pd.DataFrame(columns=NEAR_COLUMNS))
    label = relation_label(settings.connectome)
    tables = [prediction.models]
    if scores := _further_scores(contest, structure, papers, near, settings):
        tables.append(quick.model_table(label, scores, contest, contest.ceiling, settings))
    for other_label, wiring in other_wirings.items():
        if other_label == label:
            continue
        if is_same_map(structure.wiring.combined(), wiring.combined()):
            scores = quick.unscored(list(VERDICT_PARTS), f"not run: {NO_SECOND_OPINION}")
            tables.append(quick.model_table(other_label, scores, contest, np.nan, settings))
        else:
            tables += _in_wiring(
                other_label, prediction, replace(structure, wiring=wiring), settings
            )
    return replace(
        prediction,
        models=pd.concat(tables, ignore_index=True),
        near_fibers=near_fiber_excess(contest, near, settings.prediction.shuffles),
    )
