"""The tables that the report sets as text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wormsym.report import _repairs
from wormsym.report._cards import Run
from wormsym.report.results import Results

# A longer table is folded away.
MOST_OPEN_ROWS = 8
# How the ledger's claims find each partition of Bacik et al. among this run's.
PAPERS_PARTITIONS = {
    "A": "communities == 6",
    "B": "communities == 4 and markov_time < 5",
    "C": "communities == 3 and markov_time < 10",
    "D": "communities == 3 and markov_time > 10",
    "E": "communities == 2",
}
TWO_MEASURES = (
    "The paper counts the removal of a collapsed class's connection as all the connections that it "
    "stands for, and we count each edit once. So there are two p-values, and neither is corrected."
)


@dataclass(frozen=True)
class Table:
    """A cell is a text, or a list of names between which a line may break."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | list[str]]]
    note: str = ""

    @property
    def is_open(self) -> bool:
        return len(self.rows) <= MOST_OPEN_ROWS


def _number(value: float, form: str) -> str:
    return "unknown" if np.isnan(value) else format(value, f"z{form}")


def _clusters(run: Run) -> Iterator[Table]:
    for cohort in run.foremost(run.having("repair/{}/summary.tsv")):
        repair = _repairs.chosen_repair(run.results, cohort)
        cuts = run.results.named(f"synchrony/{cohort}/consensus.tsv")
        if repair is None or cuts is None:
            continue
        groups = cuts.neuron.groupby(cuts[repair.partition].astype(int))
        rows: list[list[str | list[str]]] = [[str(k), names.tolist()] for k, names in groups]
        title = f"The {len(rows)} clusters of cohort {run.label(cohort)}"
        yield Table(title, ["Cluster", "Neurons"], rows)


def _repair_summaries(run: Run) -> Iterator[Table]:
    for cohort in run.having("repair/{}/summary.tsv"):
        summary = run.results.table(f"repair/{cohort}/summary.tsv")
        assert summary is not None
        is_consensus = summary.cutoff.notna()
        standing = np.select(
            [
                summary.selected & summary.qualifies,
                summary.selected,
                summary.qualifies,
                is_consensus,
            ],
            ["yes, and chosen", "no, but the lowest p", "yes", "no"],
            "not a candidate",
        )
        columns = {
            "Clustering": summary.partition,
            "Circuit": summary.connectome,
            "Clusters": summary.clusters.astype(str),
            "Edits": [_number(edits, ".0f") for edits in summary.edits],
            "% before collapsing": [_number(share, ".1f") for share in summary.edits_percent],
            "p": [_number(p, ".2g") for p in summary.p_value],
        }
        has_both = "merged_p_value" in summary and (summary.connectome == "collapsed").any()
        if has_both:
            columns["p, the paper's count"] = [_number(p, ".2g") for p in summary.merged_p_value]
        columns |= {"Qualifies": standing.tolist(), "Solution": summary.status}
        title = f"Every repair of cohort {run.label(cohort)}"
        rows = list(zip(*columns.values(), strict=True))
        yield Table(title, list(columns), rows, TWO_MEASURES if has_both else "")


def _fibers(run: Run) -> Iterator[Table]:
    """List the fibers of several neurons in the whole wiring, whose first form the summary counts."""
    table = run.results.named("symmetry/fibers.tsv")
    if table is None or not (table.source == "connectome").any():
        return
    whole = table[table.source == "connectome"]
    first = whole[
        (whole.network == whole.network.iloc[0]) & (whole.weights == whole.weights.iloc[0])
    ]
    groups = first.neuron.groupby(first.fiber.astype(int))
    rows: list[list[str | list[str]]] = [
        [str(fiber), names.tolist()] for fiber, names in groups if len(names) > 1
    ]
    if rows:
        yield Table(
            "The exact fibers that have several neurons, without weights",
            ["Fiber", "Neurons"],
            rows,
            "Neurons that receive no synapse count as one fiber.",
        )


def _thresholds(run: Run) -> Iterator[Table]:
    table = run.results.named("simulation/instability.tsv")
    if table is None or table.empty:
        return
    rows = []
    for case in table.itertuples():
        threshold = (
            "none found" if case.direction == "none" else _number(float(case.threshold_pa), ",.4g")
        )
        network = case.network if case.source == "connectome" else f"{case.network}, {case.source}"
        rows.append(
            [network, case.model, case.weights, case.driven, threshold, case.breaks.split()]
        )
    header = ["Network", "Synapses", "Weights", "Driven", "Threshold (pA)", "Their fibers break"]
    yield Table("The simulated thresholds, and the fibers that break", header, rows)


def _partitions(run: Run) -> Iterator[Table]:
    selection = run.results.table("flow/selection.tsv")
    if selection is None or selection.empty:
        return
    rows = [
        [
            row.partition,
            f"{row.markov_time:z.3g}",
            str(row.communities),
            f"{row.smallest} to {row.largest}",
        ]
        for row in selection.itertuples()
    ]
    header = ["Partition", "Markov time", "Communities", "Neurons in each"]
    yield Table("The partitions that the figures name", header, rows)


def stage_tables(run: Run) -> dict[str, list[Table]]:
    return {
        "synchrony": list(_clusters(run)),
        "repair": list(_repair_summaries(run)),
        "symmetry": list(_fibers(run)),
        "simulation": list(_thresholds(run)),
        "flow": list(_partitions(run)),
    }


def _partition_key(selection: pd.DataFrame) -> str:
    pairs = []
    for letter, condition in PAPERS_PARTITIONS.items():
        matches = selection.query(condition).partition
        pairs.append(f"{letter} is {' or '.join(matches) or 'not found'}")
    return (
        "Partitions A to E are those of Bacik et al. By their numbers of communities and their Markov "
        f"times, in this run {', '.join(pairs)}."
    )


def ledger_keys(results: Results, claims: pd.DataFrame) -> list[str]:
    """Say how the papers' names and measures relate to this run's, for the claims that were run."""
    ran = claims.id[claims.verdict != "not run"] if len(claims) else pd.Series(dtype=str)
    keys = []
    if ran.str.startswith("repair-").any():
        keys.append(
            f"{TWO_MEASURES} A claim that names Section 2.7's measure or the paper's count uses the paper's."
        )
    selection = results.table("flow/selection.tsv")
    if selection is not None and ran.str.startswith(("flow-", "ablation-")).any():
        keys.append(_partition_key(selection))
    return keys
