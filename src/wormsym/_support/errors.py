"""Errors that a user can act on. They are shown as one message, without a traceback."""

import difflib
from collections.abc import Iterable


class WormsymError(Exception):
    """A failure whose message names its cause."""


class InputError(WormsymError, ValueError):
    """A file, an argument or a setting cannot be used."""


class DivergenceError(WormsymError, ArithmeticError):
    """A simulation left the range of finite numbers."""


def _out_of_memory(error: MemoryError) -> str:
    cause = f" ({error})" if str(error) else ""
    return f"not enough memory{cause}; use a smaller input or count, or more memory"


def suggestion(name: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """Return ' (did you mean X?)' for the closest known name, or nothing."""
    folded = {candidate.casefold(): candidate for candidate in known}
    # Two swapped letters are the likelier slip: AVLA is AVAL, although AVL is closer.
    letters = sorted(name.casefold())
    swapped = [candidate for candidate in folded if sorted(candidate) == letters]
    close = difflib.get_close_matches(name.casefold(), swapped, n=1, cutoff=cutoff)
    close = close or difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=cutoff)
    # Ids that share digits have nothing else in common.
    return f" (did you mean {folded[close[0]]}?)" if close and not name.isdecimal() else ""


def listing(names: Iterable[str], most: int | None = 6) -> str:
    """Join names for a message, cutting a long list short. A list of choices takes no limit."""
    names = list(names)
    more = f" and {len(names) - most} more" if most and len(names) > most else ""
    return ", ".join(names[:most]) + more
