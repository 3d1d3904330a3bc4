"""How far a cohort's best repair can be trusted, and the search for a better coloring."""

from dataclasses import asdict, replace

import pandas as pd

from wormsym.core.circuit import NeuronTable
from wormsym.core.network import Connectome
from wormsym.core.parameters import Imaging
from wormsym.core.recording import Cohort
from wormsym.dynamics.locomotion.sweeps import Protocol, WeakDrive
from wormsym.repair.planting import Planted
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.robustness import cluster_support, controls, edit_support
from wormsym.robustness.closed_loop import ClosedLoop, close_loop
from wormsym.robustness.predictions import predict_ablations
from wormsym.search.cohort import Search, search_cohort
from wormsym.search.curves import Effort, locomotion_curves
from wormsym.settings import Settings
from wormsym.steps.data import los_widths
from wormsym.synchrony.analysis import ClusterSettings
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.synchrony.metrics import PAPER_WIDTHS, metric_names, streamed_synchrony
from wormsym.synchrony.preprocess import preprocess_cohort


def _repeated_clustering(settings: Settings) -> ClusterSettings:
    """A clustering that is repeated many times gets fewer Louvain runs."""
    runs = settings.robustness.resampling.louvain_runs
    return ClusterSettings(settings.clustering.methods, runs, settings.consensus.cluster_counts)


def support_of_clusters(
    cohort: Cohort,
    animals: AnimalSynchrony,
    setup: RepairSetup,
    best: BestRepair,
    settings: Settings,
) -> cluster_support.ClusterSupport:
    """Cluster again with resampled animals, other preprocessing and either method alone."""
    resampling = settings.robustness.resampling
    variants = {}
    for variant in settings.robustness.variants:
        preprocessing = replace(settings.preprocessing, **variant["preprocessing"])
        cleaned = preprocess_cohort(cohort, preprocessing)
        synchrony = streamed_synchrony(cleaned, animals.metrics, settings.synchrony.min_overlap)
        variants[variant["name"]] = synchrony.mean()
    reanalysis = cluster_support.Reanalysis(
        setup,
        best.candidate,
        _repeated_clustering(settings),
        settings.selection,
        settings.permutation.constraint,
        settings.permutation.count,
        resampling.permutations,
        settings.seed,
    )
    return cluster_support.cluster_support(
        reanalysis,
        animals,
        variants,
        resampling.bootstraps,
        resampling.min_animals,
        resampling.neurons,
    )


def support_of_edits(setup: RepairSetup, best: BestRepair, settings: Settings) -> pd.DataFrame:
    rules = best.candidate.rules(setup, settings.robustness.edit_constraint)
    return edit_support.edit_support(best.raw, best.fibers, rules, best.repair)


def closed_loop(setup: RepairSetup, best: BestRepair, settings: Settings) -> ClosedLoop:
    protocol = Protocol(**asdict(settings.simulation.protocol))
    weak_drive = WeakDrive(**asdict(settings.simulation.weak_drive))
    return close_loop(setup.circuit, best, settings.model, protocol, weak_drive, settings.seed)


def ablation_predictions(setup: RepairSetup, best: BestRepair) -> pd.DataFrame:
    return predict_ablations(best.repaired, setup.circuit.outside(best.candidate.connectome))


def planted_controls(setup: RepairSetup, truth: Planted, settings: Settings) -> controls.Controls:
    """Recover planted fibers, and count false positives when clusters are unrelated to the wiring."""
    sizes = settings.robustness.controls
    widths = los_widths(settings)
    metrics = metric_names(
        PAPER_WIDTHS if isinstance(widths, str) else widths, settings.synchrony.correlations
    )
    recovery, consensuses = controls.recovery(
        truth,
        Imaging(frames=sizes.frames, missing=settings.planted.imaging.missing),
        metrics,
        _repeated_clustering(settings),
        sizes.noise,
        sizes.animals,
        sizes.repeats,
        settings.seed,
    )
    trials = controls.null_trials(
        setup,
        [consensus.cuts for consensus in consensuses],
        settings.repair.connectomes,
        settings.permutation.constraint,
        sizes.null_trials,
        sizes.permutations,
        settings.seed,
    )
    return controls.Controls(recovery, trials, controls.false_positive_rates(trials))


def coloring_search(
    setup: RepairSetup,
    best: BestRepair,
    animals: AnimalSynchrony,
    neurons: NeuronTable,
    settings: Settings,
) -> Search:
    search = settings.search
    return search_cohort(
        setup,
        best.candidate,
        animals,
        neurons,
        _repeated_clustering(settings),
        settings.permutation.constraint,
        settings.activity.shown_metric,
        search.colors,
        search.folds,
        Effort(search.effort, search.null_networks, search.slack, settings.seed),
    )


def locomotion_search(connectome: Connectome, settings: Settings) -> pd.DataFrame:
    search = settings.search
    effort = Effort(search.effort, search.null_networks, seed=settings.seed)
    return locomotion_curves(connectome, settings.locomotion, search.colors, effort)
