"""One answer for a cohort: does wiring predict a held-out neuron beyond anatomy?

It rests on one model and one wiring, the same for every cohort, so there is nothing to choose
after seeing the data.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from wormsym.inference.prediction.kernels import ANATOMY, VERDICT_MODEL, VERDICT_PARTS
from wormsym.inference.prediction.scores import Score

LEVEL = 0.05
TEST = (
    "held-out prediction of mean synchrony from gap junctions, inputs and shared inputs, beyond "
    "level, class, type and position; p from wirings with classes of like size and place exchanged"
)
OPENINGS = {
    "yes": "Yes, wiring predicts activity beyond anatomy",
    "no": "No, wiring predicts no share of activity worth having beyond anatomy",
    "cannot tell": "We cannot tell whether wiring predicts activity beyond anatomy",
}
MODEL_COLUMNS = [
    *("wiring", "model", "gain", "gain_low", "gain_high", "share_of_ceiling", "p_value"),
    *("p_corrected", "explained", "ceiling", "effect", "effect_low", "effect_high", "neurons"),
    *("shuffles", "note"),
]
NOT_SCORED = asdict(Score()) | {"p_value": np.nan, "shuffles": 0}


def model_table(
    wiring: str,
    scores: Mapping[str, Mapping[str, Any]],
    ceiling: float,
    neurons: int,
    model_count: int,
) -> pd.DataFrame:
    """Return a row a model. `p_corrected` is Bonferroni's, over all models whether or not they ran."""
    rows = [{"model": model, "note": "", **NOT_SCORED, **score} for model, score in scores.items()]
    table = pd.DataFrame(rows).assign(wiring=wiring, ceiling=ceiling, neurons=neurons)
    table["share_of_ceiling"] = table.gain / ceiling if ceiling > 0 else np.nan
    table["p_corrected"] = (table.p_value * model_count).clip(upper=1)
    return table[MODEL_COLUMNS]


def answer(score: Mapping[str, Any], worthwhile_gain: float) -> str:
    if score["p_value"] <= LEVEL and score["gain"] >= worthwhile_gain:
        return "yes"
    return "no" if score["gain_high"] < worthwhile_gain else "cannot tell"


def _carrier(models: pd.DataFrame) -> str:
    return str(models.gain[list(VERDICT_PARTS)].idxmax())


def _statement(
    word: str, models: pd.DataFrame, animals: int, worthwhile_gain: float, rival: str
) -> str:
    row = models.loc[VERDICT_MODEL]
    if row.note:
        return f"{OPENINGS[word]}: {row.note}."
    over = "neurons and animals" if animals > 1 else "neurons alone"
    interval = f"95% interval over {over} {row.gain_low:.1%} to {row.gain_high:.1%}"
    share = f"{models.explained[ANATOMY]:.0%}" if models.explained[ANATOMY] > 0 else "none"
    numbers = (
        f"{OPENINGS[word]}: {rival} explains {share} of the variance "
        f"in the synchrony of {row.neurons} held-out neurons, and wiring adds {row.gain:.1%} "
        f"({interval}; p = {row.p_value:.2g})."
    )
    if word == "yes":
        carrier = _carrier(models)
        reading = f"{VERDICT_PARTS[carrier].capitalize()} carry the most ({models.gain[carrier]:.1%} alone)"
    elif word == "no":
        reading = (
            f"The interval rules out a gain of {worthwhile_gain:.0%} from these kinds of connection"
        )
    elif row.p_value > LEVEL:
        reading = "Shuffled wirings often do as well, but a real gain is not ruled out"
    else:
        reading = f"The wiring beats its shuffles, but adds less than the {worthwhile_gain:.0%} worth having"
    if np.isnan(row.ceiling):
        return f"{numbers} {reading}; without several animals to compare, there is no ceiling."
    return f"{numbers} {reading}, and the animals' agreement puts the ceiling at {row.ceiling:.0%}."


def verdict(
    models: pd.DataFrame, animals: int, worthwhile_gain: float, more_rivals: Sequence[str] = ()
) -> pd.DataFrame:
    """Return one row, from the models of the study's wiring."""
    by_name = models.set_index("model")
    main = by_name.loc[VERDICT_MODEL]
    word = answer(main, worthwhile_gain)
    rival = f"anatomy with {' and '.join(more_rivals)}" if more_rivals else "anatomy"
    row = {
        "answer": word,
        "statement": _statement(word, by_name, animals, worthwhile_gain, rival),
        "effect": main.effect,
        "effect_low": main.effect_low,
        "effect_high": main.effect_high,
        "p_value": main.p_value,
        "test": TEST,
        "p_repair": np.nan,
        "wiring": main.wiring,
        "neurons": main.neurons,
        "gain": main.gain,
        "gain_low": main.gain_low,
        "gain_high": main.gain_high,
        "anatomy": by_name.explained[ANATOMY],
        "ceiling": main.ceiling,
        "animals": animals,
        "carrier": _carrier(by_name) if word == "yes" else "",
    }
    return pd.DataFrame([row])
