"""Turn labelled columns into a recording, the same way for every file format."""

from collections.abc import Sequence

from wormsym._support.arrays import Array
from wormsym._support.errors import InputError
from wormsym._support.names import is_worm_label
from wormsym._support.notes import Notes
from wormsym.core.recording import Recording
from wormsym.io.containers.cells import state_label
from wormsym.io.containers.labels import Labels
from wormsym.io.names import (
    are_worm_names,
    canonical,
    is_numbered,
    is_uncertain,
    is_unidentified,
    note_garbled,
)
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.roles import column_role, is_word


def assemble(
    source: str,
    labels: Sequence[str] | Labels,
    places: Sequence[str],
    traces: Array,
    states: Sequence[object] | None,
    notes: Notes,
    velocity: Array | None = None,
    options: ReadOptions | None = None,
) -> Recording:
    """Name the columns of `traces`; `places` say where in the file each label stands."""
    options = options or ReadOptions()
    columns = dict[str, int]()
    silent = isinstance(labels, Labels)
    if isinstance(labels, Labels):
        labels = labels.names(traces.shape[1], source, options, notes)
    names = [canonical(label) for label in labels]
    note_garbled(names, source, notes)
    doubts = (is_unidentified, is_uncertain, is_numbered, is_word)
    sure = {name for name in names if not any(doubt(name) for doubt in doubts)}
    in_worm = are_worm_names(name for name in sure if column_role(name, options) == "neuron")
    numbered = []
    for column, name in enumerate(names):
        if is_unidentified(name):
            if not silent:
                notes.add(source, places[column], "dropped", "the neuron is not identified")
        elif is_uncertain(name) and (in_worm or "?" in name):
            notes.add(source, name, "dropped", f"the label is uncertain ({places[column]})")
        elif is_numbered(name) and in_worm and not options.keep_numbered:
            numbered.append(name)
        elif (role := column_role(name, options)) != "neuron" or (in_worm and is_word(name)):
            notes.add(source, name, "kept apart", "behaviour or another series that is no neuron")
            velocity = traces[:, column] if role == "velocity" and velocity is None else velocity
        elif name in columns:
            both = f"{places[columns[name]]} and {places[column]}"
            raise InputError(f"{source}: neuron {name} appears twice, in {both}")
        else:
            columns[name] = column
    if numbered:
        reason = f"{len(numbered)} cells have a number and no name; or set `keep_numbered`"
        notes.add(source, numbered, "dropped", reason)
    odd = [name for name in columns if not (is_worm_label(name) or is_numbered(name))]
    if in_worm and odd:
        notes.add(source, odd, "kept", "no worm neuron has this name; or set `ignore`")
    if not columns:
        raise InputError(f"{source}: no trace has a neuron's name")
    spelt = None if states is None else tuple(map(state_label, states))
    return Recording(source, tuple(columns), traces[:, list(columns.values())], spelt, velocity)


def layout_for(
    shape: tuple[int, ...],
    names: int | None,
    frames: int | None,
    source: str,
    options: ReadOptions,
    notes: Notes,
) -> str | None:
    """Say whether a matrix has its neurons in `rows` or `columns`, or None if neither fits.

    Labels by number do not tell how many traces there are. Then a series with a value for each of
    `frames` decides, or else a clearly longer side is taken to be time.
    """
    fits = [
        layout
        for layout, (neurons, length) in (("rows", shape), ("columns", shape[::-1]))
        if options.layout in (None, layout) and names in (None, neurons)
        if names or options.layout or frames not in shape or frames == length
    ]
    if len(fits) > 1 and not names and max(shape) >= 2 * min(shape):
        notes.add(source, "the layout", "assumed", f"the {max(shape)} are frames; or set `layout`")
        return "rows" if shape[0] < shape[1] else "columns"
    if len(fits) > 1:
        cause = f"ambiguous layout: {shape[0]} x {shape[1]} values"
        raise InputError(f"{source}: {cause}; set `layout`")
    return fits[0] if fits else None
