"""The findings of an experiment, as sentences."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from wormsym._experiments.results import Responses
from wormsym._experiments.scan import ranks
from wormsym._experiments.scores import RIVAL
from wormsym._experiments.subject import Groups
from wormsym._support._phrases import span
from wormsym._support.arrays import Array
from wormsym._support.errors import listing

UNITS = {"flow": "visits", "dynamics": "mV/pA"}
UNFITTED = "All neurons of the model are alike, and its constants are those of the papers unless you set them."
RECORD_OPENING = "Track record"
WARNING = "Warning: "
BOTH_MODELS = "both"
SIGNIFICANT = 0.05
SHOWN = 3
MOST_AFFECTED = 6
NEGLIGIBLE = 1e-9
MOST_CUT_NAMES = 30


def percent(share: float) -> str:
    return f"{100 * share:z.3g}%"


def lesion(removed: Sequence[str], cuts: Sequence[Sequence[str]], gap_junctions: bool) -> str:
    parts = [listing(removed)] if removed else []
    parts += [f"the connection from {source} to {target}" for source, target in cuts]
    return " and ".join(parts if gap_junctions else [*parts, "all gap junctions"])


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
    opening = f"The response of {listing(labels)} is {intact:z.3g} {UNITS[model]} {words}"
    if not lesion:
        return f"{opening}."
    after = read_rows.response_removed.agg(statistic)
    if intact * after < 0:
        return f"{opening}, and it changes its sign, to {after:z.3g}, without {lesion}."
    share = f", which is {percent(abs(after / intact))} of that" if intact else ""
    return f"{opening}, and {after:z.3g} without {lesion}{share}."


def most_affected(table: pd.DataFrame) -> Iterator[str]:
    """Name the neurons to image, among those that are neither stimulated nor removed."""
    if "response_removed" in table:
        sizes = (table.response_removed - table.response).abs()
        opening = "The lesion changes these other neurons most"
    else:
        sizes = table.response.abs()
        opening = "These other neurons respond most"
    largest = sizes[sizes > NEGLIGIBLE * table.response.abs().max()].nlargest(MOST_AFFECTED)
    if len(largest):
        yield f"{opening}: {', '.join(table.neuron[largest.index])}."


def disagreement(responses: Sequence[Responses]) -> Iterator[str]:
    effects = {}
    for result in responses:
        if result.lesion:
            rows = result.table[result.table.neuron.isin(result.read)]
            change = abs(rows.response_removed.sum()) - abs(rows.response.sum())
            if abs(change) > NEGLIGIBLE * abs(rows.response.sum()):
                effects["grows" if change > 0 else "shrinks"] = result.model
    if len(effects) > 1:
        both = " and ".join(f"{effect} under {model}" for effect, model in effects.items())
        yield f"The models disagree: without {responses[0].lesion}, the response {both}."


def ranking(groups: Groups, sets: Array, losses: Array, count: int) -> Iterator[str]:
    """Sum up the sets that were solved, in their order, of `count` in all."""
    taking = np.flatnonzero(losses > 0)[:SHOWN]
    titled = zip(groups.titles_of(sets[taking]), losses[taking], strict=True)
    if largest := ", ".join(f"{title} ({percent(loss)})" for title, loss in titled):
        yield f"The largest losses among {count:,} removals: {largest}."
    else:
        yield "No removal takes any of the response."
    if largest and (tied := (ranks(losses) == 1).sum()) > 1:
        yield f"The first {tied:,} take equally much, and stand in the order of their names."
    if losses[0] > 1:
        yield "A loss above 100% means that the response changes its sign."
    if len(gaining := np.flatnonzero(losses < 0)):
        (last,) = groups.titles_of(sets[gaining[-1:]])
        yield (
            f"For {len(gaining):,} of all the removals the loss is negative, which means a larger response; "
            f"without {last} it grows by {percent(-losses[gaining[-1]])}."
        )
    if unstable := groups.titles_of(sets[np.isnan(losses)]):
        yield f"The network does not stay at rest, so the loss is unknown, without {listing(unstable)}."


def synergy(table: pd.DataFrame) -> str:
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


def other_ranks(first: pd.Series, second: str) -> Iterator[str]:
    places = []
    if pd.notna(first.rank_second):
        places.append(f"rank {first.rank_second:z.0f} in {second}")
    if pd.notna(first.rank_low):
        ends = span([first.rank_low, first.rank_high], "z.0f")
        places.append(f"rank {ends} in nine of ten draws of the synapse counts")
    if places:
        yield f"The top removal, {first.removed}, has {', and '.join(places)}."


def against_degree(table: pd.DataFrame, rewired: int) -> Iterator[str]:
    """A p from few networks is itself uncertain, so a verdict needs it to be clearly on one side of the level."""
    tested = table[table.loss > 0].dropna(subset="p_value")
    if tested.empty:
        return
    as_large = (tested.p_value * (rewired + 1)).round().astype(int) - 1
    is_below = bdtr(as_large, rewired, SIGNIFICANT) <= SIGNIFICANT
    is_above = bdtrc(as_large - 1, rewired, SIGNIFICANT) <= SIGNIFICANT
    named = tested.removed + tested.p_value.map(" (p = {:.2g})".format)
    if is_below.any():
        yield f"These take more than their number of connections would suggest: {listing(named[is_below])}."
    else:
        yield "No listed removal is shown to take more than its number of connections would suggest."
    if len(close := named[~is_below & ~is_above]):
        yield f"For {listing(close)}, {rewired} rewired networks are too few to tell."


def disruption(table: pd.DataFrame, communities: int, time: float) -> str:
    opening = f"At Markov time {time:zg} there are {communities} communities"
    changing = table.removed[table.variation > 0]
    if changing.empty:
        return f"{opening}, and none of {len(table):,} removals changes them."
    most = "; ".join(changing.head(SHOWN))
    return (
        f"{opening}. Of {len(table):,} removals, {len(changing):,} change them, most of all {most}."
    )


def needed(rows: pd.DataFrame) -> str:
    ranked = (
        f"{row.removed} {row.rank:z.0f} of {row.candidates}" + " (wrong sign)" * (row.loss < 0)
        for row in rows.itertuples()
    )
    return ", ".join(ranked)


def _estimate(row: pd.Series) -> str:
    interval = f" ({row.auc_low:z.2f} to {row.auc_high:z.2f})" if pd.notna(row.auc_low) else ""
    return f"{row.auc:z.2f}{interval}"


def strain_label(row: pd.Series) -> str:
    return row.strain if row.strain == row.source else f"{row.source} ({row.strain})"


def scores(table: pd.DataFrame) -> Iterator[str]:
    """Say each strain's scores in its first wiring, and how the models of all wirings stand to distance."""
    for _, rows in table.groupby(["source", "strain"], sort=False):
        first = rows[rows.wiring == rows.wiring.iloc[0]]
        about = first.iloc[0]
        opening = f"In the data of {strain_label(about)}, {about.responding:,} of {about.pairs:,} pairs responded"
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
