"""How fragile a verdict is: the same test under other choices, and without what it leans on most."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array
from wormsym._support.errors import listing
from wormsym.core.circuit import NeuronTable
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.neurons import PARTS
from wormsym.inference.prediction.scores import Fits
from wormsym.inference.prediction.verdict import _NOISE, _is_noise, answer

CHECK_COLUMNS = [
    *("check", "kind", "anatomy", "gain", "gain_low", "gain_high", "p_value", "note"),
    *("answer", "neurons", "animals", "shuffles"),
]
CLASSES_LEFT_OUT = 2
SUSPECT_CLASSES = 5
SUSPECT_ANIMALS = 2
WITHOUT = "without "
NOT_RUN = "not run: "
Row = dict[str, Any]


def not_run(check: str, kind: str, reason: str) -> Row:
    return {"check": check, "kind": kind, "note": NOT_RUN + reason, "answer": "", "shuffles": 0}


@dataclass(frozen=True, eq=False)
class Retest:
    """A cohort with the kernels of the verdict's parts. `wired` are all neurons of the wiring."""

    contest: Contest
    kernels: Sequence[Array]
    wired: NeuronTable
    shuffles: int
    worthwhile_gain: float

    def changed(self, **changes: Any) -> "Retest":
        return replace(self, contest=replace(self.contest, **changes))

    def among(self, is_kept: Array) -> "Retest":
        kernels = [kernel[np.ix_(is_kept, is_kept)] for kernel in self.kernels]
        return replace(self, contest=self.contest._among(is_kept), kernels=kernels)

    def without_unit(self, unit: int) -> "Retest":
        return self.among(self.contest.task.units != unit)

    def without_animal(self, animal: int) -> "Retest":
        return self.changed(animals=np.delete(self.contest.animals, animal, axis=0))

    def run(self, check: str, kind: str, note: str = "") -> tuple[Row, Fits | None]:
        if reason := self.contest.obstacle(self.wired):
            return not_run(check, kind, reason), None
        fits = self.contest.fits(self.kernels)
        score = self.contest._decided_score(self.kernels, self.shuffles, fits)
        notes = [note, _NOISE if _is_noise(score) else ""]
        row = {
            "check": check,
            "kind": kind,
            "anatomy": fits.explained_by_rival,
            "note": "; ".join(filter(None, notes)),
            "answer": answer(score, self.worthwhile_gain),
            "animals": len(self.contest.animals),
        }
        return score | row, fits


def _most_leaned_on(gains_without: Sequence[float] | Array, word: str) -> Array:
    """Rank what was left out. A `no` leans on what holds the gain down, and another answer on what holds it up."""
    sign = -1 if word == "no" else 1
    return np.argsort(sign * np.asarray(gains_without), kind="stable")


def _worst(suspects: Array, without: Callable[[int], Retest], word: str) -> int:
    """Fit again without each suspect, and return the one that is missed most."""

    def gain_without(suspect: int) -> float:
        fewer = without(suspect)
        if fewer.contest.obstacle(fewer.wired):
            return np.nan
        return fewer.contest.fits(fewer.kernels)._gain(PARTS)

    return int(suspects[_most_leaned_on(spread(gain_without, suspects), word)[0]])


def without_classes(retest: Retest, fits: Fits | None, word: str) -> Iterator[Row]:
    """Leave out the class that the answer leans on most, and then the next one too."""
    gone: list[str] = []
    while fits and len(gone) < CLASSES_LEFT_OUT:
        suspects = _most_leaned_on(fits._gains_without_units(PARTS), word)[:SUSPECT_CLASSES]
        unit = _worst(suspects, retest.without_unit, word)
        gone.append(_unit_name(retest.contest.neurons, fits.task.units == unit))
        retest = retest.without_unit(unit)
        row, fits = retest.run(WITHOUT + " and ".join(gone), "class")
        yield row


def _unit_name(neurons: NeuronTable, is_member: Array) -> str:
    first = int(is_member.argmax())
    is_whole_class = neurons.classes.count(neurons.classes[first]) == is_member.sum()
    return neurons.classes[first] if is_whole_class else neurons.names[first]


