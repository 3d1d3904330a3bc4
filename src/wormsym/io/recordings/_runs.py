"""The table of a simulated run, as `wormsym simulate` writes it."""

from wormsym._support import limits
from wormsym.io.containers.grid import Grid
from wormsym.io.names import canonical
from wormsym.io.options import ReadOptions


def _headed(grid: Grid, heading: str) -> list[int]:
    return [k for k, cell in enumerate(grid.rows[0]) if cell.casefold() == heading]


def _label_columns(grid: Grid) -> list[int]:
    return [k for k in _headed(grid, "data") if any(row[k] == "simulated" for row in grid.rows)]


def is_run(grid: Grid) -> bool:
    """Tell a table with a column `time_s`, and a column `data` that says `simulated`."""
    return bool(_headed(grid, "time_s") and _label_columns(grid))


def run_columns(grid: Grid, options: ReadOptions) -> tuple[int, list[int]]:
    """Return the column of the times, and those of the neurons, which may have any name."""
    header = grid.rows[0]
    time = _headed(grid, "time_s")[0]
    label = _label_columns(grid)[0]
    for index, row in enumerate(grid.rows[1:], 1):
        if row[label] != "simulated":
            raise grid.fail(index, "each row of a simulated run must say `simulated` under `data`")
    # A first column without a name holds the row numbers of pandas or R.
    first = 0 if header[0] else 1
    ignored = set(map(canonical, options.ignore))
    others = [k for k in range(first, len(header)) if k not in (time, label)]
    neurons = [k for k in others if canonical(header[k]) not in ignored]
    if not neurons or not all(header[k] for k in neurons):
        raise grid.fail(0, "a simulated run needs a name above each trace, and one trace or more")
    limits.check_recording(len(grid.rows) - 1, len(neurons), str(grid.path))
    return time, neurons
