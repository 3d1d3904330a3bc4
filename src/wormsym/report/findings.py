"""The sentences that open the report, computed from the result tables."""

from collections.abc import Iterator

import pandas as pd

from wormsym._experiments.results import TrackRecord
from wormsym._experiments.wording import BOTH_MODELS, RECORD_OPENING, UNFITTED, WARNING, percent
from wormsym._support._phrases import span
from wormsym.core._stages import STEADY_SUPPORT
from wormsym.report._repairs import baselines_of, consensus_cuts
from wormsym.report.claims import headline
from wormsym.report.results import Results


def repair_findings(results: Results, cohort: str, max_p: float) -> Iterator[str]:
    best = results.table(f"repair/{cohort}/best.tsv")
    if best is None:
        return
    row = best.iloc[0]
    yield f"Cohort {cohort} ({row['data']} data), by the paper's rule. {row.verdict}"
    yield from _checks_of_repair(results, cohort, max_p)


def _with_other_regions(results: Results, cohort: str, repair: pd.Series) -> Iterator[str]:
    """The number of regions is a choice, and so its effect on the p is said."""
    table = results.table(f"robustness/{cohort}/baselines.tsv")
    if table is None:
        return
    chosen = baselines_of(repair, table)
    is_regional = (chosen.clusters_from == "activity") & chosen.null.str.startswith("regions-")
    tested = chosen[is_regional].dropna(subset="p_selection_corrected")
    if len(tested) > 1:
        regions = span(tested.null.str.removeprefix("regions-").astype(int))
        p_values = span(tested.p_selection_corrected, "z.2g")
        yield f"With the body in {regions} regions, that p is {p_values}."


def _checks_of_repair(results: Results, cohort: str, max_p: float) -> Iterator[str]:
    best = results.table(f"repair/{cohort}/best.tsv")
    significance = results.table(f"robustness/{cohort}/significance.tsv")
    if best is None or significance is None:
        yield (
            "That p allows neither for the choice among the numbers of clusters nor for anatomy; "
            "the stage robustness does."
        )
        return
    best_row = significance.merge(best[["partition", "connectome"]]).iloc[0]

    def judged(p: float) -> str:
        return f"p = {p:z.2g}, which is {'' if p < max_p else 'not '}below {max_p:zg}"

    yield (
        f"Corrected for the choice among {len(significance)} repairs, plain shuffles give "
        f"{judged(best_row.p_selection_corrected)}."
    )
    if pd.notna(best_row.p_stratified_corrected):
        yield f"With shuffles only within class and region as well, {judged(best_row.p_stratified_corrected)}."
        yield from _with_other_regions(results, cohort, best_row)
    wins = results.table(f"robustness/{cohort}/cluster-counts.tsv")
    if wins is not None and (wins.scheme == "bootstrap").any():
        shares = wins[wins.scheme == "bootstrap"].set_index("clusters").wins
        share = shares.get(best_row.clusters, 0)
        ahead = ""
        if shares.max() > share:
            ahead = f"; no number does better than {shares.idxmax()}, with {shares.max():z.0%}"
            cuts = consensus_cuts(results, cohort)
            if cuts is not None and shares.idxmax() not in set(cuts.nunique()):
                ahead += ", although all animals together give no such cut"
        yield f"That number of clusters wins in {share:z.0%} of the bootstraps over animals{ahead}."
    rates = results.table(f"robustness/{cohort}/qualifying.tsv")
    for rate in [] if rates is None else rates.query("scheme == 'bootstrap'").itertuples():
        yield (
            f"Some repair qualifies in {rate.qualifies:z.0%} of them, "
            f"and by chance in {rate.qualifies_under_null:z.0%}."
        )
    support = results.table(f"robustness/{cohort}/edit-support.tsv")
    if support is not None:
        is_certain = support[support.in_reported_repair].changed_in == "all"
        if len(is_certain):
            yield (
                f"Of the {len(is_certain)} edits, {is_certain.sum()} are in every cheapest repair "
                f"at level {support.constraint.iloc[0]}."
            )


def flow_findings(results: Results) -> Iterator[str]:
    if (selection := results.table("flow/selection.tsv")) is not None:
        counts = ", ".join(map(str, selection.communities))
        yield f"At ever longer Markov times, signals stay within {counts} communities."


def ablation_findings(results: Results) -> Iterator[str]:
    if (singles := results.named("ablation/singles.tsv")) is not None:
        counts = singles.neuron[singles.outlier == "True"].value_counts()
        # Of neurons that tie at the end of the list, none is named.
        leading = counts.index[counts > counts.to_numpy()[5:].max(initial=0)]
        most = f"; {', '.join(leading)} in the most partitions" if len(leading) else ""
        yield f"Of {singles.neuron.nunique()} neurons removed alone, {len(counts)} disrupt the communities{most}."
    pairs = results.table("ablation/enrichment.tsv")
    if pairs is not None and pairs.scope.iloc[0] != "all":
        count = pairs.pairs.sum() // (2 * pairs.partition.nunique())
        yield f"Only a sample of {count:,} pairs was removed, so no pair is a finding."


