"""Read recordings from any supported file."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from wormsym.files import PathLike
from wormsym.notes import Notes
from wormsym.readers.options import ReadOptions
from wormsym.readers.source import existing
from wormsym.readers.trace_arrays import read_hdf5, read_matlab, read_nwb
from wormsym.readers.trace_tables import read_trace_table
from wormsym.recording import Cohort, Recording

READERS = {".mat": read_matlab, ".h5": read_hdf5, ".hdf5": read_hdf5, ".nwb": read_nwb}


def read_recordings(
    path: PathLike,
    options: ReadOptions | None = None,
    notes: Notes | None = None,
    animal: str | None = None,
) -> list[Recording]:
    """Return the animals in a file, named after `animal` or the file, and numbered if several."""
    path, notes = existing(path), notes or Notes()
    reader = READERS.get(path.suffix.lower(), read_trace_table)
    options = options or ReadOptions()
    options = replace(options, animal=animal or options.animal)
    found = reader(path, options, notes)
    stem = options.animal or Path(path).stem
    recordings = [
        replace(recording, animal=stem if len(found) == 1 else f"{stem}-{number}")
        for number, recording in enumerate(found, 1)
    ]
    for recording in recordings:
        frames, neurons = recording.traces.shape
        notes.add(path, recording.animal, "read", f"{neurons} neurons, {frames} frames")
    return recordings


def read_cohort(
    name: str,
    files: Iterable[tuple[PathLike, ReadOptions, str | None]],
    notes: Notes,
    simulated: bool = False,
) -> Cohort:
    """Read (path, options, animal) entries. Animals of one name are told apart by a number."""
    recordings: dict[str, Recording] = {}
    for path, options, animal in files:
        for recording in read_recordings(path, options, notes, animal):
            label = recording.animal
            if label in recordings:
                label = f"{label} ({len(recordings) + 1})"
                notes.add(path, recording.animal, "renamed", f"the name is taken, so it is {label}")
            recordings[label] = replace(recording, animal=label)
    return Cohort(name, tuple(recordings.values()), simulated)
