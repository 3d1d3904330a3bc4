"""The findings of an experiment, as sentences."""

from collections.abc import Iterator, Sequence

import pandas as pd

from wormsym._experiments.scores import RIVAL
from wormsym._support.errors import listing

UNITS = {"flow": "visits", "dynamics": "mV/pA"}
RECORD_OPENING = "Track record"
SIGNIFICANT = 0.05
SHOWN = 3
MOST_CUT_NAMES = 30


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def lesion(removed: Sequence[str], cuts: Sequence[Sequence[str]], gap_junctions: bool) -> str:
    parts = [listing(removed)] if removed else []
    parts += [f"the connection from {source} to {target}" for source, target in cuts]
    return " and ".join(parts if gap_junctions else [*parts, "gap junctions"])


def reach(labels: Sequence[str], table: pd.DataFrame, lesion: str) -> str:
    count = (table.path != "").sum()
    opening = f"A stimulus of {listing(labels)} reaches {count:,} of {len(table):,} neurons"
    if not lesion:
        return f"{opening}."
    return f"{opening}, and {(table.path_removed != '').sum():,} without {lesion}."


def readout(model: str, labels: Sequence[str], read_rows: pd.DataFrame, lesion: str) -> str:
    """The flow's visits add up, and voltages are averaged."""
    statistic, words = ("sum", "together") if model == "flow" else ("mean", "on average")
    intact = read_rows.response.agg(statistic)
    opening = f"The response of {listing(labels)} is {intact:.3g} {UNITS[model]} {words}"
    if not lesion:
        return f"{opening}."
    after = read_rows.response_removed.agg(statistic)
    share = f", which is {percent(after / intact)} of that" if intact else ""
    return f"{opening}, and {after:.3g} without {lesion}{share}."


def ranking(table: pd.DataFrame, count: int) -> Iterator[str]:
    taking = table[table.loss > 0].head(SHOWN)
    largest = ", ".join(f"{row.removed} ({percent(row.loss)})" for row in taking.itertuples())
    if largest:
        yield f"Of {count:,} removals, these take most of the response: {largest}."
    else:
        yield f"None of {count:,} removals takes any of the response."
    if (table.loss < 0).any():
        row = table.loc[table.loss.idxmin()]
        yield (
            f"A negative loss means a larger response, as for {(table.loss < 0).sum():,} of those listed; "
            f"without {row.removed} it grows by {percent(-row.loss)}."
        )
    if unstable := table.removed[table.loss.isna()].tolist():
        yield f"The network does not stay at rest, so the loss is unknown, without {listing(unstable)}."
    if "synergy" in table:
        yield _synergy(table)


def _synergy(table: pd.DataFrame) -> str:
    best = table[(table.synergy > 0) & (table.loss > 0)].nlargest(SHOWN, "synergy")
    if best.empty:
        return "No listed set takes more than its members would if they acted independently."
    sets = ", ".join(
        f"{row.removed} ({percent(row.loss)} against {percent(row.expected)})"
        for row in best.itertuples()
    )
    return f"Of the listed sets, these most exceed what their members would take independently: {sets}."


def cut(neurons: Sequence[str], direct: int) -> str:
    names = listing(neurons, MOST_CUT_NAMES)
    fewest = f"{len(neurons)} neurons" if len(neurons) > 1 else "one neuron"
    fewest += f" (one such set: {names})"
    if not direct:
        return f"To cut every path takes {fewest}."
    opening = (
        f"No removal cuts every path, because of direct connections to what is read ({direct})"
    )
    return f"{opening}; to cut all other paths takes {fewest}." if neurons else f"{opening}."


def checks(table: pd.DataFrame, second: str) -> Iterator[str]:
    first = table.iloc[0]
    places = []
    if pd.notna(first.rank_second):
        places.append(f"rank {first.rank_second:.0f} in {second}")
    if pd.notna(first.rank_low):
        span = " to ".join(
            dict.fromkeys(f"{rank:.0f}" for rank in (first.rank_low, first.rank_high))
        )
        places.append(f"rank {span} in nine of ten draws of the synapse counts")
    if places:
        yield f"The top removal, {first.removed}, has {', and '.join(places)}."
    if table.p_value.isna().all():
        return
    if beyond := table.removed[(table.p_value <= SIGNIFICANT) & (table.loss > 0)].tolist():
        yield (
            f"These take more than their number of connections would suggest (p ≤ {SIGNIFICANT}): "
            f"{listing(beyond)}."
        )
    else:
        yield (
            "No listed removal is shown to take more than its number of connections would suggest "
            f"(the least p is {table.p_value.min():.2g})."
        )


def disruption(table: pd.DataFrame, communities: int, time: float) -> str:
    opening = f"At Markov time {time:g} there are {communities} communities"
    changing = table.removed[table.variation > 0]
    if changing.empty:
        return f"{opening}, and none of {len(table):,} removals changes them."
    most = ", ".join(changing.head(SHOWN))
    return (
        f"{opening}. Of {len(table):,} removals, {len(changing):,} change them, most of all {most}."
    )


def needed(rows: pd.DataFrame) -> str:
    ranked = (
        f"{row.removed} {row.rank:.0f} of {row.candidates}" + " (wrong sign)" * (row.loss < 0)
        for row in rows.itertuples()
    )
    return ", ".join(ranked)


def _estimate(row: pd.Series) -> str:
    interval = f" ({row.auc_low:.2f} to {row.auc_high:.2f})" if pd.notna(row.auc_low) else ""
    return f"{row.auc:.2f}{interval}"


def strain_label(row: pd.Series) -> str:
    return row.strain if row.strain == row.source else f"{row.strain} of {row.source}"


def scores(table: pd.DataFrame) -> Iterator[str]:
    """Say each strain's scores in its first wiring, and how the models of all wirings stand to distance."""
    for _, rows in table.groupby(["source", "strain"], sort=False):
        first = rows[rows.wiring == rows.wiring.iloc[0]]
        about = first.iloc[0]
        opening = (
            f"In {strain_label(about)}, {about.responding:,} of {about.pairs:,} pairs responded"
        )
        if first.auc.isna().all():
            yield f"{opening}. A score needs both pairs that did and pairs that did not."
            continue
        known = first.dropna(subset="auc")
        areas = ", ".join(f"{row.model} {_estimate(row)}" for _, row in known.iterrows())
        yield f"{opening}. The AUC in {about.wiring}, where 0.5 is chance: {areas}. {_standing(rows)}"


def _standing(rows: pd.DataFrame) -> str:
    models = rows[rows.model != RIVAL].dropna(subset="lead")
    if models.empty:
        return "The somas have no positions, so no model is compared with distance."
    below = (models.lead < 0).sum()
    counts = (
        f"Of {len(models)} scores of a model in a wiring, {below} are below that of mere distance"
    )
    if models.lead_low.isna().all():
        return f"{counts}; too few classes were stimulated for an interval."
    return (
        f"{counts}; by their intervals, {(models.lead_high < 0).sum()} lose to it "
        f"and {(models.lead_low > 0).sum()} beat it."
    )
