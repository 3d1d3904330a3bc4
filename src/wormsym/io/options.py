"""What to tell the readers when a file does not speak for itself."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

LABEL_FILES = {".txt", ".csv", ".tsv", ".xlsx", ".xls", ".json", ".jld2", ".npy", ".npz", ".mat"}
TEXT_OPTIONS = ("sheet", "encoding", "decimal")
RECORDING_OPTIONS = (
    *("layout", "time", "state", "velocity", "ignore", "traces", "names", "animal"),
    *("min_confidence", "index_from", "keep_numbered", "axes", *TEXT_OPTIONS),
)
NETWORK_OPTIONS = (
    *("source", "target", "weight", "type", "header", "sources_in", "matrix", "names"),
    *("keep_non_neurons", "graph", *TEXT_OPTIONS),
)


@dataclass(frozen=True)
class ReadOptions:
    """Every option defaults to recognising the answer, or refusing an ambiguous file.

    For recordings:

    - layout: `columns` or `rows`, for where the neurons are.
    - time, state, velocity: the column or variable that holds them.
    - ignore: further columns that are not neurons.
    - traces, names: the variables or datasets of a MATLAB, NumPy, HDF5 or NWB file. `names` may
      instead be a file of labels; then `animal` says whose they are, `index_from` whether it
      numbers the traces from 0 or 1, and labels below `min_confidence` are dropped.
    - keep_numbered: cells that have only a number are kept, and matched between animals.
    - axes: the order of an array's three axes, such as `neurons,frames,animals`.

    For networks:

    - source, target, weight, type: a column's name, or its number from 1. `weight` may be `none`,
      and `type` may be `chemical` or `electrical` for the whole file.
    - header: whether an edge list's first row is one.
    - sources_in: `rows` or `columns`, for the direction of a matrix.
    - matrix, names: the variables of a MATLAB, NumPy or HDF5 file, or for `names` a file.
    - keep_non_neurons: muscles, glia and other cells of the worm are kept.
    - graph: the name or number of one of several networks or relations in a Pajek or GraphML file.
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
    keep_numbered: bool = False
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    type: str | None = None
    header: bool | None = None
    sources_in: str | None = None
    matrix: str | None = None
    keep_non_neurons: bool = False
    axes: str | None = None
    graph: str | None = None

    @classmethod
    def among(cls, values: dict[str, Any], base: "ReadOptions | None" = None) -> "ReadOptions":
        """Lay the options that are set among a command's arguments over `base`."""
        values = values | {
            "names": (values.get("names_by_file") or [values.get("names")])[-1],
            "time": values.get("time_column"),
            "ignore": tuple(values.get("ignore", ())) or None,
            "keep_numbered": values.get("keep_numbered") or None,
        }
        names = [item.name for item in fields(cls) if values.get(item.name) is not None]
        return replace(base or cls(), **{name: values[name] for name in names})

    def for_text(self) -> "ReadOptions":
        """Return the options that also suit a second file of the same author."""
        return ReadOptions(**{name: getattr(self, name) for name in TEXT_OPTIONS})

    def named_variables(self) -> list[str]:
        """Return all that will be read from a file of arrays, or nothing if the data is yet to be chosen."""
        named = [self.traces or self.matrix, self.names, self.state, self.velocity]
        return [name for name in named if name] if named[0] else []

    def names_file(self) -> Path | None:
        """Return `names` as a path, if it is a file or has the ending of one."""
        path = Path(self.names or "").expanduser()
        return path if path.suffix.lower() in LABEL_FILES or path.is_file() else None
