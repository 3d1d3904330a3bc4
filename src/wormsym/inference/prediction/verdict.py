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
    "held-out prediction of mean synchrony from gap junctions, inputs and shared inputs, beyond the "
    "best of the mean, the level and anatomy (class, type and position); p from the same gain in "
    "wirings with classes of like size and place exchanged"
)
OPENINGS = {
    "yes": "Yes, wiring predicts activity beyond anatomy",
    "no": "No, wiring predicts no share of activity worth having beyond anatomy",
    "cannot tell": "We cannot tell whether wiring predicts activity beyond anatomy",
}
_NOISE = "the animals do not clearly agree on more than noise"
MODEL_COLUMNS = [
    *("wiring", "model", "gain", "gain_low", "gain_high", "share_of_ceiling", "p_value"),
    *("p_corrected", "explained", "ceiling", "effect", "effect_low", "effect_high", "neurons"),
    *("shuffles", "note", "baseline", "gain_over_anatomy", "gain_across_animals", "ceiling_low"),
    *("p_in_sample", "coverage"),
]
NOT_SCORED = {
    **asdict(Score()),
    **dict.fromkeys(["gain_over_anatomy", "gain_across_animals", "ceiling_low"], np.nan),
    **dict.fromkeys(["p_value", "p_in_sample"], np.nan),
    "shuffles": 0,
    "baseline": "",
}


def model_table(
    wiring: str,
    scores: Mapping[str, Mapping[str, Any]],
    ceiling: float,
    neurons: int,
    model_count: int,
) -> pd.DataFrame:
    """Return a row a model. One that was scored on fewer neurons has its own `neurons` and `ceiling`.

    `p_corrected` is Bonferroni's, over all models whether or not they ran.
    """
    defaults = {**NOT_SCORED, "note": "", "ceiling": ceiling, "neurons": neurons}
    table = pd.DataFrame([{"model": model, **defaults, **score} for model, score in scores.items()])
    table["wiring"] = wiring
    table["coverage"] = table.neurons / neurons
    table["share_of_ceiling"] = table.gain_across_animals / table.ceiling.where(
        table.ceiling_low > 0
    )
    table["p_corrected"] = (table.p_value * model_count).clip(upper=1)
    return table[MODEL_COLUMNS]


def _is_noise(score: Mapping[str, Any]) -> bool:
    return bool(score.get("ceiling_low") == 0)


def _rules_out(score: Mapping[str, Any], worthwhile_gain: float) -> bool:
    """Tell whether the gain is below this share of what the animals agree on.

    Neither the cost of fitting nor a poor fit of anatomy is evidence against the wiring, so the
    interval's upper margin is added to a gain that has neither.
    """
    gain = max(score["gain"], score.get("gain_over_anatomy", 0), 0)
    upper_margin = score["gain_high"] - score["gain"]
    return bool(gain + upper_margin < worthwhile_gain * score.get("ceiling", 1))


def answer(score: Mapping[str, Any], worthwhile_gain: float) -> str:
    if _is_noise(score):
        return "cannot tell"
    if score["p_value"] <= LEVEL and score["gain"] >= worthwhile_gain:
        return "yes"
    return "no" if _rules_out(score, worthwhile_gain) else "cannot tell"


def _carrier(models: pd.DataFrame) -> str:
    return str(models.gain[list(VERDICT_PARTS)].idxmax())


def _interval(low: float, high: float) -> str:
    if np.isinf(low) and np.isinf(high):
        return "unbounded"
    return (
        f"from {low:z.1%}, and unbounded above" if np.isinf(high) else f"{low:z.1%} to {high:z.1%}"
    )


def _numbers(models: pd.DataFrame, animals: int, rival: str) -> str:
    row = models.loc[VERDICT_MODEL]
    share = f"{models.explained[ANATOMY]:z.0%}" if models.explained[ANATOMY] > 0 else "none"
    beyond = {
        "mean": " beyond the overall mean",
        "level": f" beyond the {row.explained - row.gain:z.0%} that each neuron's mean synchrony explains",
    }
    over = "neurons and animals" if animals > 1 else "neurons alone"
    return (
        f"{rival} explains {share} of the variance in the synchrony of {row.neurons} held-out neurons, "
        f"and wiring adds {row.gain:z.1%}{beyond.get(row.baseline, '')} "
        f"(95% interval over {over} {_interval(row.gain_low, row.gain_high)}; p = {row.p_value:z.2g})"
    )


def _reading(word: str, models: pd.DataFrame, worthwhile_gain: float) -> str:
    row = models.loc[VERDICT_MODEL]
    if _is_noise(row):
        return f"These numbers are no evidence, since {_NOISE} (the ceiling is {row.ceiling:z.0%}, and could be 0)"
    if word == "yes":
        carrier = _carrier(models)
        return f"{VERDICT_PARTS[carrier].capitalize()} carry the most ({models.gain[carrier]:z.1%} alone)"
    if word == "no":
        return f"The interval rules out that these connections add {worthwhile_gain:z.0%} of what the animals agree on"
    if row.gain <= 0:
        return "Wiring does not help here, but a real gain is not ruled out"
    if row.p_value > LEVEL:
        return "Too many shuffled wirings do as well, but a real gain is not ruled out"
    return (
        f"The wiring beats its shuffles, but adds less than the {worthwhile_gain:z.0%} worth having"
    )


def _statement(
    word: str, models: pd.DataFrame, animals: int, worthwhile_gain: float, rival: str
) -> str:
    row = models.loc[VERDICT_MODEL]
    if row.note:
        return f"{OPENINGS[word]}: {row.note}."
    sentences = [
        f"{OPENINGS[word]}: {_numbers(models, animals, rival)}.",
        f"{_reading(word, models, worthwhile_gain)}.",
    ]
    if np.isnan(row.ceiling):
        sentences.append("Without several animals to compare, there is no ceiling.")
    elif not np.isnan(row.share_of_ceiling):
        sentences.append(
            f"In animals that the prediction never saw, it adds {row.gain_across_animals:z.1%}, "
            f"under a ceiling of {row.ceiling:z.0%}."
        )
    return " ".join(sentences)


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
        "baseline": main.baseline,
        "explained_by_baseline": main.explained - main.gain,
        "gain_across_animals": main.gain_across_animals,
        "ceiling_low": main.ceiling_low,
        "p_in_sample": main.p_in_sample,
    }
    return pd.DataFrame([row])
