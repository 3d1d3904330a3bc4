"""Table 1, and the choice of the best partition by the paper's rule."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym._support.errors import WormsymError, listing
from wormsym.core.network import Network
from wormsym.core.parameters import Acceptance
from wormsym.core.partition import Partition
from wormsym.repair.problem import Repair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.solve import repair
from wormsym.repair.survey import Candidate, Significance, Survey
from wormsym.symmetry.base import base_graph
from wormsym.synchrony.consensus import Consensus


@dataclass(frozen=True, eq=False)
class CutRepair:
    """The outline of a repair. Its `edits` are one table, which loads faster than an edge at a time."""

    status: str
    coloring: Partition
    edits: pd.DataFrame


@dataclass(frozen=True, eq=False)
class BestRepair:
    """`fibers` numbers the recorded clusters first; node k of `base` is fiber k.

    `cut_repairs` has the repair of every consensus cut on the chosen connectome.
    """

    candidate: Candidate
    accepted: bool
    verdict: str
    raw: Network
    repair: Repair
    fibers: Partition
    base: Network
    cut_repairs: tuple[CutRepair, ...] = ()

    @property
    def repaired(self) -> Network:
        assert self.repair.network is not None
        return self.repair.network

    def edit_table(self) -> pd.DataFrame:
        return self.repair.to_frame()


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


def _coloring(setup: RepairSetup, candidate: Candidate) -> Partition:
    """Return a candidate's colors for the whole circuit, with the recorded clusters first."""
    clustered = candidate.clusters.names
    network = setup.circuit.network(candidate.connectome)
    others = [name for name in network.names if name not in clustered]
    coloring = setup.circuit.coloring(candidate.clusters, candidate.connectome)
    return coloring.restrict([*clustered, *others])


def best_repair(setup: RepairSetup, survey: Survey, summary: pd.DataFrame) -> BestRepair:
    if not summary.selected.any():
        raise WormsymError(
            f"no consensus cut has a repair (status: {listing(summary.status.unique())}); "
            "relax the rules under `repair`, or raise its time limit"
        )
    row = summary[summary.selected].iloc[0]
    chosen = survey.candidates[int(np.argmax(summary.selected))]
    raw = setup.circuit.network(chosen.connectome)

    def repair_of(candidate: Candidate, prove: bool) -> Repair:
        rules = candidate.rules(setup, survey.constraint)
        return repair(raw, _coloring(setup, candidate), rules, prove)

    result = repair_of(chosen, prove=True)
    if result.edits != row.edits:
        # The survey had no time left for a proof, and the table and this repair must be the same.
        result = repair_of(chosen, prove=False)
    assert result.network is not None

    def outline(candidate: Candidate) -> CutRepair:
        repaired = result if candidate is chosen else repair_of(candidate, prove=False)
        assert repaired.coloring is not None
        return CutRepair(repaired.status, repaired.coloring, repaired.to_frame())

    cut_repairs = tuple(
        outline(candidate)
        for candidate in survey.candidates
        if candidate.is_consensus and candidate.connectome == chosen.connectome
    )
    opening = (
        "The best partition is" if row.qualifies else "No partition qualifies; the lowest p is"
    )
    counted = "uncollapsed" if chosen.connectome == "collapsed" else chosen.connectome
    verdict = (
        f"{opening} {chosen.name} on the {chosen.connectome} circuit, with {result.edits} edits "
        f"({row.edits_percent:z.1f}% of the {counted} edges) and p = {row.p_value:z.3g}."
    )
    fibers = _coloring(setup, chosen)
    numbers = tuple(str(k + 1) for k in range(fibers.count))
    base = Network(numbers, base_graph(result.network, fibers).adjacency)
    return BestRepair(chosen, bool(row.qualifies), verdict, raw, result, fibers, base, cut_repairs)
