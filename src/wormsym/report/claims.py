"""Hold the papers' claims against the result tables of this run."""

import operator
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from typing import Any

import pandas as pd

# A table by its path under results/, or None if this run did not build it.
Tables = Callable[[str], pd.DataFrame | None]
PAPERS_WIRING = "varshney"
BOUNDS = {"at most": operator.le, "at least": operator.ge}
COLUMNS = [
    "id",
    "source",
    "statement",
    "basis",
    "published",
    "measured",
    "tolerance",
    "verdict",
    "note",
]
# Why a table has no row that meets one of a claim's conditions.
REASONS = {
    "scope == 'all'": "This run ablated a sample; config/paper.yaml ablates all.",
    "markov_time == 2.9": "The paper's partition A needs its time, which config/paper.yaml sets.",
    "chosen_by == 'rule'": "This run's config names the Markov times, so none was chosen by rule.",
    "source == 'published'": "This run did not have the authors' locomotion networks.",
    "source == 'described'": "This run did not have the network that the paper's text describes.",
    "positions == 'celegans_herm.db'": "This run did not have WormAtlas's soma positions.",
}


def _joined(claim: Mapping[str, Any], tables: Tables) -> pd.DataFrame | None:
    parts = [tables(name) for name in claim["table"].split()]
    return None if any(part is None for part in parts) else reduce(pd.merge, parts)


def why_not_run(claim: Mapping[str, Any], tables: Tables, stages: Collection[str] | None) -> str:
    for name in claim["table"].split():
        if tables(name) is None:
            stage, *cohort, _ = name.split("/")
            if stages is not None and stage not in stages:
                return f"The stage {stage} is not among this run's stages."
            return (
                f"This run did not have cohort {cohort[0]}."
                if cohort
                else f"This run did not build {name}."
            )
    table = _joined(claim, tables)
    assert table is not None
    for condition in claim["rows"].split(" and "):
        if condition in REASONS and table.query(condition, engine="python").empty:
            return REASONS[condition]
    if claim["rows"] and table.query(claim["rows"], engine="python").empty:
        return f"With this run's settings, {claim['table'].split()[0]} has no row with {claim['rows']}."
    return f"The measure is undefined in this run's {claim['table'].split()[0]}."


def measure(claim: Mapping[str, Any], tables: Tables) -> float | str | None:
    """Apply a claim's `measure`, such as `mean edits`, to its `rows` of its `table`.

    Several tables are joined on their shared columns. `names COLUMN if TEST` lists values.
    """
    if (table := _joined(claim, tables)) is None:
        return None
    rows = table.query(claim["rows"], engine="python") if claim["rows"] else table
    if rows.empty:
        return None
    how, expression = claim["measure"].split(" ", 1)
    if how == "names":
        column, _, test = expression.partition(" if ")
        chosen = rows.query(test, engine="python") if test else rows
        return " ".join(sorted(set(" ".join(chosen[column].astype(str)).split()))) or "none"
    values = rows.eval(expression, engine="python").dropna()
    return float(values.agg(how)) if len(values) else None


def agrees(published: str, measured: float | str, tolerance: str) -> bool:
    """A tolerance is `exact`, `±x`, `±x%`, `at most`, `at least`, `same set` or `includes`."""
    if isinstance(measured, str):
        named = set(published.split())
        measured_words = set(measured.split())
        return {"same set": named == measured_words, "includes": named <= measured_words}[tolerance]
    value = float(published)
    if tolerance in BOUNDS:
        return bool(BOUNDS[tolerance](measured, value))
    margin = 0.0 if tolerance == "exact" else float(tolerance.strip("±%"))
    return (
        abs(measured - value)
        <= (margin * abs(value) / 100 if tolerance.endswith("%") else margin) + 1e-12
    )


def ledger(
    claims: pd.DataFrame,
    tables: Tables,
    connectome: str = PAPERS_WIRING,
    flow: str | None = None,
    stages: Collection[str] | None = None,
) -> pd.DataFrame:
    """A claim is about the papers' wiring, so it is not run if the stage used another.

    Only a claim whose `basis` is `independent` could have failed by the paper's own method.
    """
    rows = []
    for claim in claims.to_dict("records"):
        wiring = (claim["table"].startswith(("flow/", "ablation/")) and flow) or connectome
        replaced = None if wiring == PAPERS_WIRING else wiring
        measured = None if replaced else measure(claim, tables)
        if measured is None:
            reason = (
                f"This run used the wiring {replaced}."
                if replaced
                else why_not_run(claim, tables, stages)
            )
            rows.append({**claim, "measured": "", "verdict": "not run", "note": reason})
            continue
        same = agrees(claim["published"], measured, claim["tolerance"])
        text = (
            measured
            if isinstance(measured, str)
            else f"{measured:z.{15 if measured.is_integer() else 4}g}"
        )
        note = claim["note"] or "Outside the tolerance; no cause is known."
        if same:
            note = "" if claim["basis"] == "independent" else claim["note"]
        rows.append(
            {**claim, "measured": text, "verdict": "agrees" if same else "differs", "note": note}
        )
    return pd.DataFrame(rows, columns=COLUMNS)


def headline(claims: pd.DataFrame) -> str:
    is_independent = claims.basis == "independent"
    agree, differ, missing = (
        (claims.verdict[is_independent] == name).sum() for name in ("agrees", "differs", "not run")
    )
    return (
        f"Of {is_independent.sum()} independent claims of the four papers, {agree} agree, "
        f"{differ} differ and {missing} were not run. Another {(~is_independent).sum()} rest on "
        "an input, a later reading or an erratum, and are not counted."
    )
