"""The animals and neurons that a prediction uses, and the words for how they were chosen."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from wormsym._support._phrases import counted
from wormsym._support.arrays import Array
from wormsym._support.errors import InputError, listing
from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Network
from wormsym.core.parameters import Preprocessing
from wormsym.core.recording import Cohort
from wormsym.inference.prediction import _coverage
from wormsym.settings import Settings
from wormsym.synchrony.metrics import cohort_synchrony
from wormsym.synchrony.preprocess import preprocess_cohort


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


@dataclass(frozen=True, eq=False)
class Chosen:
    """`left_out` has the neurons that were asked for and cannot be used, by the reason."""

    names: tuple[str, ...]
    left_out: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def without(self, is_left_out: Array, reason: str) -> "Chosen":
        if not is_left_out.any():
            return self
        gone = list(compress(self.names, is_left_out))
        logging.getLogger("wormsym").warning(
            "The prediction leaves out %s: %s.", listing(gone, None), reason
        )
        return Chosen(tuple(compress(self.names, ~is_left_out)), {**self.left_out, reason: gone})

    def sentences(self, most: int | None) -> list[str]:
        return [
            f"It leaves out {listing(names, most)}: {reason}."
            for reason, names in self.left_out.items()
        ]


def choose_neurons(
    cohort: Cohort, names: Sequence[str], neurons: NeuronTable, rivals: Mapping[str, Network]
) -> Chosen:
    """Keep the neurons that were recorded, and that anatomy and each further rival know."""
    chosen = Chosen(tuple(sorted(set(names))))
    chosen = chosen.without(~np.isin(chosen.names, cohort.names), "no animal has a usable trace")
    chosen = chosen.without(
        _coverage.without_position(neurons.of(chosen.names)), "the soma's position is unknown"
    )
    for label, relation in rivals.items():
        if reason := _coverage.why_unusable(label, relation, neurons.of(chosen.names)):
            raise InputError(f"{label} cannot be a control of this cohort: {reason}")
        is_covered = _coverage.covered_by(relation, chosen.names)
        reason = f"{label} covers only {is_covered.sum()} of the {len(is_covered)} neurons"
        chosen = chosen.without(~is_covered, reason)
    return chosen


def having_a_pair(cohort: Cohort, names: Sequence[str]) -> Cohort:
    """Drop the animals that have fewer than two of these neurons, unless all do."""
    wanted = set(names)
    recordings = tuple(
        each for each in cohort.recordings if len(wanted.intersection(each.names)) > 1
    )
    matrices = tuple(each for each in cohort.matrices if len(wanted.intersection(each.names)) > 1)
    return (
        replace(cohort, recordings=recordings, matrices=matrices)
        if recordings or matrices
        else cohort
    )


def animal_labels(cohort: Cohort) -> list[str]:
    numbers = [f"matrix {k}" for k in range(1, len(cohort.matrices) + 1)]
    return numbers or [recording.animal for recording in cohort.recordings]


def _rule(settings: Settings, animal_count: int) -> str:
    rule = settings.circuit["neurons"]
    if rule == "all" or (rule == "recorded" and animal_count == 1):
        return "all recorded neurons of the wiring"
    if isinstance(rule, Mapping):
        return f"those of the wiring that were recorded in at least {rule['recorded_in']} of the animals"
    if rule == "recorded":
        return "those of the wiring that were recorded in more than half of the animals"
    return "those that the settings listed"


def selection(cohort: Cohort, chosen: Chosen, neurons: NeuronTable, settings: Settings) -> str:
    """Say for a paper's methods which animals and neurons were used."""
    classes = counted(neurons.of(chosen.names).by_class().count, "class", "classes")
    if cohort.matrices:
        animals = counted(len(cohort.matrices), "ready matrix", "ready matrices")
        rules = "A ready matrix stood for an animal's correlations as it was given, and a copy of one was dropped."
    else:
        animals = counted(len(cohort.recordings), "animal")
        rules = (
            f"A trace counted if it had a certain name, varied, and had at least {settings.synchrony.min_overlap} "
            "frames. A recording counted as an animal if it had two such traces and was no copy of another."
        )
    rule = _rule(settings, len(animal_labels(cohort)))
    opening = (
        f"The prediction used {animals} and {len(chosen.names):,} neurons of {classes}: {rule}."
    )
    return " ".join([opening, *chosen.sentences(None), rules])
