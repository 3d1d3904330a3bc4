"""`--names` with a file for each recording."""

import logging
import os
import re
from argparse import Namespace
from collections.abc import Sequence
from itertools import takewhile

from wormsym._support._digest import without_folder
from wormsym._support.errors import InputError

logger = logging.getLogger("wormsym")

FLAG = "--names"
Mark = tuple[int | str, ...]


def with_flag_repeated(arguments: Sequence[str]) -> list[str]:
    """Turn `--names A B` into `--names A --names B`."""
    repeated = []
    flag = ""
    has_value = False
    for argument in arguments:
        if argument.startswith("-"):
            flag, equals, _ = argument.partition("=")
            has_value = bool(equals)
        else:
            # argparse takes the start of a flag for the flag.
            if has_value and flag.startswith(FLAG[:4]) and FLAG.startswith(flag):
                repeated.append(FLAG)
            has_value = True
        repeated.append(argument)
    return repeated


def _shared_length(lists: Sequence[Sequence[str]]) -> int:
    """Count the words with which all lists start."""
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*lists, strict=False))))


def _marks(paths: Sequence[str]) -> list[Mark]:
    """Return the numbers and words by which each path differs from the others."""
    spelt = [re.findall(r"\d+|[^\W\d_]+", os.path.splitext(path)[0].casefold()) for path in paths]
    start = _shared_length(spelt)
    end = _shared_length([words[::-1] for words in spelt])
    return [
        tuple(int(word) if word.isdecimal() else word for word in words[start : len(words) - end])
        for words in spelt
    ]


def _are_numbers(marks: Sequence[Mark]) -> bool:
    return all(mark and all(isinstance(part, int) for part in mark) for mark in marks)


def _misplaced(recordings: Sequence[str], names: Sequence[str]) -> tuple[str, str] | None:
    """Return a recording and the names that its file's name calls for, if it was given others."""
    recording_marks = _marks(recordings)
    name_marks = _marks(names)
    if len(set(recording_marks)) < len(recordings) or len(set(name_marks)) < len(names):
        return None
    if set(recording_marks) == set(name_marks):
        called_for = recording_marks
    elif _are_numbers(recording_marks + name_marks):
        # The two may count from different numbers, so only their order is compared.
        in_order = dict(zip(sorted(recording_marks), sorted(name_marks), strict=True))
        called_for = [in_order[mark] for mark in recording_marks]
    else:
        return None
    for recording, mark, due in zip(recordings, name_marks, called_for, strict=True):
        if mark != due:
            return recording, names[name_marks.index(due)]
    return None


def _have_unlike_gaps(recordings: Sequence[str], names: Sequence[str]) -> bool:
    """Tell whether the two lists skip different numbers, as when each lacks another file."""
    pairs = list(zip(_marks(recordings), _marks(names), strict=True))
    if not all(len(mark) == 1 and _are_numbers([mark]) for pair in pairs for mark in pair):
        return False
    return len({int(first[0]) - int(second[0]) for first, second in pairs}) > 1


def _warn_of_names_among(recordings: Sequence[str], names: str) -> None:
    """A pattern before the recordings gives `--names` its first file, and the rest look like recordings."""
    series = re.sub(r"\d+", "", names)
    is_sibling = [re.sub(r"\d+", "", recording) == series for recording in recordings]
    if is_sibling[0] and not all(is_sibling):
        logger.warning(
            "%s is taken for a recording; put a list of names files after the recordings (warning)",
            recordings[0],
        )


def names_by_recording(args: Namespace) -> dict[str, str]:
    """Pair several `--names` with the recordings in their order, and say the pairs. One is for all.

    An order that the files' own names contradict is refused in a list, which a pattern may have sorted.
    """
    names = args.names_by_file or []
    recordings = [*args.recording, *getattr(args, "versus", [])]
    if len(set(names)) < 2:
        if names:
            _warn_of_names_among(recordings, names[0])
        return {}
    if len(names) != len(recordings):
        raise InputError(
            f"--names has {len(names)} values for {len(recordings)} recordings; give one for all, or one for each"
        )
    names_of = dict(zip(recordings, names, strict=True))
    if misplaced := _misplaced(recordings, names):
        recording, due = misplaced
        doubt = f"{recording} is paired with {names_of[recording]}, but by the files' names it goes with {due}"
        if args.names_are_listed:
            raise InputError(
                f"{doubt}; a shell pattern sorts 10 before 2. List both in the same order, "
                "or write --names before each file if this order is meant"
            )
        logger.warning("%s (warning)", doubt)
    elif _have_unlike_gaps(recordings, names):
        logger.warning(
            "the recordings and their names are numbered with different gaps; check the pairs (warning)"
        )
    pairs = zip(without_folder(recordings), without_folder(names), strict=True)
    logger.info("names: %s", ", ".join(f"{first} with {second}" for first, second in pairs))
    return names_of
