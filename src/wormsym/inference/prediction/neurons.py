"""What to do next: each neuron's fit and partners, and the neurons that nobody recorded."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.inference.prediction._partner_means import shuffled_weights
from wormsym.inference.prediction._shuffled_fits import ShuffledFits
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.kernels import KERNELS, VERDICT_PARTS
from wormsym.inference.prediction.rival import Rival
from wormsym.inference.prediction.scores import Fits
from wormsym.inference.prediction.task import Task, held_out_units

MOST_PARTNERS = 5
# A partner below this share of a neuron's total weight is not named.
LEAST_PARTNER_SHARE = 0.05
# A neuron defies its wiring if its residual goes against the wiring's prediction by this much.
DEFIANT_CORRELATION = -0.3
_CHANCE_SHUFFLES = 40
PARTS = range(len(VERDICT_PARTS))
NEURON_NUMBERS = ["r_anatomy", "r_wiring", "gain", "agreement"]
PROFILE_COLUMNS = ["neuron", "target", "predicted", "predicted_by_anatomy", "partners", "kind"]


def _correlation(first: Array, second: Array) -> float:
    if len(first) < 3 or min(first.std(), second.std()) < 1e-12:
        return np.nan
    return float(np.corrcoef(first, second)[0, 1])


def _partners(
    neuron: int, task: Task, kernels: Mapping[str, Array], weights: Array, names: tuple[str, ...]
) -> dict[str, str]:
    """Name the recorded neurons with the most weight in this one's prediction, and their main tie to it."""
    may_count = task.apart[neuron] & task.known.any(axis=1)
    rows = np.array([kernels[part][neuron] * may_count for part in VERDICT_PARTS])
    by_part = weights[:, None] * rows / (1 + rows.sum(axis=1, keepdims=True))
    total = by_part.sum(axis=0)
    strongest = np.argsort(-total, kind="stable")[:MOST_PARTNERS]
    strongest = strongest[total[strongest] > LEAST_PARTNER_SHARE * total.sum()]
    parts = list(VERDICT_PARTS)
    return {
        "partners": " ".join(names[k] for k in strongest),
        "partner_kinds": " ".join(parts[k] for k in by_part[:, strongest].argmax(axis=0)),
    }


def _goes_against(task: Task, by_anatomy: Array, by_wiring: Array) -> Array:
    """Mark the neurons whose wiring makes their prediction worse, and clearly goes against what anatomy leaves.

    `by_wiring` may have leading axes.
    """
    counts = task.scored.sum(axis=1, keepdims=True).clip(min=1)
    left = np.where(task.scored, task.filled - by_anatomy, 0)
    added = np.where(task.scored, by_wiring - by_anatomy, 0)
    is_worse = ((left - added) ** 2).sum(axis=-1) > (left**2).sum(axis=-1)
    left = (left - left.sum(axis=-1, keepdims=True) / counts) * task.scored
    added = (added - added.sum(axis=-1, keepdims=True) / counts) * task.scored
    lengths = np.linalg.norm(left, axis=-1) * np.linalg.norm(added, axis=-1)
    return is_worse & (np.vecdot(left, added) < DEFIANT_CORRELATION * lengths)


def _chance_to_defy(contest: Contest, fits: Fits, kernels: Mapping[str, Array]) -> float:
    """Return the share of the neurons with partners that defy a shuffled wiring."""
    shuffled = ShuffledFits(fits, contest.rival, [kernels[part] for part in VERDICT_PARTS])
    by_anatomy = fits.predicted([])

    def counts(order: Array) -> tuple[int, int]:
        weights = shuffled_weights(shuffled.weights, order[None])
        predicted, fitted = shuffled.predictions(weights, shuffled.partner_means(weights), [PARTS])
        is_tied = weights[0].any(axis=2).T
        has_partners = (is_tied & (fitted[fits.folds, 0, 0] > 0)).any(axis=1)
        defies = _goes_against(fits.task, by_anatomy, predicted[0, 0]) & has_partners
        return defies.sum(), has_partners.sum()

    defiant, with_partners = np.sum(spread(counts, contest.orders(_CHANCE_SHUFFLES)[1:]), axis=0)
    return defiant / with_partners if with_partners else np.nan


def unscored_neurons(neurons: NeuronTable) -> pd.DataFrame:
    table = pd.DataFrame({"neuron": neurons.names, "class": neurons.classes})
    table[NEURON_NUMBERS] = np.nan
    return table.assign(partners="", partner_kinds="", defies_wiring=False)


def neuron_scores(neurons: NeuronTable, fits: Fits, kernels: Mapping[str, Array]) -> pd.DataFrame:
    """Return a row a neuron. The first features of `fits` are the verdict's parts.

    `agreement` correlates what anatomy leaves of a neuron's synchrony with what its wiring adds.
    """
    task = fits.task
    by_anatomy = fits.predicted([])
    by_wiring = fits.predicted(PARTS)
    variance = task.synchrony[task.scored].var()
    rows = []
    for i, scored in enumerate(task.scored):
        observed = task.synchrony[i, scored]
        anatomy = by_anatomy[i, scored]
        wiring = by_wiring[i, scored]
        saved = ((observed - anatomy) ** 2 - (observed - wiring) ** 2).sum()
        weights = fits.without_fold[fits.folds[i]].weights(PARTS)
        numbers = {
            "r_anatomy": _correlation(observed, anatomy),
            "r_wiring": _correlation(observed, wiring),
            "gain": saved / len(observed) / variance if len(observed) else np.nan,
            "agreement": _correlation(observed - anatomy, wiring - anatomy),
        }
        rows.append(numbers | _partners(i, task, kernels, weights, neurons.names))
    table = pd.DataFrame({"neuron": neurons.names, "class": neurons.classes}).join(
        pd.DataFrame(rows)
    )
    goes_against = _goes_against(task, by_anatomy, by_wiring)
    return table.assign(defies_wiring=goes_against & (table.partners != ""))


def unrecorded_profiles(contest: Contest, wiring: Connectome, neurons: NeuronTable) -> pd.DataFrame:
    """Predict the synchrony of each other neuron of the wiring with each recorded one."""
    recorded = contest.neurons.names
    names = (*recorded, *(name for name in wiring.names if name not in recorded))
    table = neurons.of(names)
    places = wiring.chemical.index(names)
    kernels = {part: KERNELS[part](wiring, places) for part in VERDICT_PARTS}
    synchrony = np.pad(
        contest.task.synchrony, (0, len(names) - len(recorded)), constant_values=np.nan
    )
    task = Task(synchrony, held_out_units(table))
    rival = Rival.of(table, len(recorded))
    design, regression = Fits.design_of(
        task, rival, lambda task: list(map(task.partner_mean, kernels.values()))
    )
    by_anatomy = (task.level + regression.predict(design, [])).clip(-1, 1)
    by_wiring = (task.level + regression.predict(design, PARTS)).clip(-1, 1)
    weights = regression.weights(PARTS)
    rows = []
    for i in range(len(recorded), len(names)):
        partners = _partners(i, task, kernels, weights, names)["partners"]
        rows += [
            (names[i], names[j], by_wiring[i, j], by_anatomy[i, j], partners, "prediction")
            for j in np.flatnonzero(task.predictable[i])
        ]
    return pd.DataFrame(rows, columns=PROFILE_COLUMNS)
