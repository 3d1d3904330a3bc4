"""What to tell the readers when a file does not speak for itself."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """Every option defaults to recognising the answer, or refusing an ambiguous file.

    layout: `columns` or `rows`, for where the neurons of a recording are.
    time, state: the column or variable that holds them.
    ignore: further columns that are not neurons.
    traces, names: the variables or datasets of a MATLAB, HDF5 or NWB file.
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
