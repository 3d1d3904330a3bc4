"""What the report says of imperfect data: what was left out, why, and whether it matters."""

import re

import pandas as pd

from wormsym._support.errors import listing
from wormsym._support.names import is_worm_label
from wormsym.report.results import Results

MOST_WARNINGS = 6
# A note on one of these is a sentence of its own.
WHOLE_COHORT = ("drift", "circuit")
OPENINGS = {
    "dropped": "Left out",
    "own color": "In a group of its own",
    "assumed": "Assumed for",
    "warning": "Take care",
    "missing": "Unknown",
}
# The first pattern that a note's action and reason match says whether it matters.
CONSEQUENCES = {
    "duplicate": "This is harmless: each animal counts once.",
    "not in the circuit": "The result is about the circuit's neurons only; circuit.neurons chooses them.",
    "not in the wiring": "This matters if the name is misspelt.",
    "label|number and no name|not identified|confidence": "This loses data, but a doubtful name could mislead.",
    "^dropped.*(no values|empty|constant|pairs is known)": "This is harmless: there was nothing to use.",
    "^dropped": "The result rests on the remaining data.",
    "^assumed": "If that is wrong, so is the result.",
    "^own color": "The repair does not test it.",
    "^missing|frames are missing": "Each pair uses the frames and animals that it has.",
    "^kept|^skipped": "This is harmless if that is what the file holds.",
}


# These may change what the result means, so the report's first screen has them.
_SERIOUS = ("warning", "assumed", "own color")


def _what(entries: pd.DataFrame) -> str:
    """Name the things themselves, or their files where a note calls them by their kind."""
    numbered = entries.reason.str.extract(r"^(\d+) cells have a number")[0].dropna()
    if len(numbered):
        return f"{numbered.astype(int).sum():,} traces"
    names: list[str] = []
    for note in entries.itertuples():
        if counted := re.fullmatch(r"\d+ (traces|neurons|pairs)", note.item):
            total = entries.item.str.extract(r"^(\d+) ")[0].dropna().astype(int).sum()
            return f"{total:,} {counted[1]}"
        if note.item == "recording":
            names.append(f"the recording {note.source}")
        elif note.reason.startswith("not in the"):
            names += note.item.split()
        elif note.action == "skipped":
            names += note.item.split(", ")
        else:
            names.append(re.sub(r" \(trace \d+\)$", "", note.item))
    is_in_one_animal = re.search("trace|label|confidence", entries.reason.iloc[0])
    listed = listing(dict.fromkeys(names))
    return f"single traces of {listed}" if is_in_one_animal else listed


def _warnings(results: Results, cohort: str) -> dict[str, bool]:
    """Return each warning, and whether it is serious."""
    warnings: dict[str, bool] = {}
    if (clusterings := results.named(f"synchrony/{cohort}/clusterings.tsv")) is not None:
        warnings |= dict.fromkeys(filter(None, clusterings.note.unique()), True)
    if (quality := results.named(f"data/{cohort}/quality.tsv")) is not None:
        notes = quality[quality.action != "read"]
        notes = notes.sort_values("action", key=lambda actions: actions != "warning", kind="stable")
        reasons = notes.reason.str.replace(r" *\(.*\)|^\d+ (?=cells|frames)", "", regex=True)
        reasons = reasons.str.replace(r"(?<=duplicate of) .*", " another", regex=True)
        reasons = reasons.str.replace(r"`(\w+)`", r"\1", regex=True)
        for (action, reason), entries in notes.groupby(["action", reasons], sort=False):
            matters = (
                text
                for pattern, text in CONSEQUENCES.items()
                if re.search(pattern, f"{action} {reason}")
            )
            opening = OPENINGS.get(action, action.capitalize())
            text = f"{opening}: {_what(entries)}. Why: {reason}. {next(matters, '')}".strip()
            if set(entries.item) <= set(WHOLE_COHORT):
                text = f"{opening}: {reason}."
            # The worm's own neurons are spelt right, even if this wiring lacks them.
            names = re.split("[, ]+", " ".join(entries.item))
            is_stranger = reason == "not in the wiring" and not all(map(is_worm_label, names))
            warnings[text] = action in _SERIOUS or is_stranger
    return warnings


def _serious_warnings(results: Results, cohort: str) -> list[str]:
    return [text for text, is_serious in _warnings(results, cohort).items() if is_serious]


def data_warnings(results: Results, cohort: str) -> list[str]:
    warnings = list(_warnings(results, cohort))
    if len(warnings) > MOST_WARNINGS:
        return [*warnings[:MOST_WARNINGS], "The rest is in this cohort's quality.tsv."]
    return warnings
