"""What a reader or a check did with imperfect data."""

import logging
from dataclasses import dataclass, field
from typing import NamedTuple

from wormsym._support.errors import listing

logger = logging.getLogger("wormsym")


class Note(NamedTuple):
    source: str
    item: str
    action: str
    reason: str


@dataclass
class Notes:
    """Collects notes for the quality table, and logs all but the plain `read` ones.

    `options` are those that the readers settled on, and `summary` says what they last read.
    """

    entries: list[Note] = field(default_factory=list)
    quiet: bool = False
    options: dict[str, object] = field(default_factory=dict)
    summary: str = ""
    # A temporary copy is called by the name of the user's file.
    aliases: dict[str, str] = field(default_factory=dict)

    def add(self, source: object, item: str, action: str, reason: str) -> None:
        name, comma, rest = str(source).partition(", entry ")
        source = self.aliases.get(name, name) + comma + rest
        self.entries.append(Note(source, item, action, reason))
        if action != "read" and not self.quiet:
            logger.warning("%s: %s: %s (%s)", source, item, reason, action)

    def settle(self, **options: object) -> None:
        self.options.update(options)

    def say(self, source: object, what: str, start: int) -> None:
        """Log in one line what was read, and what the notes from `start` on have left out."""
        left = [
            note.item for note in self.entries[start:] if note.action in ("dropped", "kept apart")
        ]
        self.summary = (
            f"{what}; {f'dropped {listing(dict.fromkeys(left))}' if left else 'nothing dropped'}"
        )
        if not self.quiet:
            logger.info("%s: read %s", source, self.summary)

    def table(self) -> dict[str, list[str]]:
        return {name: [getattr(note, name) for note in self.entries] for name in Note._fields}
