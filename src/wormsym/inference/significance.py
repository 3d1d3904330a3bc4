"""P-values corrected for the choice of the best cut, and under a null that respects anatomy."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, stream
from wormsym.core.circuit import NeuronTable
from wormsym.core.partition import Partition
from wormsym.repair.permutation import PermutationTest, Shuffles
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Significance, assess_candidates


def min_p_corrected(tests: Sequence[PermutationTest]) -> Array:
    """Return Westfall and Young's single-step min-p values of tests that share their shuffles.

    Every shuffle is treated as the data were: it gets a p for each test, and keeps its smallest.
    The data count as one of the shuffles, which makes the level exact.
    """
    costs = np.array([[test.observed, *test.null] for test in tests])
    as_cheap = np.array([np.searchsorted(np.sort(row), row, side="right") for row in costs])
    return (as_cheap.min(axis=0) <= as_cheap[:, :1]).mean(axis=1)


def anatomical_strata(neurons: NeuronTable, regions: int) -> Partition:
    """Group by class, and within a class into equal runs along the body, head first."""
    strata: dict[str, tuple[str, int]] = {}
    for group in sorted(set(neurons.classes)):
        members = neurons.of(
            name
            for name, neuron_class in zip(neurons.names, neurons.classes, strict=True)
            if neuron_class == group
        )
        placed = not np.isnan(members.position).any()
        for rank, k in enumerate(np.argsort(members.position, kind="stable")):
            strata[members.names[k]] = group, rank * regions // len(members.names) if placed else 0
    return Partition.from_mapping(strata)


def corrected_significance(
    setup: RepairSetup, significance: Significance, neurons: NeuronTable, regions: int, seed: int
) -> pd.DataFrame:
    """Correct over every consensus cut on every connectome, which is what the best is chosen from.

    The stratified columns are missing if no stratum has two neurons to shuffle.
    """
    chosen = [k for k, item in enumerate(significance.candidates) if item.is_consensus]
    cuts = [significance.candidates[k] for k in chosen]
    tests = [significance.tests[k] for k in chosen]
    table = pd.DataFrame(
        {
            "connectome": [cut.connectome for cut in cuts],
            "partition": [cut.name for cut in cuts],
            "clusters": [cut.clusters.count for cut in cuts],
            "p_value": [test.p_value for test in tests],
            "p_selection_corrected": min_p_corrected(tests),
        }
    )
    for _, rows in table.groupby("connectome"):
        table.loc[rows.index, "p_corrected_within_connectome"] = min_p_corrected(
            [tests[k] for k in rows.index]
        )
    names = cuts[0].clusters.names
    count = len(tests[0].null)
    strata = anatomical_strata(neurons.of(names), regions)
    table["p_stratified"] = table["p_stratified_corrected"] = np.nan
    if strata.count < len(names):
        shuffles = Shuffles.draw(names, count, stream(seed, "stratified"), strata)
        stratified = assess_candidates(setup, cuts, significance.constraint, shuffles).tests
        table["p_stratified"] = [test.p_value for test in stratified]
        table["p_stratified_corrected"] = min_p_corrected(stratified)
    return table.assign(strata=strata.count, permutations=count)
