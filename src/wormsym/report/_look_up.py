"""What the explorers' look-ups know besides the neurons' own names."""

from collections.abc import Mapping, Sequence

from wormsym._support.names import Roster

# A label, and the places of the neurons that it means.
Alias = tuple[str, list[int]]


def aliases(
    names: Sequence[str],
    classes: Sequence[str] | None = None,
    stand_ins: Mapping[str, Sequence[str]] | None = None,
) -> list[Alias]:
    """Return each class that has neurons here, and each name that other nodes stand for.

    The worm's classes and pairs of twins are all starts of their neurons' names.
    """
    roster = Roster(names, classes)
    starts = [name[:end] for name in names for end in range(1, len(name))]
    meanings = {label: roster.find(label) for label in [*starts, *(classes or ())]}
    place = {name: k for k, name in enumerate(names)}
    found = []
    for label, members in (meanings | dict(stand_ins or {})).items():
        places = [place[name] for name in members if name in place]
        if places and label not in place:
            found.append((label, places))
    return found
