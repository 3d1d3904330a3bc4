"""The verbs that need recordings."""

from collections.abc import Mapping, Sequence
from typing import Any

from wormsym._support.notes import Notes
from wormsym.api._inputs import as_cohort, as_settings, neuron_table
from wormsym.core.parameters import Preprocessing, SynchronySettings
from wormsym.core.recording import Recording
from wormsym.io.options import ReadOptions
from wormsym.steps import data, single, synchrony
from wormsym.synchrony.consensus import Consensus
from wormsym.synchrony.matrices import SynchronyMatrix


def read_recordings(
    recordings: Any, names: Sequence[Any] | None = None, options: ReadOptions | None = None
) -> list[Recording]:
    """Read the animals' traces. The other functions take recordings in the same forms.

    Args:
        recordings: A file, a DataFrame or an array of frames by neurons; or a list or dict of them.
        names: The neurons of an array.
        options: How to read a file that leaves doubt.

    Examples:
        >>> ws.read_recordings({"worm": pd.DataFrame({"AVAL": [1, 2, 4], "va2": [2, 1, 0]})})[0].names
        ('AVAL', 'VA02')
    """
    cohort = as_cohort(recordings, names, options)
    cohort.require_traces("a recording")
    return list(cohort.recordings)


def synchrony_matrix(
    recordings: Any,
    metric: str = "pearson",
    *,
    min_overlap: int = SynchronySettings.min_overlap,
    derivative: bool = Preprocessing.derivative,
    trend_frames: int = Preprocessing.trend_frames,
    absolute: bool = False,
    names: Sequence[Any] | None = None,
) -> SynchronyMatrix:
    """Return a metric for each pair, as the mean over the animals that have both neurons.

    Args:
        recordings: The animals, in any form that `read_recordings` takes.
        metric: `pearson`, `spearman`, `kendall`, `distance`, `covariance` or `los:WIDTH`.
        min_overlap: The fewest frames that a pair must share in an animal.
        derivative: Use the changes from frame to frame.
        trend_frames: First take out a running mean of this many frames; 0 is off.
        absolute: Drop the sign of each animal's values.
        names: The neurons of an array.

    Examples:
        >>> traces = pd.DataFrame({"AVAL": [1, 2, 4], "AVAR": [2, 4, 8], "RIBL": [3, 2, 1]})
        >>> ws.synchrony_matrix(traces, "kendall").to_frame().loc["AVAL"].tolist()
        [1.0, 1.0, -1.0]
    """
    cleaning = Preprocessing(trend_frames=trend_frames, derivative=derivative)
    cohort = as_cohort(recordings, names)
    return single.synchrony_matrix(cohort, metric, min_overlap, Notes(), cleaning, absolute)


def consensus_clusters(
    recordings: Any, *, config: Mapping[str, Any] | None = None, names: Sequence[Any] | None = None
) -> Consensus:
    """Cluster the neurons that most animals have by 44 metrics and two methods, and combine the results.

    Args:
        recordings: The animals, in any form that `read_recordings` takes.
        config: Any keys of a study's config, such as `seed`, `reading` or `clustering`.
        names: The neurons of an array.

    Examples:
        >>> rng = np.random.default_rng(1)  # simulated: two drives, each with two neurons
        >>> traces = rng.normal(size=(200, 2)).repeat(2, axis=1) + 0.1 * rng.normal(size=(200, 4))
        >>> ws.consensus_clusters(traces, names=["AVAL", "AVAR", "RIBL", "RIBR"]).cut(2)
        2 groups of 4 neurons: AVAL AVAR | RIBL RIBR
    """
    settings = as_settings(config)
    notes = Notes()
    cohort = as_cohort(recordings, names, settings.reading)
    cohort = data.admit_unwired(cohort, settings, notes, neuron_table(settings))
    return synchrony.cluster_cohort(cohort, cohort.names, settings, notes)[1]
