"""Numbers as they stand in a sentence."""

from collections.abc import Iterable


def counted(count: float, one: str, several: str = "") -> str:
    """Return `1 edit` or `2 edits`. A plural that is not made with an s is given as `several`."""
    plural = several or f"{one}s"
    return f"{count:z,.0f} {one if count == 1 else plural}"


def from_to(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def span(numbers: Iterable[float], form: str = "z,.0f") -> str:
    """Return the lowest and the highest number, or only one where they look the same."""
    ordered = sorted(numbers)
    return from_to(format(ordered[0], form), format(ordered[-1], form))
