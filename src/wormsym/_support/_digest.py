"""Many notes in a few lines: one for each kind."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from wormsym._support._phrases import from_to
from wormsym._support.errors import listing

# What happens to most real files. Any other note could change a result, and is never shortened.
ROUTINE = ("dropped", "skipped", "kept", "kept apart", "missing", "own color")
# A note on this item is about a whole animal, which is not routine.
WHOLE_ANIMAL = "recording"
MOST_OF_ONE_SOURCE = 24
MOST_OF_SEVERAL = 6

_NUMBER = re.compile(r"(?<!\S)(\d+(?:\.\d+)?)(?![^\s,;])")
_PLACE = re.compile(r" \((trace|column|line|entry) \d+[^()]*\)$")
_COUNT = re.compile(r"(\d+) (traces|pairs|neurons|rows)")


class Remark(NamedTuple):
    """A note whose items are still apart."""

    source: str
    items: tuple[str, ...]
    action: str
    reason: str

    @property
    def is_routine(self) -> bool:
        return self.action in ROUTINE and self.items != (WHOLE_ANIMAL,)

    @property
    def kind(self) -> tuple[object, ...]:
        """Routine notes are of one kind if their reasons differ only in numbers and places."""
        if self.is_routine:
            return self.action, *_NUMBER.split(_PLACE.sub("", self.reason))[::2]
        return self.action, self.reason, self.items

    def line(self, most: int | None = MOST_OF_SEVERAL) -> str:
        return f"{self.source}: {listing(self.items, most)}: {self.reason} ({self.action})"


class Line(NamedTuple):
    text: str
    # Whether the notes that it stands for say more.
    is_short: bool


def without_folder(paths: Sequence[str]) -> list[str]:
    """Leave out the folder of files that are all in one."""
    is_one_folder = len(set(map(os.path.dirname, paths))) == 1
    return list(map(os.path.basename, paths) if is_one_folder and len(paths) > 1 else paths)


def _span(numbers: Iterable[str]) -> str:
    ordered = sorted(numbers, key=float)
    return from_to(ordered[0], ordered[-1])


def _shared_reason(remarks: Sequence[Remark]) -> str:
    """Give each number in the reasons as its span."""
    pieces = [_NUMBER.split(_PLACE.sub("", remark.reason)) for remark in remarks]
    aligned = enumerate(zip(*pieces, strict=True))
    return "".join(_span(piece) if k % 2 else piece[0] for k, piece in aligned)


def _total(items: Sequence[str]) -> str | None:
    """Add up items such as `46 traces`, if all count the same thing."""
    counts = [count for item in items if (count := _COUNT.fullmatch(item))]
    if len(counts) < len(items) or len({count[2] for count in counts}) != 1:
        return None
    return f"{sum(int(count[1]) for count in counts):,} {counts[0][2]} in all"


def _line(remarks: Sequence[Remark]) -> Line:
    """Return the one line for notes of one kind."""
    first = remarks[0]
    sources = list(dict.fromkeys(remark.source for remark in remarks))
    if len(remarks) == 1 or not first.is_routine:
        shared = first._replace(source=listing(without_folder(sources), None))
        return Line(shared.line(), is_short=False)
    items = [item for remark in remarks for item in remark.items]
    reason = _shared_reason(remarks)
    if len(sources) == 1:
        text = f"{first.source}: {listing(items, MOST_OF_ONE_SOURCE)}: {reason} ({first.action})"
        return Line(text, len(items) > MOST_OF_ONE_SOURCE or reason != first.reason)
    where = f"{len(sources)} recordings"
    if total := _total(items):
        return Line(f"{where}: {total}: {reason} ({first.action})", is_short=True)
    distinct = list(dict.fromkeys(_PLACE.sub("", item) for item in items))
    examples = ", ".join(distinct[:MOST_OF_SEVERAL]) + ", ..." * (len(distinct) > MOST_OF_SEVERAL)
    text = f"{where}: {examples}: {reason} ({len(items):,} {first.action})"
    return Line(text, is_short=True)


def summed_up(remarks: Iterable[Remark]) -> list[Line]:
    """Return a line for each kind of note. The routine ones come first, so that the others stand out."""
    kinds: dict[tuple[object, ...], list[Remark]] = {}
    for remark in sorted(remarks, key=lambda remark: not remark.is_routine):
        kinds.setdefault(remark.kind, []).append(remark)
    return [_line(of_one_kind) for of_one_kind in kinds.values()]
