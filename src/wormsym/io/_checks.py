"""What came out of a file must make sense, whatever its format."""

import re
import unicodedata
from collections.abc import Collection, Mapping

import numpy as np

from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.recording import Recording
from wormsym.io.containers.cells import is_missing, is_number, state_label
from wormsym.io.names import is_unidentified, is_worm_neuron

# Python's spelling of a list, a dict, bytes or a tuple with text. A lattice's `(0, 1)` is a name.
PRINTED = re.compile(
    r"""\[.*,.*\]|\[['"].*\]|\{\}|\{.*['":,].*|b'.*'|\(.*['"].*,.*\)|\(.*,.*['"]\)|<\w+<.*>"""
)
SEPARATOR = re.compile(r"[\t,;|]")
NO_LABEL = re.compile(r"unk|un(labell?ed|assigned|classified|typed)|tbd|n\.d\.?", re.IGNORECASE)
FEWEST_WIRED = 8


def check_names(names: Collection[str], source: object) -> None:
    for name in filter(PRINTED.fullmatch, names):
        raise InputError(f"{source}: {name[:60]} is several values, not a name; give a plain one")
    pieces = {name: SEPARATOR.split(name) for name in filter(SEPARATOR.search, names)}
    rows = [
        name for name in pieces if len(pieces[name]) > 2 and is_number(pieces[name][-1].strip())
    ]
    lists = [name for name in pieces if "\t" in name or sum(map(is_worm_neuron, pieces[name])) > 1]
    if 3 * len(rows) > len(names):
        lists += rows
    for name in lists:
        advice = "give each its own cell, or state the separator in a first line such as sep=,"
        raise InputError(f"{source}: {name[:60]!r} looks like several cells, not a name; {advice}")


def check_traces(recording: Recording, source: object) -> None:
    """A wiring is about as long as it is wide, never negative, and largely empty."""
    frames, neurons = recording.traces.shape
    if frames < 2:
        advice = "fill in any missing name of an animal, or save it with a column for each neuron"
        raise InputError(f"{source}: an animal has only one frame; {advice}")
    repeats = [name[:-2] for name in recording.names if name.endswith(".1")]
    if sum(map(is_worm_neuron, repeats)) > 1:
        cause = f"{listing(repeats)} come again with .1, as pandas marks repeats"
        raise InputError(f"{source}: {cause}; save the values of each animal in a file")
    if neurons < FEWEST_WIRED or frames > 2 * neurons or recording.simulated:
        return
    values = np.nan_to_num(recording.traces)
    least_empty = 0.5 if (values % 1).any() else 0.2
    if values.min() >= 0 and (values == 0).mean() >= least_empty:
        raise InputError(
            f"{source}: these {frames} x {neurons} values look like a wiring, not a recording: none "
            "is negative, and many are 0 or empty. If they are traces, set `layout`"
        )


def is_no_label(cell: str) -> bool:
    return is_missing(cell) or is_unidentified(cell) or bool(NO_LABEL.fullmatch(cell))


def real_labels(labels: Mapping[str, str], source: object, notes: Notes) -> dict[str, str]:
    """Leave out `unknown` and its like, and spell alike the labels that differ in case or Unicode form."""
    spellings: dict[str, str] = {}
    real = {}
    for name, label in labels.items():
        if not is_no_label(label):
            label = unicodedata.normalize("NFC", state_label(label))
            folded = unicodedata.normalize("NFKC", label).casefold()
            real[name] = spellings.setdefault(folded, label)
    if not real:
        raise InputError(f"{source}: no neuron has a label")
    if blank := [name for name in labels if name not in real]:
        notes.add(source, blank, "skipped", "the label is blank, or says that it is unknown")
    if merged := sorted({state_label(labels[name]) for name in real} - set(real.values())):
        notes.add(source, merged, "assumed", "it is another label in other case or Unicode form")
    return real
