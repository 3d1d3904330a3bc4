"""Read recordings from any supported file."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from wormsym._support._phrases import span
from wormsym._support.errors import InputError, listing
from wormsym._support.notes import Notes
from wormsym.core.recording import Cohort, Measured, Recording
from wormsym.core.synchrony import SynchronyMatrix
from wormsym.io._checks import check_names, check_traces
from wormsym.io.containers.columns import read_arrow
from wormsym.io.containers.formats import TEXT, format_of, unpacked
from wormsym.io.files import PathLike
from wormsym.io.names import is_numbered
from wormsym.io.options import ReadOptions
from wormsym.io.recordings.arrays import read_arrays, read_json_recording, read_nwb
from wormsym.io.recordings.tables import grid_recordings, read_trace_table

GLIMPSED_FRAMES = 64


def _read_arrow(path: Path, options: ReadOptions, notes: Notes, kind: str) -> list[Measured]:
    return grid_recordings(read_arrow(path, kind).grid(), options, notes)


READERS: dict[str, Callable[[Path, ReadOptions, Notes], list[Measured]]] = {
    **dict.fromkeys((TEXT, "spreadsheet"), read_trace_table),
    "JSON": read_json_recording,
    "NWB": read_nwb,
    **{kind: partial(_read_arrow, kind=kind) for kind in ("Parquet", "Feather")},
    **{kind: partial(read_arrays, kind=kind) for kind in ("MATLAB", "NumPy", "HDF5")},
}


def note_copies(recording: Recording, source: object, notes: Notes) -> None:
    """Warn of two neurons with one trace, which in a real animal is a slip in labelling."""
    if recording.simulated:
        return
    traces = recording.traces
    glimpses = np.ascontiguousarray(traces[:: len(traces) // GLIMPSED_FRAMES + 1].T)
    first_with: dict[bytes, int] = {}
    for column, glimpse in enumerate(glimpses):
        first = first_with.setdefault(glimpse.tobytes(), column)
        trace = traces[:, column]
        is_copy = first != column and np.array_equal(traces[:, first], trace, equal_nan=True)
        if is_copy and len(np.unique(trace[~np.isnan(trace)])) > 2:
            pair = f"{recording.names[first]} and {recording.names[column]}"
            reason = "one trace is a copy of the other; leave one out with `ignore`"
            notes.add(source, pair, "warning", reason)


def _check_animals(
    animals: Sequence[Measured], source: object, options: ReadOptions, notes: Notes
) -> list[str]:
    """Check what came out of a file or a table, and return the names that it has."""
    for k, animal in enumerate(animals, 1):
        check_names(animal.names, source)
        if isinstance(animal, Recording):
            if not options.layout:
                check_traces(animal, source)
            note_copies(animal, source if len(animals) == 1 else f"{source}, entry {k}", notes)
    return [name for animal in animals for name in animal.names]


def _sizes(animals: Sequence[Measured]) -> str:
    opening = f"{len(animals)} animals, " * (len(animals) > 1)
    opening += f"{span(len(animal.names) for animal in animals)} neurons"
    matrices = [animal.values for animal in animals if isinstance(animal, SynchronyMatrix)]
    if matrices:
        pairs = span(int(np.triu(~np.isnan(values), 1).sum()) for values in matrices)
        return f"{opening}, {pairs} known pairs"
    frames = span(len(animal.traces) for animal in animals if isinstance(animal, Recording))
    return f"{opening}, {frames} frames"


def _layout(animals: Sequence[Measured], notes: Notes) -> str:
    if any(isinstance(animal, SynchronyMatrix) for animal in animals):
        return "a ready synchrony matrix"
    layout = "a long table"
    if "layout" in notes.options:
        layout = f"neurons in {notes.options['layout']}"
    if "axes" in notes.options:
        layout = f"the axes are {notes.options['axes']}"
    is_simulated = any(isinstance(animal, Recording) and animal.simulated for animal in animals)
    return layout + "; simulated" * is_simulated


def read_measured(
    path: PathLike,
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    animal: str | None = None,
) -> list[Measured]:
    """Return a file's recordings or ready matrices.

    Recordings are named after `animal` or the file, and numbered if there are several.
    """
    options = options or ReadOptions()
    notes = notes or Notes()
    options = replace(options, animal=animal or options.animal)
    start = len(notes.entries)
    notes.options.pop("layout", None)
    notes.options.pop("axes", None)
    with unpacked(path, notes) as file:
        if (kind := format_of(file)) not in READERS:
            raise InputError(f"{file}: a file in the format {kind} holds a network, not recordings")
        animals = READERS[kind](file, options, notes)
        names = _check_animals(animals, path, options, notes)
        stem = options.animal or file.stem
    for k, measured in enumerate(animals):
        if isinstance(measured, Recording):
            name = stem if len(animals) == 1 else f"{stem}-{k + 1}"
            animals[k] = replace(measured, animal=name)
            frames, neurons = measured.traces.shape
            notes.add(path, name, "read", f"{neurons} neurons, {frames} frames")
    notes.say(path, f"{_sizes(animals)}; {_layout(animals, notes)}", start, names)
    return animals


def read_recordings(
    path: PathLike,
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    animal: str | None = None,
) -> list[Recording]:
    """Return the recordings in a file, and refuse a ready matrix."""
    animals = read_measured(path, options, notes, animal)
    matrices = tuple(item for item in animals if isinstance(item, SynchronyMatrix))
    Cohort(str(path), (), matrices=matrices).require_traces("a recording")
    return [item for item in animals if isinstance(item, Recording)]


def check_numbered(
    recordings: Sequence[Recording], source: str, known: Collection[str] = ()
) -> None:
    """Stop if cells would be matched between animals by a number that the wiring does not know."""
    uses = Counter(name for item in recordings for name in item.names if is_numbered(name))
    if shared := [name for name, count in uses.items() if count > 1 and name not in known]:
        raise InputError(
            f"{source}: cells that have only a number ({listing(shared)}) need not be the same cell in "
            "two animals; give their `names`, or set `keep_numbered` if they are"
        )


def _joined(
    name: str,
    animals: Iterable[tuple[Measured, ReadOptions]],
    notes: Notes,
    simulated: bool,
    wired: Collection[str],
) -> Cohort:
    recordings: dict[str, Recording] = {}
    doubtful = []
    matrices = []
    for recording, options in animals:
        if isinstance(recording, SynchronyMatrix):
            matrices.append(recording)
            continue
        label = recording.animal
        if label in recordings:
            label = f"{label} ({len(recordings) + 1})"
            notes.add(name, recording.animal, "renamed", f"the name is taken, so it is {label}")
        recordings[label] = replace(recording, animal=label)
        if not (options.keep_numbered or recording.simulated):
            doubtful.append(recording)
    if recordings and matrices:
        kinds = "recordings and ready synchrony matrices"
        raise InputError(f"cohort {name} mixes {kinds}; give one kind")
    if not (recordings or matrices):
        raise InputError("no recording was given")
    check_numbered(doubtful, f"cohort {name}", wired)
    runs = [label for label, recording in recordings.items() if recording.simulated]
    if not simulated and 0 < len(runs) < len(recordings):
        kinds = f"simulated runs ({listing(runs)}) with recordings that are not labelled so"
        raise InputError(f"cohort {name} mixes {kinds}")
    return Cohort(name, tuple(recordings.values()), simulated or bool(runs), tuple(matrices))


def gather_cohort(
    name: str,
    animals: Iterable[tuple[Measured, ReadOptions]],
    notes: Notes,
    simulated: bool = False,
    wired: Collection[str] = (),
) -> Cohort:
    """Join animals, each with the options it was read with. Two of one name are told apart by a number.

    The notes of animals that are read on the way are summed up.
    """
    with notes._summed() as batch:
        cohort = _joined(name, animals, notes, simulated, wired)
        batch.contents = _sizes(cohort.recordings or cohort.matrices)
    return cohort


def read_cohort(
    name: str,
    files: Iterable[tuple[PathLike, ReadOptions, str | None]],
    notes: Notes,
    simulated: bool = False,
    wired: Collection[str] = (),
) -> Cohort:
    """Read (path, options, animal) entries."""
    animals = (
        (recording, options)
        for path, options, animal in files
        for recording in read_measured(path, options, notes, animal)
    )
    return gather_cohort(name, animals, notes, simulated, wired)
