"""What to tell the readers when a file does not speak for itself."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any

from wormsym.core._allowed import CountFrom0, NameOrFile, Only, Text, one_of

LABEL_FILES = {".txt", ".csv", ".tsv", ".xlsx", ".xls", ".json", ".jld2", ".npy", ".npz", ".mat"}
TEXT_OPTIONS = ("sheet", "encoding", "decimal")
RECORDING_OPTIONS = (
    *("layout", "time", "state", "velocity", "ignore", "traces", "names", "animal"),
    *("min_confidence", "index_from", "keep_numbered", "axes", "split_by", *TEXT_OPTIONS),
)
NETWORK_OPTIONS = (
    *("source", "target", "weight", "type", "header", "sources_in", "matrix", "names"),
    *("keep_non_neurons", "graph", "undirected", *TEXT_OPTIONS),
)
_Layout = Annotated[str, one_of("columns", "rows")]
_NameOrNumber = Annotated[str | None, Only(type=["string", "integer", "null"])]


@dataclass(frozen=True)
class ReadOptions:
    """Every option defaults to recognising the answer, or refusing an ambiguous file.

    The options are [the keys](settings.md#general) of `reading` and `network_reading`, and `animal`,
    `neuron_column` and `label_column`.
    """

    layout: _Layout | None = None  #: Where the neurons are.
    time: str | None = None  #: The time column.
    state: str | None = None  #: The state column or variable.
    ignore: tuple[Text, ...] = ()  #: Other columns that are not neurons.
    traces: str | None = None  #: The traces' variable, series or column.
    names: NameOrFile | None = None  #: The names' variable or column, or a file of labels.
    sheet: str | None = None  #: The sheet of a workbook.
    #: The code page of a text file that is not Unicode, such as cp1251.
    encoding: str | None = None
    #: The decimal mark, if a file leaves doubt.
    decimal: Annotated[str, one_of(".", ",")] | None = None
    velocity: str | None = None  #: The velocity column or variable.
    animal: str | None = None  #: Whose labels to take from a file of several animals.
    min_confidence: float = 2  #: Labels below this are dropped, if the file gives confidences.
    #: The number that a file of labels gives the first trace, if it is not 1.
    index_from: Annotated[CountFrom0, Only(maximum=1)] | None = None
    #: Keep cells that have only a number, which must mean the same cell in every animal.
    keep_numbered: bool = False
    source: _NameOrNumber = None  #: The senders' column, by name or by number from 1.
    target: _NameOrNumber = None  #: The receivers' column.
    weight: _NameOrNumber = None  #: The weights' column, or `none`.
    #: The types' column, or `chemical` or `electrical` for the whole file.
    type: _NameOrNumber = None
    header: bool | None = None  #: Whether an edge list's first row is a header.
    sources_in: _Layout | None = None  #: Where a matrix has the senders.
    matrix: str | None = None  #: The matrix's variable in a MATLAB, NumPy or HDF5 file.
    keep_non_neurons: bool = False  #: Keep muscles, glia and other cells of the worm.
    #: The order of an array's three axes, such as `neurons,frames,animals`.
    axes: str | None = None
    #: The name or number of one of several networks or relations in a Pajek or GraphML file.
    graph: _NameOrNumber = None
    #: Let every edge run both ways. It also holds for a bundled wiring, and for the second wiring.
    undirected: bool = False
    #: The columns that tell a table's animals apart, joined by commas, or `none` if only `animal` does.
    split_by: str | None = None
    neuron_column: str | None = None  #: The neurons' column in a coloring or a table of labels.
    label_column: str | None = None  #: The labels' column there.

    @classmethod
    def among(cls, values: dict[str, Any], base: "ReadOptions | None" = None) -> "ReadOptions":
        """Lay the options that are set among a command's arguments over `base`."""
        values = values | {
            "names": (values.get("names_by_file") or [values.get("names")])[-1],
            "time": values.get("time_column"),
            "ignore": tuple(values.get("ignore", ())) or None,
            "keep_numbered": values.get("keep_numbered") or None,
            "undirected": values.get("undirected") or None,
        }
        names = [item.name for item in fields(cls) if values.get(item.name) is not None]
        return replace(base or cls(), **{name: values[name] for name in names})

    def for_text(self) -> "ReadOptions":
        """Return the options that also suit a second file of the same author."""
        kept = (*TEXT_OPTIONS, "neuron_column", "label_column")
        return ReadOptions(**{name: getattr(self, name) for name in kept})

    def _for_any_wiring(self) -> "ReadOptions":
        """Return the options that also hold for a wiring from elsewhere."""
        return ReadOptions(undirected=self.undirected)

    def named_variables(self) -> list[str]:
        """Return all that will be read from a file of arrays, or nothing if the data is yet to be chosen."""
        named = [self.traces or self.matrix, self.names, self.state, self.velocity]
        return [name for name in named if name] if named[0] else []

    def names_file(self) -> Path | None:
        """Return `names` as a path, if it is a file or has the ending of one."""
        path = Path(self.names or "").expanduser()
        return path if path.suffix.lower() in LABEL_FILES or path.is_file() else None
