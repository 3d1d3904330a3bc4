"""What to tell the readers when a file does not speak for itself."""

from dataclasses import dataclass
from pathlib import Path

LABEL_FILES = {".txt", ".csv", ".tsv", ".xlsx", ".xls", ".json", ".jld2"}


@dataclass(frozen=True)
class ReadOptions:
    """Every option defaults to recognising the answer, or refusing an ambiguous file.

    layout: `columns` or `rows`, for where the neurons of a recording are.
    time, state: the column or variable that holds them.
    ignore: further columns that are not neurons.
    traces, names: the variables or datasets of a MATLAB, HDF5 or NWB file. `names` may instead be
        a file of labels; then `animal` says whose they are, `index_from` whether it numbers the
        traces from 0 or 1, and labels below `min_confidence` are dropped.
    velocity: the column or variable with the animal's velocity in each frame.
    """

    layout: str | None = None
    time: str | None = None
    state: str | None = None
    ignore: tuple[str, ...] = ()
    traces: str | None = None
    names: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    velocity: str | None = None
    animal: str | None = None
    min_confidence: float = 2
    index_from: int | None = None

    def names_file(self) -> Path | None:
        """Return `names` as a path, if it is a file or has the ending of one."""
        path = Path(self.names or "").expanduser()
        return path if path.suffix.lower() in LABEL_FILES or path.is_file() else None
