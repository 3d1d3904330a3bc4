"""Turn labelled columns into a recording, the same way for every file format."""

from collections.abc import Sequence

from wormsym.arrays import Array
from wormsym.errors import InputError
from wormsym.notes import Notes
from wormsym.readers.cells import state_label
from wormsym.readers.labels import Labels
from wormsym.readers.names import canonical, is_unidentified
from wormsym.readers.options import ReadOptions
from wormsym.recording import Recording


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
    options, columns = options or ReadOptions(), dict[str, int]()
    if isinstance(labels, Labels):
        names = labels.names(traces.shape[1], source, options, notes)
        columns, labels = {name: k for k, name in enumerate(names) if name}, []
    for column, label in enumerate(labels):
        name = canonical(label)
        if is_unidentified(name):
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
        raise InputError(
            f"{source}: ambiguous layout: {shape[0]} x {shape[1]} values; set `layout`"
        )
    return fits[0] if fits else None
