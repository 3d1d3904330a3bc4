"""Controls on simulated cohorts: are planted fibers recovered, and do the tests hold their level?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wormsym._support.arrays import stream
from wormsym._support.errors import InputError
from wormsym._support.progress import progress
from wormsym.core.information import adjusted_rand_index
from wormsym.core.partition import Partition
from wormsym.inference.significance import min_p_corrected
from wormsym.repair.permutation import Shuffles, clopper_pearson
from wormsym.repair.planting import Planted
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Candidate, assess_candidates
from wormsym.synchrony.analysis import ClusterSettings, find_consensus
from wormsym.synchrony.consensus import Consensus, cut
from wormsym.synchrony.metrics import cohort_synchrony
from wormsym.synchrony.simulate import Imaging, simulate_cohort

LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class Controls:
    """`trials` has each null trial's p-values, and `false_positives` their rates."""

    recovery: pd.DataFrame
    trials: pd.DataFrame
    false_positives: pd.DataFrame


def recovery(
    truth: Planted,
    imaging: Imaging,
    metrics: Sequence[str],
    settings: ClusterSettings,
    noises: Sequence[float],
    animals: Sequence[int],
    repeats: int,
    seed: int,
) -> tuple[pd.DataFrame, list[Consensus]]:
    """Cut each simulated cohort's dendrogram at the true number of clusters, and score it."""
    rows = []
    recoveries = []
    for noise, repeat in progress(
        [(noise, k + 1) for noise in noises for k in range(repeats)], "recovery"
    ):
        trial_imaging = replace(imaging, noise=noise, animals=max(animals))
        cohort = simulate_cohort(
            "control",
            truth.network,
            truth.fibers,
            trial_imaging,
            stream(seed, "recovery", noise, repeat),
        )
        free = (
            item.select(name for name in item.names if name in truth.clusters.names)
            for item in cohort.recordings
        )
        synchrony = cohort_synchrony(replace(cohort, recordings=tuple(free)), metrics)
        for count in animals:
            try:
                recoveries.append(
                    find_consensus(
                        synchrony.mean(range(count)).paired(truth.clusters.names), settings, seed
                    )
                )
            except InputError as error:
                rows.append((noise, count, repeat, np.nan, f"failed: {error}"))
                continue
            clusters = cut(recoveries[-1].names, recoveries[-1].linkage, truth.clusters.count)
            rows.append(
                (noise, count, repeat, adjusted_rand_index(clusters, truth.clusters), "clustered")
            )
    return pd.DataFrame(
        rows, columns=["noise", "animals", "repeat", "adjusted_rand_index", "status"]
    ), recoveries


def null_trials(
    setup: RepairSetup,
    families: Sequence[Sequence[Partition]],
    connectomes: Sequence[str],
    constraint: str,
    trials: int,
    permutations: int,
    seed: int,
) -> pd.DataFrame:
    """Deal a family of nested cuts to the neurons at random, so that it is unrelated to the wiring."""
    rows = []
    families = [family for family in families if family]
    for trial in progress(range(trials if families else 0), "null trials"):
        rng = stream(seed, "null trial", trial)
        cuts = families[trial % len(families)]
        names = cuts[0].names
        dealt = rng.permutation(len(names))
        candidates = [
            Candidate("null", connectome, Partition(names, cut.labels[dealt]), 1, 1)
            for connectome in connectomes
            for cut in cuts
        ]
        tests = assess_candidates(
            setup, candidates, constraint, Shuffles.draw(names, permutations, rng)
        ).tests
        rows.append(
            (
                trial + 1,
                tests[len(cuts) // 2].p_value,
                min(test.p_value for test in tests),
                min_p_corrected(tests).min(),
            )
        )
    return pd.DataFrame(
        rows, columns=["trial", "one_fixed_cut", "smallest_raw", "selection_corrected"]
    )


def false_positive_rates(trials: pd.DataFrame) -> pd.DataFrame:
    """Return the share of trials with p ≤ 0.05, and its 95% Clopper-Pearson interval."""
    rows = []
    for test in trials.columns[1:]:
        positive = trials[test] <= LEVEL
        rows.append(
            (
                test,
                LEVEL,
                len(trials),
                positive.mean(),
                *clopper_pearson(positive.sum(), len(trials)),
            )
        )
    return pd.DataFrame(rows, columns=["test", "level", "trials", "rate", "rate_low", "rate_high"])
