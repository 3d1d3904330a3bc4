"""Read recordings from any supported file."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from wormsym.errors import InputError, listing
from wormsym.files import PathLike
from wormsym.notes import Notes
from wormsym.readers.columns import read_arrow
from wormsym.readers.formats import TEXT, format_of, unpacked
from wormsym.readers.names import is_numbered
from wormsym.readers.options import ReadOptions
from wormsym.readers.trace_arrays import read_arrays, read_json_recording, read_nwb
from wormsym.readers.trace_tables import grid_recordings, read_trace_table
from wormsym.recording import Cohort, Recording


def _read_arrow(path: Path, options: ReadOptions, notes: Notes, kind: str) -> list[Recording]:
    return grid_recordings(read_arrow(path, kind).grid(), options, notes)


READERS: dict[str, Callable[[Path, ReadOptions, Notes], list[Recording]]] = {
    TEXT: read_trace_table,
    "spreadsheet": read_trace_table,
    "JSON": read_json_recording,
    "NWB": read_nwb,
    **{kind: partial(_read_arrow, kind=kind) for kind in ("Parquet", "Feather")},
    **{kind: partial(read_arrays, kind=kind) for kind in ("MATLAB", "NumPy", "HDF5")},
}


def read_recordings(
    path: PathLike,
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    animal: str | None = None,
) -> list[Recording]:
    """Return the animals in a file, named after `animal` or the file, and numbered if several."""
    options, notes = options or ReadOptions(), notes or Notes()
    options, start = replace(options, animal=animal or options.animal), len(notes.entries)
    notes.options.pop("layout", None)
    with unpacked(path, notes) as file:
        if (kind := format_of(file)) not in READERS:
            raise InputError(f"{file}: a file in the format {kind} holds a network, not recordings")
        found, stem = READERS[kind](file, options, notes), options.animal or file.stem
    recordings = [
        replace(recording, animal=stem if len(found) == 1 else f"{stem}-{number}")
        for number, recording in enumerate(found, 1)
    ]
    for recording in recordings:
        frames, neurons = recording.traces.shape
        notes.add(path, recording.animal, "read", f"{neurons} neurons, {frames} frames")
    frames, neurons = (
        " to ".join(dict.fromkeys(f"{size:,}" for size in (min(sizes), max(sizes))))
        for sizes in zip(*(item.traces.shape for item in recordings), strict=True)
    )
    animals = f"{len(found)} animals, " * (len(found) > 1)
    layout = (
        f"neurons in {notes.options['layout']}" if "layout" in notes.options else "a long table"
    )
    notes.say(path, f"{animals}{neurons} neurons, {frames} frames; {layout}", start)
    return recordings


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


def read_cohort(
    name: str,
    files: Iterable[tuple[PathLike, ReadOptions, str | None]],
    notes: Notes,
    simulated: bool = False,
    wired: Collection[str] = (),
) -> Cohort:
    """Read (path, options, animal) entries. Animals of one name are told apart by a number."""
    recordings: dict[str, Recording] = {}
    doubtful = []
    for path, options, animal in files:
        for recording in read_recordings(path, options, notes, animal):
            label = recording.animal
            if label in recordings:
                label = f"{label} ({len(recordings) + 1})"
                notes.add(path, recording.animal, "renamed", f"the name is taken, so it is {label}")
            recordings[label] = replace(recording, animal=label)
            doubtful += [] if options.keep_numbered else [recording]
    check_numbered(doubtful, f"cohort {name}", wired)
    return Cohort(name, tuple(recordings.values()), simulated)
