"""How well each model tells which neurons really responded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from wormsym._experiments.dynamics import Dynamics
from wormsym._experiments.flow import Flow
from wormsym._experiments.paths import steps_from
from wormsym._experiments.subject import NoAnswerError, Subject
from wormsym._support import limits
from wormsym._support.arrays import Array, stream

RIVAL = "distance"
PREDICTORS = (RIVAL, "steps", "flow", "dynamics")
INTERVAL = (2.5, 97.5)
# Resampling fewer classes than this tells nothing of the spread.
FEWEST_CLASSES = 5


def scored_pairs(subject: Subject, measured: pd.DataFrame) -> pd.DataFrame:
    """Keep the judged pairs of different classes that the wiring has, with the `stimulated_class`."""
    class_of = dict(zip(subject.names, subject.neurons.classes, strict=True))
    labels = {*measured.stimulated, *measured.responder}
    meanings = {label: subject.roster.find(label) for label in labels}
    classes = {label: class_of[names[0]] for label, names in meanings.items() if names}
    sender = measured.stimulated.map(classes)
    receiver = measured.responder.map(classes)
    is_scored = sender.notna() & receiver.notna() & (sender != receiver) & measured.responds.notna()
    return measured.assign(stimulated_class=sender)[is_scored]


def _means(subject: Subject, labels: Sequence[str]) -> sparse.csr_array:
    """Return [label, neuron], whose rows average over the neurons that a label means."""
    members = [subject.roster.find(label) for label in labels]
    sizes = np.array(list(map(len, members)))
    neurons = subject.wiring.chemical.index(name for names in members for name in names)
    rows = np.arange(len(labels)).repeat(sizes)
    return sparse.csr_array((1 / sizes[rows], (rows, neurons)), (len(labels), len(subject.names)))


def _relative_dynamics(subject: Subject, stimuli: Array) -> Array:
    """Return the responses over that of the stimulated neurons, which a hub's junctions make small."""
    if len(subject.names) > limits.DENSE_NEURONS:
        return np.full(stimuli.shape, np.nan)
    try:
        responses = Dynamics(subject).responses(stimuli)
    except NoAnswerError:
        return np.full(stimuli.shape, np.nan)
    return responses / responses.mean(axis=0, where=stimuli)


def predictions(subject: Subject, pairs: pd.DataFrame) -> pd.DataFrame:
    """Return a column for each predictor: larger where it expects more of a response, NaN if unknown."""
    stimulus_of, stimulus_labels = pd.factorize(pairs.stimulated)
    responder_of, responder_labels = pd.factorize(pairs.responder)
    senders = _means(subject, stimulus_labels)
    receivers = _means(subject, responder_labels)
    stimuli = senders.T.toarray() > 0
    steps = np.column_stack([steps_from(subject.edges, chosen) for chosen in stimuli.T])
    dynamics = _relative_dynamics(subject, stimuli) * np.isfinite(steps)
    is_named = senders.sum(axis=0) + receivers.sum(axis=0) > 0
    limits.check(int(is_named.sum()), limits.DENSE_NEURONS, "neurons in a table of responses")
    distances = subject.neurons.of(subject.named(is_named)).distances()
    by_label = {
        RIVAL: -(receivers[:, is_named] @ (senders[:, is_named] @ distances).T),
        "steps": -(receivers @ steps),
        "flow": receivers @ Flow(subject).responses(stimuli),
        "dynamics": np.abs(receivers @ dynamics),
    }
    columns = {name: values[responder_of, stimulus_of] for name, values in by_label.items()}
    return pd.DataFrame(columns, pairs.index)


@dataclass(frozen=True, eq=False)
class _Outcomes:
    """Whether each pair responded, and its stimulated class. `weights[draw, class]` counts each class in
    a resample, and its first row is the data as it is."""

    responds: Array
    classes: Array
    weights: Array

    def areas(self, predicted: Array) -> Array:
        """Return the area under the ROC curve in each draw: how often a responder outranks a silent pair."""
        count = self.weights.shape[1]
        hits = predicted[self.responds]
        hit_classes = self.classes[self.responds]
        wins = np.empty((count, count))
        for k in range(count):
            silent = np.sort(predicted[~self.responds & (self.classes == k)])
            beaten = (silent.searchsorted(hits) + silent.searchsorted(hits, "right")) / 2
            wins[:, k] = np.bincount(hit_classes, beaten, count)
        responders = self.weights @ np.bincount(hit_classes, minlength=count)
        others = self.weights @ np.bincount(self.classes[~self.responds], minlength=count)
        contests = np.where(responders * others > 0, responders * others, np.nan)
        return (self.weights @ wins * self.weights).sum(axis=1) / contests

    def with_interval(self, values: Array) -> tuple[float, float, float]:
        drawn = values[1:][np.isfinite(values[1:])]
        if self.weights.shape[1] < FEWEST_CLASSES or not len(drawn):
            return values[0], np.nan, np.nan
        low, high = np.percentile(drawn, INTERVAL)
        return values[0], low, high


def score_rows(
    subject: Subject, pairs: pd.DataFrame, bootstraps: int, seed: int
) -> Iterator[dict[str, object]]:
    """Yield each predictor's AUC and its lead over distance, with 95% intervals over the stimulated classes.

    If some somas are placed, all predictors are held to the pairs of those, so that they can be compared.
    """
    predicted = predictions(subject, pairs)
    if (is_placed := predicted[RIVAL].notna()).any():
        pairs = pairs[is_placed]
        predicted = predicted[is_placed]
    classes, class_names = pd.factorize(pairs.stimulated_class, sort=True)
    count = len(class_names)
    limits._check_draws(bootstraps, count, "bootstraps")
    draws = stream(seed, "classes").multinomial(count, np.full(count, 1 / count), bootstraps)
    outcomes = _Outcomes(pairs.responds.to_numpy(bool), classes, np.vstack([np.ones(count), draws]))
    areas = {
        name: outcomes.areas(values.to_numpy())
        if values.notna().all()
        else np.full(bootstraps + 1, np.nan)
        for name, values in predicted.items()
    }
    for name in PREDICTORS:
        auc = outcomes.with_interval(areas[name])
        lead = outcomes.with_interval(areas[name] - areas[RIVAL])
        yield {
            "model": name,
            "pairs": len(pairs),
            **dict(zip(("auc", "auc_low", "auc_high"), auc, strict=True)),
            **dict(zip(("lead", "lead_low", "lead_high"), lead, strict=True)),
            "responding": int(outcomes.responds.sum()),
            "stimulated": pairs.stimulated.nunique(),
            "stimulated_classes": count,
        }
