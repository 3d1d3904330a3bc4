"""The checks of a verdict that the settings ask for."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import pandas as pd

from wormsym._numerics.threads import spread
from wormsym._support.progress import progress
from wormsym.core.network import Network
from wormsym.core.recording import Cohort
from wormsym.inference.prediction import _coverage, _fragility
from wormsym.inference.prediction._fragility import Retest, Row, not_run
from wormsym.inference.prediction.relations import relation_kernel
from wormsym.inference.prediction.scores import Fits
from wormsym.settings import Settings
from wormsym.steps._predicted_data import animal_labels, animal_matrices

# The checks of a small cohort each get a thread. Those of a large one would need too much memory at once.
MOST_NEURONS_SIDE_BY_SIDE = 300


def _other_definition(
    definition: Mapping[str, Any], cohort: Cohort, retest: Retest, settings: Settings
) -> list[Row]:
    cleaning = replace(settings.preprocessing, **definition.get("preprocessing", {}))
    absolute = definition.get("absolute", settings.prediction.absolute)
    if cohort.matrices and cleaning != settings.preprocessing:
        return [not_run(definition["name"], "synchrony", "it needs traces")]
    names = retest.contest.neurons.names
    animals = animal_matrices(cohort, names, cleaning, absolute, settings.synchrony.min_overlap)
    return [retest.changed(animals=animals).run(definition["name"], "synchrony")[0]]


def _stronger_rival(label: str, relation: Network, retest: Retest) -> list[Row]:
    check = f"{label} in the rival"
    if reason := _coverage.why_unusable(label, relation, retest.contest.neurons):
        return [not_run(check, "rival", reason)]
    is_covered = _coverage.covered_by(relation, retest.contest.neurons.names)
    covered = retest.among(is_covered)
    kernel = relation_kernel(label, relation, covered.contest.neurons.names)
    stronger = covered.changed(more_rivals=[*covered.contest.more_rivals, kernel])
    return [stronger.run(check, "rival", _coverage.coverage(is_covered))[0]]


def verdict_checks(
    cohort: Cohort,
    retest: Retest,
    fits: Fits,
    word: str,
    rivals: Mapping[str, Network],
    settings: Settings,
) -> pd.DataFrame:
    """Test again under each other definition and stronger rival, and without what the answer `word` leans on."""
    definitions = settings.prediction.further.definitions
    checks: list[Callable[[], Iterable[Row]]] = [
        partial(_fragility.without_classes, retest, fits, word),
        partial(_fragility.without_animal, retest, fits, word, animal_labels(cohort)),
        *(partial(_stronger_rival, label, relation, retest) for label, relation in rivals.items()),
        *(partial(_other_definition, each, cohort, retest, settings) for each in definitions),
    ]
    if len(fits.task.units) <= MOST_NEURONS_SIDE_BY_SIDE:
        rows = spread(lambda check: list(check()), checks)
    else:
        rows = [list(check()) for check in progress(checks, "checks of the verdict", alike=False)]
    return pd.DataFrame(chain.from_iterable(rows), columns=_fragility.CHECK_COLUMNS)
