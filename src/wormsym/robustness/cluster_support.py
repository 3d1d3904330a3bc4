"""Do the clusters survive other animals, other preprocessing and either method alone?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wormsym._support.arrays import Array, positions, stream
from wormsym._support.errors import InputError
from wormsym._support.progress import progress
from wormsym.core.information import adjusted_rand_index
from wormsym.core.partition import Partition
from wormsym.inference.significance import min_p_corrected
from wormsym.repair.permutation import PermutationTest, Shuffles, permutation_test
from wormsym.repair.problem import Rules
from wormsym.repair.selection import Acceptance
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import Candidate
from wormsym.synchrony.analysis import ClusterSettings, find_consensus
from wormsym.synchrony.consensus import counts_for, cut
from wormsym.synchrony.matrices import AnimalSynchrony, MeanSynchrony

SCHEMES = ("leave-one-out", "bootstrap")
WITHOUT_NEURON = "without-neuron"
NULL_SHUFFLES = 20
LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class ClusterSupport:
    """`runs` has a row for each resample and variant, `wins` one for each number of clusters."""

    pairs: pd.DataFrame
    wins: pd.DataFrame
    runs: pd.DataFrame

    def qualifying(self) -> pd.DataFrame:
        """Return each scheme's share of runs in which a cut qualifies, beside that under the null."""
        runs = self.runs[self.runs.scheme != "variant"]
        corrected = runs.p_corrected
        return (
            runs.assign(
                qualifies=runs.status == "qualifies",
                corrected=(corrected < LEVEL).where(corrected.notna()).astype(float),
            )
            .groupby("scheme", as_index=False)
            .agg(
                runs=("run", "size"),
                qualifies=("qualifies", "mean"),
                qualifies_under_null=("qualifies_under_null", "mean"),
                significant_when_corrected=("corrected", "mean"),
            )
        )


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

    @cached_property
    def _rules(self) -> Rules:
        return self.chosen.rules(self.setup, self.constraint)

    def _permute(self, clusters: Partition, count: int, *key: str) -> PermutationTest:
        shuffles = Shuffles.draw(clusters.names, count, stream(self.seed, *key))
        circuit = self.setup.circuit
        connectome = self.chosen.connectome
        coloring = circuit.coloring(clusters, connectome)
        return permutation_test(circuit.network(connectome), coloring, self._rules, shuffles)

    def _edits_percent(self, clusters: Partition, cost: float) -> float:
        circuit = self.setup.circuit
        connectome = self.chosen.connectome
        rules = self._rules
        edits = cost / self.chosen.add_cost
        if rules.merged or rules.remove_cost != rules.add_cost or cost == np.inf:
            result = repair(
                circuit.network(connectome), circuit.coloring(clusters, connectome), rules
            )
            edits = np.nan if result.edits is None else result.edits
        return 100 * edits / circuit.edges_for_percent(connectome)

    def _null(self, clusters: Partition, resample: bool) -> Array:
        # The null depends only on the neurons and the clusters' sizes, so many resamples share one.
        like = Partition(
            clusters.names, np.repeat(np.arange(clusters.count), np.sort(clusters.sizes()))
        )
        key = (
            (like if resample else clusters),
            self.resample_permutations if resample else self.permutations,
        )
        if key not in self._nulls:
            self._nulls[key] = self._permute(*key, "permutations").null
        return self._nulls[key]

    def _test(self, clusters: Partition, resample: bool, draw: str) -> dict[str, Any]:
        """Test a cut, and tell which shuffles of its neurons would have qualified in its place."""
        null = self._null(clusters, resample)
        rule = self.acceptance
        few_shuffles = self._permute(clusters, NULL_SHUFFLES, "null", draw)
        orders = Shuffles.draw(clusters.names, NULL_SHUFFLES, stream(self.seed, "null", draw))
        labels = clusters.labels_of(orders.names)
        return {
            "clusters": clusters.count,
            "p_value": PermutationTest(few_shuffles.observed, null).p_value,
            "edits_percent": self._edits_percent(clusters, few_shuffles.observed),
            "shuffled": [
                PermutationTest(cost, null).p_value < rule.max_p
                and self._edits_percent(Partition(orders.names, labels[order]), cost)
                <= rule.max_edits_percent
                for cost, order in zip(few_shuffles.null, orders.orders, strict=True)
            ],
        }

    def run(
        self,
        mean: MeanSynchrony,
        methods: Sequence[str] | None = None,
        resample: bool = False,
        *,
        without: str | None = None,
        correct: bool = False,
        draw: str = "",
    ) -> tuple[dict[str, Any], Partition | None]:
        """Return the winning cut's row, and the cut at the chosen number of clusters.

        The neuron `without` counts as never recorded. `correct` adds the p that allows for the choice
        among the cuts. `draw` names the run's own shuffles, which stand in for the null.
        """
        settings = replace(self.settings, methods=methods or self.settings.methods)
        main = self.chosen.clusters
        try:
            consensus = find_consensus(
                mean.paired([name for name in main.names if name != without]), settings, self.seed
            )
        except InputError as error:
            return {"status": f"failed: {error}"}, None
        alike = cut(consensus.names, consensus.linkage, main.count)
        row: dict[str, Any] = {
            "status": "no cut has a repair",
            "adjusted_rand_index": adjusted_rand_index(alike, main),
        }
        tested = [self._test(clusters, resample, draw) for clusters in consensus.cuts]
        cuts = pd.DataFrame(tested, columns=["clusters", "p_value", "edits_percent"])
        row["qualifies_under_null"] = np.any(
            [outcome["shuffled"] for outcome in tested], axis=0
        ).mean()
        if correct and tested:
            tests = [
                self._permute(clusters, self.resample_permutations, "permutations")
                for clusters in consensus.cuts
            ]
            row["p_corrected"] = min_p_corrected(tests).min()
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
    neurons: int = 0,
) -> ClusterSupport:
    """A pair's support is the share of the resamples with both neurons that keep them together."""
    main = reanalysis.chosen.clusters
    count = len(animals.animals)
    whole = animals.mean()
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
        row, clusters = reanalysis.run(
            animals.mean(draw), resample=True, correct=scheme == SCHEMES[0], draw=f"{scheme} {name}"
        )
        rows.append({"scheme": scheme, "run": name, **row})
        if clusters:
            places = positions(main.names, clusters.names, "the clusters")
            together[scheme][np.ix_(places, places)] += clusters.together()
            present[scheme][np.ix_(places, places)] += 1
    left_out = stream(reanalysis.seed, WITHOUT_NEURON).permutation(sorted(main.names))[:neurons]
    for name in progress(sorted(left_out.tolist()), "runs without a neuron"):
        row, _ = reanalysis.run(whole, resample=True, without=name, correct=True, draw=name)
        rows.append({"scheme": WITHOUT_NEURON, "run": name, **row})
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
            "p_corrected",
            "qualifies_under_null",
        ],
    )
    i, j = np.triu_indices(len(main.names), 1)
    names = np.array(main.names, object)
    seen = whole.select(main.names).counts.max(axis=0)[i, j]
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
            (scheme_runs.clusters == k).mean(),
            ((scheme_runs.clusters == k) & (scheme_runs.status == "qualifies")).mean(),
        )
        for scheme, scheme_runs in runs[runs.scheme != "variant"].groupby("scheme")
        for k in counts_for(reanalysis.settings.cluster_counts, len(main.names))
    ]
    return ClusterSupport(
        pairs,
        pd.DataFrame(wins, columns=["scheme", "clusters", "wins", "wins_and_qualifies"]),
        runs,
    )
