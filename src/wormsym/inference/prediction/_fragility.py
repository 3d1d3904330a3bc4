"""How fragile a verdict is: the same test under other choices, and without what it leans on most."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wormsym._numerics.threads import spread
from wormsym._support.arrays import Array, known_mean
from wormsym._support.errors import listing
from wormsym.core.circuit import NeuronTable
from wormsym.inference.prediction.contest import Contest
from wormsym.inference.prediction.neurons import PARTS
from wormsym.inference.prediction.scores import Fits
from wormsym.inference.prediction.task import Task
from wormsym.inference.prediction.verdict import answer

CHECK_COLUMNS = [
    *("check", "kind", "anatomy", "gain", "gain_low", "gain_high", "p_value", "note"),
    *("answer", "neurons", "animals", "shuffles"),
]
CLASSES_LEFT_OUT = 2
SUSPECTS = 5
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

    def run(self, check: str, kind: str, note: str = "") -> tuple[Row, Fits | None]:
        if reason := self.contest.obstacle(self.wired):
            return not_run(check, kind, reason), None
        fits = self.contest.fits(self.kernels)
        score = self.contest._decided_score(self.kernels, self.shuffles, fits)
        row = {
            "check": check,
            "kind": kind,
            "anatomy": fits.explained_by_rival,
            "note": note,
            "answer": answer(score, self.worthwhile_gain),
            "animals": len(self.contest.animals),
        }
        return score | row, fits


def _most_leaned_on(gains_without: Sequence[float] | Array, word: str) -> Array:
    """Rank what was left out. A `no` leans on what holds the gain down, and another answer on what holds it up."""
    sign = -1 if word == "no" else 1
    return np.argsort(sign * np.asarray(gains_without), kind="stable")


def _leaned_on_unit(retest: Retest, fits: Fits, word: str) -> Array:
    """Fit again without each of the units whose pairs carry the most, and mark the one that is missed most."""
    suspects = _most_leaned_on(fits._gains_without_units(PARTS), word)[:SUSPECTS]
    members = [fits.task.units == unit for unit in suspects]

    def gain_without(is_member: Array) -> float:
        fewer = retest.among(~is_member)
        if fewer.contest.obstacle(retest.wired):
            return np.nan
        return fewer.contest.fits(fewer.kernels)._gain(PARTS)

    return members[_most_leaned_on(spread(gain_without, members), word)[0]]


def without_classes(retest: Retest, fits: Fits | None, word: str) -> Iterator[Row]:
    """Leave out the class that the answer leans on most, and then the next one too."""
    gone: list[str] = []
    while fits and len(gone) < CLASSES_LEFT_OUT:
        neurons = retest.contest.neurons
        is_member = _leaned_on_unit(retest, fits, word)
        first = int(is_member.argmax())
        is_whole_class = neurons.classes.count(neurons.classes[first]) == is_member.sum()
        gone.append(neurons.classes[first] if is_whole_class else neurons.names[first])
        retest = retest.among(~is_member)
        row, fits = retest.run(WITHOUT + " and ".join(gone), "class")
        yield row


def without_animal(retest: Retest, fits: Fits, word: str, labels: Sequence[str]) -> Iterator[Row]:
    animals = retest.contest.animals
    if len(animals) < 2:
        return

    def gain_without(animal: int) -> float:
        task = Task(known_mean(np.delete(animals, animal, axis=0)), fits.task.units)
        return fits._gains_in(task, [PARTS])[0]

    animal = _most_leaned_on(spread(gain_without, range(len(animals))), word)[0]
    fewer = retest.changed(animals=np.delete(animals, animal, axis=0))
    yield fewer.run(f"{WITHOUT}animal {labels[animal]}", "animal")[0]


def _numbers(row: Any) -> str:
    return f"({row.gain:z.1%}, p = {row.p_value:.2g})"


def _outcome(row: Any, word: str) -> str:
    if not row.answer:
        return "there is too little left to test"
    change = "stands" if row.answer == word else f"becomes “{row.answer}”"
    return f"the answer {change} {_numbers(row)}"


def _sentences(checks: pd.DataFrame, word: str) -> Iterator[str]:
    """Say what the answer leans on, and which checks a `yes` or a `no` fails."""
    by_class = list(checks[checks.kind == "class"].itertuples())
    for row in [*by_class[:1], *checks[checks.kind == "animal"].itertuples()]:
        leaned_on = row.check.removeprefix(WITHOUT).removeprefix("animal ")
        among = "classes" if row.kind == "class" else "animals"
        yield f"Of the {among}, it leans most on {leaned_on}: without that, {_outcome(row, word)}."
    if word == "cannot tell":
        return
    for row in by_class[1:]:
        yield f"Without {row.check.removeprefix(WITHOUT)}, {_outcome(row, word)}."
    for row in checks[checks.kind == "rival"].itertuples():
        if row.answer:
            yield f"With {row.check} ({row.note}), {_outcome(row, word)}."
        else:
            yield f"It was not checked with {row.check}: {row.note.removeprefix(NOT_RUN)}."
    definitions = checks[(checks.kind == "synchrony") & (checks.answer != "")]
    failed = [
        f"“{row.check}” {_numbers(row)}" for row in definitions.itertuples() if row.answer != word
    ]
    if failed:
        yield f"It is lost if synchrony is defined as {listing(failed, None)}."
    elif len(definitions):
        yield f"It stands under {len(definitions)} of {len(definitions)} other definitions of synchrony."


def added_to(
    verdict: pd.DataFrame, checks: pd.DataFrame, defiant: int, by_chance: float
) -> pd.DataFrame:
    """Return the verdict's row with its checks, and with how many neurons defy their wiring."""
    word = verdict.answer[0]
    parts = [verdict.statement[0], *_sentences(checks, word)]
    if defiant and not np.isnan(by_chance):
        parts.append(
            f"The neurons that defy their wiring number {defiant}, where chance would give {by_chance:.1f}."
        )
    return verdict.assign(
        statement=" ".join(parts),
        defiant=defiant,
        defiant_by_chance=by_chance,
        failed_checks="; ".join(checks.check[~checks.answer.isin(["", word])]),
    )
