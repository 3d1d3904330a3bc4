"""Users' text stays text on a terminal: a name in a file cannot clear the screen or recolor it."""

import logging
import sys
import unicodedata

# Controls, marks that turn the writing's direction, and line breaks.
ACTIVE_CATEGORIES = ("Cc", "Cf", "Cs", "Zl", "Zp")
# These two only shape their neighbours, and belong to the spelling of some scripts.
JOINERS = "\u200c\u200d"


def inert(text: str, kept: str = "") -> str:
    """Spell out the characters that a terminal would act on, apart from those in `kept`."""
    harmless = JOINERS + kept
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ACTIVE_CATEGORIES and character not in harmless
        else character
        for character in text
    )


def inert_message(text: str) -> str:
    return inert(text, kept="\n\t")


def tell(*lines: str) -> None:
    """Print to standard error."""
    print(inert_message("\n".join(lines)), file=sys.stderr, flush=True)


class InertFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return inert_message(super().format(record))


def message_handler(layout: str = "%(message)s") -> logging.Handler:
    handler = logging.StreamHandler()
    handler.setFormatter(InertFormatter(layout))
    return handler
