"""From a screened cohort to its synchrony, its clusters and their consensus."""

from collections.abc import Sequence

from wormsym._support.errors import InputError
from wormsym._support.names import Roster
from wormsym._support.notes import Notes
from wormsym.core.circuit import NeuronTable
from wormsym.core.recording import Cohort
from wormsym.settings import Settings
from wormsym.steps.data import los_widths
from wormsym.synchrony.behaviour import behaviour_synchrony
from wormsym.synchrony.clusters import Clusterings, cluster
from wormsym.synchrony.consensus import Consensus, build_consensus, counts_for
from wormsym.synchrony.matrices import AnimalSynchrony, MeanSynchrony
from wormsym.synchrony.metrics import cohort_metrics, scaled_metrics, streamed_synchrony
from wormsym.synchrony.percolation import FunctionalNetworks, percolate
from wormsym.synchrony.preprocess import preprocess_cohort
from wormsym.synchrony.triggered import Activity, summarise_activity


def animal_synchrony(cohort: Cohort, settings: Settings) -> AnimalSynchrony:
    """Return every metric for every pair in every animal. An animal is computed when it is read."""
    metrics = cohort_metrics(los_widths(settings), settings.synchrony.correlations, cohort)
    cleaned = preprocess_cohort(cohort, settings.preprocessing)
    return streamed_synchrony(cleaned, metrics, settings.synchrony.min_overlap)


def mean_pearson(cohort: Cohort, settings: Settings) -> MeanSynchrony:
    cleaned = preprocess_cohort(cohort, settings.preprocessing)
    return streamed_synchrony(cleaned, ["pearson"], settings.synchrony.min_overlap).mean()


def synchrony_by_behaviour(
    cohort: Cohort, neurons: Sequence[str], settings: Settings
) -> dict[str, AnimalSynchrony]:
    """Return the metrics of the pairwise tests over all frames, in each state, and given velocity."""
    pairwise = settings.robustness.pairwise
    metrics = scaled_metrics(pairwise.metrics, los_widths(settings), cohort)
    cleaned = preprocess_cohort(cohort, settings.preprocessing)
    min_overlap = settings.synchrony.min_overlap
    return behaviour_synchrony(cleaned, neurons, metrics, pairwise.state_names, min_overlap)


def functional_networks(
    mean: MeanSynchrony, neurons: Sequence[str], notes: Notes
) -> FunctionalNetworks:
    """Threshold each metric's matrix of these neurons where its network is just connected."""
    paired = mean.paired(neurons)
    if len(paired.names) < 3:
        raise InputError("clusters need at least three neurons that are recorded with another")
    for name in sorted(set(neurons) & set(mean.names) - set(paired.names)):
        notes.add("the cohort", name, "own color", "never recorded with another free neuron")
    return percolate(paired)


def clusterings(networks: FunctionalNetworks, settings: Settings) -> Clusterings:
    clustering = settings.clustering
    return cluster(networks, clustering.methods, clustering.louvain_runs, settings.seed)


def consensus(clusterings: Clusterings, settings: Settings, notes: Notes) -> Consensus:
    cluster_counts = settings.consensus.cluster_counts
    result = build_consensus(clusterings.partitions().values(), cluster_counts)
    if not result.cuts:
        raise InputError("the dendrogram has no cut with any of consensus.cluster_counts")
    wanted = set(counts_for(cluster_counts, len(result.names)))
    if lacking := sorted(wanted - {cut.count for cut in result.cuts}):
        names = [f"consensus-{count}" for count in lacking]
        reason = "the tree of the consensus has no cut into that many clusters"
        notes.add("the cohort", names, "left out", reason)
    return result


def cluster_cohort(
    cohort: Cohort, neurons: Sequence[str], settings: Settings, notes: Notes
) -> tuple[Clusterings, Consensus]:
    """Take the steps above from traces to the consensus, in memory."""
    mean = animal_synchrony(cohort, settings).mean()
    partitions = clusterings(functional_networks(mean, neurons, notes), settings)
    return partitions, consensus(partitions, settings, notes)


def _summary(cohort: Cohort, settings: Settings, *reversal: list[str]) -> Activity:
    label = settings.activity.reference
    reference = label and Roster(cohort.names).spelled_out(label)[0]
    return summarise_activity(cohort, reference, settings.activity.window_frames, *reversal)


def activity(cohort: Cohort, settings: Settings) -> Activity:
    """Return an example animal, and the averages triggered on the reference neuron."""
    return _summary(preprocess_cohort(cohort, settings.preprocessing), settings)


def activity_at_reversals(
    cohort: Cohort, neurons: NeuronTable, settings: Settings
) -> tuple[Activity, MeanSynchrony]:
    """Return the same for animals with motor states, with the shown metric of their neurons."""
    shown = cohort.keeping(neurons.of(cohort.names).members(settings.states["neurons"])).sorted()
    reversal = [str(state) for state in settings.states["reversal"]]
    metrics = [settings.activity.shown_metric]
    mean = streamed_synchrony(shown, metrics, settings.synchrony.min_overlap).mean()
    return _summary(shown, settings, reversal), mean
