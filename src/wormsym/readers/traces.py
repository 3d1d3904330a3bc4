"""Turn labelled columns into a recording, the same way for every file format."""

import re
from collections.abc import Sequence

from wormsym.arrays import Array
from wormsym.errors import InputError
from wormsym.notes import Notes
from wormsym.readers.cells import state_label
from wormsym.readers.names import canonical
from wormsym.recording import Recording

UNIDENTIFIED = re.compile(r"|\?+|-+|nan|na|#?n/a|none|unknown|unidentified|unnamed: ?\d+", re.I)


def assemble(
    source: str,
    labels: Sequence[str],
    places: Sequence[str],
    traces: Array,
    states: Sequence[object] | None,
    notes: Notes,
) -> Recording:
    """Name the columns of `traces`; `places` say where in the file each label stands."""
    columns: dict[str, int] = {}
    for column, label in enumerate(labels):
        name = canonical(label)
        if UNIDENTIFIED.fullmatch(name):
            notes.add(source, places[column], "dropped", "the neuron is not identified")
        elif name in columns:
            first = places[columns[name]]
            raise InputError(
                f"{source}: neuron {name} appears twice, in {first} and {places[column]}"
            )
        else:
            columns[name] = column
    if not columns:
        raise InputError(f"{source}: no trace has a neuron's name")
    spelt = None if states is None else tuple(map(state_label, states))
    return Recording(source, tuple(columns), traces[:, list(columns.values())], spelt)
