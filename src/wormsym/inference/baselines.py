"""Rival explanations of a cheap repair: other clusters, and nulls that keep the anatomy."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from wormsym._numerics.compiled import compiled
from wormsym._support.arrays import Array, stream
from wormsym.core.circuit import NeuronTable
from wormsym.core.partition import Partition
from wormsym.inference.anatomy import Anatomy, Surrogates, class_block_shuffles
from wormsym.inference.significance import anatomical_strata, min_p_corrected
from wormsym.repair.permutation import PermutationTest, Shuffles, rival_test
from wormsym.repair.setup import RepairSetup

SURROGATE = "surrogate"
REGIONS = (1, 2, 3, 4)
COLUMNS = [
    "connectome",
    "clusters_from",
    "clustering",
    "clusters",
    "edits",
    "null",
    "null_mean",
    "p_value",
    "p_selection_corrected",
    "status",
]


@compiled
def _cuts(merges: Array, counts: Array) -> Array:
    """Return `labels[cut, leaf]` after all but the last `counts[cut] - 1` merges of a linkage."""
    n = len(merges) + 1
    labels = np.empty((len(counts), n), np.int64)
    root = np.empty(2 * n - 1, np.int64)
    for cut, count in enumerate(counts):
        root[:] = -1
        used = 0
        for node in range(2 * n - count - 1, -1, -1):
            if root[node] < 0:
                root[node] = used
                used += 1
            if node >= n:
                root[merges[node - n, 0]] = root[merges[node - n, 1]] = root[node]
        for leaf in range(n):
            labels[cut, leaf] = root[leaf]
    return labels


def ward_cuts(distance: Array, counts: Sequence[int]) -> Array:
    """Return `labels[cut, neuron]` of Ward's tree, cut into exactly these numbers of clusters."""
    tree = hierarchy.linkage(squareform(distance.clip(min=0), checks=False), "ward")
    return _cuts(np.array(tree[:, :2], np.int64, order="C"), np.array(counts, np.int64))


def shuffle_nulls(
    neurons: NeuronTable, count: int, seed: int, regions: Iterable[int] = REGIONS
) -> dict[str, Shuffles | None]:
    """Return each null's shuffles, or None if it could move no neuron.

    The plain and the stratified ones are those of `summary.tsv` and `significance.tsv`.
    """
    names = neurons.names
    nulls = {
        "plain": Shuffles.draw(names, count, stream(seed, "permutations")),
        "class-blocks": class_block_shuffles(neurons.by_class(), count, stream(seed, "blocks")),
    }
    for region_blocks in regions:
        strata = anatomical_strata(neurons, region_blocks)
        shuffles = Shuffles.draw(names, count, stream(seed, "stratified"), strata)
        nulls[f"regions-{region_blocks}"] = shuffles if strata.count < len(names) else None
    return nulls


@dataclass(frozen=True, eq=False)
class Rivals:
    """Repairs clusterings of `names` at unit costs, so that every cost is a number of edits."""

    setup: RepairSetup
    connectomes: Sequence[str]
    constraint: str
    names: tuple[str, ...]

    def _tests(self, cuts: Array, rivals: Sequence[Array]) -> list[PermutationTest]:
        """Test each of `cuts[cut, neuron]` against `rivals[cut][draw, neuron]` on each connectome."""
        circuit = self.setup.circuit
        tests = []
        for connectome in self.connectomes:
            rules = self.setup.rules(connectome, constraint=self.constraint)
            for labels, others in zip(cuts, rivals, strict=True):
                coloring = circuit.coloring(Partition(self.names, labels), connectome)
                network = circuit.network(connectome)
                tests.append(rival_test(network, coloring, rules, self.names, others))
        return tests

    def shuffled(self, cuts: Array, shuffles: Shuffles) -> list[PermutationTest]:
        assert shuffles.names == self.names
        return self._tests(cuts, [labels[shuffles.orders] for labels in cuts])

    def surrogate(
        self, surrogates: Surrogates, counts: Sequence[int], draws: int, rng: np.random.Generator
    ) -> list[PermutationTest]:
        """Cut Ward's tree of 1 - synchrony, for the data and for every surrogate alike."""
        others = np.array([ward_cuts(1 - surrogates.draw(rng), counts) for _ in range(draws)])
        return self._tests(ward_cuts(1 - surrogates.filled, counts), list(others.swapaxes(0, 1)))

    def rows(
        self, about: Mapping[str, str], counts: Sequence[int], tests: list[PermutationTest] | str
    ) -> list[dict[str, Any]]:
        """Describe tests, corrected over their cuts and connectomes, or say why there are none."""
        keys = [
            {**about, "connectome": connectome, "clusters": count}
            for connectome in self.connectomes
            for count in counts
        ]
        if isinstance(tests, str):
            return [{**key, "status": f"not run: {tests}"} for key in keys]
        return [
            key
            | {"edits": test.observed, "null_mean": test.null.mean(), "p_value": test.p_value}
            | {"p_selection_corrected": corrected, "status": "tested"}
            for key, test, corrected in zip(keys, tests, min_p_corrected(tests), strict=True)
        ]


def baselines(
    rivals: Rivals,
    cuts: Sequence[Partition],
    pearson: Array,
    neurons: NeuronTable,
    permutations: int,
    seed: int,
) -> pd.DataFrame:
    """Return a row for each source of clusters, cut, connectome and null.

    `pearson` is the mean correlation, in the order of `rivals.names`, which must be sorted.
    """
    neurons = neurons.of(rivals.names)
    counts = [cut.count for cut in cuts]
    anatomy = Anatomy.of(neurons)
    nulls = shuffle_nulls(neurons, permutations, seed)
    recorded = np.array([cut.labels_of(rivals.names) for cut in cuts])
    rows = []
    for null, shuffles in nulls.items():
        about = {"clusters_from": "activity", "clustering": "consensus", "null": null}
        tests = rivals.shuffled(recorded, shuffles) if shuffles else "it can move no neuron"
        rows += rivals.rows(about, counts, tests)
    about = {"clusters_from": "activity", "clustering": "ward", "null": SURROGATE}
    tests = rivals.surrogate(
        Surrogates(pearson, anatomy), counts, permutations, stream(seed, SURROGATE)
    )
    rows += rivals.rows(about, counts, tests)
    assert nulls["plain"] is not None
    tests = "the neurons have no soma positions"
    if anatomy.has_positions:
        apart = np.nan_to_num(anatomy.distance, nan=np.nanmax(anatomy.distance))
        tests = rivals.shuffled(ward_cuts(apart, counts), nulls["plain"])
    rows += rivals.rows(
        {"clusters_from": "position", "clustering": "ward", "null": "plain"}, counts, tests
    )
    tests = "no two neurons share a class"
    if anatomy.has_classes:
        tests = rivals.shuffled(anatomy.classes.labels[None], nulls["plain"])
    about = {"clusters_from": "class", "clustering": "class", "null": "plain"}
    rows += rivals.rows(about, [anatomy.classes.count], tests)
    table = pd.DataFrame(rows, columns=COLUMNS)
    # A null that cannot be run leaves the clusters' own repair as it is.
    same = ["connectome", "clusters_from", "clustering", "clusters"]
    table["edits"] = table.groupby(same).edits.transform("first").astype(float)
    return table.assign(constraint=rivals.constraint, permutations=permutations)
