"""One answer for a cohort: does wiring explain synchrony beyond class and position?

The answer rests on one test, the same for every cohort: the partial correlation of mean Pearson
synchrony with input similarity in the study's wiring, over all frames. No other test can
earn a yes, so there is nothing to choose after seeing the data. The repair, which sees a few large
fibers better than pairs do, can only withhold a no.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from wormsym.inference.baselines import SURROGATE
from wormsym.inference.predictors import MAIN
from wormsym.synchrony.behaviour import ALL_FRAMES, WITHOUT_VELOCITY

METRIC = "pearson"
LEVEL = 0.05
# An effect below this is a quarter of a percent of the variance.
NEGLIGIBLE_R = 0.05
TEST = (
    "partial correlation of mean Pearson with input similarity, given class, gap junction, synapse "
    "and distance; the larger p of neuron permutations and anatomical surrogates"
)


def answer(
    row: Mapping[str, Any], repair_p: float = np.nan, controlled: bool = True
) -> tuple[str, str]:
    """Return `yes`, `no` or `cannot tell`, and its reason, for one row of the pairwise tests."""
    if np.isnan(row["r_partial"]):
        return "cannot tell", "the pairs are too few, or their inputs too alike, for the test"
    if np.isnan(row["r_low"]):
        return "cannot tell", "there is no interval over animals, which needs at least two"
    if row["p_controlled"] > LEVEL:
        if repair_p <= LEVEL:
            return "cannot tell", "pairs show no effect of similar inputs, but the repair does"
        if row["r_high"] < NEGLIGIBLE_R:
            return "no", "neurons with similar inputs are no more synchronous than anatomy predicts"
        return (
            "cannot tell",
            "anatomy alone could give this effect, but a real one is not ruled out",
        )
    if row["r_low"] <= 0:
        return "cannot tell", "the effect passes its test, but the animals do not agree on it"
    if not controlled:
        return "cannot tell", "synchrony follows the inputs, but anatomy could not be ruled out"
    return "yes", "neurons with similar inputs are more synchronous than anatomy predicts"


def main_rows(pairwise: pd.DataFrame) -> pd.DataFrame:
    """Return each predictor's row for the verdict's metric, all frames and the study's wiring."""
    is_main = (pairwise.frames == ALL_FRAMES) & (pairwise.wiring == pairwise.wiring.iloc[0])
    return pairwise[is_main & (pairwise.metric == METRIC)]


def _beside(main: pd.Series, tests: pd.DataFrame, p: float) -> Iterator[str]:
    def told(rows: pd.DataFrame, places: list[str]) -> list[str]:
        return [
            f"{row.r_partial:z.3f} {place} (p = {row.p_controlled:z.2g})"
            for row, place in zip(rows.itertuples(), places, strict=True)
        ]

    tests = tests.dropna(subset="r_partial")
    wirings = tests[(tests.frames == ALL_FRAMES) & (tests.wiring != main.wiring)]
    frames = tests[(tests.frames != ALL_FRAMES) & (tests.wiring == main.wiring)]
    others = told(wirings, [f"in the wiring {name}" for name in wirings.wiring]) + told(
        frames,
        [
            "with velocity regressed out" if name == WITHOUT_VELOCITY else f"in state {name}"
            for name in frames.frames
        ],
    )
    if others:
        yield f"It is {', '.join(others)}."
    if not np.isnan(p):
        cheaper = "are cheaper" if p <= LEVEL else "are not clearly cheaper"
        yield (
            f"Clusters of the activity {cheaper} to repair into fibers than those of surrogates "
            f"with the same anatomy (p = {p:z.2g}, corrected for the choice of the cut)."
        )


def verdict(pairwise: pd.DataFrame, baselines: pd.DataFrame) -> pd.DataFrame:
    """Return one row. The study's wiring is the first of `pairwise`."""
    tests = pairwise[(pairwise.metric == METRIC) & (pairwise.predictor == MAIN)]
    rows = main_rows(pairwise)
    rows = rows[rows.predictor == MAIN]
    main = (rows if len(rows) else pairwise).iloc[0]
    gaps = [part for part in main.note.split("; ") if part.startswith("not controlled")]
    repair_p = baselines[baselines.null == SURROGATE].p_selection_corrected.min()
    word, reason = answer(main, repair_p, not gaps)
    opening = {
        "yes": "Yes, wiring explains some synchrony beyond class and position",
        "no": "No, wiring does not explain synchrony beyond class and position",
        "cannot tell": "We cannot tell whether wiring explains synchrony beyond class and position",
    }
    sentences = [f"{opening[word]}: {reason}."]
    if not np.isnan(main.r_partial):
        interval = f"95% interval over animals {main.r_low:z.3f} to {main.r_high:z.3f}; "
        share = f", or {main.r_partial**2:z.1%} of the variance that the controls leave"
        sentences.append(
            f"Over {main.pairs:,} pairs, the partial correlation of synchrony with input similarity "
            f"is {main.r_partial:z.3f} ({'' if np.isnan(main.r_low) else interval}"
            f"p = {main.p_controlled:z.2g}){share if word == 'yes' else ''}."
        )
    sentences += [*_beside(main, tests, repair_p), *(f"{gap.capitalize()}." for gap in gaps)]
    row = {
        "answer": word,
        "statement": " ".join(sentences),
        "effect": main.r_partial,
        "effect_low": main.r_low,
        "effect_high": main.r_high,
        "p_value": main.p_controlled,
        "test": TEST + "".join(f"; {gap}" for gap in gaps),
        "p_repair": repair_p,
        "wiring": main.wiring,
        "neurons": main.neurons,
    }
    return pd.DataFrame([row])
