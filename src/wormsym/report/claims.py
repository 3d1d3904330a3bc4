"""Hold the papers' claims against the result tables of this run."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

# A table by its path under results/, or None if this run did not build it.
Tables = Callable[[str], pd.DataFrame | None]
PAPERS_WIRING = "varshney"
BOUNDS = {"at most": operator.le, "at least": operator.ge}
COLUMNS = ["id", "source", "statement", "published", "measured", "tolerance", "verdict", "note"]


def measure(claim: Mapping[str, Any], tables: Tables) -> float | str | None:
    """Apply a claim's `measure`, such as `mean edits`, to its `rows` of its `table`.

    Several tables are joined on their shared columns. `names COLUMN if TEST` lists values.
    """
    table = None
    for name in claim["table"].split():
        if (part := tables(name)) is None:
            return None
        table = part if table is None else table.merge(part)
    assert table is not None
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
        named, found = set(published.split()), set(measured.split())
        return {"same set": named == found, "includes": named <= found}[tolerance]
    value = float(published)
    if tolerance in BOUNDS:
        return bool(BOUNDS[tolerance](measured, value))
    margin = 0.0 if tolerance == "exact" else float(tolerance.strip("±%"))
    return (
        abs(measured - value)
        <= (margin * abs(value) / 100 if tolerance.endswith("%") else margin) + 1e-12
    )


def ledger(
    claims: pd.DataFrame, tables: Tables, connectome: str = PAPERS_WIRING, flow: str | None = None
) -> pd.DataFrame:
    """A claim is about the papers' wiring, so it is not run if the stage used another."""
    rows = []
    for claim in claims.to_dict("records"):
        wiring = (claim["table"].startswith(("flow/", "ablation/")) and flow) or connectome
        replaced = None if wiring == PAPERS_WIRING else wiring
        measured = None if replaced else measure(claim, tables)
        if measured is None:
            reason = (
                f"This run used the wiring {replaced}."
                if replaced
                else f"This run has no data for it in {claim['table'].split()[0]}."
            )
            rows.append({**claim, "measured": "", "verdict": "not run", "note": reason})
            continue
        same = agrees(claim["published"], measured, claim["tolerance"])
        text = (
            measured
            if isinstance(measured, str)
            else f"{measured:.{15 if measured.is_integer() else 4}g}"
        )
        note = "" if same else claim["note"] or "Outside the tolerance; no cause is known."
        rows.append(
            {**claim, "measured": text, "verdict": "agrees" if same else "differs", "note": note}
        )
    return pd.DataFrame(rows, columns=COLUMNS)