def _steady_count(near_groups: pd.DataFrame) -> int:
    return int((near_groups.support >= STEADY_SUPPORT).sum())


def _touch_statement(touch: pd.Series) -> str:
    end = f"ends in the state “{touch.status}”"
    if touch.status == "cycle":
        end = f"makes the network oscillate, with a period of {touch.period_s:z.3g} s"
    return f"In simulation, a constant touch {end}."


def _removal_tops(results: Results, experiment: str) -> pd.DataFrame:
    """Return each model's removal with the largest loss."""
    table = results.named(f"experiments/{experiment}/ablations.tsv")
    assert table is not None
    return table.drop_duplicates("model").astype({"loss": float})


def _top_removals(results: Results, experiment: str) -> str:
    tops = _removal_tops(results, experiment)
    return ", and ".join(
        f"under {top.model} the largest loss is that of {top.removed} ({percent(top.loss)})"
        if top.loss > 0
        else f"under {top.model} no removal takes any of the response"
        for top in tops.itertuples()
    )


def _experiment_findings(results: Results) -> Iterator[tuple[str, str]]:
    """Yield a summary of each experiment, then the track record. The details are folded away."""
    records: dict[str, None] = {}
    for name in results.cohorts("experiments"):
        table = results.named(f"experiments/{name}/findings.tsv")
        assert table is not None
        is_record = table.statement.str.startswith(RECORD_OPENING)
        is_summary = table.model == BOTH_MODELS
        records |= dict.fromkeys(table.statement[is_record])
        opening = f"Experiment {name}: {_top_removals(results, name)}."
        yield "experiments", " ".join([opening, *table.statement[is_summary]])
        for model, rows in table[~is_record & ~is_summary].groupby("model", sort=False):
            yield (
                "experiments-tests",
                f"Experiment {name}, under {model}. {' '.join(rows.statement)}",
            )
    if "experiments/atlas.h5" in results.files:
        records |= dict.fromkeys(results.load("experiments/atlas.h5", TrackRecord).findings)
    yield from (("experiments", statement) for statement in records)


def _simulated(results: Results) -> Iterator[tuple[str, pd.Series]]:
    """Yield the title and the statements of each sweep and run."""
    for name in results.files:
        if name.startswith("simulation/") and name.endswith("/findings.tsv"):
            table = results.named(name)
            assert table is not None
            _, folder, label, _ = name.split("/")
            yield f"{folder.removesuffix('s').capitalize()} {label}", table.statement


def _simulation_warnings(results: Results) -> Iterator[str]:
    for title, statements in _simulated(results):
        yield from (f"{title}. {text}" for text in statements if text.startswith(WARNING))


def _simulation_findings(results: Results) -> Iterator[str]:
    """Yield what the circuits, the sweeps and the runs show. What they all say of the model comes once."""
    if (table := results.table("simulation/test2.tsv")) is not None:
        count = (table.pairs_split == 0).sum()
        yield f"Every fiber synchronises in {count} of {len(table)} simulated, driven circuits."
    if (table := results.table("simulation/instability.tsv")) is not None:
        found = table[(table.source != "connectome") & (table.direction != "none")]
        for source, rows in found.groupby("source"):
            count = (rows.direction == "across").sum()
            yield (
                f"At {count} of the {len(rows)} thresholds of the {source} circuits, "
                "a fiber breaks apart while they are still stable along the fibers."
            )
    trust: dict[str, None] = {}
    for title, statements in _simulated(results):
        is_trust = statements.str.startswith((UNFITTED, RECORD_OPENING))
        trust |= dict.fromkeys(statements[is_trust])
        yield f"{title}. {' '.join(statements[~is_trust & ~statements.str.startswith(WARNING)])}"
    yield from trust


def findings(results: Results, claims: pd.DataFrame, max_p: float) -> list[str]:
    paragraphs = [
        f"Cohort {cohort} ({table['data'].iloc[0]} data). {table.statement.iloc[0]}"
        for cohort in results.cohorts("robustness")
        if (table := results.table(f"robustness/{cohort}/verdict.tsv")) is not None
    ]
    paragraphs += [
        " ".join(repair_findings(results, cohort, max_p)) for cohort in results.cohorts("repair")
    ]
    if not paragraphs:
        for cohort in results.cohorts("synchrony"):
            if (table := results.table(f"synchrony/{cohort}/consensus.tsv")) is not None:
                paragraphs.append(
                    f"Cohort {cohort} ({table['data'].iloc[0]} data): {len(table)} neurons were clustered."
                )
    paragraphs += [*flow_findings(results), *ablation_findings(results)]
    return [*paragraphs, headline(claims)]
