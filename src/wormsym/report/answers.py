"""What the report says: each cohort's answer, and what was learnt in each stage."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from wormsym._support._phrases import span
from wormsym._support.errors import listing
from wormsym.inference.prediction.comparison import _difference_statement
from wormsym.inference.prediction.kernels import VERDICT_MODEL, VERDICT_PARTS
from wormsym.inference.prediction.verdict import LEVEL
from wormsym.report import _repairs
from wormsym.report.findings import (
    _checks_of_repair,
    _experiment_findings,
    _simulation_findings,
    _simulation_warnings,
    _steady_count,
    _touch_statement,
    ablation_findings,
    flow_findings,
)
from wormsym.report.results import Results
from wormsym.report.warnings import MOST_WARNINGS as MOST_WARNINGS
from wormsym.report.warnings import _serious_warnings, data_warnings

NOT_TESTED = "The stage prediction, which tests wiring against anatomy, was not run."
# Two cohorts are said to agree or not only if they have this many neurons in common.
FEWEST_SHARED = 10


def _bar(row: pd.Series) -> dict[str, float | None]:
    """Place the parts of a cohort's bar between 0 and 100."""
    baseline = row.explained_by_baseline
    ends = {
        "anatomy": baseline,
        "total": baseline + row.gain,
        "low": baseline + row.gain_low,
        "high": baseline + row.gain_high,
    }
    return {
        name: None if pd.isna(share) else round(100 * min(max(share, 0), 1), 1)
        for name, share in ends.items()
    }


def origin_of(results: Results, cohort: str) -> str | None:
    names = (
        f"robustness/{cohort}/verdict.tsv",
        f"repair/{cohort}/best.tsv",
        f"synchrony/{cohort}/consensus.tsv",
    )
    return next(
        (table["data"].iloc[0] for name in names if (table := results.table(name)) is not None),
        None,
    )


def answers(results: Results, cohorts: Sequence[str]) -> list[dict[str, Any]]:
    cards = []
    for cohort in cohorts:
        if not (origin := origin_of(results, cohort)):
            continue
        card: dict[str, Any] = {
            "name": cohort,
            "origin": origin,
            "warnings": data_warnings(results, cohort),
            "serious_warnings": _serious_warnings(results, cohort),
        }
        card |= {
            "answer": "not tested",
            "sentence": NOT_TESTED,
            "effect": "",
            "carrier": "",
            "bar": None,
        }
        if (table := results.table(f"robustness/{cohort}/verdict.tsv")) is not None:
            row = table.iloc[0]
            card |= {"answer": row.answer, "sentence": row.statement}
            if pd.notna(row.gain):
                card["effect"] = f"{row.gain:+z.1%}, p = {row.p_value:z.2g}"
                card["carrier"] = VERDICT_PARTS.get(row.carrier, "")
                card["bar"] = _bar(row)
        cards.append(card)
    return cards


def _where_it_holds(results: Results) -> Iterator[str]:
    holds = results.named("prediction/holds.tsv")
    if holds is None or holds.empty:
        return
    holds = holds.astype({"holds": int, "cohorts": int})
    main = holds[holds.model == VERDICT_MODEL].iloc[0]
    if main.cohorts < 2:
        return
    where = f" ({main.holds_in})" if main.holds else ""
    yield (
        f"In the wiring {main.wiring}, the verdict's model adds to anatomy "
        f"in {main.holds} of {main.cohorts} real cohorts{where}."
    )
    best = holds.loc[holds.holds.idxmax()]
    if best.holds > main.holds:
        rest = f"all but {best.not_shown_in}" if best.not_shown_in else "all of them"
        yield (
            f"The model that holds most widely is {VERDICT_PARTS.get(best.model, best.model)} in the wiring "
            f"{best.wiring}: in {rest}. It was picked from many, so take it as a lead and not as a test."
        )


def _agreement(results: Results) -> Iterator[str]:
    agreement = results.table("prediction/agreement.tsv")
    if agreement is None:
        return
    correlations = agreement.r[agreement.neurons >= FEWEST_SHARED].dropna()
    if len(correlations):
        yield (
            f"Where two cohorts have at least {FEWEST_SHARED} neurons in common, "
            f"their synchrony correlates at {span(correlations, 'z.2f')}."
        )


