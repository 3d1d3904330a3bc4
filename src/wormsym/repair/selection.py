"""Table 1, and the choice of the best partition by the paper's rule."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym.errors import WormsymError, listing
from wormsym.network import Network
from wormsym.partition import Partition
from wormsym.repair.problem import Repair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import Candidate, Significance, Survey
from wormsym.symmetry.base import base_graph
from wormsym.synchrony.consensus import Consensus


@dataclass(frozen=True, eq=False)
class BestRepair:
    """`fibers` numbers the recorded clusters first; node k of `base` is fiber k."""

    candidate: Candidate
    accepted: bool
    verdict: str
    raw: Network
    repair: Repair
    fibers: Partition
    base: Network

    @property
    def repaired(self) -> Network:
        assert self.repair.network is not None
        return self.repair.network

    def edit_table(self) -> pd.DataFrame:
        rows = [(*edge, "added") for edge in self.repair.added]
        rows += [(*edge, "removed") for edge in self.repair.removed]
        return pd.DataFrame(rows, columns=["source", "target", "edit"])


@dataclass(frozen=True)
class Acceptance:
    """The paper accepts a cut with p below 0.05 and edits within the 25% by which animals differ."""

    max_p: float = 0.05
    max_edits_percent: float = 25

    def choose(self, cuts: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        """Mark the rows that qualify, and the one with the lowest p among them, or else among all.

        Ties go to fewer edits, then to fewer clusters.
        """
        qualifies = (cuts.p_value < self.max_p) & (cuts.edits_percent <= self.max_edits_percent)
        ranked = cuts.assign(fails=~qualifies).dropna(subset="edits_percent")
        ranked = ranked.sort_values(["fails", "p_value", "edits_percent", "clusters"])
        return qualifies, pd.Series(cuts.index.isin(ranked.index[:1]), cuts.index)


def summary_table(
    survey: Survey,
    significance: Significance,
    consensus: Consensus,
    acceptance: Acceptance,
) -> pd.DataFrame:
    """Return a row a candidate. Only a consensus cut can qualify or be selected."""
    rows = []
    for item, test in zip(significance.candidates, significance.tests, strict=True):
        low, high = test.interval()
        rows.append(
            {
                "partition": item.name,
                "connectome": item.connectome,
                "remove_cost": item.remove_cost,
                "add_cost": item.add_cost,
                "p_value": test.p_value,
                "p_low": low,
                "p_high": high,
                "permutations": len(test.null),
                "test_constraint": significance.constraint,
                "test_cost": test.observed,
                "unproved_shuffles": test.unproved,
                "cutoff": consensus.cutoff(item.clusters.count) if item.is_consensus else np.nan,
            }
        )
    tested = pd.DataFrame(rows)
    if significance.merged_tests:
        tested["least_merged_cost"] = [test.observed for test in significance.merged_tests]
        tested["merged_p_value"] = [test.p_value for test in significance.merged_tests]
    keys = ["partition", "connectome", "remove_cost", "add_cost"]
    table = survey.repairs.drop_duplicates(keys).merge(tested, on=keys, how="right")
    table.insert(3, "constraint", survey.constraint)
    marks = acceptance.choose(table[table.cutoff.notna()])
    table["qualifies"], table["selected"] = (
        mark.reindex(table.index, fill_value=False) for mark in marks
    )
    return table


def best_repair(setup: RepairSetup, survey: Survey, summary: pd.DataFrame) -> BestRepair:
    if not summary.selected.any():
        raise WormsymError(
            f"no consensus cut has a repair (status: {listing(summary.status.unique())}); "
            "relax the rules under `repair`, or raise its time limit"
        )
    row = summary[summary.selected].iloc[0]
    item = survey.candidates[int(np.argmax(summary.selected))]
    raw = setup.circuit.network(item.connectome)
    coloring = setup.circuit.coloring(item.clusters, item.connectome)
    rest = [name for name in raw.names if name not in item.clusters.names]
    coloring = coloring.restrict([*item.clusters.names, *rest])
    result = repair(raw, coloring, item.rules(setup, survey.constraint))
    if result.edits != row.edits:
        # The survey had no time left for a proof, and the table and this repair must be the same.
        result = repair(raw, coloring, item.rules(setup, survey.constraint), prove=False)
    assert result.network is not None
    found = (
        f"{item.name} on the {item.connectome} circuit, with {result.edits} edits "
        f"({row.edits_percent:.1f}% of the uncollapsed edges) and p = {row.p_value:.3g}"
    )
    opening = (
        "The best partition is" if row.qualifies else "No partition qualifies; the lowest p is"
    )
    numbers = tuple(str(k + 1) for k in range(coloring.count))
    base = Network(numbers, base_graph(result.network, coloring).adjacency)
    return BestRepair(item, bool(row.qualifies), f"{opening} {found}.", raw, result, coloring, base)
