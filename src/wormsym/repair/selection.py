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


def summary_table(
    survey: Survey,
    significance: Significance,
    consensus: Consensus,
    max_p: float,
    max_edits_percent: float,
) -> pd.DataFrame:
    """Return a row a candidate.

    The paper accepts a consensus cut with p below 0.05 and edits within the 25% by which animals
    differ, and picks the lowest p. If none qualifies, the lowest p is still marked as `selected`.
    """
    rows = []
    for item, test in zip(significance.candidates, significance.tests, strict=True):
        low, high = test.interval()
        rows.append({
            "partition": item.name, "connectome": item.connectome,
            "remove_cost": item.remove_cost, "add_cost": item.add_cost,
            "p_value": test.p_value, "p_low": low, "p_high": high, "permutations": len(test.null),
            "test_constraint": significance.constraint, "test_cost": test.observed,
            "unproved_shuffles": test.unproved,
            "cutoff": consensus.cutoff(item.clusters.count) if item.is_consensus else np.nan,
        })
    tested = pd.DataFrame(rows)
    keys = ["partition", "connectome", "remove_cost", "add_cost"]
    table = survey.repairs.drop_duplicates(keys).merge(tested, on=keys, how="right")
    table.insert(3, "constraint", survey.constraint)
    eligible = table.cutoff.notna() & table.edits.notna()
    table["qualifies"] = eligible & (table.p_value < max_p) & (table.edits_percent <= max_edits_percent)
    ranked = table[eligible].sort_values(
        ["qualifies", "p_value", "edits", "clusters"], ascending=[False, True, True, True]
    )
    table["selected"] = table.index.isin(ranked.index[:1])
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
    costs = {"remove_cost": item.remove_cost, "add_cost": item.add_cost}
    result = repair(raw, coloring, setup.rules(item.connectome, constraint=survey.constraint, **costs))
    assert result.network is not None
    found = (
        f"{item.name} on the {item.connectome} circuit, with {result.edits} edits "
        f"({row.edits_percent:.1f}% of the uncollapsed edges) and p = {row.p_value:.3g}"
    )
    opening = "The best partition is" if row.qualifies else "No partition qualifies; the lowest p is"
    numbers = tuple(str(k + 1) for k in range(coloring.count))
    base = Network(numbers, base_graph(result.network, coloring).adjacency)
    return BestRepair(item, bool(row.qualifies), f"{opening} {found}.", raw, result, coloring, base)
