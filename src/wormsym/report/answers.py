"""What the report says first: each cohort's answer, and each stage's finding."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from wormsym.report.findings import ablation_findings, flow_findings, repair_findings
from wormsym.report.results import Results
from wormsym.robustness.predictors import MAIN
from wormsym.robustness.verdict import main_rows

MOST_WARNINGS = 4


def _warnings(results: Results, cohort: str) -> list[str]:
    found = []
    if (quality := results.named(f"data/{cohort}/quality.tsv")) is not None:
        notes = quality[quality.action != "read"].sort_values(
            "action", key=lambda own: own != "warning", kind="stable"
        )
        for (action, reason), own in notes.groupby(
            ["action", notes.reason.str.replace(r" *\(.*\)", "", regex=True)], sort=False
        ):
            what = own.item.iloc[0] if len(own) == 1 else f"{len(own)} entries"
            found.append(f"{action.capitalize()} ({what}): {reason}.")
    if (clusterings := results.named(f"synchrony/{cohort}/clusterings.tsv")) is not None:
        found = [*filter(None, clusterings.note.unique()), *found]
    more = len(found) - MOST_WARNINGS
    return found[:MOST_WARNINGS] + [f"{more} more kinds are in quality.tsv."] * (more > 0)


def _rivals(pairwise: pd.DataFrame) -> dict[str, Any]:
    """Place each predictor's partial correlation and interval between 0 and 100."""
    rows = main_rows(pairwise).dropna(subset="r_partial")
    values = rows[["r_low", "r_partial", "r_high"]].bfill(axis=1).ffill(axis=1).to_numpy(float)
    low, high = (
        np.floor(10 * values.min(initial=-0.01)) / 10,
        np.ceil(10 * values.max(initial=0.01)) / 10,
    )
    places = (100 * (values - low) / (high - low)).round(1).tolist()
    return {
        "low": f"{low:.1f}",
        "high": f"{high:.1f}",
        "zero": round(-100 * low / (high - low), 1),
        "rows": [
            {
                "name": name.replace("-", " "),
                "main": name == MAIN,
                "places": own,
                "value": f"{value:.2f}",
            }
            for name, own, value in zip(rows.predictor, places, rows.r_partial, strict=True)
        ],
    }


def _origin(results: Results, cohort: str) -> str | None:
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
        if not (origin := _origin(results, cohort)):
            continue
        card: dict[str, Any] = {
            "name": cohort,
            "origin": origin,
            "warnings": _warnings(results, cohort),
        }
        card |= {"answer": "not tested", "effect": "", "rivals": None}
        card["sentence"] = "The stage robustness, which tests wiring against anatomy, was not run."
        if (table := results.table(f"robustness/{cohort}/verdict.tsv")) is not None:
            row = table.iloc[0]
            card |= {
                "answer": row.answer,
                "sentence": row.statement.partition(". ")[0].rstrip(".") + ".",
            }
            if pd.notna(row.effect):
                interval = (
                    f" (95% interval {row.effect_low:.3f} to {row.effect_high:.3f})"
                    if pd.notna(row.effect_low)
                    else ""
                )
                card["effect"] = (
                    f"Partial r = {row.effect:.3f}{interval}, p = {row.p_value:.2g}, {row.neurons} neurons"
                )
                card["rivals"] = _rivals(results.table(f"robustness/{cohort}/pairwise.tsv"))
        cards.append(card)
    return cards


def _by_cohort(results: Results, cohort: str, max_p: float) -> Iterator[tuple[str, str]]:
    opening = f"Cohort {cohort} ({_origin(results, cohort)} data)"
    if (table := results.table(f"robustness/{cohort}/verdict.tsv")) is not None:
        yield "robustness", f"{opening}. {table.statement.iloc[0]}"
    if sentences := list(repair_findings(results, cohort, max_p)):
        yield "repair", " ".join(sentences)
    if (table := results.table(f"synchrony/{cohort}/consensus.tsv")) is not None:
        yield "synchrony", f"{opening}: {len(table)} neurons were clustered."
    if (table := results.table(f"search/{cohort}/frontier.tsv")) is not None:
        for own in table[table.partition == "consensus"].itertuples():
            line = table[(table.partition == "frontier") & (table.clusters == own.clusters)]
            if len(alike := line.edits[line.synchrony >= own.synchrony - 1e-9]):
                yield (
                    "search",
                    (
                        f"{opening}: its {own.clusters} clusters need {own.edits:g} edits. Another coloring as "
                        f"synchronous needs {alike.min():g}, and the cheapest found {line.edits.min():g}."
                    ),
                )


def _whole(results: Results) -> Iterator[tuple[str, str]]:
    yield from (("flow", text) for text in flow_findings(results))
    yield from (("ablation", text) for text in ablation_findings(results))
    if (table := results.table("symmetry/summary.tsv")) is not None:
        for row in table[table.source == "connectome"].head(1).itertuples():
            yield (
                "symmetry",
                f"The {row.neurons} neurons of the chemical wiring fall into {row.fibers} fibers and "
                f"{row.orbits} orbits.",
            )
    if (table := results.table("simulation/test2.tsv")) is not None:
        yield (
            "simulation",
            f"Every fiber synchronises in {(table.pairs_split == 0).sum()} of {len(table)} simulated, driven circuits.",
        )
    if (table := results.table("dynamics/touch.tsv")) is not None:
        row = table.iloc[0]
        period = f", with a period of {row.period_s:.3g} s" if row.status == "cycle" else ""
        yield (
            "dynamics",
            f"In simulation, a constant touch input ends in the state “{row.status}”{period}.",
        )


def stage_findings(results: Results, cohorts: Sequence[str], max_p: float) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for stage, text in [
        *(own for cohort in cohorts for own in _by_cohort(results, cohort, max_p)),
        *_whole(results),
    ]:
        found.setdefault(stage, []).append(text)
    return found
