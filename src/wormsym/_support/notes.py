"""What a reader or a check did with imperfect data, and the account of a file's parts."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from wormsym._support._digest import Remark, summed_up
from wormsym._support.errors import InputError, listing
from wormsym._support.names import canonical

logger = logging.getLogger("wormsym")

_NAMES_AN_OPTION = re.compile(r"\b[Ss]et `|under `|file of `")
# The summary's word for each action by which something is left out.
_LEFT_OUT = {"dropped": "dropped", "kept apart": "dropped", "skipped": "set aside"}
_IN_THE_TABLE = "a study's quality.tsv has every note"


class Note(NamedTuple):
    source: str
    item: str
    action: str
    reason: str


@dataclass
class _Batch:
    """What is held back from the terminal until it can be summed up."""

    remarks: list[Remark] = field(default_factory=list)
    # The line of each file that was read, and the ways in which the files were laid out.
    readings: list[str] = field(default_factory=list)
    layouts: dict[str, None] = field(default_factory=dict)
    # What the files hold together, once that is known.
    contents: str = ""

    def _overview(self) -> list[str]:
        if len(self.readings) < 2:
            return self.readings
        parts = filter(None, [self.contents, " or ".join(self.layouts)])
        return [f"read {len(self.readings)} files: {'; '.join(parts)}"]

    def log(self) -> None:
        lines = summed_up(self.remarks)
        for overview in self._overview():
            logger.info("%s", overview)
        for line in lines:
            logger.warning("%s", line.text)
        if any(line.is_short for line in lines):
            of_a_file = (
                "`wormsym inspect FILE` with the same options has a file's notes, and "
                * bool(self.readings)
            )
            logger.warning("details: %s%s", of_a_file, _IN_THE_TABLE)


@dataclass
class Notes:
    """Collects notes for the quality table, and logs all but the plain `read` ones.

    `options` are those that the readers settled on, and `summary` says what they last read.

    Whatever opens a file declares its parts with `_hold`. A part is accounted for if the result has a
    neuron of its name, if a reader has used it or settled on it, or if a note names it. `_close` sets
    aside all others, so a reader cannot lose one in silence.

    Within `_summed`, each line is logged only at the level DEBUG, which a job's log file keeps.
    """

    entries: list[Note] = field(default_factory=list)
    quiet: bool = False
    options: dict[str, object] = field(default_factory=dict)
    summary: str = ""
    # A temporary copy is called by the name of the user's file.
    aliases: dict[str, str] = field(default_factory=dict)
    # How to set an option for a file that the usual flags do not reach. It follows each such advice.
    _detour: str = ""
    # The parts of the file that is being read, by their source and kind.
    _held: dict[tuple[str, str], dict[str, None]] = field(default_factory=dict)
    _accounted: set[str] = field(default_factory=set)
    # What each entry is about, by the entry's place.
    _subjects: dict[int, list[str]] = field(default_factory=dict)
    _batch: _Batch | None = None

    def add(self, source: object, item: str | Sequence[str], action: str, reason: str) -> None:
        """Of several items, the log names the first few, and the entry all."""
        items = [item] if isinstance(item, str) else list(item)
        name, comma, rest = str(source).partition(", entry ")
        source = self.aliases.get(name, name) + comma + rest
        reason = self._advised(reason)
        self._subjects[len(self.entries)] = items
        self.entries.append(Note(source, listing(items, None), action, reason))
        if action in (*_LEFT_OUT, "read"):
            self._use(items)
        if action == "read" or self.quiet:
            return
        remark = Remark(source, tuple(items), action, reason)
        if self._batch:
            self._batch.remarks.append(remark)
            logger.debug("%s", remark.line(most=None))
        else:
            logger.warning("%s", remark.line())

    @contextmanager
    def _summed(self, shown: bool = True) -> Iterator[_Batch]:
        """Hold the notes back, and log a line for each kind at the end, or before an error.

        Notes that are not to be `shown` are logged only before an error. An outer batch takes in the inner ones.
        """
        if self._batch:
            yield self._batch
            return
        batch = self._batch = _Batch()
        try:
            yield batch
        except BaseException:
            shown = True
            raise
        finally:
            self._batch = None
            if shown:
                batch.log()

    def settle(self, **options: object) -> None:
        self.options.update(options)
        self._use(map(str, options.values()))

    def _hold(self, source: object, kind: str, parts: Iterable[str]) -> None:
        self._held.setdefault((str(source), kind), {}).update(dict.fromkeys(parts))

    def _use(self, parts: Iterable[str]) -> None:
        self._accounted.update(map(canonical, parts))

    def _close(self, names: Iterable[str] = ()) -> None:
        """End the account of a file whose result has these neurons."""
        accounted = self._accounted.union(names)
        for (source, kind), parts in self._held.items():
            if unused := [part for part in parts if canonical(part) not in accounted]:
                self.add(source, unused, "skipped", f"no use is made of this {kind}")
        self._held.clear()
        self._accounted.clear()

    def say(self, source: object, what: str, start: int, names: Iterable[str] = ()) -> None:
        """Close the account, and log in one line what was read and what the notes from `start` on leave out."""
        self._close(names)
        left: dict[str, dict[str, None]] = {word: {} for word in _LEFT_OUT.values()}
        for place, note in enumerate(self.entries[start:], start):
            if note.action in _LEFT_OUT:
                left[_LEFT_OUT[note.action]] |= dict.fromkeys(
                    self._subjects.get(place, [note.item])
                )
        losses = [f"{word} {listing(items)}" for word, items in left.items() if items]
        self.summary = "; ".join([what, *(losses or ["nothing dropped"])])
        if self.quiet:
            return
        line = f"{source}: read {self.summary}"
        if self._batch:
            self._batch.readings.append(line)
            self._batch.layouts[what.partition("; ")[2]] = None
        logger.log(logging.DEBUG if self._batch else logging.INFO, "%s", line)

    def _advised(self, text: str) -> str:
        needs_detour = self._detour and _NAMES_AN_OPTION.search(text) and self._detour not in text
        return f"{text}. {self._detour}" if needs_detour else text

    @contextmanager
    def _advising(self) -> Iterator[None]:
        """Add the detour to an error that names an option."""
        try:
            yield
        except InputError as error:
            raise InputError(self._advised(str(error))) from error.__cause__

    def table(self) -> dict[str, list[str]]:
        return {name: [getattr(note, name) for note in self.entries] for name in Note._fields}