def _differences(results: Results) -> Iterator[str]:
    differences = results.table("prediction/differences.tsv")
    if differences is None:
        return
    main = (
        differences[differences.model == VERDICT_MODEL]
        .dropna(subset="difference")
        .fillna({"note": ""})
    )
    for row in main.itertuples():
        origin = " The data is simulated." if row.data == "simulated" else ""
        yield _difference_statement(row) + origin


def _near_fiber_claim(results: Results, cohorts: Sequence[str]) -> Iterator[str]:
    tested = {}
    for cohort in cohorts:
        table = results.table(f"prediction/{cohort}/near-fibers.tsv")
        if (
            table is not None
            and origin_of(results, cohort) == "real"
            and table.p_value.notna().any()
        ):
            tested[cohort] = table.p_value.iloc[0]
    if tested:
        found = [
            f"{cohort} (p = {p:z.2g}, not corrected)" for cohort, p in tested.items() if p <= LEVEL
        ]
        where = f"{len(found)} of {len(tested)} cohorts"
        if found:
            where += f": {listing(found, None)}"
        yield f"Neurons of one near fiber are more synchronous than anatomy predicts in {where}."


def _clusters_statement(results: Results, cohort: str) -> str | None:
    cuts = _repairs.consensus_cuts(results, cohort)
    if cuts is None:
        return None
    statement = f"the consensus divides {len(cuts):,} neurons into {span(cuts.nunique())} clusters."
    if lacking := _repairs.counts_without_a_cut(results, cohort, cuts):
        statement += f" Its tree has no cut into {', '.join(map(str, lacking))} clusters."
    return f"{statement} {_repairs.choice_statement(results, cohort)}".strip()


def _by_cohort(results: Results, cohort: str, max_p: float) -> Iterator[tuple[str, str]]:
    opening = f"Cohort {cohort} ({origin_of(results, cohort)} data)"
    if statement := _clusters_statement(results, cohort):
        yield "synchrony", f"{opening}: {statement}"
    if (repair := _repairs.chosen_repair(results, cohort)) is not None:
        limits = _repairs.acceptance(results, cohort, max_p)
        statement = f"{opening}: {_repairs.repair_statement(repair, limits)}"
        checks = " ".join(_checks_of_repair(results, cohort, limits.max_p))
        if rivalry := _repairs.rivalry(results, cohort):
            yield "repair", statement
            yield "robustness", f"{opening}: {rivalry.statement} {checks}"
        else:
            yield "repair", f"{statement} {checks}"
    if searched := _repairs.search_edits(results, cohort):
        clusters, edits = searched
        yield (
            "search",
            f"{opening}: its {clusters} clusters need {edits.recorded:zg} edits to become fibers. "
            f"Other groups that are as synchronous need {edits.alike:zg}, "
            f"and the cheapest groups found need {edits.cheapest:zg}.",
        )


def _whole(results: Results) -> Iterator[tuple[str, str]]:
    yield from (("flow", text) for text in flow_findings(results))
    yield from (("ablation", text) for text in ablation_findings(results))
    yield from _experiment_findings(results)
    if (table := results.table("symmetry/summary.tsv")) is not None:
        for row in table[table.source == "connectome"].head(1).itertuples():
            yield (
                "symmetry",
                f"By their chemical connections alone, without weights, "
                f"the {row.neurons} neurons fall into {row.fibers} exact fibers.",
            )
    if (table := results.table("symmetry/near-groups.tsv")) is not None:
        steady = _steady_count(table)
        yield (
            "symmetry",
            f"Of {len(table)} near fibers, whose neurons need only nearly the same weighted connections, "
            f"{steady} come back largely unchanged when the synapses are resampled.",
        )
    yield from (("simulation", text) for text in _simulation_findings(results))
    yield from (("simulation-warnings", text) for text in _simulation_warnings(results))
    if (table := results.table("dynamics/touch.tsv")) is not None:
        yield "dynamics", _touch_statement(table.iloc[0])


def stage_findings(results: Results, cohorts: Sequence[str], max_p: float) -> dict[str, list[str]]:
    """Return each stage's sentences. Those under `STAGE-tests` are folded away, and `STAGE-warnings` open the page."""
    across_cohorts = [*_where_it_holds(results), *_agreement(results), *_differences(results)]
    by_stage = {"prediction": [*across_cohorts, *_near_fiber_claim(results, cohorts)]}
    by_cohort = (finding for cohort in cohorts for finding in _by_cohort(results, cohort, max_p))
    for stage, text in [*by_cohort, *_whole(results)]:
        by_stage.setdefault(stage, []).append(text)
    return by_stage