def without_animal(retest: Retest, fits: Fits, word: str, labels: Sequence[str]) -> Iterator[Row]:
    if len(labels) < 2:
        return

    def gain_at_same_weights(animal: int) -> float:
        return fits._gains_in(retest.without_animal(animal).contest.task, [PARTS])[0]

    suspects = _most_leaned_on(spread(gain_at_same_weights, range(len(labels))), word)
    animal = _worst(suspects[:SUSPECT_ANIMALS], retest.without_animal, word)
    yield retest.without_animal(animal).run(f"{WITHOUT}animal {labels[animal]}", "animal")[0]


def _numbers(row: Any) -> str:
    why = f"; {_NOISE}" if _NOISE in row.note else ""
    return f"({row.gain:z.1%}, p = {row.p_value:z.2g}{why})"


def _outcome(row: Any, word: str) -> str:
    if not row.answer:
        return "there is too little left to test"
    change = "is the same" if row.answer == word else f"becomes “{row.answer}”"
    return f"the answer {change} {_numbers(row)}"


def _leaning(checks: pd.DataFrame, word: str) -> Iterator[str]:
    first, *further = checks[checks.kind == "class"].itertuples()
    name = str(first.check).removeprefix(WITHOUT)
    yield f"Of the classes, it leans most on {name}: without that, {_outcome(first, word)}."
    if word != "cannot tell":
        yield from (
            f"Without {str(row.check).removeprefix(WITHOUT)}, {_outcome(row, word)}."
            for row in further
        )
    for row in checks[checks.kind == "animal"].itertuples():
        name = str(row.check).removeprefix(f"{WITHOUT}animal ")
        yield f"Of the animals, it leans most on {name}: without that, {_outcome(row, word)}."


def _other_choices(checks: pd.DataFrame, word: str) -> Iterator[str]:
    for row in checks[checks.kind == "rival"].itertuples():
        if row.answer:
            yield f"With {row.check}, on {row.neurons:z.0f} neurons, {_outcome(row, word)}."
        else:
            yield f"It was not checked with {row.check}: {str(row.note).removeprefix(NOT_RUN)}."
    definitions = checks[checks.kind == "synchrony"]
    ran = definitions[definitions.answer != ""]
    failed = [f"“{row.check}” {_numbers(row)}" for row in ran.itertuples() if row.answer != word]
    if failed:
        yield f"It is lost if synchrony is defined as {listing(failed, None)}."
    elif len(ran):
        rest = "" if len(ran) == len(definitions) else "; the rest could not be tried"
        yield f"It holds under {len(ran)} of {len(definitions)} other definitions of synchrony{rest}."


def _leads(checks: pd.DataFrame) -> Iterator[str]:
    """Name the checks that decide what the verdict could not."""
    decided = checks[checks.kind.isin(["rival", "synchrony"]) & checks.answer.isin(["yes", "no"])]
    answers = [
        f"“{row.answer}” under “{row.check}” {_numbers(row)}" for row in decided.itertuples()
    ]
    if answers:
        yield f"As one of several tries, and so only as a lead, it is {listing(answers, None)}."


def added_to(
    verdict: pd.DataFrame, checks: pd.DataFrame, defiant: int, by_chance: float
) -> pd.DataFrame:
    """Return the verdict's row with its checks, and with how many neurons defy their wiring."""
    word = verdict.answer[0]
    parts = [verdict.statement[0]]
    is_evidence = not _is_noise(verdict.iloc[0])
    if is_evidence:
        parts += _leaning(checks, word)
    if word != "cannot tell":
        parts += _other_choices(checks, word)
    else:
        parts += _leads(checks)
    if is_evidence and defiant and not np.isnan(by_chance):
        parts.append(
            f"The neurons that defy their wiring number {defiant}, where chance would give {by_chance:z.1f}."
        )
    return verdict.assign(
        statement=" ".join(parts),
        defiant=defiant,
        defiant_by_chance=by_chance,
        failed_checks="; ".join(checks.check[~checks.answer.isin(["", word])]),
    )
