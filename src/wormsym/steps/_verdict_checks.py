"""The checks of a verdict that the settings ask for."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

import pandas as pd

from wormsym._support.progress import progress
from wormsym.core.network import Network
from wormsym.core.recording import Cohort
from wormsym.inference.prediction import _coverage, _fragility
from wormsym.inference.prediction._fragility import Retest, Row, not_run
from wormsym.inference.prediction.relations import relation_kernel
from wormsym.inference.prediction.scores import Fits
from wormsym.settings import Settings
from wormsym.steps._predicted_data import animal_labels, animal_matrices


def _other_definitions(cohort: Cohort, retest: Retest, settings: Settings) -> Iterator[Row]:
    for definition in progress(
        settings.prediction.further.definitions, "other definitions of synchrony"
    ):
        cleaning = replace(settings.preprocessing, **definition.get("preprocessing", {}))
        absolute = definition.get("absolute", settings.prediction.absolute)
        if cohort.matrices and cleaning != settings.preprocessing:
            yield not_run(definition["name"], "synchrony", "it needs traces")
            continue
        names = retest.contest.neurons.names
        animals = animal_matrices(cohort, names, cleaning, absolute, settings.synchrony.min_overlap)
        yield retest.changed(animals=animals).run(definition["name"], "synchrony")[0]


def _stronger_rival(label: str, relation: Network, retest: Retest) -> Row:
    check = f"{label} in the rival"
    if reason := _coverage.why_unusable(label, relation, retest.contest.neurons):
        return not_run(check, "rival", reason)
    is_covered = _coverage.covered_by(relation, retest.contest.neurons.names)
    covered = retest.among(is_covered)
    kernel = relation_kernel(label, relation, covered.contest.neurons.names)
    stronger = covered.changed(more_rivals=[*covered.contest.more_rivals, kernel])
    return stronger.run(check, "rival", _coverage.coverage(is_covered))[0]


def verdict_checks(
    cohort: Cohort,
    retest: Retest,
    fits: Fits,
    word: str,
    rivals: Mapping[str, Network],
    settings: Settings,
) -> pd.DataFrame:
    """Test again under each other definition and stronger rival, and without what the answer `word` leans on."""
    rows = chain(
        _other_definitions(cohort, retest, settings),
        (_stronger_rival(label, relation, retest) for label, relation in rivals.items()),
        _fragility.without_classes(retest, fits, word),
        _fragility.without_animal(retest, fits, word, animal_labels(cohort)),
    )
    return pd.DataFrame(list(rows), columns=_fragility.CHECK_COLUMNS)
