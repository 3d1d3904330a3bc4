"""The first screen's answers of the stages that work on recordings."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from wormsym._support._phrases import counted, span
from wormsym._support.errors import listing
from wormsym.inference.prediction.kernels import VERDICT_PARTS
from wormsym.report import _repairs
from wormsym.report._cards import MOST_SPOKEN, Bar, Card, Run

NAMED_IN_A_CLUSTER = 2


def _spoken(run: Run, sentences: Mapping[str, str]) -> str:
    """Join the foremost cohorts' sentences, each of which goes on from "In COHORT,"."""
    cohorts = run.foremost(list(sentences))
    said = [f"In {run.label(name)}, {sentences[name]}." for name in cohorts[:MOST_SPOKEN]]
    if len(cohorts) > MOST_SPOKEN:
        said.append(f"The section has {counted(len(cohorts) - MOST_SPOKEN, 'more cohort')}.")
    return " ".join(said)


def _cluster_bar(names: Sequence[str]) -> Bar:
    label = ", ".join(names[:NAMED_IN_A_CLUSTER])
    if len(names) > NAMED_IN_A_CLUSTER:
        label += ", …"
    return Bar(label, len(names), str(len(names)))


def clusters(run: Run) -> Card | None:
    sentences = {}
    partitions = {}
    for cohort in run.having("synchrony/{}/consensus.tsv"):
        cuts = _repairs.consensus_cuts(run.results, cohort)
        assert cuts is not None
        counts = cuts.nunique()
        repair = _repairs.chosen_repair(run.results, cohort)
        opening = f"{len(cuts):,} neurons fall into"
        if repair is not None and repair.qualifies:
            sentences[cohort] = f"{opening} {repair.clusters} clusters, as the repair picks them"
        else:
            sentences[cohort] = (
                f"{opening} {span(counts)} clusters, and no repair settles their number"
            )
        shown = counts.idxmin() if repair is None else repair.partition
        partitions[cohort] = cuts[shown]
    if not sentences:
        return None
    first = run.foremost(list(sentences))[0]
    cluster_of = partitions[first]
    groups = [members.index for _, members in cluster_of.groupby(cluster_of)]
    bars = [_cluster_bar(names) for names in sorted(groups, key=len, reverse=True)]
    return Card(
        _spoken(run, sentences),
        f"Neurons in each of {len(bars)} clusters, in {run.label(first)}",
        bars,
    )


def repair(run: Run) -> Card | None:
    sentences = {}
    bars = []
    limits = set()
    for cohort in run.having("repair/{}/summary.tsv"):
        row = _repairs.chosen_repair(run.results, cohort)
        assert row is not None
        edits = counted(row.edits, "edit")
        sentences[cohort] = (
            f"a repair with {edits} makes the clusters fibers, and qualifies"
            if row.qualifies
            else f"no repair qualifies; that with the lowest p has {edits}"
        )
        text = f"{row.edits_percent:z.0f}%, p = {row.p_value:z.2g}"
        bars.append(Bar(run.label(cohort), row.edits_percent, text, row.qualifies))
        limits.add(_repairs.acceptance(run.results, cohort).max_edits_percent)
    if not bars:
        return None
    limit = limits.pop() if len(limits) == 1 else None
    line = "" if limit is None else f" (line: {limit:zg}%)"
    quantity = (
        f"Edits in % of the connections before collapsing{line}, and uncorrected p. Blue qualifies"
    )
    sentence = _spoken(run, sentences)
    if not run.having("robustness/{}/baselines.tsv"):
        sentence += (
            " Anatomy alone may do as well: the stage robustness, which tests that, was not run."
        )
    return Card(sentence, quantity, bars, limit)


