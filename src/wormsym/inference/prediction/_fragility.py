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
# A check needs only its answer, and one that is still in doubt after these is near the level.
MOST_SHUFFLES = 599
CLASSES_LEFT_OUT = 2
WITHOUT = "without "
Row = dict[str, Any]


def not_run(check: str, kind: str, reason: str) -> Row:
    return {"check": check, "kind": kind, "note": f"not run: {reason}", "answer": "", "shuffles": 0}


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
        score = self.contest._decided_score(self.kernels, min(self.shuffles, MOST_SHUFFLES), fits)
        row = {
            "check": check,
            "kind": kind,
            "anatomy": fits.explained_by_rival,
            "note": note,
            "answer": answer(score, self.worthwhile_gain),
            "animals": len(self.contest.animals),
        }
        return score | row, fits


def _most_leaned_on(gains_without: Sequence[float] | Array, word: str) -> int:
    """A `no` leans on what holds the gain down, and any other answer on what holds it up."""
    return int(np.nanargmax(gains_without) if word == "no" else np.nanargmin(gains_without))


def without_classes(retest: Retest, fits: Fits | None, word: str) -> Iterator[Row]:
    """Leave out the class whose pairs carry the most of the answer, and then the next one too."""
    gone: list[str] = []
    while fits and len(gone) < CLASSES_LEFT_OUT:
        neurons = retest.contest.neurons
        units = fits.task.units
        is_member = units == _most_leaned_on(fits._gains_without_units(PARTS), word)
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

    animal = _most_leaned_on(spread(gain_without, range(len(animals))), word)
    fewer = retest.changed(animals=np.delete(animals, animal, axis=0))
    yield fewer.run(f"{WITHOUT}animal {labels[animal]}", "animal")[0]


def _outcome(row: Any, word: str) -> str:
    if not row.answer:
        return "there is too little left to test"
    change = "stands" if row.answer == word else f"becomes “{row.answer}”"
    return f"the answer {change} ({row.gain:z.1%}, p = {row.p_value:.2g})"


def _sentences(checks: pd.DataFrame, word: str) -> Iterator[str]:
    """Say what the answer leans on, and which checks a `yes` or a `no` fails."""
    by_class = list(checks[checks.kind == "class"].itertuples())
    for row in [*by_class[:1], *checks[checks.kind == "animal"].itertuples()]:
        leaned_on = row.check.removeprefix(WITHOUT)
        among = "classes" if row.kind == "class" else "animals"
        yield f"Of the {among}, it leans most on {leaned_on.removeprefix('animal ')}: without that, {_outcome(row, word)}."
    if word == "cannot tell":
        return
    for row in by_class[1:]:
        yield f"Without {row.check.removeprefix(WITHOUT)}, {_outcome(row, word)}."
    others = checks[checks.kind.isin(["synchrony", "rival"])]
    ran = others[others.answer != ""]
    failed = [
        f"“{row.check}” ({row.gain:z.1%}, p = {row.p_value:.2g})"
        for row in ran.itertuples()
        if row.answer != word
    ]
    if failed:
        yield f"It fails {len(failed)} of {len(ran)} further checks: {listing(failed, None)}."
    elif len(ran):
        yield f"It passes {len(ran)} of {len(ran)} further checks."
    if skipped := [f"“{check}”" for check in others.check[others.answer == ""]]:
        yield f"It could not be checked with {listing(skipped, None)}."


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
