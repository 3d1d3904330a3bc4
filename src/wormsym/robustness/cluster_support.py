"""Do the clusters survive other animals, other preprocessing and either method alone?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from wormsym.arrays import Array, positions, stream
from wormsym.errors import InputError
from wormsym.information import adjusted_rand_index
from wormsym.partition import Partition
from wormsym.progress import progress
from wormsym.repair.permutation import PermutationTest, Shuffles, permutation_test
from wormsym.repair.selection import Acceptance
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import Candidate
from wormsym.synchrony.analysis import ClusterSettings, find_consensus
from wormsym.synchrony.consensus import counts_for, cut
from wormsym.synchrony.matrices import AnimalSynchrony, MeanSynchrony

SCHEMES = ("leave-one-out", "bootstrap")


@dataclass(frozen=True, eq=False)
class ClusterSupport:
    """`runs` has a row for each resample and variant, `wins` one for each number of clusters."""

    pairs: pd.DataFrame
    wins: pd.DataFrame
    runs: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Reanalysis:
    """Repeats clustering and selection on the chosen connectome, for other mean matrices.

    A variant gets the main test's shuffles, so it can be compared with the main result. Resamples
    are many, and get fewer.
    """

    setup: RepairSetup
    chosen: Candidate
    settings: ClusterSettings
    acceptance: Acceptance
    constraint: str
    permutations: int
    resample_permutations: int
    seed: int
    _nulls: dict[tuple[Partition, int], Array] = field(default_factory=dict)

    def _test(self, clusters: Partition, resample: bool) -> dict[str, Any]:
        circuit, connectome = self.setup.circuit, self.chosen.connectome
        network, rules = circuit.network(connectome), self.chosen.rules(self.setup, self.constraint)
        # The null depends only on the neurons and the clusters' sizes, so many resamples share one.
        like = Partition(
            clusters.names, np.repeat(np.arange(clusters.count), np.sort(clusters.sizes()))
        )
        key = (
            (like if resample else clusters),
            self.resample_permutations if resample else self.permutations,
        )
        if key not in self._nulls:
            shuffles = Shuffles.draw(clusters.names, key[1], stream(self.seed, "permutations"))
            self._nulls[key] = permutation_test(
                network, circuit.coloring(key[0], connectome), rules, shuffles
            ).null
        result = repair(network, circuit.coloring(clusters, connectome), rules)
        edits = np.nan if result.edits is None else result.edits
        return {
            "clusters": clusters.count,
            "p_value": PermutationTest(result.bound, self._nulls[key]).p_value,
            "edits_percent": 100 * edits / circuit.edges_for_percent(connectome),
        }

    def run(
        self, mean: MeanSynchrony, methods: Sequence[str] | None = None, resample: bool = False
    ) -> tuple[dict[str, Any], Partition | None]:
        """Return the winning cut's row, and the cut at the chosen number of clusters."""
        settings, main = (
            replace(self.settings, methods=methods or self.settings.methods),
            self.chosen.clusters,
        )
        try:
            consensus = find_consensus(mean.paired(main.names), settings, self.seed)
        except InputError as error:
            return {"status": f"failed: {error}"}, None
        alike = cut(consensus.names, consensus.linkage, main.count)
        row = {
            "status": "no cut has a repair",
            "adjusted_rand_index": adjusted_rand_index(alike, main),
        }
        cuts = pd.DataFrame(
            [self._test(own, resample) for own in consensus.cuts],
            columns=["clusters", "p_value", "edits_percent"],
        )
        qualifies, selected = self.acceptance.choose(cuts)
        if selected.any():
            row |= {
                **cuts[selected].iloc[0].to_dict(),
                "status": "qualifies" if qualifies.any() else "does not qualify",
            }
        return row, alike


def cluster_support(
    reanalysis: Reanalysis,
    animals: AnimalSynchrony,
    variants: Mapping[str, MeanSynchrony],
    bootstraps: int,
    min_animals: int,
) -> ClusterSupport:
    """A pair's support is the share of the resamples with both neurons that keep them together."""
    main, count, whole = reanalysis.chosen.clusters, len(animals.animals), animals.mean()
    draws = []
    if count > 1:
        draws += [
            (SCHEMES[0], name, [k for k in range(count) if k != out])
            for out, name in enumerate(animals.animals)
        ]
        picks = stream(reanalysis.seed, "bootstrap").integers(count, size=(bootstraps, count))
        draws += [(SCHEMES[1], str(k + 1), pick) for k, pick in enumerate(picks.tolist())]
    rows = [{"scheme": "variant", "run": "as configured", **reanalysis.run(whole)[0]}]
    rows += [
        {"scheme": "variant", "run": name, **reanalysis.run(mean)[0]}
        for name, mean in variants.items()
    ]
    rows += [
        {"scheme": "variant", "run": f"{method} alone", **reanalysis.run(whole, [method])[0]}
        for method in reanalysis.settings.methods
    ]
    together, present = (
        {scheme: np.zeros((len(main.names),) * 2) for scheme in SCHEMES} for _ in range(2)
    )
    for scheme, name, draw in progress(draws, "resamples"):
        row, clusters = reanalysis.run(animals.mean(draw), resample=True)
        rows.append({"scheme": scheme, "run": name, **row})
        if clusters:
            own = positions(main.names, clusters.names, "the clusters")
            together[scheme][np.ix_(own, own)] += clusters.together()
            present[scheme][np.ix_(own, own)] += 1
    runs = pd.DataFrame(
        rows,
        columns=[
            "scheme",
            "run",
            "status",
            "clusters",
            "p_value",
            "edits_percent",
            "adjusted_rand_index",
        ],
    )
    i, j = np.triu_indices(len(main.names), 1)
    names, seen = np.array(main.names, object), whole.select(main.names).counts.max(axis=0)[i, j]
    pairs = pd.DataFrame(
        {
            "first": names[i],
            "second": names[j],
            "same_cluster": main.together()[i, j],
            "animals": seen,
            "few_animals": seen < min_animals,
        }
    )
    for scheme in SCHEMES:
        pairs[scheme.replace("-", "_")] = (
            together[scheme] / np.where(present[scheme], present[scheme], np.nan)
        )[i, j]
    wins = [
        (
            scheme,
            k,
            (own.clusters == k).mean(),
            ((own.clusters == k) & (own.status == "qualifies")).mean(),
        )
        for scheme, own in runs[runs.scheme != "variant"].groupby("scheme")
        for k in counts_for(reanalysis.settings.cluster_counts, len(main.names))
    ]
    return ClusterSupport(
        pairs,
        pd.DataFrame(wins, columns=["scheme", "clusters", "wins", "wins_and_qualifies"]),
        runs,
    )
