"""The options that a lab's published layout settles, for commands that are given none."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from wormsym._support.errors import InputError
from wormsym._support.notes import Notes
from wormsym.io.containers.source import existing
from wormsym.io.files import PathLike
from wormsym.io.options import ReadOptions

# The Flavell lab's files, whose labels stand in one JLD2 file for all animals.
FLAVELL = {
    "traces": "gcamp/traces_array_F_F20",
    "state": "behavior/reversal_vec",
    "velocity": "behavior/velocity",
}
LABELS = ".jld2"


def _settled(path: Path, labels: list[Path], options: ReadOptions, notes: Notes) -> ReadOptions:
    import h5py

    if not h5py.is_hdf5(path):
        return options
    try:
        with open(path, "rb") as raw, h5py.File(raw, "r") as file:
            preset = {key: name for key, name in FLAVELL.items() if name in file}
    except OSError:
        return options
    if "traces" not in preset:
        return options
    preset["animal"] = path.stem.removesuffix("-data")
    if len(labels := labels or sorted(path.parent.glob(f"*{LABELS}"))) == 1:
        preset["names"] = str(labels[0])
    preset = {key: value for key, value in preset.items() if getattr(options, key) is None}
    if preset:
        # Without the animal's own name, the note is the same for all files, which then share a line.
        said = preset | ({"animal": "from the file's name"} if "animal" in preset else {})
        chosen = ", ".join(f"{key} {value}" for key, value in said.items())
        notes.add(path, "the Flavell lab's layout", "assumed", chosen)
    return replace(options, **preset)  # type: ignore[arg-type]


def with_options(
    paths: Iterable[PathLike], options: ReadOptions, notes: Notes
) -> list[tuple[Path, ReadOptions]]:
    """Pair each recording with its options. A JLD2 file among the paths holds their labels."""
    files = [existing(Path(path).expanduser(), None) for path in paths]
    labels = [file for file in files if file.suffix == LABELS]
    if len(labels) == len(files):
        raise InputError("no recording was given")
    if len(labels) == 1 and not options.names:
        options = replace(options, names=str(labels[0]))
    with notes._summed():
        return [
            (file, _settled(file, labels, options, notes)) for file in files if file not in labels
        ]