def trust(run: Run) -> Card | None:
    rivalries = {name: _repairs.rivalry(run.results, name) for name in run.cohorts}
    tested = {name: rivalry for name, rivalry in rivalries.items() if rivalry}
    if not tested:
        return None
    sentences = {cohort: rivalry.outcome for cohort, rivalry in tested.items()}
    first = run.foremost(list(tested))[0]
    shown = tested[first]
    position = "unknown" if np.isnan(shown.position) else f"{shown.position:z,.0f}"
    bars = [
        Bar("from activity", shown.activity, f"{shown.activity:z,.0f}"),
        Bar("from position", shown.position, position, False),
        Bar("shuffled, mean", shown.shuffled, f"{shown.shuffled:z,.1f}", False),
    ]
    quantity = f"Edits for {shown.clusters} clusters, in {run.label(first)}"
    return Card(_spoken(run, sentences), quantity, bars)


def search(run: Run) -> Card | None:
    searches = {name: _repairs.search_edits(run.results, name) for name in run.cohorts}
    searched = {name: search for name, search in searches.items() if search}
    if not searched:
        return None
    sentences = {
        cohort: f"the cheapest {count} groups found need {counted(edits.cheapest, 'edit')}, "
        f"and the recorded clusters {edits.recorded:z,.0f}"
        for cohort, (count, edits) in searched.items()
    }
    first = run.foremost(list(searched))[0]
    count, edits = searched[first]
    labels = {"recorded": "recorded", "alike": "as synchronous", "cheapest": "cheapest"}
    bars = [
        Bar(label, edits[kind], f"{edits[kind]:z,.0f}", kind == "recorded")
        for kind, label in labels.items()
    ]
    return Card(_spoken(run, sentences), f"Edits for {count} groups, in {run.label(first)}", bars)


def _cohorts(run: Run, names: Sequence[str]) -> str:
    if len(names) > MOST_SPOKEN:
        return f"{len(names)} cohorts"
    return " and ".join(map(run.label, names))


def _carriers(run: Run, carrier_of: Mapping[str, str]) -> list[str]:
    """Say which kind of connection adds the most on its own. A verdict over pairs names none."""
    sentences = []
    for model, kind in VERDICT_PARTS.items():
        cohorts = [name for name, carrier in carrier_of.items() if carrier == model]
        if cohorts:
            sentences.append(f"{kind.capitalize()} carry the most in {_cohorts(run, cohorts)}.")
    return sentences


def _verdict_sentences(run: Run, verdicts: Mapping[str, pd.Series]) -> list[str]:
    cohorts = run.foremost(list(verdicts))
    yes, no, undecided = (
        [name for name in cohorts if verdicts[name].answer == answer]
        for answer in ("yes", "no", "cannot tell")
    )
    sentences = []
    if yes:
        fragile = [name for name in yes if verdicts[name].get("failed_checks")]
        where = "" if fragile == yes else f" in {listing(fragile, MOST_SPOKEN)}"
        doubt = f", but{where} not in every check" if fragile else ""
        sentences.append(f"Wiring predicts activity beyond anatomy in {_cohorts(run, yes)}{doubt}.")
        sentences += _carriers(run, {name: verdicts[name].get("carrier") for name in yes})
    if no:
        sentences.append(f"In {_cohorts(run, no)}, wiring adds nothing worth having to anatomy.")
    if undecided:
        question = "" if sentences else " whether wiring predicts activity beyond anatomy"
        sentences.append(f"In {_cohorts(run, undecided)}, we cannot tell{question}.")
    return sentences


def prediction(run: Run) -> Card | None:
    verdicts = {}
    for cohort in run.having("robustness/{}/verdict.tsv"):
        table = run.results.table(f"robustness/{cohort}/verdict.tsv")
        assert table is not None
        verdicts[cohort] = table.fillna({"failed_checks": ""}).iloc[0]
    if not verdicts:
        return None
    bars = []
    for cohort, row in verdicts.items():
        text = "not scored" if pd.isna(row.gain) else f"{row.gain:+z.1%}, p = {row.p_value:z.2g}"
        bars.append(Bar(run.label(cohort), row.gain, text, row.answer == "yes"))
    sentence = " ".join(_verdict_sentences(run, verdicts))
    return Card(sentence, "Variance that wiring adds. Blue is a yes", bars)


CARDS: dict[str, Callable[[Run], Card | None]] = {
    "synchrony": clusters,
    "repair": repair,
    "robustness": trust,
    "search": search,
    "prediction": prediction,
}
