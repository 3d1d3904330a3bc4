"""What a reader or a check did with imperfect data."""

import logging
from dataclasses import dataclass, field
from typing import NamedTuple

logger = logging.getLogger("wormsym")


class Note(NamedTuple):
    source: str
    item: str
    action: str
    reason: str


@dataclass
class Notes:
    """Collects notes for the quality table, and logs all but the plain `read` ones."""

    entries: list[Note] = field(default_factory=list)
    quiet: bool = False

    def add(self, source: object, item: str, action: str, reason: str) -> None:
        self.entries.append(Note(str(source), item, action, reason))
        if action != "read" and not self.quiet:
            logger.warning("%s: %s: %s (%s)", source, item, reason, action)

    def table(self) -> dict[str, list[str]]:
        return {name: [getattr(note, name) for note in self.entries] for name in Note._fields}
