"""What the tables say of a cohort's chosen repair, and of how it fares against anatomy."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym._support._phrases import counted
from wormsym.core.parameters import Acceptance
from wormsym.inference.baselines import SURROGATE
from wormsym.inference.verdict import LEVEL
from wormsym.report.results import Results
from wormsym.synchrony.consensus import counts_for


def _settings(results: Results, cohort: str) -> pd.Series | None:
    """Return the values that a cohort ran with, as JSON by their keys."""
    table = results.named("settings.tsv")
    return None if table is None else table[table.cohort == cohort].set_index("key").value


def consensus_cuts(results: Results, cohort: str) -> pd.DataFrame | None:
    """Return each neuron's cluster, with a column for each cut."""
    table = results.named(f"synchrony/{cohort}/consensus.tsv")
    return None if table is None else table.set_index("neuron").filter(regex=r"^consensus-\d+$")


def counts_without_a_cut(results: Results, cohort: str, cuts: pd.DataFrame) -> list[int]:
    """Return the numbers of clusters that were asked for, and that the consensus does not give."""
    values = _settings(results, cohort)
    if values is None:
        return []
    wanted = counts_for(json.loads(values["consensus.cluster_counts"]), len(cuts))
    return sorted(set(wanted) - set(cuts.nunique()))


def chosen_repair(results: Results, cohort: str) -> pd.Series | None:
    summary = results.table(f"repair/{cohort}/summary.tsv")
    return None if summary is None else summary[summary.selected].iloc[0]


def acceptance(results: Results, cohort: str, max_p: float = Acceptance.max_p) -> Acceptance:
    """Return the limits that this cohort's repair was held against, which may be its own."""
    values = _settings(results, cohort)
    if values is None:
        return Acceptance(max_p)
    return Acceptance(
        float(values["selection.max_p"]), float(values["selection.max_edits_percent"])
    )


def repair_statement(repair: pd.Series, limits: Acceptance) -> str:
    size = f"{repair.edits_percent:z.1f}% of the circuit's connections"
    if repair.edits_of_own_edges_percent != repair.edits_percent:
        size += f" before collapsing ({repair.edits_of_own_edges_percent:z.1f}% after)"
    p = f"p = {repair.p_value:z.2g} against plain shuffles"
    clusters = counted(repair.clusters, "cluster")
    if repair.qualifies:
        outcome = (
            f"a repair of {counted(repair.edits, 'connection')} makes its {clusters} into fibers"
        )
        if not repair.edits:
            outcome = f"its {clusters} are fibers without any edit"
        return f"{outcome}. That qualifies by the paper's rule: it is {size}, and has {p}."
    faults = []
    if repair.edits_percent > limits.max_edits_percent:
        faults.append(f"the edits are over the limit of {limits.max_edits_percent:zg}%")
    if repair.p_value >= limits.max_p:
        faults.append(f"its p is not below {limits.max_p:zg}")
    return (
        f"no repair qualifies. The one with the lowest p has {clusters} and {counted(repair.edits, 'edit')}, "
        f"which is {size}, and {p}. It fails because {' and '.join(faults)}."
    )


@dataclass(frozen=True)
class Rivalry:
    """The edits of the chosen number of clusters, made in three ways. NaN was not run.

    `p_value` is that against surrogates for this number and circuit, and `lowest_p` that of any. Both
    are corrected for the choice among all.
    """

    clusters: int
    activity: float
    position: float
    shuffled: float
    p_value: float
    lowest_p: float

    @property
    def is_matched(self) -> bool:
        return self.position <= self.activity

    @property
    def outcome(self) -> str:
        """A low p is no credit to the wiring where position does as well, or is unknown."""
        if self.is_matched:
            return "anatomy does as well"
        if np.isnan(self.p_value) or self.p_value > LEVEL:
            return "the repair is not shown to beat anatomy"
        if np.isnan(self.position):
            return "anatomy cannot be ruled out without positions"
        return "the repair beats anatomy"

    @property
    def statement(self) -> str:
        sentences = [f"{self.outcome}."]
        if not np.isnan(self.position):
            sentences.append(
                f"Its {counted(self.clusters, 'cluster')} need {counted(self.activity, 'edit')}, "
                f"and as many clusters from position alone need {self.position:z,.0f}."
            )
        if not np.isnan(self.p_value):
            cheaper = "cheaper" if self.p_value <= LEVEL else "not clearly cheaper"
            sentences.append(
                f"The {self.clusters} clusters that correlation alone gives are {cheaper} to repair than those of "
                f"surrogates (corrected p = {self.p_value:z.2g}; the lowest of any cut is {self.lowest_p:z.2g})."
            )
        return " ".join(sentences)


def baselines_of(repair: pd.Series, baselines: pd.DataFrame) -> pd.DataFrame:
    """Keep the rows with this repair's form of the circuit and number of clusters."""
    is_same_circuit = baselines.connectome == repair.connectome
    return baselines[is_same_circuit & (baselines.clusters == repair.clusters)]


def rivalry(results: Results, cohort: str) -> Rivalry | None:
    repair = chosen_repair(results, cohort)
    baselines = results.table(f"robustness/{cohort}/baselines.tsv")
    if repair is None or baselines is None:
        return None
    chosen = baselines_of(repair, baselines)
    plain = chosen[chosen.null == "plain"].set_index("clusters_from")
    return Rivalry(
        repair.clusters,
        plain.edits["activity"],
        plain.edits["position"],
        plain.null_mean["activity"],
        chosen[chosen.null == SURROGATE].p_selection_corrected.item(),
        baselines[baselines.null == SURROGATE].p_selection_corrected.min(),
    )


def choice_statement(results: Results, cohort: str) -> str:
    """Say how the number of clusters was picked, and what makes that choice doubtful."""
    summary = results.table(f"repair/{cohort}/summary.tsv")
    if summary is None:
        return ""
    cuts = summary[summary.cutoff.notna()]
    chosen = cuts[cuts.selected].iloc[0]
    largest = ", the most that were compared" if chosen.clusters == cuts.clusters.max() else ""
    opening = (
        "The repair picks" if chosen.qualifies else "No repair qualifies. The report goes on with"
    )
    statement = f"{opening} {chosen.clusters}{largest}."
    is_tied = (cuts.p_value == chosen.p_value) & (cuts.qualifies == chosen.qualifies)
    if others := sorted(set(cuts.clusters[is_tied]) - {chosen.clusters}):
        counts = " or ".join(map(str, others))
        where = ", in some form of the circuit" if cuts.connectome.nunique() > 1 else ""
        statement += f" Its p is no lower than that of {counts} clusters{where}."
    return statement


def search_edits(results: Results, cohort: str) -> tuple[int, pd.Series] | None:
    """Return the number of clusters, and the edits of them, of as synchronous groups and of the cheapest."""
    table = results.table(f"search/{cohort}/frontier.tsv")
    if table is None:
        return None
    for row in table[table.partition == "consensus"].itertuples():
        line = table[(table.partition == "frontier") & (table.clusters == row.clusters)]
        if len(alike := line.edits[line.synchrony >= row.synchrony - 1e-9]):
            edits = {"recorded": row.edits, "alike": alike.min(), "cheapest": line.edits.min()}
            return row.clusters, pd.Series(edits)
    return None
