"""The verbs that need recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wormsym.api.inputs import COHORT, as_cohort
from wormsym.api.results import Consensus, Recording, SynchronyMatrix, viewed
from wormsym.errors import InputError
from wormsym.notes import Notes
from wormsym.readers.options import ReadOptions
from wormsym.recording import Cohort
from wormsym.synchrony.analysis import ClusterSettings, find_consensus
from wormsym.synchrony.metrics import MIN_OVERLAP, cohort_metrics, los_width, streamed_synchrony
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.synchrony.quality import (
    recorded_neurons,
    usable_cohort,
)
from wormsym.workflow.settings import cohort_settings, los_widths, resolve


def read_recordings(
    recordings: Any, names: Sequence[Any] | None = None, options: ReadOptions | None = None
) -> list[Recording]:
    """Read a file, a DataFrame, or an array of frames by neurons with `names`; or a list or dict of them.

    The other verbs take recordings in the same forms.

    >>> ws.read_recordings({"worm": pd.DataFrame({"AVAL": [1, 2, 4], "va2": [2, 1, 0]})})[0].names
    ('AVAL', 'VA02')
    """
    return [viewed(own, Recording) for own in as_cohort(recordings, names, options).recordings]


def synchrony_matrix(
    recordings: Any,
    metric: str = "pearson",
    *,
    min_overlap: int = MIN_OVERLAP,
    names: Sequence[Any] | None = None,
) -> SynchronyMatrix:
    """Return a metric for each pair, as the mean over the animals that have both neurons.

    The metric is `pearson`, `spearman`, `kendall`, `distance`, `covariance` or `los:WIDTH`.

    >>> traces = pd.DataFrame({"AVAL": [1, 2, 4], "AVAR": [2, 4, 8], "RIBL": [3, 2, 1]})
    >>> ws.synchrony_matrix(traces, "kendall").to_frame().loc["AVAL"].tolist()
    [1.0, 1.0, -1.0]
    """
    width = los_width(metric := metric.lower())
    cohort = usable_cohort(
        as_cohort(recordings, names), min_overlap, [width] if width else [], Notes()
    )
    order = list(dict.fromkeys(name for own in cohort.recordings for name in own.names))
    mean = streamed_synchrony(cohort, [metric], min_overlap).mean().select(order)
    return viewed(mean.matrix(metric), SynchronyMatrix)


def settings_for(config: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return the settings of a study whose one cohort's circuit is its recorded neurons."""
    config = dict(config or {})
    config["circuit"] = {"neurons": "recorded", **config.get("circuit", {})}
    return cohort_settings(resolve(config), [COHORT])[COHORT]


def consensus_of(cohort: Cohort, neurons: Sequence[str], settings: Mapping[str, Any]) -> Consensus:
    given = settings["synchrony"]
    metrics = cohort_metrics(los_widths(settings), given["correlations"], cohort)
    cleaned = preprocess_cohort(cohort, Preprocessing(**settings["preprocessing"]))
    mean = streamed_synchrony(cleaned, metrics, given["min_overlap"]).mean().paired(neurons)
    if len(mean.names) < 3:
        raise InputError("clusters need at least three neurons that most animals have")
    how = ClusterSettings(**settings["clustering"], **settings["consensus"])
    return viewed(find_consensus(mean, how, settings["seed"]), Consensus)


def consensus_clusters(
    recordings: Any, *, config: Mapping[str, Any] | None = None, names: Sequence[Any] | None = None
) -> Consensus:
    """Cluster the neurons that most animals have by 44 metrics and two methods, and combine the results.

    `config` takes the keys of a study's config, such as `seed` or `clustering`.

    >>> rng = np.random.default_rng(1)  # simulated: two drives, each with two neurons
    >>> traces = rng.normal(size=(200, 2)).repeat(2, axis=1) + 0.1 * rng.normal(size=(200, 4))
    >>> ws.consensus_clusters(traces, names=["AVAL", "AVAR", "RIBL", "RIBR"]).cut(2)
    2 groups of 4 neurons: AVAL AVAR | RIBL RIBR
    """
    settings = settings_for(config)
    min_overlap, rule = settings["synchrony"]["min_overlap"], settings["circuit"]["neurons"]
    cohort = usable_cohort(as_cohort(recordings, names), min_overlap, [], Notes())
    least = rule["recorded_in"] if isinstance(rule, Mapping) else None if rule == "recorded" else 1
    kept = [
        own
        for own in recorded_neurons(cohort, least, min_overlap)
        if not isinstance(rule, list) or own in rule
    ]
    animals = (own.select(name for name in kept if name in own.names) for own in cohort.recordings)
    cohort = replace(cohort, recordings=tuple(own for own in animals if own.names))
    if len(kept) < 3:
        raise InputError("clusters need at least three neurons that most animals have")
    return consensus_of(cohort, kept, settings)
